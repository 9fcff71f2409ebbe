//! Strong and weak bisimilarity, by refining a partition with signatures.
//!
//! Only states with a successor that has moved are signed again, and the largest part of a block
//! stays where it is. So a state moves at most log n times.

use crate::base::{Ordered, Stop, Watch};
use crate::kernel::graph::{Edge, Graph, TAU};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// A graph modulo bisimilarity, and how it comes about.
pub struct Reduction {
    /// As a certificate has them.
    pub partitions: Vec<Vec<u32>>,
    /// By state of the whole graph: its state in `graph`.
    pub blocks: Vec<u32>,
    /// For weak bisimilarity its edges are the weak steps.
    pub graph: Graph,
}

pub fn reduce(graph: &Graph, weak: bool, watch: &Watch) -> Result<Reduction, Stop> {
    if !weak {
        let blocks = refine(graph, false, watch)?;
        return Ok(Reduction { graph: graph.quotient(&blocks, false), partitions: vec![blocks.clone()], blocks });
    }
    // Branching bisimilarity is finer and needs no weak steps, so it leaves fewer of those to build.
    let mut cycles = vec![0; graph.states().len()];
    for (number, members) in (0..).zip(graph.silent_components(|_, _| true)) {
        members.into_iter().for_each(|state| cycles[state as usize] = number);
    }
    let through = |first: &[u32], second: &[u32]| first.iter().map(|&block| second[block as usize]).collect::<Vec<_>>();
    let branching = through(&cycles, &refine(&graph.quotient(&cycles, true), true, watch)?);
    let Reduction { blocks, graph, .. } = reduce(&graph.quotient(&branching, true).saturated(watch)?, false, watch)?;
    Ok(Reduction { blocks: through(&branching, &blocks), partitions: vec![branching, blocks], graph })
}

/// The quotient, numbered by the first members of its blocks so that state 0 stays first, and those members.
pub fn minimize(graph: &Graph, weak: bool, watch: &Watch) -> Result<(Graph, Vec<u32>), Stop> {
    let mut blocks = reduce(graph, weak, watch)?.blocks;
    let mut first = Ordered::default();
    for (state, block) in (0..).zip(&mut blocks) {
        let entry = first.entry(*block);
        *block = entry.index() as u32;
        entry.or_insert(state);
    }
    Ok((graph.quotient(&blocks, weak), first.into_values().collect()))
}

struct Block {
    /// With some that have left.
    members: Vec<u32>,
    size: usize,
}

struct Refiner<'g> {
    graph: &'g Graph,
    branching: bool,
    /// By state, from its start on: each source of an edge to it.
    starts: Vec<usize>,
    sources: Vec<Edge>,
    blocks: Vec<u32>,
    sets: Vec<Block>,
    signatures: Vec<Rc<[Edge]>>,
    dirty: BinaryHeap<Reverse<u32>>,
    queued: Vec<bool>,
}

/// With `branching`, silent steps must lead to lower numbers.
fn refine(graph: &Graph, branching: bool, watch: &Watch) -> Result<Vec<u32>, Stop> {
    let count = graph.states().len();
    watch.reserve_items::<[Edge; 3]>(graph.size() + 4 * count)?;
    let mut starts = vec![0; count + 1];
    graph.states().flat_map(|state| graph.edges(state)).for_each(|edge| starts[edge.1 as usize] += 1);
    (0..count).for_each(|state| starts[state + 1] += starts[state]);
    let mut sources = vec![(0, 0); graph.size()];
    for (state, &(label, target)) in
        graph.states().flat_map(|state| graph.edges(state).iter().map(move |edge| (state, edge)))
    {
        starts[target as usize] -= 1;
        sources[starts[target as usize]] = (label, state);
    }
    let blocks = vec![0; count];
    let sets = vec![Block { members: graph.states().collect(), size: count }];
    let signatures = vec![Rc::from([]); count];
    let dirty = graph.states().map(Reverse).collect();
    let queued = vec![true; count];
    let mut refiner = Refiner { graph, branching, starts, sources, blocks, sets, signatures, dirty, queued };
    while !refiner.dirty.is_empty() {
        for (block, parts) in refiner.sign(watch)? {
            refiner.split(block, parts.into_values().collect());
        }
    }
    // Numbered by first members, so that the first state's block is 0.
    let mut order = crate::base::Numbered::default();
    Ok(refiner.blocks.iter().map(|block| order.insert_full(block).0 as u32).collect())
}

/// By block and new signature: the states whose signature has changed.
type Changes = Ordered<u32, Ordered<Rc<[Edge]>, Vec<u32>>>;

impl Refiner<'_> {
    fn touch(&mut self, state: u32) {
        if !std::mem::replace(&mut self.queued[state as usize], true) {
            self.dirty.push(Reverse(state));
        }
    }

    fn is_inert(&self, label: u32, state: u32, other: u32) -> bool {
        self.branching && label == TAU && self.blocks[state as usize] == self.blocks[other as usize]
    }

    fn sign(&mut self, watch: &Watch) -> Result<Changes, Stop> {
        let mut changes = Changes::default();
        let mut signature = Vec::new();
        while let Some(Reverse(state)) = self.dirty.pop() {
            self.queued[state as usize] = false;
            signature.clear();
            for &(label, target) in self.graph.edges(state) {
                if self.is_inert(label, state, target) {
                    signature.extend(self.signatures[target as usize].iter());
                } else {
                    signature.push((label, self.blocks[target as usize]));
                }
            }
            watch.spend(6 + signature.len())?;
            signature.sort_unstable();
            signature.dedup();
            if *self.signatures[state as usize] == *signature {
                continue;
            }
            let entry = changes.entry(self.blocks[state as usize]).or_default().entry(signature.as_slice().into());
            self.signatures[state as usize] = entry.key().clone();
            entry.or_default().push(state);
            for index in (self.starts[state as usize]..self.starts[state as usize + 1])
                .filter(|_| self.branching)
                .collect::<Vec<_>>()
            {
                let (label, source) = self.sources[index];
                if self.is_inert(label, source, state) {
                    self.touch(source);
                }
            }
        }
        Ok(changes)
    }

    /// All members of a block had one signature, so those that have not changed are one more part.
    fn split(&mut self, block: u32, mut parts: Vec<Vec<u32>>) {
        let unchanged = self.sets[block as usize].size - parts.iter().map(Vec::len).sum::<usize>();
        let largest = (0..parts.len()).max_by_key(|&part| parts[part].len()).unwrap_or(0);
        if parts[largest].len() > unchanged {
            let changed: rustc_hash::FxHashSet<u32> =
                parts.iter().flatten().copied().filter(|_| unchanged > 0).collect();
            let mut rest = std::mem::replace(&mut self.sets[block as usize].members, parts.swap_remove(largest));
            rest.retain(|state| unchanged > 0 && self.blocks[*state as usize] == block && !changed.contains(state));
            if unchanged > 0 {
                parts.push(rest);
            }
        }
        for members in parts {
            self.sets[block as usize].size -= members.len();
            for &state in &members {
                self.blocks[state as usize] = self.sets.len() as u32;
                // Its own silent steps may have ceased to be inert.
                if self.branching {
                    self.touch(state);
                }
                (self.starts[state as usize]..self.starts[state as usize + 1])
                    .for_each(|index| self.touch(self.sources[index].1));
            }
            self.sets.push(Block { size: members.len(), members });
        }
    }
}
