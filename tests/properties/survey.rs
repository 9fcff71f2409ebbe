//! Every engine against the literal rules, on models of every family, with a table of the verdicts.
//!
//! It is meant to be scaled up, as `docs/testing.md` shows, so it lists all disagreements before it fails.

use crate::generate;
use crate::random::{Tally, cases};
use crate::read;
use crate::reference::{Derivatives, Finding, Reference};
use crate::verdicts::PROPERTIES;
use coherer::{Engine, Model, Options, Outcome, Property, Verdict};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

const ENGINES: [Engine; 5] = [Engine::Explicit, Engine::Reduced, Engine::Symbolic, Engine::Compose, Engine::Auto];

/// The outcome, once the kernel has accepted its certificate. Few models are hard, and they would take most of the time.
fn decide(model: &Model, engine: Engine) -> Result<Outcome, String> {
    let mut options = Options::default();
    (options.engine, options.certify) = (engine, true);
    (options.max_states, options.timeout) = (Some(300), Some(Duration::from_millis(10)));
    let mut report = coherer::check(model, &options).map_err(|error| error.to_string())?;
    let outcome = report.goals.remove(0);
    let theorems = report.certificate.expect("it was asked for").verify().map_err(|refusal| refusal.reason)?;
    let proved = theorems.first().map_or(Verdict::Unknown, |theorem| theorem.verdict);
    let slip = outcome.reason.iter().any(|reason| reason.contains("fault in Coherer") || reason.contains("refused"));
    if proved == outcome.verdict && !slip { Ok(outcome) } else { Err(format!("{outcome:?}")) }
}

fn contradicts(finding: Finding, outcome: &Outcome) -> bool {
    let length = outcome.counterexample.as_ref().map(|counterexample| counterexample.trace.len());
    match (finding, outcome.verdict) {
        (Finding::Holds, Verdict::Fails) | (Finding::FailsAt(_), Verdict::Holds) => true,
        (Finding::FailsAt(depth) | Finding::FineBelow(depth), Verdict::Fails) => length < Some(depth),
        (Finding::FailsAt(depth), _) => outcome.depth >= Some(depth),
        _ => false,
    }
}

#[test]
fn no_engine_contradicts_the_rules_or_another_engine() {
    let (mut tally, mut table, mut faults) = (Tally::default(), BTreeMap::<String, [usize; 3]>::new(), Vec::new());
    let mut note = |judge: String, verdict| table.entry(judge).or_default()[verdict as usize] += 1;
    for mut random in cases(250) {
        let program = generate::any(&mut random);
        let (reference, text) = (Reference::new(&program), program.to_string());
        let (mut derivatives, mut model) = (Derivatives::new(&reference), read(&text));
        let other = random.pick(&PROPERTIES);
        let property = if random.chance(70) { Property::Coherent } else { other };
        let finding = derivatives.decide(property);
        tally.case();
        tally.note("coherent is asked", property == Property::Coherent);
        tally.note("holds and moves", finding == Finding::Holds && derivatives.moves());
        tally.note("fails after a step", matches!(finding, Finding::FailsAt(1..)));
        note("Rules".into(), finding.verdict());
        model.set_goal(property, None).expect("there is a main process");
        let mut verdicts = Vec::new();
        for engine in ENGINES {
            match catch_unwind(AssertUnwindSafe(|| decide(&model, engine))).unwrap_or(Err("a panic".into())) {
                Ok(outcome) if !contradicts(finding, &outcome) => {
                    note(format!("{engine:?}"), outcome.verdict);
                    verdicts.push(outcome.verdict);
                }
                outcome => faults.push(format!("{engine:?}, {property}, {finding:?}: {outcome:?}\n{text}")),
            }
        }
        if verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Fails) {
            faults.push(format!("{property}: {verdicts:?}\n{text}"));
        }
    }
    println!("| Judge | Holds | Fails | Unknown |");
    table.iter().for_each(|(judge, [holds, fails, unknown])| println!("| {judge} | {holds} | {fails} | {unknown} |"));
    ["coherent is asked", "holds and moves", "fails after a step"].iter().for_each(|kind| tally.require(kind, 5));
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
