//! An instant that gets stuck, in Esterel's terms.

use crate::base::Numbered;
use crate::model::esterel::{Circuit, Reaction, Role};
use crate::syntax::{Place, Source, Span};
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// A test, a read of a value or an emission on a causality cycle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// `test`, `read` or `emit`.
    pub kind: &'static str,
    /// The signal that it tests or emits, or as `?S` the value that it reads or gives.
    pub signal: String,
    /// Where it stands.
    pub place: Place,
    #[serde(skip)]
    waits: bool,
    #[serde(skip)]
    of_value: bool,
}

impl Dependency {
    /// Whether `kind` is `test`.
    pub fn is_test(&self) -> bool {
        self.waits && !self.of_value
    }
}

/// Why an instant cannot reach its tick.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Causality {
    /// The signals that are neither emitted nor known to be absent, and as `?S` the values that are not final.
    pub undecided: Vec<String>,
    /// Each waits for the one before it, and the first for the last.
    pub cycle: Vec<Dependency>,
    /// The undecided signals that are not on the cycle, but wait for it.
    pub consequences: Vec<String>,
}

/// For each wire, whether it is undecided and waits for `first`, directly or through others.
fn waiting_for(first: Option<u32>, circuit: &Circuit, reaction: &Reaction) -> Vec<bool> {
    let mut readers = vec![Vec::new(); circuit.wires.len()];
    for (reader, wire) in circuit.wires.iter().enumerate().filter(|&(reader, _)| reaction.0[reader].is_none()) {
        for source in wire.links.iter().filter_map(|(literal, _)| literal.wire) {
            readers[source as usize].push(reader);
        }
    }
    let mut waits = vec![false; circuit.wires.len()];
    let mut pending = Vec::from_iter(first.map(|wire| wire as usize));
    while let Some(wire) = pending.pop() {
        if !std::mem::replace(&mut waits[wire], true) {
            pending.extend(&readers[wire]);
        }
    }
    waits
}

impl Causality {
    pub(crate) fn new(circuit: &Circuit, source: &Source, reaction: &Reaction) -> Self {
        let is_signal = |wire: u32| matches!(circuit.wires[wire as usize].role, Role::Signal | Role::Value);
        let undecided =
            (0..circuit.wires.len() as u32).filter(|&wire| is_signal(wire) && reaction.0[wire as usize].is_none());
        let undecided: Numbered<_> = undecided.map(|wire| circuit.name(wire).to_owned()).collect();
        let dependency = |waits, wire: u32, span: Span| {
            let of_value = circuit.wires[wire as usize].role == Role::Value;
            let kind = match (waits, of_value) {
                (true, true) => "read",
                (true, false) => "test",
                (false, _) => "emit",
            };
            let place = source.place_of(span);
            is_signal(wire).then(|| Dependency { kind, signal: circuit.name(wire).to_owned(), place, waits, of_value })
        };
        let wires = reaction.cycle(circuit);
        let mut cycle = Vec::new();
        for (index, &(wire, span)) in wires.iter().enumerate().rev() {
            cycle.extend(dependency(true, wires[(index + 1) % wires.len()].0, span));
            cycle.extend(dependency(false, wire, span));
        }
        // It starts at the test that stands first in the text.
        let tests = (0..cycle.len()).filter(|&index| cycle[index].waits);
        let first = tests.min_by_key(|&index| (cycle[index].place.line, cycle[index].place.column)).unwrap_or(0);
        cycle.rotate_left(first);
        let waits = waiting_for(wires.first().map(|&(wire, _)| wire), circuit, reaction);
        let on_cycle: Numbered<_> = cycle.iter().map(|step| step.signal.as_str()).collect();
        let waiting = (0..circuit.wires.len() as u32).filter(|&wire| is_signal(wire) && waits[wire as usize]);
        let consequences: Numbered<_> =
            waiting.map(|wire| circuit.name(wire)).filter(|name| !on_cycle.contains(name)).collect();
        let consequences = consequences.into_iter().map(str::to_owned).collect();
        Self { undecided: undecided.into_iter().collect(), cycle, consequences }
    }

    /// The undecided signals under their headings, those of the cycle first. No group is empty.
    pub(crate) fn groups(&self) -> Vec<(&'static str, Vec<&str>)> {
        let on_cycle: Numbered<_> = self.cycle.iter().map(|step| step.signal.as_str()).collect();
        let consequences: Numbered<_> = self.consequences.iter().map(String::as_str).collect();
        let (own, mut others): (Vec<_>, Vec<_>) =
            self.undecided.iter().map(String::as_str).partition(|name| on_cycle.contains(name));
        others.retain(|name| !consequences.contains(name));
        let mut groups = vec![
            ("undecided", own),
            ("as a consequence", consequences.into_iter().collect()),
            ("because of another cycle", others),
        ];
        groups.retain(|(_, signals)| !signals.is_empty());
        groups
    }

    pub(crate) fn has_values(&self) -> bool {
        self.cycle.iter().any(|step| step.of_value)
    }

    /// The part that one statement plays in the cycle.
    pub(crate) fn caption(&self, index: usize) -> String {
        let Dependency { waits, of_value, signal, .. } = &self.cycle[index];
        let closing = if index + 1 == self.cycle.len() { ", closing the cycle" } else { "" };
        match (waits, of_value) {
            (true, false) => format!("this waits to know whether {signal} is present"),
            (true, true) => format!("this waits until nothing more can write {signal}"),
            (false, false) => format!("which decides whether this emits {signal}{closing}"),
            (false, true) => format!("which must come before this writes {signal}{closing}"),
        }
    }
}

impl Display for Causality {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const MOST: usize = 12;
        let more = |count: usize| if count > MOST { format!(", and {} more", count - MOST) } else { String::new() };
        for (heading, signals) in self.groups() {
            writeln!(out, "{heading}: {}{}", signals[..signals.len().min(MOST)].join(", "), more(signals.len()))?;
        }
        writeln!(out)?;
        for (index, Dependency { place, .. }) in self.cycle.iter().enumerate().take(MOST) {
            write!(out, "{}", place.pointer(&self.caption(index)))?;
        }
        if self.cycle.len() > MOST {
            writeln!(out, "…{}, which --json lists", more(self.cycle.len()))?;
        }
        Ok(())
    }
}
