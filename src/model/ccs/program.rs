//! A CCS file, and its agents as terms without parameters.

use crate::base::{Numbered, Ordered};
use crate::model::{Action, Label, Name, Symbols};
use crate::syntax::ccs::File;
use crate::syntax::{Diagnostic, Place, Source, Span};
use rustc_hash::FxHashMap;

/// More of an agent's arguments than any result shows.
#[cfg(feature = "prover")]
const ARGUMENT_BYTES: usize = 1000;

/// A file that has been read and checked.
#[derive(Debug)]
pub struct Ccs {
    /// For a CAAL project, the text inside it.
    pub source: Source,
    pub file: File,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(super) u32);

/// A restriction, a relabelling, or several in a row: what becomes of `a` for each name that is
/// touched, in order. `None` is restricted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Map(pub(super) Vec<(Name, Option<Action>)>);

impl FromIterator<(Name, Option<Action>)> for Map {
    /// Of two entries for one name, the first counts.
    fn from_iter<I: IntoIterator<Item = (Name, Option<Action>)>>(entries: I) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|&(name, _)| name);
        entries.dedup_by_key(|&mut (name, _)| name);
        entries.retain(|&(name, image)| image != Some(Action::Label(name.label())));
        Self(entries)
    }
}

pub(super) fn co(action: Action) -> Action {
    action.label().map_or(action, |label| Action::Label(label.co()))
}

impl Map {
    pub(super) fn apply(&self, action: Action) -> Option<Action> {
        let Some(label) = action.label() else { return Some(action) };
        match self.0.binary_search_by_key(&label.name(), |&(name, _)| name) {
            Ok(index) => self.0[index].1.map(|image| if label.is_output() { co(image) } else { image }),
            Err(_) => Some(action),
        }
    }

    /// This map, and after it `outer`.
    pub(super) fn then(&self, outer: &Self) -> Self {
        let own = self.0.iter().map(|&(name, image)| (name, image.and_then(|image| outer.apply(image))));
        own.chain(outer.0.iter().copied()).collect()
    }
}

/// An agent without parameters. Equal ones are one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Nil,
    Prefix(Action, Id),
    Sum(Box<[Id]>),
    /// Each part with its number of copies.
    Par(Box<[(Id, u32)]>),
    /// The position of a map, and its operand.
    Map(u32, Id),
    /// The position of an instance.
    Agent(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Action(Action),
    Set(Vec<Name>),
    Agent(Id),
}

/// All that some agents of a file can reach, with its parameters filled in.
pub struct Program {
    pub(super) symbols: Symbols,
    pub(super) sources: Vec<Source>,
    pub(super) terms: Numbered<Term>,
    pub(super) maps: Numbered<Map>,
    /// A definition's name and arguments, and its body.
    pub(super) instances: Ordered<(std::sync::Arc<str>, Vec<Value>), Id>,
    /// The instance that a body is printed as.
    pub(super) names: FxHashMap<Id, u32>,
    /// Where each term is first written.
    pub(super) spans: FxHashMap<Id, Span>,
    pub roots: Vec<Id>,
    /// Whether a state that has come to its end is to step silently to itself, so that it is no deadlock.
    pub idles: bool,
}

impl Program {
    pub(super) fn add(&mut self, term: Term) -> Id {
        Id(self.terms.insert_full(term).0 as u32)
    }

    pub(super) fn term(&self, id: Id) -> &Term {
        &self.terms[id.0 as usize]
    }

    /// A name's operand is its body.
    pub(super) fn operands(&self, id: Id) -> Vec<Id> {
        match self.term(id) {
            Term::Nil => Vec::new(),
            Term::Prefix(_, one) | Term::Map(_, one) => vec![*one],
            Term::Sum(parts) => parts.to_vec(),
            Term::Par(parts) => parts.iter().map(|&(part, _)| part).collect(),
            Term::Agent(instance) => vec![self.instances[*instance as usize]],
        }
    }

    pub(super) fn place(&self, span: Span) -> Place {
        self.sources[span.source as usize].place_of(span)
    }

    /// `a`, `'a` or `tau`.
    pub fn action(&self, action: Action) -> String {
        let spell =
            |label: Label| format!("{}{}", if label.is_output() { "'" } else { "" }, self.symbols.name(label.name()));
        action.label().map_or_else(|| "tau".to_owned(), spell)
    }

    /// `?a`, `!a` or `tau`, as its translation has it. The label of a graph stays as it is.
    #[cfg(feature = "prover")]
    pub fn signed_action(&self, action: Action) -> String {
        match self.sources[0].language() {
            crate::syntax::Language::Aut => self.action(action),
            _ => self.symbols.action(action),
        }
    }

    /// Whether nothing is left of an agent but zeros.
    pub fn has_ended(&self, id: Id) -> bool {
        let mut parts = Numbered::from_iter([id]);
        let mut done = 0;
        while let Some(&part) = parts.get_index(done) {
            if let Term::Prefix(..) = self.term(part) {
                return false;
            }
            parts.extend(self.operands(part));
            done += 1;
        }
        true
    }

    /// An agent as text, cut with `…` after about `most` bytes.
    pub fn print(&self, id: Id, most: usize) -> String {
        let mut text = String::new();
        self.write(id, 0, most, &mut text);
        match text.char_indices().nth(most) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }

    /// A definition's name with its arguments.
    #[cfg(feature = "prover")]
    pub(super) fn print_instance(&self, instance: u32) -> String {
        let mut text = String::new();
        self.write_term(Term::Agent(instance), 0, ARGUMENT_BYTES, &mut text);
        text
    }

    /// `level` is how tightly the place binds: `+` 0, `|` 1, a prefix 2, a restriction 3.
    fn write(&self, id: Id, level: u8, most: usize, text: &mut String) {
        let term = self.names.get(&id).map_or_else(|| self.term(id).clone(), |&at| Term::Agent(at));
        self.write_term(term, level, most, text);
    }

    fn write_term(&self, term: Term, level: u8, most: usize, text: &mut String) {
        let own = match term {
            Term::Sum(_) => 0,
            Term::Par(_) => 1,
            Term::Prefix(..) => 2,
            _ => 3,
        };
        let part = |id, level, sign: &str, text: &mut String| {
            if text.len() <= 4 * most {
                *text += sign;
                crate::base::deep(|| self.write(id, level, most, text));
            }
        };
        if own < level {
            text.push('(');
        }
        match term {
            Term::Nil => text.push('0'),
            Term::Prefix(action, then) => part(then, 2, &format!("{}.", self.action(action)), text),
            Term::Sum(parts) => {
                parts.iter().enumerate().for_each(|(at, &one)| part(one, 1, if at > 0 { " + " } else { "" }, text))
            }
            Term::Par(parts) => {
                let parts = parts.iter().flat_map(|&(one, count)| std::iter::repeat_n(one, most.min(count as usize)));
                parts.enumerate().for_each(|(at, one)| part(one, 2, if at > 0 { " | " } else { "" }, text));
            }
            Term::Map(map, inner) => {
                part(inner, 3, "", text);
                let entries =
                    || self.maps[map as usize].0.iter().map(|&(name, image)| (self.symbols.name(name), image));
                let hidden: Vec<_> = entries().filter(|entry| entry.1.is_none()).map(|entry| entry.0).collect();
                let rules: Vec<_> =
                    entries().filter_map(|(old, new)| Some(format!("{}/{old}", self.action(new?)))).collect();
                if !hidden.is_empty() {
                    *text += &format!(" \\ {{{}}}", hidden.join(", "));
                }
                if !rules.is_empty() {
                    *text += &format!("[{}]", rules.join(", "));
                }
            }
            Term::Agent(instance) => {
                let Some(((name, values), _)) = self.instances.get_index(instance as usize) else { return };
                *text += name;
                for (at, value) in values.iter().enumerate() {
                    *text += if at > 0 { ", " } else { "(" };
                    match value {
                        Value::Action(action) => *text += &self.action(*action),
                        Value::Set(names) => {
                            *text += &format!("{{{}}}", self.symbols.names(&names.iter().copied().collect()).join(", "))
                        }
                        Value::Agent(agent) => part(*agent, 0, "", text),
                    }
                }
                if !values.is_empty() {
                    text.push(')');
                }
            }
        }
        if own < level {
            text.push(')');
        }
    }
}
