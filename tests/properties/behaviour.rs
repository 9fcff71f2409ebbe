//! Formulas, traces, simulation and observational congruence, against naive fixed points and subset constructions.

use crate::random::{Random, Tally, cases};
use crate::reference::behaviour::{ACTIONS, Formula, Graph, States};
use coherer::{Certificate, Counterexample, Model, Options, Outcome, Property, Source, Verdict};
use serde_json::{Value, json};

const SIZE: usize = 4;

fn step(random: &mut Random) -> (usize, usize) {
    (random.below(ACTIONS.len()), random.below(SIZE))
}

/// States from `SIZE` on are a copy of those before, with a change that may or may not matter.
fn graph(random: &mut Random) -> Graph {
    let own: Vec<Vec<_>> =
        (0..SIZE).map(|_| (0..random.pick(&[0, 1, 2, 2, 3])).map(|_| step(random)).collect()).collect();
    let mut copy = own.clone();
    let changed = random.pick(&[0, 0, 1, 2]);
    match random.below(4) {
        0 => copy[changed].push(step(random)),
        1 => _ = copy[changed].pop(),
        2 => copy[changed].push((0, changed)),
        _ => {}
    }
    copy.iter_mut().flatten().for_each(|step| step.1 += SIZE);
    Graph([own, copy].concat())
}

/// At times the copy also makes a choice one step early, which keeps its traces.
fn graph_to_compare(random: &mut Random) -> Graph {
    let Graph(mut states) = graph(random);
    if random.chance(50) {
        for (action, target) in states[SIZE].clone() {
            for later in states[target].clone() {
                let early = states.len();
                states.push(vec![later]);
                states[SIZE].push((action, early));
            }
        }
        let is_split = |target: usize| target < 2 * SIZE && !states[target].is_empty();
        states[SIZE] = states[SIZE].iter().copied().filter(|step| !is_split(step.1)).collect();
    }
    Graph(states)
}

fn text(graph: &Graph) -> String {
    let definition = |(state, steps): (usize, &Vec<(usize, usize)>)| {
        let summands: Vec<_> = steps.iter().map(|&(action, target)| format!("{}.S{target}", ACTIONS[action])).collect();
        format!("S{state} = {};\n", if steps.is_empty() { "0".to_owned() } else { summands.join(" + ") })
    };
    graph.0.iter().enumerate().map(definition).collect()
}

fn aut(graph: &Graph) -> String {
    let steps = graph.0.iter().enumerate().flat_map(|(state, steps)| steps.iter().map(move |step| (state, step)));
    let lines: Vec<_> =
        steps.map(|(state, &(action, target))| format!("({state},\"{}\",{target})\n", ACTIONS[action])).collect();
    format!("des (0, {}, {})\n{}", lines.len(), graph.0.len(), lines.concat())
}

/// `free` are the variables that it may use, of `bound` in all.
fn formula(random: &mut Random, depth: usize, bound: usize, free: &[usize]) -> Formula {
    let every = random.chance(50);
    match random.below(if depth == 0 { 1 } else { 12 }) {
        0 if !free.is_empty() && random.chance(85) => Formula::Variable(random.pick(free)),
        0 => Formula::Constant(every),
        1 => Formula::Not(Box::new(formula(random, depth - 1, bound, &[]))),
        2..=4 => {
            Formula::Junction { every, parts: Box::new([(); 2].map(|()| formula(random, depth - 1, bound, free))) }
        }
        5..=8 => Formula::Modal {
            every,
            weak: random.chance(30),
            actions: random.some(0..ACTIONS.len(), 65),
            body: Box::new(formula(random, depth - 1, bound, free)),
        },
        _ => {
            let body = formula(random, depth - 1, bound + 1, &[free, &[bound]].concat());
            Formula::Fixed { greatest: every, body: Box::new(body) }
        }
    }
}

fn spell(formula: &Formula, bound: usize) -> String {
    match formula {
        Formula::Constant(value) => if *value { "T" } else { "ff" }.to_owned(),
        Formula::Not(inner) => format!("~{}", spell(inner, bound)),
        Formula::Variable(depth) => format!("X{depth}"),
        Formula::Junction { every, parts } => {
            format!("({} {} {})", spell(&parts[0], bound), if *every { "and" } else { "|" }, spell(&parts[1], bound))
        }
        Formula::Modal { every, weak, actions, body } => {
            let complement = actions.len() != 1;
            let listed = (0..ACTIONS.len()).filter(|action| actions.contains(action) != complement);
            let listed: Vec<_> = listed.map(|action| ACTIONS[action]).collect();
            let [open, close] =
                if *every { ["[", "]"] } else { ["<", ">"] }.map(|sign| sign.repeat(1 + usize::from(*weak)));
            format!("{open}{}{}{close}{}", if complement { "-" } else { "" }, listed.join(","), spell(body, bound))
        }
        Formula::Fixed { greatest, body } => {
            format!("{}(X{bound}. {})", if *greatest { "max" } else { "min" }, spell(body, bound + 1))
        }
    }
}

fn model(name: &str, text: &str) -> Model {
    Source::new(name, text).and_then(Model::new).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn accepts(certificate: &Value) -> bool {
    Certificate::from_bytes(certificate.to_string().as_bytes()).and_then(|certificate| certificate.verify()).is_ok()
}

/// Requires the verdict, and that the kernel takes the evidence for that verdict only.
fn decide(model: &Model, holds: bool) -> (Outcome, Value) {
    let mut options = Options::default();
    options.certify = true;
    let mut report =
        coherer::check(model, &options).unwrap_or_else(|error| panic!("{error}\n{}", model.source().text()));
    let context = format!("{}{report}", model.source().text());
    assert_eq!(report.goals[0].verdict, if holds { Verdict::Holds } else { Verdict::Fails }, "{context}");
    let mut written = Vec::new();
    report.certificate.take().unwrap().write(&mut written).unwrap();
    let certificate: Value = serde_json::from_slice(&written).unwrap();
    assert!(accepts(&certificate), "{context}");
    let mut opposite = certificate.clone();
    opposite["claims"][0]["verdict"] = json!(if holds { "fails" } else { "holds" });
    assert!(!accepts(&opposite), "{context}");
    (report.goals.swap_remove(0), certificate)
}

fn action(name: &str) -> usize {
    ACTIONS.iter().position(|&own| own == name).unwrap()
}

/// Each step of a run is one of the graph, up to the names of equal states.
fn assert_is_a_run(graph: &Graph, found: &Counterexample) {
    let bisimilar = graph.similarity(false, true);
    let number = |name: &str| match name.strip_prefix('S') {
        Some(digits) => digits.parse().unwrap(),
        None => graph.0.iter().position(Vec::is_empty).unwrap(),
    };
    let mut states = vec![0];
    for step in &found.trace {
        let target = number(&step.target);
        let targets = graph.after(&[states[states.len() - 1]].into(), action(&step.action), false);
        assert!(targets.iter().any(|&own| bisimilar.contains(&(own, target))), "{graph:?}\n{found}");
        states.push(target);
    }
    if let Some(start) = found.loop_start {
        assert!(
            start < found.trace.len() && bisimilar.contains(&(states[start], states[found.trace.len()])),
            "{found}"
        );
    }
}

#[test]
fn formulas_agree_with_iterated_fixed_points() {
    let mut tally = Tally::default();
    for mut random in cases(600) {
        let graph = graph(&mut random);
        // Two alternating fixed points round it make the strategy matter.
        let inner = Formula::Fixed { greatest: random.chance(50), body: Box::new(formula(&mut random, 4, 2, &[0, 1])) };
        let formula = Formula::Fixed { greatest: random.chance(50), body: Box::new(inner) };
        let holds = graph.satisfying(&formula, &[]).contains(&0);
        let mut model = if random.chance(25) { model("m.aut", &aut(&graph)) } else { model("m.ccs", &text(&graph)) };
        model.set_formula(&spell(&formula, 0), Some("S0")).unwrap();
        let (outcome, mut certificate) = decide(&model, holds);
        tally.case();
        tally.note("holds", holds);
        tally.note("fails", !holds);
        if let Some(found) = &outcome.counterexample {
            assert_is_a_run(&graph, found);
            tally.note("lasso", found.loop_start.is_some());
            tally.note("choice", !found.paths.is_empty());
        }
        // With the outer fixed point turned round the moves are the same, so only the check of cycles can object.
        let Formula::Fixed { greatest, body } = formula else { unreachable!() };
        let turned = Formula::Fixed { greatest: !greatest, body };
        certificate["claims"][0]["formula"] = json!(spell(&turned, 0));
        let differs = graph.satisfying(&turned, &[]).contains(&0) != holds;
        assert!(!(differs && accepts(&certificate)), "{certificate}");
        tally.note("turns", differs);
    }
    for (name, percent) in [("holds", 25), ("fails", 25), ("lasso", 1), ("choice", 1), ("turns", 5)] {
        tally.require(name, percent);
    }
}

/// Each with whether it is weak, and whether it goes both ways.
const TRACES: [(Property, bool, bool); 4] = [
    (Property::TraceIncluded, false, false),
    (Property::WeaklyTraceIncluded, true, false),
    (Property::TraceEquivalent, false, true),
    (Property::WeaklyTraceEquivalent, true, true),
];
const SIMULATIONS: [(Property, bool, bool); 4] = [
    (Property::Simulated, false, false),
    (Property::WeaklySimulated, true, false),
    (Property::SimulationEquivalent, false, true),
    (Property::WeaklySimulationEquivalent, true, true),
];

/// `truth` decides it for any two states. A formula in a failure must be true of the first process only.
fn relate(
    graph: &Graph,
    pair: [usize; 2],
    property: Property,
    truth: &dyn Fn([usize; 2]) -> bool,
    tally: &mut Tally,
) -> Outcome {
    let names = pair.map(|state| format!("S{state}"));
    let mut model = model("m.ccs", &text(graph));
    model.set_goal_between(property, &names[0], &names[1]).unwrap();
    let holds = truth(pair);
    let (outcome, mut certificate) = decide(&model, holds);
    tally.note(&format!("{property} holds"), holds);
    tally.note(&format!("{property} fails"), !holds);
    certificate["claims"][0]["processes"] = json!([names[1], names[0]]);
    assert!(truth([pair[1], pair[0]]) == holds || !accepts(&certificate), "{certificate}");
    if let Some(formula) = outcome.counterexample.as_ref().and_then(|found| found.formula.as_ref()) {
        for (name, holds) in names.iter().zip([true, false]) {
            model.set_formula(formula, Some(name)).unwrap();
            decide(&model, holds);
        }
    }
    outcome
}

fn pair(random: &mut Random) -> [usize; 2] {
    random.pick(&[[0, SIZE], [SIZE, 0], [0, SIZE], [0, 1]])
}

fn require_both_verdicts(tally: &Tally, property: Property) {
    tally.require(&format!("{property} holds"), 10);
    tally.require(&format!("{property} fails"), 10);
}

#[test]
fn traces_agree_with_the_subset_construction_and_a_failure_is_shortest() {
    let mut tally = Tally::default();
    for mut random in cases(100) {
        let graph = graph_to_compare(&mut random);
        let pair = pair(&mut random);
        tally.case();
        for (property, weak, mutual) in TRACES {
            let shortest = |[left, right]: [usize; 2]| {
                let back = graph.missing_trace(right, left, weak).filter(|_| mutual);
                graph.missing_trace(left, right, weak).into_iter().chain(back).min()
            };
            let outcome = relate(&graph, pair, property, &|pair| shortest(pair).is_none(), &mut tally);
            let Some(trace) = outcome.counterexample.and_then(|found| found.actions) else { continue };
            assert_eq!(Some(trace.len()), shortest(pair), "{graph:?}");
            let after = |states: States, name: &String| graph.after(&states, action(name), weak);
            let [left, right] = pair.map(|state| !trace.iter().fold(States::from([state]), after).is_empty());
            assert!(left != right && (mutual || left), "{graph:?}");
        }
    }
    TRACES.iter().for_each(|&(property, ..)| require_both_verdicts(&tally, property));
}

#[test]
fn simulation_and_congruence_agree_with_greatest_fixed_points() {
    let mut tally = Tally::default();
    for mut random in cases(100) {
        let graph = graph_to_compare(&mut random);
        let pair = pair(&mut random);
        tally.case();
        for (property, weak, mutual) in SIMULATIONS {
            let pairs = graph.similarity(weak, false);
            let truth = |[left, right]: [usize; 2]| {
                pairs.contains(&(left, right)) && (!mutual || pairs.contains(&(right, left)))
            };
            relate(&graph, pair, property, &truth, &mut tally);
        }
        let truth = |[left, right]: [usize; 2]| graph.congruent(left, right);
        let outcome = relate(&graph, pair, Property::ObservationallyCongruent, &truth, &mut tally);
        let has_traces = graph.missing_trace(pair[0], pair[1], false).is_none();
        tally.note("traces only", has_traces && !graph.similarity(false, false).contains(&(pair[0], pair[1])));
        tally.note("first step", outcome.counterexample.is_some_and(|found| found.kind == "first-step"));
    }
    SIMULATIONS.iter().for_each(|&(property, ..)| require_both_verdicts(&tally, property));
    require_both_verdicts(&tally, Property::ObservationallyCongruent);
    tally.require("first step", 2);
    tally.require("traces only", 3);
}

#[test]
fn the_steps_of_an_agent_are_those_of_its_graph_and_can_be_passed_back() {
    for mut random in cases(60) {
        let mut model = model("m.ccs", &text(&graph(&mut random)));
        let agent = random.pick(&["S0 | S1['a/b]", "(S0 | S4 | S1['a/b]) \\ {a}", "S2 + (S0 | S1)[tau/a]"]);
        let steps = coherer::steps(&model, Some(agent), &Options::default()).unwrap().transitions;
        let prefix = |action: &str| action.replace('?', "").replace('!', "'");
        let summands: String =
            steps.iter().map(|step| format!(" + {}.({})", prefix(&step.action), step.target)).collect();
        model.set_goal_between(Property::Bisimilar, agent, &format!("0{summands}")).unwrap();
        decide(&model, true);
    }
}
