//! Pure Esterel v5: its syntax tree, its tokens, and the interface of a module.

mod statement;

use super::ast::Word;
use super::cursor::{Cursor, Lexed, Lexicon, Read, is_space};
use super::{Diagnostic, Source, Span};
use crate::base::Ordered;
use nom::Parser;
use nom::bytes::complete::{tag, take_while};
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use std::sync::Arc;

/// A condition on signals. Operands are positions in the file's list of them.
#[derive(Clone, Debug)]
pub enum Expression {
    Tick,
    Signal(Word),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// `S`, `immediate S` or `3 S`.
#[derive(Clone, Copy, Debug)]
pub struct Delay {
    pub expression: usize,
    pub immediate: bool,
    pub count: u64,
}

/// What to wait for or test, and what follows it.
pub type Cases<T> = Vec<(T, Option<usize>)>;

/// Operands are positions in the file's list of statements.
#[derive(Clone, Debug)]
pub enum Statement {
    Nothing,
    Pause,
    Halt,
    Emit(Word),
    Sustain(Word),
    Exit(Word),
    Sequence(Vec<usize>),
    Parallel(Vec<usize>),
    Loop(usize),
    Repeat(u64, usize),
    Present(Cases<usize>, Option<usize>),
    Signal(Vec<Word>, usize),
    Trap(Vec<Word>, usize, Cases<usize>),
    Suspend(usize, Delay),
    Await(Cases<Delay>),
    Abort {
        weak: bool,
        body: usize,
        cases: Cases<Delay>,
    },
    Upto(usize, Delay),
    Each(usize, Delay),
    Every(Delay, usize),
    /// Each renaming is the actual signal, and then the module's own.
    Run(Word, Vec<[Word; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Both,
}

#[derive(Clone, Debug)]
pub enum Relation {
    Exclusive(Vec<Word>),
    Implies([Word; 2]),
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Word,
    pub signals: Vec<(Word, Direction)>,
    pub relations: Vec<Relation>,
    pub body: usize,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub expressions: Vec<Expression>,
    pub statements: Vec<(Statement, Span)>,
    pub modules: Ordered<Arc<str>, Module>,
}

/// `%` comments out a line, and `%{ … }%` a block. A block that is not closed is left as a token.
fn skip(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        text = match (text.strip_prefix("%{"), text.strip_prefix('%')) {
            (Some(block), _) => match block.split_once("}%") {
                Some((_, rest)) => rest,
                None => return text,
            },
            (_, Some(line)) => &line[line.find('\n').unwrap_or(line.len())..],
            _ => return text,
        };
    }
}

fn token(text: &str) -> Lexed<'_> {
    let word = (satisfy(|c| c.is_ascii_alphanumeric()), take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'));
    recognize(word).or(tag("||")).or(tag("=>")).or(tag(":=")).or(tag("%{")).parse(text)
}

const LEXICON: Lexicon = Lexicon {
    skip,
    token,
    #[cfg(feature = "prover")]
    habit: |_, _| None,
};

pub const KEYWORDS: &str = "abort and await call case constant copymodule do each else elsif emit end every exec exit \
    function halt handle if immediate in input inputoutput loop module not nothing or output pause positive pre present \
    procedure relation repeat return run sensor signal suspend sustain task then tick timeout times trap type upto var \
    watching weak when";

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && !KEYWORDS.split(' ').any(|keyword| keyword == word)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    file: File,
    /// `await` or `abort`, if the statements in hand are directly its handler, so that its `end` is still to come.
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

/// The instants in a text of the form `A B; ; B;`, and the names after the last `;`.
#[cfg(feature = "prover")]
pub fn parse_instants(source: &Source) -> Read<(Vec<Vec<Word>>, Vec<Word>)> {
    let mut cursor = Cursor::new(source, 0, LEXICON)?;
    let mut instants = Vec::new();
    let mut open = Vec::new();
    loop {
        match cursor.peek() {
            "" => return Ok((instants, open)),
            ";" => instants.push((cursor.take(), std::mem::take(&mut open)).1),
            "," => drop(cursor.take()),
            word if is_name(word) => open.push(cursor.take()),
            _ => return Err(cursor.expected("an input signal or `;`", "write the inputs of an instant as `A B;`")),
        }
    }
}

impl Reader<'_> {
    /// The error for a construct that pure Esterel lacks, if one comes next.
    fn impure(&self) -> Option<Diagnostic> {
        let what = match (self.cursor.peek(), self.cursor.second()) {
            (word @ ("type" | "constant" | "function" | "procedure" | "sensor" | "var" | "call" | "if"), _) => {
                format!("`{word}` is about data")
            }
            (word @ ("task" | "exec" | "return"), _) => format!("`{word}` is about tasks"),
            ("pre", _) => "`pre` looks at the previous instant".to_owned(),
            ("?", _) => "`?` reads the value of a signal, which is data".to_owned(),
            (":=", _) | (_, ":=") => "an assignment is about data".to_owned(),
            ("%{", _) => return Some(self.cursor.refuse("this comment is not closed", "end it with `}%`")),
            _ => return None,
        };
        Some(
            self.cursor
                .refuse(format!("{what}, and only pure Esterel is read"), "express it with pure signals and `pause`"),
        )
    }

    fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        self.impure().unwrap_or_else(|| self.cursor.expected(what, hint))
    }

    fn expect(&mut self, token: &str, hint: &str) -> Read<()> {
        if self.cursor.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"), hint)) }
    }

    fn name(&mut self, what: &str) -> Read<Word> {
        if is_name(self.cursor.peek()) && self.cursor.second() != ":=" {
            return Ok(self.cursor.take());
        }
        Err(self.expected(&format!("the name of {what}"), "a name starts with a letter, and is no keyword"))
    }

    /// The name of a signal or a trap, which must not carry a value.
    fn pure(&mut self, what: &str) -> Read<Word> {
        let name = self.name(what)?;
        if matches!(self.cursor.peek(), "(" | ":") {
            let message = format!("`{}` has a value, which is data, and only pure Esterel is read", name.text);
            return Err(self.cursor.refuse(message, "use one pure signal for each value that matters"));
        }
        Ok(name)
    }

    fn separated<T>(&mut self, sign: &str, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn module(&mut self) -> Read<()> {
        const HINT: &str = "write `module M: input I; output O; … end module`";
        self.expect("module", HINT)?;
        let name = self.name("a module")?;
        let mut signals = Vec::new();
        let mut relations = Vec::new();
        self.expect(":", HINT)?;
        while let keyword @ ("input" | "output" | "inputoutput" | "relation") = self.cursor.peek() {
            self.cursor.take();
            let direction = match keyword {
                "input" => Direction::Input,
                "output" => Direction::Output,
                _ => Direction::Both,
            };
            if keyword == "relation" {
                relations.extend(self.separated(",", Self::relation)?);
            } else {
                signals.extend(self.separated(",", |this| Ok((this.pure("a signal")?, direction)))?);
            }
            self.expect(";", "a declaration ends with `;`")?;
        }
        let body = self.parallel()?;
        if !self.cursor.eat(".") {
            self.expect("end", "statements are joined by `;` or `||`, and a module ends with `end module`")?;
            // The keyword may also start the next module.
            if self.cursor.peek() == "module" && !is_name(self.cursor.second()) {
                self.cursor.take();
            }
        }
        match self.file.modules.insert(name.text.clone(), Module { name: name.clone(), signals, relations, body }) {
            Some(_) => {
                Err(self.cursor.error(name.span, format!("the module `{}` is defined twice", name.text), "rename one"))
            }
            None => Ok(()),
        }
    }

    fn relation(&mut self) -> Read<Relation> {
        let first = self.name("an input")?;
        if self.cursor.eat("=>") {
            return Ok(Relation::Implies([first, self.name("an input")?]));
        }
        self.expect("#", "a relation is `A # B` or `A => B`")?;
        Ok(Relation::Exclusive([vec![first], self.separated("#", |this| this.name("an input"))?].concat()))
    }
}
