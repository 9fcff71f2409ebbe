//! Tokens, parse failures, and the state that the grammar's rules share.

use super::ast::{Integer, IntegerId, Process, ProcessId, Tree, Word};
use super::{Diagnostic, Place, Source, Span};
use crate::base::{deep, grouped, limits};
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::satisfy;
use nom::combinator::{opt, recognize, verify};
use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Parser};
use std::cell::{Cell, RefCell};

/// A rule that does not apply carries nothing. One that has committed carries its message.
#[derive(Debug)]
pub struct Stuck(pub Option<Box<Diagnostic>>);

impl ParseError<&str> for Stuck {
    fn from_error_kind(_: &str, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: &str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub type Parsed<'a, T> = IResult<&'a str, T, Stuck>;

pub fn no_match<'a, T>() -> Parsed<'a, T> {
    Err(Err::Error(Stuck(None)))
}

pub fn failure(diagnostic: Diagnostic) -> Err<Stuck> {
    Err::Failure(Stuck(Some(Box::new(diagnostic))))
}

/// Skips spaces and comments. Every token skips what stands before it.
pub fn skip(input: &str) -> &str {
    // Editors leave byte-order marks, zero-width spaces and the end-of-file mark of DOS behind.
    let space = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    let mut rest = input.trim_start_matches(space);
    while let Some(comment) = rest.strip_prefix("//") {
        rest = comment[comment.find('\n').unwrap_or(comment.len())..].trim_start_matches(space);
    }
    rest
}

pub fn symbol<'a>(text: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| tag(text).parse(skip(input))
}

fn letters(input: &str, dashes: bool) -> Parsed<'_, &str> {
    let inner = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '\'' || dashes && c == '-';
    recognize((satisfy(|c| c.is_ascii_alphabetic()), take_while(inner))).parse(skip(input))
}

pub fn identifier(input: &str) -> Parsed<'_, &str> {
    letters(input, true)
}

/// An identifier in an integer expression, where `-` is always the operator.
pub fn variable(input: &str) -> Parsed<'_, &str> {
    letters(input, false)
}

pub fn keyword<'a>(word: &'static str) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| verify(identifier, |found: &str| found == word).parse(input)
}

/// The source being read, and the tree being built.
pub struct Reader<'a> {
    pub(super) source: &'a Source,
    number: u32,
    depth: Cell<usize>,
    pub tree: RefCell<Tree>,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, number: u32) -> Self {
        Self { source, number, depth: Cell::new(0), tree: RefCell::default() }
    }

    /// From the first token of `input` up to `rest`.
    pub fn span(&self, input: &str, rest: &str) -> Span {
        let offset = |tail: &str| (self.source.text().len() - tail.len()) as u32;
        let start = offset(skip(input));
        Span { source: self.number, start, end: offset(rest).max(start) }
    }

    pub fn place(&self, span: Span) -> Place {
        self.source.place_of(span)
    }

    /// The position just after the last token that has been read.
    pub fn place_before(&self, input: &str) -> Place {
        let end = self.source.text().len() - input.len();
        self.source.place(end, end)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.start as usize..span.end as usize]
    }

    /// An error at the next token, or at the end of the last one if none follows.
    pub fn error(&self, input: &str, message: impl Into<String>, hint: impl Into<String>) -> Err<Stuck> {
        let span = self.span(input, identifier(input).map_or(skip(input), |(rest, _)| rest));
        let place = if skip(input).is_empty() { self.place_before(input) } else { self.place(span) };
        failure(Diagnostic::error(message).at(place).hint(hint))
    }

    pub fn expected(&self, input: &str, what: &str, hint: impl Into<String>) -> Err<Stuck> {
        let found = match (identifier(input), skip(input).chars().next()) {
            (Ok((_, word)), _) => format!("`{word:.40}`"),
            (_, Some(c)) if c.is_ascii_graphic() => format!("`{c}`"),
            (_, Some(c)) => format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c)),
            (_, None) => "the end of the text".to_owned(),
        };
        #[cfg(feature = "prover")]
        let hint = {
            let before = &self.source.text()[..self.span(input, input).start as usize];
            super::habits::in_spt(before, skip(input)).map_or_else(|| hint.into(), str::to_owned)
        };
        self.error(input, format!("expected {what}, found {found}"), hint)
    }

    /// Commits to `rule`: if it does not apply, that is an error.
    pub fn expect<T>(
        &self,
        input: &'a str,
        mut rule: impl Parser<&'a str, Output = T, Error = Stuck>,
        what: &str,
        hint: &str,
    ) -> Parsed<'a, T> {
        rule.parse(input)
            .map_err(|stuck| if let Err::Error(_) = stuck { self.expected(input, what, hint) } else { stuck })
    }

    pub fn word(&self, input: &'a str, rule: fn(&str) -> Parsed<'_, &str>) -> Parsed<'a, Word> {
        let (rest, text) = rule(input)?;
        Ok((rest, Word { text: text.into(), span: self.span(input, rest) }))
    }

    /// Items between `open` and `close`, with commas. It commits once it has seen `open`.
    pub fn list<T>(
        &self,
        input: &'a str,
        [open, close]: [&'static str; 2],
        item: impl Fn(&'a str) -> Parsed<'a, T>,
        what: &str,
        hint: &str,
    ) -> Parsed<'a, Vec<T>> {
        let (mut input, _) = symbol(open)(input)?;
        let mut items = Vec::new();
        loop {
            if let (rest, Some(_)) = opt(symbol(close)).parse(input)? {
                return Ok((rest, items));
            }
            if !items.is_empty() {
                input = symbol(",")(input).map_err(|_| self.expected(input, &format!("`,` or `{close}`"), hint))?.0;
            }
            let (rest, next) = self.expect(input, &item, what, hint)?;
            items.push(next);
            input = rest;
        }
    }

    /// Runs a rule one level deeper. Levels that it adds with `descend` end with it.
    pub fn nested<T>(&self, input: &'a str, rule: impl FnOnce() -> Parsed<'a, T>) -> Parsed<'a, T> {
        self.keeping_depth(|| self.descend(input).and_then(|()| deep(rule)))
    }

    /// Runs a rule at this level. Levels that it adds with `descend` end with it.
    pub fn keeping_depth<T>(&self, rule: impl FnOnce() -> Parsed<'a, T>) -> Parsed<'a, T> {
        let outer = self.depth.get();
        let parsed = rule();
        self.depth.set(outer);
        parsed
    }

    pub fn descend(&self, input: &str) -> Result<(), Err<Stuck>> {
        self.depth.set(self.depth.get() + 1);
        if self.depth.get() > limits::NESTING + 1 {
            let message = format!("the nesting here is deeper than the limit of {} levels", grouped(limits::NESTING));
            return Err(self.error(input, message, "name the inner parts with definitions, or drop needless brackets"));
        }
        Ok(())
    }

    pub fn add_process(&self, input: &str, rest: &'a str, process: Process) -> Parsed<'a, ProcessId> {
        let processes = &mut self.tree.borrow_mut().processes;
        self.room_for(processes.len(), input)?;
        processes.push((process, self.span(input, rest)));
        Ok((rest, ProcessId(processes.len() as u32 - 1)))
    }

    pub fn add_integer(&self, input: &str, rest: &'a str, integer: Integer) -> Parsed<'a, IntegerId> {
        let integers = &mut self.tree.borrow_mut().integers;
        self.room_for(integers.len(), input)?;
        integers.push((integer, self.span(input, rest)));
        Ok((rest, IntegerId(integers.len() as u32 - 1)))
    }

    pub fn room_for(&self, count: usize, input: &str) -> Result<(), Err<Stuck>> {
        crate::base::budget::pace(count)
            .map_err(|stop| Err::Failure(Stuck(Some(Box::new(Diagnostic::unread(stop))))))?;
        if count >= limits::NODES {
            let message = format!("the model has more than the limit of {} operators", grouped(limits::NODES));
            return Err(self.error(input, message, "check a smaller instance"));
        }
        Ok(())
    }

    pub fn warn(&self, span: Span, warning: Diagnostic) {
        let warnings = &mut self.tree.borrow_mut().warnings;
        if warnings.len() < limits::WARNINGS {
            warnings.push(warning.at(self.place(span)));
        }
    }
}
