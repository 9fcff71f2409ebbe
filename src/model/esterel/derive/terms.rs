//! Resolves the names in expressions on data, and checks their types.

use super::super::data::Term;
use super::super::memory::{Halt, Memory};
use super::super::scope::{Routine, Typed};
use super::super::value::Type;
use super::{Built, Deriver};
use crate::base::{counted, deep};
use crate::syntax::ast::Word;
use crate::syntax::esterel::{self, Kind, Operator, Value};
use crate::syntax::{Diagnostic, Span};
use std::sync::Arc;

const NO_CONVERSION: &str = "nothing converts by itself: `1` is an integer, `1.0` a double and `1.0f` a float";

impl Deriver<'_> {
    pub(super) fn add_term(&mut self, term: Term, span: Span) -> usize {
        self.program.size += 1;
        self.program.data.terms.push((term, span));
        self.program.data.terms.len() - 1
    }

    pub(super) fn type_named(&self, name: &Word) -> Built<Type> {
        let base = Type::BASE.into_iter().find(|base| base.name() == &*name.text);
        base.or_else(|| self.scope.types.get(&name.text).cloned()).ok_or_else(|| {
            let base = Type::BASE.map(|base| Arc::from(base.name()));
            self.unknown("type", name, base.iter().chain(self.scope.types.keys()))
        })
    }

    pub(super) fn mismatch(&self, span: Span, expected: &Type, found: &Type) -> Diagnostic {
        let message = format!("expected a value of type `{}`, found one of type `{}`", expected.name(), found.name());
        let both_numbers = expected.is_number() && found.is_number();
        self.esterel.error(
            span,
            message,
            if both_numbers { NO_CONVERSION } else { "change the value, or the declaration" },
        )
    }

    pub(super) fn term_of(&mut self, expected: &Type, term: usize) -> Built {
        let found = self.term(term)?;
        if found.of != *expected {
            return Err(self.mismatch(self.esterel.file.terms[term].1, expected, &found.of));
        }
        Ok(found.term)
    }

    /// The value of a term that needs neither a cell nor the host.
    pub(super) fn folded(&self, term: usize) -> Result<Value, Halt> {
        Memory::default().evaluate(&self.program.data, term)
    }

    /// A term that is one value, or one constant of the host.
    pub(super) fn constant(&mut self, expected: &Type, term: usize) -> Built {
        let span = self.esterel.file.terms[term].1;
        let first = self.program.data.terms.len();
        let term = self.term_of(expected, term)?;
        // Evaluation stops at the first name of the host, so it may not meet every read.
        let parts = &self.program.data.terms[first..];
        let reads_a_cell = parts.iter().any(|(part, _)| matches!(part, Term::Read(_) | Term::Previous(_)));
        self.reads.clear();
        match self.folded(term) {
            Ok(value) => Ok(self.add_term(Term::Constant(value), span)),
            Err(Halt::Host(name, _)) if !reads_a_cell => Ok(self.add_term(Term::Host(name, Vec::new()), span)),
            Err(halt @ Halt::DivisionByZero(_)) => Err(halt.diagnostic(&self.esterel.source)),
            Err(Halt::Undefined(..) | Halt::NoPrevious(..) | Halt::Host(..)) => {
                Err(self.esterel.error(span, "this is not a constant", "a constant reads no variable and no signal"))
            }
        }
    }

    fn term(&mut self, term: usize) -> Built<Typed> {
        let esterel = self.esterel;
        let (term, span) = &esterel.file.terms[term];
        self.afford(0)?;
        let (term, of) = deep(|| self.resolve(term, *span))?;
        Ok(Typed { term: self.add_term(term, *span), of })
    }

    fn resolve(&mut self, term: &esterel::Term, span: Span) -> Built<(Term, Type)> {
        match term {
            esterel::Term::Literal(value) => Ok((Term::Constant(value.clone()), Type::of(value))),
            esterel::Term::Name(name) => self.named(name),
            esterel::Term::Current(name) => self.current(name, self.signal(name)?, span),
            esterel::Term::Exit(name) => {
                let Some(flag) = self.scope.exits.get(&name.text) else {
                    let message = format!("`??{0}` is not in a handler of a trap `{0}`", name.text);
                    return Err(self.esterel.error(span, message, "only its handlers can read the value of a trap"));
                };
                self.current(name, Some(flag), span)
            }
            esterel::Term::Previous(name) => {
                let cell = self.cell_of(name, self.signal(name)?)?;
                Ok((Term::Previous(cell), self.type_in(cell)))
            }
            esterel::Term::Not(inner) => Ok((Term::Opposite(self.term_of(&Type::Boolean, *inner)?), Type::Boolean)),
            esterel::Term::Negate(inner) => match self.term(*inner)? {
                Typed { term, of } if of.is_number() => Ok((Term::Opposite(term), of)),
                Typed { of, .. } => Err(self.inapplicable(Operator::Subtract, &of, span)),
            },
            esterel::Term::Binary(operator, left, right) => {
                let left = self.term(*left)?;
                let result = left.of.after(*operator).ok_or_else(|| self.inapplicable(*operator, &left.of, span))?;
                let right = self.term_of(&left.of, *right)?;
                Ok((operation(*operator, &left.of, [left.term, right]), result))
            }
            esterel::Term::Call(name, arguments) => {
                let Routine { name: own, signature, operator } = self.routine(Kind::Function, name)?;
                let arguments = self.arguments(name, &signature.arguments, arguments)?;
                let term = match (operator, &arguments[..]) {
                    (Some(operator), &[left, right]) => operation(operator, &signature.arguments[0], [left, right]),
                    _ => Term::Host(own, arguments),
                };
                Ok((term, signature.result.ok_or_else(|| Diagnostic::fault("a function has no result"))?))
            }
        }
    }

    pub(super) fn inapplicable(&self, operator: Operator, of: &Type, span: Span) -> Diagnostic {
        let message = format!("`{}` does not apply to values of type `{}`", operator.sign(), of.name());
        self.esterel.error(span, message, "arithmetic is on numbers, `mod` on integers, and `and` and `or` on booleans")
    }

    pub(super) fn type_in(&self, cell: usize) -> Type {
        self.program.data.cells[cell].of.clone()
    }

    fn named(&mut self, name: &Word) -> Built<(Term, Type)> {
        if self.scope.variables.get(&name.text).is_some() {
            let cell = self.variable(name, false)?;
            return Ok((Term::Read(cell), self.type_in(cell)));
        } else if let Some(Typed { term, of }) = self.scope.constants.get(&name.text) {
            return Ok((self.program.data.terms[*term].0.clone(), of.clone()));
        } else if let Ok(boolean) = name.text.parse() {
            return Ok((Term::Constant(Value::Boolean(boolean)), Type::Boolean));
        }
        let error =
            self.unknown("variable or constant", name, self.scope.variables.all().chain(self.scope.constants.keys()));
        let is_signal = self.scope.signals.get(&name.text).is_some();
        Err(if is_signal { error.hint(format!("the value of the signal is `?{}`", name.text)) } else { error })
    }

    /// The cell of the signal that `name` stands for.
    pub(super) fn cell_of(&self, name: &Word, signal: Option<usize>) -> Built {
        signal.and_then(|signal| self.program.signals[signal].cell).ok_or_else(|| {
            let hint = format!("declare it with a type, as in `{} : integer`", name.text);
            self.esterel.error(name.span, format!("`{}` is pure, so it has no value", name.text), hint)
        })
    }

    fn current(&mut self, name: &Word, signal: Option<usize>, span: Span) -> Built<(Term, Type)> {
        let cell = self.cell_of(name, signal)?;
        self.reads.extend(signal.map(|signal| (signal, span)));
        Ok((Term::Read(cell), self.type_in(cell)))
    }

    pub(super) fn routine(&self, kind: Kind, name: &Word) -> Built<Routine> {
        self.scope.routines.get(&(kind, name.text.clone())).cloned().ok_or_else(|| {
            let known = self.scope.routines.keys().filter(|(own, _)| *own == kind);
            self.unknown(kind.keyword(), name, known.map(|(_, name)| name))
        })
    }

    pub(super) fn arity(&self, name: &Word, noun: &str, expected: usize, found: usize) -> Built<()> {
        if expected == found {
            return Ok(());
        }
        let message = format!("`{}` takes {}, and is given {found}", name.text, counted(expected, noun));
        Err(self.esterel.error(name.span, message, "change the call, or the declaration"))
    }

    pub(super) fn arguments(&mut self, name: &Word, types: &[Type], terms: &[usize]) -> Built<Vec<usize>> {
        self.arity(name, "value", types.len(), terms.len())?;
        types.iter().zip(terms).map(|(of, &term)| self.term_of(of, term)).collect()
    }
}

/// Only the host can compare the values of its types.
fn operation(operator: Operator, of: &Type, [left, right]: [usize; 2]) -> Term {
    match of {
        Type::Host(name) => Term::Host(format!("{} on {name}", operator.sign()).into(), vec![left, right]),
        _ => Term::Binary(operator, left, right),
    }
}
