//! Guesses `always` facts: a thread lives on in what it becomes, so its place in a row is never empty.

use super::instance::{Instance, known};
use crate::base::{Numbered, Ordered};
use crate::kernel::every::format::Fact;
use crate::kernel::every::formula::Formula;
use crate::kernel::every::net::{Gift, Net, StageId};
use crate::kernel::every::term::{Atom, Operation, Term};
use petgraph::unionfind::UnionFind;

/// The stages that one kind of thread goes through.
pub struct Lineage {
    pub stages: Vec<StageId>,
    /// If each thread has an index for life: by stage, the argument that shows it, and how much larger that is.
    pub index: Option<Ordered<StageId, (u32, i64)>>,
    /// Whether the samples always have exactly one such thread.
    pub single: bool,
    /// A fact that the samples meet.
    pub fact: Option<Fact>,
    /// The first and the last index.
    pub ends: Vec<Term>,
}

/// The gifts in which a thread of this stage lives on.
fn heirs(net: &Net, stage: StageId) -> impl Iterator<Item = &Gift> {
    let outcomes = net[stage].branches.iter().flat_map(|branch| &branch.outcomes);
    outcomes.filter_map(move |outcome| {
        let mut plain = outcome.gifts.iter().filter(|gift| gift.is_plain());
        if outcome.gifts.len() == 1 { plain.next() } else { plain.find(|gift| reaches(net, gift.stage, stage)) }
    })
}

fn reaches(net: &Net, from: StageId, to: StageId) -> bool {
    let mut met = Numbered::from_iter([from]);
    let mut done = 0;
    while let Some(&stage) = met.get_index(done) {
        done += 1;
        met.extend(
            net[stage]
                .branches
                .iter()
                .flat_map(|branch| &branch.outcomes)
                .flat_map(|outcome| &outcome.gifts)
                .map(|gift| gift.stage),
        );
    }
    met.contains(&to)
}

pub fn lineages(net: &Net, samples: &[Instance]) -> Vec<Lineage> {
    let mut linked = UnionFind::new(net.stages.len());
    for stage in net.ids() {
        heirs(net, stage).for_each(|gift| _ = linked.union(stage.0, gift.stage.0));
    }
    let mut groups = Ordered::<u32, Vec<StageId>>::default();
    net.ids().for_each(|stage| groups.entry(linked.find(stage.0)).or_default().push(stage));
    groups.into_values().map(|stages| Lineage::new(net, stages, samples)).collect()
}

impl Lineage {
    fn new(net: &Net, stages: Vec<StageId>, samples: &[Instance]) -> Self {
        let counts = || {
            samples.iter().flat_map(|sample| {
                let own = |&&(place, _): &&(u32, u32)| stages.contains(&sample.places[place as usize].0);
                sample.states.iter().map(move |state| state.iter().filter(own).map(|&(_, count)| count).sum::<u32>())
            })
        };
        let single = counts().all(|count| count == 1);
        let anywhere = Fact::Always(true.into(), stages.iter().map(|&stage| (stage, Vec::new())).collect());
        let fact = counts().all(|count| count > 0).then_some(anywhere);
        let index = index(net, &stages).filter(|_| !single);
        let mut this = Self { stages, index, single, fact, ends: Vec::new() };
        if let Some(row) = this.row(net).filter(|fact| samples.iter().all(|sample| meets(fact, sample))) {
            this.fact = Some(row);
        } else {
            this.index = None;
        }
        this
    }

    /// The index of a thread of a stage, over its arguments.
    pub fn key(&self, stage: StageId) -> Option<Term> {
        self.index.as_ref()?.get(&stage).map(|&(argument, offset)| Term::variable(argument).shifted(-offset))
    }

    /// Each index that the process has is always there.
    fn row(&mut self, net: &Net) -> Option<Fact> {
        let at = Term::variable(0);
        let mut when = Vec::new();
        for outcome in &net.first {
            for gift in &outcome.gifts {
                let Some(key) = self.key(gift.stage).map(|key| key.with(&gift.arguments)) else { continue };
                let mut values = vec![Term::default(); net.variables as usize];
                for end in [0, 1] {
                    gift.ranges
                        .iter()
                        .for_each(|range| values[range.variable as usize] = [&range.from, &range.to][end].clone());
                    self.ends.push(key.with(&values));
                }
                crate::kernel::every::net::aim(&gift.ranges, &mut values, [(&key, &at)].into_iter());
                when.push(Formula::all([
                    outcome.guard.clone(),
                    gift.guard.with(&values),
                    Formula::equal(&key.with(&values), &at),
                ]));
            }
        }
        let pinned = |(&stage, &(argument, offset)): (&StageId, &(u32, i64))| {
            (stage, (0..=argument).map(|position| (position == argument).then(|| at.shifted(offset))).collect())
        };
        Some(Fact::Always(Formula::any(when), self.index.as_ref()?.iter().map(pinned).collect()))
    }

    /// The indices at which one of its threads could have a label with the index `wanted`, where `own` is that label's
    /// index over the arguments of `stage`.
    pub fn solve(&self, stage: StageId, own: &Term, wanted: &Term) -> Option<Term> {
        let &(argument, offset) = self.index.as_ref()?.get(&stage)?;
        Some(invert(own, &Atom::Variable(argument), wanted)?.shifted(-offset))
    }
}

/// A value of `unknown` for which `term` may be `wanted`.
fn invert(term: &Term, unknown: &Atom, wanted: &Term) -> Option<Term> {
    let varying: Vec<_> = term.factors().iter().filter(|(atom, _)| Term::from(atom.clone()).reads(&|_| true)).collect();
    let [(atom, factor)] = varying[..] else { return None };
    let rest = wanted - &term.plus(-factor, &atom.clone().into());
    let value = if factor.abs() == 1 {
        rest.times(*factor)
    } else {
        Term::apply(Operation::Divide, &rest.times(factor.signum()), &factor.abs().into())
    };
    match atom {
        _ if atom == unknown => Some(value),
        Atom::Apply(inner) if inner.0 == Operation::Remainder => {
            Some(Term::apply(Operation::Remainder, &invert(&inner.1, unknown, &value)?, &inner.2))
        }
        _ => None,
    }
}

/// Follows an argument of the first threads through all stages.
fn index(net: &Net, stages: &[StageId]) -> Option<Ordered<StageId, (u32, i64)>> {
    let mut first = net.first.iter().flat_map(|outcome| &outcome.gifts).filter(|gift| stages.contains(&gift.stage));
    let seed = first.clone().find(|gift| gift.ranges.len() == 1).or_else(|| first.next())?;
    let argument =
        seed.arguments.iter().position(|term| term.reads(&|_| true)).or((!seed.arguments.is_empty()).then_some(0))?;
    let mut index = Ordered::from_iter([(seed.stage, (argument as u32, 0))]);
    let mut before = 0;
    while before < index.len() {
        before = index.len();
        for &stage in stages {
            for gift in heirs(net, stage) {
                for (position, term) in (0..).zip(&gift.arguments) {
                    let [(Atom::Variable(own), 1)] = *term.factors() else { continue };
                    match (index.get(&stage).copied(), index.get(&gift.stage).copied()) {
                        (Some((known, offset)), None) if known == own => {
                            index.insert(gift.stage, (position, offset + term.constant()))
                        }
                        (None, Some((known, offset))) if known == position => {
                            index.insert(stage, (own, offset - term.constant()))
                        }
                        _ => None,
                    };
                }
            }
        }
    }
    (index.len() == stages.len()).then_some(index)
}

fn meets(fact: &Fact, sample: &Instance) -> bool {
    const INDICES: std::ops::Range<i64> = -4..64;
    let Fact::Always(when, alternatives) = fact else { return true };
    INDICES.filter(|&at| when.holds(&known(&sample.parameters, &[at]))).all(|at| {
        let fits = |(stage, arguments): &(StageId, Vec<i64>)| {
            let same = |(own, term): (&i64, &Option<Term>)| {
                term.as_ref().is_none_or(|term| term.evaluate(&known(&sample.parameters, &[at])) == *own)
            };
            alternatives.iter().any(|(other, pinned)| other == stage && arguments.iter().zip(pinned).all(same))
        };
        let fitting: Vec<_> = sample.places.iter().map(fits).collect();
        sample.states.iter().all(|state| state.iter().any(|&(place, _)| fitting[place as usize]))
    })
}
