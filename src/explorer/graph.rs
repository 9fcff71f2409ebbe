//! The part of a state graph that the user has expanded.
//!
//! A request lists the states that it has expanded, in order. States are numbered as they are met, so
//! to expand them again gives the same numbers.

use super::document::Document;
use super::drawing::{Show, draw};
use super::instants::Instants;
use super::jobs::{Answer, Failure};
use super::minimal;
use super::spaces::{Agents, Derivatives, Space, State};
use crate::api::{Bisimilarity, Options};
use crate::base::Watch;
use crate::input::Subjects;
use crate::kernel::Calculus;
use crate::model::ccs::System;
use serde::Deserialize;

/// No state is expanded once there are this many states, or this many steps.
pub const MOST_STATES: usize = 1000;
pub const MOST_STEPS: usize = 5000;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Modulo {
    Strong,
    Weak,
}

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    document: Document,
    /// A number that is no state is passed over: an edit may have made the graph smaller.
    #[serde(default)]
    opened: Vec<usize>,
    /// Expands the others too, breadth first, until there are this many states.
    all: Option<usize>,
    /// Asks for the whole graph, minimised, in place of those two.
    minimize: Option<Modulo>,
    /// Whether an Esterel module is shown by its instants, and not by the steps of its network.
    #[serde(default)]
    instants: bool,
    #[serde(default)]
    show: Show,
}

struct Expanded {
    states: Vec<State>,
    opened: Vec<usize>,
    /// Whether a bound has kept a state closed.
    full: bool,
}

pub fn graph(request: Request, options: Options) -> Answer {
    let Expanded { states, opened, full } = expanded(&request, &options)?;
    let mut answer = draw(&states, request.show);
    answer["opened"] = opened.into();
    answer["full"] = full.into();
    Ok(answer)
}

fn expanded(
    Request { document, opened, all, minimize, instants, .. }: &Request,
    options: &Options,
) -> Result<Expanded, Failure> {
    let watch = &options.watch();
    let model = document.model()?;
    let process = document.process.as_deref();
    let whole = |states: Vec<State>| Expanded { opened: Vec::from_iter(0..states.len()), states, full: false };
    match (model.subject(process)?, minimize) {
        (Subjects::Modules(modules), None) if *instants => {
            expand(Instants::new(&modules[0], watch), opened, *all, watch)
        }
        (Subjects::Modules(modules), Some(_)) if *instants => {
            let automaton = expand(Instants::new(&modules[0], watch), &[], Some(MOST_STATES), watch)?;
            minimal::of_automaton(automaton.states, watch).map(whole)
        }
        (_, Some(Modulo::Strong)) => minimal::of_process(&model, process, Bisimilarity::Strong, options).map(whole),
        (_, Some(Modulo::Weak)) => minimal::of_process(&model, process, Bisimilarity::Weak, options).map(whole),
        (subject @ (Subjects::Processes(..) | Subjects::Modules(_)), None) => {
            let process = subject.in_calculus()?;
            let calculus = Calculus::new(&process.model, process.root, watch);
            expand(Derivatives::new(model.source(), &calculus)?, opened, *all, watch)
        }
        (Subjects::Agents(agents), None) => {
            expand(Agents::new(model.source(), System::new(agents.program()?, watch))?, opened, *all, watch)
        }
    }
}

fn expand(mut space: impl Space, chosen: &[usize], all: Option<usize>, watch: &Watch) -> Result<Expanded, Failure> {
    let mut states = vec![space.state(0)];
    let mut opened = Vec::new();
    let mut steps = 0;
    let mut full = false;
    let chosen = chosen.iter().map(|&number| (number, MOST_STATES));
    let others = all.into_iter().flat_map(|bound| (0..=MOST_STATES).map(move |number| (number, bound)));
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
        states[number].steps = Some(own);
        states[number].more = more;
        states.extend((states.len()..space.len()).map(|new| space.state(new)));
        opened.push(number);
    }
    Ok(Expanded { states, opened, full })
}
