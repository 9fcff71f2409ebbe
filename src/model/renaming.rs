//! Finite maps from names to names.

use super::{Action, Label, Labels, Name, Names};
use std::sync::Arc;

/// The names that change, in order. Most terms rename nothing, and then nothing is allocated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Renaming(Option<Arc<[(Name, Name)]>>);

impl FromIterator<(Name, Name)> for Renaming {
    /// Of two pairs for one name, the first counts.
    fn from_iter<I: IntoIterator<Item = (Name, Name)>>(pairs: I) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_by_key(|&(from, _)| from);
        pairs.dedup_by_key(|&mut (from, _)| from);
        pairs.retain(|(from, to)| from != to);
        Self((!pairs.is_empty()).then(|| pairs.into()))
    }
}

impl Renaming {
    pub fn pairs(&self) -> &[(Name, Name)] {
        self.0.as_deref().unwrap_or_default()
    }

    pub fn name(&self, name: Name) -> Name {
        let pairs = self.pairs();
        pairs.binary_search_by_key(&name, |&(from, _)| from).map_or(name, |index| pairs[index].1)
    }

    pub fn label(&self, label: Label) -> Label {
        label.on(self.name(label.name()))
    }

    pub fn action(&self, action: Action) -> Action {
        action.label().map_or(action, |label| Action::Label(self.label(label)))
    }

    /// The part of the map that is about these names.
    pub fn within(&self, names: &Names) -> Self {
        if names.len() < self.pairs().len() {
            names.iter().map(|name| (name, self.name(name))).collect()
        } else if self.pairs().iter().all(|&(from, _)| names.contains(from)) {
            self.clone()
        } else {
            self.pairs().iter().copied().filter(|&(from, _)| names.contains(from)).collect()
        }
    }

    pub fn names(&self, names: &Names) -> Names {
        if self.0.is_none() {
            return names.clone();
        }
        let (from, to): (Vec<_>, Vec<_>) = self.within(names).pairs().iter().copied().unzip();
        names.minus(&Names::from_iter(from)).union(&Names::from_iter(to)).without(Name::GONE)
    }

    pub fn labels(&self, labels: &Labels) -> Labels {
        if self.0.is_none() {
            return labels.clone();
        }
        if labels.len() <= 2 * self.pairs().len() {
            return labels.iter().map(|label| self.label(label)).collect();
        }
        let on_renamed = self.pairs().iter().flat_map(|(from, _)| [from.label(), from.label().co()]);
        let changed: Labels = on_renamed.filter(|&label| labels.contains(label)).collect();
        labels.minus(&changed).union(&changed.iter().map(|label| self.label(label)).collect())
    }

    /// Those of `names` that become a member of `image`.
    pub fn preimage(&self, names: &Names, image: &Names) -> Names {
        if self.0.is_none() {
            return names.intersection(image);
        }
        names.iter().filter(|&name| image.contains(self.name(name))).collect()
    }
}
