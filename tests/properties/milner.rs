//! The graph engine and its certificates against the definitions.

use crate::mutations::{json_of, mutate, variant, verify};
use crate::random::{Random, Tally, cases};
use crate::reference::milner::{Graph, View, beside};
use crate::reference::{Derivatives, Finding, Reference};
use crate::term::Program;
use crate::{generate, read};
use coherer::{Bisimilarity, Format, Lts, Model, Modulo, Options, Outcome, Property, Source, TraceStep, Verdict};
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// Each with whether it is weak.
pub const MILNER: [(Property, bool); 4] = [
    (Property::Determinate, false),
    (Property::Confluent, false),
    (Property::WeaklyDeterminate, true),
    (Property::WeaklyConfluent, true),
];
const BISIMILAR: [(Property, bool); 2] = [(Property::Bisimilar, false), (Property::WeaklyBisimilar, true)];
const STRATEGIC: [Property; 2] = [Property::Coherent, Property::Observable];

pub fn read_ccs(text: &str) -> Model {
    Source::new("model.ccs", text).and_then(Model::new).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn graph_of(lts: &Lts) -> Graph {
    let (mut bytes, mut graph) = (Vec::new(), vec![BTreeSet::new(); lts.states()]);
    lts.write(&mut bytes).expect("memory can be written");
    for line in String::from_utf8(bytes).expect("it is text").lines().skip(1) {
        let parts: Vec<_> = line.split('"').map(|part| part.trim_matches(['(', ',', ')'])).collect();
        graph[parts[0].parse::<usize>().expect(line)].insert((parts[1].to_owned(), parts[2].parse().expect(line)));
    }
    graph
}

#[track_caller]
pub fn assert_bisimilar(first: &Graph, second: &Graph, weak: bool, text: &str) {
    assert_eq!(View::new(&beside(first, second), weak).class[first.len()], 0, "{first:?}\n{second:?}\n{text}");
}

fn verdict(holds: bool) -> Verdict {
    if holds { Verdict::Holds } else { Verdict::Fails }
}

/// Requires the verdict of the engine and of the kernel, and returns the outcome and the certificate.
pub fn agrees(mut model: Model, property: Property, processes: &[&str], holds: bool) -> (Outcome, Value) {
    match processes {
        [left, right] => model.set_goal_between(property, left, right),
        _ => model.set_goal(property, processes.first().copied()),
    }
    .expect("the processes are valid");
    let (mut options, about) = (Options::default(), format!("{property} {processes:?}\n{}", model.source().text()));
    (options.certify, options.modulo) = (true, Some(Modulo::Bisim));
    let mut report = coherer::check(&model, &options).expect("there is a goal");
    let (outcome, certificate) = (report.goals.remove(0), json_of(&report.certificate.expect("it was asked for")));
    assert_eq!(outcome.verdict, verdict(holds), "{outcome:#?}\n{about}");
    let theorems = verify(&certificate).unwrap_or_else(|refusal| panic!("{refusal}\n{about}"));
    assert_eq!((theorems[0].property, theorems[0].verdict), (property, verdict(holds)), "{about}");
    (outcome, certificate)
}

fn random_graph(random: &mut Random, most: usize) -> Graph {
    let (size, silent, degree) = (2 + random.below(most), random.pick(&[10, 40, 70]), 2 + random.below(3));
    let (letters, forward) = (1 + random.below(2), random.chance(50));
    let edge = |random: &mut Random, from: usize| {
        let action = if random.chance(silent) { "tau" } else { ["a", "b"][random.below(letters)] };
        (action.to_owned(), if forward { (from + random.below(4)).min(size - 1) } else { random.below(size) })
    };
    let edges = |from| {
        let count = random.below(degree).max(usize::from(random.chance(80)));
        (0..count).map(|_| edge(random, from)).collect()
    };
    (0..size).map(edges).collect()
}

/// State k is the agent `Sk`. The restricted summand keeps states with the same edges apart.
fn text_of(graph: &Graph) -> String {
    let line = |(state, edges): (usize, &BTreeSet<(String, usize)>)| {
        let summands: String = edges.iter().map(|(action, target)| format!("{action}.S{target} + ")).collect();
        format!("S{state} = {summands}(x{state}.0) \\ {{x{state}}};\n")
    };
    graph.iter().enumerate().map(line).collect()
}

#[test]
fn the_refinement_agrees_with_the_greatest_relation() {
    let mut tally = Tally::default();
    for mut random in cases(600) {
        let graph = random_graph(&mut random, 30);
        let (text, reached) = (text_of(&graph), crate::reference::milner::reach(&graph, 0, |_| true));
        let sizes = [(Bisimilarity::Strong, false), (Bisimilarity::Weak, true)].map(|(modulo, weak)| {
            let lts = coherer::minimal_lts(&read_ccs(&text), Some("S0"), Format::Aut, modulo, &Options::default());
            let (small, view) = (graph_of(&lts.expect("it is finite")), View::new(&graph, weak));
            assert_eq!(small.len(), BTreeSet::from_iter(reached.iter().map(|&at| view.class[at])).len(), "\n{text}");
            assert_bisimilar(&graph, &small, weak, &text);
            small.len()
        });
        tally.case();
        tally.note("strongly bisimilar states", 1 < sizes[0] && sizes[0] < reached.len());
        tally.note("states that are only weakly so", 2 < sizes[1] && sizes[1] < sizes[0]);
    }
    tally.require("strongly bisimilar states", 10);
    tally.require("states that are only weakly so", 10);
}

/// Follows the steps through the graph, by the names of their targets.
fn replay(graph: &Graph, from: usize, steps: &[TraceStep]) -> usize {
    steps.iter().fold(from, |state, step| {
        let target = step.target[1..].parse().expect("each state has a name");
        assert!(graph[state].contains(&(step.action.clone(), target)), "S{state} has no {step:?}");
        target
    })
}

fn assert_tells_apart(view: &View, formula: &str, [first, second]: [usize; 2], text: &str) {
    let mut rest = formula;
    let truth = view.satisfy(&mut rest);
    assert!(rest.is_empty() && truth[first] && !truth[second], "{formula} on S{first} and S{second}\n{text}");
}

#[test]
fn faults_replay_and_formulas_distinguish() {
    let mut tally = Tally::default();
    for mut random in cases(400) {
        let graph = random_graph(&mut random, 9);
        let (text, other) = (text_of(&graph), 1 + random.below(graph.len() - 1));
        tally.case();
        for (property, weak) in BISIMILAR {
            let view = View::new(&graph, weak);
            let holds = view.class[other] == 0;
            let (outcome, _) = agrees(read_ccs(&text), property, &["S0", &format!("S{other}")], holds);
            if let Some(found) = outcome.counterexample {
                assert_tells_apart(&view, &found.formula.expect("the graph is small"), [0, other], &text);
            }
            tally.note(&format!("{property} {}", verdict(holds)), true);
        }
        for (property, weak) in MILNER {
            let view = View::new(&graph, weak);
            let (outcome, _) = agrees(read_ccs(&text), property, &["S0"], view.holds(0, property));
            tally.note(&format!("{property} {}", outcome.verdict), outcome.states > Some(1));
            let Some(found) = outcome.counterexample else { continue };
            let state = replay(&graph, 0, &found.trace);
            assert!(!view.passes(state, property), "{found}\n{text}");
            let ends = [0, 1].map(|side| replay(&graph, state, &found.paths[side]));
            let actions = [0, 1].map(|side| {
                found.paths[side].iter().map(|step| &*step.action).find(|&action| action != "tau").unwrap_or("tau")
            });
            assert_eq!(found.kind == "determinacy", actions[0] == actions[1], "{found}\n{text}");
            let after = |side: usize| view.after(ends[side], actions[1 - side]);
            match (found.kind, &found.formula) {
                ("determinacy", Some(formula)) => assert_tells_apart(&view, formula, ends, &text),
                ("confluence", Some(formula)) => {
                    let truth = view.satisfy(&mut &**formula);
                    assert!(after(0).any(|end| truth[end]) && after(1).any(|end| !truth[end]), "{found}\n{text}");
                }
                _ => assert!(after(0).next().is_none() || after(1).next().is_none(), "{found}\n{text}"),
            }
            tally.note(&format!("{} with a formula", found.kind), found.formula.is_some() && !weak);
        }
    }
    for (property, _) in MILNER.into_iter().chain(BISIMILAR) {
        tally.require(&format!("{property} holds"), 3);
        tally.require(&format!("{property} fails"), 10);
    }
    tally.require("determinacy with a formula", 10);
    tally.require("confluence with a formula", 1);
}

/// Each property of the main process that takes a whole graph, and whether it holds.
fn truths(program: &Program) -> Option<Vec<(Property, bool)>> {
    let reference = Reference::new(program);
    let mut derivatives = Derivatives::new(&reference);
    let plain = derivatives.whole().ok().filter(|whole| whole.len() <= 30)?;
    let graph = plain.iter().map(|edges| edges.iter().map(|(step, to)| (step.action.to_string(), *to)).collect());
    let (graph, mut coarser) = (graph.collect(), derivatives.modulo_bisimilarity().ok()?);
    let mut truths = MILNER.map(|(property, weak)| (property, View::new(&graph, weak).holds(0, property))).to_vec();
    for property in STRATEGIC {
        truths.push((property, coarser.decide(property) == Finding::Holds));
    }
    Some(truths)
}

#[test]
fn processes_of_the_calculus() {
    let mut tally = Tally::default();
    for mut random in cases(500) {
        let program = generate::any(&mut random);
        let (Some(truths), reference) = (truths(&program), Reference::new(&program)) else { continue };
        let mut structural = Derivatives::new(&reference);
        tally.case();
        for (property, holds) in truths {
            agrees(read(&program.to_string()), property, &[], holds);
            tally.note(&format!("{property} {}", verdict(holds)), structural.moves());
        }
    }
    for property in MILNER.map(|(property, _)| property).into_iter().chain(STRATEGIC) {
        tally.require(&format!("{property} holds"), 5);
        tally.require(&format!("{property} fails"), 0);
    }
}

/// Twins are rare by chance, so here the main process chooses between a definition and a copy, or nearly a copy.
#[test]
fn twins_are_coherent_modulo_bisimilarity_and_the_hint_says_so() {
    use crate::term::{Action, Term};
    fn shifted(term: &Term, by: usize) -> Term {
        match term {
            Term::Zero(_) => term.clone(),
            Term::Prefix(action, blockers, then) => Term::Prefix(*action, blockers.clone(), shifted(then, by).into()),
            Term::Sum(left, right) => shifted(left, by).sum(shifted(right, by)),
            Term::Par(left, right) => shifted(left, by).par(shifted(right, by)),
            Term::Bind(body, names) => shifted(body, by).bind(names.clone()),
            Term::Call(index, renaming) => Term::Call(index + by, renaming.clone()),
        }
    }
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let mut program = random.pick(&[generate::clockless, generate::one_clock])(&mut random);
        let copy = if random.chance(70) { program.clone() } else { variant(&mut random, &program) };
        let count = program.definitions.len();
        program
            .definitions
            .extend(copy.definitions.iter().map(|(clocks, body)| (clocks.clone(), shifted(body, count))));
        let branch = |by| Term::Prefix(Action::Tau, [].into(), shifted(&program.main, by).into());
        program.main = branch(0).sum(branch(count));
        let (Some(truths), text) = (truths(&program), program.to_string()) else { continue };
        let (holds, mut options) = (truths.contains(&(Property::Coherent, true)), Options::default());
        agrees(read(&text), Property::Coherent, &[], holds);
        options.suggest = holds;
        let found = coherer::check(&read(&text), &options).expect("there is a goal").goals.remove(0).counterexample;
        tally.case();
        tally.note("only modulo bisimilarity", holds && found.is_some());
        tally.note("not even so", !holds);
        let hint = found.filter(|_| holds).map(|found| found.hint.unwrap_or_default());
        assert!(hint.is_none_or(|hint| hint.contains("--modulo bisim")), "{text}");
    }
    tally.require("only modulo bisimilarity", 5);
    tally.require("not even so", 10);
}

/// Tries the evidence for each true claim, and whole and changed for each false one.
fn forge(random: &mut Random, tally: &mut Tally, certificate: &Value, truths: &[(Property, bool)]) {
    for (&(property, holds), round) in truths.iter().flat_map(|truth| (0..6).map(move |round| (truth, round))) {
        let mut changed = certificate.clone();
        let claim = &mut changed["claims"][0];
        (claim["property"], claim["verdict"]) = (json!(property), json!(verdict(holds == (round == 0))));
        claim["modulo"] = json!(STRATEGIC.contains(&property).then_some("bisim"));
        if let Some(Value::Array(partitions)) = claim.pointer_mut("/evidence/quotient/partitions") {
            let size = partitions[0].as_array().map_or(0, Vec::len);
            // The finest partition is a bisimulation, in whatever order; the coarsest seldom is.
            let forged =
                |blocks: Vec<usize>| vec![json!(blocks); 1 + usize::from(property.to_string().contains("weakly"))];
            match round {
                2 => *partitions = forged((0..size).rev().collect()),
                3 => *partitions = forged(vec![size - 1; size]),
                _ => {}
            }
        }
        (3..round).for_each(|_| mutate(random, &mut changed));
        let (outcome, same) =
            (verify(&changed), changed["claims"][0]["processes"] == certificate["claims"][0]["processes"]);
        for theorem in outcome.iter().flatten().filter(|theorem| same && theorem.process != "0") {
            assert!(truths.contains(&(theorem.property, theorem.verdict == Verdict::Holds)), "{theorem}\n{changed}");
        }
        tally.case();
        tally.note("accepted", outcome.is_ok());
        tally.note("refused for its verdict", outcome.is_err_and(|refusal| refusal.reason.contains("other verdict")));
    }
}

#[test]
fn no_false_claim_about_a_graph_is_accepted() {
    let mut tally = Tally::default();
    for mut random in cases(150) {
        let graph = random_graph(&mut random, 7);
        let single = MILNER.map(|(property, weak)| (property, View::new(&graph, weak).holds(0, property)));
        let double = BISIMILAR.map(|(property, weak)| (property, View::new(&graph, weak).class[1] == 0));
        for (truths, processes) in [(&single[..], &["S0"][..]), (&double, &["S0", "S1"])] {
            let (property, holds) = random.pick(truths);
            forge(&mut random, &mut tally, &agrees(read_ccs(&text_of(&graph)), property, processes, holds).1, truths);
        }
        let program = generate::any(&mut random);
        let Some(own) = truths(&program) else { continue };
        let (property, holds) = random.pick(&own);
        let mut certificate = agrees(read(&program.to_string()), property, &[], holds).1;
        forge(&mut random, &mut tally, &certificate, &own);
        let other = variant(&mut random, &program);
        certificate["model"] = json!(other.to_string());
        truths(&other).iter().for_each(|truths| forge(&mut random, &mut tally, &certificate, truths));
    }
    tally.require("accepted", 3);
    tally.require("refused for its verdict", 10);
}

#[test]
fn a_claim_names_the_congruence_of_its_evidence() {
    let twins = "P := ?a. P;  Q := ?a. Q;  tau. P + tau. Q";
    let cases = [
        (Property::Coherent, json!(null), "another congruence"),
        (Property::Determinate, json!("bisim"), "no congruence bears"),
    ];
    for (property, other, reason) in cases {
        let mut certificate = agrees(read(twins), property, &[], true).1;
        certificate["claims"][0]["modulo"] = other;
        assert!(verify(&certificate).is_err_and(|refusal| refusal.reason.contains(reason)));
    }
}

#[test]
fn a_state_that_is_not_reached_refutes_nothing() {
    let (text, property) = ("P := ?a. 0 + ?b. 0;  (?x. P | ?c. 0) \\ [x]", Property::Confluent);
    let mut certificate = agrees(read(text), property, &[], true).1;
    let quotient = &mut certificate["claims"][0]["evidence"]["quotient"];
    // The body of `P` is listed, though no state has it.
    assert_eq!(quotient["classes"][0]["threads"][2], json!({"at": 1}));
    let mut push = |path, value| quotient.pointer_mut(path).and_then(Value::as_array_mut).expect(path).push(value);
    push("/classes/0/states", json!("2"));
    push("/classes/0/states", json!(""));
    quotient["partitions"] = json!([[0, 1, 2, 3]]);
    assert_eq!(verify(&certificate).map(|theorems| theorems[0].verdict), Ok(Verdict::Holds));
    certificate["claims"][0]["verdict"] = json!("fails");
    assert!(verify(&certificate).is_err_and(|refusal| refusal.reason.contains("other verdict")));
}
