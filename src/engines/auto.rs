//! Picks and combines the engines.

use super::bounds::BRIEF;
use super::rounds::{self, Entrant, Results};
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
/// Effort for an engine that often answers at once, before the others start.
const HEAD_START: u64 = 4_000_000;
/// The symbolic engine first builds its formulas, so it needs longer for an answer.
const SYMBOLIC_HEAD_START: u64 = 16_000_000;
/// Composition gets this much more for each node of the model, as its work is in proportion to that of reading it.
const EFFORT_A_NODE: u64 = 200;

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

    /// No engine is best on all models, so after a glance they all take turns.
    fn combine(&self, composing: bool) -> Answer {
        let glance = self.glance();
        let demand = self.question.demand;
        // A state that is coherent, but not steady or not guarded, has no counterexample, and ends the search all the same.
        let unsteady = demand.steady && matches!(glance.finding, Finding::Unknown(Stop::Unsupported(_)));
        if glance.is_final() || unsteady || demand.guarded && !glance.guarded {
            return glance;
        }
        let entrants = self.entrants(composing);
        let results =
            self.watch.lend(self.bounds.effort(false), |watch| rounds::share(watch, &entrants, Answer::is_settled));
        conclude(glance, results)
    }

    /// The cheap and the likely first.
    fn entrants(&self, composing: bool) -> Vec<Entrant<'_, Answer>> {
        let Job { model, root, question, bounds, .. } = *self;
        let effort = self.effort();
        // A bound on states or depth does not end these engines.
        let open_ended = if self.watch.has_deadline() { effort } else { effort.min(bounds.turn()) };
        let entrant = |search: Search, head_start, limit| Entrant {
            job: Box::new(move |watch| search(&Calculus::new(model, root, watch), &question, bounds)),
            head_start,
            limit,
            minor: false,
        };
        let mut entrants = Vec::new();
        if composing {
            entrants.push(entrant(compose::check_parts, HEAD_START + EFFORT_A_NODE * model.size() as u64, open_ended));
        }
        if question.demand.property != StateProperty::UniqueNormalForm {
            entrants.push(entrant(reduced::check, HEAD_START, effort));
            entrants.push(Entrant { minor: true, ..entrant(walk::check, HEAD_START, open_ended) });
            entrants.push(entrant(symbolic::check, SYMBOLIC_HEAD_START, open_ended));
        }
        entrants.push(entrant(explicit::check, 0, effort));
        entrants
    }
}

/// A fault of any engine comes before the verdict of another.
fn conclude(glance: Answer, Results { mut all, winner, stop }: Results<Answer>) -> Answer {
    let winner = winner.and_then(|index| all[index].take());
    let mut others: Vec<_> = all.into_iter().flatten().collect();
    if let Some(index) = others.iter().position(Answer::is_fault) {
        return others.swap_remove(index);
    }
    match winner {
        Some(answer) => Answer { lock: glance.lock.or(answer.lock), ..answer },
        None => give_up(glance, others, stop),
    }
}

/// The explicit engine speaks for all, since it can say how far all is well.
fn give_up(mut glance: Answer, mut answers: Vec<Answer>, stop: Option<Stop>) -> Answer {
    let lock = glance.lock.take();
    // An engine may have had its verdict in hand when the bound was met.
    if let Some(index) = answers.iter().position(|answer| answer.stop().is_none()) {
        let answer = answers.swap_remove(index);
        return Answer { lock: lock.or(answer.lock), ..answer };
    }
    let stop = stop.or_else(|| answers.iter().filter_map(Answer::stop).find(|stop| stop.is_final()).cloned());
    let own = answers.iter().position(|answer| answer.method == Method::Explicit).map(|index| answers.remove(index));
    let own_stop = own.as_ref().and_then(Answer::stop).cloned();
    let mut answer = own.filter(|own| own.states >= glance.states).unwrap_or(glance);
    let reason = stop.clone().filter(Stop::is_final).or(own_stop.clone()).or(stop).unwrap_or(Stop::Effort);
    let searches = answers.iter().filter(|answer| matches!(answer.method, Method::Reduced | Method::Symbolic));
    let stops = searches.filter_map(|answer| Some((answer.method, answer.stop()?.clone())));
    for (method, stop) in own_stop.map(|stop| (Method::Explicit, stop)).into_iter().chain(stops) {
        if stop != reason {
            answer.notes.push(Note::AlsoGaveUp(method, stop));
        }
    }
    Answer { finding: Finding::Unknown(reason), lock: lock.or(answer.lock), ..answer }
}
