//! The stored questions of the page's text. No `input` is followed: the explorer reads no other file.

use super::document::Document;
use crate::editing::MOST_LISTED;
use crate::input::{Goal, Model};
use crate::syntax::{Diagnostic, Language, Source};
use serde_json::json;

/// The model, with its questions for goals. The page edits a CAAL project as its CCS, so that is packed again.
pub fn asked(document: &Document) -> Result<Model, Diagnostic> {
    let mut source = document.source()?;
    if let Some(properties) = &document.stored {
        let project = json!({"ccs": source.text(), "properties": properties}).to_string();
        source = Source::new(source.name(), &project)?.in_language(Language::Caal);
    }
    let mut model = Model::new(source)?;
    model.ask_stored_questions()?;
    Ok(model)
}

/// A line for each question, and then for each command that is not answered.
pub fn listed(document: &Document, model: &Model) -> Vec<String> {
    if document.stored.is_none() && model.question_count() == 0 {
        return Vec::new();
    }
    let Ok(model) = asked(document) else { return Vec::new() };
    let line = |goal: &Goal| {
        format!("{} {:.400}", goal.property, goal.with_formula(&model.title(&goal.processes).unwrap_or_default()))
    };
    model.goals.iter().map(line).chain(model.unanswered.iter().map(ToString::to_string)).take(MOST_LISTED).collect()
}
