//! A process that is to become coherent, at some values of the parameters, and what each edit does to it.

use super::candidates::{Candidates, Edit};
use crate::base::{Stop, Watch};
use crate::model::{Label, NodeId, Operator, Spt};
use crate::syntax::{Diagnostic, Source};
use rustc_hash::{FxHashMap, FxHashSet};

/// A label by its sign and spelling, which mean the same in every edited text.
pub type Spelled = (char, String);

/// A process, in a way that an edit of the file does not change.
pub enum Which {
    Main,
    /// One of the file's goals. An edit may change its text.
    Goal {
        goal: usize,
        side: usize,
    },
    /// A term from outside the file.
    Term(String),
}

impl Which {
    /// The main process has no text.
    pub fn of(model: &Spt, text: Option<&str>) -> Self {
        let Some(text) = text else { return Self::Main };
        for (goal, stated) in model.syntax.file.goals.iter().enumerate() {
            if let Some(side) = stated.processes.iter().position(|&(_, span)| model.text(span) == text) {
                return Self::Goal { goal, side };
            }
        }
        Self::Term(text.to_owned())
    }

    fn root(&self, model: &mut Spt) -> Result<NodeId, Diagnostic> {
        let known = match *self {
            Self::Main => model.main,
            Self::Goal { goal, side } => model.term(model.text(model.syntax.file.goals[goal].processes[side].1)),
            Self::Term(ref text) => return model.add_process(text),
        };
        known.ok_or_else(|| Diagnostic::fault("an edit has lost a process"))
    }
}

pub struct Target {
    process: Which,
    pub settings: Vec<(String, i64)>,
    /// By prefix, which has one number in every edited text: its blockers, each with the edit that adds it.
    pub blockers: FxHashMap<NodeId, Vec<(Option<Edit>, Spelled)>>,
    /// The names that a call can rename.
    pub formals: FxHashSet<String>,
    /// Those, the names that they can become, and bound names. Any other is only ever itself.
    pub renamed: FxHashSet<String>,
}

pub fn spelled(model: &Spt, label: Label) -> Spelled {
    (label.sign(), model.symbols.spelling(label.name()).to_owned())
}

fn blockers(model: &Spt, id: NodeId) -> Vec<Spelled> {
    let Operator::Prefix { blockers, .. } = &model[id].operator else { return Vec::new() };
    blockers.iter().map(|label| spelled(model, label)).collect()
}

pub fn label(model: &Spt, (sign, spelling): &Spelled) -> Option<Label> {
    let label = model.symbols.find(spelling, *sign == '#')?.label();
    Some(if *sign == '!' { label.co() } else { label })
}

impl Target {
    pub fn new(
        original: &Source,
        candidates: &Candidates,
        process: Which,
        settings: Vec<(String, i64)>,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        let mut this = Self {
            process,
            settings,
            blockers: FxHashMap::default(),
            formals: FxHashSet::default(),
            renamed: FxHashSet::default(),
        };
        let (base, _) = this.model(original.name(), original.text(), watch)?;
        let nodes = || (0..base.size() as u32).map(NodeId);
        let spelling = |name| base.symbols.spelling(name).to_owned();
        for id in nodes() {
            match &base[id].operator {
                Operator::Prefix { .. } => {
                    this.blockers.insert(id, blockers(&base, id).into_iter().map(|label| (None, label)).collect());
                }
                Operator::Call(_, arguments) => {
                    this.formals.extend(arguments.pairs().iter().map(|&(formal, _)| spelling(formal)));
                    this.renamed.extend(arguments.pairs().iter().flat_map(|&pair| <[_; 2]>::from(pair).map(spelling)));
                }
                Operator::Bind(names, _) => this.renamed.extend(names.iter().map(|&(name, _)| spelling(name))),
                _ => {}
            }
        }
        // One edit at every prefix at once shows what each of them means in every instance.
        for round in 0..candidates.sites.values().map(|site| site.labels.len()).max().unwrap_or(0) {
            let sites = (0..candidates.sites.len()).filter(|&site| candidates.sites[site].labels.len() > round);
            let edits: Vec<_> = sites.map(|site| (site, round)).collect();
            let (edited, _) = this.model(original.name(), &candidates.apply(&edits), watch)?;
            // A wildcard also binds the names that an edit brings under it.
            for id in nodes() {
                if let Operator::Bind(names, _) = &edited[id].operator {
                    this.renamed.extend(names.iter().map(|&(name, _)| edited.symbols.spelling(name).to_owned()));
                }
            }
            for (&id, known) in &mut this.blockers {
                let site = candidates.sites.get_index_of(&base[id].span);
                let old = FxHashSet::from_iter(blockers(&base, id));
                watch.spend(10 * old.len())?;
                let added = blockers(&edited, id).into_iter().filter(|label| !old.contains(label));
                known.extend(added.map(|label| (site.map(|site| (site, round)), label)));
            }
        }
        Ok(this)
    }

    /// The model of an edited text, and the process in it.
    pub fn model(&self, name: &str, text: &str, watch: &Watch) -> Result<(Spt, NodeId), Stop> {
        let read = || -> Result<_, Diagnostic> {
            let mut model = Spt::read(Source::new(name, text)?, &self.settings)?;
            let root = self.process.root(&mut model)?;
            Ok((model, root))
        };
        let invalid = |why| Stop::Unsupported(format!("an edit is not valid: {why}"));
        let (model, root) = read().map_err(|error| error.into_stop(invalid))?;
        watch.spend(2000 + 2 * text.len() + 60 * model.size())?;
        Ok((model, root))
    }
}
