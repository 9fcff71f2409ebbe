//! Results in the user's own names: plain data, and its text.

mod agent;
mod behaviour;
mod causality;
mod congruence;
mod counterexample;
mod decision;
mod edit;
mod emission;
mod graph;
mod induction;
mod instants;
mod invariant;
mod kinds;
mod mended;
mod milner;
mod notes;
mod outcome;
mod question;
mod refutation;
mod repair;
mod separation;
mod steps;
mod table;
mod text;
mod unanswered;

pub use causality::{Causality, Dependency};
pub use congruence::Comparison;
pub use counterexample::{Counterexample, TraceStep};
pub use edit::Edit;
pub use emission::DoubleEmission;
pub use graph::{Format, Lts};
pub use kinds::{Gap, Obstacle, Violation};
pub use outcome::{Outcome, Report};
pub use repair::{Fix, Repair, Spot};
pub use separation::Separation;
pub use steps::{Blocked, Blocker, Constraint, Prefix, Steps, Transition};
pub use table::Table;

pub(crate) use counterexample::Residual;
pub(crate) use notes::advice;
pub(crate) use repair::{diff_of_lines, race};
pub(crate) use steps::{Role, key_of, prefixes, print_state};
pub(crate) use text::entries;

/// How many bytes of a term are shown where there is one of it, and where there may be thousands.
pub(crate) const LONG: usize = 2000;
pub(crate) const SHORT: usize = 300;
