//! The step function, with its moves in the order in which Coq lists them.

use super::Rehearsal;
use super::tables::Forecast;
use crate::base::{Stop, deep};
use crate::coq::plain::{Plain, PlainId};
use crate::kernel::Blocking;
use crate::model::{Action, Horizon, Label, Labels, Names};

#[derive(Clone)]
pub struct Move {
    pub action: Action,
    pub blocking: Blocking,
    pub forecast: Forecast,
    pub target: PlainId,
}

/// Whose predictions must not grow across a diamond.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bounded {
    Rendezvous,
    EveryAction,
}

impl Move {
    pub fn blocks(&self, action: Action) -> bool {
        self.blocking.constraints().iter().any(|(_, labels)| action.is_in(labels))
    }

    pub fn is_non_blocking_with(&self, other: &Self) -> bool {
        [self.action, other.action] != [Action::Tau; 2] && !self.blocks(other.action) && !other.blocks(self.action)
    }

    /// Definition 3 asks nothing more of the two, whatever their targets.
    pub fn is_observable_with(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (self.action.label(), other.action.label()) else { return true };
        self.forecast.covers(others, &Horizon::default()) && other.forecast.covers(own, &Horizon::default())
    }
}

impl Rehearsal {
    pub(super) fn is_residual(&self, later: &Move, first: &Move, bounded: Bounded) -> bool {
        if later.action != first.action || !later.blocking.is_below(&first.blocking) {
            return false;
        }
        if bounded == Bounded::Rendezvous && !first.action.is_rendezvous() {
            return true;
        }
        self.watch.charge(later.forecast.size() * first.forecast.size() / 2);
        later.forecast.is_below(&first.forecast)
    }

    fn eschews(&self, forecast: &Forecast, blocking: &Blocking) -> bool {
        blocking.constraints().iter().all(|(horizon, labels)| {
            self.watch.charge(labels.len() * forecast.size());
            labels.iter().all(|label| !forecast.has(label.co(), horizon))
        })
    }

    /// The initial actions of each thread that is not a zero.
    pub(super) fn offers(&self, id: PlainId) -> Vec<Vec<Action>> {
        deep(|| match self.term(id) {
            Plain::Zero(_) => Vec::new(),
            Plain::Prefix(action, ..) => vec![vec![action]],
            Plain::Sum(left, right) => {
                let actions = [self.offers(left).concat(), self.offers(right).concat()].concat();
                if actions.is_empty() { Vec::new() } else { vec![actions] }
            }
            Plain::Par(left, right) => [self.offers(left), self.offers(right)].concat(),
            Plain::Restrict(body, _) | Plain::Hide(body, _) => self.offers(body),
            Plain::Name(position) => self.offers(self.body(position)),
        })
    }

    pub(super) fn moves(&mut self, id: PlainId) -> Result<Vec<Move>, Stop> {
        self.watch.spend(1)?;
        deep(|| match self.term(id) {
            Plain::Zero(_) => Ok(Vec::new()),
            Plain::Name(position) => self.moves(self.body(position)),
            Plain::Prefix(action, blockers, target) => {
                self.watch.charge(self.tables.len() / 2);
                let blocking = Blocking::from_iter([(self.clocks(target), blockers)]);
                Ok(vec![Move { action, blocking, forecast: Forecast::default(), target }])
            }
            Plain::Sum(left, right) => Ok([self.against(left, right)?, self.against(right, left)?].concat()),
            Plain::Par(left, right) => self.parallel_moves(left, right),
            Plain::Restrict(body, names) => {
                let mut moves = self.moves(body)?;
                self.watch.charge(moves.len() * names.len() / 2);
                moves.retain(|one| !is_on(one.action, &names));
                Ok(moves.iter().map(|one| self.bound(one, &names, Plain::Restrict)).collect())
            }
            Plain::Hide(body, names) => {
                Ok(self.moves(body)?.iter().map(|one| self.bound(one, &names, Plain::Hide)).collect())
            }
        })
    }

    fn against(&mut self, summand: PlainId, others: PlainId) -> Result<Vec<Move>, Stop> {
        let others = self.offers(others).concat();
        let mut moves = self.moves(summand)?;
        self.watch.spend(others.len() * (1 + moves.len()))?;
        for one in &mut moves {
            let rivals = others.iter().filter(|&&other| other != one.action).filter_map(|other| other.label());
            one.forecast = Forecast::at_once(rivals).plus(&one.forecast);
        }
        Ok(moves)
    }

    fn bound(&mut self, one: &Move, names: &Names, binder: fn(PlainId, Names) -> Plain) -> Move {
        self.watch.charge(one.forecast.size() * names.len() / 2);
        let shown = |labels: &Labels| labels.iter().filter(|label| !names.contains(label.name())).collect();
        let constraints = one.blocking.constraints().iter();
        Move {
            action: if is_on(one.action, names) { Action::Tau } else { one.action },
            blocking: constraints.map(|(horizon, labels)| (horizon.minus(names), shown(labels))).collect(),
            forecast: one.forecast.without(names),
            target: self.program.add(binder(one.target, names.clone())),
        }
    }

    fn parallel_moves(&mut self, left: PlainId, right: PlainId) -> Result<Vec<Move>, Stop> {
        let of_left = self.moves(left)?;
        let of_right = self.moves(right)?;
        let mut moves = self.lone_moves(&of_left, right, |target| Plain::Par(target, right))?;
        moves.extend(self.lone_moves(&of_right, left, |target| Plain::Par(left, target))?);
        for one in &of_left {
            let Some(partner) = one.action.label().map(Label::co) else { continue };
            self.watch.spend(of_right.len())?;
            for other in of_right.iter().filter(|other| other.action == Action::Label(partner)) {
                if self.eschews(&one.forecast, &other.blocking) && self.eschews(&other.forecast, &one.blocking) {
                    self.watch.spend(5 + one.forecast.size() + other.forecast.size())?;
                    moves.push(Move {
                        action: if one.action.is_rendezvous() { Action::Tau } else { one.action },
                        blocking: one.blocking.union(&other.blocking),
                        forecast: one.forecast.plus(&other.forecast),
                        target: self.program.add(Plain::Par(one.target, other.target)),
                    });
                }
            }
        }
        Ok(moves)
    }

    fn lone_moves(
        &mut self,
        moves: &[Move],
        idle: PlainId,
        place: impl Fn(PlainId) -> Plain,
    ) -> Result<Vec<Move>, Stop> {
        let idle = self.facts(idle);
        self.watch.spend(idle.weight)?;
        let mut passed = Vec::new();
        for one in moves {
            if !is_on(one.action, &idle.clocks) && self.eschews(&idle.forecast, &one.blocking) {
                self.watch.spend(5 + (idle.forecast.size() + one.forecast.size()) / 4)?;
                let target = self.program.add(place(one.target));
                passed.push(Move { forecast: idle.forecast.plus(&one.forecast), target, ..one.clone() });
            }
        }
        Ok(passed)
    }
}

fn is_on(action: Action, names: &Names) -> bool {
    action.label().is_some_and(|label| names.contains(label.name()))
}
