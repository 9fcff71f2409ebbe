//! The properties that a goal can name.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// What a goal says of its process. Each that is about one process, but `Satisfies`, is about every derivative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Property {
    /// Observable, and every divergence has a reconvergence.
    Coherent,
    /// Competing visible transitions predict each other.
    Observable,
    /// There is a transition, or all threads are zeros.
    DeadlockFree,
    /// `tau` steps lead to at most one state that has none.
    UniqueNormalForm,
    /// Two processes are structurally congruent.
    Congruent,
    /// Steps with one action lead to bisimilar states.
    Determinate,
    /// Determinate, and any two different actions commute.
    Confluent,
    /// `Determinate` on weak steps, modulo weak bisimilarity.
    WeaklyDeterminate,
    /// `Confluent` on weak steps, modulo weak bisimilarity.
    WeaklyConfluent,
    /// Two processes are strongly bisimilar.
    Bisimilar,
    /// Two processes are weakly bisimilar.
    WeaklyBisimilar,
    /// No reachable instant of an Esterel module gets stuck before its tick.
    Constructive,
    /// No signal of an Esterel module gets two values in one instant, unless it combines them.
    SingleEmission,
    /// A modal formula is true of the process itself.
    Satisfies,
    /// Each trace of the first process is one of the second.
    TraceIncluded,
    /// The same for traces without their `tau` steps.
    WeaklyTraceIncluded,
    /// Two processes have the same traces.
    TraceEquivalent,
    /// The same for traces without their `tau` steps.
    WeaklyTraceEquivalent,
    /// The second process matches the steps of the first for ever.
    Simulated,
    /// The same, where a weak step may answer.
    WeaklySimulated,
    /// Each of two processes simulates the other.
    SimulationEquivalent,
    /// The same, where a weak step may answer.
    WeaklySimulationEquivalent,
    /// Weakly bisimilar, and a first `tau` step is matched by at least one.
    ObservationallyCongruent,
}

const NAMES: [(Property, &str); 23] = [
    (Property::Coherent, "coherent"),
    (Property::Observable, "observable"),
    (Property::DeadlockFree, "deadlock-free"),
    (Property::UniqueNormalForm, "unique-normal-form"),
    (Property::Determinate, "determinate"),
    (Property::Confluent, "confluent"),
    (Property::WeaklyDeterminate, "weakly-determinate"),
    (Property::WeaklyConfluent, "weakly-confluent"),
    (Property::Constructive, "constructive"),
    (Property::SingleEmission, "single-emission"),
    (Property::Congruent, "congruent"),
    (Property::Bisimilar, "bisimilar"),
    (Property::WeaklyBisimilar, "weakly-bisimilar"),
    (Property::Satisfies, "satisfies"),
    (Property::TraceIncluded, "trace-included"),
    (Property::WeaklyTraceIncluded, "weakly-trace-included"),
    (Property::TraceEquivalent, "trace-equivalent"),
    (Property::WeaklyTraceEquivalent, "weakly-trace-equivalent"),
    (Property::Simulated, "simulated"),
    (Property::WeaklySimulated, "weakly-simulated"),
    (Property::SimulationEquivalent, "simulation-equivalent"),
    (Property::WeaklySimulationEquivalent, "weakly-simulation-equivalent"),
    (Property::ObservationallyCongruent, "observationally-congruent"),
];

impl Property {
    /// The property of a goal that names none.
    pub(crate) fn default_in(language: super::Language) -> Self {
        match language {
            super::Language::Spt => Self::Coherent,
            super::Language::Ccs | super::Language::Caal | super::Language::Aut => Self::WeaklyConfluent,
            super::Language::Esterel => Self::Constructive,
        }
    }

    /// How many processes a goal with this property names.
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Congruent | Self::Bisimilar | Self::WeaklyBisimilar => 2,
            Self::TraceIncluded
            | Self::WeaklyTraceIncluded
            | Self::TraceEquivalent
            | Self::WeaklyTraceEquivalent
            | Self::Simulated
            | Self::WeaklySimulated
            | Self::SimulationEquivalent
            | Self::WeaklySimulationEquivalent
            | Self::ObservationallyCongruent => 2,
            Self::Satisfies => 1,
            Self::Coherent
            | Self::Observable
            | Self::DeadlockFree
            | Self::UniqueNormalForm
            | Self::Determinate
            | Self::Confluent
            | Self::WeaklyDeterminate
            | Self::WeaklyConfluent
            | Self::Constructive
            | Self::SingleEmission => 1,
        }
    }

    /// Those that need nothing but processes.
    #[cfg(feature = "prover")]
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(property, _)| property).filter(|&property| property != Self::Satisfies)
    }
}

impl fmt::Display for Property {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        NAMES.iter().filter(|(property, _)| property == self).try_for_each(|(_, name)| out.write_str(name))
    }
}

impl FromStr for Property {
    /// A hint that names the nearest property, or all of them.
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let names = NAMES.map(|(_, name)| name);
        NAMES.iter().find(|(_, name)| *name == text).map(|(property, _)| *property).ok_or_else(|| {
            let all = format!("the properties are {}", names.join(", "));
            super::nearest(text, names).map_or(all.clone(), |name| format!("did you mean `{name}`? In full, {all}"))
        })
    }
}
