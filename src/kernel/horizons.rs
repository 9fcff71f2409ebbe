//! The horizons at which predictions are listed and compared.

use super::{Calculus, Move, ThreadId, Transition};
use crate::base::{Numbered, Stop};
use crate::model::{Horizon, Labels};

const MOST_CLOCKS: usize = 10;

/// A state, and the moves of one of its steps.
pub type Taken<'a> = (&'a [(ThreadId, u32)], &'a [Move]);

/// Every subset of some clocks, the full one last.
fn subsets(clocks: &Horizon) -> Result<Vec<Horizon>, Stop> {
    if clocks.len() > MOST_CLOCKS {
        return Err(Stop::TooLarge(format!("predictions are listed for at most {MOST_CLOCKS} visible clocks")));
    }
    let grow = |subsets: Vec<Horizon>, clock| {
        [subsets.clone(), subsets.iter().map(|subset| subset.with(clock)).collect()].concat()
    };
    Ok(clocks.iter().fold(vec![Horizon::default()], grow))
}

/// The threads of which a copy takes no part in the step.
fn bystanders((state, moves): Taken) -> Numbered<ThreadId> {
    let mut left = state.to_vec();
    for one in moves {
        left[one.position as usize].1 -= one.copies;
    }
    left.into_iter().filter(|&(_, count)| count > 0).map(|(id, _)| id).collect()
}

impl Calculus<'_> {
    /// Every subset of the process's clocks, the full one last.
    pub fn horizons(&self) -> Result<Vec<Horizon>, Stop> {
        subsets(&self.clocks)
    }

    /// The empty and the full horizon. With one clock there are no others.
    pub fn extremes(&self) -> Vec<Horizon> {
        Numbered::from_iter([Horizon::default(), self.clocks.clone()]).into_iter().collect()
    }

    /// Enough horizons to decide ι′ ⊑ ι, if the bystanders that only ι′ has are of the horizons in `own`.
    ///
    /// A bystander reaches a label by ticks of some set T of its own clocks. It predicts the label at the
    /// horizon of all clocks but T, and what ι holds there it holds at each smaller horizon.
    pub fn telling_horizons(&self, own: impl IntoIterator<Item = Horizon>) -> Result<Vec<Horizon>, Stop> {
        if self.clocks.len() <= 1 {
            return Ok(self.extremes());
        }
        let mut horizons = Numbered::from_iter(self.extremes());
        for clocks in Numbered::from_iter(own.into_iter().map(|horizon| horizon.intersection(&self.clocks))) {
            let crossed = subsets(&clocks)?;
            self.watch.spend(10 * crossed.len())?;
            horizons.extend(crossed.iter().map(|ticked| self.clocks.minus(ticked)));
        }
        Ok(horizons.into_iter().collect())
    }

    /// What a bystander of `later` predicts, and `earlier` does not, at a horizon between the extremes.
    /// So ι′ ⊑ ι if that holds at the extremes, and this is empty.
    pub fn growth_between_extremes(&self, earlier: Taken, later: Taken) -> Result<Labels, Stop> {
        let mut growth = Labels::default();
        if self.clocks.len() <= 1 {
            return Ok(growth);
        }
        let (state, moves) = earlier;
        self.watch.spend(4 * (state.len() + later.0.len()))?;
        let old = bystanders(earlier);
        let new = Vec::from_iter(bystanders(later).into_iter().filter(|id| !old.contains(id)));
        let rivals = moves.iter().map(|one| self.thread(state[one.position as usize].0).rivals(one.branch));
        let rivals = Labels::union_of(rivals);
        let horizons = self.telling_horizons(new.iter().map(|&id| self.thread(id).horizon.clone()))?;
        for horizon in &horizons[self.extremes().len()..] {
            self.watch.spend(4 * (old.len() + new.len()))?;
            let potential = |&id: &ThreadId| self.potential(&self.thread(id), horizon);
            let before = Labels::union_of(old.iter().map(potential)).union(&rivals);
            growth = growth.union(&Labels::union_of(new.iter().map(potential)).minus(&before));
        }
        Ok(growth.intersection(&self.visible_labels))
    }

    /// ι′ ⊑ ι at every horizon, for two transitions with predictions at the extremes.
    pub fn predicts_no_more(
        &self,
        (before, earlier): (&[(ThreadId, u32)], &Transition),
        (after, later): (&[(ThreadId, u32)], &Transition),
    ) -> Result<bool, Stop> {
        Ok(later.prediction.is_below(&earlier.prediction)
            && self.growth_between_extremes((before, &earlier.moves), (after, &later.moves))?.is_empty())
    }
}
