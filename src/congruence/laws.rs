//! Which laws of structural congruence join two terms.

use super::{GRAPH_EFFORT, Graph, Mode};
use crate::base::{Numbered, Stop, Watch};
use crate::kernel::{Congruence, Premise};
use crate::model::{InstanceId, Name, Names, Operator, Spt, Term};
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

/// The laws of one derivation of `left ≡ right`, which must hold.
pub fn laws(model: &Spt, left: &Term, right: &Term, watch: &Watch) -> Result<Vec<Law>, Stop> {
    let mut graph = Some(Graph::new(model, Mode::Explained));
    let mut search = Congruence::new(model, watch);
    let mut laws = Numbered::default();
    let mut met = FxHashSet::default();
    let brief = watch.allowing(GRAPH_EFFORT / 10);
    let mut pending = vec![Premise::Congruent(left.clone(), right.clone())];
    while let Some(premise) = pending.pop() {
        let (left, right) = match premise {
            Premise::Congruent(left, right) if left != right && met.insert((left.clone(), right.clone())) => {
                (left, right)
            }
            Premise::Renamed(from, to) if from.with_copy(0) != to.with_copy(0) => {
                laws.insert(Law::Rename(from.with_copy(0), to.with_copy(0)));
                continue;
            }
            _ => continue,
        };
        match graph.as_mut().map(|graph| graph.explain(&left, &right, &brief)) {
            Some(Ok(Some(found))) => {
                laws.extend(found);
                continue;
            }
            Some(Err(fault @ Stop::Fault(_))) => return Err(fault),
            Some(Err(_)) => graph = None,
            _ => {}
        }
        // A renaming lies between them: follow the kernel's proof one level down.
        search.of_terms(&left, &right)?;
        let pair = (model.resolve(&left), model.resolve(&right));
        for side in [&left, &right] {
            laws.extend(head_laws(model, side));
            let group = model.open(side, &Names::default())?;
            let width = if model[side.node].thread { model.branches(side).len() } else { group.threads.len() };
            if width > 1 && pair.0 != pair.1 {
                laws.insert(if model[side.node].thread { Law::Sum } else { Law::Par });
            }
            if search.collected(group.clone()) != group {
                laws.insert(Law::HideZero);
            }
        }
        pending.extend(search.proved.get(&pair).into_iter().flatten().rev().cloned());
    }
    Ok(laws.into_iter().collect())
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
