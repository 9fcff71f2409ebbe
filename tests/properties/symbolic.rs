//! The symbolic and `auto` engines against the explicit one.

use crate::generate::{self, Generator};
use crate::random::{Tally, cases};
use crate::read;
use crate::verdicts::certified;
use coherer::{Certificate, Engine, Options, Outcome, Property, Verdict};
use std::time::Duration;

const PROPERTIES: [Property; 3] = [Property::Coherent, Property::Observable, Property::DeadlockFree];

/// The outcome for the main process, once the kernel has accepted its certificate. A `brief` run may
/// give up early, since a random model can be infinite and hard.
pub fn decide(text: &str, property: Property, engine: Engine, brief: bool) -> (Outcome, Certificate) {
    let (mut model, mut options) = (read(text), Options::default());
    model.set_goal(property, None).expect("there is a main process");
    (options.engine, options.certify) = (engine, true);
    if brief {
        (options.max_depth, options.timeout) = (Some(12), Some(Duration::from_millis(500)));
    }
    let mut report = coherer::check(&model, &options).expect("there is a goal");
    let (outcome, certificate) = (report.goals.remove(0), report.certificate.expect("it was asked for"));
    let theorems = certificate.verify().unwrap_or_else(|refusal| panic!("{property}: {refusal}\n{text}"));
    let proved: Vec<_> = theorems.iter().map(|theorem| theorem.verdict).collect();
    assert_eq!(proved, Vec::from_iter(Some(outcome.verdict).filter(|&one| one != Verdict::Unknown)), "\n{text}");
    assert!(!outcome.reason.iter().any(|reason| reason.contains("fault in Coherer")), "{outcome:#?}\n{text}");
    (outcome, certificate)
}

/// A `flat` family opens no binder after a prefix, and hides no clock.
fn agrees_on(family: Generator, count: usize, flat: bool) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let text = family(&mut random).to_string();
        tally.case();
        for property in PROPERTIES {
            let explicit = certified(&text, property, Engine::Explicit).0;
            let (finite, decided) = (explicit.verdict == Verdict::Holds, explicit.verdict != Verdict::Unknown);
            let symbolic = decide(&text, property, Engine::Symbolic, !(flat && decided)).0;
            let title = format!("{explicit:#?}\n{symbolic:#?}\n{text}");
            assert!(!(flat && decided) || symbolic.verdict != Verdict::Unknown, "{title}");
            let auto = decide(&text, property, Engine::Auto, !decided).0;
            assert!(!decided || auto.verdict == explicit.verdict, "{auto:#?}\n{title}");
            let verdicts = [explicit.verdict, symbolic.verdict, auto.verdict];
            assert!(!(verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Fails)), "{title}");
            // "All is well up to this depth" is a claim too.
            for (one, other) in [(&explicit, &symbolic), (&symbolic, &explicit)] {
                let length = other.counterexample.as_ref().map(|found| found.trace.len());
                assert!(one.depth.zip(length).is_none_or(|(depth, length)| depth < length), "{title}");
            }
            let holds = symbolic.verdict == Verdict::Holds;
            tally.note("a proof of a model that moves", holds && explicit.states > Some(2));
            tally.note("a proof beyond the explicit engine", holds && !finite);
            tally.note("a late fault", symbolic.counterexample.is_some_and(|found| !found.trace.is_empty()));
        }
    }
    tally.require("a proof of a model that moves", 20);
    tally.require("a late fault", 5);
    tally
}

#[test]
fn clockless_models() {
    agrees_on(generate::clockless, 60, true);
}

#[test]
fn models_with_one_clock() {
    agrees_on(generate::one_clock, 60, true);
}

#[test]
fn clocked_and_clockless_threads() {
    agrees_on(generate::mixed, 60, true);
}

#[test]
fn copies() {
    agrees_on(generate::copies, 60, true);
}

#[test]
fn several_clocks() {
    agrees_on(generate::several_clocks, 60, true);
}

#[test]
fn servers() {
    agrees_on(generate::servers, 80, false);
}

#[test]
fn spawning_threads() {
    agrees_on(generate::spawning, 60, true).require("a proof beyond the explicit engine", 3);
}

#[test]
fn restriction_under_recursion() {
    agrees_on(generate::local_channels, 60, false);
}

#[test]
fn hidden_clocks() {
    agrees_on(generate::hiding, 60, false);
}

#[test]
fn everything_at_once() {
    agrees_on(generate::everything, 40, false);
}
