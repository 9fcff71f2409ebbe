//! Results in the user's own names: plain data, and its text.

mod congruence;
mod counterexample;
mod graph;
mod invariant;
mod outcome;
mod repair;
mod steps;
mod text;

pub use congruence::Comparison;
pub use counterexample::{Counterexample, TraceStep};
pub use graph::{Format, Lts};
pub use outcome::{Outcome, Report};
pub use repair::{Edit, Fix, Repair, Spot};
pub use steps::{Blocked, Blocker, Constraint, Prefix, Steps, Transition};

pub(crate) use counterexample::lock_warning;
pub(crate) use graph::Edge;
pub(crate) use invariant::invariant;
pub(crate) use repair::{diff, race};

/// How many bytes of a term are shown where there is one of it, and where there may be thousands.
const LONG: usize = 2000;
const SHORT: usize = 300;
