//! The names that a statement can see.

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

#[derive(Default)]
pub struct Scope {
    /// `None` is `tick`.
    pub signals: Names<Option<usize>>,
    /// Each with its depth, and the signal that its exits raise for the handlers.
    pub traps: Names<(u32, Option<usize>)>,
}
