//! The names that a statement can see.

use super::value::Type;
use crate::base::Ordered;
use crate::syntax::esterel::{Kind, Operator};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// For each name its declarations, innermost last.
pub struct Names<T>(FxHashMap<Arc<str>, Vec<T>>);

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Copy> Names<T> {
    pub fn open(&mut self, name: &Arc<str>, meaning: T) {
        self.0.entry(name.clone()).or_default().push(meaning);
    }

    pub fn close(&mut self, name: &str) {
        self.0.get_mut(name).and_then(Vec::pop);
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.0.get(name)?.last().copied()
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<str>> {
        self.0.iter().filter(|(_, meanings)| !meanings.is_empty()).map(|(name, _)| name)
    }
}

/// A term of the program, by its position.
#[derive(Clone)]
pub struct Typed {
    pub term: usize,
    pub of: Type,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Signature {
    pub references: Vec<Type>,
    pub arguments: Vec<Type>,
    pub result: Option<Type>,
}

/// A function, a procedure or a task.
#[derive(Clone)]
pub struct Routine {
    /// What the host calls it.
    pub name: Arc<str>,
    pub signature: Signature,
    /// What stands for it, after `run M [function + / F]`.
    pub operator: Option<Operator>,
}

#[derive(Default)]
pub struct Scope {
    /// `None` is `tick`.
    pub signals: Names<Option<usize>>,
    /// Each with its depth, and the signal that its exits raise for the handlers.
    pub traps: Names<(u32, Option<usize>)>,
    /// In a handler, the signals of its traps.
    pub exits: Names<usize>,
    /// Each with its cell.
    pub variables: Names<usize>,
    pub types: Ordered<Arc<str>, Type>,
    pub constants: Ordered<Arc<str>, Typed>,
    pub routines: Ordered<(Kind, Arc<str>), Routine>,
}
