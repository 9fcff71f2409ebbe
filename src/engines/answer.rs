//! What an engine is asked, and the one kind of answer that every method gives.

use super::constructive::Suspicion;
use super::every::Invariant;
use super::graph::behaviour::Reason;
use super::graph::fault::Told;
use super::growth::Growth;
use super::method::Method;
use crate::base::Stop;
use crate::kernel::Demand;
use crate::kernel::format::{Evidence, Quotient, Refutation, Step, Witness};
use crate::model::Term;
use crate::syntax::Place;

/// Some parameters, each with a value.
pub type Values = Vec<(String, i64)>;

#[derive(Clone, Copy)]
pub struct Question {
    pub demand: Demand,
    /// Whether a proof must come with its evidence, which can be large.
    pub certify: bool,
}

pub struct Answer {
    pub method: Method,
    pub finding: Finding,
    /// The size of the class, or of as much of it as was built.
    pub states: Option<usize>,
    /// After a bound: the depth up to which every state has passed.
    pub depth: Option<usize>,
    pub notes: Vec<Note>,
    /// What to try, if the stop does not tell.
    pub hint: Option<String>,
    /// Clauses that every derivative meets, if they are the proof.
    pub invariant: Option<Vec<Vec<Fact>>>,
    /// The same for all instances of a family.
    pub every: Option<Box<Invariant>>,
    /// The proof, if it is by composition.
    pub proof: Option<Outline>,
    /// A trace to a priority lock.
    pub lock: Option<Vec<Step>>,
    /// Whether the process has a clock, and every tick is known to block itself.
    pub guarded: bool,
}

pub enum Finding {
    /// With its evidence, if that was asked for.
    Holds(Option<Evidence>),
    /// Nobody is told before the kernel has confirmed it.
    Fails(Failure),
    Unknown(Stop),
}

pub enum Failure {
    /// A run of a process to a state that is at fault.
    Run(Refutation),
    Graph(Quotient, Box<Told>),
    Behaviour(Box<Witness>, Box<Reason>),
    /// Two terms are not congruent.
    Congruence,
    /// The inputs of each instant, of which the last is at fault.
    Instants(Vec<Vec<String>>),
}

/// What else is known.
pub enum Note {
    /// Every state up to this depth has passed, and so many in all.
    Passed {
        depth: usize,
        states: Option<usize>,
    },
    /// The same for a property that is judged only at the end.
    Explored {
        depth: usize,
        states: usize,
    },
    /// So many instants are free of fault.
    Instants(usize),
    Suspicion(Box<Suspicion>),
    AtLeast {
        states: usize,
        transitions: usize,
    },
    AlsoGaveUp(Method, Stop),
    Grows(Growth, Place),
    /// The last state has so many copies of this part.
    PilesUp {
        part: String,
        copies: u64,
    },
    Circuit {
        wires: usize,
        registers: usize,
        clauses: usize,
    },
    /// A formula names these actions, and no derivative has them.
    NeverDone(Vec<String>),
    LeastFailure(Values),
    /// The proof covers all values from these on.
    ForAll(Values),
    /// The instances from `least` to `last` hold.
    Tried {
        least: Values,
        last: Option<Values>,
        end: Option<(Values, Stop)>,
    },
}

/// How many copies of some threads a state has, in all.
pub struct Fact {
    pub threads: Vec<Term>,
    pub at_least: u32,
    pub at_most: Option<u32>,
}

/// A proof as a short tree.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// What is shown here.
    pub claim: String,
    /// What that rests on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub because: Vec<Outline>,
}

impl Outline {
    pub(crate) fn leaf(claim: String) -> Self {
        Self { claim, because: Vec::new() }
    }
}

impl Failure {
    pub fn evidence(&self) -> Evidence {
        match self {
            Self::Run(refutation) => Evidence::Refutation(refutation.clone()),
            Self::Graph(quotient, _) => Evidence::Quotient(quotient.clone()),
            Self::Behaviour(witness, _) => Evidence::Witness(witness.clone()),
            Self::Congruence => Evidence::Congruence,
            Self::Instants(instants) => Evidence::Instants(instants.clone()),
        }
    }
}

impl From<Refutation> for Finding {
    fn from(refutation: Refutation) -> Self {
        Self::Fails(Failure::Run(refutation))
    }
}

impl Answer {
    pub fn new(method: Method, finding: Finding) -> Self {
        Self {
            method,
            finding,
            states: None,
            depth: None,
            notes: Vec::new(),
            hint: None,
            invariant: None,
            every: None,
            proof: None,
            lock: None,
            guarded: false,
        }
    }

    pub fn unknown(method: Method, stop: Stop) -> Self {
        Self::new(method, Finding::Unknown(stop))
    }

    /// No method applies, for this reason.
    pub fn unsupported(reason: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..Self::unknown(Method::None, Stop::Unsupported(reason.into())) }
    }

    /// Why there is no verdict.
    pub fn stop(&self) -> Option<&Stop> {
        match &self.finding {
            Finding::Holds(_) | Finding::Fails(_) => None,
            Finding::Unknown(stop) => Some(stop),
        }
    }

    pub fn is_fault(&self) -> bool {
        matches!(self.stop(), Some(Stop::Fault(_)))
    }

    /// Whether it is a verdict or a fault, so that no other engine need go on.
    pub fn is_settled(&self) -> bool {
        self.stop().is_none() || self.is_fault()
    }

    /// Whether there is no point in another engine.
    pub fn is_final(&self) -> bool {
        self.stop().is_none_or(Stop::is_final)
    }
}
