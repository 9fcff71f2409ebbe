//! Decides formulas, traces, simulation and observational congruence, on the quotient of a whole graph.

mod arena;
mod formula;
mod simulation;
mod traces;

pub use formula::End;

use super::fault::{Fork, Runs};
use super::refine::{Reduction, reduce};
use super::{Explored, distinguish, explore, on_whole_graph};
use crate::base::{Numbered, Stop, Watch};
use crate::engines::{Answer, Bounds, Failure, Finding, Note};
use crate::kernel::Roots;
use crate::kernel::format::{Argument, Evidence, Quotient, Witness};
use crate::kernel::graph::TAU;
use crate::kernel::graph::behaviour::{Behaviour, Relation, asked, unmatched_start};
use crate::kernel::graph::game::Game;
use crate::syntax::formula::{Formula, Node, brackets, spelled};
use simulation::{Simulation, conjunction};
use traces::Inclusion;

/// The most states that a formula tells a first silent step from.
const MOST_ANSWERS: usize = 8;

/// Why a goal fails, in terms that outlive its graph. A `side` is 0 for the first process.
pub enum Reason {
    /// `returns` says whether a loop comes back to the very state, and not only to a bisimilar one.
    Run {
        runs: Runs,
        end: End,
        returns: bool,
    },
    /// Only this side has the trace.
    Trace {
        side: usize,
        actions: Vec<String>,
    },
    /// This side is not simulated by the other. Each formula is true of its side only.
    Simulation {
        side: usize,
        formula: Option<String>,
    },
    NotBisimilar {
        formula: Option<String>,
    },
    /// This side starts with a silent step that the other can match only by standing still.
    Start {
        side: usize,
        formula: Option<String>,
    },
}

type Decided = (Argument, Option<Reason>);

pub fn check(roots: &Roots, behaviour: &Behaviour, certify: bool, bounds: &Bounds, watch: &Watch) -> Answer {
    let mut notes = Vec::new();
    let mut answer = on_whole_graph(roots, certify, bounds, watch, |mut explored, watch| {
        let reduction = reduce(&explored.graph, behaviour.is_weak(), watch)?;
        let mut classes = std::mem::take(&mut explored.classes);
        watch.renew();
        let (argument, reason) = match behaviour {
            Behaviour::Satisfies(formula) | Behaviour::DeadlockFree(formula) => {
                notes.extend(absent_actions(formula, &explored));
                satisfies(formula, explored, &reduction, watch)?
            }
            Behaviour::Related(relation) => related(*relation, &explored, &reduction, watch)?,
        };
        // The kernel needs the classes to confirm a failure. They are large, so a proof does not build them unasked.
        if reason.is_some() && classes.is_empty() && matches!(roots, Roots::Processes(..)) {
            classes = explore(roots, true, bounds, watch, |again, _| match again.stop {
                Some((stop, _)) => Err(stop),
                None => Ok(again.classes),
            })?;
        }
        let witness = Box::new(Witness { quotient: Quotient { classes, partitions: reduction.partitions }, argument });
        Ok(match reason {
            None => Finding::Holds(Some(Evidence::Witness(witness))),
            Some(reason) => Finding::Fails(Failure::Behaviour(witness, Box::new(reason))),
        })
    });
    answer.notes.extend(notes);
    answer
}

/// A misspelt action makes a box true and a diamond false, with no other sign.
fn absent_actions(formula: &Formula, explored: &Explored) -> Option<Note> {
    let mut absent = Numbered::default();
    for node in &formula.nodes {
        if let Node::Modal { actions, .. } = node {
            absent.extend(actions.listed.iter().filter(|&action| !explored.actions.contains(action)).cloned());
        }
    }
    absent.shift_remove("tau");
    (!absent.is_empty()).then(|| Note::NeverDone(absent.into_iter().collect()))
}

fn satisfies(formula: &Formula, explored: Explored, reduction: &Reduction, watch: &Watch) -> Result<Decided, Stop> {
    let root = explored.roots[0];
    let game = Game::new(&reduction.graph, &explored.actions, formula);
    let (argument, run) = formula::decide(&game, reduction.blocks[root as usize], watch)?;
    let Some(formula::Run { edges, end }) = run else { return Ok((argument, None)) };
    let lift = |from, edges: &[_]| formula::lifted(&explored.graph, &reduction.blocks, from, edges);
    let mut fork = Fork { trace: lift(root, &edges)?, steps: Default::default() };
    let states: Vec<_> = [root].into_iter().chain(fork.trace.iter().map(|edge| edge.1)).collect();
    let last = states[edges.len()];
    if let End::Choice(choices) = &end {
        fork.steps = [lift(last, &[choices[0].0])?, lift(last, &[choices[1].0])?];
    }
    let returns = matches!(end, End::Loop { from, .. } if states[from] == last);
    watch.renew();
    Ok((argument, Some(Reason::Run { runs: explored.into_runs(&fork, |_| None)?, end, returns })))
}

fn related(relation: Relation, explored: &Explored, reduction: &Reduction, watch: &Watch) -> Result<Decided, Stop> {
    let roots: Vec<_> = explored.roots.iter().map(|&root| reduction.blocks[root as usize]).collect();
    let action = |label: u32| explored.actions[label as usize].clone();
    match relation {
        Relation::Traces { weak, mutual } => {
            match traces::decide(&reduction.graph, &asked(&roots, mutual), weak, watch)? {
                Inclusion::Holds(entries) => Ok((Argument::Subsets(entries), None)),
                Inclusion::Fails { pair, labels } => {
                    let actions: Vec<_> = labels.into_iter().map(action).collect();
                    Ok((Argument::Trace(actions.clone()), Some(Reason::Trace { side: pair, actions })))
                }
            }
        }
        Relation::Simulation { weak, mutual } => {
            let [open, close] = brackets(false, weak);
            let mut pairs = Vec::new();
            for (side, pair) in asked(&roots, mutual).into_iter().enumerate() {
                let simulation = Simulation::decide(&reduction.graph, pair, watch)?;
                if !simulation.holds() {
                    let formula = simulation.formula(&|label| format!("{open}{}{close}", spelled(&action(label))));
                    return Ok((Argument::Separation(simulation.pairs()), Some(Reason::Simulation { side, formula })));
                }
                pairs.extend(simulation.pairs());
            }
            Ok((Argument::Simulation(pairs), None))
        }
        Relation::Congruence => Ok((Argument::FirstSteps, incongruence(explored, reduction, watch))),
    }
}

fn incongruence(explored: &Explored, Reduction { blocks, graph, .. }: &Reduction, watch: &Watch) -> Option<Reason> {
    let spell = |label: u32| spelled(&explored.actions[label as usize]);
    let between = |pair| distinguish::formula(graph, pair, true, &spell, watch);
    let roots = [0, 1].map(|side| blocks[explored.roots[side] as usize]);
    if roots[0] != roots[1] {
        return Some(Reason::NotBisimilar { formula: between(roots) });
    }
    let whole = &explored.graph;
    asked(&explored.roots, true).into_iter().enumerate().find_map(|(side, pair)| {
        let lone = unmatched_start(whole, pair, blocks)?;
        let answers: Numbered<_> = whole.targets(pair[1], TAU).map(|answer| blocks[answer as usize]).collect();
        let parts =
            (answers.len() <= MOST_ANSWERS).then(|| answers.iter().map(|&other| between([lone, other])).collect());
        Some(Reason::Start { side, formula: parts.flatten().map(|parts| format!("<tau>{}", conjunction(parts))) })
    })
}
