//! Bounds from below and above on the horizon that a piece of the text has in any instance.

use crate::base::{Numbered, Stop, Watch};
use crate::model::Syntax;
use crate::syntax::ast::{
    Binary, Call, Definition, Indexed, Integer, Operator, Process, ProcessId, Range, Sign, Tree, Word,
};
use petgraph::unionfind::UnionFind;
use std::sync::Arc;

/// A set of clocks, by their spelling.
type Mask = u64;

pub struct Clocks {
    names: Numbered<Arc<str>>,
    own: Vec<Own>,
    /// By piece: the clocks that its own text gives it in every instance.
    must: Vec<Mask>,
    /// By piece: those that it may have in some instance, whatever calls it.
    may: Vec<Mask>,
}

/// What a piece says of clocks by itself.
#[derive(Clone, Copy, Default)]
struct Own {
    ticks: Mask,
    stated: Option<Mask>,
    hidden: Mask,
}

impl Clocks {
    /// `tree` has all pieces of the file, and those of the goal.
    pub fn new(syntax: &Syntax, tree: &Tree, watch: &Watch) -> Result<Self, Stop> {
        let count = tree.processes.len();
        let mut this = Self { names: Numbered::default(), own: Vec::new(), must: vec![0; count], may: vec![0; count] };
        let own = tree.processes.iter().map(|(process, _)| this.own(process)).collect::<Result<Vec<_>, _>>()?;
        if !this.names.is_empty() {
            this.bound_below(syntax, tree, &own, watch)?;
            this.bound_above(syntax, tree, &own, watch)?;
        }
        Ok(Self { own, ..this })
    }

    pub fn may(&self, piece: ProcessId) -> Vec<Arc<str>> {
        let names = self.names.iter().enumerate().filter(|(bit, _)| self.may[piece.0 as usize] >> bit & 1 == 1);
        names.map(|(_, name)| name.clone()).collect()
    }

    /// Whether a piece has a clock, unless that depends on its operands.
    pub fn settles(&self, piece: ProcessId, clock: &str) -> Option<bool> {
        let bit = 1 << self.names.get_index_of(clock)?;
        let own = self.own[piece.0 as usize];
        match self.must[piece.0 as usize] & bit {
            0 => (own.stated.is_some() || own.hidden & bit != 0).then_some(false),
            _ => Some(true),
        }
    }

    fn mask<'a>(&mut self, names: impl IntoIterator<Item = &'a Indexed>) -> Result<Mask, Stop> {
        names.into_iter().try_fold(0, |mask, name| match self.names.insert_full(name.word.text.clone()).0 {
            bit @ ..64 if name.indices.is_empty() => Ok(mask | 1 << bit),
            _ => Err(Stop::Unsupported(format!("the clock `{}` has an index, or there are over 64", name.word.text))),
        })
    }

    fn own(&mut self, process: &Process) -> Result<Own, Stop> {
        let mut own = Own::default();
        match process {
            Process::Zero(stated) => own.stated = stated.as_ref().map(|names| self.mask(names)).transpose()?,
            Process::Call(call) if call.captures.iter().any(|capture| capture.clock) => {
                return Err(Stop::Unsupported(format!("a call of `{}` renames a clock", call.name.word.text)));
            }
            Process::Call(call) => own.stated = call.horizon.as_ref().map(|names| self.mask(names)).transpose()?,
            Process::Prefixed(chain, _) => {
                let labels = chain.iter().filter_map(|prefix| prefix.action.as_ref());
                own.ticks = self.mask(labels.filter(|label| label.sign == Sign::Clock).map(|label| &label.name))?;
            }
            Process::Bind { clocks: true, names, .. } => own.hidden = self.mask(names)?,
            Process::Bind { .. }
            | Process::Joined(..)
            | Process::Copies(..)
            | Process::Loop { .. }
            | Process::If(..) => {}
        }
        Ok(own)
    }

    /// An instance is finite, so a definition cannot count on for ever. By induction from the last count, its body has
    /// the clocks that it would have if its counting calls had them all.
    fn bound_below(&mut self, syntax: &Syntax, tree: &Tree, own: &[Own], watch: &Watch) -> Result<(), Stop> {
        let counting: Numbered<_> = syntax.file.definitions.iter().flat_map(|one| counting_calls(tree, one)).collect();
        let mut hoped = self.must.clone();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            watch.spend(20 * own.len())?;
            for (index, (process, _)) in tree.processes.iter().enumerate() {
                let called = if let Process::Call(call) = process { hoped[body(syntax, call).0 as usize] } else { 0 };
                let assumed = if counting.contains(&ProcessId(index as u32)) { Mask::MAX } else { called };
                for (bound, called) in [(&mut hoped, assumed), (&mut self.must, called)] {
                    let of = |id: &ProcessId| bound[id.0 as usize];
                    let below = match process {
                        Process::Zero(_) | Process::Copies(..) | Process::Loop { .. } => 0,
                        Process::Call(_) => called,
                        Process::If(_, then, otherwise) => of(then) & of(otherwise),
                        Process::Prefixed(..) | Process::Joined(..) | Process::Bind { .. } => {
                            process.operands().iter().fold(0, |all, id| all | of(id))
                        }
                    };
                    let mask = own[index].stated.unwrap_or(below & !own[index].hidden | own[index].ticks);
                    changed |= std::mem::replace(&mut bound[index], mask) != mask;
                }
            }
        }
        Ok(())
    }

    /// A piece has the horizon of its operands, but for a `|` and a hiding. Those may hand a clock down.
    fn bound_above(&mut self, syntax: &Syntax, tree: &Tree, own: &[Own], watch: &Watch) -> Result<(), Stop> {
        let mut classes = UnionFind::new(own.len());
        let mut makers = Vec::new();
        for (index, (process, _)) in tree.processes.iter().enumerate() {
            match process {
                Process::Joined(Operator::Par, _) | Process::Bind { clocks: true, .. } => {
                    makers.push((index, process.operands()))
                }
                Process::Call(call) => _ = classes.union(index, body(syntax, call).0 as usize),
                _ => process.operands().iter().for_each(|id| _ = classes.union(index, id.0 as usize)),
            }
        }
        let class = classes.into_labeling();
        let mut may = vec![0; own.len()];
        for (index, own) in own.iter().enumerate() {
            may[class[index]] |= own.ticks | own.stated.unwrap_or(0);
        }
        let mut before = Vec::new();
        while before != may {
            watch.spend(10 * own.len())?;
            before.clone_from(&may);
            for (index, parts) in &makers {
                let shown = !own[*index].hidden;
                let offered = parts.iter().fold(0, |all, id| all | self.must[id.0 as usize]);
                for part in parts.iter().map(|id| class[id.0 as usize]) {
                    may[class[*index]] |= may[part] & shown;
                    may[part] |= may[class[*index]] & shown & !offered;
                }
            }
        }
        self.may = (0..own.len()).map(|index| own[index].stated.unwrap_or(may[class[index]])).collect();
        Ok(())
    }
}

fn body(syntax: &Syntax, call: &Call) -> ProcessId {
    syntax.file.definitions[syntax.templates[&call.name.word.text]].body
}

/// The calls of a definition in its own body, outside loops, that all count one of its integers in one direction.
fn counting_calls(tree: &Tree, definition: &Definition) -> Vec<ProcessId> {
    let direction = |(position, (range, name)): (usize, (&Range, &Word))| match tree[range.from].0 {
        Integer::Binary(direction @ (Binary::Add | Binary::Subtract), left, right) => {
            let counts = matches!(&tree[left].0, Integer::Variable(own) if *own == name.text)
                && matches!(tree[right].0, Integer::Literal(1..));
            counts.then_some((position, direction == Binary::Add))
        }
        _ => None,
    };
    let mut calls = Vec::new();
    let mut pending = vec![definition.body];
    while let Some(piece) = pending.pop() {
        match &tree[piece].0 {
            Process::Call(call) if call.name.word.text == definition.name.text => {
                let mut pairs = call.name.indices.iter().zip(&definition.integers).enumerate();
                calls.extend(pairs.find_map(direction).map(|count| (piece, count)));
            }
            Process::Loop { .. } => {}
            process => pending.extend(process.operands()),
        }
    }
    calls.iter().filter(|(_, count)| *count == calls[0].1).map(|&(piece, _)| piece).collect()
}
