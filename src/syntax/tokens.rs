//! The tokens of a text that need not be valid, for editors.

use super::cursor::{Lexed, Lexicon};
use super::{Language, ccs, esterel, token};
use nom::Parser;
use nom::bytes::complete::tag;
use nom::character::complete::digit1;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }
}

fn in_spt(text: &str) -> Lexed<'_> {
    token::identifier(text).or_else(|_| digit1.or(tag(":=")).parse(text))
}

const SPT: Lexicon = Lexicon { skip: token::skip, token: in_spt, habit: |_, _| None };

/// Spaces and comments are left out.
pub fn tokens(text: &str, language: Language) -> impl Iterator<Item = Token<'_>> {
    let lexicon = match language {
        Language::Spt => SPT,
        Language::Ccs | Language::Caal | Language::Aut => ccs::LEXICON,
        Language::Esterel => esterel::LEXICON,
    };
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = (lexicon.skip)(rest);
        let token = Token { text: lexicon.first(rest), start: text.len() - rest.len() };
        rest = &rest[token.text.len()..];
        (!token.text.is_empty()).then_some(token)
    })
}
