//! The reduced search against the full one, and its certificates against alterations.

use crate::generate;
use crate::mutations::verify;
use crate::networks::{self, NETWORKS};
use crate::random::{Random, Tally, cases};
use crate::verdicts::certified;
use coherer::{Cause, Certificate, Engine, Property, Source, Verdict};
use serde_json::{Value, json};

const PROPERTIES: [Property; 3] = [Property::DeadlockFree, Property::Coherent, Property::Observable];
const CHOICES: &str = "/claims/0/evidence/reduction/choices";

fn as_json(certificate: &Certificate) -> Value {
    let mut bytes = Vec::new();
    certificate.write(&mut bytes).expect("memory can be written");
    serde_json::from_slice(&bytes).expect("it was just written")
}

fn choices(certificate: &Value) -> Vec<String> {
    let list = certificate.pointer(CHOICES).cloned().unwrap_or(json!([]));
    serde_json::from_value(list).expect("choices are strings")
}

/// Compares the verdicts, and requires what every generator must show.
fn agrees_on(generator: impl Fn(&mut Random) -> String, count: usize) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let text = generator(&mut random);
        tally.case();
        let mut decided = true;
        for property in PROPERTIES {
            let (full, _) = certified(&text, property, Engine::Explicit);
            let (reduced, certificate) = certified(&text, property, Engine::Reduced);
            let verdicts = [full.verdict, reduced.verdict];
            assert!(verdicts[0] == verdicts[1] || verdicts.contains(&Verdict::Unknown), "{property}\n{text}");
            decided &= reduced.verdict != Verdict::Unknown || full.verdict == Verdict::Unknown;
            let holds = verdicts == [Verdict::Holds; 2];
            let choices = choices(&as_json(&certificate));
            let depth = full.counterexample.as_ref().map(|counterexample| counterexample.trace.len());
            let mut note = |name: &str, present| tally.note(&format!("{property} {name}"), present);
            note("holds and moves", holds && full.states > Some(1));
            note("fails", verdicts == [Verdict::Fails; 2]);
            note("fails deep", depth >= Some(5));
            note("in fewer states", holds && reduced.states < full.states);
            note("with a hub", choices.iter().any(|choice| choice.contains('/')));
            note("with a second choice", holds && Some(choices.len()) > reduced.states);
        }
        tally.note("decided", decided);
    }
    tally.require("decided", 90);
    for property in [Property::DeadlockFree, Property::Coherent] {
        tally.require(&format!("{property} holds and moves"), 10);
        tally.require(&format!("{property} fails"), 4);
        tally.require(&format!("{property} in fewer states"), 2);
    }
    tally
}

#[test]
fn models_of_every_family() {
    agrees_on(|random| generate::any(random).to_string(), 400);
}

#[test]
fn deep_deadlocks() {
    let tally = agrees_on(networks::rings, 80);
    tally.require("deadlock-free fails deep", 20);
    tally.require("coherent fails deep", 5);
    tally.require("deadlock-free in fewer states", 15);
}

#[test]
fn races_behind_cycles() {
    let tally = agrees_on(networks::behind_cycles, 150);
    tally.require("coherent fails", 25);
    tally.require("coherent with a second choice", 5);
    tally.require("deadlock-free in fewer states", 40);
}

#[test]
fn ticks_that_race_with_handshakes() {
    agrees_on(networks::racing_ticks, 150).require("coherent in fewer states", 15);
}

#[test]
fn hubs() {
    let tally = agrees_on(networks::hubs, 200);
    tally.require("deadlock-free with a hub", 10);
    tally.require("coherent with a hub", 10);
}

#[test]
fn copies_and_spawning() {
    agrees_on(networks::crowds, 200).require("coherent in fewer states", 8);
}

/// Thaws a thread, makes a hub of it, or puts another choice in the place of one.
fn alter_choice(random: &mut Random, choices: &mut [String]) {
    let other = random.pick(choices);
    let choice = &mut choices[random.below(choices.len())];
    *choice = match (random.below(3), choice.split_once(' ')) {
        (0, Some((_, rest))) => rest.into(),
        (1, Some((first, rest))) => format!("{rest} {} {first}", if rest.contains('/') { "" } else { "/" }),
        _ => other,
    };
}

/// Drops one blocking set, which keeps the numbers of all threads.
fn drop_blockers(random: &mut Random, text: &str) -> String {
    let starts = Vec::from_iter(text.match_indices(":[").map(|(start, _)| start));
    if starts.is_empty() {
        return text.into();
    }
    let (before, rest) = text.split_at(random.pick(&starts));
    format!("{before}{}", rest.split_once(']').expect("the set is closed").1)
}

#[test]
fn an_altered_reduction_proves_nothing_false() {
    let mut tally = Tally::default();
    for mut random in cases(200) {
        let text = random.pick(&NETWORKS)(&mut random);
        let valid = as_json(&certified(&text, random.pick(&PROPERTIES), Engine::Reduced).1);
        if valid.pointer(CHOICES).is_none() {
            continue;
        }
        for _ in 0..6 {
            let mut list = choices(&valid);
            if random.chance(50) {
                alter_choice(&mut random, &mut list);
            }
            let model = if random.chance(50) { drop_blockers(&mut random, &text) } else { text.clone() };
            let property = random.pick(&PROPERTIES);
            let mut altered = valid.clone();
            *altered.pointer_mut(CHOICES).expect("it is a reduction") = json!(list);
            altered["model"] = json!(model);
            altered["claims"][0]["property"] = json!(property);
            assert!(Source::new("model.spt", &model).and_then(coherer::Model::new).is_ok(), "{model}");
            let is_false = certified(&model, property, Engine::Explicit).0.verdict == Verdict::Fails;
            let refusal = verify(&altered).err();
            assert!(refusal.is_some() || !is_false, "{altered}");
            assert!(refusal.iter().all(|refusal| refusal.cause() == Cause::Input), "{refusal:?}\n{altered}");
            tally.case();
            tally.note("false", is_false);
            tally.note("accepted", refusal.is_none());
            tally.note("a step is left out", refusal.is_some_and(|refusal| refusal.reason.contains("leaves out")));
        }
    }
    ["false", "accepted", "a step is left out"].iter().for_each(|kind| tally.require(kind, 2));
}

/// A claim that holds by a reduction with these threads.
fn reduction(model: &str, property: &str, threads: Value, choices: &[&str]) -> Value {
    let evidence = json!({"reduction": {"threads": threads, "choices": choices}});
    let claim = json!({"property": property, "processes": [null], "verdict": "holds", "evidence": evidence});
    json!({"format": "coherer-certificate", "version": 1, "syntax": "spt", "model": model, "claims": [claim]})
}

/// The choices can name only the first thread of the model.
#[track_caller]
fn refused(model: &str, property: &str, choices: &[&str], reason: &str) {
    let refusal = verify(&reduction(model, property, json!([{"at": 0}]), choices)).expect_err("it is not valid");
    assert!(refusal.reason.contains(reason), "{refusal}");
    assert_eq!(refusal.cause(), Cause::Input);
}

#[test]
fn a_choice_that_hides_a_deadlock_is_refused() {
    for model in [
        "P := tau. P + ?a. ?b. 0;  (P | tau. !a. 0) \\ [a, b]",
        "P := tau:?a. P;  (P | !a. 0) \\ [a]",
        "P := #c. P;  P | 0_[c]",
    ] {
        assert_eq!(certified(model, Property::DeadlockFree, Engine::Explicit).0.verdict, Verdict::Fails);
        refused(model, "deadlock-free", &["0"], "choice 0 leaves out a step");
    }
    refused("(?a. 0) \\ [a]", "deadlock-free", &[""], "has no step");
    refused("(?a. 0) \\ [a]", "deadlock-free", &["0"], "may not be deadlock-free");
}

#[test]
fn a_race_cannot_be_put_off_for_ever() {
    let model = "Spin := tau. Spin;  Spin | !a. 0";
    assert!(verify(&reduction(model, "deadlock-free", json!([{"at": 0}]), &["0"])).is_ok());
    refused(model, "coherent", &["0"], "too few choices");
    refused(model, "coherent", &["0", "0"], "choice 1 puts a step off for ever");
    refused(model, "coherent", &["0", "*"], "may not be coherent");
}

#[test]
fn malformed_choices_are_refused() {
    let model = "Spin := tau. Spin;  Spin | !a. 0";
    for choice in ["1", "-1", "x", "0 / 0 / 0", "* 0", "99999999999999999999999"] {
        refused(model, "deadlock-free", &[choice], "names a thread");
    }
    refused(model, "deadlock-free", &["0 / 0"], "leaves out a step");
    refused(model, "deadlock-free", &["0", "*"], "one too many");
    refused(model, "deadlock-free", &[], "too few choices");
    refused(model, "unique-normal-form", &["*"], "normal forms");
}

#[test]
fn a_thread_must_stay_in_its_place() {
    let model = "Spin := tau. Spin;  tau. Spin | Spin";
    let threads = |second: Value| json!([{"at": 0, "same_as": 1}, second]);
    assert!(verify(&reduction(model, "deadlock-free", threads(json!({"at": 1})), &["*"])).is_ok());
    let circle = reduction(model, "deadlock-free", threads(json!({"at": 1, "same_as": 0})), &["*"]);
    assert!(verify(&circle).expect_err("neither is a place").reason.contains("the same as yet another"));
}
