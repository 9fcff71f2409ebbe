//! The states of a graph, numbered as they are met.

use super::moves::{MOST_STEPS, Step};
use crate::base::{Numbered, Stop};
use crate::congruence::Classes;
use crate::kernel::Calculus;
use crate::model::ccs::{Id, System};
use crate::model::{Group, Names};
use crate::net::Net;
use crate::report::{SHORT, Transition};
use crate::syntax::Source;

pub struct State {
    pub text: String,
    /// The same without the binders round it all, which most states have in common.
    pub brief: String,
    /// It has none until it is expanded.
    pub steps: Option<Vec<Step>>,
    /// Whether some of its steps are left out.
    pub more: bool,
}

impl State {
    pub fn closed(text: String, brief: String) -> Self {
        Self { text, brief, steps: None, more: false }
    }
}

/// States, numbered in the order in which they are met. The first is the process.
pub trait Space {
    fn len(&self) -> usize;
    fn state(&self, number: usize) -> State;
    /// The steps of a state, the blocked ones last, and whether there are more than those.
    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop>;
}

/// The derivatives of a process, modulo structural congruence.
pub struct Derivatives<'c, 'm> {
    /// The page's text, of which the model may be a translation.
    source: &'c Source,
    net: Net<'c, 'm>,
    classes: Classes<'c, 'm>,
}

impl<'c, 'm> Derivatives<'c, 'm> {
    pub fn new(source: &'c Source, calculus: &'c Calculus<'m>) -> Result<Self, Stop> {
        let mut net = Net::new(calculus);
        let mut classes = Classes::new(calculus);
        classes.number(net.initial()?)?;
        Ok(Self { source, net, classes })
    }
}

impl Space for Derivatives<'_, '_> {
    fn len(&self) -> usize {
        self.classes.states.len()
    }

    fn state(&self, number: usize) -> State {
        let calculus = self.net.calculus;
        let group = calculus.group(&self.classes.states[number], &Names::default());
        let text = calculus.model.print_group(&group, 2 * SHORT);
        State::closed(text, calculus.model.print_group(&Group { bound: Names::default(), ..group }, SHORT))
    }

    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop> {
        let calculus = self.net.calculus;
        let state = self.classes.states[state].clone();
        let enabled = calculus.derive(&state, &calculus.horizons()?, true)?;
        let mut steps = Numbered::default();
        for step in enabled.iter().take(MOST_STEPS) {
            let told = Transition::new(calculus, &state, step, 1)?;
            let target = self.classes.number(self.net.marking(calculus.target(&state, &step.moves)?)?)?;
            steps.insert(Step {
                target: Some(target as usize),
                ..Step::of_transition(self.source, calculus.model, &told)
            });
        }
        let (blocked, more) = Step::blocked(self.source, calculus, &state)?;
        steps.extend(blocked);
        Ok((steps.into_iter().collect(), more || enabled.len() > MOST_STEPS))
    }
}

/// The derivatives of a CCS agent, by Milner's own rules.
pub struct Agents<'m> {
    source: &'m Source,
    system: System<'m>,
    states: Numbered<Id>,
}

impl<'m> Agents<'m> {
    pub fn new(source: &'m Source, mut system: System<'m>) -> Result<Self, Stop> {
        let states = Numbered::from_iter([system.state(system.program.roots[0])?]);
        Ok(Self { source, system, states })
    }
}

impl Space for Agents<'_> {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn state(&self, number: usize) -> State {
        let program = &self.system.program;
        let state = self.states[number];
        State::closed(program.print(state, 2 * SHORT), program.print(program.unrestricted(state), SHORT))
    }

    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop> {
        let all = self.system.firings(self.states[state])?;
        let mut steps = Vec::new();
        for firing in all.iter().take(MOST_STEPS) {
            let target = Some(self.states.insert_full(firing.target).0);
            steps.push(Step { target, ..Step::of_firing(self.source, &self.system, firing) });
        }
        Ok((steps, all.len() > MOST_STEPS))
    }
}
