//! The questions that the library answers.

mod check;
mod explore;
mod family;
mod options;
mod repair;

pub use check::check;
pub use explore::{Error, congruent, lts, steps, translate};
pub use options::Options;
pub use repair::{Request, repair};
