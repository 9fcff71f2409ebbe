//! What every layer uses: stated limits, run bounds and a shared set.

pub mod limits;
mod memory;
mod set;
mod watch;

pub use set::{Key, Set};
pub use watch::{Stop, Watch};

/// A hash map that iterates in insertion order, so that results never depend on hashing.
pub type Ordered<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A hash set that numbers its members in insertion order.
pub type Numbered<K> = indexmap::IndexSet<K, rustc_hash::FxBuildHasher>;

/// Runs one level of a recursion whose depth the input decides, growing the stack when it is low.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}

/// Writes a count with thousands separators.
pub fn grouped(count: impl ToString) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes `1 state` or `2,048 states`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(count))
}
