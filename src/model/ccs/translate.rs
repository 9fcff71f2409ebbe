//! An agent as a process of the calculus, where it is one.
//!
//! Relabellings are pushed down to the prefixes, so an agent is written once for each way in which
//! it is relabelled. That keeps its transitions unless it would make or break a handshake.

use super::program::{Id, Map, Program, Term};
use super::sorts::sorts;
use crate::base::{Numbered, Ordered, deep, limits};
use crate::model::identifier::identifier;
use crate::model::{Action, Name, Names};
use crate::syntax::{Diagnostic, Origins, Span};

struct Translator<'p> {
    program: &'p Program,
    sorts: Vec<Names>,
    definitions: Ordered<(u32, Map), String>,
    names: Ordered<Name, String>,
    /// The spellings of processes, and of channels.
    taken: [Numbered<String>; 2],
    text: String,
    origins: Origins,
}

/// The first root as `.spt` text, and the place in the file that each prefix of it comes from.
pub fn translate(program: &Program) -> Result<(String, Origins), Diagnostic> {
    let translator = Translator::run(program)?;
    Ok((translator.text + "\n", translator.origins))
}

/// What the names in that text stand for.
#[cfg(feature = "prover")]
pub fn glossary(program: &Program) -> Result<super::Glossary, Diagnostic> {
    let Translator { definitions, names, sorts, .. } = Translator::run(program)?;
    let spelt = |name: Name| program.symbols.name(name);
    let relabelled = |instance: u32, map: &Map| {
        let images = || map.0.iter().filter_map(|&(name, image)| Some((name, image?)));
        let sort = &sorts[program.instances[instance as usize].0 as usize];
        let channels = images().filter_map(|(_, image)| Some(image.label()?.name()));
        super::glossary::Relabelled {
            agent: program.print_instance(instance),
            rules: images().map(|(name, image)| (spelt(name), program.action(image))).collect(),
            added: channels.filter(|&name| !sort.contains(name)).map(spelt).collect(),
        }
    };
    Ok(super::Glossary {
        channels: names.into_iter().map(|(name, translated)| (translated, spelt(name))).collect(),
        definitions: definitions
            .into_iter()
            .map(|((instance, map), name)| (name, relabelled(instance, &map)))
            .collect(),
    })
}

impl<'p> Translator<'p> {
    fn run(program: &'p Program) -> Result<Self, Diagnostic> {
        let mut this = Self {
            program,
            sorts: sorts(program),
            definitions: Default::default(),
            names: Default::default(),
            taken: Default::default(),
            text: Default::default(),
            origins: Default::default(),
        };
        // The main process is written twice: first to find its definitions, and again to stand last.
        this.term(program.roots[0], &Map::default(), false)?;
        this.text = Default::default();
        this.origins = Default::default();
        let mut done = 0;
        while let Some(((instance, map), name)) = this.definitions.get_index(done) {
            let body = program.instances[*instance as usize];
            let map = map.clone();
            this.text += &format!("{name} := ");
            this.term(body, &map, false)?;
            this.text += ";\n";
            done += 1;
        }
        this.term(program.roots[0], &Map::default(), false)?;
        Ok(this)
    }

    fn refuse(&self, id: Id, what: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("{what}, which the calculus cannot express"));
        let span = self.program.spans.get(&id).copied().unwrap_or(Span::default());
        error.at(self.program.place(span)).hint("Milner's properties, bisimilarity and `lts` apply to it all the same")
    }

    fn name(&mut self, name: Name) -> String {
        self.names
            .entry(name)
            .or_insert_with(|| identifier(&self.program.symbols.name(name), &mut self.taken[1]))
            .clone()
    }

    fn is_thread(&self, mut id: Id) -> bool {
        loop {
            match self.program.term(id) {
                Term::Agent(instance) => id = self.program.instances[*instance as usize],
                Term::Map(map, inner) if self.restricted(*map, *inner).is_empty() => id = *inner,
                Term::Map(..) | Term::Par(_) => return false,
                _ => return true,
            }
        }
    }

    fn restricted(&self, map: u32, inner: Id) -> Vec<Name> {
        let entries = self.program.maps[map as usize].0.iter().filter(|(_, image)| image.is_none());
        entries.map(|&(name, _)| name).filter(|&name| self.sorts[inner.0 as usize].contains(name)).collect()
    }

    fn term(&mut self, mut id: Id, map: &Map, mut bracketed: bool) -> Result<(), Diagnostic> {
        let program = self.program;
        while let Term::Prefix(action, then) = *program.term(id) {
            let start = self.text.len();
            let action = map
                .apply(action)
                .and_then(Action::label)
                .map(|label| format!("{}{}", label.sign(), self.name(label.name())));
            self.text += action.as_deref().unwrap_or("tau");
            self.origins.extend(program.spans.get(&id).filter(|span| span.source == 0).map(|&span| (start, span)));
            self.text += ". ";
            id = then;
            bracketed = true;
        }
        if self.text.len() as u64 > limits::FILE_BYTES {
            return Err(self.refuse(id, "written out, this agent is larger than any file"));
        }
        match program.term(id) {
            Term::Nil | Term::Prefix(..) => self.text += "0_[]",
            Term::Agent(instance) => self.call(*instance, id, map),
            Term::Map(own, inner) => deep(|| self.mapped(*own, *inner, map, bracketed))?,
            Term::Sum(_) | Term::Par(_) => {
                let sum = matches!(program.term(id), Term::Sum(_));
                let parts = program.operands(id);
                if sum && !parts.iter().all(|&part| self.is_thread(part)) {
                    return Err(self.refuse(id, "a summand here is a parallel composition or a restriction"));
                } else if !sum && !self.keeps_apart(map, id) {
                    return Err(
                        self.refuse(id, "a relabelling merges or silences actions of this parallel composition")
                    );
                }
                if bracketed {
                    self.text.push('(');
                }
                for (index, part) in parts.into_iter().enumerate() {
                    if index > 0 {
                        self.text += if sum { " + " } else { " | " };
                    }
                    let bracketed = matches!(program.term(part), Term::Sum(_) | Term::Par(_) | Term::Map(..));
                    deep(|| self.term(part, map, bracketed))?;
                }
                if bracketed {
                    self.text.push(')');
                }
            }
        }
        Ok(())
    }

    fn images(&self, map: &Map, id: Id) -> Vec<Option<Name>> {
        let image = |name: Name| Some(map.apply(Action::Label(name.label()))?.label()?.name());
        self.sorts[id.0 as usize].iter().map(image).collect()
    }

    fn keeps_apart(&self, map: &Map, id: Id) -> bool {
        let mut seen = Numbered::default();
        map.0.is_empty() || self.images(map, id).into_iter().all(|image| image.is_some() && seen.insert(image))
    }

    fn call(&mut self, instance: u32, id: Id, map: &Map) {
        let map: Map = map.0.iter().copied().filter(|&(name, _)| self.sorts[id.0 as usize].contains(name)).collect();
        let key = (instance, map);
        if !self.definitions.contains_key(&key) {
            let images = key.1.0.iter().take(4).filter_map(|&(_, image)| Some(self.program.action(image?)));
            let words = [self.program.print(id, 40)].into_iter().chain(images).collect::<Vec<_>>();
            self.definitions.insert(key.clone(), identifier(&words.join("_"), &mut self.taken[0]));
        }
        self.text += &format!("{}[]", self.definitions[&key]);
    }

    fn mapped(&mut self, own: u32, inner: Id, outer: &Map, bracketed: bool) -> Result<(), Diagnostic> {
        let restricted = self.restricted(own, inner);
        let mut map = self.program.maps[own as usize].then(outer);
        if restricted.is_empty() {
            return self.term(inner, &map, bracketed);
        }
        // A restricted name keeps its spelling, unless another name has been given it.
        let mut used: Names = self.images(&map, inner).into_iter().flatten().collect();
        let mut bound = Vec::new();
        for name in restricted {
            let fresh = name.first_outside(&used);
            used = used.with(fresh);
            bound.push((name, fresh));
        }
        map = bound.iter().map(|&(name, fresh)| (name, Some(Action::Label(fresh.label())))).chain(map.0).collect();
        if bracketed {
            self.text.push('(');
        }
        self.term(inner, &map, true)?;
        let names: Vec<_> = bound.into_iter().map(|(_, fresh)| self.name(fresh)).collect();
        self.text += &format!(" \\ [{}]{}", names.join(", "), if bracketed { ")" } else { "" });
        Ok(())
    }
}
