//! Milner's Separation Condition, which the text of a process shows.

use crate::base::Ordered;
use crate::model::{Horizon, Names, Operator, Potentials, Spt, Term, labels_on};
use serde::Serialize;

const MOST_VIOLATIONS: usize = 8;

/// Milner's Separation Condition: no two parts share a label, and parts meet on restricted channels only.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Separation {
    /// Whether it is met.
    pub holds: bool,
    /// If not: the first few reasons.
    pub violations: Vec<String>,
}

impl Separation {
    /// `None` unless the term is a parallel composition under a restriction.
    pub(crate) fn of(model: &Spt, term: Term) -> Option<Self> {
        let mut body = model.resolve(&term);
        let mut restricted = Names::default();
        while matches!(model[body.node].operator, Operator::Bind(..)) {
            let (inner, bound) = model.enter_apart(&body);
            body = model.resolve(&inner);
            restricted = restricted.union(&bound);
        }
        let parts = parts(model, body);
        if parts.len() < 2 || restricted.is_empty() {
            return None;
        }
        let hidden = labels_on(&restricted);
        let mut potentials = Potentials::default();
        let mut owners = Ordered::default();
        let mut violations = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            for label in potentials.of(model, part, &Horizon::default()).iter() {
                let pair =
                    |other: usize| format!("`{}` and `{}`", model.print(&parts[other], 60), model.print(part, 60));
                let owner = *owners.entry(label).or_insert(index);
                let name = model.symbols.name(label.name());
                match owners.get(&label.co()).filter(|&&other| other != index && !hidden.contains(label)) {
                    _ if violations.len() == MOST_VIOLATIONS => {}
                    _ if owner != index => {
                        violations.push(format!("{} both have {}", pair(owner), model.symbols.label(label)))
                    }
                    Some(&other) => {
                        violations.push(format!("{} meet on `{name}`, which is not restricted", pair(other)))
                    }
                    None => {}
                }
            }
        }
        Some(Self { holds: violations.is_empty(), violations })
    }
}

/// The parallel parts of a term. Two copies stand for more.
fn parts(model: &Spt, term: Term) -> Vec<Term> {
    let mut pending = vec![(term, 1)];
    let mut parts = Vec::new();
    while let Some((term, copies)) = pending.pop() {
        let inner = model.resolve(&term);
        let copies = match model[inner.node].operator {
            Operator::Par(_) => copies,
            Operator::Copies(..) => 2,
            _ => {
                parts.extend(std::iter::repeat_n(term, copies));
                continue;
            }
        };
        pending.extend(model.operands(inner.node).iter().rev().map(|&part| (model.operand(&inner, part), copies)));
    }
    parts
}
