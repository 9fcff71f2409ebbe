//! Classical CCS against Milner's rules, and its translation against the agent.

use crate::milner::{MILNER, agrees, assert_bisimilar, graph_of, read_ccs};
use crate::random::{Random, Tally, cases};
use crate::read;
use crate::reference::agents::{Action, Agent};
use crate::reference::milner::{Graph, View};
use coherer::{Format, Model, Options, Property, Verdict};
use std::rc::Rc;

const NAMES: [char; 3] = ['a', 'b', 'c'];
const DEFINITIONS: usize = 3;

fn action(random: &mut Random) -> Action {
    if random.chance(12) { Action::Tau } else { Action::Label(random.pick(&NAMES), random.chance(40)) }
}

/// It may call the first `callable` definitions before a prefix. `statics` is the chance of an operator that stays.
fn agent(random: &mut Random, depth: usize, callable: usize, statics: usize) -> Rc<Agent> {
    let part = |random: &mut Random| agent(random, depth - 1, callable, statics);
    Rc::new(match () {
        () if depth == 0 && callable > 0 && random.chance(60) => Agent::Name(random.below(callable)),
        () if depth == 0 => Agent::Prefix(action(random), Agent::Nil.into()),
        () if random.chance(statics) => match random.below(7) {
            0..3 => Agent::Par(part(random), part(random)),
            3..5 => Agent::Restrict(part(random), random.some(NAMES, 40)),
            _ => {
                let count = random.below(4);
                Agent::Relabel(part(random), (0..count).map(|_| (action(random), random.pick(&NAMES))).collect())
            }
        },
        () if random.chance(35) => Agent::Sum(part(random), part(random)),
        () => Agent::Prefix(action(random), agent(random, depth - 1, DEFINITIONS, statics)),
    })
}

/// A file, and the graph of its last agent if that is small.
fn file(random: &mut Random, recursive_statics: usize) -> (String, Option<Graph>) {
    let bodies: Vec<_> = (0..DEFINITIONS).map(|index| agent(random, 2, index, recursive_statics)).collect();
    let main = agent(random, 3, DEFINITIONS, 75);
    let lines = bodies.iter().enumerate().map(|(index, body)| format!("A{index} = {};\n", body.text(0)));
    (lines.chain([format!("Main = {};\n", main.text(0))]).collect(), main.graph(&bodies, 40))
}

fn explored(model: &Model, most: usize) -> Option<Graph> {
    let mut options = Options::default();
    options.max_states = Some(most);
    coherer::lts(model, None, Format::Aut, &options).ok().map(|lts| graph_of(&lts))
}

fn translated(model: &Model) -> Option<Graph> {
    let text = coherer::translate(model, None, &Options::default()).ok()?;
    let respell = |(action, target): (String, _)| (action.replace('?', "").replace('!', "'"), target);
    Some(explored(&read(&text), 100)?.into_iter().map(|edges| edges.into_iter().map(respell).collect()).collect())
}

#[test]
fn agents_and_their_translations_follow_milners_rules() {
    let mut tally = Tally::default();
    for mut random in cases(1500) {
        let (text, Some(literal)) = file(&mut random, 10) else { continue };
        let (model, translation) = (read_ccs(&text), translated(&read_ccs(&text)));
        assert_bisimilar(&literal, &explored(&model, 1000).expect(&text), false, &text);
        translation.iter().for_each(|graph| assert_bisimilar(&literal, graph, false, &text));
        tally.case();
        tally.note("five states or more", literal.len() > 4);
        tally.note("not translated", translation.is_none());
        tally.note("translated with each operator", translation.is_some() && "|\\/".chars().all(|c| text.contains(c)));
    }
    tally.require("five states or more", 30);
    tally.require("not translated", 10);
    tally.require("translated with each operator", 10);
}

/// The literal states are endless here, since the operators pile up.
#[test]
fn recursion_through_operators_is_translated() {
    let mut tally = Tally::default();
    for mut random in cases(800) {
        let (text, literal) = file(&mut random, 40);
        let model = read_ccs(&text);
        let Some(graph) = explored(&model, 30) else { continue };
        let Some(translation) = translated(&model) else { continue };
        assert_bisimilar(&graph, &translation, false, &text);
        tally.case();
        tally.note("endless by the literal rules", literal.is_none());
    }
    tally.require("endless by the literal rules", 5);
}

#[test]
fn milners_properties_of_agents() {
    let mut tally = Tally::default();
    for mut random in cases(300) {
        let (text, Some(graph)) = file(&mut random, 10) else { continue };
        tally.case();
        for (property, weak) in MILNER {
            let holds = View::new(&graph, weak).holds(0, property);
            agrees(read_ccs(&text), property, &["Main"], holds);
            tally.note(&format!("{property} holds and moves"), holds && graph.len() > 2);
            tally.note(&format!("{property} fails"), !holds);
        }
    }
    for (property, _) in MILNER {
        tally.require(&format!("{property} holds and moves"), 5);
        tally.require(&format!("{property} fails"), 10);
    }
}

/// Each state of a counterexample is an agent that the one before reaches by that step, up to bisimilarity.
#[test]
fn the_states_of_a_counterexample_can_be_passed_back() {
    let mut tally = Tally::default();
    for mut random in cases(1500) {
        let (text, _) = file(&mut random, 25);
        let mut model = read_ccs(&text);
        if explored(&model, 60).is_none() || translated(&model).is_none() {
            continue;
        }
        let property = random.pick(&[Property::Coherent, Property::Observable, Property::DeadlockFree]);
        model.set_goal(property, Some("tau.Main")).unwrap();
        let mut options = Options::default();
        options.max_states = Some(200);
        let Some(found) = coherer::check(&model, &options).unwrap().goals.remove(0).counterexample else { continue };
        let mut alike = |left: &str, right: &str| {
            model.set_goal_between(Property::Bisimilar, left, right).expect(&text);
            coherer::check(&model, &options).unwrap().goals[0].verdict != Verdict::Fails
        };
        let steps = found.trace.iter().map(|step| (&step.action, &step.target));
        let sources = [&found.start].into_iter().chain(steps.clone().map(|(_, target)| target));
        let ends = found.transitions.iter().map(|step| (&found.state, (&step.action, &step.target)));
        assert!(alike(&found.start, "tau.Main"), "{text}{found}");
        for (source, (action, target)) in sources.zip(steps).chain(ends) {
            let action = action.replace('?', "").replace('!', "'");
            // A summand that is there already changes nothing.
            assert!(alike(source, &format!("({source}) + {action}.({target})")), "{text}{found}");
        }
        assert!(
            !found.to_string().lines().any(|line| line.contains(['?', '!']) && !line.starts_with("hint")),
            "{found}"
        );
        tally.case();
        tally.note("restricted", found.state.contains('\\'));
        tally.note("relabelled", found.state.contains('['));
        tally.note("two steps or more", found.trace.len() > 1);
    }
    tally.require("restricted", 10);
    tally.require("relabelled", 3);
    tally.require("two steps or more", 10);
}
