//! Shares the time among the goals of a model, so that one that resists does not use up that of the others.

use super::{Decision, Prover};
use crate::base::Stop;
use crate::engines::Note;
use crate::input::{Goal, Model};
use crate::kernel::Modulo;
use crate::syntax::Diagnostic;
use std::time::Duration;

/// A goal that runs out of time must start again. So its first try is shorter than its share, by this factor.
const FIRST_TRY: u32 = 4;

impl Prover<'_> {
    /// Decides each goal, and gives what `conclude` makes of its last decision.
    pub fn goals<T>(
        &self,
        model: &Model,
        modulo: Option<Modulo>,
        conclude: impl Fn(&Goal, Decision) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut results = Vec::new();
        // The goals that have run out of time, each with the time that it had.
        let mut open = Vec::new();
        for (index, goal) in model.goals.iter().enumerate() {
            let waiting = model.goals.len() - index + open.len();
            let time = self.share(waiting).map(|time| if waiting > 1 { time / FIRST_TRY } else { time });
            let decision = self.goal_within(time, model, goal, modulo)?;
            if ran_out_of_time(&decision) {
                open.push((index, time));
            }
            results.push(conclude(goal, decision)?);
        }
        while !open.is_empty() {
            let round = std::mem::take(&mut open);
            for (done, &(index, had)) in round.iter().enumerate() {
                let time = self.share(round.len() - done);
                if time <= had {
                    continue;
                }
                let goal = &model.goals[index];
                let decision = self.goal_within(time, model, goal, modulo)?;
                if ran_out_of_time(&decision) {
                    open.push((index, time));
                }
                results[index] = conclude(goal, decision)?;
            }
        }
        Ok(results)
    }

    /// An equal share of the time that is left, if there is a deadline.
    fn share(&self, goals: usize) -> Option<Duration> {
        self.watch.time_left().map(|time| time / u32::try_from(goals).unwrap_or(u32::MAX))
    }

    fn goal_within(
        &self,
        time: Option<Duration>,
        model: &Model,
        goal: &Goal,
        modulo: Option<Modulo>,
    ) -> Result<Decision, Diagnostic> {
        let watch = time.map(|time| self.watch.for_time(time));
        Prover { watch: watch.as_ref().unwrap_or(self.watch), ..*self }.goal(model, goal, modulo)
    }
}

fn ran_out_of_time(Decision { answer, .. }: &Decision) -> bool {
    let cut_short = |note: &Note| matches!(note, Note::Tried { end: Some((_, Stop::Time)), .. });
    answer.stop() == Some(&Stop::Time) || answer.notes.iter().any(cut_short)
}
