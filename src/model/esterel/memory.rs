//! The contents of the cells, the values of terms, and the effects of actions.

use super::data::{Combine, Data, Effect, Term};
use super::value::{apply, opposite};
use crate::base::deep;
use crate::syntax::esterel::{Operator, Value};
use crate::syntax::{Diagnostic, Source, Span};
use std::sync::Arc;

/// Why an action cannot be carried out.
#[derive(Clone, Debug)]
pub enum Halt {
    Undefined(Arc<str>, Span),
    NoPrevious(Arc<str>, Span),
    DivisionByZero(Span),
    Host(Arc<str>, Span),
}

impl Halt {
    pub fn diagnostic(&self, source: &Source) -> Diagnostic {
        const INITIAL: &str = "declare it with an initial value, or give it one before it is read";
        let (message, span, hint) = match self {
            Self::Undefined(name, span) => (format!("`{name}` is read, but its value is undefined"), span, INITIAL),
            Self::NoPrevious(name, span) => (format!("the previous value of `{name}` is undefined"), span, INITIAL),
            Self::DivisionByZero(span) => ("division by zero".to_owned(), span, "test the divisor first"),
            Self::Host(name, span) => (
                format!("`{name}` is host code, which Coherer cannot run"),
                span,
                "to run the module, write this in Esterel; a proof needs no host code",
            ),
        };
        Diagnostic::error(message).at(source.place_of(*span)).hint(hint)
    }
}

#[derive(Clone, Debug, Default)]
struct Contents {
    value: Option<Value>,
    previous: Option<Value>,
    /// Whether the value is from this instant.
    emitted: bool,
}

/// By cell. In the default one nothing has a value, which is how constants are evaluated.
#[derive(Clone, Debug, Default)]
pub struct Memory(Vec<Contents>);

impl Memory {
    /// As it is before the first instant.
    pub fn new(data: &Data) -> Result<Self, Halt> {
        let mut this = Self(vec![Contents::default(); data.cells.len()]);
        data.initial.iter().try_for_each(|&(cell, term)| this.set(data, cell, Some(term)))?;
        Ok(this)
    }

    pub fn value(&self, cell: usize) -> Option<&Value> {
        self.0.get(cell)?.value.as_ref()
    }

    pub fn evaluate(&self, data: &Data, term: usize) -> Result<Value, Halt> {
        let (term, span) = &data.terms[term];
        let of = |term: &usize| deep(|| self.evaluate(data, *term));
        let name = |cell: &usize| data.cells[*cell].name.clone();
        match term {
            Term::Constant(value) => Ok(value.clone()),
            Term::Read(cell) => self.value(*cell).cloned().ok_or_else(|| Halt::Undefined(name(cell), *span)),
            Term::Previous(cell) => {
                let previous = self.0.get(*cell).and_then(|contents| contents.previous.clone());
                previous.ok_or_else(|| Halt::NoPrevious(name(cell), *span))
            }
            Term::Opposite(inner) => of(inner).map(opposite),
            Term::Binary(operator, left, right) => operate(*operator, &of(left)?, &of(right)?, *span),
            Term::Host(name, arguments) => self.call(data, name, arguments, *span),
        }
    }

    /// A fault in an argument comes before the call.
    fn call<T>(&self, data: &Data, name: &Arc<str>, arguments: &[usize], span: Span) -> Result<T, Halt> {
        arguments.iter().try_for_each(|&term| deep(|| self.evaluate(data, term)).map(drop))?;
        Err(Halt::Host(name.clone(), span))
    }

    fn set(&mut self, data: &Data, cell: usize, term: Option<usize>) -> Result<(), Halt> {
        let value = term.map(|term| self.evaluate(data, term)).transpose()?;
        self.0[cell] = Contents { previous: value.clone(), value, emitted: false };
        Ok(())
    }

    pub fn emit(&mut self, data: &Data, cell: usize, value: Value, span: Span) -> Result<(), Halt> {
        let contents = &mut self.0[cell];
        let earlier = contents.value.as_ref().filter(|_| contents.emitted);
        contents.value = Some(match (earlier, &data.cells[cell].combine) {
            (Some(earlier), Some(Combine::Operator(operator))) => operate(*operator, earlier, &value, span)?,
            (Some(_), Some(Combine::Host(name))) => return Err(Halt::Host(name.clone(), span)),
            _ => value,
        });
        contents.emitted = true;
        Ok(())
    }

    /// Returns the action's outcome.
    pub fn perform(&mut self, data: &Data, action: u32) -> Result<bool, Halt> {
        let action = &data.actions[action as usize];
        match &action.effect {
            Effect::Set(cell, term) => self.set(data, *cell, *term)?,
            Effect::Emit(cell, term) => self.emit(data, *cell, self.evaluate(data, *term)?, action.span)?,
            Effect::Call(name, arguments) => return self.call(data, name, arguments, action.span),
            Effect::Test(term) => return Ok(self.evaluate(data, *term)? == Value::Boolean(true)),
        }
        Ok(true)
    }

    pub fn tick(&mut self) {
        for contents in &mut self.0 {
            contents.previous.clone_from(&contents.value);
            contents.emitted = false;
        }
    }
}

fn operate(operator: Operator, left: &Value, right: &Value, span: Span) -> Result<Value, Halt> {
    apply(operator, left, right).ok_or(Halt::DivisionByZero(span))
}
