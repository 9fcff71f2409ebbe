//! The ways in which a state could break a property, each as a case. A proof refutes them all.

use super::blocking::Firing;
use super::case::{Case, Context, Step};
use super::diamond::{closes, same_target};
use super::formula::Formula;
use super::net::{Branch, StageId, StemId};
use super::steps::Side;
use crate::base::Stop;
use crate::kernel::StateProperty;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports say what may be at fault"))]
pub enum Suspicion {
    Deadlock,
    /// Steps by these two branches of one thread may race.
    Race(StageId, [usize; 2]),
    /// No thread may block a tick, in which this branch takes part, against a second one.
    Unguarded(Side),
}

pub type Faults<'n> = Vec<(Suspicion, Case<'n>)>;

pub fn faults<'n>(context: &'n Context<'n>, property: StateProperty) -> Result<Faults<'n>, Stop> {
    let net = context.net;
    let diamonds = match property {
        StateProperty::DeadlockFree => {
            let mut case = Case::new(context);
            case.deadlock = true;
            return Ok(vec![(Suspicion::Deadlock, case)]);
        }
        StateProperty::Observable => false,
        // By Lemma 1 a coherent process has unique normal forms.
        StateProperty::Coherent | StateProperty::UniqueNormalForm => true,
    };
    let mut faults = Faults::new();
    for (stage, second, branch) in net.branches() {
        let mut case = Case::new(context);
        case.name(stage, &[]);
        if let Some(clock) = branch.clock().filter(|&clock| diamonds && !net.is_hidden(clock)) {
            faults.push((Suspicion::Unguarded((stage, second)), unguarded(case.clone(), second, clock)));
        }
        for first in 0..=second {
            let mut add = |case| faults.push((Suspicion::Race(stage, [first, second]), case));
            context.watch.spend(20 * net.stages.len())?;
            match (net[stage].branches[first].clock(), branch.clock()) {
                (None, None) => races(&case, [first, second], diamonds, &mut add)?,
                (Some(one), Some(other)) => {
                    two_ticks(case.clone(), [(first, one), (second, other)], diamonds).into_iter().for_each(add)
                }
                (Some(clock), None) if diamonds => tick_and_step(&case, (first, clock), second, &mut add),
                (None, Some(clock)) if diamonds => tick_and_step(&case, (second, clock), first, &mut add),
                _ => {}
            }
        }
    }
    faults.retain(|(_, case)| !case.is_absurd());
    Ok(faults)
}

/// The member of `case` ticks by this branch.
fn ticking<'n>(case: &mut Case<'n>, (branch, clock): (usize, StemId)) -> Step<'n> {
    let firing = case.firing(0, branch);
    case.enable_tick(&firing);
    case.tick(clock, |_| true.into());
    vec![firing]
}

/// A tick that blocks itself is not independent of any tick.
fn unguarded(mut case: Case, branch: usize, clock: StemId) -> Case {
    let free = move |branch: &Branch| Formula::from(branch.blockers.iter().all(|blocker| blocker.stem != clock));
    let own = ticking(&mut case, (branch, clock));
    case.assume(free(own[0].1.branch));
    case.tick(clock, move |firing| free(firing.branch));
    case
}

/// Ticks of one clock differ only if some thread has two ways to tick. Of ticks of two clocks, only hidden ones are independent.
fn two_ticks(mut case: Case, ticks: [(usize, StemId); 2], diamonds: bool) -> Option<Case> {
    let hidden = ticks.map(|(_, clock)| case.context.net.is_hidden(clock));
    let [first, second] = ticks.map(|tick| ticking(&mut case, tick));
    if ticks[0].1 == ticks[1].1 {
        case.assume(!same_target(&first, &second));
        return (diamonds || !hidden[0]).then_some(case);
    }
    (diamonds && hidden == [true; 2]).then_some(case)
}

/// A hidden tick is silent, so it must not be enabled beside another step of its threads, unless it waits for that one.
fn tick_and_step<'n>(case: &Case<'n>, tick: (usize, StemId), branch: usize, add: &mut dyn FnMut(Case<'n>)) {
    let net = case.context.net;
    for partner in net.partners((case.members[0].stage, branch)).into_iter().filter(|_| net.is_hidden(tick.1)) {
        let mut case = case.clone();
        let step = case.step(0, branch, partner);
        case.enable(&step);
        let tick = ticking(&mut case, tick);
        case.assume(!blocks(&tick, &step));
        add(case);
    }
}

/// The label that a step shows, unless it is silent.
fn shown(step: &Step) -> Option<super::net::Label> {
    step.first().filter(|_| step.len() == 1).and_then(|(_, firing)| firing.label())
}

/// The blocking of one step has the action of the other.
fn blocks(step: &Step, other: &Step) -> Formula {
    let Some(label) = shown(other) else { return false.into() };
    Formula::any(step.iter().flat_map(|(_, firing)| Firing::blockers(firing)).map(|blocker| blocker.has(&label)))
}

/// Two steps by these branches of the member of `case`, with any partners, and those may be one thread.
fn races<'n>(
    case: &Case<'n>,
    [first, second]: [usize; 2],
    diamonds: bool,
    add: &mut dyn FnMut(Case<'n>),
) -> Result<(), Stop> {
    let context = case.context;
    let stage = case.members[0].stage;
    let others = context.net.partners((stage, second));
    for one in context.net.partners((stage, first)) {
        for &other in
            others.iter().filter(|&&other| (first < second || one <= other) && (diamonds || one.or(other).is_none()))
        {
            context.watch.spend(1000)?;
            let mut apart = case.clone();
            let step = apart.step(0, first, one);
            apart.enable(&step);
            if let Some((_, (_, branch))) = one.zip(other).filter(|(one, other)| one.0 == other.0) {
                let mut shared = apart.clone();
                let again = vec![shared.firing(0, second), shared.firing(step[1].0, branch)];
                add(race(shared, &step, &again, diamonds));
            }
            let again = apart.step(0, second, other);
            add(race(apart, &step, &again, diamonds));
        }
    }
    Ok(())
}

/// Both steps are enabled, and they break Definition 3, or with `diamonds` Definition 5.
fn race<'n>(mut case: Case<'n>, first: &Step<'n>, second: &Step<'n>, diamonds: bool) -> Case<'n> {
    case.enable(second);
    if case.is_absurd() {
        return case;
    }
    let differ = !same_target(first, second);
    let (unobservable, independent) = match (shown(first), shown(second)) {
        (None, None) => (false.into(), differ),
        (Some(one), Some(other)) => (one.is(&other).and(differ), !blocks(first, second).or(blocks(second, first))),
        _ => (false.into(), !blocks(first, second).or(blocks(second, first))),
    };
    let open = if diamonds && !independent.is_false() {
        independent.and(!closes(case.context, first, second, &mut case.fresh))
    } else {
        false.into()
    };
    case.assume(Formula::or(unobservable, open));
    case
}
