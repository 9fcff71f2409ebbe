//! The set of packed states, numbered in the order in which they are found.

use crate::base::{Stop, Watch};

/// States lie end to end in `words`. The open-addressing table holds only their numbers, with a few
/// bits of the hash above, so that it stays small enough for the caches to help.
pub struct Store {
    words: Vec<u64>,
    /// Words in a state, or 0 if they vary: then `ends` has the end of each.
    stride: usize,
    ends: Vec<usize>,
    len: usize,
    slots: Vec<u32>,
    bits: u32,
}

/// Numbers must leave a slot's top bit alone while the table is half full.
pub const MOST_STATES: usize = 1 << 30;

#[inline(always)]
pub fn hash(state: &[u64]) -> u64 {
    let fold = |value: u64, by: u64| {
        let product = u128::from(value) * u128::from(by);
        product as u64 ^ (product >> 64) as u64
    };
    let mixed = state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| fold(hash ^ word, 0x9e37_79b9_7f4a_7c15));
    fold(mixed, 0xc2b2_ae3d_27d4_eb4f)
}

impl Store {
    pub fn new(stride: usize) -> Self {
        Self { words: Vec::new(), stride, ends: Vec::new(), len: 0, slots: vec![0; 16], bits: 4 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> &[u64] {
        if self.stride > 0 {
            &self.words[number * self.stride..][..self.stride]
        } else {
            &self.words[number.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[number]]
        }
    }

    /// States end to end, for a fixed stride.
    pub fn run(&self, first: usize, count: usize) -> &[u64] {
        &self.words[first * self.stride..][..count * self.stride]
    }

    /// Makes room for more states, of `words` words in all. `insert` relies on it.
    pub fn reserve(&mut self, states: usize, words: usize, watch: &Watch) -> Result<(), Stop> {
        if self.len + states > MOST_STATES {
            return Err(Stop::States(MOST_STATES));
        }
        if self.words.capacity() - self.words.len() < words {
            // Growing by a quarter keeps the address space close to the memory in use.
            let more = words.max(self.words.len() / 4);
            watch.reserve_items::<u64>(more)?;
            self.words.try_reserve_exact(more).map_err(|_| watch.out_of_memory())?;
        }
        while 8 * (self.len + states) > 5 * self.slots.len() {
            self.grow(watch)?;
        }
        Ok(())
    }

    fn grow(&mut self, watch: &Watch) -> Result<(), Stop> {
        let size = 2 * self.slots.len();
        watch.reserve_items::<u32>(size / 2)?;
        // The states themselves give the hashes again, so the old table can go first.
        self.slots = Vec::new();
        self.slots.try_reserve_exact(size).map_err(|_| watch.out_of_memory())?;
        self.slots.resize(size, 0);
        self.bits += 1;
        let mut hashes = Vec::new();
        for first in (0..self.len).step_by(256) {
            watch.spend(64)?;
            hashes.clear();
            hashes.extend((first..self.len.min(first + 256)).map(|number| hash(self.get(number))));
            self.warm(&hashes);
            for (number, &hash) in (first..).zip(&hashes) {
                let mut slot = self.home(hash);
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & (size - 1);
                }
                self.slots[slot] = self.tag(hash) | (number as u32 + 1);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash << self.bits) as u32
    }

    /// Reads the slots that are about to be needed. The reads do not depend on each other, so their
    /// cache misses overlap.
    #[inline(always)]
    pub fn warm(&self, hashes: &[u64]) {
        std::hint::black_box(hashes.iter().fold(0, |all, &hash| all | self.slots[self.home(hash)]));
    }

    /// The number of a state, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, state: &[u64], hash: u64) -> (u32, bool) {
        let (tag, mask) = (self.tag(hash), self.slots.len() - 1);
        let mut slot = self.home(hash);
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                break;
            }
            let number = (entry ^ tag) as usize;
            if number <= mask {
                let other = self.get(number - 1);
                if other.len() == state.len() && state.iter().zip(other).all(|(left, right)| left == right) {
                    return (number as u32 - 1, false);
                }
            }
            slot = (slot + 1) & mask;
        }
        self.words.extend_from_slice(state);
        if self.stride == 0 {
            self.ends.push(self.words.len());
        }
        self.len += 1;
        self.slots[slot] = tag | self.len as u32;
        (self.len as u32 - 1, true)
    }
}
