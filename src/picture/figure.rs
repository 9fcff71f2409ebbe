//! Boxes and arrows with their text, ready for either format.

use super::layout::{Layout, MARGIN, Point};

/// The width of a character and the height of a line, in a monospaced font of size 12.
pub const LETTER: f64 = 7.25;
pub const LINE: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    State,
    Initial,
    /// A state that is to blame.
    Fault,
    /// Where a state should be, and is not.
    Gap,
    /// Text without a box.
    Remark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stroke {
    Step,
    Tick,
    /// A step that should be there, and is not.
    Missing,
    /// Several steps that are not shown.
    Skipped,
}

impl Shape {
    /// Its class in SVG, and its style in TikZ.
    pub fn name(self) -> &'static str {
        match self {
            Self::State => "state",
            Self::Initial => "initial",
            Self::Fault => "fault",
            Self::Gap => "gap",
            Self::Remark => "remark",
        }
    }
}

impl Stroke {
    pub fn of(action: &str) -> Self {
        if action.starts_with('#') { Self::Tick } else { Self::Step }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Step => "move",
            Self::Tick => "tick",
            Self::Missing => "missing",
            Self::Skipped => "skipped",
        }
    }
}

pub struct Node {
    pub shape: Shape,
    pub lines: Vec<String>,
    /// The whole text, if `lines` may leave some out.
    pub title: String,
}

pub struct Arrow {
    pub stroke: Stroke,
    pub lines: Vec<String>,
}

pub struct Figure {
    /// What it shows, for those who cannot see it.
    pub title: String,
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub layout: Layout,
    /// Whether a run starts at the first node.
    pub entered: bool,
    /// Lines of text below it.
    pub legend: Vec<String>,
}

fn extent(lines: &[String]) -> Point {
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    [longest as f64 * LETTER, lines.len() as f64 * LINE]
}

impl Node {
    pub fn size(&self) -> Point {
        let [width, height] = extent(&self.lines);
        [(width + 20.0).max(34.0), height + 12.0]
    }
}

impl Arrow {
    /// The size of its label.
    pub fn size(&self) -> Point {
        let [width, height] = extent(&self.lines);
        [width + 6.0, height]
    }
}

impl Figure {
    pub fn size(&self) -> Point {
        let [width, height] = self.layout.size;
        let legend = extent(&self.legend);
        [
            width.max(legend[0] + 2.0 * MARGIN),
            height + legend[1] + if self.legend.is_empty() { 0.0 } else { MARGIN / 2.0 },
        ]
    }

    /// The start of each line of the legend.
    pub fn legend(&self) -> impl Iterator<Item = (Point, &String)> {
        (0..).map(|index| [MARGIN, self.layout.size[1] + LINE * (f64::from(index) + 0.5)]).zip(&self.legend)
    }

    /// The short arrow that comes from nowhere to the first state.
    pub fn entry(&self) -> Option<[Point; 2]> {
        let (node, &[x, y]) = self.nodes.first().zip(self.layout.centres.first()).filter(|_| self.entered)?;
        let top = y - node.size()[1] / 2.0;
        Some([[x, top - MARGIN + 5.0], [x, top]])
    }
}

/// An action as a paper writes it.
pub fn action(text: &str) -> String {
    if text == "tau" { "τ".into() } else { text.into() }
}

/// At most `most` lines of at most `width` characters, broken before an operator or else at a space if
/// possible. What does not fit is cut with `…`.
pub fn wrap(text: &str, width: usize, most: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut rest = text;
    while let Some((end, _)) = rest.char_indices().nth(width) {
        if lines.len() + 1 == most {
            lines.push(rest.chars().take(width - 1).chain(['…']).collect());
            return lines;
        }
        let late = |at: &usize| *at > end / 3;
        let at =
            [" |", " \\", " +", " "].into_iter().find_map(|mark| rest[..end].rfind(mark).filter(late)).unwrap_or(end);
        lines.push(rest[..at].to_owned());
        rest = rest[at..].trim_start();
    }
    lines.push(rest.to_owned());
    lines
}

/// The point at `distance` on the way from `from` to `to`, but no further than `share` of that way.
pub fn towards(from: Point, to: Point, distance: f64, share: f64) -> Point {
    let part = (distance / (to[0] - from[0]).hypot(to[1] - from[1]).max(0.01)).min(share);
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * part)
}

/// Each corner of a polyline as a curve: where it starts, its two control points, and where it ends.
pub fn bends(points: &[Point]) -> impl Iterator<Item = [Point; 4]> {
    points.windows(3).map(|three| {
        let [start, end] = [three[0], three[2]].map(|other| towards(three[1], other, 22.0, 0.5));
        let control = |from| towards(from, three[1], f64::INFINITY, 2.0 / 3.0);
        [start, control(start), control(end), end]
    })
}

/// Where the line to `other` leaves a box.
pub fn border(centre: Point, size: Point, other: Point) -> Point {
    let [across, down] = [0, 1].map(|axis| size[axis] / 2.0 / (other[axis] - centre[axis]).abs());
    [0, 1].map(|axis| centre[axis] + (other[axis] - centre[axis]) * across.min(down))
}
