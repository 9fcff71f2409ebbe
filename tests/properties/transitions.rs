//! `steps` and `lts` against the literal rules.

use crate::random::{Random, Tally, cases};
use crate::reference::{Derivatives, Reference, Transition, subsets};
use crate::term::{Horizon, Labels, Term};
use crate::{generate, read, rewrite};
use coherer::{Constraint, Format, Model, Options};
use std::collections::{BTreeMap, BTreeSet};

type Entries = BTreeSet<[BTreeSet<String>; 2]>;
/// An action with its blocking and prediction, and the text of the target.
type Step = ((String, Entries, Entries), String);

fn found(model: &Model, process: &str) -> Vec<Step> {
    let entries =
        |list: Vec<Constraint>| list.into_iter().map(|c| [c.horizon, c.labels].map(BTreeSet::from_iter)).collect();
    let steps = coherer::steps(model, Some(process), &Options::default());
    let steps = steps.unwrap_or_else(|error| panic!("{error}\n{}", model.source().text())).transitions;
    steps
        .into_iter()
        .map(|step| ((step.action, entries(step.blocking), entries(step.prediction)), step.target))
        .collect()
}

fn expected(reference: &Reference, term: &Term) -> Vec<Step> {
    fn texts(items: &BTreeSet<impl ToString>) -> BTreeSet<String> {
        items.iter().map(ToString::to_string).collect()
    }
    let horizons = subsets(&reference.horizon(term));
    let describe = |step: Transition| {
        // The prover lists the constraints of one horizon as one, and no empty ones.
        let mut merged = BTreeMap::<Horizon, Labels>::new();
        for (horizon, labels) in step.blocking.iter().filter(|(_, labels)| !labels.is_empty()) {
            merged.entry(horizon.clone()).or_default().extend(labels);
        }
        let blocking = merged.iter().map(|(horizon, labels)| [texts(horizon), texts(labels)]).collect();
        let predicted = |horizon: &Horizon| [texts(horizon), texts(&(step.prediction)(horizon))];
        let label = (step.action.to_string(), blocking, horizons.iter().map(predicted).collect());
        (label, reference.program.text(&step.target))
    };
    reference.transitions(term).into_iter().map(describe).collect()
}

/// Since targets are compared as text, this also shows that they parse back to congruent terms.
fn assert_same(model: &Model, process: &str, left: &[Step], right: &[Step]) {
    let context = || format!("{}\nprocess {process}\n{left:#?}\n{right:#?}", model.source().text());
    let congruent = |one: &str, other: &str| {
        let comparison = coherer::congruent(model, one, other, &Options::default());
        comparison.unwrap_or_else(|error| panic!("{error}\n{}", context())).congruent
    };
    for (these, those) in [(left, right), (right, left)] {
        for (label, target) in these {
            let matched = those.iter().any(|other| other.0 == *label && congruent(target, &other.1));
            assert!(matched, "nothing matches {label:?} to {target}\n{}", context());
        }
    }
}

/// The main process, or a state a few steps on.
pub fn derivative(random: &mut Random, reference: &Reference) -> Term {
    (0..random.below(4)).fold(reference.program.main.clone(), |term, _| {
        let steps = reference.transitions(&term);
        if steps.is_empty() { term } else { random.pick(&steps).target }
    })
}

#[test]
fn steps_follow_the_rules() {
    let mut tally = Tally::default();
    for mut random in cases(700) {
        let program = generate::any(&mut random);
        let (reference, model) = (Reference::new(&program), read(&program.to_string()));
        let term = derivative(&mut random, &reference);
        let (process, expected) = (program.text(&term), expected(&reference, &term));
        tally.case();
        // Targets are compared pair by pair, which is too slow for the ticks of many copies.
        if expected.len() > 100 {
            continue;
        }
        assert_same(&model, &process, &found(&model, &process), &expected);
        tally.note("a choice", expected.len() > 1);
        tally.note("a tick", expected.iter().any(|((action, ..), _)| action.starts_with('#')));
        tally.note("a silent step", expected.iter().any(|((action, ..), _)| action == "tau"));
    }
    tally.require("a choice", 30);
    tally.require("a tick", 10);
    tally.require("a silent step", 20);
}

#[test]
fn congruent_terms_have_the_same_transitions() {
    for mut random in cases(250) {
        let program = generate::any(&mut random);
        let (reference, model) = (Reference::new(&program), read(&program.to_string()));
        let term = derivative(&mut random, &reference);
        let other = rewrite::by_laws(&mut random, &reference, &term, 8);
        let (text, steps) = (program.text(&other), found(&model, &program.text(&term)));
        assert_same(&model, &text, &steps, &found(&model, &text));
        assert_same(&model, &text, &steps, &expected(&reference, &other));
    }
}

#[test]
fn lts_has_one_state_for_each_class() {
    let mut tally = Tally::default();
    for mut random in cases(500) {
        let program = generate::any(&mut random);
        let reference = Reference::new(&program);
        tally.case();
        let Ok(size) = Derivatives::new(&reference).size() else { continue };
        let mut options = Options::default();
        options.max_states = Some(size.0 + 1);
        let lts = coherer::lts(&read(&program.to_string()), None, Format::Aut, &options);
        let lts = lts.unwrap_or_else(|error| panic!("{error}\n{program}"));
        assert_eq!((lts.states(), lts.transitions()), size, "\n{program}");
        tally.note("five states or more", size.0 >= 5);
    }
    tally.require("five states or more", 12);
}
