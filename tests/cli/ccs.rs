//! CAAL and Concurrency Workbench files.

use crate::harness::{Folder, Run};

fn in_file(name: &str, text: &str, command: &str, options: &[&str]) -> Run {
    let folder = Folder::with("");
    folder.write(name, text);
    folder.run(&[&[command, name], options].concat())
}

fn ccs(command: &str, text: &str, options: &[&str]) -> Run {
    in_file("m.ccs", text, command, options)
}

fn check(text: &str) -> Run {
    ccs("check", text, &[])
}

#[track_caller]
fn means(definitions: &str, agent: &str, plain: &str) {
    ccs("check", definitions, &["--property", "bisimilar", "--process", agent, "--process", plain]).exits(0);
}

#[track_caller]
fn refused(text: &str, place: &str, message: &str) {
    let run = check(text).exits(2).warns(&format!("m.ccs:{place}\n")).warns(message).warns("= hint: ");
    assert!(run.out.is_empty(), "{run}");
}

#[test]
fn the_default_goal_is_named() {
    let run = check("A = a.0 + b.0;\nB = a.0 | b.0;\nC(x) = x.0;").exits(0).quietly();
    run.says("weakly-confluent B: holds").says("default goal: `weakly-confluent` of the last agent");
    check("* Nothing.").exits(2).warns("no agent without parameters");
}

#[test]
fn operators_bind_as_in_milners_book() {
    means("", "a.b.0\\{a}", "a.b.0");
    means("", "(a.b.0)\\{b}", "a.0");
    means("", "a.0 + b.0 | c.0", "a.0 + b.c.0 + c.b.0");
    means("", "a.0 | 'a.0", "a.'a.0 + 'a.a.0 + tau.0");
}

#[test]
fn relabelling_acts_on_transitions() {
    means("", "(a.0 | 'b.0)[b/a]", "b.'b.0 + 'b.b.0");
    means("", "(a.'b.0)[b/a, a/b]", "b.'a.0");
    means("", "(a.0)[b/a][c/b]", "c.0");
    means("", "(a.'a.0)[tau/a]", "tau.tau.0");
    means("", "((a.0 + b.0)\\{b})[b/a]", "b.0");
    means("A = a.A[b/a, a/b];  B = a.b.B;", "A", "B");
}

#[test]
fn the_caal_dialect() {
    let text =
        "* A comment; with a semicolon.\nset L = {a?, b'};\nset None = {};\nagent P-1# = a?.0 + b'.0 + c_!^.0;\n";
    means(text, "P-1# \\ L \\ None [d/c_!^]", "d.0");
    refused("A = a.0;\nA = b.0;", "2:1", "`A` is defined twice");
    let project = |text: &str| in_file("m.caal", text, "check", &[]);
    project(r#"{"title": "t", "ccs": "A = a.A;", "properties": []}"#).exits(0).says("weakly-confluent A");
    project(r#"{"ccs": "agent A = 0;\nagent A = 0;"}"#).exits(2).warns("m.caal:2:7");
    project(r#"{"title": "t"}"#).exits(2).warns("missing field `ccs`");
    project("A = a.A;").exits(2).warns("--syntax ccs");
}

#[test]
fn the_workbench_dialect() {
    let text = "agent X(a, P) = a.P;\nagent H(P, S) = P\\S;\nset L = {'b};\nrelabel R = ['c/'a];\n";
    means(text, "X('b, X(tau, 0))", "'b.tau.0");
    means(text, "H(a.0 + b.0, L) | H(c.0 + d.0, {c})", "a.0 | d.0");
    means(text, "(a.0 + b.0)\\b[][R]", "c.0");
    means(text, "(a.'a.0)['c/a]", "'c.c.0");
    let text = "agent A = a.0;\nprop P = <a>T;\ncheckprop(A, P);\ninput \"x;y\";\nagent A = b.0;\neq(A, A);";
    let run = in_file("m.cwb", text, "lts", &[]).exits(0).says("(0,\"b\",1)").warns("the later one counts");
    assert_eq!(run.warns("`prop`, `checkprop`, `input`, `eq`").err.matches("skipped").count(), 1);
    Folder::with("").pipe(&["check", "-", "--syntax", "ccs"], text).exits(0).says("weakly-confluent A");
}

#[test]
fn other_calculi_are_refused_by_name() {
    for (agent, place, name) in [
        ("5.a.0", "1:5", "Timed CCS"),
        ("a.0 ++ b.0", "1:9", "Timed CCS"),
        ("$a.0", "1:5", "Timed CCS"),
        ("a.@", "1:7", "divergence"),
        ("a.0 || b.0", "1:9", "SCCS"),
        ("(a, b).0", "1:6", "tuples of actions"),
    ] {
        refused(&format!("A = {agent};"), place, name);
    }
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    refused("A = B; B = A + a.0;", "1:1", "unguarded recursion: A → B → A");
    refused("X(P) = P | a.0; A = X(A);", "1:17", "unguarded recursion: A → X → A");
    refused("Buffer = a.Bufer;", "1:12", "did you mean `Buffer`?");
    refused("A = 0 \\ L;", "1:9", "the set `L` is not defined");
    refused("A = 0 \\ {tau};", "1:10", "`tau` cannot be restricted");
    refused("A = 0[a/tau];", "1:9", "`tau` cannot be relabelled");
    refused("X(a) = (a.0) \\ {a}; A = X(tau);", "1:17", "`a` is `tau` here");
    refused("X(a) = a.0; A = X(b, c);", "1:17", "takes 1 argument, but is given 2");
    refused("X(a) = a.0; A = X(0);", "1:17", "wrong kind");
    refused("a = b.0;", "1:1", "upper-case");
    refused("agnet A = b.0;", "1:1", "does not start a statement");
    refused("A := ?a. A;", "1:3", "--syntax spt");
    refused("A = a.0;\neq(A, A)\nB = b.0;", "3:1", "a command ends with `;`");
    refused("A = a.0;\nsize(A)\nagent B(x) = x.0;", "3:1", "a command ends with `;`");
    let pair = ["--property", "congruent", "--process", "0", "--process", "0"];
    ccs("check", "", &pair).exits(3).says("`translate` the file first");
}

#[test]
fn likely_slips_get_warnings() {
    ccs("lts", "A = (a.0)[b/a, c/a];", &[]).exits(0).says("\"b\"").warns("`a` is relabelled twice");
    check("A = (send.0 | 'send.0)\\{sned};").warns("m.ccs:1:25").warns("did you mean `send`?");
    check("set L = {sned}; A = (send.0 | 'send.0)\\L;").warns("m.ccs:1:10").warns("did you mean `send`?");
    check("set L = {a, b}; A = (a.0)\\L | (b.0)\\L;").exits(0).quietly();
    check("set L = {a}; set L = {b}; A = (b.0)\\L;").exits(0).warns("`L` is defined twice");
    check("Draft = a.Later; A = a.0;").exits(0).warns("warning: the agent `Later` is not defined");
}

#[test]
fn an_infinite_agent_stops_and_says_what_grows() {
    let text = "A = a.(A | b.0);";
    let run = check(text).exits(3).says("the default bound on effort was met").says("copies of `b.0` pile up");
    run.says("looks infinite").says(" states and ").says(" transitions");
    ccs("lts", text, &["--max-states", "50"]).exits(3).warns("at 51 states and 99 transitions").warns("`b.0`");
}

#[test]
fn coherence_and_repair_apply_where_the_calculus_can_express_the_agent() {
    let coherent = |text| ccs("check", text, &["--property", "coherent"]);
    coherent("A = a.A; B = A[b/a] | A;").exits(0);
    coherent("A = a.A;\nB = A | b.0;").exits(1).says("m.ccs:2:9");
    coherent("A = a.0 + (b.0 | c.0);").exits(3).says("a summand here is a parallel composition");
    coherent("A = (a.0 | 'b.0)[b/a];").exits(3).says("a relabelling merges");
    ccs("translate", "A = a.0 + (b.0)\\{b};", &[]).exits(2).warns("m.ccs:1:5").warns("restriction");
    ccs("translate", "A = a.'b.A; B = A[c/a];", &[]).exits(0).says("A_c := ?c. !b. A_c[];");
    ccs("repair", "A = a.0;", &[]).exits(0).says("?a:[?a]");
    ccs("repair", "A = a.0;", &["--write"]).exits(2).warns("`translate` it");
}

#[test]
fn a_state_is_not_named_after_a_template_that_returns_it() {
    let lts = ccs("lts", "Id(P) = P; A = b.Id(a.0);", &["--json"]).exits(0).json();
    assert_eq!(lts["states"], serde_json::json!(["A", "a.0", "0"]));
}

#[test]
fn large_files_are_read_or_refused() {
    let nest = |depth| format!("A = {}a.0{};", "(".repeat(depth), ")".repeat(depth));
    check(&nest(5000)).exits(0);
    check(&nest(100_000)).exits(2).warns("limit");
    check(&format!("A = (a.0){};", "[a/a]".repeat(100_000))).exits(2).warns("limit");
    check(&format!("A = {}0;", "a.".repeat(50_000))).exits(0).says("50,001 states");
    let aliases: String = (0..30_000).map(|k| format!("A{} = A{k};\n", k + 1)).collect();
    check(&format!("A0 = a.0;\n{aliases}")).exits(0).says("2 states");
    ccs("translate", &format!("A0 = a.0;\n{aliases}"), &[]).exits(0).says("A30000 := A29999[];");
    check("X(P) = a.X(b.P); A = X(0);").exits(2).warns("`X` has endless instances");
}

#[test]
fn doubling_is_not_written_out() {
    let doubled =
        |sign| (0..60).fold("A0 = a.0;".to_owned(), |text, k| format!("{text} A{} = A{k} {sign} A{k};", k + 1));
    check(&doubled('+')).exits(0).says("2 states");
    check(&doubled('|')).exits(3).says("copies");
    let passed = (0..60).fold("X0(P) = P;".to_owned(), |text, k| format!("{text} X{}(P) = X{k}(P + P);", k + 1));
    check(&format!("{passed} A = X60(a.0);")).exits(0).says("2 states");
}

#[test]
fn a_proposition_without_its_semicolon_swallows_no_definition() {
    let check =
        |text: &str| Folder::with("").pipe(&["check", "-", "--syntax", "ccs"], format!("agent A = a.0;\n{text}"));
    for next in ["B = b.0;", "B(x) = x.0;", "agent B = 0;", "set L = {a};"] {
        check(&format!("prop X = <a>T\n{next}")).exits(2).warns("a command ends with `;`");
    }
    check("prop X(P) = P => <a>T;").exits(0).warns("skipped");
}

#[test]
fn the_bounds_on_an_agent_are_exact_and_its_counts_are_printed() {
    let check = |bound: &[&str]| {
        let arguments = [&["check", "-", "--syntax", "ccs"], bound].concat();
        Folder::with("").pipe(&arguments, "A = a.b.c.0 | d.0;")
    };
    check(&["--max-depth", "4"]).exits(0).says("8 states");
    check(&["--max-depth", "3"]).exits(3).says("at least 8 states and 10 transitions");
    check(&["--max-depth", "1"]).exits(3).says("at least 5 states and 5 transitions");
}

#[test]
fn a_counterexample_is_in_the_notation_of_its_file() {
    let text = "Cell = in?.'out.Cell; Two = (Cell[mid/out] | mid.0) \\ {mid}; Four = Two | Two;";
    let ask = |more: &[&str]| ccs("check", text, &[&["--property", "deadlock-free"], more].concat()).exits(1);
    ask(&[]).says("From (Cell[mid/out] | mid.0 | ").says("1. in?\n").says("`'mid.Cell[mid/out]` is left offering 'mid");
    let found = &ask(&["--json"]).goal()["counterexample"];
    assert_eq!(found["trace"][0]["action"], "?in_");
    ccs("step", text, &["--process", found["state"].as_str().unwrap()]).exits(0).says("0 transitions");
    means(text, found["start"].as_str().unwrap(), "Four");
    let fresh = ccs("check", "Q = é.((é.0) \\ {é});", &["--property", "deadlock-free"]).exits(1);
    fresh.says("→ (é'1.0) \\ {é'1}").says("`é'1.0` is left offering é'1");
    let ends = ccs("check", "P = tau.0 + tau.((a.0 + b.0) | c.0);", &["--property", "unique-normal-form"]);
    ends.exits(1).says("second: (a.0 + b.0) | c.0");
}
