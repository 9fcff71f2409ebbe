//! What each command prints, and its exit status.

use crate::harness::{Folder, STORE, check, run};
use serde_json::json;

#[test]
fn the_status_compares_each_verdict_with_its_goal() {
    let (good, bad, unknown) = ("coherent ?a:?a. 0;", "coherent ?a. 0;", "constructive 0;");
    for (goals, status) in [
        (format!("prove {good} refute {bad}"), 0),
        (format!("prove {good} prove {bad}"), 1),
        (format!("refute {good}"), 1),
        (format!("prove {good} prove {unknown}"), 3),
        (format!("refute {unknown}"), 3),
        (format!("prove {unknown} prove {bad}"), 1),
    ] {
        check(goals, &[]).exits(status);
    }
}

#[test]
fn check_has_the_documented_json() {
    let goal = check(STORE, &["--json"]).exits(0).quietly().goal();
    let expected =
        json!({"process": "Store", "property": "coherent", "verdict": "holds", "engine": "explicit", "states": 2});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&goal[key], value));

    let goal = check("param n = 2; refute coherent ?a:?a. ?b:?b. ?c. 0;", &["--json", "--set", "n=7"]).exits(0).goal();
    let found = &goal["counterexample"];
    assert_eq!(goal["verdict"], "fails");
    assert_eq!((&found["kind"], &found["parameters"]), (&json!("diamond"), &json!({"n": 7})));
    let trace: Vec<_> = found["trace"].as_array().unwrap().iter().map(|step| &step["action"]).collect();
    assert_eq!(trace, ["?a", "?b"]);
}

#[test]
fn options_replace_the_goals_of_the_file() {
    let model = "Good := ?a:?a. 0; Bad := ?a. 0; prove coherent Bad;";
    check(model, &[]).exits(1);
    check(model, &["--process", "Good"]).exits(0).says("coherent Good: holds");
    check(model, &["--property", "observable"]).exits(0).says("observable Bad: holds");
    check(model, &["--process", "Goood"]).exits(2).warns("<process>:1:1").warns("did you mean `Good`?");
    check(model, &["--property", "coherant"]).exits(2).warns("did you mean `coherent`?");
    check(model, &["--property", "congruent"]).exits(2).warns("about two processes");
}

#[test]
fn several_clocks_are_judged_each_by_itself() {
    check("#c:#c. 0 | #d. 0", &[]).exits(1).says("no second #d");
    check("#c:#c. 0 + #d:#d. ?a:?a. 0", &[]).exits(0);
    let late = "T := ?a. T;  D := #d:#d. D;  ?a. (T | #d:#d. !x:!x. 0_[d]) | #c:#c. !x:!x. 0_[c] | D";
    check(late, &[]).exits(1).says("competes with !x");
    let many = "G := #c:#c. G;  par k in 1..40 : G(#c = #t{k})";
    for engine in ["explicit", "symbolic", "reduced", "compose"] {
        run("check", many, &["--engine", engine]).exits(0);
    }
    check("#c. 0 | #d. 0", &["--property", "observable"]).exits(0);
    check("(#c:#c. 0 | #d. 0) / [d]", &[]).exits(0);
}

#[test]
fn step_gives_blocking_and_prediction() {
    let steps = run("step", STORE, &["--json"]).exits(0).json();
    let read = &steps["transitions"][0];
    assert_eq!(steps["transitions"].as_array().unwrap().len(), 2);
    assert_eq!((&read["action"], &read["target"]), (&json!("?r"), &json!("Store")));
    assert_eq!(read["blocking"], json!([{"horizon": ["c"], "labels": ["?w"]}]));
    assert_eq!(read["prediction"], json!([{"horizon": [], "labels": ["?w"]}, {"horizon": ["c"], "labels": ["?w"]}]));
    run("step", STORE, &[]).says("?r → Store\n      blocking:   {?w} within [c]\n      prediction: {?w}\n");
}

#[test]
fn step_predicts_for_every_subset_of_the_clocks() {
    let steps = run("step", "?a. 0 | #c. !x. #d. !y. 0", &["--json"]).exits(0).json();
    let entries = json!([
        {"horizon": [], "labels": ["!x", "!y", "#c", "#d"]},
        {"horizon": ["c"], "labels": ["#c"]},
        {"horizon": ["d"], "labels": ["!x", "#c", "#d"]},
        {"horizon": ["c", "d"], "labels": ["#c"]},
    ]);
    assert_eq!(steps["transitions"][0]["prediction"], entries);
}

#[test]
fn step_names_the_thread_and_label_that_block() {
    run("step", "Low := ?r:?w. 0;\nHigh := tau. !w. 0;\nLow | High", &[])
        .exits(0)
        .says("1 blocked")
        .says("`?r:[?w]` (m.spt:1:8) is blocked by !w of `High` (m.spt:2:9)");
}

#[test]
fn a_hidden_tick_is_silent() {
    let steps = run("step", "(#c:[#c, ?a]. 0) / [c]", &["--json"]).exits(0).json();
    assert_eq!(steps["transitions"][0]["action"], "tau");
    assert_eq!(steps["transitions"][0]["blocking"], json!([{"horizon": [], "labels": ["?a"]}]));
}

#[test]
fn lts_writes_three_formats() {
    let aut = run("lts", STORE, &[]).exits(0);
    assert_eq!(aut.out, "des (0, 3, 2)\n(0,\"?r\",0)\n(0,\"?w\",1)\n(1,\"#c\",0)\n");
    run("lts", STORE, &["--format", "dot"]).says("1 [label=\"Full\"];").says("1 -> 0 [label=\"#c\", style=dashed];");
    run("lts", "(?a. 0 | !a. 0) \\ [a]", &["--format", "dot"]).says(") \\\\ [a]\"");
    let graph = run("lts", STORE, &["--format", "json"]).exits(0).json();
    assert_eq!(graph["states"], json!(["Store", "Full"]));
    assert_eq!(graph["transitions"][2]["blocking"], json!([{"horizon": ["c"], "labels": ["#c"]}]));
}

#[test]
fn aut_lists_a_transition_once() {
    run("lts", "?a. 0 + ?a:?b. 0", &[]).says("des (0, 1, 2)");
}

#[test]
fn congruent_shows_the_laws_used() {
    let compare = |left, right| run("congruent", "P := ?a. P;", &[left, right]).exits(0);
    compare("P", "P").says("the same term");
    compare("P", "?a. P").says("a name is congruent to its body: P");
    compare("P | 0", "P").says("P | 0_[] ≡ P");
    compare("(?b. 0) \\ [b]", "(?x. 0) \\ [x]").says("bound names can be renamed: b to x");
    let sum = compare("?a. 0 + ?b. 0", "?b. 0 + ?a. 0");
    assert_eq!(sum.out, "congruent, by these laws:\n  `+` is associative and commutative\n");
}

#[test]
fn congruent_shows_the_first_difference() {
    let compare = |left, right| run("congruent", "P := ?a. P; Q := ?a. Q;", &[left, right]).exits(1);
    compare("P", "Q").says("no finite number of unfoldings joins them");
    compare("?a. ?b. 0", "?a. ?x. 0").says("after ?a, ").says("first:  ?b. 0").says("second: ?x. 0");
    compare("0_[c] | 0_[c]", "0_[c]").says("no counterpart");
    run("congruent", "", &["0", "?a."]).exits(2).warns("<process>:1:4");
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let folder = Folder::with(
        "Cell(i, o) := ?i:?i. !o:!o. Cell(i, o);
         Pipe := (par k in 0..4 : Cell(c{k}, c{k+1})) \\ [c{1..4}];
         prove coherent Pipe; prove coherent Pipe | !c{0}. 0;",
    );
    let all = || {
        let checked = folder.run(&["check", "m.spt", "--json", "--certificate", "c"]).exits(1);
        let others = ["step", "lts"].map(|command| folder.run(&[command, "m.spt", "--json"]).exits(0));
        (checked, others, folder.read("c"))
    };
    assert_eq!(all(), all());
}

#[test]
fn usage_errors_exit_with_two() {
    let folder = Folder::with(STORE);
    for arguments in [&[][..], &["chek", "m.spt"], &["check"], &["check", "m.spt", "--engine", "fast"]] {
        assert_eq!(folder.run(arguments).exits(2).out, "");
    }
    folder.run(&["--help"]).exits(0).says("Exit status");
}

#[test]
fn copies_block_a_step_only_if_one_stands_by_or_takes_another_part() {
    let blockers = |model: &str| {
        let blocked = run("step", model, &["--json"]).exits(0).json()["blocked"].take();
        let threads = |step: &serde_json::Value| {
            Vec::from_iter(
                step["blockers"].as_array().unwrap().iter().map(|one| one["thread"].as_str().unwrap().to_owned()),
            )
        };
        Vec::from_iter(blocked.as_array().unwrap().iter().flat_map(threads))
    };
    // The waiting thread could itself offer `!x`, in another branch or later.
    assert_eq!(blockers("P := ?a:?x. 0 + !x. 0; Q := !x. 0; P | Q"), ["Q"]);
    assert_eq!(blockers("P := ?a:?x. !x. 0; Q := !x. 0; P | Q"), ["Q"]);
    assert_eq!(blockers("P := ?a:?x. !x. 0; P^2"), ["P"]);
    assert_eq!(blockers("P := #c:?x. 0 + !x. 0; P^2"), ["P"]);
    assert_eq!(blockers("P := #c:?x. 0; Q := #c. 0 + !x. 0; P | Q"), ["Q"]);
}
