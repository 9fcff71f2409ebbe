//! The laws of ≡, and those that bring a term into its normal form.

use crate::base::Numbered;
use crate::model::{InstanceId, Name, Operator, Spt, Term};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// A name is congruent to its body.
    Unfold(InstanceId),
    /// `+` is associative and commutative.
    Sum,
    /// `|` is associative and commutative.
    Par,
    /// `M + 0_C ≡ M`.
    SumUnit,
    /// `P | 0_[] ≡ P`.
    ParUnit,
    /// Nested binders merge and commute.
    Merge,
    /// A binder of a name that is not free can be dropped.
    Drop,
    /// A binder can grow over a part in which its names are not free.
    Extrude,
    /// `0_C / H ≡ 0_(C−H)`.
    HideZero,
    Rename(Name, Name),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Within {
    Nothing,
    Sum,
    Par,
    Bind,
}

/// The laws that flatten a term into its threads, or a thread into its branches.
pub fn head_laws(model: &Spt, term: &Term) -> Vec<Law> {
    let mut pending = vec![(term.node, Within::Nothing)];
    let mut met = FxHashSet::default();
    let mut laws = Numbered::default();
    while let Some((id, outer)) = pending.pop() {
        if !met.insert((id, outer)) {
            continue;
        }
        let (law, inner) = match (&model[id].operator, outer) {
            (Operator::Call(instance, _), _) => (Some(Law::Unfold(*instance)), Some(outer)),
            (Operator::Zero, Within::Sum) => (Some(Law::SumUnit), None),
            (Operator::Zero, Within::Par) if model[id].horizon.is_empty() => (Some(Law::ParUnit), None),
            (Operator::Sum(_), Within::Nothing | Within::Sum) => {
                ((outer == Within::Sum).then_some(Law::Sum), Some(Within::Sum))
            }
            (Operator::Par(_) | Operator::Copies(..), _) => {
                ((outer == Within::Par).then_some(Law::Par), Some(Within::Par))
            }
            (Operator::Bind(names, body), _) => {
                if names.iter().any(|&(name, _)| !model[*body].free.contains(name)) {
                    laws.insert(Law::Drop);
                }
                match (names.iter().any(|&(name, _)| model[*body].free.contains(name)), outer) {
                    (false, _) => (None, Some(outer)),
                    (true, Within::Par) => (Some(Law::Extrude), Some(outer)),
                    (true, _) => ((outer == Within::Bind).then_some(Law::Merge), Some(Within::Bind)),
                }
            }
            _ => (None, None),
        };
        laws.extend(law);
        pending.extend(
            inner.into_iter().flat_map(|inner| model.operands(id).iter().rev().map(move |&part| (part, inner))),
        );
    }
    laws.into_iter().collect()
}
