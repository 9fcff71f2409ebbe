//! All instances of a family as one net. A thread is a *stage*, which is a place in the text, with some integers.
//!
//! The terms of a stage are over its own variables: first its arguments, and then those that its text binds.

use super::formula::Formula;
use super::term::{Atom, Term, all_with};
use crate::syntax::Span;
use crate::syntax::ast::Sign;
use serde::{Deserialize, Serialize};
use std::ops::Index;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StageId(pub u32);

/// A channel or clock apart from its indices. A binder makes a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StemId(pub u32);

pub struct Stem {
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports name a stem"))]
    pub text: Arc<str>,
    /// The indices at which it is bound: its variables are those indices.
    pub bound: Formula,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub stem: StemId,
    pub sign: Sign,
    pub indices: Vec<Term>,
}

/// The labels whose indices lie in some ranges.
#[derive(Clone, Debug)]
pub struct Blocker {
    pub stem: StemId,
    pub sign: Sign,
    pub from: Vec<Term>,
    pub to: Vec<Term>,
}

/// A variable of a `sum`, `par` or `^`.
#[derive(Clone, Debug)]
pub struct Range {
    pub variable: u32,
    pub from: Term,
    pub to: Term,
}

/// Threads of one stage: one for each value of `ranges` that meets `guard`.
#[derive(Clone, Debug)]
pub struct Gift {
    pub stage: StageId,
    pub arguments: Vec<Term>,
    pub ranges: Vec<Range>,
    /// It includes the ranges.
    pub guard: Formula,
    /// How many there are, if that is a term.
    pub count: Option<Term>,
    /// If recursion makes them: variables that may have any value, each value any number of times.
    pub loose: Option<Vec<u32>>,
}

/// What a continuation is, in the instances that meet `guard`. In each instance it is one of its outcomes.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub guard: Formula,
    pub gifts: Vec<Gift>,
}

/// Prefixes: one for each value of `ranges` that meets `guard`.
pub struct Branch {
    pub ranges: Vec<Range>,
    /// It includes the ranges.
    pub guard: Formula,
    /// `None` is `tau`.
    pub label: Option<Label>,
    pub blockers: Vec<Blocker>,
    pub outcomes: Vec<Outcome>,
    /// Whether the continuation has a binder. The index of its new name is a variable with any value.
    pub opens: bool,
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports point at it"))]
    pub span: Span,
}

pub struct Stage {
    pub arity: u32,
    pub variables: u32,
    /// Its clocks, in order.
    pub horizon: Vec<StemId>,
    pub branches: Vec<Branch>,
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports name a stage"))]
    pub origin: Origin,
}

/// Where a stage stands in the text, and what the integers and channels in scope are there.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports name a stage"))]
pub struct Origin {
    pub span: Span,
    pub integers: Vec<(Arc<str>, Term)>,
    pub channels: Vec<(Arc<str>, StemId, Vec<Term>)>,
}

pub struct Net {
    pub stems: Vec<Stem>,
    pub stages: Vec<Stage>,
    /// The process, over `variables` variables.
    pub first: Vec<Outcome>,
    pub variables: u32,
    /// What is known of the parameters.
    pub domain: Formula,
    /// The value of each `param`.
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the search reads them"))]
    pub parameters: Vec<(Arc<str>, Term)>,
}

/// One thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub stage: StageId,
    pub arguments: Vec<Term>,
}

impl Index<StageId> for Net {
    type Output = Stage;
    fn index(&self, id: StageId) -> &Stage {
        &self.stages[id.0 as usize]
    }
}

impl Net {
    pub fn ids(&self) -> impl Iterator<Item = StageId> + use<> {
        (0..self.stages.len() as u32).map(StageId)
    }

    /// Each stage with the number of each of its branches.
    pub fn branches(&self) -> impl Iterator<Item = (StageId, usize, &Branch)> {
        self.ids().flat_map(|id| self[id].branches.iter().enumerate().map(move |(number, branch)| (id, number, branch)))
    }

    /// The clocks that some stage has, in order.
    pub fn clocks(&self) -> Vec<StemId> {
        let all: std::collections::BTreeSet<_> = self.stages.iter().flat_map(|stage| &stage.horizon).copied().collect();
        all.into_iter().collect()
    }

    pub fn is_visible(&self, label: &Label) -> Formula {
        !self.stems[label.stem.0 as usize].bound.with(&label.indices)
    }

    pub fn is_hidden(&self, clock: StemId) -> bool {
        self.stems[clock.0 as usize].bound.is_true()
    }
}

impl Branch {
    pub fn clock(&self) -> Option<StemId> {
        self.label.as_ref().filter(|label| label.sign == Sign::Clock).map(|label| label.stem)
    }

    /// Whether the two may be the sides of a handshake.
    pub fn meets(&self, other: &Self) -> bool {
        let meet = |(own, other): (&Label, &Label)| own.stem == other.stem && own.sign != other.sign;
        self.label.as_ref().zip(other.label.as_ref()).is_some_and(meet)
    }
}

impl Label {
    pub fn with(&self, values: &[Term]) -> Self {
        Self { indices: all_with(&self.indices, values), ..*self }
    }

    pub fn is(&self, other: &Self) -> Formula {
        if (self.stem, self.sign) == (other.stem, other.sign) {
            Formula::same(&self.indices, &other.indices)
        } else {
            false.into()
        }
    }
}

impl Blocker {
    pub fn with(&self, values: &[Term]) -> Self {
        Self { from: all_with(&self.from, values), to: all_with(&self.to, values), ..*self }
    }

    /// The labels that it waits for.
    pub fn co(&self) -> Self {
        let sign = match self.sign {
            Sign::Input => Sign::Output,
            Sign::Output => Sign::Input,
            Sign::Clock => Sign::Clock,
        };
        Self { sign, ..self.clone() }
    }

    pub fn may_have(&self, label: &Label) -> bool {
        (self.stem, self.sign) == (label.stem, label.sign)
    }

    pub fn has(&self, label: &Label) -> Formula {
        let within = |(index, (from, to))| Formula::between(from, index, to);
        if self.may_have(label) {
            Formula::all(label.indices.iter().zip(self.from.iter().zip(&self.to)).map(within))
        } else {
            false.into()
        }
    }
}

impl Gift {
    /// Whether it is exactly one thread.
    pub fn is_plain(&self) -> bool {
        self.ranges.is_empty() && self.loose.is_none()
    }

    pub fn member(&self, values: &[Term]) -> Member {
        Member { stage: self.stage, arguments: all_with(&self.arguments, values) }
    }
}

/// Gives the variables of `ranges` some values, such that `terms` are `wanted` if that is plain to see.
///
/// It serves where something is known for all values, so any choice is sound.
pub fn aim<'a>(ranges: &[Range], values: &mut [Term], pairs: impl Iterator<Item = (&'a Term, &'a Term)> + Clone) {
    for Range { variable, from, .. } in ranges {
        values[*variable as usize] = from.with(values);
        for (term, wanted) in pairs.clone() {
            if let sign @ (1 | -1) = term.factor(&Atom::Variable(*variable)) {
                values[*variable as usize] = values[*variable as usize].plus(sign, &(wanted - &term.with(values)));
                break;
            }
        }
    }
}

impl Range {
    pub fn holds(&self) -> Formula {
        Formula::between(&self.from, &Term::variable(self.variable), &self.to)
    }
}
