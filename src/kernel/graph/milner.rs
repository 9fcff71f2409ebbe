//! Definitions 1 and 2 of the paper, on a graph in which bisimilar states are one.

use super::{Edge, Graph};
use crate::base::{Stop, Watch};

/// Two edges of the state with one label or, with `confluence`, two that do not close a square.
pub fn fault(graph: &Graph, state: u32, confluence: bool, watch: &Watch) -> Result<Option<[Edge; 2]>, Stop> {
    let edges = graph.edges(state);
    if let Some(pair) = edges.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Ok(Some([pair[0], pair[1]]));
    }
    for (index, &second) in edges.iter().enumerate().filter(|_| confluence) {
        watch.spend(1 + index)?;
        let closes = |first: &&Edge| {
            let ends = graph.targets(second.1, first.0);
            graph.targets(first.1, second.0).any(|end| ends.clone().any(|other| other == end))
        };
        if let Some(&first) = edges[..index].iter().find(|first| !closes(first)) {
            return Ok(Some([first, second]));
        }
    }
    Ok(None)
}
