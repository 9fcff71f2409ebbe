//! The names that each agent can ever act on, as far as its text shows.

use super::program::{Id, Program, Term};
use crate::model::{Action, Names, fixpoint};
use rustc_hash::FxHashMap;

/// By term.
pub fn sorts(program: &Program) -> Vec<Names> {
    let mut solved = FxHashMap::default();
    let ids = || (0..program.terms.len() as u32).map(Id);
    let Ok(()) = fixpoint::solve(
        &mut solved,
        ids(),
        |&id| (Names::default(), program.operands(id)),
        |&id, below: Names| match program.term(id) {
            Term::Prefix(Action::Label(label), _) => below.with(label.name()),
            Term::Map(map, _) => {
                let touched = program.maps[*map as usize].0.iter().filter(|&&(name, _)| below.contains(name));
                let images: Names = touched.clone().filter_map(|&(_, image)| Some(image?.label()?.name())).collect();
                below.minus(&touched.map(|&(name, _)| name).collect()).union(&images)
            }
            _ => below,
        },
        fixpoint::unbounded,
    );
    ids().map(|id| solved[&id].clone()).collect()
}
