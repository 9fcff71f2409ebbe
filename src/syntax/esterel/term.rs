//! The grammar of expressions on data.

use super::token::{is_name, is_number, unquoted};
use super::{Call, Operator, Reader, Term, Value};
use crate::syntax::cursor::{Read, nested};

const HINT: &str = "a value is a literal, a variable, a constant, `?S`, `pre(?S)`, or a call of a function";
/// `not` takes in all operators from this level on.
const COMPARISON: u8 = 2;

/// A greater level binds more tightly.
fn level(operator: Operator) -> u8 {
    use Operator::*;
    match operator {
        Or => 0,
        And => 1,
        Equal | Unequal | Less | AtMost | Greater | AtLeast => COMPARISON,
        Add | Subtract => 3,
        Multiply | Divide | Modulo => 4,
    }
}

fn number(text: &str) -> Option<Value> {
    if !text.contains(['.', 'e', 'E', 'f', 'F']) {
        return text.parse().ok().map(Value::Integer);
    }
    match text.strip_suffix(['f', 'F']) {
        Some(digits) => digits.parse().ok().filter(|float: &f32| float.is_finite()).map(Value::Float),
        None => text.parse().ok().filter(|double: &f64| double.is_finite()).map(Value::Double),
    }
}

impl Reader<'_> {
    fn add_term(&mut self, term: Term, start: usize) -> Read<usize> {
        self.within_limit()?;
        self.file.terms.push((term, self.cursor.since(start)));
        Ok(self.file.terms.len() - 1)
    }

    pub(super) fn term(&mut self) -> Read<usize> {
        self.operations(0)
    }

    /// Operators of at least this level, each to the left first.
    fn operations(&mut self, least: u8) -> Read<usize> {
        let start = self.cursor.offset();
        let mut left = self.operand()?;
        while let Some(operator) = Operator::of(self.cursor.peek()).filter(|&operator| level(operator) >= least) {
            self.cursor.take();
            let right = nested(self, |this| this.operations(level(operator) + 1))?;
            left = self.add_term(Term::Binary(operator, left, right), start)?;
        }
        Ok(left)
    }

    pub(super) fn operand(&mut self) -> Read<usize> {
        let start = self.cursor.offset();
        let token = self.cursor.peek();
        let term = if is_number(token) {
            self.number("")?
        } else if let Some(text) = unquoted(token) {
            self.cursor.take();
            Term::Literal(Value::String(text.into()))
        } else if self.cursor.eat("-") {
            // The least integer has no positive twin.
            if is_number(self.cursor.peek()) { self.number("-")? } else { Term::Negate(nested(self, Self::operand)?) }
        } else if self.cursor.eat("not") {
            Term::Not(nested(self, |this| this.operations(COMPARISON))?)
        } else if self.cursor.eat("?") {
            Term::Current(self.name("a signal")?)
        } else if self.cursor.eat("??") {
            Term::Exit(self.name("a trap")?)
        } else if self.cursor.eat("pre") {
            self.previous()?
        } else if self.cursor.eat("(") {
            let inner = nested(self, Self::term)?;
            return self.expect(")", "values are joined by operators").map(|()| inner);
        } else if is_name(token) {
            let name = self.cursor.take();
            if self.cursor.peek() == "(" { Term::Call(name, self.arguments()?) } else { Term::Name(name) }
        } else {
            return Err(self.expected("a value", HINT));
        };
        self.add_term(term, start)
    }

    fn number(&mut self, sign: &str) -> Read<Term> {
        const HINT: &str = "an integer has 32 bits; `1.5` is a double, and `1.5f` a float";
        let value = number(&format!("{sign}{}", self.cursor.peek()));
        let value = value.ok_or_else(|| self.cursor.expected("a number that fits its type", HINT))?;
        self.cursor.take();
        Ok(Term::Literal(value))
    }

    fn previous(&mut self) -> Read<Term> {
        const HINT: &str = "the previous value of a signal is `pre(?S)`; `present pre(S)` tests its presence";
        self.expect("(", HINT)?;
        self.expect("?", HINT)?;
        let name = self.name("a signal")?;
        self.expect(")", HINT).map(|()| Term::Previous(name))
    }

    fn arguments(&mut self) -> Read<Vec<usize>> {
        self.bracketed(|this| nested(this, Self::term))
    }

    /// `(e)`, if that comes next.
    pub(super) fn value(&mut self) -> Read<Option<usize>> {
        if !self.cursor.eat("(") {
            return Ok(None);
        }
        let term = self.term()?;
        self.expect(")", "a signal or a trap carries one value").map(|()| Some(term))
    }

    pub(super) fn call(&mut self, what: &str) -> Read<Call> {
        let name = self.name(what)?;
        let references = self.bracketed(|this| this.name("a variable"))?;
        Ok(Call { name, references, arguments: self.arguments()? })
    }
}
