//! The short forms: doubled signs, values, wildcards, filters, `min`, `max` and powers.

use crate::harness::{Folder, check, congruent, refused, run};

#[test]
fn each_short_form_is_its_long_form() {
    for (short, long) in [
        ("??a. !!b. ##c. 0", "?a:?a. !b:!b. #c:#c. 0"),
        ("??a:?b. !!b:[?c, ?d]. 0", "?a:[?a, ?b]. !b:[!b, ?c, ?d]. 0"),
        ("?a. ??c{x in 0..1}. !d{x}. 0 + ?e. 0", "?a. (?c{0}:?c{0}. !d{0}. 0 + ?c{1}:?c{1}. !d{1}. 0) + ?e. 0"),
        ("?c{7, x in 0..1, y in x..1}. 0", "?c{7, 0, 0}. 0 + ?c{7, 0, 1}. 0 + ?c{7, 1, 1}. 0"),
        ("par k in 0..2 where k != 1 : !c{k}. 0", "!c{0}. 0 | !c{2}. 0"),
        ("sum k in 0..2 where k != 1 : !c{k}. #t. 0", "!c{0}. #t. 0 + !c{2}. #t. 0"),
        ("!c{min(3, 1, 2), max(-1, -2)}. (!a. 0)^max(1, 2)", "!c{1, -1}. (!a. 0 | !a. 0)"),
        ("!c{2^3^2, -2^2, 2*3^2, 0^0, (-1)^9999999999}. 0", "!c{512, -4, 18, 1, -1}. 0"),
        ("(?c. ?c{1, 2}. Up{0}) \\ [c{*}]", "(?c. ?c{1, 2}. Up{0}) \\ [c{0..2}]"),
        ("Own(a = c{1})", "(?c{1}. ?d. 0) \\ [d]"),
    ] {
        congruent("Up{k} := !c{k}. Up{(k+1) % 3}; Own := (?a. ?c{1}. 0) \\ [c{*}]; 0", short, long, true);
    }
    congruent("0", "??a. 0", "?a. 0", false);
    congruent("0", "?c{1}. 0 \\ [c{*}]", "?c{1}. 0", false);
}

#[test]
fn the_new_words_are_still_names() {
    let model = "param min = 1; param max = 2; param where = 2; if(a) := ?a. 0; 0";
    congruent(model, "par k in min..where where where > k : !max{max}. if(b)^2", "!max{2}. (if(b) | if(b))", true);
}

#[test]
fn a_bad_short_form_is_refused_at_its_place() {
    for (model, place, message, hint) in [
        ("!c{2^63}. 0", "1:4", "overflow", "64 bits"),
        ("!c{9^9^9^9}. 0", "1:6", "overflow", "64 bits"),
        ("!c{2^-1}. 0", "1:4", "exponent is negative", "0 or more"),
        ("!c{min(1)}. 0", "1:4", "two or more", "min(k, n)"),
        ("0^2^2", "1:4", "needs brackets", "P^(n-1)"),
        ("?c{x in 0..2^62}. 0", "1:1", "more than the limit", "smaller instance"),
        ("?c{x in 3}. 0", "1:10", "`..`", "x in 0..3"),
        ("?c{x, x in 0..1}. 0", "1:7", "earlier index", "another name"),
        ("?a:?c{x in 0..1}. 0", "1:7", "cannot be bound", "action of a prefix"),
        ("?c{x in 0..1}. 0 + !d{x}. 0", "1:23", "not declared", "param x"),
        ("0 \\ [c{1, *}]", "1:11", "`*` cannot stand", "every index"),
        ("0 / [t{*}]", "1:6", "cannot hide", "range"),
        ("P(c) := 0 \\ [c{*}]; 0", "1:14", "cannot take an index", "one channel"),
        ("par k in 0..1 where k : 0", "1:21", "condition is needed", "compare"),
    ] {
        refused(model, place, message, hint);
    }
}

#[test]
fn a_wildcard_that_matches_nothing_is_a_warning() {
    check("(??c{1, 2}. 0 | !!c{1, 2}. 0) \\ [c{*}]", &[]).warns("no channel matches `c{*}`");
    check("(par k in 1..0 : ??c{k}. 0) \\ [c{*}]", &[]).exits(0).quietly();
}

#[test]
fn repair_edits_the_short_form() {
    for (model, edited) in [
        (
            "(??a. !!x. 0 + ??b:?a. 0 + ??c:[?a]. !!y. 0 | !!b. 0 | !!c. 0) \\ [a, b, c]",
            "??b:[?a, ?c]. |??c:[?a, ?b]. ",
        ),
        ("(??a. !!x. 0 + ??b. 0 | !!a. 0 | !!b. 0) \\ [a, b]", "??a:[?b]. |??b:[?a]. "),
        ("(??c{x in 0..2}. !!d{x}. 0 | par k in 0..2 : !!c{k}. 0) \\ [c{*}]", "2}:[?c{0..x-1}]. |2}:[?c{x+1..2}]. "),
        ("?c{x in 0..0}. !!d{x}. 0", "?c{x in 0..0}:[?c{x}]. "),
        (
            "((sum k in 0..min(2, 3) where k != 1 : ??c{k}. !!d{k}. 0) | !!c{0}. 0 | !!c{2}. 0) \\ [c{*}]",
            "??c{k}:[?c{0..k-1}]. |??c{k}:[?c{k+1..min(2, 3)}]. ",
        ),
    ] {
        let answer = run("repair", model, &["--json"]).exits(0).json();
        let repaired = answer["model"].as_str().unwrap();
        assert!(edited.split('|').any(|one| repaired.contains(one)), "{repaired}");
        check(repaired, &[]).exits(0);
    }
}

#[test]
fn translate_writes_the_short_forms_out() {
    let text = |model| run("translate", model, &[]).exits(0).out;
    assert_eq!(
        text("(??c{x in 0..1}. 0 | par k in 0..2^0 where k > 0 : !!c{max(k, 1)}. 0) \\ [c{*}]"),
        text("((?c{0}:?c{0}. 0 + ?c{1}:?c{1}. 0) | (0_[] | !c{1}:!c{1}. 0)) \\ [c{0..1}]")
    );
}

fn for_all(process: &str) -> String {
    format!("param n = 2; Cell(i, o) := ??i. !!o. Cell(i, o); prove coherent {process} for all n >= 1;")
}

#[test]
fn short_forms_are_proved_for_all() {
    for process in [
        "(par k in 0..max(n, 3) where k != 1 : Cell(c{k}, c{k+1})) \\ [c{*}]",
        "(par k in 0..min(n^2, 2^3) : Cell(c{k}, c{k+1})) \\ [c{*}]",
        "((?c{x in 0..1}. 0)^n) \\ [c{*}]",
        "par k in 1..n : ??c{k, x in 0..1}:?c{k, 0..x-1}. !!d{k, x}. 0",
    ] {
        let folder = Folder::with(for_all(process));
        folder.run(&["check", "m.spt", "--certificate", "proof.json"]).exits(0);
        folder.run(&["verify", "proof.json"]).exits(0).says("for all n >= 1");
    }
}

#[test]
fn a_late_failure_is_not_hidden_by_a_short_form() {
    for condition in ["2^n > 100", "min(n, 9) > 6", "max(n, 2) > 6", "n^2 > 40"] {
        let process = format!("(par k in 0..1 where {condition} : (?c{{1}}. !!d{{k}}. 0)) | !c{{1}}. 0");
        run("check", for_all(&format!("({process}) \\ [c{{*}}]")), &[]).exits(1).says("n = 7");
    }
}

#[test]
fn a_wildcard_after_a_prefix_is_proved_for_all() {
    let process = "par k in 1..n : ??go{k}. ((?c{k}. 0 | !c{k}. 0) \\ [c{*}])";
    run("check", for_all(process), &["--timeout", "10"]).exits(0).says("for all n >= 1: holds");
}
