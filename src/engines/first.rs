//! Judges the first state of a large process by the rules alone, before an engine builds anything.

use super::replay::Replay;
use super::{Answer, Finding, Method};
use crate::base::{Watch, optional};
use crate::kernel::{Calculus, StateProperty};
use crate::model::{NodeId, Spt};

/// Below this many prefixes in the first state, and operators in the model, the engines are as quick.
const WIDE: u32 = 64;
const LARGE: usize = 50_000;
/// The effort grows with the state, so that its size never hides a fault, and stays near the cost of reading it.
const LEAST_EFFORT: u64 = 500_000;
const EFFORT_A_PREFIX: u64 = 2000;

/// The answer, if two transitions of the first state are at fault.
pub fn fault(model: &Spt, root: NodeId, property: StateProperty, watch: &Watch) -> Option<Answer> {
    let width = model[root].width;
    let of_pairs = matches!(property, StateProperty::Coherent | StateProperty::Observable);
    if !of_pairs || width < WIDE && model.size() < LARGE {
        return None;
    }
    let found = watch.lend(LEAST_EFFORT + EFFORT_A_PREFIX * u64::from(width), |watch| {
        Replay::new(&Calculus::new(model, root, watch))?.refutation(property)
    });
    let finding = match optional(found) {
        Ok(refutation) => Finding::from(refutation??),
        Err(fault) => Finding::Unknown(fault),
    };
    Some(Answer { states: Some(1), ..Answer::new(Method::Explicit, finding) })
}
