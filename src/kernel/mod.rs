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
pub(crate) mod every;
mod evidence;
pub(crate) mod family;
mod fingerprint;
pub(crate) mod format;
mod goals;
pub(crate) mod graph;
mod horizons;
mod idle;
pub(crate) mod invariant;
mod label;
mod matching;
mod normal_form;
mod obligation;
mod property;
pub(crate) mod reduced;
mod refusal;
pub(crate) mod refutation;
mod rules;
mod shape;
pub(crate) mod side_condition;
mod sites;
mod task;
mod theorem;
pub(crate) mod verdict;

pub use certificate::Certificate;
pub use format::{Modulo, Verdict};
pub use obligation::Obligation;
pub use refusal::Refusal;
pub use theorem::{Basis, Theorem};

pub(crate) use calculus::{Calculus, Move, State, Thread, ThreadId, sorted};
pub(crate) use coherence::Derivative;
pub(crate) use congruence::Congruence;
pub(crate) use evidence::Part;
pub(crate) use idle::saturate;
pub(crate) use label::{Blocking, Prediction};
pub(crate) use normal_form::Reductions;
pub(crate) use property::{Demand, GraphProperty, StateProperty};
use refusal::require;
pub(crate) use rules::Transition;
pub(crate) use sites::Sites;
pub(crate) use task::{Roots, Template};
#[cfg(feature = "prover")]
pub(crate) use {
    coherence::Flaw,
    congruence::Premise,
    evidence::Checker,
    fingerprint::mix,
    goals::Goals,
    normal_form::Path,
    task::{Instances, Task, Unfit, is_weak, relevant},
    theorem::{headline, under},
};
