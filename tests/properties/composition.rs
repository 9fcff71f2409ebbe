//! The preservation rule and the composition engine, against the explicit engine and the reference.

use crate::generate::{self, Shape};
use crate::mutations::{json_of, mutate, variant, verify};
use crate::random::{Random, Tally, cases};
use crate::reference::{Derivatives, Finding, Reference};
use crate::term::{Action, Horizon, Labels, Name, Program, Renaming, Term};
use crate::verdicts::certified;
use coherer::{Engine, Property, Verdict};
use serde_json::{Value, json};

/// Adds a chain of definitions that tick from one to the next, and returns the first. A later one may
/// offer a handshake, which makes the chain unsteady, and ticks may yield to one. The `others` tick in place.
pub fn ticker(random: &mut Random, definitions: &mut Vec<(Horizon, Term)>, clock: Name, others: &Horizon) -> Term {
    let (first, length, tick) = (definitions.len(), 1 + random.below(3), Action::Tick(clock));
    let call = |index: usize| Term::Call(first + index.min(length), Renaming::new());
    let label = |random: &mut Random| random.pick(&[Action::Input, Action::Output])(Name::Channel(0));
    let mut blockers: Labels = Labels::from_iter(random.chance(50).then(|| label(random)));
    blockers.extend(random.chance(15).then_some(tick));
    for index in 0..=length {
        let next = if index + 1 == length && random.chance(70) { index } else { index + 1 };
        let mut body = Term::Prefix(tick, blockers.clone(), call(next).into());
        if index < length && random.chance(if index == 0 { 15 } else { 70 }) {
            let action = label(random);
            body = body.sum(Term::Prefix(action, [action].into(), call(length).into()));
        }
        let in_place = others.iter().map(|&other| Term::Prefix(Action::Tick(other), Labels::new(), call(index).into()));
        definitions.push((others | &[clock].into(), in_place.fold(body, Term::sum)));
    }
    call(0)
}

/// Clocked parts of which few are guarded and many are not steady, and the model that joins them.
fn tickers(random: &mut Random) -> (Vec<Term>, Program) {
    let mut program = generate::program(random, Shape { clocks: 1, mixed: true, ..Shape::default() });
    let count = random.pick(&[1, 2, 2, 2, 3]);
    let mut parts: Vec<_> =
        (0..count).map(|_| ticker(random, &mut program.definitions, Name::Clock(0), &Horizon::new())).collect();
    parts.extend(random.chance(15).then(|| parts[0].clone()));
    parts.extend((count == 1 || random.chance(20)).then(|| Term::Call(0, Renaming::new())));
    let whole = parts.iter().cloned().reduce(Term::par).expect("there is a part");
    program.main = whole.bind(random.some([Name::Channel(0)], 30));
    (parts, program)
}

fn truth(program: &Program) -> Finding {
    Derivatives::new(&Reference::new(program)).decide(Property::Coherent)
}

/// Proves by composition, and has the explicit engine confirm it. Returns the claim at the root of the proof.
fn composed(program: &Program, property: Property, tally: &mut Tally) -> Option<String> {
    let text = program.to_string();
    let (outcome, explicit) =
        (certified(&text, property, Engine::Compose).0, certified(&text, property, Engine::Explicit).0);
    assert_ne!(outcome.verdict, Verdict::Fails, "the rule never refutes\n{text}");
    assert!(outcome.verdict != Verdict::Holds || explicit.verdict != Verdict::Fails, "{outcome:#?}\n{text}");
    let claim = outcome.proof.map(|proof| proof.claim).filter(|claim| !claim.contains("has 1 coherent part"));
    tally.case();
    tally.note("fails", explicit.verdict == Verdict::Fails);
    tally.note("several parts that move", claim.is_some() && explicit.states > Some(1));
    claim
}

#[test]
fn what_composition_proves_is_true() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let property =
            random.pick(&[Property::Coherent, Property::Coherent, Property::Observable, Property::UniqueNormalForm]);
        let family =
            random.pick(&[generate::clockless, generate::mixed, generate::copies, generate::servers, generate::hiding]);
        composed(&family(&mut random), property, &mut tally);
    }
    tally.require("fails", 5);
    tally.require("several parts that move", 10);
}

#[test]
fn parts_that_open_binders_and_rename() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let shape = Shape { clocks: random.pick(&[0, 1]), mixed: true, copies: true, ..Shape::default() };
        let program = generate::program(&mut random, Shape { local: true, hiding: true, arguments: true, ..shape });
        composed(&program, Property::Coherent, &mut tally);
    }
    tally.require("fails", 5);
    tally.require("several parts that move", 10);
}

#[test]
fn the_side_condition_stops_false_proofs() {
    let mut tally = Tally::default();
    for mut random in cases(400) {
        let (parts, program) = tickers(&mut random);
        let claim = composed(&program, Property::Coherent, &mut tally).unwrap_or_default();
        let alone = |main: &Term| truth(&Program { main: main.clone(), ..program.clone() }) == Finding::Holds;
        let fails = matches!(truth(&program), Finding::FailsAt(_));
        assert!(!fails || claim.is_empty(), "{claim}\n{program}");
        tally.note("coherent parts of a whole that fails", fails && parts.iter().all(alone));
        for case in ["one of them is guarded", "all are steady", "at most one has the clock"] {
            tally.note(case, claim.contains(case));
        }
    }
    tally.require("coherent parts of a whole that fails", 2);
    for case in ["one of them is guarded", "all are steady", "at most one has the clock"] {
        tally.require(case, 2);
    }
}

/// Claims that each lemma shows more, or less, than it does.
pub fn boast(random: &mut Random, value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| boast(random, item)),
        Value::Object(fields) => {
            if fields.contains_key("evidence") && !fields.contains_key("verdict") && random.chance(70) {
                fields.insert(random.pick(&["steady", "steady", "guarded"]).into(), json!(random.chance(80)));
            }
            fields.values_mut().for_each(|field| boast(random, field));
        }
        _ => {}
    }
}

#[test]
fn no_false_claim_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(250) {
        let program = if random.chance(60) { tickers(&mut random).1 } else { generate::copies(&mut random) };
        let mut certificate = json_of(&certified(&program.to_string(), Property::Coherent, Engine::Compose).1);
        if certificate["claims"][0].is_null() {
            continue;
        }
        for _ in 0..4 {
            let program = variant(&mut random, &program);
            certificate["model"] = json!(program.to_string());
            let fails = matches!(truth(&program), Finding::FailsAt(_));
            for round in 0..if fails { 6 } else { 2 } {
                let mut changed = certificate.clone();
                (0..round % 2).for_each(|_| boast(&mut random, &mut changed));
                (0..round / 2).for_each(|_| mutate(&mut random, &mut changed));
                let outcome = verify(&changed);
                let proved = outcome.iter().flatten().any(|theorem| theorem.process != "0");
                assert!(!(fails && proved), "{changed}");
                tally.case();
                tally.note("accepted", proved);
                tally.note("a false proof", fails);
            }
        }
    }
    tally.require("accepted", 5);
    tally.require("a false proof", 20);
}
