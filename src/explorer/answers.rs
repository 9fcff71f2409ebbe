//! The answers about a whole model: its errors, its verdicts, its repair and its reactions.

use super::document::{Document, Mark};
use super::jobs::{Answer, Failure};
use super::questions;
use crate::api::{self, NoReaction, Options, Reactor, Request};
use crate::base::Numbered;
use crate::editing::{MOST_LISTED, culprits, is_race};
use crate::engines::Engine;
use crate::input::Model;
use crate::kernel::{Certificate, Modulo};
use crate::model::esterel::split_input;
use crate::picture::{outcome_html, written};
use crate::report::Outcome;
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
    let model = Model::with_parameters(source.clone(), &settings);
    let (error, warnings, own) = match &model {
        Ok(model) => {
            let own = model.choose(None).and_then(|own| model.title(&[own])).ok();
            (model.subject(document.process.as_deref()).err(), model.warnings(), own)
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
        "questions": model.as_ref().map(|model| questions::listed(&document, model)),
        "property": model.as_ref().map(Model::default_property),
    }))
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
            "instants": stuck.map(|found| found.instants.iter().map(|one| &one.inputs).collect::<Vec<_>>()),
        })
    });
    let certificate = report.certificate.as_ref().map(certificate_text).transpose()?;
    Ok(json!({"verdict": report.verdict(), "goals": goals.collect::<Vec<_>>(), "certificate": certificate}))
}

#[derive(Deserialize)]
pub struct Repair {
    #[serde(flatten)]
    document: Document,
    #[serde(default)]
    any_label: bool,
}

pub fn repair(request: Repair, options: Options) -> Answer {
    let model = request.document.model()?;
    let wanted = Request { process: request.document.process, any_label: request.any_label, all: false };
    let repair = api::repair(&model, &wanted, &options)?;
    let fix = repair.change().map(|fix| {
        json!({
            "diff": fix.diff,
            "text": fix.model,
            "translated": model.native().is_none(),
            "marks": Mark::all(model.source(), fix.edits.iter().map(|edit| &edit.place)),
        })
    });
    // The page shows the diff by itself.
    let details = written(|out| repair.explain(out));
    Ok(
        json!({"verdict": repair.verdict, "headline": repair.headline(), "details": details.trim_matches('\n'), "fix": fix}),
    )
}

#[derive(Deserialize)]
pub struct React {
    #[serde(flatten)]
    document: Document,
    /// The inputs that are present in each instant.
    #[serde(default)]
    instants: Vec<Vec<String>>,
}

/// The outputs of each instant, up to the first that has no reaction.
pub fn react(request: React, options: Options) -> Answer {
    let watch = options.watch();
    let model = request.document.model()?;
    let mut reactor = Reactor::new(&model, request.document.process.as_deref())?;
    let mut reactions = Vec::new();
    let mut stuck = None;
    for mut inputs in request.instants {
        watch.look()?;
        // An edit may have taken an input away since the run was made.
        let declared = reactor.inputs();
        inputs.retain(|name| declared.contains(&split_input(name).0));
        stuck = match reactor.react(&inputs) {
            Ok(outputs) => {
                reactions.push(outputs);
                continue;
            }
            Err(NoReaction::Input(error)) => {
                Some(json!({"message": error.message, "details": error.hint, "marks": []}))
            }
            Err(NoReaction::Stuck(why)) => {
                let marks = Mark::all(model.source(), why.cycle.iter().map(|one| &one.place));
                Some(json!({"message": "the reaction is not constructive", "details": why.to_string(), "marks": marks}))
            }
            Err(NoReaction::EmittedTwice(why)) => {
                let marks = Mark::all(model.source(), &why.places);
                let message = format!("{} is emitted twice", why.signal);
                Some(json!({"message": message, "details": why.to_string(), "marks": marks}))
            }
            Err(NoReaction::Failed(error) | NoReaction::Host(error)) => {
                let marks = Mark::all(model.source(), error.place.as_deref());
                Some(json!({"message": error.message, "details": error.hint, "marks": marks}))
            }
        };
        break;
    }
    let inputs = reactor.inputs();
    let outputs = reactor.outputs();
    let types: Vec<_> = inputs.iter().filter_map(|name| Some([*name, reactor.type_of(name)?])).collect();
    Ok(json!({"inputs": inputs, "outputs": outputs, "types": types, "reactions": reactions, "stuck": stuck}))
}
