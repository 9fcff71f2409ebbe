//! The checker of `theories/coq`, run beforehand: it finds the checker's arguments, and tells whether it will succeed.
//!
//! Each file follows the Coq file of its name. A mistake here can make Coq refuse a theorem, but never accept one.

mod canonical;
mod classes;
mod compositions;
mod moves;
mod refutations;
mod tables;

pub use refutations::Trace;

use super::plain::{Plain, PlainId, Program};
use crate::base::{Stop, Watch};
use crate::model::Horizon;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tables::Facts;

/// About so many comparisons of names take Coq a minute.
const EFFORT: u64 = 40_000_000;

pub struct Rehearsal {
    program: Program,
    /// It counts the work that Coq will have, which remembers nothing.
    watch: Watch,
    /// By definition.
    tables: Vec<Rc<Facts>>,
    facts: FxHashMap<PlainId, Rc<Facts>>,
    /// The most states that any class has had.
    pub largest_class: usize,
}

impl Rehearsal {
    pub fn new(program: &Program) -> Result<Self, Stop> {
        let mut this = Self {
            program: program.clone(),
            watch: Watch::default().allowing(EFFORT),
            tables: Vec::new(),
            facts: FxHashMap::default(),
            largest_class: 0,
        };
        this.settle()?;
        Ok(this)
    }

    fn term(&self, id: PlainId) -> Plain {
        self.program.get(id).clone()
    }

    fn body(&self, position: usize) -> PlainId {
        self.watch.charge(self.tables.len() / 2);
        self.program.definitions[position].body
    }

    fn clocks(&mut self, id: PlainId) -> Horizon {
        self.facts(id).clocks.clone()
    }
}
