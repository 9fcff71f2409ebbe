//! What the integers and names of a piece of text stand for, and which of them it reads.

use super::formula::Formula;
use super::net::StemId;
use super::term::{LARGEST_TERM, Operation, Term};
use crate::base::{Stop, Watch, deep};
use crate::model::{Syntax, apply, reads};
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Indexed, Integer, IntegerId, Prefix, Process, ProcessId, Sign, Tree};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A name as the text spells it, apart from the values of its indices.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Spelling {
    pub text: Arc<str>,
    pub indices: usize,
    pub clock: bool,
}

impl Spelling {
    pub fn of(name: &Indexed, clock: bool) -> Self {
        Self { text: name.word.text.clone(), indices: name.indices.len(), clock }
    }

    pub fn plain(text: &Arc<str>, clock: bool) -> Self {
        Self { text: text.clone(), indices: 0, clock }
    }
}

#[derive(Clone, Default)]
pub struct Scope {
    /// They hide the parameters.
    pub integers: BTreeMap<Arc<str>, Term>,
    /// The names that a call or a binder has given a meaning: a stem, and its first indices.
    pub names: BTreeMap<Spelling, (StemId, Vec<Term>)>,
}

/// The first expression that no term or formula can stand for, and why.
pub type Inexpressible = Cell<Option<(Span, &'static str)>>;

pub struct Evaluator<'a> {
    pub tree: &'a Tree,
    pub parameters: &'a [(Arc<str>, Term)],
    pub scope: &'a Scope,
    /// Once it is set, whatever has been built from the terms must be dropped.
    pub inexpressible: &'a Inexpressible,
}

impl Evaluator<'_> {
    fn give_up(&self, id: IntegerId, reason: &'static str) -> Term {
        self.inexpressible.set(self.inexpressible.get().or(Some((self.tree[id].1, reason))));
        Term::default()
    }

    /// The resolver has checked that it is a number, and that its variables are declared.
    pub fn term(&self, id: IntegerId) -> Term {
        let term = deep(|| match &self.tree[id].0 {
            Integer::Literal(value) => (*value).into(),
            Integer::Variable(name) => {
                let parameter = || self.parameters.iter().find(|(own, _)| own == name).map(|(_, value)| value);
                self.scope.integers.get(name).or_else(parameter).cloned().unwrap_or_default()
            }
            Integer::Not(_) => Term::default(),
            Integer::Binary(operator, left, right) => {
                let [left, right] = [left, right].map(|&side| self.term(side));
                match operator {
                    Binary::Add => &left + &right,
                    Binary::Subtract => &left - &right,
                    Binary::Multiply => Term::apply(Operation::Multiply, &left, &right),
                    Binary::Divide => Term::apply(Operation::Divide, &left, &right),
                    Binary::Remainder => Term::apply(Operation::Remainder, &left, &right),
                    Binary::Max => Term::apply(Operation::Max, &left, &right),
                    Binary::Min => Term::apply(Operation::Max, &left.times(-1), &right.times(-1)).times(-1),
                    Binary::Power => power(&left, &right)
                        .unwrap_or_else(|| self.give_up(id, "the exponent of this power varies, or is out of range")),
                    Binary::Less
                    | Binary::AtMost
                    | Binary::Equal
                    | Binary::Unequal
                    | Binary::AtLeast
                    | Binary::Greater
                    | Binary::And
                    | Binary::Or => Term::default(),
                }
            }
        });
        if term.is_small() { term } else { self.give_up(id, "this integer expression has too many parts") }
    }

    /// The resolver has checked that it is a condition.
    pub fn condition(&self, id: IntegerId) -> Formula {
        let formula = deep(|| match self.tree[id].0 {
            Integer::Not(inner) => !self.condition(inner),
            Integer::Binary(Binary::And, left, right) => self.condition(left).and(self.condition(right)),
            Integer::Binary(Binary::Or, left, right) => self.condition(left).or(self.condition(right)),
            Integer::Binary(Binary::AtMost, left, right) => Formula::at_most(&self.term(left), &self.term(right)),
            Integer::Binary(Binary::AtLeast, left, right) => Formula::at_most(&self.term(right), &self.term(left)),
            Integer::Binary(Binary::Less, left, right) => !Formula::at_most(&self.term(right), &self.term(left)),
            Integer::Binary(Binary::Greater, left, right) => !Formula::at_most(&self.term(left), &self.term(right)),
            Integer::Binary(Binary::Equal, left, right) => Formula::equal(&self.term(left), &self.term(right)),
            Integer::Binary(Binary::Unequal, left, right) => !Formula::equal(&self.term(left), &self.term(right)),
            Integer::Binary(..) | Integer::Literal(_) | Integer::Variable(_) => false.into(),
        });
        if formula.size() > LARGEST_TERM {
            self.give_up(id, "this condition has too many parts");
            return false.into();
        }
        formula
    }

    /// The least and the greatest indices of a name.
    pub fn ends(&self, name: &Indexed) -> [Vec<Term>; 2] {
        let from = name.indices.iter().map(|range| self.term(range.from));
        let to = name.indices.iter().map(|range| self.term(range.to.unwrap_or(range.from)));
        [from.collect(), to.collect()]
    }
}

/// A number, or a short product.
fn power(base: &Term, exponent: &Term) -> Option<Term> {
    const MOST_ATOMS: usize = 16;
    let exponent = exponent.value()?;
    if let Some(base) = base.value() {
        return apply(Binary::Power, base, exponent).map(Term::from);
    }
    let factors = usize::try_from(exponent).ok().filter(|&count| count <= MOST_ATOMS / base.size(MOST_ATOMS))?;
    Some((0..factors).fold(1.into(), |power, _| Term::apply(Operation::Multiply, &power, base)))
}

/// A piece of the text, without the first prefixes of its chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub process: ProcessId,
    pub skipped: usize,
}

/// What a piece mentions, outside the definitions that it calls.
#[derive(Default)]
struct Mentions {
    integers: Vec<IntegerId>,
    channels: BTreeSet<Spelling>,
    calls: Vec<usize>,
}

impl Mentions {
    fn of(syntax: &Syntax, tree: &Tree, piece: Piece) -> Self {
        let mut this = Self::default();
        let mut pending = vec![piece];
        while let Some(Piece { process, skipped }) = pending.pop() {
            this.add(syntax, &tree[process].0, skipped);
            pending.extend(tree[process].0.operands().into_iter().map(|process| Piece { process, skipped: 0 }));
        }
        this
    }

    fn add(&mut self, syntax: &Syntax, process: &Process, skipped: usize) {
        match process {
            Process::Zero(_) | Process::Joined(..) => {}
            Process::Copies(_, integer) | Process::If(integer, ..) => self.integers.push(*integer),
            Process::Loop { range, .. } => self.integers.extend([range.from].into_iter().chain(range.to)),
            Process::Bind { names, .. } => names.iter().for_each(|name| self.indices(name)),
            Process::Prefixed(chain, _) => {
                let labels =
                    chain[skipped..].iter().flat_map(|Prefix { action, blockers, .. }| action.iter().chain(blockers));
                labels.filter(|label| label.sign != Sign::Clock).for_each(|label| self.channel(&label.name));
            }
            Process::Call(call) => {
                self.indices(&call.name);
                self.calls.push(syntax.templates[&call.name.word.text]);
                call.channels
                    .iter()
                    .chain(call.captures.iter().map(|capture| &capture.actual))
                    .for_each(|name| self.channel(name));
            }
        }
    }

    fn indices(&mut self, name: &Indexed) {
        self.integers.extend(name.indices.iter().flat_map(|range| [range.from].into_iter().chain(range.to)));
    }

    fn channel(&mut self, name: &Indexed) {
        self.indices(name);
        self.channels.insert(Spelling::of(name, false));
    }
}

/// By definition: the channels that a call of it may capture.
pub struct Captured(Vec<BTreeSet<Spelling>>);

impl Captured {
    pub fn new(syntax: &Syntax, watch: &Watch) -> Result<Self, Stop> {
        let definitions = &syntax.file.definitions;
        let own: Vec<_> = definitions
            .iter()
            .map(|one| Mentions::of(syntax, &syntax.tree, Piece { process: one.body, skipped: 0 }))
            .collect();
        let mut captured = vec![BTreeSet::new(); own.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, mentions) in own.iter().enumerate() {
                let mut all = mentions.channels.clone();
                all.extend(mentions.calls.iter().flat_map(|&callee| &captured[callee]).cloned());
                watch.spend(10 * (1 + all.len()) * (1 + mentions.calls.len()))?;
                all.retain(|name| {
                    name.indices > 0 || definitions[index].channels.iter().all(|formal| formal.text != name.text)
                });
                changed |= all.len() != captured[index].len();
                captured[index] = all;
            }
        }
        Ok(Self(captured))
    }

    /// The part of a scope that a piece may read. It keeps every clock, since a zero may have one unsaid.
    pub fn trim(
        &self,
        syntax: &Syntax,
        tree: &Tree,
        piece: Piece,
        scope: &Scope,
        watch: &Watch,
    ) -> Result<Scope, Stop> {
        let mentions = Mentions::of(syntax, tree, piece);
        watch.spend(50 + 10 * (mentions.integers.len() + mentions.channels.len() + mentions.calls.len()))?;
        let mut scope = scope.clone();
        scope.integers.retain(|name, _| mentions.integers.iter().any(|&id| reads(tree, id, &|other| other == &**name)));
        let called = |name: &Spelling| mentions.calls.iter().any(|&callee| self.0[callee].contains(name));
        scope.names.retain(|name, _| name.clock || mentions.channels.contains(name) || called(name));
        Ok(scope)
    }
}
