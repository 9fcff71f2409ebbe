//! A position in a text, for the readers of other tools' languages.

use super::ast::Word;
use super::{Diagnostic, Source, Span};
use crate::base::{budget, deep, grouped, limits};
use nom::Parser;

pub type Read<T> = Result<T, Diagnostic>;
/// What the nom parsers of single tokens return.
pub type Lexed<'a> = nom::IResult<&'a str, &'a str, ()>;

/// How a language is cut into tokens.
#[derive(Clone, Copy)]
pub struct Lexicon {
    /// Skips space and comments.
    pub skip: fn(&str) -> &str,
    /// A word, a number, or a sign of several characters. Any other character is a token by itself.
    pub token: for<'a> fn(&'a str) -> Lexed<'a>,
    /// A hint for another notation, from the text before an unexpected token and the text from it on.
    #[cfg(feature = "prover")]
    pub habit: fn(&str, &str) -> Option<&'static str>,
}

impl Lexicon {
    /// The token that starts a text. It is empty at the end.
    pub fn first<'a>(&self, text: &'a str) -> &'a str {
        let any = nom::bytes::complete::take::<_, _, ()>(1usize);
        self.token.or(any).parse(text).map_or("", |(_, token)| token)
    }
}

#[derive(Clone)]
pub struct Cursor<'a> {
    pub source: &'a Source,
    number: u32,
    lexicon: Lexicon,
    rest: &'a str,
    /// The end of the last token that was taken.
    end: usize,
    depth: usize,
    /// How many tokens have been taken, and how many of those the budget has heard of.
    taken: usize,
    paced: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source, number: u32, lexicon: Lexicon) -> Read<Self> {
        super::size::admit(source, lexicon.skip)?;
        Ok(Self { source, number, lexicon, rest: (lexicon.skip)(source.text()), end: 0, depth: 0, taken: 0, paced: 0 })
    }

    /// The next token. It is empty at the end.
    pub fn peek(&self) -> &'a str {
        self.lexicon.first(self.rest)
    }

    /// The one after that.
    pub fn second(&self) -> &'a str {
        self.lexicon.first((self.lexicon.skip)(&self.rest[self.peek().len()..]))
    }

    pub fn offset(&self) -> usize {
        self.source.text().len() - self.rest.len()
    }

    pub fn take(&mut self) -> Word {
        let start = self.offset();
        let token = self.peek();
        self.end = start + token.len();
        self.taken += 1;
        self.rest = (self.lexicon.skip)(&self.rest[token.len()..]);
        Word { text: token.into(), span: self.since(start) }
    }

    /// From an earlier offset to the end of the last token.
    pub fn since(&self, start: usize) -> Span {
        Span { source: self.number, start: start as u32, end: self.end.max(start) as u32 }
    }

    pub fn eat(&mut self, token: &str) -> bool {
        (self.peek() == token).then(|| self.take()).is_some()
    }

    pub fn expect(&mut self, token: &str, hint: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"), hint)) }
    }

    pub fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let found = match self.peek() {
            "" => "the end of the text".to_owned(),
            token => format!("`{}`", token.chars().take(40).flat_map(char::escape_debug).collect::<String>()),
        };
        #[cfg(feature = "prover")]
        let hint = (self.lexicon.habit)(&self.source.text()[..self.end], self.rest).unwrap_or(hint);
        self.refuse(format!("expected {what}, found {found}"), hint)
    }

    /// An error at the next token.
    pub fn refuse(&self, message: impl Into<String>, hint: &str) -> Diagnostic {
        let start = if self.rest.is_empty() { self.end } else { self.offset() };
        Diagnostic::error(message).at(self.source.place(start, start + self.peek().len())).hint(hint)
    }

    pub fn error(&self, span: Span, message: impl Into<String>, hint: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place_of(span)).hint(hint)
    }
}

/// Runs one level of nesting of a reader, within the stated limit.
pub fn nested<'a, R: AsMut<Cursor<'a>>, T>(reader: &mut R, level: impl FnOnce(&mut R) -> Read<T>) -> Read<T> {
    let cursor = reader.as_mut();
    (cursor.paced..cursor.taken).try_for_each(budget::pace).map_err(Diagnostic::unread)?;
    cursor.paced = cursor.taken;
    cursor.depth += 1;
    if cursor.depth > limits::NESTING {
        let message = format!("the nesting is deeper than the limit of {} levels", grouped(limits::NESTING));
        return Err(cursor.refuse(message, "give names to some of the inner parts"));
    }
    let result = deep(|| level(reader));
    reader.as_mut().depth -= 1;
    result
}

/// Space, with the marks that editors leave behind.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
