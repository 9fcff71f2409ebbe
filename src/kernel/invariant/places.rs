//! All threads that a process can reach, with fixed names for its binders, and what each branch spawns.

use super::guard::{Counts, counts};
use crate::base::{Stop, grouped};
use crate::kernel::format::Invariant;
use crate::kernel::{Calculus, Refusal, Sites, State, Thread, ThreadId, require};
use crate::model::{Group, Names, Renaming};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const MOST_PLACES: usize = 50_000;

pub struct Place {
    pub id: ThreadId,
    pub thread: Rc<Thread>,
    pub idle: bool,
    /// One for each branch.
    pub spawns: Vec<Spawn>,
}

pub struct Spawn {
    pub gives: Counts,
    /// The names of the binders that it opens. They must be new: no other thread may hold one.
    pub opens: Names,
    /// The names that are free in its threads.
    pub holds: Names,
}

/// The continuation of a branch as threads, with the bound names that the least free copies give.
pub fn continuation(calculus: &Calculus, thread: &Thread, branch: usize) -> Result<Group, Stop> {
    let then = &thread.branches[branch].then;
    calculus.watch.spend(20 * calculus.model[then.node].width as usize)?;
    calculus.model.open(then, &calculus.visible)
}

/// The threads of a group, once its bound names are renamed.
pub fn renamed(calculus: &Calculus, group: &Group, renaming: &Renaming) -> Result<State, Stop> {
    let rename = |term| calculus.model.rename(term, |name| renaming.name(name));
    let same = renaming.pairs().is_empty();
    let thread = |term| calculus.intern(if same { Clone::clone(term) } else { rename(term) });
    group.threads.iter().map(|(term, count)| Ok((thread(term)?, *count))).collect()
}

pub struct Places {
    pub list: Vec<Place>,
    numbers: FxHashMap<ThreadId, u32>,
}

impl Places {
    /// Reads the threads of a certificate, and checks that no branch leads out of them.
    pub fn new(calculus: &Calculus, invariant: &Invariant) -> Result<Self, Refusal> {
        let sites = Sites::of(calculus);
        let mut this = Self { list: Vec::new(), numbers: FxHashMap::default() };
        for (index, entry) in invariant.threads.iter().enumerate() {
            let wrong = |what: &str| Refusal::new(format!("thread {index} {what}"));
            let id = calculus.intern(sites.thread(entry).ok_or_else(|| wrong("is not in the process"))?)?;
            let thread = calculus.thread(id);
            if this.numbers.insert(id, entry.same_as.unwrap_or(index as u32)).is_some() {
                return Err(wrong("is listed twice"));
            } else if let Some(other) = entry.same_as {
                let place = this.list.get(other as usize).ok_or_else(|| wrong("is put in no earlier place"))?;
                if !calculus.congruent_terms(&thread.term, &place.thread.term)? {
                    return Err(wrong("is not congruent to the thread of its place"));
                }
            } else if index != this.list.len() {
                return Err(wrong("is a place, and comes after a thread that is not"));
            } else if entry.idle && !calculus.is_idle(id)? {
                return Err(wrong("is not idle"));
            } else {
                this.list.push(Place { id, thread, idle: entry.idle, spawns: Vec::new() });
            }
        }
        require(this.list.len() <= MOST_PLACES, || format!("it has more than {} places", grouped(MOST_PLACES)))?;
        let openings: FxHashMap<_, _> = invariant.openings.iter().map(|one| ((one.place, one.branch), one)).collect();
        let branches = |place: u32| this.list.get(place as usize).map_or(0, |place| place.thread.branches.len());
        let known = openings.keys().filter(|&&(place, branch)| (branch as usize) < branches(place));
        require(known.count() == invariant.openings.len(), || "an opening is repeated, or names no branch".into())?;
        for place in 0..this.list.len() {
            let thread = this.list[place].thread.clone();
            for branch in 0..thread.branches.len() {
                let names = openings.get(&(place as u32, branch as u32)).map(|opening| sites.renaming(&opening.names));
                let spawn = this.spawn(calculus, &thread, branch, names.unwrap_or(Some(Renaming::default())));
                let at = |refusal: Refusal| refusal.within(format!("branch {branch} of thread {place}"));
                this.list[place].spawns.push(spawn.map_err(at)?);
            }
        }
        Ok(this)
    }

    fn spawn(
        &self,
        calculus: &Calculus,
        thread: &Thread,
        branch: usize,
        renaming: Option<Renaming>,
    ) -> Result<Spawn, Refusal> {
        let renaming = renaming.ok_or_else(|| Refusal::new("a new name is malformed"))?;
        let group = continuation(calculus, thread, branch)?;
        let opens = renaming.names(&group.bound);
        let free = calculus.model.free(&thread.branches[branch].then);
        let apart = renaming.pairs().iter().all(|&(from, _)| group.bound.contains(from))
            && opens.len() == group.bound.len()
            && opens.intersection(&free).is_empty()
            && opens.intersection(&calculus.visible).is_empty();
        require(apart, || "its new names are not new".into())?;
        Ok(Spawn { gives: self.marking(&renamed(calculus, &group, &renaming)?)?, holds: free.union(&opens), opens })
    }

    pub fn marking(&self, state: &[(ThreadId, u32)]) -> Result<Counts, Refusal> {
        let entry = |&(id, count): &(ThreadId, u32)| Some((*self.numbers.get(&id)?, i64::from(count)));
        let entries = state.iter().map(entry).collect::<Option<Vec<_>>>();
        entries.map(counts).ok_or_else(|| Refusal::new("it has a thread that is not listed"))
    }

    /// `None` if a place or a count is out of range.
    pub fn state(&self, marking: &Counts) -> Option<State> {
        let entry = |&(place, count): &(u32, i64)| Some((self.list.get(place as usize)?.id, count.try_into().ok()?));
        marking.iter().map(entry).collect()
    }
}
