//! The graph engine: builds the whole transition system, and decides on it modulo a bisimilarity.

pub mod behaviour;
mod distinguish;
mod explored;
pub mod fault;
mod refine;

pub use explored::{Explored, States, explore};
pub use refine::minimize;

use super::{Answer, Bounds, Failure, Finding, Method, Note};
use crate::base::{Numbered, Stop, Watch};
use crate::kernel::format::{Evidence, Quotient};
use crate::kernel::graph::build;
use crate::kernel::graph::strategic::Strategic;
use crate::kernel::{Calculus, GraphProperty, Refusal, Roots};
use crate::model::{Action, Labels, Spt};
use crate::syntax::formula::spelled;
use fault::{Reduced, Told};
use refine::reduce;

pub fn check(roots: &Roots, property: GraphProperty, certify: bool, bounds: &Bounds, watch: &Watch) -> Answer {
    let strategic = matches!(property, GraphProperty::Strategic { .. });
    on_whole_graph(roots, certify || strategic, bounds, watch, |explored, watch| {
        decide(explored, roots, property, bounds, watch)
    })
}

/// Asks `decide` once the graph is whole. If it never is, the answer says how far it has got.
fn on_whole_graph(
    roots: &Roots,
    classes: bool,
    bounds: &Bounds,
    watch: &Watch,
    decide: impl FnOnce(Explored, &Watch) -> Result<Finding, Stop>,
) -> Answer {
    let answer = explore(roots, classes, bounds, watch, |mut explored, watch| {
        let states = Some(explored.found);
        if let Some((stop, mut notes)) = explored.stop.take() {
            notes.insert(0, Note::AtLeast { states: explored.found, transitions: explored.graph.size() });
            return Ok(Answer { states, notes, ..Answer::unknown(Method::Graph, stop) });
        }
        watch.renew();
        let finding = decide(explored, watch).unwrap_or_else(Finding::Unknown);
        Ok(Answer { states, ..Answer::new(Method::Graph, finding) })
    });
    answer.unwrap_or_else(|stop| Answer::unknown(Method::Graph, stop))
}

fn decide(
    mut explored: Explored,
    roots: &Roots,
    property: GraphProperty,
    bounds: &Bounds,
    watch: &Watch,
) -> Result<Finding, Stop> {
    let mut labels = Numbered::default();
    let mut actions = explored.actions.iter().cloned().collect::<Vec<_>>();
    let mut spellings: Vec<_> = actions.iter().map(|action| spelled(action)).collect();
    if let (GraphProperty::Strategic { .. }, Roots::Processes(model, roots)) = (property, roots) {
        let calculus = Calculus::new(model, roots[0], watch);
        (explored.graph, labels, _) = build::strategic(calculus, &explored.classes[0]).map_err(Refusal::into_stop)?;
        actions = labels.iter().map(|label| model.symbols.action(label.action.unwrap_or(Action::Tau))).collect();
        spellings = labels.iter().map(|label| spell(model, label)).collect();
    }
    let reduction = reduce(&explored.graph, property.is_weak(), watch)?;
    let spell = &|label: u32| spellings[label as usize].clone();
    let reduced =
        Reduced { graph: &explored.graph, roots: &explored.roots, reduction: &reduction, labels: &labels, spell };
    let fault = reduced.fault(property, watch)?;
    let mut quotient = Quotient { classes: std::mem::take(&mut explored.classes), partitions: reduction.partitions };
    let Some(fault) = fault else { return Ok(Finding::Holds(Some(Evidence::Quotient(quotient)))) };
    let strategic = |label: u32| labels.get_index(label as usize).map(|label| label.action.unwrap_or(Action::Tau));
    let told = Told {
        kind: fault.kind,
        property,
        runs: explored.into_runs(&fault.fork, strategic)?,
        actions: fault.labels.map(|label| actions[label as usize].clone()),
        difference: fault.difference,
    };
    // The kernel needs the classes to confirm a failure. They are large, so a proof does not build them unasked.
    if quotient.classes.is_empty() && matches!(roots, Roots::Processes(..)) {
        quotient.classes = explore(roots, true, bounds, watch, |again, _| match again.stop {
            Some((stop, _)) => Err(stop),
            None => Ok(again.classes),
        })?;
    }
    Ok(Finding::Fails(Failure::Graph(quotient, Box::new(told))))
}

/// `?r:{?w}[{?w}]`, at the full horizon. A state's own loop is `iA*[…]`.
fn spell(model: &Spt, label: &Strategic) -> String {
    let full = |sets: &[Labels]| sets.last().map(|labels| model.symbols.labels(labels).join(", ")).unwrap_or_default();
    let action = label.action.map(|action| format!("{}:{{{}}}", model.symbols.action(action), full(&label.blocking)));
    format!("{}[{}]", action.as_deref().unwrap_or("iA*"), full(&label.prediction))
}
