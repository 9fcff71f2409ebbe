//! The questions that the library answers.

mod check;
mod compare;
mod error;
mod explore;
mod lts;
mod options;
mod react;
mod repair;
mod suggest;

pub use check::check;
pub use compare::compare;
pub use error::Error;
pub use explore::{congruent, steps, translate};
pub use lts::{Bisimilarity, lts, minimal_lts};
pub use options::Options;
pub use react::{NoReaction, Reactor};
pub use repair::{Request, repair};
