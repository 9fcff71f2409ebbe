//! Finds the stages of a family, and the branches of each.

use super::clocks::Clocks;
use super::formula::Formula;
use super::net::{Blocker, Branch, Label, Net, Origin, Range, Stage, StageId, Stem, StemId};
use super::scope::{Captured, Evaluator, Inexpressible, Piece, Scope, Spelling};
use super::shapes::{Shape, Shapes};
use super::spread::{Position, Spread};
use super::term::{Atom, Term};
use crate::base::{Numbered, Ordered, Stop, Watch, deep, grouped};
use crate::kernel::Template;
use crate::model::Syntax;
use crate::syntax::Span;
use crate::syntax::ast::{self, Call, Indexed, Operator, Process, ProcessId, Sign, Tree};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MOST_STAGES: usize = 1000;
/// A loop of a fixed length up to this is written out.
pub const MOST_ROUNDS: i64 = 8;

/// What a stage has in common with those that differ only in their integers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Site {
    piece: Piece,
    horizon: Vec<StemId>,
    integers: Vec<Arc<str>>,
    /// Each with its stem, and the number of indices that come with that.
    names: Vec<(Spelling, StemId, usize)>,
}

/// What makes a stem.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Maker {
    Nothing,
    /// One binder of the process itself, by its number.
    Once(usize),
    /// A binder that is entered again and again, with so many indices to tell its names apart.
    Again(ProcessId, usize),
}

pub struct Builder<'a> {
    template: &'a Template<'a>,
    pub syntax: &'a Syntax,
    pub tree: &'a Tree,
    pub watch: &'a Watch,
    pub clocks: Clocks,
    pub domain: Formula,
    captured: Captured,
    parameters: Vec<(Arc<str>, Term)>,
    inexpressible: &'a Inexpressible,
    shapes: FxHashMap<Site, Shapes>,
    /// Whether a shape has replaced another, so that the stages are to be found afresh.
    replaced: bool,
    stages: Numbered<(Site, Shape)>,
    /// Each with the indices at which it is bound.
    pub stems: Ordered<(Spelling, Maker), Formula>,
    /// By spelling with indices: the one stem that it may stand for.
    families: FxHashMap<Spelling, StemId>,
    /// How many variables the stage in hand has so far.
    variables: u32,
}

impl Net {
    pub fn new(template: &Template, watch: &Watch) -> Result<Self, Stop> {
        let syntax = &*template.model.syntax;
        let (tree, root) = template.in_file_tree()?;
        let least = (0..)
            .zip(&template.for_all)
            .map(|(number, (_, least))| Formula::at_most(&(*least).into(), &Atom::Parameter(number).into()));
        let inexpressible = Inexpressible::default();
        let mut builder = Builder {
            template,
            syntax,
            tree: &tree,
            watch,
            clocks: Clocks::new(syntax, &tree, watch)?,
            domain: Formula::all(least),
            captured: Captured::new(syntax, watch)?,
            parameters: parameters(template, &inexpressible, watch)?,
            inexpressible: &inexpressible,
            shapes: FxHashMap::default(),
            replaced: false,
            stages: Numbered::default(),
            stems: Ordered::default(),
            families: FxHashMap::default(),
            variables: 0,
        };
        loop {
            let net = builder.net(root);
            if let Some((span, reason)) = inexpressible.get() {
                return Err(builder.unsupported(span, reason));
            }
            if let Some(net) = net? {
                return Ok(net);
            }
        }
    }
}

fn parameters(
    template: &Template,
    inexpressible: &Inexpressible,
    watch: &Watch,
) -> Result<Vec<(Arc<str>, Term)>, Stop> {
    let Syntax { tree, file, .. } = &*template.model.syntax;
    let varying = template.model.varying(&template.for_all);
    let mut parameters = Vec::new();
    for (name, default) in &file.parameters {
        watch.spend(10 * (1 + parameters.len()))?;
        let value = match template.for_all.iter().position(|(own, _)| **own == *name.text) {
            Some(number) => Atom::Parameter(number as u32).into(),
            None if varying.contains(&*name.text) => {
                Evaluator { tree, parameters: &parameters, scope: &Scope::default(), inexpressible }.term(*default)
            }
            None => template.model.parameters[&*name.text].into(),
        };
        parameters.push((name.text.clone(), value));
    }
    Ok(parameters)
}

impl Builder<'_> {
    /// There is none if a shape was replaced on the way.
    fn net(&mut self, root: ProcessId) -> Result<Option<Net>, Stop> {
        self.replaced = false;
        self.stages.clear();
        self.stems.clear();
        self.families.clear();
        self.variables = 0;
        let (first, _) = Spread::run(self, Piece { process: root, skipped: 0 }, Scope::default(), Position::first())?;
        let variables = self.variables;
        let mut stages = Vec::new();
        while let Some((site, shape)) = self.stages.get_index(stages.len()).cloned().filter(|_| !self.replaced) {
            if stages.len() == MOST_STAGES {
                return Err(Stop::TooLarge(format!("its threads have more than {} stages", grouped(MOST_STAGES))));
            }
            stages.push(self.stage(site, &shape)?);
        }
        let stems = self
            .stems
            .iter()
            .map(|((name, _), bound)| Stem { text: name.text.clone(), bound: bound.clone() })
            .collect();
        let net =
            Net { stems, stages, first, variables, domain: self.domain.clone(), parameters: self.parameters.clone() };
        Ok((!self.replaced).then_some(net))
    }

    pub fn unsupported(&self, span: Span, what: &str) -> Stop {
        Stop::Unsupported(format!("{}: {what}", self.template.place(span)))
    }

    pub fn fresh(&mut self) -> u32 {
        self.variables += 1;
        self.variables - 1
    }

    pub fn evaluator<'e>(&'e self, scope: &'e Scope) -> Evaluator<'e> {
        Evaluator { tree: self.tree, parameters: &self.parameters, scope, inexpressible: self.inexpressible }
    }

    pub fn stem(&mut self, name: Spelling, maker: Maker, bound: bool) -> StemId {
        let entry = self.stems.entry((name, maker));
        let id = StemId(entry.index() as u32);
        entry.or_insert(bound.into());
        id
    }

    pub fn resolve(&mut self, name: Spelling, scope: &Scope) -> (StemId, Vec<Term>) {
        scope.names.get(&name).cloned().unwrap_or_else(|| (self.stem(name, Maker::Nothing, false), Vec::new()))
    }

    /// The stem of a name, and its least and greatest indices.
    fn name(&mut self, name: &Indexed, clock: bool, scope: &Scope) -> Result<(StemId, [Vec<Term>; 2]), Stop> {
        let spelling = Spelling::of(name, clock);
        let (stem, first) = self.resolve(spelling.clone(), scope);
        // A binder takes a whole family for its own, which would part the names that it leaves free from those outside.
        if spelling.indices > 0 && (clock || *self.families.entry(spelling).or_insert(stem) != stem) {
            return Err(self.unsupported(
                name.word.span,
                "names of this family stand both inside and outside a binder of some of them",
            ));
        }
        Ok((stem, self.evaluator(scope).ends(name).map(|own| [first.clone(), own].concat())))
    }

    /// The body of a call, and its scope.
    pub fn enter(&mut self, call: &Call, scope: &Scope) -> Result<(ProcessId, Scope), Stop> {
        let definition = &self.syntax.file.definitions[self.syntax.templates[&call.name.word.text]];
        self.watch.spend(50 + 20 * scope.names.len())?;
        let mut inner = Scope { integers: Default::default(), names: scope.names.clone() };
        let [values, _] = self.evaluator(scope).ends(&call.name);
        for (name, value) in definition.integers.iter().zip(values) {
            inner.integers.insert(name.text.clone(), value);
        }
        if let Some(capture) = call.captures.iter().find(|capture| !capture.formal.indices.is_empty()) {
            return Err(self.unsupported(capture.formal.word.span, "a call renames one name of a family"));
        }
        let captures = call.captures.iter().map(|capture| (&capture.formal.word, &capture.actual));
        for (formal, actual) in definition.channels.iter().zip(&call.channels).chain(captures) {
            let (stem, [indices, _]) = self.name(actual, false, scope)?;
            inner.names.insert(Spelling::plain(&formal.text, false), (stem, indices));
        }
        Ok((definition.body, inner))
    }

    /// The stage of a thread, and its arguments.
    pub fn place(&mut self, piece: Piece, scope: &Scope, horizon: Vec<StemId>) -> Result<(StageId, Vec<Term>), Stop> {
        let scope = self.captured.trim(self.syntax, self.tree, piece, scope, self.watch)?;
        let slots: Vec<_> =
            scope.integers.values().chain(scope.names.values().flat_map(|(_, indices)| indices)).cloned().collect();
        let names = scope.names.into_iter().map(|(name, (stem, indices))| (name, stem, indices.len())).collect();
        let site = Site { piece, horizon, integers: scope.integers.into_keys().collect(), names };
        let (shape, arguments) =
            self.shapes.entry(site.clone()).or_default().fit(&slots, self.variables, &mut self.replaced);
        Ok((StageId(self.stages.insert_full((site, shape)).0 as u32), arguments))
    }

    fn stage(&mut self, site: Site, shape: &Shape) -> Result<Stage, Stop> {
        let mut slots = shape.slots.iter().cloned();
        let mut scope = Scope { integers: site.integers.into_iter().zip(&mut slots).collect(), ..Scope::default() };
        for (name, stem, count) in site.names {
            scope.names.insert(name, (stem, slots.by_ref().take(count).collect()));
        }
        self.variables = shape.arguments.len() as u32;
        let mut summand = Summand { horizon: &site.horizon, ranges: Vec::new(), guard: true.into(), calls: Vec::new() };
        let mut branches = Vec::new();
        self.summands(site.piece, &scope, &mut summand, &mut branches)?;
        let (process, whole) = &self.tree[site.piece.process];
        let span = match process {
            Process::Prefixed(chain, _) if site.piece.skipped > 0 => {
                Span { start: chain[site.piece.skipped].span.start, ..*whole }
            }
            _ => *whole,
        };
        let channels = scope.names.into_iter().map(|(name, (stem, indices))| (name.text, stem, indices)).collect();
        let origin = Origin { span, integers: scope.integers.into_iter().collect(), channels };
        Ok(Stage {
            arity: shape.arguments.len() as u32,
            variables: self.variables,
            horizon: site.horizon,
            branches,
            origin,
        })
    }

    fn summands(
        &mut self,
        piece: Piece,
        scope: &Scope,
        at: &mut Summand,
        branches: &mut Vec<Branch>,
    ) -> Result<(), Stop> {
        let (process, span) = &self.tree[piece.process];
        self.watch.spend(50)?;
        let mut visit = |this: &mut Self, process, scope: &Scope, at: &mut Summand| {
            deep(|| {
                if at.guard.is_false() {
                    Ok(())
                } else {
                    this.summands(Piece { process, skipped: 0 }, scope, at, branches)
                }
            })
        };
        match process {
            Process::Zero(_) => Ok(()),
            Process::Prefixed(chain, then) => {
                let next = if piece.skipped + 1 < chain.len() {
                    Piece { skipped: piece.skipped + 1, ..piece }
                } else {
                    Piece { process: *then, skipped: 0 }
                };
                branches.push(self.branch(&chain[piece.skipped], next, scope, at)?);
                Ok(())
            }
            Process::Joined(Operator::Sum, parts) => parts.iter().try_for_each(|&part| visit(self, part, scope, at)),
            Process::If(condition, then, otherwise) => {
                let condition = self.evaluator(scope).condition(*condition);
                visit(self, *then, scope, &mut at.within(condition.clone()))?;
                visit(self, *otherwise, scope, &mut at.within(!condition))
            }
            Process::Loop { operator: Operator::Sum, index, range, body } => {
                for (value, range) in self.rounds(range, scope) {
                    let mut inner = scope.clone();
                    inner.integers.insert(index.text.clone(), value);
                    let mut at = at.within(range.as_ref().map_or(true.into(), Range::holds));
                    at.ranges.extend(range);
                    visit(self, *body, &inner, &mut at)?;
                }
                Ok(())
            }
            Process::Call(call) if !at.calls.contains(&piece.process) => {
                let (body, inner) = self.enter(call, scope)?;
                let mut at = at.within(true.into());
                at.calls.push(piece.process);
                visit(self, body, &inner, &mut at)
            }
            Process::Call(_) => Err(self.unsupported(*span, "a sum is made by recursion: write it with `sum`")),
            Process::Joined(Operator::Par, _) | Process::Loop { .. } | Process::Copies(..) | Process::Bind { .. } => {
                Err(self.unsupported(*span, "this part of a sum is not a thread in every instance"))
            }
        }
    }

    /// The values of a loop's index: each one if they are few and fixed, and else a new variable with its range.
    pub fn rounds(&mut self, range: &ast::Range, scope: &Scope) -> Vec<(Term, Option<Range>)> {
        let [from, to] = [range.from, range.to.unwrap_or(range.from)].map(|end| self.evaluator(scope).term(end));
        if let Some(last @ ..MOST_ROUNDS) = (&to - &from).value() {
            return (0..=last).map(|round| (from.shifted(round), None)).collect();
        }
        let variable = self.fresh();
        vec![(Term::variable(variable), Some(Range { variable, from, to }))]
    }

    fn branch(&mut self, prefix: &ast::Prefix, next: Piece, scope: &Scope, at: &Summand) -> Result<Branch, Stop> {
        let mut blocker = |label: &ast::Label| {
            let (stem, [from, to]) = self.name(&label.name, label.sign == Sign::Clock, scope)?;
            Ok(Blocker { stem, sign: label.sign, from, to })
        };
        let label = prefix.action.as_ref().map(&mut blocker).transpose()?;
        let label = label.map(|Blocker { stem, sign, from, .. }| Label { stem, sign, indices: from });
        let blockers = prefix.blockers.iter().map(blocker).collect::<Result<_, Stop>>()?;
        let (outcomes, opens) = Spread::run(self, next, scope.clone(), Position::after(at.horizon))?;
        Ok(Branch {
            ranges: at.ranges.clone(),
            guard: at.guard.clone(),
            label,
            blockers,
            outcomes,
            opens,
            span: prefix.span,
        })
    }
}

/// Where in a sum a summand stands.
struct Summand<'h> {
    horizon: &'h [StemId],
    ranges: Vec<Range>,
    guard: Formula,
    calls: Vec<ProcessId>,
}

impl Summand<'_> {
    fn within(&self, condition: Formula) -> Self {
        Self {
            guard: self.guard.clone().and(condition),
            ranges: self.ranges.clone(),
            calls: self.calls.clone(),
            ..*self
        }
    }
}
