//! Decides a `for all` goal: by a proof, or by its least failing instance.

use super::{Decision, Lock, Prover, hints};
use crate::base::{Stop, Watch};
use crate::engines::rounds::{self, Entrant, Results};
use crate::engines::{Answer, Engine, Finding, Job, Method, Note, Progress, Question, Values};
use crate::input::{Goal, Model};
use crate::kernel::{Instances, Modulo, StateProperty};
use crate::syntax::{Cause, Diagnostic, assignments};

/// So many instances are read even after a proof, for their priority locks.
const FIRST_INSTANCES: usize = 3;
/// With no timeout, the search for a failing instance ends here at the latest.
const MOST_INSTANCES: usize = 1000;
/// Effort for a proof before any instance is tried. Most proofs need far less.
const PROOF_HEAD_START: u64 = 20_000_000;
/// Effort for the engine that proved the last instance, before the others get their turns at this one.
const FAVOURITE_HEAD_START: u64 = 10_000_000;

/// Decides a goal that is about one instance.
type Decide = fn(&Prover, &Model, &Goal, Option<Modulo>) -> Result<Decision, Diagnostic>;

/// Which of the two ways to decide a family has the last word.
enum Attempts {
    Proof(Decision),
    Search(Result<Decision, Diagnostic>),
}

/// All values from the least ones on, by their sum and then in order.
fn instances(least: &[(String, i64)]) -> impl Iterator<Item = Values> + '_ {
    let next = |steps: &Vec<i64>| {
        let mut steps = steps.clone();
        let last = steps.iter().rposition(|&step| step > 0).unwrap_or(0);
        let moved = std::mem::take(&mut steps[last]);
        steps[least.len() - 1] = if last == 0 { moved + 1 } else { moved - 1 };
        if last > 0 {
            steps[last - 1] += 1;
        }
        Some(steps)
    };
    std::iter::successors(Some(vec![0; least.len()]), next).map_while(move |steps| {
        least.iter().zip(steps).map(|((name, least), step)| Some((name.clone(), least.checked_add(step)?))).collect()
    })
}

/// A lock of one instance, with the values of all its parameters.
fn at_instance(lock: Lock) -> Lock {
    Lock { instance: Some(Vec::from_iter(lock.process.model.parameters.clone())), ..lock }
}

impl Prover<'_> {
    /// Without a proof, it is an error if one of the first instances is no valid model.
    pub(super) fn family(&self, family: &Instances, decide: Decide) -> Result<Decision, Diagnostic> {
        let first = instances(&family.goal.for_all).take(FIRST_INSTANCES).map(|values| family.model.instance(&values));
        let mut decision = match self.prove_or_refute(family, decide)? {
            Attempts::Proof(decision) => decision,
            Attempts::Search(result) => {
                // The search itself reports an instance that is beyond the bounds.
                let mut read =
                    first.take_while(|model| !model.as_ref().is_err_and(|error| error.cause() == Cause::Resources));
                return read.try_for_each(|model| model.map(drop)).and(result);
            }
        };
        if let (Finding::Holds(_), Some(property)) = (&decision.answer.finding, family.provable) {
            // A proof is about the instances that are valid.
            for model in first {
                let model = match model {
                    Ok(model) => model,
                    Err(error) if error.cause() == Cause::Fault => return Err(error),
                    Err(_) => continue,
                };
                if decision.lock.is_none() {
                    decision.lock = self.probe(&model, &family.goal, property)?.map(at_instance);
                }
            }
        }
        Ok(decision)
    }

    /// The search for a proof and that for a failing instance take turns, so that neither holds up the other.
    fn prove_or_refute(&self, family: &Instances, decide: Decide) -> Result<Attempts, Diagnostic> {
        let Prover { engine, certify, probing, generalising, bounds, .. } = *self;
        let prove = |watch: &Watch| {
            let answer = Prover { engine, certify, probing, generalising, bounds, watch }.prove_for_all(family);
            Decision::new(answer, None, &family.model).without_fault()
        };
        let search = |watch: &Watch| {
            Prover { engine, certify, probing, generalising, bounds, watch }.search_instances(family, decide)
        };
        if std::env::var("NOI").is_ok() {
            return Ok(Attempts::Proof(prove(self.watch)?));
        } //DBG
        let entrants = [
            Entrant { job: Box::new(prove), head_start: PROOF_HEAD_START, limit: u64::MAX, minor: false },
            Entrant { job: Box::new(search), head_start: 0, limit: u64::MAX, minor: false },
        ];
        let settles = |result: &Result<Decision, Diagnostic>| match result {
            Ok(decision) => decision.answer.stop().is_none(),
            Err(error) => error.cause() == Cause::Fault,
        };
        let Results { mut all, stop, .. } = rounds::share(self.watch, &entrants, settles);
        let search = all.pop().flatten();
        let stopped = Decision::new(Answer::unknown(Method::None, stop.unwrap_or(Stop::Effort)), None, &family.model);
        let Some(proof) = all.pop().flatten().transpose()? else { return Ok(Attempts::Proof(stopped)) };
        match (proof.answer.stop(), search) {
            (_, Some(Err(error))) if error.cause() == Cause::Fault => Err(error),
            (None, Some(Ok(search))) if search.answer.stop().is_none() => {
                Err(Diagnostic::fault("an instance fails, though its family was proved"))
            }
            (None, _) => Ok(Attempts::Proof(proof)),
            (Some(_), None) => Ok(Attempts::Proof(stopped)),
            (Some(_), Some(search)) => Ok(Attempts::Search(search.map(|search| self.unproved(family, proof, search)))),
        }
    }

    /// The failure that the search has found, or else why there is no proof and how far the search has got.
    fn unproved(&self, family: &Instances, proof: Decision, search: Decision) -> Decision {
        if search.answer.stop().is_none() {
            return search;
        }
        let method = if search.answer.method == Method::None { proof.answer.method } else { search.answer.method };
        let hint = search.answer.hint.or(proof.answer.hint).unwrap_or_else(|| hints::for_family(family, self.watch));
        let notes = proof.answer.notes.into_iter().chain(search.answer.notes).collect();
        let answer = Answer { method, notes, hint: Some(hint), ..proof.answer };
        Decision { answer, lock: search.lock, ..proof }
    }

    /// Looks for a priority lock among the first states of an instance.
    fn probe(&self, model: &Model, goal: &Goal, property: StateProperty) -> Result<Option<Lock>, Diagnostic> {
        let process = model.select(&goal.processes)?.in_calculus()?;
        let question = Question { demand: property.into(), certify: false };
        let job = Job { model: &process.model, root: process.root, question, bounds: self.bounds, watch: self.watch };
        let glance = job.glance();
        match glance.finding {
            Finding::Unknown(Stop::Fault(what)) => Err(Diagnostic::fault(&what)),
            Finding::Fails(_) => Err(Diagnostic::fault("an instance fails, though its family was proved")),
            Finding::Holds(_) | Finding::Unknown(_) => {
                Ok(glance.lock.map(|trace| Lock { process, trace, instance: None }))
            }
        }
    }

    /// Finds the least instance that fails, or notes how many hold.
    fn search_instances(&self, family: &Instances, decide: Decide) -> Result<Decision, Diagnostic> {
        let mut open = Decision::new(Answer::unknown(Method::None, Stop::Effort), None, &family.model);
        let timed = self.watch.has_deadline();
        let watch = &self.watch.allowing(if timed { u64::MAX } else { self.bounds.brief() });
        // Composition never refutes.
        let engine = if self.engine == Engine::Compose { Engine::Auto } else { self.engine };
        let prover = Prover { engine, generalising: false, watch, ..*self };
        let goal = Goal { for_all: Vec::new(), ..family.goal.clone() };
        let mut last = None;
        let mut end = None;
        for values in instances(&family.goal.for_all).take(if timed { usize::MAX } else { MOST_INSTANCES }) {
            self.bounds.report(|| Progress::new("instances", assignments(&values)));
            let model = match family.model.instance(&values) {
                Ok(model) => model,
                Err(error) if error.cause() == Cause::Fault => return Err(error),
                Err(error) => {
                    end = Some((
                        values,
                        error.into_stop(|why| Stop::Unsupported(format!("the model is not valid: {why}"))),
                    ));
                    break;
                }
            };
            let mut decision = prover.instance(&model, &goal, family.modulo, open.answer.method, decide)?;
            open.lock = open.lock.or(decision.lock.take().map(at_instance));
            match decision.answer.finding {
                Finding::Holds(_) => {
                    open.answer.method = decision.answer.method;
                    last = Some(values);
                }
                Finding::Fails(_) => {
                    let answer = Answer::new(decision.answer.method, decision.answer.finding);
                    let answer = Answer { notes: vec![Note::LeastFailure(values)], ..answer };
                    return Ok(Decision { answer, lock: open.lock, ..decision });
                }
                Finding::Unknown(stop) => {
                    // The advice for one instance that is too large does not fit a family.
                    open.answer.hint =
                        decision.answer.hint.filter(|_| matches!(stop, Stop::Unsupported(_) | Stop::TooLarge(_)));
                    end = Some((values, stop));
                    break;
                }
            }
        }
        open.answer.notes = vec![Note::Tried { least: family.goal.for_all.clone(), last, end }];
        Ok(open)
    }

    /// The method that proved the last instance is likely to prove this one, and spares the others their turns.
    fn instance(
        &self,
        model: &Model,
        goal: &Goal,
        modulo: Option<Modulo>,
        last: Method,
        decide: Decide,
    ) -> Result<Decision, Diagnostic> {
        if let Err(stop) = self.watch.spend(100 * model.native().map_or(0, |model| model.size())) {
            return Ok(Decision::new(Answer::unknown(Method::None, stop), None, model));
        }
        let favourite = match (self.engine, last) {
            (Engine::Auto, Method::Symbolic) => Some(Engine::Symbolic),
            (Engine::Auto, Method::Reduced) => Some(Engine::Reduced),
            _ => None,
        };
        if let Some(engine) = favourite {
            let job = |watch: &Watch| decide(&Prover { engine, probing: false, watch, ..*self }, model, goal, modulo);
            let decision = self.watch.lend(FAVOURITE_HEAD_START, job)?;
            if decision.answer.is_final() {
                return Ok(decision);
            }
        }
        decide(self, model, goal, modulo)
    }
}
