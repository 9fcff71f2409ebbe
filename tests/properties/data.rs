//! Esterel with data: `react` and both verdicts against a direct interpreter.

use crate::data_programs::{INPUTS, INTERFACE, program};
use crate::mutations::{json_of, verify};
use crate::random::{Random, Tally, cases};
use crate::reference::data::{Fault, Machine, Term};
use coherer::{Model, NoReaction, Options, Property, Reactor, Source, Verdict};

type Signals = Vec<(usize, Option<i32>)>;

const INSTANTS: usize = 8;

fn model(random: &mut Random) -> (Model, Term) {
    let size = 3 + random.below(16);
    let (text, term) = program(random, size);
    (Source::new("m.strl", &text).and_then(Model::new).unwrap_or_else(|error| panic!("{error}\n{text}")), term)
}

fn written(signals: &[(usize, Option<i32>)]) -> Vec<String> {
    signals.iter().map(|(name, value)| value.map_or(format!("s{name}"), |value| format!("s{name}({value})"))).collect()
}

fn parsed(signal: &str) -> (usize, Option<i32>) {
    let mut numbers = signal.split(['s', '(', ')']).filter_map(|number| number.parse::<i32>().ok());
    (numbers.next().unwrap() as usize, numbers.next())
}

fn random_run(random: &mut Random) -> Vec<Signals> {
    let instant = |_| {
        let inputs = [(0, None), (1, Some(random.pick(&[0, 1, 2, 3, -1, 5])))];
        random.some(inputs, 45)
    };
    (0..INSTANTS).map(instant).collect()
}

/// Requires the same outputs and the same fault of both, and gives the number of instants that had none.
fn run_alike(model: &Model, term: &Term, run: &[Signals]) -> (usize, Option<Fault>) {
    let mut machine = Machine::new(term.clone(), &INTERFACE);
    let mut reactor = Reactor::new(model, None).unwrap();
    for (count, inputs) in run.iter().enumerate() {
        let outputs = |present: Signals| written(&present[present.partition_point(|&(name, _)| name < INPUTS)..]);
        let expected = machine.react(inputs).map(outputs);
        let found = reactor.react(&written(inputs)).map_err(|error| match error {
            NoReaction::Stuck(why) if why.cycle.len() >= 2 => Fault::Stuck,
            NoReaction::EmittedTwice(_) => Fault::Twice,
            NoReaction::Failed(_) => Fault::Failed,
            other => panic!("{other:?}\n{}", model.source().text()),
        });
        assert_eq!(found, expected, "on {:?}\n{}", &run[..=count], model.source().text());
        if let Err(fault) = found {
            return (count, Some(fault));
        }
    }
    (run.len(), None)
}

#[test]
fn reactions_are_those_of_the_interpreter() {
    let mut tally = Tally::default();
    for mut random in cases(1000) {
        let (model, term) = model(&mut random);
        let faults = [(); 3].map(|()| run_alike(&model, &term, &random_run(&mut random)).1);
        tally.case();
        for fault in [None, Some(Fault::Stuck), Some(Fault::Twice), Some(Fault::Failed)] {
            tally.note(&format!("{fault:?}"), faults.contains(&fault));
        }
    }
    tally.require("None", 30);
    ["Some(Stuck)", "Some(Twice)", "Some(Failed)"].iter().for_each(|fault| tally.require(fault, 3));
}

#[test]
fn no_run_contradicts_a_proof_and_each_failure_replays() {
    let mut tally = Tally::default();
    let mut options = Options::default();
    options.certify = true;
    for mut random in cases(120) {
        let (mut model, term) = model(&mut random);
        let text = model.source().text().to_owned();
        let faults = [(); 12].map(|()| run_alike(&model, &term, &random_run(&mut random)).1);
        tally.case();
        for (property, fault) in [(Property::Constructive, Fault::Stuck), (Property::SingleEmission, Fault::Twice)] {
            model.set_goal(property, None).unwrap();
            let report = coherer::check(&model, &options).unwrap_or_else(|error| panic!("{error}\n{text}"));
            let goal = &report.goals[0];
            let theorems = verify(&json_of(report.certificate.as_ref().unwrap())).unwrap();
            assert_eq!(theorems.first().map_or(Verdict::Unknown, |theorem| theorem.verdict), goal.verdict, "{text}");
            assert!(goal.verdict != Verdict::Holds || !faults.contains(&Some(fault)), "{property}\n{text}");
            if let Some(found) = &goal.counterexample {
                let instant = |line: &str| line.trim_end_matches(';').split_whitespace().map(parsed).collect();
                let run: Vec<_> = found.inputs.as_ref().unwrap().lines().map(instant).collect();
                assert_eq!(run_alike(&model, &term, &run), (run.len() - 1, Some(fault)), "{text}");
            }
            tally.note(&format!("{property} {}", goal.verdict), true);
        }
    }
    for name in ["constructive holds", "constructive fails", "single-emission holds", "single-emission fails"] {
        tally.require(name, 8);
    }
}
