//! The properties, sorted by what it takes to decide them.

use crate::syntax::Property;
use std::fmt;

/// What each derivative of a process has by itself, modulo ≡.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateProperty {
    Coherent,
    Observable,
    DeadlockFree,
    UniqueNormalForm,
}

/// What is decided on a whole graph, in which bisimilar states are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphProperty {
    /// Definition 1, and with `confluence` Definition 2.
    Determinate {
        confluence: bool,
        weak: bool,
    },
    Bisimilar {
        weak: bool,
    },
    /// Definition 3, and with `diamonds` Definition 5, modulo strategic bisimilarity.
    Strategic {
        diamonds: bool,
    },
}

/// What is asked of every derivative of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub property: StateProperty,
    /// A tick's prediction, too, does not grow across a diamond.
    pub steady: bool,
    /// Every tick, of whichever clock, blocks itself.
    pub guarded: bool,
}

impl StateProperty {
    /// The same modulo strategic bisimilarity, if there is a way to decide that.
    pub fn modulo_bisimilarity(self) -> Option<GraphProperty> {
        match self {
            Self::Coherent => Some(GraphProperty::Strategic { diamonds: true }),
            Self::Observable => Some(GraphProperty::Strategic { diamonds: false }),
            Self::DeadlockFree | Self::UniqueNormalForm => None,
        }
    }
}

impl GraphProperty {
    pub fn is_weak(self) -> bool {
        match self {
            Self::Determinate { weak, .. } | Self::Bisimilar { weak } => weak,
            Self::Strategic { .. } => false,
        }
    }
}

impl From<StateProperty> for Demand {
    fn from(property: StateProperty) -> Self {
        Self { property, steady: false, guarded: false }
    }
}

impl fmt::Display for StateProperty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Coherent => Property::Coherent,
            Self::Observable => Property::Observable,
            Self::DeadlockFree => Property::DeadlockFree,
            Self::UniqueNormalForm => Property::UniqueNormalForm,
        }
        .fmt(out)
    }
}
