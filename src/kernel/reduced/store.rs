//! Numbers markings exactly, at a cost that depends on a step and not on the size of the marking.

use crate::base::Numbered;
use crate::kernel::ThreadId;

const BITS: u32 = 3;
const WIDTH: usize = 1 << BITS;

/// A marking as a trie over the numbers of its threads. Equal markings have equal keys.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Key {
    /// The least that has room for its threads. At height 0 the node is the count of thread 0.
    height: u32,
    node: u32,
}

/// Each distinct node once. Node 0 is all zeros, at any height.
pub struct Store(Numbered<[u32; WIDTH]>);

impl Default for Store {
    fn default() -> Self {
        Self(Numbered::from_iter([[0; WIDTH]]))
    }
}

impl Store {
    /// The marking with these counts in place of its own. They are in the order of their threads.
    pub fn with(&mut self, mut key: Key, counts: &[(ThreadId, u32)]) -> Key {
        let last = counts.last().map_or(0, |&(id, _)| u64::from(id.0));
        while last >> (BITS * key.height) > 0 {
            let mut above = [0; WIDTH];
            above[0] = key.node;
            key = Key { height: key.height + 1, node: self.add(above) };
        }
        key.node = self.set(key, counts);
        while key.height > 0 && self.0[key.node as usize][1..] == [0; WIDTH - 1] {
            key = Key { height: key.height - 1, node: self.0[key.node as usize][0] };
        }
        key
    }

    fn add(&mut self, node: [u32; WIDTH]) -> u32 {
        self.0.insert_full(node).0 as u32
    }

    fn set(&mut self, key: Key, counts: &[(ThreadId, u32)]) -> u32 {
        let Some(height) = key.height.checked_sub(1) else {
            return counts.first().map_or(key.node, |&(_, count)| count);
        };
        let slot = |id: ThreadId| (id.0 >> (BITS * height)) as usize % WIDTH;
        let mut node = self.0[key.node as usize];
        for own in counts.chunk_by(|left, right| slot(left.0) == slot(right.0)) {
            let child = &mut node[slot(own[0].0)];
            *child = self.set(Key { height, node: *child }, own);
        }
        self.add(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};
    use std::collections::BTreeMap;

    #[test]
    fn keys_are_equal_exactly_if_markings_are() {
        fn property(changes: Vec<Vec<(u8, u8)>>) -> bool {
            let mut store = Store::default();
            let mut met = vec![(BTreeMap::new(), Key::default())];
            for change in changes {
                let entry = |&(id, count): &(u8, u8)| {
                    (ThreadId([0, 1, 8, 70, u32::MAX][usize::from(id) % 5]), u32::from(count % 3))
                };
                let change: BTreeMap<_, _> = change.iter().take(3).map(entry).collect();
                let (mut marking, key) = met[met.len() - 1].clone();
                marking.extend(change.clone());
                marking.retain(|_, count| *count > 0);
                met.push((marking, store.with(key, &Vec::from_iter(change))));
            }
            met.iter().all(|one| met.iter().all(|other| (one.0 == other.0) == (one.1 == other.1)))
        }
        QuickCheck::new().rng(Gen::from_size_and_seed(60, 1)).tests(200).quickcheck(property as fn(_) -> bool);
    }
}
