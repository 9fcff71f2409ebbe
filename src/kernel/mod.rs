//! The trusted kernel: the rules as the paper gives them, and the checks of certificates.
//!
//! It uses the front end and nothing else. Engines may use it; it never uses them.

mod calculus;
mod certificate;
mod class;
mod coherence;
pub(crate) mod composition;
mod congruence;
pub(crate) mod constructive;
mod evidence;
pub(crate) mod family;
pub(crate) mod format;
pub(crate) mod graph;
mod idle;
pub(crate) mod invariant;
mod label;
mod matching;
mod normal_form;
mod obligation;
pub(crate) mod refutation;
mod rules;
mod shape;
mod sites;

pub use certificate::{Certificate, Refusal, Theorem};
pub use format::{Modulo, Verdict};
pub use obligation::Obligation;

pub(crate) use calculus::{Calculus, Move, State, Thread, ThreadId, sorted};
use certificate::require;
pub(crate) use certificate::{Demand, headline};
pub(crate) use coherence::{Derivative, Flaw};
pub(crate) use congruence::{Congruence, Premise};
pub(crate) use evidence::Part;
pub(crate) use idle::saturate;
pub(crate) use label::{Blocking, Prediction};
pub(crate) use normal_form::{Path, Reductions};
pub(crate) use rules::Transition;
pub(crate) use sites::Sites;
