//! A process as a net: one place for each class of congruent threads, and a count in each place.
//!
//! Equality of markings is finer than ≡, since it keeps bound names as they are. It is enough to
//! prove, and the kernel is asked before anything is refuted.

mod diamond;
mod places;
mod steps;

pub use diamond::{Closing, Inspection};
pub use places::{Marking, Net, add};
pub use steps::{Firing, Step, count_of};
