//! Refuses a text that is too large, before anything is built from it.

use super::{Diagnostic, Source};
use crate::base::{Watch, budget, grouped, limits};

/// A long chain of prefixes, which is the worst case, takes nearly this much for each word by the time it is a model.
const BYTES_A_WORD: usize = 500;

/// Whatever a reader stores has a word or a `;` of its own, so counting those bounds every list at once.
pub fn admit(source: &Source, skip: fn(&str) -> &str) -> Result<(), Diagnostic> {
    let text = source.text();
    let mut words = 0;
    let mut rest = if text.len() < 1 << 16 { "" } else { skip(text) };
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        words += usize::from(length > 0 || first == ';');
        budget::pace(words).map_err(Diagnostic::unread)?;
        if words > limits::WORDS {
            let at = text.len() - rest.len();
            let most = grouped(limits::WORDS);
            let error = Diagnostic::error(format!("the text has more than the limit of {most} words"));
            return Err(error.at(source.place(at, at + length)).hint("check a smaller instance"));
        }
        rest = skip(&rest[length.max(first.len_utf8())..]);
    }
    Watch::default().reserve_if_large(words * BYTES_A_WORD).map_err(|stop| {
        let error = Diagnostic::error(format!("{} is too large to read: {stop}", source.name()));
        error.hint("give it more memory, or check a smaller instance").caused_by(stop)
    })
}
