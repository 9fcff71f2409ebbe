//! Checks the witness for a formula, or for a relation between two processes, on a quotient that keeps the verdict.

use super::check::{Built, of_agents, of_processes, reduced};
use super::game::{Game, Player};
use super::preorder::{self, Pair};
use super::{Graph, TAU};
use crate::base::Watch;
use crate::kernel::format::{Argument, Quotient, Verdict, Witness};
use crate::kernel::{Basis, GraphProperty, Refusal, Roots, require};
use crate::syntax::formula::Formula;

/// What is asked of the whole graph of one or two processes.
#[derive(Clone, Debug)]
pub enum Behaviour {
    Satisfies(Formula),
    /// As a formula, of an agent that the calculus cannot express.
    DeadlockFree(Formula),
    Related(Relation),
}

/// With `mutual`, each process is to match the other, and otherwise the second the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Traces {
        weak: bool,
        mutual: bool,
    },
    Simulation {
        weak: bool,
        mutual: bool,
    },
    /// Weak bisimilarity in which a first silent step is matched by at least one.
    Congruence,
}

impl Behaviour {
    /// Whether weakly bisimilar states are one for it. A formula may mix strong and weak modalities.
    pub fn is_weak(&self) -> bool {
        match *self {
            Self::Satisfies(_) | Self::DeadlockFree(_) => false,
            Self::Related(Relation::Traces { weak, .. } | Relation::Simulation { weak, .. }) => weak,
            Self::Related(Relation::Congruence) => true,
        }
    }
}

/// The pairs that a preorder, or its equivalence, has to have.
pub fn asked(roots: &[u32], mutual: bool) -> Vec<Pair> {
    let both = [[roots[0], roots[1]], [roots[1], roots[0]]];
    both[..if mutual { 2 } else { 1 }].to_vec()
}

pub fn check(
    roots: &Roots,
    behaviour: &Behaviour,
    verdict: Verdict,
    Witness { quotient, argument }: &Witness,
    watch: &Watch,
) -> Result<Basis, Refusal> {
    let weak = behaviour.is_weak();
    let Built { graph, roots, actions, .. } = match roots {
        Roots::Processes(model, roots) => {
            of_processes(model, roots, GraphProperty::Bisimilar { weak }, quotient, watch)?
        }
        Roots::Agents(agents) => of_agents(agents, quotient, watch)?,
    };
    let basis = Basis::Graph(graph.states().len());
    if let (Behaviour::Related(Relation::Congruence), Argument::FirstSteps) = (behaviour, argument) {
        return congruence(graph, &roots, quotient, verdict, watch).map(|()| basis);
    }
    // Any bisimulation keeps either verdict, so the coarsest one is not needed.
    let (graph, roots) = reduced(graph, roots, quotient, weak, Verdict::Holds, watch)?;
    let holds = verdict == Verdict::Holds;
    match (behaviour, argument, holds) {
        (Behaviour::Satisfies(formula) | Behaviour::DeadlockFree(formula), Argument::Strategy(strategy), _) => {
            let winner = if holds { Player::Prover } else { Player::Refuter };
            Game::new(&graph, &actions, formula).check(roots[0], winner, strategy, watch)
        }
        (&Behaviour::Related(Relation::Simulation { mutual, .. }), Argument::Simulation(pairs), true) => {
            preorder::simulation(&graph, &asked(&roots, mutual), pairs, watch)
        }
        (&Behaviour::Related(Relation::Simulation { mutual, .. }), Argument::Separation(pairs), false) => {
            preorder::separation(&graph, &asked(&roots, mutual), pairs, watch)
        }
        (&Behaviour::Related(Relation::Traces { mutual, .. }), Argument::Subsets(entries), true) => {
            preorder::subsets(&graph, &asked(&roots, mutual), weak, entries, watch)
        }
        (&Behaviour::Related(Relation::Traces { mutual, .. }), Argument::Trace(trace), false) => {
            let labels: Option<Vec<_>> =
                trace.iter().map(|action| Some(actions.get_index_of(action)? as u32)).collect();
            let labels = labels.ok_or_else(|| Refusal::new("its trace has an action that neither process has"))?;
            preorder::trace(&graph, &asked(&roots, mutual), &labels, watch)
        }
        _ => Err(Refusal::wrong_kind()),
    }?;
    Ok(basis)
}

/// The block of a silent step of `state` that no silent steps of `other`, at least one, lead to.
pub fn unmatched_start(graph: &Graph, [state, other]: Pair, blocks: &[u32]) -> Option<u32> {
    let answers = graph.reach(graph.targets(other, TAU), |label| label == TAU);
    let answers: rustc_hash::FxHashSet<_> = answers.iter().map(|&answer| blocks[answer as usize]).collect();
    graph.targets(state, TAU).map(|target| blocks[target as usize]).find(|block| !answers.contains(block))
}

fn congruence(
    graph: Graph,
    roots: &[u32],
    quotient: &Quotient,
    verdict: Verdict,
    watch: &Watch,
) -> Result<(), Refusal> {
    let (_, blocks) = reduced(graph.clone(), graph.states().collect(), quotient, true, verdict, watch)?;
    let congruent = blocks[roots[0] as usize] == blocks[roots[1] as usize]
        && asked(roots, true).into_iter().all(|pair| unmatched_start(&graph, pair, &blocks).is_none());
    require(congruent == (verdict == Verdict::Holds), || "its graph gives the other verdict".into())
}
