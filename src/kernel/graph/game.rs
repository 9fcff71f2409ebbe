//! The game of a formula on a graph, and the check that a strategy wins it.
//!
//! The prover moves at disjunctions and diamonds, and the refuter at conjunctions and boxes. Who cannot move loses.
//! An endless play is the prover's if the highest priority that recurs in it is even.

use super::build::Actions;
use super::{Graph, TAU};
use crate::base::{Numbered, Watch};
use crate::kernel::{Refusal, require};
use crate::syntax::formula::{Formula, Node};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A state of the graph, and a node of the formula.
pub type Position = [u32; 2];

/// The label of the step that a move takes, if it takes one, and where the move leads.
pub type Move = (Option<u32>, Position);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    Prover,
    Refuter,
}

impl Player {
    /// Who wins a play in which this is the highest priority that recurs.
    pub fn of_priority(priority: u32) -> Self {
        if priority.is_multiple_of(2) { Self::Prover } else { Self::Refuter }
    }
}

pub struct Game<'a> {
    graph: &'a Graph,
    nodes: &'a [Node],
    /// By node: the labels that a modality lists, and the priority.
    listed: Vec<BTreeSet<u32>>,
    priorities: Vec<u32>,
}

/// A fixed point outranks all that is inside it, and is even if it is a greatest one. Below those, silent steps
/// without end lose for the player who has to finish the weak step.
fn priorities(nodes: &[Node]) -> Vec<u32> {
    let mut own = vec![0; nodes.len()];
    let mut highest = vec![0; nodes.len()];
    for (number, node) in nodes.iter().enumerate().rev() {
        let inner = match node {
            Node::Junction { parts, .. } => parts.iter().map(|&part| highest[part as usize]).max().unwrap_or(0),
            Node::Modal { body, .. } | Node::Settle { body, .. } | Node::Fixed { body, .. } => highest[*body as usize],
            Node::Variable(_) => 0,
        };
        own[number] = match node {
            Node::Fixed { greatest, .. } => {
                let least = inner.max(2);
                least + u32::from((Player::of_priority(least) == Player::Prover) != *greatest)
            }
            Node::Modal { every: false, weak: true, .. } | Node::Settle { every: false, .. } => 1,
            _ => 0,
        };
        highest[number] = inner.max(own[number]);
    }
    own
}

impl<'a> Game<'a> {
    pub fn new(graph: &'a Graph, actions: &Actions, formula: &'a Formula) -> Self {
        let labels = |node: &Node| match node {
            Node::Modal { actions: own, .. } => {
                own.listed.iter().filter_map(|action| actions.get_index_of(action)).map(|label| label as u32).collect()
            }
            _ => BTreeSet::new(),
        };
        let nodes = &formula.nodes;
        Self { graph, nodes, listed: nodes.iter().map(labels).collect(), priorities: priorities(nodes) }
    }

    pub fn priority(&self, [_, node]: Position) -> u32 {
        self.priorities[node as usize]
    }

    pub fn owner(&self, [_, node]: Position) -> Player {
        match self.nodes[node as usize] {
            Node::Junction { every: true, .. } | Node::Modal { every: true, .. } | Node::Settle { every: true, .. } => {
                Player::Refuter
            }
            _ => Player::Prover,
        }
    }

    pub fn moves(&self, [state, node]: Position) -> Vec<Move> {
        let stay = |next: u32| (None, [state, next]);
        let silent = || self.graph.targets(state, TAU).map(|target| (Some(TAU), [target, node]));
        match &self.nodes[node as usize] {
            Node::Junction { parts, .. } => parts.iter().copied().map(stay).collect(),
            Node::Fixed { body: next, .. } | Node::Variable(next) => vec![stay(*next)],
            Node::Settle { body, .. } => [stay(*body)].into_iter().chain(silent()).collect(),
            Node::Modal { weak, actions, body, .. } => {
                let admits = |label: u32| self.listed[node as usize].contains(&label) != actions.complement;
                let mut moves = Vec::new();
                if *weak && admits(TAU) {
                    moves.push(stay(*body));
                }
                let edges = self.graph.edges(state).iter().filter(|edge| admits(edge.0));
                moves.extend(edges.map(|&(label, target)| (Some(label), [target, *body])));
                if *weak {
                    moves.extend(silent());
                }
                moves
            }
        }
    }

    /// `strategy` has a position and its successor, wherever the winner has more than one move.
    pub fn check(&self, state: u32, winner: Player, strategy: &[[Position; 2]], watch: &Watch) -> Result<(), Refusal> {
        let strategy: FxHashMap<_, _> = strategy.iter().map(|&[from, to]| (from, to)).collect();
        let mut positions = Numbered::from_iter([[state, 0]]);
        let mut plays = Graph::default();
        while let Some(&position) = positions.get_index(plays.states().len()) {
            let mut moves = self.moves(position);
            watch.spend(10 + 4 * moves.len())?;
            if self.owner(position) == winner && moves.len() != 1 {
                let choice = strategy.get(&position);
                moves.retain(|(_, next)| Some(next) == choice);
                require(!moves.is_empty(), || format!("its strategy has no move at {position:?}"))?;
            }
            plays.push(&mut moves.iter().map(|&(_, next)| (TAU, positions.insert_full(next).0 as u32)).collect());
        }
        let priority = |number: u32| self.priority(positions[number as usize]);
        let losing = self.priorities.iter().filter(|&&priority| Player::of_priority(priority) != winner);
        for &top in BTreeSet::from_iter(losing) {
            watch.spend(10 * positions.len())?;
            for members in plays.silent_components(|from, to| priority(from).max(priority(to)) <= top) {
                let is_cycle = members.len() > 1 || plays.targets(members[0], TAU).any(|next| next == members[0]);
                let is_lost = is_cycle && members.iter().any(|&member| priority(member) == top);
                require(!is_lost, || "its strategy loses an endless play".into())?;
            }
        }
        Ok(())
    }
}
