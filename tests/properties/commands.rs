//! On models with goals in their own text, each command ends in a documented way, and its certificate verifies.

use super::random::{Random, Tally, cases};
use super::{generate, parameterised, read};
use coherer::{Cause, Certificate, Engine, Error, Format, Options, Request, Verdict};
use std::process::Command;

const OF_ONE: [&str; 10] = [
    "coherent",
    "observable",
    "deadlock-free",
    "unique-normal-form",
    "determinate",
    "confluent",
    "weakly-determinate",
    "weakly-confluent",
    "constructive",
    "single-emission",
];
const OF_TWO: [&str; 3] = ["congruent", "bisimilar", "weakly-bisimilar"];

/// A model, and two terms over its definitions.
struct Case {
    text: String,
    terms: [String; 2],
}

fn property(random: &mut Random) -> &'static str {
    if random.chance(50) { "coherent" } else { random.pick(&OF_ONE) }
}

/// Puts comments and line ends into some of the gaps.
fn commented(random: &mut Random, term: &str) -> String {
    let gaps = [" // ?a. 0; prove\n", " // é\r\n", "\n\t"];
    term.split(' ').map(|word| word.to_owned() + if random.chance(8) { random.pick(&gaps) } else { " " }).collect()
}

fn case(random: &mut Random) -> Case {
    if random.chance(15) {
        let family = parameterised::family(random);
        return Case { text: family.with_goal(property(random)), terms: ["Sys".into(), "Sys | 0".into()] };
    }
    let program = generate::any(random);
    let main = program.text(&program.main);
    let whole = program.to_string();
    let definitions = whole.trim_end().strip_suffix(&main).expect("the main process comes last");
    let mut text = format!("param n = 2;\n{definitions}");
    let terms = [commented(random, &main), program.text(&random.pick(&program.definitions).1)];
    for _ in 0..random.pick(&[1, 1, 2, 3]) {
        let verb = random.pick(&["prove", "prove", "refute"]);
        let term = random.pick(&terms);
        text += &match random.below(10) {
            0..2 => format!("{verb} {} {term}, {};\n", random.pick(&OF_TWO), random.pick(&terms)),
            2 => format!("{verb} {} ({term})^n for all n >= {};\n", property(random), random.below(3)),
            _ => format!("{verb} {} {term};\n", property(random)),
        };
    }
    Case { text, terms }
}

#[track_caller]
fn unless_faulty<T>(result: Result<T, Error>, text: &str) -> Option<T> {
    match result {
        Ok(answer) => Some(answer),
        Err(Error::Input(_) | Error::Unknown { .. }) => None,
        Err(fault) => panic!("{fault}\n{text}"),
    }
}

/// The kernel must prove just what `check` has decided.
fn check_and_verify(text: &str, options: &Options, tally: &mut Tally) {
    let report = match coherer::check(&read(text), options) {
        Ok(report) => report,
        Err(error) => return assert_eq!(error.cause(), Cause::Input, "{error}\n{text}"),
    };
    let mut bytes = Vec::new();
    report.certificate.as_ref().unwrap().write(&mut bytes).unwrap();
    let theorems = Certificate::from_bytes(&bytes).and_then(|certificate| certificate.verify());
    let theorems = theorems.unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
    let decided = Vec::from_iter(report.goals.iter().filter(|goal| goal.verdict != Verdict::Unknown));
    let said = Vec::from_iter(decided.iter().map(|goal| (goal.property, &goal.process, goal.verdict)));
    let proved = Vec::from_iter(theorems.iter().map(|theorem| (theorem.property, &theorem.process, theorem.verdict)));
    assert_eq!(said, proved, "{text}");
    let printed = report.to_string();
    assert!(decided.iter().all(|goal| printed.contains(&goal.verdict.to_string())), "{text}");
    tally.note("holds", decided.iter().any(|goal| goal.verdict == Verdict::Holds));
    tally.note("fails", decided.iter().any(|goal| goal.verdict == Verdict::Fails));
    tally.note("for all", decided.iter().any(|goal| !goal.for_all.is_empty()));
}

#[test]
fn no_call_of_the_library_meets_a_fault() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let Case { text, terms } = case(&mut random);
        // Shown if a call panics.
        println!("{text}");
        let mut options = Options::default();
        options.engine = random.pick(&[
            Engine::Auto,
            Engine::Auto,
            Engine::Explicit,
            Engine::Reduced,
            Engine::Symbolic,
            Engine::Compose,
        ]);
        options.certify = true;
        options.suggest = true;
        options.max_states = Some(100);
        options.timeout = Some(std::time::Duration::from_millis(50));
        tally.case();
        check_and_verify(&text, &options, &mut tally);

        let model = read(&text);
        let process = Some(terms[0].as_str());
        let steps = unless_faulty(coherer::steps(&model, process, &options), &text);
        tally.note("moves", steps.is_some_and(|steps| !steps.transitions.is_empty()));
        unless_faulty(coherer::lts(&model, process, Format::Aut, &options), &text);
        unless_faulty(coherer::congruent(&model, &terms[0], &terms[1], &options), &text);
        unless_faulty(coherer::translate(&model, process, &options), &text);
        let repair = unless_faulty(coherer::repair(&model, &Request::default(), &options), &text);
        tally.note("repaired", repair.and_then(|repair| repair.fix).is_some_and(|fix| !fix.edits.is_empty()));
    }
    tally.require("holds", 30);
    tally.require("fails", 15);
    tally.require("moves", 50);
    tally.require("for all", 3);
    tally.require("repaired", 1);
}

#[test]
fn each_command_ends_with_a_documented_status() {
    let mut tally = Tally::default();
    let folder = tempfile::tempdir().unwrap();
    for mut random in cases(36) {
        let Case { text, terms } = case(&mut random);
        std::fs::write(folder.path().join("m.spt"), &text).unwrap();
        let run = |arguments: &[&str], statuses: &[i32]| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_coherer"));
            let output = command.current_dir(folder.path()).args(arguments).output().unwrap();
            let status = output.status.code().filter(|status| statuses.contains(status));
            let status = status.unwrap_or_else(|| panic!("{arguments:?}: {output:?}\n{text}"));
            (status, String::from_utf8(output.stdout).unwrap())
        };
        let bounded = |arguments: &[&str]| {
            run(&[arguments, &["--max-states", "100", "--timeout", "0.1"]].concat(), &[0, 1, 2, 3])
        };
        let (status, _) = bounded(&["check", "m.spt", "--certificate", "c.cert"]);
        tally.case();
        if status != 2 {
            let (_, theorems) = run(&["verify", "c.cert", "--against", "m.spt"], &[0]);
            tally.note("holds", theorems.contains(": holds"));
            tally.note("fails", theorems.contains(": fails"));
            run(&["verify", "c.cert", "--against", "m.spt", "--complete"], &[i32::from(status != 0)]);
        }
        bounded(&["lts", "m.spt", "--process", &terms[0]]);
        bounded(&["repair", "m.spt"]);
        let (_, steps) = run(&["step", "m.spt", "--process", &terms[0]], &[0, 3]);
        tally.note("moves", steps.contains('→'));
        run(&["congruent", "m.spt", &terms[0], &terms[1]], &[0, 1, 3]);
        run(&["translate", "m.spt", "--process", &terms[0]], &[0, 3]);
    }
    tally.require("holds", 20);
    tally.require("fails", 5);
    tally.require("moves", 30);
}
