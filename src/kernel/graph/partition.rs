//! Whether a partition is a bisimulation, and a plain way to the coarsest one.

use super::{Edge, Graph, TAU};
use crate::base::{Numbered, Ordered, Stop, Watch};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// For each state, a number that stands for the labels and blocks that it can step to. With
/// `branching`, silent steps within its block are passed over, and count for what follows them.
fn signatures(graph: &Graph, blocks: &[u32], branching: bool, watch: &Watch) -> Result<Vec<u32>, Stop> {
    let inert = |state: u32, target: u32| branching && blocks[state as usize] == blocks[target as usize];
    let mut known = Numbered::<Vec<Edge>>::default();
    let mut numbers = vec![None::<usize>; blocks.len()];
    let components =
        if branching { graph.silent_components(inert) } else { graph.states().map(|state| vec![state]).collect() };
    for members in components {
        let mut signature = Vec::new();
        for &state in &members {
            for &(label, target) in graph.edges(state) {
                if label == TAU && inert(state, target) {
                    signature.extend(numbers[target as usize].iter().flat_map(|&number| &known[number]));
                } else {
                    signature.push((label, blocks[target as usize]));
                }
            }
        }
        watch.spend(8 + signature.len())?;
        signature.sort_unstable();
        signature.dedup();
        let number = known.insert_full(signature).0;
        members.into_iter().for_each(|state| numbers[state as usize] = Some(number));
    }
    Ok(numbers.into_iter().flatten().map(|number| number as u32).collect())
}

/// Whether the blocks are those of a strong, or else a branching, bisimulation.
pub fn is_bisimulation(graph: &Graph, blocks: &[u32], branching: bool, watch: &Watch) -> Result<bool, Stop> {
    if blocks.len() != graph.states().len() || !blocks.iter().all(|block| graph.states().contains(block)) {
        return Ok(false);
    }
    let mut first = FxHashMap::default();
    let mut pairs = blocks.iter().zip(signatures(graph, blocks, branching, watch)?);
    Ok(pairs.all(|(block, signature)| *first.entry(block).or_insert(signature) == signature))
}

/// Strong bisimilarity. Each round tells apart what differs one step later, and is shown to `round`.
///
/// A round looks only at the states that step into a block which the last one has made. That sets
/// them apart from the rest of their blocks, and keeps a long chain from costing its square.
pub fn coarsest(graph: &Graph, watch: &Watch, mut round: impl FnMut(&[u32])) -> Result<Vec<u32>, Stop> {
    let count = graph.states().len();
    let mut blocks = vec![0; count];
    let mut sizes = vec![count];
    let mut sources = vec![Vec::new(); count];
    graph.states().for_each(|state| graph.edges(state).iter().for_each(|edge| sources[edge.1 as usize].push(state)));
    let mut pending = Numbered::from_iter(graph.states());
    round(&blocks);
    while !pending.is_empty() {
        let mut parts = Ordered::<(u32, BTreeSet<Edge>), Vec<u32>>::default();
        for state in std::mem::take(&mut pending) {
            watch.spend(8 + graph.edges(state).len())?;
            let signature = graph.edges(state).iter().map(|&(label, target)| (label, blocks[target as usize]));
            parts.entry((blocks[state as usize], signature.collect())).or_default().push(state);
        }
        parts.sort_by(|_, one, _, other| one.len().cmp(&other.len()));
        for ((block, _), members) in parts {
            // What is left of a block keeps its number.
            if members.len() < sizes[block as usize] {
                sizes[block as usize] -= members.len();
                for &state in &members {
                    blocks[state as usize] = sizes.len() as u32;
                    pending.extend(&sources[state as usize]);
                }
                sizes.push(members.len());
            }
        }
        round(&blocks);
    }
    Ok(blocks)
}
