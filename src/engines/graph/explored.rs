//! The whole graph of one or two processes or agents.

use super::fault::{Fork, Runs};
use crate::base::{Numbered, Stop, Watch, grouped};
use crate::engines::{Bounds, Note, Progress, Replay, Space, may_grow};
use crate::kernel::format::Class;
use crate::kernel::graph::build::{Actions, Derivatives};
use crate::kernel::graph::{Edge, Graph};
use crate::kernel::{Calculus, Roots};
use crate::model::Action;
use crate::model::ccs::{Id, System};
use crate::net::Net;

pub struct Explored<'c, 'm> {
    pub graph: Graph,
    pub actions: Actions,
    pub roots: Vec<u32>,
    pub classes: Vec<Class>,
    pub states: States<'c, 'm>,
    /// How many states have been found.
    pub found: usize,
    /// Why that is not all, with what else is known.
    pub stop: Option<(Stop, Vec<Note>)>,
}

/// What the numbers of states stand for.
pub enum States<'c, 'm> {
    Agents(Box<System<'m>>, Numbered<Id>),
    /// Those of the first process.
    Markings(Box<Net<'c, 'm>>, Box<Space>),
}

/// Builds the graph, with the class of each process if `classes` asks for it, and hands it to `then`.
pub fn explore<T>(
    roots: &Roots,
    classes: bool,
    bounds: &Bounds,
    watch: &Watch,
    then: impl FnOnce(Explored, &Watch) -> Result<T, Stop>,
) -> Result<T, Stop> {
    match roots {
        Roots::Processes(model, roots) => {
            let effort = bounds.effort(roots.iter().any(|&root| may_grow(model, root).is_some()));
            watch.lend(effort, |watch| {
                let calculi: Vec<_> = roots.iter().map(|&root| Calculus::new(model, root, watch)).collect();
                let mut explored = Explored::of_process(&calculi[0], bounds, classes);
                for other in &calculi[1..] {
                    if explored.stop.is_none() {
                        explored = explored.beside(Explored::of_process(other, bounds, classes));
                    }
                }
                then(explored, watch)
            })
        }
        Roots::Agents(agents) => {
            let program = || agents.program().map_err(|error| error.into_stop(Stop::Fault));
            let effort = bounds.effort(System::new(program()?, watch).may_grow());
            watch.lend(effort, |watch| then(Explored::of_agents(System::new(program()?, watch), bounds)?, watch))
        }
    }
}

fn piling_up(part: impl FnOnce() -> String, copies: u64) -> Option<Note> {
    (copies > 2).then(|| Note::PilesUp { part: part(), copies })
}

impl<'c, 'm> Explored<'c, 'm> {
    fn of_agents(mut system: System<'m>, bounds: &Bounds) -> Result<Self, Stop> {
        let mut derivatives = Derivatives::new(&mut system)?;
        let grows = system.may_grow();
        let outcome = derivatives.explore(&mut system, |states, depth| {
            if states % 1024 == 0 {
                bounds.report(|| Progress::new("graph", format!("{} states, depth {depth}", grouped(states))));
            }
            bounds.admit(states, depth)
        });
        let Derivatives { graph, actions, states, roots } = derivatives;
        let stop = outcome.err().map(|stop| {
            let (copies, part) = system.most_copied(states[states.len() - 1]);
            (stop, Vec::from_iter(piling_up(|| system.program.print(part, 60), copies).filter(|_| grows)))
        });
        let found = states.len();
        let states = States::Agents(Box::new(system), states);
        Ok(Self { graph, actions, roots, classes: Vec::new(), states, found, stop })
    }

    fn of_process(calculus: &'c Calculus<'m>, bounds: &Bounds, class: bool) -> Self {
        let mut net = Net::new(calculus);
        let mut space = Space::new(&mut net, bounds, class);
        let (classes, stop) = match std::mem::replace(&mut space.outcome, Ok(None)) {
            Ok(class) => (Vec::from_iter(class), None),
            Err(stop) => (Vec::new(), Some((stop, growth(calculus, &space)))),
        };
        Self {
            graph: std::mem::take(&mut space.edges.graph),
            actions: space.edges.actions.iter().map(|&action| calculus.model.symbols.action(action)).collect(),
            roots: vec![0],
            classes,
            found: space.states(),
            stop,
            states: States::Markings(Box::new(net), Box::new(space)),
        }
    }

    fn beside(mut self, other: Self) -> Self {
        let first = self.graph.states().end;
        let labels: Vec<_> =
            other.actions.into_iter().map(|action| self.actions.insert_full(action).0 as u32).collect();
        let mut edges = Vec::new();
        for state in other.graph.states() {
            let moved = |&(label, target): &Edge| (labels[label as usize], first + target);
            edges.extend(other.graph.edges(state).iter().map(moved));
            self.graph.push(&mut edges);
        }
        self.roots.push(first);
        self.classes.extend(other.classes);
        Self { found: self.found + other.found, stop: other.stop, ..self }
    }

    /// The edges of a fault as steps. A process replays them by the exact rules, taking `strategic` for a label if it can.
    pub fn into_runs(self, fork: &Fork<Edge>, strategic: impl Fn(u32) -> Option<Action>) -> Result<Runs, Stop> {
        match self.states {
            States::Agents(system, states) => {
                let step = |&(label, target): &Edge| (self.actions[label as usize].clone(), states[target as usize]);
                let steps = |edges: &Vec<Edge>| edges.iter().map(step).collect();
                let fork = Fork { trace: steps(&fork.trace), steps: fork.steps.each_ref().map(steps) };
                Ok(Runs::Agent { program: Box::new(system.program), start: states[0], fork })
            }
            States::Markings(mut net, space) => {
                let start = Replay::new(net.calculus)?;
                let mut follow = |from: &Replay<'c, 'm>, edges: &[Edge]| {
                    let mut replay = Replay { trace: Vec::new(), ..from.clone() };
                    for &(label, target) in edges {
                        let action = strategic(label).unwrap_or_else(|| space.edges.actions[label as usize]);
                        space.follow(&mut net, &mut replay, action, target)?;
                    }
                    Ok::<_, Stop>(replay)
                };
                let there = follow(&start, &fork.trace)?;
                let steps = [follow(&there, &fork.steps[0])?.trace, follow(&there, &fork.steps[1])?.trace];
                Ok(Runs::Process(Fork { trace: there.trace, steps }))
            }
        }
    }
}

/// Why the graph of a process may have no end.
fn growth(calculus: &Calculus, space: &Space) -> Vec<Note> {
    let Some((growth, place)) = may_grow(calculus.model, calculus.root) else { return Vec::new() };
    let last = space.states().checked_sub(1).map(|last| space.marking(last as u32)).unwrap_or_default();
    let mut notes = vec![Note::Grows(growth, place)];
    if let Some((id, copies)) = last.into_iter().max_by_key(|&(_, copies)| copies) {
        notes.extend(piling_up(|| calculus.model.print(&calculus.thread(id).term, 60), copies.into()));
    }
    notes
}
