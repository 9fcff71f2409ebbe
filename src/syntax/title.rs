//! A term on one line, as results name it.

use super::{Diagnostic, Language, Source};
use super::{ccs, token};

/// The tokens of a term as its own reader cuts them, with one space for each gap.
///
/// The result is read as the same term, whatever comments and line ends the text had.
pub fn title(text: &str, language: Language) -> Result<String, Diagnostic> {
    let source = Source::new("<process>", text)?;
    Ok(match language {
        Language::Spt => one_line(source.text()),
        Language::Ccs | Language::Caal | Language::Aut => joined(source.text(), ccs::skip),
        // A module is looked up by its exact name.
        Language::Esterel => text.to_owned(),
    })
}

/// A piece of a decoded `.spt` text, without its comments and line breaks.
pub fn one_line(text: &str) -> String {
    joined(text, token::skip)
}

fn joined(text: &str, skip: fn(&str) -> &str) -> String {
    let mut line = String::new();
    let mut rest = skip(text);
    while let Some(character) = rest.chars().next() {
        line.push(character);
        let after = &rest[character.len_utf8()..];
        rest = skip(after);
        if rest.len() < after.len() && !rest.is_empty() {
            line.push(' ');
        }
    }
    line
}

/// `n = 3, m = 1`.
#[cfg(feature = "prover")]
pub fn assignments(values: &[(String, i64)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
