//! Whether two multisets can be paired off under a relation.

use crate::base::{Ordered, Stop, deep, grouped};
use std::hash::Hash;

/// Parts that are alike but not identical are compared one by one, so there is a limit on them.
const MOST: i64 = 20_000;

/// Each entry is a key, an item and its number of copies. Items with different keys are unrelated,
/// and identical ones cancel.
pub fn pair_off<K: Hash + Eq, T: Hash + Eq>(
    left: Vec<(K, T, u32)>,
    right: Vec<(K, T, u32)>,
    mut related: impl FnMut(&T, &T) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    let mut surplus = Ordered::<K, Ordered<T, i64>>::default();
    for (side, sign) in [(left, 1), (right, -1)] {
        for (key, item, count) in side {
            *surplus.entry(key).or_default().entry(item).or_default() += sign * i64::from(count);
        }
    }
    if surplus.values().any(|items| items.values().sum::<i64>() != 0) {
        return Ok(false);
    }
    for items in surplus.values() {
        // Equal numbers of one item against one other need a single comparison.
        let two = items.values().filter(|&&count| count != 0).count() == 2;
        if !two && items.values().map(|&count| count.max(0)).sum::<i64>() > MOST {
            return Err(Stop::TooLarge(format!("deciding ≡ has to pair off more than {} like parts", grouped(MOST))));
        }
        let side = |sign: i64| -> Vec<&T> {
            let copies = |count: i64| (sign * count).clamp(0, if two { 1 } else { MOST }) as usize;
            items.iter().flat_map(|(item, &count)| std::iter::repeat_n(item, copies(count))).collect()
        };
        let left = side(1);
        let right = side(-1);
        let mut partners = vec![None; right.len()];
        for index in 0..left.len() {
            let mut related = |i: usize, j: usize| related(left[i], right[j]);
            if !augment(index, &mut partners, &mut vec![false; right.len()], &mut related)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Finds a partner for item `index` of the left, moving earlier items to other partners if it must.
fn augment(
    index: usize,
    partners: &mut [Option<usize>],
    tried: &mut [bool],
    related: &mut impl FnMut(usize, usize) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    for taken in [false, true] {
        for slot in 0..partners.len() {
            if partners[slot].is_some() == taken && !tried[slot] && related(index, slot)? {
                tried[slot] = true;
                let earlier = partners[slot];
                if earlier.map_or(Ok(true), |earlier| deep(|| augment(earlier, partners, tried, related)))? {
                    partners[slot] = Some(index);
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}
