//! The answers about a whole model: its errors, its completions and its verdicts.

use super::document::{Document, Mark, with_a_goal};
use super::jobs::{Answer, Failure};
use super::{questions, run};
use crate::api::{self, Options};
use crate::base::Numbered;
use crate::editing::{self, Completion, MOST_LISTED, Symbols, culprits, is_race};
use crate::engines::Engine;
use crate::input::{Goal, Model, Origin};
use crate::kernel::{Certificate, Modulo};
use crate::picture::outcome_html;
use crate::report::{Outcome, TraceStep};
use crate::syntax::{self, Diagnostic, Language, Property, Source};
use serde::Deserialize;
use serde_json::{Value, json};

const CERTIFICATE_BYTES: usize = 64 << 20;

fn problem(source: &Source, one: &Diagnostic) -> Value {
    let mark = one.place.as_ref().and_then(|place| Mark::new(source, place));
    json!({"severity": one.severity, "message": one.message, "notes": one.notes, "hint": one.hint, "mark": mark})
}

/// The terms that are worth a look: those of the goals, and the names without parameters.
fn processes(model: &Model) -> Vec<String> {
    let texts = model.goals.iter().flat_map(|goal| goal.processes.chunks(1)).filter(|text| text[0].is_some());
    let goals = texts.filter_map(|text| model.title(text).ok());
    let names = model.names().into_iter().map(str::to_owned);
    goals.chain(names).collect::<Numbered<_>>().into_iter().take(MOST_LISTED).collect()
}

/// Errors and warnings, and what the page's fields offer.
pub fn read(document: Document, _: Options) -> Answer {
    let source = document.source()?;
    // The fields must stay when their values are at fault, and must go with their declarations.
    let declared: Option<Vec<_>> = match source.language() {
        Language::Spt => (syntax::parse_file(&source).ok())
            .map(|(_, file)| file.parameters.iter().take(MOST_LISTED).map(|(name, _)| name.text.to_string()).collect()),
        _ => Some(Vec::new()),
    };
    let mut settings = document.settings();
    settings.retain(|(name, _)| declared.as_ref().is_some_and(|declared| declared.contains(name)));
    let model = Model::with_parameters(source.clone(), &settings).and_then(with_a_goal);
    let (error, warnings, own) = match &model {
        Ok(model) => {
            let own = model.choose(None).and_then(|own| model.title(&[own])).ok();
            let has_process = document.process.is_some() || !model.goals.is_empty();
            (model.subject(document.process.as_deref()).err().filter(|_| has_process), model.warnings(), own)
        }
        Err(error) => (Some(error.clone()), Vec::new(), None),
    };
    let model = model.ok();
    let problems = error.iter().chain(&warnings).take(MOST_LISTED).map(|one| problem(&source, one));
    let values = model.as_ref().map(|model| model.fixed_parameters(&[])).unwrap_or_default();
    let field = |name: &String| json!({"name": name, "value": values.get(name)});
    Ok(json!({
        "valid": error.is_none(),
        "problems": problems.collect::<Vec<_>>(),
        "parameters": declared.map(|names| names.iter().map(field).collect::<Vec<_>>()),
        "processes": model.as_ref().map(processes),
        "process": own,
        "stated": model.as_ref().map(|model| model.goals.iter().any(|goal| goal.origin == Origin::File)),
        "questions": model.as_ref().map(|model| questions::listed(&document, model)),
        "property": model.as_ref().map(Model::default_property),
    }))
}

#[derive(Deserialize)]
pub struct Cursor {
    #[serde(flatten)]
    document: Document,
    line: usize,
    column: usize,
}

/// The words that can stand at the cursor, and the text before it that they replace.
pub fn complete(Cursor { document, line, column }: Cursor, _: Options) -> Answer {
    let source = document.source()?;
    let Some(Completion { typed, words }) = editing::complete(&Symbols::new(&source), source.offset(line, column))
    else {
        return Ok(json!({"typed": "", "words": []}));
    };
    let words = Vec::from_iter(
        words.iter().map(|one| json!({"word": one.word, "kind": one.kind, "rest": source.text()[one.rest.clone()]})),
    );
    Ok(json!({"typed": source.text()[typed], "words": words}))
}

#[derive(Deserialize)]
pub struct Check {
    #[serde(flatten)]
    document: Document,
    property: Option<Property>,
    /// The second process, for a property of two.
    other: Option<String>,
    engine: Option<String>,
    modulo: Option<Modulo>,
    #[serde(default)]
    certify: bool,
    /// Whether the goals are the stored questions.
    #[serde(default)]
    questions: bool,
}

fn engine(name: Option<&str>) -> Result<Engine, Failure> {
    match name {
        None | Some("auto") => Ok(Engine::Auto),
        Some("explicit") => Ok(Engine::Explicit),
        Some("symbolic") => Ok(Engine::Symbolic),
        Some("reduced") => Ok(Engine::Reduced),
        Some("compose") => Ok(Engine::Compose),
        Some(_) => Err(Failure::new(
            "there is no such engine",
            "the engines are auto, explicit, reduced, symbolic and compose",
        )),
    }
}

/// What `/api/run` needs to follow a counterexample, and the steps at its end that are at fault.
fn replay(goal: &Goal, outcome: &Outcome) -> Option<Value> {
    let found = outcome.counterexample.as_ref().filter(|found| !found.start.is_empty() && goal.as_of.is_none())?;
    let keys = |steps: &[TraceStep]| Vec::from_iter(steps.iter().map(|step| step.key.clone()));
    let pair = found.transitions.iter().map(|step| vec![step.key.clone()]);
    let forks = Vec::from_iter(pair.chain(found.paths.iter().map(|path| keys(path))).filter(|keys| !keys.is_empty()));
    let length = found.trace.len() + forks.iter().map(Vec::len).max().unwrap_or(0);
    (length <= run::LONGEST).then(|| {
        json!({
            "process": goal.processes[0],
            "parameters": found.parameters,
            "translated": found.glossary.is_some(),
            "keys": keys(&found.trace),
            "forks": forks,
            "fault": found.fault(),
            "explanation": found.explanation,
        })
    })
}

fn certificate_text(certificate: &Certificate) -> Result<String, Failure> {
    // Zeroed pages cost nothing until they are written.
    let mut out = std::io::Cursor::new(vec![0; CERTIFICATE_BYTES].into_boxed_slice());
    certificate.write(&mut out).map_err(|_| {
        let message = format!("the certificate is larger than {} MiB", CERTIFICATE_BYTES >> 20);
        Failure::new(message, "download the model, and run `coherer check --certificate` on it")
    })?;
    Ok(String::from_utf8_lossy(&out.get_ref()[..out.position() as usize]).into_owned())
}

pub fn check(request: Check, mut options: Options) -> Answer {
    let mut model = request.document.model()?;
    let process = request.document.process.as_deref();
    let property = request.property.unwrap_or(model.default_property());
    match (process, &request.other) {
        _ if request.questions => model = questions::asked(&request.document)?,
        (Some(left), Some(right)) => model.set_goal_between(property, left, right)?,
        _ if property.arity() == 2 => {
            return Err(Failure::new(format!("`{property}` is about two processes"), "name both"));
        }
        (None, _) if request.property.is_none() => {}
        _ => model.set_goal(property, process)?,
    }
    options.engine = engine(request.engine.as_deref())?;
    options.modulo = request.modulo;
    options.certify = request.certify;
    let report = api::check(&model, &options)?;
    let goals = report.goals.iter().zip(&model.goals).map(|(outcome, goal): (&Outcome, _)| {
        let racy = is_race(outcome);
        // Without a process, a repair serves all that the file is to prove coherent.
        let alone = process.is_some() || request.property.is_some() || !goal.prove;
        let stuck = outcome.counterexample.as_ref().filter(|found| found.inputs.is_some());
        json!({
            "claim": outcome.headline(),
            "method": outcome.how(),
            "verdict": outcome.verdict,
            "expected": outcome.expected,
            "html": outcome_html(outcome),
            "marks": Mark::all(model.source(), outcome.counterexample.iter().flat_map(culprits)),
            "repair": racy.then(|| json!({"process": goal.processes[0].as_ref().filter(|_| alone)})),
            "replay": replay(goal, outcome),
            "instants": stuck.map(|found| found.instants.iter().map(|one| &one.inputs).collect::<Vec<_>>()),
        })
    });
    let certificate = report.certificate.as_ref().map(certificate_text).transpose()?;
    Ok(json!({"verdict": report.verdict(), "goals": goals.collect::<Vec<_>>(), "certificate": certificate}))
}
