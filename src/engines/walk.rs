//! Seeded random walks. They prove nothing, but often meet a fault that lies deep in a large model.

use super::replay::Replay;
use super::{Answer, Bounds, Finding, Method, Question};
use crate::base::Stop;
use crate::kernel::StateProperty;
use crate::kernel::format::Refutation;
use crate::kernel::{Calculus, Derivative};
use crate::net::{Marking, Net};

/// The first walk has this many steps. Later ones are longer, so an early fault gets a short trace.
const FIRST_LENGTH: usize = 16;

pub fn check(calculus: &Calculus, question: &Question, bounds: &Bounds) -> Answer {
    let found = walk(&mut Net::new(calculus), question.demand.property, bounds.depth.unwrap_or(usize::MAX));
    Answer::new(Method::Walk, found.map_or_else(Finding::Unknown, Finding::from))
}

fn walk(net: &mut Net, property: StateProperty, longest: usize) -> Result<Refutation, Stop> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut length = FIRST_LENGTH;
    loop {
        let mut marking = net.initial()?;
        let mut path = Vec::new();
        for _ in 0..=length.min(longest) {
            let mut here = net.inspect(marking)?;
            let suspect = match property {
                StateProperty::DeadlockFree => here.steps.is_empty(),
                _ => net.passes(&here, property, false)?.is_none(),
            };
            if suspect && Derivative::new(net.calculus, here.marking)?.flaw(property)?.is_some() {
                return replay(net, &path, property);
            } else if here.targets.is_empty() {
                break;
            }
            marking = here.targets.swap_remove(random.u32(..here.targets.len() as u32) as usize);
            // A loop adds nothing to a trace.
            net.calculus.watch.spend(path.len())?;
            path.truncate(path.iter().position(|earlier| *earlier == marking).unwrap_or(path.len()));
            path.push(marking.clone());
        }
        length = length.saturating_add(length / 2);
    }
}

fn replay(net: &mut Net, path: &[Marking], property: StateProperty) -> Result<Refutation, Stop> {
    net.calculus.watch.renew();
    let mut replay = Replay::new(net.calculus)?;
    for next in path {
        replay.step_to(next, |_, target| net.marking(target.clone()).map(Some))?;
    }
    let refutation = replay.refutation(property)?;
    refutation.ok_or_else(|| Stop::Fault("a counterexample did not replay".into()))
}
