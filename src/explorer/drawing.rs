//! Gives the states and steps of a graph their captions and their places.

use super::moves::{Kind, Step};
use super::spaces::State;
use crate::base::{Numbered, Ordered};
use crate::picture::{Node, Point, Shape, labelled, wrap};
use serde::Deserialize;
use serde_json::{Value, json};

/// Unless the user says otherwise, a graph with more states than this shows their numbers only.
const NAMED: usize = 12;
/// The most blocked steps that are drawn at one state. Its table has the others.
const MOST_BLOCKED: usize = 3;

/// What the captions hold.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default)]
pub struct Show {
    terms: Option<bool>,
    blocked: bool,
    blocking: bool,
    prediction: bool,
}

fn caption(step: &Step, show: Show) -> Vec<String> {
    let set = |name, shown: bool, set: &Option<String>| Some(format!("{name} {}", set.as_ref().filter(|_| shown)?));
    let sets = [set("B", show.blocking, &step.blocking), set("ι", show.prediction, &step.prediction)];
    let blockers: Numbered<_> = step.blockers.iter().map(|one| format!("by {} of {}", one.text, one.thread)).collect();
    let title = match step.kind {
        Kind::Instant => return wrap(&step.label, 26, 3),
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

/// Steps that look alike share an arrow. A blocked one has no target, so its arrow ends at its caption.
pub fn draw(states: &[State], show: Show) -> Value {
    let terms = show.terms.unwrap_or(states.len() <= NAMED);
    let name =
        |(number, state): (usize, &State)| if terms { wrap(&state.brief, 40, 3) } else { vec![number.to_string()] };
    let names: Vec<_> = states.iter().enumerate().map(name).collect();
    let mut arrows = Ordered::<_, Vec<_>>::default();
    for (source, state) in states.iter().enumerate() {
        let mut room = if show.blocked { MOST_BLOCKED } else { 0 };
        for (index, step) in state.steps.iter().flatten().enumerate().filter(|(_, step)| step.kind != Kind::Idle) {
            let key = (source, step.target, step.kind, caption(step, show));
            if step.target.is_none() && !arrows.contains_key(&key) {
                let Some(less) = room.checked_sub(1) else { continue };
                room = less;
            }
            arrows.entry(key).or_default().push(index);
        }
    }
    let mut sizes = Vec::from_iter(names.iter().map(|lines| size(lines)));
    let mut edges = vec![];
    let mut labels = vec![];
    for (source, target, _, lines) in arrows.keys() {
        // A caption has less padding than a state.
        let [width, height] = size(lines);
        edges.push([*source, target.unwrap_or(sizes.len())]);
        if target.is_none() {
            sizes.push([width - 8.0, height - 4.0]);
        }
        labels.push(if target.is_some() { [width - 12.0, height - 10.0] } else { [0.0; 2] });
    }
    let layout = labelled(&sizes, &edges, &labels);
    let state = |(number, State { text, steps, more, .. }): (usize, &State)| {
        let lines = &names[number];
        let centre = layout.centres[number];
        let size = sizes[number];
        json!({"text": text, "steps": steps, "more": more, "lines": lines, "centre": centre, "size": size})
    };
    let arrow = |(index, ((source, target, kind, lines), steps)): (usize, (&(_, Option<_>, _, _), _))| {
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
