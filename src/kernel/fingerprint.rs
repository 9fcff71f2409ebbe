//! Numbers that congruent states share, by which ≡ says no without a search.
//!
//! No law changes the sequences of prefixes that a thread starts with, nor its free names, but for the spelling of
//! bound names. So those names get colours, from the places where they stand. Zeros, which laws do change, are left out.

use super::{Calculus, Thread, ThreadId};
use crate::base::{Key, Numbered, Stop};
use crate::model::{Branch, Name};
use smallvec::SmallVec;

const DEEPEST: usize = 6;
/// Paths are made longer only while a thread has at most this many.
const MOST_PATHS: u64 = 32;

/// Prefixes of a thread that follow each other.
#[derive(Clone)]
struct Path {
    /// All that no renaming changes.
    shape: u64,
    /// The names of the actions that the state binds, in order.
    names: SmallVec<[Name; DEEPEST]>,
    copies: u64,
}

/// How a thread starts.
pub struct Opening {
    /// The same for congruent threads, whatever their bound names.
    weight: u64,
    paths: Vec<Path>,
}

pub fn mix(left: u64, right: u64) -> u64 {
    let product = u128::from(left ^ 0x9e37_79b9_7f4a_7c15) * u128::from(right ^ 0xc2b2_ae3d_27d4_eb4f);
    product as u64 ^ (product >> 64) as u64
}

/// Of values with their copies. It is a sum, so that one thread twice and two congruent threads weigh the same.
fn total(items: impl IntoIterator<Item = (u64, u64)>) -> u64 {
    items.into_iter().fold(0, |sum, (value, copies)| sum.wrapping_add(value.wrapping_mul(copies)))
}

impl Calculus<'_> {
    fn opening<'t>(&self, thread: &'t Thread) -> Result<&'t Opening, Stop> {
        if let Some(known) = thread.opening.get() {
            return Ok(known);
        }
        let visible = thread.free.intersection(&self.visible).iter().fold(0, |sum, name| mix(sum, name.key()));
        self.watch.spend(thread.free.len() / 8)?;
        let empty = Path { shape: visible, names: SmallVec::new(), copies: 1 };
        let mut level = self.extended(thread, &empty, self.model.branches(&thread.term));
        for _ in 1..DEEPEST {
            let Some(next) = self.deeper(thread, &level)? else { break };
            level = next;
        }
        let mut paths = Vec::from_iter(level.into_iter().map(|(path, _)| path));
        let weight = total(paths.iter().map(|path| (path.shape, path.copies)));
        paths.retain(|path| !path.names.is_empty());
        Ok(thread.opening.get_or_init(|| Opening { weight, paths }))
    }

    /// The paths that are one prefix longer, unless they are too many. Copies count, since ≡ keeps only their number.
    fn deeper(&self, thread: &Thread, level: &[(Path, Branch)]) -> Result<Option<Vec<(Path, Branch)>>, Stop> {
        let mut next = Vec::new();
        let mut count = 0;
        for (path, last) in level {
            self.watch.spend(10 * self.model[last.then.node].width as usize)?;
            let before = next.len();
            for (term, copies) in self.model.open(&last.then, &thread.free)?.threads {
                let branches = self.model.branches(&term);
                let copies = path.copies * u64::from(copies);
                count += copies * branches.len() as u64;
                if count > MOST_PATHS {
                    return Ok(None);
                }
                next.extend(self.extended(thread, &Path { copies, ..path.clone() }, branches));
            }
            // A path that ends here stays as it is.
            if next.len() == before {
                next.push((path.clone(), last.clone()));
            }
        }
        Ok(Some(next))
    }

    fn extended(&self, thread: &Thread, path: &Path, branches: Vec<Branch>) -> Vec<(Path, Branch)> {
        let extend = |branch: Branch| {
            let mut path = path.clone();
            path.shape = mix(path.shape, branch.blockers.len() as u64);
            if let Some(label) = branch.action.label() {
                let name = label.name();
                let free = thread.free.contains(name);
                let visible = free && self.visible.contains(name);
                let shown = if visible { label } else { label.on(name.blurred()) };
                path.shape = mix(mix(path.shape, shown.key()), u64::from(free));
                if free && !visible {
                    path.names.push(name);
                }
            }
            (path, branch)
        };
        branches.into_iter().map(extend).collect()
    }

    /// A coarse fingerprint, which is a sum over the threads.
    pub fn weight(&self, state: &[(ThreadId, u32)]) -> Result<u64, Stop> {
        self.watch.spend(state.len())?;
        let mut sum = 0u64;
        for &(id, count) in state {
            sum = sum.wrapping_add(self.opening(&self.thread(id))?.weight.wrapping_mul(count.into()));
        }
        Ok(sum)
    }

    /// Refines the colours of paths and bound names against each other, until no more names are told apart.
    pub fn fingerprint(&self, state: &[(ThreadId, u32)]) -> Result<u64, Stop> {
        let mut names = Numbered::default();
        let mut paths = Vec::new();
        for &(id, count) in state {
            for path in &self.opening(&self.thread(id))?.paths {
                let slots: SmallVec<[_; DEEPEST]> = path.names.iter().map(|&name| names.insert_full(name).0).collect();
                paths.push((path.shape, slots, path.copies * u64::from(count)));
            }
        }
        let mut colours = vec![0; names.len()];
        let mut distinct = 0;
        loop {
            self.watch.spend(paths.len() + names.len())?;
            let mut next = Vec::from_iter(colours.iter().map(|&colour| mix(colour, 0)));
            let mut sum = 0u64;
            for (shape, slots, copies) in &paths {
                let colour = slots.iter().fold(*shape, |colour, &slot| mix(colour, colours[slot]));
                sum = sum.wrapping_add(colour.wrapping_mul(*copies));
                for (role, &slot) in (0..).zip(slots) {
                    next[slot] = next[slot].wrapping_add(mix(colour, role).wrapping_mul(*copies));
                }
            }
            colours.sort_unstable();
            colours.dedup();
            if colours.len() <= distinct {
                return Ok(mix(sum, self.weight(state)?));
            }
            distinct = colours.len();
            colours = next;
        }
    }
}
