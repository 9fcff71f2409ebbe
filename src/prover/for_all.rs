//! Looks for a proof that covers every instance of a family: a plan of lemmas, or one invariant.

use super::Prover;
use crate::base::{Stop, Watch};
use crate::engines::rounds::{self, Entrant, Results};
use crate::engines::{Answer, Engine, Method, Note, Question, compose, every};
use crate::kernel::family::Family;
use crate::kernel::{Instances, Template};

/// Effort for a plan before an invariant is sought. Most plans need far less.
const PLAN_HEAD_START: u64 = 8_000_000;
const INDUCTION_HEAD_START: u64 = 20_000_000;

impl Prover<'_> {
    pub(super) fn prove_for_all(&self, family: &Instances) -> Answer {
        self.attempts(family).unwrap_or_else(|stop| Answer::unknown(Method::None, stop))
    }

    fn attempts(&self, family: &Instances) -> Result<Answer, Stop> {
        let unprovable = || format!("no engine proves `{}` for all values of a parameter", family.goal.property);
        let property = family.provable.ok_or_else(|| Stop::Unsupported(unprovable()))?;
        let template = &family.template()?;
        let question = &Question { demand: property.into(), certify: self.certify };
        let bounds = self.bounds;
        let plan = |watch: &Watch| match Family::new(template, watch) {
            Ok(family) => compose::family::check(&family, texts(template), question, bounds),
            Err(stop) => Answer::unknown(Method::None, stop),
        };
        let induction = |watch: &Watch| every::check(template, question, bounds, watch);
        if std::env::var("NOI").is_ok() {
            return Ok(induction(self.watch));
        } //DBG
        match self.engine {
            Engine::Explicit | Engine::Reduced => {
                Err(Stop::Unsupported("this engine checks one instance at a time".into()))
            }
            Engine::Symbolic | Engine::Compose => Ok(plan(self.watch)),
            Engine::Auto => {
                let limit = bounds.effort(true);
                let entrants = [
                    Entrant { job: Box::new(plan), head_start: PLAN_HEAD_START, limit: u64::MAX, minor: false },
                    Entrant { job: Box::new(induction), head_start: INDUCTION_HEAD_START, limit, minor: false },
                ];
                conclude(rounds::share(self.watch, &entrants, Answer::is_settled))
            }
        }
    }
}

fn texts<'a>(template: &'a Template) -> [&'a str; 2] {
    [template.model.source().text(), template.source.text()]
}

/// A fault comes before a proof. With neither, the search for an invariant speaks, since it covers more.
fn conclude(Results { all, stop, .. }: Results<Answer>) -> Result<Answer, Stop> {
    let mut answers: Vec<_> = all.into_iter().flatten().collect();
    let settled = answers.iter().position(Answer::is_fault).or_else(|| answers.iter().position(Answer::is_settled));
    if let Some(index) = settled {
        return Ok(answers.swap_remove(index));
    }
    let mut answer = answers.pop().ok_or(stop.unwrap_or(Stop::Effort))?;
    if let Some(stop) = answers.iter().filter_map(Answer::stop).find(|&stop| Some(stop) != answer.stop()) {
        answer.notes.push(Note::AlsoGaveUp(Method::Compose, stop.clone()));
    }
    Ok(answer)
}
