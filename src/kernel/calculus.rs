//! The derivatives of one process, as multisets of threads, and how a step changes them.

use super::Congruence;
use super::fingerprint::Opening;
use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::model::{
    Branch, Enabling, Group, Horizon, Labels, Names, NodeId, Opener, Potentials, Spt, Term, labels_on, too_many_copies,
};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ThreadId(pub u32);

pub struct Thread {
    pub term: Term,
    pub horizon: Horizon,
    pub free: Names,
    /// In the order of the text. A prefix that unfolding repeats is listed once.
    pub branches: Vec<Branch>,
    /// The paper's iA, without `tau`.
    pub initial: Labels,
    potentials: RefCell<Vec<(Horizon, Labels)>>,
    /// The threads that each branch leads to, if they are the same in every state.
    spawns: Vec<OnceCell<State>>,
    pub(super) opening: OnceCell<Opening>,
}

impl Thread {
    /// iA without the action of one branch: what competes with that branch.
    pub fn rivals(&self, branch: u32) -> Labels {
        self.branches[branch as usize].action.label().map_or(self.initial.clone(), |label| self.initial.without(label))
    }
}

/// `M1^k1 | … | Mn^kn`, under a binder for every name that is not free in the first process.
pub type State = Vec<(ThreadId, u32)>;

/// Some copies of the thread at one position of a state take one branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Move {
    pub position: u32,
    pub branch: u32,
    pub copies: u32,
}

/// A process, and all that has been learnt about the threads of its derivatives.
pub struct Calculus<'m> {
    pub model: &'m Spt,
    pub watch: &'m Watch,
    pub root: NodeId,
    /// The free names of the process. Derivatives have no others.
    pub visible: Names,
    pub visible_labels: Labels,
    /// The horizon of the process, and of all its derivatives.
    pub clocks: Horizon,
    /// Threads of which the first state may have any number more. Only an invariant can cover that.
    pub unbounded: Vec<Term>,
    threads: RefCell<Ordered<Term, Rc<Thread>>>,
    /// Threads that are known to be congruent to another one.
    aliases: FxHashMap<ThreadId, ThreadId>,
    potentials: RefCell<Potentials>,
    congruence: RefCell<Congruence<'m>>,
}

impl<'m> Calculus<'m> {
    pub fn new(model: &'m Spt, root: NodeId, watch: &'m Watch) -> Self {
        let visible = model[root].free.clone();
        let clocks = model[root].horizon.clone();
        let visible_labels = labels_on(&visible);
        let congruence = RefCell::new(Congruence::new(model, watch));
        Self {
            model,
            watch,
            root,
            visible,
            visible_labels,
            clocks,
            unbounded: Default::default(),
            threads: Default::default(),
            aliases: Default::default(),
            potentials: Default::default(),
            congruence,
        }
    }

    pub fn with_unbounded(self, threads: &[Term]) -> Self {
        Self { unbounded: threads.to_vec(), ..self }
    }

    pub fn initial(&self) -> Result<State, Stop> {
        self.merged(self.intern_all(self.model.open(&self.root.into(), &self.visible)?.threads)?)
    }

    pub fn intern(&self, term: Term) -> Result<ThreadId, Stop> {
        let mut threads = self.threads.borrow_mut();
        if let Some(index) = threads.get_index_of(&term) {
            return Ok(ThreadId(index as u32));
        }
        self.watch.spend(20 * self.model[term.node].width as usize)?;
        let branches = Vec::from_iter(self.model.branches(&term).into_iter().collect::<Numbered<_>>());
        let thread = Thread {
            horizon: self.model.horizon(&term),
            free: self.model.free(&term),
            initial: branches.iter().filter_map(|branch| branch.action.label()).collect(),
            potentials: RefCell::default(),
            spawns: vec![OnceCell::new(); branches.len()],
            opening: OnceCell::new(),
            term: term.clone(),
            branches,
        };
        Ok(ThreadId(threads.insert_full(term, Rc::new(thread)).0 as u32))
    }

    fn intern_all(&self, threads: Vec<(Term, u32)>) -> Result<State, Stop> {
        threads.into_iter().map(|(term, count)| Ok((self.intern(term)?, count))).collect()
    }

    pub fn thread(&self, id: ThreadId) -> Rc<Thread> {
        self.threads.borrow()[id.0 as usize].clone()
    }

    /// From now on `other` stands for `thread` in every state, if the two are congruent.
    pub fn identify(&mut self, thread: ThreadId, other: ThreadId) -> Result<bool, Stop> {
        let congruent = self.congruent_terms(&self.thread(thread).term, &self.thread(other).term)?;
        if congruent {
            self.aliases.insert(thread, other);
        }
        Ok(congruent)
    }

    /// What a bystander predicts at a horizon C: its iA*_C, or under immediate enabling its iA.
    pub fn potential(&self, thread: &Thread, horizon: &Horizon) -> Labels {
        if self.model.enabling == Some(Enabling::Immediate) {
            return thread.initial.clone();
        }
        let stops = horizon.intersection(&thread.horizon);
        let mut known = thread.potentials.borrow_mut();
        if let Some((_, labels)) = known.iter().find(|(other, _)| *other == stops) {
            return labels.clone();
        }
        let labels = self.potentials.borrow_mut().of(self.model, &thread.term, &stops);
        known.push((stops, labels.clone()));
        labels
    }

    /// What the thread at `position` predicts against one of the `moves` of a step: by its other
    /// branches if it takes part, and by its iA* if a copy stands by.
    #[cfg(feature = "prover")]
    pub fn contribution(&self, state: &State, moves: &[Move], against: &Move, position: usize) -> Labels {
        let thread = self.thread(state[position].0);
        let own = self.thread(state[against.position as usize].0);
        let here = || moves.iter().filter(|other| other.position as usize == position);
        let rivals =
            here().filter(|other| *other != against || other.copies > 1).map(|other| thread.rivals(other.branch));
        let stands_by = state[position].1 > here().map(|other| other.copies).sum();
        Labels::union_of(rivals.chain(stands_by.then(|| self.potential(&thread, &own.horizon))))
    }

    /// The threads that a branch leads to, unless it opens a binder: then they depend on the state.
    pub fn spawn<'t>(&self, thread: &'t Thread, branch: usize) -> Result<Option<&'t State>, Stop> {
        let then = &thread.branches[branch].then;
        let known = &thread.spawns[branch];
        if known.get().is_none() && !self.model[then.node].binds {
            let node = &self.model[then.node];
            self.watch.spend(if node.thread { 1 } else { node.width as usize })?;
            let threads = self.intern_all(self.model.open(then, &Names::default())?.threads)?;
            return Ok(Some(known.get_or_init(|| threads)));
        }
        Ok(known.get())
    }

    /// The state after `moves`, which are in order. What a thread becomes stands where it stood.
    pub fn target(&self, state: &[(ThreadId, u32)], moves: &[Move]) -> Result<State, Stop> {
        self.watch.spend(2 * state.len())?;
        let mut target = Vec::with_capacity(state.len() + 2);
        let mut opener = None;
        let mut rest = moves;
        for (position, &(id, count)) in state.iter().enumerate() {
            let here;
            (here, rest) = rest.split_at(rest.partition_point(|one| one.position as usize <= position));
            target.push((id, count - here.iter().map(|one| one.copies).sum::<u32>()));
            for one in here {
                let thread = self.thread(id);
                if let Some(spawn) = self.spawn(&thread, one.branch as usize)? {
                    for &(id, count) in spawn {
                        target.push((id, count.checked_mul(one.copies).ok_or_else(too_many_copies)?));
                    }
                } else {
                    let opener = opener.get_or_insert_with(|| Opener::new(self.model, self.held(state, moves)));
                    let then = &thread.branches[one.branch as usize].then;
                    self.watch.spend(10 * state.len() + self.model[then.node].width as usize * one.copies as usize)?;
                    opener.add(then, one.copies)?;
                    target.extend(self.intern_all(opener.take())?);
                }
            }
        }
        self.merged(target)
    }

    /// The names that a binder opened by `moves` must avoid.
    fn held(&self, state: &[(ThreadId, u32)], moves: &[Move]) -> Names {
        let mut left = state.to_vec();
        let mut held = self.visible.clone();
        for one in moves {
            let (id, count) = &mut left[one.position as usize];
            *count -= one.copies;
            held = held.union(&self.model.free(&self.thread(*id).branches[one.branch as usize].then));
        }
        left.iter().filter(|(_, count)| *count > 0).fold(held, |held, &(id, _)| held.union(&self.thread(id).free))
    }

    /// Lists each thread once, where it first stands.
    pub fn merged(&self, threads: State) -> Result<State, Stop> {
        let mut counts = Ordered::<ThreadId, u32>::with_capacity_and_hasher(threads.len(), Default::default());
        for (id, count) in threads.into_iter().filter(|&(_, count)| count > 0) {
            let total = counts.entry(self.aliases.get(&id).copied().unwrap_or(id)).or_default();
            *total = total.checked_add(count).ok_or_else(too_many_copies)?;
        }
        Ok(counts.into_iter().collect())
    }

    /// A state as a term. Names in `pinned` count as free, which makes ≡ finer.
    pub fn group(&self, state: &[(ThreadId, u32)], pinned: &Names) -> Group {
        let names = Names::union_of(state.iter().map(|&(id, _)| self.thread(id).free.clone()));
        let threads = state.iter().map(|&(id, count)| (self.thread(id).term.clone(), count)).collect();
        Group { threads, bound: names.minus(&self.visible).minus(pinned) }
    }

    pub fn congruent(&self, left: &State, right: &State, pinned: &Names) -> Result<bool, Stop> {
        Ok(sorted(left) == sorted(right)
            || self.weight(left)? == self.weight(right)?
                && self.fingerprint(left)? == self.fingerprint(right)?
                && self.congruent_by_search(left, right, pinned)?)
    }

    pub fn congruent_by_search(&self, left: &State, right: &State, pinned: &Names) -> Result<bool, Stop> {
        self.congruence.borrow_mut().of_groups(&self.group(left, pinned), &self.group(right, pinned))
    }

    pub fn congruent_terms(&self, left: &Term, right: &Term) -> Result<bool, Stop> {
        self.congruence.borrow_mut().of_terms(left, right)
    }
}

/// The same for all orders of a state's threads.
pub fn sorted(state: &[(ThreadId, u32)]) -> State {
    let mut state = state.to_vec();
    state.sort_unstable();
    state
}
