//! What `check` and `verify` print is what the kernel has checked.

use crate::harness::{Folder, Run};
use serde_json::{Value, json};

/// A folder with the model and its certificate `c.cert`, for which `check` ends with `status`.
#[track_caller]
fn certified(model: &str, options: &[&str], status: i32) -> Folder {
    let folder = Folder::with(model);
    folder.run(&[&["check", "m.spt", "--certificate", "c.cert"], options].concat()).exits(status);
    folder
}

fn alter(folder: &Folder, change: impl FnOnce(&mut Value)) {
    let mut certificate = serde_json::from_str(&folder.read("c.cert")).unwrap();
    change(&mut certificate);
    folder.write("c.cert", certificate.to_string());
}

fn verify(folder: &Folder, options: &[&str]) -> Run {
    folder.run(&[&["verify", "c.cert", "--against", "m.spt"], options].concat())
}

#[test]
fn a_comment_cannot_hide_a_part_of_the_checked_term() {
    let folder = certified("P := ?a. 0; prove coherent P;", &["--process", "P \\ [a]"], 0);
    alter(&folder, |it| it["claims"][0]["processes"] = json!(["P //\r\\ [a]"]));
    let run = verify(&folder, &[]).exits(0).says("coherent P \\ [a]: holds").says("unproved:\n  prove coherent P\n");
    assert!(!run.out.contains("coherent P: holds"), "{run}");
}

#[test]
fn a_certificate_in_another_language_is_not_about_the_file() {
    // CCS passes over two commands and reads an agent, which for the calculus is in a comment.
    let folder = certified("prove coherent 0 // ; A = a.0; quit\n;", &["--syntax", "ccs"], 0);
    folder.run(&["check", "m.spt"]).exits(0).says("coherent 0: holds");
    verify(&folder, &["--syntax", "ccs"]).exits(0);
    verify(&folder, &[]).exits(1).says("in the language `ccs`").says("read as `spt`");
}

#[test]
fn the_main_process_is_not_taken_for_a_definition_named_main() {
    let folder = certified("main := ?a. 0; 0", &[], 0);
    alter(&folder, |it| it["model"] = json!("main := ?a. 0; prove coherent main; 0"));
    folder.write("m.spt", "main := ?a. 0; prove coherent main; 0");
    let run = verify(&folder, &[]).exits(0).says("coherent <main process>: holds");
    assert!(!run.out.contains("coherent main: holds"), "{run}");
    verify(&folder, &["--complete"]).exits(1).says("prove coherent main");
}

#[test]
fn a_prefix_in_the_text_of_a_goal_is_as_good_as_any() {
    let folder = certified("P := ?a. 0 + ?b. 0; prove coherent (P | !a. 0 | !b. ?x. 0) \\ [a,b,x];", &[], 1);
    verify(&folder, &[]).exits(0).says(": fails");
    folder.run(&["repair", "m.spt", "--write"]).exits(0);
    folder.run(&["check", "m.spt"]).exits(0);
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_goal_with_over_a_million_branches_verifies() {
    let folder = certified("prove coherent (?z. sum k in 1..1300000 : ?z. 0) \\ [z];", &[], 0);
    verify(&folder, &["--complete"]).exits(0).says(": holds");
}

#[test]
fn failures_of_milners_properties_and_of_agents_are_certified() {
    let folder = certified("P := ?a. ?b. 0 + ?a. 0; refute determinate P; refute weakly-confluent P;", &[], 0);
    verify(&folder, &["--complete"]).exits(0).says("determinate P: fails").says("weakly-confluent P: fails");
    let folder = certified("A = a.0 + b.0;", &["--syntax", "ccs", "--property", "confluent"], 1);
    verify(&folder, &["--syntax", "ccs"]).exits(0).says("confluent A: fails");
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_to_read_the_model_leaves_a_certificate_undecided() {
    let folder = certified("0", &[], 0);
    alter(&folder, |it| it["model"] = json!("par k in 1..2000000 : ?a. 0"));
    let run = Run::from(folder.shell("ulimit -v 200000; exec \"$0\" verify c.cert").output().unwrap());
    run.exits(3).says("neither accepted nor refused");
}

#[test]
fn goals_without_a_claim_are_listed_and_complete_refuses_them() {
    let folder = certified("P := ?a:?a. 0; Q := ?a. 0; prove coherent P; refute coherent Q;", &[], 0);
    assert_eq!(verify(&folder, &["--complete", "--json"]).exits(0).json().get("unproved"), None);
    alter(&folder, |it| drop(it["claims"].as_array_mut().unwrap().pop()));
    verify(&folder, &[]).exits(0).says("coherent P: holds").says("unproved:\n  refute coherent Q\n");
    let judgement = verify(&folder, &["--complete", "--json"]).exits(1).json();
    assert_eq!(judgement["accepted"], false);
    assert_eq!(judgement["unproved"], json!(["refute coherent Q"]));
    folder.run(&["verify", "c.cert", "--complete"]).exits(2).warns("--against");
}

#[test]
fn complete_wants_the_stated_verdict_at_the_stated_values() {
    verify(&certified("prove coherent ?a. 0;", &[], 1), &["--complete"]).exits(1).says("not complete");
    let folder = certified("param n = 2; P := (!a. P)^n \\ [a]; prove coherent P;", &["--set", "n=3"], 0);
    verify(&folder, &["--complete"]).exits(1).says("prove coherent P at n = 2");
    verify(&folder, &["--complete", "--set", "n=3"]).exits(0);
}

#[test]
fn a_refusal_that_quotes_a_certificate_stays_on_its_line() {
    const FORGED: &str = "x\n\u{1b}[2Kcertificate accepted\r";
    let changes: [fn(&mut Value); 4] = [
        |it| it[FORGED] = json!(0),
        |it| it["syntax"] = json!(FORGED),
        |it| it["claims"][0]["evidence"] = json!(FORGED),
        |it| it["claims"][0]["parameters"] = json!({ FORGED: 1 }),
    ];
    for change in changes {
        let folder = certified("0", &[], 0);
        alter(&folder, change);
        let run = verify(&folder, &[]).exits(1).says("certificate refused: ").says("x\\n\\u{1b}[2K");
        assert!(!run.out.trim_end().contains(char::is_control), "{run}");
    }
}

#[test]
#[cfg(unix)]
fn the_hinted_repair_runs_as_it_is_printed() {
    let folder = Folder::with("param n = 1; P := ?a. 0 + ?b. 0; Q := (P | !a. 0 | !b. ?x. 0) \\ [a, b]; 0");
    for process in ["Q", "Q | 0^n"] {
        let run = folder.run(&["check", "m.spt", "--process", process, "--set", "n=2"]).exits(1);
        let arguments = run.out.split("`coherer repair ").nth(1).and_then(|rest| rest.split('`').next()).unwrap();
        assert!(arguments.contains("--process") && arguments.contains("n=2"), "{run}");
        let repair = Run::from(folder.shell(&format!("\"$0\" repair {arguments}")).output().unwrap());
        repair.exits(0).says("coherent after 1 edit");
    }
}

#[test]
fn evidence_for_another_property_is_refused_and_no_fault_of_ours() {
    let fixture = include_str!("../fixtures/v1/invariant-with-exceptions.cert");
    let folder = Folder::with("0");
    folder.write("c.cert", fixture);
    alter(&folder, |it| it["claims"][0]["property"] = json!("unique-normal-form"));
    folder.run(&["verify", "c.cert"]).exits(1).says("not a property of single states");
}

#[test]
fn the_values_of_the_file_need_not_be_valid_if_the_claim_sets_others() {
    let folder = certified("param n = 0; param m = 6 / n; prove coherent (?a:?a. 0)^m;", &["--set", "n=2"], 0);
    verify(&folder, &[]).exits(0).says("unproved");
    verify(&folder, &["--set", "n=2", "--complete"]).exits(0);
    verify(&folder, &["--set", "z=2"]).exits(2).warns("no parameter `z`");
}
