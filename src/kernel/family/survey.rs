//! What the text says of all instances at once: what depends on a parameter, and where a clock may be needed.
//!
//! Horizons are inferred over a whole instance. A part can be read alone only if no caller in any
//! instance can force on it a clock that it does not have by itself.

use crate::base::{Numbered, Stop, Watch, deep};
use crate::model::{Syntax, reads};
use crate::syntax::ast::{Indexed, IntegerId, Operator, Process, ProcessId, Sign, Tree};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The integer expressions that stand in a process but not in its operands.
fn integers(process: &Process) -> Vec<IntegerId> {
    let names: Vec<&Indexed> = match process {
        Process::Copies(_, integer) | Process::If(integer, ..) => return vec![*integer],
        Process::Loop { range, .. } => return [range.from].into_iter().chain(range.to).collect(),
        Process::Joined(..) => Vec::new(),
        Process::Zero(horizon) => horizon.iter().flatten().collect(),
        Process::Bind { names, .. } => names.iter().collect(),
        Process::Prefixed(chain, _) => chain
            .iter()
            .flat_map(|prefix| prefix.action.iter().chain(&prefix.blockers))
            .map(|label| &label.name)
            .collect(),
        Process::Call(call) => {
            let captures = call.captures.iter().flat_map(|capture| [&capture.formal, &capture.actual]);
            captures.chain([&call.name]).chain(&call.channels).chain(call.horizon.iter().flatten()).collect()
        }
    };
    names.iter().flat_map(|name| &name.indices).flat_map(|range| [range.from].into_iter().chain(range.to)).collect()
}

/// Whether a process has one of these variables, or calls one of these definitions.
pub fn mentions(tree: &Tree, id: ProcessId, variable: &dyn Fn(&str) -> bool, name: &dyn Fn(&str) -> bool) -> bool {
    let process = &tree[id].0;
    matches!(process, Process::Call(call) if name(&call.name.word.text))
        || integers(process).into_iter().any(|integer| reads(tree, integer, variable))
        || deep(|| process.operands().into_iter().any(|part| mentions(tree, part, variable, name)))
}

/// A set of clocks, as bits.
pub type Clocks = u64;

pub struct Survey {
    pub clocks: Numbered<Arc<str>>,
    /// By definition: the clocks that some call of it may need.
    pub needed: Vec<Clocks>,
    /// By definition: whether it may differ between instances.
    pub varies: Vec<bool>,
    /// The clocks that a definition's body, or a thread, may have.
    bodies: Vec<Clocks>,
    threads: FxHashMap<(bool, ProcessId), Clocks>,
    changed: bool,
}

impl Survey {
    /// `variable` tells the parameters that vary. The subject has a tree of its own.
    pub fn new(
        syntax: &Syntax,
        subject: (&Tree, ProcessId),
        variable: &dyn Fn(&str) -> bool,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        let Syntax { tree, file, templates } = syntax;
        let count = syntax.file.definitions.len();
        let needed = vec![0; count];
        let varies = vec![false; count];
        let bodies = vec![0; count];
        let mut this =
            Self { clocks: Numbered::default(), needed, varies, bodies, threads: FxHashMap::default(), changed: true };
        while std::mem::take(&mut this.changed) {
            watch.spend(5 * (tree.processes.len() + tree.integers.len() + subject.0.processes.len()))?;
            for (index, definition) in file.definitions.iter().enumerate() {
                let has = this.visit(syntax, tree, definition.body, this.needed[index])?;
                let varies = mentions(tree, definition.body, variable, &|name| this.varies[templates[name]]);
                this.changed |= (has, varies) != (this.bodies[index], this.varies[index]);
                this.bodies[index] = has;
                this.varies[index] = varies;
            }
            let goals = file.goals.iter().flat_map(|goal| &goal.processes).map(|&(process, _)| process);
            for (tree, process) in goals.chain(file.main).map(|process| (tree, process)).chain([subject]) {
                this.visit(syntax, tree, process, 0)?;
            }
        }
        Ok(this)
    }

    fn set<'a>(&mut self, names: impl IntoIterator<Item = &'a Indexed>) -> Result<Clocks, Stop> {
        names.into_iter().try_fold(0, |set, name| match self.clocks.insert_full(name.word.text.clone()).0 {
            number @ ..64 if name.indices.is_empty() => Ok(set | 1 << number),
            _ => Err(Stop::Unsupported(format!("the clock `{}` has an index, or there are over 64", name.word.text))),
        })
    }

    /// The clocks that a process may have, where its context may need those of `context`.
    fn visit(&mut self, syntax: &Syntax, tree: &Tree, id: ProcessId, mut context: Clocks) -> Result<Clocks, Stop> {
        let process = &tree[id].0;
        let key = (std::ptr::eq(tree, &syntax.tree), id);
        let (mut has, thread) = match process {
            Process::Zero(horizon) => return self.set(horizon.iter().flatten()),
            Process::Call(call) if call.captures.iter().any(|capture| capture.clock) => {
                return Err(Stop::Unsupported(format!("a call of `{}` renames a clock", call.name.word.text)));
            }
            Process::Call(call) => {
                let stated = call.horizon.as_ref().map(|horizon| self.set(horizon)).transpose()?;
                let template = syntax.templates[&call.name.word.text];
                self.changed |= stated.unwrap_or(context) & !self.needed[template] != 0;
                self.needed[template] |= stated.unwrap_or(context);
                return Ok(stated.unwrap_or(self.bodies[template] | self.needed[template]));
            }
            Process::Prefixed(chain, _) => {
                let actions = chain.iter().filter_map(|prefix| prefix.action.as_ref());
                (self.set(actions.filter(|label| label.sign == Sign::Clock).map(|label| &label.name))?, true)
            }
            Process::Joined(operator, _) | Process::Loop { operator, .. } => (0, *operator == Operator::Sum),
            _ => (0, false),
        };
        // What a prefix needs comes from above, or from its own tick. The branches of a sum need each other's.
        let summed = thread && !matches!(process, Process::Prefixed(..));
        let known = self.threads.get(&key).copied().unwrap_or(0);
        context |= has | known;
        for part in process.operands() {
            has |= deep(|| self.visit(syntax, tree, part, context))?;
        }
        if summed && has & !known != 0 {
            self.threads.insert(key, has | known);
            self.changed = true;
        }
        Ok(has)
    }
}
