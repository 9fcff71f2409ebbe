//! Integer parameters, indexed names, conditions, loops and copies.

use crate::harness::{Folder, check, congruent, refused, run};

const PIPE: &str = "param n = 3;
Cell(i, o) := ?i:?i. !o:!o. Cell(i, o);
Pipe := (par k in 0..n-1 : Cell(c{k}, c{k+1})) \\ [c{1..n-1}];
prove coherent Pipe;";

#[test]
fn set_overrides_a_parameter() {
    check(PIPE, &[]).exits(0).quietly().says("at n = 3").says("8 states");
    check(PIPE, &["--set", "n=1"]).exits(0).quietly().says("2 states");
    check(PIPE, &["--set", "n=1", "--set", "n=5"]).exits(0).says("32 states");
    run("step", "param n = 1; param m = 2 * n; ?a{m}. 0", &["--set", "n=-4"]).says("?a{-8}");
}

#[test]
fn a_certificate_states_its_parameters() {
    let folder = Folder::with(PIPE);
    folder.check(&["--set", "n=4", "--certificate", "c"]).exits(0);
    folder.run(&["verify", "c", "--against", "m.spt"]).exits(0).says("coherent Pipe at n = 4: holds");
}

#[test]
fn a_bad_setting_is_refused() {
    check(PIPE, &["--set", "m=4"]).exits(2).warns("no parameter `m`").warns("did you mean `n`?");
    check(PIPE, &["--set", "n"]).exits(2).warns("n=100");
    check(PIPE, &["--set", "n=1.5"]).exits(2).warns("an integer");
}

#[test]
fn loops_and_copies_are_their_written_out_forms() {
    let definitions = "param n = 3; P := ?a. 0;";
    for (short, long) in [
        ("par k in 1..n : ?c{k}. 0", "?c{1}. 0 | ?c{2}. 0 | ?c{3}. 0"),
        ("sum k in 1..2 : ?c{k}. 0", "?c{1}. 0 + ?c{2}. 0"),
        ("par i in 1..2 : par j in i..2 : ?c{i, j}. 0", "?c{1,1}. 0 | ?c{1,2}. 0 | ?c{2,2}. 0"),
        ("(par n in 1..1 : ?c{n}. 0) | ?d{n}. 0", "?c{1}. 0 | ?d{3}. 0"),
        ("par k in 1..0 : P", "0_[]"),
        ("#c. 0 + (sum k in 1..0 : P)", "#c. 0"),
        ("P^n", "P | P | P"),
        ("P^(n-3)", "0_[]"),
        ("?a:[?c{1..2}]. 0", "?a:[?c{1}, ?c{2}]. 0"),
    ] {
        congruent(definitions, short, long, true);
    }
    congruent(definitions, "P^n", "P | P", false);
    congruent(definitions, "?c{1}. 0", "?c1. 0", false);
}

#[test]
fn integer_expressions_have_their_usual_values() {
    for (expression, value) in [
        ("1 + 2 * 3", 7),
        ("(1 + 2) * 3", 9),
        ("n-1-1", 3),
        ("17 / n", 3),
        ("-1 % n", 4),
        ("-1 / n", -1),
        ("2 * -n", -10),
    ] {
        run("step", format!("param n = 5; ?c{{{expression}}}. 0"), &[]).exits(0).says(&format!("?c{{{value}}} → 0"));
    }
    for (condition, value) in [
        ("1 < 2 and 2 <= 2 and 3 > 2 and 2 >= 2 and 1 != 2 and 1 == 1", true),
        ("1 < 1 or 1 > 1 or 2 <= 1 or 1 >= 2 or 1 != 1 or 1 == 2", false),
        ("1 == 1 or 1 == 2 and 1 == 2", true),
        ("not 1 == 1 or 1 == 1", true),
        ("not (1 == 1 or 1 == 1)", false),
        ("0 != 0 and 1 / 0 == 1", false),
    ] {
        congruent("", &format!("if {condition} then ?a. 0 else 0"), "?a. 0", value);
    }
}

#[test]
fn only_instances_that_are_reached_are_written() {
    let counter = "Count{k} := if k < 3 then ?inc:?inc. Count{k+1} else (!top:!top. 0); Count{0}";
    run("lts", counter, &["--format", "dot"]).exits(0).says("Count{3}").says("3 -> 4 [label=\"!top\"]");
}

#[test]
fn an_error_in_a_template_shows_the_values_that_led_there() {
    let model = "param n = 2;\nRow{k} := par j in 0..k : ?c{6 / (n - j)}. 0;\nGrid{r} := Row{r + 1};\nGrid{1}";
    refused(model, "2:30", "division by zero", "`if`")
        .warns("here k = 2, j = 2")
        .warns("in Row{2}, called from Grid{1}")
        .warns("with n = 2");
    check(model, &["--set", "n=3"]).exits(1);
    refused("C{k} := if k < 2 then ?a. C{k+1} else (?b. 0 + 0^2);\nC{0}", "1:48", "not a thread", "tau")
        .warns("in C{2}, called from C{1}, called from C{0}");
}

#[test]
fn arithmetic_has_no_silent_faults() {
    refused("C{k} := ?a. C{k*2}; C{1}", "1:15", "integer overflow", "64 bits").warns("k = 4611686018427387904");
    refused("param n = 9223372036854775808;", "1:11", "overflows", "64 bits");
    refused("param n = (-9223372036854775807 - 1) / -1;", "1:11", "integer overflow", "64 bits");
    refused("param n = 1 % 0;", "1:11", "division by zero", "`if`");
    refused("param n = 0; 0^(n-1)", "1:17", "the count is negative: -1", "0 or more").warns("with n = 0");
}

#[test]
fn endless_instances_are_refused() {
    refused("C{k} := ?a. C{k+1}; C{0}", "1:13", "`C` has endless instances", "`if`");
}

#[test]
fn slips_in_templates() {
    for (model, place, message, hint) in [
        ("param size = 1; 0^sise", "1:19", "`sise` is not declared", "did you mean `size`?"),
        ("Unused{k} := ?c{j + k}. 0; 0", "1:17", "`j` is not declared", "param j"),
        ("(par k in 0..1 : 0) | ?c{k}. 0", "1:26", "`k` is not declared", "param k"),
        ("param n = n;", "1:11", "`n` is not declared", "declare it first"),
        ("param n = 1; param n = 2;", "1:20", "declared twice", "rename"),
        ("if 1 then 0 else 0", "1:4", "a number stands where a condition is needed", "compare"),
        ("if 1 < 2 < 3 then 0 else 0", "1:4", "a condition stands where a number is needed", "`and`"),
        ("if 1 = 1 then 0 else 0", "1:6", "expected an operator or `then`", "`==`"),
        ("if 1 < 2 && 2 < 3 then 0 else 0", "1:10", "found `&`", "`and`"),
        ("if (1 < 2) ?a. 0 else 0", "1:12", "`then`", "if k < n then"),
        ("if 1 < 2 then 0;", "1:16", "expected `else`", "else Q"),
        ("par k in 3 : 0", "1:12", "expected `..`", "0..n-1"),
        ("param n = 2; 0^n-1", "1:17", "needs brackets", "P^(n-1)"),
        ("?c{0..1}. 0", "1:2", "a range stands where one name is needed", "`sum`"),
        ("P(c) := ?c{1}. 0;", "1:10", "cannot take an index", "integer parameter"),
        ("prove coherent 0 for all n >= 1;", "1:26", "`n` is not declared", "param n"),
    ] {
        refused(model, place, message, hint);
    }
}

#[test]
fn the_explicit_engine_does_not_pass_one_instance_off_as_all() {
    let model = "param n = 1; prove coherent (if n < 50 then 0 else ?a. 0) for all n >= 1;";
    assert_ne!(check(model, &["--json"]).goal()["verdict"], "holds");
}

#[test]
fn a_family_says_why_its_clock_does_no_harm() {
    let family = |part: &str| run("check", format!("param n = 1; {part} prove coherent P^n for all n >= 1;"), &[]);
    family("P := !a:!a. P;").exits(0).says("none has a clock");
    family("P := #c. P;").exits(0).says("all are steady");
}
