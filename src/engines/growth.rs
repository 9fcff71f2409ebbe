//! Whether the threads of a process can multiply beyond any search, as far as its text shows.

use crate::base::Numbered;
use crate::model::{NodeId, Operator, Spt};
use crate::syntax::Place;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

#[derive(Clone, Copy)]
pub enum Growth {
    /// Recursion passes through a `|` or `^`. Without such a one the number of threads is bounded.
    Endless,
    /// The bound is more than the square of the size of the text, as it is after repeated doubling.
    Steep,
}

fn forks(model: &Spt, id: NodeId) -> bool {
    matches!(model[id].operator, Operator::Par(_) | Operator::Copies(..))
}

/// The nearest forks, operands of forks and bodies below a node. It counts the `operators` on the way.
fn joints_below(model: &Spt, top: NodeId, operators: &mut u64) -> Vec<NodeId> {
    let mut joints = Vec::new();
    let mut pending = vec![top];
    while let Some(id) = pending.pop() {
        *operators += 1;
        let ends = forks(model, id) || matches!(model[id].operator, Operator::Call(..));
        for &part in model.operands(id) {
            if ends || forks(model, part) { &mut joints } else { &mut pending }.push(part);
        }
    }
    joints
}

/// Also gives the place of the `|` or `^` that is to blame.
pub fn may_grow(model: &Spt, root: NodeId) -> Option<(Growth, Place)> {
    let mut nodes = Numbered::from_iter([root]);
    let mut edges = Vec::new();
    let mut operators = 0;
    let mut done = 0;
    while let Some(&id) = nodes.get_index(done) {
        edges.extend(
            joints_below(model, id, &mut operators)
                .into_iter()
                .map(|part| (done as u32, nodes.insert_full(part).0 as u32)),
        );
        done += 1;
    }
    let mut graph = DiGraph::<(), ()>::from_edges(edges);
    if graph.node_count() == 0 {
        graph.add_node(());
    }
    let components = kosaraju_scc(&graph);
    let cycles = components.iter().filter(|cycle| cycle.len() > 1).flatten().map(|index| nodes[index.index()]);
    if let Some(fork) = cycles.filter(|&id| forks(model, id)).min() {
        return Some((Growth::Endless, model.place(model[fork].span)));
    }
    let copies = |id: NodeId| if let Operator::Copies(_, count) = model[id].operator { u64::from(count) } else { 1 };
    let size = operators + nodes.iter().copied().map(copies).max().unwrap_or(1);
    // By node: the most threads that it can become. A component comes after all that it leads to.
    let mut peaks = vec![1u64; nodes.len()];
    for component in &components {
        let mut most = 1;
        for &index in component {
            let id = nodes[index.index()];
            let parts = graph.neighbors(index).map(|part| peaks[part.index()]);
            let join = if let Operator::Par(_) = model[id].operator { u64::saturating_add } else { u64::max };
            most = most.max(parts.fold(0, join).saturating_mul(copies(id)));
            if most > size.saturating_mul(size) {
                return Some((Growth::Steep, model.place(model[id].span)));
            }
        }
        component.iter().for_each(|index| peaks[index.index()] = most);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Source;

    fn growth(text: &str) -> Option<Growth> {
        let model = Spt::new(Source::new("m", text).unwrap()).unwrap();
        may_grow(&model, model.main.unwrap()).map(|(growth, _)| growth)
    }

    #[test]
    fn repeated_multiplying_is_steep() {
        for (body, levels) in [("(P{k+1} | P{k+1})", 60), ("P{k+1}^2", 20), ("P{k+1}^1000", 3)] {
            let text = format!("P{{k}} := if k < {levels} then ?a. {body} else 0; P{{0}}");
            assert!(matches!(growth(&text), Some(Growth::Steep)), "{text}");
        }
    }

    #[test]
    fn choices_and_plain_copies_are_not() {
        let choices = "P{k} := if k < 60 then ?a. P{k+1} + ?b. P{k+1} else ?c. P{0}; P{0} | P{1}";
        for text in ["0", choices, "W := ?a. W; ?go. W^1000000", "W := ?a. W; (?go. W^1000)^1000"] {
            assert!(growth(text).is_none(), "{text}");
        }
        assert!(matches!(growth("P := ?a. (P | 0); P"), Some(Growth::Endless)));
    }
}
