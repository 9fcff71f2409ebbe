//! The explicit engine: bounded co-induction on packed states, up to idle copies.

mod bits;
mod compile;
mod edges;
mod frontier;
mod layout;
mod parallel;
mod pool;
mod search;
mod shard;
mod sieve;
mod space;
mod store;
mod tables;
#[cfg(test)]
mod tests;

pub use space::Space;

use super::replay::Replay;
use super::{Answer, Bounds, Finding, Method, Note, Question};
use crate::base::{Ordered, Stop, optional};
use crate::kernel::StateProperty;
use crate::kernel::format::{Class, ClassThread, Ending, Evidence, Refutation};
use crate::kernel::{Calculus, Sites, State, ThreadId, saturate};
use crate::net::{Marking, Net};
use search::Search;
use std::fmt::Write;

/// What a search checks, and how.
#[derive(Clone, Copy)]
struct Goal {
    property: StateProperty,
    steady: bool,
    /// Whether idle threads with a hidden clock are kept once, too. That pins the clock's name.
    pins: bool,
    /// Whether the tables may be used. Only their twin in the tests says no.
    packed: bool,
}

impl Goal {
    fn keeps_one(&self, net: &Net, place: ThreadId) -> bool {
        net.is_idle(place) && (self.pins || net.calculus.thread(place).horizon.is_subset(&net.calculus.visible))
    }
}

pub fn check(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    let pins = question.demand.property != StateProperty::UniqueNormalForm;
    check_as(
        calculus,
        Goal { property: question.demand.property, steady: question.demand.steady, pins, packed: true },
        question.certify,
        bounds,
    )
}

fn check_as(calculus: &Calculus, goal: Goal, certify: bool, bounds: &Bounds) -> Answer {
    let mut net = Net::new(calculus);
    let mut search = Search::new(&mut net, &goal, bounds);
    let outcome = search.run();
    // What was found before a bound was met is still worth its replay.
    calculus.watch.renew();
    let finding = match conclude(&mut search, outcome, &goal, certify) {
        Ok(Some(finding)) => finding,
        // The state fails only with a name pinned, which proves nothing either way.
        Ok(None) if goal.pins => return check_as(calculus, Goal { pins: false, ..goal }, certify, bounds),
        Ok(None) if goal.steady => Finding::Unknown(Stop::Unsupported("a tick is not steady".into())),
        Ok(None) => Finding::Unknown(Stop::Fault("a counterexample did not replay".into())),
        Err(stop) => Finding::Unknown(stop),
    };
    let mut answer = Answer::new(Method::Explicit, finding);
    if let Some(lock) = search.lock {
        match optional(follow(&mut search, lock, &goal)) {
            Ok(replay) => answer.lock = replay.map(|replay| replay.trace),
            Err(fault) => answer.finding = Finding::Unknown(fault),
        }
    }
    answer.states = Some(search.len());
    answer.guarded = search.guarded;
    let states = search.frontier.passed;
    if let (Finding::Unknown(_), Some(depth)) = (&answer.finding, search.frontier.depth.checked_sub(1)) {
        // Normal forms are compared only at the end, so no state has passed before that.
        answer.depth = (goal.property != StateProperty::UniqueNormalForm).then_some(depth);
        answer.notes.push(match goal.property {
            StateProperty::UniqueNormalForm => Note::Explored { depth, states },
            _ => Note::Passed { depth, states: Some(states) },
        });
    }
    answer
}

fn conclude(
    search: &mut Search,
    outcome: Result<Option<u32>, Stop>,
    goal: &Goal,
    certify: bool,
) -> Result<Option<Finding>, Stop> {
    if let Ok(Some(flawed)) = outcome {
        return Ok(follow(search, flawed, goal)?.refutation(goal.property)?.map(Finding::from));
    }
    let reductions = std::mem::take(&mut search.reductions);
    if goal.property == StateProperty::UniqueNormalForm {
        match reductions.fork(search.net.calculus, search.len(), |number| search.marking(number)) {
            Ok(Some((start, paths))) => return Ok(Some(two_normal_forms(search, start, paths, goal)?.into())),
            Ok(None) => {}
            Err(stop) => return Err(outcome.err().unwrap_or(stop)),
        }
    }
    outcome?;
    Ok(Some(Finding::Holds(certify.then(|| class(search, goal).map(Evidence::Class)).transpose()?)))
}

/// A state as the class keeps it, and the idle copies left out.
fn reduced(net: &mut Net, state: &State, goal: &Goal) -> Result<(Marking, State), Stop> {
    let mut marking = net.marking(state.clone())?;
    let surplus = saturate(&mut marking, |place| goal.keeps_one(net, place));
    Ok((marking, surplus))
}

/// Replays the way to a state of the class with the exact rules and exact counts.
fn follow<'c, 'm>(search: &mut Search<'_, 'c, 'm>, end: u32, goal: &Goal) -> Result<Replay<'c, 'm>, Stop> {
    let mut replay = Replay::new(search.net.calculus)?;
    for marking in search.path(end) {
        replay.step_to(&marking, |_, target| Ok(Some(reduced(search.net, target, goal)?.0)))?;
    }
    Ok(replay)
}

fn two_normal_forms(
    search: &mut Search,
    start: u32,
    paths: [crate::kernel::Path; 2],
    goal: &Goal,
) -> Result<Refutation, Stop> {
    let fork = follow(search, start, goal)?;
    let mut ends = [Vec::new(), Vec::new()];
    for (path, end) in paths.into_iter().zip(&mut ends) {
        let mut replay = Replay { trace: Vec::new(), ..fork.clone() };
        // Here the idle copies count, so each state on the way is matched with all of them.
        let mut left_out = reduced(search.net, &replay.state, goal)?.1;
        for (number, surplus) in path {
            left_out.extend(surplus);
            let wanted = search.net.marking([&search.marking(number)[..], &left_out].concat())?;
            replay.step_to(&wanted, |action, target| {
                action.label().is_none().then(|| search.net.marking(target.clone())).transpose()
            })?;
        }
        *end = replay.trace;
    }
    Ok(Refutation { trace: fork.trace, ending: Ending::NormalForms(ends) })
}

fn class(search: &Search, goal: &Goal) -> Result<Class, Stop> {
    let net = &*search.net;
    let calculus = search.net.calculus;
    let sites = Sites::new(calculus.model, calculus.root);
    let places = net.threads().collect::<Ordered<_, _>>();
    let index = |place: ThreadId| places.get_index_of(&place).expect("a place of the net") as u32;
    let entry = |(&id, &place): (&ThreadId, &ThreadId)| ClassThread {
        same_as: (place != id).then(|| index(place)),
        idle: place == id && goal.keeps_one(net, place),
        ..sites.entry(&calculus.thread(id).term)
    };
    let mut states = Vec::new();
    for number in 0..search.len() {
        let mut text = String::new();
        for (place, count) in search.marking(number as u32) {
            if !text.is_empty() {
                text.push(' ');
            }
            let _ =
                if count == 1 { write!(text, "{}", index(place)) } else { write!(text, "{}*{count}", index(place)) };
        }
        calculus.watch.spend(text.len())?;
        states.push(text);
    }
    Ok(Class { threads: places.iter().map(entry).collect(), states })
}
