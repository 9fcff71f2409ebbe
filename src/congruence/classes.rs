//! Numbers states modulo the exact congruence.
//!
//! A fingerprint that congruent states share leaves few candidates for the exact decision. It
//! refines the colours of threads and bound names against each other, starting from skeletons.

use super::{GRAPH_EFFORT, Graph, Mode};
use crate::base::{Ordered, Stop, Watch};
use crate::kernel::{Calculus, Congruence, State, mix};
use crate::model::{Name, Names, Term};
use egg::Id;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::rc::Rc;

/// A thread with more bound names than this does not tell them apart: each costs a skeleton.
const MOST_ROLES: usize = 16;

/// A thread's skeleton, and for each bound name the skeleton in which that name stands out.
struct Colours {
    own: u64,
    roles: Vec<(Name, u64)>,
}

pub struct Classes<'c, 'm> {
    calculus: &'c Calculus<'m>,
    skeletons: Graph<'m>,
    effort: Watch,
    /// The colour of each skeleton class, which stays when the class's id changes.
    palette: FxHashMap<Id, u64>,
    colours: FxHashMap<Term, Rc<Colours>>,
    search: Congruence<'m>,
    known: FxHashMap<State, u32>,
    buckets: FxHashMap<u64, Vec<u32>>,
    /// The first state met of each class.
    pub states: Vec<State>,
}

fn digest(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl<'c, 'm> Classes<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>) -> Self {
        let skeletons = Graph::new(calculus.model, Mode::Skeleton);
        let search = Congruence::new(calculus.model, calculus.watch);
        let effort = calculus.watch.allowing(2 * GRAPH_EFFORT);
        Self {
            calculus,
            skeletons,
            effort,
            palette: Default::default(),
            colours: Default::default(),
            search,
            known: Default::default(),
            buckets: Default::default(),
            states: Default::default(),
        }
    }

    /// The number of a state's class. Classes are numbered in the order in which they are met.
    pub fn number(&mut self, state: State) -> Result<u32, Stop> {
        // A lookup hashes and compares the whole state, in a table that outgrows the caches.
        self.calculus.watch.spend(20 + 6 * state.len())?;
        if let Some(&number) = self.known.get(&state) {
            return Ok(number);
        }
        // Skeletons see all that a thread can become, and the kernel sees how its first names go together.
        let fingerprint = mix(self.fingerprint(&state)?, self.calculus.fingerprint(&state)?);
        let bucket = self.buckets.entry(fingerprint).or_default();
        let mut number = self.states.len() as u32;
        for &other in bucket.iter() {
            if self.calculus.congruent_by_search(&state, &self.states[other as usize], &Names::default())? {
                number = other;
                break;
            }
        }
        if number as usize == self.states.len() {
            bucket.push(number);
            self.states.push(state.clone());
        }
        self.known.insert(state, number);
        Ok(number)
    }

    fn fingerprint(&mut self, state: &State) -> Result<u64, Stop> {
        let group = self.search.collected(self.calculus.group(state, &Names::default()));
        let mut threads = Vec::new();
        for (thread, count) in &group.threads {
            threads.push((self.colours(thread)?, u64::from(*count)));
        }
        let mut names: Ordered<Name, u64> =
            threads.iter().flat_map(|(colours, _)| &colours.roles).map(|&(name, _)| (name, 0)).collect();
        let mut distinct = 0;
        loop {
            self.calculus.watch.spend(3 * (threads.len() + names.len()))?;
            let mut total = 0u64;
            let mut next = vec![0u64; names.len()];
            for (colours, count) in &threads {
                let colour = colours
                    .roles
                    .iter()
                    .fold(colours.own, |sum, (name, role)| sum.wrapping_add(mix(*role, names[name])));
                // Sums, so that one thread twice and two congruent threads weigh the same.
                total = total.wrapping_add(mix(colour, 1).wrapping_mul(*count));
                for (name, role) in &colours.roles {
                    let slot = &mut next[names.get_index_of(name).unwrap_or_default()];
                    *slot = slot.wrapping_add(mix(colour, *role).wrapping_mul(*count));
                }
            }
            let before = std::mem::replace(&mut distinct, names.values().collect::<FxHashSet<_>>().len());
            if distinct <= before {
                return Ok(total);
            }
            names.values_mut().zip(next).for_each(|(colour, around)| *colour = mix(*colour, around));
        }
    }

    fn colours(&mut self, thread: &Term) -> Result<Rc<Colours>, Stop> {
        if let Some(known) = self.colours.get(thread) {
            return Ok(known.clone());
        }
        let model = self.calculus.model;
        let bound = model.free(thread).minus(&self.calculus.visible);
        let marking = |marked: Option<Name>| {
            if bound.is_empty() {
                return thread.clone();
            }
            model.rename(thread, |name| match bound.contains(name) {
                true if Some(name) == marked => name.marked(),
                true => name.blurred(),
                false => name,
            })
        };
        let told: Vec<_> = bound.iter().filter(|_| bound.len() <= MOST_ROLES).collect();
        let terms: Vec<_> = [None].into_iter().chain(told.iter().copied().map(Some)).map(marking).collect();
        let (ids, rebuilt) = self.skeletons.add_all(&terms, &self.effort)?;
        if rebuilt {
            self.palette = self.palette.iter().map(|(&id, &colour)| (self.skeletons.find(id), colour)).collect();
        }
        let mut paint = |id: Id| {
            let new = digest(self.palette.len());
            *self.palette.entry(self.skeletons.find(id)).or_insert(new)
        };
        let own = paint(ids[0]);
        let colours =
            Rc::new(Colours { own, roles: told.into_iter().zip(ids[1..].iter().map(|&id| paint(id))).collect() });
        self.colours.insert(thread.clone(), colours.clone());
        Ok(colours)
    }
}
