//! The certificate format, which `docs/certificates.md` describes. Nothing in it is believed.

use super::every::format::Induction;
use crate::model::Enabling;
use crate::syntax::{Language, Property};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

pub const FORMAT: &str = "coherer-certificate";
pub const VERSION: u32 = 1;

/// Whether a property holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// It is proved.
    Holds,
    /// It is refuted, by a counterexample that was replayed under the exact congruence.
    Fails,
    /// It is neither.
    Unknown,
}

/// A coarser congruence than the structural one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Modulo {
    /// Strategic bisimilarity.
    Bisim,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Unknown => "unknown",
        })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Document {
    pub format: String,
    pub version: u32,
    pub syntax: Language,
    pub model: String,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub property: Property,
    /// Terms over the model's definitions. `None` is its main process.
    pub processes: Vec<Option<String>>,
    /// That of `satisfies`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// How many statements of a CCS file count, unless all do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub as_of: Option<usize>,
    /// Values that override the model's.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, i64>,
    /// The least value of each parameter that the claim is about all values of.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub for_all: BTreeMap<String, i64>,
    /// Without it, it is modulo structural congruence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub modulo: Option<Modulo>,
    /// Without it, it is under the paper's rules.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub enabling: Option<Enabling>,
    pub verdict: Verdict,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Evidence {
    Class(Class),
    Invariant(Invariant),
    Composition(Composition),
    /// One plan for each case that the parameters fall into.
    Family(Vec<Plan>),
    Quotient(Quotient),
    Registers(Registers),
    /// The inputs of each instant, as `A` or `I(3)`. The last instant is at fault.
    Instants(Vec<Vec<String>>),
    Refutation(Refutation),
    /// The kernel decides ≡ by itself.
    Congruence,
    Reduction(Reduction),
    /// An invariant of all instances of a family.
    Induction(Induction),
    Member(Box<Member>),
    Witness(Box<Witness>),
}

/// One instance, as a member of a family that is proved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    /// The least value of each parameter that varies in the family.
    pub for_all: BTreeMap<String, i64>,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reduction {
    pub threads: Vec<ClassThread>,
    /// In the order in which the search needs them: the frozen threads, and after `/` the hubs.
    pub choices: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Class {
    pub threads: Vec<ClassThread>,
    /// Positions in `threads`, with a count where it is not one: `"0 3 5*2"`.
    pub states: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClassThread {
    /// The number of its prefix, sum or zero, as `Sites` counts them.
    pub at: u32,
    /// The names that stand for free ones of that place in the text.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub names: BTreeMap<String, String>,
    /// A hint: this thread is congruent to that one, which the states list instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub same_as: Option<u32>,
    /// A hint: this thread is idle, and the states keep one copy of it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub idle: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// The places, and after them the threads that are `same_as` one.
    pub threads: Vec<ClassThread>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub openings: Vec<Opening>,
    /// The count up to which the formulas know that the shares of a place's ticks add up.
    pub shares: u32,
    /// Markings that the literal rules are to pass, as places with their counts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exceptions: Vec<Vec<[u32; 2]>>,
    /// In each clause one bound holds.
    pub clauses: Vec<Vec<Bound>>,
    /// By obligation, the lines of its LRAT proof.
    pub proofs: BTreeMap<String, Vec<String>>,
}

/// Other names than the least free ones for the binders that a branch opens.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Opening {
    pub place: u32,
    pub branch: u32,
    pub names: BTreeMap<String, String>,
}

/// How many threads some places hold together.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bound {
    pub of: Vec<u32>,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub at_least: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at_most: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Composition {
    /// Positions in the first state of threads that form one part.
    pub groups: Vec<Vec<u32>>,
    /// One for each distinct part, in the order in which they are met.
    pub lemmas: Vec<Lemma>,
}

/// The evidence for a part, and what it shows beyond the property.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lemma {
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub guarded: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub steady: bool,
    pub evidence: Evidence,
}

/// How a piece of a family's text is proved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Plan {
    /// With a lemma for each of its patterns.
    Whole(Vec<Lemma>),
    /// With a plan for each of its parts.
    Split(Vec<Plan>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quotient {
    /// One for each process. The kernel finds the states of a CCS agent by itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<Class>,
    /// The block of each state, and for a weak property then of each block.
    pub partitions: Vec<Vec<u32>>,
}

/// Why a formula is true or false, or two processes are related or not.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness {
    pub quotient: Quotient,
    pub argument: Argument,
}

/// Its states are the blocks of the last partition.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Argument {
    /// The winner's moves, each from a state and a node of the formula to another such pair.
    Strategy(Vec<[[u32; 2]; 2]>),
    Simulation(Vec<[u32; 2]>),
    /// Pairs that are in no simulation, each after those that it rests on.
    Separation(Vec<[u32; 2]>),
    /// States, each with others that have its traces between them.
    Subsets(Vec<(u32, Vec<u32>)>),
    Trace(Vec<String>),
    /// The kernel compares the first silent steps by itself.
    FirstSteps,
}

/// An invariant of an Esterel circuit. Each register is a place, with one thread if it is set.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Registers {
    pub clauses: Vec<Vec<Bound>>,
    pub proofs: BTreeMap<String, Vec<String>>,
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Refutation {
    pub trace: Vec<Step>,
    pub ending: Ending,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Ending {
    Diamond([Step; 2]),
    Observability([Step; 2]),
    Deadlock,
    NormalForms([Vec<Step>; 2]),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub action: String,
    /// Position in the state, branch, and number of copies.
    pub moves: Vec<[u32; 3]>,
}
