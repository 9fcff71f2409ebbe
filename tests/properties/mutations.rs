//! Certificates that were valid and then changed: whatever the kernel still accepts must be true.

use crate::generate;
use crate::random::{Random, Tally, cases};
use crate::reference::{Derivatives, Finding, Reference};
use crate::term::{Action, Labels, Program, Term};
use crate::verdicts::{PROPERTIES, certified};
use coherer::{Certificate, Engine, Property, Refusal, Theorem, Verdict};
use serde_json::{Value, json};

/// The engine's certificate for the main process of a model.
pub fn certificate(text: &str, property: Property) -> Value {
    json_of(&certified(text, property, Engine::Explicit).1)
}

pub fn json_of(certificate: &Certificate) -> Value {
    let mut bytes = Vec::new();
    certificate.write(&mut bytes).expect("memory can be written");
    serde_json::from_slice(&bytes).expect("a certificate is JSON")
}

pub fn verify(certificate: &Value) -> Result<Vec<Theorem>, Refusal> {
    Certificate::from_bytes(certificate.to_string().as_bytes())?.verify()
}

/// The pointer to each value, however deep.
fn pointers(value: &Value, here: String, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            (0..).zip(items).for_each(|(index, item)| pointers(item, format!("{here}/{index}"), all))
        }
        Value::Object(fields) => fields.iter().for_each(|(key, field)| pointers(field, format!("{here}/{key}"), all)),
        _ => {}
    }
    all.push(here);
}

/// Changes one value of the claims, mostly to another of its type.
pub fn mutate(random: &mut Random, certificate: &mut Value) {
    let mut all = Vec::new();
    pointers(&certificate["claims"], "/claims".into(), &mut all);
    let other = certificate.pointer(&random.pick(&all)).expect("it was just listed").clone();
    let value = certificate.pointer_mut(&random.pick(&all)).expect("it was just listed");
    let (small, names) = (random.below(6), ["a0", "a1", "a0@1", "#c0", "#c1", "#c0@1", "a0@4294967295", ""]);
    match value {
        _ if random.chance(10) => *value = random.pick(&[other, json!(null), json!(-1), json!(u32::MAX), json!([])]),
        Value::Array(items) if !items.is_empty() => match (random.below(items.len()), random.below(4)) {
            (index, 0) => items.push(items[index].clone()),
            (index, 1) => items.swap(0, index),
            (index, _) => drop(items.remove(index)),
        },
        Value::Object(fields) if fields.contains_key("at") => match random.below(4) {
            0 => drop(fields.insert("idle".into(), json!(!fields.contains_key("idle")))),
            1 => drop(fields.insert("names".into(), json!({ random.pick(&names): random.pick(&names) }))),
            2 => drop(fields.insert("same_as".into(), json!(small))),
            _ => drop(fields.remove("same_as")),
        },
        Value::String(state) if state.starts_with(|first: char| first.is_ascii_digit()) => {
            let rest = state.split_once(' ').map_or("", |(_, rest)| rest);
            let options =
                [format!("{state} {small}"), format!("{state}*{small}"), format!("{small} {rest}"), rest.into()];
            *state = random.pick(&options);
        }
        Value::String(word) => {
            *word = random.pick(&["tau", "?a0", "!a0", "?a1", "#c0", "deadlock", "holds", "fails"]).into()
        }
        Value::Number(_) => *value = json!(small),
        _ => *value = other,
    }
}

/// Changes a blocking set or a direction, which leaves every site where it was.
fn slip(random: &mut Random, term: &Term) -> Term {
    match term {
        Term::Prefix(action, blockers, then) => {
            let (action, blockers): (Action, Labels) = match random.below(12) {
                0 => (action.co(), blockers.clone()),
                1..4 => (*action, random.some(blockers.clone(), 40)),
                4 => (*action, blockers.iter().copied().chain([*action]).filter(|a| *a != Action::Tau).collect()),
                _ => (*action, blockers.clone()),
            };
            Term::Prefix(action, blockers, slip(random, then).into())
        }
        Term::Sum(left, right) => slip(random, left).sum(slip(random, right)),
        Term::Par(left, right) => slip(random, left).par(slip(random, right)),
        Term::Bind(body, names) => slip(random, body).bind(names.clone()),
        _ => term.clone(),
    }
}

pub fn variant(random: &mut Random, program: &Program) -> Program {
    let definitions = program.definitions.iter().map(|(horizon, body)| (horizon.clone(), slip(random, body))).collect();
    Program { definitions, main: program.main.clone() }
}

/// Tries the evidence for every claim about `program`, and counts the false ones among those.
fn try_every_claim(program: &Program, evidence: &Value, random: &mut Random, tally: &mut Tally) {
    let reference = Reference::new(program);
    let mut derivatives = Derivatives::new(&reference);
    for property in PROPERTIES {
        let truth = match derivatives.decide(property) {
            Finding::Holds => Verdict::Holds,
            Finding::FailsAt(_) => Verdict::Fails,
            Finding::FineBelow(_) => continue,
        };
        let mut certificate = evidence.clone();
        certificate["model"] = json!(program.to_string());
        certificate["claims"][0]["property"] = json!(property);
        let stated = certificate["claims"][0]["verdict"].clone();
        // Most of the effort goes into claims that must not get through.
        for round in 0..if stated == json!(truth) { 3 } else { 8 } {
            let mut changed = certificate.clone();
            (0..round % 4).for_each(|_| mutate(random, &mut changed));
            let outcome = verify(&changed);
            // A claim that has come to be about the process `0` may well be true.
            for theorem in outcome.iter().flatten().filter(|theorem| theorem.process != "0") {
                assert_eq!((theorem.property, theorem.verdict), (property, truth), "\n{changed}");
            }
            tally.case();
            tally.note("accepted", outcome.is_ok());
            tally.note("a false proof", stated == "holds" && truth == Verdict::Fails);
            tally.note("a false refutation", stated == "fails" && truth == Verdict::Holds);
        }
    }
}

#[test]
fn no_false_claim_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(400) {
        let (program, property) = (generate::any(&mut random), random.pick(&PROPERTIES));
        let evidence = certificate(&program.to_string(), property);
        if !evidence["claims"][0].is_null() {
            for program in [variant(&mut random, &program), program] {
                try_every_claim(&program, &evidence, &mut random, &mut tally);
            }
        }
    }
    tally.require("accepted", 5);
    tally.require("a false proof", 10);
    tally.require("a false refutation", 10);
}

#[test]
fn a_class_needs_every_state() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let program = random.pick(&[generate::clockless, generate::mixed, generate::copies])(&mut random);
        let mut certificate = certificate(&program.to_string(), random.pick(&PROPERTIES));
        tally.case();
        if let Some(Value::Array(states)) = certificate.pointer_mut("/claims/0/evidence/class/states") {
            tally.note("three states or more", states.len() > 2);
            states.remove(random.below(states.len()));
            assert!(verify(&certificate).is_err(), "{certificate}");
        }
    }
    tally.require("three states or more", 20);
}

#[test]
fn a_certificate_that_is_cut_short_is_refused() {
    let text = certificate("P := ?a. P + #c:?a. P;  P | !a:!a. 0", Property::DeadlockFree).to_string();
    assert!(Certificate::from_bytes(text.as_bytes()).is_ok());
    for end in 0..text.len() {
        assert!(Certificate::from_bytes(&text.as_bytes()[..end]).is_err(), "{}", &text[..end]);
    }
}
