//! A set of packed states, each with the position at which it was added.

use super::bits::starts_with;
use crate::base::{Stop, Watch};

/// How many probes are warmed together.
pub const WAVE: usize = 1024;

#[inline(always)]
pub fn hash(state: &[u64]) -> u64 {
    let fold = |value: u64, by: u64| {
        let product = u128::from(value) * u128::from(by);
        product as u64 ^ (product >> 64) as u64
    };
    let mixed = state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| fold(hash ^ word, 0x9e37_79b9_7f4a_7c15));
    fold(mixed, 0xc2b2_ae3d_27d4_eb4f)
}

/// States lie end to end in `words`. The open-addressing table holds only their positions, with a few
/// bits of the hash above, so that it stays small enough for the caches to help.
///
/// The alignment keeps the threads of two shards off one cache line.
#[repr(align(128))]
pub struct Shard {
    words: Vec<u64>,
    /// Words in a state, or 0 if they vary: then `ends` has the end of each.
    stride: usize,
    ends: Vec<usize>,
    len: usize,
    slots: Vec<u32>,
    bits: u32,
}

impl Shard {
    pub fn new(stride: usize) -> Self {
        Self { words: Vec::new(), stride, ends: Vec::new(), len: 0, slots: vec![0; 16], bits: 4 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> &[u64] {
        if self.stride > 0 {
            self.run(position, 1)
        } else {
            &self.words[position.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[position]]
        }
    }

    /// States end to end, for a fixed stride.
    #[inline(always)]
    pub fn run(&self, first: usize, count: usize) -> &[u64] {
        &self.words[first * self.stride..][..count * self.stride]
    }

    /// Makes room for `total` states, and for `words` more words. `insert` relies on it.
    pub fn reserve(&mut self, total: usize, words: usize, watch: &Watch) -> Result<(), Stop> {
        watch.make_room(&mut self.words, words)?;
        if 8 * total > 5 * self.slots.len() {
            self.grow((8 * total).div_ceil(5).next_power_of_two(), watch)
        } else {
            Ok(())
        }
    }

    /// This is not charged as effort, since the time at which it happens depends on the number of threads.
    fn grow(&mut self, size: usize, watch: &Watch) -> Result<(), Stop> {
        watch.reserve_if_large(size_of::<u32>() * (size - self.slots.len()))?;
        // The states themselves give the hashes again, so the old table can go first.
        self.slots = Vec::new();
        self.bits = size.ilog2();
        self.slots.try_reserve_exact(size).map_err(|_| watch.out_of_memory())?;
        self.slots.resize(size, 0);
        let mut hashes = Vec::new();
        for first in (0..self.len).step_by(WAVE) {
            if first % (WAVE * WAVE) == 0 {
                watch.in_time()?;
            }
            hashes.clear();
            hashes.extend((first..self.len.min(first + WAVE)).map(|position| hash(self.get(position))));
            self.warm(&hashes);
            for (position, &hash) in (first..).zip(&hashes) {
                let mut slot = self.home(hash);
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & (size - 1);
                }
                self.slots[slot] = self.tag(hash) | (position as u32 + 1);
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

    #[inline(always)]
    fn has_at(&self, position: usize, state: &[u64]) -> bool {
        // Where the caller's size is a constant, this lets the compiler use it.
        if self.stride > 0 {
            starts_with(&self.words[position * state.len()..], state)
        } else {
            self.get(position) == state
        }
    }

    /// The position of a state, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, state: &[u64], hash: u64) -> (u32, bool) {
        let tag = self.tag(hash);
        let mask = self.slots.len() - 1;
        let mut slot = self.home(hash);
        while self.slots[slot] != 0 {
            let entry = (self.slots[slot] ^ tag) as usize;
            if entry <= mask && self.has_at(entry - 1, state) {
                return (entry as u32 - 1, false);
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
