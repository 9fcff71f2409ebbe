//! When two steps that share a thread have one target, and when their diamond closes, as formulas.
//!
//! Both are sufficient conditions, and are only ever assumed to fail. So a new variable in one stands for all values.

use super::blocking::{Firing, Fresh, Role};
use super::case::{Context, Step};
use super::formula::Formula;
use super::net::{Blocker, Gift, Member};
use super::term::Term;

/// Lists longer than this are not compared.
const MOST_THREADS: usize = 6;
/// Nor are more pairs of lists than this.
const MOST_PAIRS: usize = 256;

/// So many copies of a thread.
type Copies = (Member, Term);

/// What a firing may leave, each under a condition. An outcome that is no list of threads is left out.
fn results(firing: &Firing) -> Vec<(Formula, Vec<Copies>)> {
    let outcomes = firing.branch.outcomes.iter().filter(|_| !firing.branch.opens);
    let listed = |gifts: &[Gift]| gifts.iter().map(|gift| copies(gift, &firing.values)).collect::<Option<Vec<_>>>();
    outcomes.filter_map(|outcome| Some((outcome.guard.with(&firing.values), listed(&outcome.gifts)?))).collect()
}

fn copies(gift: &Gift, values: &[Term]) -> Option<Copies> {
    let varies = |term: &Term| term.reads(&|variable| gift.ranges.iter().any(|range| range.variable == variable));
    gift.count
        .as_ref()
        .filter(|_| !gift.arguments.iter().any(varies))
        .map(|count| (gift.member(values), count.with(values)))
}

/// The two lists are the same but for their order.
fn same_threads(left: &[Copies], right: &[Copies]) -> Formula {
    let Some(((thread, count), rest)) = left.split_first() else { return right.is_empty().into() };
    if left.len() != right.len() || left.len() > MOST_THREADS {
        return false.into();
    }
    let partners = (0..right.len()).filter(|&index| right[index].0.stage == thread.stage);
    Formula::any(partners.map(|index| {
        let same =
            Formula::same(&thread.arguments, &right[index].0.arguments).and(Formula::equal(count, &right[index].1));
        if same.is_false() {
            same
        } else {
            same.and(same_threads(rest, &[&right[..index], &right[index + 1..]].concat()))
        }
    }))
}

/// The two are one prefix of equal threads.
fn same_prefix(one: &Firing, other: &Firing) -> Formula {
    if !std::ptr::eq(one.branch, other.branch) {
        return false.into();
    }
    let rounds = one.branch.ranges.iter().map(|range| range.variable as usize);
    let same_rounds =
        Formula::all(rounds.map(|variable| Formula::equal(&one.values[variable], &other.values[variable])));
    Formula::same(&one.thread.arguments, &other.thread.arguments).and(same_rounds)
}

/// If this holds, the two steps have congruent targets.
pub fn same_target(first: &Step, second: &Step) -> Formula {
    // What one step leaves, and what it does not take of that which the other takes.
    let side = |own: &Step, other: &Step| {
        let spared = other.iter().filter(|(member, _)| own.iter().all(|(taken, _)| taken != member));
        let mut all =
            vec![(Formula::from(true), Vec::from_iter(spared.map(|(_, firing)| (firing.thread.clone(), 1.into()))))];
        for (_, firing) in own {
            let join = |(guard, threads): &(Formula, Vec<Copies>)| {
                let join =
                    |(own, more): (Formula, Vec<Copies>)| (guard.clone().and(own), [threads.clone(), more].concat());
                results(firing).into_iter().map(join).collect::<Vec<_>>()
            };
            all = all.iter().flat_map(join).collect();
        }
        all
    };
    let alike = first.len() == second.len();
    let identical =
        Formula::all(first.iter().zip(second).map(|((_, one), (_, other))| same_prefix(one, other))).and(alike.into());
    if identical.is_true() { identical } else { identical.or(any_same(&side(first, second), &side(second, first))) }
}

fn any_same(left: &[(Formula, Vec<Copies>)], right: &[(Formula, Vec<Copies>)]) -> Formula {
    let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other))).take(MOST_PAIRS);
    Formula::any(
        pairs.map(|(one, other)| Formula::all([same_threads(&one.1, &other.1), one.0.clone(), other.0.clone()])),
    )
}

/// If this holds, the two steps reconverge beside any bystanders: each thread that they share closes its own diamond.
pub fn closes(context: &Context, first: &Step, second: &Step, fresh: &mut Fresh) -> Formula {
    let mut all = Vec::new();
    for (member, one) in first {
        if let Some((_, other)) = second.iter().find(|(own, _)| own == member) {
            let left = ends(context, one, other, second, fresh);
            all.push(any_same(&left, &ends(context, other, one, first, fresh)));
        }
    }
    Formula::all(all)
}

/// What a thread can become by `taken`, and then a prefix that stands for `postponed` in `step`.
fn ends(
    context: &Context,
    taken: &Firing,
    postponed: &Firing,
    step: &Step,
    fresh: &mut Fresh,
) -> Vec<(Formula, Vec<Copies>)> {
    let net = context.net;
    let label = postponed.label();
    let visible = step.len() == 1 && label.is_some();
    let mut ends = Vec::new();
    for (guard, threads) in results(taken) {
        for (index, (heir, count)) in threads
            .iter()
            .enumerate()
            .filter(|(_, (heir, _))| net[heir.stage].horizon == net[taken.thread.stage].horizon)
        {
            let others = [&threads[..index], &threads[index + 1..]].concat();
            // What else the thread has become now stands by, and what the heir offers beside the label now competes.
            let mut blocked = Vec::new();
            for (_, firing) in step {
                blocked.extend(
                    others.iter().map(|(other, _)| context.blocking.perhaps(other, Role::Bystander, firing, fresh)),
                );
                if !std::ptr::eq(firing, postponed) {
                    blocked.push(context.blocking.perhaps(heir, Role::Taking(label.as_ref()), firing, fresh));
                }
            }
            let predicts = if visible {
                predicts_no_more(context, heir, postponed, fresh).and(others.is_empty().into())
            } else {
                true.into()
            };
            let able =
                Formula::all([guard.clone(), Formula::equal(count, &1.into()), !Formula::any(blocked), predicts]);
            for branch in &net[heir.stage].branches {
                context.watch.charge(50);
                let later = Firing::aimed(net, heir, branch, &postponed.indices());
                let stands = able.clone().and(stands_for(&later, postponed));
                if !stands.is_false() {
                    let end = |(own, more): (Formula, Vec<Copies>)| {
                        (stands.clone().and(own), [others.clone(), more].concat())
                    };
                    ends.extend(results(&later).into_iter().map(end));
                }
            }
        }
    }
    ends
}

/// It is a prefix with the same action, and no more blockers.
fn stands_for(later: &Firing, earlier: &Firing) -> Formula {
    let same = match (later.label(), earlier.label()) {
        (Some(one), Some(other)) => one.is(&other),
        (one, other) => (one.is_none() && other.is_none()).into(),
    };
    let within = |inner: &Blocker, outer: &Blocker| {
        let from = outer.from.iter().zip(&inner.from).map(|(outer, inner)| Formula::at_most(outer, inner));
        let to = inner.to.iter().zip(&outer.to).map(|(inner, outer)| Formula::at_most(inner, outer));
        Formula::all(from.chain(to)).and(((inner.stem, inner.sign) == (outer.stem, outer.sign)).into())
    };
    let before = earlier.blockers();
    let covered = |inner: &Blocker| Formula::any(before.iter().map(|outer| within(inner, outer)));
    Formula::all([same, later.guard(), Formula::all(later.blockers().iter().map(covered))])
}

/// Each visible initial action of the heir is one of the thread of `earlier`.
fn predicts_no_more(context: &Context, heir: &Member, earlier: &Firing, fresh: &mut Fresh) -> Formula {
    let net = context.net;
    let before = &earlier.thread;
    Formula::all(net[heir.stage].branches.iter().map(|branch| {
        let rival = Firing::any(net, heir, branch, fresh);
        let Some(label) = rival.label() else { return true.into() };
        let offered = net[before.stage].branches.iter().map(|branch| {
            let own = Firing::aimed(net, before, branch, &label.indices);
            own.label().map_or(false.into(), |other| other.is(&label).and(own.guard()))
        });
        (!rival.guard().and(net.is_visible(&label))).or(Formula::any(offered))
    }))
}
