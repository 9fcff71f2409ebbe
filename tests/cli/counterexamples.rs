//! A counterexample points at the source and says why the property fails.

use crate::harness::{Folder, Run, check};

/// The text of a counterexample, once its reason has been checked and its certificate accepted.
#[track_caller]
fn open_diamond(model: &str, reason: &str) -> Run {
    let folder = Folder::with(model);
    let goal = folder.check(&["--json", "--certificate", "c"]).exits(1).goal();
    assert_eq!(goal["counterexample"]["reason"], reason);
    folder.run(&["verify", "c"]).exits(0).says(": fails");
    folder.check(&[]).exits(1).says("has an open diamond").says("hint: ")
}

#[test]
fn no_such_step() {
    open_diamond("Menu := ?tea:?tea. 0\n      + ?coffee:?coffee. 0;\nMenu", "no-such-step")
        .says("--> m.spt:1:9\n      1 | Menu := ?tea:?tea. 0\n        |         ^^^^^^^^^ in Menu\n")
        .says("--> m.spt:2:9\n")
        .says("two branches of one choice, in `Menu`")
        .says("after the first there is no ?coffee step")
        .says("adding its action to the other's blocking set");
    // The hint mends it.
    check("?tea:?tea. 0 + ?coffee:[?coffee, ?tea]. 0", &[]).exits(0);
}

#[test]
fn a_race_names_the_contested_partner() {
    open_diamond("Token := !a. 0; (?a. !x:!x. 0 | Token | ?a. 0) \\ [a]", "no-such-step")
        .says("They compete for one partner, the prefix `!a` of `Token`.");
}

#[test]
fn targets_not_congruent() {
    open_diamond("?a:?a. ?b:?b. !x:!x. 0 + ?b:?b. ?a:?a. !y:!y. 0", "targets-not-congruent")
        .says("first:  !x:[!x]. 0")
        .says("second: !y:[!y]. 0")
        .says("let both orders end in one state");
}

#[test]
fn blocking_grew() {
    open_diamond("P := ?a. Q;\nQ := ?a:?b. Q;\nP", "blocking-grew")
        .says("the blocking of ?a has grown: at m.spt:2:6 it has ?b")
        .says("block the later one");
}

#[test]
fn prediction_grew() {
    open_diamond("P := ?a. Q;\nQ := ?a. Q + ?b:?a. Q;\nP", "prediction-grew")
        .says("the prediction of ?a has grown: at m.spt:2:6 it competes with ?b")
        .says("could block a partner");
}

#[test]
fn a_step_neither_repeats_nor_blocks_itself() {
    open_diamond("?a. 0", "not-repeatable").says("neither repeats nor blocks itself").says("`?a:[?a]`");
    open_diamond("#c. 0", "not-repeatable").says("`#c:[#c]`");
}

#[test]
fn a_step_that_has_become_blocked_names_its_blocker() {
    let model = "One := #c. One;\nP := #c. P';\nP' := #c. P' + ?a:?a. One;\nQ := #c:!a. Q;\nP | Q";
    open_diamond(model, "not-repeatable").says("`#c:[!a]` (m.spt:4:6) is blocked by ?a of `P'`");
}

#[test]
fn the_trace_is_shortest_and_in_the_names_of_the_user() {
    let model =
        "Bad := ?x. 0; Far := !f:!f. !g:!g. !h:!h. Bad; Near := ?go:?go. Bad; (Far | Near | !go:!go. 0) \\ [go]";
    let run = open_diamond(model, "not-repeatable").says("1. tau  (?go:[?go] with !go:[!go])\n         → Far | Bad\n");
    assert!(!run.out.contains(" 2. "), "{run}");
}

#[test]
fn a_long_trace_is_cut_in_text_and_whole_in_json() {
    let model = "?a:?a. ".repeat(100) + "?b. 0";
    check(&model, &[]).exits(1).says("… 60 more steps …").says("100. ?a");
    assert_eq!(check(&model, &["--json"]).goal()["counterexample"]["trace"].as_array().unwrap().len(), 100);
}

#[test]
fn the_other_kinds() {
    for (model, property, kind, text) in [
        ("?a:?a. !x:!x. 0 + ?a:?a. 0", "coherent", "observability", "neither predicts the other"),
        ("(?a. !a. 0) \\ [a]", "deadlock-free", "deadlock", "is left offering ?a"),
        ("tau. !x. 0 + tau. 0", "unique-normal-form", "normal-forms", "second path:"),
    ] {
        check(model, &["--property", property]).exits(1).says(text);
        assert_eq!(check(model, &["--property", property, "--json"]).goal()["counterexample"]["kind"], kind);
    }
}

#[test]
fn an_expected_failure_is_brief() {
    let run = check("refute coherent ?a. 0;", &[]).exits(0).says("fails, as stated").says("diamond, not-repeatable");
    assert_eq!(run.out.lines().count(), 2);
}
