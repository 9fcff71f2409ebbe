//! The texts that the page can open, the text that it sends back, and marks in that text.

use super::jobs::{Answer, Failure};
use crate::api::Options;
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

impl Editable {
    /// A CAAL project is edited as the CCS inside it.
    fn new(source: Source) -> Result<Self, Diagnostic> {
        if source.language() != Language::Caal {
            return Ok(Self { source: admit(source)?, stored: None });
        }
        let name = Path::new(source.name()).with_extension("ccs").display().to_string();
        let text = Source::new(&name, syntax::ccs::unpack(&source)?.text())?;
        let project: Value = serde_json::from_str(source.text()).unwrap_or_default();
        Ok(Self { source: admit(text)?, stored: project.get("properties").cloned() })
    }

    fn read(path: &Path) -> Result<Self, Diagnostic> {
        Source::read(path).and_then(Self::new)
    }

    /// As the page's menu has it.
    fn entry(self) -> Value {
        let name = Path::new(self.source.name()).file_name().unwrap_or_default().to_string_lossy();
        let mut entry = json!({"name": name, "language": self.source.language(), "text": self.source.text()});
        if let Some(stored) = self.stored {
            entry["stored"] = stored;
        }
        entry
    }
}

impl Named {
    pub fn new(path: &Path) -> Result<Self, Diagnostic> {
        Ok(Self { path: path.to_owned(), first: Editable::read(path)? })
    }

    /// As it is now, so that a reload shows what another editor has saved.
    fn current(&self) -> Editable {
        let again = (self.path != Path::new("-") && self.path.is_file()).then(|| Editable::read(&self.path).ok());
        again.flatten().unwrap_or_else(|| self.first.clone())
    }
}

/// What the page needs before it has a model.
pub fn start(file: Option<&Named>) -> Answer {
    let theories = crate::theories::theories().map(|(name, text)| Source::new(name, text).and_then(Editable::new));
    let theories = theories.map(|theory| theory.map(Editable::entry));
    let own = file.map(Named::current).map(Editable::entry);
    Ok(json!({
        "file": own,
        "path": file.map(|file| std::path::absolute(&file.path).unwrap_or_default().display().to_string()),
        "theories": theories.collect::<Result<Vec<_>, _>>()?,
        "properties": Property::all().map(|one| json!({"name": one, "arity": one.arity()})).collect::<Vec<_>>(),
        "keywords": syntax::esterel::KEYWORDS.split_whitespace().collect::<Vec<_>>(),
    }))
}

/// A file that the user has picked in the browser.
#[derive(Deserialize)]
pub struct Upload {
    name: String,
    /// Two hexadecimal digits for each.
    bytes: String,
}

/// Decodes it as the commands would.
pub fn open(Upload { name, bytes }: Upload, _: Options) -> Answer {
    let digit = |digit: u8| char::from(digit).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    let bytes: Option<Vec<_>> = bytes.as_bytes().chunks(2).map(byte).collect();
    let bytes = bytes.ok_or_else(|| Failure::new("`bytes` is not hexadecimal", "give two digits for each byte"))?;
    Ok(Editable::new(Source::decode(&name, &bytes)?)?.entry())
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
        Model::with_parameters(self.source()?, &self.settings()).and_then(with_a_goal)
    }
}

/// A model that is still being written may state no goal. Then the page is about its last definition.
pub fn with_a_goal(mut model: Model) -> Result<Model, Diagnostic> {
    if let Some(last) = model.names().last().filter(|_| model.goals.is_empty()).map(|&name| name.to_owned()) {
        model.set_goal(model.default_property(), Some(&last))?;
    }
    Ok(model)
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
