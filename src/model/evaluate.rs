//! The value of an integer expression. A condition is 0 or 1.

use crate::base::deep;
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Integer, IntegerId, Tree};

/// An expression that has no value: where, why, and a hint.
pub type Fault = (Span, &'static str, &'static str);

/// `value` must know every variable, as the resolver has checked.
pub fn evaluate(tree: &Tree, id: IntegerId, value: &dyn Fn(&str) -> i64) -> Result<i64, Fault> {
    let (integer, span) = &tree[id];
    let work = || match integer {
        Integer::Literal(number) => Ok(*number),
        Integer::Variable(name) => Ok(value(name)),
        Integer::Not(inner) => Ok(1 - evaluate(tree, *inner, value)?),
        Integer::Binary(operator, left, right) => match (operator, evaluate(tree, *left, value)?) {
            (Binary::And, 0) => Ok(0),
            (Binary::Or, 1) => Ok(1),
            (_, left) => match (operator, evaluate(tree, *right, value)?) {
                (Binary::Divide | Binary::Remainder, 0) => Err((*span, "division by zero", "guard it with an `if`")),
                (Binary::Power, ..0) => Err((*span, "the exponent is negative", "an exponent is 0 or more")),
                (_, right) => apply(*operator, left, right).ok_or((
                    *span,
                    "integer overflow",
                    "integers have 64 bits, with a sign",
                )),
            },
        },
    };
    if matches!(integer, Integer::Literal(_) | Integer::Variable(_)) { work() } else { deep(work) }
}

/// Division is Euclidean, so that `(k - 1) % n` is a position on a ring even for `k = 0`.
pub fn apply(operator: Binary, left: i64, right: i64) -> Option<i64> {
    match operator {
        Binary::Add => left.checked_add(right),
        Binary::Subtract => left.checked_sub(right),
        Binary::Multiply => left.checked_mul(right),
        Binary::Divide => left.checked_div_euclid(right),
        Binary::Remainder => left.checked_rem_euclid(right),
        Binary::Power => power(left, right),
        Binary::Min => Some(left.min(right)),
        Binary::Max => Some(left.max(right)),
        Binary::Less => Some((left < right).into()),
        Binary::AtMost => Some((left <= right).into()),
        Binary::Equal => Some((left == right).into()),
        Binary::Unequal => Some((left != right).into()),
        Binary::AtLeast => Some((left >= right).into()),
        Binary::Greater => Some((left > right).into()),
        Binary::And => Some(left & right),
        Binary::Or => Some(left | right),
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    // Past 64 only -1, 0 and 1 have a power that fits, and only the parity matters to them.
    base.checked_pow(exponent.min(64 + exponent % 2).try_into().ok()?)
}

/// Whether an expression has one of these variables.
pub fn reads(tree: &Tree, id: IntegerId, variable: &dyn Fn(&str) -> bool) -> bool {
    deep(|| match &tree[id].0 {
        Integer::Literal(_) => false,
        Integer::Variable(name) => variable(name),
        Integer::Not(inner) => reads(tree, *inner, variable),
        Integer::Binary(_, left, right) => reads(tree, *left, variable) || reads(tree, *right, variable),
    })
}
