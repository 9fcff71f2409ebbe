//! Integer terms with unknowns: linear sums, in which any other operation is one atom.

use crate::model::apply;
use crate::syntax::ast::Binary;
use serde::{Deserialize, Serialize};
use std::ops::{Add, Sub};
use std::sync::Arc;

/// The most atoms of a term in a model or a certificate. Terms are shared, so a few lines could make one too large to walk.
pub const LARGEST_TERM: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Operation {
    Add,
    Multiply,
    Divide,
    Remainder,
    Max,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Atom {
    /// A parameter of `for all`.
    Parameter(u32),
    Variable(u32),
    Apply(Arc<(Operation, Term, Term)>),
    /// The sum of a term over all threads of a stage. It speaks of one state, so no certificate can spell it.
    #[serde(skip)]
    Total(Arc<(u32, Term)>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Term {
    /// In order, each atom once, and no factor zero.
    factors: Vec<(Atom, i64)>,
    constant: i64,
}

/// A term in a certificate, where the atoms may be in any order.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Written(Vec<(Atom, i64)>, i64);

impl TryFrom<Written> for Term {
    type Error = String;
    fn try_from(Written(factors, constant): Written) -> Result<Self, String> {
        let add = |sum: Self, (atom, factor): (Atom, i64)| Some(sum.plus(factor, &atom.into())).filter(Self::is_small);
        let sum = factors.into_iter().try_fold(constant.into(), add);
        sum.ok_or_else(|| format!("a term has more than {LARGEST_TERM} parts"))
    }
}

impl From<Term> for Written {
    fn from(term: Term) -> Self {
        Self(term.factors, term.constant)
    }
}

impl From<i64> for Term {
    fn from(constant: i64) -> Self {
        Self { factors: Vec::new(), constant }
    }
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Self {
        Self { factors: vec![(atom, 1)], constant: 0 }
    }
}

impl Operation {
    /// There is none on overflow, or for a divisor of zero. No valid instance asks for those.
    pub fn value(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => apply(Binary::Add, left, right),
            Self::Multiply => apply(Binary::Multiply, left, right),
            Self::Divide => apply(Binary::Divide, left, right),
            Self::Remainder => apply(Binary::Remainder, left, right),
            Self::Max => Some(left.max(right)),
        }
    }
}

impl Term {
    pub fn variable(number: u32) -> Self {
        Atom::Variable(number).into()
    }

    pub fn factors(&self) -> &[(Atom, i64)] {
        &self.factors
    }

    pub fn constant(&self) -> i64 {
        self.constant
    }

    /// Its value, if it has no unknown.
    pub fn value(&self) -> Option<i64> {
        self.factors.is_empty().then_some(self.constant)
    }

    pub fn factor(&self, atom: &Atom) -> i64 {
        self.factors.iter().find(|(other, _)| other == atom).map_or(0, |&(_, factor)| factor)
    }

    fn opaque(operation: Operation, left: &Self, right: &Self) -> Self {
        Atom::Apply(Arc::new((operation, left.clone(), right.clone()))).into()
    }

    /// `self + times × other`. A sum that would overflow is left as an atom.
    pub fn plus(&self, times: i64, other: &Self) -> Self {
        self.checked_plus(times, other).unwrap_or_else(|| {
            Self::opaque(Operation::Add, self, &Self::opaque(Operation::Multiply, &times.into(), other))
        })
    }

    pub fn checked_plus(&self, times: i64, other: &Self) -> Option<Self> {
        // Without the least number, every number has a negation.
        let add = |own: i64, more: i64| own.checked_add(more.checked_mul(times)?).filter(|&sum| sum != i64::MIN);
        let mut factors = Vec::with_capacity(self.factors.len() + other.factors.len());
        let mut own = self.factors.iter().peekable();
        for (atom, more) in &other.factors {
            while let Some(earlier) = own.next_if(|(first, _)| first < atom) {
                factors.push(earlier.clone());
            }
            let factor = add(own.next_if(|(first, _)| first == atom).map_or(0, |&(_, factor)| factor), *more)?;
            if factor != 0 {
                factors.push((atom.clone(), factor));
            }
        }
        factors.extend(own.cloned());
        Some(Self { factors, constant: add(self.constant, other.constant)? })
    }

    pub fn times(&self, factor: i64) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn shifted(&self, by: i64) -> Self {
        self.plus(1, &by.into())
    }

    pub fn apply(operation: Operation, left: &Self, right: &Self) -> Self {
        if let Some(value) = left.value().zip(right.value()).and_then(|(left, right)| operation.value(left, right)) {
            return value.into();
        }
        match (operation, left.value(), right.value()) {
            (Operation::Add, ..) => left + right,
            (Operation::Multiply, Some(factor), _) => right.times(factor),
            (Operation::Multiply, _, Some(factor)) => left.times(factor),
            (Operation::Remainder, _, Some(divisor @ 1..)) => {
                left.plus(-divisor, &Self::apply(Operation::Divide, left, right))
            }
            _ => Self::opaque(operation, left, right),
        }
    }

    /// Puts `values[i]` for variable i, all at once. A variable beyond them is zero.
    pub fn with(&self, values: &[Self]) -> Self {
        self.factors.iter().fold(self.constant.into(), |sum: Self, (atom, factor)| match atom {
            Atom::Variable(number) => {
                values.get(*number as usize).map_or(sum.clone(), |value| sum.plus(*factor, value))
            }
            Atom::Apply(inner) => {
                sum.plus(*factor, &Self::apply(inner.0, &inner.1.with(values), &inner.2.with(values)))
            }
            Atom::Parameter(_) | Atom::Total(_) => sum.plus(*factor, &atom.clone().into()),
        })
    }

    /// Whether it has a variable that is `wanted`.
    pub fn reads(&self, wanted: &dyn Fn(u32) -> bool) -> bool {
        self.factors.iter().any(|(atom, _)| match atom {
            Atom::Variable(number) => wanted(*number),
            Atom::Apply(inner) => inner.1.reads(wanted) || inner.2.reads(wanted),
            Atom::Parameter(_) | Atom::Total(_) => false,
        })
    }

    pub fn is_small(&self) -> bool {
        self.size(LARGEST_TERM) <= LARGEST_TERM
    }

    /// How many atoms it may have when written out, or some number above `most`.
    pub fn size(&self, most: usize) -> usize {
        self.factors.iter().fold(0, |size, (atom, _)| match atom {
            Atom::Apply(inner) if size < most => {
                // Once its divisor is a number, a remainder has its dividend twice.
                let copies = if inner.0 == Operation::Remainder { 2 } else { 1 };
                let operands = copies * inner.1.size(most - size - 1) + inner.2.size(most - size - 1);
                (size + 1 + operands).min(most + 1)
            }
            _ => size + 1,
        })
    }

    /// Its value, where `known` gives that of an atom. An operation that is not known is worked out.
    pub fn evaluate(&self, known: &dyn Fn(&Atom) -> Option<i64>) -> i64 {
        self.factors.iter().fold(self.constant, |sum, (atom, factor)| {
            let value = known(atom).or_else(|| match atom {
                Atom::Apply(inner) => inner.0.value(inner.1.evaluate(known), inner.2.evaluate(known)),
                _ => None,
            });
            sum.saturating_add(factor.saturating_mul(value.unwrap_or(0)))
        })
    }

    /// With its factors divided by their greatest common divisor, and its constant rounded down. Also gives what was lost.
    pub fn reduced(mut self) -> (Self, i64) {
        let divisor = self.factors.iter().fold(0, |all, &(_, factor)| gcd(all, factor)).max(1);
        self.factors.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        let rest = self.constant.rem_euclid(divisor);
        self.constant = self.constant.div_euclid(divisor);
        (self, rest)
    }
}

pub fn gcd(left: i64, right: i64) -> i64 {
    if right == 0 { left.abs() } else { gcd(right, left % right) }
}

/// Puts `values` for the variables of each term.
pub fn all_with(terms: &[Term], values: &[Term]) -> Vec<Term> {
    terms.iter().map(|term| term.with(values)).collect()
}

impl Add for &Term {
    type Output = Term;
    fn add(self, other: Self) -> Term {
        self.plus(1, other)
    }
}

impl Sub for &Term {
    type Output = Term;
    fn sub(self, other: Self) -> Term {
        self.plus(-1, other)
    }
}
