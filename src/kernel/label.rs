//! The two parts of a strategic label beside its action: blocking and prediction.

use crate::model::{Horizon, Labels};
use smallvec::SmallVec;

type Entries = SmallVec<[(Horizon, Labels); 2]>;

/// B. Constraints with one horizon are kept as one, which neither `eschews` nor [B] can tell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Blocking(Entries);

impl FromIterator<(Horizon, Labels)> for Blocking {
    fn from_iter<I: IntoIterator<Item = (Horizon, Labels)>>(constraints: I) -> Self {
        let mut entries = Entries::new();
        for (horizon, labels) in constraints.into_iter().filter(|(_, labels)| !labels.is_empty()) {
            match entries.iter_mut().find(|(other, _)| *other == horizon) {
                Some((_, known)) => *known = known.union(&labels),
                None => entries.push((horizon, labels)),
            }
        }
        Self(entries)
    }
}

impl Blocking {
    pub fn constraints(&self) -> &[(Horizon, Labels)] {
        &self.0
    }

    pub fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// \[B\](C).
    pub fn within(&self, horizon: &Horizon) -> Labels {
        Labels::union_of(self.0.iter().filter(|(own, _)| own.is_subset(horizon)).map(|(_, labels)| labels.clone()))
    }

    /// B ⊑ B′. \[B\] is monotonic, so it is enough to compare at B's own horizons.
    pub fn is_below(&self, other: &Self) -> bool {
        self.0.iter().all(|(horizon, labels)| labels.is_subset(&other.within(horizon)))
    }
}

/// ι, at the horizons that matter to the question in hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prediction(Entries);

impl Prediction {
    pub fn new(horizons: &[Horizon], mut at: impl FnMut(&Horizon) -> Labels) -> Self {
        Self(horizons.iter().map(|horizon| (horizon.clone(), at(horizon))).collect())
    }

    pub fn entries(&self) -> &[(Horizon, Labels)] {
        &self.0
    }

    /// ι(C), for one of the horizons that it was made with.
    pub fn at(&self, horizon: &Horizon) -> &Labels {
        &self.0.iter().find(|(other, _)| other == horizon).expect("a horizon that was asked for").1
    }

    /// ι + ι′.
    pub fn plus(&self, other: &Self) -> Self {
        Self(
            self.0.iter().zip(&other.0).map(|((horizon, own), (_, more))| (horizon.clone(), own.union(more))).collect(),
        )
    }

    /// ι ⊑ ι′.
    pub fn is_below(&self, other: &Self) -> bool {
        self.0.iter().all(|(horizon, labels)| labels.is_subset(other.at(horizon)))
    }

    /// ι(C) ∩ L̄ = ∅ for every (C, L) in B.
    pub fn eschews(&self, blocking: &Blocking) -> bool {
        blocking.0.iter().all(|(horizon, labels)| labels.iter().all(|label| !self.at(horizon).contains(label.co())))
    }
}
