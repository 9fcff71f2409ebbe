//! Integer expressions whose variables have no value yet. Whatever cannot be proved splits the case.

use super::linear::{Linear, contradictory};
use crate::base::{Ordered, Stop, Watch, deep, grouped};
use crate::syntax::ast::{Binary, Integer, IntegerId, Tree};
use std::rc::Rc;
use std::sync::Arc;

const MOST_CASES: usize = 2000;
const MOST_SPLITS: usize = 60;
/// A higher power of anything but -1, 0 and 1 overflows.
const MOST_FACTORS: i128 = 63;

/// The integers in scope, innermost last.
pub type Scope = Vec<(Arc<str>, Linear)>;

/// What is assumed of the variables.
#[derive(Clone)]
pub struct Case {
    watch: Rc<Watch>,
    /// Each is at least zero.
    facts: Vec<Linear>,
    variables: u32,
    /// Results that are not linear, each as a variable of its own.
    opaque: Ordered<(Binary, Linear, Linear), Linear>,
    /// The answer to each open question, and how many have been asked.
    script: Vec<bool>,
    asked: usize,
}

impl Case {
    pub fn new(watch: Rc<Watch>) -> Self {
        Self { watch, facts: Vec::new(), variables: 0, opaque: Ordered::default(), script: Vec::new(), asked: 0 }
    }

    /// What a copy of it costs.
    pub fn size(&self) -> usize {
        self.facts.len() + self.opaque.len()
    }

    /// Runs `job` once for each way to answer its open questions. Any values that fit this case fit one of the runs.
    pub fn split<T>(&self, mut job: impl FnMut(&mut Self) -> Result<T, Stop>) -> Result<Vec<T>, Stop> {
        let mut script = Vec::new();
        let mut results = Vec::new();
        while results.len() < MOST_CASES {
            self.watch.spend(10 * self.size())?;
            let mut case = Self { script, asked: 0, ..self.clone() };
            results.push(job(&mut case)?);
            let Some(last) = case.script.iter().rposition(|&answer| answer) else { return Ok(results) };
            script = [&case.script[..last], &[false]].concat();
        }
        Err(Stop::TooLarge(format!("its indices fall into more than {} cases", grouped(MOST_CASES))))
    }

    fn ask(&mut self) -> Result<bool, Stop> {
        if self.asked == MOST_SPLITS {
            return Err(Stop::Unsupported("its definitions take ever new integer arguments".into()));
        }
        if self.asked == self.script.len() {
            self.script.push(true);
        }
        self.asked += 1;
        Ok(self.script[self.asked - 1])
    }

    pub fn fresh(&mut self) -> Linear {
        self.variables += 1;
        Linear::variable(self.variables)
    }

    /// Assumes that `low ≤ high`.
    pub fn assume(&mut self, low: &Linear, high: &Linear) -> Result<(), Stop> {
        high.minus(low).map(|fact| self.facts.push(fact))
    }

    /// Whether `low ≤ high` follows from the facts.
    pub fn proves(&self, low: &Linear, high: &Linear) -> Result<bool, Stop> {
        let gap = high.minus(low)?;
        self.watch.spend(if gap.value().is_some() { 1 } else { 10 * self.facts.len() })?;
        match gap.value() {
            Some(value) => Ok(value >= 0),
            None => contradictory(self.facts.iter().cloned().chain([gap.negated()?]), &self.watch),
        }
    }

    /// Whether `low ≤ high`, in this run.
    pub fn at_most(&mut self, low: &Linear, high: &Linear) -> Result<bool, Stop> {
        let beyond = high.shifted(1)?;
        if self.proves(low, high)? {
            Ok(true)
        } else if self.proves(&beyond, low)? {
            Ok(false)
        } else if self.ask()? {
            self.assume(low, high).map(|()| true)
        } else {
            self.assume(&beyond, low).map(|()| false)
        }
    }

    /// Whether the two are equal, in this run. That they differ is remembered only if it says which is less.
    pub fn equal(&mut self, left: &Linear, right: &Linear) -> Result<bool, Stop> {
        for (low, high) in [(left, right), (right, left)] {
            if self.proves(low, high)? {
                return self.at_most(high, low);
            }
        }
        let equal = self.ask()?;
        if equal {
            self.assume(left, right).and(self.assume(right, left))?;
        }
        Ok(equal)
    }

    /// A condition is 0 or 1.
    pub fn evaluate(&mut self, tree: &Tree, id: IntegerId, scope: &Scope) -> Result<Linear, Stop> {
        self.watch.spend(5 + scope.len())?;
        deep(|| match &tree[id].0 {
            Integer::Literal(number) => Ok((*number).into()),
            Integer::Variable(name) => {
                let value = scope.iter().rfind(|(other, _)| other == name).map(|(_, value)| value.clone());
                value.ok_or_else(|| Stop::Unsupported(format!("`{name}` is not declared")))
            }
            Integer::Not(inner) => Linear::from(1).minus(&self.evaluate(tree, *inner, scope)?),
            Integer::Binary(operator, left, right) => match (operator, self.evaluate(tree, *left, scope)?) {
                (Binary::And, left) if left.value() == Some(0) => Ok(left),
                (Binary::Or, left) if left.value() == Some(1) => Ok(left),
                (_, left) => self.evaluate(tree, *right, scope).and_then(|right| self.apply(*operator, left, right)),
            },
        })
    }

    fn apply(&mut self, operator: Binary, left: Linear, right: Linear) -> Result<Linear, Stop> {
        let truth = match operator {
            Binary::And | Binary::Or => return Ok(right),
            Binary::Add => return left.plus(1, &right),
            Binary::Subtract => return left.minus(&right),
            Binary::Multiply => return self.product(left, right),
            Binary::Divide => return Ok(self.divide(&left, &right)?.0),
            Binary::Remainder => return Ok(self.divide(&left, &right)?.1),
            Binary::Power => return self.power(&left, &right),
            Binary::Min => return Ok(if self.at_most(&left, &right)? { left } else { right }),
            Binary::Max => return Ok(if self.at_most(&left, &right)? { right } else { left }),
            Binary::AtMost => self.at_most(&left, &right)?,
            Binary::Greater => !self.at_most(&left, &right)?,
            Binary::AtLeast => self.at_most(&right, &left)?,
            Binary::Less => !self.at_most(&right, &left)?,
            Binary::Equal => self.equal(&left, &right)?,
            Binary::Unequal => !self.equal(&left, &right)?,
        };
        Ok(i64::from(truth).into())
    }

    fn opaque(&mut self, operator: Binary, left: &Linear, right: &Linear) -> Linear {
        let fresh = self.fresh();
        self.opaque.entry((operator, left.clone(), right.clone())).or_insert(fresh).clone()
    }

    fn product(&mut self, left: Linear, right: Linear) -> Result<Linear, Stop> {
        let zero = Linear::default();
        match (left.value(), right.value()) {
            (Some(times), _) => zero.plus(times, &right),
            (_, Some(times)) => zero.plus(times, &left),
            _ => {
                let product = self.opaque(Binary::Multiply, &left, &right);
                if self.proves(&zero, &left)? && self.proves(&zero, &right)? {
                    self.assume(&zero, &product)?;
                }
                Ok(product)
            }
        }
    }

    fn power(&mut self, base: &Linear, exponent: &Linear) -> Result<Linear, Stop> {
        match exponent.value() {
            Some(factors @ 0..=MOST_FACTORS) => {
                (0..factors).try_fold(1.into(), |power, _| self.product(power, base.clone()))
            }
            Some(_) => Err(Stop::Unsupported("an exponent is negative or too large".into())),
            None => Err(Stop::Unsupported("an exponent varies".into())),
        }
    }

    /// The Euclidean quotient and remainder.
    fn divide(&mut self, left: &Linear, right: &Linear) -> Result<(Linear, Linear), Stop> {
        if let (Some(left), Some(right)) = (left.value(), right.value().filter(|&value| value != 0)) {
            let constant = |value| Linear::default().plus(value, &1.into());
            return Ok((constant(left.div_euclid(right))?, constant(left.rem_euclid(right))?));
        } else if !self.proves(&1.into(), right)? {
            return Err(Stop::Unsupported("a divisor is not known to be above zero".into()));
        }
        let zero = Linear::default();
        let last = right.shifted(-1)?;
        // On a ring an index is within one turn, and then the remainder is linear.
        for turns in [0, 1, -1].into_iter().filter(|_| right.value().is_none()) {
            let rest = left.plus(-i128::from(turns), right)?;
            if self.at_most(&zero, &rest)? && self.at_most(&rest, &last)? {
                return Ok((turns.into(), rest));
            }
        }
        let quotient = self.opaque(Binary::Divide, left, right);
        let rest = match right.value() {
            Some(divisor) => left.plus(-divisor, &quotient)?,
            None => self.opaque(Binary::Remainder, left, right),
        };
        self.assume(&zero, &rest).and(self.assume(&rest, &last)).map(|()| (quotient, rest))
    }
}

#[cfg(test)]
mod tests;
