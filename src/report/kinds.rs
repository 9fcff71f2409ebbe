//! The typed forms of the words that results have in their fields.

use crate::base::Stop;

/// What is wrong, where a property fails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Two independent transitions do not reconverge.
    #[default]
    Diamond,
    /// Two transitions differ, and nothing outside can tell which is taken.
    Observability,
    /// A state has no transition, though not all of its threads are zeros.
    Deadlock,
    /// A state has two normal forms.
    NormalForms,
    /// Two terms are not structurally congruent.
    Congruence,
    /// Two steps with one action lead to states that are not bisimilar.
    Determinacy,
    /// Two steps do not commute.
    Confluence,
    /// Two processes are not bisimilar.
    Bisimilarity,
    /// An instant of an Esterel module gets stuck.
    Causality,
    /// A signal of an Esterel module gets two values in one instant.
    DoubleEmission,
    /// A modal formula is false.
    Formula,
    /// One process has a trace that the other lacks.
    Traces,
    /// One process does not simulate the other.
    Simulation,
    /// Two weakly bisimilar processes differ in a first silent step.
    FirstStep,
}

/// Why a diamond stays open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// After one step, there is none with the action of the other.
    NoSuchStep,
    /// Each can follow the other, but the two orders end in different states.
    TargetsNotCongruent,
    /// The later step has more blockers.
    BlockingGrew,
    /// The later step predicts more.
    PredictionGrew,
    /// A step neither repeats nor blocks itself.
    NotRepeatable,
}

/// Why a goal is `unknown`. A fault in Coherer is none of these: it is an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A bound on states, depth, effort, time or memory was met.
    Bound,
    /// The run was interrupted.
    Interrupted,
    /// No method that was tried applies to the model.
    Unsupported,
    /// The model is beyond a stated limit.
    TooLarge,
}

impl Violation {
    /// As `kind` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Diamond => "diamond",
            Self::Observability => "observability",
            Self::Deadlock => "deadlock",
            Self::NormalForms => "normal-forms",
            Self::Congruence => "congruence",
            Self::Determinacy => "determinacy",
            Self::Confluence => "confluence",
            Self::Bisimilarity => "bisimilarity",
            Self::Causality => "causality",
            Self::DoubleEmission => "double-emission",
            Self::Formula => "formula",
            Self::Traces => "traces",
            Self::Simulation => "simulation",
            Self::FirstStep => "first-step",
        }
    }
}

impl Gap {
    /// As `reason` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoSuchStep => "no-such-step",
            Self::TargetsNotCongruent => "targets-not-congruent",
            Self::BlockingGrew => "blocking-grew",
            Self::PredictionGrew => "prediction-grew",
            Self::NotRepeatable => "not-repeatable",
        }
    }
}

impl Obstacle {
    /// A fault is no obstacle.
    pub(crate) fn of(stop: &Stop) -> Option<Self> {
        match stop {
            Stop::States(_) | Stop::Depth(_) | Stop::Effort | Stop::Time | Stop::Memory(_) | Stop::System(_) => {
                Some(Self::Bound)
            }
            Stop::Interrupted => Some(Self::Interrupted),
            Stop::Unsupported(_) => Some(Self::Unsupported),
            Stop::TooLarge(_) => Some(Self::TooLarge),
            Stop::Fault(_) => None,
        }
    }
}
