//! The types of data, and C's operations on their values.

use crate::syntax::esterel::{Operator, Value, unquoted};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Boolean,
    Integer,
    Float,
    Double,
    String,
    /// Its values can only be handed on. One that is an input is kept as its text.
    Host(Arc<str>),
}

impl Type {
    pub const BASE: [Self; 5] = [Self::Boolean, Self::Integer, Self::Float, Self::Double, Self::String];

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Boolean(_) => Self::Boolean,
            Value::Integer(_) => Self::Integer,
            Value::Float(_) => Self::Float,
            Value::Double(_) => Self::Double,
            Value::String(_) => Self::String,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Boolean => "boolean",
            Self::Integer => "integer",
            Self::Float => "float",
            Self::Double => "double",
            Self::String => "string",
            Self::Host(name) => name,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Integer | Self::Float | Self::Double)
    }

    /// The type that an operator gives for two operands of this one, if it takes them.
    pub fn after(&self, operator: Operator) -> Option<Self> {
        use Operator::*;
        match operator {
            Or | And => (*self == Self::Boolean).then_some(Self::Boolean),
            Equal | Unequal => Some(Self::Boolean),
            Less | AtMost | Greater | AtLeast => self.is_number().then_some(Self::Boolean),
            Add | Subtract | Multiply | Divide => self.is_number().then(|| self.clone()),
            Modulo => (*self == Self::Integer).then_some(Self::Integer),
        }
    }

    /// The value of an input. Any may be in quotes.
    pub fn read(&self, text: &str) -> Option<Value> {
        let text = unquoted(text).unwrap_or_else(|| text.to_owned());
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(&text);
        match self {
            Self::Boolean => text.parse().ok().map(Value::Boolean),
            Self::Integer => text.parse().ok().map(Value::Integer),
            Self::Float => digits.parse().ok().filter(|float: &f32| float.is_finite()).map(Value::Float),
            Self::Double => digits.parse().ok().filter(|double: &f64| double.is_finite()).map(Value::Double),
            Self::String | Self::Host(_) => (!text.contains('\n')).then(|| Value::String(text.as_str().into())),
        }
    }
}

/// As the simulator prints it.
#[cfg(feature = "prover")]
pub fn written(value: &Value) -> String {
    match value {
        Value::Boolean(boolean) => boolean.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Float(float) => format!("{float:.6}"),
        Value::Double(double) => format!("{double:.6}"),
        Value::String(text) => format!("\"{}\"", text.replace('"', "\"\"")),
    }
}

/// `not` of a Boolean, and `-` of a number.
pub fn opposite(value: Value) -> Value {
    match value {
        Value::Boolean(boolean) => Value::Boolean(!boolean),
        Value::Integer(integer) => Value::Integer(integer.wrapping_neg()),
        Value::Float(float) => Value::Float(-float),
        Value::Double(double) => Value::Double(-double),
        Value::String(_) => value,
    }
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => left.partial_cmp(right),
        (Value::Float(left), Value::Float(right)) => left.partial_cmp(right),
        (Value::Double(left), Value::Double(right)) => left.partial_cmp(right),
        _ => None,
    }
}

fn arithmetic<T>(operator: Operator, left: T, right: T) -> Option<T>
where
    T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T> + PartialEq + Default,
{
    match operator {
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        _ => (right != T::default()).then(|| left / right),
    }
}

/// The operands must have a type that the operator takes. A division by zero has no value.
pub fn apply(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    use Value::{Boolean, Double, Float, Integer};
    let ordered = |wanted: fn(Ordering) -> bool| Some(Boolean(order(left, right).is_some_and(wanted)));
    match (operator, left, right) {
        (Operator::Equal, ..) => Some(Boolean(left == right)),
        (Operator::Unequal, ..) => Some(Boolean(left != right)),
        (Operator::Less, ..) => ordered(Ordering::is_lt),
        (Operator::AtMost, ..) => ordered(Ordering::is_le),
        (Operator::Greater, ..) => ordered(Ordering::is_gt),
        (Operator::AtLeast, ..) => ordered(Ordering::is_ge),
        (Operator::And, &Boolean(left), &Boolean(right)) => Some(Boolean(left && right)),
        (Operator::Or, &Boolean(left), &Boolean(right)) => Some(Boolean(left || right)),
        (Operator::Modulo, &Integer(left), &Integer(right)) => (right != 0).then(|| Integer(left.wrapping_rem(right))),
        // No result outgrows 64 bits, and the cast wraps it round.
        (_, &Integer(left), &Integer(right)) => {
            arithmetic(operator, i64::from(left), i64::from(right)).map(|wide| Integer(wide as i32))
        }
        (_, &Float(left), &Float(right)) => arithmetic(operator, left, right).map(Float),
        (_, &Double(left), &Double(right)) => arithmetic(operator, left, right).map(Double),
        _ => None,
    }
}
