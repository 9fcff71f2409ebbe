//! The set of packed states, numbered in the order in which they are found.

use super::index::{Index, hash};
use crate::base::{Stop, Watch};

/// Numbers must leave a slot's top bit alone while the table is half full.
const MOST_STATES: usize = 1 << 30;

/// States, end to end.
pub struct States {
    words: Vec<u64>,
    /// Words in a state, or 0 if they vary: then `ends` has the end of each.
    stride: usize,
    ends: Vec<usize>,
    len: usize,
}

impl States {
    pub fn new(stride: usize) -> Self {
        Self { words: Vec::new(), stride, ends: Vec::new(), len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> &[u64] {
        if self.stride > 0 {
            self.run(number, 1)
        } else {
            &self.words[number.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[number]]
        }
    }

    /// Several states, for a fixed stride.
    #[inline(always)]
    pub fn run(&self, first: usize, count: usize) -> &[u64] {
        &self.words[first * self.stride..][..count * self.stride]
    }

    #[inline(always)]
    pub fn has_at(&self, number: usize, state: &[u64]) -> bool {
        // Where the caller's size is a constant, this lets the compiler use it.
        let own = if self.stride > 0 { &self.words[number * state.len()..][..state.len()] } else { self.get(number) };
        own.len() == state.len() && own.iter().zip(state).all(|(left, right)| left == right)
    }

    #[inline(always)]
    pub fn push(&mut self, state: &[u64]) {
        self.words.extend_from_slice(state);
        if self.stride == 0 {
            self.ends.push(self.words.len());
        }
        self.len += 1;
    }
}

pub struct Store {
    pub states: States,
    pub index: Index,
}

impl Store {
    pub fn new(stride: usize, threads: usize) -> Self {
        Self { states: States::new(stride), index: Index::new(threads) }
    }

    /// Makes room for more states, of `words` words in all. `insert` relies on it.
    pub fn reserve(&mut self, states: usize, words: usize, watch: &Watch) -> Result<(), Stop> {
        self.reserve_with(states, words, watch, Index::rebuild)
    }

    /// The same, with another way to fill a larger table.
    pub fn reserve_with(
        &mut self,
        states: usize,
        words: usize,
        watch: &Watch,
        rebuild: fn(&mut Index, &States, &Watch) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.states.len + states > MOST_STATES {
            return Err(Stop::States(MOST_STATES));
        }
        watch.make_room(&mut self.states.words, words)?;
        if self.index.widen(self.states.len + states, watch)? {
            rebuild(&mut self.index, &self.states, watch)?;
        }
        Ok(())
    }

    /// The number of a state, and whether it is new.
    #[inline(always)]
    pub fn insert_hashed(&mut self, state: &[u64], hash: u64) -> (u32, bool) {
        let (next, states) = (self.states.len as u32, &self.states);
        match self.index.whole().find_or_claim(hash, next, |number| states.has_at(number, state)) {
            Ok(number) => (number, false),
            Err(_) => {
                self.states.push(state);
                (next, true)
            }
        }
    }

    pub fn insert(&mut self, state: &[u64], watch: &Watch) -> Result<(u32, bool), Stop> {
        self.reserve(1, state.len(), watch)?;
        Ok(self.insert_hashed(state, hash(state)))
    }
}
