//! Answers for all values of a parameter, against the instances one by one.

use crate::composition::boast;
use crate::mutations::{json_of, mutate, verify};
use crate::parameterised::{Family, family, horizons};
use crate::random::{Random, Tally, cases};
use coherer::{Engine, Model, Options, Outcome, Property, Source, Verdict};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// The outcome of the one goal, and a certificate that the kernel has accepted for it. The search
/// for a failing instance is interrupted after `instances` of them.
pub fn decide(model: &Model, instances: usize) -> Option<(Outcome, Value)> {
    decide_by(Engine::Auto, model, instances)
}

pub fn decide_by(engine: Engine, model: &Model, instances: usize) -> Option<(Outcome, Value)> {
    let (mut options, flag, met) = (Options::default(), Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
    (options.certify, options.max_states, options.interrupt) = (true, Some(300), Some(flag.clone()));
    options.engine = engine;
    options.on_progress(move |progress| {
        if progress.engine == "instances" && met.fetch_add(1, Ordering::Relaxed) == instances {
            flag.store(true, Ordering::Relaxed);
        }
    });
    let mut report = coherer::check(model, &options).ok()?;
    let (outcome, certificate) = (report.goals.remove(0), json_of(&report.certificate.expect("it was asked for")));
    let theorems = verify(&certificate).unwrap_or_else(|refusal| panic!("{refusal}\n{}", model.source().text()));
    let proved: Vec<_> = theorems.iter().map(|theorem| (theorem.verdict, theorem.for_all.clone())).collect();
    let range = if outcome.verdict == Verdict::Holds { outcome.for_all.clone() } else { BTreeMap::new() };
    assert_eq!(proved, Vec::from_iter((outcome.verdict != Verdict::Unknown).then_some((outcome.verdict, range))));
    Some((outcome, certificate))
}

fn read(text: &str, values: &[(String, i64)]) -> Option<Model> {
    Model::with_parameters(Source::new("family.spt", text).expect("it is text"), values).ok()
}

/// What the explicit engine says of an instance, if that is a valid model.
fn instance(text: &str, property: Property, values: &[(String, i64)]) -> Option<Outcome> {
    let (mut model, mut options) = (read(text, values)?, Options::default());
    model.set_goal(property, Some("Sys")).ok()?;
    (options.engine, options.max_states) = (Engine::Explicit, Some(200));
    Some(coherer::check(&model, &options).expect("there is a goal").goals.remove(0))
}

fn fails(outcome: Option<Outcome>) -> bool {
    outcome.is_some_and(|outcome| outcome.verdict == Verdict::Fails)
}

#[test]
fn an_answer_for_all_agrees_with_the_instances() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let others = random.pick(&[Property::Observable, Property::DeadlockFree, Property::UniqueNormalForm]);
        let (family, property) = (family(&mut random), if random.chance(80) { Property::Coherent } else { others });
        let text = family.with_goal(&property.to_string());
        let Some((outcome, certificate)) = read(&text, &[]).and_then(|model| decide(&model, 4)) else { continue };
        let least = outcome.counterexample.map(|counterexample| counterexample.parameters);
        let mut moves = false;
        for (position, values) in family.instances().iter().enumerate() {
            let found = instance(&text, property, values);
            moves |= found.as_ref().is_some_and(|found| found.states > Some(3));
            if least.as_ref().is_some_and(|least| values.iter().all(|(name, value)| least[name] == *value)) {
                assert!(found.is_some_and(|found| found.verdict != Verdict::Holds), "{values:?} holds\n{text}");
                tally.note("a later instance is the least to fail", position > 0);
                break;
            } else if outcome.verdict == Verdict::Unknown {
                break;
            }
            assert!(!fails(found), "{values:?} fails, and the family {} at {least:?}\n{text}", outcome.verdict);
        }
        tally.case();
        tally.note("unknown", outcome.verdict == Verdict::Unknown);
        let (proved, evidence) = (outcome.verdict == Verdict::Holds && moves, certificate["claims"].to_string());
        let system = text.lines().find(|line| line.starts_with("Sys")).expect("it is defined");
        tally.note("holds and moves", proved);
        tally.note("two parameters", proved && family.least.len() == 2);
        FEATURES.iter().for_each(|feature| tally.note(feature, proved && system.contains(feature)));
        EVIDENCE.iter().for_each(|word| tally.note(word, proved && evidence.contains(word)));
    }
    tally.require("holds and moves", 20);
    tally.require("a later instance is the least to fail", 5);
    for name in FEATURES.iter().chain(&EVIDENCE).chain(&["two parameters", "unknown"]) {
        tally.require(name, 0);
    }
}

const FEATURES: [&str; 9] = ["^n", "par ", "sum ", "% n", "if ", "Node{", "Cell(", "Pair(", "\\"];
const EVIDENCE: [&str; 3] = ["guarded", "invariant", "split"];

#[test]
fn a_pattern_has_the_horizons_of_its_instances() {
    let mut tally = Tally::default();
    for mut random in cases(400) {
        let family = horizons(&mut random);
        let text = family.with_goal("deadlock-free");
        let Some((outcome, _)) = read(&text, &[]).and_then(|model| decide(&model, 0)) else { continue };
        let failures: Vec<_> =
            family.instances().iter().map(|values| fails(instance(&text, Property::DeadlockFree, values))).collect();
        assert!(outcome.verdict != Verdict::Holds || !failures.contains(&true), "{failures:?}\n{text}");
        tally.case();
        tally.note("holds", outcome.verdict == Verdict::Holds);
        tally.note("only later instances fail", !failures[0] && failures.contains(&true));
    }
    tally.require("holds", 20);
    tally.require("only later instances fail", 3);
}

/// Changes one piece of the text, and leaves its shape alone.
fn slip(random: &mut Random, family: &Family) -> Family {
    let edits = [("+ 1", "+ 0"), ("n - ", "4 - "), ("% n", "% 1"), ("{k}", "{0}"), ("?", "!"), (", o)", ", i)")];
    let edits = [&edits[..], &[("[?a", "[?b"), ("[?i", "[?o"), ("[#t", "[?a"), ("[?c", "[!c"), ("[!", "[?")]].concat();
    let places = edits.iter().flat_map(|&(old, new)| family.text.match_indices(old).map(move |(at, _)| (at, old, new)));
    let ((at, old, new), mut text) = (random.pick(&Vec::from_iter(places)), family.text.clone());
    text.replace_range(at..at + old.len(), new);
    let lower = i64::from(random.chance(30));
    Family { text, least: family.least.iter().map(|(name, least)| (name.clone(), 0.max(least - lower))).collect() }
}

#[test]
fn no_false_claim_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let family = family(&mut random);
        let decided = read(&family.with_goal("coherent"), &[]).and_then(|model| decide(&model, 0));
        let Some((_, certificate)) = decided.filter(|(outcome, _)| outcome.verdict == Verdict::Holds) else { continue };
        for _ in 0..10 {
            let (other, mut changed) = (slip(&mut random, &family), certificate.clone());
            changed["model"] = json!(other.text);
            changed["claims"][0]["for_all"] = json!(BTreeMap::from_iter(other.least.clone()));
            match random.below(4) {
                0 => boast(&mut random, &mut changed),
                1 => mutate(&mut random, &mut changed),
                _ => {}
            }
            let theorem = verify(&changed).ok().and_then(|mut theorems| theorems.pop());
            let theorem = theorem.filter(|theorem| theorem.process == "Sys");
            tally.case();
            tally.note("accepted", theorem.is_some());
            // A refused claim is only counted, for which its first instances will do.
            let least = theorem.as_ref().map_or(other.least, |theorem| theorem.for_all.clone().into_iter().collect());
            let claimed = Family { text: other.text, least };
            let mut instances = claimed.instances().into_iter().take(if theorem.is_some() { 6 } else { 3 });
            let false_claim = instances.any(|values| fails(instance(&claimed.text, Property::Coherent, &values)));
            assert!(!(false_claim && theorem.is_some()), "{changed}");
            tally.note("a false proof", false_claim);
        }
    }
    tally.require("accepted", 10);
    tally.require("a false proof", 3);
}
