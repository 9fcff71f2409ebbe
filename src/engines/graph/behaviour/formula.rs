//! Decides a formula by its game, and reads a run off the refuter's strategy.

use super::arena::{Arena, Turn};
use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::kernel::format::Argument;
use crate::kernel::graph::game::{Game, Player, Position};
use crate::kernel::graph::{Edge, Graph};

/// The steps that all plays have in common once the refuter keeps to the strategy.
pub struct Run {
    pub edges: Vec<Edge>,
    pub end: End,
}

/// Numbers are those of the formula's nodes.
pub enum End {
    /// No play takes another step. The last one was taken for `last`, and the prover cannot move at `stuck`.
    Stop { last: Option<u32>, stuck: Vec<u32> },
    /// The plays repeat from so many steps on. `outermost` has the highest priority in the loop.
    Loop { from: usize, outermost: u32 },
    /// The plays part: each of these steps is taken for that node.
    Choice(Vec<(Edge, u32)>),
}

/// The winner's strategy, and a run if that is the refuter.
pub fn decide(game: &Game, state: u32, watch: &Watch) -> Result<(Argument, Option<Run>), Stop> {
    let turn = |position| Turn {
        owner: game.owner(position),
        priority: game.priority(position),
        moves: game.moves(position).into_iter().map(|(_, next)| next).collect(),
    };
    let arena = Arena::solve([state, 0], turn, watch)?;
    let entry = |number: u32| Some([number, arena.choice(number)?].map(|number| arena.positions[number as usize]));
    let strategy = Argument::Strategy(arena.played().into_iter().filter_map(entry).collect());
    let run = if arena.winner(0) == Player::Refuter { Some(run(game, &arena, watch)?) } else { None };
    Ok((strategy, run))
}

/// What the plays do at one state.
#[derive(Default)]
struct Visit {
    positions: Numbered<Position>,
    /// Each step, with the first node that takes it and the positions that it leads to.
    steps: Ordered<Edge, (u32, Vec<Position>)>,
    stuck: Vec<u32>,
}

fn visit(game: &Game, arena: &Arena<Position>, from: &[Position], watch: &Watch) -> Result<Visit, Stop> {
    let mut visit = Visit { positions: from.iter().copied().collect(), ..Visit::default() };
    let mut done = 0;
    while let Some(&position) = visit.positions.get_index(done) {
        done += 1;
        let mut moves = game.moves(position);
        watch.spend(20 + moves.len())?;
        let choice = arena.positions.get_index_of(&position).and_then(|number| arena.choice(number as u32));
        if let Some(choice) = choice {
            moves.retain(|&(_, next)| next == arena.positions[choice as usize]);
            moves.truncate(1);
        }
        if moves.is_empty() {
            visit.stuck.push(position[1]);
        }
        for (label, next) in moves {
            match label {
                Some(label) => visit.steps.entry((label, next[0])).or_insert((position[1], Vec::new())).1.push(next),
                None => _ = visit.positions.insert(next),
            }
        }
    }
    Ok(visit)
}

fn run(game: &Game, arena: &Arena<Position>, watch: &Watch) -> Result<Run, Stop> {
    let mut edges = Vec::new();
    // By state and the positions after its step: the position of highest priority that the plays pass there.
    let mut met = Ordered::<(u32, Vec<Position>), Position>::default();
    let mut here = vec![arena.positions[0]];
    let mut last = None;
    let priority = |position: &Position| game.priority(*position);
    loop {
        let Visit { positions, mut steps, stuck } = visit(game, arena, &here, watch)?;
        if steps.len() > 1 {
            let choices = steps.into_iter().map(|(edge, (node, _))| (edge, node)).collect();
            return Ok(Run { edges, end: End::Choice(choices) });
        }
        let Some((edge, (node, mut next))) = steps.pop() else {
            return Ok(Run { edges, end: End::Stop { last, stuck } });
        };
        let highest = positions.into_iter().max_by_key(priority).unwrap_or(here[0]);
        next.sort_unstable();
        next.dedup();
        if let (from, Some(_)) = met.insert_full((here[0][0], next.clone()), highest) {
            let outermost = met[from..].values().copied().max_by_key(priority).unwrap_or(highest)[1];
            return Ok(Run { edges, end: End::Loop { from, outermost } });
        }
        here = next;
        edges.push(edge);
        last = Some(node);
    }
}

/// The same steps from a state of the whole graph, where `edges` lead to blocks of a strong bisimulation.
pub fn lifted(graph: &Graph, blocks: &[u32], mut state: u32, edges: &[Edge]) -> Result<Vec<Edge>, Stop> {
    let mut lifted = Vec::new();
    for &(label, block) in edges {
        let target = graph.targets(state, label).find(|&target| blocks[target as usize] == block);
        state = target.ok_or_else(|| Stop::Fault("a run of a quotient did not replay".into()))?;
        lifted.push((label, state));
    }
    Ok(lifted)
}
