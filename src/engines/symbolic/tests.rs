//! Seeded properties: at random markings, reachable or not, the formulas agree with the literal rules.

// The random models of the seeded properties, of which these tests need only a part.
#[allow(dead_code, clippy::duplicate_mod)]
#[path = "../../../tests/properties"]
mod models {
    pub mod generate;
    pub mod random;
    pub mod term;
}

use super::discover::{Taboos, discover};
use crate::base::Watch;
use crate::engines::ic3::{Reasons, Solver, Valuation};
use crate::kernel::StateProperty;
use crate::kernel::invariant::circuit::{Counter, Wire};
use crate::kernel::invariant::formulas::{Formulas, When};
use crate::kernel::invariant::guard::{Counts, count, counts};
use crate::kernel::invariant::net::{Firing, StaticNet};
use crate::kernel::invariant::places::Places;
use crate::kernel::{Calculus, Demand, Derivative, Transition};
use crate::model::{Names, Spt};
use crate::syntax::Source;
use models::generate;
use models::random::{Random, Tally, cases};

const MOST_COPIES: u32 = 3;

/// A step as the formulas have it: its number, and the branches taken, one for each copy.
type Step = (usize, Vec<Firing>);

struct Sample<'a, 'n, 'c, 'm> {
    formulas: &'a mut Formulas<'n, 'c, 'm>,
    marking: Counts,
    literal: Derivative<'c, 'm>,
    /// Names the sample in a failed assertion.
    title: String,
}

/// Calls `property` on some markings of each of `models` random models.
fn sample(models: usize, mut property: impl FnMut(&mut Sample, &mut Tally)) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(models) {
        let text = generate::any(&mut random).to_string();
        let model = Spt::new(Source::new("model.spt", &text).unwrap()).unwrap();
        // A model with very many places runs out of effort, and is left out.
        let root = model.main.unwrap();
        let watch = Watch::default().allowing(30_000);
        let calculus = Calculus::new(&model, root, &watch);
        let Ok(invariant) = discover(&mut crate::net::Net::new(&calculus), &Taboos::default()) else { continue };
        watch.renew();
        let net = StaticNet::new(&calculus, Places::new(&calculus, &invariant).unwrap()).unwrap();
        let mut formulas = Formulas::new(&net, MOST_COPIES + 1);
        for _ in 0..if (1..80).contains(&net.places.list.len()) { 8 } else { 0 } {
            let marking = marking(&mut random, &net);
            let literal = Derivative::new(&calculus, net.places.state(&marking).unwrap()).unwrap();
            let title = format!("at {marking:?} of\n{text}");
            tally.case();
            property(&mut Sample { formulas: &mut formulas, marking, literal, title }, &mut tally);
        }
    }
    tally
}

fn marking(random: &mut Random, net: &StaticNet) -> Counts {
    let entry = |_| (random.below(net.places.list.len()) as u32, random.pick(&[1, 1, 1, 1, 2, 3]));
    let entries: Vec<_> = (0..4).map(entry).collect();
    let some = counts(entries.into_iter().take(1 + random.below(4)));
    some.into_iter().map(|(place, count)| (place, count.min(i64::from(MOST_COPIES)))).collect()
}

fn in_order(mut firings: Vec<Firing>) -> Vec<Firing> {
    firings.sort_by_key(|one| (one.place, one.branch));
    firings
}

impl Sample<'_, '_, '_, '_> {
    fn valuation(&self, (choice, firings): &Step) -> Valuation {
        let mut valuation: Valuation = self.marking.iter().map(|&(at, count)| (Counter::Place(at), count)).collect();
        valuation.insert(Counter::Choice, *choice as i64);
        firings.iter().for_each(|one| *valuation.entry(Counter::Share(one.place, one.branch)).or_default() += 1);
        valuation
    }

    fn holds(&self, wire: Wire, step: &Step) -> bool {
        self.formulas.circuit.status().unwrap();
        Reasons::new(&self.formulas.circuit, &self.valuation(step)).holds(wire)
    }

    /// Whether some shares make `wire` true at a marking.
    fn can_hold(&mut self, wire: Wire, marking: &Counts) -> bool {
        let net = self.formulas.net;
        let point = net.numbers().map(|place| (place, count(marking, place), count(marking, place))).collect();
        let here = self.formulas.guard(When::Now, &point);
        Solver::new(net.calculus.watch).satisfy(&self.formulas.circuit, &[here, wire]).unwrap().is_some()
    }

    /// Every rule, and every way to share threads among the ticks of a clock, enabled or not.
    fn candidates(&self) -> Vec<Step> {
        let net = self.formulas.net;
        let mut steps: Vec<Step> = net.rules.iter().map(|rule| in_order(rule.firings.clone())).enumerate().collect();
        for (choice, clock) in (net.rules.len()..).zip(&net.clocks) {
            let mut ways = vec![Vec::new()];
            for (&place, ticks) in clock.members.iter().filter(|(_, ticks)| !ticks.is_empty()) {
                for _ in 0..count(&self.marking, place) {
                    let longer =
                        |way: &Vec<Firing>| Vec::from_iter(ticks.iter().map(|tick| [way, &[tick.0][..]].concat()));
                    ways = ways.iter().flat_map(longer).collect();
                }
            }
            ways.retain(|way| *way == in_order(way.clone()));
            steps.extend(ways.into_iter().map(|way| (choice, way)));
        }
        steps
    }

    /// Each literal transition with its step. The formulas must enable these steps, and no others.
    fn steps(&mut self) -> Vec<Step> {
        let wire = self.formulas.step().unwrap();
        let enabled: Vec<_> = self.candidates().into_iter().filter(|step| self.holds(wire, step)).collect();
        let find = |transition: &Transition| {
            let firings = transition.moves.iter().flat_map(|one| {
                vec![Firing { place: self.marking[one.position as usize].0, branch: one.branch }; one.copies as usize]
            });
            let firings = in_order(firings.collect());
            let step = enabled.iter().find(|step| step.1 == firings);
            step.unwrap_or_else(|| panic!("{transition:?} is missing {}", self.title)).clone()
        };
        let steps: Vec<_> = self.literal.transitions.iter().map(find).collect();
        assert!(enabled.iter().all(|step| steps.contains(step)), "one of {enabled:?} is no step {}", self.title);
        steps
    }

    fn target(&mut self, step: &Step) -> Counts {
        let mut target = Vec::new();
        for place in self.formulas.net.numbers() {
            let reaches = |&least: &i64| {
                let wire = self.formulas.at_least(When::Next, &[place], least);
                self.holds(wire, step)
            };
            target.push((place, (1..).take_while(reaches).count() as i64));
        }
        counts(target)
    }

    fn clash(&mut self) -> Wire {
        let clashes = self.formulas.clashes().unwrap();
        self.formulas.circuit.or(clashes.into_iter().map(|(_, clash)| clash))
    }
}

#[test]
fn steps_and_targets() {
    let tally = sample(400, |sample, tally| {
        let net = sample.formulas.net;
        let clashes = sample.formulas.clashes().unwrap();
        let steps = sample.steps();
        for (index, step) in steps.iter().enumerate() {
            let clash = clashes.iter().any(|&(one, clash)| step.1.contains(&one) && sample.holds(clash, step));
            let target = sample.target(step);
            let literal = sample.literal.target(index).unwrap().clone();
            let same = net.calculus.congruent(&net.places.state(&target).unwrap(), &literal, &Names::default());
            assert!(clash || same.unwrap(), "{step:?} does not lead to {target:?} {}", sample.title);

            // A sum over places, which may list one twice.
            let places: Vec<_> = sample.marking.iter().chain(&target).map(|&(place, _)| place).take(4).collect();
            let total: i64 = places.iter().map(|&place| count(&target, place)).sum();
            let bounds = [total, total + 1].map(|least| sample.formulas.at_least(When::Next, &places, least));
            assert_eq!(bounds.map(|wire| sample.holds(wire, step)), [true, false], "{step:?} {}", sample.title);

            tally.note("a clash", clash);
            tally.note("a new name", !clash && step.1.iter().any(|&one| !net.spawn(one).opens.is_empty()));
            tally.note("a handshake", step.0 < net.rules.len() && step.1.len() == 2);
            tally.note("a split tick", step.0 >= net.rules.len() && step.1.windows(2).any(splits));
        }
        for (choice, clock) in (net.rules.len()..).zip(&net.clocks) {
            let ticks = sample.formulas.can_tick(When::Now, clock, |_, _| Wire::TRUE).unwrap();
            let expected = steps.iter().any(|step| step.0 == choice);
            assert_eq!(sample.holds(ticks, &Step::default()), expected, "{}", sample.title);
        }
        let unblocked = net.calculus.derive(&sample.literal.state, &[], false).unwrap();
        tally.note("a blocked step", unblocked.len() > sample.literal.transitions.len());
    });
    ["a clash", "a new name", "a split tick"].into_iter().for_each(|name| tally.require(name, 0));
    ["a handshake", "a blocked step"].into_iter().for_each(|name| tally.require(name, 2));
}

fn splits(pair: &[Firing]) -> bool {
    pair[0].place == pair[1].place && pair[0].branch != pair[1].branch
}

#[test]
fn predictions_and_blocking() {
    let tally = sample(400, |sample, tally| {
        let net = sample.formulas.net;
        let calculus = sample.literal.calculus;
        for (step, literal) in sample.steps().into_iter().zip(sample.literal.transitions.clone()) {
            let rule = net.rules.get(step.0);
            let title = format!("{step:?} {}", sample.title);
            let clock = || &net.clocks[step.0 - net.rules.len()];
            for (horizon, predicted) in literal.prediction.entries() {
                for label in calculus.visible_labels.iter() {
                    let places = net.predictors(horizon).unwrap().get(&label).cloned().unwrap_or_default();
                    let wire = match rule {
                        Some(rule) => sample.formulas.predicts(rule, label, horizon).unwrap(),
                        None => sample.formulas.tick_predicts(When::Now, clock(), label, &places),
                    };
                    assert_eq!(sample.holds(wire, &step), predicted.contains(label), "{label:?} in {title}");
                }
                tally.note("a prediction that needs its horizon", predicted != literal.prediction.at(&calculus.clocks));
            }
            if let Some(rule) = rule {
                assert_eq!(rule.action, literal.action, "{title}");
                assert!(
                    rule.blocking.is_below(&literal.blocking) && literal.blocking.is_below(&rule.blocking),
                    "{title}"
                );
            } else {
                let wires = sample.formulas.tick_blocking(clock());
                let labels = wires.into_iter().filter(|&(_, wire)| sample.holds(wire, &step)).map(|(label, _)| label);
                let expected = literal.blocking.within(&calculus.clocks);
                assert_eq!(labels.collect::<crate::model::Labels>(), expected, "{title}");
                tally.note("a tick with blockers", !expected.is_empty());
            }
        }
    });
    tally.require("a prediction that needs its horizon", 5);
    tally.require("a tick with blockers", 5);
}

/// The formula finds every flaw. Where names cannot be renamed and no clock is hidden, it finds nothing else.
fn faults_agree(demand: Demand, models: usize) -> Tally {
    let tally = sample(models, |sample, tally| {
        let net = sample.formulas.net;
        let marking = sample.marking.clone();
        let lax = sample.literal.flaw(demand.property).unwrap().is_some();
        sample.literal.steady = demand.steady;
        let flawed = sample.literal.flaw(demand.property).unwrap().is_some();
        sample.literal.pinned = net.calculus.group(&sample.literal.state, &Names::default()).bound;
        let flawed_as_named = sample.literal.flaw(demand.property).unwrap().is_some();
        let fault = sample.formulas.fault(demand).unwrap();
        let clash = sample.clash();
        let faulty = sample.can_hold(fault, &marking);
        if flawed && !faulty && !sample.can_hold(clash, &marking) {
            // A diamond takes two steps, so the cause may lie one step on, where an invariant must exclude it too.
            let observable = sample.formulas.fault(StateProperty::Observable.into()).unwrap();
            let later = sample.steps().iter().any(|step| {
                let target = sample.target(step);
                let ticks = step.0 >= net.rules.len();
                sample.can_hold(clash, &target) || ticks && sample.can_hold(observable, &target)
            });
            assert!(later && demand.property == StateProperty::Coherent, "a flaw is missed {}", sample.title);
        }
        let opens = net.firings().any(|one| !net.spawn(one).opens.is_empty());
        let hides = net.clocks.iter().any(|clock| !net.calculus.visible.contains(clock.name));
        let exact = demand.property == StateProperty::DeadlockFree || !opens && !hides;
        assert!(!(faulty && exact) || flawed_as_named, "a fault is no flaw {}", sample.title);
        tally.note("a flaw", flawed && exact);
        tally.note("none, with two steps", !faulty && sample.literal.transitions.len() > 1);
        tally.note("only unsteady", flawed && !lax);
    });
    tally.require("a flaw", 0);
    tally.require("none, with two steps", 5);
    tally
}

#[test]
fn faults_of_coherence() {
    faults_agree(StateProperty::Coherent.into(), 600);
}

#[test]
fn faults_of_steadiness() {
    faults_agree(Demand { steady: true, ..StateProperty::Coherent.into() }, 600).require("only unsteady", 0);
}

#[test]
fn faults_of_observability() {
    faults_agree(StateProperty::Observable.into(), 300);
}

#[test]
fn deadlocks() {
    faults_agree(StateProperty::DeadlockFree.into(), 300);
}

#[test]
fn ticks_that_do_not_block_themselves() {
    let tally = sample(300, |sample, tally| {
        let clocks = &sample.literal.calculus.clocks;
        let ticks = sample.literal.transitions.iter().filter(|step| step.action.clock().is_some());
        let guards: Vec<_> = ticks.map(|tick| tick.action.is_in(&tick.blocking.within(clocks))).collect();
        let wire = sample.formulas.any_unguarded().unwrap();
        let marking = sample.marking.clone();
        assert_eq!(sample.can_hold(wire, &marking), guards.contains(&false), "{}", sample.title);
        tally.note("a guarded tick", guards.contains(&true));
        tally.note("an unguarded tick", guards.contains(&false));
    });
    tally.require("a guarded tick", 3);
    tally.require("an unguarded tick", 3);
}
