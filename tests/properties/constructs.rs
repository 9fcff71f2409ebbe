//! The symbolic engine on one construct at a time, each with a model that holds and one that fails.

use crate::symbolic::decide;
use coherer::{Engine, Outcome, Property, Verdict};

const RACE: &str = "(tau. !x:!x. 0 + tau. !y:!y. 0)";

fn outcome(property: Property, text: &str) -> Outcome {
    let outcome = decide(text, property, Engine::Symbolic, false).0;
    assert_eq!(outcome.engine, "symbolic");
    outcome
}

#[track_caller]
fn holds(property: Property, text: &str) -> Vec<String> {
    let outcome = outcome(property, text);
    assert_eq!(outcome.verdict, Verdict::Holds, "{outcome:#?}");
    outcome.invariant.expect("a proof shows its invariant")
}

/// Returns the length of the trace.
#[track_caller]
fn fails(property: Property, text: &str) -> usize {
    let outcome = outcome(property, text);
    outcome.counterexample.as_ref().unwrap_or_else(|| panic!("{outcome:#?}")).trace.len()
}

#[track_caller]
fn unknown(property: Property, text: &str, reason: &str) {
    let outcome = outcome(property, text);
    assert_eq!(outcome.verdict, Verdict::Unknown, "{outcome:#?}");
    assert!(outcome.reason.iter().any(|text| text.contains(reason)) && outcome.hint.is_some(), "{outcome:#?}");
}

#[test]
fn rendezvous() {
    holds(Property::Coherent, "(?a:?a. !b:!b. 0 | !a:!a. 0) \\ [a]");
    fails(Property::Coherent, "(?a. !b:!b. 0 | !a. !c:!c. 0 | !a. !d:!d. 0) \\ [a]");
}

#[test]
fn silent_prefixes() {
    holds(Property::Coherent, "P := !a:!a. 0;  Q := tau. P + tau. P;  Q | tau. Q");
    assert_eq!(fails(Property::Coherent, &format!("tau. tau. {RACE}")), 2);
}

#[test]
fn the_broadcast_tick() {
    holds(Property::Coherent, "P := #c:#c. !a:!a. P;  Q := #c. Q;  P | Q");
    assert_eq!(fails(Property::Coherent, "P := #c. !a:!a. P;  Q := #c. Q;  P | Q"), 0);
    fails(Property::DeadlockFree, "P := #c:#c. P;  P | #c:#c. 0_[c]");
}

#[test]
fn copies_that_take_different_ticks() {
    holds(Property::Observable, "Q := #c. Q;  P := #c. Q + #c:?a. Q;  P^3");
    fails(Property::Observable, "Q := #c. Q;  P := #c. Q + #c:?a. P;  P^3");
}

/// "At most three of these" survives a tick only if three copies cannot take four shares.
#[test]
fn shares_add_up_as_far_as_a_place_invariant_counts() {
    let text = "P0 := #c0:[#c0]. (!a0:[!a0]. P1(a1 = a0)[c0] + tau:[!a0]. P1[c0]); H0 := P0[c0];
        P1 := (#c0:[#c0]. P0[c0] + P0[c0]); H1 := P1[c0];
        P2 := (?a1:[#c0]. ((!a1:[!a1, #c0]. 0_[c0] + #c0:[!a1, #c0]. P0[c0]) / [c0]) + tau:[?a1]. ((!a1:[!a1]. P2[] + ?a0:[?a0, !a1]. P2[]) + tau:[?a0, !a1]. P2[])); H2 := P2[];
        (((((((((P0[c0] | P2[])
            | (!a1:[!a1]. P0[c0] + tau:[!a1]. P0[c0])) \\ [a0, a1]))^2)
            | ((P1[c0])^3))
            | ((!a0:[!a0]. tau. P2[])^3))
            | ((#c0:[#c0]. ((?a0:[?a0]. P0[c0] + !a1:[?a0, !a1]. P0(a1 = a0)[c0]) + ?a1:[?a0, ?a1, !a1]. P1(a0 = a1)[c0]))^2)) \\ [a1])";
    holds(Property::Observable, text);
}

#[test]
fn clocked_and_clockless_threads() {
    // The clockless thread blocks the tick until it has been read.
    let model = |blockers| format!("I := #c. I;  P := ?a:?a. I + #c:[{blockers}]. ?b. I;  (P | !a:!a. 0) \\ [a]");
    holds(Property::Coherent, &model("#c, ?a"));
    fails(Property::Coherent, &model("#c"));
}

#[test]
fn many_copies() {
    let pool = |locks| {
        format!(
            "L := ?take. ?give. L;  R := ?get. ?put. R;  W := !take. !get. !put. !get. !put. !give. W;
             (L^{locks} | R | W^100000) \\ [take, give, get, put]"
        )
    };
    assert!(!holds(Property::Coherent, &pool(1)).is_empty());
    fails(Property::Coherent, &pool(2));
}

#[test]
fn threads_that_spawn_without_bound() {
    holds(Property::Coherent, "P := ?a:?a. (P | !b:!b. 0);  P");
    assert!(fails(Property::Coherent, &format!("P := ?a:?a. (P | !b. 0);  (P | ?b. ?b. ?b. {RACE}) \\ [b]")) >= 6);
}

#[test]
fn a_restriction_that_is_entered_again() {
    holds(Property::Coherent, "P := ?go:?go. ((!s:!s. 0 | ?s:?s. P) \\ [s]);  P");
    fails(Property::Coherent, "P := ?go:?go. ((!s. 0 | ?s. P | ?s. 0) \\ [s]);  P");
}

#[test]
fn a_restriction_whose_old_name_is_held_for_a_while() {
    // `!t` holds the old `s` until the next round has begun.
    let text = "P := ?go:?go. ((!s:!s. ?t:[?t, ?s]. 0 | ?s:?s. Q) \\ [s]);
                Q := ?go:?go. ((!t:!t. !s:!s. 0 | ?s:?s. P) \\ [s]);  P \\ [t]";
    holds(Property::Coherent, text);
}

#[test]
fn a_hidden_clock() {
    holds(Property::Coherent, "P := #h. !a:!a. P;  Q := #h. Q;  (P | Q) / [h]");
    fails(Property::Coherent, "S := ?r:?w. S + #h. S;  (S | #h. !w. 0_[h]) \\ [w] / [h]");
}

#[test]
fn several_clocks() {
    holds(Property::DeadlockFree, "P := #c. #d. P;  Q := #d. Q;  P | Q");
    fails(Property::DeadlockFree, "P := #c. #d. P;  Q := #d. #c. Q;  P | Q");
}

/// The search starts by telling apart no counts above two.
#[test]
fn thresholds_are_raised_on_demand() {
    let gate = |guests| format!("({}{RACE} | (!hi. 0)^{guests}) \\ [hi]", "?hi. ".repeat(7));
    holds(Property::Coherent, &gate(6));
    assert_eq!(fails(Property::Coherent, &gate(7)), 7);
}

#[test]
fn binders_that_pile_up_are_named() {
    let restriction = "P := ?a:?a. (P | (?s. 0) \\ [s]);  P";
    unknown(Property::Coherent, restriction, "the restriction of `s` after the prefix at model.spt:1:6");
    let hiding = "T := #h. T;  P := ?a:?a. (P | T / [h]);  P";
    unknown(Property::Coherent, hiding, "the hiding of `h` after the prefix at model.spt:1:19");
}

/// The solver's way to a deadlock leads through a clash of names, beyond which it is no trace.
#[test]
fn a_way_through_a_clash_is_not_replayed() {
    let text = "P0 := (?a2:[?a2]. (P1 | P2) + ?a0:[?a0]. 0);
        P1 := !a1:[!a0]. ((P0 | (!a3:[!a3]. P2 + !a3:[!a3]. P0)) \\ [a0, a1, a2, a3]);
        P2 := (?a2:[?a2, !a2]. 0 + P0);
        ((((P1)^2) | P2(a1 = a3, a3 = a1)) | (?a2:[?a2]. (?a0:[?a0]. 0 + ?a3:[?a0]. P2) + !a3:[?a2, !a3]. ((P1 | !a3:[!a3]. 0) \\ [a0, a1, a3])))";
    unknown(Property::DeadlockFree, text, "is entered again while its old name is still held");
}

#[test]
fn a_property_of_paths_is_named() {
    unknown(Property::UniqueNormalForm, "tau. 0", "`unique-normal-form`");
}
