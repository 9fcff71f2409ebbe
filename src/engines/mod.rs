//! The engines, which search for a proof or a counterexample and return it as data.

mod answer;
mod auto;
mod bounds;
pub(crate) mod compose;
pub(crate) mod congruence;
pub(crate) mod constructive;
pub(crate) mod every;
mod explicit;
pub(crate) mod first;
pub(crate) mod graph;
mod growth;
mod ic3;
pub(crate) mod lts;
mod method;
mod reduced;
mod replay;
pub(crate) mod rounds;
mod symbolic;
mod walk;

pub use answer::Outline;
pub use bounds::Progress;
pub use method::{Engine, Method};

pub(crate) use answer::{Answer, Fact, Failure, Finding, Note, Question, Values};
pub(crate) use auto::Job;
pub(crate) use bounds::{Bounds, Listener};
pub(crate) use explicit::Space;
pub(crate) use growth::{Growth, may_grow};
pub(crate) use ic3::{Solver, Valuation};
pub(crate) use replay::Replay;
