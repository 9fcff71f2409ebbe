//! Sets that are least fixed points over the definitions: free names, and the paper's iA*.

use super::node::bound_by;
use super::{Horizon, Labels, Names, NodeId, Operator, Spt, Term, labels_on};
use crate::base::{Key, Numbered, Set};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::hash::Hash;

enum Visit<K> {
    Enter {
        key: K,
        user: Option<usize>,
    },
    /// `waiting` is how many keys were waiting when this one was entered.
    Leave {
        index: usize,
        user: Option<usize>,
        waiting: usize,
    },
}

struct Unknown<T> {
    /// The union of its inputs so far.
    seen: Set<T>,
    /// The union of those that were final, and the number of the others.
    settled: Set<T>,
    unsettled: usize,
    value: Set<T>,
    /// Who has read its value before that was final.
    users: Vec<usize>,
    /// Tarjan's low link, or `FINAL`.
    low: usize,
}

const FINAL: usize = usize::MAX;

/// Adds to `solved` the least solution of `value(k) = transfer(k, ⋃ value(inputs(k)))` for all keys
/// that `roots` depend on. `transfer` must distribute over union.
///
/// Each strongly connected component is finished before its users are looked at. Otherwise the binder
/// over n recursive threads would be worked out again for each of them.
pub fn solve<K: Clone + Eq + Hash, T: Key>(
    solved: &mut FxHashMap<K, Set<T>>,
    roots: impl IntoIterator<Item = K>,
    inputs: impl Fn(&K) -> Vec<K>,
    transfer: impl Fn(&K, Set<T>) -> Set<T>,
) {
    let mut keys = Numbered::default();
    let mut unknowns = Vec::<Unknown<T>>::new();
    // The keys that have been left, and whose component is not finished.
    let mut left = Vec::new();
    let mut visits: Vec<_> = roots.into_iter().map(|key| Visit::Enter { key, user: None }).collect();
    while let Some(visit) = visits.pop() {
        let (index, user) = match visit {
            Visit::Enter { key, user } => {
                let (index, new) = keys.insert_full(key);
                if new {
                    let known = solved.get(&keys[index]);
                    let (value, low) = known.map_or((Set::default(), index), |value| (value.clone(), FINAL));
                    let seen = Default::default();
                    let settled = Default::default();
                    let unsettled = Default::default();
                    let users = Default::default();
                    unknowns.push(Unknown { seen, settled, unsettled, value, users, low });
                    if known.is_none() {
                        visits.push(Visit::Leave { index, user, waiting: left.len() });
                        let inputs = inputs(&keys[index]).into_iter().rev();
                        visits.extend(inputs.map(|key| Visit::Enter { key, user: Some(index) }));
                        continue;
                    }
                }
                (index, user)
            }
            Visit::Leave { index, user, waiting } => {
                let unknown = &mut unknowns[index];
                unknown.seen = unknown.seen.union(&unknown.settled);
                unknown.value = transfer(&keys[index], unknown.seen.clone());
                left.push(index);
                if unknowns[index].low == index {
                    finish(&mut unknowns, &left[waiting..], |index, seen| transfer(&keys[index], seen));
                    left.truncate(waiting);
                }
                (index, user)
            }
        };
        if let Some(user) = user {
            if unknowns[index].low == FINAL {
                unknowns[user].settled = unknowns[user].settled.union(&unknowns[index].value);
            } else {
                unknowns[index].users.push(user);
                unknowns[user].low = unknowns[user].low.min(unknowns[index].low);
                unknowns[user].seen = unknowns[user].seen.union(&unknowns[index].value);
                unknowns[user].unsettled += 1;
            }
        }
    }
    solved.extend(keys.into_iter().zip(unknowns.into_iter().map(|unknown| unknown.value)));
}

/// Spreads values within one component, given in the order in which its keys were left.
fn finish<T: Key>(unknowns: &mut [Unknown<T>], component: &[usize], transfer: impl Fn(usize, Set<T>) -> Set<T>) {
    // The last key to be left knows most, so spreading from it first changes each value least often.
    let mut changed = SmallVec::<[usize; 8]>::from_slice(component);
    while let Some(index) = changed.pop() {
        for position in 0..unknowns[index].users.len() {
            let user = unknowns[index].users[position];
            if !unknowns[index].value.is_subset(&unknowns[user].seen) {
                // A value only grows, so its old self need not be merged in: round a long ring that is quadratic.
                let Unknown { seen, settled, unsettled, .. } = &unknowns[user];
                let seen = unknowns[index].value.union(if *unsettled == 1 { settled } else { seen });
                (unknowns[user].value, unknowns[user].seen) = (transfer(user, seen.clone()), seen);
                changed.push(user);
            }
        }
    }
    for &index in component {
        let unknown = &mut unknowns[index];
        unknown.seen = Default::default();
        unknown.settled = Default::default();
        unknown.users = Default::default();
        unknown.low = FINAL;
    }
}

/// Sets the free names of the nodes from `first` on. Blockers and horizons count as free.
///
/// A restriction in `wildcards` also binds the names of each set that it has there.
pub fn free_names(model: &mut Spt, first: usize, wildcards: &FxHashMap<NodeId, Vec<Names>>) {
    let mut solved = FxHashMap::default();
    let is_new = |id: NodeId| id.0 as usize >= first;
    let inputs = |&id: &NodeId| if is_new(id) { model.operands(id).to_vec() } else { Vec::new() };
    solve(&mut solved, model.nodes_from(first), inputs, |&id, below: Names| {
        let own = match &model[id].operator {
            _ if !is_new(id) => model[id].free.clone(),
            Operator::Prefix { action, blockers, .. } => {
                below.union(&blockers.iter().chain(action.label()).map(|label| label.name()).collect())
            }
            Operator::Bind(names, _) => {
                let covered = wildcards.get(&id).into_iter().flatten();
                covered.fold(below.minus(&bound_by(names)), |free, family| free.minus(family))
            }
            Operator::Call(_, arguments) => arguments.names(&below),
            _ => below,
        };
        own.union(&model[id].horizon)
    });
    for (id, free) in solved {
        model.nodes[id.0 as usize].free = free;
    }
}

/// The prediction function iA*, remembered for each node and horizon that it was asked about.
#[derive(Default)]
pub struct Potentials(FxHashMap<(NodeId, Horizon), Labels>);

impl Potentials {
    /// iA*_C: the labels that stand as actions in `term`, up to and with the first tick of a clock in C.
    pub fn of(&mut self, model: &Spt, term: &Term, horizon: &Horizon) -> Labels {
        let root = (term.node, term.renaming.preimage(&model[term.node].horizon, horizon));
        if !self.0.contains_key(&root) {
            let inputs = |(id, stops): &(NodeId, Horizon)| match &model[*id].operator {
                Operator::Prefix { action, .. } if action.clock().is_some_and(|clock| stops.contains(clock)) => vec![],
                Operator::Call(instance, arguments) => {
                    let body = model[*instance].body;
                    vec![(body, arguments.preimage(&model[body].horizon, stops))]
                }
                // A hidden clock is outside its binder's horizon, and so never among the stops.
                _ => model.operands(*id).iter().map(|&part| (part, stops.intersection(&model[part].horizon))).collect(),
            };
            solve(&mut self.0, [root.clone()], inputs, |(id, _), below: Labels| match &model[*id].operator {
                Operator::Prefix { action, .. } => action.label().map_or(below.clone(), |label| below.with(label)),
                Operator::Bind(names, _) => below.minus(&labels_on(&bound_by(names))),
                Operator::Call(_, arguments) => arguments.labels(&below),
                _ => below,
            });
        }
        term.renaming.labels(&self.0[&root])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    /// A key has its inputs, a member that it adds, and one that it binds.
    type Graph = Vec<(Vec<u8>, u8, u8)>;

    #[test]
    fn agrees_with_iteration_to_a_fixed_point() {
        fn property(graph: Graph) -> bool {
            let inputs = |&key: &usize| graph[key].0.iter().take(2).map(|&to| usize::from(to) % graph.len()).collect();
            let transfer = |&key: &usize, below: Set<u64>| {
                below.without(u64::from(graph[key].2 % 16)).with(u64::from(graph[key].1 % 16))
            };
            let mut naive = vec![Set::default(); graph.len()];
            for _ in 0..graph.len() {
                for key in 0..graph.len() {
                    let below: Vec<usize> = inputs(&key);
                    naive[key] = transfer(&key, Set::union_of(below.iter().map(|&input| naive[input].clone())));
                }
            }
            // In two calls, so that the second builds on the first.
            let mut solved = FxHashMap::default();
            solve(&mut solved, 0..graph.len() / 4, inputs, transfer);
            solve(&mut solved, 0..graph.len(), inputs, transfer);
            naive.iter().enumerate().all(|(key, value)| solved[&key] == *value)
        }
        for size in [3, 6, 30] {
            let mut runner = QuickCheck::new().rng(Gen::from_size_and_seed(size, 1)).tests(1000);
            runner.quickcheck(property as fn(_) -> bool);
        }
    }
}
