//! Markings as counts by place, and sets of them that bound each place on its own.

use std::collections::BTreeMap;

/// A number for some places, in their order, and zero for the others.
pub type Counts = Vec<(u32, i64)>;

/// Adds up the entries of each place.
pub fn counts(entries: impl IntoIterator<Item = (u32, i64)>) -> Counts {
    let mut totals = BTreeMap::<u32, i64>::new();
    entries.into_iter().for_each(|(place, count)| *totals.entry(place).or_default() += count);
    totals.into_iter().filter(|&(_, count)| count != 0).collect()
}

/// `left − right`.
pub fn difference(left: &Counts, right: &Counts) -> Counts {
    counts(left.iter().copied().chain(right.iter().map(|&(place, count)| (place, -count))))
}

pub fn count(counts: &[(u32, i64)], place: u32) -> i64 {
    counts.binary_search_by_key(&place, |&(place, _)| place).map_or(0, |index| counts[index].1)
}

/// No upper bound.
pub const MANY: i64 = i64::MAX;

/// A place, and its least and greatest count.
pub type Range = (u32, i64, i64);

/// The markings that keep some places within ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Guard(Vec<Range>);

impl FromIterator<Range> for Guard {
    fn from_iter<I: IntoIterator<Item = Range>>(ranges: I) -> Self {
        let clamped = ranges.into_iter().map(|(place, least, most)| (place, least.max(0), most));
        let mut ranges: Vec<_> = clamped.filter(|&(_, least, most)| (least, most) != (0, MANY)).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                *kept = (kept.0, kept.1.max(next.1), kept.2.min(next.2));
            }
            next.0 == kept.0
        });
        Self(ranges)
    }
}

impl Guard {
    pub fn ranges(&self) -> &[Range] {
        &self.0
    }

    pub fn range(&self, place: u32) -> (i64, i64) {
        self.0.binary_search_by_key(&place, |range| range.0).map_or((0, MANY), |at| (self.0[at].1, self.0[at].2))
    }

    /// Whether no marking meets it.
    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|(_, least, most)| least > most)
    }

    pub fn meet(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).copied().collect()
    }

    /// The markings that meet it once `change` is added.
    pub fn before(&self, change: &Counts) -> Self {
        let earlier = |&(place, least, most): &Range| {
            let change = count(change, place);
            (place, least - change, if most == MANY { MANY } else { most - change })
        };
        self.0.iter().map(earlier).collect()
    }

    /// What is left to ask of it where `known` holds.
    pub fn given(&self, known: &Self) -> Self {
        let open = |&(place, least, most): &Range| {
            let (low, high) = known.range(place);
            (place, if least <= low { 0 } else { least }, if most >= high { MANY } else { most })
        };
        self.0.iter().map(open).collect()
    }
}
