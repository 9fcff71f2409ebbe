//! The words that can stand at a place in a text.

use super::MOST_LISTED;
use super::symbols::{Kind, Symbols, Word};
use crate::base::Ordered;
use crate::syntax::Property;
use std::ops::Range;

pub struct Completion {
    /// What a chosen word replaces.
    pub typed: Range<usize>,
    /// The text's own names come first.
    pub words: Vec<(String, Kind)>,
}

/// The words that start with what has been typed before an offset, in either case. A comment has none.
pub fn complete(symbols: &Symbols, offset: usize) -> Option<Completion> {
    let Word { range, kinds } = symbols.word_at(offset)?;
    let typed = symbols.source().text()[range.start..offset].to_lowercase();
    let others = symbols.visible(offset).filter(|symbol| symbol.word.range() != range);
    let mut names: Vec<_> = others.map(|symbol| (symbol.word.text.to_owned(), symbol.kind)).collect();
    names.sort_by(|one, other| one.0.cmp(&other.0));
    let keywords = symbols.keywords().map(|keyword| (keyword.to_owned(), Kind::Keyword));
    let properties = Property::all().chain([Property::Satisfies]).map(|one| (one.to_string(), Kind::Property));
    let all = names.into_iter().chain(keywords).chain(properties);
    let words: Ordered<_, _> =
        all.filter(|(word, kind)| kinds.contains(kind) && word.to_lowercase().starts_with(&typed)).collect();
    Some(Completion { typed: range.start..offset, words: words.into_iter().take(MOST_LISTED).collect() })
}
