//! From a counterexample to a clause: the edits of which one must change before it can go away.
//!
//! Blockers never change a prediction, and only ever remove transitions. So a counterexample stands
//! as long as its steps stay enabled and independent, and every way to close it stays shut.

use super::candidates::{Edit, Literal};
use super::mismatch::Mismatch;
use super::target::{Target, label};
use crate::base::{Numbered, Stop};
use crate::kernel::format::{Ending, Refutation};
use crate::kernel::refutation::find;
use crate::kernel::{Calculus, Congruence, Move, Refusal, State, Transition};
use crate::model::{Action, Label, Labels, Names, NodeId, Spt};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// A label in, or open to, the blocking set of a prefix in a state.
#[derive(Clone, Copy)]
struct Blocker {
    edit: Option<Edit>,
    present: bool,
    /// `None` if an absent label might be renamed to any other.
    label: Option<Label>,
}

impl Blocker {
    /// Whether it may be one of these labels. An absent name may be any copy of itself.
    fn may_be(self, labels: &Labels) -> bool {
        let plain = |label: Label| label.on(label.name().with_copy(0));
        match self.label {
            Some(own) if self.present => labels.contains(own),
            Some(own) => labels.iter().any(|label| plain(label) == plain(own)),
            None => !labels.is_empty(),
        }
    }
}

pub struct Learner<'a, 'm> {
    pub calculus: &'a Calculus<'m>,
    target: &'a Target,
    edits: &'a [Edit],
    /// The model without any blocker.
    bare: OnceCell<Spt>,
}

impl<'a, 'm> Learner<'a, 'm> {
    pub fn new(calculus: &'a Calculus<'m>, target: &'a Target, edits: &'a [Edit]) -> Self {
        Self { calculus, target, edits, bare: OnceCell::new() }
    }

    fn blockers(&self, state: &State, one: &Move) -> Vec<Blocker> {
        let model = self.calculus.model;
        let thread = self.calculus.thread(state[one.position as usize].0);
        let branch = &thread.branches[one.branch as usize];
        // Equal branches are listed once, though a new blocker might tell them apart.
        let ways = model.summands(&thread.term.node.into()).into_iter().zip(model.branches(&thread.term));
        let ways: Vec<_> = ways.filter(|(_, own)| own == branch).map(|(summand, _)| summand.renaming).collect();
        let blocker = |(edit, spelled): &(Option<Edit>, _)| {
            let written = label(model, spelled)?;
            let present = edit.is_none_or(|edit| self.edits.contains(&edit));
            let inner = ways.first()?.label(written);
            // A thread forgets what was passed for a name that is not free in it.
            let kept = model[thread.term.node].free.contains(inner.name())
                || !self.target.formals.contains(model.symbols.spelling(inner.name()));
            let known = present || kept && ways.iter().all(|way| way.label(written) == inner);
            Some(Blocker { edit: *edit, present, label: known.then_some(thread.term.renaming.label(inner)) })
        };
        self.target.blockers[&branch.prefix].iter().filter_map(blocker).collect()
    }

    /// The blockers, present or not, that would stop a step.
    fn killers(&self, state: &State, moves: &[Move]) -> Result<Vec<Blocker>, Stop> {
        let mut killers = Vec::new();
        for one in moves {
            self.calculus.watch.spend(10 * state.len() + 200)?;
            let predicted = (0..state.len()).map(|position| self.calculus.contribution(state, moves, one, position));
            let threats: Labels = Labels::union_of(predicted).iter().map(Label::co).collect();
            killers.extend(self.blockers(state, one).into_iter().filter(|blocker| blocker.may_be(&threats)));
        }
        Ok(killers)
    }

    /// The edits that would stop a step.
    pub fn to_stop(&self, state: &State, moves: &[Move]) -> Result<Vec<Literal>, Stop> {
        Ok(self.killers(state, moves)?.into_iter().filter_map(|killer| Some((killer.edit?, true))).collect())
    }

    /// If a step is blocked: an edit that has to be undone for it to go, or none if that would not help.
    pub fn to_free(&self, state: &State, moves: &[Move]) -> Result<Option<Vec<Literal>>, Stop> {
        let edit =
            self.killers(state, moves)?.into_iter().filter(|killer| killer.present).map(|killer| killer.edit).min();
        Ok(edit.map(|edit| Vec::from_iter(edit.map(|edit| (edit, false)))))
    }

    /// The edits that would put a label in a step's blocking.
    fn to_add(&self, state: &State, step: &Transition, label: Label) -> Vec<Literal> {
        let blockers = step.moves.iter().flat_map(|one| self.blockers(state, one));
        let absent = blockers.filter(|blocker| !blocker.present && blocker.may_be(&Labels::of(label)));
        absent.filter_map(|blocker| Some((blocker.edit?, true))).collect()
    }

    /// The edits that might make two states congruent. Without blockers they must be so already.
    fn to_join(&self, states: [&State; 2]) -> Result<Option<Vec<Literal>>, Stop> {
        let calculus = self.calculus;
        let bare = self.bare.get_or_init(|| self.calculus.model.without_blockers());
        let [left, right] = states.map(|state| {
            let mut group = calculus.group(state, &Names::default());
            group.threads.iter_mut().for_each(|(term, _)| *term = bare.operand(term, term.node));
            group
        });
        if !Congruence::new(bare, calculus.watch).of_groups(&left, &right)? {
            return Ok(None);
        }
        let [left, right] = [left, right].map(|group| Vec::from_iter(group.threads.iter().map(|(term, _)| term.node)));
        if let Some(reason) = Mismatch::new(bare, self.target, self.edits, calculus.watch).processes([&left, &right])? {
            return Ok(Some(reason).filter(|reason| !reason.is_empty()));
        }
        let mut nodes: Numbered<NodeId> = left.into_iter().chain(right).collect();
        let mut done = 0;
        let mut flips = Vec::new();
        while let Some(&id) = nodes.get_index(done) {
            let edits = self.target.blockers.get(&id).into_iter().flatten().filter_map(|(edit, _)| *edit);
            flips.extend(edits.map(|edit| (edit, !self.edits.contains(&edit))));
            nodes.extend(bare.operands(id));
            done += 1;
        }
        Ok(Some(flips))
    }

    pub fn clause(&self, refutation: &Refutation) -> Result<Vec<Literal>, Stop> {
        let calculus = self.calculus;
        let mut clause = Vec::new();
        let (Ending::Diamond(pair) | Ending::Observability(pair)) = &refutation.ending else {
            return Err(Stop::Fault("the counterexample is not a race".into()));
        };
        let transition = |state: &State, step| -> Result<Transition, Stop> {
            let mut transitions = calculus.transitions(state)?;
            let index = find(calculus, &transitions, step).map_err(Refusal::into_stop)?;
            Ok(transitions.swap_remove(index))
        };
        let mut state = calculus.initial()?;
        for step in &refutation.trace {
            let moves = transition(&state, step)?.moves;
            clause.extend(self.to_stop(&state, &moves)?);
            state = calculus.target(&state, &moves)?;
        }
        let steps = [transition(&state, &pair[0])?, transition(&state, &pair[1])?];
        let targets = [calculus.target(&state, &steps[0].moves)?, calculus.target(&state, &steps[1].moves)?];
        for step in &steps {
            clause.extend(self.to_stop(&state, &step.moves)?);
        }
        let diamond = matches!(refutation.ending, Ending::Diamond(_));
        let same_action = steps[0].action == steps[1].action;
        let to_join = if same_action { self.to_join([&targets[0], &targets[1]])? } else { Some(Vec::new()) };
        // Steps with one action whose targets can never be congruent stay rivals, whatever blocks them.
        if let Some(flips) = to_join {
            let blocks =
                |one: &Transition, other: &Transition| other.action.is_in(&one.blocking.within(&calculus.clocks));
            let silent = steps.iter().all(|step| step.action == Action::Tau);
            if diamond && !silent && !blocks(&steps[0], &steps[1]) && !blocks(&steps[1], &steps[0]) {
                for (one, other) in [(0, 1), (1, 0)] {
                    clause.extend(
                        steps[other]
                            .action
                            .label()
                            .into_iter()
                            .flat_map(|label| self.to_add(&state, &steps[one], label)),
                    );
                }
            } else {
                clause.extend(flips);
            }
        }
        if diamond {
            clause.extend(self.to_close(&state, &steps, &targets)?);
        }
        Ok(clause)
    }

    /// For each pair of steps that might close the diamond, the cheapest reason why it does not.
    fn to_close(&self, state: &State, steps: &[Transition; 2], targets: &[State; 2]) -> Result<Vec<Literal>, Stop> {
        let calculus = self.calculus;
        let mut sides = [Vec::new(), Vec::new()];
        for ((after, postponed), side) in targets.iter().zip(steps.iter().rev()).zip(&mut sides) {
            for step in calculus.derive(after, &calculus.extremes(), false)? {
                if step.action == postponed.action
                    && (!step.action.is_rendezvous()
                        || calculus.predicts_no_more((state, postponed), (after, &step))?)
                {
                    let obstacle = self.obstacle((after, &step), (state, postponed))?;
                    side.push((calculus.target(after, &step.moves)?, obstacle));
                }
            }
        }
        let mut clause = Vec::new();
        let mut spent = FxHashSet::default();
        let open = |side: &(State, Option<Vec<Literal>>)| side.1.as_ref().is_none_or(|literals| !literals.is_empty());
        for (i, (left, first)) in sides[0].iter().enumerate().filter(|(_, side)| open(side)) {
            for (j, (right, second)) in sides[1].iter().enumerate().filter(|(_, side)| open(side)) {
                if spent.contains(&(0, i)) || spent.contains(&(1, j)) {
                    continue;
                }
                let Some(flips) = self.to_join([left, right])? else { continue };
                let obstacles =
                    [((0, i), first), ((1, j), second)].into_iter().filter_map(|(key, one)| Some((key, one.as_ref()?)));
                match obstacles.min_by_key(|(_, literals)| literals.len()) {
                    Some((key, literals)) => {
                        spent.insert(key);
                        clause.extend(literals);
                    }
                    None => clause.extend(flips),
                }
            }
        }
        Ok(clause)
    }

    /// If `residual` is blocked, or has more blocking than `postponed`: the edits that might change that.
    fn obstacle(
        &self,
        (after, residual): (&State, &Transition),
        (before, postponed): (&State, &Transition),
    ) -> Result<Option<Vec<Literal>>, Stop> {
        let mut obstacles = Vec::from_iter(self.to_free(after, &residual.moves)?);
        for one in &residual.moves {
            let horizon =
                self.calculus.thread(after[one.position as usize].0).horizon.intersection(&self.calculus.clocks);
            let allowed = postponed.blocking.within(&horizon);
            for Blocker { edit, label, .. } in self.blockers(after, one).into_iter().filter(|blocker| blocker.present) {
                if let Some(label) =
                    label.filter(|&own| self.calculus.visible_labels.contains(own) && !allowed.contains(own))
                {
                    obstacles.push(
                        [self.to_add(before, postponed, label), Vec::from_iter(edit.map(|edit| (edit, false)))]
                            .concat(),
                    );
                }
            }
        }
        Ok(obstacles.into_iter().min_by_key(Vec::len))
    }
}
