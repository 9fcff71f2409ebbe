//! Every error has its place, its source line and a hint.

use crate::harness::{Folder, refused};

#[test]
fn slips_of_syntax() {
    for (model, place, message, hint) in [
        ("P := ?a. P // loop\nQ := ?b. Q;", "1:11", "expected `;`", "end the statement"),
        ("P := ?a. 0 prove coherent P;", "1:12", "expected `;`, found `prove`", "end the statement"),
        ("P = ?a. P;", "1:1", "not the head of a definition", "Name := P"),
        ("P := a. P;", "1:6", "an action needs a sign", "`?a` or `!a`"),
        ("P := ?a;", "1:8", "expected `.`", "continuation"),
        ("P := ?a.\n\n", "1:9", "found the end of the text", "a process is"),
        ("P := ?a. 0 +;", "1:13", "expected a process", "a process is"),
        ("P := (?a. 0;", "1:12", "expected `)`", "opens at m.spt:1:6"),
        ("P := ?a. 0);", "1:11", "closes no bracket", "remove it"),
        ("?a:[?b ?c]. 0", "1:8", "expected `,` or `]`", "a label is"),
        ("?a:[b]. 0", "1:5", "expected a label", "`?a`"),
        ("?a:?b, ?c. 0", "1:6", "expected `.`", "several blockers need brackets"),
        ("?a:[tau]. 0", "1:5", "`tau` cannot be a blocker", "labels only"),
        ("?a. 0 \\ [?a]", "1:10", "expected a name", "plain names"),
        ("(?a. 0) \\ [a] + ?b. 0", "1:15", "not a thread", "restrict the whole sum"),
        ("0; 0", "1:4", "a second main process", "join the two"),
        ("prove coherant 0;", "1:7", "not a property", "did you mean `coherent`?"),
        ("P := 0; prove P;", "1:15", "not a property", "`prove coherent P;`"),
        ("prove congruent 0;", "1:18", "expected `,`", "P, Q"),
        ("P := 0;\n", "1:8", "no main process and no goal", "--process P"),
        ("", "1:1", "no main process and no goal", "end it with a process"),
    ] {
        refused(model, place, message, hint);
    }
}

#[test]
fn habits_from_other_notations() {
    for (model, place, message, hint) in [
        ("/* store */ 0", "1:1", "found `/`", "a comment starts with `//`"),
        ("P := 0 /* store */;", "1:8", "found `/`", "a comment starts with `//`"),
        ("-- store\n0", "1:1", "found `-`", "a comment starts with `//`"),
        ("# the store\n0", "1:7", "found `store`", "a comment starts with `//`"),
        ("'a. 0", "1:1", "found `'`", "`?a` and `!a`"),
        ("?a. 0 || ?b. 0", "1:7", "`||` is not an operator", "a single `|`"),
        ("?a. 0 \\ {a}", "1:9", "expected `[`", "square brackets"),
        ("?a. nil", "1:5", "`nil` is not defined", "the inactive process is `0`"),
        ("?a. tau", "1:5", "`tau` is not defined", "`tau. 0`"),
        ("?café. 0", "1:5", "U+00E9", "a model is ASCII"),
        ("P := ?a. P’;", "1:11", "U+2019", "ASCII `'`"),
    ] {
        refused(model, place, message, hint);
    }
}

#[test]
fn an_unknown_name_suggests_the_nearest() {
    refused("Store := 0; Stove := 0;\n?a. Stroe", "2:5", "`Stroe` is not defined", "did you mean `Store`?");
    refused("Store := 0; store", "1:13", "`store` is not defined", "did you mean `Store`?");
    refused("Store := 0; Writer", "1:13", "`Writer` is not defined", "define it");
}

#[test]
fn definitions_are_used_as_defined() {
    refused("P := 0;\nP := 0;", "2:1", "`P` is defined twice", "rename").warns("the first is at m.spt:1:1");
    refused("P(a, a) := 0;", "1:6", "`a` is a parameter twice", "rename");
    refused("P(a) := 0; P(x, y)", "1:12", "takes 1 channel, but is given 2", "brackets");
    refused("P{k} := 0; P", "1:12", "takes 1 integer, but is given 0", "braces");
}

#[test]
fn unguarded_recursion_names_the_cycle() {
    refused("P := Q;\nQ := R + ?a. 0;\nR := P;\nP", "3:6", "P → Q → R → P", "through a prefix");
    refused("P := ?a. 0 | P; 0", "1:14", "P → P", "through a prefix");
    refused("C{k} := C{(k+1) % 2}; C{0}", "1:9", "C{0} → C{1} → C{0}", "through a prefix");
}

#[test]
fn sums_and_horizons_must_fit() {
    refused("?a. 0 + (?b. 0 | ?c. 0)", "1:10", "not a thread", "`tau.`");
    refused("#c. 0_[]", "1:5", "needs `c`", "one horizon").warns("the clock comes from m.spt:1:1");
    refused("?a. 0_[c] + ?b. 0_[d]", "1:5", "needs `d`", "one horizon");
    refused("P := 0_[] | 0_[]; #c. (P | 0_[])", "1:6", "no part can have it", "`0_[c]`");
    refused("#c. (?a. 0 | ?b. 0)", "1:6", "more than one part could supply it", "`0_[c]`");
}

#[test]
fn every_command_refuses_a_bad_model_alike() {
    let folder = Folder::with("?a. Nope");
    let expected = folder.check(&["--json"]).exits(2);
    for arguments in [&["step", "m.spt"][..], &["lts", "m.spt"], &["congruent", "m.spt", "0", "0"]] {
        assert_eq!(folder.run(arguments), expected);
    }
}

#[test]
fn a_huge_line_is_cut_round_the_error() {
    let model = format!("{0}Nope | {0}0", "?a. ".repeat(5000));
    let run = refused(&model, "1:20001", "`Nope` is not defined", "define it");
    let column = |line: usize, mark| run.err.lines().nth(line).unwrap().chars().position(|c| c == mark).unwrap();
    assert_eq!(column(2, 'N'), column(3, '^'));
}
