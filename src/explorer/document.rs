//! The texts that the page can open, the text that it sends back, and marks in that text.

use super::jobs::Answer;
use crate::input::Model;
use crate::syntax::{self, Diagnostic, Language, Place, Property, Source};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const TEXT_BYTES: usize = 1 << 20;

/// The file of the command line.
#[derive(Debug)]
pub struct Named {
    path: PathBuf,
    /// What it held at first, for a pipe cannot be read twice.
    first: Editable,
}

#[derive(Clone, Debug)]
struct Editable {
    source: Source,
    /// The `properties` of a CAAL project.
    stored: Option<Value>,
}

fn admit(source: Source) -> Result<Source, Diagnostic> {
    if source.text().len() <= TEXT_BYTES {
        return Ok(source);
    }
    let message = format!("{} is larger than the explorer's limit of {} MiB", source.name(), TEXT_BYTES >> 20);
    Err(Diagnostic::error(message).hint("the other commands take larger files"))
}

/// A CAAL project is edited as the CCS inside it.
fn editable(path: &Path) -> Result<Editable, Diagnostic> {
    let source = Source::read(path)?;
    if source.language() != Language::Caal {
        return Ok(Editable { source: admit(source)?, stored: None });
    }
    let text = Source::new(&path.with_extension("ccs").display().to_string(), syntax::ccs::unpack(&source)?.text())?;
    let project: Value = serde_json::from_str(source.text()).unwrap_or_default();
    Ok(Editable { source: admit(text)?, stored: project.get("properties").cloned() })
}

impl Named {
    pub fn new(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self { path: path.to_owned(), first: editable(path)? })
    }

    /// As it is now, so that a reload shows what another editor has saved.
    fn current(&self) -> Editable {
        let again = (self.path != Path::new("-") && self.path.is_file()).then(|| editable(&self.path).ok());
        again.flatten().unwrap_or_else(|| self.first.clone())
    }
}

/// What the page needs before it has a model.
pub fn start(file: Option<&Named>) -> Answer {
    let entry = |source: &Source| {
        let name = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
        json!({"name": name, "language": source.language(), "text": source.text()})
    };
    let theories = crate::theories::theories().map(|(name, text)| Source::new(name, text).map(|one| entry(&one)));
    let own = file.map(Named::current).map(|Editable { source, stored }| {
        let mut entry = entry(&source);
        if let Some(stored) = stored {
            entry["stored"] = stored;
        }
        entry
    });
    Ok(json!({
        "file": own,
        "path": file.map(|file| std::path::absolute(&file.path).unwrap_or_default().display().to_string()),
        "theories": theories.collect::<Result<Vec<_>, _>>()?,
        "properties": Property::all().map(|one| json!({"name": one, "arity": one.arity()})).collect::<Vec<_>>(),
        "keywords": syntax::esterel::KEYWORDS.split_whitespace().collect::<Vec<_>>(),
    }))
}

/// A model as the page holds it. Its name is only for messages, and is never opened.
#[derive(Deserialize)]
pub struct Document {
    name: String,
    text: String,
    /// Without it, the name's ending tells.
    language: Option<Language>,
    #[serde(default)]
    parameters: BTreeMap<String, i64>,
    /// A term over the definitions, in place of the process that the file is about.
    pub process: Option<String>,
    /// The `properties` of the CAAL project that the text comes from.
    pub stored: Option<Value>,
}

impl Document {
    pub fn source(&self) -> Result<Source, Diagnostic> {
        // Every place holds a copy of the name.
        let source = admit(Source::new(&self.name.chars().take(100).collect::<String>(), &self.text)?)?;
        let language = self.language.unwrap_or(source.language());
        Ok(source.in_language(language))
    }

    pub fn settings(&self) -> Vec<(String, i64)> {
        self.parameters.clone().into_iter().collect()
    }

    pub fn model(&self) -> Result<Model, Diagnostic> {
        Model::with_parameters(self.source()?, &self.settings())
    }
}

/// A stretch of one line of the page's text, in characters.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub struct Mark {
    line: usize,
    column: usize,
    length: usize,
}

impl Mark {
    /// There is none for a place in a translation, or in the `process` of a request.
    pub fn new(source: &Source, place: &Place) -> Option<Self> {
        (place.file == source.name()).then_some(Self { line: place.line, column: place.column, length: place.length })
    }

    pub fn all<'a>(source: &Source, places: impl IntoIterator<Item = &'a Place>) -> Vec<Self> {
        let marks: crate::base::Numbered<_> = places.into_iter().filter_map(|place| Self::new(source, place)).collect();
        marks.into_iter().collect()
    }
}
