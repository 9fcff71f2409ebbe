//! A persistent set of integers: a Patricia trie with one machine word in each leaf.
//!
//! Every prefix of a chain has its own set of free names and of predicted labels, each one larger
//! than the next by one member. Sharing keeps that linear, and a small model's sets are one word.

use std::marker::PhantomData;
use std::sync::Arc;

/// A value that is stored as an integer.
pub trait Key: Copy {
    fn key(self) -> u64;
    fn from_key(key: u64) -> Self;
}

/// Equal sets have equal tries, so the derived comparisons are those of sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Trie {
    /// The keys `64 * word + i` for each bit `i`.
    Leaf {
        word: u64,
        bits: u64,
    },
    Fork(Arc<Fork>),
}

/// Words that agree with `prefix` above `bit`, split on that bit. Neither side is empty.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Fork {
    prefix: u64,
    bit: u64,
    len: usize,
    sides: [Trie; 2],
}

const EMPTY: Trie = Trie::Leaf { word: 0, bits: 0 };

fn above(word: u64, bit: u64) -> u64 {
    word & !(bit | (bit - 1))
}

impl Fork {
    fn covers(&self, word: u64) -> bool {
        above(word, self.bit) == self.prefix
    }

    fn side(&self, word: u64) -> usize {
        usize::from(word & self.bit != 0)
    }
}

impl Trie {
    fn leaf(word: u64, bits: u64) -> Self {
        if bits == 0 { EMPTY } else { Self::Leaf { word, bits } }
    }

    fn len(&self) -> usize {
        match self {
            Self::Leaf { bits, .. } => bits.count_ones() as usize,
            Self::Fork(fork) => fork.len,
        }
    }

    /// The common prefix of the words, and the bit that splits them (0 for a leaf).
    fn range(&self) -> (u64, u64) {
        match self {
            Self::Leaf { word, .. } => (*word, 0),
            Self::Fork(fork) => (fork.prefix, fork.bit),
        }
    }

    /// Joins two tries whose ranges do not overlap.
    fn join(a: Self, b: Self) -> Self {
        match (a.len(), b.len()) {
            (0, _) => b,
            (_, 0) => a,
            (m, n) => {
                let p = a.range().0;
                let q = b.range().0;
                let bit = 1 << (p ^ q).ilog2();
                let sides = if p & bit == 0 { [a, b] } else { [b, a] };
                Self::Fork(Arc::new(Fork { prefix: above(p, bit), bit, len: m + n, sides }))
            }
        }
    }

    /// A subset or superset of `self` with these sides, which is `self` again if nothing changed.
    fn with_sides(&self, [low, high]: [Self; 2]) -> Self {
        if low.len() + high.len() == self.len() { self.clone() } else { Self::join(low, high) }
    }

    fn bits(&self, wanted: u64) -> u64 {
        let mut trie = self;
        loop {
            match trie {
                Self::Leaf { word, bits } => return if *word == wanted { *bits } else { 0 },
                Self::Fork(fork) => trie = &fork.sides[fork.side(wanted)],
            }
        }
    }

    fn is_subset(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Leaf { word, bits }, _) => bits & !other.bits(*word) == 0,
            (Self::Fork(_), Self::Leaf { .. }) => false,
            (Self::Fork(a), Self::Fork(b)) if Arc::ptr_eq(a, b) => true,
            (Self::Fork(a), Self::Fork(b)) if a.len > b.len || a.bit > b.bit => false,
            (Self::Fork(a), Self::Fork(b)) if a.bit < b.bit => self.is_subset(&b.sides[b.side(a.prefix)]),
            (Self::Fork(a), Self::Fork(b)) => a.sides.iter().zip(&b.sides).all(|(own, side)| own.is_subset(side)),
        }
    }

    fn union(&self, other: &Self) -> Self {
        let (p, m) = self.range();
        let (q, n) = other.range();
        match (self, other) {
            (Self::Leaf { bits: 0, .. }, _) => other.clone(),
            (_, Self::Leaf { bits: 0, .. }) => self.clone(),
            (Self::Leaf { bits: a, .. }, Self::Leaf { bits: b, .. }) if p == q => Self::leaf(p, a | b),
            (Self::Fork(_), Self::Leaf { bits, .. }) if bits & !self.bits(q) == 0 => self.clone(),
            (Self::Fork(a), Self::Fork(b)) if Arc::ptr_eq(a, b) => self.clone(),
            (Self::Fork(a), Self::Fork(b)) if (p, m) == (q, n) => {
                let sides = [0, 1].map(|side| a.sides[side].union(&b.sides[side]));
                if b.len > a.len { other } else { self }.with_sides(sides)
            }
            (Self::Fork(fork), _) if m > n && fork.covers(q) => {
                let mut sides = fork.sides.clone();
                sides[fork.side(q)] = sides[fork.side(q)].union(other);
                self.with_sides(sides)
            }
            (_, Self::Fork(fork)) if n > m && fork.covers(p) => other.union(self),
            _ => Self::join(self.clone(), other.clone()),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        let (p, m) = self.range();
        let (q, n) = other.range();
        match (self, other) {
            (Self::Leaf { bits, .. }, _) => Self::leaf(p, bits & !other.bits(p)),
            (Self::Fork(a), Self::Fork(b)) if Arc::ptr_eq(a, b) => EMPTY,
            (_, Self::Fork(fork)) if n > m => self.minus(&fork.sides[fork.side(p)]),
            (Self::Fork(fork), _) if fork.covers(q) && other.len() > 0 => {
                self.with_sides([0, 1].map(|side| fork.sides[side].minus(other)))
            }
            _ => self.clone(),
        }
    }
}

/// A set whose copies and near copies share memory. It iterates in the order of the keys.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set<T>(Trie, PhantomData<T>);

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(EMPTY, PhantomData)
    }
}

impl<T: Key> Set<T> {
    pub fn of(member: T) -> Self {
        Self(Trie::leaf(member.key() >> 6, 1 << (member.key() & 63)), PhantomData)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn contains(&self, member: T) -> bool {
        self.0.bits(member.key() >> 6) >> (member.key() & 63) & 1 == 1
    }

    pub fn union(&self, other: &Self) -> Self {
        // To test is cheaper than to rebuild, and a union mostly adds nothing.
        if other.is_subset(self) { self.clone() } else { Self(self.0.union(&other.0), PhantomData) }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self(self.0.minus(&other.0), PhantomData)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (small, large) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        small.minus(&small.minus(large))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    pub fn with(&self, member: T) -> Self {
        if self.contains(member) { self.clone() } else { self.union(&Self::of(member)) }
    }

    pub fn without(&self, member: T) -> Self {
        self.minus(&Self::of(member))
    }

    pub fn union_of(sets: impl IntoIterator<Item = Self>) -> Self {
        sets.into_iter().fold(Self::default(), |all, set| all.union(&set))
    }

    pub fn iter(&self) -> impl Iterator<Item = T> + '_ {
        let mut pending = smallvec::SmallVec::<[&Trie; 8]>::from_slice(&[&self.0]);
        let mut word = 0;
        let mut bits = 0;
        std::iter::from_fn(move || {
            while bits == 0 {
                match pending.pop()? {
                    Trie::Leaf { word: w, bits: b } => (word, bits) = (*w, *b),
                    Trie::Fork(fork) => pending.extend(fork.sides.iter().rev()),
                }
            }
            let lowest = bits.trailing_zeros();
            bits &= bits - 1;
            Some(T::from_key(word << 6 | u64::from(lowest)))
        })
    }
}

impl<T: Key> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        // Neighbours mostly share a word, and join the trie together.
        let mut trie = EMPTY;
        let mut word = 0;
        let mut bits = 0;
        for key in members.into_iter().map(T::key) {
            if key >> 6 != word {
                trie = trie.union(&Trie::leaf(word, bits));
                word = key >> 6;
                bits = 0;
            }
            bits |= 1 << (key & 63);
        }
        Self(trie.union(&Trie::leaf(word, bits)), PhantomData)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};
    use std::collections::BTreeSet;

    impl Key for u64 {
        fn key(self) -> u64 {
            self
        }
        fn from_key(key: u64) -> Self {
            key
        }
    }

    #[test]
    fn agrees_with_the_standard_set() {
        fn property(left: Vec<(u8, u8)>, right: Vec<(u8, u8)>) -> bool {
            let spread = |&(low, shift): &(u8, u8)| u64::from(low) << [0, 0, 2, 5, 30, 56][usize::from(shift) % 6];
            let [x, y] = [left, right].map(|keys| keys.iter().map(spread).collect::<BTreeSet<_>>());
            let [a, b] = [&x, &y].map(|keys| keys.iter().copied().collect::<Set<_>>());
            let same = |set: Set<u64>, twin: BTreeSet<u64>| {
                set.iter().eq(twin.iter().copied())
                    && set.len() == twin.len()
                    && set == twin.into_iter().rev().collect()
            };
            same(a.union(&b), &x | &y)
                && same(a.minus(&b), &x - &y)
                && same(a.union(&b).minus(&a), &y - &x)
                && same(a.intersection(&b), &x & &y)
                && a.is_subset(&b) == x.is_subset(&y)
                && a.is_subset(&a.union(&b))
                && y.iter().all(|key| a.contains(*key) == x.contains(key))
        }
        for size in [4, 60] {
            let mut runner = QuickCheck::new().rng(Gen::from_size_and_seed(size, 1)).tests(2000);
            runner.quickcheck(property as fn(_, _) -> bool);
        }
    }
}
