//! The explicit engine against the definitions, one family of models at a time.

use crate::generate::{self, Generator};
use crate::random::{Tally, cases};
use crate::read;
use crate::reference::{Derivatives, Finding, Reference};
use crate::term::Program;
use coherer::{Certificate, Engine, Options, Outcome, Property, Verdict};
use std::time::Duration;

pub const PROPERTIES: [Property; 4] =
    [Property::Coherent, Property::Observable, Property::DeadlockFree, Property::UniqueNormalForm];

/// The outcome for the main process, and a certificate that the kernel has accepted for it.
pub fn certified(text: &str, property: Property, engine: Engine) -> (Outcome, Certificate) {
    let (mut model, mut options, mut bytes) = (read(text), Options::default(), Vec::new());
    model.set_goal(property, None).expect("there is a main process");
    (options.engine, options.certify, options.max_states) = (engine, true, Some(300));
    // In a rare model the copies multiply until one state has millions of ticks.
    options.timeout = Some(Duration::from_secs(10));
    let mut report = coherer::check(&model, &options).expect("there is a goal");
    report.certificate.expect("it was asked for").write(&mut bytes).expect("memory can be written");
    let (outcome, certificate) =
        (report.goals.remove(0), Certificate::from_bytes(&bytes).expect("it was just written"));
    let theorems = certificate.verify().unwrap_or_else(|refusal| panic!("{property}: {refusal}\n{text}"));
    let proved: Vec<_> = theorems.iter().map(|theorem| (theorem.property, theorem.verdict)).collect();
    let decided = Vec::from_iter((outcome.verdict != Verdict::Unknown).then_some((property, outcome.verdict)));
    assert_eq!(proved, decided, "\n{text}");
    (outcome, certificate)
}

fn assert_agrees(program: &Program, outcome: &Outcome, finding: Finding) {
    let length = outcome.counterexample.as_ref().map(|counterexample| counterexample.trace.len());
    let bounded = outcome.hint.as_ref().is_some_and(|hint| hint.contains("--max-states") || hint.contains("--timeout"))
        || outcome.reason.as_ref().is_some_and(|reason| reason.contains("copies of one thread"));
    let agrees = match (finding, outcome.verdict) {
        (Finding::Holds, Verdict::Holds) | (Finding::FineBelow(_), Verdict::Holds) => true,
        (Finding::FailsAt(depth), Verdict::Fails) => length == Some(depth),
        (Finding::FineBelow(depth), Verdict::Fails) => length >= Some(depth),
        (Finding::FailsAt(depth), Verdict::Unknown) => bounded && outcome.depth < Some(depth),
        (_, Verdict::Unknown) => bounded,
        _ => false,
    };
    assert!(agrees, "the reference finds {finding:?}, and the engine {outcome:#?}\n{program}");
}

fn agrees_on(family: Generator, count: usize) {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let program = family(&mut random);
        let (reference, text) = (Reference::new(&program), program.to_string());
        let (mut derivatives, mut coherent) = (Derivatives::new(&reference), false);
        tally.case();
        for property in PROPERTIES {
            let (outcome, _) = certified(&text, property, Engine::Explicit);
            let finding = derivatives.decide(property);
            assert_agrees(&program, &outcome, finding);
            coherent |= property == Property::Coherent && outcome.verdict == Verdict::Holds;
            if coherent && matches!(property, Property::Observable | Property::UniqueNormalForm) {
                assert_ne!(outcome.verdict, Verdict::Fails, "coherence implies {property} (Lemma 1)\n{text}");
            }
            tally.note(&format!("{property} holds and moves"), finding == Finding::Holds && derivatives.moves());
            tally.note(&format!("{property} fails"), matches!(finding, Finding::FailsAt(_)));
            tally.note("a late fault", matches!(finding, Finding::FailsAt(1..)) && property == Property::Coherent);
        }
    }
    tally.require("a late fault", 0);
    for property in PROPERTIES {
        tally.require(&format!("{property} holds and moves"), 10);
        tally.require(&format!("{property} fails"), if property == Property::Coherent { 5 } else { 0 });
    }
}

#[test]
fn clockless_models() {
    agrees_on(generate::clockless, 400);
}

#[test]
fn models_with_one_clock() {
    agrees_on(generate::one_clock, 400);
}

#[test]
fn clocked_and_clockless_threads() {
    agrees_on(generate::mixed, 400);
}

#[test]
fn copies() {
    agrees_on(generate::copies, 300);
}

#[test]
fn servers() {
    agrees_on(generate::servers, 400);
}

#[test]
fn spawning_threads() {
    agrees_on(generate::spawning, 300);
}

#[test]
fn restriction_under_recursion() {
    agrees_on(generate::local_channels, 200);
}

#[test]
fn hidden_clocks() {
    agrees_on(generate::hiding, 400);
}

#[test]
fn several_clocks() {
    agrees_on(generate::several_clocks, 400);
}

#[test]
fn everything_at_once() {
    agrees_on(generate::everything, 200);
}

/// `S` is the same after both steps, but the tick brings out the `!w` that blocks `?r`.
#[test]
fn a_hidden_tick_is_more_than_a_read() {
    let text = "S := ?r:?w. S + #h. S;  (S | #h. !w. 0_[h]) \\ [w] / [h]";
    assert_eq!(certified(text, Property::Coherent, Engine::Explicit).0.verdict, Verdict::Fails);
}

/// The copies double at each tick, and no way to share them out includes the blocked tick.
#[test]
fn a_blocked_tick_is_not_shared_among_copies() {
    let mut model = read("P := #c. (P | P) + #c:?a. P;  A := !a. A;  P | A");
    model.set_goal(Property::DeadlockFree, None).expect("there is a main process");
    let mut options = Options::default();
    (options.engine, options.max_depth) = (Engine::Explicit, Some(30));
    assert_eq!(coherer::check(&model, &options).expect("there is a goal").goals[0].depth, Some(30));
}
