//! Follows the trace of a refutation on plain terms, and finds its flaw there.

use super::Rehearsal;
use super::moves::{Bounded, Move};
use crate::base::{Ordered, Stop};
use crate::coq::plain::{LARGEST_NUMBER, PlainId};
use crate::coq::print::list;
use crate::input::Process;
use crate::kernel::format::{Ending, Refutation, Step};
use crate::kernel::{Calculus, State, refutation};
use crate::model::Action;
use std::collections::BTreeSet;

/// How many steps it may take to tell two processes apart.
const DEEPEST: usize = 12;

/// The arguments of `by_trace`, or with a depth those of `by_trace_and_difference`.
pub struct Trace {
    pub steps: Vec<usize>,
    pub flaw: String,
    pub depth: Option<usize>,
}

/// A term, and the positions of the moves that lead to it.
type Reached = (PlainId, Vec<usize>);

/// What the threads of a state offer, whichever copies of the bound names they have.
type Outline = Vec<BTreeSet<Action>>;

fn first_copy(action: Action) -> Action {
    action.label().map_or(action, |label| Action::Label(label.on(label.name().with_copy(0))))
}

fn outline(threads: impl Iterator<Item = Vec<Action>>) -> Outline {
    let offers = threads.filter(|actions| !actions.is_empty());
    let mut outline: Outline = offers.map(|actions| actions.into_iter().map(first_copy).collect()).collect();
    outline.sort();
    outline
}

/// The action of each step, and the outline of its target.
fn guide(calculus: &Calculus, state: &mut State, steps: &[Step]) -> Result<Vec<(Action, Outline)>, Stop> {
    let mut guide = Vec::new();
    for step in steps {
        let transitions = calculus.transitions(state)?;
        let taken = refutation::find(calculus, &transitions, step).map_err(|refusal| Stop::Fault(refusal.reason))?;
        *state = calculus.target(state, &transitions[taken].moves)?;
        let threads = state.iter().flat_map(|&(id, count)| {
            let actions = Vec::from_iter(calculus.thread(id).branches.iter().map(|branch| branch.action));
            std::iter::repeat_n(actions, count as usize)
        });
        guide.push((transitions[taken].action, outline(threads)));
    }
    Ok(guide)
}

impl Rehearsal {
    pub fn refute(&mut self, root: PlainId, process: &Process, refutation: &Refutation) -> Result<Trace, Stop> {
        let watch = self.watch.clone();
        let calculus = Calculus::new(&process.model, process.root, &watch);
        let mut last = calculus.initial()?;
        let ends = self.follow(root, &guide(&calculus, &mut last, &refutation.trace)?)?;
        let mut paths = Vec::new();
        if let Ending::NormalForms(steps) = &refutation.ending {
            paths = steps.iter().map(|steps| guide(&calculus, &mut last.clone(), steps)).collect::<Result<_, _>>()?;
        }
        for depth in [None].into_iter().chain((0..=DEEPEST).map(Some)) {
            for (end, steps) in &ends {
                let flaw = match refutation.ending {
                    Ending::Diamond(_) => self.pair(*end, "OpenDiamond", depth, Self::is_open_diamond)?,
                    Ending::Observability(_) => self.pair(*end, "Unobservable", depth, Self::is_unobservable)?,
                    Ending::Deadlock => self.is_deadlock(*end)?.then(|| "Deadlock".to_owned()),
                    Ending::NormalForms(_) => self.normal_forms(*end, &paths, depth)?,
                };
                if let Some(flaw) = flaw {
                    return Ok(Trace { steps: steps.clone(), flaw, depth });
                }
            }
        }
        Err(Stop::Unsupported(format!("it tells apart two processes that behave alike for {DEEPEST} steps")))
    }

    /// Every term, up to the laws, that the guide may lead to.
    fn follow(&mut self, start: PlainId, guide: &[(Action, Outline)]) -> Result<Vec<Reached>, Stop> {
        let mut reached = vec![(start, Vec::new())];
        for (action, wanted) in guide {
            let mut next = Ordered::<PlainId, Reached>::default();
            for (term, steps) in &reached {
                for (position, one) in self.listed_moves(*term)?.iter().enumerate() {
                    if one.action == *action && outline(self.offers(one.target).into_iter()) == *wanted {
                        let steps = [&steps[..], &[position]].concat();
                        next.entry(self.canonical(one.target)?).or_insert((one.target, steps));
                    }
                }
            }
            reached = next.into_values().collect();
        }
        Ok(reached)
    }

    /// The moves, if Coq can read their positions.
    fn listed_moves(&mut self, term: PlainId) -> Result<Vec<Move>, Stop> {
        Some(self.moves(term)?).filter(|moves| moves.len() <= LARGEST_NUMBER).ok_or(Stop::Effort)
    }

    fn pair(
        &mut self,
        term: PlainId,
        constructor: &str,
        depth: Option<usize>,
        is_flaw: fn(&mut Self, &Move, &Move, Option<usize>) -> Result<bool, Stop>,
    ) -> Result<Option<String>, Stop> {
        let moves = self.listed_moves(term)?;
        for (i, one) in moves.iter().enumerate() {
            for (j, other) in moves.iter().enumerate().skip(i) {
                if is_flaw(self, one, other, depth)? {
                    return Ok(Some(format!("{constructor} {i} {j}")));
                }
            }
        }
        Ok(None)
    }

    fn is_unobservable(&mut self, one: &Move, other: &Move, depth: Option<usize>) -> Result<bool, Stop> {
        Ok(!one.is_observable_with(other)
            && (one.action != other.action || self.differ(one.target, other.target, depth)?))
    }

    fn is_open_diamond(&mut self, one: &Move, other: &Move, depth: Option<usize>) -> Result<bool, Stop> {
        let independent = one.action.clock() == other.action.clock()
            && (one.is_non_blocking_with(other)
                || one.action == other.action && self.differ(one.target, other.target, depth)?);
        if !independent {
            return Ok(false);
        }
        let ends = self.residual_targets(one, other)?;
        let other_ends = self.residual_targets(other, one)?;
        self.every(&other_ends, |this, other_end| this.every(&ends, |this, end| this.differ(other_end, end, depth)))
    }

    fn residual_targets(&mut self, postponed: &Move, taken: &Move) -> Result<Vec<PlainId>, Stop> {
        let after = self.moves(taken.target)?.into_iter();
        Ok(after
            .filter(|later| self.is_residual(later, postponed, Bounded::Rendezvous))
            .map(|later| later.target)
            .collect())
    }

    fn normal_forms(
        &mut self,
        term: PlainId,
        paths: &[Vec<(Action, Outline)>],
        depth: Option<usize>,
    ) -> Result<Option<String>, Stop> {
        let mut ends = Vec::new();
        for path in paths {
            for (end, steps) in self.follow(term, path)? {
                if self.moves(end)?.iter().all(|one| one.action != Action::Tau) {
                    ends.push((end, steps));
                }
            }
        }
        for (count, (end, steps)) in ends.iter().enumerate() {
            for (earlier, earlier_steps) in &ends[..count] {
                if self.differ(*earlier, *end, depth)? {
                    return Ok(Some(format!("NormalForms {} {}", list(earlier_steps), list(steps))));
                }
            }
        }
        Ok(None)
    }

    /// `told_apart`. Without a depth, no two processes are known to differ.
    fn differ(&mut self, left: PlainId, right: PlainId, depth: Option<usize>) -> Result<bool, Stop> {
        let Some(depth) = depth else { return Ok(false) };
        let ours = self.facts(left);
        let theirs = self.facts(right);
        self.watch.spend(2 * (ours.weight + theirs.weight) + ours.forecast.size() * theirs.forecast.size())?;
        if !ours.forecast.is_below(&theirs.forecast) || !theirs.forecast.is_below(&ours.forecast) {
            return Ok(true);
        }
        let Some(less) = depth.checked_sub(1) else { return Ok(false) };
        let ours = self.moves(left)?;
        let theirs = self.moves(right)?;
        Ok(self.is_unmatched(&ours, &theirs, less)? || self.is_unmatched(&theirs, &ours, less)?)
    }

    fn is_unmatched(&mut self, moves: &[Move], answers: &[Move], depth: usize) -> Result<bool, Stop> {
        for one in moves {
            let ends =
                Vec::from_iter(answers.iter().filter(|other| other.action == one.action).map(|other| other.target));
            if self.every(&ends, |this, end| this.differ(one.target, end, Some(depth)))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
