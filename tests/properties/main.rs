//! Seeded properties: the prover against a slow, literal reading of the paper, on random models.
//!
//! `COHERER_CASES=10` runs ten times as many cases, and `COHERER_SEED=7` runs other ones.

#![cfg(feature = "prover")]

mod data_programs;
mod generate;
mod networks;
mod parameterised;
mod programs;
mod random;
mod reference;
mod rewrite;
mod systems;
mod term;

mod agents;
mod behaviour;
mod clocks;
mod commands;
mod composition;
mod congruence;
mod constructs;
mod data;
mod enabling;
mod esterel;
mod families;
mod induction;
mod induction_refusals;
mod invariants;
mod milner;
mod mutations;
mod plan_refusals;
mod plans;
mod reduced;
mod refusals;
mod repair;
mod sugar;
mod survey;
mod symbolic;
mod transitions;
mod translation;
mod verdicts;

use coherer::{Model, Source};

/// Reads a model that is known to be valid.
fn read(text: &str) -> Model {
    Source::new("model.spt", text).and_then(Model::new).unwrap_or_else(|error| panic!("{error}\n{text}"))
}
