//! Inductions that the kernel must refuse, each beside one that it accepts.

use crate::mutations::verify;
use coherer::Property;
use serde_json::{Value, json};

/// Claims the property of `Sys` for all n from 1 on, by arithmetic alone.
pub fn without_facts(model: &str, property: Property) -> Value {
    let claim = json!({
        "property": property, "processes": ["Sys"], "for_all": {"n": 1}, "verdict": "holds",
        "evidence": {"induction": {"facts": [], "safe": []}},
    });
    json!({"format": "coherer-certificate", "version": 1, "syntax": "spt", "model": model, "claims": [claim]})
}

fn coherent(definitions: &str) -> Value {
    without_facts(&format!("param n = 1; {definitions};"), Property::Coherent)
}

fn with_facts(facts: Value) -> Value {
    let mut certificate = coherent("Sys := (??a. 0)^n");
    certificate["claims"][0]["evidence"]["induction"]["facts"] = facts;
    certificate
}

#[track_caller]
fn accepted(certificate: &Value) {
    verify(certificate).unwrap_or_else(|refusal| panic!("{refusal}\n{certificate}"));
}

#[track_caller]
fn refused(certificate: &Value, reason: &str) {
    let refusal = verify(certificate).expect_err("it is refused").reason;
    assert!(refusal.contains(reason), "no {reason:?} in {refusal:?}");
}

#[test]
fn an_inner_restriction_does_not_bind_a_name_that_is_passed_in() {
    accepted(&coherent("Q := (?c{1}. 0) \\ [c{1}]; Sys := Q \\ [c{2}]"));
    refused(&coherent("Q(x) := (?x. 0) \\ [c{1}]; Sys := Q(c{1}) \\ [c{2}]"), "is not refuted");
    refused(&coherent("Q := (?x. 0) \\ [c{*}]; Sys := Q(x = c{1}) \\ [c{2}]"), "is not refuted");
    refused(&coherent("Q(x) := (?x. 0 | !c{1}. 0) \\ [c{1}]; Sys := Q(c{1}) \\ [c{1}]"), "inside and outside");
}

#[test]
fn a_race_is_seen_however_late_it_shows() {
    let pairs = [
        ("Sys := sum k in 1..n : ??a{k}:?a{@..k}. 0", "1", "k-30"),
        ("Sys := (?a{n}. 0) \\ [a{1..@}]", "n", "30"),
        ("Sys := ??a{(0-n) % 31}. 0 + ??a{@}:?a{0..30}. ??b. 0", "31", "1"),
        ("Sys := ??a{(0-n) / 31}. 0 + ??a{@}:?a{0-n..0}. ??b. 0", "0", "0-2"),
        ("P{k} := if k == 30 then @a. 0 else tau. P{(k+1) % n}; Sys := P{0}", "??", "?"),
        ("Sys := (if n == 30 then @c. 0 else ##c. 0)^n", "##", "#"),
        ("Sys := (#c:@. 0 + ??a. 0) / [c]", "?a", "?b"),
        ("W := ?a. ??b. 0; Sys := (!a. 0 | W^n | @) \\ [a]", "W", "?a. 0"),
    ];
    for (model, sound, faulty) in pairs {
        accepted(&coherent(&model.replace('@', sound)));
        refused(&coherent(&model.replace('@', faulty)), "is not refuted");
    }
}

#[test]
fn a_derived_parameter_varies_unless_it_is_set() {
    let mut certificate = coherent("param m = n + 1; Sys := if m < 30 then ??a. 0 else ?a. 0");
    refused(&certificate, "is not refuted");
    certificate["claims"][0]["parameters"] = json!({"m": 29});
    accepted(&certificate);
    certificate["claims"][0]["parameters"] = json!({"m": 30});
    refused(&certificate, "is not refuted");
}

#[test]
fn a_fact_cannot_help_to_show_that_it_holds_at_first() {
    let never = |formula: Value| with_facts(json!([[{"never": [[0, 0], formula]}, []]]));
    accepted(&never(json!({"zero": [[[{"parameter": 0}, 1]], -1]})));
    refused(&never(json!({"zero": [[[{"parameter": 0}, 1]], -30]})), "fact 0");
    // A variable beyond the arguments is zero, and a parameter beyond those of the claim is any number.
    refused(&never(json!({"zero": [[[{"variable": u32::MAX}, 1]], 0]})), "fact 0");
    refused(&never(json!({"zero": [[[{"parameter": u32::MAX}, 1]], 7]})), "fact 0");
    refused(&never(json!({"not-negative": [[[{"parameter": 0}, i64::MAX]], i64::MIN]})), "fact 0");
    refused(&never(json!({"zero": [[[{"total": [0, [[], 1]]}, 1]], 0]})), "damaged");
}

#[test]
fn an_expression_that_is_too_large_to_walk_is_refused() {
    let chain = |count| coherent(&format!("P{{m}} := ??a{{n{}}}. 0; Sys := P{{7}}", " % m".repeat(count)));
    accepted(&chain(3));
    refused(&chain(60), "too many parts");
    let nested = |depth| {
        let condition = format!("{}n > 0{}", "n > 1 or (n < 9 and (".repeat(depth), "))".repeat(depth));
        coherent(&format!("Sys := if {condition} then ??a. 0 else ??b. 0"))
    };
    accepted(&nested(3));
    refused(&nested(1000), "too many parts");
}

#[test]
fn a_fact_or_a_rule_that_is_too_large_to_check_is_refused() {
    let remainder = |term, _| json!([[[{"apply": ["remainder", term, [[], 7]]}, 1]], 0]);
    let term = (0..20).fold(json!([[[{"parameter": 0}, 1]], 0]), remainder);
    refused(&with_facts(json!([[{"sum": [[], term]}, []]])), "more than 200 parts");
    let weights = vec![json!([0, [[], 0]]); 5000];
    accepted(&with_facts(json!([[{"sum": [weights[..10], [[], 0]]}, []]])));
    refused(&with_facts(json!([[{"sum": [weights, [[], 0]]}, []]])), "more than 4,000 parts");
    let mut certificate = without_facts("param n = 1; Sys := (??a. 0)^n;", Property::DeadlockFree);
    certificate["claims"][0]["evidence"]["induction"]["safe"] = json!([[[0], {"greatest": weights}]]);
    refused(&certificate, "more than 4,000 parts");
}
