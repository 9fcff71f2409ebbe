//! Visits the derivatives of an edited process, for the prefixes that can fire and for new priority locks.

use super::candidates::Literal;
use super::learn::Learner;
use crate::base::{Numbered, Stop};
use crate::kernel::{Move, State, saturate};
use crate::model::NodeId;
use crate::net::{Net, add};
use rustc_hash::{FxHashMap, FxHashSet};

/// Beyond this many states the visit is left incomplete.
const MOST_STATES: usize = 100_000;

#[derive(Default)]
pub struct Visit {
    pub fired: FxHashSet<NodeId>,
    pub complete: bool,
    /// If a state is locked that could move without the edits: the edits of which one must change.
    pub lock: Option<Vec<Literal>>,
}

/// Congruent threads are kept apart here, so that each prefix answers for itself.
pub fn visit(learner: &Learner) -> Result<Visit, Stop> {
    let mut visit = Visit::default();
    match search(learner, &mut visit) {
        Ok(()) | Err(Stop::Effort | Stop::Memory(_) | Stop::System(_) | Stop::TooLarge(_)) => Ok(visit),
        Err(stop) => Err(stop),
    }
}

fn search(learner: &Learner, visit: &mut Visit) -> Result<(), Stop> {
    let calculus = learner.calculus;
    let mut idle = FxHashMap::default();
    let mut reduced = |state: State| -> Result<State, Stop> {
        let mut state = add(state)?;
        for &(id, _) in state.iter().filter(|&&(_, count)| count > 1) {
            if let std::collections::hash_map::Entry::Vacant(entry) = idle.entry(id) {
                entry.insert(calculus.is_idle(id)?);
            }
        }
        saturate(&mut state, |id| idle[&id]);
        Ok(state)
    };
    let net = Net::new(calculus);
    let mut states = Numbered::from_iter([reduced(calculus.initial()?)?]);
    let mut parents = vec![(0, Vec::<Move>::new())];
    let mut done = 0;
    while let Some(state) = states.get_index(done).filter(|_| done < MOST_STATES).cloned() {
        let steps = net.steps(&state, true)?;
        if steps.is_empty() {
            let mut clause = Vec::new();
            for step in net.steps(&state, false)? {
                clause.extend(learner.to_free(&state, &step.moves(&state))?.unwrap_or_default());
            }
            if !clause.is_empty() {
                for number in std::iter::successors(Some(done), |&number| Some(parents[number].0))
                    .take_while(|&number| number > 0)
                {
                    clause.extend(learner.to_stop(&states[parents[number].0], &parents[number].1)?);
                }
                visit.lock = Some(clause);
                return Ok(());
            }
        }
        for step in steps {
            visit
                .fired
                .extend(step.firings.iter().map(|one| calculus.thread(one.place).branches[one.branch as usize].prefix));
            let moves = step.moves(&state);
            if states.insert(reduced(calculus.target(&state, &moves)?)?) {
                parents.push((done, moves));
            }
        }
        done += 1;
    }
    visit.complete = done == states.len();
    Ok(())
}
