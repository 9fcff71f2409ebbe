//! Notes and hints, in words.

use crate::base::{Stop, counted, grouped};
use crate::engines::{Growth, Note, Values};
use crate::syntax::assignments;
use std::fmt::{self, Display, Formatter};

impl Display for Note {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Passed { depth, states: None } => write!(out, "all is well up to depth {depth}"),
            Self::Passed { depth, states: Some(states) } => {
                write!(out, "all is well up to depth {depth} ({} checked)", counted(*states, "state"))
            }
            Self::Explored { depth, states } => write!(out, "{} explored, to depth {depth}", counted(*states, "state")),
            Self::ForAll(least) => {
                let bounds: Vec<_> = least.iter().map(|(name, least)| format!("{name} >= {least}")).collect();
                write!(out, "the proof is for all {}", bounds.join(", "))
            }
            Self::Instants(count) => write!(out, "all is well for the first {}", counted(*count, "instant")),
            Self::Suspicion(suspicion) => write!(out, "{}", suspicion.to_string().trim_end()),
            Self::AtLeast { states, transitions } => {
                write!(out, "it has at least {} and {}", counted(*states, "state"), counted(*transitions, "transition"))
            }
            Self::AlsoGaveUp(method, stop) => write!(out, "the {method} engine gave up too: {stop}"),
            Self::Grows(Growth::Endless, place) => {
                write!(out, "the model may be infinite: recursion passes through the `|` at {place}")
            }
            Self::Grows(Growth::Steep, place) => write!(out, "the threads multiply again and again, as at {place}"),
            Self::PilesUp { part, copies } => {
                write!(
                    out,
                    "the model looks infinite: copies of `{part}` pile up, to {} in the last state",
                    grouped(copies)
                )
            }
            Self::Circuit { wires, registers, clauses } => {
                let size = format!("{}, {}", counted(*wires, "wire"), counted(*registers, "register"));
                write!(out, "{size}, and an invariant of {}", counted(*clauses, "clause"))
            }
            Self::NeverDone(actions) => {
                let more = if actions.len() > 8 { ", …" } else { "" };
                write!(out, "the process never does `{}`{more}", actions[..actions.len().min(8)].join("`, `"))
            }
            Self::LeastFailure(values) => write!(out, "the least instance that fails is {}", assignments(values)),
            Self::Tried { least, last, end } => {
                write!(out, "{}", tried(least, last.as_ref()))?;
                end.iter().try_for_each(|(values, stop)| write!(out, "; at {} {stop}", assignments(values)))
            }
        }
    }
}

fn tried(least: &Values, last: Option<&Values>) -> String {
    match (&least[..], last) {
        (_, None) => "no instance has been decided".to_owned(),
        ([(name, least)], Some(last)) => format!("it holds for {name} = {least} to {}", last[0].1),
        (_, Some(last)) => {
            format!("it holds for every instance up to {}, in the order of their sums", assignments(last))
        }
    }
}

/// What to try after a stop.
pub fn advice(stop: &Stop) -> &'static str {
    match stop {
        Stop::States(_) => "raise --max-states",
        Stop::Depth(_) => "raise --max-depth",
        Stop::Effort => "give --timeout, which lifts the bound on effort",
        Stop::Time => "raise --timeout",
        Stop::Memory(_) => "raise --max-memory",
        Stop::System(_) => "give it more memory, or check a smaller instance",
        Stop::Interrupted => "let it run longer",
        Stop::Unsupported(_) => "try another engine, or another property",
        Stop::TooLarge(_) => "check a smaller instance",
        Stop::Fault(_) => "please report it",
    }
}
