//! Trace inclusion by the subset construction, breadth first, so that a trace that fails is a shortest one.

use crate::base::{Ordered, Stop, Watch};
use crate::kernel::graph::preorder::{Pair, after};
use crate::kernel::graph::{Graph, TAU};

pub enum Inclusion {
    /// Each state that is met, with the states that the same trace leads the other side to.
    Holds(Vec<(u32, Vec<u32>)>),
    /// Only the first state of the pair with this number has the trace.
    Fails { pair: usize, labels: Vec<u32> },
}

#[derive(Clone, Copy)]
enum Origin {
    Asked(usize),
    /// An earlier entry, and a label.
    Step(usize, u32),
}

pub fn decide(graph: &Graph, asked: &[Pair], weak: bool, watch: &Watch) -> Result<Inclusion, Stop> {
    let mut met = Ordered::<(u32, Vec<u32>), Origin>::default();
    for (number, &[left, right]) in asked.iter().enumerate().filter(|(_, pair)| pair[0] != pair[1]) {
        met.insert((left, vec![right]), Origin::Asked(number));
    }
    let mut done = 0;
    while let Some((state, others)) = met.get_index(done).map(|(entry, _)| entry.clone()) {
        for edges in graph.edges(state).chunk_by(|one, other| one.0 == other.0) {
            let label = edges[0].0;
            if weak && label == TAU {
                continue;
            }
            let answers = after(graph, &others, label);
            watch.spend(4 * others.len() + edges.len() * (20 + answers.len()))?;
            if answers.is_empty() {
                return Ok(failure(&met, Origin::Step(done, label)));
            }
            for &(_, target) in edges.iter().filter(|edge| answers.binary_search(&edge.1).is_err()) {
                met.entry((target, answers.clone())).or_insert(Origin::Step(done, label));
            }
        }
        done += 1;
    }
    Ok(Inclusion::Holds(met.into_keys().collect()))
}

fn failure(met: &Ordered<(u32, Vec<u32>), Origin>, mut origin: Origin) -> Inclusion {
    let mut labels = Vec::new();
    loop {
        match origin {
            Origin::Step(entry, label) => {
                labels.push(label);
                origin = met[entry];
            }
            Origin::Asked(pair) => {
                labels.reverse();
                return Inclusion::Fails { pair, labels };
            }
        }
    }
}
