//! What induction proves for all n, against the instances one by one.

use crate::families::decide;
use crate::induction_refusals::without_facts;
use crate::mutations::{mutate, verify};
use crate::random::{Random, Tally, cases};
use crate::systems::{design, designed, marked, slip, wild};
use coherer::{Engine, Model, Options, Outcome, Property, Source, Verdict};
use serde_json::{Value, json};

const LARGEST: i64 = 8;
const PROPERTIES: [Property; 3] = [Property::Coherent, Property::Observable, Property::DeadlockFree];

fn read(text: &str, size: i64) -> Option<Model> {
    Model::with_parameters(Source::new("family.spt", text).expect("it is text"), &[("n".into(), size)]).ok()
}

/// What the explicit engine says of an instance within so many states, if that is a valid model.
fn instance(text: &str, property: Property, size: i64, states: usize) -> Option<Outcome> {
    let mut model = read(text, size)?;
    model.set_goal(property, Some("Sys")).ok()?;
    let mut options = Options::default();
    options.engine = Engine::Explicit;
    options.max_states = Some(states);
    Some(coherer::check(&model, &options).expect("there is a goal").goals.remove(0))
}

fn fails(text: &str, property: Property, size: i64) -> bool {
    instance(text, property, size, 200).is_some_and(|outcome| outcome.verdict == Verdict::Fails)
}

/// Asserts that no size to the largest fails, and gives the outcome of that one.
fn confirm(text: &str, property: Property, least: i64) -> Option<Outcome> {
    let outcomes = (least..=LARGEST).filter_map(|size| Some((size, instance(text, property, size, 100)?)));
    let mut last = None;
    for (size, outcome) in outcomes {
        assert!(outcome.verdict != Verdict::Fails, "{property} is proved from {least} on, and fails at {size}\n{text}");
        last = Some(outcome);
    }
    last
}

fn for_all(text: &str, property: Property, least: i64) -> Option<(Outcome, Value)> {
    decide(&read(&format!("{text}prove {property} Sys for all n >= {least};"), 3)?, 3)
}

fn facts(certificate: &Value) -> Option<&Vec<Value>> {
    certificate.pointer("/claims/0/evidence/induction/facts")?.as_array()
}

fn moves(outcome: &Option<Outcome>) -> bool {
    outcome.as_ref().is_some_and(|outcome| outcome.states > Some(3) || outcome.verdict == Verdict::Unknown)
}

/// Decides random families, and confirms each proof.
fn survey(count: usize, family: fn(&mut Random) -> String) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let text = family(&mut random);
        let property = random.pick(&[&PROPERTIES[..], &[Property::Coherent, Property::DeadlockFree]].concat());
        let least = random.pick(&[1, 2, 2]);
        let Some((outcome, certificate)) = for_all(&text, property, least) else { continue };
        tally.case();
        tally.note("fails", outcome.verdict == Verdict::Fails);
        if outcome.verdict != Verdict::Holds {
            continue;
        }
        let largest = confirm(&text, property, least);
        let Some(facts) = facts(&certificate).filter(|_| moves(&largest)) else { continue };
        tally.note("proved by induction, and moves", true);
        tally.note("with facts", !facts.is_empty());
        tally.note("decided at the largest size", largest.is_some_and(|outcome| outcome.verdict == Verdict::Holds));
        tally.note(&property.to_string(), true);
        FEATURES.iter().for_each(|feature| tally.note(feature, text.contains(feature)));
    }
    tally
}

const FEATURES: [&str; 6] = ["% n", "sum ", "if ", "^", "#c", "/ [c"];

#[test]
fn what_is_proved_of_a_design_holds_of_each_size() {
    let tally = survey(80, designed);
    tally.require("proved by induction, and moves", 30);
    tally.require("with facts", 20);
    tally.require("decided at the largest size", 20);
    tally.require("fails", 5);
    for name in FEATURES.iter().chain(&["coherent", "observable", "deadlock-free"]) {
        tally.require(name, 0);
    }
}

#[test]
#[ignore = "slow: CI runs it"]
fn what_is_proved_of_any_threads_holds_of_each_size() {
    let tally = survey(60, wild);
    tally.require("proved by induction, and moves", 3);
    tally.require("with facts", 0);
    tally.require("fails", 5);
}

/// No engine stands between the model and the kernel here.
#[test]
#[ignore = "slow: CI runs it"]
fn what_needs_no_fact_holds_of_each_size() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let text = wild(&mut random);
        if read(&text, 3).is_none() {
            continue;
        }
        let property = random.pick(&[Property::Coherent, Property::Coherent, Property::Observable]);
        tally.case();
        if verify(&without_facts(&text, property)).is_ok() {
            tally.note("accepted, and moves", moves(&confirm(&text, property, 1)));
        } else {
            tally.note("refused, and false", fails(&text, property, 2));
        }
    }
    tally.require("accepted, and moves", 5);
    tally.require("refused, and false", 10);
}

/// The design, with a thread that breaks the property where the condition holds.
fn seeded(design: &str, property: Property, condition: &str) -> String {
    let fault = match property {
        Property::DeadlockFree => "??never. 0",
        _ => "(??left. 0 + ??left. ??right. 0)",
    };
    marked(design, |sound| format!("(if {condition} then {fault} else {sound})"))
}

#[test]
fn a_fault_that_shows_late_is_never_proved_away() {
    let mut tally = Tally::default();
    for mut random in cases(20) {
        let design = design(&mut random);
        let property = random.pick(&PROPERTIES);
        let size = 3 + random.below(38) as i64;
        let faulty = seeded(&design, property, &format!("k == {}", size - 1));
        tally.case();
        assert!(!fails(&faulty, property, size - 1), "the fault shows before {size}\n{faulty}");
        tally.note("the fault is found at its size", fails(&faulty, property, size));
        let (outcome, _) = for_all(&faulty, property, 2).expect("it is valid");
        assert!(outcome.verdict != Verdict::Holds, "{property}\n{faulty}");
        // Its twin has the same stages, and never gets to the fault.
        let (_, mut certificate) = for_all(&seeded(&design, property, "k == n"), property, 2).expect("it is valid");
        tally.note("its twin is proved", facts(&certificate).is_some());
        if facts(&certificate).is_some() {
            certificate["model"] = json!(faulty);
            assert!(verify(&certificate).is_err(), "{certificate}");
        }
    }
    tally.require("the fault is found at its size", 40);
    tally.require("its twin is proved", 50);
}

#[test]
fn an_altered_certificate_proves_nothing_false() {
    let mut tally = Tally::default();
    for mut random in cases(20) {
        let text = marked(&design(&mut random), str::to_owned);
        let property = random.pick(&[Property::Coherent, Property::DeadlockFree]);
        let (_, certificate) = for_all(&text, property, 2).expect("it is valid");
        for _ in 0..if facts(&certificate).is_some() { 20 } else { 0 } {
            let other = if random.chance(75) { slip(&mut random, &text) } else { text.clone() };
            let mut changed = certificate.clone();
            changed["model"] = json!(other);
            changed["claims"][0]["for_all"]["n"] = json!(random.pick(&[0, 1, 2, 2, 2]));
            (0..random.pick(&[0, 0, 1, 2])).for_each(|_| mutate(&mut random, &mut changed));
            tally.case();
            let theorems = verify(&changed).unwrap_or_default();
            tally.note("accepted", !theorems.is_empty());
            tally.note("a false proof", theorems.is_empty() && fails(&other, property, 3));
            for theorem in theorems.iter().filter(|theorem| theorem.process == "Sys") {
                confirm(&other, theorem.property, theorem.for_all["n"]);
            }
        }
    }
    tally.require("accepted", 5);
    tally.require("a false proof", 3);
}

#[test]
fn a_member_is_refused_below_its_least_value() {
    let mut tally = Tally::default();
    for mut random in cases(10) {
        let property = random.pick(&PROPERTIES);
        let least = 3 + random.below(3) as i64;
        let text = seeded(&design(&mut random), property, &format!("n < {least}"));
        let (_, family) = for_all(&text, property, least).expect("it is valid");
        tally.case();
        tally.note("proved by induction", facts(&family).is_some());
        let Some(evidence) = family.pointer("/claims/0/evidence").filter(|_| facts(&family).is_some()) else {
            continue;
        };
        let is_accepted = |size: i64, least: i64| {
            let member = json!({"member": {"for_all": {"n": least}, "evidence": evidence}});
            let mut certificate = family.clone();
            certificate["claims"] = json!([{
                "property": property, "processes": ["Sys"], "parameters": {"n": size},
                "verdict": "holds", "evidence": member,
            }]);
            verify(&certificate).is_ok()
        };
        assert!(is_accepted(least, least) && is_accepted(least + 20, least), "{text}");
        assert!(!is_accepted(least - 1, least), "{text}");
        if fails(&text, property, least - 1) {
            tally.note("the size below fails", true);
            assert!(!is_accepted(least - 1, least - 1), "{text}");
        }
    }
    tally.require("the size below fails", 20);
    tally.require("proved by induction", 50);
}
