//! Walks the exact rules along a path that an engine has found.

use crate::base::Stop;
use crate::kernel::StateProperty;
use crate::kernel::format::{Ending, Refutation, Step};
use crate::kernel::refutation::describe;
use crate::kernel::{Calculus, Derivative, Flaw, State};
use crate::model::{Action, Names};
use crate::net::{Marking, count_of};

#[derive(Clone)]
pub struct Replay<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    pub state: State,
    pub trace: Vec<Step>,
}

impl<'c, 'm> Replay<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>) -> Result<Self, Stop> {
        Ok(Self { calculus, state: calculus.initial()?, trace: Vec::new() })
    }

    /// Takes a transition whose target, as the engine would `view` it, is `wanted`.
    /// The engine may have chosen other names for new binders, so ≡ is tried after equality.
    pub fn step_to(
        &mut self,
        wanted: &Marking,
        mut view: impl FnMut(Action, &State) -> Result<Option<Marking>, Stop>,
    ) -> Result<(), Stop> {
        let calculus = self.calculus;
        // Mostly just the threads move of which fewer are wanted, so those are tried first.
        let leaves = |&position: &u32| {
            let (id, count) = self.state[position as usize];
            count_of(wanted, id) < count
        };
        let likely = Vec::from_iter((0..self.state.len() as u32).filter(leaves));
        let all = Vec::from_iter(0..self.state.len() as u32);
        for (movers, exact) in [(&likely, false), (&all, false), (&all, true)] {
            for transition in &calculus.transitions_among(&self.state, movers)? {
                let target = calculus.target(&self.state, &transition.moves)?;
                let Some(seen) = view(transition.action, &target)? else { continue };
                if seen == *wanted || exact && calculus.congruent(&seen, wanted, &Names::default())? {
                    self.trace.push(describe(calculus, transition));
                    self.state = target;
                    return Ok(());
                }
            }
        }
        Err(Stop::Fault("a trace did not replay".into()))
    }

    /// The trace as a refutation, if its last state is at fault under the exact congruence.
    pub fn refutation(self, property: StateProperty) -> Result<Option<Refutation>, Stop> {
        let last = Derivative::new(self.calculus, self.state)?;
        let pair = |i: usize, j: usize| [i, j].map(|index| describe(self.calculus, &last.transitions[index]));
        let ending = last.flaw(property)?.map(|flaw| match flaw {
            Flaw::OpenDiamond(i, j) => Ending::Diamond(pair(i, j)),
            Flaw::Unobservable(i, j) => Ending::Observability(pair(i, j)),
            Flaw::Deadlock => Ending::Deadlock,
        });
        Ok(ending.map(|ending| Refutation { trace: self.trace, ending }))
    }
}
