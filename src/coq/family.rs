//! The process of a `for all` claim, if its parameters only count plain copies.
//!
//! It follows the text and one written-out instance side by side, down to the pieces that no parameter bears on.

use super::plain::{PlainId, Writer};
use crate::base::{Stop, deep};
use crate::model::{Names, Operator, Term, reads};
use crate::syntax::ast::{self, Binary, Indexed, Integer, IntegerId, Process, ProcessId, Range, Tree};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// `family` of `Compositions.v`.
pub enum Family {
    Fixed(PlainId),
    Copies { parameter: String, least: usize, part: PlainId },
    Beside(Vec<Family>),
    Under(Box<Family>, Names),
}

pub struct Reader<'a, 'm> {
    /// Its model has every parameter of `for_all` at two or more, so that no loop or power has gone.
    pub writer: &'a mut Writer<'m>,
    pub tree: &'a Tree,
    pub for_all: &'a [(String, usize)],
    /// Those parameters, and all that the file derives from them.
    pub varying: BTreeSet<String>,
}

impl Reader<'_, '_> {
    pub fn family(&mut self, text: ProcessId, term: &Term) -> Result<Family, Stop> {
        if !self.varies(text) {
            return self.writer.term(term).map(Family::Fixed);
        }
        deep(|| self.varying_family(text, term))
    }

    fn varying_family(&mut self, text: ProcessId, term: &Term) -> Result<Family, Stop> {
        let model = self.writer.model;
        let tree = self.tree;
        let process = &tree[text].0;
        let fixed_here = !integers(process).iter().any(|&id| self.reads_varying(id));
        match (process, &model[term.node].operator) {
            (Process::Joined(ast::Operator::Par, texts), Operator::Par(parts)) if texts.len() == parts.len() => {
                let parts = texts.iter().zip(parts).map(|(&text, &part)| self.family(text, &model.operand(term, part)));
                Ok(Family::Beside(parts.collect::<Result<_, _>>()?))
            }
            (Process::Bind { clocks: false, body, .. }, Operator::Bind(..)) if fixed_here => {
                let (inner, bound) = model.enter_apart(term);
                Ok(Family::Under(Box::new(self.family(*body, &inner)?), bound))
            }
            (Process::Call(call), Operator::Call(..))
                if call.name.indices.is_empty() && call.horizon.is_none() && fixed_here =>
            {
                self.family(self.body(call), &model.unfold(term).ok_or_else(not_plain)?)
            }
            (Process::Copies(body, count), Operator::Copies(part, _)) if !self.varies(*body) => {
                self.copies(*count, &model.operand(term, *part))
            }
            (Process::Loop { operator: ast::Operator::Par, index, range, body }, Operator::Par(parts))
                if !self.varies(*body) && !self.mentions(*body, &index.text) =>
            {
                self.copies(self.length(range).ok_or_else(not_plain)?, &model.operand(term, parts[0]))
            }
            _ => Err(not_plain()),
        }
    }

    fn copies(&mut self, count: IntegerId, part: &Term) -> Result<Family, Stop> {
        let Integer::Variable(name) = &self.tree[count].0 else { return Err(not_plain()) };
        let (parameter, least) = self.for_all.iter().find(|(other, _)| **other == **name).ok_or_else(not_plain)?;
        Ok(Family::Copies { parameter: parameter.clone(), least: *least, part: self.writer.term(part)? })
    }

    /// The `n` of `1..n` or of `0..n-1`.
    fn length(&self, range: &Range) -> Option<IntegerId> {
        let is = |id: IntegerId, value| matches!(self.tree[id].0, Integer::Literal(own) if own == value);
        match self.tree[range.to?].0 {
            Integer::Binary(Binary::Subtract, count, one) if is(range.from, 0) && is(one, 1) => Some(count),
            _ => range.to.filter(|_| is(range.from, 1)),
        }
    }

    fn body(&self, call: &ast::Call) -> ProcessId {
        let syntax = &self.writer.model.syntax;
        syntax.file.definitions[syntax.templates[&call.name.word.text]].body
    }

    fn reads_varying(&self, id: IntegerId) -> bool {
        reads(self.tree, id, &|name| self.varying.contains(name))
    }

    /// Whether the text, or a definition that it reaches, has the name of a parameter that varies.
    fn varies(&self, text: ProcessId) -> bool {
        let mut seen = FxHashSet::from_iter([text]);
        let mut pending = vec![text];
        while let Some(id) = pending.pop() {
            let process = &self.tree[id].0;
            if integers(process).iter().any(|&id| self.reads_varying(id)) {
                return true;
            }
            let next = if let Process::Call(call) = process { vec![self.body(call)] } else { process.operands() };
            pending.extend(next.into_iter().filter(|&id| seen.insert(id)));
        }
        false
    }

    fn mentions(&self, text: ProcessId, index: &str) -> bool {
        let process = &self.tree[text].0;
        integers(process).iter().any(|&id| reads(self.tree, id, &|name| name == index))
            || deep(|| process.operands().iter().any(|&part| self.mentions(part, index)))
    }
}

/// The integer expressions of an operator, without those of its operands.
fn integers(process: &Process) -> Vec<IntegerId> {
    let ends = |range: &Range| [range.from].into_iter().chain(range.to);
    let names: Vec<&Indexed> = match process {
        Process::Joined(..) => Vec::new(),
        Process::Copies(_, integer) | Process::If(integer, ..) => return vec![*integer],
        Process::Loop { range, .. } => return ends(range).collect(),
        Process::Zero(horizon) => horizon.iter().flatten().collect(),
        Process::Prefixed(chain, _) => {
            let labels = chain.iter().flat_map(|prefix| prefix.action.iter().chain(&prefix.blockers));
            labels.map(|label| &label.name).collect()
        }
        Process::Bind { names, .. } => names.iter().collect(),
        Process::Call(call) => {
            let captures = call.captures.iter().flat_map(|capture| [&capture.formal, &capture.actual]);
            [&call.name]
                .into_iter()
                .chain(&call.channels)
                .chain(captures)
                .chain(call.horizon.iter().flatten())
                .collect()
        }
    };
    names.iter().flat_map(|name| &name.indices).flat_map(ends).collect()
}

fn not_plain() -> Stop {
    Stop::Unsupported("a parameter does more than count plain copies, as in `P^n`".into())
}
