//! The graph of a process or an agent, by the literal rules.

use super::Graph;
use super::strategic::Strategic;
use crate::base::{Numbered, Stop};
use crate::kernel::class::Members;
use crate::kernel::format::Class;
use crate::kernel::{Calculus, Refusal, State, Transition};
use crate::model::ccs::{Id, System};
use crate::model::{Horizon, Labels};

/// Spellings of actions. The first is `tau`.
pub type Actions = Numbered<String>;

pub fn actions() -> Actions {
    Numbered::from_iter(["tau".to_owned()])
}

/// Adds the states of a class to `graph`, and returns the number of the process. Leaving out idle
/// copies gives a bisimilar state. `label` numbers the label of a transition, or of a state's own loop.
fn add_class(
    graph: &mut Graph,
    mut calculus: Calculus,
    class: &Class,
    horizons: &[Horizon],
    mut label: impl FnMut(&Calculus, &State, Option<&Transition>) -> Option<u32>,
) -> Result<u32, Refusal> {
    let members = Members::new(&mut calculus, class)?;
    let first = graph.states().end;
    let mut edges = Vec::new();
    for (number, state) in members.states.iter().enumerate() {
        for transition in calculus.derive(state, horizons, true)? {
            let target =
                members.after(&calculus, number, transition.action, &calculus.target(state, &transition.moves)?)?.0;
            edges.extend(label(&calculus, state, Some(&transition)).map(|label| (label, first + target)));
        }
        edges.extend(label(&calculus, state, None).map(|label| (label, first + number as u32)));
        graph.push(&mut edges);
    }
    Ok(first + members.root)
}

/// With actions for labels.
pub fn add_plain(graph: &mut Graph, actions: &mut Actions, calculus: Calculus, class: &Class) -> Result<u32, Refusal> {
    let mut known = rustc_hash::FxHashMap::default();
    add_class(graph, calculus, class, &[], |calculus, _, transition| {
        let action = transition?.action;
        Some(
            *known.entry(action).or_insert_with(|| actions.insert_full(calculus.model.symbols.action(action)).0 as u32),
        )
    })
}

/// With strategic labels.
pub fn strategic(calculus: Calculus, class: &Class) -> Result<(Graph, Numbered<Strategic>, u32), Refusal> {
    let horizons = calculus.horizons()?;
    let mut graph = Graph::default();
    let mut labels = Numbered::default();
    let root = add_class(&mut graph, calculus, class, &horizons, |calculus, state, transition| {
        let each = |at: &dyn Fn(&Horizon) -> Labels| horizons.iter().map(at).collect();
        let potential = |horizon: &Horizon| {
            let all = Labels::union_of(state.iter().map(|&(id, _)| calculus.potential(&calculus.thread(id), horizon)));
            all.intersection(&calculus.visible_labels)
        };
        let label = match transition {
            Some(Transition { action, blocking, prediction, .. }) => Strategic {
                action: Some(*action),
                blocking: each(&|horizon| blocking.within(horizon)),
                prediction: each(&|horizon| prediction.at(horizon).clone()),
            },
            None => Strategic { action: None, blocking: Vec::new(), prediction: each(&potential) },
        };
        Some(labels.insert_full(label).0 as u32)
    })?;
    Ok((graph, labels, root))
}

/// The derivatives of a CCS program's roots, breadth first. It keeps what it has when it is stopped.
pub struct Derivatives {
    pub graph: Graph,
    pub actions: Actions,
    pub states: Numbered<Id>,
    pub roots: Vec<u32>,
}

impl Derivatives {
    pub fn new(system: &mut System) -> Result<Self, Stop> {
        let mut states = Numbered::default();
        let roots =
            system.program.roots.clone().into_iter().map(|root| Ok(states.insert_full(system.state(root)?).0 as u32));
        Ok(Self { roots: roots.collect::<Result<_, Stop>>()?, graph: Graph::default(), actions: actions(), states })
    }

    /// `admit` is asked before each state, with the number of states so far and its depth.
    pub fn explore(
        &mut self,
        system: &mut System,
        admit: impl Fn(usize, usize) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut known = rustc_hash::FxHashMap::default();
        let mut edges = Vec::new();
        let mut depth = 0;
        let mut layer = self.states.len();
        while let Some(&state) = self.states.get_index(self.graph.states().len()) {
            if self.graph.states().len() == layer {
                depth += 1;
                layer = self.states.len();
            }
            admit(self.states.len(), depth)?;
            for (action, target) in system.steps(state)? {
                let label =
                    known.entry(action).or_insert_with(|| self.actions.insert_full(system.program.action(action)).0);
                edges.push((*label as u32, self.states.insert_full(target).0 as u32));
            }
            if system.program.idles && edges.is_empty() && system.program.has_ended(state) {
                edges.push((super::TAU, self.graph.states().end));
            }
            self.graph.push(&mut edges);
        }
        Ok(())
    }
}
