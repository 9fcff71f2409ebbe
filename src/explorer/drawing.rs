//! Gives the states and steps of a graph their captions and their places.

use super::moves::{Kind, Step};
use super::spaces::State;
use crate::base::{Numbered, Ordered};
use crate::picture::{Layout, Node, Point, Shape, labelled, labelled_across, wrap};
use serde::Deserialize;
use serde_json::{Value, json};

/// Unless the user says otherwise, a graph with more states than this shows their numbers only.
const NAMED: usize = 12;
/// The most blocked steps that are drawn at one state. Its table has the others.
const MOST_BLOCKED: usize = 3;

/// The most lines on an arrow of instants.
const MOST_LINES: usize = 6;
/// A larger graph fits no window, so no other way is tried.
const FITTED: usize = 30;

/// What the captions hold.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
pub struct Show {
    terms: Option<bool>,
    blocked: bool,
    blocking: bool,
    prediction: bool,
    /// The size that can be read at once. With it, a small graph is drawn so as to fit, if some way does.
    room: Option<Point>,
}

fn caption(step: &Step, show: Show) -> Vec<String> {
    let set = |name, shown: bool, set: &Option<String>| Some(format!("{name} {}", set.as_ref().filter(|_| shown)?));
    let sets = [set("B", show.blocking, &step.blocking), set("ι", show.prediction, &step.prediction)];
    let blockers: Numbered<_> = step.blockers.iter().map(|one| format!("by {} of {}", one.text, one.thread)).collect();
    let title = match step.kind {
        Kind::Stuck => return wrap(&step.label, 26, 2).into_iter().chain(["not constructive".to_owned()]).collect(),
        _ if step.target.is_none() => format!("{} blocked", step.label),
        _ => step.label.clone(),
    };
    let later = sets.into_iter().flatten().flat_map(|set| wrap(&set, 26, 3));
    let blockers = blockers.iter().take(2).flat_map(|line| wrap(line, 26, 1));
    wrap(&title, 26, 1).into_iter().chain(later).chain(blockers).collect()
}

fn size(lines: &[String]) -> Point {
    Node { shape: Shape::State, lines: lines.to_vec(), title: String::new() }.size()
}

struct Arrow {
    source: usize,
    /// A blocked step has none, so its arrow ends at its caption.
    target: Option<usize>,
    kind: Kind,
    lines: Vec<String>,
    /// Among those of its source.
    steps: Vec<usize>,
}

/// Steps that look alike share an arrow, and so do all instants between two states.
fn arrows_of(source: usize, steps: &[Step], show: Show) -> Vec<Arrow> {
    let mut groups = Ordered::<_, Vec<_>>::default();
    let mut room = if show.blocked { MOST_BLOCKED } else { 0 };
    for (index, step) in steps.iter().enumerate().filter(|(_, step)| step.kind != Kind::Idle) {
        let key = (step.target, step.kind, (step.kind != Kind::Instant).then(|| caption(step, show)));
        if step.target.is_none() && !groups.contains_key(&key) {
            let Some(less) = room.checked_sub(1) else { continue };
            room = less;
        }
        groups.entry(key).or_default().push(index);
    }
    let arrow = |((target, kind, lines), own): ((_, _, Option<_>), Vec<usize>)| {
        let lines = lines.unwrap_or_else(|| instants(own.iter().map(|&index| &steps[index])));
        Arrow { source, target, kind, lines, steps: own }
    };
    groups.into_iter().map(arrow).collect()
}

fn instants<'s>(steps: impl Iterator<Item = &'s Step>) -> Vec<String> {
    let mut lines = Vec::from_iter(steps.flat_map(|step| wrap(&step.label, 32, 2)));
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 1.., ["…".to_owned()]);
    }
    lines
}

struct Drawing {
    terms: bool,
    names: Vec<Vec<String>>,
    /// Of the states, and then of the captions of blocked steps.
    sizes: Vec<Point>,
    edges: Vec<[usize; 2]>,
    labels: Vec<Point>,
    layout: Layout,
}

type Direction = fn(&[Point], &[[usize; 2]], &[Point]) -> Layout;

impl Drawing {
    fn new(states: &[State], arrows: &[Arrow], terms: bool, direction: Direction) -> Self {
        let name =
            |(number, state): (usize, &State)| if terms { wrap(&state.brief, 40, 3) } else { vec![number.to_string()] };
        let names: Vec<_> = states.iter().enumerate().map(name).collect();
        let mut sizes = Vec::from_iter(names.iter().map(|lines| size(lines)));
        let mut edges = vec![];
        let mut labels = vec![];
        for Arrow { source, target, lines, .. } in arrows {
            // A caption has less padding than a state.
            let [width, height] = size(lines);
            edges.push([*source, target.unwrap_or(sizes.len())]);
            if target.is_none() {
                sizes.push([width - 8.0, height - 4.0]);
            }
            labels.push(if target.is_some() { [width - 12.0, height - 10.0] } else { [0.0; 2] });
        }
        let layout = direction(&sizes, &edges, &labels);
        Self { terms, names, sizes, edges, labels, layout }
    }

    /// Downwards before across, and terms before numbers. If none fits, the first of those.
    fn fitting(states: &[State], arrows: &[Arrow], show: Show) -> Self {
        let terms = show.terms.unwrap_or(states.len() <= NAMED);
        let first = Self::new(states, arrows, terms, labelled);
        let overflows =
            |drawing: &Self| show.room.is_some_and(|room| (0..2).any(|axis| drawing.layout.size[axis] > room[axis]));
        if states.len() > FITTED || !overflows(&first) {
            return first;
        }
        let ways: [(bool, Direction); 3] = [(terms, labelled_across), (false, labelled), (false, labelled_across)];
        let allowed = if terms && show.terms.is_none() { &ways[..] } else { &ways[..1] };
        let mut others = allowed.iter().map(|&(terms, direction)| Self::new(states, arrows, terms, direction));
        others.find(|drawing| !overflows(drawing)).unwrap_or(first)
    }
}

pub fn draw(states: &[State], show: Show) -> Value {
    let own = |(source, state): (usize, &State)| arrows_of(source, state.steps.as_deref().unwrap_or_default(), show);
    let arrows: Vec<_> = states.iter().enumerate().flat_map(own).collect();
    let Drawing { terms, names, sizes, edges, labels, layout } = Drawing::fitting(states, &arrows, show);
    let state = |(number, State { text, steps, more, .. }): (usize, &State)| {
        let lines = &names[number];
        let centre = layout.centres[number];
        let size = sizes[number];
        json!({"text": text, "steps": steps, "more": more, "lines": lines, "centre": centre, "size": size})
    };
    let arrow = |(index, Arrow { source, target, kind, lines, steps }): (usize, &Arrow)| {
        let route = &layout.routes[index];
        let end = edges[index][1];
        let (centre, size) =
            if target.is_some() { (route.label, labels[index]) } else { (layout.centres[end], sizes[end]) };
        json!({
            "source": source, "steps": steps, "kind": kind, "blocked": target.is_none(),
            "points": route.points, "lines": lines, "centre": centre, "size": size,
        })
    };
    json!({
        "size": layout.size,
        "terms": terms,
        "states": states.iter().enumerate().map(state).collect::<Value>(),
        "arrows": arrows.iter().enumerate().map(arrow).collect::<Value>(),
    })
}
