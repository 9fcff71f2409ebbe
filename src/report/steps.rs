//! Transitions and blocked steps, described.

use super::SHORT;
use crate::base::Stop;
use crate::kernel::{self, Calculus, Move, State, ThreadId};
use crate::model::{Action, Horizon, Labels, Names, Spt};
use crate::syntax::Place;
use rustc_hash::FxHashSet;
use serde::Serialize;

/// Labels within a horizon: an entry of a blocking relation, or a value of a prediction.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Constraint {
    /// The clocks.
    pub horizon: Vec<String>,
    /// The labels.
    pub labels: Vec<String>,
}

/// A prefix that takes part in a step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Prefix {
    /// Its action and blocking set.
    pub prefix: String,
    /// The thread that offers it.
    pub thread: String,
    /// Where it stands in the text.
    pub place: Place,
    #[serde(skip)]
    pub(crate) role: Role,
    /// The channel or clock of its action.
    #[serde(skip)]
    pub(crate) name: String,
    #[serde(skip)]
    pub(crate) action: String,
}

/// The kind of step that a prefix takes part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Visible,
    Silent,
    Handshake,
    Tick,
    HiddenTick,
}

/// A strategic transition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// `?a`, `!a`, `#c` or `tau`.
    pub action: String,
    /// The process that it leads to.
    pub target: String,
    /// B.
    pub blocking: Vec<Constraint>,
    /// ι.
    pub prediction: Vec<Constraint>,
    /// The prefixes that fire.
    pub prefixes: Vec<Prefix>,
    /// What tells it from the other steps of its state.
    #[serde(skip)]
    pub(crate) key: String,
}

/// One reason why a step is blocked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Blocker {
    /// The prefix that has to wait.
    pub waiting: Prefix,
    /// The label that it waits for: the partner of one in its blocking set.
    pub label: String,
    /// The thread that predicts that label.
    pub thread: String,
    /// Where that thread stands in the text.
    pub place: Place,
}

/// A step that would be a transition if all blocking sets were empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Blocked {
    /// Its action.
    pub action: String,
    /// The prefixes that would fire.
    pub prefixes: Vec<Prefix>,
    /// What blocks it: the first few reasons.
    pub blockers: Vec<Blocker>,
}

/// What a process can do at once, and what it cannot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Steps {
    /// The process, as its threads.
    pub state: String,
    /// Its strategic transitions.
    pub transitions: Vec<Transition>,
    /// The steps that priorities rule out.
    pub blocked: Vec<Blocked>,
    /// For a CCS agent: the action of each transition, as its file spells it.
    #[serde(skip)]
    pub(super) agent_actions: Option<Vec<String>>,
}

const MOST_BLOCKERS: usize = 8;

pub fn print_state(calculus: &Calculus, state: &[(ThreadId, u32)], most: usize) -> String {
    calculus.model.print_group(&calculus.group(state, &Names::default()), most)
}

/// What tells a step from the others of its state. It has the actions too, so that in an edited model it fits no other step.
pub fn key_of(calculus: &Calculus, state: &State, moves: &[Move]) -> String {
    let spelt = |&Move { position, branch, copies }: &Move| {
        let action = calculus.thread(state[position as usize].0).branches[branch as usize].action;
        format!("{position}.{branch}.{copies} {}", calculus.model.symbols.action(action))
    };
    Vec::from_iter(moves.iter().map(spelt)).join(" ")
}

pub fn constraints(model: &Spt, entries: &[(Horizon, Labels)]) -> Vec<Constraint> {
    let named = |(horizon, labels): &(Horizon, Labels)| Constraint {
        horizon: model.symbols.names(horizon),
        labels: model.symbols.labels(labels),
    };
    entries.iter().map(named).collect()
}

pub fn prefixes(calculus: &Calculus, state: &State, moves: &[Move]) -> Vec<Prefix> {
    let model = calculus.model;
    let prefix = |one: &Move| {
        let thread = calculus.thread(state[one.position as usize].0);
        let branch = &thread.branches[one.branch as usize];
        let role = match branch.action.clock() {
            Some(clock) if calculus.visible.contains(clock) => Role::Tick,
            Some(_) => Role::HiddenTick,
            None if branch.action == Action::Tau => Role::Silent,
            None if moves.len() > 1 => Role::Handshake,
            None => Role::Visible,
        };
        Prefix {
            prefix: model.print_prefix(branch.action, &branch.blockers),
            thread: model.print(&thread.term, 60),
            place: model.place(model[branch.prefix].span),
            role,
            name: branch.action.label().map(|label| model.symbols.name(label.name())).unwrap_or_default(),
            action: model.symbols.action(branch.action),
        }
    };
    moves.iter().map(prefix).collect()
}

impl Transition {
    pub(crate) fn new(
        calculus: &Calculus,
        state: &State,
        step: &kernel::Transition,
        most: usize,
    ) -> Result<Self, Stop> {
        let model = calculus.model;
        calculus.watch.spend(100 * state.len())?;
        Ok(Self {
            action: model.symbols.action(step.action),
            target: print_state(calculus, &calculus.target(state, &step.moves)?, most),
            blocking: constraints(model, step.blocking.constraints()),
            prediction: constraints(model, step.prediction.entries()),
            prefixes: prefixes(calculus, state, &step.moves),
            key: key_of(calculus, state, &step.moves),
        })
    }
}

impl Blocked {
    /// The first `most` blocked steps of a state whose actions are `wanted`.
    pub(crate) fn all(
        calculus: &Calculus,
        state: &State,
        most: usize,
        wanted: impl Fn(&kernel::Transition) -> bool,
    ) -> Result<Vec<Self>, Stop> {
        let enabled: FxHashSet<_> = calculus.derive(state, &[], true)?.into_iter().map(|step| step.moves).collect();
        let candidates = calculus.derive(state, &[], false)?;
        let blocked = candidates.iter().filter(|step| wanted(step) && !enabled.contains(&step.moves));
        blocked.take(most).map(|step| Self::new(calculus, state, step)).collect()
    }

    fn new(calculus: &Calculus, state: &State, step: &kernel::Transition) -> Result<Self, Stop> {
        let model = calculus.model;
        let prefixes = prefixes(calculus, state, &step.moves);
        let mut blockers = Vec::new();
        for (one, waiting) in step.moves.iter().zip(&prefixes) {
            let own = calculus.thread(state[one.position as usize].0);
            let threats: Labels = own.branches[one.branch as usize].blockers.iter().map(|label| label.co()).collect();
            for (position, &(id, _)) in state.iter().enumerate().filter(|_| !threats.is_empty()) {
                calculus.watch.spend(step.moves.len())?;
                let thread = calculus.thread(id);
                let predicted = calculus.contribution(state, &step.moves, one, position);
                for label in threats.intersection(&predicted).iter().take(MOST_BLOCKERS - blockers.len()) {
                    let label = model.symbols.label(label);
                    let place = model.place(model[thread.term.node].span);
                    blockers.push(Blocker {
                        waiting: waiting.clone(),
                        label,
                        thread: model.print(&thread.term, 60),
                        place,
                    });
                }
            }
            if blockers.len() == MOST_BLOCKERS {
                break;
            }
        }
        Ok(Self { action: model.symbols.action(step.action), prefixes, blockers })
    }
}

impl Steps {
    pub(crate) fn new(calculus: &Calculus) -> Result<Self, Stop> {
        let state = calculus.initial()?;
        let transitions = calculus.derive(&state, &calculus.horizons()?, true)?;
        // One target in full is what a user wants; thousands of them, each of thousands of threads, are not.
        let most = ((64 << 20) / (transitions.len() + 1)).max(SHORT);
        Ok(Self {
            state: print_state(calculus, &state, most),
            transitions: transitions
                .iter()
                .map(|step| Transition::new(calculus, &state, step, most))
                .collect::<Result<_, _>>()?,
            blocked: Blocked::all(calculus, &state, usize::MAX, |_| true)?,
            agent_actions: None,
        })
    }
}
