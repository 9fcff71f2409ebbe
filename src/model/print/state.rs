//! A state as text.

use super::{Level, Printer};
use crate::model::{Group, Name, Names, Spt, Term};
use rustc_hash::FxHashMap;

impl Spt {
    /// A state as text. Binders are narrowed so that their names can be the user's own.
    pub(crate) fn print_group(&self, group: &Group, most: usize) -> String {
        Printer::run(self, most, |printer| match &self.glossary {
            Some(glossary) => printer.agent_state(glossary, group),
            None => printer.group(group, Level::Bind),
        })
    }
}

impl Printer<'_> {
    fn group(&mut self, group: &Group, level: Level) {
        let model = self.model;
        let used = Names::union_of(group.threads.iter().map(|(term, _)| model.free(term)));
        let bound = used.intersection(&group.bound);
        let mut copies_in_use = FxHashMap::<Name, usize>::default();
        used.iter().for_each(|name| *copies_in_use.entry(name.with_copy(0)).or_default() += 1);
        // A name can go by the user's spelling in any scope that holds no other copy of it.
        let plain: Names = bound.iter().filter(|name| copies_in_use[&name.with_copy(0)] == 1).collect();
        let molecules = if plain == bound { Vec::new() } else { model.molecules(group) };
        if molecules.len() > 1 {
            self.bracketed(level > Level::Par, |this| {
                this.joined(&molecules, " | ", |this, (molecule, count)| {
                    this.copies(*count, Level::Sum, |this, level| this.group(molecule, level));
                });
            });
        } else if bound.is_empty() {
            self.threads(&group.threads, level);
        } else {
            let here = if plain.is_empty() { &bound } else { &plain };
            let respell = |name: Name| if plain.contains(name) { name.with_copy(0) } else { name };
            let same = plain.iter().all(|name| name.copy() == 0);
            let rename = |term: &Term| if same { term.clone() } else { model.rename(term, respell) };
            let threads = group.threads.iter().map(|(term, count)| (rename(term), *count)).collect();
            let inner = Group { threads, bound: bound.minus(here) };
            self.binder(&here.iter().map(respell).collect(), level, |this, level| this.group(&inner, level));
        }
    }

    fn threads(&mut self, threads: &[(Term, u32)], level: Level) {
        match threads {
            [] => self.text.push('0'),
            [(term, 1)] => self.term(term, level),
            _ => self.bracketed(level > Level::Par, |this| {
                this.joined(threads, " | ", |this, (term, count)| {
                    this.copies(*count, Level::Sum, |this, level| this.term(term, level));
                });
            }),
        }
    }
}
