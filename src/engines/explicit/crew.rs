//! Expands a long run of states on several threads, and numbers the new ones just as one thread would.
//!
//! First the threads take pieces of the run and write out their successors. Then each takes a shard, and goes
//! through all successors in order, so it knows which one is the first sight of a state. Those are numbered in
//! order. So the class, the verdict and the counterexample do not depend on the number of threads.

use super::bits::{all, set, sized};
use super::shard::{Shard, WAVE, hash};
use super::store::{Store, address, owner};
use super::tables::{Batch, Tables};
use crate::base::{Stop, Watch};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// States that one thread expands at a time.
const PIECE: usize = if cfg!(test) { 2 } else { 512 };
/// A shorter run is not worth waking the threads for.
pub const SHORTEST: usize = 2 * PIECE;
/// The successors of a longer one would not stay in the threads' caches.
pub const LONGEST_A_THREAD: usize = 32 * PIECE;

/// The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Piece {
    sources: Vec<u64>,
    batch: Batch,
    passed: usize,
    /// Its first word in a row of bits that has one for each successor of the run.
    offset: usize,
}

pub struct Crew {
    pool: ThreadPool,
    pieces: Vec<Piece>,
}

/// A run of states, and what is needed to expand it.
pub struct Run<'a> {
    pub tables: &'a Tables,
    pub stride: usize,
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
        Some(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build().ok()?, pieces: Vec::new() })
    }

    /// Says how many states have passed, and how many successors they have. Does nothing, and gives `None`,
    /// if the bound on states might be met: one thread must find the very state at which it is.
    pub fn expand(&mut self, run: Run, watch: &Watch) -> Result<Option<(usize, usize)>, Stop> {
        let (pieces, watch) = (&mut self.pieces, watch.clone());
        self.pool.install(move || {
            let pieces = run.successors(pieces);
            let successors: usize = pieces.iter().map(|piece| piece.batch.origins.len()).sum();
            if run.store.len() + successors > run.most {
                return Ok(None);
            }
            run.insert(pieces, successors, &watch)?;
            Ok(Some((pieces.iter().map(|piece| piece.passed).sum(), successors)))
        })
    }
}

impl Run<'_> {
    /// What lies beyond a state that has not passed must wait for it, and is left out.
    fn successors<'p>(&self, pieces: &'p mut Vec<Piece>) -> &'p [Piece] {
        let (stride, wanted) = (self.stride, self.count.div_ceil(PIECE));
        pieces.resize_with(wanted.max(pieces.len()), Piece::default);
        pieces[..wanted].par_iter_mut().enumerate().with_max_len(1).for_each(|(index, piece)| {
            let (first, count) = (self.first + index * PIECE, PIECE.min(self.count - index * PIECE));
            let states = sized!(stride, self.store.run(first, count, stride, &mut piece.sources));
            piece.passed = self.tables.expand(states, first as u32, &mut piece.batch);
        });
        let used = pieces[..wanted].iter().position(|piece| piece.passed < PIECE).map_or(wanted, |index| index + 1);
        for index in 1..used {
            pieces[index].offset = pieces[index - 1].end();
        }
        &pieces[..used]
    }

    fn insert(self, pieces: &[Piece], successors: usize, watch: &Watch) -> Result<(), Stop> {
        let (stride, shards, total) = (self.stride, self.store.shards.len(), self.store.prepare(successors, watch)?);
        watch.make_room(self.parents, successors)?;
        let jobs = self.store.shards.par_iter_mut().zip(vec![watch.clone(); shards]).enumerate().with_max_len(1);
        let finds: Vec<Result<_, Stop>> = jobs
            .map(|(own, (shard, watch))| {
                shard.reserve(total, successors * stride, &watch)?;
                Ok((shard.len(), sized!(stride, first_sights(shard, pieces, stride, (own, shards)))))
            })
            .collect();
        let finds = finds.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut firsts = vec![0; finds[0].1.len()];
        finds.iter().for_each(|(_, own)| firsts.iter_mut().zip(own).for_each(|(all, own)| *all |= own));
        let parents = |piece: &Piece| {
            all(firsts[piece.offset..piece.end()].iter().copied(), |index| {
                self.parents.push(piece.batch.origins[index].0);
                true
            })
        };
        rayon::join(|| pieces.iter().all(parents), || number(&firsts, &finds, &mut self.store.addresses));
        Ok(())
    }
}

impl Piece {
    fn end(&self) -> usize {
        self.offset + self.batch.origins.len().div_ceil(64)
    }
}

/// Adds the successors that belong to a shard, and sets a bit for each that is new.
#[inline(always)]
fn first_sights(shard: &mut Shard, pieces: &[Piece], stride: usize, (own, shards): (usize, usize)) -> Vec<u64> {
    let (mut hashes, mut indices, mut firsts) = ([0; WAVE], [0; WAVE], vec![0; pieces.last().map_or(0, Piece::end)]);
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
    let (mut positions, mut word) = (Vec::from_iter(finds.iter().map(|(first, _)| *first)), [0; 64]);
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
