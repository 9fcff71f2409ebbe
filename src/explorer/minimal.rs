//! A whole graph, with one state for all that are bisimilar.

use super::graph::MOST_STATES;
use super::jobs::Failure;
use super::moves::{Kind, MOST_STEPS, Step};
use super::spaces::State;
use crate::api::{Bisimilarity, Options, minimal_lts};
use crate::base::{Numbered, Ordered, Watch, grouped};
use crate::engines::graph::minimize;
use crate::input::Model;
use crate::kernel::graph::Graph;
use crate::report::Format;

fn too_large(what: &str) -> Failure {
    Failure::new(
        format!("{what} more than {} states or too many steps", grouped(MOST_STATES)),
        "try a smaller instance",
    )
}

/// The graph itself may be far larger than what can be drawn.
pub fn of_process(
    model: &Model,
    process: Option<&str>,
    modulo: Bisimilarity,
    options: &Options,
) -> Result<Vec<State>, Failure> {
    let lts = minimal_lts(model, process, Format::Dot, modulo, options)?;
    if lts.states() > MOST_STATES || lts.transitions() > super::graph::MOST_STEPS {
        return Err(too_large("even minimised, the graph has"));
    }
    let open = |text: &String| State { steps: Some(Vec::new()), ..State::closed(text.clone(), text.clone()) };
    let mut states: Vec<_> = lts.states.iter().map(open).collect();
    for (source, action, target) in lts.actions() {
        let State { steps, more, .. } = &mut states[source as usize];
        match steps.as_mut().filter(|steps| steps.len() < MOST_STEPS) {
            Some(steps) => steps.push(Step { target: Some(target as usize), ..Step::of_action(action) }),
            None => *more = true,
        }
    }
    Ok(states)
}

/// Two states of an automaton are one if their instants read alike and lead to states that are one.
pub fn of_automaton(states: Vec<State>, watch: &Watch) -> Result<Vec<State>, Failure> {
    if states.iter().any(|state| state.more || state.steps.is_none()) {
        return Err(too_large("the automaton has"));
    }
    // Label 0 is that of silent steps.
    let mut labels = Numbered::from_iter([None]);
    let mut graph = Graph::default();
    for (number, state) in states.iter().enumerate() {
        let mut edges = Vec::new();
        for step in state.steps.iter().flatten() {
            let label = labels.insert_full(Some((&step.label, step.kind == Kind::Stuck))).0;
            edges.push((label as u32, step.target.unwrap_or(number) as u32));
        }
        graph.push(&mut edges);
    }
    let (quotient, members) = minimize(&graph, false, watch)?;
    let merged = |(block, &member): (usize, &u32)| {
        let State { text, brief, steps, .. } = &states[member as usize];
        let own: Ordered<_, _> =
            steps.iter().flatten().map(|step| ((&step.label, step.kind == Kind::Stuck), step)).collect();
        let step = |&(label, target): &(u32, u32)| {
            let step = (*own.get(&labels[label as usize]?)?).clone();
            Some(Step { target: step.target.map(|_| target as usize), ..step })
        };
        let steps = quotient.edges(block as u32).iter().filter_map(step).collect();
        State { steps: Some(steps), ..State::closed(text.clone(), brief.clone()) }
    };
    Ok(members.iter().enumerate().map(merged).collect())
}
