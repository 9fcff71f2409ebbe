//! The report of a run that met a bound before it had one.

use super::{Obstacle, Outcome, Report};
use crate::base::budget;
use crate::engines::Method;
use crate::input::{Goal, Model, Origin};
use crate::kernel::{Goals, Verdict};
use crate::syntax::{Diagnostic, Language, Property, Source};
use std::collections::BTreeMap;

/// A longer text would take too long to parse again once the time has run out.
const QUICK_BYTES: usize = 256 << 10;

impl Report {
    /// Each goal of the model as `unknown`, because of an error whose cause is `Resources`.
    pub fn unfinished(model: &Model, why: &Diagnostic) -> Self {
        let outcome = |goal: &Goal| {
            let title = model.title(&goal.processes).unwrap_or_default();
            let open = Outcome::unanswered(goal, title, model.fixed_parameters(&goal.for_all), why);
            Outcome { enabling: model.enabling(), ..open }
        };
        Self {
            goals: model.goals.iter().map(outcome).collect(),
            unanswered: model.unanswered.clone(),
            certificate: None,
        }
    }

    /// The same for a model that could not be read. Unless its goals are quick to list, one stands for them all.
    pub fn unread(source: &Source, values: &[(String, i64)], why: &Diagnostic) -> Self {
        let quick = source.language() == Language::Spt && source.text().len() <= QUICK_BYTES;
        let mut goals = Vec::new();
        if quick && let Ok(stated) = budget::exempt(|| Goals::read(source)) {
            for goal in &stated.goals {
                let parameters = stated.parameters(values, &goal.for_all).unwrap_or_default();
                goals.push(Outcome::unanswered(goal, stated.title(goal).unwrap_or_default(), parameters, why));
            }
        }
        if goals.is_empty() {
            let goal = Goal::new(Property::default_in(source.language()), Vec::new(), Origin::Guessed);
            goals.push(Outcome::unanswered(&goal, source.name().to_owned(), values.iter().cloned().collect(), why));
        }
        Self { goals, unanswered: Vec::new(), certificate: None }
    }
}

impl Outcome {
    fn unanswered(goal: &Goal, process: String, parameters: BTreeMap<String, i64>, why: &Diagnostic) -> Self {
        Self {
            obstacle: why.stop.as_deref().and_then(Obstacle::of),
            reason: Some(why.message.clone()),
            hint: Some(why.hint.clone()),
            ..Self::open(goal, process, parameters)
        }
    }

    /// A goal that no method has tried.
    pub(super) fn open(goal: &Goal, process: String, parameters: BTreeMap<String, i64>) -> Self {
        Self {
            process,
            property: goal.property,
            formula: goal.formula.clone(),
            stored: None,
            parameters,
            for_all: goal.for_all.iter().cloned().collect(),
            modulo: None,
            enabling: None,
            expected: if goal.prove { Verdict::Holds } else { Verdict::Fails },
            verdict: Verdict::Unknown,
            engine: Method::None.name(),
            method: Method::None,
            states: None,
            depth: None,
            obstacle: None,
            reason: None,
            hint: None,
            notes: Vec::new(),
            invariant: None,
            proof: None,
            counterexample: None,
            fix: None,
            warnings: Vec::new(),
        }
    }
}
