//! Reads a model of the calculus, and adds terms to it.

use super::elaborate::{Elaborator, Pending};
use super::resolve::Resolver;
use super::{NodeId, Spt, Symbols, Syntax, fixpoint, head, horizon, lint, wildcard};
use crate::base::{Ordered, budget};
use crate::syntax::{self, Diagnostic, Source, nearest};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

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

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let tree = &self.syntax.tree;
        let mut warnings = [tree.warnings.clone(), wildcard::unmatched(self, tree), lint::lint(self, 0)].concat();
        warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| (place.line, place.column)));
        warnings
    }

    /// The warnings for a term, and for the instances of templates that only it reaches.
    pub fn warnings_about(&self, process: &str) -> Result<Vec<Diagnostic>, Diagnostic> {
        let source = self.sources.len();
        let mut model = self.clone();
        model.add_process(process)?;
        let (tree, _) = syntax::parse_process(&model.sources[source], source as u32)?;
        let unmatched = wildcard::unmatched(&model, &tree);
        Ok([tree.warnings, unmatched, lint::lint(&model, self.nodes.len())].concat())
    }

    /// The same file with other values for some parameters.
    #[cfg(feature = "prover")]
    pub fn instance(&self, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let empty = Self { enabling: self.enabling, ..Self::empty(self.source().clone(), self.syntax.clone()) };
        empty.elaborated(&[&self.settings[..], values].concat())
    }

    /// The same nodes with every blocking set empty. Terms that ≡ tells apart here stay apart whatever blocks them.
    #[cfg(feature = "prover")]
    pub(crate) fn without_blockers(&self) -> Self {
        let mut bare = self.clone();
        for node in &mut bare.nodes {
            if let super::Operator::Prefix { blockers, .. } = &mut node.operator {
                *blockers = super::Labels::default();
            }
        }
        let Ok(()) = fixpoint::free_names(&mut bare, 0, &FxHashMap::default(), fixpoint::unbounded);
        bare
    }

    pub(super) fn empty(source: Source, syntax: Arc<Syntax>) -> Self {
        Self {
            sources: vec![source],
            syntax,
            settings: Vec::new(),
            enabling: None,
            parameters: Ordered::default(),
            symbols: Symbols::default(),
            nodes: Vec::new(),
            instances: Ordered::default(),
            main: None,
            terms: FxHashMap::default(),
            #[cfg(feature = "prover")]
            glossary: None,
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
        let pending = elaborator.finish()?;
        for goal in &file.goals {
            let Some(formula) = &goal.formula else { continue };
            self.formula(formula).map_err(|error| error.at(self.place(goal.processes[0].1)))?;
        }
        self.main = main;
        self.terms = terms;
        self.analyse(0, &pending)?;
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

    fn analyse(&mut self, first: usize, pending: &Pending) -> Result<(), Diagnostic> {
        let inferred = horizon::infer(self, first, &pending.stated);
        if inferred.as_ref().is_err_and(|error| error.stop.is_some()) {
            return inferred;
        }
        let covered = wildcard::covered(self, &pending.wildcards);
        fixpoint::free_names(self, first, &covered, budget::pace).map_err(Diagnostic::unread)?;
        wildcard::write_out(self, &pending.wildcards, &covered)?;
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
            let pending = elaborator.finish()?;
            self.analyse(nodes, &pending).map(|()| node)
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
}
