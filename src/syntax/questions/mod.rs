//! The questions that a CAAL project or a Workbench file stores.

mod caal;
mod workbench;

use super::ccs::File;
use super::{Diagnostic, Language, Place, Property, Source};
use serde::Serialize;
use std::fmt;

#[derive(Clone, Debug)]
pub struct Question {
    pub property: Property,
    pub processes: Vec<String>,
    /// Closed, in the one syntax that claims have.
    pub formula: Option<String>,
    /// How many statements come before it, if a later one replaces a definition.
    pub as_of: Option<usize>,
    /// Where and how the file asks it.
    pub asked: String,
    /// Where, unless it is in a CAAL project.
    pub place: Option<Place>,
    /// Whether it holds, if the file has a result. That may be stale.
    pub stored: Option<bool>,
    /// Why it cannot be asked as it stands.
    pub flaw: Option<Diagnostic>,
}

impl Question {
    fn new(property: Property, asked: String) -> Self {
        Self {
            property,
            processes: Vec::new(),
            formula: None,
            as_of: None,
            asked,
            place: None,
            stored: None,
            flaw: None,
        }
    }
}

/// A stored command that Coherer does not answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unanswered {
    /// The Workbench's name for the command, or CAAL's for the property.
    pub command: String,
    /// Where it stands, unless it is in a CAAL project.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<Place>,
    /// Whether it asks something about an agent, as `size` does and `echo` does not.
    pub asks: bool,
}

impl fmt::Display for Unanswered {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: `{}`", if self.asks { "not answered" } else { "not run" }, self.command)?;
        self.place.iter().try_for_each(|place| write!(out, " at {place}"))
    }
}

#[derive(Default)]
pub struct Stored {
    pub questions: Vec<Question>,
    pub unanswered: Vec<Unanswered>,
}

/// `whole` is the file, and `text` the CCS in it, which has been read as `file`.
pub fn read(whole: &Source, text: &Source, file: &File) -> Result<Stored, Diagnostic> {
    let mut stored = workbench::read(text, file)?;
    if whole.language() == Language::Caal {
        caal::add(whole, &mut stored)?;
    }
    Ok(stored)
}

/// How many questions `read` would find.
pub fn count(whole: &Source, file: &File) -> usize {
    let of_project = if whole.language() == Language::Caal { caal::count(whole) } else { 0 };
    of_project + file.commands.iter().filter(|command| workbench::property(&command.name.text).is_some()).count()
}
