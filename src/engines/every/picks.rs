//! The rules that could take an open case further: each says something that the values in hand do not meet.

use super::pool::Pool;
use crate::base::Numbered;
use crate::kernel::every::blocking::Role;
use crate::kernel::every::case::Case;
use crate::kernel::every::format::{Fact, Rule};
use crate::kernel::every::formula::Formula;
use crate::kernel::every::linear::Values;
use crate::kernel::every::net::{Net, StageId};
use crate::kernel::every::rules::{matches, total};
use crate::kernel::every::term::Term;

/// A thread of a row that a stage has to do with.
struct Neighbour {
    fact: usize,
    /// Its index, over the arguments of the stage.
    index: Term,
    /// Whether the stage itself waits for it, and not only another stage of its lineage.
    direct: bool,
}

/// A rule, and how far from the first members the threads are that it names.
pub struct Pick {
    pub rule: Rule,
    pub distance: u8,
}

pub struct Picker {
    /// By stage.
    neighbours: Vec<Vec<Neighbour>>,
}

/// The threads of rows that may come to be partners of a stage.
fn partners(net: &Net, pool: &Pool, stage: StageId) -> Numbered<(usize, Term)> {
    let mut partners = Numbered::default();
    for own in &net[stage].branches {
        for (other, _, branch) in net.branches().filter(|(.., branch)| own.meets(branch)) {
            let Some((lineage, Some(fact))) = pool.lineages.iter().find(|(lineage, _)| lineage.stages.contains(&other))
            else {
                continue;
            };
            let pairs =
                branch.label.iter().zip(&own.label).flat_map(|(theirs, ours)| theirs.indices.iter().zip(&ours.indices));
            let fixed = pairs.filter(|(_, ours)| !ours.reads(&|variable| variable >= net[stage].arity));
            partners.extend(fixed.filter_map(|(theirs, ours)| Some((*fact, lineage.solve(other, theirs, ours)?))));
        }
    }
    partners
}

impl Picker {
    pub fn new(net: &Net, pool: &Pool) -> Self {
        let direct: Vec<_> = net.ids().map(|stage| partners(net, pool, stage)).collect();
        let neighbours = |stage: StageId| {
            let mut all = direct[stage.0 as usize].clone();
            let own = pool.lineages.iter().map(|(lineage, _)| lineage).find(|lineage| lineage.stages.contains(&stage));
            if let Some((lineage, key)) = own.and_then(|lineage| Some((lineage, lineage.key(stage)?))) {
                for (other, &(argument, offset)) in lineage.index.iter().flatten() {
                    let arguments = vec![key.shifted(offset); argument as usize + 1];
                    let by_index = direct[other.0 as usize]
                        .iter()
                        .filter(|(_, index)| !index.reads(&|variable| variable != argument));
                    all.extend(by_index.map(|(fact, index)| (*fact, index.with(&arguments))));
                }
            }
            for (_, fact) in pool.lineages.iter().filter(|(lineage, _)| lineage.index.is_some()) {
                all.extend(
                    fact.iter()
                        .flat_map(|&fact| (0..net[stage].arity).map(move |argument| (fact, Term::variable(argument)))),
                );
            }
            let first = direct[stage.0 as usize].len();
            all.into_iter()
                .enumerate()
                .map(|(number, (fact, index))| Neighbour { fact, index, direct: number < first })
                .collect()
        };
        Self { neighbours: net.ids().map(neighbours).collect() }
    }

    /// The threads that must be there, and are not among the members. `distances` has that of each member.
    pub fn witnesses(&self, pool: &Pool, case: &Case, values: &Values, distances: &[u8]) -> Vec<Pick> {
        let mut wanted = Vec::new();
        let mut first = 0;
        for (member, &distance) in case.members.iter().zip(distances) {
            let own: Vec<_> = (first..).take(member.arguments.len()).map(Term::variable).collect();
            first += own.len() as u32;
            for Neighbour { fact, index, direct } in &self.neighbours[member.stage.0 as usize] {
                // In a deadlock, what a thread waits for matters most.
                wanted.push((*fact, index.with(&own), distance + if *direct || !case.deadlock { 1 } else { 2 }));
            }
        }
        for (lineage, fact) in &pool.lineages {
            let Some(fact) = *fact else { continue };
            match lineage.index {
                None => wanted.push((fact, Term::default(), u8::from(!lineage.single))),
                Some(_) => wanted.extend(
                    lineage.ends.iter().map(|end| (fact, end.clone(), if case.members.is_empty() { 0 } else { 2 })),
                ),
            }
        }
        wanted.sort_by_key(|&(.., distance)| distance);
        let arguments: Vec<_> = case.members.iter().flat_map(|member| member.arguments.clone()).collect();
        let mut met = Numbered::default();
        wanted.retain(|(fact, index, _)| {
            let at = [index.with(&arguments)];
            !pool.dropped.contains(fact)
                && met.insert((*fact, at[0].clone()))
                && is_missing(&pool.facts[*fact], case, values, &at)
        });
        wanted
            .into_iter()
            .map(|(fact, index, distance)| Pick { rule: Rule::Witness(fact as u32, index), distance })
            .collect()
    }
}

fn holds(formula: &Formula, values: &Values) -> bool {
    formula.holds(&|atom| values.get(atom))
}

fn is_missing(fact: &Fact, case: &Case, values: &Values, at: &[Term]) -> bool {
    let Fact::Always(when, alternatives) = fact else { return false };
    holds(&when.with(at), values)
        && !case.members.iter().any(|member| alternatives.iter().any(|one| holds(&matches(member, one, at), values)))
}

/// The steps of members that the values seem to enable, though the state is a deadlock.
pub fn enabled(case: &Case, values: &Values) -> Vec<Rule> {
    let context = case.context;
    let sides = (0..).zip(&case.members).flat_map(|(member, own)| {
        (0..).zip(&context.net[own.stage].branches).map(move |(number, branch)| ([member, number], branch))
    });
    let sides: Vec<_> = sides.filter(|_| case.deadlock).collect();
    let mut steps = Vec::new();
    for (index, (one, branch)) in sides.iter().enumerate() {
        if branch.clock().is_none_or(|clock| case.late.contains(&(one[0] as usize, clock))) {
            steps.push(vec![*one]);
        }
        steps.extend(
            sides[..index].iter().filter(|(_, other)| branch.meets(other)).map(|(other, _)| vec![*other, *one]),
        );
    }
    steps.retain(|moves| {
        context.watch.charge(30);
        let Some(step) = case.aimed(moves) else { return false };
        let firing = &step[0].1;
        let blocks = |(member, thread)| {
            let own = step.iter().find(|(other, _)| *other == member).map(|(_, firing)| firing.label());
            let label = firing.label();
            let role = match &own {
                _ if firing.branch.clock().is_some() => {
                    crate::kernel::every::case::role_in_tick(context.net, thread, label.as_ref())
                }
                Some(label) => Role::Taking(label.as_ref()),
                None => Role::Bystander,
            };
            step.iter().any(|(other, firing)| {
                *other != member && holds(&context.blocking.surely(thread, role, firing), values)
            })
        };
        let offered = if firing.branch.clock().is_some() { firing.guard() } else { case.is_step(&step) };
        holds(&offered, values) && !case.members.iter().enumerate().any(blocks)
    });
    steps.into_iter().map(Rule::Stuck).collect()
}

/// For each clock that all members who have it are ready to tick: the rule that some thread is not.
pub fn latecomers(case: &Case) -> Vec<Rule> {
    let net = case.context.net;
    let rule = |clock| {
        let holders = || {
            case.members
                .iter()
                .enumerate()
                .filter_map(|(member, own)| Some((member, own, net[own.stage].horizon.binary_search(&clock).ok()?)))
        };
        let ready =
            holders().all(|(_, own, _)| net[own.stage].branches.iter().any(|branch| branch.clock() == Some(clock)));
        let (member, _, position) =
            holders().next().filter(|_| ready && case.late.iter().all(|&(_, other)| other != clock))?;
        Some(Rule::Late([member as u32, position as u32]))
    };
    net.clocks().into_iter().filter(|_| case.deadlock).filter_map(rule).collect()
}

/// The stages whose totals are not those of the members: first where a weight is wrong, and with `counts` where only the number is.
pub fn unaccounted(pool: &Pool, case: &Case, values: &Values, counts: bool) -> Vec<Rule> {
    let value = |term: &Term| term.evaluate(&|atom| values.get(atom));
    let differs = |stage: StageId, weight: &Term| {
        let own = case.members.iter().filter(|member| member.stage == stage);
        own.map(|member| value(&weight.with(&member.arguments))).sum::<i64>() != value(&total(stage, weight))
    };
    let weights = || pool.sums().flat_map(|(_, weights, _)| weights);
    let weighed = weights().filter(|(stage, weight)| weight.value().is_none() && differs(*stage, weight));
    let counted = weights().filter(|(stage, _)| counts && differs(*stage, &1.into()));
    weighed.chain(counted).map(|&(stage, _)| stage).collect::<Numbered<_>>().into_iter().map(Rule::Another).collect()
}
