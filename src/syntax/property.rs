//! The properties that a goal can name.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// What a goal says of its process. Each that is about one process is about every derivative.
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
}

const NAMES: [(Property, &str); 13] = [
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
];

impl Property {
    /// The property of a goal that names none.
    pub(crate) fn default_in(language: super::Language) -> Self {
        match language {
            super::Language::Spt => Self::Coherent,
            super::Language::Ccs | super::Language::Caal => Self::WeaklyConfluent,
            super::Language::Esterel => Self::Constructive,
        }
    }

    /// How many processes a goal with this property names.
    pub(crate) fn arity(self) -> usize {
        match self {
            Self::Congruent | Self::Bisimilar | Self::WeaklyBisimilar => 2,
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

    #[cfg(feature = "prover")]
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(property, _)| property)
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
