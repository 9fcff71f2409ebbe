//! The part of a state graph that the user has expanded.
//!
//! A request lists the states that it has expanded, in order. States are numbered as they are met, so
//! to expand them again gives the same numbers.

use super::document::Document;
use super::drawing::{Show, draw};
use super::jobs::Answer;
use super::moves::{Agents, Derivatives, Space};
use crate::api::Options;
use crate::base::Watch;
use crate::input::Subjects;
use crate::kernel::Calculus;
use crate::model::ccs::System;
use serde::Deserialize;

/// No state is expanded once there are this many states, or this many steps.
const MOST_STATES: usize = 1000;
const MOST_STEPS: usize = 5000;

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    document: Document,
    /// A number that is no state is passed over: an edit may have made the graph smaller.
    #[serde(default)]
    opened: Vec<usize>,
    /// Expands the others too, breadth first, until there are this many states.
    all: Option<usize>,
    #[serde(default)]
    show: Show,
}

pub fn graph(request: Request, options: Options) -> Answer {
    let watch = options.watch();
    let model = request.document.model()?;
    let subject = model.subject(request.document.process.as_deref())?;
    match subject {
        Subjects::Processes(..) | Subjects::Modules(_) => {
            let process = subject.in_calculus()?;
            let calculus = Calculus::new(&process.model, process.root, &watch);
            expand(Derivatives::new(model.source(), &calculus)?, &request, &watch)
        }
        Subjects::Agents(agents) => {
            expand(Agents::new(model.source(), System::new(agents.program()?, &watch))?, &request, &watch)
        }
    }
}

fn expand(mut space: impl Space, request: &Request, watch: &Watch) -> Answer {
    let mut states = vec![space.state(0)];
    let mut opened = Vec::new();
    let mut steps = 0;
    let mut full = false;
    let chosen = request.opened.iter().map(|&number| (number, MOST_STATES));
    let others = request.all.into_iter().flat_map(|bound| (0..=MOST_STATES).map(move |number| (number, bound)));
    for (number, bound) in chosen.chain(others) {
        if states.get(number).is_none_or(|state| state.steps.is_some()) {
            continue;
        }
        // A graph of exactly `bound` states is to come out complete.
        full = states.len() > bound.min(MOST_STATES) || steps > MOST_STEPS;
        if full {
            break;
        }
        watch.look()?;
        let (own, more) = space.steps(number)?;
        steps += own.len();
        (states[number].steps, states[number].more) = (Some(own), more);
        states.extend((states.len()..space.len()).map(|new| space.state(new)));
        opened.push(number);
    }
    let mut answer = draw(&states, request.show);
    (answer["opened"], answer["full"]) = (opened.into(), full.into());
    Ok(answer)
}
