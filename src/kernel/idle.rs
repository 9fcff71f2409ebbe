//! Idle copies do not matter: a class may keep one copy of a thread that only lets time pass.

use super::{Calculus, State, ThreadId};
use crate::base::Stop;
use crate::model::Names;

impl Calculus<'_> {
    /// `0_C`, or a tick with no blockers that leads back to itself. The lemma is for the paper's enabling only.
    pub fn is_idle(&self, id: ThreadId) -> Result<bool, Stop> {
        if self.model.enabling.is_some() {
            return Ok(false);
        }
        let thread = self.thread(id);
        match &thread.branches[..] {
            [] => Ok(true),
            [tick] if tick.action.clock().is_some() && tick.blockers.is_empty() => {
                // A repeated prefix counts here, so that congruent threads are idle alike.
                Ok(self.model.branches(&thread.term).len() == 1 && self.congruent_terms(&tick.then, &thread.term)?)
            }
            _ => Ok(false),
        }
    }

    /// The hidden clocks of the `idle` threads. A state stands for all that have more copies of
    /// those, and a renaming of these clocks would not carry over to them.
    pub fn pinned(&self, state: &[(ThreadId, u32)], idle: impl Fn(ThreadId) -> bool) -> Names {
        let horizons = state.iter().filter(|&&(id, _)| idle(id)).map(|&(id, _)| self.thread(id).horizon.clone());
        Names::union_of(horizons).minus(&self.visible)
    }

    /// Drops each zero whose clocks are all hidden and its own, since `0_H / H ≡ 0_[]`.
    pub fn sweep(&self, state: &mut State) {
        let threads: Vec<_> = state.iter().map(|&(id, count)| (id, self.thread(id), count)).collect();
        let mut garbage = threads.iter().map(|(id, thread, count)| {
            let shares = |names: &Names| !names.intersection(&thread.free).is_empty();
            thread.branches.is_empty()
                && *count == 1
                && !shares(&self.visible)
                && threads.iter().all(|(other, holder, _)| other == id || !shares(&holder.free))
        });
        state.retain(|_| garbage.next() == Some(false));
    }
}

/// Keeps one copy of each `idle` thread, and returns the others.
pub fn saturate(state: &mut State, idle: impl Fn(ThreadId) -> bool) -> State {
    let crowded = state.iter_mut().filter(|(id, count)| *count > 1 && idle(*id));
    crowded.map(|(id, count)| (*id, std::mem::replace(count, 1) - 1)).collect()
}
