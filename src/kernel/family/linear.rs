//! Linear expressions over the integers, and a sound test that inequalities have no solution.

use crate::base::{Stop, Watch};
use std::collections::{BTreeMap, BTreeSet};

/// Elimination gives up, and proves nothing, beyond this many inequalities.
const MOST_FACTS: usize = 400;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    /// By variable. None is zero.
    factors: BTreeMap<u32, i128>,
    constant: i128,
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Self { factors: BTreeMap::new(), constant: constant.into() }
    }
}

impl Linear {
    pub fn variable(number: u32) -> Self {
        Self { factors: BTreeMap::from([(number, 1)]), constant: 0 }
    }

    pub fn value(&self) -> Option<i128> {
        self.factors.is_empty().then_some(self.constant)
    }

    #[cfg(test)]
    pub fn factor(&self, variable: &Self) -> i128 {
        variable.factors.keys().filter_map(|number| self.factors.get(number)).sum()
    }

    /// `self + times × other`. Numbers stay within 64 bits, so that no product overflows.
    pub fn plus(&self, times: i128, other: &Self) -> Result<Self, Stop> {
        let mut sum = self.clone();
        sum.constant += times * other.constant;
        other
            .factors
            .iter()
            .for_each(|(&variable, factor)| *sum.factors.entry(variable).or_default() += times * factor);
        sum.factors.retain(|_, factor| *factor != 0);
        let fits = sum.factors.values().chain([&sum.constant]).all(|&number| i64::try_from(number).is_ok());
        if fits { Ok(sum) } else { Err(Stop::TooLarge("an integer overflows".into())) }
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Stop> {
        self.plus(-1, other)
    }

    pub fn shifted(&self, by: i64) -> Result<Self, Stop> {
        self.plus(1, &by.into())
    }

    /// The expression that is at least zero exactly when this one is not.
    pub fn negated(&self) -> Result<Self, Stop> {
        Self::from(-1).minus(self)
    }

    /// The same inequality over the integers, with its factors as small as they can be.
    fn tightened(mut self) -> Self {
        let gcd = |(mut left, mut right): (i128, i128)| {
            while right != 0 {
                (left, right) = (right, left % right);
            }
            left.abs()
        };
        let divisor = self.factors.values().fold(0, |all, &factor| gcd((all, factor))).max(1);
        self.factors.values_mut().for_each(|factor| *factor /= divisor);
        self.constant = self.constant.div_euclid(divisor);
        self
    }
}

/// Whether Fourier–Motzkin elimination shows that the expressions cannot all be at least zero.
pub fn contradictory(facts: impl IntoIterator<Item = Linear>, watch: &Watch) -> Result<bool, Stop> {
    let mut facts: BTreeSet<_> = facts.into_iter().map(Linear::tightened).collect();
    while facts.len() <= MOST_FACTS {
        if facts.iter().any(|fact| fact.value().is_some_and(|value| value < 0)) {
            return Ok(true);
        }
        let Some(variable) = facts.iter().flat_map(|fact| fact.factors.keys().copied()).max() else { break };
        let (with, mut rest): (BTreeSet<_>, BTreeSet<_>) =
            facts.into_iter().partition(|fact| fact.factors.contains_key(&variable));
        watch.spend(5 * (rest.len() + with.len() * with.len()))?;
        for lower in with.iter().filter(|fact| fact.factors[&variable] > 0) {
            for upper in with.iter().filter(|fact| fact.factors[&variable] < 0) {
                let scaled = Linear::default().plus(-upper.factors[&variable], lower);
                // A sum that overflows is left out, which only proves less.
                rest.extend(scaled.and_then(|sum| sum.plus(lower.factors[&variable], upper)).map(Linear::tightened));
            }
        }
        facts = rest;
    }
    Ok(false)
}
