//! Colour for the words that a reader looks for first. The text is the same without it.

use anstyle::{AnsiColor, Style};

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const OPEN: Style = AnsiColor::Yellow.on_default().bold();

/// Words at the start of a line.
const OPENINGS: [(&str, Style); 4] =
    [("error", BAD), ("warning", OPEN), ("certificate accepted", GOOD), ("certificate refused", BAD)];
/// Words after the colon of a goal, the longest first.
const VERDICTS: [(&str, Style); 5] =
    [("fails, as stated", GOOD), ("holds, but", BAD), ("holds", GOOD), ("fails", BAD), ("unknown", OPEN)];

pub fn paint(text: &str) -> String {
    text.split_inclusive('\n').map(paint_line).collect()
}

fn paint_line(line: &str) -> String {
    let opening = OPENINGS.iter().find(|(word, _)| line.starts_with(word)).map(|entry| (0, entry));
    let verdict = || {
        let at = line.rfind(": ").filter(|_| !line.starts_with(' '))? + 2;
        Some((at, VERDICTS.iter().find(|(word, _)| line[at..].starts_with(word))?))
    };
    match opening.or_else(verdict) {
        Some((at, (word, style))) => format!("{}{style}{word}{style:#}{}", &line[..at], &line[at + word.len()..]),
        None => line.to_owned(),
    }
}
