//! One invalid certificate for each check of a composition or a family.

use crate::mutations::{certificate, json_of, verify};
use crate::plans::PRELUDE;
use crate::verdicts::certified;
use coherer::{Engine, Property};
use serde_json::{Value, json};

/// The evidence for a thread as a part of a composition, with no further claim.
fn lemma(process: &str) -> Value {
    let whole = json_of(&certified(&format!("{PRELUDE} {process}"), Property::Coherent, Engine::Compose).1);
    json!({"evidence": whole["claims"][0]["evidence"]["composition"]["lemmas"][0]["evidence"]})
}

/// The evidence for a thread on its own. Its pattern in a family numbers the threads alike.
fn class(process: &str) -> Value {
    certificate(&format!("{PRELUDE} {process}"), Property::Coherent)["claims"][0]["evidence"].clone()
}

fn claiming(quality: &str, process: &str) -> Value {
    let mut lemma = lemma(process);
    lemma[quality] = json!(true);
    lemma
}

fn claim(process: &str, evidence: Value) -> Value {
    let mut whole = certificate(&format!("{PRELUDE} In(i) := (Lock | Lock) \\ [a]; 0"), Property::Coherent);
    whole["claims"] =
        json!([{"property": "coherent", "processes": [process], "verdict": "holds", "evidence": evidence}]);
    whole
}

fn composition(process: &str, groups: Value, lemmas: &[Value]) -> Value {
    claim(process, json!({"composition": {"groups": groups, "lemmas": lemmas}}))
}

/// For all n >= 1.
fn family(process: &str, plans: &[Value]) -> Value {
    let mut whole = claim(process, json!({"family": plans}));
    whole["claims"][0]["for_all"] = json!({"n": 1});
    whole
}

fn whole(process: &str) -> Value {
    json!({"whole": [{"evidence": class(process)}]})
}

fn split(plans: &[Value]) -> Value {
    json!({"split": plans})
}

fn with(mut certificate: Value, field: &str, value: Value) -> Value {
    certificate["claims"][0][field] = value;
    certificate
}

#[track_caller]
fn refused(certificate: Value, reason: &str) {
    let refusal = verify(&certificate).expect_err("the certificate is not valid");
    assert!(refusal.reason.contains(reason), "{refusal}");
}

#[test]
fn certificates_written_this_way_can_be_valid() {
    let lemmas = [lemma("P"), lemma("Q"), claiming("guarded", "Guard")];
    verify(&composition("P | Q | Guard", json!([]), &lemmas)).expect("one part is guarded");
    verify(&composition("Q | One", json!([]), &[claiming("steady", "Q"), claiming("steady", "One")]))
        .expect("all are steady");
    verify(&family("Lock^n", &[split(&[whole("Lock")])])).expect("there is no clock");
}

#[test]
fn a_composition_without_its_side_condition() {
    refused(composition("P | Q", json!([]), &[lemma("P"), claiming("steady", "Q")]), "side condition");
    refused(composition("P^2", json!([]), &[lemma("P")]), "side condition");
}

#[test]
fn a_lemma_that_claims_too_much() {
    let (p, q) = (lemma("P"), claiming("steady", "Q"));
    refused(composition("P | Q", json!([]), &[claiming("steady", "P"), q.clone()]), "part 1: state 0 is not coherent");
    refused(composition("P | Q", json!([]), &[p.clone(), claiming("guarded", "Q")]), "does not block itself");
    refused(composition("P | Q | Lock", json!([]), &[p, q, claiming("guarded", "Lock")]), "it has no clock");
}

#[test]
fn a_nested_composition_that_claims_too_much() {
    for quality in ["guarded", "steady"] {
        let inner = json!({quality: true, "evidence": {"composition": {"groups": [], "lemmas": [lemma("P")]}}});
        refused(composition("P | Q", json!([]), &[inner, claiming("steady", "Q")]), "part 1: the side condition");
    }
}

#[test]
fn a_part_without_a_lemma() {
    refused(composition("Lock | ?a. 0", json!([]), &[lemma("Lock")]), "one lemma for each distinct part");
    refused(composition("Merge(a, b) | Merge(a, a)", json!([]), &[lemma("Merge(a, b)")]), "one lemma for each");
}

#[test]
fn groups_that_are_no_partition() {
    for groups in [json!([[0], [0]]), json!([[0, 0]]), json!([[7]])] {
        refused(composition("Lock | One", groups, &[]), "names a thread twice, or no thread");
    }
}

#[test]
fn parts_that_share_a_hidden_clock() {
    refused(composition("(Guard | One) / [c]", json!([]), &[]), "share a hidden clock");
    refused(composition("Guard^2 / [c]", json!([]), &[]), "share a hidden clock");
    refused(family("Guard^n / [c]", &[split(&[split(&[whole("Guard")])])]), "splits a thread or a hiding");
}

#[test]
fn a_property_that_the_rule_does_not_give() {
    let property = json!("deadlock-free");
    refused(with(composition("Lock^2", json!([]), &[lemma("Lock")]), "property", property.clone()), "side condition");
    refused(with(family("Lock^n", &[split(&[whole("Lock")])]), "property", property), "side condition");
}

#[test]
fn a_guard_of_another_clock() {
    let lemmas = [lemma("P"), lemma("Q"), claiming("guarded", "Other")];
    refused(composition("P | Q | Other", json!([]), &lemmas), "side condition");
    let guard = |name| json!({"whole": [{"guarded": true, "evidence": class(name)}]});
    verify(&family("P | Q | Guard", &[split(&[whole("P"), whole("Q"), guard("Guard")])])).expect("it has their clock");
    refused(family("P | Q | Other", &[split(&[whole("P"), whole("Q"), guard("Other")])]), "side condition");
}

/// The parts have one text, and so one lemma.
#[test]
fn parts_that_differ_only_in_their_clock() {
    let late = lemma("P(#c = #d)");
    let apart = composition("P(#c = #d) | P(#c = #e)", json!([]), std::slice::from_ref(&late));
    verify(&apart).expect("each clock has one part");
    let lemmas = [claiming("guarded", "Guard(#c = #d)"), late, lemma("Q(#c = #d)")];
    let beside = |clock: &str| {
        let process = format!("Guard(#c = #d) | Guard(#c = #{clock}) | P(#c = #e) | Q(#c = #e)");
        composition(&process, json!([]), &lemmas)
    };
    verify(&beside("e")).expect("the second is their guard");
    refused(beside("f"), "side condition");
}

#[test]
fn evidence_for_one_instance() {
    refused(with(claim("Lock", class("Lock")), "for_all", json!({"n": 1})), "one instance only");
    refused(family("Lock^n", &[whole("Lock")]), "wrong kind");
    refused(with(family("Lock", &[whole("Lock")]), "verdict", json!("fails")), "one instance only");
}

#[test]
fn a_parameter_that_the_model_lacks() {
    refused(with(family("Lock", &[whole("Lock")]), "for_all", json!({"k": 0})), "no parameter `k`");
}

#[test]
fn a_plan_that_leaves_something_out() {
    refused(family("Lock", &[]), "one plan for each case");
    refused(family("Lock | ?a. 0", &[split(&[whole("Lock")])]), "one plan for each part");
    refused(family("if n < 99 then Lock else ?a. 0", &[split(&[whole("Lock")])]), "one plan for each part");
    refused(family("Merge(a{n}, a{99})", &[whole("Merge(a, b)")]), "one lemma for each pattern");
    refused(family("?a. 0", &[split(&[])]), "splits a thread");
}

#[test]
fn a_family_without_its_side_condition() {
    refused(family("P^n", &[split(&[whole("P")])]), "side condition");
    refused(family("par k in 1..n : P", &[split(&[whole("P")])]), "side condition");
    let guards = split(&[json!({"whole": [{"guarded": true, "evidence": class("Guard")}]})]);
    refused(family("P | Q | Guard^(n - 1)", &[split(&[whole("P"), whole("Q"), guards])]), "side condition");
}

#[test]
fn a_restriction_of_a_name_that_is_passed_in() {
    refused(family("In(a)", &[split(&[split(&[whole("Lock")])])]), "both restricted and passed in");
}

/// The kernel cannot follow the text, so it asks for no lemma.
#[track_caller]
fn beyond(definitions: &str, process: &str, reason: &str) {
    let mut certificate = family(process, &[json!({"whole": []})]);
    certificate["model"] = json!(format!("{PRELUDE} {definitions}"));
    refused(certificate, reason);
}

#[test]
fn integers_that_may_have_no_value() {
    beyond("", "Lock^(2 - n)", "a count may be negative");
    beyond("", "Lock^(5 / (3 - n))", "divisor");
    beyond("", "?a{n * 4611686018427387904 + (n - 1) * 4611686018427387904}. 0", "overflows");
}

#[test]
fn copies_that_cannot_be_counted() {
    beyond("", "(Lock \\ [w])^n", "bound names of its own");
    beyond("", "tau. Lock^n", "after a prefix");
    beyond("", "par k in 1..n : Cell(a{k}, b)", "length varies");
}

#[test]
fn clocks_that_the_text_does_not_settle() {
    beyond("", "#t{n}. 0", "has an index");
    beyond("", "One(#c = #d)", "renames a clock");
    beyond("Caller := if n > 5 then #c. Lock else 0;", "Lock", "may depend on its callers");
}

#[test]
#[ignore = "slow: CI runs it"]
fn a_family_that_would_never_be_written_out() {
    beyond("Up{k} := if k < n then tau. Up{k + 1} else 0;", "Up{0}", "ever new integer arguments");
    beyond("Up{k} := tau. Up{k + 1};", "if n > 1 then Up{0} else 0", "ever new integer arguments");
    beyond(
        "",
        "?a{n}. ?a{n*n}. ?a{n*n*n}. ?a{n/2}. ?a{n/3}. ?a{n/5}. ?a{n/7}. ?a{n/11}. ?a{n%13}. ?a{n%17}. 0",
        "it could not be checked",
    );
    beyond("", "if n > 1 then Lock \\ [a{0..999999}] else 0", "more than 100,000 members");
    beyond("", "if n > 1 then Lock \\ [a{0..99999, 0..9999}] else 0", "effort");
    beyond("", "if n > 1 then par i in 0..99999 : par j in 0..99999 : 0 else 0", "effort");
}
