//! What the text of a model means.

use crate::harness::{Folder, check, congruent, run};

#[test]
fn operators_bind_in_the_stated_order() {
    congruent("", "?a. 0 + ?b. 0 | ?c. 0", "((?a. 0) + (?b. 0)) | (?c. 0)", true);
    congruent("", "?a. 0 | !a. 0 \\ [a]", "(?a. 0 | !a. 0) \\ [a]", true);
    congruent("", "?a. 0 | !a. 0 \\ [a]", "?a. 0 | (!a. 0 \\ [a])", false);
    congruent("", "?a. ?b. 0 \\ [a]", "(?a. ?b. 0) \\ [a]", true);
    congruent("P := !b. 0;", "?a. P^2", "?a. (P | P)", true);
}

#[test]
fn short_forms_mean_the_long_ones() {
    congruent("", "?a:?b. 0", "?a:[?b]. 0_[]", true);
    congruent("", "?a. 0", "?a:[]. 0", true);
    congruent("", "τ. 0", "tau. 0", true);
    congruent("", "?a:[?b, !c, ?b]. 0", "?a:[!c, ?b]. 0", true);
}

#[test]
fn horizons_are_the_least_that_fit() {
    congruent("", "?a. 0 + #c. 0", "?a. 0_[c] + #c. 0_[c]", true);
    congruent("", "?a:#c. 0", "?a:#c. 0_[]", true);
    congruent("", "#c. (0_[] | ?a. 0)", "#c. ?a. 0_[c]", true);
    run("step", "P := ?a. Q; Q := ?b. 0; R := #c. P; Q", &[]).says("?b → 0_[c]");
}

#[test]
fn a_clock_is_handed_down_a_chain_of_definitions() {
    let chain: String = (0..20_000).map(|k| format!("P{k} := P{} | 0_[];\n", k + 1)).collect();
    run("step", chain + "P20000 := ?a. 0; P0[c]", &[]).exits(0).says("?a → 0_[c]");
}

#[test]
fn a_restriction_captures_the_channels_of_a_name() {
    run("step", "P := !a. 0; (P | ?a. 0) \\ [a]", &[]).says("1 transition\n  tau → 0");
}

#[test]
fn channel_arguments_are_not_captured() {
    let definitions = "Swap(a, b) := ?a. Swap(b, a); Hide(x) := (?x. !y. 0 | ?y. 0) \\ [y];";
    congruent(definitions, "Swap(p, q)", "?p. ?q. Swap(p, q)", true);
    congruent(definitions, "Hide(y)", "(?y. !z. 0 | ?z. 0) \\ [z]", true);
}

#[test]
fn keywords_are_contextual() {
    for word in ["param", "prove", "refute", "if", "then", "else", "par", "sum", "in", "for", "all", "and", "not"] {
        check(format!("{word} := ?{word}. {word}; {word}"), &[]).exits(0);
        check(format!("{word}(x, y) := ?x. {word}(x, y); prove coherent {word}({word}, b);"), &[]).exits(0);
    }
    congruent("if(x) := ?x. 0;", "if(a)", "if (1 < 2) then ?a. 0 else 0", true);
}

#[test]
fn name_spaces_are_separate_and_names_may_hold_dashes_and_primes() {
    run("step", "a := ?a. a-1'_; a-1'_ := #a. a; a", &[]).exits(0).says("?a → a-1'_");
}

#[test]
fn printed_states_parse_back_to_congruent_terms() {
    let folder = Folder::with(
        "Cell(i, o) := ?i. !o. Cell(i, o);
         Fork(x) := ?x. ((Cell(x, m) | ?m. Last) \\ [m]);
         Last := ((#c. !m. 0 + ?z:[?m, #c]. 0) | 0_[c]) / [c];
         Fork(m)^2 | Cell(d{1}, d{-2})",
    );
    let graph = folder.run(&["lts", "m.spt", "--json"]).exits(0).json();
    let states: Vec<_> = graph["states"].as_array().unwrap().iter().map(|state| state.as_str().unwrap()).collect();
    assert!(states.len() > 20);
    for (number, state) in states.iter().enumerate().step_by(states.len() / 20) {
        // Read back, it has the successors that it had in the graph.
        let again = folder.run(&["lts", "m.spt", "--json", "--process", state]).exits(0).json();
        let labels = |graph: &serde_json::Value, source: usize| {
            let from = graph["transitions"].as_array().unwrap().iter().filter(|step| step["source"] == source);
            let mut labels: Vec<_> = from.map(|step| format!("{} {}", step["action"], step["blocking"])).collect();
            labels.sort();
            labels
        };
        assert_eq!(labels(&again, 0), labels(&graph, number), "{state}");
        folder.run(&["congruent", "m.spt", state, again["states"][0].as_str().unwrap()]).exits(0);
    }
}
