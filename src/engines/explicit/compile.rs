//! Turns a net's handshakes and lone steps into tables over a dense layout.

use super::Goal;
use super::layout::Layout;
use super::tables::{Rule, Tables};
use crate::base::{Numbered, Ordered, Stop};
use crate::kernel::StateProperty;
use crate::kernel::ThreadId;
use crate::model::{Action, Label, Labels, Names};
use crate::net::{Firing, Marking, Net, Step, add};

/// Each byte of a state costs a lookup of one bit for each rule.
const MOST_RULES: usize = 2048;

/// The least and the greatest count of each place that lets a rule go.
type Guard = Vec<(ThreadId, u32, u32)>;

/// `None` if the net has too many rules for tables to pay.
pub fn compile(net: &mut Net, layout: &Layout, goal: &Goal) -> Result<Option<Tables>, Stop> {
    let Some(steps) = steps(net, layout).filter(|_| layout.bits > 0) else { return Ok(None) };
    let mut rules = Vec::new();
    let mut guards = Vec::new();
    for step in steps {
        net.calculus.watch.spend(4 * layout.fields.len() + 256)?;
        if let Some(guard) = guard(net, layout, &step) {
            guards.push(guard);
            rules.push(rule(net, layout, goal, step)?);
        }
    }
    // A tick has no fixed effect. Its rule only says that nothing stands in its way.
    let threads: Vec<_> = layout.fields.keys().map(|&place| (place, net.calculus.thread(place))).collect();
    for clock in Names::union_of(threads.iter().map(|(_, thread)| thread.horizon.clone())).iter() {
        if threads.iter().any(|(_, thread)| thread.initial.contains(clock.label())) {
            let late = threads
                .iter()
                .filter(|(_, thread)| thread.horizon.contains(clock) && !thread.initial.contains(clock.label()));
            guards.push(late.map(|&(place, _)| (place, 0, 0)).collect());
        }
    }
    let Some(mut tables) = Tables::new(layout, rules, &guards) else { return Ok(None) };
    for (first, second) in sharing(&tables.rules) {
        net.calculus.watch.spend(20)?;
        if needs_work(net, goal, &tables.rules[first], &tables.rules[second])? {
            tables.watch(first, second);
        }
    }
    Ok(Some(tables))
}

fn steps(net: &Net, layout: &Layout) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut offers = Ordered::<Label, Vec<Firing>>::default();
    for &place in layout.fields.keys() {
        for (index, branch) in net.calculus.thread(place).branches.iter().enumerate() {
            let step = Step::alone(branch.action, place, index);
            if let Some(label) = branch.action.label().filter(|_| branch.action.is_rendezvous()) {
                offers.entry(label).or_default().push(step.firings[0]);
            }
            if net.goes_alone(branch.action) {
                steps.push(step);
            }
        }
    }
    for (label, inputs) in offers.iter().filter(|(label, _)| !label.is_output()) {
        let outputs = offers.get(&label.co()).into_iter().flatten();
        steps.extend(
            outputs
                .flat_map(|&output| inputs.iter().map(move |&input| Step::handshake(input, output)))
                .take(MOST_RULES + 1),
        );
        if steps.len() > MOST_RULES {
            break;
        }
    }
    (steps.len() <= MOST_RULES).then_some(steps)
}

/// `None` if the two partners block each other.
fn guard(net: &Net, layout: &Layout, step: &Step) -> Option<Guard> {
    let calculus = net.calculus;
    let mut guard: Guard = step.firings.iter().map(|one| (one.place, step.takes(one.place), u32::MAX)).collect();
    for one in &step.firings {
        let own = calculus.thread(one.place);
        let threats: Labels = own.branches[one.branch as usize].blockers.iter().map(Label::co).collect();
        let threatens = |labels: Labels| !labels.intersection(&threats).is_empty();
        if step.firings.iter().any(|other| other != one && threatens(calculus.thread(other.place).rivals(other.branch)))
        {
            return None;
        }
        let blocks = |place: &&ThreadId| {
            !threats.is_empty() && threatens(calculus.potential(&calculus.thread(**place), &own.horizon))
        };
        guard.extend(layout.fields.keys().filter(blocks).map(|&place| (place, 0, step.takes(place))));
    }
    Some(guard)
}

fn rule(net: &mut Net, layout: &Layout, goal: &Goal, step: Step) -> Result<Rule, Stop> {
    let mut gives = Marking::new();
    let mut plain = true;
    for one in &step.firings {
        let spawn = net.spawn(one.place, one.branch as usize)?;
        plain &= spawn.is_some();
        gives.extend(spawn.into_iter().flatten());
    }
    let takes = add(step.firings.iter().map(|one| (one.place, 1)).collect())?;
    let gives = add(gives)?;
    let (idle, busy): (Marking, Marking) = gives.iter().partition(|&&(place, _)| goal.keeps_one(net, place));
    // Normal forms need to know how many idle copies a step leaves out.
    plain &= layout.fits(&takes)
        && layout.fits(&busy)
        && (idle.is_empty() || goal.property != StateProperty::UniqueNormalForm);
    let idle = idle.into_iter().map(|(place, _)| (place, 1)).collect();
    Ok(Rule { step, effect: plain.then(|| [takes.clone(), busy, idle]), takes, gives })
}

/// The pairs of rules that take from one place, each rule with itself among them.
fn sharing(rules: &[Rule]) -> Numbered<(usize, usize)> {
    let mut takers = Ordered::<ThreadId, Vec<usize>>::default();
    let mut pairs = Numbered::default();
    for (second, rule) in rules.iter().enumerate() {
        for (place, _) in &rule.takes {
            let earlier = takers.entry(*place).or_default();
            earlier.push(second);
            pairs.extend(earlier.iter().map(|&first| (first, second)));
        }
    }
    pairs
}

fn needs_work(net: &mut Net, goal: &Goal, first: &Rule, second: &Rule) -> Result<bool, Stop> {
    let crosswise = |one: &Rule, other: &Rule| add([&one.gives[..], &other.takes].concat());
    let one = &first.step;
    let other = &second.step;
    let rivals = one.action == other.action && crosswise(first, second)? != crosswise(second, first)?;
    let unobservable = rivals && one.action != Action::Tau;
    Ok(match goal.property {
        StateProperty::Observable => unobservable,
        StateProperty::Coherent => {
            unobservable
                || (rivals || net.non_blocking(one, other))
                    && !(net.only_reads(one, other)? && net.only_reads(other, one)?)
        }
        StateProperty::DeadlockFree | StateProperty::UniqueNormalForm => false,
    })
}
