//! Guesses `never` facts: a few threads, placed as no state of the small instances has them.
//!
//! How threads are placed is told by some differences, of their arguments and the parameters. Each is known only up to a
//! small size, so what small instances show is likely to hold of all.

use super::instance::{Instance, known};
use crate::base::{Numbered, Watch};
use crate::kernel::every::format::Fact;
use crate::kernel::every::formula::Formula;
use crate::kernel::every::net::{Net, Outcome, Range, StageId};
use crate::kernel::every::term::{Atom, Term};
use rustc_hash::FxHashMap;

/// A difference of this size stands for all that are larger.
const FAR: i64 = 2;
const MOST_LANDMARKS: usize = 5;

type Placement = Vec<i8>;

/// The placements of the threads at some stages.
struct Seen {
    /// The first is the one that a fact should do without most.
    differences: Vec<Term>,
    placements: Numbered<Placement>,
}

/// By place: the states that have at least one, two and three copies of it, as bits.
type Presence = Vec<[Vec<u64>; 3]>;

pub struct Patterns<'n> {
    net: &'n Net,
    watch: &'n Watch,
    samples: &'n [Instance],
    presence: Vec<Presence>,
    least: Vec<i64>,
    /// Terms over the parameters that arguments are compared with.
    landmarks: Vec<Term>,
    /// The factors with which one index may follow from another.
    scales: Vec<i64>,
    seen: FxHashMap<Vec<StageId>, Seen>,
}

fn terms_of(formula: &Formula, terms: &mut Vec<Term>) {
    match formula {
        Formula::Zero(term) | Formula::NotNegative(term) => terms.push(term.clone()),
        Formula::All(parts) | Formula::Any(parts) => parts.iter().for_each(|part| terms_of(part, terms)),
    }
}

/// The terms by which a net places its threads.
pub fn all_terms(net: &Net) -> Vec<Term> {
    let mut terms = Vec::new();
    let outcomes = net.first.iter().chain(net.branches().flat_map(|(.., branch)| &branch.outcomes));
    for Outcome { guard, gifts } in outcomes {
        terms_of(guard, &mut terms);
        for gift in gifts {
            terms.extend(gift.ranges.iter().flat_map(|Range { from, to, .. }| [from.clone(), to.clone()]));
            terms.extend(gift.arguments.iter().cloned());
        }
    }
    for (.., branch) in net.branches() {
        terms_of(&branch.guard, &mut terms);
        terms.extend(branch.label.iter().flat_map(|label| label.indices.clone()));
    }
    terms
}

/// The part of a term that is over the parameters alone, with a positive first factor.
fn landmark(term: &Term) -> Term {
    let fixed = term.factors().iter().filter(|(atom, _)| !Term::from(atom.clone()).reads(&|_| true));
    let sum = fixed.fold(Term::default(), |sum, (atom, factor)| sum.plus(*factor, &atom.clone().into()));
    sum.times(sum.factors().first().map_or(1, |(_, factor)| factor.signum()))
}

fn presence(sample: &Instance) -> Presence {
    let empty = vec![0; sample.states.len().div_ceil(64)];
    let mut presence = vec![[empty.clone(), empty.clone(), empty]; sample.places.len()];
    for (number, state) in sample.states.iter().enumerate() {
        for &(place, count) in state {
            presence[place as usize]
                .iter_mut()
                .take(count as usize)
                .for_each(|bits| bits[number / 64] |= 1 << (number % 64));
        }
    }
    presence
}

fn placement(differences: &[Term], parameters: &[i64], arguments: &[i64]) -> Placement {
    differences.iter().map(|term| term.evaluate(&known(parameters, arguments)).clamp(-FAR, FAR) as i8).collect()
}

impl<'n> Patterns<'n> {
    pub fn new(net: &'n Net, samples: &'n [Instance], least: Vec<i64>, watch: &'n Watch) -> Self {
        let terms = all_terms(net);
        let landmarks: Numbered<_> = [Term::default()].into_iter().chain(terms.iter().map(landmark)).collect();
        let factors = terms.iter().flat_map(Term::factors).filter(|(atom, _)| matches!(atom, Atom::Variable(_)));
        let scales: Numbered<_> = factors.map(|(_, factor)| factor.abs()).filter(|&factor| factor > 1).collect();
        Self {
            net,
            watch,
            samples,
            presence: samples.iter().map(presence).collect(),
            least,
            landmarks: landmarks.into_iter().take(MOST_LANDMARKS).collect(),
            scales: scales.into_iter().take(2).collect(),
            seen: FxHashMap::default(),
        }
    }

    fn differences(&self, arguments: u32) -> Vec<Term> {
        let sizes = (0..).zip(&self.least).map(|(number, &least)| Term::from(Atom::Parameter(number)).shifted(-least));
        let mut differences: Vec<_> = sizes.collect();
        let variables: Vec<_> = (0..arguments).map(Term::variable).collect();
        for landmark in &self.landmarks {
            differences.extend(variables.iter().map(|variable| variable - landmark));
        }
        for (index, one) in variables.iter().enumerate() {
            for other in &variables[..index] {
                differences
                    .extend(self.scales.iter().flat_map(|&scale| [one.plus(-scale, other), other.plus(-scale, one)]));
            }
        }
        for (index, one) in variables.iter().enumerate() {
            differences.extend(variables[..index].iter().map(|other| one - other));
        }
        differences
    }

    fn seen(&mut self, stages: &[StageId]) -> &mut Seen {
        if !self.seen.contains_key(stages) {
            let differences = self.differences(stages.iter().map(|&stage| self.net[stage].arity).sum());
            let mut placements = Numbered::default();
            for (sample, presence) in self.samples.iter().zip(&self.presence) {
                let at = |&stage: &StageId| {
                    Vec::from_iter((0..sample.places.len()).filter(|&place| sample.places[place].0 == stage))
                };
                let all = vec![u64::MAX; sample.states.len().div_ceil(64)];
                self.together(&Vec::from_iter(stages.iter().map(at)), presence, &all, &mut Vec::new(), &mut |places| {
                    let arguments: Vec<_> = places.iter().flat_map(|&place| sample.places[place].1.clone()).collect();
                    placements.insert(placement(&differences, &sample.parameters, &arguments));
                });
            }
            self.seen.insert(stages.to_vec(), Seen { differences, placements });
        }
        self.seen.get_mut(stages).expect("it is there, or has just been added")
    }

    /// Each way to take a place from each list, such that one of `states` has them all.
    fn together(
        &self,
        lists: &[Vec<usize>],
        presence: &Presence,
        states: &[u64],
        chosen: &mut Vec<usize>,
        visit: &mut dyn FnMut(&[usize]),
    ) {
        let Some(list) = lists.get(chosen.len()) else { return visit(chosen) };
        for &place in list {
            self.watch.charge(10 + states.len() / 8);
            let copies = chosen.iter().filter(|&&other| other == place).count().min(2);
            let left: Vec<_> = states.iter().zip(&presence[place][copies]).map(|(own, other)| own & other).collect();
            if left.iter().any(|&bits| bits != 0) {
                chosen.push(place);
                self.together(lists, presence, &left, chosen, visit);
                chosen.pop();
            }
        }
    }

    /// Takes threads so placed for possible, since no fact against them could be proved.
    pub fn allow(&mut self, stages: &[StageId], parameters: &[i64], arguments: &[i64]) {
        let seen = self.seen(stages);
        seen.placements.insert(placement(&seen.differences, parameters, arguments));
    }

    /// As wide a fact against threads so placed as the samples allow, if they have none.
    pub fn against(&mut self, stages: &[StageId], parameters: &[i64], arguments: &[i64]) -> Option<Fact> {
        let watch = self.watch;
        let seen = self.seen(stages);
        let own = placement(&seen.differences, parameters, arguments);
        watch.charge(10 + own.len());
        if seen.placements.contains(&own) {
            return None;
        }
        watch.charge(4 * own.len() * seen.placements.len());
        let mut ranges: Vec<_> = own.iter().map(|&value| [value, value]).collect();
        let is_free = |ranges: &[[i8; 2]]| {
            let within = |other: &Placement| {
                other.iter().zip(ranges).all(|(value, [least, most])| (least..=most).contains(&value))
            };
            !seen.placements.iter().any(within)
        };
        let far = FAR as i8;
        let mut widen = |index: usize, change: &dyn Fn([i8; 2]) -> [i8; 2]| {
            let before = ranges[index];
            ranges[index] = change(before);
            if !is_free(&ranges) {
                ranges[index] = before;
            }
        };
        (0..own.len()).for_each(|index| widen(index, &|_| [-far, far]));
        for index in (0..own.len()).flat_map(|index| std::iter::repeat_n(index, 2 * FAR as usize)) {
            widen(index, &|[least, most]| [(least - 1).max(-far), most]);
            widen(index, &|[least, most]| [least, (most + 1).min(far)]);
        }
        let bound = |(term, &[least, most]): (&Term, &[i8; 2])| match (least > -far, most < far) {
            (true, true) => Formula::between(&i64::from(least).into(), term, &i64::from(most).into()),
            (true, false) => Formula::at_most(&i64::from(least).into(), term),
            (false, true) => Formula::at_most(term, &i64::from(most).into()),
            (false, false) => true.into(),
        };
        Some(Fact::Never(stages.to_vec(), Formula::all(seen.differences.iter().zip(&ranges).map(bound))))
    }
}
