//! One invalid certificate for each check of the kernel.

use crate::mutations::{certificate, verify};
use coherer::Property;
use serde_json::{Value, json};

/// Threads 0 and 1 are `Store` and `Full`, and so are the states.
const STORE: &str = "Store := ?r:?w. Store + ?w:?w. Full;  Full := #c:#c. Store;  Store";

fn claim(model: &str, property: &str, verdict: &str, evidence: Value) -> Value {
    let mut whole = certificate(STORE, Property::Coherent);
    whole["model"] = json!(model);
    whole["claims"] = json!([{"property": property, "processes": [null], "verdict": verdict, "evidence": evidence}]);
    whole
}

fn class(model: &str, property: &str, threads: Value, states: &[&str]) -> Value {
    claim(model, property, "holds", json!({"class": {"threads": threads, "states": states}}))
}

fn sites(numbers: &[u32]) -> Value {
    numbers.iter().map(|at| json!({"at": at})).collect()
}

fn refutation(model: &str, property: &str, trace: &[Value], ending: Value) -> Value {
    claim(model, property, "fails", json!({"refutation": {"trace": trace, "ending": ending}}))
}

/// One copy of the thread at `position` takes `branch`.
fn step(action: &str, position: u32, branch: u32) -> Value {
    json!({"action": action, "moves": [[position, branch, 1]]})
}

/// The store's certificate, with one value replaced.
fn store_with(pointer: &str, value: Value) -> Value {
    let mut whole = certificate(STORE, Property::Coherent);
    *whole.pointer_mut(pointer).expect("the certificate has that value") = value;
    whole
}

#[track_caller]
fn refused(certificate: Value, reason: &str) {
    let refusal = verify(&certificate).expect_err("the certificate is not valid");
    assert!(refusal.reason.contains(reason), "{refusal}");
}

#[test]
fn another_format_or_version() {
    refused(store_with("/format", json!("other")), "format");
    refused(store_with("/version", json!(1000)), "version 1000");
    refused(store_with("/syntax", json!("other")), "unknown variant `other`");
}

#[test]
fn a_model_or_process_that_is_not_valid() {
    refused(store_with("/model", json!("P := ;")), "not valid");
    refused(store_with("/claims/0/processes/0", json!("Missing")), "not valid");
    refused(store_with("/model", json!("P := 0;")), "no main process");
    refused(store_with("/claims/0/processes", json!([])), "number of processes");
}

#[test]
fn evidence_for_another_verdict() {
    refused(store_with("/claims/0/verdict", json!("fails")), "wrong kind");
    refused(store_with("/claims/0/verdict", json!("unknown")), "no verdict");
    refused(store_with("/claims/0/evidence", json!("congruence")), "wrong kind");
}

#[test]
fn a_tick_of_the_second_clock_that_does_not_repeat() {
    let whole = certificate("P := #c. P + #d:#d. 0; P", Property::Coherent);
    verify(&whole).expect("ticks of different clocks may race");
    refused(
        claim("P := #c. P + #d. 0; P", "coherent", "holds", whole["claims"][0]["evidence"].clone()),
        "not coherent",
    );
}

#[test]
fn a_wrong_claim_of_congruence() {
    for (other, verdict) in [("Q", "holds"), ("?a. P", "fails")] {
        let mut whole = claim("P := ?a. P;  Q := ?a. Q;", "congruent", verdict, json!("congruence"));
        whole["claims"][0]["processes"] = json!(["P", other]);
        refused(whole, "decides otherwise");
    }
}

#[test]
fn a_class_without_the_process() {
    refused(store_with("/claims/0/evidence/class/states", json!(["1"])), "does not have the process");
}

#[test]
fn a_class_that_is_not_closed() {
    refused(store_with("/claims/0/evidence/class/states", json!(["0"])), "leaves the class by ?w");
}

#[test]
fn a_malformed_state() {
    for state in ["7", "x", "1*0", "1*", "1*4294967296", "-1"] {
        refused(store_with("/claims/0/evidence/class/states/1", json!(state)), "malformed");
    }
}

#[test]
fn a_thread_that_the_process_does_not_have() {
    for thread in [json!({"at": 99}), json!({"at": 0, "names": {"r": "#c"}}), json!({"at": 0, "names": {"x": "r"}})] {
        refused(store_with("/claims/0/evidence/class/threads/0", thread), "not in the process");
    }
}

#[test]
fn a_state_that_does_not_pass() {
    refused(class("?a. 0", "coherent", sites(&[0, 1]), &["0", "1", ""]), "state 0 is not coherent");
    let race = "?a. 0_[c] + ?a. #c. 0";
    refused(class(race, "observable", sites(&[0, 2, 4, 5]), &["0", "1", "2", "3"]), "state 0 is not observable");
    refused(class("?a. 0 \\ [a]", "deadlock-free", sites(&[0]), &["0"]), "state 0 is not deadlock-free");
}

#[test]
fn two_normal_forms() {
    let model = "A := ?a. A;  B := ?b. B;  tau. A + tau. B";
    refused(class(model, "unique-normal-form", sites(&[0, 2, 4]), &["0", "1", "2"]), "two normal forms");
}

#[test]
fn normal_forms_that_differ_in_idle_copies() {
    let (model, threads) = ("Z := 0_[c];  tau. Z + tau. (Z | Z)", json!([{"at": 0}, {"at": 2, "idle": true}]));
    refused(class(model, "unique-normal-form", threads, &["0", "1"]), "two normal forms");
}

#[test]
fn normal_forms_up_to_idle_copies_with_a_hidden_clock() {
    let threads = json!([{"at": 0, "idle": true}]);
    refused(class("0_[c] / [c]", "unique-normal-form", threads, &["0"]), "hidden clock");
}

#[test]
fn a_false_hint_of_congruence() {
    for other in [1, 9] {
        let thread = json!({"at": 0, "same_as": other});
        refused(store_with("/claims/0/evidence/class/threads/0", thread), "not congruent");
    }
}

#[test]
fn a_false_hint_of_idleness() {
    for body in ["#c:#c. P", "#c. 0", "#c. (P | P)", "tau. P", "#c. P + ?a. P"] {
        let threads = json!([{"at": 0, "idle": true}]);
        refused(class(&format!("P := {body};  P"), "observable", threads, &["0"]), "not idle");
    }
}

/// With one copy of `I`, swapping `h` and `k` joins the two silent steps. With two it does not, and
/// that stays so after `I` has become `J`, whether or not the class admits that `J` is idle.
#[test]
fn a_renaming_that_the_copies_left_out_would_spoil() {
    let choice = "tau. (?a. 0_[h] | 0_[k]) + tau. (0_[h] | ?a. 0_[k])";
    let model =
        |copies| format!("I := #h. J;  J := #h. J;  (I^{copies} | J(#h = #k) | #h. ({choice})) \\ [a] / [h, k]");
    let states = ["0 2 3", "1 2 4", "1 2 5 6", "1 2 7 8"];
    let mut threads = sites(&[0, 1, 1, 2, 3, 5, 7, 9, 10]);
    threads[2]["names"] = json!({"#h": "#k"});
    assert!(verify(&class(&model(1), "coherent", threads.clone(), &states)).is_ok());
    assert_eq!(certificate(&model(2), Property::Coherent)["claims"][0]["verdict"], "fails");
    threads[0]["idle"] = json!(true);
    refused(class(&model(2), "coherent", threads, &states), "state 1 is not coherent");
}

/// Otherwise `I` would be idle and the congruent `K` would not.
#[test]
fn an_idle_thread_that_offers_its_tick_twice() {
    let model = "K := #c. K + #c. K;  T := #c. K;  I := T + T;  I";
    refused(class(model, "observable", json!([{"at": 0, "idle": true}, {"at": 2}]), &["0", "1"]), "not idle");
}

#[test]
fn a_trace_that_does_not_replay() {
    let (model, deadlock) = ("tau. ?a. 0 \\ [a]", json!("deadlock"));
    assert!(verify(&refutation(model, "deadlock-free", &[step("tau", 0, 0)], deadlock.clone())).is_ok());
    for wrong in [step("?a", 0, 0), step("tau", 1, 0), step("tau", 0, 1), json!({"action": "tau", "moves": []})] {
        refused(refutation(model, "deadlock-free", &[wrong], deadlock.clone()), "not a transition");
    }
}

#[test]
fn a_blocked_step() {
    let ending = json!({"diamond": [step("?a", 0, 0), step("?a", 0, 0)]});
    assert!(verify(&refutation("?a:?b. 0 | !c. 0", "coherent", &[], ending.clone())).is_ok());
    refused(refutation("?a:?b. 0 | !b. 0", "coherent", &[], ending), "not a transition");
}

#[test]
fn a_diamond_that_is_no_fault() {
    let (read, write) = (step("?r", 0, 0), step("?w", 0, 1));
    for pair in [[&read, &read], [&read, &write], [&write, &write]] {
        refused(refutation(STORE, "coherent", &[], json!({"diamond": pair})), "not independent, or they reconverge");
    }
}

#[test]
fn a_diamond_that_closes_by_renaming() {
    let model = "tau. (?a. 0 \\ [a]) + tau. (?b. 0 \\ [b])";
    let ending = json!({"diamond": [step("tau", 0, 0), step("tau", 0, 1)]});
    refused(refutation(model, "coherent", &[], ending), "not independent");
}

#[test]
fn transitions_that_are_observable() {
    let ending = json!({"observability": [step("?r", 0, 0), step("?w", 0, 1)]});
    refused(refutation(STORE, "observable", &[], ending), "are observable");
}

#[test]
fn a_state_that_is_no_deadlock() {
    for model in [STORE, "0_[c] | 0"] {
        refused(refutation(model, "deadlock-free", &[], json!("deadlock")), "no deadlock");
    }
}

#[test]
fn a_counterexample_to_another_property() {
    refused(refutation("?a. 0 \\ [a]", "coherent", &[], json!("deadlock")), "not one to `coherent`");
    let ending = json!({"diamond": [step("?a", 0, 0), step("?a", 0, 0)]});
    refused(refutation("?a. 0", "observable", &[], ending), "not one to `observable`");
}

#[test]
fn paths_that_show_no_two_normal_forms() {
    let model = "tau. 0 + tau. (0 | 0) + ?a. ?b. 0";
    let paths = |other: &[Value]| {
        refutation(model, "unique-normal-form", &[], json!({"normal-forms": [[step("tau", 0, 0)], other]}))
    };
    refused(paths(&[step("tau", 0, 1)]), "are congruent");
    refused(paths(&[step("?a", 0, 2)]), "not silent");
    refused(paths(&[]), "does not end in a normal form");
}
