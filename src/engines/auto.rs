//! Picks and combines the engines.

use super::bounds::BRIEF;
use super::{
    Answer, Bounds, Engine, Finding, Method, Note, Question, compose, explicit, may_grow, reduced, symbolic, walk,
};
use crate::base::{Stop, Watch};
use crate::kernel::Calculus;
use crate::kernel::StateProperty;
use crate::model::{NodeId, Spt, Term};

/// Effort for a look at the first states.
const GLANCE: u64 = 6_000_000;
/// Beyond this many states another engine's certificate is likely to be smaller.
const FEW_STATES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub model: &'a Spt,
    pub root: NodeId,
    pub question: Question,
    pub bounds: &'a Bounds,
    pub watch: &'a Watch,
}

type Search = fn(&Calculus, &Question, &Bounds) -> Answer;

impl Job<'_> {
    pub fn decide(&self, engine: Engine) -> Answer {
        match engine {
            Engine::Explicit => self.run(explicit::check, self.effort()),
            Engine::Symbolic => self.run(symbolic::check, self.effort()),
            Engine::Compose => self.run(compose::check, self.effort()),
            Engine::Reduced => self.run(reduced::check, self.effort()),
            Engine::Auto => self.combine(true),
        }
    }

    /// A part of a larger process. Only the symbolic engine can count its `unbounded` threads.
    pub fn decide_part(&self, unbounded: &[Term], composing: bool) -> Answer {
        if unbounded.is_empty() {
            return self.combine(composing);
        }
        self.watch.lend(self.effort().min(BRIEF), |watch| {
            let calculus = Calculus::new(self.model, self.root, watch).with_unbounded(unbounded);
            symbolic::check(&calculus, &self.question, self.bounds)
        })
    }

    fn effort(&self) -> u64 {
        self.bounds.effort(may_grow(self.model, self.root).is_some())
    }

    fn run(&self, search: Search, effort: u64) -> Answer {
        self.watch
            .lend(effort, |watch| search(&Calculus::new(self.model, self.root, watch), &self.question, self.bounds))
    }

    /// The explicit engine on the first states. It settles a small model, and meets an early priority lock.
    pub fn glance(&self) -> Answer {
        let bounds = &Bounds { states: self.bounds.states.min(FEW_STATES), ..self.bounds.clone() };
        Job { bounds, ..*self }.run(explicit::check, GLANCE)
    }

    /// Looks for a priority lock, if `engine` has proved the goal without meeting a state.
    pub fn probed(&self, answer: Answer, engine: Engine) -> Answer {
        if !matches!((engine, &answer.finding), (Engine::Symbolic | Engine::Compose, Finding::Holds(_))) {
            return answer;
        }
        let quiet = Job { question: Question { certify: false, ..self.question }, ..*self };
        match quiet.glance() {
            fault @ Answer { finding: Finding::Unknown(Stop::Fault(_)), .. } => fault,
            Answer { finding: Finding::Fails(_), .. } => {
                Answer::unknown(answer.method, Stop::Fault("two engines gave opposite verdicts".into()))
            }
            Answer { lock, .. } => Answer { lock, ..answer },
        }
    }

    /// The cheap and the likely first. No engine is best on all models, so each gets a turn that ends.
    fn combine(&self, composing: bool) -> Answer {
        let glance = self.glance();
        let demand = self.question.demand;
        // A state that is coherent, but not steady or not guarded, has no counterexample, and ends the search all the same.
        let unsteady = demand.steady && matches!(glance.finding, Finding::Unknown(Stop::Unsupported(_)));
        if glance.is_final() || unsteady || demand.guarded && !glance.guarded {
            return glance;
        }
        let effort = self.effort();
        let by_states = demand.property != StateProperty::UniqueNormalForm;
        let turns: [(bool, Search, u64); 3] = [
            (composing, compose::check_parts, self.bounds.turn()),
            (by_states, walk::check, 3 * GLANCE),
            (by_states, symbolic::check, self.bounds.turn()),
        ];
        let mut symbolic = None;
        for (_, method, turn) in turns.into_iter().filter(|&(applies, ..)| applies) {
            match self.run(method, effort.min(turn)) {
                answer if answer.is_final() => return Answer { lock: glance.lock, ..answer },
                Answer { method: Method::Symbolic, finding: Finding::Unknown(stop), .. } => symbolic = Some(stop),
                _ => {}
            }
        }
        let mut explicit = self.run(explicit::check, effort);
        match symbolic.filter(|_| !explicit.is_final()) {
            Some(Stop::Effort) if self.watch.has_deadline() => {
                return Answer { lock: explicit.lock, ..self.run(symbolic::check, effort) };
            }
            stop => explicit.notes.extend(stop.map(|stop| Note::AlsoGaveUp(Method::Symbolic, stop))),
        }
        explicit
    }
}
