//! Sets that are least fixed points over the definitions: free names, and the paper's iA*.

use super::node::bound_by;
use super::{Horizon, Labels, Model, Names, NodeId, Operator, Term, labels_on};
use crate::base::{Key, Numbered, Set};
use rustc_hash::FxHashMap;
use std::hash::Hash;

enum Visit<K> {
    Enter { key: K, user: Option<usize> },
    Leave { index: usize, user: Option<usize> },
}

/// Adds to `solved` the least solution of `value(k) = transfer(k, ⋃ value(inputs(k)))` for all keys
/// that `roots` depend on. `transfer` must distribute over union.
fn solve<K: Clone + Eq + Hash, T: Key>(
    solved: &mut FxHashMap<K, Set<T>>,
    roots: impl IntoIterator<Item = K>,
    inputs: impl Fn(&K) -> Vec<K>,
    transfer: impl Fn(&K, Set<T>) -> Set<T>,
) {
    let mut keys = Numbered::default();
    // For each key: its inputs so far, its value once it has been left, and who uses it.
    let (mut seen, mut values, mut users) = (Vec::<Set<T>>::new(), Vec::<Set<T>>::new(), Vec::<Vec<usize>>::new());
    let mut changed = Vec::new();
    let mut visits: Vec<_> = roots.into_iter().map(|key| Visit::Enter { key, user: None }).collect();
    // Depth first, so that outside a cycle one visit is enough.
    while let Some(visit) = visits.pop() {
        let (index, user) = match visit {
            Visit::Enter { key, user } => {
                let (index, new) = keys.insert_full(key);
                if new {
                    let known = solved.get(&keys[index]);
                    seen.push(Set::default());
                    values.push(known.cloned().unwrap_or_default());
                    users.push(Vec::new());
                    if known.is_none() {
                        visits.push(Visit::Leave { index, user });
                        let inputs = inputs(&keys[index]).into_iter().rev();
                        visits.extend(inputs.map(|key| Visit::Enter { key, user: Some(index) }));
                        continue;
                    }
                }
                (index, user)
            }
            Visit::Leave { index, user } => {
                values[index] = transfer(&keys[index], seen[index].clone());
                changed.push(index);
                (index, user)
            }
        };
        if let Some(user) = user {
            users[index].push(user);
            seen[user] = seen[user].union(&values[index]);
        }
    }
    // The last key to be left knows most, so spreading from it first changes each value least often.
    while let Some(index) = changed.pop() {
        for &user in &users[index] {
            if !values[index].is_subset(&seen[user]) {
                seen[user] = values[index].union(&seen[user]);
                values[user] = transfer(&keys[user], seen[user].clone());
                changed.push(user);
            }
        }
    }
    solved.extend(keys.into_iter().zip(values));
}

/// Sets the free names of the nodes from `first` on. Blockers and horizons count as free.
pub fn free_names(model: &mut Model, first: usize) {
    let mut solved = FxHashMap::default();
    let is_new = |id: NodeId| id.0 as usize >= first;
    let inputs = |&id: &NodeId| if is_new(id) { model.operands(id).to_vec() } else { Vec::new() };
    solve(&mut solved, model.nodes_from(first), inputs, |&id, below: Names| {
        let own = match &model[id].operator {
            _ if !is_new(id) => model[id].free.clone(),
            Operator::Prefix { action, blockers, .. } => {
                below.union(&blockers.iter().chain(action.label()).map(|label| label.name()).collect())
            }
            Operator::Bind(names, _) => below.minus(&bound_by(names)),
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
    pub fn of(&mut self, model: &Model, term: &Term, horizon: &Horizon) -> Labels {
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
