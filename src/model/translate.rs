//! A process as a program in SynpaTick's own syntax: no parameters, indices, loops or inferred horizons.

use super::identifier::identifier;
use super::{Label, Name, Names, NodeId, Operator, Spt, Term};
use crate::base::{Numbered, Ordered, Stop, Watch, deep, limits};

struct Translator<'m> {
    model: &'m Spt,
    watch: &'m Watch,
    /// Each body under each renaming is a definition of its own.
    definitions: Ordered<Term, String>,
    names: Ordered<Name, String>,
    /// By name space: processes, channels and clocks.
    taken: [Numbered<String>; 3],
    text: String,
}

impl Spt {
    pub(crate) fn translate(&self, root: NodeId, watch: &Watch) -> Result<String, Stop> {
        let definitions = Default::default();
        let names = Default::default();
        let taken = Default::default();
        let text = Default::default();
        let mut this = Translator { model: self, watch, definitions, names, taken, text };
        // Visible names that need no new spelling keep theirs.
        for name in self[root].free.iter().filter(|&name| !self.symbols.spelling(name).contains('{')) {
            this.name(name);
        }
        this.term(&root.into(), false)?;
        let main = std::mem::take(&mut this.text);
        let mut done = 0;
        while let Some((body, name)) = this.definitions.get_index(done) {
            let body = body.clone();
            this.text += &format!("{name} := ");
            this.term(&body, false)?;
            this.text += ";\n";
            done += 1;
        }
        Ok(this.text + &main + "\n")
    }
}

impl Translator<'_> {
    fn name(&mut self, name: Name) -> String {
        let taken = &mut self.taken[1 + usize::from(name.is_clock())];
        self.names.entry(name).or_insert_with(|| identifier(&self.model.symbols.name(name), taken)).clone()
    }

    fn label(&mut self, label: Label) -> String {
        format!("{}{}", label.sign(), self.name(label.name()))
    }

    fn list(&mut self, names: &Names) -> String {
        format!("[{}]", names.iter().map(|name| self.name(name)).collect::<Vec<_>>().join(", "))
    }

    fn term(&mut self, term: &Term, bracketed: bool) -> Result<(), Stop> {
        let model = self.model;
        let mut term = term.clone();
        let mut bracketed = bracketed;
        while let Operator::Prefix { action, blockers, then } = &model[term.node].operator {
            let action = term.renaming.action(*action).label().map_or("tau".to_owned(), |label| self.label(label));
            let blockers: Vec<_> = term.renaming.labels(blockers).iter().map(|label| self.label(label)).collect();
            self.text += &if blockers.is_empty() { action } else { format!("{action}:[{}]", blockers.join(", ")) };
            self.text += ". ";
            term = model.operand(&term, *then);
            bracketed = true;
        }
        self.watch.spend(20)?;
        if self.text.len() as u64 > limits::FILE_BYTES {
            return Err(Stop::TooLarge(format!("written out, it is larger than {} MiB", limits::FILE_BYTES >> 20)));
        }
        let horizon = model.horizon(&term);
        let text = match &model[term.node].operator {
            Operator::Zero => format!("0_{}", self.list(&horizon)),
            Operator::Call(..) => self.call(&term) + &self.list(&horizon),
            _ => {
                if bracketed {
                    self.text.push('(');
                }
                deep(|| self.compound(&term))?;
                String::from(if bracketed { ")" } else { "" })
            }
        };
        self.text += &text;
        Ok(())
    }

    fn call(&mut self, term: &Term) -> String {
        let model = self.model;
        let (Operator::Call(instance, _), Some(body)) = (&model[term.node].operator, model.unfold(term)) else {
            return String::new();
        };
        if !self.definitions.contains_key(&body) {
            let channels = &model[*instance].channels;
            let others = body.renaming.pairs().iter().map(|&(from, _)| from).filter(|from| !channels.contains(from));
            let actuals = channels.iter().copied().chain(others).take(4).map(|name| body.renaming.name(name));
            let words =
                [model.instance_name(*instance)].into_iter().chain(actuals.map(|name| model.symbols.name(name)));
            let name = identifier(&words.collect::<Vec<_>>().join("_"), &mut self.taken[0]);
            self.definitions.insert(body.clone(), name);
        }
        self.definitions[&body].clone()
    }

    fn compound(&mut self, term: &Term) -> Result<(), Stop> {
        let model = self.model;
        let node = &self.model[term.node];
        if let Operator::Bind(..) = node.operator {
            let (body, bound) = model.enter_apart(term);
            self.term(&body, true)?;
            if let Some(first) = bound.iter().next() {
                let names = self.list(&bound);
                self.text.extend([if first.is_clock() { " / " } else { " \\ " }, &names]);
            }
            return Ok(());
        }
        let copies = if let Operator::Copies(_, count) = node.operator { count as usize } else { 1 };
        let parts = model.operands(term.node).iter().flat_map(|part| std::iter::repeat_n(part, copies));
        for (index, &part) in parts.enumerate() {
            if index > 0 {
                self.text += if node.thread { " + " } else { " | " };
            }
            self.term(&model.operand(term, part), !model[part].thread)?;
        }
        Ok(())
    }
}
