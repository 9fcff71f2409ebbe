//! Definitions 3 to 5 modulo strategic bisimilarity, on a graph in which bisimilar states are one.

use super::{Edge, Graph};
use crate::base::{Numbered, Stop, Watch};
use crate::model::{Action, Labels};

/// A strategic label, with \[B\] and ι at each subset of the clocks, the full one last.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Strategic {
    /// `None` marks a loop that carries the state's iA* as its prediction, so that bisimilar states have the same.
    pub action: Option<Action>,
    pub blocking: Vec<Labels>,
    pub prediction: Vec<Labels>,
}

#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only a counterexample shows the edges"))]
pub enum Flaw {
    Unobservable([Edge; 2]),
    OpenDiamond([Edge; 2]),
}

impl Strategic {
    /// Whether a step with this label is monotonic in the place of one with the label `earlier`.
    pub fn may_stand_for(&self, earlier: &Self) -> bool {
        let bounded = self.action.is_some_and(Action::is_rendezvous);
        self.action == earlier.action
            && is_below(&self.blocking, &earlier.blocking)
            && (!bounded || is_below(&self.prediction, &earlier.prediction))
    }
}

fn is_below(lower: &[Labels], upper: &[Labels]) -> bool {
    lower.iter().zip(upper).all(|(lower, upper)| lower.is_subset(upper))
}

fn at_full(sets: &[Labels], action: Action) -> bool {
    sets.last().is_some_and(|labels| action.is_in(labels))
}

/// Two edges of the state that are not observable, or with `diamonds` that have an open one.
pub fn fault(
    graph: &Graph,
    labels: &Numbered<Strategic>,
    state: u32,
    diamonds: bool,
    watch: &Watch,
) -> Result<Option<Flaw>, Stop> {
    let steps = |state| {
        graph
            .edges(state)
            .iter()
            .filter_map(|&edge| Some((edge, labels[edge.0 as usize].action?, &labels[edge.0 as usize])))
    };
    let residuals = |after, earlier: &Strategic| -> Vec<u32> {
        steps(after).filter(|(.., label)| label.may_stand_for(earlier)).map(|(edge, ..)| edge.1).collect()
    };
    for (index, (second, b, two)) in steps(state).enumerate() {
        for (first, a, one) in steps(state).take(index + 1) {
            watch.spend(10 + graph.edges(first.1).len() + graph.edges(second.1).len())?;
            let visible = a != Action::Tau && b != Action::Tau;
            if visible
                && (a != b || first.1 != second.1)
                && !(at_full(&two.prediction, a) && at_full(&one.prediction, b))
            {
                return Ok(Some(Flaw::Unobservable([first, second])));
            }
            let non_blocking = [a, b] != [Action::Tau; 2] && !at_full(&two.blocking, a) && !at_full(&one.blocking, b);
            if diamonds && a.clock() == b.clock() && (non_blocking || a == b && first.1 != second.1) {
                let ends = residuals(second.1, one);
                if !residuals(first.1, two).iter().any(|end| ends.contains(end)) {
                    return Ok(Some(Flaw::OpenDiamond([first, second])));
                }
            }
        }
    }
    Ok(None)
}
