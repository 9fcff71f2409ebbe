//! Terms: a node of the model under a renaming, and the threads that it consists of.

use super::{Action, Horizon, Labels, Name, Names, NodeId, Operator, Renaming, Spt};
use crate::base::{Ordered, Stop, deep, grouped, limits};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// A process. Substitution only changes the renaming, so a term keeps its place in the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    pub node: NodeId,
    /// About the node's free names only, so that equal terms compare equal.
    pub renaming: Renaming,
}

impl From<NodeId> for Term {
    fn from(node: NodeId) -> Self {
        Self { node, renaming: Renaming::default() }
    }
}

/// One summand `α:[L].P` of a thread.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub prefix: NodeId,
    pub action: Action,
    pub blockers: Labels,
    pub then: Term,
}

/// `(M1^k1 | … | Mn^kn)` under binders: the normal form of a process outside its prefixes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Group {
    pub threads: Vec<(Term, u32)>,
    pub bound: Names,
}

impl Spt {
    pub(crate) fn free(&self, term: &Term) -> Names {
        term.renaming.names(&self[term.node].free)
    }

    pub(crate) fn horizon(&self, term: &Term) -> Horizon {
        term.renaming.names(&self[term.node].horizon)
    }

    /// An operand of a term that binds nothing.
    pub(crate) fn operand(&self, term: &Term, node: NodeId) -> Term {
        Term { node, renaming: term.renaming.within(&self[node].free) }
    }

    /// Substitutes for the free names of a term.
    pub(crate) fn rename(&self, term: &Term, new: impl Fn(Name) -> Name) -> Term {
        let renaming = self[term.node].free.iter().map(|name| (name, new(term.renaming.name(name)))).collect();
        Term { node: term.node, renaming }
    }

    /// The body of a name, or `None` if the term is not one.
    pub(crate) fn unfold(&self, term: &Term) -> Option<Term> {
        let Operator::Call(instance, arguments) = &self[term.node].operator else { return None };
        let passed = arguments.pairs().iter().map(|&(formal, actual)| (formal, term.renaming.name(actual)));
        let renaming: Renaming = passed.chain(term.renaming.pairs().iter().copied()).collect();
        let node = self[*instance].body;
        Some(Term { node, renaming: renaming.within(&self[node].free) })
    }

    /// Unfolds a term until it is not a name.
    pub(crate) fn resolve(&self, term: &Term) -> Term {
        let mut term = term.clone();
        while let Some(body) = self.unfold(&term) {
            term = body;
        }
        term
    }

    /// The body of a binder, with a name of the caller's choice for each bound one that it uses.
    fn enter(&self, term: &Term, mut choose: impl FnMut(Name) -> Name) -> Term {
        let Operator::Bind(names, body) = &self[term.node].operator else { return term.clone() };
        let used = names.iter().map(|&(name, _)| name).filter(|&name| self[*body].free.contains(name));
        let chosen = used.map(|name| (name, choose(name)));
        Term { node: *body, renaming: chosen.chain(term.renaming.pairs().iter().copied()).collect() }
    }

    /// The body of a binder and its bound names, which are the text's unless that would capture.
    pub(crate) fn enter_apart(&self, term: &Term) -> (Term, Names) {
        let mut opener = Opener::new(self, self.free(term));
        (self.enter(term, |name| opener.fresh(name)), opener.bound)
    }

    /// Whether a thread has no branch.
    pub(crate) fn is_zero(&self, thread: &Term) -> bool {
        self.offers_nothing(thread.node)
    }

    /// It stops at the first prefix, since every branch of a wide sum may lead back to that sum.
    fn offers_nothing(&self, id: NodeId) -> bool {
        match self[id].operator {
            Operator::Prefix { .. } => false,
            Operator::Sum(_) | Operator::Call(..) => {
                deep(|| self.operands(id).iter().all(|&part| self.offers_nothing(part)))
            }
            _ => true,
        }
    }

    /// The summands of a thread, in the order of the text. Zeros have none.
    pub(crate) fn branches(&self, thread: &Term) -> Vec<Branch> {
        let mut pending = vec![thread.clone()];
        let mut branches = Vec::new();
        while let Some(term) = pending.pop() {
            let term = self.resolve(&term);
            match &self[term.node].operator {
                Operator::Prefix { action, blockers, then } => branches.push(Branch {
                    prefix: term.node,
                    action: term.renaming.action(*action),
                    blockers: term.renaming.labels(blockers),
                    then: self.operand(&term, *then),
                }),
                Operator::Sum(parts) => pending.extend(parts.iter().rev().map(|&part| self.operand(&term, part))),
                _ => {}
            }
        }
        branches
    }

    /// The normal form of a term, with bound names that are neither free in it nor `taken`.
    pub(crate) fn open(&self, term: &Term, taken: &Names) -> Result<Group, Stop> {
        let mut opener = Opener::new(self, taken.union(&self.free(term)));
        opener.add(term, 1)?;
        Ok(opener.finish())
    }

    /// Splits a group into the parts that no bound name connects, each with its number of copies.
    pub(crate) fn molecules(&self, group: &Group) -> Vec<(Group, u32)> {
        let held: Vec<_> = group.threads.iter().map(|(term, _)| self.free(term).intersection(&group.bound)).collect();
        let mut linked = UnionFind::new(held.len());
        let mut holder = FxHashMap::default();
        for (index, names) in held.iter().enumerate() {
            for name in names.iter() {
                linked.union(index, *holder.entry(name).or_insert(index));
            }
        }
        let mut molecules = Ordered::<usize, (Group, u32)>::default();
        for (index, ((term, count), names)) in group.threads.iter().zip(held).enumerate() {
            let (inside, outside) = if names.is_empty() { (1, *count) } else { (*count, 1) };
            let (molecule, _) = molecules.entry(linked.find_mut(index)).or_insert((Group::default(), outside));
            molecule.threads.push((term.clone(), inside));
            molecule.bound = molecule.bound.union(&names);
        }
        molecules.into_values().collect()
    }
}

/// Flattens processes into threads: unfolds names, drops `0_[]`, and pulls binders outwards.
///
/// Each binder gets the least copy of its name that is not taken. Certificates rely on that choice.
pub struct Opener<'m> {
    model: &'m Spt,
    taken: Names,
    /// For each symbol, the copy below which all are taken.
    last: FxHashMap<Name, Name>,
    bound: Names,
    threads: Ordered<Term, u32>,
}

impl<'m> Opener<'m> {
    pub fn new(model: &'m Spt, taken: Names) -> Self {
        Self { model, taken, last: FxHashMap::default(), bound: Names::default(), threads: Ordered::default() }
    }

    pub fn add(&mut self, term: &Term, copies: u32) -> Result<(), Stop> {
        let model = self.model;
        let term = self.model.resolve(term);
        let node = &model[term.node];
        if node.binds && copies > 1 {
            return (0..copies).try_for_each(|_| self.add(&term, 1));
        }
        match &node.operator {
            Operator::Par(parts) => {
                deep(|| parts.iter().try_for_each(|&part| self.add(&model.operand(&term, part), copies)))
            }
            Operator::Copies(part, count) => {
                let copies = copies.checked_mul(*count).ok_or_else(too_many_copies)?;
                deep(|| self.add(&model.operand(&term, *part), copies))
            }
            Operator::Bind(..) => {
                let body = model.enter(&term, |name| self.fresh(name));
                deep(|| self.add(&body, copies))
            }
            _ if model.horizon(&term).is_empty() && model.is_zero(&term) => Ok(()),
            _ if self.threads.len() as u64 > limits::WIDTH => {
                Err(Stop::TooLarge(format!("a state has more than {} different threads", grouped(limits::WIDTH))))
            }
            _ => {
                let count = self.threads.entry(term).or_default();
                *count = count.checked_add(copies).ok_or_else(too_many_copies)?;
                Ok(())
            }
        }
    }

    fn fresh(&mut self, name: Name) -> Name {
        let last = self.last.entry(name).or_insert(name);
        *last = last.first_outside(&self.taken);
        self.taken = self.taken.with(*last);
        self.bound = self.bound.with(*last);
        *last
    }

    /// The threads added since the last call, in the order of the text.
    pub fn take(&mut self) -> Vec<(Term, u32)> {
        std::mem::take(&mut self.threads).into_iter().collect()
    }

    fn finish(mut self) -> Group {
        Group { threads: self.take(), bound: self.bound }
    }
}

pub fn too_many_copies() -> Stop {
    Stop::TooLarge(format!("a state has more than {} copies of one thread", grouped(u32::MAX)))
}
