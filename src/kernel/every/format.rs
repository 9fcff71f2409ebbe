//! An invariant for all instances, and its proof, as a certificate has them.

use super::formula::Formula;
use super::net::StageId;
use super::term::Term;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Induction {
    /// Each with the proof that the process meets it, and that every step keeps it if all facts hold before.
    pub facts: Vec<(Fact, Proof)>,
    /// That no state which meets the facts is at fault.
    pub safe: Proof,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Fact {
    /// No state has distinct threads at these stages whose arguments, one list after another, meet the formula.
    Never(Vec<StageId>, Formula),
    /// For each value of variable 0 that meets the formula, a state has a thread as one of these says.
    Always(Formula, Vec<Alternative>),
    /// The weights of all threads add up to the term. The weight of a thread is a term over its arguments.
    Sum(Vec<(StageId, Term)>, Term),
}

/// A stage, with the value of some of its arguments.
pub type Alternative = (StageId, Vec<Option<Term>>);

/// The rule for each case that arithmetic alone does not refute. A case is named by the number of its obligation,
/// and then the number of its case under each rule on the way.
pub type Proof = Vec<(Vec<u32>, Rule)>;

/// Splits a case into others, one of which every state of it falls under. A *member* is a thread that the case has named.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Rule {
    /// Uses an `always` fact, at a term over the arguments of the members.
    Witness(u32, Term),
    /// Uses some `sum` facts.
    Sums(Vec<u32>),
    /// A stage has no thread but the members, or it has another.
    Another(StageId),
    /// These stages have no thread, or one whose term is the greatest.
    Greatest(Vec<(StageId, Term)>),
    /// In a deadlock some thread is no zero.
    Waiting,
    /// In a deadlock the step of these members, each by this branch, is not enabled.
    Stuck(Vec<[u32; 2]>),
    /// In a deadlock some thread with this clock of this member cannot tick.
    Late([u32; 2]),
}
