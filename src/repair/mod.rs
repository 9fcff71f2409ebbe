//! Finds the fewest added blockers that make processes coherent, without locking them.
//!
//! varisat proposes a set of edits, the prover checks it, and each counterexample becomes a clause.
//! An edit can open a diamond that was closed, so clauses ask for edits to be undone as well as made.

mod candidates;
mod goals;
mod learn;
mod locks;
mod mismatch;
mod proposals;
mod search;
mod target;

pub use candidates::{Candidates, Edit};
pub use goals::{Mender, at_once};
pub use search::{Found, Rejection, Search};
