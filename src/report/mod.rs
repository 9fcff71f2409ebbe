//! Results in the user's own names: plain data, and its text.

mod causality;
mod congruence;
mod counterexample;
mod graph;
mod invariant;
mod milner;
mod outcome;
mod repair;
mod steps;
mod table;
mod text;

pub use causality::{Causality, Dependency};
pub use congruence::Comparison;
pub use counterexample::{Counterexample, TraceStep};
pub use graph::{Format, Lts};
pub use outcome::{Outcome, Report};
pub use repair::{Edit, Fix, Repair, Spot};
pub use steps::{Blocked, Blocker, Constraint, Prefix, Steps, Transition};
pub use table::{Separation, Table};

pub(crate) use counterexample::{Residual, lock_warning, retell};
pub(crate) use graph::Edge;
pub(crate) use invariant::invariant;
pub(crate) use milner::strategic_label;
pub(crate) use repair::{diff, race};
pub(crate) use steps::print_state;
pub(crate) use text::entries;

/// How many bytes of a term are shown where there is one of it, and where there may be thousands.
pub(crate) const LONG: usize = 2000;
pub(crate) const SHORT: usize = 300;
