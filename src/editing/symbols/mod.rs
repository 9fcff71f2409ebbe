//! The names in a text, and where each is declared.
//!
//! A text that is being typed seldom parses, so they are found from its tokens. Only the exact end of a local scope
//! comes from the syntax tree, if there is one.

mod ccs;
mod esterel;
mod spt;

use crate::syntax::{Language, Source, Span, Token, tokens};
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::ops::Range;

/// What a word stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Process,
    Channel,
    Clock,
    Integer,
    /// A set, a relabelling or a formula of a CCS file.
    Constant,
    Module,
    Signal,
    /// Anything else that Esterel declares.
    Data,
    Keyword,
    Property,
}

/// The kinds of word that can stand in some place.
type Kinds = &'static [Kind];

#[derive(Clone, Debug)]
pub struct Symbol<'t> {
    pub word: Token<'t>,
    pub kind: Kind,
    /// The offsets at which the name has this meaning.
    scope: Range<usize>,
    /// Otherwise it is only used, as a free channel is.
    declares: bool,
}

const EVERYWHERE: Range<usize> = 0..usize::MAX;

impl<'t> Symbol<'t> {
    fn declared(word: Token<'t>, kind: Kind, scope: Range<usize>) -> Self {
        Self { word, kind, scope, declares: true }
    }

    fn used(word: Token<'t>, kind: Kind) -> Self {
        Self { word, kind, scope: EVERYWHERE, declares: false }
    }
}

/// What a language makes of its tokens.
#[derive(Default)]
struct Scan<'t> {
    symbols: Vec<Symbol<'t>>,
    /// For each token, and for the end.
    expected: Vec<Kinds>,
    keywords: Vec<&'static str>,
    /// By the number of a token that names something of another scope: an offset in that scope.
    elsewhere: FxHashMap<usize, usize>,
}

pub struct Symbols<'t> {
    source: &'t Source,
    tokens: Vec<Token<'t>>,
    scan: Scan<'t>,
}

/// A word of the text, or an empty one where a word could start.
pub struct Word {
    pub range: Range<usize>,
    pub kinds: Kinds,
    /// The offset whose names it can be.
    pub seen_from: usize,
}

/// The text of a token, or nothing before the first and after the last.
fn text<'t>(tokens: &[Token<'t>], index: usize, shift: isize) -> &'t str {
    index.checked_add_signed(shift).and_then(|index| tokens.get(index)).map_or("", |token| token.text)
}

/// For each token, the end of its statement.
fn statement_ends(tokens: &[Token]) -> Vec<usize> {
    let ends = tokens.iter().rev().scan(usize::MAX, |end, token| {
        if token.text == ";" {
            *end = token.start + 1;
        }
        Some(*end)
    });
    let mut ends: Vec<_> = ends.collect();
    ends.reverse();
    ends
}

/// The words in brackets that end just before `end`, and the position of the bracket that opens them.
fn listed_before<'t>(tokens: &[Token<'t>], end: usize, [open, close]: [&str; 2]) -> (Vec<Token<'t>>, usize) {
    if text(tokens, end, -1) != close {
        return (Vec::new(), end);
    }
    let inside = tokens[..end - 1].iter().rev().take_while(|token| token.is_word() || token.text == ",").count();
    let first = end - 1 - inside;
    if text(tokens, first, -1) != open {
        return (Vec::new(), end);
    }
    (tokens[first..end].iter().copied().filter(Token::is_word).collect(), first - 1)
}

/// Ends the scope of each local name with the construct that declares it, given as the name and the construct.
fn narrow(symbols: &mut [Symbol], locals: impl Iterator<Item = (Span, Span)>) {
    let ends: FxHashMap<_, _> = locals.map(|(name, whole)| (name.start as usize, whole.end)).collect();
    for symbol in symbols {
        if let Some(&end) = ends.get(&symbol.word.start) {
            symbol.scope.end = end as usize + 1;
        }
    }
}

impl<'t> Symbols<'t> {
    pub fn new(source: &'t Source) -> Self {
        let tokens: Vec<_> = tokens(source.text(), source.language()).collect();
        let scan = match source.language() {
            Language::Spt => spt::scan(source, &tokens),
            Language::Ccs => ccs::scan(&tokens),
            Language::Esterel => esterel::scan(source, &tokens),
            Language::Caal | Language::Aut => Scan::default(),
        };
        Self { source, tokens, scan }
    }

    pub fn source(&self) -> &'t Source {
        self.source
    }

    pub fn keywords(&self) -> impl Iterator<Item = &'static str> {
        self.scan.keywords.iter().flat_map(|words| words.split_whitespace())
    }

    /// The names that have a meaning at an offset.
    pub fn visible(&self, offset: usize) -> impl Iterator<Item = &Symbol<'t>> {
        self.scan.symbols.iter().filter(move |symbol| symbol.scope.contains(&offset))
    }

    /// The word that an offset is in or next to. There is none within a comment.
    pub fn word_at(&self, offset: usize) -> Option<Word> {
        let next = self.tokens.partition_point(|token| token.range().end + usize::from(token.is_word()) <= offset);
        let kinds = *self.scan.expected.get(next)?;
        let seen_from = self.scan.elsewhere.get(&next).copied().unwrap_or(offset);
        match self.tokens.get(next).filter(|token| token.start <= offset) {
            Some(token) if token.is_word() => {
                return Some(self.without_minus(Word { range: token.range(), kinds, seen_from }, offset));
            }
            Some(token) if token.start < offset => return None,
            _ => {}
        }
        let gap = next.checked_sub(1).map_or(0, |last| self.tokens[last].range().end)..offset;
        let typed = format!("{}x", &self.source.text()[gap]);
        let is_code = tokens(&typed, self.source.language()).next().is_some_and(|token| token.text == "x");
        is_code.then_some(Word { range: offset..offset, kinds, seen_from })
    }

    /// In `n-k` the dash is an operator, though other names may have one.
    fn without_minus(&self, word: Word, offset: usize) -> Word {
        let text = &self.source.text()[word.range.clone()];
        let names = |name: &str, kind| self.visible(offset).any(|one| one.kind == kind && one.word.text == name);
        let is_difference = text.split_once('-').is_some_and(|(first, _)| {
            word.kinds.contains(&Kind::Integer) && names(first, Kind::Integer) && !names(text, Kind::Process)
        });
        if !is_difference {
            return word;
        }
        let (before, after) = text.split_at(offset - word.range.start);
        let start = word.range.start + before.rfind('-').map_or(0, |dash| dash + 1);
        Word { range: start..offset + after.find('-').unwrap_or(after.len()), kinds: &[Kind::Integer], ..word }
    }

    /// The innermost declaration of the word at an offset. A channel may have several: each restriction of it.
    pub fn declarations(&self, offset: usize) -> Vec<&Symbol<'t>> {
        let Some(Word { range, kinds, seen_from }) = self.word_at(offset) else { return Vec::new() };
        let name = &self.source.text()[range.clone()];
        let is_meant = |one: &Symbol| kinds.contains(&one.kind) && one.scope.contains(&seen_from);
        let fits =
            |one: &&Symbol| one.declares && one.word.text == name && (is_meant(one) || one.word.range() == range);
        let mut found: Vec<_> = self.scan.symbols.iter().filter(fits).collect();
        let innermost = found.iter().map(|one| one.scope.start).max();
        found.retain(|one| Some(one.scope.start) == innermost);
        found
    }

    /// The text from a declaration to the end of its statement or, for a local name, its line.
    pub fn excerpt(&self, symbol: &Symbol) -> &'t str {
        let text = self.source.text();
        let start = symbol.word.start;
        if matches!(symbol.kind, Kind::Process | Kind::Constant) && symbol.scope == EVERYWHERE {
            let later = &self.tokens[self.tokens.partition_point(|token| token.start < start)..];
            return &text[start..later.iter().find(|token| token.text == ";").map_or(text.len(), |end| end.start + 1)];
        }
        let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
        text[first..].lines().next().unwrap_or_default().trim()
    }
}

#[cfg(test)]
mod tests;
