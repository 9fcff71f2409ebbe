//! The kinds of step that a net has, each as a case in which it is enabled.

use super::blocking::Firing;
use super::case::{Case, Context, Step};
use super::net::{Gift, Net, Outcome, StageId};
use super::term::Term;

/// A branch of a stage.
pub type Side = (StageId, usize);

/// Gifts, each with the values of the variables round it.
pub type Given<'n> = Vec<(&'n Gift, Vec<Term>)>;

/// A step has been taken from a state of `case`, by its first `taken` members.
#[derive(Clone)]
pub struct Taken<'n> {
    pub case: Case<'n>,
    pub taken: usize,
    pub given: Given<'n>,
}

impl Net {
    /// The partners of a branch that is no tick. `None` is to go alone.
    pub fn partners(&self, (stage, number): Side) -> Vec<Option<Side>> {
        let own = &self[stage].branches[number];
        let alone = own.clock().is_none() && own.label.as_ref().is_none_or(|label| !self.is_visible(label).is_false());
        let others =
            self.branches().filter(|(.., other)| own.meets(other)).map(|(stage, number, _)| Some((stage, number)));
        alone.then_some(None).into_iter().chain(others).collect()
    }
}

impl<'n> Case<'n> {
    /// A step of a member, alone or with a further thread. It is not assumed to be enabled.
    pub fn step(&mut self, member: usize, branch: usize, partner: Option<Side>) -> Step<'n> {
        let mut step = vec![self.firing(member, branch)];
        if let Some((stage, branch)) = partner {
            let other = self.name(stage, &[]);
            step.push(self.firing(other, branch));
        }
        step
    }
}

impl<'n> Taken<'n> {
    /// One for each outcome, whose gifts are added.
    pub fn then(&self, outcomes: &'n [Outcome], values: &[Term]) -> Vec<Self> {
        let with = |outcome: &'n Outcome| {
            let given = outcome.gifts.iter().map(|gift| (gift, values.to_vec()));
            Self {
                case: self.case.assuming(outcome.guard.with(values)),
                taken: self.taken,
                given: self.given.iter().cloned().chain(given).collect(),
            }
        };
        outcomes.iter().map(with).filter(|one| !one.case.is_absurd()).collect()
    }

    pub fn after(&self, firing: &Firing<'n>) -> Vec<Self> {
        self.then(&firing.branch.outcomes, &firing.values)
    }

    /// The process, as if a step had made it from nothing.
    pub fn first(context: &'n Context<'n>) -> Vec<Self> {
        let mut case = Case::new(context);
        let values = case.fresh.extend(&[], context.net.variables);
        Self { case, taken: 0, given: Vec::new() }.then(&context.net.first, &values)
    }

    /// Every step that is no tick.
    pub fn all(context: &'n Context<'n>) -> Result<Vec<Self>, crate::base::Stop> {
        let mut all = Vec::new();
        for (stage, number, _) in context.net.branches() {
            context.watch.spend(10 * context.net.stages.len())?;
            for partner in context
                .net
                .partners((stage, number))
                .into_iter()
                .filter(|other| other.is_none_or(|other| other > (stage, number)))
            {
                context.watch.spend(500)?;
                let mut case = Case::new(context);
                let member = case.name(stage, &[]);
                let step = case.step(member, number, partner);
                case.enable(&step);
                let before = vec![Self { case, taken: step.len(), given: Vec::new() }];
                all.extend(
                    step.iter().fold(before, |all, (_, firing)| all.iter().flat_map(|one| one.after(firing)).collect()),
                );
            }
        }
        Ok(all)
    }
}
