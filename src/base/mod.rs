//! What every layer uses: stated limits, run bounds and a shared set.

pub mod budget;
pub mod limits;
mod memory;
mod set;
mod stop;
mod text;
#[cfg(feature = "prover")]
mod turn;
mod watch;

pub use set::{Key, Set};
pub use stop::Stop;
#[cfg(feature = "prover")]
pub use stop::optional;
#[cfg(feature = "prover")]
pub use text::some_of;
pub use text::{counted, grouped};
#[cfg(feature = "prover")]
pub use turn::Turn;
pub use watch::Watch;

/// A hash map that iterates in insertion order, so that results never depend on hashing.
pub type Ordered<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A hash set that numbers its members in insertion order.
pub type Numbered<K> = indexmap::IndexSet<K, rustc_hash::FxBuildHasher>;

/// Runs one level of a recursion whose depth the input decides, growing the stack when it is low.
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}
