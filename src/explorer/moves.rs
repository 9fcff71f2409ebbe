//! What one state can do and what it cannot, in the words that the page shows.

use super::document::Mark;
use crate::base::{Numbered, Stop};
use crate::congruence::Classes;
use crate::kernel::Calculus;
use crate::model::ccs::{Id, System};
use crate::model::{Group, Names};
use crate::net::Net;
use crate::report::{Blocked, Prefix, Role, SHORT, Transition, entries};
use crate::syntax::Source;
use serde::Serialize;

/// The most steps of one state that are shown, and again the most blocked ones.
const MOST_STEPS: usize = 100;
/// The most prefixes that are listed for one step. A tick has one for each thread.
const MOST_PREFIXES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Visible,
    Silent,
    Handshake,
    Tick,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Step {
    /// The action. A silent one has the channel or clock behind it.
    pub label: String,
    pub kind: Kind,
    /// A blocked step has none, and so for the next two. Classical CCS has neither of them.
    pub target: Option<usize>,
    pub blocking: Option<String>,
    pub prediction: Option<String>,
    prefixes: Vec<Part>,
    pub blockers: Vec<Part>,
}

/// A prefix that fires, or a label that blocks, with its thread.
#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Part {
    pub text: String,
    pub thread: String,
    mark: Option<Mark>,
}

impl Step {
    fn new(source: &Source, action: &str, prefixes: &[Prefix]) -> Self {
        let (kind, label) = match prefixes.first().map(|first| (first.role, first)) {
            Some((Role::HiddenTick, first)) => (Kind::Tick, format!("τ {}", first.action)),
            Some((Role::Tick, _)) => (Kind::Tick, action.to_owned()),
            Some((Role::Handshake, first)) => (Kind::Handshake, format!("τ {}", first.name)),
            // An agent adds its own prefixes.
            _ if action == "tau" => (Kind::Silent, "τ".to_owned()),
            _ => (Kind::Visible, action.to_owned()),
        };
        let part = |one: &Prefix| Part {
            text: one.prefix.clone(),
            thread: one.thread.clone(),
            mark: Mark::new(source, &one.place),
        };
        let prefixes = prefixes.iter().take(MOST_PREFIXES).map(part).collect();
        Self { label, kind, target: None, blocking: None, prediction: None, prefixes, blockers: Vec::new() }
    }
}

pub struct State {
    pub text: String,
    /// The same without the binders round it all, which most states have in common.
    pub brief: String,
    /// It has none until it is expanded.
    pub steps: Option<Vec<Step>>,
    /// Whether some of its steps are left out.
    pub more: bool,
}

impl State {
    fn closed(text: String, brief: String) -> Self {
        Self { text, brief, steps: None, more: false }
    }
}

/// States, numbered in the order in which they are met. The first is the process.
pub trait Space {
    fn len(&self) -> usize;
    fn state(&self, number: usize) -> State;
    /// The steps of a state, the blocked ones last, and whether there are more than those.
    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop>;
}

/// The derivatives of a process, modulo structural congruence.
pub struct Derivatives<'c, 'm> {
    /// The page's text, of which the model may be a translation.
    source: &'c Source,
    net: Net<'c, 'm>,
    classes: Classes<'c, 'm>,
}

impl<'c, 'm> Derivatives<'c, 'm> {
    pub fn new(source: &'c Source, calculus: &'c Calculus<'m>) -> Result<Self, Stop> {
        let mut net = Net::new(calculus);
        let mut classes = Classes::new(calculus);
        classes.number(net.initial()?)?;
        Ok(Self { source, net, classes })
    }
}

impl Space for Derivatives<'_, '_> {
    fn len(&self) -> usize {
        self.classes.states.len()
    }

    fn state(&self, number: usize) -> State {
        let calculus = self.net.calculus;
        let group = calculus.group(&self.classes.states[number], &Names::default());
        let text = calculus.model.print_group(&group, 2 * SHORT);
        State::closed(text, calculus.model.print_group(&Group { bound: Names::default(), ..group }, SHORT))
    }

    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop> {
        let calculus = self.net.calculus;
        let state = self.classes.states[state].clone();
        let enabled = calculus.derive(&state, &calculus.horizons()?, true)?;
        let mut steps = Numbered::default();
        for step in enabled.iter().take(MOST_STEPS) {
            let told = Transition::new(calculus, &state, step, 1)?;
            let target = self.classes.number(self.net.marking(calculus.target(&state, &step.moves)?)?)?;
            steps.insert(Step {
                target: Some(target as usize),
                blocking: Some(entries(&told.blocking, false)),
                prediction: Some(entries(&told.prediction, true)),
                ..Step::new(self.source, &told.action, &told.prefixes)
            });
        }
        let blocked = Blocked::all(calculus, &state, MOST_STEPS + 1, |_| true)?;
        for step in blocked.iter().take(MOST_STEPS) {
            let blockers = step.blockers.iter().map(|one| Part {
                text: one.label.clone(),
                thread: one.thread.clone(),
                mark: Mark::new(self.source, &one.place),
            });
            let blockers = blockers.collect::<Numbered<_>>().into_iter().collect();
            steps.insert(Step { blockers, ..Step::new(self.source, &step.action, &step.prefixes) });
        }
        Ok((steps.into_iter().collect(), enabled.len().max(blocked.len()) > MOST_STEPS))
    }
}

/// The derivatives of a CCS agent, by Milner's own rules.
pub struct Agents<'m> {
    source: &'m Source,
    system: System<'m>,
    states: Numbered<Id>,
}

impl<'m> Agents<'m> {
    pub fn new(source: &'m Source, mut system: System<'m>) -> Result<Self, Stop> {
        let states = Numbered::from_iter([system.state(system.program.roots[0])?]);
        Ok(Self { source, system, states })
    }
}

impl Space for Agents<'_> {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn state(&self, number: usize) -> State {
        let text = self.system.program.print(self.states[number], 2 * SHORT);
        State::closed(text.clone(), text)
    }

    fn steps(&mut self, state: usize) -> Result<(Vec<Step>, bool), Stop> {
        let all = self.system.firings(self.states[state])?;
        let mut steps = Vec::new();
        for firing in all.iter().take(MOST_STEPS) {
            let mut step = Step::new(self.source, &self.system.program.action(firing.action), &[]);
            step.target = Some(self.states.insert_full(firing.target).0);
            for &prefix in &firing.prefixes {
                let Some((text, place)) = self.system.prefix(prefix) else { continue };
                let thread = self.system.program.print(prefix, 60);
                step.prefixes.push(Part { text, thread, mark: Mark::new(self.source, &place) });
            }
            if let [first, _] = &step.prefixes[..] {
                step.kind = Kind::Handshake;
                step.label = format!("τ {}", first.text.trim_start_matches('\''));
            }
            steps.push(step);
        }
        Ok((steps, all.len() > MOST_STEPS))
    }
}
