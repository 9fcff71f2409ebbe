//! The graph engine: builds the whole transition system, and decides on it modulo a bisimilarity.

mod distinguish;
mod refine;

pub use refine::{Reduction, reduce};

use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::kernel::graph::strategic::{self, Strategic};
use crate::kernel::graph::{Edge, Graph, TAU, milner};
use crate::syntax::Property;

/// How the edges of a graph are labelled.
pub enum Labelling<'a> {
    Actions(&'a Numbered<String>),
    /// With the spelling of each label.
    Strategic(&'a Numbered<Strategic>, &'a dyn Fn(u32) -> String),
}

/// Why a property fails, as edges of the whole graph.
pub struct Fault {
    pub kind: &'static str,
    pub trace: Vec<Edge>,
    /// The two steps. A weak one is any number of edges.
    pub steps: [Vec<Edge>; 2],
    /// Their labels.
    pub labels: [u32; 2],
    pub difference: Difference,
}

pub enum Difference {
    /// The two targets, or the two processes, are not bisimilar. A formula holds of the first only.
    Targets(Option<String>),
    /// After the step on this side, nothing can stand for the other.
    NoStep(usize),
    /// Each can follow the other, but the results are not bisimilar.
    Ends(Option<String>),
}

/// A shortest way from a state to one that is `wanted`, where `next` moves a small automaton along.
fn path(
    graph: &Graph,
    from: u32,
    next: impl Fn(bool, u32) -> Option<bool>,
    wanted: impl Fn(u32, bool) -> bool,
) -> Option<Vec<Edge>> {
    let (mut met, mut done) = (Ordered::<(u32, bool), (usize, u32)>::from_iter([((from, false), (0, TAU))]), 0);
    loop {
        let (&(state, phase), _) = met.get_index(done)?;
        if wanted(state, phase) {
            let numbers =
                std::iter::successors(Some(done), |&number| Some(met[number].0)).take_while(|&number| number > 0);
            let mut edges: Vec<_> =
                numbers.filter_map(|number| met.get_index(number)).map(|(key, value)| (value.1, key.0)).collect();
            edges.reverse();
            return Some(edges);
        }
        for &(label, target) in graph.edges(state) {
            next(phase, label).map(|phase| met.entry((target, phase)).or_insert((done, label)));
        }
        done += 1;
    }
}

/// The nearest fault, if there is one.
pub fn fault(
    graph: &Graph,
    roots: &[u32],
    reduction: &Reduction,
    labelling: &Labelling,
    property: Property,
    watch: &Watch,
) -> Result<Option<Fault>, Stop> {
    let (small, block, weak) = (&reduction.graph, |state: u32| reduction.blocks[state as usize], property.is_weak());
    let spell = |label: u32| match labelling {
        Labelling::Actions(actions) => actions[label as usize].clone(),
        Labelling::Strategic(_, spell) => spell(label),
    };
    let formula = |states| distinguish::formula(small, states, weak, &spell, watch);
    if let &[left, right] = roots {
        let (trace, steps, labels) = Default::default();
        let fault = || Fault {
            kind: "bisimilarity",
            trace,
            steps,
            labels,
            difference: Difference::Targets(formula([block(left), block(right)])),
        };
        return Ok((block(left) != block(right)).then(fault));
    }
    let (mut checked, mut found) = (vec![false; small.states().len()], None);
    // States are numbered breadth first.
    for state in graph.states().filter(|&state| !std::mem::replace(&mut checked[block(state) as usize], true)) {
        let pair = match labelling {
            Labelling::Actions(_) => {
                milner::fault(small, block(state), property.is_confluence(), watch)?.map(|[first, second]| {
                    ([first, second], if first.0 == second.0 { "determinacy" } else { "confluence" })
                })
            }
            Labelling::Strategic(labels, _) => {
                strategic::fault(small, labels, block(state), property == Property::Coherent, watch)?
                    .map(|(pair, diamond)| (pair, if diamond { "diamond" } else { "observability" }))
            }
        };
        if let Some((pair, kind)) = pair {
            found = Some((state, pair, kind));
            break;
        }
    }
    let Some((state, pair, kind)) = found else { return Ok(None) };
    watch.renew();
    let step = |(label, target): Edge| {
        let next =
            |taken: bool, own| if weak && own == TAU { Some(taken) } else { (!taken && own == label).then_some(true) };
        path(graph, state, next, |end, taken| block(end) == target && (taken || weak && label == TAU))
    };
    let alike = |one: u32, other: u32| match labelling {
        Labelling::Actions(_) => one == other,
        Labelling::Strategic(labels, _) => labels[other as usize].may_stand_for(&labels[one as usize]),
    };
    let ends = [0, 1]
        .map(|side| small.edges(pair[side].1).iter().find(|edge| alike(pair[1 - side].0, edge.0)).map(|edge| edge.1));
    let difference = match (kind, ends) {
        ("determinacy" | "observability", _) => Difference::Targets(formula([pair[0].1, pair[1].1])),
        (_, [Some(left), Some(right)]) => Difference::Ends(formula([left, right])),
        (_, [first, _]) => Difference::NoStep(usize::from(first.is_some())),
    };
    let paths = path(graph, roots[0], |_, _| Some(false), |end, _| end == state).zip(step(pair[0]).zip(step(pair[1])));
    let (trace, steps) =
        paths.ok_or_else(|| Stop::Beyond("a fault did not replay, which is a fault in Coherer".into()))?;
    Ok(Some(Fault { kind, trace, steps: steps.into(), labels: pair.map(|edge| edge.0), difference }))
}
