//! The engines that a user can ask for, and the methods that can give an answer.

use std::fmt;

/// Which engine decides a goal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Lets the others take turns, until one has a verdict.
    #[default]
    Auto,
    /// Builds the class of all derivatives, breadth first.
    Explicit,
    /// Finds a class as an invariant over thread counts, with a SAT solver.
    Symbolic,
    /// Proves each distinct part once, and applies the preservation rule. It never refutes.
    Compose,
    /// Follows only some steps of each state, where one schedule stands for the others.
    Reduced,
}

/// The method that has answered, or the last one that has tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// No method applies.
    None,
    /// The class of all derivatives.
    Explicit,
    /// An inductive invariant, found with a SAT solver.
    Symbolic,
    /// The preservation rule.
    Compose,
    /// A random walk.
    Walk,
    /// The quotient of a whole graph.
    Graph,
    /// The decision of structural congruence.
    Congruence,
    /// A search that follows only some steps of each state.
    Reduced,
    /// An invariant of all instances of a family.
    Induction,
}

impl Method {
    /// As reports spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "no",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
            Self::Compose => "compose",
            Self::Reduced => "reduced",
            Self::Induction => "induction",
            Self::Walk => "walk",
            Self::Graph => "graph",
            Self::Congruence => "congruence",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
