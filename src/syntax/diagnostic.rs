//! Errors and warnings, with their place, cause and hint.

use crate::base::Stop;
use crate::base::budget::Budget;
use serde::Serialize;
use std::fmt;
use std::time::Duration;

/// A position in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    #[serde(skip)]
    pub(crate) length: usize,
    /// The line, cut to a window round the column: generated models have lines of megabytes.
    #[serde(skip)]
    pub(crate) excerpt: String,
    #[serde(skip)]
    pub(crate) indent: usize,
}

impl Place {
    /// The position and its source line, underlined and captioned. Each line ends with `\n`.
    pub(crate) fn pointer(&self, caption: &str) -> String {
        let margin = " ".repeat(self.line.to_string().len());
        let marks = format!("{}{} {caption}", " ".repeat(self.indent), "^".repeat(self.length));
        format!("{margin}--> {self}\n{} | {}\n{margin} | {}\n", self.line, self.excerpt, marks.trim_end())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used.
    Error,
    /// The input is valid, but perhaps not what was meant.
    Warning,
}

/// What is to blame for an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The input.
    Input,
    /// Time or memory ran out, so the input may well be valid.
    Resources,
    /// A fault in Coherer itself.
    Fault,
}

/// An error or a warning about a model. `Display` gives the full message with its source line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, unless it is about the whole file.
    pub place: Option<Box<Place>>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// What to do about it.
    pub hint: String,
    /// What ended the work, if the input is not to blame.
    #[serde(skip)]
    pub(crate) stop: Option<Box<Stop>>,
}

impl Budget {
    /// The bound that is exceeded by so much that the work should have ended by itself, if one is.
    ///
    /// Another thread can poll this, to end a process that must keep to its bounds whatever it is doing.
    pub fn overrun(&self) -> Option<Diagnostic> {
        const LATE: Duration = Duration::from_millis(700);
        const LEAST_EXCESS: u64 = 8 << 20;
        self.exceeded(LATE, (self.memory.unwrap_or(0) / 16).max(LEAST_EXCESS)).map(Diagnostic::bound)
    }
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            place: None,
            notes: Vec::new(),
            hint: String::new(),
            stop: None,
        }
    }

    /// A bug, with the request to report it.
    pub(crate) fn fault(what: &str) -> Self {
        Self::error(format!("a fault in Coherer itself: {what}"))
            .hint("please report it, with the model, the command and the output of `coherer --version`")
            .caused_by(Stop::Fault(what.to_owned()))
    }

    /// The running budget has been met while a text was read.
    pub(crate) fn unread(stop: Stop) -> Self {
        Self { message: format!("{stop} while the model was read"), ..Self::bound(stop) }
    }

    fn bound(stop: Stop) -> Self {
        let hint = match stop {
            Stop::Time => "raise --timeout, or check a smaller instance",
            Stop::Memory(_) => "raise --max-memory, or check a smaller instance",
            _ => "let it run longer",
        };
        Self::error(stop.to_string()).hint(hint).caused_by(stop)
    }

    pub(crate) fn caused_by(self, stop: Stop) -> Self {
        Self { stop: Some(Box::new(stop)), ..self }
    }

    /// What is to blame.
    pub fn cause(&self) -> Cause {
        match self.stop.as_deref() {
            None => Cause::Input,
            Some(Stop::Fault(_)) => Cause::Fault,
            Some(_) => Cause::Resources,
        }
    }

    /// For a text that we wrote, or that has been read before: the bound that was met, or else `invalid`.
    pub(crate) fn into_stop(self, invalid: impl FnOnce(String) -> Stop) -> Stop {
        match self.stop {
            Some(stop) => *stop,
            None => invalid(self.message),
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(Box::new(place)), ..self }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(out, "{severity}: {}", self.message)?;
        if let Some(place) = &self.place {
            write!(out, "\n{}", place.pointer("").trim_end())?;
        }
        for note in &self.notes {
            write!(out, "\n  = note: {note}")?;
        }
        if !self.hint.is_empty() {
            write!(out, "\n  = hint: {}", self.hint)?;
        }
        Ok(())
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let most = (word.len() / 3).clamp(1, 4);
    let lower = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|&other| other != word && other.len() <= 80 && other.len().abs_diff(word.len()) <= most)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= most)
        .min()
        .map(|(_, other)| other)
}
