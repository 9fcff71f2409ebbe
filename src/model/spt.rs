//! A model of the calculus, and what can be looked up in it.

use super::enabling::Enabling;
use super::evaluate::reads;
use super::name::{Symbols, spell};
use super::node::{Instance, InstanceId, Node, NodeId, Operator};
use crate::base::Ordered;
use crate::syntax::{self, Diagnostic, Place, Source, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;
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

    /// What results call the main process: its text if it is a name, and else a word that no definition has.
    pub fn main_title(&self, source: &Source) -> Result<String, Diagnostic> {
        let main = self.file.main.ok_or_else(|| Diagnostic::error("the model has no main process"))?;
        Ok(match &self.tree[main] {
            (ast::Process::Call(_), span) => syntax::one_line(&source.text()[span.start as usize..span.end as usize]),
            _ if self.templates.contains_key("main") => "<main process>".to_owned(),
            _ => "main".to_owned(),
        })
    }
}

/// An `.spt` file that has been read and checked, at some values of its parameters.
#[derive(Clone, Debug)]
pub struct Spt {
    /// The file, and then each term that has been added.
    pub(super) sources: Vec<Source>,
    pub syntax: Arc<Syntax>,
    /// The values that override the file's.
    pub settings: Vec<(String, i64)>,
    /// The rule of enabling, unless it is the paper's.
    pub enabling: Option<Enabling>,
    pub parameters: Ordered<String, i64>,
    pub symbols: Symbols,
    pub(super) nodes: Vec<Node>,
    pub(super) instances: Ordered<(usize, Box<[i64]>), Instance>,
    pub main: Option<NodeId>,
    /// The terms outside all definitions, by their text: those of the goals, and those added later.
    pub(super) terms: FxHashMap<String, NodeId>,
    /// With one, it is the translation of a CCS agent, and its terms are printed as CCS. Only reports set it.
    #[cfg(feature = "prover")]
    pub glossary: Option<Arc<super::ccs::Glossary>>,
}

impl Index<NodeId> for Spt {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<InstanceId> for Spt {
    type Output = Instance;
    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }
}

impl Spt {
    pub fn source(&self) -> &Source {
        &self.sources[0]
    }

    /// The text of a piece of the file, or of an added term.
    pub fn text(&self, span: Span) -> &str {
        &self.sources[span.source as usize].text()[span.start as usize..span.end as usize]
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

    /// The node of a term that has been written out already.
    pub fn term(&self, text: &str) -> Option<NodeId> {
        self.terms.get(text).copied()
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        self.sources[span.source as usize].place_of(span)
    }

    pub(super) fn error_at(&self, node: NodeId, message: impl Into<String>) -> Diagnostic {
        self.in_context(Diagnostic::error(message).at(self.place(self[node].span)), self[node].owner)
    }

    /// Adds the instances and the parameter values that led to an error.
    pub(super) fn in_context(&self, mut error: Diagnostic, owner: Option<InstanceId>) -> Diagnostic {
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

    /// The operands of a node. A name's operand is its body.
    pub(crate) fn operands(&self, id: NodeId) -> &[NodeId] {
        match &self[id].operator {
            Operator::Zero => &[],
            Operator::Sum(parts) | Operator::Par(parts) => parts,
            Operator::Prefix { then: one, .. } | Operator::Copies(one, _) | Operator::Bind(_, one) => {
                std::slice::from_ref(one)
            }
            Operator::Call(instance, _) => std::slice::from_ref(&self[*instance].body),
        }
    }

    pub(super) fn nodes_from(&self, first: usize) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (first as u32..self.nodes.len() as u32).map(NodeId)
    }

    #[cfg(feature = "prover")]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The body of a definition that exists, and has no integer parameters.
    pub(crate) fn body(&self, name: &str) -> NodeId {
        self.instances[&(self.syntax.templates[name], Box::default())].body
    }

    /// Changes the count of a `^` to another above zero, which changes no horizon and no free name.
    pub(crate) fn set_copies(&mut self, id: NodeId, copies: u32) {
        if let Operator::Copies(_, count) = &mut self.nodes[id.0 as usize].operator {
            *count = copies;
        }
    }

    /// `Count{3}`.
    pub(crate) fn instance_name(&self, id: InstanceId) -> String {
        let ((template, values), _) = self.instances.get_index(id.0 as usize).expect("an instance of this model");
        spell(&self.syntax.file.definitions[*template].name.text, values)
    }
}
