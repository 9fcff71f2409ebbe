//! What `check` has found.

use super::{Counterexample, Edit, Obstacle};
use crate::engines::{Method, Outline};
use crate::kernel::{Certificate, Modulo, Verdict};
use crate::model::Enabling;
use crate::syntax::questions::Unanswered;
use crate::syntax::{Diagnostic, Property};
use serde::Serialize;
use std::collections::BTreeMap;

/// The result for one goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The process as the goal writes it, or `main`.
    pub process: String,
    /// The property.
    pub property: Property,
    /// The formula of `satisfies`, with its names written out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The values of the model's parameters, but for those that vary with `for_all`.
    pub parameters: BTreeMap<String, i64>,
    /// The parameters of a `for all` goal, with their least values.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub for_all: BTreeMap<String, i64>,
    /// The congruence, unless it is the structural one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulo: Option<Modulo>,
    /// The rule of enabling, unless it is the paper's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enabling: Option<Enabling>,
    /// `Holds` for a `prove` goal, `Fails` for a `refute` goal.
    pub expected: Verdict,
    /// Whether the property holds.
    pub verdict: Verdict,
    /// The result that a CAAL project stores for it, which may be stale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stored: Option<Verdict>,
    /// The engine that answered, or the last one that tried.
    pub engine: &'static str,
    /// The size of the class that the explicit engine built.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<usize>,
    /// If it is unknown: the depth up to which every state has been explored and has passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<usize>,
    /// If it is unknown: why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What to try.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// What else is known: the outline of a proof, or how far all is well.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// If the symbolic engine has proved it: what holds of every derivative, a clause at a time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Vec<String>>,
    /// If it is proved by composition, or for all values of a parameter: how.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Outline>,
    /// If it fails: why.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    /// If it is not coherent: a smallest repair, if one was asked for and found at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<Vec<Edit>>,
    /// A priority lock, if one was met.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Diagnostic>,
    #[serde(skip)]
    pub(super) method: Method,
    #[serde(skip)]
    pub(super) obstacle: Option<Obstacle>,
}

impl Outcome {
    /// What `engine` says.
    pub fn method(&self) -> Method {
        self.method
    }

    /// If it is unknown: the kind of `reason`.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.obstacle
    }
}

/// The results for all goals of a model, in order.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// One for each goal.
    pub goals: Vec<Outcome>,
    /// If the goals are a file's stored questions: its commands that are none of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unanswered: Vec<Unanswered>,
    /// The evidence for every decided goal, if [`Options::certify`](crate::Options::certify) asked for it.
    #[serde(skip)]
    pub certificate: Option<Certificate>,
}

impl Report {
    /// Whether the goals came out as stated: `Fails` if one came out the other way, or else
    /// `Unknown` if one is, or if a stored question has no answer.
    pub fn verdict(&self) -> Verdict {
        let unknown = |goal: &Outcome| goal.verdict == Verdict::Unknown;
        if self.goals.iter().any(|goal| goal.verdict != goal.expected && !unknown(goal)) {
            Verdict::Fails
        } else if self.goals.iter().any(unknown) || self.unanswered.iter().any(|command| command.asks) {
            Verdict::Unknown
        } else {
            Verdict::Holds
        }
    }
}
