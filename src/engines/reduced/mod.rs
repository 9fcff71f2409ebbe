//! The reduced engine: follows only some steps of each state, since one schedule stands for the others.
//!
//! The kernel runs the search and judges each choice. This engine only makes the choices.

mod choose;
mod grow;
#[cfg(test)]
mod tests;

use super::replay::Replay;
use super::{Answer, Bounds, Finding, Method, Progress, Question};
use crate::base::{Stop, grouped, optional};
use crate::kernel::format::{Evidence, Reduction};
use crate::kernel::reduced::{Alarm, Choice, Marking, Need, Search};
use crate::kernel::{Calculus, Derivative, ThreadId};
use crate::net::{self, Net};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// So many suspects get a look at their whole state, once a proof is out of reach.
const MOST_SUSPECTS: usize = 200;

struct Run<'a, 'c, 'm> {
    search: Search<'a, 'm>,
    net: &'a RefCell<Net<'c, 'm>>,
    question: &'a Question,
    bounds: &'a Bounds,
    /// Each as the frozen threads and the hubs. `None` freezes all.
    choices: Vec<Option<[Vec<ThreadId>; 2]>>,
    /// How many suspects have turned out to be no fault.
    suspects: usize,
    /// The way to the first priority lock.
    lock: Option<Vec<net::Marking>>,
}

pub fn check(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    let net = &RefCell::new(Net::new(calculus));
    let place = |state| net.borrow_mut().marking(state);
    let search = match Search::new(Marking::new(calculus, &place), question.demand) {
        Ok(search) => search,
        Err(stop) => return Answer::unknown(Method::Reduced, stop),
    };
    let mut run = Run { search, net, question, bounds, choices: Vec::new(), suspects: 0, lock: None };
    let finding = run.decide().unwrap_or_else(Finding::Unknown);
    let mut answer = Answer::new(Method::Reduced, finding);
    answer.states = Some(run.search.states());
    answer.guarded = question.demand.guarded;
    if let Some(path) = run.lock.take().filter(|_| answer.is_final()) {
        match optional(run.replay(&path)) {
            Ok(replay) => answer.lock = replay.map(|replay| replay.trace),
            Err(fault) => answer.finding = Finding::Unknown(fault),
        }
    }
    answer
}

impl<'a, 'm> Run<'a, '_, 'm> {
    fn decide(&mut self) -> Result<Finding, Stop> {
        let mut chooser = choose::Chooser::default();
        let mut need = Need::Choice;
        loop {
            let chosen = match need {
                Need::Choice => chooser.choose(&mut self.search)?,
                Need::Another(step) => grow::including(&mut self.search, step[0].thread)?,
                Need::Nothing => return self.conclude(),
            };
            self.admit()?;
            self.record(&chosen.choice);
            if chosen.followed.steps.is_empty() && self.lock.is_none() && self.is_locked()? {
                self.lock = Some(self.path()?);
            }
            if let Some(alarm) = self.search.follow(chosen.followed)?
                && let Some(failure) = self.examine(alarm)?
            {
                return Ok(failure);
            }
            need = self.search.advance()?;
        }
    }

    fn admit(&self) -> Result<(), Stop> {
        let states = self.search.states();
        if states.is_multiple_of(1024) {
            self.bounds.report(|| Progress::new("reduced", format!("{} states", grouped(states))));
        }
        self.bounds.admit(states, self.search.way_back().len())
    }

    fn record(&mut self, choice: &Choice) {
        if self.question.certify {
            let some = choice.frozen().len() < self.search.marking.present().len();
            self.choices
                .push(some.then(|| [choice.frozen(), &choice.hubs].map(|threads| threads.iter().copied().collect())));
        }
    }

    fn is_locked(&self) -> Result<bool, Stop> {
        Ok(!self.net.borrow().steps(&self.search.marking.state(), false)?.is_empty())
    }

    /// The failure, if the state in hand is really at fault.
    fn examine(&mut self, alarm: Alarm) -> Result<Option<Finding>, Stop> {
        let property = self.question.demand.property;
        match alarm {
            Alarm::Unguarded => return Err(Stop::Unsupported("a tick does not block itself".into())),
            Alarm::Suspect
                if Derivative::new(self.search.marking.calculus, self.search.marking.state())?
                    .flaw(property)?
                    .is_none() =>
            {
                self.suspects += 1;
                return if self.suspects < MOST_SUSPECTS { Ok(None) } else { Err(needs_bystanders()) };
            }
            Alarm::Suspect | Alarm::Deadlock => {}
        }
        let refutation = self.replay(&self.path()?)?.refutation(property)?;
        Ok(Some(refutation.ok_or_else(|| Stop::Fault("a counterexample did not replay".into()))?.into()))
    }

    /// The states on the way to the one in hand, without the first.
    fn path(&self) -> Result<Vec<net::Marking>, Stop> {
        let mut counts = BTreeMap::from_iter(self.search.marking.state());
        let mut path = Vec::new();
        for undo in self.search.way_back().rev() {
            self.search.marking.calculus.watch.spend(counts.len())?;
            path.push(Vec::from_iter(counts.clone()));
            for &(id, count) in undo {
                if count == 0 {
                    counts.remove(&id);
                } else {
                    counts.insert(id, count);
                }
            }
        }
        path.reverse();
        Ok(path)
    }

    /// Walks a path with the exact rules and exact counts.
    fn replay(&mut self, path: &[net::Marking]) -> Result<Replay<'a, 'm>, Stop> {
        let calculus = self.search.marking.calculus;
        calculus.watch.renew();
        let mut replay = Replay::new(calculus)?;
        for next in path {
            replay.step_to(next, |_, target| {
                let mut marking = self.net.borrow_mut().marking(target.clone())?;
                self.search.saturate(&mut marking)?;
                Ok(Some(marking))
            })?;
        }
        Ok(replay)
    }

    fn conclude(&mut self) -> Result<Finding, Stop> {
        if self.suspects > 0 {
            return Err(needs_bystanders());
        } else if !self.question.certify {
            return Ok(Finding::Holds(None));
        }
        let net = self.net.borrow();
        let (threads, numbers) = net.table();
        let list =
            |threads: &[ThreadId]| threads.iter().map(|id| numbers[id].to_string()).collect::<Vec<_>>().join(" ");
        let spell = |choice: &Option<[Vec<ThreadId>; 2]>| match choice {
            None => "*".to_owned(),
            Some([frozen, hubs]) if hubs.is_empty() => list(frozen),
            Some([frozen, hubs]) => format!("{} / {}", list(frozen), list(hubs)),
        };
        Ok(Finding::Holds(Some(Evidence::Reduction(Reduction {
            threads,
            choices: self.choices.iter().map(spell).collect(),
        }))))
    }
}

fn needs_bystanders() -> Stop {
    Stop::Unsupported("a diamond closes only with the help of a bystander, or by renaming bound names".into())
}
