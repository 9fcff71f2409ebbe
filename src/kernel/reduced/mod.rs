//! Checks a reduced search: each choice of steps is valid, and no state that they lead to is at fault.
//!
//! `docs/reduction.md` proves that the other states need no visit. Stored evidence depends on the order of the
//! search: a change to it needs a new kind of evidence.

mod choice;
mod futures;
mod hub;
mod marking;
mod races;
mod search;
mod store;

pub use choice::Choice;
pub use marking::Marking;
pub use search::{Need, Search};
#[cfg(feature = "prover")]
pub use {
    choice::Leak,
    marking::Firing,
    search::{Alarm, Followed},
};

use super::format::Reduction;
use super::{Calculus, Demand, Refusal, ThreadId, class, require};

/// Returns how many states it visits.
pub fn check(mut calculus: Calculus, reduction: &Reduction, demand: Demand) -> Result<usize, Refusal> {
    let (threads, _) = class::threads(&mut calculus, &reduction.threads)?;
    let place = |state| calculus.merged(state);
    // The proviso knows a thread that stands by from its place, so placing it again must not move it.
    let places = place(threads.iter().map(|&id| (id, 1)).collect())?;
    require(place(places.clone())? == places, || "a thread is the same as one that is the same as yet another".into())?;
    let mut search = Search::new(Marking::new(&calculus, &place), demand)?;
    let mut need = Need::Choice;
    for (number, text) in reduction.choices.iter().enumerate() {
        let wrong = |what: &str| Refusal::new(format!("choice {number} {what}"));
        let choice =
            read(text, &threads, &search.marking).ok_or_else(|| wrong("names a thread that its state lacks"))?;
        match need {
            Need::Nothing => return Err(wrong("is one too many")),
            Need::Another(step) if !step.iter().any(|one| choice.frozen().contains(&one.thread)) => {
                return Err(wrong("puts a step off for ever"));
            }
            Need::Choice | Need::Another(_) => {}
        }
        let followed = search.steps(&choice)?.map_err(|_| wrong("leaves out a step that may matter"))?;
        if !search.may_follow(&followed) {
            return Err(wrong("has no step"));
        }
        if search.follow(followed)?.is_some() {
            return Err(wrong(&format!("is for a state that may not be {}", demand.property)));
        }
        need = search.advance()?;
    }
    require(matches!(need, Need::Nothing), || "it has too few choices".into())?;
    Ok(search.states())
}

/// `3 5 / 7` freezes two threads, and has one hub. `*` freezes all.
fn read(text: &str, threads: &[ThreadId], marking: &Marking) -> Option<Choice> {
    if text == "*" {
        return Some(Choice::everything(marking));
    }
    let thread = |word: &str| threads.get(word.parse::<usize>().ok()?).copied().filter(|&id| marking.count(id) > 0);
    let (frozen, hubs) = text.split_once('/').unwrap_or((text, ""));
    let mut choice = Choice::default();
    for word in frozen.split_whitespace() {
        choice.freeze(marking, thread(word)?);
    }
    choice.hubs = hubs.split_whitespace().map(thread).collect::<Option<_>>()?;
    Some(choice)
}
