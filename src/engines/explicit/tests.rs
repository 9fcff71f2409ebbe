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
use crate::base::{Numbered, Stop, Watch};
use crate::engines::{Bounds, Finding, Question, walk};
use crate::kernel::StateProperty;
use crate::kernel::{Calculus, Derivative, State, Transition};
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
    let bounds = Bounds { states: 400, depth: Some(12), threads: 1, listener: None, default: false, patient: true };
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
                let bounds = Bounds { states, depth: None, threads, listener: None, default: false, patient: true };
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
            let property = StateProperty::Coherent;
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

/// The states that are a few steps from the first.
fn nearby(calculus: &Calculus) -> Result<Vec<State>, Stop> {
    let mut states = Numbered::from_iter([calculus.initial()?]);
    for index in 0..8 {
        let Some(state) = states.get_index(index).cloned() else { break };
        for step in calculus.transitions(&state)?.iter().take(4) {
            states.insert(calculus.target(&state, &step.moves)?);
        }
    }
    Ok(Vec::from_iter(states))
}

#[test]
fn congruent_states_have_one_fingerprint() {
    let mut congruent = 0;
    for mut random in cases(1000) {
        let text = generate::any(&mut random).to_string();
        with_calculus(&text, |calculus| {
            let states = nearby(calculus).unwrap_or_default();
            let marks = |state| Ok::<_, Stop>([calculus.weight(state)?, calculus.fingerprint(state)?]);
            for (index, one) in states.iter().enumerate() {
                for other in &states[..index] {
                    if calculus.congruent_by_search(one, other, &Default::default()) == Ok(true)
                        && let (Ok(left), Ok(right)) = (marks(one), marks(other))
                    {
                        assert_eq!(left, right, "\n{text}");
                        congruent += 1;
                    }
                }
            }
        });
    }
    assert!(congruent > 0);
}

#[test]
fn the_transitions_among_some_threads_are_those_of_the_whole() {
    for mut random in cases(1000) {
        let text = generate::any(&mut random).to_string();
        with_calculus(&text, |calculus| {
            for state in nearby(calculus).unwrap_or_default() {
                let movers = Vec::from_iter((0..state.len() as u32).filter(|_| random.chance(70)));
                let (Ok(mut all), Ok(some)) =
                    (calculus.transitions(&state), calculus.transitions_among(&state, &movers))
                else {
                    return;
                };
                all.retain(|step| step.moves.iter().all(|one| movers.contains(&one.position)));
                let label = |step: Transition| (step.action, step.blocking, step.prediction, step.moves);
                assert!(all.into_iter().map(label).eq(some.into_iter().map(label)), "\n{text}");
            }
        });
    }
}

/// Definitions 3 and 5 on every pair, with no index, weight or shortcut for loops.
fn is_coherent_here(here: &Derivative) -> Result<bool, Stop> {
    for j in 0..here.transitions.len() {
        for i in 0..=j {
            let mut closed = !here.independent(i, j)?;
            for left in here.residuals(i, j)? {
                for right in here.residuals(j, i)? {
                    let ends = [here.after(i)?.target(left)?, here.after(j)?.target(right)?];
                    closed = closed || here.calculus.congruent_by_search(ends[0], ends[1], &here.pinned)?;
                }
            }
            if !closed || here.unobservable(i, j)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

#[test]
fn the_search_for_a_flaw_agrees_with_trying_every_pair() {
    for mut random in cases(1000) {
        let text = generate::any(&mut random).to_string();
        // Many silent steps make the kernel weigh the ends of a diamond.
        let (definitions, main) = text.trim_end().rsplit_once('\n').unwrap();
        let beside = random.pick(&["", "(par k in 1..5 : tau. !y{k}:!y{k}. 0) | "]);
        let text = format!("{definitions}\n{beside}({main})");
        with_calculus(&text, |calculus| {
            let Ok(here) = calculus.initial().and_then(|state| Derivative::new(calculus, state)) else { return };
            if let (Ok(flaw), Ok(coherent)) = (here.flaw(StateProperty::Coherent), is_coherent_here(&here)) {
                assert_eq!(flaw.is_none(), coherent, "\n{text}");
            }
        });
    }
}

#[test]
fn with_several_clocks_a_walk_fails_only_where_the_class_does() {
    let mut tally = Tally::default();
    let question = Question { demand: StateProperty::Coherent.into(), certify: false };
    let bounds = Bounds { states: 300, ..crate::Options::default().bounds() };
    for mut random in cases(100) {
        let text = generate::several_clocks(&mut random).to_string();
        with_calculus(&text, |calculus| {
            if calculus.clocks.len() < 2 {
                return;
            }
            let class = super::check(calculus, &question, &bounds).finding;
            let watch = Watch::default().allowing(100_000);
            let walk = walk::check(&Calculus::new(calculus.model, calculus.root, &watch), &question, &bounds);
            let fails = matches!(walk.finding, Finding::Fails(_));
            let holds = matches!(class, Finding::Holds(_));
            assert!(!(walk.is_fault() || fails && holds), "{text}");
            tally.case();
            tally.note("holds", holds);
            tally.note("a walk fails", fails);
        });
    }
    tally.require("holds", 10);
    tally.require("a walk fails", 10);
}
