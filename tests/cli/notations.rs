//! Text in another language or notation is told apart from a slip.

use crate::harness::{Folder, Run, refused};

const TEXTS: [(&str, &str, &str); 4] = [
    ("spt", "spt", "// A cell.\nCell := ?in. !out. Cell;\nCell\n"),
    ("ccs", "ccs", "* Ready?\nCell = in.'out.Cell;\n"),
    ("caal", "caal", r#"{"title": "t", "ccs": "A = a.A;"}"#),
    ("esterel", "strl", include_str!("../../theories/abro.strl")),
];

fn check(name: &str, text: &str) -> Run {
    let folder = Folder::with("");
    folder.write(name, text);
    folder.run(&["check", name])
}

#[test]
fn each_language_is_recognised_under_each_other_ending() {
    for (syntax, own, text) in TEXTS {
        let hint = format!("pass `--syntax {syntax}`");
        for (_, ending, _) in TEXTS.into_iter().filter(|&(_, ending, _)| ending != own) {
            check(&format!("m.{ending}"), text).exits(2).warns("the text looks like").warns(&hint);
        }
        if syntax != "spt" {
            Folder::with("").pipe(&["check", "-"], text).exits(2).warns(&hint);
        }
        Folder::with("").pipe(&["translate", "-", "--syntax", syntax], text).exits(0);
    }
    check("m.spt", "agent X(a) = a.0 +;").exits(2).warns("looks like CCS");
}

#[test]
fn a_slip_is_not_blamed_on_the_language() {
    for (name, text) in
        [("m.spt", "P = ?a. P;"), ("m.spt", "P := 0; Q = P;"), ("m.ccs", "A = ?a.0;"), ("m.ccs", "A := a.A;")]
    {
        let run = check(name, text).exits(2);
        assert!(!run.err.contains("--syntax"), "{run}");
    }
}

#[test]
fn pseuco_is_named() {
    for text in ["Lock := get?.put?.Lock", "// A lock.\nLock := get?.put?.Lock\n\nLock | get!.0"] {
        let run = check("m.ccs", text).exits(2).warns("pseuCo's dialect").warns("`A = a.'b.A;`");
        assert!(!run.err.contains("--syntax"), "{run}");
    }
}

#[test]
fn the_notation_of_papers_is_spelt_out() {
    for (model, place, hint) in [
        ("P := σ.P;", "1:6", "`#sigma. P`"),
        ("P := ā.P;", "1:6", "`!a. P`"),
        ("P := a\u{305}.P;", "1:7", "`!a. P`"),
        ("P ≝ ?a. P;", "1:3", "`Name := P;`"),
        ("P := ?a:{?b}.P;", "1:9", "`?a:[?b]. P`"),
        ("P := a!.P;", "1:7", "the sign comes first"),
        ("P := (a?.P);", "1:8", "the sign comes first"),
        ("P := 0; P[b/a]", "1:12", "`P(a = b)`"),
        ("(?a. 0)[b/a]", "1:8", "`P(a = b)`"),
        ("?c(x). 0", "1:3", "`?c{x in 0..1}. P`"),
        ("!c<1>. 0", "1:3", "carries no value"),
        ("c?x. 0", "1:2", "carries no value"),
        ("?a (?b. 0 | ?c. 0)", "1:4", "needs a continuation"),
    ] {
        refused(model, place, "expected", hint);
    }
}

#[test]
fn slips_in_ccs_are_spelt_out() {
    for (text, hint) in [
        ("P = a.’b.P;", "smart quote"),
        ("P = a.nil;", "the inactive agent is `0`"),
        ("P = a.Nil;", "the inactive agent is `0`"),
        ("P = (a.0) \\ [a];", "a restriction has braces"),
        ("// A comment.\nP = 0;", "a comment starts with `*`"),
        ("P = 0 // A comment.\n;", "a comment starts with `*`"),
        ("P = !a.0;", "`a` and `'a`"),
        ("P := a.P;", "`A = a.A;`"),
    ] {
        check("m.ccs", text).exits(2).warns(hint);
    }
}

#[test]
fn a_restriction_that_covers_less_than_it_seems_to_gets_one_warning() {
    let folder = Folder::with("");
    let lts = |agent: &str| folder.pipe(&["lts", "-", "--syntax", "ccs"], format!("A = a.0; B = 'a.0; P = {agent};"));
    for agent in ["(a.0 | 'a.0 \\ {a})", "A | B \\ {a}", "A | b.B \\ {a}", "a.0 \\ {a}"] {
        let run = lts(agent).exits(0).warns("restriction binds tightest");
        assert_eq!(run.err.matches("warning").count(), 1, "{run}");
    }
    for agent in ["(A | B) \\ {a}", "A | (B \\ {a})", "A | (A | B) \\ {a}", "A \\ {a} | B \\ {a}"] {
        lts(agent).exits(0).quietly();
    }
}
