//! Finds the CCS restrictions that cover less than they seem to.

use super::ccs::{Agent, Agents};
use super::{Diagnostic, Source, Span};
use crate::base::limits;

/// Those without brackets that end a `|`, or that restrict only the `0` after a prefix.
pub fn restrictions(agents: &Agents, source: &Source) -> Vec<Span> {
    let continuation = |part: usize| match agents[part].0 {
        Agent::Prefixed(_, then) => then,
        _ => part,
    };
    let operand = |part: usize| match agents[continuation(part)].0 {
        Agent::Restrict(operand, _) => Some(&agents[operand].0),
        _ => None,
    };
    let mut found = Vec::new();
    for (agent, whole) in agents {
        let last = match agent {
            Agent::Prefixed(_, then) if matches!(operand(*then), Some(Agent::Nil)) => *then,
            // Who restricts an earlier part too knows how far a restriction reaches.
            Agent::Par(parts) => match parts.iter().position(|&part| operand(part).is_some()) {
                Some(first) if first + 1 == parts.len() => continuation(parts[first]),
                _ => continue,
            },
            _ => continue,
        };
        let span = agents[last].1;
        let has_brackets = span.end != whole.end || source.text()[span.start as usize..].starts_with('(');
        if !has_brackets && found.last() != Some(&span) && found.len() < limits::WARNINGS {
            found.push(span);
        }
    }
    found
}

pub fn warning(span: Span, source: &Source) -> Diagnostic {
    Diagnostic::warning("restriction binds tightest, so this one covers only the agent just before it")
        .at(source.place_of(span))
        .note("`P | a.Q \\ {a}` is read as `P | a.(Q \\ {a})`")
        .hint("write the brackets that you mean, as in `(P | a.Q) \\ {a}`")
}
