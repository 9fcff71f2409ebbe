//! The words that can stand at a place in a text.

use super::MOST_LISTED;
use super::symbols::{Kind, Symbols, Word};
use crate::base::Ordered;
use crate::syntax::Property;
use std::ops::Range;

pub struct Completion {
    /// What a chosen word replaces before the cursor.
    pub typed: Range<usize>,
    /// The text's own names come first.
    pub words: Vec<Candidate>,
}

pub struct Candidate {
    pub word: String,
    pub kind: Kind,
    /// What it replaces after the cursor: its own ending, if that stands there.
    pub rest: Range<usize>,
}

/// The words that start with what has been typed before an offset, in either case. A comment has none.
pub fn complete(symbols: &Symbols, offset: usize) -> Option<Completion> {
    let Word { range, kinds, seen_from } = symbols.word_at(offset)?;
    let typed = symbols.source().text()[range.start..offset].to_lowercase();
    let others = symbols.visible(seen_from).filter(|symbol| symbol.word.range() != range);
    let mut names: Vec<_> = others.map(|symbol| (symbol.word.text.to_owned(), symbol.kind)).collect();
    names.sort_by(|one, other| one.0.cmp(&other.0));
    let keywords = symbols.keywords().map(|keyword| (keyword.to_owned(), Kind::Keyword));
    let properties = Property::all().chain([Property::Satisfies]).map(|one| (one.to_string(), Kind::Property));
    let all = names.into_iter().chain(keywords).chain(properties);
    let words: Ordered<_, _> =
        all.filter(|(word, kind)| kinds.contains(kind) && word.to_lowercase().starts_with(&typed)).collect();
    let after = &symbols.source().text()[offset..range.end];
    let candidate = |(word, kind): (String, _)| {
        let rest = offset..if word.ends_with(after) { range.end } else { offset };
        Candidate { word, kind, rest }
    };
    Some(Completion { typed: range.start..offset, words: words.into_iter().take(MOST_LISTED).map(candidate).collect() })
}
