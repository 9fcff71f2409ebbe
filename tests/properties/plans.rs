//! What `check` says of particular compositions and families.

use crate::families::{decide, decide_by};
use crate::read;
use crate::verdicts::certified;
use coherer::{Engine, Options, Outcome, Property, Verdict};
use std::collections::BTreeMap;

pub const PRELUDE: &str = "param n = 1; param m = 1;
    Cell(i, o) := ?i:?i. !o:!o. Cell(i, o);
    Merge(i, j) := ?i:?i. 0 + ?j:[?i, ?j]. Lock;
    Lock := ?w:?w. 0;  Other := #d:#d. Other;
    One := #c. One;  P := #c. P';  P' := #c. P' + ?a:?a. One;  Q := #c:!a. Q;  Guard := #c:#c. Guard;";

/// The outcome of a goal over the prelude and some more definitions. Its certificate has been verified.
fn outcome(text: &str) -> Outcome {
    decide(&read(&format!("{PRELUDE} {text}")), 30).expect("its first instances are valid").0
}

#[track_caller]
fn holds(text: &str) -> String {
    let outcome = outcome(text);
    assert_eq!(outcome.verdict, Verdict::Holds, "{outcome:#?}");
    serde_json::to_string(&outcome.proof).expect("it is plain data")
}

#[track_caller]
fn fails_first_at(text: &str, n: i64, m: i64) {
    let counterexample = outcome(text).counterexample.expect("it fails");
    assert_eq!(counterexample.parameters, BTreeMap::from([("n".into(), n), ("m".into(), m)]));
}

/// No plan proves it, whether or not an invariant does.
#[track_caller]
fn resists(text: &str, reason: &str) -> Outcome {
    let model = read(&format!("{PRELUDE} {text}"));
    let outcome = decide_by(Engine::Compose, &model, 30).expect("its first instances are valid").0;
    assert!(outcome.reason.as_ref().is_some_and(|given| given.contains(reason)), "{outcome:#?}");
    outcome
}

#[test]
fn copies_by_composition() {
    let proof = holds("prove coherent (Lock | (!w:!w. 0)^n | Cell(a, b)^m) \\ [w] for all n >= 0, m >= 0;");
    assert!(proof.contains("`Cell(a, b)` is coherent") && !proof.contains("invariant"), "{proof}");
}

#[test]
fn copies_that_fail_alone_by_counting() {
    let proof = holds("S := ?r. S;  prove coherent (S | (!r. 0)^n | (!r. !r. 0)^m) \\ [r] for all n >= 0, m >= 0;");
    assert!(proof.contains("for any number of copies"), "{proof}");
}

#[test]
fn counted_copies_have_unique_normal_forms_if_they_are_coherent() {
    holds("S := ?r. S;  prove unique-normal-form (S | (!r. 0)^n) \\ [r] for all n >= 0;");
    let race = "S := ?r. ?x. 0;  prove unique-normal-form (S | !r. !y. 0 | (!r. 0)^n) \\ [r] for all n >= 0;";
    fails_first_at(race, 1, 1);
}

#[test]
fn counting_starts_at_the_least_number_of_copies() {
    let system = "S := ?r:?r. ?x. 0;  Sys := (S | (!r. 0)^n) \\ [r];";
    holds(&format!("{system} prove coherent Sys for all n >= 2;"));
    fails_first_at(&format!("{system} prove coherent Sys for all n >= 0;"), 1, 1);
}

#[test]
fn a_pipeline() {
    holds("prove coherent (par k in 0..n-1 : Cell(c{k}, c{k+1})) \\ [c{1..n-1}] for all n >= 0;");
}

#[test]
fn a_ring_in_which_the_arguments_coincide_once() {
    let ring = "Two(i, j) := ?i:?j. Two(i, j) + ?j:?j. 0;  Ring := par k in 0..n-1 : Two(c{k}, c{(k+1) % n});";
    holds(&format!("{ring} prove coherent Ring for all n >= 2;"));
    fails_first_at(&format!("{ring} prove coherent Ring for all n >= 1;"), 1, 1);
    let proof = holds("prove coherent par k in 0..n-1 : Cell(c{k}, c{(k+1) % n}) for all n >= 1;");
    assert!(proof.contains("in each of the 2 cases"), "{proof}");
}

#[test]
fn the_least_failing_instance_may_be_large() {
    fails_first_at("prove coherent Merge(c{n}, c{23}) for all n >= 0;", 23, 1);
    fails_first_at("prove coherent par k in 1..n : Merge(c{2 * k}, c{k + 20}) for all n >= 0;", 20, 1);
}

#[test]
fn instances_go_by_their_sum_and_then_in_order() {
    fails_first_at("prove coherent Merge(c{2 * n + m}, c{5}) for all n >= 0, m >= 0;", 2, 1);
    fails_first_at("prove coherent Merge(c{n + m}, c{3}) for all n >= 1, m >= 0;", 1, 2);
}

#[test]
fn unknown_gives_the_range_and_the_part_that_resisted() {
    let text = "Wide := sum k in 1..n : ?a{k}:[?a{1..k}]. 0;  prove coherent Lock | Wide for all n >= 1;";
    let outcome = resists(text, "`Wide` resists");
    assert_eq!(outcome.verdict, Verdict::Unknown);
    assert!(outcome.notes[0].starts_with("it holds for n = 1 to 30;"), "{outcome:#?}");
}

#[test]
fn the_side_condition_counts_copies_and_members() {
    fails_first_at(
        "Both := #c:!a. Late;  Late := #c:!a. Late + ?a:?a. One;  prove coherent Both^n for all n >= 0;",
        2,
        1,
    );
    fails_first_at("prove coherent par k in 1..n : if k == 3 then P else Q for all n >= 0;", 3, 1);
    holds("prove coherent P | Q | Guard^n for all n >= 1;");
    fails_first_at("prove coherent P | Q | Guard^n for all n >= 0;", 0, 1);
    fails_first_at("prove coherent P | Q | (if n == 4 then 0 else Guard) for all n >= 0;", 4, 1);
}

#[test]
fn the_side_condition_is_asked_for_each_clock() {
    let proof = holds("prove coherent P | Other | Lock^n for all n >= 0;");
    assert!(proof.contains("#c") && proof.contains("#d"), "{proof}");
    holds("prove coherent P | Q | Guard | Other^n for all n >= 0;");
    fails_first_at("prove coherent P | Q | Other^n for all n >= 1;", 1, 1);
    fails_first_at("prove coherent P | Q | (if n == 4 then Other else Guard) for all n >= 0;", 4, 1);
}

#[test]
fn a_derived_parameter_varies_unless_it_is_set() {
    let text = format!("{PRELUDE} param d = 2 * n;  prove coherent Merge(c{{d}}, c{{6}}) for all n >= 0;");
    assert_eq!(decide(&read(&text), 30).expect("it is valid").0.counterexample.expect("it fails").parameters["n"], 3);
    let set = coherer::Model::with_parameters(read(&text).source().clone(), &[("d".into(), 1), ("n".into(), 9)]);
    let (outcome, _) = decide(&set.expect("it is valid"), 30).expect("it is valid");
    assert_eq!(
        (outcome.verdict, outcome.parameters.get("d"), outcome.parameters.get("n")),
        (Verdict::Holds, Some(&1), None)
    );
}

#[test]
fn a_caller_in_a_later_instance_may_force_a_clock() {
    // With the clock, `Stuck` stops the ticks of `One`, and nothing can move.
    let text =
        "Stuck := 0;  Caller := if n == 5 then #c. Stuck else 0;  prove deadlock-free Stuck | One for all n >= 0;";
    fails_first_at(text, 5, 1);
}

#[test]
fn a_restriction_is_not_confused_with_a_name_passed_in() {
    let text = "Sys(i) := (Two(i, a) | Lock) \\ [a];  Two(i, j) := ?i:?j. Two(i, j) + ?j:?j. 0;";
    holds(&format!("{text} prove coherent Sys(a)^n for all n >= 0;"));
}

#[test]
fn a_restricted_index_needs_a_value() {
    let outcome = resists("prove coherent (Lock | Lock) \\ [w{1 / (n - 7)}] for all n >= 0;", "divisor");
    assert!(outcome.notes[0].contains("at n = 7 the model is not valid: division by zero"), "{outcome:#?}");
}

#[test]
fn parts_that_fail_alone_are_grouped() {
    let text = format!("{PRELUDE} ((?x. 0 | !x:!x. 0) \\ [x]) | Cell(a, b) | Cell(b, d)");
    let proof = certified(&text, Property::Coherent, Engine::Compose).0.proof.expect("it holds");
    let claims: Vec<_> = proof.because.iter().map(|part| &part.claim).collect();
    assert!(claims.len() == 2 && claims[0].starts_with("`?x. 0 | !x:[!x]. 0` is coherent"), "{claims:?}");
    assert!(claims[1].contains("like 1 more"), "{claims:?}");
}

#[test]
fn parts_that_share_a_hidden_clock_are_grouped() {
    let text = format!("{PRELUDE} ((Guard | One) / [c]) | Lock");
    let proof = certified(&text, Property::Coherent, Engine::Compose).0.proof.expect("it holds");
    assert!(proof.claim.starts_with("it has 2 coherent parts"), "{proof:?}");
}

#[test]
fn the_counterexample_to_preservation_is_not_proved() {
    let outcome = certified(&format!("{PRELUDE} P | Q"), Property::Coherent, Engine::Compose).0;
    assert!(outcome.reason.is_some_and(|reason| reason.contains("none is guarded, and not all are steady")));
}

#[test]
fn a_priority_lock_is_found_after_a_proof_that_explores_nothing() {
    let locked = "(Lock | (!w:!w. 0)^(n + 1)) \\ [w]";
    for (goal, engine) in [("", Engine::Compose), ("for all n >= 0", Engine::Auto)] {
        let mut options = Options::default();
        options.engine = engine;
        let report = coherer::check(&read(&format!("{PRELUDE} prove coherent {locked} {goal};")), &options);
        let outcome = report.expect("there is a goal").goals.remove(0);
        assert_eq!((outcome.verdict, outcome.engine), (Verdict::Holds, "compose"));
        assert!(outcome.warnings[0].message.contains("priority lock"), "{outcome:#?}");
    }
}
