//! A signal that gets two values in one instant, in Esterel's terms.

use crate::model::esterel::{Circuit, Clash};
use crate::syntax::{Place, Source};
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// Two emissions in one instant, of a signal or a trap that has no `combine`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DoubleEmission {
    /// The signal or the trap.
    pub signal: String,
    /// Where the two stand. They are one place if a loop or two `run`s reach it twice.
    pub places: [Place; 2],
    /// Whether the first is an input. Then its place is the declaration.
    pub input: bool,
}

impl DoubleEmission {
    pub(crate) fn new(circuit: &Circuit, source: &Source, clash: &Clash) -> Self {
        let first = clash.first.unwrap_or(circuit.wires[clash.signal as usize].span);
        Self {
            signal: circuit.name(clash.signal).to_owned(),
            places: [first, clash.second].map(|span| source.place_of(span)),
            input: clash.first.is_none(),
        }
    }

    /// Each place, with the part that it plays.
    pub(crate) fn captions(&self) -> [(&Place, String); 2] {
        let [first, second] = &self.places;
        let giver = if self.input { "the environment" } else { "this" };
        let again =
            if first == second { "and another copy of it gives a second" } else { "and this gives it a second" };
        [(first, format!("{giver} gives {} a value", self.signal)), (second, again.to_owned())]
    }
}

impl Display for DoubleEmission {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.captions().iter().try_for_each(|(place, caption)| write!(out, "{}", place.pointer(caption)))
    }
}
