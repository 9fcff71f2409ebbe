//! The steps of a CCS agent, by Milner's rules and in its own notation.

use super::{SHORT, Steps, Transition};
use crate::base::{Ordered, Stop};
use crate::model::ccs::System;
use crate::syntax::Place;
use std::collections::BTreeSet;
use std::fmt;

/// A signed action, and the lines and columns of the prefixes that take it.
type Key = (String, BTreeSet<(usize, usize)>);

fn key(action: &str, places: impl Iterator<Item = Place>) -> Key {
    (action.to_owned(), places.map(|place| (place.line, place.column)).collect())
}

impl Steps {
    /// `translated` are the steps of its translation into the calculus, if it has one. They have the strategic labels.
    pub(crate) fn of_agent(mut system: System, translated: Option<Self>) -> Result<Self, Stop> {
        let state = system.state(system.program.roots[0])?;
        let firings = system.firings(state)?;
        let program = &system.program;
        let most = ((64 << 20) / (firings.len() + 1)).max(SHORT);
        let mut twins = Ordered::default();
        for step in translated.into_iter().flat_map(|steps| steps.transitions) {
            twins.insert(key(&step.action, step.prefixes.iter().map(|one| one.place.clone())), step);
        }
        let mut transitions = Vec::new();
        for firing in firings.iter() {
            let action = program.signed_action(firing.action);
            let places = firing.prefixes.iter().filter_map(|&prefix| Some(system.prefix(prefix)?.1));
            let target = program.print(firing.target, most);
            transitions.push(match twins.get(&key(&action, places)) {
                Some(twin) => Transition { target, ..twin.clone() },
                None => Transition {
                    action,
                    target,
                    blocking: Vec::new(),
                    prediction: Vec::new(),
                    prefixes: Vec::new(),
                    key: String::new(),
                },
            });
        }
        let agent_actions = Some(firings.iter().map(|firing| program.action(firing.action)).collect());
        Ok(Self { state: program.print(state, most), transitions, blocked: Vec::new(), agent_actions })
    }

    pub(super) fn write_of_agent(&self, actions: &[String], out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (action, transition) in actions.iter().zip(&self.transitions) {
            writeln!(out, "  {action} → {}", transition.target)?;
        }
        Ok(())
    }
}
