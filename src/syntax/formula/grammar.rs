//! One grammar for the formulas of CAAL, of the Workbench and of `.spt` goals.

use super::Library;
use crate::base::{budget, deep, grouped, limits};
use crate::syntax::ccs::is_upper;
use crate::syntax::cursor::Read;
use crate::syntax::{Diagnostic, Source, ccs, token};
use std::ops::Range;

const FORMULA: &str = "a formula is `tt`, `ff`, `F and G`, `F or G`, `not F`, `<a>F`, `[a]F`, `<<a>>F`, `[[a]]F`, \
                       `min(X. F)`, `max(X. F)` or an upper-case name";
const ACTIONS: &str = "list actions with commas, as in `<a, tau>`; `-` is every action, and `-a` every other one";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Comments start with `//`, and actions have signs.
    Spt,
    Caal,
    /// `eps` is the weak silent step.
    Workbench,
}

/// A piece of a text.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    source: &'a Source,
    start: usize,
}

impl Word<'_> {
    pub fn error(&self, message: impl Into<String>, hint: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(self.start, self.start + self.text.len())).hint(hint)
    }
}

/// Each member is an action, the name of a set, or a parameter.
pub struct Modality<'a> {
    pub complement: bool,
    pub members: Vec<Word<'a>>,
    /// Whether `eps` stands for `tau`.
    pub eps: bool,
}

pub enum Argument<'a> {
    Actions(Modality<'a>),
    /// A bare name may also be that of a set.
    Formula(Written<'a>),
}

pub enum Shape<'a> {
    Not(Box<Written<'a>>),
    Junction { every: bool, parts: Vec<Written<'a>> },
    Modal { every: bool, weak: bool, actions: Modality<'a>, body: Box<Written<'a>> },
    Fixed { greatest: bool, body: Box<Written<'a>> },
    Name(Vec<Argument<'a>>),
}

/// A formula as it is written. `word` is its name, its variable, or else its first token.
pub struct Written<'a> {
    pub word: Word<'a>,
    pub shape: Shape<'a>,
}

pub struct Definition<'a> {
    pub parameters: Vec<Word<'a>>,
    pub body: Written<'a>,
}

pub fn brackets(every: bool, weak: bool) -> [&'static str; 2] {
    match (every, weak) {
        (false, false) => ["<", ">"],
        (false, true) => ["<<", ">>"],
        (true, false) => ["[", "]"],
        (true, true) => ["[[", "]]"],
    }
}

fn name_length(text: &str) -> usize {
    if !text.starts_with(char::is_alphabetic) {
        return 0;
    }
    text.find(|c: char| !c.is_alphanumeric() && !"?!_'-#^%`".contains(c)).unwrap_or(text.len())
}

/// Of `a`, `'a`, `?a`, `!a{1,n}`, `#c` or `"any label"`. It is 0 if none of them starts the text.
fn action_length(text: &str) -> usize {
    if let Some(inner) = text.strip_prefix('"') {
        return inner.find(['"', '\n']).filter(|&end| inner[end..].starts_with('"')).map_or(0, |end| end + 2);
    }
    let sign = usize::from(text.starts_with(['\'', '?', '!', '#']));
    let end = match name_length(&text[sign..]) {
        0 => return 0,
        length => sign + length,
    };
    let Some(indices) = text[end..].strip_prefix('{') else { return end };
    // Only the calculus has parameters, and its actions have signs.
    let is_signed = text.starts_with(['?', '!', '#']);
    let is_arithmetic = |c: char| is_signed && (c.is_ascii_alphabetic() || "_'+*/%^()".contains(c));
    let after = indices.trim_start_matches(|c: char| c.is_ascii_digit() || ",- ".contains(c) || is_arithmetic(c));
    if after.starts_with('}') { text.len() - after.len() + 1 } else { end }
}

/// As in `!a{1 2}`, which would be another action without its spaces.
fn has_words_side_by_side(action: &str) -> bool {
    let pieces = || action.split_whitespace();
    let is_of_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let meet = |(left, right): (&str, &str)| left.ends_with(is_of_word) && right.starts_with(is_of_word);
    !action.starts_with('"') && pieces().zip(pieces().skip(1)).any(meet)
}

pub fn is_plain_action(text: &str) -> bool {
    // Without quotes, `'A` is the co-names of a set, and `'tau` is `tau`.
    let is_other = is_upper(text.trim_start_matches('\'')) || text == "'tau";
    !text.is_empty() && action_length(text) == text.len() && !is_other && !text.contains([' ', '"', 'τ'])
}

pub struct Reader<'a> {
    source: &'a Source,
    dialect: Dialect,
    /// The end of the last token, and of the text to be read.
    range: Range<usize>,
    depth: usize,
    operators: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a Source, range: Range<usize>, dialect: Dialect) -> Self {
        Self { source, dialect, range, depth: 0, operators: 0 }
    }

    /// The end of the last token.
    pub fn offset(&self) -> usize {
        self.range.start
    }

    fn rest(&self) -> &'a str {
        let text = &self.source.text()[self.range.clone()];
        if self.dialect == Dialect::Spt { token::skip(text) } else { ccs::skip(text) }
    }

    fn ahead(&self, length: usize) -> Word<'a> {
        let rest = self.rest();
        Word { text: &rest[..length], source: self.source, start: self.range.end - rest.len() }
    }

    /// The next name, or else the next character. It is empty at the end.
    fn peek(&self) -> Word<'a> {
        let rest = self.rest();
        self.ahead(name_length(rest).max(rest.chars().next().map_or(0, char::len_utf8)))
    }

    fn take(&mut self, word: Word<'a>) -> Word<'a> {
        self.range.start = word.start + word.text.len();
        word
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = if name_length(token) > 0 { self.peek().text == token } else { self.rest().starts_with(token) };
        if found {
            self.take(self.ahead(token.len()));
        }
        found
    }

    fn expected(&self, what: &str, hint: &str) -> Diagnostic {
        let next = self.peek();
        if next.text.is_empty() {
            let end = Word { start: self.offset(), ..next };
            return end.error(format!("expected {what}, found the end of the formula"), hint);
        }
        let found: String = next.text.chars().take(40).flat_map(char::escape_debug).collect();
        next.error(format!("expected {what}, found `{found}`"), hint)
    }

    fn expect(&mut self, token: &str, hint: &str) -> Read<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"), hint)) }
    }

    pub fn end(&self) -> Read<()> {
        if self.rest().is_empty() {
            return Ok(());
        }
        Err(self.expected("the end of the formula", "join formulas with `and` or `or`"))
    }

    fn variable(&mut self, hint: &str) -> Read<Word<'a>> {
        if !is_upper(self.peek().text) {
            return Err(self.expected("an upper-case name", hint));
        }
        Ok(self.take(self.peek()))
    }

    /// CAAL's `X max= F;` to the end of the text. Any number of `;` may stand round them.
    pub fn equations(&mut self, library: &mut Library<'a>) -> Read<()> {
        const HINT: &str = "write `X max= F;` or `X min= F;`";
        loop {
            if self.offset() > 0 && !self.eat(";") {
                return self.end();
            }
            while self.eat(";") {}
            if self.rest().is_empty() {
                return Ok(());
            }
            let word = self.variable(HINT)?;
            let greatest = self.eat("max");
            if !greatest && !self.eat("min") {
                return Err(self.expected("`max=` or `min=`", HINT));
            }
            self.expect("=", HINT)?;
            let body = Written { word, shape: Shape::Fixed { greatest, body: Box::new(self.formula()?) } };
            if library.formulas.insert(word.text, Ok(Definition { parameters: Vec::new(), body })).is_some() {
                return Err(word.error(format!("`{}` is defined twice", word.text), "rename or remove one of the two"));
            }
        }
    }

    /// What follows the Workbench's `prop`. A slip after the name matters only to a formula that uses the name.
    #[cfg(feature = "prover")]
    pub fn proposition(&mut self) -> Read<(&'a str, Read<Definition<'a>>)> {
        const HINT: &str = "write `prop P = F;` or `prop P(X, m) = F;`";
        let name = self.variable(HINT)?;
        let parameter = |this: &mut Self| match name_length(this.rest()) {
            0 => Err(this.expected("a parameter", HINT)),
            _ => Ok(this.take(this.peek())),
        };
        let definition = self.bracketed_list(parameter).and_then(|parameters| {
            self.expect("=", HINT)?;
            let body = self.formula()?;
            self.end().map(|()| Definition { parameters, body })
        });
        Ok((name.text, definition))
    }

    /// It is empty if no `(` follows.
    fn bracketed_list<T>(&mut self, item: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        if !self.eat("(") {
            return Ok(items);
        }
        while items.is_empty() || self.eat(",") {
            self.count()?;
            items.push(item(self)?);
        }
        self.expect(")", "close the bracket").map(|()| items)
    }

    fn count(&mut self) -> Read<()> {
        self.operators += 1;
        budget::pace(self.operators).map_err(Diagnostic::unread)?;
        if self.operators > limits::FORMULA_SIZE {
            return Err(too_large(&self.peek()));
        }
        Ok(())
    }

    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.count()?;
        if self.depth >= limits::FORMULA_NESTING {
            return Err(too_deep(&self.peek()));
        }
        self.depth += 1;
        let result = deep(|| level(self));
        self.depth -= 1;
        result
    }

    pub fn formula(&mut self) -> Read<Written<'a>> {
        let premise = self.junction(false, ["or", "|"], |this| this.junction(true, ["and", "&"], Self::operand))?;
        if !self.eat("=>") {
            return Ok(premise);
        }
        let word = premise.word;
        let parts = vec![Written { word, shape: Shape::Not(Box::new(premise)) }, self.nested(Self::formula)?];
        Ok(Written { word, shape: Shape::Junction { every: false, parts } })
    }

    fn junction(
        &mut self,
        every: bool,
        signs: [&str; 2],
        part: fn(&mut Self) -> Read<Written<'a>>,
    ) -> Read<Written<'a>> {
        let mut parts = vec![part(self)?];
        while signs.iter().any(|sign| self.eat(sign)) {
            parts.push(part(self)?);
        }
        if parts.len() == 1 {
            return Ok(parts.swap_remove(0));
        }
        Ok(Written { word: parts[0].word, shape: Shape::Junction { every, parts } })
    }

    fn operand(&mut self) -> Read<Written<'a>> {
        self.nested(Self::prefixed)
    }

    fn prefixed(&mut self) -> Read<Written<'a>> {
        let word = self.peek();
        for (every, weak) in [(false, true), (true, true), (false, false), (true, false)] {
            let [open, close] = brackets(every, weak);
            if self.eat(open) {
                let actions = self.modality(true)?;
                self.expect(close, ACTIONS)?;
                let body = Box::new(self.operand()?);
                return Ok(Written { word, shape: Shape::Modal { every, weak, actions, body } });
            }
        }
        if !is_upper(word.text) && !["(", "not", "~", "tt", "ff", "min", "max"].contains(&word.text) {
            return Err(self.expected("a formula", FORMULA));
        }
        let shape = match self.take(word).text {
            "(" => {
                let inner = self.formula()?;
                return self.expect(")", "close the bracket").map(|()| inner);
            }
            "min" | "max" => return self.fixed_point(word.text == "max"),
            "not" | "~" => Shape::Not(Box::new(self.operand()?)),
            "tt" | "ff" => Shape::Junction { every: word.text == "tt", parts: Vec::new() },
            _ => Shape::Name(self.bracketed_list(Self::argument)?),
        };
        Ok(Written { word, shape })
    }

    fn fixed_point(&mut self, greatest: bool) -> Read<Written<'a>> {
        const HINT: &str = "write `min(X. F)` or `max(X. F)`";
        self.expect("(", HINT)?;
        let word = self.variable(HINT)?;
        self.expect(".", HINT)?;
        let body = Box::new(self.formula()?);
        self.expect(")", "close the bracket")?;
        Ok(Written { word, shape: Shape::Fixed { greatest, body } })
    }

    fn argument(&mut self) -> Read<Argument<'a>> {
        match self.peek().text {
            "(" | "<" | "[" | "~" | "not" | "tt" | "ff" | "min" | "max" => self.formula().map(Argument::Formula),
            word if is_upper(word) => self.formula().map(Argument::Formula),
            _ => self.modality(false).map(Argument::Actions),
        }
    }

    /// Unless it is `delimited`, a comma outside braces ends it.
    fn modality(&mut self, delimited: bool) -> Read<Modality<'a>> {
        let complement = self.eat("-");
        let braced = self.eat("{");
        let mut members = Vec::new();
        let may_be_empty = complement || braced;
        if !may_be_empty || action_length(self.rest()) > 0 {
            members.push(self.member()?);
            while (delimited || braced) && self.eat(",") {
                members.push(self.member()?);
            }
        }
        if braced {
            self.expect("}", ACTIONS)?;
        }
        Ok(Modality { complement, members, eps: self.dialect == Dialect::Workbench })
    }

    fn member(&mut self) -> Read<Word<'a>> {
        self.count()?;
        let word = match action_length(self.rest()) {
            0 => return Err(self.expected("an action", ACTIONS)),
            length => self.take(self.ahead(length)),
        };
        if self.rest().starts_with('{') || has_words_side_by_side(word.text) {
            return Err(word.error("its index is not an integer expression", "write it as in `!a{2}` or `!a{n-1}`"));
        }
        let signed = word.text.starts_with(['?', '!', '#', '"']) || ["tau", "τ"].contains(&word.text);
        if self.dialect == Dialect::Spt && !signed {
            return Err(word.error(format!("`{:.40}` is not an action", word.text), "write `?a`, `!a`, `#c` or `tau`"));
        }
        Ok(word)
    }
}

pub fn too_large(word: &Word) -> Diagnostic {
    let most = grouped(limits::FORMULA_SIZE);
    word.error(format!("the formula has more than the limit of {most} operators and actions"), "ask for it in parts")
}

pub fn too_deep(word: &Word) -> Diagnostic {
    let most = grouped(limits::FORMULA_NESTING);
    word.error(format!("the formula is nested deeper than the limit of {most} levels"), "ask for it in parts")
}
