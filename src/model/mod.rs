//! What the text of each language means. A model of the calculus has its definitions written out, with horizons
//! and free names.

pub(crate) mod ccs;
mod elaborate;
mod enabling;
pub(crate) mod esterel;
mod evaluate;
mod fixpoint;
mod formula;
mod head;
mod horizon;
mod identifier;
mod lint;
mod name;
mod node;
mod print;
mod read;
mod renaming;
mod resolve;
mod spt;
mod term;
#[cfg(feature = "prover")]
mod translate;
mod wildcard;

pub use enabling::Enabling;
pub(crate) use evaluate::{apply, reads};
pub(crate) use fixpoint::Potentials;
#[cfg(feature = "prover")]
pub(crate) use identifier::identifier;
pub(crate) use name::{Action, Horizon, Label, Labels, Name, Names, Symbols, labels_on};
pub(crate) use node::{Instance, InstanceId, Node, NodeId, Operator};
pub(crate) use renaming::Renaming;
pub(crate) use spt::{Spt, Syntax};
pub(crate) use term::{Branch, Group, Opener, Term, too_many_copies};
