//! Writes the statements about data as actions, and keeps parallel branches from sharing a variable.

use super::super::core::Core;
use super::super::data::{Action, Cell, Combine, Effect, Term};
use super::super::scope::{Routine, Signature};
use super::super::value::Type;
use super::{Built, Deriver};
use crate::syntax::Span;
use crate::syntax::ast::Word;
use crate::syntax::esterel::{Call, Cases, Kind, Operator, Signal, Variable};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The cell of a signal, and the term of its initial value.
type Valued = (usize, Option<usize>);

/// One place that names a variable.
#[derive(Clone, Copy)]
pub struct Use {
    cell: usize,
    writes: bool,
    span: Span,
}

impl Deriver<'_> {
    pub(super) fn cell(&mut self, name: Arc<str>, of: Type, combine: Option<Combine>) -> usize {
        self.program.data.cells.push(Cell { name, of, combine });
        self.program.data.cells.len() - 1
    }

    /// It waits for the values that the terms since the last action read.
    pub(super) fn action(&mut self, effect: Effect) -> usize {
        self.program.data.actions.push(Action { effect, reads: std::mem::take(&mut self.reads), span: self.span });
        self.program.data.actions.len() - 1
    }

    pub(super) fn act(&mut self, effect: Effect) -> usize {
        let core = Core::Act(self.action(effect));
        self.add(core)
    }

    fn combination(&self, name: &Word, of: &Type) -> Built<Combine> {
        const HINT: &str = "combine with `+`, `*`, `and`, `or`, or a function from two values of the type to a third";
        let (operator, own) = match Operator::of(&name.text) {
            Some(operator) => (Some(operator), name.text.clone()),
            None => {
                let Routine { name: own, signature, operator } = self.routine(Kind::Function, name)?;
                let arguments = vec![of.clone(); 2];
                if signature != (Signature { references: Vec::new(), arguments, result: Some(of.clone()) }) {
                    let message = format!("`{}` does not combine two values of type `{}`", name.text, of.name());
                    return Err(self.esterel.error(name.span, message, HINT));
                }
                (operator, own)
            }
        };
        match operator {
            None => Ok(Combine::Host(own)),
            Some(operator @ (Operator::Add | Operator::Multiply | Operator::And | Operator::Or)) => of
                .after(operator)
                .map(|_| Combine::Operator(operator))
                .ok_or_else(|| self.inapplicable(operator, of, name.span)),
            Some(other) => {
                Err(self.esterel.error(name.span, format!("`{}` cannot combine values", other.sign()), HINT))
            }
        }
    }

    /// Gives the number of the new signal, and what it has unless it is pure.
    pub(super) fn declare(&mut self, signal: &Signal, visible: bool) -> Built<(usize, Option<Valued>)> {
        let number = self.program.declare(signal.name.text.clone(), signal.name.span, visible);
        let Some(of) = &signal.of else { return Ok((number, None)) };
        let of = self.type_named(of)?;
        let combine = signal.combine.as_ref().map(|name| self.combination(name, &of)).transpose()?;
        let initial = signal.initial.map(|term| self.term_of(&of, term)).transpose()?;
        let cell = self.cell(signal.name.text.clone(), of, combine);
        self.program.signals[number].cell = Some(cell);
        Ok((number, Some((cell, initial))))
    }

    /// Declares a local signal, and adds to `start` what its declaration does each time it is entered.
    pub(super) fn enter(&mut self, signal: &Signal, visible: bool, start: &mut Vec<usize>) -> Built {
        let (number, valued) = self.declare(signal, visible)?;
        if let Some((cell, initial)) = valued {
            start.push(self.act(Effect::Set(cell, initial)));
        }
        Ok(number)
    }

    /// Of a signal, or of the flag of a trap if that has one.
    pub(super) fn emission(&mut self, name: &Word, signal: Option<usize>, value: Option<usize>) -> Built {
        let is_valued = signal.is_some_and(|signal| self.program.signals[signal].cell.is_some());
        let Some(value) = value else {
            if is_valued {
                let hint = format!("give it one, as in `{}(…)`", name.text);
                return Err(self.esterel.error(name.span, format!("`{}` needs a value", name.text), hint));
            }
            return Ok(self.add(signal.map_or(Core::Code(0), Core::Emit)));
        };
        let cell = self.cell_of(name, signal)?;
        let term = self.term_of(&self.type_in(cell), value)?;
        let action = self.action(Effect::Emit(cell, term));
        Ok(self.add(signal.map_or(Core::Act(action), |signal| Core::Write(signal, action))))
    }

    /// The cell of a variable, whose use is noted.
    pub(super) fn variable(&mut self, name: &Word, writes: bool) -> Built {
        let found = self.scope.variables.get(&name.text);
        let cell = found.ok_or_else(|| self.unknown("variable", name, self.scope.variables.all()))?;
        self.uses.push(Use { cell, writes, span: name.span });
        Ok(cell)
    }

    pub(super) fn var(&mut self, variables: &[Variable], body: usize) -> Built {
        self.distinct(variables.iter().map(|variable| &variable.name), "declared")?;
        let mut parts = Vec::new();
        let mut cells = Vec::new();
        for Variable { name, initial, of } in variables {
            let of = self.type_named(of)?;
            let initial = initial.map(|term| self.term_of(&of, term)).transpose()?;
            let cell = self.cell(name.text.clone(), of, None);
            parts.push(self.act(Effect::Set(cell, initial)));
            cells.push(cell);
        }
        for (variable, cell) in variables.iter().zip(cells) {
            self.scope.variables.open(&variable.name.text, cell);
        }
        parts.push(self.statement(body)?);
        variables.iter().for_each(|variable| self.scope.variables.close(&variable.name.text));
        Ok(self.sequence(parts))
    }

    pub(super) fn assign(&mut self, name: &Word, value: usize) -> Built {
        let cell = self.variable(name, true)?;
        let term = self.term_of(&self.type_in(cell), value)?;
        Ok(self.act(Effect::Set(cell, Some(term))))
    }

    pub(super) fn call(&mut self, kind: Kind, call: &Call) -> Built {
        let Routine { name, signature, .. } = self.routine(kind, &call.name)?;
        self.arity(&call.name, "variable", signature.references.len(), call.references.len())?;
        for (expected, variable) in signature.references.iter().zip(&call.references) {
            let cell = self.variable(variable, true)?;
            if self.type_in(cell) != *expected {
                return Err(self.mismatch(variable.span, expected, &self.type_in(cell)));
            }
        }
        self.program.size += call.references.len();
        let arguments = self.arguments(&call.name, &signature.arguments, &call.arguments)?;
        Ok(self.act(Effect::Call(name, arguments)))
    }

    pub(super) fn conditional(&mut self, cases: &Cases<usize>, otherwise: Option<usize>) -> Built {
        let mut branches = Vec::new();
        for &(condition, then) in cases {
            let term = self.term_of(&Type::Boolean, condition)?;
            if let Ok(value) = self.folded(term) {
                self.program.data.terms[term].0 = Term::Constant(value);
            }
            branches.push((self.action(Effect::Test(term)), self.optional(then)?));
        }
        let last = self.optional(otherwise)?;
        Ok(branches.into_iter().rfold(last, |otherwise, (test, then)| self.add(Core::If(test, then, otherwise))))
    }

    /// Statements that run in parallel. If one writes a variable, no other may use it.
    pub(super) fn branches(&mut self, statements: impl Iterator<Item = Option<usize>>) -> Built<Vec<usize>> {
        let mut built = Vec::new();
        // For each variable a use in an earlier branch: a write, if there is one.
        let mut earlier = FxHashMap::<usize, Use>::default();
        for statement in statements {
            let first = self.uses.len();
            built.push(self.optional(statement)?);
            let own = &self.uses[first..];
            for later in own {
                if let Some(other) = earlier.get(&later.cell).filter(|other| other.writes || later.writes) {
                    return Err(self.shared(other, later));
                }
            }
            for &later in own {
                let known = earlier.entry(later.cell).or_insert(later);
                if later.writes && !known.writes {
                    *known = later;
                }
            }
            self.program.size += own.len() / 16;
        }
        Ok(built)
    }

    fn shared(&self, earlier: &Use, later: &Use) -> crate::syntax::Diagnostic {
        let name = &self.program.data.cells[later.cell].name;
        let message = format!("the variable `{name}` is shared between parallel branches, and one of them writes it");
        let place = self.esterel.source.place_of(earlier.span);
        let verb = if earlier.writes { "writes" } else { "reads" };
        let error = self.esterel.error(later.span, message, "hand the value from branch to branch with a signal");
        error.note(format!("the other branch {verb} it at {place}"))
    }
}
