//! Finds the places of a process, and picks fixed names for the binders that its threads open.

use crate::base::{Ordered, Stop, grouped};
use crate::kernel::format::{ClassThread, Invariant, Opening};
use crate::kernel::invariant::places::{MOST_PLACES, continuation, renamed};
use crate::kernel::{Sites, State, ThreadId};
use crate::model::{Name, Names, Renaming};
use crate::net::Net;
use rustc_hash::FxHashMap;

/// How many copies of one bound name a thread and its ancestors may have opened.
const MOST_GENERATIONS: usize = 6;

/// For a branch of a thread: names that were still held when it opened them.
pub type Taboos = FxHashMap<(ThreadId, usize), Names>;

struct Discovery<'a, 'c, 'm> {
    net: &'a mut Net<'c, 'm>,
    taboos: &'a Taboos,
    /// Each place, with the bound names of its ancestors. Those are the ones worth using again.
    places: Ordered<ThreadId, Names>,
    used: Names,
}

/// An invariant that has its threads and their openings, and nothing else yet.
pub fn discover(net: &mut Net, taboos: &Taboos) -> Result<Invariant, Stop> {
    let calculus = net.calculus;
    let sites = Sites::of(net.calculus);
    let initial = calculus.initial()?;
    let bound = calculus.group(&initial, &Names::default()).bound;
    let mut this = Discovery { net, taboos, places: Ordered::default(), used: calculus.visible.union(&bound) };
    this.add(initial, &Names::default(), &bound)?;
    let mut openings = Vec::new();
    let mut done = 0;
    while let Some((&place, inherited)) = this.places.get_index(done) {
        let thread = calculus.thread(place);
        let inherited = inherited.clone();
        for branch in 0..thread.branches.len() {
            let group = continuation(calculus, &thread, branch)?;
            let renaming = this.choose(place, branch, &group.bound, &inherited)?;
            this.add(renamed(calculus, &group, &renaming)?, &inherited, &renaming.names(&group.bound))?;
            let names = sites.spell_renaming(&renaming);
            if !names.is_empty() {
                openings.push(Opening { place: done as u32, branch: branch as u32, names });
            }
        }
        done += 1;
    }
    let entry = |id| sites.entry(&calculus.thread(id).term);
    let places = this.places.keys().map(|&place| ClassThread { idle: this.net.is_idle(place), ..entry(place) });
    let alias = |(id, place)| {
        let same_as = this.places.get_index_of(&place).filter(|_| id != place)?;
        Some(ClassThread { same_as: Some(same_as as u32), ..entry(id) })
    };
    Ok(Invariant {
        threads: places.chain(this.net.threads().filter_map(alias)).collect(),
        openings,
        ..Invariant::default()
    })
}

impl Discovery<'_, '_, '_> {
    fn add(&mut self, threads: State, inherited: &Names, opened: &Names) -> Result<(), Stop> {
        // Where two copies of a name are opened at once, each belongs to the threads that hold it.
        let mut copies = FxHashMap::<Name, usize>::default();
        opened.iter().for_each(|name| *copies.entry(name.with_copy(0)).or_default() += 1);
        let common = inherited.union(&opened.iter().filter(|name| copies[&name.with_copy(0)] == 1).collect());
        self.net.marking(threads.clone())?;
        for thread in threads {
            let place = self.net.marking(vec![thread])?[0].0;
            let held = self.net.calculus.thread(place).free.intersection(opened);
            self.places.entry(place).or_insert_with(|| common.union(&held));
        }
        if self.places.len() > MOST_PLACES {
            return Err(Stop::TooLarge(format!("it has more than {} different threads", grouped(MOST_PLACES))));
        }
        Ok(())
    }

    fn choose(&mut self, place: ThreadId, branch: usize, bound: &Names, inherited: &Names) -> Result<Renaming, Stop> {
        let model = self.net.calculus.model;
        let thread = self.net.calculus.thread(place);
        let taboo = self.taboos.get(&(place, branch)).cloned().unwrap_or_default();
        let mut taken = model.free(&thread.branches[branch].then).union(&taboo);
        let mut pairs = Vec::new();
        for name in bound.iter() {
            self.net.calculus.watch.spend(inherited.len())?;
            let kin: Vec<_> = inherited.iter().filter(|other| other.with_copy(0) == name.with_copy(0)).collect();
            let old = kin.iter().filter(|&&old| !taken.contains(old)).min_by_key(|&&old| !thread.free.contains(old));
            let chosen = match old {
                Some(&old) => old,
                None if kin.len() < MOST_GENERATIONS => name.with_copy(0).first_outside(&self.used.union(&taken)),
                None => return Err(piles_up(self.net, place, branch, name)),
            };
            taken = taken.with(chosen);
            self.used = self.used.with(chosen);
            pairs.push((name, chosen));
        }
        Ok(pairs.into_iter().collect())
    }
}

/// Names the construct that has no fixed names.
pub fn piles_up(net: &Net, place: ThreadId, branch: usize, name: Name) -> Stop {
    let model = net.calculus.model;
    let at = model.place(model[net.calculus.thread(place).branches[branch].prefix].span);
    let binder = if name.is_clock() { "hiding" } else { "restriction" };
    let name = model.symbols.spelling(name);
    Stop::Unsupported(format!(
        "the {binder} of `{name}` after the prefix at {at} is entered again while its old name is still held"
    ))
}
