//! The steps that places allow: rules with a fixed effect, and the ticks of each clock.

use super::circuit::{Counter, Sum, sum};
use super::guard::{Counts, Guard, MANY, count, counts, difference};
use super::places::{Place, Places, Spawn};
use crate::base::{Ordered, Stop, grouped};
use crate::kernel::{Blocking, Calculus};
use crate::model::{Action, Branch, Horizon, Label, Labels, Name};
use std::cell::RefCell;
use std::rc::Rc;

const MOST_RULES: usize = 200_000;
/// Each clock has an entry for every place.
const MOST_CLOCKS_BY_PLACES: usize = 5_000_000;

/// One copy of a place's thread takes a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Firing {
    pub place: u32,
    pub branch: u32,
}

/// A prefix that goes alone, or a handshake.
pub struct Rule {
    pub action: Action,
    pub firings: Vec<Firing>,
    pub takes: Counts,
    pub change: Counts,
    /// The markings that enable it.
    pub guard: Guard,
    /// B, as it shows outside all binders.
    pub blocking: Blocking,
}

pub struct Clock {
    pub name: Name,
    /// The places that have it in their horizon, each with its ticks and how many copies take them.
    pub members: Ordered<u32, Vec<(Firing, Counter)>>,
    /// By place: its count after a tick.
    pub after: Vec<Sum>,
}

/// For each label, the places whose iA* has it.
type Predictors = Rc<Ordered<Label, Vec<u32>>>;

pub struct StaticNet<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    pub places: Places,
    pub rules: Vec<Rule>,
    pub clocks: Vec<Clock>,
    /// By place: the rules that change its count, and by how much.
    pub changes: Vec<Vec<(usize, i64)>>,
    predictors: RefCell<Ordered<Horizon, Predictors>>,
}

impl<'c, 'm> StaticNet<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>, places: Places) -> Result<Self, Stop> {
        let changes = vec![Vec::new(); places.list.len()];
        let mut net = Self {
            calculus,
            places,
            rules: Default::default(),
            clocks: Default::default(),
            changes,
            predictors: Default::default(),
        };
        let mut offers = Ordered::<Label, Vec<Firing>>::default();
        for one in net.firings().collect::<Vec<_>>() {
            let action = net.branch(one).action;
            if action == Action::Tau || action.is_rendezvous() && action.is_in(&calculus.visible_labels) {
                net.add_rule(action, vec![one])?;
            }
            action.label().into_iter().for_each(|label| offers.entry(label).or_default().push(one));
        }
        for (&label, own) in offers.iter().filter(|(label, _)| !label.is_output()) {
            if label.name().is_clock() {
                net.add_clock(label.name(), own)?;
                continue;
            }
            for &output in offers.get(&label.co()).into_iter().flatten() {
                own.iter().try_for_each(|&input| net.add_rule(Action::Tau, vec![input, output]))?;
            }
        }
        Ok(net)
    }

    pub fn place(&self, place: u32) -> &Place {
        &self.places.list[place as usize]
    }

    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..self.places.list.len() as u32
    }

    pub fn firings(&self) -> impl Iterator<Item = Firing> + '_ {
        let branches = |place| (0..self.place(place).spawns.len() as u32).map(move |branch| Firing { place, branch });
        self.numbers().flat_map(branches)
    }

    pub fn branch(&self, one: Firing) -> &Branch {
        &self.place(one.place).thread.branches[one.branch as usize]
    }

    pub fn spawn(&self, one: Firing) -> &Spawn {
        &self.place(one.place).spawns[one.branch as usize]
    }

    /// Whether the label is among a firing's `rivals`.
    pub fn is_rival(&self, one: Firing, label: Label) -> bool {
        self.branch(one).action != Action::Label(label) && self.place(one.place).thread.initial.contains(label)
    }

    /// What competes with a firing in its own thread.
    pub fn rivals(&self, one: Firing) -> Labels {
        self.place(one.place).thread.rivals(one.branch)
    }

    /// The horizon of a place's thread, as it shows outside all binders.
    pub fn visible_horizon(&self, place: u32) -> Horizon {
        self.place(place).thread.horizon.intersection(&self.calculus.clocks)
    }

    /// iA*_C of a place's thread.
    pub fn potential(&self, place: u32, horizon: &Horizon) -> Labels {
        self.calculus.potential(&self.place(place).thread, horizon)
    }

    pub fn predictors(&self, horizon: &Horizon) -> Result<Predictors, Stop> {
        if let Some(known) = self.predictors.borrow().get(horizon) {
            return Ok(known.clone());
        }
        let mut index = Ordered::<Label, Vec<u32>>::default();
        let mut entries = 0;
        for place in self.numbers() {
            self.calculus.watch.spend(4)?;
            entries += self.potential(place, horizon).len();
        }
        // The lists grow in step, so all of them can double between two looks at the memory.
        self.calculus.watch.reserve_items::<[u32; 2]>(entries)?;
        for place in self.numbers() {
            let labels = self.potential(place, horizon);
            self.calculus.watch.spend(4 + 2 * labels.len())?;
            labels.iter().for_each(|label| index.entry(label).or_default().push(place));
        }
        Ok(self.predictors.borrow_mut().entry(horizon.clone()).or_insert(Rc::new(index)).clone())
    }

    /// The places whose iA* blocks a firing: those that its `eschews` asks about.
    pub fn threats(&self, one: Firing) -> Result<Vec<u32>, Stop> {
        let blockers = &self.branch(one).blockers;
        if blockers.is_empty() {
            return Ok(Vec::new());
        }
        let index = self.predictors(&self.place(one.place).thread.horizon)?;
        let threats: Vec<_> = blockers.iter().filter_map(|label| index.get(&label.co())).flatten().copied().collect();
        self.calculus.watch.spend(blockers.len() + 4 * threats.len()).map(|()| threats)
    }

    /// Whether the other branches of `other`'s thread block `one`, when the two go together.
    pub fn blocks(&self, other: Firing, one: Firing) -> bool {
        self.branch(one).blockers.iter().any(|label| self.is_rival(other, label.co()))
    }

    /// Leaves out a rule that no marking enables.
    fn add_rule(&mut self, action: Action, firings: Vec<Firing>) -> Result<(), Stop> {
        let size = |&one: &Firing| self.branch(one).blockers.len() + 4 * self.spawn(one).gives.len();
        self.calculus.watch.spend(50 + firings.iter().map(size).sum::<usize>())?;
        if matches!(firings[..], [input, output] if self.blocks(input, output) || self.blocks(output, input)) {
            return Ok(());
        } else if self.rules.len() == MOST_RULES {
            return Err(Stop::TooLarge(format!("it has more than {} kinds of step", grouped(MOST_RULES))));
        }
        let takes = counts(firings.iter().map(|one| (one.place, 1)));
        let mut ranges: Vec<_> = takes.iter().map(|&(place, count)| (place, count, MANY)).collect();
        for &one in &firings {
            ranges.extend(self.threats(one)?.into_iter().map(|place| (place, 0, count(&takes, place))));
        }
        let gives = counts(firings.iter().flat_map(|&one| self.spawn(one).gives.iter().copied()));
        let constraint = |&one: &Firing| {
            (self.visible_horizon(one.place), self.branch(one).blockers.intersection(&self.calculus.visible_labels))
        };
        let blocking = firings.iter().map(constraint).collect();
        let change = difference(&gives, &takes);
        change.iter().for_each(|&(place, by)| self.changes[place as usize].push((self.rules.len(), by)));
        self.rules.push(Rule { action, firings, takes, change, guard: ranges.into_iter().collect(), blocking });
        Ok(())
    }

    fn add_clock(&mut self, name: Name, ticks: &[Firing]) -> Result<(), Stop> {
        self.calculus.watch.spend(10 * self.places.list.len())?;
        if self.clocks.len() * self.places.list.len() > MOST_CLOCKS_BY_PLACES {
            let most = grouped(MOST_CLOCKS_BY_PLACES);
            return Err(Stop::TooLarge(format!("its clocks times its different threads are more than {most}")));
        }
        let mut members = Ordered::default();
        let mut after = vec![Sum::new(); self.places.list.len()];
        for place in self.numbers() {
            if self.place(place).thread.horizon.contains(name) {
                members.insert(place, Vec::new());
            } else {
                after[place as usize].push((Counter::Place(place), 1));
            }
        }
        for own in ticks.chunk_by(|left, right| left.place == right.place) {
            for &one in own {
                let copies =
                    if own.len() == 1 { Counter::Place(one.place) } else { Counter::Share(one.place, one.branch) };
                members.entry(one.place).or_default().push((one, copies));
                self.spawn(one).gives.iter().for_each(|&(to, each)| after[to as usize].push((copies, each as u64)));
            }
        }
        self.clocks.push(Clock { name, members, after: after.into_iter().map(sum).collect() });
        Ok(())
    }
}
