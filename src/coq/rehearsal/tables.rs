//! The horizon, the iA* and the free channels of each term.

use super::Rehearsal;
use crate::base::{Stop, deep};
use crate::coq::plain::{Plain, PlainId};
use crate::model::{Action, Horizon, Label, Names};
use std::rc::Rc;

/// Labels, each with the ticks on the way to it.
#[derive(Clone, Default)]
pub struct Forecast(Vec<(Label, Horizon)>);

impl Forecast {
    pub fn at_once(labels: impl Iterator<Item = Label>) -> Self {
        Self(labels.map(|label| (label, Horizon::default())).collect())
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    /// Restriction and hiding alike.
    pub fn without(&self, names: &Names) -> Self {
        let left = self.0.iter().filter(|(label, _)| !names.contains(label.name()));
        Self(left.map(|(label, ticks)| (*label, ticks.minus(names))).collect())
    }

    fn behind(&self, action: Action) -> Self {
        let Some(clock) = action.clock() else { return self.clone() };
        Self(self.0.iter().map(|(label, ticks)| (*label, ticks.with(clock))).collect())
    }

    pub fn has(&self, label: Label, horizon: &Horizon) -> bool {
        self.0.iter().any(|(own, ticks)| *own == label && ticks.intersection(horizon).is_empty())
    }

    pub fn covers(&self, label: Label, ticks: &Horizon) -> bool {
        self.0.iter().any(|(own, fewer)| *own == label && fewer.is_subset(ticks))
    }

    pub fn is_below(&self, other: &Self) -> bool {
        self.0.iter().all(|(label, ticks)| other.covers(*label, ticks))
    }

    fn pruned(&self) -> Self {
        let mut kept = Self::default();
        for (label, ticks) in self.0.iter().rev() {
            if !kept.covers(*label, ticks) {
                kept.0.push((*label, ticks.clone()));
            }
        }
        kept
    }
}

#[derive(Clone, Default)]
pub struct Facts {
    pub clocks: Horizon,
    pub forecast: Forecast,
    pub channels: Names,
    /// What it costs Coq to walk the term.
    pub weight: usize,
}

impl Rehearsal {
    pub(super) fn settle(&mut self) -> Result<(), Stop> {
        let definitions = self.program.definitions.clone();
        let weight = 1 + definitions.len() / 2;
        let unknown = |clocks: &Horizon| Rc::new(Facts { clocks: clocks.clone(), weight, ..Facts::default() });
        self.tables = definitions.iter().map(|definition| unknown(&definition.horizon)).collect();
        for _ in 0..4 * (definitions.len() + 1) {
            self.facts.clear();
            let mut next = Vec::new();
            for definition in &definitions {
                let body = self.facts(definition.body);
                self.watch
                    .spend(2 * (body.weight + weight) + body.forecast.size().pow(2) + body.channels.len().pow(2))?;
                next.push(Rc::new(Facts { forecast: body.forecast.pruned(), weight, ..Facts::clone(&body) }));
            }
            let same = |(new, old): (&Rc<Facts>, &Rc<Facts>)| {
                new.forecast.is_below(&old.forecast) && new.channels.is_subset(&old.channels)
            };
            if next.iter().zip(&self.tables).all(same) {
                return Ok(());
            }
            self.tables = next;
        }
        Err(Stop::Effort)
    }

    pub(super) fn facts(&mut self, id: PlainId) -> Rc<Facts> {
        if let Some(known) = self.facts.get(&id) {
            return known.clone();
        }
        let facts = Rc::new(deep(|| self.work_out(id)));
        self.facts.insert(id, facts.clone());
        facts
    }

    fn work_out(&mut self, id: PlainId) -> Facts {
        match self.term(id) {
            Plain::Zero(clocks) => Facts { clocks, weight: 1, ..Facts::default() },
            Plain::Name(position) => Facts::clone(&self.tables[position]),
            Plain::Prefix(action, blockers, then) => {
                let then = self.facts(then);
                let names = action.label().into_iter().chain(blockers.iter()).map(Label::name);
                Facts {
                    clocks: then.clocks.clone(),
                    forecast: Forecast::at_once(action.label().into_iter()).plus(&then.forecast.behind(action)),
                    channels: then.channels.union(&names.filter(|name| !name.is_clock()).collect()),
                    weight: then.weight + 1 + blockers.len(),
                }
            }
            Plain::Sum(left, right) | Plain::Par(left, right) => {
                let left = self.facts(left);
                let right = self.facts(right);
                Facts {
                    clocks: left.clocks.union(&right.clocks),
                    forecast: left.forecast.plus(&right.forecast),
                    channels: left.channels.union(&right.channels),
                    weight: left.weight + right.weight,
                }
            }
            Plain::Restrict(body, names) | Plain::Hide(body, names) => {
                let body = self.facts(body);
                Facts {
                    clocks: body.clocks.minus(&names),
                    forecast: body.forecast.without(&names),
                    channels: body.channels.minus(&names),
                    weight: body.weight + body.forecast.size() * names.len() / 2,
                }
            }
        }
    }
}
