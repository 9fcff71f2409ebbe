//! Plain terms in the notation of `Calculus.v`.

use super::family::Family;
use super::plain::{Plain, PlainId, Program};
use crate::base::deep;
use crate::model::{Label, Names, Symbols};

/// The levels of Coq's notations. A higher one binds more loosely.
const ATOM: u8 = 0;
const APPLICATION: u8 = 10;
const PREFIX: u8 = 45;
const SUM: u8 = 50;
const PAR: u8 = 60;
const BINDER: u8 = 62;

pub struct Printer<'a> {
    pub program: &'a Program,
    pub symbols: &'a Symbols,
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|item| item.to_string())).join("; "))
}

/// A Coq variable for a parameter. No keyword has one letter, or this prefix.
pub fn variable(parameter: &str) -> String {
    let is_letter = parameter.len() == 1 && parameter.chars().all(|letter| letter.is_ascii_lowercase());
    if is_letter { parameter.to_owned() } else { format!("n_{}", parameter.replace('_', "__").replace('-', "_d")) }
}

impl Printer<'_> {
    pub fn model(&self) -> String {
        let lines = self.program.definitions.iter().map(|definition| {
            let body = self.at(definition.body, BINDER);
            format!("\n  (\"{}\", ({}, {body}))", definition.name, self.names(&definition.horizon))
        });
        format!("[{}]", Vec::from_iter(lines).join(";"))
    }

    pub fn names(&self, names: &Names) -> String {
        list(names.iter().map(|name| format!("\"{}\"", self.symbols.name(name))))
    }

    fn label(&self, label: Label) -> String {
        format!("{}\"{}\"", label.sign(), self.symbols.name(label.name()))
    }

    /// A term as the argument of a function.
    pub fn argument(&self, id: PlainId) -> String {
        self.at(id, ATOM)
    }

    fn at(&self, id: PlainId, allowed: u8) -> String {
        let (level, text) = deep(|| self.term(id));
        if level > allowed { format!("({text})") } else { text }
    }

    fn term(&self, id: PlainId) -> (u8, String) {
        if let Some(&(count, part)) = self.program.copies.get(&id) {
            return (APPLICATION, format!("copies {count} {}", self.argument(part)));
        }
        match self.program.get(id) {
            Plain::Zero(horizon) => (APPLICATION, format!("Zero {}", self.names(horizon))),
            Plain::Name(position) => (APPLICATION, format!("Name \"{}\"", self.program.definitions[*position].name)),
            Plain::Prefix(action, blockers, then) => {
                let action = action.label().map_or("Tau".to_owned(), |label| self.label(label));
                let blockers = list(blockers.iter().map(|label| self.label(label)));
                (PREFIX, format!("{action} ∶ {blockers} · {}", self.at(*then, PREFIX)))
            }
            Plain::Sum(left, right) => (SUM, format!("{} + {}", self.at(*left, SUM), self.at(*right, PREFIX))),
            Plain::Par(left, right) => (PAR, format!("{} ∥ {}", self.at(*left, SUM), self.at(*right, PAR))),
            Plain::Restrict(body, names) => (BINDER, format!("{} \\ {}", self.at(*body, PREFIX), self.names(names))),
            Plain::Hide(body, names) => (BINDER, format!("{} // {}", self.at(*body, PREFIX), self.names(names))),
        }
    }

    /// The instances of a family, as the argument of a function.
    pub fn instance(&self, family: &Family) -> String {
        deep(|| match family {
            Family::Fixed(id) => self.argument(*id),
            Family::Copies { parameter, part, .. } => {
                format!("(copies {} {})", variable(parameter), self.argument(*part))
            }
            Family::Beside(parts) => {
                format!("({})", Vec::from_iter(parts.iter().map(|part| self.instance(part))).join(" ∥ "))
            }
            Family::Under(body, names) => format!("({} \\ {})", self.instance(body), self.names(names)),
        })
    }

    /// The same as a value of the type `family`.
    pub fn family(&self, family: &Family) -> String {
        deep(|| match family {
            Family::Fixed(id) => format!("(Fixed {})", self.argument(*id)),
            Family::Copies { parameter, least, part } => {
                format!("(Copies {least} {} {})", variable(parameter), self.argument(*part))
            }
            Family::Beside(parts) => {
                let parts = parts.iter().rev().map(|part| self.family(part));
                parts.reduce(|rest, part| format!("(Beside {part} {rest})")).unwrap_or_default()
            }
            Family::Under(body, names) => format!("(Under {} {})", self.family(body), self.names(names)),
        })
    }
}
