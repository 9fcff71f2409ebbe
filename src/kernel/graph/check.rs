//! Checks a verdict that rests on a whole graph. Any bisimulation will do to prove; to refute, the
//! kernel finds the coarsest one itself.

use super::build::{self, Actions, Derivatives};
use super::partition::{coarsest, is_bisimulation};
use super::{Graph, milner, strategic};
use crate::base::{Numbered, Stop, Watch};
use crate::input::Agents;
use crate::kernel::format::{Quotient, Verdict};
use crate::kernel::{Basis, Calculus, GraphProperty, Refusal, Roots, require};
use crate::model::ccs::System;
use crate::model::{NodeId, Spt};

/// A graph by the literal rules. Its labels are strategic ones, or else there are none.
pub(super) struct Built {
    pub graph: Graph,
    pub roots: Vec<u32>,
    pub actions: Actions,
    labels: Numbered<strategic::Strategic>,
}

pub fn check(
    roots: &Roots,
    property: GraphProperty,
    verdict: Verdict,
    evidence: &Quotient,
    watch: &Watch,
) -> Result<Basis, Refusal> {
    let Built { graph, roots, labels, .. } = match roots {
        Roots::Processes(model, roots) => of_processes(model, roots, property, evidence, watch)?,
        Roots::Agents(agents) => of_agents(agents, evidence, watch)?,
    };
    let size = graph.states().len();
    let (graph, roots) = reduced(graph, roots, evidence, property.is_weak(), verdict, watch)?;
    let any_state = |fault: &dyn Fn(u32) -> Result<bool, Stop>| {
        let mut faults = graph.reach([roots[0]], |_| true).into_iter().map(fault);
        faults.find(|found| *found != Ok(false)).unwrap_or(Ok(false))
    };
    let faulty = match property {
        GraphProperty::Bisimilar { .. } => roots.iter().any(|&root| root != roots[0]),
        GraphProperty::Determinate { confluence, .. } => {
            any_state(&|state| Ok(milner::fault(&graph, state, confluence, watch)?.is_some()))?
        }
        GraphProperty::Strategic { diamonds } => {
            any_state(&|state| Ok(strategic::fault(&graph, &labels, state, diamonds, watch)?.is_some()))?
        }
    };
    require(faulty == (verdict == Verdict::Fails), || "its graph gives the other verdict".into())?;
    Ok(Basis::Graph(size))
}

pub(super) fn of_agents(agents: &Agents, evidence: &Quotient, watch: &Watch) -> Result<Built, Refusal> {
    let most = evidence.partitions.first().map_or(0, Vec::len);
    let mut system = System::new(agents.program()?, watch);
    let mut derivatives = Derivatives::new(&mut system)?;
    match derivatives.explore(&mut system, |states, _| if states > most { Err(Stop::States(most)) } else { Ok(()) }) {
        Err(Stop::States(_)) => return Err(Refusal::new("its partition has too few states")),
        outcome => outcome?,
    }
    Ok(Built {
        graph: derivatives.graph,
        roots: derivatives.roots,
        actions: derivatives.actions,
        labels: Numbered::default(),
    })
}

pub(super) fn of_processes(
    model: &Spt,
    roots: &[NodeId],
    property: GraphProperty,
    evidence: &Quotient,
    watch: &Watch,
) -> Result<Built, Refusal> {
    require(evidence.classes.len() == roots.len(), || "it does not have one class for each process".into())?;
    if let GraphProperty::Strategic { .. } = property {
        let (graph, labels, root) = build::strategic(Calculus::new(model, roots[0], watch), &evidence.classes[0])?;
        return Ok(Built { graph, roots: vec![root], actions: build::actions(), labels });
    }
    let mut graph = Graph::default();
    let mut actions: Actions = build::actions();
    let mut numbers = Vec::new();
    for (&root, class) in roots.iter().zip(&evidence.classes) {
        numbers.push(build::add_plain(&mut graph, &mut actions, Calculus::new(model, root, watch), class)?);
    }
    Ok(Built { graph, roots: numbers, actions, labels: Numbered::default() })
}

/// The quotient by the certificate's partitions. A weak one is a branching bisimulation, and then
/// a strong one of the weak steps that are left.
pub(super) fn reduced(
    mut graph: Graph,
    mut roots: Vec<u32>,
    evidence: &Quotient,
    weak: bool,
    verdict: Verdict,
    watch: &Watch,
) -> Result<(Graph, Vec<u32>), Refusal> {
    require(evidence.partitions.len() == 1 + usize::from(weak), || "it has the wrong number of partitions".into())?;
    let mut merge = |graph: &Graph, blocks: &[u32], branching| {
        roots.iter_mut().for_each(|root| *root = blocks[*root as usize]);
        graph.quotient(blocks, branching)
    };
    for (index, blocks) in evidence.partitions.iter().enumerate() {
        let branching = weak && index == 0;
        require(is_bisimulation(&graph, blocks, branching, watch)?, || {
            format!("partition {index} is no bisimulation")
        })?;
        graph = merge(&graph, blocks, branching);
        if branching {
            graph = graph.saturated(watch)?;
        }
    }
    if verdict == Verdict::Fails {
        graph = merge(&graph, &coarsest(&graph, watch, |_| {})?, false);
    }
    Ok((graph, roots))
}
