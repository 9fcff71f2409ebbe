//! Which laws of structural congruence join two terms.

use super::law::{Law, head_laws};
use super::{GRAPH_EFFORT, Graph, Mode};
use crate::base::{Numbered, Stop, Watch};
use crate::kernel::{Congruence, Premise};
use crate::model::{Names, Spt, Term};
use rustc_hash::FxHashSet;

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
