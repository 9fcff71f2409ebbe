//! The inputs of a run, as the simulator of Esterel v5 reads them.

use super::token::{LEXICON, is_name, is_number, unquoted};
use crate::syntax::Source;
use crate::syntax::ast::Word;
use crate::syntax::cursor::{Cursor, Read};

const HINT: &str = "write the inputs of an instant as `A I(3) S(\"text\");`";

/// The instants in a text of the form `A I(3); ; I=4, B;`, and the inputs after the last `;`.
pub fn parse_instants(source: &Source) -> Read<(Vec<Vec<Word>>, Vec<Word>)> {
    let mut cursor = Cursor::new(source, 0, LEXICON)?;
    let mut instants = Vec::new();
    let mut open = Vec::new();
    loop {
        match cursor.peek() {
            "" => return Ok((instants, open)),
            ";" => instants.push((cursor.take(), std::mem::take(&mut open)).1),
            "," => drop(cursor.take()),
            word if is_name(word) => open.push(input(&mut cursor)?),
            _ => return Err(cursor.expected("an input signal or `;`", HINT)),
        }
    }
}

/// Its text is `A` or `I(3)`, however it was written.
fn input(cursor: &mut Cursor) -> Read<Word> {
    let start = cursor.offset();
    let name = cursor.take();
    let bracketed = cursor.eat("(");
    if !bracketed && !cursor.eat("=") {
        return Ok(name);
    }
    let sign = if matches!(cursor.peek(), "-" | "+") { cursor.take().text } else { "".into() };
    let value = cursor.peek();
    if !is_number(value) && !value.starts_with(|c: char| c.is_ascii_alphabetic()) && unquoted(value).is_none() {
        return Err(cursor.expected("a value", HINT));
    }
    cursor.take();
    if bracketed {
        cursor.expect(")", HINT)?;
    }
    Ok(Word { text: format!("{}({sign}{value})", name.text).into(), span: cursor.since(start) })
}
