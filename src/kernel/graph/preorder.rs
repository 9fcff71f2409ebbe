//! Plain checks that one state simulates another or has its traces, and that it does not.
//!
//! For the weak relations the graph is that of the weak steps.

use super::{Graph, TAU};
use crate::base::{Numbered, Watch};
use crate::kernel::{Refusal, require};
use rustc_hash::FxHashSet;

/// The second state is to match the first.
pub type Pair = [u32; 2];

fn require_states<'a>(graph: &Graph, mut states: impl Iterator<Item = &'a u32>) -> Result<(), Refusal> {
    require(states.all(|state| graph.states().contains(state)), || "its witness names a state that is none".into())
}

/// The targets of a label from any of some states, sorted.
pub fn after(graph: &Graph, states: &[u32], label: u32) -> Vec<u32> {
    let mut targets: Vec<_> = states.iter().flat_map(|&state| graph.targets(state, label)).collect();
    targets.sort_unstable();
    targets.dedup();
    targets
}

/// With the identity, `pairs` are a simulation that has each pair that is `asked`.
pub fn simulation(graph: &Graph, asked: &[Pair], pairs: &[Pair], watch: &Watch) -> Result<(), Refusal> {
    require_states(graph, pairs.iter().flatten())?;
    let listed: FxHashSet<_> = pairs.iter().collect();
    let related = |pair: Pair| pair[0] == pair[1] || listed.contains(&pair);
    require(asked.iter().all(|&pair| related(pair)), || "its simulation lacks the processes".into())?;
    for &[left, right] in pairs {
        for &(label, target) in graph.edges(left) {
            watch.spend(4 + graph.edges(right).len())?;
            let is_matched = graph.targets(right, label).any(|answer| related([target, answer]));
            require(is_matched, || format!("in its simulation, {right} does not match a step of {left}"))?;
        }
    }
    Ok(())
}

/// Each pair has a step whose answers all lead to earlier pairs, and one pair is `asked`.
pub fn separation(graph: &Graph, asked: &[Pair], pairs: &[Pair], watch: &Watch) -> Result<(), Refusal> {
    require_states(graph, pairs.iter().flatten())?;
    let mut earlier = FxHashSet::default();
    for &[left, right] in pairs {
        watch.spend(4 + graph.edges(left).len() * graph.edges(right).len())?;
        let wins = |&(label, target): &(u32, u32)| {
            graph.targets(right, label).all(|answer| earlier.contains(&[target, answer]))
        };
        require(graph.edges(left).iter().any(wins), || format!("nothing sets {left} apart from {right}"))?;
        earlier.insert([left, right]);
    }
    require(asked.iter().any(|pair| earlier.contains(pair)), || "its separation lacks the processes".into())
}

/// Each entry is a state, and some states that have all of its traces between them. No step leads out of the entries.
pub fn subsets(
    graph: &Graph,
    asked: &[Pair],
    weak: bool,
    entries: &[(u32, Vec<u32>)],
    watch: &Watch,
) -> Result<(), Refusal> {
    require_states(graph, entries.iter().flat_map(|(state, others)| others.iter().chain([state])))?;
    let listed: Numbered<_> = entries.iter().collect();
    let covered = |state: u32, others: Vec<u32>| {
        others.contains(&state) || !others.is_empty() && listed.contains(&(state, others))
    };
    require(asked.iter().all(|&[left, right]| covered(left, vec![right])), || "its subsets lack the processes".into())?;
    for (state, others) in entries {
        for &(label, target) in graph.edges(*state).iter().filter(|edge| !weak || edge.0 != TAU) {
            let answers = after(graph, others, label);
            watch.spend(4 + others.len() + answers.len())?;
            require(covered(target, answers), || format!("a step of {state} leads out of its subsets"))?;
        }
    }
    Ok(())
}

/// Of a pair that is `asked`, only the first has the trace. A weak `tau` is possible everywhere, so it does no harm.
pub fn trace(graph: &Graph, asked: &[Pair], labels: &[u32], watch: &Watch) -> Result<(), Refusal> {
    let has_trace = |state: u32| {
        let mut states = vec![state];
        for &label in labels {
            states = after(graph, &states, label);
            watch.spend(4 + states.len())?;
        }
        Ok::<_, Refusal>(!states.is_empty())
    };
    for &[left, right] in asked {
        if has_trace(left)? && !has_trace(right)? {
            return Ok(());
        }
    }
    Err(Refusal::new("its trace does not tell the processes apart"))
}
