//! Where the states and transitions of a graph go. A state's row is its distance from state 0.

mod columns;
mod layers;
mod routes;
#[cfg(test)]
mod tests;

use layers::Layers;
use serde::Serialize;

/// `[x, y]` with y downwards, or `[width, height]`.
pub type Point = [f64; 2];

/// The free space round a drawing.
pub const MARGIN: f64 = 24.0;

/// A drawing that lies between the origin and `size`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Layout {
    pub size: Point,
    /// One for each node.
    pub centres: Vec<Point>,
    /// One for each edge.
    pub routes: Vec<Route>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Route {
    /// A polyline from the border of the source to that of the target. Its corners may be rounded.
    pub points: Vec<Point>,
    /// The centre of the label.
    pub label: Point,
}

/// Places boxes of the given sizes, with room on each edge for its label.
pub fn labelled(sizes: &[Point], edges: &[[usize; 2]], labels: &[Point]) -> Layout {
    if sizes.is_empty() {
        return Layout::default();
    }
    let layers = Layers::new(sizes, edges, labels);
    routes::draw(&layers, &columns::place(&layers), sizes, edges, labels)
}

/// The same from left to right, so that a state's column is its distance from state 0.
pub fn labelled_across(sizes: &[Point], edges: &[[usize; 2]], labels: &[Point]) -> Layout {
    let turned = |points: &[Point]| Vec::from_iter(points.iter().map(|&[x, y]| [y, x]));
    let Layout { size: [width, height], centres, routes } = labelled(&turned(sizes), edges, &turned(labels));
    let route = |Route { points, label: [x, y] }| Route { points: turned(&points), label: [y, x] };
    Layout { size: [height, width], centres: turned(&centres), routes: routes.into_iter().map(route).collect() }
}
