//! The kernel's search under choices that the engine would never make.

// The random models of the seeded properties, of which these tests need only a part.
#[allow(dead_code, clippy::duplicate_mod)]
#[path = "../../../tests/properties"]
mod models {
    pub mod generate;
    pub mod networks;
    pub mod random;
    pub mod term;
}

use crate::base::{Stop, Watch};
use crate::kernel::reduced::{Choice, Followed, Leak, Marking, Need, Search};
use crate::kernel::{Calculus, Demand, Derivative, Part, State, StateProperty};
use crate::model::Names;
use StateProperty::{Coherent, DeadlockFree, Observable};
use models::random::{Random, Tally, cases};
use models::{generate, networks};

const MOST_STATES: usize = 250;

#[derive(Default)]
struct Visit {
    states: Vec<State>,
    /// The states that have no step.
    ends: Vec<State>,
    alarmed: bool,
    hubs: bool,
    second_choices: bool,
}

/// A valid choice that follows a step, from random threads and hubs, or else the choice of everything.
fn arbitrary(search: &mut Search, need: &Need, random: &mut Random) -> Result<(Choice, Followed), Stop> {
    let present = Vec::from_iter(search.marking.present().iter().copied());
    for _ in 0..6 * present.len() {
        let mut choice = Choice::default();
        let seed = if let Need::Another(step) = need { random.pick(step).thread } else { random.pick(&present) };
        choice.freeze(&search.marking, seed);
        let frozen = random.pick(&[0, 20, 50]);
        let hubs = random.pick(&[0, 30, 60]);
        for &id in present.iter().filter(|&&id| id != seed) {
            if random.chance(frozen) {
                choice.freeze(&search.marking, id);
            } else if random.chance(hubs) {
                choice.hubs.insert(id);
            }
        }
        if let Ok(followed) = search.steps(&choice)?
            && search.may_follow(&followed)
        {
            return Ok((choice, followed));
        }
    }
    everything(search)
}

fn everything(search: &mut Search) -> Result<(Choice, Followed), Stop> {
    super::grow::everything(search).map(|chosen| (chosen.choice, chosen.followed))
}

/// The whole search, past any alarm. Without `random` it follows every step.
fn visit(calculus: &Calculus, demand: Demand, mut random: Option<&mut Random>) -> Result<Visit, Stop> {
    let place = |state| calculus.merged(state);
    let mut search = Search::new(Marking::new(calculus, &place), demand)?;
    let mut visit = Visit::default();
    let mut need = Need::Choice;
    while !matches!(need, Need::Nothing) {
        if search.states() > MOST_STATES {
            return Err(Stop::Effort);
        }
        let (choice, followed) = match &mut random {
            Some(random) => arbitrary(&mut search, &need, random)?,
            None => everything(&mut search)?,
        };
        visit.states.push(search.marking.state());
        if followed.steps.is_empty() {
            visit.ends.push(search.marking.state());
        }
        visit.hubs |= followed.steps.iter().flatten().any(|one| choice.hubs.contains(&one.thread));
        visit.second_choices |= matches!(need, Need::Another(_));
        visit.alarmed |= search.follow(followed)?.is_some();
        need = search.advance()?;
    }
    Ok(visit)
}

/// By the literal rules.
fn is_at_fault(calculus: &Calculus, state: &State, demand: Demand) -> Result<bool, Stop> {
    let mut derivative = Derivative::new(calculus, state.clone())?;
    derivative.steady = demand.steady;
    let mut ticks = derivative.transitions.iter().filter(|step| step.action.clock().is_some());
    let unguarded = ticks.any(|tick| !tick.action.is_in(&tick.blocking.within(&calculus.clocks)));
    Ok(demand.guarded && unguarded || derivative.flaw(demand.property)?.is_some())
}

fn compare(calculus: &Calculus, text: &str, random: &mut Random, tally: &mut Tally) -> Result<(), Stop> {
    let property = random.pick(&[DeadlockFree, DeadlockFree, Coherent, Coherent, Coherent, Observable]);
    let steady = property == Coherent && random.chance(30);
    let guarded = property == Coherent && random.chance(30);
    let demand = Demand { property, steady, guarded };
    let full = visit(calculus, demand, None)?;
    let mut is_false = false;
    for state in &full.states {
        is_false = is_false || is_at_fault(calculus, state, demand)?;
    }
    for _ in 0..3 {
        let some = visit(calculus, demand, Some(random))?;
        assert!(some.alarmed || !is_false, "{property}, steady {steady}, guarded {guarded}\n{text}");
        // Stronger than the verdict, which one deadlock of many would settle.
        for end in &full.ends {
            let mut found = false;
            for other in &some.ends {
                found = found || calculus.congruent(end, other, &Names::default())?;
            }
            assert!(found, "a state without a step is missed for {property}\n{text}");
        }
        tally.case();
        tally.note("false", is_false);
        tally.note("proved in fewer states", !some.alarmed && some.states.len() < full.states.len());
        tally.note("several ends", full.ends.len() > 1);
        tally.note("a hub", some.hubs);
        tally.note("a second choice", some.second_choices);
    }
    Ok(())
}

#[test]
fn arbitrary_valid_choices_miss_no_fault() {
    let mut tally = Tally::default();
    for mut random in cases(500) {
        let text = match random.below(4) {
            0 => generate::any(&mut random).to_string(),
            1 => networks::hubs(&mut random),
            _ => random.pick(&networks::NETWORKS)(&mut random),
        };
        let watch = Watch::default().allowing(3_000_000);
        let part = Part::new(&text, &watch).unwrap_or_else(|stop| panic!("{stop:?}\n{text}"));
        let outcome = compare(&part.calculus(&watch), &text, &mut random, &mut tally);
        assert!(!matches!(outcome, Err(Stop::Fault(_))), "{outcome:?}\n{text}");
    }
    tally.require("false", 15);
    tally.require("proved in fewer states", 15);
    tally.require("several ends", 3);
    tally.require("a hub", 10);
    tally.require("a second choice", 3);
}

/// What is wrong with freezing the first thread of the model, with the second as a hub if `hub`.
fn leak(text: &str, property: StateProperty, hub: bool) -> Option<Leak> {
    let watch = Watch::default();
    let part = Part::new(text, &watch).unwrap();
    let calculus = part.calculus(&watch);
    let place = |state| calculus.merged(state);
    let demand = Demand { property, steady: false, guarded: false };
    let mut search = Search::new(Marking::new(&calculus, &place), demand).unwrap();
    let state = calculus.initial().unwrap();
    let mut choice = Choice::default();
    choice.freeze(&search.marking, state[0].0);
    if hub {
        choice.hubs.insert(state[1].0);
    }
    search.steps(&choice).unwrap().err()
}

#[test]
fn each_kind_of_leak_is_found() {
    let plain = |text| leak(text, DeadlockFree, false);
    assert!(matches!(plain("(tau. 0 + ?a. 0) | tau. !a. 0"), Some(Leak::Partner(_))));
    assert!(matches!(plain("P := ?a. 0 + !a. 0;  P | tau. P"), Some(Leak::Partner(_))));
    assert!(matches!(plain("tau:?a. 0 | tau. !a. 0"), Some(Leak::Blocker(_))));
    assert!(matches!(plain("#c. 0_[c] | tau. #c. 0_[c]"), Some(Leak::Tick(_))));
    assert!(plain("?a. 0_[c] | #c. !a. 0_[c]").is_none());
}

/// Whether `H` may be a hub for `!a. 0`, beside these outsiders. `End` is a thread that never moves.
fn serves(definitions: &str, outsiders: &str, property: StateProperty) -> bool {
    leak(&format!("End := ?e. End;  {definitions}  (!a. 0 | H | {outsiders}) \\ [a, b, e]"), property, true).is_none()
}

#[test]
fn a_counter_is_a_hub_only_within_its_supply() {
    let counter = "H := ?a. ?a. ?a. End;  More := !a. More;";
    assert!(serves(counter, "tau. !a. !a. 0", DeadlockFree));
    for outsiders in ["!a. !a. !a. 0", "(tau. !a. 0)^3", "tau. (!a. 0)^3", "More"] {
        assert!(!serves(counter, outsiders, DeadlockFree), "{outsiders}");
    }
}

#[test]
fn a_hub_must_commute_with_outsiders() {
    assert!(serves("H := ?a. ?b. End + ?b. ?a. End;", "!b. 0", Coherent));
    for hub in [
        "H := ?a. ?b. End + ?b. ?a. !x. End;",
        "H := ?a. H + ?b. End;",
        "H := ?b. ?a. End;",
        "H := ?a. H + tau. End;",
        "H := ?a:?b. H + ?b. H;",
        "H := ?a. H + ?b. (H | H);",
    ] {
        assert!(!serves(hub, "!b. 0", DeadlockFree), "{hub}");
    }
}

#[test]
fn a_hub_must_not_hide_a_race_of_outsiders() {
    let hub = "H := ?a. ?b. End + ?b. ?a. End;";
    for outsiders in ["!b. 0 | !b. !x. 0", "(!b. 0 + tau. 0)", "!b. 0 | ?b. 0"] {
        assert!(serves(hub, outsiders, DeadlockFree), "{outsiders}");
        assert!(!serves(hub, outsiders, Coherent), "{outsiders}");
    }
}
