//! Esterel: the circuit against Must and Can and against the calculus, and its certificates.

use crate::mutations::{json_of, mutate, verify};
use crate::programs::{NAMES, OUTPUTS, Program, program};
use crate::random::{Random, Tally, cases};
use crate::reference::esterel::{Signals, Term, react};
use coherer::{
    Diagnostic, Engine, Model, NoReaction, Options, Outcome, Property, Reactor, Source, Transition, Verdict,
};
use serde_json::{Value, json};
use std::collections::{HashSet, VecDeque};

fn read(program: &Program) -> Result<Model, Diagnostic> {
    Source::new("m.strl", &program.text).and_then(Model::new)
}

fn valid(random: &mut Random, size: usize) -> (Program, Model) {
    let program = std::iter::repeat_with(|| program(random, size)).find(|program| !program.has_instantaneous_loop);
    let program = program.expect("the supply is endless");
    let model = read(&program).unwrap_or_else(|error| panic!("{error}\n{}", program.text));
    (program, model)
}

fn names(signals: Signals) -> Vec<String> {
    (0..).zip(NAMES).filter(|(bit, _)| signals >> bit & 1 == 1).map(|(_, name)| name.to_owned()).collect()
}

/// Runs one instant in both, requires the same outputs, and returns the next term unless both are stuck.
fn react_alike(program: &Program, term: &Term, reactor: &mut Reactor, inputs: Signals) -> Option<Term> {
    match (react(term, NAMES.len() as u32, inputs), reactor.react(&names(inputs))) {
        (Some((present, next)), Ok(outputs)) if outputs == names(present & OUTPUTS) => Some(next),
        (None, Err(NoReaction::Stuck(why))) => {
            assert!(why.cycle.len() >= 2 && !why.undecided.is_empty(), "{why:?}\n{}", program.text);
            None
        }
        (expected, found) => panic!("on {:?}, {found:?} is not {expected:?}\n{}", names(inputs), program.text),
    }
}

/// Compares every instant from every term that is reachable, and returns the verdict and the number of terms.
fn explore(program: &Program, model: &Model) -> (Verdict, usize) {
    let mut pending = VecDeque::from([(program.term.clone(), Reactor::new(model, None).unwrap())]);
    let (mut seen, mut verdict) = (HashSet::new(), Verdict::Holds);
    while let Some((term, reactor)) = pending.pop_front() {
        for &inputs in &program.events {
            let mut reactor = reactor.clone();
            match react_alike(program, &term, &mut reactor, inputs) {
                Some(next) => pending.extend(seen.insert(next.clone()).then_some((next, reactor))),
                None => verdict = Verdict::Fails,
            }
        }
    }
    (verdict, seen.len())
}

fn certified(model: &Model, engine: Engine) -> (Outcome, Value) {
    let mut options = Options::default();
    (options.certify, options.engine) = (true, engine);
    let mut report = coherer::check(model, &options).unwrap();
    let (outcome, certificate) = (report.goals.remove(0), json_of(&report.certificate.unwrap()));
    let proved: Vec<_> = verify(&certificate).unwrap().iter().map(|theorem| theorem.verdict).collect();
    assert_eq!(proved, [outcome.verdict], "{outcome:?}\n{}", model.source().text());
    (outcome, certificate)
}

#[test]
fn verdicts_and_reactions_are_those_of_must_and_can() {
    let mut tally = Tally::default();
    for mut random in cases(600) {
        let size = 4 + random.below(20);
        let (program, model) = valid(&mut random, size);
        let ((verdict, terms), (outcome, _)) = (explore(&program, &model), certified(&model, Engine::Auto));
        assert_eq!((outcome.verdict, &*outcome.process), (verdict, "Main"), "\n{}", program.text);
        let (mut reactor, mut term) = (Reactor::new(&model, None).unwrap(), Some(program.term.clone()));
        let witness = outcome.counterexample.and_then(|found| found.inputs).unwrap_or_default();
        let instants = reactor.read(&Source::new("witness", &witness).unwrap()).unwrap();
        for inputs in &instants {
            let event = program.events.iter().find(|&&event| names(event) == *inputs).expect("the relation allows it");
            term = react_alike(&program, &term.expect("only the last instant is stuck"), &mut reactor, *event);
        }
        assert_eq!(term.is_none(), verdict == Verdict::Fails, "{witness}\n{}", program.text);
        tally.case();
        tally.note("constructive, with three states", verdict == Verdict::Holds && terms >= 3);
        tally.note("stuck at once", instants.len() == 1);
        tally.note("stuck later", instants.len() > 1);
    }
    tally.require("constructive, with three states", 15);
    tally.require("stuck at once", 5);
    tally.require("stuck later", 5);
}

#[test]
fn exactly_the_instantaneous_loops_are_refused() {
    let mut tally = Tally::default();
    for mut random in cases(600) {
        let program = program(&mut random, 20);
        let refused = read(&program).err().map(|error| error.message.contains("instantaneous"));
        assert_eq!(refused, program.has_instantaneous_loop.then_some(true), "\n{}", program.text);
        tally.case();
        tally.note("refused", refused.is_some());
    }
    tally.require("refused", 2);
}

/// One instant by the rules of the calculus, under a random schedule. `None` if it never ticks.
fn run_network(
    network: &Model,
    state: &mut Option<String>,
    inputs: &[String],
    random: &mut Random,
) -> Option<Vec<String>> {
    // An input's thread either hears the environment, or gives up on it with a `tau`.
    let offered = |transition: &&Transition| {
        let gives_up = |input| transition.prefixes[0].prefix == format!("tau:[?i_{input}]");
        let hears = transition.action.strip_prefix("?i_");
        hears.map_or(!inputs.iter().any(gives_up), |name| inputs.iter().any(|input| input == name))
    };
    let mut outputs = Vec::new();
    loop {
        let steps = coherer::steps(network, state.as_deref(), &Options::default()).unwrap();
        let choices: Vec<_> = steps.transitions.iter().filter(offered).collect();
        let taken = (!choices.is_empty()).then(|| random.pick(&choices))?;
        *state = Some(taken.target.clone());
        outputs.extend(taken.action.strip_prefix("!o_").map(str::to_owned));
        if taken.action == "#c" {
            outputs.sort_by_key(|output| NAMES.iter().position(|name| name == output));
            return Some(outputs);
        }
    }
}

#[test]
fn the_network_is_coherent_and_reacts_as_the_circuit_does() {
    let mut tally = Tally::default();
    for (number, mut random) in cases(9).enumerate() {
        // Few programs this small get stuck or last, so the cases take turns to ask for that.
        let suits = |(program, model): &(Program, Model)| match explore(program, model) {
            (verdict, _) if number % 3 == 0 => verdict == Verdict::Fails,
            (_, terms) => terms > 1 && program.text.contains("emit"),
        };
        let text = |model: &Model| coherer::translate(model, None, &Options::default()).unwrap();
        let small = |(_, model): &(Program, Model)| text(model).matches("| Wire(").count() <= 16;
        let (program, model) = std::iter::repeat_with(|| valid(&mut random, 5)).filter(small).find(suits).unwrap();
        let network = crate::read(&text(&model));
        let (outcome, _) = certified(&network, Engine::Compose);
        assert_eq!((outcome.property, outcome.verdict), (Property::Coherent, Verdict::Holds));

        let (mut reactor, mut state) = (Reactor::new(&model, None).unwrap(), None);
        for instant in 0..3 {
            let inputs = names(random.pick(&program.events));
            let outputs = run_network(&network, &mut state, &inputs, &mut random);
            assert_eq!(outputs, reactor.react(&inputs).ok(), "instant {instant}, on {inputs:?}\n{}", program.text);
            tally.case();
            tally.note("stuck", outputs.is_none());
            let Some(outputs) = outputs else { break };
            tally.note("an emission", outputs.iter().any(|output| output != "X"));
            tally.note("a later instant", instant > 0);
        }
    }
    tally.require("stuck", 5);
    tally.require("an emission", 15);
    tally.require("a later instant", 30);
}

/// Changes one signal, or drops the relation. That leaves the registers as they were, so evidence still fits.
fn slip(random: &mut Random, text: &str) -> String {
    let body = text.find("module Main").and_then(|main| Some(main + text[main..].find('\n')?)).unwrap();
    let is_signal = |at: &usize| text[at - 1..].starts_with(' ') && NAMES.contains(&&text[*at..at + 1]);
    let spots: Vec<_> = (body..body + text[body + 1..].find('\n').unwrap()).filter(is_signal).collect();
    match text.find("relation") {
        Some(start) if random.chance(30) => format!("{}{}", &text[..start], &text[body..]),
        _ if spots.is_empty() => text.to_owned(),
        _ => {
            let at = random.pick(&spots);
            format!("{}{}{}", &text[..at], random.pick(&NAMES), &text[at + 1..])
        }
    }
}

fn mutate_instants(random: &mut Random, certificate: &mut Value) {
    if let Some(Value::Array(instants)) = certificate.pointer_mut("/claims/0/evidence/instants") {
        let at = random.below(instants.len() + 1);
        instants.insert(at, json!(names(random.below(32) as Signals)));
        instants.truncate(at + 1 + random.below(3));
    }
}

#[test]
fn no_false_claim_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let (program, model) = valid(&mut random, 10);
        let original = certified(&model, Engine::Auto).1;
        for _ in 0..4 {
            let text = slip(&mut random, &program.text);
            let Ok(model) = Source::new("m.strl", &text).and_then(Model::new) else { continue };
            // The first property ties this verdict to the reference.
            let (Outcome { verdict: truth, .. }, own) = certified(&model, Engine::Auto);
            let lie = if truth == Verdict::Holds { Verdict::Fails } else { Verdict::Holds };
            let false_claim = original["claims"][0]["verdict"] == json!(lie);
            for round in 0..if false_claim { 12 } else { 2 } {
                let mut changed = if round % 6 == 1 { own.clone() } else { original.clone() };
                changed["model"] = json!(text);
                if round % 6 == 1 {
                    changed["claims"][0]["verdict"] = json!(lie);
                } else if round % 2 == 1 {
                    mutate_instants(&mut random, &mut changed);
                }
                (0..round / 4).for_each(|_| mutate(&mut random, &mut changed));
                let outcome = verify(&changed);
                for theorem in outcome.iter().flatten().filter(|theorem| theorem.process == "Main") {
                    assert_eq!(theorem.verdict, truth, "\n{changed}");
                }
                tally.case();
                tally.note("accepted", outcome.is_ok());
                tally.note("a false proof", false_claim && truth == Verdict::Fails);
                tally.note("a false refutation", false_claim && truth == Verdict::Holds);
            }
        }
    }
    tally.require("accepted", 5);
    tally.require("a false proof", 3);
    tally.require("a false refutation", 3);
}
