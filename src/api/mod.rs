//! The questions that the library answers.

mod check;
mod explore;
mod options;

pub use check::check;
pub use explore::{Error, congruent, lts, steps};
pub use options::Options;
