//! What an editor needs to know of a text. The explorer and the language server share it.

mod complete;
mod hover;
mod places;
mod symbols;

pub use complete::{Candidate, Completion, complete};
pub use hover::hover;
pub use places::{culprits, goal_place, is_race};
pub use symbols::{Kind, Symbols};

/// The most messages, names or parameters that are listed.
pub const MOST_LISTED: usize = 200;
/// Twice what a main thread has, on which the commands make the same calls.
pub const STACK_BYTES: usize = 16 << 20;
