//! The states of a search, numbered in the order in which they are found, in one shard for each thread.

use super::shard::{Shard, hash};
use crate::base::{Stop, Watch};

/// Positions must leave a slot's top bit alone while a table is half full.
const MOST_STATES: usize = 1 << 30;

/// Which of so many shards has a state. Every thread asks this of every successor, so it must be cheap.
#[inline(always)]
pub fn owner(state: &[u64], shards: usize) -> usize {
    let mixed =
        state.iter().fold(0u64, |mixed, word| (mixed.rotate_left(32) ^ word).wrapping_mul(0xd6e8_feb8_6659_fd93));
    (((mixed >> 32) * shards as u64) >> 32) as usize
}

pub struct Store {
    pub shards: Vec<Shard>,
    /// By number, the `address` of a state. With one shard that is the number, and this stays empty.
    pub addresses: Vec<u32>,
}

#[inline(always)]
fn shard_bits(shards: usize) -> u32 {
    usize::BITS - (shards - 1).leading_zeros()
}

#[inline(always)]
pub fn address(shard: usize, position: usize, shards: usize) -> u32 {
    (position << shard_bits(shards) | shard) as u32
}

impl Store {
    pub fn new(stride: usize, shards: usize) -> Self {
        Self { shards: (0..shards).map(|_| Shard::new(stride)).collect(), addresses: Vec::new() }
    }

    pub fn len(&self) -> usize {
        if let [only] = &self.shards[..] { only.len() } else { self.addresses.len() }
    }

    #[inline(always)]
    pub fn get(&self, number: usize) -> &[u64] {
        let address = self.addresses.get(number).map_or(number, |&own| own as usize);
        let bits = shard_bits(self.shards.len());
        self.shards[address & ((1 << bits) - 1)].get(address >> bits)
    }

    /// States end to end, for a fixed stride.
    #[inline(always)]
    pub fn run<'a>(&'a self, first: usize, count: usize, stride: usize, buffer: &'a mut Vec<u64>) -> &'a [u64] {
        if let [only] = &self.shards[..] {
            return only.run(first, count);
        }
        buffer.clear();
        (first..first + count).for_each(|number| buffer.extend_from_slice(&self.get(number)[..stride]));
        buffer
    }

    /// How many states each shard needs room for, if so many more may come. All grow together, so that none waits.
    pub fn prepare(&mut self, states: usize, watch: &Watch) -> Result<usize, Stop> {
        let total = self.shards.iter().map(Shard::len).fold(0, usize::max) + states;
        if total * self.shards.len() > MOST_STATES {
            return Err(Stop::States(MOST_STATES));
        }
        watch.make_room(&mut self.addresses, if self.shards.len() > 1 { states } else { 0 })?;
        Ok(total)
    }

    /// Makes room for more states, of `words` words in all. `insert_hashed` relies on it.
    pub fn reserve(&mut self, states: usize, words: usize, watch: &Watch) -> Result<(), Stop> {
        let total = self.prepare(states, watch)?;
        self.shards.iter_mut().try_for_each(|shard| shard.reserve(total, words, watch))
    }

    /// Adds states that have these hashes. For each, `visit` gets its address and whether it is new, until it says no.
    #[inline(always)]
    pub fn insert_hashed<'a>(
        &mut self,
        states: impl Iterator<Item = &'a [u64]>,
        hashes: &[u64],
        mut visit: impl FnMut(usize, u32, bool) -> bool,
    ) {
        let shards = self.shards.len();
        let mut states = states.zip(hashes).enumerate();
        if let [only] = &mut self.shards[..] {
            only.warm(hashes);
            for (index, (state, &hash)) in states {
                let (position, new) = only.insert(state, hash);
                if !visit(index, position, new) {
                    return;
                }
            }
            return;
        }
        states.all(|(index, (state, &hash))| {
            let shard = owner(state, shards);
            let (position, new) = self.shards[shard].insert(state, hash);
            let address = address(shard, position as usize, shards);
            if new {
                self.addresses.push(address);
            }
            visit(index, address, new)
        });
    }

    /// The address of a state, and whether it is new.
    pub fn insert(&mut self, state: &[u64], watch: &Watch) -> Result<(u32, bool), Stop> {
        self.reserve(1, state.len(), watch)?;
        let mut found = (0, false);
        self.insert_hashed([state].into_iter(), &[hash(state)], |_, address, new| {
            found = (address, new);
            true
        });
        Ok(found)
    }
}
