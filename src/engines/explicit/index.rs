//! An open-addressing table from the hash of a state to its number.

use super::store::States;
use crate::base::{Stop, Watch};
use rayon::prelude::*;

/// How many probes are warmed together.
pub const WAVE: usize = 256;
/// With this many slots in each shard, chance cannot fill one while the table has room.
const LEAST_SLOTS: usize = 1 << 10;

#[inline(always)]
pub fn hash(state: &[u64]) -> u64 {
    let fold = |value: u64, by: u64| {
        let product = u128::from(value) * u128::from(by);
        product as u64 ^ (product >> 64) as u64
    };
    let mixed = state.iter().fold(0x243f_6a88_85a3_08d3, |hash, word| fold(hash ^ word, 0x9e37_79b9_7f4a_7c15));
    fold(mixed, 0xc2b2_ae3d_27d4_eb4f)
}

/// Which of so many shards has the slot for a hash.
#[inline(always)]
pub fn owner(hash: u64, shards: usize) -> usize {
    (((hash >> 32) * shards as u64) >> 32) as usize
}

/// A slot holds only a number, with a few bits of the hash above, so that the table stays small enough
/// for the caches to help. It divides into shards that no probe leaves, so each can have its own thread.
pub struct Index {
    slots: Vec<u32>,
    /// There are 2^bits slots, once the table is built.
    bits: u32,
    pub shards: usize,
}

/// The whole table, or one shard.
pub struct Slots<'a> {
    slots: &'a mut [u32],
    bits: u32,
    /// The slots of a shard, less one.
    wrap: usize,
}

impl Index {
    pub fn new(threads: usize) -> Self {
        let shards = threads.next_power_of_two();
        Self { slots: vec![0; shards * LEAST_SLOTS], bits: (shards * LEAST_SLOTS).ilog2(), shards }
    }

    #[inline(always)]
    pub fn whole(&mut self) -> Slots<'_> {
        Slots { wrap: (self.slots.len() >> self.shards.ilog2()) - 1, slots: &mut self.slots, bits: self.bits }
    }

    pub fn each_shard(&mut self) -> impl IndexedParallelIterator<Item = Slots<'_>> {
        let (size, bits) = (self.slots.len() / self.shards, self.bits);
        self.slots.par_chunks_mut(size).map(move |slots| Slots { slots, bits, wrap: size - 1 })
    }

    /// Makes room for so many states. Says whether that has emptied the table, which must then be rebuilt.
    pub fn widen(&mut self, states: usize, watch: &Watch) -> Result<bool, Stop> {
        if 8 * states <= 5 * self.slots.len() {
            return Ok(false);
        }
        let size = (8 * states).div_ceil(5).next_power_of_two();
        watch.reserve_if_large(size_of::<u32>() * (size - self.slots.len()))?;
        // The states themselves give the hashes again, so the old table can go first.
        (self.slots, self.bits) = (Vec::new(), size.ilog2());
        self.slots.try_reserve_exact(size).map_err(|_| watch.out_of_memory())?;
        Ok(true)
    }

    pub fn rebuild(&mut self, states: &States, watch: &Watch) -> Result<(), Stop> {
        self.slots.resize(1 << self.bits, 0);
        self.whole().enter(states, |_| true, watch)
    }

    pub fn rebuild_together(&mut self, states: &States, watch: &Watch) -> Result<(), Stop> {
        self.slots.par_extend(rayon::iter::repeat_n(0, 1 << self.bits));
        let (shards, watches) = (self.shards, vec![watch.clone(); self.shards]);
        let jobs = self.each_shard().zip(watches).enumerate();
        jobs.try_for_each(|(own, (mut slots, watch))| slots.enter(states, |hash| owner(hash, shards) == own, &watch))
    }
}

impl Slots<'_> {
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (64 - self.bits)) as usize & (self.slots.len() - 1)
    }

    /// Reads the slots that are about to be needed. The reads do not depend on each other, so their
    /// cache misses overlap.
    #[inline(always)]
    pub fn warm(&self, hashes: &[u64]) {
        std::hint::black_box(hashes.iter().fold(0, |all, &hash| all | self.slots[self.home(hash)]));
    }

    /// The number that has this hash and `is_it`. If there is none, `next` takes a slot, which is the error.
    #[inline(always)]
    pub fn find_or_claim(&mut self, hash: u64, next: u32, is_it: impl Fn(usize) -> bool) -> Result<u32, usize> {
        let (tag, mut slot) = ((hash << self.bits) as u32, self.home(hash));
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                self.slots[slot] = tag | (next + 1);
                return Err(slot);
            }
            let number = entry ^ tag;
            if u64::from(number) >> self.bits == 0 && is_it(number as usize - 1) {
                return Ok(number - 1);
            }
            slot = slot & !self.wrap | (slot + 1) & self.wrap;
        }
    }

    #[inline(always)]
    pub fn renumber(&mut self, slot: usize, number: u32) {
        self.slots[slot] = (u64::from(self.slots[slot]) >> self.bits << self.bits) as u32 | (number + 1);
    }

    /// Enters the states whose hashes are `wanted`. They are all different.
    fn enter(&mut self, states: &States, wanted: impl Fn(u64) -> bool, watch: &Watch) -> Result<(), Stop> {
        let (mut hashes, mut numbers) = ([0; WAVE], [0; WAVE]);
        for first in (0..states.len()).step_by(WAVE) {
            if first % (WAVE * WAVE) == 0 {
                watch.in_time()?;
            }
            let mut count = 0;
            for number in first..states.len().min(first + WAVE) {
                (hashes[count], numbers[count]) = (hash(states.get(number)), number as u32);
                count += usize::from(wanted(hashes[count]));
            }
            self.warm(&hashes[..count]);
            for (&hash, &number) in hashes[..count].iter().zip(&numbers) {
                let _ = self.find_or_claim(hash, number, |_| false);
            }
        }
        Ok(())
    }
}
