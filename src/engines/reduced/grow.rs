//! Grows a valid choice from one thread.

use crate::base::Stop;
use crate::kernel::ThreadId;
use crate::kernel::reduced::{Choice, Followed, Leak, Marking, Search};
use crate::model::Branch;

/// The most threads that a choice may freeze, in each attempt.
pub const SIZES: [usize; 3] = [6, 48, usize::MAX];

pub struct Chosen {
    pub choice: Choice,
    pub followed: Followed,
}

/// A valid choice that freezes this thread, which can move.
pub fn including(search: &mut Search, seed: ThreadId) -> Result<Chosen, Stop> {
    for size in SIZES {
        if let Some(found) = smallest_from(search, seed, size)? {
            return Ok(found);
        }
    }
    everything(search)
}

pub fn everything(search: &mut Search) -> Result<Chosen, Stop> {
    let choice = Choice::everything(&search.marking);
    let followed =
        search.steps(&choice)?.map_err(|leak| Stop::Fault(format!("a choice of all threads leaks: {leak:?}")))?;
    Ok(Chosen { choice, followed })
}

/// Hubs cost more to check, so they are tried only if a single step is not to be had without.
pub fn smallest_from(search: &mut Search, seed: ThreadId, size: usize) -> Result<Option<Chosen>, Stop> {
    let plain = grow(search, seed, size, false)?;
    let steps = |found: &Option<Chosen>| found.as_ref().map_or(usize::MAX, |found| found.followed.steps.len());
    if steps(&plain) == 1 || size > SIZES[0] {
        return Ok(plain);
    }
    let served = grow(search, seed, size, true)?;
    Ok(if steps(&served) < steps(&plain) { served } else { plain })
}

/// Freezes threads, from `seed` on, until the choice is valid or has more than `size` of them.
fn grow(search: &mut Search, seed: ThreadId, size: usize, hubs: bool) -> Result<Option<Chosen>, Stop> {
    let mut choice = Choice::default();
    choice.freeze(&search.marking, seed);
    let mut done = 0;
    loop {
        let marking = &search.marking;
        while let Some(&id) = choice.frozen().get_index(done).filter(|_| choice.frozen().len() <= size) {
            done += 1;
            let thread = marking.calculus.thread(id);
            marking.calculus.watch.spend(4 + 2 * thread.branches.len())?;
            for branch in &thread.branches {
                while choice.frozen().len() <= size
                    && let Some(partner) = choice.stray_partner(marking, id, &thread, branch)?
                {
                    if hubs && id == seed && may_be_hub(marking, &choice, branch, partner) {
                        choice.hubs.insert(partner);
                        continue;
                    }
                    // One frozen blocker shuts out every partner.
                    let blocker = marking.threats(&thread, branch).find(|other| !choice.frozen().contains(other));
                    freeze(&mut choice, marking, blocker.unwrap_or(partner));
                }
            }
        }
        if choice.frozen().len() > size || hubs && choice.hubs.is_empty() {
            return Ok(None);
        }
        let leak = match search.steps(&choice)? {
            Ok(followed) => return Ok((!followed.steps.is_empty()).then_some(Chosen { choice, followed })),
            Err(leak) => leak,
        };
        let marking = &search.marking;
        match leak {
            Leak::Hub => return Ok(None),
            Leak::Partner(id) | Leak::Blocker(id) if !choice.frozen().contains(&id) => freeze(&mut choice, marking, id),
            Leak::Partner(_) | Leak::Blocker(_) => {
                return Err(Stop::Fault("a frozen thread is taken for an outsider".into()));
            }
            Leak::Tick(clock) => {
                let late =
                    marking.holders(clock).find(|&id| !marking.calculus.thread(id).initial.contains(clock.label()));
                match late {
                    Some(id) => freeze(&mut choice, marking, id),
                    None => marking.holders(clock).for_each(|id| freeze(&mut choice, marking, id)),
                }
            }
        }
    }
}

fn freeze(choice: &mut Choice, marking: &Marking, id: ThreadId) {
    choice.hubs.shift_remove(&id);
    choice.freeze(marking, id);
}

/// A hub is a single thread, and is worth a try where it is the only partner.
fn may_be_hub(marking: &Marking, choice: &Choice, branch: &Branch, partner: ThreadId) -> bool {
    marking.count(partner) == 1 && choice.partners(marking, branch).all(|other| other == partner)
}
