//! Follows the leads of an alarm with exact counts.

use crate::base::Stop;
use crate::engines::ic3::{Lead, includes};
use crate::kernel::ThreadId;
use crate::kernel::invariant::guard::{Counts, Guard, count, counts};
use crate::kernel::invariant::net::{Firing, StaticNet};
use crate::model::too_many_copies;
use crate::net::{self, Marking, add};
use rustc_hash::FxHashMap;

pub enum Followed {
    /// Every marking on the way, the first and the last too. It ends early at a clash of names,
    /// since the markings beyond one are not derivatives.
    Path(Vec<Counts>),
    /// A threshold was too low: in these places, if that is known.
    FalseAlarm(Vec<u32>),
}

/// A marking as the other engines have it.
pub fn marking(net: &StaticNet, counts: &Counts) -> Result<Marking, Stop> {
    add(net.places.state(counts).ok_or_else(too_many_copies)?)
}

/// Whether a step, given as firings with their copies, opens a name that another thread holds.
fn clashes(net: &StaticNet, marking: &Counts, firings: &[(Firing, u32)]) -> bool {
    let opens = |index: &usize| !net.spawn(firings[*index].0).opens.is_empty();
    (0..firings.len()).filter(opens).any(|index| {
        let takes = counts(firings.iter().map(|&(one, copies)| (one.place, i64::from(copies))));
        let bystanders = marking.iter().filter(|&&(place, all)| all > count(&takes, place));
        let others = firings.iter().enumerate().filter(|&(at, &(_, copies))| at != index || copies > 1);
        let held = bystanders.map(|&(place, _)| &net.place(place).thread.free);
        held.chain(others.map(|(_, &(other, _))| &net.spawn(other).holds))
            .any(|names| !names.intersection(&net.spawn(firings[index].0).opens).is_empty())
    })
}

pub fn follow(net: &StaticNet, steps: &net::Net, initial: &Guard, leads: &[Lead]) -> Result<Followed, Stop> {
    let numbers: FxHashMap<ThreadId, u32> = net.numbers().map(|place| (net.place(place).id, place)).collect();
    let least = |&(place, least, most): &(u32, i64, i64)| (place, leads[0].exact.range(place).0.clamp(least, most));
    let mut path = Vec::new();
    let mut candidates = vec![(counts(initial.ranges().iter().map(least)), false)];
    for (index, lead) in leads.iter().enumerate() {
        let meets = |guard: &Guard, marking: &Counts| {
            let point = |&(place, ..): &(u32, i64, i64)| (place, count(marking, place), count(marking, place));
            includes(guard, &guard.ranges().iter().map(point).collect())
        };
        let Some((here, clashed)) = candidates.iter().find(|(marking, _)| meets(&lead.exact, marking)).cloned() else {
            let near = candidates.iter().find(|(marking, _)| meets(&lead.cube, marking));
            let outside = |&&(place, least, most): &&(u32, i64, i64)| {
                near.is_some_and(|(marking, _)| !(least..=most).contains(&count(marking, place)))
            };
            return Ok(Followed::FalseAlarm(lead.exact.ranges().iter().filter(outside).map(|range| range.0).collect()));
        };
        if clashed {
            break;
        }
        candidates.clear();
        for step in if index + 1 < leads.len() { steps.steps(&marking(net, &here)?, true)? } else { Vec::new() } {
            net.calculus.watch.spend(5 * here.len())?;
            let effect = |one: &net::Firing| {
                let place = numbers[&one.place];
                let copies = i64::from(one.copies);
                let gives = net.spawn(Firing { place, branch: one.branch }).gives.iter();
                gives.map(move |&(to, each)| (to, each.saturating_mul(copies).min(1 << 40))).chain([(place, -copies)])
            };
            let firing = |one: &net::Firing| (Firing { place: numbers[&one.place], branch: one.branch }, one.copies);
            let clash = clashes(net, &here, &Vec::from_iter(step.firings.iter().map(firing)));
            candidates.push((counts(here.iter().copied().chain(step.firings.iter().flat_map(effect))), clash));
        }
        path.push(here);
    }
    Ok(Followed::Path(path))
}
