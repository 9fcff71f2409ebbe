//! One invalid invariant certificate for each check of the kernel.

use crate::generate;
use crate::mutations::verify;
use crate::random::{Tally, cases};
use crate::symbolic::decide;
use coherer::{Certificate, Engine, Property, Verdict};
use serde_json::{Value, json};

/// Coherent only because there is one token. Its places start with `R`, `A` and `V`.
const RING: &str = "R := ?get. ?put. R;
    A := !get:!get. !put:!put. !t:!t. W;  W := ?u:?u. A;
    B := !get:!get. !put:!put. !u:!u. V;  V := ?t:?t. B;
    (R | A | V) \\ [get, put, t, u]";
/// Its first branch opens `s`, and has `b` free.
const OPENER: &str = "P := ?go:?go. ((!s:!s. !b:!b. P | ?s:?s. 0) \\ [s]);  (P | Q) \\ [b]";
const PARTNER: &str = "Q := ?b:?b. Q;  ";
/// Its one place has two ticks.
const TICKS: &str = "P := #c. P + #c:?a. P;  P^2";

fn json(certificate: &Certificate) -> Value {
    let mut bytes = Vec::new();
    certificate.write(&mut bytes).expect("memory can be written");
    serde_json::from_slice(&bytes).expect("it is JSON")
}

fn proved(text: &str) -> Value {
    let (outcome, certificate) = decide(text, Property::Coherent, Engine::Symbolic, false);
    assert_eq!(outcome.verdict, Verdict::Holds, "{outcome:#?}");
    json(&certificate)
}

fn invariant(certificate: &mut Value) -> &mut Value {
    &mut certificate["claims"][0]["evidence"]["invariant"]
}

fn list(value: &mut Value) -> &mut Vec<Value> {
    value.as_array_mut().expect("it is a list")
}

#[track_caller]
fn refused(text: &str, reason: &str, change: impl FnOnce(&mut Value)) {
    let mut certificate = proved(text);
    change(invariant(&mut certificate));
    let refusal = verify(&certificate).expect_err("the certificate is not valid");
    assert!(refusal.reason.contains(reason), "{refusal}");
}

#[test]
fn a_weakened_invariant() {
    refused(RING, "the proof of", |it| it["clauses"] = json!([]));
    let mut certificate = proved(RING);
    for index in 0..list(&mut invariant(&mut certificate)["clauses"]).len() {
        refused(RING, "the proof of", |it| drop(list(&mut it["clauses"]).remove(index)));
    }
}

#[test]
fn an_invariant_without_the_process() {
    refused(RING, "the proof of `initial`", |it| it["clauses"] = json!([[]]));
    refused(RING, "the proof of `initial`", |it| it["clauses"] = json!([[{"of": [0], "at_most": 0}]]));
}

#[test]
fn a_missing_obligation() {
    for name in ["initial", "closed", "safe"] {
        refused(RING, &format!("no proof of `{name}`"), |it| drop(it["proofs"].as_object_mut().unwrap().remove(name)));
        refused(RING, "does not derive the empty clause", |it| drop(list(&mut it["proofs"][name]).pop()));
    }
}

#[test]
fn a_proof_of_another_formula() {
    refused(RING, "the proof of `safe`", |it| it["proofs"]["safe"] = it["proofs"]["closed"].clone());
    let mut certificate = proved(RING);
    certificate["model"] = json!(RING.replace("| V)", "| V | A)"));
    assert!(verify(&certificate).expect_err("there are two tokens").reason.contains("the proof of"));
}

#[test]
fn a_proof_of_one_property_is_none_of_another_that_fails() {
    let (mut tally, properties) =
        (Tally::default(), [Property::Coherent, Property::Observable, Property::DeadlockFree]);
    for mut random in cases(60) {
        let text = generate::mixed(&mut random).to_string();
        let answers = properties.map(|property| decide(&text, property, Engine::Symbolic, false));
        let with = |verdict| answers.iter().filter(move |(outcome, _)| outcome.verdict == verdict);
        tally.case();
        for ((_, certificate), (failed, _)) in with(Verdict::Holds).zip(with(Verdict::Fails)) {
            let mut certificate = json(certificate);
            certificate["claims"][0]["property"] = json!(failed.property);
            assert!(verify(&certificate).is_err(), "{}\n{text}", failed.property);
            tally.note("a false claim", true);
        }
    }
    tally.require("a false claim", 20);
}

#[test]
fn threads_that_are_missing_repeated_or_foreign() {
    refused(RING, "not listed", |it| list(&mut it["threads"]).truncate(3));
    refused(RING, "thread 1 is listed twice", |it| it["threads"][1] = it["threads"][0].clone());
    refused(RING, "thread 0 is not in the process", |it| it["threads"][0]["at"] = json!(u32::MAX));
    refused(RING, "thread 0 is not in the process", |it| it["threads"][0]["names"] = json!({"t": "u"}));
}

#[test]
fn a_false_same_as() {
    refused(RING, "thread 1 is not congruent", |it| it["threads"][1]["same_as"] = json!(0));
    refused(RING, "thread 1 is put in no earlier place", |it| it["threads"][1]["same_as"] = json!(1));
    refused("!a:!a. !b:!b. 0 | !c:!c. !b:!b. 0", "comes after a thread that is not", |it| {
        list(&mut it["threads"]).push(json!({"at": 0, "names": {"a": "c"}}));
    });
}

#[test]
fn a_false_idle() {
    refused(RING, "thread 0 is not idle", |it| it["threads"][0]["idle"] = json!(true));
}

#[test]
fn a_false_opening() {
    let text = format!("{PARTNER}{OPENER}");
    let opening = |place: u32, names: Value| json!({"place": place, "branch": 0, "names": names});
    for names in [json!({"s": "go"}), json!({"s": "b"}), json!({"b": "b@1"})] {
        refused(&text, "its new names are not new", |it| it["openings"] = json!([opening(0, names)]));
    }
    refused(&text, "a new name is malformed", |it| it["openings"] = json!([opening(0, json!({"s": "#s"}))]));
    refused(&text, "not listed", |it| it["openings"] = json!([opening(0, json!({"s": "s@9"}))]));
    refused(&text, "names no branch", |it| it["openings"] = json!([opening(99, json!({}))]));
    refused(&text, "is repeated", |it| it["openings"] = json!([opening(0, json!({})), opening(0, json!({}))]));
}

#[test]
fn a_false_exception() {
    // Alone, `R` does not repeat its `?get`.
    let open = "R := ?get. ?put:?put. R;  ?go:?go. 0 | (?never. R) \\ [never]";
    refused(open, "exception 0 is not coherent", |it| it["exceptions"] = json!([[[2, 1]]]));
    refused(RING, "exception 0", |it| it["exceptions"] = json!([[[99, 1]]]));
    refused(RING, "exception 0", |it| it["exceptions"] = json!([[[0, u32::MAX], [0, u32::MAX]]]));
}

#[test]
fn a_clause_about_no_place() {
    refused(RING, "names no place", |it| it["clauses"] = json!([[{"of": [99], "at_least": 1}]]));
}

#[test]
#[ignore = "slow: CI runs it"]
fn huge_numbers() {
    refused(TICKS, "its formulas have more than", |it| it["shares"] = json!(u32::MAX));
    refused(RING, "its formulas have more than", |it| it["clauses"] = json!([[{"of": [0, 1], "at_most": u32::MAX}]]));
    // With these weights billions of ways to split the bound make only a few gates.
    refused("P := #c:#c. (P^1000000 | Q^1000000);  Q := #c:#c. P^1000000;  P", "its formulas have more than", |it| {
        it["clauses"] = json!([[{"of": [0], "at_least": u32::MAX}]]);
    });
}

#[test]
fn too_many_clocks_and_places() {
    refused("P := #c. P;  P / [c]", "its clocks times its different threads", |it| {
        list(&mut it["threads"]).extend((1..3000).map(|copy| json!({"at": 0, "names": {"#c": format!("#c@{copy}")}})));
    });
}
