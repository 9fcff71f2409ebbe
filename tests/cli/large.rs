//! Large models: a fault in the first state is found, and the bounds hold from the first byte.

use crate::harness::{Folder, check, run};
use std::process::Stdio;

const RING: &str = "param n = 100;
    Fork{k} := ?up{k}. ?down{k}. Fork{k};
    Phil{k, a, b} := !up{a}:!up{a}. !up{b}:!up{b}. !eat{k}:!eat{k}. !down{a}:!down{a}. !down{b}:!down{b}. Phil{k, a, b};
    ((par k in 0..n-1 : Fork{k}) | Phil{n-1, 0, n-1} | (par k in 0..n-2 : Phil{k, k, k+1})) \\ [up{0..n-1}, down{0..n-1}]";
const HUGE: &str = "param n = 1500; P{k} := sum j in 1..n : ?a{j}. P{j}; prove coherent P{1}; refute observable P{2};";

#[test]
fn a_race_in_a_wide_first_state_is_found_within_the_default_effort() {
    let last = "(par k in 1..3000 : !a{k}:!a{k}. 0) | (?x:?x. 0 + ?y:?y. 0)";
    for model in [RING, last] {
        let folder = Folder::with(model);
        let goal = folder.check(&["--json", "--certificate", "c"]).exits(1).goal();
        assert_eq!((&goal["engine"], &goal["states"]), (&"explicit".into(), &1.into()));
        folder.run(&["verify", "c"]).exits(0).says("fails");
    }
}

#[test]
fn a_bound_that_is_met_while_reading_leaves_each_goal_unknown() {
    for (flag, value, reason) in [("--timeout", "0", "the time ran out"), ("--max-memory", "20M", "20 MiB of memory")] {
        let report = check(HUGE, &[flag, value, "--json"]).exits(3).json();
        let goals = report["goals"].as_array().unwrap();
        assert_eq!(goals.len(), 2);
        for goal in goals {
            assert_eq!(goal["verdict"], "unknown");
            assert!(goal["reason"].as_str().unwrap().contains(reason), "{goal}");
        }
        for command in ["lts", "repair"] {
            run(command, HUGE, &[flag, value]).exits(3).warns(reason);
        }
    }
}

#[test]
fn the_time_runs_out_on_a_silent_pipe() {
    let folder = Folder::with("");
    for command in ["check", "verify"] {
        let mut program = folder.command(&[command, "-", "--timeout", "0", "--json"]);
        let mut child = program.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let _open = child.stdin.take();
        let run = crate::harness::Run::from(child.wait_with_output().unwrap());
        assert!(run.exits(3).says("the time ran out").json().is_object());
    }
}

#[test]
fn lts_tells_apart_states_that_differ_only_in_how_bound_names_go_together() {
    let parity = "param n = 3;
        Leaf{k} := ?one{k}:?one{k}. Up{k, 1} + ?zero{k}:[?zero{k}, ?one{k}]. Up{k, 0};
        Node{k} := sum s in 0..1 : sum v in 0..1 : ?r{2*k+s, v}:?r{2*k+s, v}. Half{k, 1-s, v};
        Half{k, s, a} := sum v in 0..1 : ?r{2*k+s, v}:?r{2*k+s, v}. Up{k, (a+v) % 2};
        Up{k, v} := !r{k, v}:!r{k, v}. (if k < n then Node{k} else Leaf{k});
        Root := ?r{1, 0}:?r{1, 0}. !even:!even. Root + ?r{1, 1}:?r{1, 1}. !odd:!odd. Root;
        (Root | (par k in 1..n-1 : Node{k}) | (par k in n..2*n-1 : Leaf{k})) \\ [r{1..2*n-1, 0..1}]";
    run("lts", parity, &["--set", "n=4"]).exits(0).says(", 83349)");
}
