//! Milner's properties, bisimilarity, `--modulo bisim`, `--compare` and minimal graphs.

use crate::harness::{Folder, check, run};
use serde_json::Value;

const TWINS: &str = "P := ?a. P;  Q := ?a. Q;  tau. P + tau. Q";

/// The verdicts of `--compare` for Milner's four properties, and the whole table.
fn compared(model: &str, options: &[&str]) -> (String, Value) {
    let table = run("check", model, &[&["--compare", "--json"], options].concat()).json();
    let verdicts = table["goals"].as_array().unwrap()[4..].iter().map(|goal| goal["verdict"].as_str().unwrap());
    (verdicts.collect::<Vec<_>>().join(" "), table)
}

#[test]
fn a_failure_has_a_trace_two_steps_and_a_formula() {
    let run = check("?go. (?a. ?b. 0 + ?a. ?c. 0)", &["--property", "determinate"]).exits(1);
    run.says("1. ?go").says("first step").says("second step").says("not of the second: <?b>tt");
    check("?a. ?b. 0 + ?b. 0", &["--property", "confluent"]).exits(1).says("After the second there is no ?a step");
    check("?a. ?b. 0 + ?b. ?a. !x. 0", &["--property", "weakly-confluent"]).exits(1).says("[[!x]]ff");
}

#[test]
fn interleaving_and_its_expansion_get_the_same_verdicts() {
    for model in ["tau. 0 | ?c. 0", "tau. ?c. 0 + ?c. tau. 0"] {
        assert_eq!(compared(model, &[]).0, "holds holds holds holds", "{model}");
    }
}

#[test]
fn bisimilarity_sees_what_priorities_allow_but_not_the_priorities() {
    let goals = "prove bisimilar ?a:?b. 0, ?a. 0;  prove bisimilar (?a:?b. 0 | !b. 0) \\ [b], 0;
                 refute bisimilar tau. ?a. 0, ?a. 0;  prove weakly-bisimilar tau. ?a. 0, ?a. 0;
                 refute weakly-bisimilar tau. ?a. 0 + ?b. 0, ?a. 0 + ?b. 0;";
    let folder = Folder::with(goals);
    folder.check(&["--certificate", "c"]).exits(0);
    assert_eq!(folder.run(&["verify", "c"]).exits(0).out.matches("a graph of").count(), 5);
    folder.check(&["--property", "bisimilar", "--process", "0"]).exits(2).warns("give --process twice");
}

/// The kernel needs as many rounds as there are states.
#[test]
fn a_difference_at_the_end_of_a_long_chain_is_verified() {
    let folder = Folder::with("");
    folder.write("m.ccs", format!("A = {}0;", "a.".repeat(50_000)));
    let goal = ["--property", "bisimilar", "--process", "A", "--process", "a.A"];
    folder.run(&[&["check", "m.ccs", "--certificate", "c"], &goal[..]].concat()).exits(1);
    folder.run(&["verify", "c", "--against", "m.ccs"]).exits(0).says("bisimilar A, a.A: fails");
}

#[test]
fn a_failure_between_twins_names_the_flag_that_mends_it() {
    for model in [TWINS, "P := ?a. Q + ?a. P;  Q := ?a. P;  P", "P := ?a. P;  tau. P + tau. (?a. P + ?a. P + 0)"] {
        run("check", model, &[]).exits(1).says("twin definitions").says("`--modulo bisim`");
    }
    run("check", TWINS, &["--modulo", "bisim"]).exits(0).says("modulo bisim: holds");
    let unlike = TWINS.replace("?a. Q", "?a:?b. Q");
    assert!(!run("check", &unlike, &[]).exits(1).out.contains("--modulo"));
    run("check", &unlike, &["--modulo", "bisim"]).exits(1).says("open diamond");
}

#[test]
fn the_table_reproduces_the_introduction_of_the_paper() {
    let theory = include_str!("../../theories/milner.spt");
    for (process, verdicts, separated) in [
        ("R1", "holds holds holds holds", None),
        ("Rom", "holds holds holds holds", None),
        ("Once", "holds fails holds fails", None),
        ("Shared", "fails fails holds holds", Some(false)),
        ("SharedOnce", "fails fails holds holds", Some(false)),
        ("Private", "holds holds holds holds", Some(true)),
    ] {
        let (found, table) = compared(theory, &["--process", process]);
        assert_eq!((&*found, table["separation"]["holds"].as_bool()), (verdicts, separated), "{process}");
    }
    run("check", theory, &["--compare", "--process", "Shared"]).says("Separation Condition  fails    `R1` and `R2`");
    run("check", "(?a. ?b. 0 | !a. !b. 0) \\ [a]", &["--compare"]).says("meet on `b`, which is not restricted");
}

#[test]
fn a_minimal_graph_merges_bisimilar_states() {
    let lts = |options: &[&str]| run("lts", TWINS, options).exits(0).out;
    assert!(lts(&[]).starts_with("des (0, 4, 3)"));
    assert_eq!(lts(&["--minimize", "strong", "--silent", "i"]), "des (0, 2, 2)\n(0,\"i\",1)\n(1,\"?a\",1)\n");
    assert_eq!(lts(&["--minimize", "weak"]), "des (0, 1, 1)\n(0,\"?a\",0)\n");
}

#[test]
fn aut_refuses_what_another_tool_would_misread() {
    let lts = |text: &str, options: &[&str]| {
        Folder::with("").pipe(&[&["lts", "-", "--syntax", "ccs"], options].concat(), text)
    };
    lts("A = i.tau.0;", &[]).exits(0).says("\"i\"").says("\"tau\"");
    lts("A = i.tau.0;", &["--silent", "i"]).exits(2).warns("`i` would turn silent");
    lts("A = tau.0;", &["--silent", "a\"b"]).exits(2).warns("cannot hold");
    lts("A = café.0;", &[]).exits(2).warns("ASCII");
}

#[test]
fn a_whole_graph_needs_a_finite_model_and_an_engine_that_builds_it() {
    let goal = ["--property", "confluent", "--max-states", "100"];
    check(crate::harness::SPAWNER, &goal).exits(3).says("looks infinite");
    run("check", "0", &["--property", "confluent", "--engine", "symbolic"]).exits(3).says("--engine auto");
}
