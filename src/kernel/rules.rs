//! The transition rules of the paper's Figure 1, and hiding.
//!
//! A state is in normal form, so (Con) has been applied and its binders stand outermost.

use super::{Blocking, Calculus, Move, Prediction, Thread, ThreadId};
use crate::base::{Numbered, Ordered, Stop};
use crate::model::{Action, Horizon, Labels};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub type Moves = SmallVec<[Move; 2]>;

/// α:B\[ι\], and the threads that take part, from which `Calculus::target` gives the target.
#[derive(Clone, Debug)]
pub struct Transition {
    pub action: Action,
    pub blocking: Blocking,
    pub prediction: Prediction,
    pub moves: Moves,
}

/// What the rules need to know of a process.
#[derive(Clone)]
struct Process {
    horizon: Horizon,
    /// iA*.
    potential: Prediction,
    transitions: Vec<Transition>,
}

struct Rules<'c, 'm> {
    calculus: &'c Calculus<'m>,
    /// The horizons at which predictions are kept: those asked for, and those of the threads that may move.
    horizons: Vec<Horizon>,
    priorities: bool,
    /// The positions of the threads that may move, in order.
    movers: &'c [u32],
    /// Their initial labels.
    offered: Labels,
}

impl Calculus<'_> {
    /// The transitions of a state, with predictions at the empty and the full horizon.
    pub fn transitions(&self, state: &[(ThreadId, u32)]) -> Result<Vec<Transition>, Stop> {
        self.derive(state, &self.extremes(), true)
    }

    /// Those transitions in which only threads at these positions move. The positions are in order.
    pub fn transitions_among(&self, state: &[(ThreadId, u32)], movers: &[u32]) -> Result<Vec<Transition>, Stop> {
        self.derive_among(state, movers, &self.extremes(), true)
    }

    /// The transitions of a state, with predictions at the `asked` subsets of its horizon.
    /// Without `priorities` no step is blocked.
    pub fn derive(
        &self,
        state: &[(ThreadId, u32)],
        asked: &[Horizon],
        priorities: bool,
    ) -> Result<Vec<Transition>, Stop> {
        self.derive_among(state, &Vec::from_iter(0..state.len() as u32), asked, priorities)
    }

    fn derive_among(
        &self,
        state: &[(ThreadId, u32)],
        movers: &[u32],
        asked: &[Horizon],
        priorities: bool,
    ) -> Result<Vec<Transition>, Stop> {
        let moving = movers.iter().filter_map(|&position| state.get(position as usize));
        let offered = Labels::union_of(moving.clone().map(|&(id, _)| self.thread(id).initial.clone()));
        let own = moving.map(|&(id, _)| self.thread(id).horizon.clone());
        let horizons = asked.iter().cloned().chain(own).collect::<Numbered<_>>().into_iter().collect();
        let rules = Rules { calculus: self, horizons, priorities, movers, offered };
        let transitions = if state.is_empty() { Vec::new() } else { rules.process(state, 0)?.transitions };
        let mut last = Shown::default();
        Ok(transitions.into_iter().filter_map(|step| rules.restr_and_hide(step, asked, &mut last)).collect())
    }
}

/// By horizon: the labels that the last transition predicts, and those of them that are visible.
#[derive(Default)]
struct Shown(SmallVec<[(Labels, Labels); 2]>);

impl Shown {
    /// `labels ∩ visible`. The branches of a wide sum predict nearly the same, so only the change is looked at.
    fn next(&mut self, horizon: usize, labels: &Labels, visible: &Labels) -> Labels {
        self.0.resize(self.0.len().max(horizon + 1), Default::default());
        let (last, shown) = &mut self.0[horizon];
        *shown = shown.minus(&last.minus(labels)).union(&labels.minus(last).intersection(visible));
        *last = labels.clone();
        shown.clone()
    }
}

impl Rules<'_, '_> {
    /// (Act): a prefix has no competitor, and is blocked by its set within its own horizon.
    fn act(&self, thread: &Thread, position: usize, branch: usize) -> Transition {
        Transition {
            action: thread.branches[branch].action,
            blocking: Blocking::from_iter([(thread.horizon.clone(), thread.branches[branch].blockers.clone())]),
            prediction: Prediction::new(&self.horizons, |_| Labels::default()),
            moves: Moves::from_slice(&[Move { position: position as u32, branch: branch as u32, copies: 1 }]),
        }
    }

    /// (Sum), for all other summands at once: their initial actions compete, but for the one taken.
    fn sum(&self, step: Transition, thread: &Thread) -> Transition {
        let rivals = thread.rivals(step.moves[0].branch);
        Transition { prediction: step.prediction.plus(&Prediction::new(&self.horizons, |_| rivals.clone())), ..step }
    }

    /// (Par): a step goes alone beside a process that does not have its clock and cannot block it.
    fn par(&self, step: &Transition, other: &Process) -> Option<Transition> {
        let alone = step.action.clock().is_none_or(|clock| !other.horizon.contains(clock));
        (alone && self.eschews(&other.potential, &step.blocking))
            .then(|| Transition { prediction: step.prediction.plus(&other.potential), ..step.clone() })
    }

    /// (Com), for steps with labels ℓ and ℓ̄: a handshake is silent, and a tick stays a tick.
    fn com(&self, left: &Transition, right: &Transition) -> Option<Transition> {
        (self.eschews(&left.prediction, &right.blocking) && self.eschews(&right.prediction, &left.blocking)).then(
            || Transition {
                action: if left.action.clock().is_some() { left.action } else { Action::Tau },
                blocking: left.blocking.union(&right.blocking),
                prediction: left.prediction.plus(&right.prediction),
                moves: together(&left.moves, &right.moves),
            },
        )
    }

    /// (Restr) and hiding, for all bound names at once: a bound channel's own steps are pruned, a
    /// hidden tick is silent, and no bound name is left in the label.
    fn restr_and_hide(&self, step: Transition, asked: &[Horizon], last: &mut Shown) -> Option<Transition> {
        let Calculus { visible_labels, clocks, .. } = self.calculus;
        let action = match step.action {
            action if action == Action::Tau || action.is_in(visible_labels) => action,
            action if action.is_rendezvous() => return None,
            _ => Action::Tau,
        };
        let constraints = step.blocking.constraints().iter();
        let blocking =
            constraints.map(|(horizon, labels)| (horizon.intersection(clocks), labels.intersection(visible_labels)));
        let mut shown = asked
            .iter()
            .enumerate()
            .map(|(index, horizon)| last.next(index, step.prediction.at(horizon), visible_labels));
        let prediction = Prediction::new(asked, |_| shown.next().unwrap_or_default());
        Some(Transition { action, blocking: blocking.collect(), prediction, moves: step.moves })
    }

    fn eschews(&self, prediction: &Prediction, blocking: &Blocking) -> bool {
        !self.priorities || prediction.eschews(blocking)
    }

    /// (Restr) would prune every step of a prefix on a bound channel that no partner offers.
    fn may_fire(&self, action: Action) -> bool {
        !action.is_rendezvous()
            || action.is_in(&self.calculus.visible_labels)
            || action.label().is_some_and(|label| self.offered.contains(label.co()))
    }

    /// Threads whose own transitions are not asked for.
    fn bystanders(&self, threads: &[(ThreadId, u32)]) -> Result<Process, Stop> {
        self.calculus.watch.spend(2 * threads.len() * self.horizons.len())?;
        let threads = Vec::from_iter(threads.iter().map(|&(id, _)| self.calculus.thread(id)));
        let potential =
            |horizon: &Horizon| Labels::union_of(threads.iter().map(|one| self.calculus.potential(one, horizon)));
        Ok(Process {
            horizon: Horizon::union_of(threads.iter().map(|thread| thread.horizon.clone())),
            potential: Prediction::new(&self.horizons, potential),
            transitions: Vec::new(),
        })
    }

    /// The threads from position `first` on, bracketed as a balanced tree.
    fn process(&self, threads: &[(ThreadId, u32)], first: usize) -> Result<Process, Stop> {
        let next_mover = self.movers.get(self.movers.partition_point(|&position| (position as usize) < first));
        if next_mover.is_none_or(|&position| position as usize >= first + threads.len()) {
            return self.bystanders(threads);
        }
        if let [(id, count)] = *threads {
            let thread = self.calculus.thread(id);
            self.calculus.watch.spend(thread.branches.len())?;
            let steps = (0..thread.branches.len()).filter(|&branch| self.may_fire(thread.branches[branch].action));
            let steps = steps.map(|branch| self.sum(self.act(&thread, first, branch), &thread));
            let potential = Prediction::new(&self.horizons, |horizon| self.calculus.potential(&thread, horizon));
            return self
                .copies(Process { horizon: thread.horizon.clone(), potential, transitions: steps.collect() }, count);
        }
        let (left, right) = threads.split_at(threads.len() / 2);
        self.parallel(&self.process(left, first)?, &self.process(right, first + left.len())?)
    }

    /// `P^count`, by doubling. Transitions that differ only in which copy moves are listed once.
    fn copies(&self, one: Process, count: u32) -> Result<Process, Stop> {
        if count <= 1 {
            return Ok(one);
        }
        let half = self.copies(one.clone(), count / 2)?;
        let mut all = self.parallel(&half, &half)?;
        if count % 2 == 1 {
            all = self.parallel(&all, &one)?;
        }
        let distinct: Ordered<_, _> = all.transitions.into_iter().map(|step| (step.moves.clone(), step)).collect();
        Ok(Process { transitions: distinct.into_values().collect(), ..all })
    }

    fn parallel(&self, left: &Process, right: &Process) -> Result<Process, Stop> {
        let cost = 4 * self.horizons.len();
        // Joining two predictions walks the smaller one, a word at a time.
        let words = |one: &Process| one.potential.entries().iter().map(|(_, labels)| labels.len() / 32).sum::<usize>();
        let each = cost + words(left).min(words(right));
        self.calculus.watch.spend(each * (1 + left.transitions.len() + right.transitions.len()))?;
        let mut transitions: Vec<_> = left.transitions.iter().filter_map(|step| self.par(step, right)).collect();
        let mut offers = FxHashMap::<_, SmallVec<[_; 2]>>::default();
        for step in &right.transitions {
            offers.entry(step.action).or_default().push(step);
        }
        for step in &left.transitions {
            for partner in
                step.action.label().and_then(|label| offers.get(&Action::Label(label.co()))).into_iter().flatten()
            {
                self.calculus.watch.spend(each + step.moves.len())?;
                transitions.extend(self.com(step, partner));
            }
        }
        transitions.extend(right.transitions.iter().filter_map(|step| self.par(step, left)));
        Ok(Process {
            horizon: left.horizon.union(&right.horizon),
            potential: left.potential.plus(&right.potential),
            transitions,
        })
    }
}

/// Both lists of moves as one, in order, with each branch of each thread once.
pub fn together(left: &[Move], right: &[Move]) -> Moves {
    let mut moves: Moves = left.iter().chain(right).copied().collect();
    moves.sort_unstable();
    moves.dedup_by(|next, kept| {
        let same = (next.position, next.branch) == (kept.position, kept.branch);
        kept.copies += if same { next.copies } else { 0 };
        same
    });
    moves
}
