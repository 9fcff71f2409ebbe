//! What the kernel has checked, in the words that `verify` prints.

use super::format::{Modulo, Verdict};
use crate::base::counted;
use crate::model::Enabling;
use crate::syntax::Property;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The kind and the size of the evidence for a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// A class of so many states.
    Class(usize),
    /// An invariant of so many clauses.
    Invariant(usize),
    /// A composition of so many distinct parts.
    Composition(usize),
    /// A plan for a family, with so many lemmas.
    Plan(usize),
    /// A graph of so many states.
    Graph(usize),
    /// A counterexample after so many steps.
    Counterexample(usize),
    /// A run of so many instants, of which the last gets stuck.
    Instants(usize),
    /// The kernel's own decision of structural congruence.
    Congruence,
    /// A reduced search of so many states.
    Reduction(usize),
    /// An invariant of all instances of a family, with so many facts.
    Induction(usize),
    /// A run of so many instants, of which the last emits a signal twice.
    DoubleEmission(usize),
}

/// A statement that the kernel has checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Theorem {
    /// The process, or the two processes of `congruent`.
    pub process: String,
    /// The property.
    pub property: Property,
    /// The formula of `satisfies`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The congruence, unless it is the structural one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulo: Option<Modulo>,
    /// The rule of enabling, unless it is the paper's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enabling: Option<Enabling>,
    /// `Holds` or `Fails`.
    pub verdict: Verdict,
    /// The values of the model's parameters, but for those that vary with `for_all`.
    pub parameters: BTreeMap<String, i64>,
    /// The parameters that it holds for all values of, each with the least one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub for_all: BTreeMap<String, i64>,
    /// The evidence, in a few words.
    pub evidence: String,
    #[serde(skip)]
    pub(super) basis: Basis,
    /// `process`, with the parameters of a main process left as they are written.
    #[serde(skip)]
    pub(super) written: String,
}

impl Theorem {
    /// What `evidence` says.
    pub fn basis(&self) -> Basis {
        self.basis
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Class(states) => write!(out, "a class of {}", counted(states, "state")),
            Self::Invariant(clauses) => write!(out, "an invariant of {}", counted(clauses, "clause")),
            Self::Composition(parts) => write!(out, "a composition of {}", counted(parts, "distinct part")),
            Self::Plan(lemmas) => write!(out, "a plan with {}", counted(lemmas, "lemma")),
            Self::Graph(states) => write!(out, "a graph of {}", counted(states, "state")),
            Self::Counterexample(steps) => write!(out, "a counterexample after {}", counted(steps, "step")),
            Self::Instants(last) => write!(out, "instant {last} gets stuck"),
            Self::DoubleEmission(last) => write!(out, "instant {last} emits a signal twice"),
            Self::Reduction(states) => write!(out, "a reduced search of {}", counted(states, "state")),
            Self::Induction(facts) => write!(out, "an invariant of {} for every size", counted(facts, "fact")),
            Self::Congruence => write!(out, "the kernel's decision of ≡"),
        }
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = self.formula.iter().fold(self.process.clone(), |title, formula| format!("{title}, {formula}"));
        let goal = headline(self.property, &subject, &self.parameters, &self.for_all, self.modulo);
        write!(out, "{goal}{}: {} ({})", under(self.enabling), self.verdict, self.evidence)
    }
}

/// `coherent Pipe for all n >= 1, at m = 2`.
pub fn headline(
    property: Property,
    process: &str,
    fixed: &BTreeMap<String, i64>,
    for_all: &BTreeMap<String, i64>,
    modulo: Option<Modulo>,
) -> String {
    let clause = |lead: &str, sign: &str, values: &BTreeMap<String, i64>| {
        let values: Vec<_> = values.iter().map(|(name, value)| format!("{name} {sign} {value}")).collect();
        if values.is_empty() { String::new() } else { format!("{lead} {}", values.join(", ")) }
    };
    let modulo = if modulo.is_some() { " modulo bisim" } else { "" };
    format!("{property} {process}{modulo}{}{}", clause(" for all", ">=", for_all), clause(" at", "=", fixed))
}

/// What follows a headline, to tell the rule of enabling.
pub fn under(enabling: Option<Enabling>) -> &'static str {
    match enabling {
        None => "",
        Some(Enabling::Immediate) => " under immediate enabling",
    }
}
