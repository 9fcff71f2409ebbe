//! Text within HTML and XML. Nothing from a model is written but through these.

use crate::syntax::{Diagnostic, Place};
use std::fmt::{self, Display, Formatter, Write};

/// Text for an element or a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\n' | '\t' => out.write_char(letter),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(letter),
        })
    }
}

/// A sentence whose `quoted` parts are code.
pub struct Prose<'a>(pub &'a str);

impl Display for Prose<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        while let Some((before, (code, after))) =
            rest.split_once('`').and_then(|(before, more)| Some((before, more.split_once('`')?)))
        {
            write!(out, "{}<code>{}</code>", Text(before), Text(code))?;
            rest = after;
        }
        Text(rest).fmt(out)
    }
}

/// What `write` writes.
pub fn written(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = write(&mut text);
    text
}

/// A source line with the place marked in it. The `data-` attributes let an editor go there.
pub fn pointer(out: &mut String, place: &Place, caption: &str) -> fmt::Result {
    let Place { line, column, length, indent, .. } = *place;
    let mut letters = place.excerpt.chars();
    let [before, marked, after] =
        [indent, length, usize::MAX].map(|count| letters.by_ref().take(count).collect::<String>());
    writeln!(
        out,
        "<div class=\"pointer\" data-line=\"{line}\" data-column=\"{column}\" data-length=\"{length}\">\
         <p><span class=\"place\">{}</span> {}</p><pre>{}<mark>{}</mark>{}</pre></div>",
        Text(&place.to_string()),
        Prose(caption),
        Text(before.trim_start()),
        Text(&marked),
        Text(&after)
    )
}

pub fn hint(out: &mut String, hint: &str) -> fmt::Result {
    writeln!(out, "<p class=\"hint\"><b>Hint:</b> {}</p>", Prose(hint))
}

pub fn warning(out: &mut String, warning: &Diagnostic) -> fmt::Result {
    writeln!(out, "<div class=\"warning\"><p><b>Warning:</b> {}</p>", Prose(&warning.message))?;
    warning.place.iter().try_for_each(|place| pointer(out, place, ""))?;
    warning.notes.iter().try_for_each(|note| writeln!(out, "<p>{}</p>", Prose(note)))?;
    if !warning.hint.is_empty() {
        hint(out, &warning.hint)?;
    }
    writeln!(out, "</div>")
}
