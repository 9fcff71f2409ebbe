//! The terms and states of an agent's translation, as CCS that reads back as an agent with the same transitions.

use super::{Level, Printer};
use crate::model::ccs::Glossary;
use crate::model::{Group, InstanceId, Names, Operator, Renaming, Term};

impl Printer<'_> {
    pub(super) fn agent(&mut self, glossary: &Glossary, term: &Term, level: Level) {
        let model = self.model;
        let node = &model[term.node];
        if self.full() {
            return;
        }
        if let Some(owner) = node.owner.filter(|&owner| model[owner].body == term.node) {
            return self.named_agent(glossary, owner, &term.renaming);
        }
        let operands = |parts: &[_]| Vec::from_iter(parts.iter().map(|&part| (model.operand(term, part), 1)));
        match &node.operator {
            Operator::Zero => self.text.push('0'),
            Operator::Prefix { action, then, .. } => self.bracketed(level > Level::Prefix, |this| {
                this.text += &model.print_action(term.renaming.action(*action));
                this.text.push('.');
                this.agent(glossary, &model.operand(term, *then), Level::Prefix);
            }),
            Operator::Sum(parts) => self.agents(glossary, &operands(parts), " + ", level),
            Operator::Par(parts) => self.agents(glossary, &operands(parts), " | ", level),
            Operator::Copies(part, count) => {
                self.agents(glossary, &[(model.operand(term, *part), *count)], " | ", level)
            }
            Operator::Bind(..) => {
                let (body, bound) = model.enter_apart(term);
                self.restricted(glossary, &[(body, 1)], &bound, level);
            }
            Operator::Call(instance, _) => {
                self.named_agent(glossary, *instance, &model.unfold(term).expect("a name has a body").renaming)
            }
        }
    }

    /// A fresh copy of a name keeps its number, so that a thread that is shown alone has the same names.
    pub(super) fn agent_state(&mut self, glossary: &Glossary, group: &Group) {
        let used = Names::union_of(group.threads.iter().map(|(term, _)| self.model.free(term)));
        self.restricted(glossary, &group.threads, &used.intersection(&group.bound), Level::Bind);
    }

    /// CCS has no `^`, so each copy is written.
    fn agents(&mut self, glossary: &Glossary, parts: &[(Term, u32)], sign: &str, level: Level) {
        match parts {
            [] => return self.text.push('0'),
            [(only, 1)] => return crate::base::deep(|| self.agent(glossary, only, level)),
            _ => {}
        }
        let copies = parts.iter().flat_map(|(part, count)| std::iter::repeat_n(part, *count as usize));
        let copies = Vec::from_iter(copies.take(self.most + 1));
        self.bracketed(level > Level::Bind, |this| {
            this.joined(&copies, sign, |this, part| this.agent(glossary, part, Level::Prefix));
        });
    }

    fn restricted(&mut self, glossary: &Glossary, parts: &[(Term, u32)], bound: &Names, level: Level) {
        if bound.is_empty() {
            return self.agents(glossary, parts, " | ", level);
        }
        let names = Vec::from_iter(bound.iter().map(|name| glossary.channel(&self.model.symbols.name(name))));
        // Restriction binds tightest, but a reader who has to know that is easily misled.
        self.bracketed(level > Level::Bind, |this| {
            this.agents(glossary, parts, " | ", Level::Atom);
            this.text += &format!(" \\ {{{}}}", names.join(", "));
        });
    }

    fn named_agent(&mut self, glossary: &Glossary, instance: InstanceId, renaming: &Renaming) {
        let symbols = &self.model.symbols;
        let renamed =
            Vec::from_iter(renaming.pairs().iter().map(|&(from, to)| [from, to].map(|one| symbols.name(one))));
        self.text += &glossary.agent(&self.model.instance_name(instance), &renamed);
    }
}
