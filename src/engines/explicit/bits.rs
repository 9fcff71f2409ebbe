//! Helpers for the inner loops, which work on rows of words.

#[inline(always)]
pub fn set(bits: &mut [u64], index: usize) {
    bits[index / 64] |= 1 << (index % 64);
}

#[inline(always)]
pub fn has(bits: &[u64], index: u16) -> bool {
    bits[usize::from(index / 64)] >> (index % 64) & 1 == 1
}

/// Calls `visit` on each index of a set bit, until it says no.
#[inline(always)]
pub fn all(words: impl Iterator<Item = u64>, mut visit: impl FnMut(usize) -> bool) -> bool {
    for (index, mut word) in words.enumerate() {
        while word != 0 {
            if !visit(64 * index + word.trailing_zeros() as usize) {
                return false;
            }
            word &= word - 1;
        }
    }
    true
}

/// Unlike the slice's own method, this makes no call.
#[inline(always)]
pub fn starts_with(words: &[u64], state: &[u64]) -> bool {
    words[..state.len()].iter().zip(state).all(|(left, right)| left == right)
}

/// Evaluates an expression with a small `stride` as a constant, so that its loops over words disappear.
macro_rules! sized {
    ($stride:ident, $body:expr) => {
        sized!($stride, $body, 1 2 3)
    };
    ($stride:ident, $body:expr, $($size:literal)*) => {
        match $stride {
            $($size => {
                let $stride = $size;
                $body
            })*
            _ => $body,
        }
    };
}
pub(super) use sized;
