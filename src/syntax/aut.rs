//! Aldebaran graphs, read as CCS: state 3 is the agent `S3`, which is the sum of its transitions.

use super::ast::Word;
use super::ccs::{Action, Agent, Definition, File};
use super::cursor::{Read, is_space};
use super::{Diagnostic, Source, Span};
use crate::base::{Ordered, Watch, budget, counted, grouped, limits};

const HEADER: &str = "the first line is `des (initial, transitions, states)`";
const TRANSITION: &str = "a transition is `(from, \"label\", to)`, on a line of its own";
/// About what one transition takes by the time that it is part of an agent.
const BYTES_A_TRANSITION: usize = 600;

struct Transition<'a> {
    from: usize,
    label: &'a str,
    to: usize,
}

/// Its methods take slices of the text.
struct Reader<'a>(&'a Source);

pub fn parse_file(source: &Source) -> Read<File> {
    let reader = Reader(source);
    let mut lines = source.text().lines().map(|line| line.trim_matches(is_space)).filter(|line| !line.is_empty());
    let header = lines.next().unwrap_or(source.text());
    let Some(fields) = header.strip_prefix("des") else { return Err(reader.error(header, "expected `des`", HEADER)) };
    let [initial, count, states] = reader.triple(fields, HEADER)?;
    let promised = reader.number(count, HEADER)?;
    let states = reader.number(states, HEADER)?;
    let initial = reader.state(initial, states)?;
    let mut transitions = Vec::new();
    for line in lines {
        budget::pace(transitions.len()).map_err(Diagnostic::unread)?;
        if transitions.len() == limits::TRANSITIONS {
            let message = format!("the graph has more than the limit of {} transitions", grouped(limits::TRANSITIONS));
            return Err(reader.error(line, message, "minimise it first"));
        }
        transitions.push(reader.transition(line, states)?);
    }
    if transitions.len() != promised {
        let found = counted(transitions.len(), "transition");
        let message = format!("the file has {found}, and its first line says {}", grouped(promised));
        return Err(reader.error(count, message, "it may be cut short: write it again, or correct the number"));
    }
    Watch::default().reserve_if_large(transitions.len() * BYTES_A_TRANSITION).map_err(Diagnostic::unread)?;
    Ok(reader.agents(initial, &transitions, reader.span(header)))
}

impl<'a> Reader<'a> {
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr() as usize - self.0.text().as_ptr() as usize;
        Span { source: 0, start: start as u32, end: (start + part.len()) as u32 }
    }

    fn error(&self, part: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        let span = self.span(part);
        Diagnostic::error(message).at(self.0.place_of(span)).hint(hint)
    }

    /// The middle field may have commas of its own.
    fn triple(&self, text: &'a str, hint: &str) -> Read<[&'a str; 3]> {
        let fields = || {
            let inner = text.trim_start().strip_prefix('(')?.strip_suffix(')')?;
            let (first, rest) = inner.split_once(',')?;
            let (middle, last) = rest.rsplit_once(',')?;
            Some([first, middle, last].map(str::trim))
        };
        fields().ok_or_else(|| self.error(text, "expected three fields in brackets", hint))
    }

    fn number(&self, text: &str, hint: &str) -> Read<usize> {
        text.parse().map_err(|_| self.error(text, "expected a number", hint))
    }

    fn state(&self, text: &str, states: usize) -> Read<usize> {
        let state = self.number(text, "states are numbered from 0")?;
        if state >= states {
            let message = format!("there is no state {state}: the first line says {}", counted(states, "state"));
            return Err(self.error(text, message, "states are numbered from 0"));
        }
        Ok(state)
    }

    fn transition(&self, line: &'a str, states: usize) -> Read<Transition<'a>> {
        let [from, written, to] = self.triple(line, TRANSITION)?;
        let label = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(written);
        if label.is_empty() || label.contains(|c: char| c == '"' || c.is_control()) {
            let message = "a label cannot be empty, nor hold `\"` or a control character";
            return Err(self.error(written, message, TRANSITION));
        }
        Ok(Transition { from: self.state(from, states)?, label, to: self.state(to, states)? })
    }

    /// The initial state comes last, as the agent that a file is about does.
    fn agents(&self, initial: usize, transitions: &[Transition], header: Span) -> File {
        let mut file = File::default();
        let has_tau = transitions.iter().any(|one| one.label == "tau");
        let cadp = transitions.iter().find(|one| one.label == "i").filter(|_| !has_tau);
        if let Some(first) = cadp {
            let warning = self.error(first.label, "`i` is read as the silent action", "if it is visible, rename it");
            let warning = warning.note("CADP writes it so, and the file has no `tau`");
            file.warnings.push(Diagnostic { severity: super::Severity::Warning, ..warning });
        }
        let name = |state: usize, span| Word { text: format!("S{state}").into(), span };
        let mut summands = Ordered::<usize, Vec<usize>>::from_iter([(initial, Vec::new())]);
        for &Transition { from, label, to } in transitions {
            let span = self.span(label);
            let label = if cadp.is_some() && label == "i" { "tau" } else { label };
            let co_name = label.strip_prefix('\'').filter(|&rest| rest != "tau" && !rest.starts_with('\''));
            let text = co_name.unwrap_or(label).into();
            let action = Action { name: Word { text, span }, co: co_name.is_some(), span };
            file.agents.push((Agent::Call(name(to, span), Vec::new()), span));
            file.agents.push((Agent::Prefixed(vec![action], file.agents.len() - 1), span));
            summands.entry(from).or_default().push(file.agents.len() - 1);
            summands.entry(to).or_default();
        }
        summands.move_index(0, summands.len() - 1);
        for (state, parts) in summands {
            file.agents.push((Agent::Sum(parts), header));
            let definition =
                Definition { name: name(state, header), parameters: Vec::new(), body: file.agents.len() - 1 };
            file.definitions.insert(definition.name.text.clone(), definition);
        }
        file
    }
}
