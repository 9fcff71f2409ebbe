//! Whether a process can have infinitely many derivatives, as far as its text shows.

use crate::base::Numbered;
use crate::model::{Model, NodeId, Operator};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// A `|` that recursion passes through. Without one the number of threads is bounded.
pub fn may_grow(model: &Model, root: NodeId) -> Option<NodeId> {
    let (mut nodes, mut edges, mut done) = (Numbered::from_iter([root]), Vec::new(), 0);
    while let Some(&id) = nodes.get_index(done) {
        edges.extend(model.operands(id).iter().map(|&part| (done as u32, nodes.insert_full(part).0 as u32)));
        done += 1;
    }
    let cycles = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().filter(|cycle| cycle.len() > 1);
    let forks = cycles.flatten().map(|index| nodes[index.index()]);
    forks.filter(|&id| matches!(model[id].operator, Operator::Par(_) | Operator::Copies(..))).min()
}
