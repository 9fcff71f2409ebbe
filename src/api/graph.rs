//! The questions that take a whole graph: Milner's properties, bisimilarity, and coherence modulo it.

use super::check::Case;
use crate::base::{Stop, Watch, counted, grouped};
use crate::engines::graph::{self, Fault, Labelling, reduce};
use crate::engines::{Bounds, Progress, Replay, Space, may_grow};
use crate::kernel::format::{Class, Evidence, Quotient};
use crate::kernel::graph::build::{self, Actions, Derivatives};
use crate::kernel::graph::{Edge, Graph, strategic};
use crate::kernel::{Calculus, Verdict};
use crate::model::ccs::System;
use crate::model::{Action, Model, Subject};
use crate::net::Net;
use crate::report::{self, Counterexample, LONG, SHORT, TraceStep};
use crate::syntax::{Diagnostic, Property};

/// The graph of one or two processes, and what gives its states their text.
pub(super) struct Explored<'c, 'm> {
    pub graph: Graph,
    pub actions: Actions,
    pub roots: Vec<u32>,
    classes: Vec<Class>,
    states: States<'c, 'm>,
    /// How many states have been found, and why that is not all, with what else is known.
    pub found: usize,
    pub stop: Option<(Stop, Vec<String>)>,
}

enum States<'c, 'm> {
    Agents(Box<System<'m>>, crate::base::Numbered<crate::model::ccs::Id>),
    /// Those of the first process.
    Markings(Box<(Net<'c, 'm>, Space)>),
}

/// The effort for the graph of these processes.
pub(super) fn effort(model: &Model, subjects: &[Subject], bounds: &Bounds) -> Result<u64, Diagnostic> {
    Ok(bounds.effort(match model.agents(subjects) {
        Some(program) => System::new(program?, &Watch::default()).may_grow(),
        None => subjects.iter().any(|subject| may_grow(model, subject.node).is_some()),
    }))
}

fn growing(part: &str, copies: u64) -> Option<String> {
    (copies > 2).then(|| {
        format!("the model looks infinite: copies of `{part}` pile up, to {} in the last state", grouped(copies))
    })
}

impl<'c, 'm> Explored<'c, 'm> {
    /// There is one calculus for each subject.
    pub fn new(
        calculi: &'c [Calculus<'m>],
        subjects: &[Subject],
        bounds: &Bounds,
        certify: bool,
    ) -> Result<Self, super::Error> {
        let (model, watch) = (calculi[0].model, calculi[0].watch);
        match model.agents(subjects) {
            Some(program) => Ok(Self::of_agents(System::new(program?, watch), bounds)?),
            None => Ok(calculi[1..].iter().fold(Self::of_process(&calculi[0], bounds, certify), |this, other| {
                if this.stop.is_some() { this } else { this.beside(Self::of_process(other, bounds, certify)) }
            })),
        }
    }

    fn of_agents(mut system: System<'m>, bounds: &Bounds) -> Result<Self, Stop> {
        let (mut derivatives, grows) = (Derivatives::new(&mut system)?, system.may_grow());
        let outcome = derivatives.explore(&mut system, |states, depth| {
            if states % 1024 == 0 {
                bounds.report(|| Progress::new("graph", format!("{} states, depth {depth}", grouped(states))));
            }
            bounds.admit(states, depth)
        });
        let Derivatives { graph, actions, states, roots } = derivatives;
        let stop = outcome.err().map(|stop| {
            let (copies, part) = system.most_copied(states[states.len() - 1]);
            (stop, Vec::from_iter(growing(&system.program.print(part, 60), copies).filter(|_| grows)))
        });
        Ok(Self {
            graph,
            actions,
            roots,
            classes: Vec::new(),
            found: states.len(),
            stop,
            states: States::Agents(Box::new(system), states),
        })
    }

    fn of_process(calculus: &'c Calculus<'m>, bounds: &Bounds, certify: bool) -> Self {
        let (model, mut net) = (calculus.model, Net::new(calculus));
        let mut space = Space::new(&mut net, bounds, certify);
        let (classes, stop) = match std::mem::replace(&mut space.outcome, Ok(None)) {
            Ok(class) => (Vec::from_iter(class), None),
            Err(stop) => {
                let last = space.states().checked_sub(1).map(|last| space.marking(last as u32)).unwrap_or_default();
                let most = last.into_iter().max_by_key(|&(_, copies)| copies);
                let part =
                    most.and_then(|(id, copies)| growing(&model.print(&calculus.thread(id).term, 60), copies.into()));
                let notes =
                    may_grow(model, calculus.root).map(|fork| [Some(super::check::growth_note(model, fork)), part]);
                (Vec::new(), Some((stop, notes.into_iter().flatten().flatten().collect())))
            }
        };
        let actions = space.edges.actions.iter().map(|&action| model.symbols.action(action)).collect();
        let (graph, found) = (std::mem::take(&mut space.edges.graph), space.states());
        Self { graph, actions, roots: vec![0], classes, found, stop, states: States::Markings(Box::new((net, space))) }
    }

    fn beside(mut self, other: Self) -> Self {
        let (first, mut edges) = (self.graph.states().end, Vec::new());
        let labels: Vec<_> =
            other.actions.into_iter().map(|action| self.actions.insert_full(action).0 as u32).collect();
        for state in other.graph.states() {
            edges.extend(
                other.graph.edges(state).iter().map(|&(label, target)| (labels[label as usize], first + target)),
            );
            self.graph.push(&mut edges);
        }
        self.roots.push(first);
        self.classes.extend(other.classes);
        Self { found: self.found + other.found, stop: other.stop, ..self }
    }

    /// A state of the first process, or of any agent.
    pub fn print(&self, state: u32, most: usize) -> String {
        match &self.states {
            States::Agents(system, states) => system.program.print(states[state as usize], most),
            States::Markings(both) => report::print_state(both.0.calculus, &both.1.marking(state), most),
        }
    }

    /// The trace and the two steps of a fault. A process replays them with the exact rules.
    fn retell(&mut self, fault: &Fault, action: &dyn Fn(&Space, u32) -> Action) -> Result<[Vec<TraceStep>; 3], Stop> {
        let States::Markings(both) = &mut self.states else {
            let step = |&(label, target): &Edge| {
                TraceStep::new(self.actions[label as usize].clone(), self.print(target, SHORT))
            };
            return Ok([&fault.trace, &fault.steps[0], &fault.steps[1]].map(|edges| edges.iter().map(step).collect()));
        };
        let (net, space) = &mut **both;
        let (calculus, mut told) = (net.calculus, <[_; 3]>::default());
        let mut fork = Replay::new(calculus)?;
        for (index, edges) in [&fault.trace, &fault.steps[0], &fault.steps[1]].into_iter().enumerate() {
            let mut replay = Replay { trace: Vec::new(), ..fork.clone() };
            edges
                .iter()
                .try_for_each(|&(label, target)| space.follow(net, &mut replay, action(space, label), target))?;
            told[index] = report::retell(calculus, fork.state.clone(), &replay.trace)?.0;
            fork = if index == 0 { replay } else { fork };
        }
        Ok(told)
    }
}

/// The effort for each stage of a look that nobody has asked for, and the most states.
const GLANCE: (u64, usize) = (5_000_000, 2000);

impl Case<'_> {
    /// After a failure modulo ≡: says so if there is none modulo bisimilarity, and that is quick to see.
    pub(super) fn suggest_bisimilarity(&mut self) {
        let property = self.goal.property;
        // A coarser congruence can only join two targets, or two ends of a diamond.
        let joinable = self.outcome.counterexample.as_ref().is_some_and(|found| match &found.transitions[..] {
            [one, other] => one != other && one.action == other.action || found.reason == Some("targets-not-congruent"),
            _ => false,
        });
        if joinable
            && self.holds_modulo_bisimilarity().is_some()
            && let Some(found) = &mut self.outcome.counterexample
        {
            found.hint = Some(format!(
                "the difference is only between twin definitions, or other terms that behave alike: \
                 use one for both, or pass `--modulo bisim`, under which the process is {property}"
            ));
        }
    }

    fn holds_modulo_bisimilarity(&self) -> Option<()> {
        let (model, root, property) = (self.model, self.goal.subjects[0].node, self.goal.property);
        let bounds = Bounds { states: GLANCE.1, listener: None, ..self.options.bounds() };
        let [first, watch] = [(); 2].map(|()| self.watch.allowing(GLANCE.0));
        let class = Space::new(&mut Net::new(&Calculus::new(model, root, &first)), &bounds, true).outcome.ok()??;
        let (graph, labels, _) = build::strategic(Calculus::new(model, root, &watch), &class).ok()?;
        let (small, diamonds) = (reduce(&graph, false, &watch).ok()?.graph, property == Property::Coherent);
        small.states().all(|state| strategic::fault(&small, &labels, state, diamonds, &watch) == Ok(None)).then_some(())
    }

    /// `strategic` asks for coherence or observability modulo strategic bisimilarity.
    pub(super) fn decide_on_graph(&mut self, strategic: bool) -> Result<(), Stop> {
        let (model, subjects, property, bounds) =
            (self.model, &self.goal.subjects, self.goal.property, self.options.bounds());
        let beyond = |error: &dyn ToString| Stop::Beyond(error.to_string());
        let watch = self.watch.allowing(effort(model, subjects, &bounds).map_err(|error| beyond(&error.message))?);
        let calculi: Vec<_> = subjects.iter().map(|subject| Calculus::new(model, subject.node, &watch)).collect();
        let mut explored = Explored::new(&calculi, subjects, &bounds, self.options.certify || strategic)
            .map_err(|error| beyond(&error))?;
        (self.outcome.engine, self.outcome.states) = ("graph", Some(explored.found));
        if let Some((stop, notes)) = explored.stop.take() {
            self.outcome.notes.push(format!(
                "it has at least {} and {}",
                counted(explored.found, "state"),
                counted(explored.graph.size(), "transition")
            ));
            self.outcome.notes.extend(notes);
            return Err(stop);
        }
        watch.renew();
        let mut labels = Default::default();
        if strategic {
            let built = build::strategic(Calculus::new(model, subjects[0].node, &watch), &explored.classes[0]);
            (explored.graph, labels, _) =
                built.map_err(|refusal| watch.look().err().unwrap_or_else(|| beyond(&refusal)))?;
        }
        let spell = |label: u32| report::strategic_label(model, &labels[label as usize]);
        let labelling =
            if strategic { Labelling::Strategic(&labels, &spell) } else { Labelling::Actions(&explored.actions) };
        let reduction = reduce(&explored.graph, property.is_weak(), &watch)?;
        let fault = graph::fault(&explored.graph, &explored.roots, &reduction, &labelling, property, &watch)?;
        if let Some(fault) = &fault {
            let action = |space: &Space, label: u32| match labels.get_index(label as usize) {
                Some(label) => label.action.unwrap_or(Action::Tau),
                None => space.edges.actions[label as usize],
            };
            let told = explored.retell(fault, &action)?;
            let names = fault.labels.map(|label| match labels.get_index(label as usize) {
                Some(label) => model.symbols.action(label.action.unwrap_or(Action::Tau)),
                None => explored.actions[label as usize].clone(),
            });
            let ends = [0, fault.trace.last().map_or(0, |edge| edge.1)].map(|state| explored.print(state, LONG));
            let found = Counterexample::of_fault(fault, told, ends, names, property);
            self.outcome.counterexample =
                Some(Counterexample { parameters: model.parameters.clone().into_iter().collect(), ..found });
        }
        self.outcome.verdict = if fault.is_some() { Verdict::Fails } else { Verdict::Holds };
        self.evidence =
            Some(Evidence::Quotient(Quotient { classes: explored.classes, partitions: reduction.partitions }));
        Ok(())
    }
}
