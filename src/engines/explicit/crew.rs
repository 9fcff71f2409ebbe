//! Expands a long run of states on several threads, and numbers the new ones just as one thread would.
//!
//! So the class, the verdict and the counterexample do not depend on the number of threads.

use super::bits::{all, set, sized};
use super::index::{Index, Slots, WAVE, hash, owner};
use super::store::{States, Store};
use super::tables::{Batch, Tables};
use crate::base::{Stop, Watch};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// States that one thread expands at a time.
const PIECE: usize = if cfg!(test) { 2 } else { 512 };
/// A shorter run is not worth waking the threads for.
pub const SHORTEST: usize = 2 * PIECE;
/// The successors of a longer one would not stay in the threads' caches.
pub const LONGEST_A_THREAD: usize = 16 * PIECE;

#[derive(Default)]
struct Piece {
    batch: Batch,
    passed: usize,
    /// For each shard, the positions in the batch of the successors that belong to it.
    shares: Vec<Vec<u32>>,
    /// A bit for each position that has the first sight of a state, and for each word of those, its first number.
    firsts: Vec<u64>,
    numbers: Vec<u32>,
}

/// The new states of one shard, in the order of their first sight.
#[derive(Default)]
struct Finds {
    words: Vec<u64>,
    slots: Vec<u32>,
    /// For each piece, as `Piece::firsts`.
    firsts: Vec<Vec<u64>>,
}

pub struct Crew {
    pool: ThreadPool,
    work: Work,
}

#[derive(Default)]
struct Work {
    pieces: Vec<Piece>,
    finds: Vec<Finds>,
}

/// A run of states, and what is needed to expand it.
pub struct Run<'a> {
    pub tables: &'a Tables,
    pub store: &'a mut Store,
    pub parents: &'a mut Vec<u32>,
    pub first: usize,
    pub count: usize,
    /// The bound on states.
    pub most: usize,
}

impl Crew {
    /// `None` if the system has no threads to give.
    pub fn new(threads: usize) -> Option<Self> {
        Some(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build().ok()?, work: Work::default() })
    }

    /// Says how many states have passed, and how many successors they have. Does nothing, and gives `None`,
    /// if the bound on states might be met: one thread must find the very state at which it is.
    pub fn expand(&mut self, run: Run, watch: &Watch) -> Result<Option<(usize, usize)>, Stop> {
        let (work, watch) = (&mut self.work, watch.clone());
        self.pool.install(move || work.expand(run, &watch))
    }
}

impl Work {
    fn expand(&mut self, run: Run, watch: &Watch) -> Result<Option<(usize, usize)>, Stop> {
        let Run { tables, store, parents, first, count, most } = run;
        let (stride, shards, wanted) = (store.states.stride(), store.index.shards, count.div_ceil(PIECE));
        self.pieces.resize_with(wanted.max(self.pieces.len()), Piece::default);
        self.finds.resize_with(shards, Finds::default);
        let runs = store.states.run(first, count).par_chunks(PIECE * stride);
        self.pieces.par_iter_mut().zip(runs).enumerate().with_max_len(1).for_each(|(index, (piece, states))| {
            piece.passed = tables.expand(states, (first + index * PIECE) as u32, &mut piece.batch);
            sized!(stride, piece.share_out(stride, shards));
        });
        // What lies beyond a state that has not passed must wait for it.
        let short = self.pieces[..wanted].iter().position(|piece| piece.passed < PIECE);
        let pieces = &mut self.pieces[..short.map_or(wanted, |index| index + 1)];
        let successors: usize = pieces.iter().map(|piece| piece.batch.origins.len()).sum();
        if store.states.len() + successors > most {
            return Ok(None);
        }
        store.reserve_with(successors, successors * stride, watch, Index::rebuild_together)?;
        watch.make_room(parents, successors)?;

        let Store { states, index } = store;
        index.each_shard().zip(&mut self.finds).enumerate().for_each(|(shard, (mut slots, finds))| {
            sized!(stride, finds.search(stride, shard, pieces, states, &mut slots));
        });
        let mut next = states.len() as u32;
        for (turn, piece) in pieces.iter_mut().enumerate() {
            piece.number(self.finds.iter().map(|finds| &finds.firsts[turn][..]), &mut next);
        }
        rayon::join(
            || pieces.iter().for_each(|piece| sized!(stride, piece.append(stride, states, parents))),
            || index.each_shard().zip(&self.finds).for_each(|(mut slots, finds)| finds.renumber(pieces, &mut slots)),
        );
        Ok(Some((pieces.iter().map(|piece| piece.passed).sum(), successors)))
    }
}

impl Piece {
    #[inline(always)]
    fn share_out(&mut self, stride: usize, shards: usize) {
        self.shares.resize_with(shards, Vec::new);
        self.shares.iter_mut().for_each(Vec::clear);
        for (state, position) in self.batch.words.chunks_exact(stride).zip(0..) {
            self.shares[owner(hash(state), shards)].push(position);
        }
    }

    fn number<'a>(&mut self, shards: impl Iterator<Item = &'a [u64]>, next: &mut u32) {
        self.firsts.clear();
        self.firsts.resize(self.batch.origins.len().div_ceil(64), 0);
        shards.for_each(|own| self.firsts.iter_mut().zip(own).for_each(|(all, own)| *all |= own));
        self.numbers.clear();
        self.numbers.extend(self.firsts.iter().map(|bits| std::mem::replace(next, *next + bits.count_ones())));
    }

    #[inline(always)]
    fn append(&self, stride: usize, states: &mut States, parents: &mut Vec<u32>) {
        all(self.firsts.iter().copied(), |position| {
            states.push(&self.batch.words[position * stride..][..stride]);
            parents.push(self.batch.origins[position].0);
            true
        });
    }
}

impl Finds {
    /// Until `renumber`, a new state has its position here as its number, after those of the `known`.
    #[inline(always)]
    fn search(&mut self, stride: usize, shard: usize, pieces: &[Piece], known: &States, slots: &mut Slots) {
        // Locals, since the vectors of neighbouring shards would share a cache line.
        let (mut words, mut claimed) = (std::mem::take(&mut self.words), std::mem::take(&mut self.slots));
        let (mut hashes, old) = ([0; WAVE], known.run(0, known.len()));
        words.clear();
        claimed.clear();
        self.firsts.resize_with(pieces.len().max(self.firsts.len()), Vec::new);
        for (piece, firsts) in pieces.iter().zip(&mut self.firsts) {
            firsts.clear();
            firsts.resize(piece.batch.origins.len().div_ceil(64), 0);
            let at = |position: u32| &piece.batch.words[position as usize * stride..][..stride];
            for wave in piece.shares[shard].chunks(WAVE) {
                hashes.iter_mut().zip(wave).for_each(|(own, &position)| *own = hash(at(position)));
                slots.warm(&hashes[..wave.len()]);
                for (&position, &hash) in wave.iter().zip(&hashes) {
                    let is_it = |number: usize| {
                        let (list, start) = (number * stride)
                            .checked_sub(old.len())
                            .map_or((old, number * stride), |start| (&words[..], start));
                        list[start..][..stride].iter().zip(at(position)).all(|(left, right)| left == right)
                    };
                    if let Err(slot) = slots.find_or_claim(hash, (known.len() + claimed.len()) as u32, is_it) {
                        words.extend_from_slice(at(position));
                        claimed.push(slot as u32);
                        set(firsts, position as usize);
                    }
                }
            }
        }
        (self.words, self.slots) = (words, claimed);
    }

    fn renumber(&self, pieces: &[Piece], slots: &mut Slots) {
        let mut claimed = self.slots.iter();
        for (piece, firsts) in pieces.iter().zip(&self.firsts) {
            all(firsts.iter().copied(), |position| {
                let earlier = (piece.firsts[position / 64] & ((1 << (position % 64)) - 1)).count_ones();
                claimed
                    .next()
                    .map(|&slot| slots.renumber(slot as usize, piece.numbers[position / 64] + earlier))
                    .is_some()
            });
        }
    }
}
