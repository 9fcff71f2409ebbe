//! The grammar of integer expressions, conditions and indices.

use super::ast::{Binary, Indexed, Integer, IntegerId, Range};
use super::token::{Parsed, Reader, identifier, no_match, skip, symbol, variable};
use nom::character::complete::digit1;
use nom::combinator::{opt, recognize, verify};
use nom::{Parser, branch::alt};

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
const HINT: &str = "an integer expression is made of numbers, parameters, `+ - * / %` and brackets";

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
            return self.operand(input);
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

    /// A number, a variable, a negation or an expression in brackets.
    pub fn operand(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        if let Ok((rest, _)) = symbol("-")(input) {
            let (_, zero) = self.add_integer(input, rest, Integer::Literal(0))?;
            let (rest, inner) =
                self.nested(rest, || self.expect(rest, |rest| self.operand(rest), "an operand", HINT))?;
            return self.add_integer(input, rest, Integer::Binary(Binary::Subtract, zero, inner));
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

    /// A name whose indices may be ranges, as in a list.
    pub fn names(&self, input: &'a str) -> Parsed<'a, Indexed> {
        let (rest, word) = self.word(input, identifier)?;
        let indices = |rest| self.list(rest, ["{", "}"], |rest| self.range(rest), "an index", HINT);
        match opt(indices).parse(rest)? {
            (_, Some(indices)) if indices.is_empty() => Err(self.error(rest, "the braces hold no index", "drop them")),
            (rest, indices) => Ok((rest, Indexed { word, indices: indices.unwrap_or_default().into() })),
        }
    }

    /// One name, perhaps with indices.
    pub fn name(&self, input: &'a str) -> Parsed<'a, Indexed> {
        match self.names(input)? {
            (_, name) if name.indices.iter().any(|range| range.to.is_some()) => Err(self.error(
                input,
                "a range stands where one name is needed",
                "`par` and `sum` range over processes",
            )),
            parsed => Ok(parsed),
        }
    }

    /// The condition of an `if`, which may turn out to be a process that is called `if`.
    pub fn condition(&self, input: &'a str) -> Parsed<'a, IntegerId> {
        let before = self.tree.borrow().integers.len();
        let parsed = self.integer(input);
        if parsed.as_ref().is_ok_and(|(rest, _)| super::token::keyword("then")(rest).is_ok()) {
            return parsed;
        }
        // After a process name only a bracket can follow that also starts an expression.
        let argument = || (opt(symbol("#")), |rest| self.name(rest), alt((symbol(","), symbol(")"), symbol("="))));
        let arguments = (symbol("("), alt((symbol(")"), recognize(argument())))).parse(input).is_ok();
        if arguments || super::token::keyword("for")(input).is_ok() {
            self.tree.borrow_mut().integers.truncate(before);
            return no_match();
        }
        parsed
    }
}
