//! From bytes to a syntax tree, and the messages that point into the text.

pub mod ast;
mod diagnostic;
mod file;
mod integer;
mod process;
mod property;
mod source;
mod token;

pub use diagnostic::{Diagnostic, Place, Severity, nearest};
pub use file::{parse_file, parse_process};
pub use property::Property;
pub use source::{Source, Span, decode, insert};
pub use token::skip;
