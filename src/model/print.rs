//! Terms and states as text that parses back to a congruent term.

#[cfg(feature = "prover")]
mod agent;
#[cfg(feature = "prover")]
mod state;

use super::{InstanceId, Names, Operator, Renaming, Spt, Term};
use crate::base::deep;

/// How tightly the place of a term binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Bind,
    Par,
    Sum,
    Prefix,
    Atom,
}

impl Spt {
    /// A term as text, cut with `…` after about `most` bytes.
    pub(crate) fn print(&self, term: &Term, most: usize) -> String {
        self.print_at(term, Level::Bind, most)
    }

    /// A term as it stands after a prefix.
    #[cfg(feature = "prover")]
    pub(crate) fn print_continuation(&self, term: &Term, most: usize) -> String {
        self.print_at(term, Level::Prefix, most)
    }

    fn print_at(&self, term: &Term, level: Level, most: usize) -> String {
        #[cfg(feature = "prover")]
        if let Some(glossary) = &self.glossary {
            return Printer::run(self, most, |printer| printer.agent(glossary, term, level));
        }
        Printer::run(self, most, |printer| printer.term(term, level))
    }

    /// An action in the notation of the terms.
    #[cfg(feature = "prover")]
    pub(crate) fn print_action(&self, action: super::Action) -> String {
        self.as_written(self.symbols.action(action))
    }

    /// A label, or a prefix without blockers, in the notation of the terms.
    #[cfg(feature = "prover")]
    pub(crate) fn as_written(&self, signed: String) -> String {
        self.glossary.as_ref().map(|glossary| glossary.action(&signed)).unwrap_or(signed)
    }

    /// `?r:[?w]`.
    pub(crate) fn print_prefix(&self, action: super::Action, blockers: &super::Labels) -> String {
        let action = self.symbols.action(action);
        if blockers.is_empty() { action } else { format!("{action}:[{}]", self.symbols.labels(blockers).join(", ")) }
    }
}

struct Printer<'m> {
    model: &'m Spt,
    text: String,
    most: usize,
}

impl<'m> Printer<'m> {
    fn run(model: &'m Spt, most: usize, write: impl FnOnce(&mut Self)) -> String {
        let mut printer = Self { model, text: String::new(), most };
        write(&mut printer);
        if printer.full() {
            let end = (0..=most).rev().find(|&end| printer.text.is_char_boundary(end)).unwrap_or(0);
            printer.text.truncate(end);
            printer.text.push('…');
        }
        printer.text
    }

    fn full(&self) -> bool {
        self.text.len() > self.most
    }

    fn bracketed(&mut self, needed: bool, write: impl FnOnce(&mut Self)) {
        if needed {
            self.text.push('(');
        }
        deep(|| write(self));
        if needed {
            self.text.push(')');
        }
    }

    fn joined<T>(&mut self, parts: &[T], sign: &str, mut write: impl FnMut(&mut Self, &T)) {
        for (index, part) in parts.iter().enumerate() {
            if self.full() {
                return;
            }
            if index > 0 {
                self.text += sign;
            }
            write(self, part);
        }
    }

    fn term(&mut self, term: &Term, level: Level) {
        let model = self.model;
        let node = &self.model[term.node];
        if self.full() {
            return;
        }
        if let Some(owner) = node.owner.filter(|&owner| model[owner].body == term.node) {
            return self.call(owner, &term.renaming);
        }
        match &node.operator {
            Operator::Zero => {
                let horizon = model.horizon(term);
                self.text +=
                    &if horizon.is_empty() { "0".to_owned() } else { format!("0_{}", model.symbols.list(&horizon)) };
            }
            Operator::Prefix { action, blockers, then } => self.bracketed(level > Level::Prefix, |this| {
                this.text += &model.print_prefix(term.renaming.action(*action), &term.renaming.labels(blockers));
                this.text += ". ";
                this.term(&model.operand(term, *then), Level::Prefix);
            }),
            Operator::Sum(parts) => self.bracketed(level > Level::Sum, |this| {
                this.joined(parts, " + ", |this, &part| this.term(&model.operand(term, part), Level::Prefix));
            }),
            Operator::Par(parts) => self.bracketed(level > Level::Par, |this| {
                this.joined(parts, " | ", |this, &part| this.term(&model.operand(term, part), Level::Sum));
            }),
            Operator::Copies(part, count) => self.bracketed(level > Level::Prefix, |this| {
                this.copies(*count, Level::Prefix, |this, level| this.term(&model.operand(term, *part), level));
            }),
            Operator::Bind(..) => {
                let (body, bound) = model.enter_apart(term);
                self.binder(&bound, level, |this, level| this.term(&body, level));
            }
            Operator::Call(instance, _) => {
                self.call(*instance, &model.unfold(term).expect("a name has a body").renaming)
            }
        }
    }

    fn copies(&mut self, count: u32, level: Level, write: impl FnOnce(&mut Self, Level)) {
        write(self, if count > 1 { Level::Atom } else { level });
        if count > 1 {
            self.text += &format!("^{count}");
        }
    }

    fn binder(&mut self, names: &Names, level: Level, body: impl FnOnce(&mut Self, Level)) {
        if names.is_empty() {
            return deep(|| body(self, level));
        }
        self.bracketed(level > Level::Bind, |this| {
            body(this, Level::Atom);
            let clocks: Names = names.iter().filter(|name| name.is_clock()).collect();
            for (sign, names) in [('\\', names.minus(&clocks)), ('/', clocks)] {
                if !names.is_empty() && !this.full() {
                    this.text += &format!(" {sign} {}", this.model.symbols.list(&names));
                }
            }
        });
    }

    fn call(&mut self, instance: InstanceId, renaming: &Renaming) {
        let symbols = &self.model.symbols;
        let channels = &self.model[instance].channels;
        let mut arguments: Vec<_> = channels.iter().map(|&channel| symbols.name(renaming.name(channel))).collect();
        let formal: Names = channels.iter().copied().collect();
        for &(from, to) in renaming.pairs().iter().filter(|&&(from, _)| !formal.contains(from)) {
            let mark = if from.is_clock() { "#" } else { "" };
            arguments.push(format!("{mark}{} = {mark}{}", symbols.name(from), symbols.name(to)));
        }
        self.text += &self.model.instance_name(instance);
        if !arguments.is_empty() {
            self.text += &format!("({})", arguments.join(", "));
        }
    }
}
