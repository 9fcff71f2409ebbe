//! Positions as the protocol counts them: in UTF-16 units, and in lines that only LF and CR end.

use crate::syntax::{Place, Source};
use gen_lsp_types::{Position, Range};

/// A text, with the position of each of its lines. Those also end at Unicode's other line breaks.
pub struct Positions {
    source: Source,
    starts: Vec<Position>,
}

fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

impl Positions {
    pub fn new(source: Source) -> Self {
        let written = source.written();
        let unmarked = written.trim_start_matches('\u{feff}');
        let mut here = Position::new(0, units(&written[..written.len() - unmarked.len()]));
        let mut starts = vec![here];
        let mut characters = unmarked.chars().peekable();
        while let Some(character) = characters.next() {
            here.character += character.len_utf16() as u32;
            match character {
                '\r' if characters.peek() == Some(&'\n') => continue,
                '\r' | '\n' => here = Position::new(here.line + 1, 0),
                '\u{85}' | '\u{2028}' | '\u{2029}' => {}
                _ => continue,
            }
            starts.push(here);
        }
        Self { source, starts }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn position(&self, offset: usize) -> Position {
        let lines = self.source.line_starts();
        let line = lines.partition_point(|&start| start as usize <= offset) - 1;
        let start = self.starts[line];
        Position::new(start.line, start.character + units(&self.source.text()[lines[line] as usize..offset]))
    }

    /// A position past the end of its line is at that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.starts.partition_point(|&start| start <= position).saturating_sub(1);
        let first = self.starts[line];
        let start = self.source.line_starts()[line] as usize;
        let wanted =
            if first.line < position.line { u32::MAX } else { position.character.saturating_sub(first.character) };
        let mut passed = 0;
        let before = self.source.text()[start..].chars().take_while(|&character| {
            passed += character.len_utf16() as u32;
            character != '\n' && passed <= wanted
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    pub fn range(&self, offsets: std::ops::Range<usize>) -> Range {
        Range::new(self.position(offsets.start), self.position(offsets.end))
    }

    /// There is none for a place in a translation.
    pub fn of_place(&self, place: &Place) -> Option<Range> {
        let offset = |column| self.source.offset(place.line, column);
        (place.file == self.source.name())
            .then(|| self.range(offset(place.column)..offset(place.column + place.length)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The position of the only `x`, by the words of the protocol.
    fn literally(written: &str) -> Position {
        let before = written.split('x').next().unwrap().replace("\r\n", "\n").replace('\r', "\n");
        Position::new(before.matches('\n').count() as u32, units(before.rsplit('\n').next().unwrap()))
    }

    #[test]
    fn every_mix_of_wide_characters_and_line_ends_is_counted_as_the_protocol_does() {
        const PIECES: [&str; 8] = ["", "a", "é", "😀", "\n", "\r", "\u{2028}", "\u{feff}"];
        for number in 0..PIECES.len().pow(4) {
            let before: String = (0..4).map(|place| PIECES[number >> (3 * place) & 7]).collect();
            let written = format!("{before}x😀\r\n");
            let positions = Positions::new(Source::new("m.spt", &written).unwrap());
            let offset = positions.source.text().find('x').unwrap();
            let position = literally(&written);
            assert_eq!(positions.position(offset), position, "{written:?}");
            assert_eq!(positions.offset(position), offset, "{written:?}");
            assert_eq!(positions.offset(Position::new(position.line, 99)), offset + "x😀".len());
            assert_eq!(positions.offset(Position::new(99, 0)), positions.source.text().len());
        }
    }
}
