//! A bound gives `unknown`, with how far all is well and what to try.

use crate::harness::{Folder, SPAWNER, STORE, check, run};

const COUNTER: &str = "C{k} := if k < 9 then ?a:?a. C{k+1} else 0; C{0}";

#[test]
fn the_bound_on_states_is_exact() {
    check(COUNTER, &["--max-states", "10"]).exits(0).says("10 states");
    check(COUNTER, &["--max-states", "9"]).exits(3).says("the bound of 9 states was met").says("raise --max-states");
}

#[test]
fn the_bound_on_depth_says_how_far_all_is_well() {
    check(COUNTER, &["--max-depth", "9"]).exits(0);
    check(COUNTER, &["--max-depth", "4"]).exits(3).says("all is well up to depth 4").says("raise --max-depth");
    let goal = check(COUNTER, &["--max-depth", "4", "--json"]).exits(3).goal();
    assert_eq!((&goal["verdict"], &goal["depth"]), (&"unknown".into(), &4.into()));
}

#[test]
fn a_failure_within_the_bound_is_a_failure() {
    check("P := ?a:?a. (P | !b. 0); P", &["--max-depth", "3"]).exits(1);
}

#[test]
fn time_and_memory_end_an_infinite_model() {
    check(SPAWNER, &["--timeout", "0.05"]).exits(3).says("the time ran out").says("raise --timeout");
    let wide = "P := ?a:?a. (P | !b:!b. !c:!c. !d:!d. !e:!e. 0); P";
    check(wide, &["--max-memory", "4M", "--timeout", "600"])
        .exits(3)
        .says("4 MiB of memory")
        .says("raise --max-memory");
}

#[test]
#[ignore = "slow: CI runs it"]
fn the_default_bounds_end_an_infinite_model() {
    check(SPAWNER, &[]).exits(3).says("all is well up to depth").says("recursion passes through the `|` at m.spt:1:14");
}

#[test]
fn lts_writes_nothing_at_a_bound() {
    let run = run("lts", SPAWNER, &["--max-states", "50"]).exits(3).warns("raise --max-states");
    assert_eq!(run.out, "");
}

#[test]
fn a_certificate_leaves_out_what_is_unknown() {
    let folder = Folder::with(format!("{SPAWNER}; prove coherent P; prove coherent ?x:?x. 0;"));
    folder.check(&["--max-states", "20", "--certificate", "c"]).exits(3);
    let claims = folder.run(&["verify", "c", "--json"]).exits(0).json()["claims"].take();
    assert_eq!(claims.as_array().unwrap().len(), 1);
    assert_eq!(claims[0]["process"], "?x:?x. 0");
}

#[test]
fn a_malformed_bound_is_a_usage_error() {
    let bounds =
        ["--max-states=-1", "--max-depth=x", "--timeout=-1", "--timeout=nan", "--max-memory=5X", "--threads=0"];
    for bound in bounds {
        check(STORE, &[bound]).exits(2).warns(bound.split('=').next().unwrap());
    }
}

#[test]
fn repeated_doubling_is_named_as_the_cause() {
    let model = "P{k} := if k < 60 then ?a:?a. (P{k+1} | P{k+1}) else 0; P{0}";
    check(model, &["--max-states", "50"]).exits(3).says("the threads multiply again and again, as at m.spt:1:3");
    run("lts", model, &["--max-states", "50"]).exits(3).warns("the threads multiply");
}

#[test]
fn the_search_ends_at_the_first_state_beyond_the_bound() {
    // The first is expanded by the tables, and the second is too wide for them.
    for cells in [14, 1100] {
        let model = format!("par k in 1..{cells} : !a{{k}}:!a{{k}}. 0");
        for property in ["coherent", "unique-normal-form"] {
            let goal = check(&model, &["--max-states", "1000", "--property", property, "--json"]).exits(3).goal();
            assert_eq!(goal["states"], 1001, "{cells} cells, {property}");
        }
    }
    run("lts", "par k in 1..30 : !a{k}. 0", &["--max-states", "10"]).exits(3).warns("at 11 states");
}

#[test]
fn a_bound_on_states_also_ends_the_work_within_one_state() {
    let model = "P := #c:#c. (P | P) + #c:#c. (P | P | 0); P";
    check(model, &["--max-states", "1000"]).exits(3).says("bound on effort");
}

#[test]
fn no_depth_is_vouched_for_before_normal_forms_are_compared() {
    let model = "tau. tau. tau. !a. 0 + tau. tau. tau. !b. 0";
    let goal = check(model, &["--property", "unique-normal-form", "--max-depth", "1", "--json"]).exits(3).goal();
    assert!(goal["depth"].is_null(), "{goal}");
}

#[test]
fn a_size_too_small_to_be_bytes_lacks_its_unit() {
    for size in ["500", "1.5", "64000"] {
        check("0", &["--max-memory", size]).exits(2).warns("the unit is missing");
    }
    for size in ["2000000000", "500M"] {
        check("0", &["--max-memory", size]).exits(0);
    }
}
