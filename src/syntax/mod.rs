//! From bytes to a syntax tree, and the messages that point into the text.

pub mod ast;
pub mod aut;
pub mod ccs;
mod cursor;
mod diagnostic;
#[cfg(feature = "prover")]
mod edit;
pub mod esterel;
mod file;
pub mod formula;
#[cfg(feature = "prover")]
mod habits;
mod inputs;
mod integer;
mod language;
#[cfg(feature = "prover")]
mod narrow;
mod process;
mod property;
#[cfg(feature = "prover")]
pub mod questions;
mod size;
mod source;
mod title;
mod token;
#[cfg(feature = "prover")]
mod tokens;

pub use diagnostic::{Cause, Diagnostic, Place, Severity, nearest};
pub use file::{parse_file, parse_process, parse_process_into};
pub use language::Language;
pub use property::Property;
pub use source::{Origins, Source, Span, decode};
pub use title::{one_line, title};
#[cfg(feature = "prover")]
pub use {
    edit::insert,
    title::assignments,
    token::skip,
    tokens::{Token, tokens},
};
