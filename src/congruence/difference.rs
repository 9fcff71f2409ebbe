//! The first place at which two terms that are not congruent differ.

use crate::base::{Stop, Watch};
use crate::kernel::Congruence;
use crate::model::{Branch, Group, Names, Spt, Term};
use rustc_hash::FxHashSet;

/// The prefixes that the two sides share on the way, and what stands after them.
pub struct Contrast {
    pub path: Vec<Branch>,
    pub difference: Difference,
}

pub enum Difference {
    /// The parallel parts of each side that have no counterpart.
    Parts([Vec<Group>; 2]),
    /// One part each, which no renaming of bound names joins.
    Binders([Group; 2]),
    /// The branches of each side that have no counterpart.
    Branches([Vec<Branch>; 2]),
    /// Zeros with different horizons.
    Horizons([Term; 2]),
    /// They unfold alike for ever, and no finite number of unfoldings joins them.
    Twins([Term; 2]),
}

/// Drops the items that have a counterpart on the other side.
fn cancel<T>(
    [mut left, mut right]: [Vec<(T, u32)>; 2],
    mut same: impl FnMut(&T, &T) -> Result<bool, Stop>,
) -> Result<[Vec<T>; 2], Stop> {
    for (one, count) in &mut left {
        for (other, available) in &mut right {
            if *count > 0 && *available > 0 && same(one, other)? {
                let both = (*count).min(*available);
                *count -= both;
                *available -= both;
            }
        }
    }
    Ok([left, right].map(|side| side.into_iter().filter(|&(_, count)| count > 0).map(|(item, _)| item).collect()))
}

/// `sides` must not be congruent.
pub fn difference(model: &Spt, mut sides: [Group; 2], watch: &Watch) -> Result<Contrast, Stop> {
    let mut search = Congruence::new(model, watch);
    let mut path = Vec::new();
    let mut met = FxHashSet::default();
    let difference = loop {
        let parts = sides.map(|side| model.molecules(&search.collected(side)));
        let [left, right] = match cancel(parts, |left, right| search.of_groups(left, right))? {
            [left, right] if left.len() == 1 && right.len() == 1 => [left[0].clone(), right[0].clone()],
            parts => break Difference::Parts(parts),
        };
        if left.bound != right.bound {
            break if left.bound.is_empty() || right.bound.is_empty() {
                Difference::Parts([vec![left], vec![right]])
            } else {
                Difference::Binders([left, right])
            };
        } else if !left.bound.is_empty() {
            // No renaming helps, so the one that changes nothing shows a difference as well as any.
            sides = [left, right].map(|side| Group { bound: Names::default(), ..side });
            continue;
        }
        let threads = [left, right].map(|side| side.threads[0].0.clone());
        if !met.insert(threads.clone()) {
            break Difference::Twins(threads);
        }
        let alike = |left: &Branch, right: &Branch| left.action == right.action && left.blockers == right.blockers;
        let branches =
            threads.each_ref().map(|thread| model.branches(thread).into_iter().map(|one| (one, 1)).collect());
        let same = |left: &Branch, right: &Branch| {
            watch.spend(1)?;
            Ok(alike(left, right) && search.of_terms(&left.then, &right.then)?)
        };
        let [left, right] = cancel(branches, same)?;
        let partner = |one: &Branch| right.iter().find(|other| alike(one, other));
        match left.first() {
            None if right.is_empty() => break Difference::Horizons(threads),
            Some(first) if left.len() == right.len() && left.iter().all(|one| partner(one).is_some()) => {
                let other = partner(first).unwrap_or(first);
                sides = [model.open(&first.then, &Names::default())?, model.open(&other.then, &Names::default())?];
                path.push(first.clone());
            }
            _ => break Difference::Branches([left, right]),
        }
    };
    Ok(Contrast { path, difference })
}
