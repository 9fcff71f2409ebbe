//! The questions that the library answers.

mod check;
mod compare;
mod explore;
mod family;
mod graph;
mod options;
mod react;
mod repair;

pub use check::check;
pub use compare::compare;
pub use explore::{Bisimilarity, Error, congruent, lts, minimal_lts, steps, translate};
pub use options::Options;
pub use react::{NoReaction, Reactor};
pub use repair::{Request, repair};
