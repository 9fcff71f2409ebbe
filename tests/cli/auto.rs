//! The default engine, whose engines take turns, and the time that goals share.

use crate::harness::{Folder, run};

/// It has 2^n states.
const PIPELINE: &str = "param n = 60;
    Cell(i, o) := ?i:?i. !o:!o. Cell(i, o);
    Pipe := (par k in 0..n-1 : Cell(c{k}, c{k+1})) \\ [c{1..n-1}];";

#[test]
fn the_engine_that_suits_the_goal_answers() {
    let model = format!("{PIPELINE} prove coherent Pipe; prove deadlock-free Pipe;");
    run("check", model, &[]).exits(0).says("holds (compose engine").says("holds (reduced engine");
}

#[test]
fn a_small_model_is_settled_by_a_glance() {
    run("check", format!("{PIPELINE} prove deadlock-free Pipe;"), &["--set", "n=5"]).exits(0).says("explicit engine");
}

#[test]
fn a_wide_sum_is_proved() {
    run("check", "P := sum k in 0..799 : ?a{k}. P; P", &[]).exits(0);
}

#[test]
fn the_answer_is_the_same_on_every_run_and_with_more_threads() {
    let folder = Folder::with(format!("{PIPELINE} prove deadlock-free Pipe;"));
    let answer = |threads| folder.run(&["check", "m.spt", "--json", "--threads", threads]).exits(0).out;
    assert_eq!(answer("1"), answer("2"));
}

#[test]
fn the_others_go_on_when_an_engine_meets_the_bound_on_states() {
    let model = format!("{PIPELINE} prove deadlock-free Pipe;");
    run("check", model, &["--max-states", "5", "--set", "n=9"]).exits(0).says("symbolic");
}

#[test]
#[cfg(target_os = "linux")]
fn the_engines_take_turns_with_no_room_for_threads() {
    let folder = Folder::with(format!("{PIPELINE} prove deadlock-free Pipe;"));
    let script = format!("ulimit -v 300000; exec '{}' check m.spt", env!("CARGO_BIN_EXE_coherer"));
    assert!(folder.shell(&script).output().unwrap().status.success());
}

#[test]
fn a_goal_that_resists_leaves_time_for_the_next() {
    let model = format!("{PIPELINE} prove weakly-confluent Pipe for all n >= 2; prove coherent ?a:?a. 0;");
    let goals = run("check", model, &["--timeout", "2", "--json"]).exits(3).json()["goals"].take();
    assert_eq!(goals[0]["verdict"], "unknown");
    assert_eq!(goals[1]["verdict"], "holds");
}

#[test]
fn a_family_fails_at_an_instance_beyond_a_glance() {
    let model = format!(
        "{PIPELINE} Sink := if n < 24 then ?c{{n}}:?c{{n}}. Sink else ?c{{n}}:?c{{n}}. 0;
         prove deadlock-free (Pipe | Sink) \\ [c{{n}}] for all n >= 2;"
    );
    run("check", model, &[]).exits(1).says("the least instance that fails is n = 24");
}

#[test]
fn the_hint_fits_the_goal() {
    let hint = |model: &str| run("check", model, &["--max-memory", "8M"]).exits(3);
    hint("P := tau. (P | !b:!b. !c:!c. !d:!d. 0) + tau. P; prove unique-normal-form P;").says("limit the threads");
    hint(&format!("{PIPELINE} prove unique-normal-form Pipe | !x. 0 + !y. 0;")).says("--set n=30");
}
