//! A refutation, retold so that it teaches.

use super::congruence::{Apart, tell_apart};
use super::steps::{key_of, prefixes, print_state};
use super::{Blocked, Counterexample, Gap, LONG, Prefix, Residual, SHORT, TraceStep, Transition, Violation};
use crate::base::{Stop, counted, optional};
use crate::kernel::format::{Ending, Refutation, Step};
use crate::kernel::refutation::find;
use crate::kernel::{self, Calculus, Derivative, Move, Refusal, State};
use crate::model::{Action, Labels, Names, NodeId};
use crate::syntax::Diagnostic;
use std::collections::BTreeSet;

fn position(calculus: &Calculus, transitions: &[kernel::Transition], step: &Step) -> Result<usize, Stop> {
    find(calculus, transitions, step).map_err(Refusal::into_stop)
}

/// The trace must be one that the rules have been asked about.
pub fn retell(calculus: &Calculus, mut state: State, trace: &[Step]) -> Result<(Vec<TraceStep>, State), Stop> {
    let mut told = Vec::new();
    for step in trace {
        let moves =
            &Vec::from_iter(step.moves.iter().map(|&[position, branch, copies]| Move { position, branch, copies }));
        let prefixes = prefixes(calculus, &state, moves);
        let key = key_of(calculus, &state, moves);
        state = calculus.target(&state, moves)?;
        let most = if trace.len() > 1000 { 80 } else { SHORT };
        told.push(TraceStep {
            action: step.action.clone(),
            target: print_state(calculus, &state, most),
            prefixes,
            key,
        });
    }
    Ok((told, state))
}

fn contrast(calculus: &Calculus, states: [&State; 2]) -> Result<Apart, Stop> {
    tell_apart(calculus.model, states.map(|state| calculus.group(state, &Names::default())), calculus.watch)
}

fn who_blocks(blocked: &[Blocked]) -> impl Iterator<Item = String> {
    blocked.iter().flat_map(|step| step.blockers.iter().take(2)).map(ToString::to_string)
}

fn some_labels(calculus: &Calculus, labels: &Labels) -> String {
    Vec::from_iter(labels.iter().take(8).map(|label| calculus.model.print_action(Action::Label(label)))).join(", ")
}

/// The prefixes of the text that fire in a step.
fn fired(from: &Derivative, step: &kernel::Transition) -> BTreeSet<NodeId> {
    let thread = |one: &Move| from.calculus.thread(from.state[one.position as usize].0);
    step.moves.iter().map(|one| thread(one).branches[one.branch as usize].prefix).collect()
}

/// What two transitions compete for: one prefix, or the choice of one thread.
fn contested(from: &Derivative, i: usize, j: usize) -> Option<String> {
    let [first, second] = [i, j].map(|index| &from.transitions[index]);
    let single = |one: &&Move| from.state[one.position as usize].1 == 1;
    let shared = |one: &Move| Some((*one, *second.moves.iter().find(|other| other.position == one.position)?));
    // Every clocked thread takes part in both of two ticks, so only a choice tells them apart.
    let telling = |(one, other): &(Move, Move)| one.branch != other.branch || first.action.clock().is_none();
    let (one, other) = first.moves.iter().filter(single).filter_map(shared).find(telling)?;
    let Prefix { prefix, thread, .. } = prefixes(from.calculus, &from.state, &[one]).swap_remove(0);
    let prefix = from.calculus.model.as_written(prefix);
    Some(if one.branch == other.branch {
        format!("They compete for one partner, the prefix `{prefix}` of `{thread}`.")
    } else {
        format!("They are two branches of one choice, in `{thread}`.")
    })
}

/// Why no step of `after` can stand for `postponed`: the reason, and the same in words.
fn no_residual(
    last: &Derivative,
    after: &Derivative,
    postponed: &kernel::Transition,
    lead: &str,
    earlier: &str,
    alone: bool,
) -> (Gap, String) {
    let calculus = after.calculus;
    let action = calculus.model.print_action(postponed.action);
    let same: Vec<_> = after.transitions.iter().filter(|step| step.action == postponed.action).collect();
    let place = |step: &kernel::Transition| prefixes(calculus, &after.state, &step.moves).swap_remove(0).place;
    let list = |labels: Labels| some_labels(calculus, &labels);
    match (same.first(), same.iter().find(|step| step.blocking.is_below(&postponed.blocking))) {
        (None, _) if alone => {
            (Gap::NotRepeatable, format!("{lead} there is no second {action}: it neither repeats nor blocks itself."))
        }
        (None, _) => (Gap::NoSuchStep, format!("{lead} there is no {action} step.")),
        (Some(step), None) => {
            let more = step
                .blocking
                .constraints()
                .iter()
                .map(|(horizon, labels)| labels.minus(&postponed.blocking.within(horizon)));
            let more = list(Labels::union_of(more));
            (
                Gap::BlockingGrew,
                format!(
                    "{lead} the blocking of {action} has grown: at {} it has {more}, unlike {earlier}.",
                    place(step)
                ),
            )
        }
        (_, Some(step)) => {
            let more = step
                .prediction
                .entries()
                .iter()
                .map(|(horizon, labels)| labels.minus(postponed.prediction.at(horizon)));
            // If only this tells the two apart, the kernel has found it within the limits already.
            let between =
                calculus.growth_between_extremes((&last.state, &postponed.moves), (&after.state, &step.moves));
            let more = list(Labels::union_of(more.chain(between)));
            (
                Gap::PredictionGrew,
                format!(
                    "{lead} the prediction of {action} has grown: at {} it competes with {more}, unlike {earlier}.",
                    place(step)
                ),
            )
        }
    }
}

/// Where the first step leads that may stand for `postponed` after `taken`.
fn first_end<'d>(last: &'d Derivative, taken: usize, postponed: usize) -> Result<Option<&'d State>, Stop> {
    last.residuals(taken, postponed)?.first().map(|&step| last.after(taken)?.target(step)).transpose()
}

/// The fate of `postponed` after `taken`.
fn residual(last: &Derivative, taken: usize, postponed: usize) -> Result<Residual, Stop> {
    if let Some(state) = first_end(last, taken, postponed)? {
        return Ok(Residual::Reaches(Some(print_state(last.calculus, state, SHORT))));
    }
    let after = last.after(taken)?;
    let step = &last.transitions[postponed];
    Ok(Residual::Missing(no_residual(last, after, step, "", "", taken == postponed).0))
}

impl Counterexample {
    pub(crate) fn new(calculus: &Calculus, refutation: &Refutation) -> Result<Self, Stop> {
        let start = calculus.initial()?;
        let (trace, state) = retell(calculus, start.clone(), &refutation.trace)?;
        let violation = match refutation.ending {
            Ending::Diamond(_) => Violation::Diamond,
            Ending::Observability(_) => Violation::Observability,
            Ending::Deadlock => Violation::Deadlock,
            Ending::NormalForms(_) => Violation::NormalForms,
        };
        let mut this = Self {
            parameters: calculus.model.parameters.clone().into_iter().collect(),
            start: print_state(calculus, &start, LONG),
            state: print_state(calculus, &state, LONG),
            trace,
            glossary: calculus.model.glossary.clone(),
            ..Self::of(violation)
        };
        let last = Derivative::new(calculus, state)?;
        match &refutation.ending {
            Ending::Diamond(pair) => {
                let [i, j] = this.pair(&last, pair)?;
                this.open_diamond(&last, i, j)?;
            }
            Ending::Observability(pair) => {
                let [i, j] = this.pair(&last, pair)?;
                this.explanation.push(format!(
                    "Both do {}, and neither predicts the other, so nothing outside can tell which is taken. Yet their targets are not congruent:",
                    calculus.model.as_written(pair[0].action.clone())
                ));
                this.hint = Some("no blocking set can choose between two branches with one action: give them different actions, or one target".into());
                this.blame_difference(contrast(calculus, [last.target(i)?, last.target(j)?])?);
            }
            Ending::Deadlock => {
                this.explanation.push("It has no transition, though not all of its threads are zeros.".into());
                this.explanation.extend(who_blocks(&Blocked::all(calculus, &last.state, 6, |_| true)?));
                let threads =
                    last.state.iter().map(|&(id, _)| calculus.thread(id)).filter(|thread| !thread.branches.is_empty());
                this.explanation.extend(threads.take(6).map(|thread| {
                    let name = calculus.model.print(&thread.term, 60);
                    let offers = some_labels(calculus, &thread.initial);
                    format!("`{name}` is left offering {}", if offers.is_empty() { "tau" } else { &offers })
                }));
            }
            Ending::NormalForms([left, right]) => {
                let (left, one) = retell(calculus, last.state.clone(), left)?;
                let (right, other) = retell(calculus, last.state.clone(), right)?;
                this.paths = vec![left, right];
                this.explanation.push("Neither path can go on with tau, and their ends are not congruent:".into());
                this.explanation.extend(contrast(calculus, [&one, &other])?.lines);
            }
        }
        Ok(this)
    }

    fn blame_difference(&mut self, apart: Apart) {
        self.explanation.extend(apart.lines);
        if apart.twins {
            self.hint = Some(
                "the difference is between twin definitions: use one of them for both, or pass `--modulo bisim`".into(),
            );
        }
    }

    fn pair(&mut self, last: &Derivative, [first, second]: &[Step; 2]) -> Result<[usize; 2], Stop> {
        let pair =
            [position(last.calculus, &last.transitions, first)?, position(last.calculus, &last.transitions, second)?];
        for index in pair {
            self.transitions.push(Transition::new(last.calculus, &last.state, &last.transitions[index], LONG)?);
        }
        Ok(pair)
    }

    fn open_diamond(&mut self, last: &Derivative, i: usize, j: usize) -> Result<(), Stop> {
        let [first, second] = [0, 1].map(|index| self.transitions[index].action.clone());
        let silent = [i, j].map(|index| last.transitions[index].action == Action::Tau);
        self.explanation.push(match () {
            () if i == j => {
                let action = last.calculus.model.as_written(first.clone());
                format!("{action} does not block itself, so a second partner could take it at the same time.")
            }
            () if first == second => "They have one action and different targets, so they must reconverge.".into(),
            () => "Neither blocks the other, so they must reconverge.".into(),
        });
        self.hint = Some(match () {
            () if i == j => format!("let it block itself, as in `{first}:[{first}]`, or let it repeat unchanged"),
            () if silent == [true; 2] => "order the two with priorities, so that at most one is enabled".into(),
            () if first == second => "let only one of them be enabled, or let both orders end in one state".into(),
            () if silent.contains(&true) => {
                let winner = if silent[0] { &second } else { &first };
                format!("give {winner} priority, by adding it to the blocking set of the silent step")
            }
            () => "give one of them priority, by adding its action to the other's blocking set".into(),
        });
        if self.glossary.is_some() && (i == j || first != second || silent == [true; 2]) {
            self.hint =
                self.hint.take().map(|hint| format!("CCS has no priorities, but in its translation you can {hint}"));
        }
        self.explanation.extend(contested(last, i, j).filter(|_| i != j));
        // One open side is the fault, so a bound met on the other must not cost the verdict.
        let side =
            |taken, postponed| Ok::<_, Stop>(optional(residual(last, taken, postponed))?.unwrap_or(Residual::Unasked));
        self.residuals = Some([side(i, j)?, side(j, i)?]);
        for (taken, postponed, names) in [(i, j, ["first", "second"]), (j, i, ["second", "first"])] {
            if last.residuals(taken, postponed)?.is_empty() {
                let lead = if i == j { "But after it".to_owned() } else { format!("But after the {}", names[0]) };
                let earlier = if i == j { "before".to_owned() } else { format!("in the {}", names[1]) };
                let step = &last.transitions[postponed];
                let (reason, text) = no_residual(last, last.after(taken)?, step, &lead, &earlier, i == j);
                self.set_gap(Some(reason));
                self.explanation.push(text);
                self.explanation.extend(match reason {
                    Gap::BlockingGrew => {
                        Some("So a process in parallel could allow the earlier step and block the later one.".into())
                    }
                    Gap::PredictionGrew => {
                        Some("So the later step could block a partner that the earlier one allows.".into())
                    }
                    _ => None,
                });
                return self.now_blocked(last, last.after(taken)?, step);
            }
        }
        self.set_gap(Some(Gap::TargetsNotCongruent));
        self.explanation
            .push("Each can follow the other, but the two orders end in states that are not congruent:".into());
        if first != second {
            self.hint = self.hint.take().map(|hint| format!("let both orders end in one state, or {hint}"));
        }
        if let (Some(one), Some(other)) = (first_end(last, i, j)?, first_end(last, j, i)?) {
            self.blame_difference(contrast(last.calculus, [one, other])?);
        }
        Ok(())
    }

    /// If `postponed` is still on offer in `after` but priorities rule it out, says who blocks it.
    fn now_blocked(
        &mut self,
        last: &Derivative,
        after: &Derivative,
        postponed: &kernel::Transition,
    ) -> Result<(), Stop> {
        if after.transitions.iter().all(|step| step.action != postponed.action) {
            // Any `tau` is not this `tau`: it must be the same prefixes that wait.
            let wanted = |step: &kernel::Transition| {
                step.action == postponed.action
                    && (step.action != Action::Tau || fired(after, step) == fired(last, postponed))
            };
            let blocked = Blocked::all(after.calculus, &after.state, 1, wanted)?;
            self.explanation.extend(who_blocks(&blocked).map(|line| format!("There {line}.")));
        }
        Ok(())
    }
}

/// The warning for a trace that ends in a priority lock.
pub(crate) fn lock_warning(calculus: &Calculus, process: &str, trace: &[Step]) -> Result<Diagnostic, Stop> {
    let (told, state) = retell(calculus, calculus.initial()?, trace)?;
    let blocked = Blocked::all(calculus, &state, 6, |_| true)?;
    let when =
        if trace.is_empty() { "from the start".to_owned() } else { format!("after {}", counted(trace.len(), "step")) };
    let mut warning =
        Diagnostic::warning(format!("{process} is in a priority lock {when}: priorities block every step"));
    if let Some(blocker) = blocked.iter().flat_map(|step| &step.blockers).next() {
        warning = warning.at(blocker.waiting.place.clone());
    }
    if !told.is_empty() {
        let last: Vec<_> = told[told.len().saturating_sub(20)..].iter().map(|step| &*step.action).collect();
        warning =
            warning.note(format!("the trace is {}{}", if last.len() < told.len() { "… " } else { "" }, last.join(" ")));
    }
    warning = warning.note(format!("the state is {}", print_state(calculus, &state, SHORT)));
    warning.notes.extend(who_blocks(&blocked).collect::<crate::base::Numbered<_>>());
    Ok(warning.hint("drop one of these blockers, or let the rivals take turns; a state that cannot move counts as coherent, but not as deadlock-free"))
}
