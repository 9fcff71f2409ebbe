//! A counterexample as a figure: its trace down the middle, and then the two ways that part.

use super::figure::{Arrow, Figure, Node, Shape, Stroke, action, border, towards, wrap};
use super::layout::{Layout, MARGIN, Route};
use crate::base::counted;
use crate::report::{Counterexample, Gap, Prefix, Residual, TraceStep, Violation};
use crate::syntax::Property;

/// A long path shows this many steps at each end.
const ENDS: usize = 2;

/// Whether the figure leaves out steps of this path.
pub fn is_cut(path: &[TraceStep]) -> bool {
    path.len() > 2 * ENDS + 1
}

/// Nodes in rows. A column is 0 for the middle, ±1 for the sides, or ±`NEAR`.
#[derive(Default)]
struct Sketch {
    nodes: Vec<Node>,
    cells: Vec<(f64, usize)>,
    arrows: Vec<Arrow>,
    edges: Vec<[usize; 2]>,
}

fn step(name: &str) -> Arrow {
    Arrow { stroke: Stroke::of(name), lines: wrap(&action(name), 30, 2) }
}

/// A handshake also says who takes part in it.
fn fired(name: &str, prefixes: &[Prefix]) -> Arrow {
    let party = |Prefix { prefix, thread, .. }: &Prefix| {
        let offer = prefix.split(':').next().unwrap_or_default();
        // A thread without a name is too long for a label.
        if thread.contains('.') { offer.to_owned() } else { format!("{offer} of {thread}") }
    };
    match prefixes {
        [one, other] if name == "tau" => {
            let halves = [format!("τ: {}", party(one)), format!("with {}", party(other))];
            let whole = Some(halves.join(" ")).filter(|whole| whole.chars().count() <= 20);
            let lines =
                whole.map_or_else(|| halves.iter().flat_map(|half| wrap(half, 30, 1)).collect(), |whole| vec![whole]);
            Arrow { stroke: Stroke::Step, lines }
        }
        _ => step(name),
    }
}

impl Sketch {
    fn node(&mut self, shape: Shape, text: &str, column: f64, row: usize) -> usize {
        let lines = wrap(text, if column == 0.0 { 64 } else { 40 }, 6);
        self.nodes.push(Node { shape, lines, title: text.to_owned() });
        self.cells.push((column, row));
        self.nodes.len() - 1
    }

    fn follow(&mut self, from: usize, arrow: Arrow, shape: Shape, text: &str, column: f64) -> usize {
        let next = self.node(shape, text, column, self.cells[from].1 + 1);
        self.join(from, arrow, next);
        next
    }

    fn join(&mut self, from: usize, arrow: Arrow, to: usize) {
        self.arrows.push(arrow);
        self.edges.push([from, to]);
    }

    /// Gives the node at its end.
    fn path(&mut self, mut from: usize, path: &[TraceStep], column: f64) -> usize {
        let skipped = if is_cut(path) { ENDS..path.len() - ENDS } else { 0..0 };
        for (index, one) in path.iter().enumerate() {
            let arrow = match skipped.contains(&index) {
                false => fired(&one.action, &one.prefixes),
                true if index + 1 < skipped.end => continue,
                true => Arrow { stroke: Stroke::Skipped, lines: vec![counted(skipped.len(), "step")] },
            };
            from = self.follow(from, arrow, Shape::State, &one.target, column);
        }
        from
    }

    /// The lower half of a diamond. `names` are the actions that lead to `ends`.
    fn close(&mut self, ends: [usize; 2], names: [&str; 2], residuals: &[Residual; 2], unequal: &str) {
        let row = ends.map(|end| self.cells[end].1 + 1).into_iter().max().unwrap_or(0);
        let open = residuals.iter().any(|residual| matches!(residual, Residual::Missing(_)));
        for (side, column) in [(0, -1.0), (1, 1.0)] {
            let (shape, text, stroke) = match &residuals[side] {
                Residual::Reaches(text) => (
                    if open { Shape::State } else { Shape::Fault },
                    text.as_deref().unwrap_or(["one end", "another"][side]),
                    None,
                ),
                Residual::Unasked => continue,
                Residual::Missing(gap) => (Shape::Gap, missing(*gap), Some(Stroke::Missing)),
                Residual::Unmatched => (Shape::Gap, "no matching step", Some(Stroke::Missing)),
            };
            let end = self.node(shape, text, column * NEAR, row);
            let arrow = step(names[1 - side]);
            self.join(ends[side], Arrow { stroke: stroke.unwrap_or(arrow.stroke), ..arrow }, end);
        }
        if !open {
            self.node(Shape::Remark, unequal, 0.0, row);
        }
    }

    fn layout(&self) -> Layout {
        let sizes: Vec<_> = self.nodes.iter().map(Node::size).collect();
        let rows = self.cells.iter().map(|cell| cell.1 + 1).max().unwrap_or(0);
        let mut heights = vec![0.0_f64; rows];
        let mut middles = vec![16.0_f64; rows];
        let mut gaps = vec![44.0_f64; rows];
        for (&(column, row), size) in self.cells.iter().zip(&sizes) {
            heights[row] = heights[row].max(size[1]);
            middles[row] = middles[row].max(if column == 0.0 { size[0] } else { 0.0 });
        }
        for (&[from, to], arrow) in self.edges.iter().zip(&self.arrows) {
            let gap = &mut gaps[self.cells[to].1 - 1];
            let straight = self.cells[from].0 == self.cells[to].0;
            *gap = gap.max(arrow.size()[1] + if straight { 30.0 } else { 56.0 });
        }
        // The lower corners are as close as they can be, and the upper ones further out.
        let snug = |node: usize| middles[self.cells[node].1] / 2.0 + sizes[node][0] / 2.0;
        let labels = self.edges.iter().zip(&self.arrows).filter(|(edge, _)| self.cells[edge[1]].0 != 0.0);
        let sides = (0..sizes.len()).filter(|&node| self.cells[node].0 != 0.0);
        let far = sides.map(|node| snug(node) + if self.cells[node].0.abs() == NEAR { 60.0 } else { 16.0 });
        let far = far.chain(labels.map(|(_, arrow)| arrow.size()[0] + 16.0)).fold(110.0, f64::max);
        let offset = |node: usize| {
            self.cells[node].0.signum() * [0.0, snug(node), far][(self.cells[node].0.abs() / NEAR) as usize]
        };
        let half = (0..sizes.len()).map(|node| offset(node).abs() + sizes[node][0] / 2.0);
        let half = half.chain(self.arrows.iter().map(|arrow| arrow.size()[0] / 2.0)).fold(0.0, f64::max) + MARGIN;
        let top = |row: usize| MARGIN + heights[..row].iter().chain(&gaps[..row]).sum::<f64>();
        let centre = |(node, &(_, row)): (usize, &(f64, usize))| [half + offset(node), top(row) + heights[row] / 2.0];
        let centres: Vec<_> = self.cells.iter().enumerate().map(centre).collect();
        let route = |&[from, to]: &[usize; 2]| {
            let [start, end] =
                [(from, to), (to, from)].map(|(node, other)| border(centres[node], sizes[node], centres[other]));
            Route { points: vec![start, end], label: towards(start, end, f64::INFINITY, 0.5) }
        };
        let routes = self.edges.iter().map(route).collect();
        Layout { size: [2.0 * half, top(rows) - gaps[rows - 1] + MARGIN / 2.0], centres, routes }
    }
}

/// The column of a lower corner.
const NEAR: f64 = 0.5;

fn missing(gap: Gap) -> &'static str {
    match gap {
        Gap::BlockingGrew => "only with more blocking",
        Gap::PredictionGrew => "only with more prediction",
        Gap::NotRepeatable => "does not repeat",
        Gap::NoSuchStep | Gap::TargetsNotCongruent => "no such step",
    }
}

/// Nothing, if the fault is not at a state.
pub fn figure(found: &Counterexample, property: Property, title: &str) -> Option<Figure> {
    if found.start.is_empty() {
        return None;
    }
    let found = &*found.as_written();
    let mut sketch = Sketch::default();
    let start = sketch.node(Shape::Initial, &found.start, 0.0, 0);
    let fork = sketch.path(start, &found.trace, 0.0);
    sketch.nodes[fork].shape = Shape::Fault;
    let mut ends = Vec::new();
    let mut names = Vec::new();
    for (one, column) in found.transitions.iter().zip([-1.0, 1.0]) {
        ends.push(sketch.follow(fork, fired(&one.action, &one.prefixes), Shape::State, &one.target, column));
        names.push(&*one.action);
    }
    for (path, column) in found.paths.iter().zip([-1.0, 1.0]) {
        let stays = Arrow { stroke: Stroke::Skipped, lines: vec!["no step".into()] };
        ends.push(match path[..] {
            [] => sketch.follow(fork, stays, Shape::State, &found.state, column),
            _ => sketch.path(fork, path, column),
        });
        names.push(path.iter().map(|one| &*one.action).find(|&name| name != "tau").unwrap_or("tau"));
    }
    let unequal = match found.transitions.is_empty() && found.violation != Violation::NormalForms {
        true if crate::kernel::is_weak(property) => "≉",
        true => "≁",
        false => "≢",
    };
    match (&ends[..], &found.residuals) {
        (&[left, right], Some(residuals)) => sketch.close([left, right], [names[0], names[1]], residuals, unequal),
        (&[left, right], None) => {
            let row = sketch.cells[left].1.max(sketch.cells[right].1);
            for end in [left, right] {
                sketch.cells[end].1 = row;
                sketch.nodes[end].shape = Shape::Fault;
            }
            sketch.nodes[fork].shape = if fork == start { Shape::Initial } else { Shape::State };
            sketch.node(Shape::Remark, unequal, 0.0, row);
        }
        _ => _ = sketch.follow(fork, Arrow { stroke: Stroke::Missing, lines: Vec::new() }, Shape::Gap, "no step", 0.0),
    }
    let layout = sketch.layout();
    Some(Figure {
        title: title.to_owned(),
        nodes: sketch.nodes,
        arrows: sketch.arrows,
        layout,
        entered: true,
        legend: Vec::new(),
    })
}
