//! The tables against plain lists, and the net's shortcuts against the kernel.

// The random models of the seeded properties, of which these tests need only a part.
#[allow(dead_code)]
#[path = "../../../tests/properties"]
mod models {
    pub mod generate;
    pub mod random;
    pub mod term;
}

use super::Goal;
use super::search::Search;
use crate::base::{Stop, Watch};
use crate::engines::Bounds;
use crate::kernel::StateProperty;
use crate::kernel::{Calculus, Derivative};
use crate::model::Spt;
use crate::net::Net;
use crate::syntax::Source;
use models::generate;
use models::random::{Random, Tally, cases};

/// The bound on effort ends the models whose copies multiply at each tick.
fn with_calculus(text: &str, test: impl FnOnce(&Calculus)) {
    let model = Source::new("model.spt", text).and_then(Spt::new).unwrap();
    test(&Calculus::new(&model, model.main.unwrap(), &Watch::default().allowing(1_000_000)));
}

#[derive(Debug, PartialEq)]
enum Summary {
    Class { states: usize, depth: usize, locked: bool, guarded: bool },
    FailsAt(usize),
}

fn summary(calculus: &Calculus, goal: Goal) -> Result<Summary, Stop> {
    let mut net = Net::new(calculus);
    let bounds = Bounds { states: 400, depth: Some(12), threads: 1, listener: None, default: false };
    let mut search = Search::new(&mut net, &goal, &bounds);
    let flawed = search.run()?;
    let states = search.len();
    let depth = search.frontier.depth;
    let locked = search.lock.is_some();
    let guarded = search.guarded;
    Ok(flawed.map_or(Summary::Class { states, depth, locked, guarded }, |_| Summary::FailsAt(depth)))
}

/// Adds a thread that never moves, whose places and handshakes fill more words of the tables.
fn padded(random: &mut Random, text: &str) -> String {
    let (definitions, main) = text.trim_end().rsplit_once('\n').unwrap();
    let places = random.pick(&[1, 50, 58, 120]);
    let rules = random.pick(&[0, 7, 8, 12]);
    let prefixes = "?y. ".repeat(places) + &"?z. !z. ".repeat(rules);
    format!("{definitions}\n({prefixes}0 \\ [y, z]) | {main}")
}

#[test]
fn tables_agree_with_lists() {
    let mut tally = Tally::default();
    for mut random in cases(2000) {
        let text = generate::any(&mut random).to_string();
        let text = if random.chance(30) { padded(&mut random, &text) } else { text };
        let property = random.pick(&[
            StateProperty::Coherent,
            StateProperty::Coherent,
            StateProperty::Observable,
            StateProperty::DeadlockFree,
        ]);
        with_calculus(&text, |calculus| {
            // Only the net sweeps away zeros with a hidden clock, so with those the sizes may differ.
            let sweeps = text.contains('/');
            let steady = random.chance(50);
            let goal = |packed| Goal { property, steady, pins: true, packed };
            tally.case();
            let [Ok(tables), Ok(lists)] = [true, false].map(|packed| summary(calculus, goal(packed))) else { return };
            if !(sweeps && matches!([&tables, &lists], [Summary::Class { .. }, Summary::Class { .. }])) {
                assert_eq!(tables, lists, "{property}\n{text}");
            }
            tally.note("a class of five states or more", matches!(lists, Summary::Class { states: 5.., .. }));
            tally.note("a late fault", matches!(lists, Summary::FailsAt(1..)));
        });
    }
    tally.require("a class of five states or more", 5);
    tally.require("a late fault", 5);
}

/// In these tests a run of four states is long enough for the parallel.
#[test]
fn several_threads_number_the_states_as_one_does() {
    let mut tally = Tally::default();
    for mut random in cases(400) {
        let text = generate::any(&mut random).to_string();
        let text = if random.chance(30) { padded(&mut random, &text) } else { text };
        // Cells make the layers wide, and the race comes only after three of them have moved.
        let (definitions, main) = text.trim_end().rsplit_once('\n').unwrap();
        let race = random.pick(&["0", "?v1. ?v2. ?v3. (!x1. 0 + !x2. 0)"]);
        let cells = format!("(par k in 1..{} : tau. !v{{k}}:!v{{k}}. 0) | {race}", random.pick(&[3, 5, 7]));
        let text = format!("{definitions}\n({cells} \\ [v1, v2, v3]) | {}", if random.chance(50) { main } else { "0" });
        let states = random.pick(&[300, 5000]);
        let property = random.pick(&[StateProperty::Coherent, StateProperty::DeadlockFree]);
        let [alone, together] = [1, random.pick(&[2, 3, 4])].map(|threads| {
            let mut found = None;
            with_calculus(&text, |calculus| {
                let bounds = Bounds { states, depth: None, threads, listener: None, default: false };
                let mut net = Net::new(calculus);
                let goal = Goal { property, steady: false, pins: true, packed: true };
                let mut search = Search::new(&mut net, &goal, &bounds);
                let outcome = search.run();
                // Each marking with the one that it was first reached from.
                let known = if outcome == Err(Stop::Effort) { 0 } else { search.len() as u32 };
                let paths: Vec<_> = (0..known).map(|number| (search.marking(number), search.parent(number))).collect();
                found = Some((outcome, paths, search.is_parallel()));
            });
            found.unwrap()
        });
        assert!((&alone.0, &alone.1) == (&together.0, &together.1), "{property}\n{text}");
        tally.case();
        tally.note("a class by the parallel", together.2 && together.0 == Ok(None));
        tally.note("a fault after the parallel", together.2 && matches!(together.0, Ok(Some(_))));
        tally.note("a bound after the parallel", together.2 && matches!(together.0, Err(Stop::States(_))));
    }
    ["a class by the parallel", "a fault after the parallel", "a bound after the parallel"]
        .iter()
        .for_each(|kind| tally.require(kind, 3));
}

/// Walks on past faults, so it also meets the markings that a search would stop short of.
#[test]
fn a_marking_that_passes_on_the_net_passes_in_the_kernel() {
    let mut tally = Tally::default();
    for mut random in cases(2000) {
        let text = generate::any(&mut random).to_string();
        with_calculus(&text, |calculus| {
            let property = if calculus.clocks.len() > 1 { StateProperty::Observable } else { StateProperty::Coherent };
            let mut net = Net::new(calculus);
            let mut marking = net.initial().unwrap();
            for _ in 0..5 {
                let (Ok(here), Ok(mut derivative)) = (net.inspect(marking.clone()), Derivative::new(calculus, marking))
                else {
                    break;
                };
                assert_eq!(here.steps.len(), derivative.transitions.len(), "\n{text}");
                derivative.steady = random.chance(50);
                let Ok(passes) = net.passes(&here, property, derivative.steady).map(|closings| closings.is_some())
                else {
                    break;
                };
                assert!(!passes || !matches!(derivative.flaw(property), Ok(Some(_))), "\n{text}");
                tally.case();
                tally.note(if passes { "a choice that passes" } else { "a choice that fails" }, here.steps.len() > 1);
                if here.targets.is_empty() {
                    break;
                }
                marking = random.pick(&here.targets);
            }
        });
    }
    tally.require("a choice that passes", 10);
    tally.require("a choice that fails", 5);
}
