//! Checks a proof for all values of some parameters, without trying any.
//!
//! `docs/families.md` argues that a plan covers every instance.

mod case;
mod fragment;
mod linear;
mod parts;
mod pattern;
mod survey;

pub use fragment::{Family, Fragment, Split};

use super::evidence::Checker;
use super::format::Plan;
use super::side_condition::Summaries;
use super::{Refusal, require};
use crate::base::deep;
use crate::kernel::StateProperty;

/// The effort for splitting a family and writing its patterns, which is some seconds. The limits on
/// a model do not bound that work, as it covers branches that the model's own values never reach.
const EFFORT: u64 = 250_000_000;

impl Split<'_> {
    pub fn summaries(&self, parts: impl IntoIterator<Item = Summaries>) -> Summaries {
        let one = parts.into_iter().fold(Summaries::default(), Summaries::beside);
        if self.repeated { one.clone().beside(one) } else { one }
    }
}

/// There is one plan for each root of the family.
pub fn check(checker: &mut Checker, family: &Family, plans: &[Plan], property: StateProperty) -> Result<(), Refusal> {
    let roots = family.roots()?;
    require(roots.len() == plans.len(), || "it does not have one plan for each case".into())?;
    for (root, plan) in roots.iter().zip(plans) {
        let mut walk = Walk { checker, family };
        if let Plan::Whole(_) = plan {
            walk.fragment(root, plan, property)?;
        } else {
            let all = walk.fragment(root, plan, StateProperty::Coherent)?;
            require(all.meets(property.into()), || "the side condition of the composition rule is not met".into())?;
        }
    }
    Ok(())
}

struct Walk<'w, 'c, 'a> {
    checker: &'w mut Checker<'c>,
    family: &'w Family<'a>,
}

impl<'a> Walk<'_, '_, 'a> {
    fn fragment(
        &mut self,
        fragment: &Fragment<'a>,
        plan: &Plan,
        property: StateProperty,
    ) -> Result<Summaries, Refusal> {
        let mut cases = Vec::new();
        match plan {
            Plan::Whole(lemmas) => {
                let parts = self.family.parts(fragment)?;
                require(parts.len() == lemmas.len(), || "it does not have one lemma for each pattern".into())?;
                for (part, lemma) in parts.iter().zip(lemmas) {
                    cases.push(Summaries::of(part, self.checker.lemma(part, lemma, part.goal(property))?));
                }
            }
            Plan::Split(plans) => {
                let splits =
                    self.family.splits(fragment)?.ok_or_else(|| Refusal::new("it splits a thread or a hiding"))?;
                let count: usize = splits.iter().map(|split| split.parts.len()).sum();
                require(count == plans.len(), || "it does not have one plan for each part".into())?;
                let mut plans = plans.iter();
                for split in &splits {
                    let parts = split.parts.iter().zip(&mut plans);
                    let parts = parts.map(|(part, plan)| deep(|| self.fragment(part, plan, property)));
                    cases.push(split.summaries(parts.collect::<Result<Vec<_>, _>>()?));
                }
            }
        }
        Ok(cases.into_iter().reduce(Summaries::or).unwrap_or_default())
    }
}
