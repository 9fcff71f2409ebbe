//! Decides one large instance by the proof for its whole family, if that comes first.

use super::Prover;
use crate::base::{Stop, Watch};
use crate::engines::rounds::{self, Entrant, Results};
use crate::engines::{Answer, Engine, Finding, Method, Note, Values};
use crate::input::{Goal, Model};
use crate::kernel::format::{Evidence, Member};
use crate::kernel::{Instances, StateProperty};
use crate::model::Spt;

/// A parameter of this value is taken for a size.
const LARGE: i64 = 10;
/// The family starts here, since the smallest rows and rings are often special.
const LEAST: i64 = 3;
/// Effort for the instance before the family gets a turn, and more for each node of the model.
const INSTANCE_HEAD_START: u64 = 16_000_000;
const EFFORT_A_NODE: u64 = 300;
const FAMILY_HEAD_START: u64 = 20_000_000;
const FAMILY_EFFORT: u64 = 120_000_000;

/// The large parameters that the file does not derive from one another, each with its least value.
fn sizes(model: &Spt) -> Values {
    let mut sizes = Values::new();
    for (name, _) in &model.syntax.file.parameters {
        let is_large = model.parameters.get(&*name.text).is_some_and(|&value| value >= LARGE);
        if is_large && !model.varying(&sizes).contains(&*name.text) {
            sizes.push((name.text.to_string(), LEAST));
        }
    }
    sizes
}

impl Prover<'_> {
    /// `decide` is the way to an answer about the instance alone.
    pub(super) fn or_by_family(
        &self,
        (model, goal, property): (&Model, &Goal, StateProperty),
        decide: impl Fn(&Prover) -> Answer + Sync,
    ) -> Answer {
        let native = model.native().filter(|_| self.engine == Engine::Auto && self.generalising);
        let Some((native, least)) = native.map(|native| (native, sizes(native))).filter(|(_, least)| !least.is_empty())
        else {
            return decide(self);
        };
        let family = Instances::around(model, goal, least.clone(), property);
        let Prover { engine, certify, probing, generalising, bounds, .. } = *self;
        let alone = |watch: &Watch| decide(&Prover { engine, certify, probing, generalising, bounds, watch });
        let all = |watch: &Watch| {
            as_member(Prover { engine, certify, probing, generalising, bounds, watch }.prove_for_all(&family), &least)
        };
        let head_start = INSTANCE_HEAD_START + EFFORT_A_NODE * native.size() as u64;
        let entrants = [
            Entrant { job: Box::new(alone), head_start, limit: u64::MAX, minor: false },
            Entrant { job: Box::new(all), head_start: FAMILY_HEAD_START, limit: FAMILY_EFFORT, minor: false },
        ];
        let Results { all, winner, stop } = rounds::share(self.watch, &entrants, Answer::is_settled);
        let mut answers = all.into_iter().flatten();
        match [answers.next(), answers.next()] {
            [_, Some(family)] if winner == Some(1) || family.is_fault() => family,
            [Some(instance), _] => instance,
            [None, _] => Answer::unknown(Method::None, stop.unwrap_or(Stop::Effort)),
        }
    }
}

fn as_member(mut answer: Answer, least: &Values) -> Answer {
    if let Finding::Holds(evidence) = &mut answer.finding {
        let member = |evidence| Member { for_all: least.iter().cloned().collect(), evidence };
        *evidence = evidence.take().map(|evidence| Evidence::Member(Box::new(member(evidence))));
        answer.notes.push(Note::ForAll(least.clone()));
    }
    answer
}
