//! Counted delays and `repeat`: written out if the count is a small constant, and otherwise with a counter.

use super::super::core::{Core, Test};
use super::super::data::{Effect, Term};
use super::super::value::Type;
use super::{Built, Deriver};
use crate::syntax::esterel::{Count, Operator, Value};

impl Deriver<'_> {
    /// The count with a term of the program, if it is not constant. The next action must be the one that reads it.
    pub(super) fn count(&mut self, count: Count) -> Built<Count> {
        let Count::Computed(term) = count else { return Ok(count) };
        let term = self.term_of(&Type::Integer, term)?;
        Ok(match self.folded(term) {
            Ok(Value::Integer(count)) => Count::Fixed(u64::try_from(count).unwrap_or(0)),
            _ => Count::Computed(term),
        })
    }

    /// The first copy tells whether the others will fit.
    fn copies(&mut self, count: u64, mut copy: impl FnMut(&mut Self) -> Built) -> Built {
        let before = self.program.size;
        let mut parts = vec![copy(self)?];
        self.afford((count - 1).saturating_mul((self.program.size - before) as u64))?;
        for _ in 1..count {
            parts.push(copy(self)?);
        }
        Ok(self.sequence(parts))
    }

    fn is_unrolled(&self, count: u64) -> bool {
        count <= self.esterel.unrolled || i32::try_from(count).is_err()
    }

    fn integer(&mut self, value: i32) -> usize {
        self.add_term(Term::Constant(Value::Integer(value)), self.span)
    }

    /// A new counter, and the statement that sets it.
    fn counter(&mut self, count: Count) -> [usize; 2] {
        let term = match count {
            Count::Fixed(count) => self.integer(count as i32),
            Count::Computed(term) => term,
        };
        let cell = self.cell("count".into(), Type::Integer, None);
        [cell, self.act(Effect::Set(cell, Some(term)))]
    }

    /// `counter operator operand`.
    fn about(&mut self, counter: usize, operator: Operator, operand: i32) -> usize {
        let term = Term::Binary(operator, self.add_term(Term::Read(counter), self.span), self.integer(operand));
        self.add_term(term, self.span)
    }

    fn decrement(&mut self, counter: usize) -> usize {
        let less = self.about(counter, Operator::Subtract, 1);
        self.act(Effect::Set(counter, Some(less)))
    }

    /// `if counter <= most then … else … end`.
    fn if_at_most(&mut self, counter: usize, most: i32, [then, otherwise]: [usize; 2]) -> usize {
        let term = self.about(counter, Operator::AtMost, most);
        let core = Core::If(self.action(Effect::Test(term)), then, otherwise);
        self.add(core)
    }

    fn wait_once(&mut self, test: usize) -> Built {
        self.trap(|this, trap| {
            let exits = this.exits([(test, trap)].into_iter());
            Ok(this.each_instant(None, exits))
        })
    }

    /// `await e`, that many times and at least once. What must come before the whole statement is added to `start`.
    pub(super) fn wait(&mut self, test: usize, count: Count, start: &mut Vec<usize>) -> Built {
        if let Count::Fixed(count) = count
            && self.is_unrolled(count)
        {
            return self.copies(count, |this| this.wait_once(test));
        }
        let [counter, set] = self.counter(count);
        start.push(set);
        // The counter is asked before the signal, so that as with copies only the last occurrence can end it.
        self.trap(|this, trap| {
            let branches = [this.exit(trap), this.decrement(counter)].map(|then| this.only_if(test, then));
            let step = this.if_at_most(counter, 1, branches);
            Ok(this.each_instant(None, vec![step]))
        })
    }

    pub(super) fn repeated(&mut self, positive: bool, count: Count, body: usize) -> Built {
        let count = self.count(count)?;
        let fixed = if let Count::Fixed(count) = count { Some(count.max(positive.into())) } else { None };
        match fixed {
            // With a count of 0 the body is still checked.
            Some(0) => return self.statement(body).map(|_| self.add(Core::Code(0))),
            Some(count) if self.is_unrolled(count) => return self.copies(count, |this| this.statement(body)),
            _ => {}
        }
        let [counter, set] = self.counter(count);
        let mut is_instantaneous = false;
        let mut rounds = self.trap(|this, trap| {
            let body = this.statement(body)?;
            is_instantaneous = this.program.nodes[body].codes.contains(&0);
            let branches = [this.exit(trap), this.decrement(counter)];
            let parts = vec![body, this.if_at_most(counter, 1, branches)];
            let round = this.sequence(parts);
            if is_instantaneous && fixed.is_some() { Ok(round) } else { this.repeat(round) }
        })?;
        match fixed {
            Some(count) if is_instantaneous => return self.copies(count, |this| this.statement(body)),
            None if !positive => {
                let branches = [self.add(Core::Code(0)), rounds];
                rounds = self.if_at_most(counter, 0, branches);
            }
            _ => {}
        }
        Ok(self.sequence(vec![set, rounds]))
    }

    /// A thread of its own counts, and raises a signal at the last occurrence and at each later one.
    pub(super) fn suspend_counted(&mut self, body: usize, test: usize, count: Count) -> Built {
        let signal = self.program.declare("count".into(), self.span, false);
        let mut start = Vec::new();
        let whole = self.trap(|this, done| {
            let first = this.wait(test, count, &mut start)?;
            let round = vec![this.add(Core::Emit(signal)), this.wait_once(test)?];
            let round = this.sequence(round);
            let counting = vec![first, this.add(Core::Loop(round))];
            let raised = this.program.test(Test::Signal(signal, this.span));
            let suspended = Core::Suspend(this.statement(body)?, raised);
            let suspended = this.add(suspended);
            let threads = [this.then_exit(suspended, done), this.sequence(counting)];
            Ok(this.parallel(&threads))
        })?;
        Ok(self.declaring([signal], start, whole))
    }
}
