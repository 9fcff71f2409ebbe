//! Whether a partition is a bisimulation, and the plain way to the coarsest one.

use super::{Edge, Graph, TAU};
use crate::base::{Numbered, Stop, Watch};
use rustc_hash::FxHashMap;

/// For each state, a number that stands for the labels and blocks that it can step to. With
/// `branching`, silent steps within its block are passed over, and count for what follows them.
fn signatures(graph: &Graph, blocks: &[u32], branching: bool, watch: &Watch) -> Result<Vec<u32>, Stop> {
    let inert = |state: u32, target: u32| branching && blocks[state as usize] == blocks[target as usize];
    let (mut known, mut numbers) = (Numbered::<Vec<Edge>>::default(), vec![None::<usize>; blocks.len()]);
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
pub fn coarsest(graph: &Graph, watch: &Watch, mut round: impl FnMut(&[u32])) -> Result<Vec<u32>, Stop> {
    let mut blocks = vec![0; graph.states().len()];
    loop {
        round(&blocks);
        let finer = signatures(graph, &blocks, false, watch)?;
        if finer.iter().max() == blocks.iter().max() {
            return Ok(blocks);
        }
        blocks = finer;
    }
}
