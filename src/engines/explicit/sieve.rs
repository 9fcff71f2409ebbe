//! Drops most repeated successors with a small table of recent ones, which is far cheaper to ask than the store.

use super::store::owner;
use super::tables::Batch;

const SLOTS: usize = 16384;

/// Each slot has a state that is in the store, or that will be before any later successor is looked up.
pub struct Sieve {
    recent: Vec<u64>,
}

impl Sieve {
    /// It starts full of a state of the store, since no pattern of bits is free to mean "empty".
    pub fn new(known: &[u64]) -> Self {
        Self { recent: known.repeat(SLOTS) }
    }

    /// There is no branch on whether a state repeats, since that could not be predicted.
    #[inline(always)]
    pub fn sift(&mut self, batch: &mut Batch, stride: usize) {
        let words = &mut batch.words[..];
        let origins = &mut batch.origins[..];
        let recent = &mut self.recent[..];
        let mut kept = 0;
        for index in 0..origins.len() {
            let state = &words[index * stride..][..stride];
            let slot = &mut recent[owner(state, SLOTS) * stride..][..stride];
            let repeats = slot.iter().zip(state).fold(0, |difference, (left, right)| difference | left ^ right) == 0;
            slot.copy_from_slice(state);
            words[kept * stride..][..stride].copy_from_slice(slot);
            origins[kept] = origins[index];
            kept += usize::from(!repeats);
        }
        batch.words.truncate(kept * stride);
        batch.origins.truncate(kept);
    }
}
