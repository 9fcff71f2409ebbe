//! A checked model: its definitions written out, with horizons and free names.

pub(crate) mod ccs;
mod elaborate;
pub(crate) mod esterel;
mod evaluate;
mod fixpoint;
mod foreign;
mod goal;
mod head;
mod horizon;
mod lint;
mod name;
mod node;
mod print;
mod renaming;
mod resolve;
mod term;
mod translate;

pub(crate) use fixpoint::Potentials;
pub(crate) use goal::{Goal, Subject, one_line};
pub(crate) use name::{Action, Horizon, Label, Labels, Name, Names, Symbols, labels_on};
pub(crate) use node::{Instance, InstanceId, Node, NodeId, Operator};
pub(crate) use renaming::Renaming;
pub(crate) use term::{Branch, Group, Opener, Term, too_many_copies};

use crate::base::Ordered;
use crate::syntax::{self, Diagnostic, Place, Property, Source, Span, ast, nearest};
use elaborate::Elaborator;
use resolve::Resolver;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The file as written, which all instances of a model share.
#[derive(Debug)]
pub(crate) struct Syntax {
    pub tree: ast::Tree,
    pub file: ast::File,
    /// The position of each definition, by name.
    pub templates: FxHashMap<Arc<str>, usize>,
}

/// A model file that has been read and checked, with its goals.
#[derive(Clone, Debug)]
pub struct Model {
    sources: Vec<Source>,
    pub(crate) syntax: Arc<Syntax>,
    /// The values that override the file's.
    pub(crate) settings: Vec<(String, i64)>,
    pub(crate) parameters: Ordered<String, i64>,
    pub(crate) symbols: Symbols,
    nodes: Vec<Node>,
    instances: Ordered<(usize, Box<[i64]>), Instance>,
    pub(crate) main: Option<NodeId>,
    pub(crate) goals: Vec<Goal>,
    /// The file, if it is not in the calculus.
    pub(crate) foreign: Option<Arc<foreign::Foreign>>,
    /// Whether the goal is only what its language has by default.
    pub(crate) default_goal: bool,
}

impl Model {
    /// Reads a model with the file's own values for its parameters.
    pub fn new(source: Source) -> Result<Self, Diagnostic> {
        Self::with_parameters(source, &[])
    }

    /// Reads a model, overriding the values of some of its `param` declarations.
    pub fn with_parameters(source: Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        if source.language() != syntax::Language::Spt {
            return Self::read_foreign(source, values);
        }
        let (tree, file) = syntax::parse_file(&source)?;
        let templates =
            file.definitions.iter().enumerate().map(|(index, one)| (one.name.text.clone(), index)).collect();
        let model = Self::empty(source, Arc::new(Syntax { tree, file, templates }));
        Resolver::file(&model)?;
        model.elaborated(values)
    }

    /// The text that it was read from.
    pub fn source(&self) -> &Source {
        &self.sources[0]
    }

    /// What is valid, but perhaps not what was meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        if let Some(foreign) = &self.foreign {
            return foreign.warnings();
        }
        let mut warnings = [self.syntax.tree.warnings.clone(), lint::lint(self, 0)].concat();
        warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| (place.line, place.column)));
        warnings
    }

    /// The same for a term over the definitions, and for the instances of templates that only it reaches.
    pub fn warnings_about(&self, process: &str) -> Result<Vec<Diagnostic>, Diagnostic> {
        // The lints are about this language, and another reader has its own.
        if self.foreign.is_some() {
            return Ok(Vec::new());
        }
        let (mut model, source) = (self.clone(), self.sources.len());
        model.add_process(process)?;
        let (tree, _) = syntax::parse_process(&model.sources[source], source as u32)?;
        Ok([tree.warnings, lint::lint(&model, self.nodes.len())].concat())
    }

    /// The same file with other values for some parameters.
    pub(crate) fn instance(&self, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        Self::empty(self.source().clone(), self.syntax.clone()).elaborated(&[&self.settings[..], values].concat())
    }

    /// The same nodes with every blocking set empty. Terms that ≡ tells apart here stay apart whatever blocks them.
    pub(crate) fn without_blockers(&self) -> Self {
        let mut bare = self.clone();
        for node in &mut bare.nodes {
            if let Operator::Prefix { blockers, .. } = &mut node.operator {
                *blockers = Labels::default();
            }
        }
        fixpoint::free_names(&mut bare, 0);
        bare
    }

    fn empty(source: Source, syntax: Arc<Syntax>) -> Self {
        let (settings, parameters, symbols, nodes, instances, goals, foreign) = Default::default();
        Self {
            sources: vec![source],
            syntax,
            settings,
            parameters,
            symbols,
            nodes,
            instances,
            main: None,
            goals,
            foreign,
            default_goal: false,
        }
    }

    fn elaborated(mut self, settings: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let syntax = self.syntax.clone();
        let Syntax { tree, file, .. } = &*syntax;
        self.set_parameters(settings)?;
        let text = self.source().clone();
        let mut elaborator = Elaborator::new(&mut self);
        for (template, definition) in file.definitions.iter().enumerate() {
            if definition.integers.is_empty() {
                elaborator.instance(template, Box::default(), definition.name.span)?;
            }
        }
        let main = file.main.map(|main| elaborator.process(tree, main)).transpose()?;
        let mut goals = Vec::new();
        for goal in &file.goals {
            let mut subjects = Vec::new();
            for &(process, span) in &goal.processes {
                let text = text.text()[span.start as usize..span.end as usize].to_owned();
                subjects.push(Subject { text: Some(text), node: elaborator.process(tree, process)? });
            }
            let for_all = goal.for_all.iter().map(|(name, least)| (name.text.to_string(), *least)).collect();
            goals.push(Goal { prove: goal.prove, property: goal.property, subjects, for_all });
        }
        if let (Some(node), []) = (main, &goals[..]) {
            let subjects = vec![Subject { text: None, node }];
            goals.push(Goal { prove: true, property: Property::Coherent, subjects, for_all: Vec::new() });
        }
        let stated = elaborator.finish()?;
        (self.main, self.goals) = (main, goals);
        self.analyse(0, &stated)?;
        Ok(self)
    }

    fn set_parameters(&mut self, settings: &[(String, i64)]) -> Result<(), Diagnostic> {
        let syntax = self.syntax.clone();
        let names = || syntax.file.parameters.iter().map(|(name, _)| &*name.text);
        let declared: FxHashSet<_> = names().collect();
        if let Some((name, _)) = settings.iter().find(|(name, _)| !declared.contains(&**name)) {
            let hint = nearest(name, names()).map_or_else(
                || format!("declare it with `param {name} = 4;`"),
                |other| format!("did you mean `{other}`?"),
            );
            return Err(Diagnostic::error(format!("{} has no parameter `{name}`", self.source().name())).hint(hint));
        }
        // Of two settings for one name, the last counts.
        let settings: FxHashMap<_, _> = settings.iter().map(|(name, value)| (&**name, *value)).collect();
        for (name, default) in &syntax.file.parameters {
            let value = match settings.get(&*name.text) {
                Some(&value) => {
                    self.settings.push((name.text.to_string(), value));
                    value
                }
                None => Elaborator::new(self).integer(&syntax.tree, *default)?,
            };
            self.parameters.insert(name.text.to_string(), value);
        }
        Ok(())
    }

    fn analyse(&mut self, first: usize, stated: &[(NodeId, Horizon)]) -> Result<(), Diagnostic> {
        let inferred = horizon::infer(self, first, stated);
        fixpoint::free_names(self, first);
        // A sum of the wrong things also has horizons that clash, and the first is the cause.
        head::check(self, first).and(inferred)
    }

    /// Adds a term over the definitions. It cannot change what they mean, nor their horizons.
    pub(crate) fn add_process(&mut self, text: &str) -> Result<NodeId, Diagnostic> {
        let (sources, nodes, instances) = (self.sources.len(), self.nodes.len(), self.instances.len());
        self.sources.push(Source::new("<process>", text)?);
        let added = syntax::parse_process(&self.sources[sources], sources as u32).and_then(|(tree, process)| {
            Resolver::new(self, &tree).process(process)?;
            let mut elaborator = Elaborator::new(self);
            let node = elaborator.process(&tree, process)?;
            let stated = elaborator.finish()?;
            self.analyse(nodes, &stated).map(|()| node)
        });
        if added.is_err() {
            self.nodes.truncate(nodes);
            self.instances.truncate(instances);
        }
        added
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        self.sources[span.source as usize].place(span.start as usize, span.end as usize)
    }

    fn error_at(&self, node: NodeId, message: impl Into<String>) -> Diagnostic {
        self.in_context(Diagnostic::error(message).at(self.place(self[node].span)), self[node].owner)
    }

    /// Adds the instances and the parameter values that led to an error.
    fn in_context(&self, mut error: Diagnostic, owner: Option<InstanceId>) -> Diagnostic {
        let callers = std::iter::successors(owner, |&instance| self[instance].caller);
        let mut chain: Vec<_> = callers.take(6).map(|instance| self.instance_name(instance)).collect();
        if chain.first().is_some_and(|name| name.contains('{')) {
            chain.iter_mut().skip(5).for_each(|name| *name = "…".to_owned());
            error = error.note(format!("in {}", chain.join(", called from ")));
        }
        if !self.parameters.is_empty() {
            let mut values: Vec<_> =
                self.parameters.iter().take(12).map(|(name, value)| format!("{name} = {value}")).collect();
            values.extend((self.parameters.len() > values.len()).then(|| "…".to_owned()));
            error = error.note(format!("with {}", values.join(", ")));
        }
        error
    }
}
