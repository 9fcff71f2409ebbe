//! Expands a long run of states on several threads, and numbers the new ones just as one thread would.
//!
//! First the threads take pieces of the run and write out their successors. Then each takes a shard, and goes
//! through all successors in order, so it knows which one is the first sight of a state. Those are numbered in
//! order. So the class, the verdict and the counterexample do not depend on the number of threads.

use super::bits::{all, set, sized};
use super::frontier::Frontier;
use super::pool::{awake, each};
use super::shard::{Shard, WAVE, hash};
use super::sieve::Sieve;
use super::store::{Store, address, owner};
use super::tables::{BATCH, Batch, Tables};
use crate::base::{Stop, Watch};
use crate::engines::Bounds;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A shorter run is not worth waking the threads for.
const SHORTEST: usize = if cfg!(test) { 4 } else { 1024 };
/// Between so many runs the caller gets to look at its bounds, and to report progress.
const RUNS: usize = 64;
/// The successors of a longer one would not stay in the threads' caches.
const LONGEST_A_THREAD: usize = 1 << 14;

/// No watch sees a piece grow, so it ends once its successors have so many words.
const MOST_WORDS: usize = if cfg!(test) { 40 } else { 1 << 19 };

/// One thread's part of a run. The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Piece {
    first: usize,
    count: usize,
    passed: usize,
    /// How many successors there were before they were sifted.
    successors: usize,
    batch: Batch,
    /// It has seen only earlier runs and this piece, since another piece may come later in the order.
    sieve: Option<Sieve>,
    /// Its first word in a row of bits that has one for each successor of the run.
    offset: usize,
}

pub struct Parallel {
    pool: ThreadPool,
}

/// The part of a search that the threads may touch.
pub struct Round<'a> {
    pub tables: &'a Tables,
    pub stride: usize,
    pub store: &'a mut Store,
    pub parents: &'a mut Vec<u32>,
    pub frontier: &'a mut Frontier,
    pub bounds: &'a Bounds,
}

impl Parallel {
    /// `None` if the system has no threads to give.
    pub fn new(threads: usize) -> Option<Self> {
        Some(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build().ok()? })
    }

    pub fn is_worth_it(frontier: &Frontier) -> bool {
        frontier.left().min(frontier.streak) >= SHORTEST
    }

    /// Expands several runs, since waking the threads takes long. Gives the number of states and successors handled.
    pub fn expand(&self, mut round: Round, watch: &Watch) -> Result<usize, Stop> {
        let pieces = &mut Vec::new();
        let watch = watch.clone();
        pieces.resize_with(round.store.shards.len(), Piece::default);
        // After a run that is cut short there is no streak, so no sieve that has seen too much is used again.
        self.pool.install(move || awake(move || (0..RUNS).map(|_| round.expand(pieces, &watch)).sum()))
    }
}

impl Round<'_> {
    fn expand(&mut self, pieces: &mut [Piece], watch: &Watch) -> Result<usize, Stop> {
        if !Parallel::is_worth_it(self.frontier) || self.bounds.admit(0, self.frontier.depth).is_err() {
            return Ok(0);
        }
        // The work beyond a state that does not pass is lost, so a run is no longer than the last streak.
        let count = self.frontier.left().min(self.frontier.streak).min(LONGEST_A_THREAD * self.store.shards.len());
        let pieces = self.successors(pieces, count);
        let passed: usize = pieces.iter().map(|piece| piece.passed).sum();
        let successors: usize = pieces.iter().map(|piece| piece.batch.origins.len()).sum();
        // One thread must find the very state at which the bound is met.
        if self.store.len() + successors > self.bounds.states {
            self.frontier.streak = 0;
            return Ok(0);
        }
        self.insert(pieces, successors, watch)?;
        self.frontier.advance(passed, self.store.len());
        self.frontier.streak *= usize::from(passed == count);
        Ok(passed + pieces.iter().map(|piece| piece.successors).sum::<usize>())
    }

    /// What lies beyond a state that has not passed must wait for it, and is left out.
    fn successors<'p>(&self, pieces: &'p mut [Piece], count: usize) -> &'p [Piece] {
        let stride = self.stride;
        let threads = pieces.len();
        each(pieces.iter_mut().enumerate(), |(index, piece)| {
            let [first, end] = [index, index + 1].map(|index| self.frontier.passed + index * count / threads);
            piece.first = first;
            piece.count = end - first;
            sized!(stride, piece.expand(self.tables, self.store, stride));
        });
        let used = pieces.iter().position(|piece| piece.passed < piece.count).map_or(threads, |index| index + 1);
        for index in 1..used {
            pieces[index].offset = pieces[index - 1].end();
        }
        &pieces[..used]
    }

    fn insert(&mut self, pieces: &[Piece], successors: usize, watch: &Watch) -> Result<(), Stop> {
        let stride = self.stride;
        let shards = self.store.shards.len();
        let total = self.store.prepare(successors, watch)?;
        watch.make_room(self.parents, successors)?;
        let mut finds = vec![Ok((0, Vec::new())); shards];
        let watches = vec![watch.clone(); shards];
        each(self.store.shards.iter_mut().zip(watches).zip(&mut finds).enumerate(), |(own, ((shard, watch), find))| {
            *find = shard
                .reserve(total, successors * stride, &watch)
                .map(|()| (shard.len(), sized!(stride, first_sights(shard, pieces, stride, (own, shards)))));
        });
        let finds = finds.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut firsts = vec![0; finds[0].1.len()];
        finds.iter().for_each(|(_, own)| firsts.iter_mut().zip(own).for_each(|(all, own)| *all |= own));
        let mut parents = || pieces.iter().for_each(|piece| piece.list_parents(&firsts, self.parents));
        let mut addresses = || number(&firsts, &finds, &mut self.store.addresses);
        each([&mut parents as &mut (dyn FnMut() + Send), &mut addresses].into_iter(), |list| list());
        Ok(())
    }
}

impl Piece {
    #[inline(always)]
    fn expand(&mut self, tables: &Tables, store: &Store, stride: usize) {
        let mut sources = Vec::new();
        let mut batch = Batch::default();
        let sieve = self.sieve.get_or_insert_with(|| Sieve::new(store.get(0)));
        self.passed = 0;
        self.successors = 0;
        self.batch.words.clear();
        self.batch.origins.clear();
        for start in (0..self.count).step_by(BATCH) {
            let wanted = BATCH.min(self.count - start);
            self.passed += tables.expand(store.run(self.first + start, wanted, stride, &mut sources), &mut batch);
            self.successors += batch.origins.len();
            sieve.sift(&mut batch, stride);
            self.batch.words.extend_from_slice(&batch.words);
            self.batch.origins.extend(batch.origins.iter().map(|&(position, rule)| (start as u16 + position, rule)));
            if self.passed < start + wanted || self.batch.words.len() > MOST_WORDS {
                break;
            }
        }
    }

    fn list_parents(&self, firsts: &[u64], parents: &mut Vec<u32>) {
        all(firsts[self.offset..self.end()].iter().copied(), |index| {
            parents.push(self.first as u32 + u32::from(self.batch.origins[index].0));
            true
        });
    }

    fn end(&self) -> usize {
        self.offset + self.batch.origins.len().div_ceil(64)
    }
}

/// Adds the successors that belong to a shard, and sets a bit for each that is new.
#[inline(always)]
fn first_sights(shard: &mut Shard, pieces: &[Piece], stride: usize, (own, shards): (usize, usize)) -> Vec<u64> {
    let mut hashes = [0; WAVE];
    let mut indices = [0; WAVE];
    let mut firsts = vec![0; pieces.last().map_or(0, Piece::end)];
    for piece in pieces {
        for (turn, wave) in piece.batch.words.chunks(WAVE * stride).enumerate() {
            // Each shard looks at every successor. That costs less than sorting them out and passing them on.
            let mut count = 0;
            for (index, state) in wave.chunks_exact(stride).enumerate() {
                indices[count % WAVE] = index;
                count += usize::from(owner(state, shards) == own);
            }
            for (own, &index) in hashes.iter_mut().zip(&indices[..count]) {
                *own = hash(&wave[index * stride..][..stride]);
            }
            shard.warm(&hashes[..count]);
            for (&index, &hash) in indices[..count].iter().zip(&hashes) {
                if shard.insert(&wave[index * stride..][..stride], hash).1 {
                    set(&mut firsts, 64 * piece.offset + turn * WAVE + index);
                }
            }
        }
    }
    firsts
}

/// Lists the addresses of the new states. Each shard gives the position of its first one, and its bits of `firsts`.
fn number(firsts: &[u64], finds: &[(usize, Vec<u64>)], addresses: &mut Vec<u32>) {
    let mut positions = Vec::from_iter(finds.iter().map(|(first, _)| *first));
    let mut word = [0; 64];
    for (index, &bits) in firsts.iter().enumerate() {
        for (shard, (position, (_, own))) in positions.iter_mut().zip(finds).enumerate() {
            all([own[index]].into_iter(), |bit| {
                word[bit % 64] = address(shard, *position, finds.len());
                *position += 1;
                true
            });
        }
        all([bits].into_iter(), |bit| {
            addresses.push(word[bit % 64]);
            true
        });
    }
}
