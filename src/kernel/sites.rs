//! How a certificate refers to a thread: by its place in the text, and the names that it has there.

use super::Calculus;
use super::format::ClassThread;
use crate::base::Numbered;
use crate::model::{Name, NodeId, Operator, Renaming, Spt, Term};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The prefixes, sums and zeros of a process, numbered as a reader meets them who goes left to right
/// and reads each definition where it is first called.
pub struct Sites<'m> {
    model: &'m Spt,
    nodes: Numbered<NodeId>,
}

impl<'m> Sites<'m> {
    pub fn of(calculus: &Calculus<'m>) -> Self {
        Self::new(calculus.model, calculus.root)
    }

    pub fn new(model: &'m Spt, root: NodeId) -> Self {
        let mut pending = vec![root];
        let mut met = FxHashSet::default();
        let mut nodes = Numbered::default();
        while let Some(id) = pending.pop() {
            if met.insert(id) {
                if matches!(model[id].operator, Operator::Zero | Operator::Prefix { .. } | Operator::Sum(_)) {
                    nodes.insert(id);
                }
                pending.extend(model.operands(id).iter().rev());
            }
        }
        Self { model, nodes }
    }

    /// `a`, `#c`, and `a@2` for a later copy.
    #[cfg(feature = "prover")]
    fn spell(&self, name: Name) -> String {
        let copy = if name.copy() == 0 { String::new() } else { format!("@{}", name.copy()) };
        format!("{}{}{copy}", if name.is_clock() { "#" } else { "" }, self.model.symbols.spelling(name))
    }

    fn name(&self, text: &str) -> Option<Name> {
        let (stem, copy) =
            text.split_once('@').map_or(Some((text, 0)), |(stem, copy)| Some((stem, copy.parse().ok()?)))?;
        let name = self.model.symbols.find(stem.strip_prefix('#').unwrap_or(stem), stem.starts_with('#'))?;
        Some(name.with_copy(copy)).filter(|_| copy < u32::MAX / 2)
    }

    /// The entry for a thread of a derivative, without hints.
    #[cfg(feature = "prover")]
    pub fn entry(&self, thread: &Term) -> ClassThread {
        let at = self.nodes.get_index_of(&thread.node).expect("a thread of a derivative") as u32;
        ClassThread { at, names: self.spell_renaming(&thread.renaming), same_as: None, idle: false }
    }

    #[cfg(feature = "prover")]
    pub fn spell_renaming(&self, renaming: &Renaming) -> BTreeMap<String, String> {
        renaming.pairs().iter().map(|&(from, to)| (self.spell(from), self.spell(to))).collect()
    }

    pub fn renaming(&self, names: &BTreeMap<String, String>) -> Option<Renaming> {
        let pair = |(from, to): (&String, &String)| {
            Some((self.name(from)?, self.name(to)?)).filter(|(from, to)| from.is_clock() == to.is_clock())
        };
        names.iter().map(pair).collect()
    }

    pub fn thread(&self, entry: &ClassThread) -> Option<Term> {
        let node = *self.nodes.get_index(entry.at as usize)?;
        let renaming = self.renaming(&entry.names)?;
        let free = renaming.pairs().iter().all(|&(from, _)| self.model[node].free.contains(from));
        free.then_some(Term { node, renaming })
    }
}
