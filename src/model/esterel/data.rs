//! What a program does with data: its cells, its terms, and the actions that its wires start.

use super::value::Type;
use crate::syntax::Span;
use crate::syntax::esterel::{Operator, Value};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Combine {
    Operator(Operator),
    Host(Arc<str>),
}

/// The place of a variable, a counter, or the value of a signal.
///
/// One incarnation has run all its actions before the next is entered, so all of them share a cell.
#[derive(Clone, Debug)]
pub struct Cell {
    pub name: Arc<str>,
    pub of: Type,
    pub combine: Option<Combine>,
}

/// Operands are positions among the terms.
#[derive(Clone, Debug)]
pub enum Term {
    Constant(Value),
    Read(usize),
    /// What a cell held at the end of the instant before.
    Previous(usize),
    Opposite(usize),
    Binary(Operator, usize, usize),
    /// A constant or a function that only the host knows.
    Host(Arc<str>, Vec<usize>),
}

#[derive(Clone, Debug)]
pub enum Effect {
    /// Starts a cell afresh, with the value of a term or with none.
    Set(usize, Option<usize>),
    Emit(usize, usize),
    /// Of a procedure or a task.
    Call(Arc<str>, Vec<usize>),
    Test(usize),
}

#[derive(Clone, Debug)]
pub struct Action {
    pub effect: Effect,
    /// The signals whose values it waits for, by their declarations.
    pub reads: Vec<(usize, Span)>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Data {
    pub cells: Vec<Cell>,
    pub terms: Vec<(Term, Span)>,
    pub actions: Vec<Action>,
    /// The cells of the interface that have an initial value, each with its term.
    pub initial: Vec<(usize, usize)>,
}

impl Data {
    /// The term of an action that is a test.
    pub fn test(&self, action: u32) -> Option<&(Term, Span)> {
        match self.actions[action as usize].effect {
            Effect::Test(term) => Some(&self.terms[term]),
            Effect::Set(..) | Effect::Emit(..) | Effect::Call(..) => None,
        }
    }

    /// The outcome of an action, unless it is a test that proofs leave open.
    pub fn outcome(&self, action: u32) -> Option<bool> {
        match self.test(action) {
            None => Some(true),
            Some((Term::Constant(value), _)) => Some(*value == Value::Boolean(true)),
            Some(_) => None,
        }
    }

    /// The values that the text names.
    #[cfg(feature = "prover")]
    pub fn constants(&self) -> impl Iterator<Item = &Value> {
        self.terms.iter().filter_map(|(term, _)| if let Term::Constant(value) = term { Some(value) } else { None })
    }
}
