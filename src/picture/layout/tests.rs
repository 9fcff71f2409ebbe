//! What every layout must meet, checked by plain geometry.

use super::{Layout, Point, labelled};
use quickcheck::{Gen, QuickCheck};

struct Graph {
    sizes: Vec<Point>,
    edges: Vec<[usize; 2]>,
    labels: Vec<Point>,
}

impl Graph {
    fn new(count: usize, edges: Vec<[usize; 2]>, random: &mut fastrand::Rng) -> Self {
        let mut size = |widths, heights| [f64::from(random.u8(widths)), f64::from(random.u8(heights))];
        let sizes = (0..count).map(|_| size(34..200, 28..80)).collect();
        Self { sizes, labels: edges.iter().map(|_| size(12..90, 16..33)).collect(), edges }
    }

    /// Loops, parallel edges and unreachable states all occur.
    fn random(count: usize, edges: usize, seed: u64) -> Self {
        let random = &mut fastrand::Rng::with_seed(seed);
        let edges = (0..edges).map(|_| [random.usize(..count), random.usize(..count)]).collect();
        Self::new(count, edges, random)
    }

    fn layout(&self) -> Layout {
        labelled(&self.sizes, &self.edges, &self.labels)
    }

    /// The checks that take linear time.
    fn assert_connected(&self, Layout { size, centres, routes }: &Layout) {
        assert_eq!((centres.len(), routes.len()), (self.sizes.len(), self.edges.len()));
        assert!(centres[1..].iter().all(|centre| centre[1] > centres[0][1]), "state 0 is not alone on top");
        let page = (size.map(|length| length / 2.0), *size);
        for (centre, size) in self.boxes(centres, routes) {
            assert!((0..2).all(|axis| (centre[axis] - page.0[axis]).abs() + size[axis] / 2.0 <= page.0[axis]));
        }
        for (route, ends) in routes.iter().zip(&self.edges) {
            assert!(route.points.iter().all(|&point| depth(point, page) >= 0.0), "{route:?} leaves the page");
            for (point, state) in [(route.points[0], ends[0]), (route.points[route.points.len() - 1], ends[1])] {
                assert!(depth(point, (centres[state], self.sizes[state])).abs() < 0.02, "{route:?} misses {state}");
            }
        }
    }

    fn assert_readable(&self) {
        let layout = self.layout();
        self.assert_connected(&layout);
        let boxes = self.boxes(&layout.centres, &layout.routes);
        for (index, &(centre, size)) in boxes.iter().enumerate() {
            for &(other, extent) in &boxes[..index] {
                let both = [size[0] + extent[0], size[1] + extent[1]];
                assert!(depth(centre, (other, both)) <= 0.0, "the boxes at {centre:?} and {other:?} overlap");
            }
        }
    }

    fn boxes(&self, centres: &[Point], routes: &[super::Route]) -> Vec<(Point, Point)> {
        let centres = centres.iter().copied().chain(routes.iter().map(|route| route.label));
        centres.zip(self.sizes.iter().chain(&self.labels).copied()).collect()
    }
}

/// How far a point lies within a box.
fn depth(point: Point, (centre, size): (Point, Point)) -> f64 {
    (0..2).map(|axis| size[axis] / 2.0 - (point[axis] - centre[axis]).abs()).fold(f64::INFINITY, f64::min)
}

#[test]
fn boxes_stay_apart_and_edges_pass_through_no_state() {
    fn property(count: u8, edges: u8, seed: u64) {
        let graph = Graph::random(1 + usize::from(count % 14), usize::from(edges % 32), seed);
        graph.assert_readable();
        let layout = graph.layout();
        assert_eq!(layout, graph.layout(), "the layout is not deterministic");
        for pair in layout.routes.iter().flat_map(|route| route.points.windows(2)) {
            for step in 0..=20 {
                let point = [0, 1].map(|axis| pair[0][axis] + (pair[1][axis] - pair[0][axis]) * f64::from(step) / 20.0);
                let mut states = layout.centres.iter().zip(&graph.sizes);
                assert!(states.all(|(&centre, &size)| depth(point, (centre, size)) < 0.02), "{point:?} is in a state");
            }
        }
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(300).quickcheck(property as fn(u8, u8, u64));
}

#[test]
fn each_method_of_placing_is_readable() {
    for count in [100, 300, 900] {
        Graph::random(count, 3 * count, 1).assert_readable();
    }
}

#[test]
fn extreme_shapes_are_drawn() {
    let ring = |count: usize| (count, (0..count).map(|state| [state, (state + 1) % count]).collect());
    let star = |count: usize| (count, (1..count).map(|state| [0, state]).collect());
    // Every state goes back to the first, so that slots would grow with the square.
    let resets = |count: usize| (count, (1..count).flat_map(|state| [[state - 1, state], [state, 0]]).collect());
    let complete = |count: usize| (count, (0..count * count).map(|pair| [pair / count, pair % count]).collect());
    for (count, edges) in [ring(1), ring(990), ring(20_000), star(1990), star(20_000), resets(5000), complete(30)] {
        let graph = Graph::new(count, edges, &mut fastrand::Rng::with_seed(0));
        graph.assert_connected(&graph.layout());
    }
    assert_eq!(labelled(&[], &[], &[]), Layout::default());
}
