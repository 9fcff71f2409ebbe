//! Edits a file in its own encoding.

use super::source::guess;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Puts ASCII text into the bytes of a file, at offsets into its decoded text, and changes nothing else.
pub fn insert(bytes: &[u8], insertions: &[(usize, String)]) -> Vec<u8> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((guess(bytes), 0));
    let wide = encoding == UTF_16LE || encoding == UTF_16BE;
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    let mut edited = bytes[..mark].to_vec();
    let mut pending = insertions.iter().peekable();
    let mut rest = &bytes[mark..];
    let mut offset = 0;
    let mut characters = text.chars();
    let mut last = '\0';
    loop {
        while let Some((_, added)) = pending.next_if(|(at, _)| *at <= offset) {
            let unit =
                |byte| if encoding == UTF_16BE { [0, byte] } else { [byte, 0] }.into_iter().take(1 + usize::from(wide));
            edited.extend(added.bytes().flat_map(unit));
        }
        let Some(character) = characters.next() else { return [&edited[..], rest].concat() };
        let width = match () {
            () if wide => 2 * character.len_utf16(),
            () if encoding == UTF_8 => character.len_utf8(),
            () => 1,
        };
        let (own, later) = rest.split_at(width.min(rest.len()));
        edited.extend(own);
        offset += match character {
            '\u{feff}' if offset == 0 => 0,
            '\n' if last == '\r' => 0,
            '\u{85}' | '\u{2028}' | '\u{2029}' => 1,
            _ => character.len_utf8(),
        };
        rest = later;
        last = character;
    }
}
