//! Esterel files: what is refused, what each statement does, and how a failure is told.

use crate::harness::{Folder, Run};

pub const INTERLOCK: &str = include_str!("../../theories/interlock.strl");

pub fn folder(text: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with("0");
    folder.write("m.strl", text);
    folder
}

/// The body starts on line 2.
fn module(body: &str) -> String {
    format!("module M: input A, B; output O, P, Q;\n{body}\nend module\n")
}

fn check(text: &str, options: &[&str]) -> Run {
    folder(text).run(&[&["check", "m.strl"], options].concat())
}

/// The text has `«` where the error must point.
#[track_caller]
pub fn refused(text: &str, message: &str) {
    let before = text.split_once('«').unwrap().0;
    let (line, column) = (before.split('\n').count(), before.split('\n').next_back().unwrap().len() + 1);
    let run = check(&text.replace('«', ""), &[]).exits(2).warns(&format!("--> m.strl:{line}:{column}\n"));
    assert!(run.err.lines().next().unwrap().contains(message) && run.err.contains("= hint: "), "{run}");
}

#[test]
fn a_slip_is_refused_at_its_place() {
    for (body, message) in [
        ("emit «Oo", "the signal `Oo` is not declared"),
        ("signal S in nothing end; emit «S", "the signal `S` is not declared"),
        ("trap T in nothing end; exit «T", "the trap `T` is not declared"),
        ("trap T in exit T handle T do exit «T end", "the trap `T` is not declared"),
        ("trap T in exit T handle «A do nothing end", "the trap `A` is not declared"),
        ("signal S, «S in nothing end", "declared twice"),
        ("loop pause end «present", "this `end` closes the `loop`"),
        ("emit O «emit P", "expected `end`"),
        ("await «immediate 2 A", "both immediate and counted"),
        ("loop pause each «immediate A", "cannot be immediate"),
        ("await «99999999999999999999 A", "expected a count"),
        ("relation A # «O; halt", "`O` is not an input"),
        ("halt «%{ for ever", "not closed"),
        ("run «N", "the module `N` is not declared"),
    ] {
        refused(&module(body), message);
    }
    let callee = "module N: input I; output O; emit O end module\n";
    refused(&(module("run «N") + callee), "the signal `I` is not declared");
    refused(&(module("run N [signal A / «J]") + callee), "`N` has no signal `J`");
    refused(&(module("run N [signal A / I, B / «I]") + callee), "renamed twice");
    refused(&(module("trap T in run N end") + "module N: exit «T end"), "the trap `T` is not declared");
    refused("«", "expected `module`");
}

#[test]
fn a_module_that_runs_itself_is_refused_even_beside_a_sound_one() {
    refused(&(module("halt") + "module N: pause; run «N end module"), "a module runs itself: N → N");
    refused(&(module("halt") + "module K: run L end module module L: run «K end module"), "K → L → K");
}

#[test]
fn an_instantaneous_loop_is_refused() {
    for body in ["emit O", "present A then pause end", "await immediate A", "trap T in pause || exit T end"] {
        refused(&module(&format!("pause; «loop {body} end")), "this loop is instantaneous");
    }
    check(&module("trap T in loop exit T end end; loop emit O || pause end"), &[]).exits(0);
}

#[test]
fn what_is_too_large_to_write_out_is_refused() {
    const LIMIT: &str = "more than the limit of 2,000,000 statements and wires";
    for body in ["«await 4000000000 A", "«repeat 18446744073709551615 times nothing end"] {
        refused(&module(body), LIMIT);
    }
    refused(&module("«repeat 1999000 times emit O end"), LIMIT);
    let doubling: String = (0..64).map(|k| format!("module D{k}: run D{0}; run D{0} end\n", k + 1)).collect();
    check(&(doubling + "module D64: nothing end"), &[]).exits(2).warns(LIMIT);
    check(&module(&format!("await {} end", "case A do nothing ".repeat(20_000))), &[]).exits(2).warns(LIMIT);
    for opening in ["[", "loop ", "present [", "await not "] {
        let deep = opening.to_owned() + &format!("{} ", opening.split_whitespace().last().unwrap()).repeat(20_000);
        check(&module(&deep), &[]).exits(2).warns("the nesting is deeper");
    }
}

#[test]
fn each_statement_reacts_as_the_language_says() {
    for (body, inputs, outputs) in [
        ("await A; emit O", "A;;A;A;", ";;O;;"),
        ("await immediate A; emit O", "A;A;", "O;;"),
        ("await 2 [A and not B]; emit O", "A;A;A B;A;", ";;;O;"),
        ("loop await case A do emit O case B do emit P end end", ";A B;B;", ";O;P;"),
        ("abort sustain O when A; emit P", "A;;A;;", "O;O;P;;"),
        ("weak abort sustain O when A; emit P", "A;A;;", "O;O P;;"),
        ("abort sustain O when immediate A do emit P end", "A;;", "P;;"),
        ("weak abort sustain O when immediate A do emit P end", "A;;", "O P;;"),
        ("abort pause; emit O when A do emit P end; emit Q", ";;", ";O Q;"),
        ("weak abort pause; emit O when A do emit P end; emit Q", ";A;", ";O P Q;"),
        ("trap T in weak abort pause; exit T when A do emit P end; emit Q end; emit O", ";A;", ";O;"),
        ("abort sustain O when case 2 A do emit P case B do emit Q end", ";A;A B;", "O;O;P;"),
        ("suspend sustain O when A", "A;A;;", "O;;O;"),
        ("suspend emit P; sustain O when immediate A", "A;;A;;", ";O P;;O;"),
        ("suspend await 2 tick; emit O when A", ";;A;;", ";;;O;"),
        ("every A do emit O; pause; emit P end", "A;A;A;;;", ";O;O;P;;"),
        ("every immediate A do emit O end", "A;;A;", "O;;O;"),
        ("loop emit O each 2 A", "A;A;A;A;A;", "O;;O;;O;"),
        ("repeat 2 times emit O; pause end; emit P", ";;;", "O;O;P;"),
        ("repeat 0 times emit O end; positive repeat 0 times emit P end", ";", "P;"),
        ("present case A do emit O case B else emit Q end; emit P", "B;", "P;"),
        ("do emit O upto A; emit P", ";;A;", "O;;P;"),
        ("do loop do signal S in emit O end upto A end upto B; emit P", ";A;B;", "O;O;P;"),
        ("do pause watching A timeout emit P end; emit O", ";A;", ";O P;"),
        ("trap T, U in exit T || exit U handle T do emit O handle T and U do emit P end", ";", "O P;"),
        ("trap T in trap U in exit T || exit U handle U do emit P end handle T do emit O end", ";", "O;"),
        ("trap T, U in present A then exit U end handle not T do emit O end; emit P", ";", "P;"),
        ("trap T, U in present A then exit U end handle not T do emit O end; emit P", "A;", "O P;"),
        ("loop signal S in present S then emit O else emit P end; pause; emit S end end", ";;", "P;P;"),
        ("emit O; pause || emit P; pause; emit Q", ";;", "O P;Q;"),
        // The first case fires, so the second is not tested, and does not wait for the handler.
        ("await case A do emit O case 2 O do emit P end", ";A;", ";O;"),
        ("abort halt when A do loop abort sustain O when B end abort; pause end end abort", ";A;B;;", ";O;;O;"),
    ] {
        let run = folder(module(body)).pipe(&["react", "m.strl"], inputs);
        assert_eq!((run.status, run.out.replace('\n', "")), (Some(0), outputs.to_owned()), "{body}\n{run}");
    }
}

#[test]
fn a_renaming_is_simultaneous_and_captures_nothing() {
    let callee = "module N: input A, B; output O, P; signal Q in present [A and not B] then emit O end; emit P end end";
    let folder = folder(module("run N [signal B / A, A / B; signal Q / O]; pause; run N [signal tick / A]") + callee);
    assert_eq!(folder.pipe(&["react", "m.strl"], "B;;").exits(0).out, "P Q;\nO P;\n");
}

#[test]
fn the_main_module_is_the_last_that_no_other_runs() {
    let text = "module K: halt end module module L: run N end module module N: output O; sustain O end module";
    let text = text.replace("L:", "L: output O;");
    check(&text, &[]).exits(0).says("constructive L: holds");
    check(&text, &["--process", "N"]).exits(0).says("constructive N: holds");
    check(&text, &["--process", "Nn"]).exits(2).warns("no module `Nn`");
}

#[test]
fn a_failure_points_at_the_signals_on_the_cycle() {
    let text = module("pause; await A;\npresent [B or P] then present B end else emit O end || abort sustain P when O");
    let run = check(&text.replace("\npresent", "\n[present").replace("when O", "when immediate O]"), &[]).exits(1);
    let run = run.says("1. no input → no output\n").says("3. input A → stuck\n").says("undecided: O, P\n");
    run.says("m.strl:3:16\n")
        .says("  ^ this waits to know whether P")
        .says("  ^^^^^^ which decides whether this emits O");
    let found = check(INTERLOCK, &["--json"]).exits(1).goal()["counterexample"].take();
    let cycle = found["causality"]["cycle"].as_array().unwrap().iter();
    let cycle: Vec<_> = cycle.map(|step| format!("{} {}", step["signal"], step["place"]["column"])).collect();
    assert_eq!(cycle, [r#""OpenOuter" 11"#, r#""OpenInner" 26"#, r#""OpenInner" 11"#, r#""OpenOuter" 26"#]);
}

#[test]
fn the_cycle_comes_before_its_consequences() {
    let text = module("present Q then emit O end || present O then emit P end || present Q else emit Q end");
    check(&text, &[]).exits(1).says("undecided: Q\n  as a consequence: O, P\n");
    let causality = check(&text, &["--json"]).goal()["counterexample"]["causality"].take();
    assert_eq!(causality["undecided"], serde_json::json!(["O", "P", "Q"]));
    assert_eq!(causality["consequences"], serde_json::json!(["O", "P"]));

    let apart = module("present O else emit O end || present P else emit P end");
    let run = check(&apart, &[]).exits(1).says("because of another cycle: ");
    assert!(!run.out.contains("consequence"), "{run}");
}

#[test]
fn a_relation_rules_an_instant_out() {
    let text = INTERLOCK.replace("\n\nevery", "\nrelation Inner # Outer;\nevery");
    check(&text, &[]).exits(0);
    check(&text.replace("\nrelation Inner #", "\nrelation Inner =>"), &[]).exits(1);
    let run = folder(text).pipe(&["react", "m.strl"], ";\nInner Outer;\n").exits(2);
    run.warns("break the relation `Inner # Outer`").warns("<stdin>:2:1");
}

#[test]
fn a_bound_gives_unknown_and_not_a_proof() {
    let text = module("await 5 A; present O else emit O end");
    check(&text, &["--max-depth", "0"]).exits(3).says("raise --max-depth");
    check(&text, &[]).exits(1).says("instant 6 gets stuck");
}

#[test]
fn the_network_is_proved_coherent_even_if_it_gets_stuck() {
    let folder = folder(INTERLOCK);
    folder.write("m.spt", folder.run(&["translate", "m.strl"]).exits(0).says("Wire(e_OpenInner, a_OpenInner)").out);
    folder.run(&["check", "m.spt", "--engine", "compose"]).exits(0);
    folder.run(&["check", "m.strl", "--property", "coherent", "--certificate", "c"]).exits(0);
    folder.run(&["verify", "c", "--against", "m.strl"]).exits(0).says("coherent Interlock: holds (a composition");
}
