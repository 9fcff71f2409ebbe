//! A causality cycle as a figure.

use super::figure::{Arrow, Figure, Node, Shape, Stroke, border};
use super::layout::{Layout, MARGIN, Route};
use crate::report::Dependency;

/// The length of an arrow.
const GAP: f64 = 44.0;

/// At least two statements, clockwise: the first half along the top, and the rest back along the bottom.
pub fn ring(cycle: &[Dependency]) -> Figure {
    let node = |one: &Dependency| Node {
        shape: Shape::Fault,
        lines: vec![format!("{} {}", one.kind, one.signal), format!("line {}", one.place.line)],
        title: one.place.to_string(),
    };
    let nodes: Vec<_> = cycle.iter().map(node).collect();
    let cell = [0, 1].map(|axis| nodes.iter().map(|node| node.size()[axis]).fold(0.0, f64::max));
    let count = cycle.len();
    let above = cycle.len().div_ceil(2).max(2);
    let centre = |index: usize| {
        let (column, row) = if index < above { (index, 0) } else { (2 * above - 1 - index, 1) };
        [(0, column), (1, row)].map(|(axis, step)| MARGIN + cell[axis] / 2.0 + step as f64 * (cell[axis] + GAP))
    };
    let centres: Vec<_> = (0..count).map(centre).collect();
    let route = |from: usize| {
        let to = (from + 1) % count;
        // The two arrows between two statements keep to their own sides.
        let aside = if count == 2 { [-8.0, 8.0][from] } else { 0.0 };
        let ends = [(from, to), (to, from)].map(|(one, other)| border(centres[one], nodes[one].size(), centres[other]));
        Route { points: ends.map(|[x, y]| [x, y + aside]).to_vec(), label: ends[0] }
    };
    let size = [0, 1].map(|axis| centres.iter().map(|at| at[axis]).fold(0.0, f64::max) + cell[axis] / 2.0 + MARGIN);
    let routes = (0..count).map(route).collect();
    Figure {
        title: "The causality cycle, in which each statement decides the next".into(),
        arrows: cycle.iter().map(|_| Arrow { stroke: Stroke::Step, lines: Vec::new() }).collect(),
        nodes,
        layout: Layout { size, centres, routes },
        entered: false,
        legend: Vec::new(),
    }
}
