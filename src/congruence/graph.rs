//! Terms in an e-graph, with n-ary `+` and `|` nodes whose children are sorted.
//!
//! Associativity and commutativity as rewrites would take exponential space.

use super::law::{Law, head_laws};
use crate::base::{Numbered, Stop, Watch, deep};
use crate::model::{Action, Branch, Group, Horizon, Labels, Name, Names, Operator, Spt, Term};
use egg::{EGraph, Id, Language, TreeTerm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What an e-graph is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Terms in one class are congruent. Without binders the converse holds too.
    Exact,
    /// The same, but it also holds each term as written, and can say which laws join two.
    Explained,
    /// Binders are dropped and their names blurred. Congruent terms are in one class.
    Skeleton,
}

/// An operator without its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Head {
    Sum,
    Par,
    Zero(Horizon),
    Prefix(Action, Labels),
    Bind(Names),
    /// A name, or a term that occurs within its own unfolding.
    Leaf(Term),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    head: u32,
    children: Box<[Id]>,
}

impl Language for Node {
    // egg indexes classes by this for matching, which is not used here.
    type Discriminant = ();

    fn discriminant(&self) {}

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

#[derive(Clone, Copy)]
enum Entry {
    /// Being added, with its leaf if it has been met again.
    Open(Option<Id>),
    Done(Id),
}

pub struct Graph<'m> {
    model: &'m Spt,
    mode: Mode,
    egraph: EGraph<Node, ()>,
    heads: Numbered<Head>,
    entries: FxHashMap<Term, Entry>,
    /// The latest order of each `+` and `|`. egg does not sort children again after a union.
    lists: Vec<(Id, Node)>,
    reasons: Numbered<Vec<Law>>,
    unsettled: bool,
    binders: bool,
}

impl<'m> Graph<'m> {
    pub fn new(model: &'m Spt, mode: Mode) -> Self {
        let egraph =
            if mode == Mode::Explained { EGraph::default().with_explanations_enabled() } else { EGraph::default() };
        Self {
            model,
            mode,
            egraph,
            heads: Default::default(),
            entries: Default::default(),
            lists: Default::default(),
            reasons: Default::default(),
            unsettled: false,
            binders: false,
        }
    }

    pub fn has_binders(&self) -> bool {
        self.binders
    }

    /// Adds terms with all that they can become. After an error the graph must be dropped.
    ///
    /// Classes that were apart stay apart, but their ids may change: compare through `find`.
    /// The flag says whether they may have.
    pub fn add_all(&mut self, terms: &[Term], watch: &Watch) -> Result<(Vec<Id>, bool), Stop> {
        let ids = terms.iter().map(|term| self.add(term, watch)).collect::<Result<_, _>>()?;
        let rebuilt = self.unsettled;
        while std::mem::take(&mut self.unsettled) {
            watch.spend(2 * self.entries.len())?;
            // egg times a rebuild for its log, and calibrating the real clock for that takes up to 200 ms.
            quanta::with_clock(&quanta::Clock::mock().0, || self.egraph.rebuild());
            self.sort_lists();
        }
        Ok((ids, rebuilt))
    }

    pub fn find(&self, id: Id) -> Id {
        self.egraph.find(id)
    }

    pub fn joins(&mut self, left: &Term, right: &Term, watch: &Watch) -> Result<bool, Stop> {
        let (ids, _) = self.add_all(&[left.clone(), right.clone()], watch)?;
        Ok(self.find(ids[0]) == self.find(ids[1]))
    }

    /// The laws in egg's explanation of why two terms are in one class, if they are.
    pub fn explain(&mut self, left: &Term, right: &Term, watch: &Watch) -> Result<Option<Vec<Law>>, Stop> {
        let (ids, _) = self.add_all(&[left.clone(), right.clone()], watch)?;
        if self.find(ids[0]) != self.find(ids[1]) {
            return Ok(None);
        }
        // egg builds and drops an explanation by recursion, as deep as the terms are.
        let stack = (1 << 20) + 4096 * self.entries.len();
        Ok(Some(stacker::maybe_grow(stack, stack, || {
            let explanation = self.egraph.explain_id_equivalence(ids[0], ids[1]);
            let mut pending: Vec<&Rc<TreeTerm<Node>>> = explanation.explanation_trees.iter().rev().collect();
            let mut met = FxHashSet::default();
            let mut laws = Vec::new();
            while let Some(step) = pending.pop() {
                if met.insert(Rc::as_ptr(step)) {
                    let reason =
                        step.forward_rule.or(step.backward_rule).and_then(|rule| rule.as_str().parse::<usize>().ok());
                    laws.extend(reason.iter().flat_map(|&reason| &self.reasons[reason]));
                    pending.extend(step.child_proofs.iter().flatten().rev());
                }
            }
            laws
        })))
    }

    fn add(&mut self, term: &Term, watch: &Watch) -> Result<Id, Stop> {
        let term = if self.mode == Mode::Explained { term.clone() } else { self.model.resolve(term) };
        match self.entries.get(&term).copied() {
            Some(Entry::Done(id) | Entry::Open(Some(id))) => return Ok(id),
            Some(Entry::Open(None)) => {
                let leaf = self.node(Head::Leaf(term.clone()), Vec::new());
                self.entries.insert(term, Entry::Open(Some(leaf)));
                return Ok(leaf);
            }
            None => self.entries.insert(term.clone(), Entry::Open(None)),
        };
        watch.spend(40 + 10 * term.renaming.pairs().len() + 5 * self.model[term.node].width as usize)?;
        let id =
            deep(|| if self.mode == Mode::Explained { self.written(&term, watch) } else { self.normal(&term, watch) })?;
        if let Some(Entry::Open(Some(leaf))) = self.entries.insert(term, Entry::Done(id)) {
            self.union(leaf, id, Vec::new());
        }
        Ok(id)
    }

    /// The term as the text has it, joined to its normal form by the laws that lead there.
    fn written(&mut self, term: &Term, watch: &Watch) -> Result<Id, Stop> {
        let model = self.model;
        let (head, operands) = match &model[term.node].operator {
            Operator::Call(instance, _) => {
                let leaf = self.node(Head::Leaf(term.clone()), Vec::new());
                let body = self.add(&model.unfold(term).expect("a name has a body"), watch)?;
                self.union(leaf, body, vec![Law::Unfold(*instance)]);
                return Ok(leaf);
            }
            Operator::Sum(parts) => (Head::Sum, parts.iter().map(|&part| model.operand(term, part)).collect()),
            Operator::Par(parts) => (Head::Par, parts.iter().map(|&part| model.operand(term, part)).collect()),
            Operator::Copies(part, count) => (Head::Par, vec![model.operand(term, *part); *count as usize]),
            Operator::Bind(..) => {
                let (body, bound) = model.enter_apart(term);
                (Head::Bind(bound), vec![body])
            }
            Operator::Zero | Operator::Prefix { .. } => return self.normal(term, watch),
        };
        let children = operands.iter().map(|operand| self.add(operand, watch)).collect::<Result<_, _>>()?;
        let written = self.node(head, children);
        let normal = self.normal(term, watch)?;
        self.union(written, normal, head_laws(model, term));
        Ok(written)
    }

    fn normal(&mut self, term: &Term, watch: &Watch) -> Result<Id, Stop> {
        let model = self.model;
        if model[term.node].thread {
            let mut summands = Vec::new();
            for Branch { action, blockers, then, .. } in model.branches(term) {
                let then = self.add(&then, watch)?;
                summands.push(self.node(Head::Prefix(action, blockers), vec![then]));
            }
            return Ok(self.list(Head::Sum, summands, self.horizon(term)));
        }
        let Group { threads, mut bound } = model.open(term, &Names::default())?;
        self.binders |= !bound.is_empty();
        let mut parts = Vec::new();
        for (mut thread, count) in threads {
            if self.mode == Mode::Skeleton {
                thread = model.rename(&thread, |name| if bound.contains(name) { name.blurred() } else { name });
            }
            if !self.vanishes(&thread) {
                parts.extend(std::iter::repeat_n(self.add(&thread, watch)?, count as usize));
            }
        }
        if self.mode == Mode::Skeleton {
            bound = Names::default();
        }
        let body = self.list(Head::Par, parts, Horizon::default());
        Ok(if bound.is_empty() { body } else { self.node(Head::Bind(bound), vec![body]) })
    }

    /// A skeleton has no hidden clock in a zero, since a law may take it out.
    fn horizon(&self, thread: &Term) -> Horizon {
        self.model.horizon(thread).without(Name::GONE.blurred()).without(Name::GONE.marked())
    }

    /// Whether a thread counts as `0_[]` here.
    pub fn vanishes(&self, thread: &Term) -> bool {
        self.horizon(thread).is_empty() && self.model.is_zero(thread)
    }

    fn list(&mut self, head: Head, mut items: Vec<Id>, horizon: Horizon) -> Id {
        match items[..] {
            [] => self.node(Head::Zero(horizon), items),
            [only] => only,
            _ => {
                if self.mode != Mode::Explained {
                    items.sort_unstable_by_key(|&id| self.find(id));
                }
                self.node(head, items)
            }
        }
    }

    fn node(&mut self, head: Head, children: Vec<Id>) -> Id {
        let unordered = matches!(head, Head::Sum | Head::Par);
        let node = Node { head: self.heads.insert_full(head).0 as u32, children: children.into() };
        let id = self.egraph.add_uncanonical(node.clone());
        if unordered {
            self.unsettled |= !node.children.is_sorted_by_key(|&id| self.find(id));
            self.lists.push((id, node));
        }
        id
    }

    fn sort_lists(&mut self) {
        for index in 0..self.lists.len() {
            if !self.lists[index].1.children.is_sorted_by_key(|&id| self.find(id)) {
                let (old, mut node) = self.lists[index].clone();
                node.children.sort_by_key(|&id| self.find(id));
                let new = self.egraph.add_uncanonical(node.clone());
                self.union(
                    old,
                    new,
                    vec![if self.heads[node.head as usize] == Head::Sum { Law::Sum } else { Law::Par }],
                );
                self.lists[index] = (new, node);
                self.unsettled = true;
            }
        }
    }

    fn union(&mut self, left: Id, right: Id, laws: Vec<Law>) {
        let reason = self.reasons.insert_full(laws).0.to_string();
        self.unsettled |= self.egraph.union_trusted(left, right, reason);
    }
}
