//! The reactions of an Esterel module to the inputs of the timeline.

use super::document::{Document, Mark};
use super::jobs::Answer;
use crate::api::{NoReaction, Options, Reactor};
use crate::model::esterel::split_input;
use serde::Deserialize;
use serde_json::json;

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
