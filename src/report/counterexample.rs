//! Why a property fails, as data.

use super::{Causality, DoubleEmission, Gap, Prefix, Transition, Violation};
use crate::model::ccs::Glossary;
use serde::Serialize;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

/// One step of a trace.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceStep {
    /// Its action.
    pub action: String,
    /// The state that it leads to, cut with `…` if it is long.
    pub target: String,
    /// The prefixes that fire.
    pub prefixes: Vec<Prefix>,
    /// What tells it from the other steps of its state.
    #[serde(skip)]
    pub(crate) key: String,
}

/// What becomes of one side of a diamond once the other is taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Residual {
    /// It follows, and leads to this state.
    Reaches(Option<String>),
    /// Nothing can stand for it, for this reason.
    Missing(Gap),
    /// It is on offer with more blocking or prediction, or not at all.
    Unmatched,
    /// It is not known, and need not be, since the other side is missing.
    Unasked,
}

/// Why a property fails.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// `diamond`, `observability`, `deadlock`, `normal-forms`, `congruence`, `determinacy`, `confluence`,
    /// `bisimilarity`, `causality`, `double-emission`, `formula`, `traces`, `simulation` or `first-step`.
    pub kind: &'static str,
    /// The values of the model's parameters.
    pub parameters: BTreeMap<String, i64>,
    /// The process, as its threads.
    pub start: String,
    /// The way to the state that is at fault.
    pub trace: Vec<TraceStep>,
    /// That state.
    pub state: String,
    /// The two transitions of a diamond or of an observability failure. They may be the same one.
    pub transitions: Vec<Transition>,
    /// The silent paths from that state to two normal forms, or the two steps of a fault on a whole
    /// graph. A weak step is any number of transitions.
    pub paths: Vec<Vec<TraceStep>>,
    /// Why a diamond stays open: `no-such-step`, `targets-not-congruent`, `blocking-grew`,
    /// `prediction-grew` or `not-repeatable`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    /// A Hennessy–Milner formula that holds on the first side only, if there is a short one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// A shortest trace that only one of two processes has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actions: Option<Vec<String>>,
    /// If `trace` is a lasso: how many of its steps come before the loop.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loop_start: Option<usize>,
    /// For an Esterel module: the inputs of each instant, as `react` reads them. The last is at fault,
    /// and `trace` has the others, each with its outputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inputs: Option<String>,
    /// Why that instant gets stuck.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub causality: Option<Causality>,
    /// Or what it emits twice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emission: Option<DoubleEmission>,
    /// The fault in words, a line at a time.
    pub explanation: Vec<String>,
    /// What might mend it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The lower half of a diamond: after the first step, and after the second.
    #[serde(skip)]
    pub(crate) residuals: Option<[Residual; 2]>,
    #[serde(skip)]
    pub(crate) violation: Violation,
    #[serde(skip)]
    pub(crate) gap: Option<Gap>,
    #[serde(skip)]
    pub(crate) instants: Vec<Instant>,
    /// If it is about the translation of a CCS agent, whose actions these fields spell with signs.
    #[serde(skip)]
    pub(crate) glossary: Option<Arc<Glossary>>,
}

/// One instant on the way to one that is at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instant {
    pub inputs: Vec<String>,
    /// The last has none.
    pub outputs: Option<Vec<String>>,
}

impl TraceStep {
    pub(crate) fn new(action: String, target: String) -> Self {
        Self { action, target, prefixes: Vec::new(), key: String::new() }
    }
}

impl Counterexample {
    pub(crate) fn of(violation: Violation) -> Self {
        Self { kind: violation.name(), violation, ..Self::default() }
    }

    /// What `kind` says.
    pub fn violation(&self) -> Violation {
        self.violation
    }

    /// What `reason` says.
    pub fn gap(&self) -> Option<Gap> {
        self.gap
    }

    /// The same with its actions as the file spells them, to be shown.
    pub(crate) fn as_written(&self) -> Cow<'_, Self> {
        let Some(glossary) = &self.glossary else { return Cow::Borrowed(self) };
        let respell = |action: &mut String| *action = glossary.action(action);
        let mut this = Self { glossary: None, ..self.clone() };
        for step in this.trace.iter_mut().chain(this.paths.iter_mut().flatten()) {
            respell(&mut step.action);
            step.prefixes.iter_mut().for_each(|one| respell(&mut one.prefix));
        }
        for step in &mut this.transitions {
            respell(&mut step.action);
            step.prefixes.iter_mut().for_each(|one| respell(&mut one.prefix));
            step.prediction.iter_mut().flat_map(|entry| &mut entry.labels).for_each(respell);
        }
        Cow::Owned(this)
    }

    pub(crate) fn set_gap(&mut self, gap: Option<Gap>) {
        self.reason = gap.map(Gap::name);
        self.gap = gap;
    }
}
