//! Coherence with several visible clocks: every engine against the reference.

use crate::composition::{boast, ticker};
use crate::families::decide;
use crate::generate::{self, Generator, Shape};
use crate::mutations::{json_of, variant, verify};
use crate::random::{Random, Tally, cases};
use crate::read;
use crate::reference::{Derivatives, Finding, Reference, Transition, subsets};
use crate::term::{Action, Horizon, Labels, Name, Program, Renaming, Term};
use crate::verdicts::certified;
use coherer::{Engine, Property, Verdict};
use serde_json::json;

const ENGINES: [Engine; 5] = [Engine::Explicit, Engine::Symbolic, Engine::Reduced, Engine::Compose, Engine::Auto];
const READ: Action = Action::Input(Name::Channel(0));
const SIGNAL: Action = Action::Output(Name::Channel(1));

fn clocks(random: &mut Random) -> Vec<Name> {
    (0..random.pick(&[2, 2, 3])).map(Name::Clock).collect()
}

fn once(action: Action, then: Term) -> Term {
    Term::Prefix(action, [action].into(), then.into())
}

/// Defines a thread that takes one prefix for ever.
fn forever(definitions: &mut Vec<(Horizon, Term)>, horizon: Horizon, action: Action, blockers: Labels) -> Term {
    let call = Term::Call(definitions.len(), Renaming::new());
    definitions.push((horizon, Term::Prefix(action, blockers, call.clone().into())));
    call
}

fn guard(definitions: &mut Vec<(Horizon, Term)>, clock: Name) -> Term {
    forever(definitions, [clock].into(), Action::Tick(clock), [Action::Tick(clock)].into())
}

fn side_by_side(parts: Vec<Term>) -> Term {
    parts.into_iter().reduce(Term::par).expect("there is a part")
}

/// Any threads, with copies and binders.
fn arbitrary(random: &mut Random) -> Program {
    let shape = Shape { clocks: random.pick(&[2, 2, 3]), mixed: true, ..Shape::default() };
    let shape = Shape { copies: random.chance(30), server: random.chance(20), ..shape };
    let shape = Shape { spawning: random.chance(25), hiding: random.chance(20), local: random.chance(20), ..shape };
    generate::program(random, shape)
}

/// A read that repeats, and leaves a thread behind. Whether its prediction grows depends on the horizon.
fn late_signals(random: &mut Random) -> Program {
    let clocks = clocks(random);
    let late = |random: &mut Random| {
        let ticks: Vec<_> = (0..random.pick(&[1, 1, 2])).map(|_| random.pick(&clocks)).collect();
        let signal = once(SIGNAL, Term::Zero(ticks.iter().copied().collect()));
        ticks.into_iter().fold(signal, |then, clock| once(Action::Tick(clock), then))
    };
    let mut definitions = Vec::new();
    let again = forever(&mut definitions, Horizon::new(), READ, Labels::new());
    let mut parts = vec![Term::Prefix(READ, Labels::new(), again.par(late(random)).into()), late(random)];
    parts.extend(clocks.iter().map(|&clock| guard(&mut definitions, clock)));
    Program { definitions, main: side_by_side(parts) }
}

/// A tick that repeats, while its blocker passes to a thread with other clocks.
fn moving_blockers(random: &mut Random) -> Program {
    let clocks = clocks(random);
    let tick = Action::Tick(clocks[0]);
    let mut definitions = Vec::new();
    let mut ticking = |random: &mut Random, percent| {
        let mut horizon: Horizon = random.some(clocks.clone(), 50);
        horizon.insert(clocks[0]);
        forever(&mut definitions, horizon, tick, random.some([SIGNAL], percent))
    };
    let heirs = ticking(random, 90).par(ticking(random, 20));
    let parts = vec![Term::Prefix(tick, [SIGNAL].into(), heirs.into()), ticking(random, 30)];
    let main = side_by_side(parts).par(guard(&mut definitions, clocks[1]));
    Program { definitions, main }
}

/// Parts that tick, of which many are not steady, and guards for some of the clocks.
fn domains(random: &mut Random) -> Program {
    let clocks = clocks(random);
    let mut definitions = Vec::new();
    let mut parts = Vec::new();
    for clock in [clocks[0], clocks[0], clocks[1]] {
        let others = random.some(clocks.iter().copied().filter(|&other| other != clock), 25);
        parts.push(ticker(random, &mut definitions, clock, &others));
    }
    let guarded: Vec<_> = random.some(clocks, 35);
    parts.extend(guarded.into_iter().map(|clock| guard(&mut definitions, clock)));
    Program { definitions, main: side_by_side(parts) }
}

fn truth(program: &Program) -> Finding {
    Derivatives::new(&Reference::new(program)).decide(Property::Coherent)
}

/// Each engine decides, or gives up, and the kernel accepts its evidence.
fn engines_agree(family: Generator, count: usize) -> Tally {
    let mut tally = Tally::default();
    for mut random in cases(count) {
        let program = family(&mut random);
        let reference = Reference::new(&program);
        let mut derivatives = Derivatives::new(&reference);
        if derivatives.clocks.len() < 2 {
            continue;
        }
        let expected = derivatives.decide(Property::Coherent).verdict();
        if expected == Verdict::Unknown {
            continue;
        }
        let moves = derivatives.moves();
        tally.case();
        tally.note("three clocks", derivatives.clocks.len() == 3);
        for engine in ENGINES {
            let verdict = certified(&program.to_string(), Property::Coherent, engine).0.verdict;
            let may_give_up = !matches!(engine, Engine::Explicit | Engine::Auto);
            assert!(
                verdict == expected || may_give_up && verdict == Verdict::Unknown,
                "{engine:?}: {verdict}\n{program}"
            );
            tally.note(&format!("{engine:?} {verdict}"), moves);
        }
    }
    tally.require("three clocks", 3);
    for engine in [Engine::Explicit, Engine::Symbolic, Engine::Auto] {
        tally.require(&format!("{engine:?} holds"), 10);
        tally.require(&format!("{engine:?} fails"), 5);
    }
    tally
}

#[test]
fn arbitrary_threads() {
    let tally = engines_agree(arbitrary, 200);
    for name in ["Compose holds", "Reduced holds", "Reduced fails"] {
        tally.require(name, 5);
    }
}

#[test]
fn predictions_are_compared_at_every_horizon() {
    engines_agree(late_signals, 50);
    let mut tally = Tally::default();
    for mut random in cases(50) {
        let program = late_signals(&mut random);
        let reference = Reference::new(&program);
        let read = |term: &Term| -> Transition {
            reference.transitions(term).into_iter().find(|step| step.action == READ).expect("nothing blocks it")
        };
        let first = read(&program.main);
        let second = read(&first.target);
        let full = reference.horizon(&program.main);
        let grows = |horizon: &Horizon| !(second.prediction)(horizon).is_subset(&(first.prediction)(horizon));
        let between = !grows(&Horizon::new()) && !grows(&full) && subsets(&full).iter().any(grows);
        tally.case();
        tally.note("it grows only between the extremes", between);
    }
    tally.require("it grows only between the extremes", 20);
}

#[test]
fn blocking_is_compared_at_every_horizon() {
    engines_agree(moving_blockers, 60);
}

#[test]
fn the_side_condition_is_asked_for_each_clock() {
    engines_agree(domains, 100).require("Compose holds", 10);
}

/// A wide first state is judged before any engine runs. The thread that makes it wide never moves.
#[test]
fn the_first_state_of_a_wide_process() {
    let mut tally = Tally::default();
    for mut random in cases(60) {
        let mut program = random.pick(&[arbitrary, late_signals, moving_blockers])(&mut random);
        let finding = truth(&program);
        if finding.verdict() == Verdict::Unknown {
            continue;
        }
        let channels = (100..170).map(Name::Channel);
        let branches = channels.clone().map(|channel| once(Action::Input(channel), Term::Zero(Horizon::new())));
        program.main = program.main.par(branches.reduce(Term::sum).expect("there are some").bind(channels.collect()));
        let outcome = certified(&program.to_string(), Property::Coherent, Engine::Explicit).0;
        assert_eq!(outcome.verdict, finding.verdict(), "\n{program}");
        tally.case();
        tally.note("fails at once", finding == Finding::FailsAt(0));
        tally.note("holds", finding == Finding::Holds);
    }
    tally.require("fails at once", 10);
    tally.require("holds", 10);
}

#[test]
fn no_false_claim_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(120) {
        let program = random.pick(&[domains, domains, moving_blockers, late_signals])(&mut random);
        let engine = random.pick(&[Engine::Compose, Engine::Compose, Engine::Symbolic, Engine::Reduced]);
        let (outcome, certificate) = certified(&program.to_string(), Property::Coherent, engine);
        for _ in 0..if outcome.verdict == Verdict::Holds { 4 } else { 0 } {
            let program = variant(&mut random, &program);
            let mut changed = json_of(&certificate);
            changed["model"] = json!(program.to_string());
            if random.chance(50) {
                boast(&mut random, &mut changed);
            }
            let fails = matches!(truth(&program), Finding::FailsAt(_));
            let accepted = verify(&changed).is_ok();
            assert!(!(fails && accepted), "{changed}");
            tally.case();
            tally.note("accepted", accepted);
            tally.note("a false proof", fails);
        }
    }
    tally.require("accepted", 5);
    tally.require("a false proof", 10);
}

/// Threads for a family, of which `Late` and `Wary` are not coherent together unless their clock has a guard.
fn threads_of(clock: &str) -> String {
    format!(
        "Still{clock} := #{clock}. Still{clock};  Late{clock} := #{clock}. Later{clock};
         Later{clock} := #{clock}. Later{clock} + ?a{clock}:?a{clock}. Still{clock};
         Wary{clock} := #{clock}:!a{clock}. Wary{clock};  Guard{clock} := #{clock}:#{clock}. Guard{clock};\n"
    )
}

/// With `relay`, a token passes along threads that are coherent only together, which no plan proves.
fn family(random: &mut Random, relay: bool) -> String {
    let clocks = &["c", "d", "e"][..random.pick(&[2, 2, 3])];
    let mut parts = Vec::new();
    for (index, clock) in clocks.iter().enumerate() {
        let mut names: Vec<_> = random.some(["Late", "Wary"], if index == 0 { 85 } else { 40 });
        if names.is_empty() || random.chance(if relay { 85 } else { 50 }) {
            names.push("Guard");
        }
        parts.extend(names.into_iter().map(|name| match random.below(8) {
            0 | 1 if name != "Late" => format!("{name}{clock}^n"),
            2 => format!("(if n == 2 then 0_[] else {name}{clock})"),
            _ => format!("{name}{clock}"),
        }));
    }
    if relay {
        parts.push("((!t{0}. 0_[] | par k in 0..n : ?t{k}. !t{k+1}. 0_[]) \\ [t{0..n+1}])".into());
    }
    clocks.iter().map(|clock| threads_of(clock)).collect::<String>() + &format!("Sys := {};", parts.join(" | "))
}

#[test]
fn an_answer_for_all_agrees_with_the_instances() {
    let mut tally = Tally::default();
    for mut random in cases(50) {
        let relay = random.chance(40);
        let text = family(&mut random, relay);
        let model = read(&format!("param n = 1; {text} prove coherent Sys for all n >= 0;"));
        let (outcome, certificate) = decide(&model, 4).expect("its instances are valid");
        let fails = |n: &i64| {
            let instance = format!("param n = {n}; {text} Sys");
            certified(&instance, Property::Coherent, Engine::Explicit).0.verdict == Verdict::Fails
        };
        if outcome.verdict != Verdict::Unknown {
            let least = outcome.counterexample.map(|found| found.parameters["n"]);
            assert_eq!(least, (0..4).find(fails), "\n{text}");
        }
        tally.case();
        tally.note("fails", outcome.verdict == Verdict::Fails);
        for kind in ["family", "induction"] {
            tally.note(kind, certificate["claims"][0]["evidence"].get(kind).is_some());
        }
    }
    for name in ["fails", "family", "induction"] {
        tally.require(name, 4);
    }
}
