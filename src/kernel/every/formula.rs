//! Conditions on integer terms, without quantifiers.

use super::term::{Atom, LARGEST_TERM, Operation, Term};
use serde::{Deserialize, Serialize};
use std::ops::Not;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Formula {
    Zero(Term),
    NotNegative(Term),
    All(Arc<[Formula]>),
    Any(Arc<[Formula]>),
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Self {
        if truth { Self::All(Arc::default()) } else { Self::Any(Arc::default()) }
    }
}

impl Formula {
    pub fn zero(term: Term) -> Self {
        term.value().map_or(Self::Zero(term), |value| (value == 0).into())
    }

    pub fn not_negative(term: Term) -> Self {
        term.value().map_or(Self::NotNegative(term), |value| (value >= 0).into())
    }

    pub fn equal(left: &Term, right: &Term) -> Self {
        Self::zero(left - right)
    }

    pub fn at_most(left: &Term, right: &Term) -> Self {
        Self::not_negative(right - left)
    }

    pub fn between(least: &Term, value: &Term, most: &Term) -> Self {
        if least == most {
            Self::equal(value, least)
        } else {
            Self::all([Self::at_most(least, value), Self::at_most(value, most)])
        }
    }

    /// The two lists are equal.
    pub fn same(left: &[Term], right: &[Term]) -> Self {
        Self::all(left.iter().zip(right).map(|(left, right)| Self::equal(left, right)))
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::All(inner) => flat.extend(inner.iter().cloned()),
                part if part.is_false() => return part,
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::All(flat.into()) }
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Any(inner) => flat.extend(inner.iter().cloned()),
                part if part.is_true() => return part,
                part => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.swap_remove(0) } else { Self::Any(flat.into()) }
    }

    pub fn and(self, other: Self) -> Self {
        Self::all([self, other])
    }

    pub fn or(self, other: Self) -> Self {
        Self::any([self, other])
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    pub fn is_false(&self) -> bool {
        matches!(self, Self::Any(parts) if parts.is_empty())
    }

    /// How many connectives, comparisons and atoms it has, if its terms are small.
    pub fn size(&self) -> usize {
        match self {
            Self::Zero(term) | Self::NotNegative(term) => 1 + term.size(LARGEST_TERM),
            Self::All(parts) | Self::Any(parts) => 1 + parts.iter().map(Self::size).sum::<usize>(),
        }
    }

    /// Puts `values[i]` for variable i.
    pub fn with(&self, values: &[Term]) -> Self {
        match self {
            Self::Zero(term) => Self::zero(term.with(values)),
            Self::NotNegative(term) => Self::not_negative(term.with(values)),
            Self::All(parts) => Self::all(parts.iter().map(|part| part.with(values))),
            Self::Any(parts) => Self::any(parts.iter().map(|part| part.with(values))),
        }
    }

    pub fn holds(&self, known: &dyn Fn(&Atom) -> Option<i64>) -> bool {
        match self {
            Self::Zero(term) => term.evaluate(known) == 0,
            Self::NotNegative(term) => term.evaluate(known) >= 0,
            Self::All(parts) => parts.iter().all(|part| part.holds(known)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(known)),
        }
    }

    /// What is known of the value of an atom. A remainder is known only within one turn of a ring.
    pub fn definition(atom: &Atom) -> Self {
        let Atom::Apply(inner) = atom else { return true.into() };
        let (operation, left, right) = &**inner;
        let value = &Term::from(atom.clone());
        let below = |term: &Term| Self::between(&0.into(), term, &right.shifted(-1));
        match (operation, right.value()) {
            (Operation::Divide, Some(divisor @ 1..)) => below(&left.plus(-divisor, value)),
            (Operation::Remainder, _) => {
                let turn = |turns| {
                    let rest = left.plus(turns, right);
                    below(&rest).and(Self::equal(value, &rest))
                };
                let is_far = !Self::between(&right.times(-1), left, &right.times(2).shifted(-1));
                Self::any([turn(0), turn(-1), turn(1), is_far.and(below(value)), Self::at_most(right, &0.into())])
            }
            (Operation::Max, _) => {
                let is = |larger: &Term, other| Self::equal(value, larger).and(Self::at_most(other, larger));
                is(left, right).or(is(right, left))
            }
            (Operation::Add | Operation::Multiply | Operation::Divide, _) => true.into(),
        }
    }
}

impl Not for Formula {
    type Output = Self;
    fn not(self) -> Self {
        match self {
            Self::Zero(term) => Self::not_negative(term.shifted(-1)).or(!Self::NotNegative(term)),
            Self::NotNegative(term) => Self::not_negative(&Term::from(-1) - &term),
            Self::All(parts) => Self::any(parts.iter().cloned().map(Not::not)),
            Self::Any(parts) => Self::all(parts.iter().cloned().map(Not::not)),
        }
    }
}
