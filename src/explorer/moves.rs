//! What one state can do and what it cannot, in the words that the page shows.

use super::document::Mark;
use crate::base::{Numbered, Stop};
use crate::kernel::{self, Calculus};
use crate::model::Spt;
use crate::model::ccs::{Firing, System};
use crate::report::{Blocked, Prefix, Role, Transition, entries};
use crate::syntax::Source;
use serde::Serialize;

/// The most steps of one state that are shown, and again the most blocked ones.
pub const MOST_STEPS: usize = 100;
/// The most prefixes that are listed for one step. A tick has one for each thread.
pub const MOST_PREFIXES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Visible,
    Silent,
    Handshake,
    Tick,
    /// Of an Esterel module.
    Instant,
    /// An instant that emits nothing and changes nothing.
    Idle,
    /// An instant that is not constructive.
    Stuck,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Step {
    /// The action. A silent one has the channel or clock behind it.
    pub label: String,
    pub kind: Kind,
    /// A blocked step has none, and so for the next two. Classical CCS has neither of them.
    pub target: Option<usize>,
    pub blocking: Option<String>,
    pub prediction: Option<String>,
    pub prefixes: Vec<Part>,
    pub blockers: Vec<Part>,
}

/// A prefix that fires, or a label that blocks, with its thread.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Part {
    pub text: String,
    pub thread: String,
    pub mark: Option<Mark>,
}

impl Step {
    pub fn bare(kind: Kind, label: String) -> Self {
        Self { label, kind, target: None, blocking: None, prediction: None, prefixes: Vec::new(), blockers: Vec::new() }
    }

    /// A step of which only the action is known.
    pub fn of_action(action: &str) -> Self {
        match action {
            "tau" => Self::bare(Kind::Silent, "τ".to_owned()),
            _ if action.starts_with('#') => Self::bare(Kind::Tick, action.to_owned()),
            _ => Self::bare(Kind::Visible, action.to_owned()),
        }
    }

    /// `source` is the page's text, of which the model may be a translation.
    pub fn of_prefixes(source: &Source, model: &Spt, action: &str, prefixes: &[Prefix]) -> Self {
        let step = match prefixes.first().map(|first| (first.role, first)) {
            Some((Role::HiddenTick, first)) => Self::bare(Kind::Tick, format!("τ {}", first.action)),
            Some((Role::Handshake, first)) => {
                let channel = model.glossary.as_ref().map_or(first.name.clone(), |words| words.channel(&first.name));
                Self::bare(Kind::Handshake, format!("τ {channel}"))
            }
            _ => Self::of_action(&model.as_written(action.to_owned())),
        };
        let part = |one: &Prefix| Part {
            text: model.as_written(one.prefix.clone()),
            thread: one.thread.clone(),
            mark: Mark::new(source, &one.place),
        };
        Self { prefixes: prefixes.iter().take(MOST_PREFIXES).map(part).collect(), ..step }
    }

    pub fn of_transition(source: &Source, model: &Spt, told: &Transition) -> Self {
        let has_priorities = model.glossary.is_none();
        Self {
            blocking: has_priorities.then(|| entries(&told.blocking, false)),
            prediction: has_priorities.then(|| entries(&told.prediction, true)),
            ..Self::of_prefixes(source, model, &told.action, &told.prefixes)
        }
    }

    /// The blocked steps of a state, and whether there are more than those.
    pub fn blocked(source: &Source, calculus: &Calculus, state: &kernel::State) -> Result<(Vec<Self>, bool), Stop> {
        let all = Blocked::all(calculus, state, MOST_STEPS + 1, |_| true)?;
        let step = |step: &Blocked| {
            let blockers = step.blockers.iter().map(|one| Part {
                text: one.label.clone(),
                thread: one.thread.clone(),
                mark: Mark::new(source, &one.place),
            });
            let blockers = blockers.collect::<Numbered<_>>().into_iter().collect();
            Self { blockers, ..Self::of_prefixes(source, calculus.model, &step.action, &step.prefixes) }
        };
        Ok((all.iter().take(MOST_STEPS).map(step).collect(), all.len() > MOST_STEPS))
    }

    pub fn of_firing(source: &Source, system: &System, firing: &Firing) -> Self {
        let action = system.program.action(firing.action);
        let mut step = if action == "tau" { Self::of_action(&action) } else { Self::bare(Kind::Visible, action) };
        for &prefix in &firing.prefixes {
            let Some((text, place)) = system.prefix(prefix) else { continue };
            let thread = system.program.print(prefix, 60);
            step.prefixes.push(Part { text, thread, mark: Mark::new(source, &place) });
        }
        if let [first, _] = &step.prefixes[..] {
            step.kind = Kind::Handshake;
            step.label = format!("τ {}", first.text.trim_start_matches('\''));
        }
        step
    }
}
