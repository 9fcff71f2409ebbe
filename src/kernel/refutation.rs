//! Checks a refutation: the trace replays, and its last state is at fault under the exact congruence.

use super::StateProperty;
use super::format::{Ending, Refutation, Step};
use super::{Calculus, Derivative, Refusal, State, Transition, require};
use crate::model::{Action, Names};

pub fn check(calculus: &Calculus, refutation: &Refutation, property: StateProperty) -> Result<(), Refusal> {
    let last = Derivative::new(calculus, replay(calculus, calculus.initial()?, &refutation.trace)?)?;
    let find = |step| find(calculus, &last.transitions, step);
    match (&refutation.ending, property) {
        (Ending::Diamond([first, second]), StateProperty::Coherent) => {
            require(last.open_diamond(find(first)?, find(second)?)?, || {
                "the two transitions are not independent, or they reconverge".into()
            })
        }
        (Ending::Observability([first, second]), StateProperty::Coherent | StateProperty::Observable) => {
            require(last.unobservable(find(first)?, find(second)?)?, || "the two transitions are observable".into())
        }
        (Ending::Deadlock, StateProperty::DeadlockFree) => {
            require(last.deadlocked(), || "the last state is no deadlock".into())
        }
        (Ending::NormalForms([first, second]), StateProperty::UniqueNormalForm) => {
            let first = normal_form(&last, first)?;
            let second = normal_form(&last, second)?;
            require(!calculus.congruent(&first, &second, &Names::default())?, || {
                "the two normal forms are congruent".into()
            })
        }
        _ => Err(Refusal::new(format!("the counterexample is not one to `{property}`"))),
    }
}

fn normal_form(start: &Derivative, path: &[Step]) -> Result<State, Refusal> {
    require(path.iter().all(|step| step.action == "tau"), || "a path to a normal form is not silent".into())?;
    let end = replay(start.calculus, start.state.clone(), path)?;
    let stable = start.calculus.transitions(&end)?.iter().all(|step| step.action != Action::Tau);
    require(stable, || "a path does not end in a normal form".into()).map(|()| end)
}

fn replay(calculus: &Calculus, start: State, trace: &[Step]) -> Result<State, Refusal> {
    trace.iter().try_fold(start, |state, step| {
        let mut movers = Vec::from_iter(step.moves.iter().map(|&[position, ..]| position));
        movers.sort_unstable();
        let transitions = calculus.transitions_among(&state, &movers)?;
        Ok(calculus.target(&state, &transitions[find(calculus, &transitions, step)?].moves)?)
    })
}

/// The position of a certificate's step among the transitions of its state.
pub fn find(calculus: &Calculus, transitions: &[Transition], step: &Step) -> Result<usize, Refusal> {
    let position = transitions.iter().position(|transition| {
        spelt_moves(transition).eq(step.moves.iter().copied()) && describe(calculus, transition) == *step
    });
    position.ok_or_else(|| {
        Refusal::new(format!("the step {:?} by {:?} is not a transition of its state", step.action, step.moves))
    })
}

/// A transition as a certificate writes it.
pub fn describe(calculus: &Calculus, transition: &Transition) -> Step {
    Step { action: calculus.model.symbols.action(transition.action), moves: spelt_moves(transition).collect() }
}

fn spelt_moves(transition: &Transition) -> impl Iterator<Item = [u32; 3]> {
    transition.moves.iter().map(|one| [one.position, one.branch, one.copies])
}
