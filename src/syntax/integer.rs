//! The grammar of integer expressions, conditions and indices.

use super::ast::{Binary, Indexed, Integer, IntegerId, Range, Word};
use super::token::{Parsed, Reader, identifier, keyword, no_match, skip, symbol, variable};
use nom::character::complete::digit1;
use nom::combinator::{opt, recognize, verify};
use nom::{Parser, branch::alt};
use std::cell::RefCell;

/// The binary operators, loosest first. A longer sign stands before the one that it starts with.
const LEVELS: [&[(&str, Binary)]; 5] = [
    &[("or", Binary::Or)],
    &[("and", Binary::And)],
    &[
        ("<=", Binary::AtMost),
        (">=", Binary::AtLeast),
        ("==", Binary::Equal),
        ("!=", Binary::Unequal),
        ("<", Binary::Less),
        (">", Binary::Greater),
    ],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)],
];
const COMPARISONS: usize = 2;
const HINT: &str = "an integer expression is made of numbers, parameters, `+ - * / % ^`, `min`, `max` and brackets";

/// `x in 0..3` as an index of an action.
pub struct Value {
    pub variable: Word,
    pub range: Range,
}

fn operator<'a>(input: &'a str, sign: &'static str) -> Option<&'a str> {
    let as_word = verify(variable, |word: &str| word == sign).parse(input);
    let found = if sign.starts_with(char::is_alphabetic) { as_word } else { symbol(sign)(input) };
    found.ok().map(|(rest, _)| rest)
}

impl<'a> Reader<'a> {
    pub fn integer(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        self.nested(input, || self.level(input, 0))
    }

    pub fn expect_integer(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        self.expect(input, |input| self.integer(input), "an integer expression", HINT)
    }

    fn level(&self, input: &'a str, level: usize) -> Parsed<'a, IntegerId> {
        if level == LEVELS.len() {
            return self.power(input);
        }
        if level == COMPARISONS
            && let Some(rest) = operator(input, "not")
            && let (rest, Some(inner)) = opt(|rest| self.nested(rest, || self.level(rest, level))).parse(rest)?
        {
            return self.add_integer(input, rest, Integer::Not(inner));
        }
        let (mut rest, mut left) = self.level(input, level + 1)?;
        while let Some((after, op)) = LEVELS[level].iter().find_map(|&(sign, op)| Some((operator(rest, sign)?, op))) {
            self.descend(rest)?;
            let (after, right) = self.expect(after, |after| self.level(after, level + 1), "an operand", HINT)?;
            (rest, left) = self.add_integer(input, after, Integer::Binary(op, left, right))?;
        }
        Ok((rest, left))
    }

    /// As in mathematics, `-2^2` is -4 and `2^3^2` is 512.
    fn power(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        if symbol("-")(input).is_ok() {
            return self.negation(input, Self::power);
        }
        let (rest, base) = self.operand(input)?;
        let Ok((rest, _)) = symbol("^")(rest) else { return Ok((rest, base)) };
        let (rest, exponent) = self.nested(rest, || self.expect(rest, |rest| self.power(rest), "an exponent", HINT))?;
        self.add_integer(input, rest, Integer::Binary(Binary::Power, base, exponent))
    }

    fn negation(&self, input: &'a str, rule: fn(&Self, &'a str) -> Parsed<'a, IntegerId>) -> Parsed<'a, IntegerId> {
        let (rest, _) = symbol("-")(input)?;
        let (_, zero) = self.add_integer(input, rest, Integer::Literal(0))?;
        let (rest, inner) = self.nested(rest, || self.expect(rest, |rest| rule(self, rest), "an operand", HINT))?;
        self.add_integer(input, rest, Integer::Binary(Binary::Subtract, zero, inner))
    }

    /// `min(a, b, …)` or `max(a, b, …)`. Without the bracket the word is a variable.
    fn extremum(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        let (rest, word) = variable(input)?;
        let operator = match word {
            "min" => Binary::Min,
            "max" => Binary::Max,
            _ => return no_match(),
        };
        let (rest, operands) = self.list(rest, ["(", ")"], |rest| self.integer(rest), "an integer expression", HINT)?;
        if operands.len() < 2 {
            return Err(self.error(
                input,
                format!("`{word}` takes two or more numbers"),
                format!("write `{word}(k, n)`"),
            ));
        }
        self.nested(input, || {
            let mut all = operands[0];
            for &operand in &operands[1..] {
                self.descend(input)?;
                (_, all) = self.add_integer(input, rest, Integer::Binary(operator, all, operand))?;
            }
            Ok((rest, all))
        })
    }

    /// A number, a variable, a negation, a `min` or `max`, or an expression in brackets.
    pub fn operand(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        if symbol("-")(input).is_ok() {
            return self.negation(input, Self::operand);
        }
        if let (rest, Some(extremum)) = opt(|input| self.extremum(input)).parse(input)? {
            return Ok((rest, extremum));
        }
        if let Ok((rest, _)) = symbol("(")(input) {
            let (rest, inner) = self.expect_integer(rest)?;
            return Ok((self.expect(rest, symbol(")"), "an operator or `)`", HINT)?.0, inner));
        }
        let number = (|input| self.number(input)).map(Integer::Literal);
        let (rest, integer) = alt((number, variable.map(|name| Integer::Variable(name.into())))).parse(input)?;
        self.add_integer(input, rest, integer)
    }

    pub fn number(&self, input: &'a str) -> Parsed<'a, i64> {
        let (rest, digits) = digit1(skip(input))?;
        match digits.parse() {
            Ok(value) => Ok((rest, value)),
            Err(_) => Err(self.error(input, "this number overflows", "integers have 64 bits, with a sign")),
        }
    }

    pub fn range(&self, input: &'a str) -> Parsed<'a, Range> {
        let (rest, from) = self.integer(input)?;
        let (rest, to) = opt((symbol(".."), |rest| self.expect_integer(rest))).parse(rest)?;
        Ok((rest, Range { from, to: to.map(|(_, to)| to) }))
    }

    /// A range with both its ends.
    pub fn interval(&self, input: &'a str, hint: &str) -> Parsed<'a, Range> {
        let (rest, range) = self.expect(input, |input| self.range(input), "a range", hint)?;
        if range.to.is_none() {
            return Err(self.expected(rest, "`..`", hint));
        }
        Ok((rest, range))
    }

    fn index(&self, input: &'a str) -> Parsed<'a, Range> {
        if symbol("*")(input).is_ok() {
            let hint =
                "`*` stands in a restriction, and then for every index, as in `P \\ [c{*, *}]`; here write a range";
            return Err(self.error(input, "`*` cannot stand for this index", hint));
        }
        if (variable, keyword("in")).parse(input).is_ok() {
            let hint = "only the action of a prefix takes a value, as in `?c{x in 0..3}. P`";
            return Err(self.error(input, "a variable cannot be bound here", hint));
        }
        self.range(input)
    }

    /// A name whose indices may be ranges, as in a list.
    pub fn names(&self, input: &'a str) -> Parsed<'a, Indexed> {
        self.indexed(input, |rest| self.index(rest))
    }

    fn indexed(&self, input: &'a str, index: impl Fn(&'a str) -> Parsed<'a, Range>) -> Parsed<'a, Indexed> {
        let (rest, word) = self.word(input, identifier)?;
        let indices = |rest| self.list(rest, ["{", "}"], &index, "an index", HINT);
        match opt(indices).parse(rest)? {
            (_, Some(indices)) if indices.is_empty() => Err(self.error(rest, "the braces hold no index", "drop them")),
            (rest, indices) => Ok((rest, Indexed { word, indices: indices.unwrap_or_default().into() })),
        }
    }

    /// One name, perhaps with indices.
    pub fn name(&self, input: &'a str) -> Parsed<'a, Indexed> {
        self.single(input, |rest| self.index(rest))
    }

    /// The name of an action, and the values that it ranges over.
    pub fn action_name(&self, input: &'a str) -> Parsed<'a, (Indexed, Vec<Value>)> {
        let first = self.tree.borrow().integers.len();
        let values = RefCell::new(Vec::new());
        let (rest, name) = self.single(input, |input| {
            let Ok((rest, (variable, _))) = (|input| self.word(input, variable), keyword("in")).parse(input) else {
                return self.index(input);
            };
            // The `sum` goes round the whole prefix, and would capture an earlier use.
            let is_use =
                |(integer, _): &(Integer, _)| matches!(integer, Integer::Variable(own) if *own == variable.text);
            if self.tree.borrow().integers[first..].iter().any(is_use) {
                let message = format!("`{}` is bound here, but an earlier index uses it", variable.text);
                return Err(self.error(input, message, "give the value another name"));
            }
            self.descend(input)?;
            let (after, _) = identifier(input)?;
            let (_, from) = self.add_integer(input, after, Integer::Variable(variable.text.clone()))?;
            let (rest, range) = self.interval(rest, "write `?c{x in 0..3}. P`")?;
            values.borrow_mut().push(Value { variable, range });
            Ok((rest, Range { from, to: None }))
        })?;
        Ok((rest, (name, values.into_inner())))
    }

    fn single(&self, input: &'a str, index: impl Fn(&'a str) -> Parsed<'a, Range>) -> Parsed<'a, Indexed> {
        match self.indexed(input, index)? {
            (_, name) if name.indices.iter().any(|range| range.to.is_some()) => Err(self.error(
                input,
                "a range stands where one name is needed",
                "`par` and `sum` range over processes, and `?c{x in 0..3}. P` over values",
            )),
            parsed => Ok(parsed),
        }
    }

    /// The condition of an `if`, which may turn out to be a process that is called `if`.
    pub fn condition(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        let before = self.tree.borrow().integers.len();
        let parsed = self.integer(input);
        if parsed.as_ref().is_ok_and(|(rest, _)| keyword("then")(rest).is_ok()) {
            return parsed;
        }
        // After a process name only a bracket can follow that also starts an expression.
        let argument = || (opt(symbol("#")), |rest| self.name(rest), alt((symbol(","), symbol(")"), symbol("="))));
        let arguments = (symbol("("), alt((symbol(")"), recognize(argument())))).parse(input).is_ok();
        if arguments || keyword("for")(input).is_ok() {
            self.tree.borrow_mut().integers.truncate(before);
            return no_match();
        }
        parsed
    }
}
