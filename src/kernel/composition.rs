//! The preservation rule with its side condition, which `docs/composition.md` proves.

use super::StateProperty;
use super::evidence::{Checker, Part};
use super::format::Composition;
use super::side_condition::{Summaries, Summary};
use super::{Calculus, Demand, Refusal, State, require, shape};
use crate::base::{Ordered, Stop, limits};
use crate::model::{Group, Horizon, Name, Names};
use rustc_hash::FxHashMap;

/// The first state of a process, and how many of its threads hold each bound name.
pub struct Whole {
    pub state: State,
    holders: FxHashMap<Name, u64>,
}

/// Parts that are one and the same up to an injective renaming.
#[derive(Default)]
pub struct Kind {
    /// For each, the positions of its threads in the state.
    pub parts: Vec<Vec<u32>>,
    pub copies: u64,
    /// How many of them have each visible clock. Their text does not tell, since it renames clocks too.
    clocks: FxHashMap<Name, u64>,
}

impl Kind {
    /// What all of them bring to the side condition, if each brings `one`.
    pub fn summaries(&self, calculus: &Calculus, one: Summary) -> Summaries {
        let entry = |(&clock, &holders): (&Name, &u64)| {
            (calculus.model.symbols.name(clock), if holders > 1 { one.beside(one) } else { one })
        };
        Summaries(self.clocks.iter().map(entry).collect())
    }
}

impl Whole {
    pub fn new(calculus: &Calculus) -> Result<Self, Stop> {
        let mut this = Self { state: calculus.initial()?, holders: FxHashMap::default() };
        this.holders = this.holders(calculus, &this.state)?;
        Ok(this)
    }

    fn holders(&self, calculus: &Calculus, threads: &State) -> Result<FxHashMap<Name, u64>, Stop> {
        let mut holders = FxHashMap::default();
        for &(id, count) in threads {
            let free = &calculus.thread(id).free;
            calculus.watch.spend(free.len())?;
            let bound = free.iter().filter(|&name| !calculus.visible.contains(name));
            bound.for_each(|name| *holders.entry(name).or_default() += u64::from(count));
        }
        Ok(holders)
    }

    /// Some of the threads, under the binders that no other thread needs, and the bound names that they share.
    pub fn part(&self, calculus: &Calculus, threads: &State) -> Result<(Group, Names), Stop> {
        let own = self.holders(calculus, threads)?;
        let names = |private| own.keys().copied().filter(|name| (own[name] == self.holders[name]) == private).collect();
        let threads = threads.iter().map(|&(id, count)| (calculus.thread(id).term.clone(), count)).collect();
        Ok((Group { threads, bound: names(true) }, names(false)))
    }

    /// Each of `groups` is a part, and so is each copy of every other thread. They are listed by their text.
    pub fn kinds(&self, calculus: &Calculus, groups: &[Vec<u32>]) -> Result<Ordered<String, Kind>, Stop> {
        let mut left = Vec::from_iter(self.state.iter().copied().map(Some));
        let mut kinds = Ordered::<String, Kind>::default();
        let mut bytes = 0;
        let mut add = |positions: Vec<u32>, threads: State, copies: u32| {
            let (part, shared) = self.part(calculus, &threads)?;
            // Hiding does not preserve coherence, so it has to stay inside a part.
            if shared.iter().any(Name::is_clock) {
                return Err(Stop::Unsupported("two parts share a hidden clock".into()));
            }
            let text = shape::text(calculus, &part)?;
            // Each text repeats the definitions that it reaches, so together they can be far larger than the model.
            bytes += if kinds.contains_key(&text) { 0 } else { text.len() as u64 };
            if bytes > limits::FILE_BYTES {
                return Err(Stop::TooLarge(format!("its distinct parts take over {} MiB", limits::FILE_BYTES >> 20)));
            }
            let kind = kinds.entry(text).or_default();
            kind.parts.push(positions);
            kind.copies += u64::from(copies);
            let horizon = Horizon::union_of(threads.iter().map(|&(id, _)| calculus.thread(id).horizon.clone()));
            for clock in horizon.intersection(&calculus.clocks).iter() {
                *kind.clocks.entry(clock).or_default() += u64::from(copies);
            }
            Ok(())
        };
        for group in groups {
            let threads = group.iter().map(|&position| left.get_mut(position as usize)?.take()).collect();
            let threads =
                Option::ok_or(threads, Stop::Unsupported("a group names a thread twice, or no thread".into()))?;
            add(group.clone(), threads, 1)?;
        }
        for (position, thread) in (0..).zip(left) {
            thread.map_or(Ok(()), |(id, count)| add(vec![position], vec![(id, 1)], count))?;
        }
        Ok(kinds)
    }
}

pub fn check(
    checker: &mut Checker,
    calculus: &Calculus,
    composition: &Composition,
    demand: Demand,
) -> Result<(), Refusal> {
    let kinds = Whole::new(calculus)?.kinds(calculus, &composition.groups)?;
    require(kinds.len() == composition.lemmas.len(), || "it does not have one lemma for each distinct part".into())?;
    let mut all = Summaries::default();
    for ((text, kind), lemma) in kinds.iter().zip(&composition.lemmas) {
        let one = checker.lemma(&Part::new(text, calculus.watch)?, lemma, StateProperty::Coherent)?;
        all = all.beside(kind.summaries(calculus, one));
    }
    require(all.meets(demand), || "the side condition of the composition rule is not met".into())
}
