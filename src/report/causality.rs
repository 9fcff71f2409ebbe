//! An instant that gets stuck, in Esterel's terms.

use crate::base::Numbered;
use crate::model::esterel::{Circuit, Reaction, Role};
use crate::syntax::{Place, Source, Span};
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// A test or an emission on a causality cycle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// `test` or `emit`.
    pub kind: &'static str,
    /// The signal that it tests or emits.
    pub signal: String,
    /// Where it stands.
    pub place: Place,
}

/// Why an instant cannot reach its tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Causality {
    /// The signals that are neither emitted nor known to be absent.
    pub undecided: Vec<String>,
    /// Each waits for the one before it, and the first for the last.
    pub cycle: Vec<Dependency>,
}

impl Causality {
    pub(crate) fn new(circuit: &Circuit, source: &Source, reaction: &Reaction) -> Self {
        let is_signal = |wire: u32| circuit.wires[wire as usize].role == Role::Signal;
        let undecided =
            (0..circuit.wires.len() as u32).filter(|&wire| is_signal(wire) && reaction.0[wire as usize].is_none());
        let undecided: Numbered<_> = undecided.map(|wire| circuit.name(wire).to_owned()).collect();
        let dependency = |kind, wire, span: Span| {
            let place = source.place(span.start as usize, span.end as usize);
            is_signal(wire).then(|| Dependency { kind, signal: circuit.name(wire).to_owned(), place })
        };
        let (wires, mut cycle) = (reaction.cycle(circuit), Vec::new());
        for (index, &(wire, span)) in wires.iter().enumerate().rev() {
            cycle.extend(dependency("test", wires[(index + 1) % wires.len()].0, span));
            cycle.extend(dependency("emit", wire, span));
        }
        // It starts at the test that stands first in the text.
        let tests = (0..cycle.len()).filter(|&index| cycle[index].kind == "test");
        let first = tests.min_by_key(|&index| (cycle[index].place.line, cycle[index].place.column)).unwrap_or(0);
        cycle.rotate_left(first);
        Self { undecided: undecided.into_iter().collect(), cycle }
    }

    /// The part that one statement plays in the cycle.
    pub(crate) fn caption(&self, index: usize) -> String {
        let Dependency { kind, signal, .. } = &self.cycle[index];
        match (*kind, index + 1 == self.cycle.len()) {
            ("test", _) => format!("this waits to know whether {signal} is present"),
            (_, false) => format!("which decides whether this emits {signal}"),
            (_, true) => format!("which decides whether this emits {signal}, closing the cycle"),
        }
    }
}

impl Display for Causality {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const MOST: usize = 12;
        let more = |count: usize| if count > MOST { format!(", and {} more", count - MOST) } else { String::new() };
        let shown = &self.undecided[..self.undecided.len().min(MOST)];
        writeln!(out, "undecided: {}{}\n", shown.join(", "), more(self.undecided.len()))?;
        for (index, Dependency { place, .. }) in self.cycle.iter().enumerate().take(MOST) {
            write!(out, "{}", place.pointer(&self.caption(index)))?;
        }
        if self.cycle.len() > MOST {
            writeln!(out, "…{}, which --json lists", more(self.cycle.len()))?;
        }
        Ok(())
    }
}
