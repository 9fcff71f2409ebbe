//! The horizon of a thread whose clocks depend on its integers, where those leave no doubt.

use super::build::Builder;
use super::formula::Formula;
use super::scope::Scope;
use super::solver::{Outcome, solve};
use crate::base::{Stop, deep};
use crate::syntax::ast::{Process, ProcessId};
use std::sync::Arc;

/// How many calls are followed in search of a tick.
const MOST_CALLS: usize = 4;

impl Builder<'_> {
    /// The clocks that a piece has wherever `known` holds, if it has all those that it may have.
    pub fn horizon(&self, piece: ProcessId, scope: &Scope, known: &Formula) -> Result<Option<Vec<Arc<str>>>, Stop> {
        let clocks = self.clocks.may(piece);
        for clock in &clocks {
            if !self.has(clock, piece, scope, known, MOST_CALLS)? {
                return Ok(None);
            }
        }
        Ok(Some(clocks))
    }

    /// Whether no instance meets the formula.
    pub fn excludes(&self, formula: Formula) -> Result<bool, Stop> {
        let outcome = solve(&[self.domain.clone(), formula], &mut |_, _| None, self.watch)?;
        Ok(matches!(outcome, Outcome::Contradictory))
    }

    fn has(&self, clock: &str, piece: ProcessId, scope: &Scope, known: &Formula, calls: usize) -> Result<bool, Stop> {
        self.watch.spend(50)?;
        if let Some(answer) = self.clocks.settles(piece, clock) {
            return Ok(answer);
        }
        let has = |piece, scope: &Scope, known: &Formula| deep(|| self.has(clock, piece, scope, known, calls));
        let evaluator = self.evaluator(scope);
        let implied = |formula: Formula| self.excludes(known.clone().and(!formula));
        Ok(match &self.tree[piece].0 {
            Process::Zero(_) => false,
            Process::Prefixed(_, body) | Process::Bind { body, .. } => has(*body, scope, known)?,
            Process::Joined(_, parts) => {
                parts.iter().try_fold(false, |found, &part| Ok::<_, Stop>(found || has(part, scope, known)?))?
            }
            Process::If(condition, then, otherwise) => {
                let condition = evaluator.condition(*condition);
                let within = |arm, condition: Formula| {
                    let known = known.clone().and(condition);
                    Ok::<_, Stop>(self.excludes(known.clone())? || has(arm, scope, &known)?)
                };
                within(*then, condition.clone())? && within(*otherwise, !condition)?
            }
            Process::Copies(body, count) => {
                implied(Formula::at_most(&1.into(), &evaluator.term(*count)))? && has(*body, scope, known)?
            }
            Process::Loop { index, range, body, .. } => {
                let [from, to] = [range.from, range.to.unwrap_or(range.from)].map(|end| evaluator.term(end));
                let mut first = scope.clone();
                first.integers.insert(index.text.clone(), from.clone());
                implied(Formula::at_most(&from, &to))? && has(*body, &first, known)?
            }
            Process::Call(call) => {
                let definition = &self.syntax.file.definitions[self.syntax.templates[&call.name.word.text]];
                let [values, _] = evaluator.ends(&call.name);
                let mut inner = Scope::default();
                for (name, value) in definition.integers.iter().zip(values) {
                    inner.integers.insert(name.text.clone(), value);
                }
                calls > 0 && deep(|| self.has(clock, definition.body, &inner, known, calls - 1))?
            }
        })
    }
}
