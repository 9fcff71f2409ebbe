//! The calculus, read literally from the paper and with no thought for speed.

pub mod agents;
pub mod behaviour;
mod congruence;
pub mod data;
pub mod esterel;
pub mod milner;
mod properties;
mod rules;

pub use properties::{Derivatives, Finding};
pub use rules::{Transition, subsets};

use crate::term::{Horizon, Labels, Name, Names, Program, Renaming, Term};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

/// A question is too large for the reference.
#[derive(Debug)]
pub struct TooLarge;

pub struct Reference<'p> {
    pub program: &'p Program,
    /// The free names of each definition.
    free: Vec<Names>,
    potentials: RefCell<HashMap<(Term, Horizon), Labels>>,
    /// How many more comparisons ≡ may make.
    fuel: Cell<usize>,
    /// Whether (Par) has iA in place of iA*.
    immediate: bool,
}

impl<'p> Reference<'p> {
    pub fn new(program: &'p Program) -> Self {
        let free = program.definitions.iter().map(|(horizon, _)| horizon.clone()).collect();
        let mut this =
            Self { program, free, potentials: RefCell::default(), fuel: Cell::new(20_000), immediate: false };
        loop {
            let next: Vec<_> = program.definitions.iter().map(|(_, body)| this.free(body)).collect();
            if next == this.free {
                return this;
            }
            this.free = next;
        }
    }

    pub fn immediate(program: &'p Program) -> Self {
        Self { immediate: true, ..Self::new(program) }
    }

    /// Labels in blocking sets count, and so does the horizon of a zero.
    pub fn free(&self, term: &Term) -> Names {
        match term {
            Term::Zero(horizon) => horizon.clone(),
            Term::Prefix(action, blockers, then) => {
                blockers.iter().chain([action]).filter_map(|label| label.name()).chain(self.free(then)).collect()
            }
            Term::Sum(left, right) | Term::Par(left, right) => &self.free(left) | &self.free(right),
            Term::Bind(body, names) => &self.free(body) - names,
            Term::Call(index, renaming) => self.free[*index].iter().map(|name| name.under(renaming)).collect(),
        }
    }

    pub fn horizon(&self, term: &Term) -> Horizon {
        match term {
            Term::Zero(horizon) => horizon.clone(),
            Term::Prefix(_, _, part) | Term::Sum(part, _) => self.horizon(part),
            Term::Par(left, right) => &self.horizon(left) | &self.horizon(right),
            Term::Bind(body, names) => &self.horizon(body) - names,
            Term::Call(index, renaming) => {
                self.program.definitions[*index].0.iter().map(|clock| clock.under(renaming)).collect()
            }
        }
    }

    pub fn body(&self, index: usize, renaming: &Renaming) -> Term {
        self.rename(&self.program.definitions[index].1, renaming)
    }

    /// Substitution that avoids capture. Calls lose the arguments that their bodies do not use.
    pub fn rename(&self, term: &Term, renaming: &Renaming) -> Term {
        match term {
            Term::Zero(horizon) => Term::Zero(horizon.iter().map(|clock| clock.under(renaming)).collect()),
            Term::Prefix(action, blockers, then) => Term::Prefix(
                action.under(renaming),
                blockers.iter().map(|label| label.under(renaming)).collect(),
                self.rename(then, renaming).into(),
            ),
            Term::Sum(left, right) => self.rename(left, renaming).sum(self.rename(right, renaming)),
            Term::Par(left, right) => self.rename(left, renaming).par(self.rename(right, renaming)),
            Term::Bind(body, names) => {
                let mut inner: Renaming = self.free(term).iter().map(|&name| (name, name.under(renaming))).collect();
                for &name in names {
                    let unused = |other: &Name| inner.values().all(|taken| taken != other);
                    let other = [name].into_iter().chain((0..).map(|number| name.numbered(number))).find(unused);
                    inner.insert(name, other.expect("names are endless"));
                }
                self.rename(body, &inner).bind(names.iter().map(|name| inner[name]).collect())
            }
            Term::Call(index, first) => {
                let pairs = self.free[*index].iter().map(|&name| (name, name.under(first).under(renaming)));
                Term::Call(*index, pairs.filter(|(from, to)| from != to).collect())
            }
        }
    }
}
