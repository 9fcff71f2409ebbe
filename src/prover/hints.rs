//! What would help a goal that the default bounds have ended, for the case in hand.

use crate::base::{Stop, Watch};
use crate::engines::{Answer, Engine, Growth, Note};
use crate::kernel::{Instances, StateProperty};
use crate::model::Spt;

/// `None` if the stop tells all.
pub fn for_states(
    stop: &Stop,
    engine: Engine,
    model: &Spt,
    property: StateProperty,
    growth: Option<Growth>,
) -> Option<String> {
    let more = match stop {
        Stop::Effort => "give --timeout to search for longer",
        Stop::Memory(_) => "raise --max-memory",
        _ => return None,
    };
    let remedy = match (engine, growth, property) {
        (Engine::Explicit | Engine::Reduced | Engine::Symbolic, ..) => "try --engine auto".to_owned(),
        (_, Some(Growth::Endless), _) => {
            return Some("no search of states ends on an infinite model: limit the threads that it spawns".to_owned());
        }
        (.., StateProperty::UniqueNormalForm) => {
            format!(
                "only composition spares this property a visit to every state: try `coherent`, which implies it, or {}",
                smaller(model)
            )
        }
        _ => smaller(model),
    };
    Some(format!("{remedy}, or {more}"))
}

pub fn for_graph(answer: &Answer) -> Option<String> {
    let endless = |note: &Note| matches!(note, Note::Grows(Growth::Endless, _) | Note::PilesUp { .. });
    let remedy = match answer.notes.iter().any(endless) {
        true => "limit the threads that the model spawns",
        false => "check a smaller model, or give --timeout to search for longer",
    };
    (answer.stop() == Some(&Stop::Effort)).then(|| format!("this property needs every state: {remedy}"))
}

pub fn for_family(family: &Instances, watch: &Watch) -> String {
    let verb = if watch.has_deadline() { "raise" } else { "give" };
    let proof = match family.provable {
        Some(StateProperty::DeadlockFree) => {
            "a proof needs each wait to end near its thread, or by a count that the arguments keep"
        }
        Some(_) => {
            "a proof needs a priority between the two prefixes, or a simple reason why they are never both enabled"
        }
        None => "for a verdict, drop `for all` and check the size that you need",
    };
    format!("{verb} --timeout to try more instances; {proof}")
}

/// Names the largest parameter, which is most likely the size.
fn smaller(model: &Spt) -> String {
    match model.parameters.iter().max_by_key(|&(_, value)| value).filter(|&(_, &value)| value > 1) {
        Some((name, value)) => format!("check a smaller instance, as with --set {name}={}", value / 2),
        None => "check a smaller model".to_owned(),
    }
}
