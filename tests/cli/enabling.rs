//! `--enabling immediate`, and that its claims never pass for those of the paper's rules.

use crate::harness::{Folder, check, run};
use serde_json::{Value, json};

const THEORY: &str = include_str!("../../theories/immediate.spt");
const IMMEDIATE: [&str; 2] = ["--enabling", "immediate"];

fn verdicts(report: &Value) -> Vec<&str> {
    report["goals"].as_array().unwrap().iter().map(|goal| goal["verdict"].as_str().unwrap()).collect()
}

#[test]
fn the_papers_example_comes_out_both_ways() {
    assert_eq!(verdicts(&check(THEORY, &["--json"]).exits(0).json()), ["holds", "fails", "holds"]);
    let report = check(THEORY, &["--json", "--enabling", "immediate"]).exits(1).json();
    assert_eq!(verdicts(&report), ["fails", "holds", "fails"]);
    assert_eq!(report["goals"][0]["enabling"], "immediate");
    run("step", THEORY, &[]).exits(0).says("2 blocked");
    run("step", THEORY, &IMMEDIATE).exits(0).says("2 transitions");
    run("lts", THEORY, &["--enabling", "up-to-clocks"]).exits(0).says("des (0, 0, 1)");
    run("lts", THEORY, &IMMEDIATE).exits(0).says("des (0, 2, 3)");
    run("lts", THEORY, &["--enabling", "immediate", "--minimize", "strong"]).exits(0).says("des (0, 2, 2)");
}

#[test]
fn each_instance_of_a_family_has_the_rule() {
    let family = "param n = 0; C := (?a:?c. !c. 0 | ?b:?c. !c. 0) \\ [c]; refute confluent C^n for all n >= 0;";
    let goal = check(family, &["--json", "--enabling", "immediate"]).exits(0).goal();
    assert_eq!(goal["counterexample"]["parameters"]["n"], 1);
}

#[test]
fn the_properties_of_each_derivative_are_unknown() {
    for property in ["coherent", "observable", "deadlock-free", "unique-normal-form"] {
        for goal in [format!("prove {property} P;"), format!("prove {property} P^n for all n >= 0;")] {
            let model = format!("param n = 1; P := ?a:?a. 0; {goal}");
            run("check", &model, &[]).exits(0);
            run("check", &model, &IMMEDIATE).exits(3).says("is not decided under immediate enabling");
        }
    }
}

#[test]
fn only_the_calculus_has_the_choice() {
    check("A = a.A;", &["--syntax", "ccs", "--enabling", "immediate"]).exits(2).warns("`translate` the file first");
}

/// A folder with the certificate `c` of a model, and that certificate.
fn certified(model: &str, options: &[&str]) -> (Folder, Value) {
    let folder = Folder::with(model);
    folder.run(&[&["check", "m.spt", "--certificate", "c"], options].concat());
    let certificate = serde_json::from_str(&folder.read("c")).unwrap();
    (folder, certificate)
}

#[test]
fn a_theorem_names_the_rule_and_settles_no_goal_of_the_file() {
    let (folder, _) = certified("P := ?a. P; prove confluent P;", &IMMEDIATE);
    folder.run(&["verify", "c"]).exits(0).says("confluent P under immediate enabling: holds");
    assert_eq!(folder.run(&["verify", "c", "--json"]).json()["claims"][0]["enabling"], "immediate");
    folder.run(&["verify", "c", "--against", "m.spt", "--complete"]).exits(1).says("prove confluent P");
}

#[test]
fn a_claim_is_refused_under_the_other_rule() {
    for (options, other) in [(&IMMEDIATE[..], json!(null)), (&[], json!("immediate"))] {
        let (folder, certificate) = certified(THEORY, options);
        folder.run(&["verify", "c"]).exits(0);
        for index in 0..3 {
            let mut changed = certificate.clone();
            changed["claims"][index]["enabling"] = other.clone();
            folder.write("c", changed.to_string());
            folder.run(&["verify", "c"]).exits(1).says(&format!("claim {}", index + 1));
        }
    }
}

#[test]
fn no_evidence_of_coherence_is_accepted_under_it() {
    for engine in ["explicit", "symbolic", "reduced", "compose"] {
        let (folder, mut certificate) = certified("?a:?a. 0 | ?b:?b. 0", &["--engine", engine]);
        certificate["claims"][0]["enabling"] = json!("immediate");
        folder.write("c", certificate.to_string());
        folder.run(&["verify", "c"]).exits(1).says("is not decided under immediate enabling");
    }
}
