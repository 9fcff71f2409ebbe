//! Sets that are least fixed points over the definitions: free names, and the paper's iA*.

use super::node::bound_by;
use super::{Horizon, Label, Labels, Name, Names, Node, NodeId, Operator, Spt, Term, labels_on};
use crate::base::{Key, Numbered, Set};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::convert::Infallible;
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

/// The pace of a caller that cannot stop.
pub fn unbounded(_: usize) -> Result<(), Infallible> {
    Ok(())
}

/// Adds to `solved` the least solution of `value(k) = transfer(k, own(k) ∪ ⋃ value(inputs(k)))` for all keys
/// that `roots` depend on. `transfer` must distribute over union. `pace` hears how many steps have been taken.
///
/// Each strongly connected component is finished before its users are looked at. Otherwise the binder
/// over n recursive threads would be worked out again for each of them.
pub fn solve<K: Clone + Eq + Hash, T: Key, E>(
    solved: &mut FxHashMap<K, Set<T>>,
    roots: impl IntoIterator<Item = K>,
    own_and_inputs: impl Fn(&K) -> (Set<T>, Vec<K>),
    transfer: impl Fn(&K, Set<T>) -> Set<T>,
    pace: impl Fn(usize) -> Result<(), E>,
) -> Result<(), E> {
    let mut steps = 0;
    let mut step = || {
        steps += 1;
        pace(steps)
    };
    let mut keys = Numbered::default();
    let mut unknowns = Vec::<Unknown<T>>::new();
    // The keys that have been left, and whose component is not finished.
    let mut left = Vec::new();
    let mut visits: Vec<_> = roots.into_iter().map(|key| Visit::Enter { key, user: None }).collect();
    while let Some(visit) = visits.pop() {
        step()?;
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
                        let (own, inputs) = own_and_inputs(&keys[index]);
                        unknowns[index].settled = own;
                        visits.extend(inputs.into_iter().rev().map(|key| Visit::Enter { key, user: Some(index) }));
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
                    finish(&mut unknowns, &left[waiting..], |index, seen| transfer(&keys[index], seen), &mut step)?;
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
    Ok(())
}

/// Spreads values within one component, given in the order in which its keys were left.
fn finish<T: Key, E>(
    unknowns: &mut [Unknown<T>],
    component: &[usize],
    transfer: impl Fn(usize, Set<T>) -> Set<T>,
    mut step: impl FnMut() -> Result<(), E>,
) -> Result<(), E> {
    // The last key to be left knows most, so spreading from it first changes each value least often.
    let mut changed = SmallVec::<[usize; 8]>::from_slice(component);
    while let Some(index) = changed.pop() {
        for position in 0..unknowns[index].users.len() {
            step()?;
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
    Ok(())
}

/// The free names of a node that are not those of its operands.
fn own_names(node: &Node) -> impl Iterator<Item = Name> {
    let labels = match &node.operator {
        Operator::Prefix { action, blockers, .. } => Some(blockers.iter().chain(action.label())),
        _ => None,
    };
    labels.into_iter().flatten().map(Label::name)
}

/// The free names of a node, from its own and those of its operands.
fn names_outside(node: &Node, inside: Names) -> Names {
    let names = match &node.operator {
        Operator::Bind(names, _) => inside.minus(&bound_by(names)),
        Operator::Call(_, arguments) => arguments.names(&inside),
        _ => inside,
    };
    names.union(&node.horizon)
}

/// The names in the text of a node, down to the bodies, binders and renamings in it, and those.
fn names_and_scopes(model: &Spt, top: NodeId) -> (Names, Vec<NodeId>) {
    let mut names = Vec::new();
    let mut clocks = Horizon::default();
    let mut scopes = Vec::new();
    let mut pending = vec![top];
    while let Some(id) = pending.pop() {
        let node = &model[id];
        match &node.operator {
            Operator::Bind(..) if id != top => scopes.push(id),
            Operator::Call(_, arguments) if id != top && !arguments.pairs().is_empty() => scopes.push(id),
            Operator::Call(instance, _) => scopes.push(model[*instance].body),
            _ => pending.extend(model.operands(id).iter().rev()),
        }
        names.extend(own_names(node));
        if id != top {
            clocks = clocks.union(&node.horizon);
        }
    }
    (Names::from_iter(names).union(&clocks), scopes)
}

/// Sets the free names of the nodes from `first` on. Blockers and horizons count as free.
///
/// Recursion passes through bodies, so only they need the fixed point. Every other operand comes before its node.
/// A restriction in `wildcards` also binds the names of each set that it has there.
pub fn free_names<E>(
    model: &mut Spt,
    first: usize,
    wildcards: &FxHashMap<NodeId, Vec<Names>>,
    pace: impl Fn(usize) -> Result<(), E>,
) -> Result<(), E> {
    let uncovered =
        |id: NodeId, names: Names| wildcards.get(&id).into_iter().flatten().fold(names, |left, set| left.minus(set));
    let mut solved = FxHashMap::default();
    let is_new = |id: NodeId| id.0 as usize >= first;
    let bodies = model.instances.values().map(|instance| instance.body).filter(|&body| is_new(body));
    let below = |&id: &NodeId| if is_new(id) { names_and_scopes(model, id) } else { Default::default() };
    let outside = |&id: &NodeId, inside| {
        if is_new(id) { names_outside(&model[id], uncovered(id, inside)) } else { model[id].free.clone() }
    };
    solve(&mut solved, bodies, below, outside, &pace)?;
    for (&id, free) in &solved {
        model.nodes[id.0 as usize].free = free.clone();
    }
    for (count, id) in model.nodes_from(first).enumerate().filter(|(_, id)| !solved.contains_key(id)) {
        pace(count)?;
        let below = model.operands(id).iter().fold(Names::default(), |all, &part| model[part].free.union(&all));
        let inside = own_names(&model[id]).fold(below, |names, name| names.with(name));
        model.nodes[id.0 as usize].free = names_outside(&model[id], uncovered(id, inside));
    }
    Ok(())
}

/// The prediction function iA*, remembered for each node and horizon that it was asked about.
#[derive(Default)]
pub struct Potentials(FxHashMap<(NodeId, Horizon), Labels>);

impl Potentials {
    /// iA*_C: the labels that stand as actions in `term`, up to and with the first tick of a clock in C.
    pub fn of(&mut self, model: &Spt, term: &Term, horizon: &Horizon) -> Labels {
        let Ok(labels) = self.paced(model, term, horizon, unbounded);
        labels
    }

    /// The same, unless `pace` ends the work.
    pub fn paced<E>(
        &mut self,
        model: &Spt,
        term: &Term,
        horizon: &Horizon,
        pace: impl Fn(usize) -> Result<(), E>,
    ) -> Result<Labels, E> {
        let root = (term.node, term.renaming.preimage(&model[term.node].horizon, horizon));
        if !self.0.contains_key(&root) {
            let outside = |(id, _): &(NodeId, Horizon), inside: Labels| match &model[*id].operator {
                Operator::Bind(names, _) => inside.minus(&labels_on(&bound_by(names))),
                Operator::Call(_, arguments) => arguments.labels(&inside),
                _ => inside,
            };
            solve(&mut self.0, [root.clone()], |(id, stops)| actions_and_rest(model, *id, stops), outside, pace)?;
        }
        Ok(term.renaming.labels(&self.0[&root]))
    }
}

/// The actions of a prefix or of the prefixes of a sum, and the nodes that the rest of its iA* comes from.
fn actions_and_rest(model: &Spt, id: NodeId, stops: &Horizon) -> (Labels, Vec<(NodeId, Horizon)>) {
    let parts = match &model[id].operator {
        Operator::Call(instance, arguments) => {
            let body = model[*instance].body;
            return (Labels::default(), vec![(body, arguments.preimage(&model[body].horizon, stops))]);
        }
        Operator::Prefix { .. } => std::slice::from_ref(&id),
        _ => model.operands(id),
    };
    let mut actions = Vec::new();
    let mut rest = Vec::new();
    for mut part in parts.iter().copied() {
        if let Operator::Prefix { action, then, .. } = &model[part].operator {
            actions.extend(action.label());
            if action.clock().is_some_and(|clock| stops.contains(clock)) {
                continue;
            }
            part = *then;
        }
        if let Operator::Call(instance, arguments) = &model[part].operator
            && arguments.pairs().is_empty()
        {
            part = model[*instance].body;
        }
        // A hidden clock is outside its binder's horizon, and so never among the stops.
        rest.push((part, stops.intersection(&model[part].horizon)));
    }
    (Labels::from_iter(actions), rest)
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
            let inputs = |key: &usize| (Set::default(), inputs(key));
            let Ok(()) = solve(&mut solved, 0..graph.len() / 4, inputs, transfer, unbounded);
            let Ok(()) = solve(&mut solved, 0..graph.len(), inputs, transfer, unbounded);
            naive.iter().enumerate().all(|(key, value)| solved[&key] == *value)
        }
        for size in [3, 6, 30] {
            let mut runner = QuickCheck::new().rng(Gen::from_size_and_seed(size, 1)).tests(1000);
            runner.quickcheck(property as fn(_) -> bool);
        }
    }
}
