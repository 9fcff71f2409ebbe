//! When one thread blocks another, as formulas.
//!
//! iA* is not always a formula, so there are two: `surely` implies that it blocks, and `perhaps` is implied by that.

use super::formula::Formula;
use super::net::{Blocker, Branch, Label, Member, Net, StageId, StemId, aim};
use super::term::{Term, all_with};
use crate::base::Numbered;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// How often the future of a thread is followed through one stage.
const MOST_VISITS: usize = 2;

/// The next variable that is not in use.
#[derive(Clone, Copy, Default)]
pub struct Fresh(u32);

impl Fresh {
    pub fn term(&mut self) -> Term {
        self.0 += 1;
        Term::variable(self.0 - 1)
    }

    /// `known`, and then new variables up to `count`.
    pub fn extend(&mut self, known: &[Term], count: u32) -> Vec<Term> {
        known.iter().cloned().chain((known.len() as u32..count).map(|_| self.term())).collect()
    }
}

/// A thread takes a branch, with values for the variables of its stage.
#[derive(Clone)]
pub struct Firing<'n> {
    pub thread: Member,
    pub branch: &'n Branch,
    pub values: Vec<Term>,
}

impl<'n> Firing<'n> {
    /// Any of the prefixes of a branch.
    pub fn any(net: &'n Net, thread: &Member, branch: &'n Branch, fresh: &mut Fresh) -> Self {
        Self { thread: thread.clone(), branch, values: fresh.extend(&thread.arguments, net[thread.stage].variables) }
    }

    /// One of the prefixes of a branch: if that is plain to see, the one whose label has these indices.
    pub fn aimed(net: &'n Net, thread: &Member, branch: &'n Branch, indices: &[Term]) -> Self {
        let mut values = thread.arguments.clone();
        values.resize(net[thread.stage].variables as usize, Term::default());
        aim(&branch.ranges, &mut values, branch.label.iter().flat_map(|label| &label.indices).zip(indices));
        Self { thread: thread.clone(), branch, values }
    }

    pub fn guard(&self) -> Formula {
        self.branch.guard.with(&self.values)
    }

    pub fn label(&self) -> Option<Label> {
        self.branch.label.as_ref().map(|label| label.with(&self.values))
    }

    pub fn indices(&self) -> Vec<Term> {
        self.label().map(|label| label.indices).unwrap_or_default()
    }

    pub fn blockers(&self) -> Vec<Blocker> {
        self.branch.blockers.iter().map(|blocker| blocker.with(&self.values)).collect()
    }

    /// It is a prefix, and its label is one of `labels` but not `taken`.
    fn is_among(&self, labels: &Blocker, taken: Option<&Label>) -> Formula {
        let Some(label) = self.label() else { return false.into() };
        Formula::all([labels.has(&label), self.guard(), taken.map_or(true.into(), |taken| !label.is(taken))])
    }
}

/// Threads that a thread can become, each under a condition, over its arguments and then so many variables in all.
struct Future {
    threads: Vec<(Formula, Member)>,
    variables: u32,
}

/// How a thread stands to a step.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    /// All of its iA* counts.
    Bystander,
    /// It takes this label, and its other initial actions count.
    Taking(Option<&'a Label>),
}

/// A stage, the clocks at which its future ends, and whether that has all that can happen.
type Outlook = (StageId, Vec<StemId>, bool);

pub struct Blocking<'n> {
    net: &'n Net,
    futures: RefCell<FxHashMap<Outlook, Rc<Future>>>,
}

impl<'n> Blocking<'n> {
    pub fn new(net: &'n Net) -> Self {
        Self { net, futures: RefCell::default() }
    }

    /// If this holds, `thread` blocks `firing`.
    pub fn surely(&self, thread: &Member, role: Role, firing: &Firing) -> Formula {
        self.blocks(thread, role, firing, None)
    }

    /// If `thread` blocks `firing`, this holds for some values of its new variables.
    pub fn perhaps(&self, thread: &Member, role: Role, firing: &Firing, fresh: &mut Fresh) -> Formula {
        self.blocks(thread, role, firing, Some(fresh))
    }

    fn blocks(&self, thread: &Member, role: Role, firing: &Firing, mut fresh: Option<&mut Fresh>) -> Formula {
        let net = self.net;
        if firing.branch.blockers.is_empty() {
            return false.into();
        }
        let future = self.future(thread.stage, &net[firing.thread.stage].horizon, fresh.is_some());
        let (threads, taken) = match role {
            Role::Bystander => (&future.threads[..], None),
            Role::Taking(label) => (&future.threads[..1], label),
        };
        let mut ways = Vec::new();
        for blocker in &firing.branch.blockers {
            let threats = blocker.co();
            for (condition, later) in threads {
                for branch in net[later.stage]
                    .branches
                    .iter()
                    .filter(|one| one.label.as_ref().is_some_and(|label| threats.may_have(label)))
                {
                    let threats = threats.with(&firing.values);
                    let values = fresh
                        .as_mut()
                        .map_or(thread.arguments.clone(), |fresh| fresh.extend(&thread.arguments, future.variables));
                    let later = Member { stage: later.stage, arguments: all_with(&later.arguments, &values) };
                    let prefix = match &mut fresh {
                        Some(fresh) => Firing::any(net, &later, branch, fresh),
                        None => Firing::aimed(net, &later, branch, &threats.from),
                    };
                    ways.push(condition.with(&values).and(prefix.is_among(&threats, taken)));
                }
            }
        }
        Formula::any(ways)
    }

    /// The thread itself is the first of its future.
    fn future(&self, stage: StageId, clocks: &[StemId], all: bool) -> Rc<Future> {
        let mut futures = self.futures.borrow_mut();
        let future = futures.entry((stage, clocks.to_vec(), all)).or_insert_with(|| {
            let mut fresh = Fresh::default();
            let first = Member { stage, arguments: fresh.extend(&[], self.net[stage].arity) };
            let threads = if all {
                self.all_that_may_come(first, clocks, &mut fresh)
            } else {
                self.some_that_must(first, clocks)
            };
            Rc::new(Future { threads, variables: fresh.0 })
        });
        future.clone()
    }

    fn before_tick<'a>(&self, stage: StageId, clocks: &'a [StemId]) -> impl Iterator<Item = &'n Branch> + use<'n, 'a> {
        self.net[stage].branches.iter().filter(|branch| branch.clock().is_none_or(|clock| !clocks.contains(&clock)))
    }

    /// A stage that is met again and again gets any arguments, which covers every later visit.
    fn all_that_may_come(&self, first: Member, clocks: &[StemId], fresh: &mut Fresh) -> Vec<(Formula, Member)> {
        let mut threads = vec![first];
        let mut covered = Numbered::default();
        let mut done = 0;
        while let Some(thread) = threads.get(done).cloned() {
            done += 1;
            let values = fresh.extend(&thread.arguments, self.net[thread.stage].variables);
            for gift in self
                .before_tick(thread.stage, clocks)
                .flat_map(|branch| &branch.outcomes)
                .flat_map(|outcome| &outcome.gifts)
            {
                let mut next = gift.member(&values);
                if covered.contains(&next.stage) || threads.contains(&next) {
                    continue;
                }
                if threads.iter().filter(|other| other.stage == next.stage).count() == MOST_VISITS || is_large(&next) {
                    covered.insert(next.stage);
                    next.arguments = fresh.extend(&[], self.net[next.stage].arity);
                }
                threads.push(next);
            }
        }
        threads.into_iter().map(|thread| (true.into(), thread)).collect()
    }

    /// Only ways without a loop or a binder are followed.
    fn some_that_must(&self, first: Member, clocks: &[StemId]) -> Vec<(Formula, Member)> {
        let mut threads = vec![(Formula::from(true), first)];
        let mut done = 0;
        while let Some((condition, thread)) = threads.get(done).cloned() {
            done += 1;
            for branch in
                self.before_tick(thread.stage, clocks).filter(|branch| branch.ranges.is_empty() && !branch.opens)
            {
                for outcome in &branch.outcomes {
                    let way =
                        condition.clone().and(branch.guard.clone().and(outcome.guard.clone()).with(&thread.arguments));
                    for next in
                        outcome.gifts.iter().filter(|gift| gift.is_plain()).map(|gift| gift.member(&thread.arguments))
                    {
                        let known =
                            threads.iter().any(|(other, same)| *same == next && (other.is_true() || *other == way));
                        if !known
                            && !is_large(&next)
                            && threads.iter().filter(|(_, other)| other.stage == next.stage).count() < MOST_VISITS
                        {
                            threads.push((way.clone(), next));
                        }
                    }
                }
            }
        }
        threads
    }
}

fn is_large(thread: &Member) -> bool {
    const MOST_ATOMS: usize = 20;
    thread.arguments.iter().any(|term| term.size(MOST_ATOMS) > MOST_ATOMS)
}
