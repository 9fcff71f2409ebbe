//! Simulation as a game: the refuter picks a step of the first state, and the prover answers it from the second.

use super::arena::{Arena, Turn};
use crate::base::{Numbered, Stop, Watch, deep};
use crate::kernel::graph::Graph;
use crate::kernel::graph::game::Player;
use crate::kernel::graph::preorder::Pair;

/// No longer formula is shown.
const MOST_BYTES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Pair(Pair),
    /// The first state has taken a step with this label, and the second has not yet.
    Challenge(u32, Pair),
}

pub struct Simulation(Arena<Position>);

impl Simulation {
    pub fn decide(graph: &Graph, pair: Pair, watch: &Watch) -> Result<Self, Stop> {
        let turn = |position| match position {
            Position::Pair([left, right]) => {
                let edges = if left == right { &[] } else { graph.edges(left) };
                let challenge = |&(label, target): &(u32, u32)| Position::Challenge(label, [target, right]);
                // A step with no answer wins at once, so the others need no look.
                let moves = match edges.iter().find(|edge| graph.targets(right, edge.0).next().is_none()) {
                    Some(lone) => vec![challenge(lone)],
                    None => edges.iter().map(challenge).collect(),
                };
                Turn { owner: Player::Refuter, priority: 0, moves }
            }
            Position::Challenge(label, [left, right]) => {
                let moves = match graph.targets(right, label).any(|answer| answer == left) {
                    true => vec![Position::Pair([left, left])],
                    false => graph.targets(right, label).map(|answer| Position::Pair([left, answer])).collect(),
                };
                Turn { owner: Player::Prover, priority: 0, moves }
            }
        };
        Arena::solve(Position::Pair(pair), turn, watch).map(Self)
    }

    pub fn holds(&self) -> bool {
        self.0.winner(0) == Player::Prover
    }

    /// A simulation, or else the pairs that are apart, each after those that it rests on.
    pub fn pairs(&self) -> Vec<Pair> {
        let played = self.0.played();
        let numbers: Vec<_> = match self.holds() {
            true => played.into_iter().collect(),
            false => self.0.forced.iter().copied().filter(|number| played.contains(number)).collect(),
        };
        let pair = |number: u32| match self.0.positions[number as usize] {
            Position::Pair(pair) if pair[0] != pair[1] => Some(pair),
            _ => None,
        };
        numbers.into_iter().filter_map(pair).collect()
    }

    /// After a failure: a formula of the first state only, if it is short. `diamond` spells a modality.
    pub fn formula(&self, diamond: &dyn Fn(u32) -> String) -> Option<String> {
        self.formula_at(0, diamond, &mut { MOST_BYTES })
    }

    fn formula_at(&self, pair: u32, diamond: &dyn Fn(u32) -> String, room: &mut usize) -> Option<String> {
        let challenge = *self.0.next(pair).first()?;
        let Position::Challenge(label, _) = self.0.positions[challenge as usize] else { return None };
        let modality = diamond(label);
        *room = room.checked_sub(modality.len())?;
        let mut parts = Numbered::default();
        for answer in self.0.next(challenge) {
            parts.insert(deep(|| self.formula_at(answer, diamond, room))?);
        }
        Some(modality + &conjunction(parts))
    }
}

pub fn conjunction(parts: Numbered<String>) -> String {
    match &Vec::from_iter(parts)[..] {
        [] => "tt".to_owned(),
        [only] => only.clone(),
        parts => format!("({})", parts.join(" and ")),
    }
}
