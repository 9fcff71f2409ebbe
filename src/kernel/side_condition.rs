//! The side condition of the preservation rule. It is asked for each clock, among the parts that have it.

use super::{Demand, Part, StateProperty};
use std::collections::BTreeMap;

/// What the side condition needs to know of some coherent parts, for one clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    /// One of them is certain to be guarded.
    pub guarded: bool,
    /// At most this many have the clock and are not guarded. Two stands for more.
    pub unguarded: u8,
    /// All are steady.
    pub steady: bool,
}

impl Summary {
    pub const EMPTY: Self = Self { guarded: false, unguarded: 0, steady: true };

    /// A lemma says the same of each clock of its part.
    pub fn of(part: &Part, proved: Demand) -> Self {
        let unguarded = part.is_clocked() && !proved.guarded;
        Self { guarded: proved.guarded, unguarded: unguarded.into(), steady: !unguarded || proved.steady }
    }

    /// These parts and those, in parallel.
    pub fn beside(self, other: Self) -> Self {
        let unguarded = (self.unguarded + other.unguarded).min(2);
        Self { guarded: self.guarded || other.guarded, unguarded, steady: self.steady && other.steady }
    }

    /// These parts or those.
    pub fn or(self, other: Self) -> Self {
        let unguarded = self.unguarded.max(other.unguarded);
        Self { guarded: self.guarded && other.guarded, unguarded, steady: self.steady && other.steady }
    }

    /// Whether the rule gives `demand` for the ticks of this clock.
    pub fn meets(self, demand: Demand) -> bool {
        self.guarded || !demand.guarded && (self.steady || !demand.steady && self.unguarded <= 1)
    }
}

/// A summary for each visible clock of some parts, by its name in the whole.
#[derive(Clone, Debug, Default)]
pub struct Summaries(pub BTreeMap<String, Summary>);

impl Summaries {
    /// Of a part that spells its clocks as the whole does.
    pub fn of(part: &Part, summary: Summary) -> Self {
        let clocks = part.model.symbols.names(&part.model[part.root].horizon);
        Self(clocks.into_iter().map(|clock| (clock, summary)).collect())
    }

    /// These parts and those, in parallel.
    pub fn beside(mut self, other: Self) -> Self {
        for (clock, summary) in other.0 {
            let own = self.0.entry(clock).or_insert(Summary::EMPTY);
            *own = own.beside(summary);
        }
        self
    }

    /// These parts or those. A clock that one side lacks has no guard there.
    pub fn or(self, other: Self) -> Self {
        let either = |clock: &String| {
            let [one, other] = [&self, &other].map(|side| side.0.get(clock).copied().unwrap_or(Summary::EMPTY));
            (clock.clone(), one.or(other))
        };
        Self(self.0.keys().chain(other.0.keys()).map(either).collect())
    }

    /// There is a clock, and each has a guarded part.
    pub fn is_guarded(&self) -> bool {
        !self.0.is_empty() && self.0.values().all(|summary| summary.guarded)
    }

    /// Whether the rule gives `demand` for their composition.
    pub fn meets(&self, demand: Demand) -> bool {
        follows_from_coherence(demand.property)
            && (!demand.guarded || self.is_guarded())
            && self.0.values().all(|summary| summary.meets(demand))
    }
}

/// A coherent process is observable, and by Lemma 1 it has unique normal forms.
pub fn follows_from_coherence(property: StateProperty) -> bool {
    match property {
        StateProperty::Coherent | StateProperty::Observable | StateProperty::UniqueNormalForm => true,
        StateProperty::DeadlockFree => false,
    }
}
