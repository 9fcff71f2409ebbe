//! Coherer answers one question about a concurrent model: can scheduling change the outcome?
//!
//! It proves or refutes coherence, the confluence property of CCS with priorities and clocks, and
//! backs each answer with a [`Certificate`] that a small kernel checks.
//!
//! ```
//! # #[cfg(feature = "prover")] {
//! use coherer::{Model, Options, Source, Verdict};
//!
//! let text = "Store := ?r:?w. Store + ?w:?w. Full;
//!             Full  := #c:#c. Store;
//!             prove coherent Store;";
//! let model = Model::new(Source::new("store.spt", text)?)?;
//! let mut options = Options::default();
//! options.certify = true;
//! let report = coherer::check(&model, &options)?;
//! assert_eq!(report.goals[0].verdict, Verdict::Holds);
//!
//! let theorems = report.certificate.expect("it was asked for").verify()?;
//! assert_eq!(theorems[0].to_string(), "coherent Store: holds (a class of 2 states)");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Without the default feature `prover` only the front end and the kernel are built, which is
//! enough to verify certificates.

mod base;
mod input;
mod kernel;
mod model;
mod syntax;

pub use base::budget::Budget;
pub use input::Model;
pub use kernel::{Basis, Certificate, Modulo, Obligation, Refusal, Theorem, Verdict};
pub use model::Enabling;
pub use syntax::{Cause, Diagnostic, Language, Place, Property, Severity, Source};

#[cfg(feature = "prover")]
mod api;
#[cfg(feature = "prover")]
mod congruence;
#[cfg(feature = "prover")]
mod coq;
#[cfg(feature = "prover")]
mod editing;
#[cfg(feature = "prover")]
mod engines;
#[cfg(feature = "prover")]
mod explorer;
#[cfg(feature = "prover")]
mod lsp;
#[cfg(feature = "prover")]
mod net;
#[cfg(feature = "prover")]
mod picture;
#[cfg(feature = "prover")]
mod prover;
#[cfg(feature = "prover")]
mod repair;
#[cfg(feature = "prover")]
mod report;
#[cfg(feature = "prover")]
mod theories;

#[cfg(feature = "prover")]
pub use {
    api::{
        Bisimilarity, Error, NoReaction, Options, Reactor, Request, check, compare, congruent, lts, minimal_lts,
        repair, steps, translate,
    },
    coq::{CoqClaim, CoqProject, export_coq},
    engines::{Engine, Method, Outline, Progress},
    explorer::Explorer,
    lsp::language_server,
    report::{
        Blocked, Blocker, Causality, Comparison, Constraint, Counterexample, Dependency, DoubleEmission, Edit, Fix,
        Format, Gap, Lts, Obstacle, Outcome, Prefix, Repair, Report, Separation, Spot, Steps, Table, TraceStep,
        Transition, Violation,
    },
    syntax::questions::Unanswered,
    theories::theories,
};
