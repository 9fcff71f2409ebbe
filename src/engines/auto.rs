//! Picks and combines the engines.

use super::{Answer, Bounds, Finding, Question, explicit, may_grow, symbolic, walk};
use crate::base::{Stop, Watch};
use crate::kernel::Calculus;
use crate::model::{Model, NodeId};
use crate::syntax::Property;

/// Which engine decides a goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Picks and combines the others.
    #[default]
    Auto,
    /// Builds the class of all derivatives, breadth first.
    Explicit,
    /// Finds a class as an invariant over thread counts, with a SAT solver.
    Symbolic,
}

/// Effort for a look at the first states, for a model that may be infinite, which is some seconds,
/// and for one that is not.
const GLANCE: u64 = 6_000_000;
pub const BRIEF: u64 = 250_000_000;
pub const PATIENT: u64 = 3_000_000_000;
/// Beyond this many states another engine's certificate is likely to be smaller.
const FEW_STATES: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub model: &'a Model,
    pub root: NodeId,
    pub question: Question,
    pub bounds: &'a Bounds,
    pub watch: &'a Watch,
}

type Method = fn(&Calculus, &Question, &Bounds) -> Answer;

impl Job<'_> {
    pub fn decide(&self, engine: Engine) -> Answer {
        let effort = self.bounds.effort(may_grow(self.model, self.root).is_some());
        match engine {
            Engine::Explicit => self.run(explicit::check, effort),
            Engine::Symbolic => self.probed(self.run(symbolic::check, effort)),
            Engine::Auto => self.combine(effort),
        }
    }

    fn run(&self, method: Method, effort: u64) -> Answer {
        method(&Calculus::new(self.model, self.root, &self.watch.allowing(effort)), &self.question, self.bounds)
    }

    /// The explicit engine on the first states. It settles a small model, and meets an early priority lock.
    fn glance(&self) -> Answer {
        let bounds = &Bounds { states: self.bounds.states.min(FEW_STATES), ..self.bounds.clone() };
        Job { bounds, ..*self }.run(explicit::check, GLANCE)
    }

    fn probed(&self, answer: Answer) -> Answer {
        let quiet = Job { question: Question { certify: false, ..self.question }, ..*self };
        let lock = matches!(answer.finding, Finding::Holds(_)).then(|| quiet.glance().lock).flatten();
        Answer { lock, ..answer }
    }

    fn combine(&self, effort: u64) -> Answer {
        if self.question.demand.property == Property::UniqueNormalForm {
            return self.run(explicit::check, effort);
        }
        let glance = self.glance();
        if glance.is_final() {
            return glance;
        }
        let walk = self.run(walk::check, 3 * GLANCE);
        if walk.is_final() {
            return walk;
        }
        // Neither engine is better on all models, so the symbolic one gets a turn that ends.
        let symbolic = self.run(symbolic::check, effort.min(PATIENT / 3));
        if symbolic.is_final() {
            return Answer { lock: glance.lock, ..symbolic };
        }
        let mut explicit = self.run(explicit::check, effort);
        let Finding::Unknown(stop) = &symbolic.finding else { return explicit };
        if explicit.is_final() {
            return explicit;
        } else if *stop == Stop::Effort && self.watch.has_deadline() {
            return Answer { lock: explicit.lock, ..self.run(symbolic::check, effort) };
        }
        explicit.notes.push(format!("the symbolic engine gave up too: {stop}"));
        explicit
    }
}
