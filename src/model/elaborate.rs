//! Writes out templates, loops and conditions as nodes.

use super::evaluate::evaluate;
use super::name::spell_into;
use super::{Action, Horizon, Instance, InstanceId, Label, Labels, Name, Names, Node, NodeId, Operator, Spt};
use crate::base::{Numbered, Ordered, Watch, budget, deep, grouped, limits};
use crate::syntax::ast::{self, Indexed, IntegerId, Process, ProcessId, Sign, Tree};
use crate::syntax::{Diagnostic, Span};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

type Built<T> = Result<T, Diagnostic>;

/// What the text says of new nodes that only the analyses can settle.
#[derive(Default)]
pub struct Pending {
    /// The nodes whose horizon the text states.
    pub stated: Vec<(NodeId, Horizon)>,
    /// The restrictions that have wildcards.
    pub wildcards: Ordered<NodeId, Vec<ast::Wildcard>>,
}

pub struct Elaborator<'m> {
    model: &'m mut Spt,
    /// The integer parameters of the instance in hand, and the indices of the loops round here.
    locals: Vec<(Arc<str>, i64)>,
    owner: Option<InstanceId>,
    /// Instances from this one on have no body yet.
    unfinished: usize,
    written: usize,
    /// Bytes of names and integer expressions, counted each time that they are written out.
    bytes: u128,
    /// How many operators, names and integers have been written out.
    pieces: usize,
    /// Room for the spelling of one name.
    spelling: String,
    pending: Pending,
}

impl<'m> Elaborator<'m> {
    pub fn new(model: &'m mut Spt) -> Self {
        let unfinished = model.instances.len();
        let written = model.nodes.len();
        Self {
            model,
            locals: Vec::new(),
            owner: None,
            unfinished,
            written,
            bytes: 0,
            pieces: 0,
            spelling: String::new(),
            pending: Pending::default(),
        }
    }

    /// Gives a body to every instance that has been called.
    pub fn finish(mut self) -> Built<Pending> {
        let syntax = self.model.syntax.clone();
        while let Some(((template, values), _)) = self.model.instances.get_index(self.unfinished) {
            let definition = &syntax.file.definitions[*template];
            self.locals =
                definition.integers.iter().map(|word| word.text.clone()).zip(values.iter().copied()).collect();
            self.owner = Some(InstanceId(self.unfinished as u32));
            self.model.instances[self.unfinished].body = self.process(&syntax.tree, definition.body)?;
            self.unfinished += 1;
        }
        Ok(self.pending)
    }

    pub fn instance(&mut self, template: usize, values: Box<[i64]>, span: Span) -> Built<InstanceId> {
        let key = (template, values);
        if let Some(index) = self.model.instances.get_index_of(&key) {
            return Ok(InstanceId(index as u32));
        }
        let Spt { syntax, symbols, instances, .. } = &mut *self.model;
        let definition = &syntax.file.definitions[template];
        if instances.len() >= limits::INSTANCES + syntax.file.definitions.len() {
            let name = &definition.name.text;
            let most = grouped(limits::INSTANCES);
            let message = format!("`{name}` has endless instances, or more than the limit of {most}");
            return Err(self.error(span, message, "bound its integer parameters with an `if` or with `%`"));
        }
        let channels = definition.channels.iter().map(|word| symbols.intern(word.text.clone(), false)).collect();
        instances.insert(key, Instance { body: NodeId(u32::MAX), channels, caller: self.owner });
        Ok(InstanceId(instances.len() as u32 - 1))
    }

    fn error(&self, span: Span, message: impl Into<String>, hint: &str) -> Diagnostic {
        let mut error = Diagnostic::error(message).at(self.model.place(span)).hint(hint);
        if !self.locals.is_empty() {
            let values: Vec<_> = self.locals.iter().take(12).map(|(name, value)| format!("{name} = {value}")).collect();
            error = error.note(format!("here {}", values.join(", ")));
        }
        self.model.in_context(error, self.owner)
    }

    pub fn integer(&mut self, tree: &Tree, id: IntegerId) -> Built<i64> {
        self.pace()?;
        self.charge_text(1, tree[id].1)?;
        let local = |name: &str| self.locals.iter().rev().find(|(other, _)| **other == *name).map(|&(_, value)| value);
        evaluate(tree, id, &|name| local(name).unwrap_or_else(|| self.model.parameters[name]))
            .map_err(|(span, message, hint)| self.error(span, message, hint))
    }

    fn pace(&mut self) -> Built<()> {
        self.pieces += 1;
        budget::pace(self.pieces).map_err(Diagnostic::unread)
    }

    /// Counts what is about to be written, so that a huge range is refused before it is built.
    fn charge(&mut self, count: u128, span: Span) -> Built<()> {
        if count + self.written as u128 > limits::NODES as u128 {
            let message =
                format!("written out, the model has more than the limit of {} operators", grouped(limits::NODES));
            return Err(self.error(
                span,
                message,
                "check a smaller instance, and bound the integer parameters of every definition",
            ));
        }
        let before = self.written;
        self.written += count as usize;
        if before >> 16 == self.written >> 16 {
            return Ok(());
        }
        // The analyses that follow need about this much more.
        Watch::default().reserve(200 * self.written).map_err(|stop| {
            self.error(
                span,
                format!("the model is too large to write out: {stop}"),
                "give it more memory, or check a smaller instance",
            )
            .caused_by(stop)
        })
    }

    /// Counts copies of a piece of text: few operators can still hold long lists, names and expressions.
    fn charge_text(&mut self, copies: u128, span: Span) -> Built<()> {
        self.bytes += copies * u128::from(span.end - span.start);
        if self.bytes > u128::from(limits::WRITTEN_BYTES) {
            let most = limits::WRITTEN_BYTES >> 20;
            let message = format!("written out, the model has more than the limit of {most} MiB of names and integers");
            return Err(self.error(span, message, "check a smaller instance"));
        }
        Ok(())
    }

    fn range(&mut self, tree: &Tree, range: &ast::Range) -> Built<(i64, u128)> {
        let from = self.integer(tree, range.from)?;
        let to = range.to.map_or(Ok(from), |to| self.integer(tree, to))?;
        Ok((from, (i128::from(to) - i128::from(from) + 1).max(0) as u128))
    }

    /// Every name in the product of the ranges.
    fn names(&mut self, tree: &Tree, name: &Indexed, clock: bool) -> Built<SmallVec<[Name; 2]>> {
        if name.indices.is_empty() {
            self.charge_text(1, name.word.span)?;
            return Ok(smallvec![self.model.symbols.intern_spelt(&name.word.text, clock)]);
        }
        let mut ranges = SmallVec::<[_; 4]>::new();
        let mut total = 1;
        for range in &name.indices {
            let (from, count) = self.range(tree, range)?;
            if count > 1 {
                self.charge(count * total.max(1), name.word.span)?;
            }
            total *= count;
            ranges.push((from, count as i64));
        }
        self.charge_text(total, name.word.span)?;
        let mut tuple: SmallVec<[i64; 4]> = ranges.iter().map(|&(from, _)| from).collect();
        let mut names = SmallVec::new();
        for _ in 0..total {
            self.pace()?;
            spell_into(&mut self.spelling, &name.word.text, &tuple);
            names.push(self.model.symbols.intern_spelt(&self.spelling, clock));
            // The last index runs fastest.
            for (value, &(from, count)) in tuple.iter_mut().zip(&ranges).rev() {
                if *value - from + 1 < count {
                    *value += 1;
                    break;
                }
                *value = from;
            }
        }
        Ok(names)
    }

    fn name(&mut self, tree: &Tree, name: &Indexed, clock: bool) -> Built<Name> {
        Ok(self.names(tree, name, clock)?[0])
    }

    fn labels(&mut self, tree: &Tree, label: &ast::Label) -> Built<impl Iterator<Item = Label> + use<>> {
        let output = label.sign == Sign::Output;
        let names = self.names(tree, &label.name, label.sign == Sign::Clock)?;
        Ok(names.into_iter().map(move |name| if output { name.label().co() } else { name.label() }))
    }

    fn node(&mut self, operator: Operator, span: Span) -> Built<NodeId> {
        self.pace()?;
        self.charge(1, span)?;
        let node = Node {
            operator,
            span,
            owner: self.owner,
            horizon: Default::default(),
            free: Default::default(),
            thread: false,
            binds: false,
            width: 0,
        };
        self.model.nodes.push(node);
        Ok(NodeId(self.model.nodes.len() as u32 - 1))
    }

    fn state(&mut self, tree: &Tree, node: NodeId, clocks: Option<&[Indexed]>) -> Built<NodeId> {
        if let Some(clocks) = clocks {
            let mut horizon = Names::default();
            for clock in clocks {
                horizon = horizon.union(&self.names(tree, clock, true)?.into_iter().collect());
            }
            self.pending.stated.push((node, horizon));
        }
        Ok(node)
    }

    /// An empty sum is a zero of whatever horizon fits. An empty `|` is `0_[]`.
    fn join(&mut self, tree: &Tree, operator: ast::Operator, parts: Vec<NodeId>, span: Span) -> Built<NodeId> {
        match (operator, &parts[..]) {
            (_, &[only]) => Ok(only),
            (_, []) => {
                let zero = self.node(Operator::Zero, span)?;
                self.state(tree, zero, (operator == ast::Operator::Par).then_some(&[]))
            }
            (ast::Operator::Sum, _) => self.node(Operator::Sum(parts.into()), span),
            (ast::Operator::Par, _) => self.node(Operator::Par(parts.into()), span),
        }
    }

    pub fn process(&mut self, tree: &Tree, id: ProcessId) -> Built<NodeId> {
        let process = &tree[id].0;
        let span = tree[id].1;
        deep(|| match process {
            Process::Zero(horizon) => {
                let zero = self.node(Operator::Zero, span)?;
                self.state(tree, zero, horizon.as_deref())
            }
            Process::Prefixed(chain, then) => self.prefixed(tree, chain, *then),
            Process::Joined(operator, parts) => {
                let parts = parts.iter().map(|&part| self.process(tree, part)).collect::<Built<_>>()?;
                self.join(tree, *operator, parts, span)
            }
            Process::Bind { clocks, names, wildcards, body } => {
                let body = self.process(tree, *body)?;
                let mut bound = Ordered::default();
                for name in names {
                    bound.extend(self.names(tree, name, *clocks)?.into_iter().map(|one| (one, name.word.span)));
                }
                let node = self.node(Operator::Bind(bound.into_iter().collect(), body), span)?;
                if !wildcards.is_empty() {
                    self.charge(wildcards.len() as u128, span)?;
                    self.pending.wildcards.insert(node, wildcards.clone());
                }
                Ok(node)
            }
            Process::Call(call) => self.call(tree, call, span),
            Process::Copies(body, count) => match self.integer(tree, *count)? {
                0 => self.join(tree, ast::Operator::Par, Vec::new(), span),
                1 => self.process(tree, *body),
                copies if copies < 0 => {
                    Err(self.error(tree[*count].1, format!("the count is negative: {copies}"), "a count is 0 or more"))
                }
                copies => {
                    let body = self.process(tree, *body)?;
                    self.node(Operator::Copies(body, copies.try_into().unwrap_or(u32::MAX)), span)
                }
            },
            Process::Loop { operator, index, range, body } => {
                let (from, count) = self.range(tree, range)?;
                // Each round writes at least one node, and is charged for it then.
                self.charge(count, span)?;
                self.written -= count as usize;
                let mut parts = Vec::new();
                for step in 0..count as i64 {
                    self.locals.push((index.text.clone(), from + step));
                    parts.push(self.process(tree, *body)?);
                    self.locals.pop();
                }
                self.join(tree, *operator, parts, span)
            }
            Process::If(condition, then, otherwise) => {
                let chosen = if self.integer(tree, *condition)? == 1 { then } else { otherwise };
                self.process(tree, *chosen)
            }
        })
    }

    fn prefixed(&mut self, tree: &Tree, chain: &[ast::Prefix], then: ProcessId) -> Built<NodeId> {
        let mut heads = SmallVec::<[_; 2]>::with_capacity(chain.len());
        for prefix in chain {
            let label = prefix.action.as_ref().map(|label| self.labels(tree, label)).transpose()?;
            let mut blockers = Labels::default();
            for blocker in &prefix.blockers {
                blockers = blockers.union(&self.labels(tree, blocker)?.collect());
            }
            heads.push((
                label.and_then(|mut one| one.next()).map_or(Action::Tau, Action::Label),
                blockers,
                prefix.span,
            ));
        }
        let last = self.process(tree, then)?;
        heads.into_iter().rev().try_fold(last, |then, (action, blockers, span)| {
            self.node(Operator::Prefix { action, blockers, then }, span)
        })
    }

    fn call(&mut self, tree: &Tree, call: &ast::Call, span: Span) -> Built<NodeId> {
        self.charge_text(1, call.name.word.span)?;
        let values = call.name.indices.iter().map(|range| self.integer(tree, range.from)).collect::<Built<_>>()?;
        let instance = self.instance(self.model.syntax.templates[&call.name.word.text], values, span)?;
        let mut formals: Numbered<Name> = self.model[instance].channels.iter().copied().collect();
        let mut actuals = call.channels.iter().map(|name| self.name(tree, name, false)).collect::<Built<Vec<_>>>()?;
        for capture in &call.captures {
            if !formals.insert(self.name(tree, &capture.formal, capture.clock)?) {
                return Err(self.error(capture.formal.word.span, "this name is given twice", "remove one of the two"));
            }
            actuals.push(self.name(tree, &capture.actual, capture.clock)?);
        }
        let node = self.node(Operator::Call(instance, formals.into_iter().zip(actuals).collect()), span)?;
        self.state(tree, node, call.horizon.as_deref())
    }
}
