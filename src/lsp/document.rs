//! One version of an open document, and what its job has found so far.

use super::job::{Finding, Offer, Running};
use super::positions::Positions;
use crate::editing::goal_place;
use crate::input::Model;
use crate::report::Outcome;
use crate::syntax::{Diagnostic, Language};
use gen_lsp_types::{Range, Uri};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub positions: Positions,
    /// There is none once it is done.
    pub job: Option<Running>,
    /// There is none until the text has been read, nor if it has an error.
    pub model: Option<Arc<Model>>,
    pub problems: Vec<Diagnostic>,
    /// By the number of the goal.
    pub verdicts: BTreeMap<usize, Outcome>,
    pub fixes: Vec<Offer>,
}

/// What messages call the document: the last part of its address.
pub fn name_of(uri: &Uri) -> String {
    let last = uri.0.rsplit('/').next().unwrap_or_default();
    percent_encoding::percent_decode_str(last).decode_utf8_lossy().into_owned()
}

/// The ending of the name counts first, as on the command line.
pub fn language_of(name: &str, client_says: &str) -> Language {
    match (Language::of(name), client_says) {
        (Language::Spt, _) if name.ends_with(".spt") => Language::Spt,
        (Language::Spt, "ccs") => Language::Ccs,
        (Language::Spt, "esterel") => Language::Esterel,
        (language, _) => language,
    }
}

impl Document {
    pub fn new(uri: Uri, version: i32, positions: Positions, job: Running) -> Self {
        Self {
            uri,
            version,
            positions,
            job: Some(job),
            model: None,
            problems: Vec::new(),
            verdicts: BTreeMap::new(),
            fixes: Vec::new(),
        }
    }

    /// Says whether that changes its diagnostics.
    pub fn take(&mut self, finding: Finding) -> bool {
        let shows = !matches!(finding, Finding::Fixes(..) | Finding::Done);
        match finding {
            Finding::Read(model, warnings) => {
                self.model = Some(model);
                self.problems.extend(warnings);
            }
            Finding::Error(error) => self.problems.insert(0, error),
            Finding::Verdict(goal, outcome) => _ = self.verdicts.insert(goal, *outcome),
            Finding::Fixes(offers) => self.fixes.extend(offers),
            Finding::Done => self.job = None,
        }
        shows
    }

    pub fn is_read(&self) -> bool {
        self.model.is_some() || self.job.is_none()
    }

    pub fn goal_range(&self, goal: usize) -> Range {
        let place = self.model.as_ref().and_then(|model| goal_place(model, goal));
        place.and_then(|place| self.positions.of_place(&place)).unwrap_or_default()
    }
}
