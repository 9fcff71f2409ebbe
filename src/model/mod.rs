//! What the text of each language means. A model of the calculus has its definitions written out, with horizons
//! and free names.

pub(crate) mod ccs;
mod elaborate;
pub(crate) mod esterel;
mod evaluate;
mod fixpoint;
mod head;
mod horizon;
mod identifier;
mod lint;
mod name;
mod node;
mod print;
mod renaming;
mod resolve;
mod term;
#[cfg(feature = "prover")]
mod translate;

pub(crate) use evaluate::reads;
pub(crate) use fixpoint::Potentials;
pub(crate) use name::{Action, Horizon, Label, Labels, Name, Names, Symbols, labels_on};
pub(crate) use node::{Instance, InstanceId, Node, NodeId, Operator};
pub(crate) use renaming::Renaming;
pub(crate) use term::{Branch, Group, Opener, Term, too_many_copies};

use crate::base::Ordered;
use crate::syntax::{self, Diagnostic, Place, Source, Span, ast, nearest};
use elaborate::Elaborator;
use resolve::Resolver;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The file as written, which all instances of a model share.
#[derive(Debug)]
pub(crate) struct Syntax {
    pub tree: ast::Tree,
    pub file: ast::File,
    /// The position of each definition, by name.
    pub templates: FxHashMap<Arc<str>, usize>,
}

impl Syntax {
    pub fn parse(source: &Source) -> Result<Arc<Self>, Diagnostic> {
        let (tree, file) = syntax::parse_file(source)?;
        let templates =
            file.definitions.iter().enumerate().map(|(index, one)| (one.name.text.clone(), index)).collect();
        Ok(Arc::new(Self { tree, file, templates }))
    }
}

/// An `.spt` file that has been read and checked, at some values of its parameters.
#[derive(Clone, Debug)]
pub struct Spt {
    /// The file, and then each term that has been added.
    sources: Vec<Source>,
    pub syntax: Arc<Syntax>,
    /// The values that override the file's.
    pub settings: Vec<(String, i64)>,
    pub parameters: Ordered<String, i64>,
    pub symbols: Symbols,
    nodes: Vec<Node>,
    instances: Ordered<(usize, Box<[i64]>), Instance>,
    pub main: Option<NodeId>,
    /// The terms outside all definitions, by their text: those of the goals, and those added later.
    terms: FxHashMap<String, NodeId>,
}

impl Spt {
    /// Reads a model, overriding the values of some of its `param` declarations.
    pub fn read(source: Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let syntax = Syntax::parse(&source)?;
        let model = Self::empty(source, syntax);
        Resolver::file(&model)?;
        model.elaborated(values)
    }

    /// Only the values of the parameters, with nothing written out.
    pub fn outline(source: &Source, syntax: &Arc<Syntax>, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let mut model = Self::empty(source.clone(), syntax.clone());
        Resolver::file(&model)?;
        model.set_parameters(values)?;
        Ok(model)
    }

    /// Reads a model with the file's own values for its parameters.
    pub fn new(source: Source) -> Result<Self, Diagnostic> {
        Self::read(source, &[])
    }

    pub fn source(&self) -> &Source {
        &self.sources[0]
    }

    /// The text of a piece of the file, or of an added term.
    pub fn text(&self, span: Span) -> &str {
        &self.sources[span.source as usize].text()[span.start as usize..span.end as usize]
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = [self.syntax.tree.warnings.clone(), lint::lint(self, 0)].concat();
        warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| (place.line, place.column)));
        warnings
    }

    /// The warnings for a term, and for the instances of templates that only it reaches.
    pub fn warnings_about(&self, process: &str) -> Result<Vec<Diagnostic>, Diagnostic> {
        let source = self.sources.len();
        let mut model = self.clone();
        model.add_process(process)?;
        let (tree, _) = syntax::parse_process(&model.sources[source], source as u32)?;
        Ok([tree.warnings, lint::lint(&model, self.nodes.len())].concat())
    }

    /// The same file with other values for some parameters.
    #[cfg(feature = "prover")]
    pub fn instance(&self, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        Self::empty(self.source().clone(), self.syntax.clone()).elaborated(&[&self.settings[..], values].concat())
    }

    /// The parameters of `for_all`, and those whose values the file derives from them.
    pub fn varying(&self, for_all: &[(String, i64)]) -> BTreeSet<String> {
        let bounded: FxHashSet<_> = for_all.iter().map(|(name, _)| &**name).collect();
        let set: FxHashSet<_> = self.settings.iter().map(|(name, _)| &**name).collect();
        let mut names = BTreeSet::new();
        for (name, value) in &self.syntax.file.parameters {
            let derived = || reads(&self.syntax.tree, *value, &|other| names.contains(other));
            if bounded.contains(&*name.text) || !set.contains(&*name.text) && derived() {
                names.insert(name.text.to_string());
            }
        }
        names
    }

    /// The values of the parameters, but for those that vary with `for_all`.
    pub fn fixed_parameters(&self, for_all: &[(String, i64)]) -> BTreeMap<String, i64> {
        let varying = self.varying(for_all);
        self.parameters.clone().into_iter().filter(|(name, _)| !varying.contains(name)).collect()
    }

    /// What results call the main process: its text if it is a name, and else a word that no definition has.
    pub fn main_title(&self) -> Result<String, Diagnostic> {
        let main = self.syntax.file.main.ok_or_else(|| Diagnostic::error("the model has no main process"))?;
        Ok(match &self.syntax.tree[main] {
            (ast::Process::Call(_), span) => syntax::one_line(self.text(*span)),
            _ if self.syntax.templates.contains_key("main") => "<main process>".to_owned(),
            _ => "main".to_owned(),
        })
    }

    /// The node of a term that has been written out already.
    pub fn term(&self, text: &str) -> Option<NodeId> {
        self.terms.get(text).copied()
    }

    /// The same nodes with every blocking set empty. Terms that ≡ tells apart here stay apart whatever blocks them.
    #[cfg(feature = "prover")]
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
        Self {
            sources: vec![source],
            syntax,
            settings: Vec::new(),
            parameters: Ordered::default(),
            symbols: Symbols::default(),
            nodes: Vec::new(),
            instances: Ordered::default(),
            main: None,
            terms: FxHashMap::default(),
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
        let mut terms = FxHashMap::default();
        for &(process, span) in file.goals.iter().flat_map(|goal| &goal.processes) {
            let node = elaborator.process(tree, process)?;
            terms.entry(text.text()[span.start as usize..span.end as usize].to_owned()).or_insert(node);
        }
        let stated = elaborator.finish()?;
        self.main = main;
        self.terms = terms;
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
        let sources = self.sources.len();
        let nodes = self.nodes.len();
        let instances = self.instances.len();
        self.sources.push(Source::new("<process>", text)?);
        let added = syntax::parse_process(&self.sources[sources], sources as u32).and_then(|(tree, process)| {
            Resolver::new(self, &tree).process(process)?;
            let mut elaborator = Elaborator::new(self);
            let node = elaborator.process(&tree, process)?;
            let stated = elaborator.finish()?;
            self.analyse(nodes, &stated).map(|()| node)
        });
        match added {
            Ok(node) => {
                self.terms.entry(text.to_owned()).or_insert(node);
            }
            Err(_) => {
                self.nodes.truncate(nodes);
                self.instances.truncate(instances);
            }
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
            if self.parameters.len() > values.len() {
                values.push("…".to_owned());
            }
            error = error.note(format!("with {}", values.join(", ")));
        }
        error
    }
}
