//! The reader of Esterel v5, and what all parts of its grammar share.

mod declaration;
#[cfg(feature = "prover")]
mod instants;
mod statement;
mod term;
mod token;
mod tree;

#[cfg(feature = "prover")]
pub use {
    instants::parse_instants,
    token::{KEYWORDS, is_name},
};
pub use {token::unquoted, tree::*};

use super::ast::Word;
use super::cursor::{Cursor, Read};
use super::{Diagnostic, Source};
use crate::base::{grouped, limits};
pub(super) use token::LEXICON;

struct Reader<'a> {
    cursor: Cursor<'a>,
    file: File,
    /// `await`, `abort` or `exec`, if the statements in hand are directly its handler, so that its `end` is still to come.
    open: &'static str,
}

impl<'a> AsMut<Cursor<'a>> for Reader<'a> {
    fn as_mut(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }
}

pub fn parse_file(source: &Source) -> Read<File> {
    let mut reader = Reader { cursor: Cursor::new(source, 0, LEXICON)?, file: File::default(), open: "" };
    while reader.file.modules.is_empty() || !reader.cursor.peek().is_empty() {
        reader.module()?;
    }
    Ok(reader.file)
}

impl Reader<'_> {
    fn within_limit(&self) -> Read<()> {
        if self.file.statements.len() + self.file.expressions.len() + self.file.terms.len() >= limits::NODES {
            let message = format!("the program has more than the limit of {} operators", grouped(limits::NODES));
            return Err(self.cursor.refuse(message, "check a smaller one"));
        }
        Ok(())
    }

    fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        match self.cursor.peek() {
            "%{" => self.cursor.refuse("this comment is not closed", "end it with `}%`"),
            "\"" => self.cursor.refuse("this string is not closed", "end it on its line; a quote within it is `\"\"`"),
            _ => self.cursor.expected(what, hint),
        }
    }

    fn expect(&mut self, token: &str, hint: &str) -> Read<()> {
        if self.cursor.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"), hint)) }
    }

    fn name(&mut self, what: &str) -> Read<Word> {
        if token::is_name(self.cursor.peek()) {
            return Ok(self.cursor.take());
        }
        Err(self.expected(&format!("the name of {what}"), "a name starts with a letter, and is no keyword"))
    }

    fn separated<T>(&mut self, sign: &str, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `(a, b)` or `()`.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        const HINT: &str = "a function has one list, as in `F(1, 2)`; a procedure or a task has two, as in `P(x)()`";
        self.expect("(", HINT)?;
        let items = if self.cursor.peek() == ")" { Vec::new() } else { self.separated(",", item)? };
        self.expect(")", HINT).map(|()| items)
    }
}
