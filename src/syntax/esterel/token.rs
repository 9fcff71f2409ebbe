//! Cuts Esterel into tokens.

use crate::syntax::cursor::{Lexed, Lexicon, is_space};
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while};
use nom::character::complete::{char, digit0, digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize};
use nom::multi::many1_count;

pub const LEXICON: Lexicon = Lexicon {
    skip,
    token,
    #[cfg(feature = "prover")]
    habit: |_, _| None,
};

/// `combine`, `with`, `mod`, `true` and `false` are told by their place, so a signal may bear their names.
pub const KEYWORDS: &str = "abort and await call case constant copymodule do each else elsif emit end every exec exit \
    function halt handle if immediate in input inputoutput loop module not nothing or output pause positive pre present \
    procedure relation repeat return run sensor signal suspend sustain task then tick timeout times trap type upto var \
    watching weak when";

pub fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_alphabetic()) && !KEYWORDS.split(' ').any(|keyword| keyword == word)
}

pub fn is_number(word: &str) -> bool {
    word.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit())
}

/// The text of a string in quotes, in which `""` is one quote.
pub fn unquoted(word: &str) -> Option<String> {
    Some(word.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
}

/// `%` comments out a line, and `%{ … }%` a block. A block that is not closed is left as a token.
fn skip(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_space);
        text = match (text.strip_prefix("%{"), text.strip_prefix('%')) {
            (Some(block), _) => match block.split_once("}%") {
                Some((_, rest)) => rest,
                None => return text,
            },
            (_, Some(line)) => &line[line.find('\n').unwrap_or(line.len())..],
            _ => return text,
        };
    }
}

fn letters(text: &str) -> Lexed<'_> {
    take_while(|c: char| c.is_ascii_alphanumeric() || c == '_').parse(text)
}

/// What follows a `.` that ends a module, and so is no decimal point.
fn next_module(text: &str) -> Lexed<'_> {
    let rest = skip(text);
    if rest.is_empty() { Ok((rest, rest)) } else { tag("module").parse(rest) }
}

/// With any letters that follow, so that `2x` is one wrong number.
fn number(text: &str) -> Lexed<'_> {
    let whole = recognize((digit1, opt((char('.'), not(next_module), digit0))));
    let fraction = recognize((char('.'), digit1));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    recognize((whole.or(fraction), opt(exponent), letters)).parse(text)
}

fn string(text: &str) -> Lexed<'_> {
    recognize(many1_count((char('"'), take_till(|c| c == '"' || c == '\n'), char('"')))).parse(text)
}

fn token(text: &str) -> Lexed<'_> {
    let word = recognize((satisfy(|c| c.is_ascii_alphabetic()), letters));
    let sign = alt((tag("||"), tag("=>"), tag(":="), tag("%{"), tag("??"), tag("<="), tag(">="), tag("<>")));
    alt((word, number, string, sign)).parse(text)
}
