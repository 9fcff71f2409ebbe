//! The edits that a repair may make: each adds one label, as text, to one prefix of the file.

use crate::base::{Numbered, Ordered, Stop, deep, grouped};
use crate::model::{NodeId, Operator, Spt, Term};
use crate::syntax::ast::{self, Integer, Process, ProcessId, Sign, Tree};
use crate::syntax::{Span, one_line, skip};
use rustc_hash::FxHashSet;

const MOST_CANDIDATES: usize = 200_000;

/// A prefix of the file, and the labels that it may gain.
pub struct Site<'m> {
    pub prefix: &'m ast::Prefix,
    pub labels: Numbered<String>,
    /// The prefixes that the text puts in one sum with it.
    siblings: FxHashSet<Span>,
}

/// The position of a site, and of one of its labels.
pub type Edit = (usize, usize);

/// An edit, and whether it is to be made.
pub type Literal = (Edit, bool);

pub struct Candidates<'m> {
    text: &'m str,
    tree: &'m Tree,
    pub sites: Ordered<Span, Site<'m>>,
    count: usize,
}

/// The end of a label, with its indices.
pub fn label_end(text: &str, label: &ast::Label) -> usize {
    let mut rest = &text[label.name.word.span.end as usize..];
    while !label.name.indices.is_empty() {
        let mut characters = skip(rest).chars();
        let next = characters.next();
        rest = characters.as_str();
        if matches!(next, Some('}') | None) {
            break;
        }
    }
    text.len() - rest.len()
}

fn sign(label: &ast::Label) -> char {
    match label.sign {
        Sign::Input => '?',
        Sign::Output => '!',
        Sign::Clock => '#',
    }
}

impl<'m> Candidates<'m> {
    /// A prefix may gain the initial actions of its own sum or, with `any_label`, every action.
    pub fn new(model: &'m Spt, any_label: bool) -> Result<Self, Stop> {
        let tree = &model.syntax.tree;
        let text = model.source().text();
        let mut this = Self { text, tree, sites: Ordered::default(), count: 0 };
        for (process, _) in &tree.processes {
            for prefix in if let Process::Prefixed(chain, _) = process { &chain[..] } else { &[] } {
                this.sites
                    .insert(prefix.span, Site { prefix, labels: Numbered::default(), siblings: FxHashSet::default() });
                this.offer_all(&[prefix], &[prefix])?;
            }
        }
        this.sites.sort_keys();
        for id in (0..tree.processes.len() as u32).map(ProcessId) {
            this.sum(id)?;
        }
        this.across_definitions(model)?;
        if any_label {
            this.all_actions(model)?;
        }
        Ok(this)
    }

    fn offer(&mut self, span: Span, label: String) -> Result<(), Stop> {
        self.count += 1;
        if self.count > MOST_CANDIDATES {
            return Err(Stop::TooLarge(format!("there are more than {} possible edits", grouped(MOST_CANDIDATES))));
        }
        self.sites.get_mut(&span).map(|site| site.labels.insert(label));
        Ok(())
    }

    fn integer(&self, id: ast::IntegerId) -> String {
        let span = self.tree[id].1;
        one_line(&self.text[span.start as usize..span.end as usize])
    }

    /// The action of a prefix, as a blocker. That of `?c{x in 0..3}` is `?c{x}`.
    fn spell(&self, prefix: &ast::Prefix) -> Option<String> {
        let label = prefix.action.as_ref()?;
        let name = if prefix.ranges_over_values {
            let indices: Vec<_> = label.name.indices.iter().map(|index| self.integer(index.from)).collect();
            format!("{}{{{}}}", label.name.word.text, indices.join(", "))
        } else {
            one_line(&self.text[label.name.word.span.start as usize..label_end(self.text, label)])
        };
        Some(format!("{}{name}", sign(label)))
    }

    fn offer_all(&mut self, takers: &[&ast::Prefix], givers: &[&ast::Prefix]) -> Result<(), Stop> {
        for taker in takers {
            for giver in givers {
                self.sites[&taker.span].siblings.insert(giver.span);
                self.spell(giver).into_iter().try_for_each(|label| self.offer(taker.span, label))?;
            }
        }
        Ok(())
    }

    /// The first prefixes of a thread: those in its own scope, or with `loops` all.
    fn heads(&self, id: ProcessId, loops: bool) -> Vec<&'m ast::Prefix> {
        let parts = match &self.tree[id].0 {
            Process::Prefixed(chain, _) => return vec![&chain[0]],
            Process::Joined(ast::Operator::Sum, parts) => parts.clone(),
            Process::If(_, then, otherwise) => vec![*then, *otherwise],
            Process::Loop { operator: ast::Operator::Sum, body, .. } if loops => vec![*body],
            _ => Vec::new(),
        };
        parts.into_iter().flat_map(|part| deep(|| self.heads(part, loops))).collect()
    }

    fn sum(&mut self, id: ProcessId) -> Result<(), Stop> {
        match &self.tree[id].0 {
            Process::Joined(ast::Operator::Sum, _) => self.offer_all(&self.heads(id, true), &self.heads(id, false)),
            // The branches of a loop are ordered by blocking each with those before it, or those after.
            Process::Loop { operator: ast::Operator::Sum, index, range: ast::Range { from, to: Some(to) }, body } => {
                let heads = self.heads(*body, false);
                let name = &index.text;
                let indexed = |label: &&ast::Label| matches!(*label.name.indices, [only] if matches!(&self.tree[only.from].0, Integer::Variable(own) if own == name));
                let ranges = [format!("{}..{name}-1", self.integer(*from)), format!("{name}+1..{}", self.integer(*to))];
                let labels: Vec<_> = heads.iter().filter_map(|giver| giver.action.as_ref()).filter(indexed).collect();
                for (label, range) in labels.iter().flat_map(|label| ranges.iter().map(move |range| (label, range))) {
                    let label = format!("{}{}{{{range}}}", sign(label), label.name.word.text);
                    heads.iter().try_for_each(|taker| self.offer(taker.span, label.clone()))?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Where a name or a loop is a summand, the text of a rival means nothing, so its value is offered.
    fn across_definitions(&mut self, model: &Spt) -> Result<(), Stop> {
        for id in (0..model.size() as u32).map(NodeId).filter(|&id| matches!(model[id].operator, Operator::Sum(_))) {
            let summands = model.summands(&id.into());
            for taker in &summands {
                let span = model[taker.node].span;
                for giver in &summands {
                    let Operator::Prefix { action, .. } = model[giver.node].operator else { continue };
                    let known =
                        self.sites.get(&span).is_none_or(|site| site.siblings.contains(&model[giver.node].span));
                    if let Some(label) = giver.renaming.action(action).label().filter(|_| !known) {
                        let formal = taker.renaming.pairs().iter().find(|&&(_, actual)| actual == label.name());
                        let name = formal.map_or(label.name(), |&(formal, _)| formal);
                        if taker.renaming.name(name) == label.name() {
                            self.offer(span, model.symbols.label(label.on(name)))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Every action and its partner, by its value and, within its own definition, by its text.
    fn all_actions(&mut self, model: &Spt) -> Result<(), Stop> {
        let action =
            |id| if let Operator::Prefix { action, .. } = model[NodeId(id)].operator { action.label() } else { None };
        let labels: Numbered<_> = (0..model.size() as u32).filter_map(action).flat_map(|one| [one, one.co()]).collect();
        for span in self.sites.keys().copied().collect::<Vec<_>>() {
            labels.iter().try_for_each(|&label| self.offer(span, model.symbols.label(label)))?;
        }
        for definition in model.syntax.file.definitions.iter().filter(|definition| !definition.integers.is_empty()) {
            let mut pending = vec![definition.body];
            let mut prefixes = Vec::new();
            while let Some(id) = pending.pop() {
                match &self.tree[id].0 {
                    Process::Loop { .. } => continue,
                    Process::Prefixed(chain, _) => prefixes.extend(chain),
                    _ => {}
                }
                pending.extend(self.tree[id].0.operands());
            }
            self.offer_all(&prefixes, &prefixes)?;
        }
        Ok(())
    }

    /// What to insert where, in the order of the text. Everything else stays as the user wrote it.
    pub fn insertions(&self, edits: &[Edit]) -> Vec<(usize, String)> {
        let mut edits = edits.to_vec();
        let mut insertions = Vec::new();
        edits.sort_unstable();
        for own in edits.chunk_by(|left, right| left.0 == right.0) {
            let Site { prefix, labels, .. } = &self.sites[own[0].0];
            let added = own.iter().map(|&(_, label)| &*labels[label]).collect::<Vec<_>>().join(", ");
            let end = prefix.span.end as usize;
            match (prefix.written_blockers().last(), self.text[..end].ends_with(']')) {
                (None, false) => insertions.push((end, format!(":[{added}]"))),
                (None, true) => insertions.push((end - 1, added)),
                (Some(last), true) => insertions.push((label_end(self.text, last), format!(", {added}"))),
                (Some(_), false) => {
                    let start = prefix.span.start as usize;
                    let action = prefix.action.as_ref().map(|label| label_end(self.text, label));
                    let after = action.map_or_else(
                        || self.text[start..].trim_start_matches(char::is_alphabetic),
                        |end| &self.text[end..],
                    );
                    let blocker = self.text.len() - skip(&skip(after)[1..]).len();
                    insertions.extend([(blocker, "[".to_owned()), (end, format!(", {added}]"))]);
                }
            }
        }
        insertions
    }

    pub fn apply(&self, edits: &[Edit]) -> String {
        let mut text = String::new();
        let mut done = 0;
        for (at, added) in self.insertions(edits) {
            text.extend([&self.text[done..at], &added]);
            done = at;
        }
        text + &self.text[done..]
    }
}

impl Spt {
    /// The prefixes of a thread, each under all that is renamed on the way to it, free in it or not.
    pub(super) fn summands(&self, thread: &Term) -> Vec<Term> {
        let mut pending = vec![thread.clone()];
        let mut prefixes = Vec::new();
        while let Some(Term { node, mut renaming }) = pending.pop() {
            match &self[node].operator {
                Operator::Prefix { .. } => {
                    prefixes.push(Term { node, renaming });
                    continue;
                }
                Operator::Call(_, arguments) => {
                    let passed = arguments.pairs().iter().map(|&(formal, actual)| (formal, renaming.name(actual)));
                    renaming = passed.chain(renaming.pairs().iter().copied()).collect();
                }
                _ => {}
            }
            pending.extend(self.operands(node).iter().rev().map(|&node| Term { node, renaming: renaming.clone() }));
        }
        prefixes
    }
}
