//! Each warning, and a model next to it that has none.

use crate::harness::{check, run};

#[test]
fn a_priority_lock_says_who_blocks_whom() {
    let lock = "Cell := ?w:?w. 0;\nOne := !w. 0;\nTwo := !w. 0;\nLock := (Cell | One | Two) \\ [w];\n";
    check(format!("{lock}Lock"), &[])
        .exits(0)
        .warns("Lock is in a priority lock from the start")
        .warns("`?w:[?w]` (m.spt:1:9) is blocked by !w of `One` (m.spt:2:8)")
        .warns("is blocked by !w of `Two` (m.spt:3:8)");
    let later = format!("{lock}?go:?go. Lock");
    check(&later, &[]).exits(0).warns("priority lock after 1 step").warns("the trace is ?go");
    assert_eq!(check(&later, &["--json"]).goal()["warnings"][0]["place"]["line"], 1);
}

#[test]
fn an_end_or_a_plain_deadlock_is_no_lock() {
    check("(?w:?w. 0 | !w. 0) \\ [w]", &[]).exits(0).quietly();
    check("(?a. !b. 0 | ?b. !a. 0) \\ [a, b]", &[]).exits(0).quietly();
}

#[test]
fn a_restricted_channel_without_a_partner() {
    check("(?a. 0) \\ [a]", &[])
        .exits(0)
        .warns("`a` has no partner")
        .warns("m.spt:1:12")
        .warns("nothing in its scope offers `!a`");
    check("(!a. 0) \\ [a]", &[]).warns("nothing in its scope offers `?a`");
    check("(tau:?a. 0) \\ [a]", &[]).warns("only in blocking sets");
    check("Out(x) := #c:#c. !x. 0; (?a. 0 | Out(a)) \\ [a]", &[]).exits(0).quietly();
}

#[test]
fn a_bound_name_that_never_occurs() {
    check("(?write. 0 | !write. 0) \\ [wirte]", &[]).warns("`wirte` never occurs").warns("did you mean `write`?");
    check("(?a. 0 | !a. 0) \\ [a, aa]", &[]).exits(0).warns("remove it from the list");
    check("(#clock. 0) / [clok]", &[]).warns("hidden clock `clok` never occurs").warns("did you mean `clock`?");
    check("(#c. 0) \\ [c]", &[]).warns("hide it with `/ [c]`");
    check("(?a. 0) / [a]", &[]).warns("restrict it with `\\ [a]`");
}

#[test]
fn a_bar_before_an_unbracketed_restriction_shows_both_readings() {
    check("?a. 0 | !a. 0 \\ [a]", &[]).exits(0).warns("m.spt:1:15").warns("`(P | Q) \\ [a]`").warns("`P | (Q \\ [a])`");
    check("#c. 0 | #c. 0 / [c]", &[]).exits(0).warns("`P | (Q / [c])`");
    check("(?a. 0 | !a. 0) \\ [a]", &[]).quietly();
}

#[test]
fn a_loop_that_reaches_too_far() {
    check("par k in 0..1 : !c{k}:!c{k}. 0 | tau. 0", &[]).warns("repeated for each `k`").warns("m.spt:1:34");
    check("(par k in 0..1 : !c{k}:!c{k}. 0) | tau. 0", &[]).quietly();
}

#[test]
fn a_slip_in_a_template_is_reported_once() {
    let run = check("par k in 0..9 : ((?c{k}. 0) \\ [c{k}])", &["--json"]).exits(0);
    assert_eq!(run.err.matches("warning:").count(), 1);
    assert_eq!(run.goal()["verdict"], "holds");
}

#[test]
fn a_term_on_the_command_line_has_the_same_warnings() {
    let model = "P := ?a:?a. 0; Q := !a:!a. 0; P";
    for command in ["check", "step", "lts", "translate"] {
        run(command, model, &["--process", "P \\ [a]"]).exits(0).warns("`a` has no partner").warns("<process>:1:6");
        run(command, model, &["--process", "P | Q \\ [a]"]).exits(0).warns("`(P | Q) \\ [a]`");
        run(command, model, &["--process", "(P | Q) \\ [a]"]).exits(0).quietly();
    }
    run("congruent", model, &["P \\ [x]", "P \\ [y]"]).exits(0).warns("`x` never occurs").warns("`y` never occurs");
}
