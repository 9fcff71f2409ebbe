//! The `properties` of a CAAL project.

use super::{Question, Stored, Unanswered};
use crate::base::budget;
use crate::syntax::cursor::Read;
use crate::syntax::formula::{Dialect, Library, Reader};
use crate::syntax::{Diagnostic, Property, Source};
use serde_json::Value;

const IN_CAAL: &str = "complete the property in CAAL, and save the project again";

fn entries(project: &Source) -> Read<Vec<Value>> {
    let mut project: Value = serde_json::from_str(project.text()).unwrap_or_default();
    match project.get_mut("properties").map(Value::take) {
        None | Some(Value::Null) => Ok(Vec::new()),
        Some(Value::Array(entries)) => Ok(entries),
        Some(_) => Err(Diagnostic::error("the project's `properties` are not a list").hint("save it again from CAAL")),
    }
}

fn property(entry: &Value) -> Option<Property> {
    let [strong, weak] = match entry["className"].as_str()? {
        "HML" => return Some(Property::Satisfies),
        "Bisimulation" => [Property::Bisimilar, Property::WeaklyBisimilar],
        "Simulation" => [Property::Simulated, Property::WeaklySimulated],
        "SimulationEquivalence" => [Property::SimulationEquivalent, Property::WeaklySimulationEquivalent],
        "TraceInclusion" => [Property::TraceIncluded, Property::WeaklyTraceIncluded],
        "TraceEquivalence" => [Property::TraceEquivalent, Property::WeaklyTraceEquivalent],
        _ => return None,
    };
    Some(if entry["options"]["type"] == "weak" { weak } else { strong })
}

pub fn count(project: &Source) -> usize {
    entries(project).unwrap_or_default().iter().filter_map(property).count()
}

pub fn add(project: &Source, stored: &mut Stored) -> Read<()> {
    for (number, entry) in (1..).zip(entries(project)?) {
        budget::look().map_err(Diagnostic::unread)?;
        let Some(property) = property(&entry) else {
            let name = entry["className"].as_str().unwrap_or("a property without `className`");
            let command = name.chars().take(80).flat_map(char::escape_debug).collect();
            stored.unanswered.push(Unanswered { command, place: None, asks: true });
            continue;
        };
        let mut question = Question::new(property, format!("property {number} of the project"));
        question.stored = match entry["status"].to_string().trim_matches('"') {
            "0" => Some(true),
            "1" => Some(false),
            _ => None,
        };
        let name = format!("{}, property {number}", project.name());
        question.flaw = fill(&mut question, &entry["options"], &name).err();
        stored.questions.push(question);
    }
    Ok(())
}

fn fill(question: &mut Question, options: &Value, name: &str) -> Read<()> {
    let field = |key: &str| {
        let text = options[key].as_str().filter(|text| !text.trim().is_empty());
        text.ok_or_else(|| Diagnostic::error(format!("the property has no `{key}`")).hint(IN_CAAL))
    };
    if question.property != Property::Satisfies {
        question.processes = vec![field("firstProcess")?.to_owned(), field("secondProcess")?.to_owned()];
        return match field("type")? {
            "strong" | "weak" => Ok(()),
            _ => Err(Diagnostic::error("the property's `type` is neither `strong` nor `weak`").hint(IN_CAAL)),
        };
    }
    question.processes = vec![field("process")?.to_owned()];
    let top = Source::new(&format!("{name}, topFormula"), field("topFormula")?)?;
    let definitions = Source::new(&format!("{name}, definitions"), field("definitions").unwrap_or_default())?;
    let mut library = Library::default();
    Reader::new(&definitions, 0..definitions.text().len(), Dialect::Caal).equations(&mut library)?;
    let mut reader = Reader::new(&top, 0..top.text().len(), Dialect::Caal);
    let formula = reader.formula()?;
    reader.equations(&mut library)?;
    question.formula = Some(library.resolve(&formula)?.to_string());
    Ok(())
}
