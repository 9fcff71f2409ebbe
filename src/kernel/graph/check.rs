//! Checks a verdict that rests on a whole graph. Any bisimulation will do to prove; to refute, the
//! kernel finds the coarsest one itself.

use super::build::{self, Actions, Derivatives};
use super::partition::{coarsest, is_bisimulation};
use super::{Graph, milner, strategic};
use crate::base::{Stop, Watch, counted};
use crate::kernel::format::{Claim, Quotient, Verdict};
use crate::kernel::{Calculus, Refusal, require};
use crate::model::ccs::System;
use crate::model::{Model, Subject};
use crate::syntax::Property;

/// Returns the evidence in a few words.
pub fn check(
    model: &Model,
    subjects: &[Subject],
    claim: &Claim,
    evidence: &Quotient,
    watch: &Watch,
) -> Result<String, Refusal> {
    let (property, holds) = (claim.property, claim.verdict == Verdict::Holds);
    let strategic = matches!(property, Property::Coherent | Property::Observable);
    require(claim.verdict != Verdict::Unknown && (property.is_classical() || strategic), || {
        "its evidence is of the wrong kind".into()
    })?;
    // Milner's properties are not modulo strategic bisimilarity, which is finer than his.
    require(strategic == claim.modulo.is_some(), || "its evidence is modulo another congruence".into())?;
    let (graph, labels, roots) = match (strategic, &evidence.classes[..]) {
        (true, [class]) if model.foreign.is_none() => {
            let calculus = Calculus::new(model, subjects[0].node, watch);
            require(property != Property::Coherent || calculus.clocks.len() <= 1, || {
                "coherence is defined for at most one clock".into()
            })?;
            build::strategic(calculus, class).map(|(graph, labels, root)| (graph, labels, vec![root]))?
        }
        (true, _) => return Err(Refusal::new("it does not have one class")),
        (false, _) => {
            plain(model, subjects, evidence, watch).map(|(graph, roots)| (graph, Default::default(), roots))?
        }
    };
    let size = graph.states().len();
    let (graph, roots) = reduced(graph, roots, evidence, property.is_weak(), !holds, watch)?;
    let mut faulty = roots.iter().any(|&root| root != roots[0]);
    for state in graph.reach([roots[0]], |_| property.arity() == 1).into_iter().filter(|_| property.arity() == 1) {
        faulty = faulty
            || match property {
                _ if strategic => {
                    strategic::fault(&graph, &labels, state, property == Property::Coherent, watch)?.is_some()
                }
                _ => milner::fault(&graph, state, property.is_confluence(), watch)?.is_some(),
            };
    }
    require(faulty != holds, || "its graph gives the other verdict".into())?;
    Ok(format!("a graph of {}", counted(size, "state")))
}

fn plain(
    model: &Model,
    subjects: &[Subject],
    evidence: &Quotient,
    watch: &Watch,
) -> Result<(Graph, Vec<u32>), Refusal> {
    if let Some(program) = model.agents(subjects) {
        let mut system = System::new(program?, watch);
        let (mut derivatives, most) = (Derivatives::new(&mut system)?, evidence.partitions.first().map_or(0, Vec::len));
        derivatives.explore(&mut system, |states, _| if states > most { Err(Stop::States(most)) } else { Ok(()) })?;
        return Ok((derivatives.graph, derivatives.roots));
    }
    require(model.foreign.is_none() && evidence.classes.len() == subjects.len(), || {
        "it does not have one class for each process".into()
    })?;
    let (mut graph, mut actions): (_, Actions) = (Graph::default(), build::actions());
    let add = |(subject, class): (&Subject, _)| {
        build::add_plain(&mut graph, &mut actions, Calculus::new(model, subject.node, watch), class)
    };
    let roots = subjects.iter().zip(&evidence.classes).map(add).collect::<Result<_, _>>()?;
    Ok((graph, roots))
}

/// The quotient by the certificate's partitions. A weak one is a branching bisimulation, and then
/// a strong one of the weak steps that are left.
fn reduced(
    mut graph: Graph,
    mut roots: Vec<u32>,
    evidence: &Quotient,
    weak: bool,
    exact: bool,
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
    if exact {
        graph = merge(&graph, &coarsest(&graph, watch, |_| {})?, false);
    }
    Ok((graph, roots))
}
