//! The symbolic engine: finds a coherence class as an inductive invariant over thread counts.
//!
//! The formulas are the kernel's. `docs/symbolic.md` explains them.

mod alarm;
mod counting;
mod discover;
mod flows;
#[cfg(test)]
mod tests;

use super::ic3::{Outcome, Reasons, Search, Solver, Valuation, refute};
use super::replay::Replay;
use super::{Answer, Bounds, Fact, Finding, Method, Note, Question};
use crate::base::Stop;
use crate::kernel::format::{Evidence, Invariant, Refutation};
use crate::kernel::invariant::circuit::Counter;
use crate::kernel::invariant::formulas::Formulas;
use crate::kernel::invariant::guard::Counts;
use crate::kernel::invariant::net::{Firing, StaticNet};
use crate::kernel::invariant::places::Places;
use crate::kernel::invariant::{self, Faults, OBLIGATIONS};
use crate::kernel::{Calculus, Refusal};
use crate::net;
use alarm::Followed;
use counting::Counting;
use discover::{Taboos, discover, piles_up};

/// How often other names are tried for binders whose names were still held.
const MOST_NAMINGS: usize = 4;
/// Markings that only the literal rules can pass.
const MOST_EXCEPTIONS: usize = 1000;

struct Run<'a, 'c, 'm> {
    calculus: &'c Calculus<'m>,
    question: &'a Question,
    bounds: &'a Bounds,
    /// Sorts threads into places, and gives the steps of a single marking.
    exact: net::Net<'c, 'm>,
    taboos: Taboos,
    namings: usize,
    answer: Answer,
}

pub fn check(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    let exact = net::Net::new(calculus);
    let answer = Answer::unknown(Method::Symbolic, Stop::Effort);
    let mut run = Run { calculus, question, bounds, exact, taboos: Taboos::default(), namings: 0, answer };
    let finding = loop {
        match run.attempt() {
            Ok(None) => run.namings += 1,
            Ok(Some(finding)) => break finding,
            Err(stop) => break Finding::Unknown(stop),
        }
    };
    if let Finding::Unknown(_) = finding {
        run.answer.notes.extend(run.answer.depth.map(|depth| Note::Passed { depth, states: None }));
    } else {
        run.answer.depth = None;
    }
    Answer { finding, ..run.answer }
}

impl Run<'_, '_, '_> {
    /// `None` if it is to be tried again with other names.
    fn attempt(&mut self) -> Result<Option<Finding>, Stop> {
        let mut invariant = discover(&mut self.exact, &self.taboos)?;
        let demand = self.question.demand;
        let net = StaticNet::new(self.calculus, Places::new(self.calculus, &invariant).map_err(Refusal::into_stop)?)?;
        let initial = invariant::initial(&net).map_err(Refusal::into_stop)?;
        let mut search = Search::new(Counting::new(&net, &initial)?, &initial, self.bounds, self.calculus.watch)?;
        let faults = Faults::new(&mut search.frames.system.formulas, demand)?;
        let mut exceptions = Vec::new();
        loop {
            let fault = faults.outside(&mut search.frames.system.formulas, &exceptions);
            let outcome = search.run(fault);
            self.answer.depth = search.frames.top().checked_sub(1);
            let leads = match outcome? {
                Outcome::Alarm(leads) => leads,
                Outcome::Invariant(clauses) => {
                    invariant.clauses = clauses;
                    invariant.shares = search.frames.system.formulas.shares;
                    drop(search);
                    return self.conclude(&net, invariant).map(Some);
                }
            };
            let path = match alarm::follow(&net, &self.exact, &initial, &leads)? {
                Followed::Path(path) => path,
                Followed::FalseAlarm(places) => {
                    search.frames.system.raise(&places)?;
                    search.frames.rebuild()?;
                    continue;
                }
            };
            let last = &path[path.len() - 1];
            if !invariant::passes(&net, last, demand)? {
                if !self.calculus.unbounded.is_empty() {
                    return Err(Stop::Unsupported("it fails for some numbers of copies".into()));
                }
                return self.replay(&net, &path).map(|refutation| Some(refutation.into()));
            } else if let Some(opener) = self.clash(&mut search.frames.system.formulas, last)? {
                return self.rename(&net, opener).map(|()| None);
            }
            let exception = invariant::exception(&net, last);
            let unguarded = demand.guarded && exceptions.len() >= 8;
            if unguarded || exceptions.contains(&exception) || exceptions.len() == MOST_EXCEPTIONS {
                return Err(Stop::Unsupported(match demand.guarded {
                    true => "a tick does not block itself".into(),
                    false => "too many diamonds close only by a hidden tick, or by renaming bound names".into(),
                }));
            }
            exceptions.push(exception);
            invariant.exceptions.push(last.iter().map(|&(place, count)| [place, count as u32]).collect());
        }
    }

    /// A branch that can open a binder at this marking while one of its names is held.
    fn clash(&self, formulas: &mut Formulas, marking: &Counts) -> Result<Option<Firing>, Stop> {
        let mut valuation: Valuation = marking.iter().map(|&(at, count)| (Counter::Place(at), count)).collect();
        let here = formulas.guard(invariant::formulas::When::Now, &invariant::exception(formulas.net, marking));
        let clashes = formulas.clashes()?;
        // The shares of a tick are still to be chosen.
        let any = formulas.circuit.or(clashes.iter().map(|&(_, clash)| clash));
        let Some(shares) = Solver::new(self.calculus.watch).satisfy(&formulas.circuit, &[here, any])? else {
            return Ok(None);
        };
        valuation.extend(shares);
        let mut reasons = Reasons::new(&formulas.circuit, &valuation);
        Ok(clashes.into_iter().find(|&(_, clash)| reasons.holds(clash)).map(|(opener, _)| opener))
    }

    fn rename(&mut self, net: &StaticNet, opener: Firing) -> Result<(), Stop> {
        let id = net.place(opener.place).id;
        let branch = opener.branch as usize;
        let names = &net.spawn(opener).opens;
        if let Some(name) = names.iter().next().filter(|_| self.namings == MOST_NAMINGS) {
            return Err(piles_up(&self.exact, id, branch, name));
        }
        let taboo = self.taboos.entry((id, branch)).or_default();
        *taboo = taboo.union(names);
        Ok(())
    }

    /// Walks a path with the exact rules, to a state that they find at fault.
    fn replay(&mut self, net: &StaticNet, path: &[Counts]) -> Result<Refutation, Stop> {
        self.calculus.watch.renew();
        let mut replay = Replay::new(self.calculus)?;
        for next in &path[1..] {
            replay.step_to(&alarm::marking(net, next)?, |_, target| self.exact.marking(target.clone()).map(Some))?;
        }
        let refutation = replay.refutation(self.question.demand.property)?;
        refutation.ok_or_else(|| {
            Stop::Unsupported("a diamond closes only by renaming the hidden clock of an idle thread".into())
        })
    }

    /// Solves the kernel's own obligations afresh, so that the verdict rests on nothing that the search assumed.
    fn conclude(&mut self, net: &StaticNet, mut invariant: Invariant) -> Result<Finding, Stop> {
        let Question { demand, certify } = *self.question;
        self.calculus.watch.renew();
        let obligations = invariant::obligations(self.calculus, &invariant, demand).map_err(Refusal::into_stop)?;
        for (name, clauses) in OBLIGATIONS.into_iter().zip(obligations) {
            invariant.proofs.insert(name.into(), refute(clauses, certify, self.calculus.watch)?);
        }
        let fact = |bound: &crate::kernel::format::Bound| Fact {
            threads: bound.of.iter().map(|&place| net.place(place).thread.term.clone()).collect(),
            at_least: bound.at_least,
            at_most: bound.at_most,
        };
        self.answer.invariant =
            Some(invariant.clauses.iter().map(|clause| clause.iter().map(fact).collect()).collect());
        self.answer.guarded = demand.guarded;
        Ok(Finding::Holds(certify.then_some(Evidence::Invariant(invariant))))
    }
}
