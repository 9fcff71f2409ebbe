//! Classifies a goal. The prover and the verifier both start from the result, and match it without a wildcard.

use super::constructive::InstantProperty;
use super::format::Modulo;
use super::graph::behaviour::{Behaviour, Relation};
use super::property::{GraphProperty, StateProperty};
use crate::base::Stop;
use crate::input::{Agents, Goal, Model, Module, Process, Subjects};
use crate::model::{NodeId, Spt, Syntax};
use crate::syntax::ast::{ProcessId, Tree};
use crate::syntax::formula::Formula;
use crate::syntax::{Cause, Diagnostic, Place, Property, Source, Span, parse_process, parse_process_into};
use std::borrow::Cow;
use std::sync::Arc;

/// What has to be shown, of what.
pub enum Task {
    /// A property of each derivative of a process.
    States {
        process: Process,
        property: StateProperty,
        modulo: Option<Modulo>,
    },
    /// A property of the whole graph of one or two processes.
    Graph {
        roots: Roots,
        property: GraphProperty,
    },
    /// A formula, or a relation other than bisimilarity, which takes a witness on such a graph.
    Behaviour {
        roots: Roots,
        behaviour: Behaviour,
    },
    Congruence {
        model: Arc<Spt>,
        terms: [NodeId; 2],
    },
    /// A property of each instant of an Esterel module.
    Instants(Module, InstantProperty),
    /// A goal for all values of some parameters.
    Family(Instances),
}

/// The first states of a graph.
#[derive(Clone)]
pub enum Roots {
    Processes(Arc<Spt>, Vec<NodeId>),
    Agents(Agents),
}

pub struct Instances {
    pub model: Model,
    pub goal: Goal,
    #[cfg(feature = "prover")]
    pub modulo: Option<Modulo>,
    /// The property, if it is of the kind that has proofs for all values.
    pub provable: Option<StateProperty>,
}

/// Why a goal is no task.
pub enum Unfit {
    /// Its process is not valid.
    Invalid(Diagnostic),
    /// It is valid, but the property has no meaning for it here.
    Unsupported(Diagnostic),
}

/// What it takes to decide a property.
#[derive(Clone, Copy)]
enum Kind {
    States(StateProperty),
    Graph(GraphProperty),
    Formula,
    Related(Relation),
    Congruence,
    Instants(InstantProperty),
}

fn kind(property: Property) -> Kind {
    let determinate = |confluence, weak| Kind::Graph(GraphProperty::Determinate { confluence, weak });
    match property {
        Property::Coherent => Kind::States(StateProperty::Coherent),
        Property::Observable => Kind::States(StateProperty::Observable),
        Property::DeadlockFree => Kind::States(StateProperty::DeadlockFree),
        Property::UniqueNormalForm => Kind::States(StateProperty::UniqueNormalForm),
        Property::Determinate => determinate(false, false),
        Property::Confluent => determinate(true, false),
        Property::WeaklyDeterminate => determinate(false, true),
        Property::WeaklyConfluent => determinate(true, true),
        Property::Bisimilar => Kind::Graph(GraphProperty::Bisimilar { weak: false }),
        Property::WeaklyBisimilar => Kind::Graph(GraphProperty::Bisimilar { weak: true }),
        Property::Satisfies => Kind::Formula,
        Property::TraceIncluded => Kind::Related(Relation::Traces { weak: false, mutual: false }),
        Property::WeaklyTraceIncluded => Kind::Related(Relation::Traces { weak: true, mutual: false }),
        Property::TraceEquivalent => Kind::Related(Relation::Traces { weak: false, mutual: true }),
        Property::WeaklyTraceEquivalent => Kind::Related(Relation::Traces { weak: true, mutual: true }),
        Property::Simulated => Kind::Related(Relation::Simulation { weak: false, mutual: false }),
        Property::WeaklySimulated => Kind::Related(Relation::Simulation { weak: true, mutual: false }),
        Property::SimulationEquivalent => Kind::Related(Relation::Simulation { weak: false, mutual: true }),
        Property::WeaklySimulationEquivalent => Kind::Related(Relation::Simulation { weak: true, mutual: true }),
        Property::ObservationallyCongruent => Kind::Related(Relation::Congruence),
        Property::Congruent => Kind::Congruence,
        Property::Constructive => Kind::Instants(InstantProperty::Constructive),
        Property::SingleEmission => Kind::Instants(InstantProperty::SingleEmission),
    }
}

/// `modulo`, if a congruence bears on the property.
pub fn relevant(modulo: Option<Modulo>, property: Property) -> Option<Modulo> {
    match kind(property) {
        Kind::States(StateProperty::Coherent | StateProperty::Observable | StateProperty::UniqueNormalForm) => modulo,
        Kind::States(StateProperty::DeadlockFree) | Kind::Graph(_) | Kind::Congruence | Kind::Instants(_) => None,
        Kind::Formula | Kind::Related(_) => None,
    }
}

/// Whether the property passes over silent steps.
#[cfg(feature = "prover")]
pub fn is_weak(property: Property) -> bool {
    matches!(kind(property), Kind::Graph(property) if property.is_weak())
}

fn not_two_terms(property: Property) -> Diagnostic {
    Diagnostic::error(format!("`{property}` is about two terms of the calculus")).hint("`translate` the file first")
}

/// All evidence for a property of each derivative leans on lemmas about iA*.
fn needs_the_papers_enabling(property: Property) -> Diagnostic {
    Diagnostic::error(format!("`{property}` is not decided under immediate enabling"))
        .hint("drop --enabling, or ask for a property of the whole graph, such as `confluent` or `bisimilar`")
}

impl Roots {
    /// The graph of an Esterel module is that of its network.
    pub fn of(subjects: Subjects) -> Result<Self, Diagnostic> {
        match subjects {
            Subjects::Processes(model, roots) => Ok(Self::Processes(model, roots)),
            Subjects::Agents(agents) => Ok(Self::Agents(agents)),
            Subjects::Modules(ref modules) if modules.len() == 1 => Ok(subjects.in_calculus()?.into()),
            Subjects::Modules(_) => Err(not_two_terms(Property::Bisimilar)),
        }
    }
}

impl From<Process> for Roots {
    fn from(process: Process) -> Self {
        Self::Processes(process.model, vec![process.root])
    }
}

impl Task {
    /// The goal must name as many processes as its property is about.
    pub fn new(model: &Model, goal: &Goal, modulo: Option<Modulo>) -> Result<Self, Unfit> {
        let subjects = model.subjects_of(goal).map_err(Unfit::Invalid)?;
        if model.enabling().is_some() && matches!(kind(goal.property), Kind::States(_)) {
            return Err(Unfit::Unsupported(needs_the_papers_enabling(goal.property)));
        }
        let modulo = relevant(modulo, goal.property);
        if goal.for_all.is_empty() {
            return Self::of_instance(subjects, goal, modulo).map_err(Unfit::Unsupported);
        }
        let provable = match kind(goal.property) {
            Kind::States(property) => Some(property),
            Kind::Graph(_) | Kind::Congruence | Kind::Instants(_) => None,
            Kind::Formula | Kind::Related(_) => None,
        };
        Ok(Self::Family(Instances {
            model: model.clone(),
            goal: goal.clone(),
            #[cfg(feature = "prover")]
            modulo,
            provable,
        }))
    }

    /// The first process of the calculus that it is about.
    #[cfg(feature = "prover")]
    pub fn process(&self) -> Option<Process> {
        match self {
            Self::States { process, .. } => Some(process.clone()),
            Self::Graph { roots: Roots::Processes(model, roots), .. }
            | Self::Behaviour { roots: Roots::Processes(model, roots), .. } => {
                Some(Process { model: model.clone(), root: roots[0] })
            }
            Self::Congruence { model, terms } => Some(Process { model: model.clone(), root: terms[0] }),
            Self::Graph { roots: Roots::Agents(_), .. } | Self::Instants(..) | Self::Family(_) => None,
            Self::Behaviour { roots: Roots::Agents(_), .. } => None,
        }
    }

    fn of_instance(subjects: Subjects, goal: &Goal, modulo: Option<Modulo>) -> Result<Self, Diagnostic> {
        let property = goal.property;
        match kind(property) {
            Kind::States(property) => {
                let process = match (subjects.in_calculus(), subjects) {
                    (Err(error), Subjects::Agents(agents))
                        if property == StateProperty::DeadlockFree && error.cause() == Cause::Input =>
                    {
                        let behaviour = Behaviour::DeadlockFree(Formula::parse("max(X. <->tt and [-]X)")?);
                        return Ok(Self::Behaviour { roots: Roots::Agents(agents.idling()), behaviour });
                    }
                    (process, _) => process?,
                };
                Ok(Self::States { process, property, modulo })
            }
            Kind::Graph(property) => Ok(Self::Graph { roots: Roots::of(subjects)?, property }),
            Kind::Formula => {
                let formula = subjects.formula(goal.formula.as_deref().unwrap_or_default())?;
                Ok(Self::Behaviour { roots: Roots::of(subjects)?, behaviour: Behaviour::Satisfies(formula) })
            }
            Kind::Related(relation) => {
                Ok(Self::Behaviour { roots: Roots::of(subjects)?, behaviour: Behaviour::Related(relation) })
            }
            Kind::Congruence => match subjects {
                Subjects::Processes(model, roots) => Ok(Self::Congruence { model, terms: [roots[0], roots[1]] }),
                Subjects::Agents(_) | Subjects::Modules(_) => Err(not_two_terms(property)),
            },
            Kind::Instants(property) => Ok(Self::Instants(subjects.into_module()?, property)),
        }
    }
}

/// The process of a family as it is written, with its parameters left open.
pub struct Template<'a> {
    pub model: &'a Spt,
    pub source: Source,
    pub tree: Tree,
    pub process: ProcessId,
    /// In the order of their names, as a certificate has them: evidence refers to a parameter by its position.
    pub for_all: Vec<(String, i64)>,
}

impl Instances {
    /// The family of a goal about one instance, in which the parameters of `for_all` vary.
    pub fn around(model: &Model, goal: &Goal, for_all: Vec<(String, i64)>, property: StateProperty) -> Self {
        let main = model.native().and_then(|model| Some(model.text(model.syntax.tree[model.syntax.file.main?].1)));
        let processes = vec![goal.processes[0].clone().or(main.map(str::to_owned))];
        Self {
            model: model.clone(),
            goal: Goal { processes, for_all, ..goal.clone() },
            #[cfg(feature = "prover")]
            modulo: None,
            provable: Some(property),
        }
    }

    pub fn template(&self) -> Result<Template<'_>, Stop> {
        let (Some(model), Some(text)) = (self.model.native(), &self.goal.processes[0]) else {
            return Err(Stop::Unsupported("only a term of an `.spt` file can stand for a family".into()));
        };
        let source = Source::new("<process>", text).map_err(|error| error.into_stop(Stop::Fault))?;
        let (tree, process) = parse_process(&source, 1).map_err(|error| error.into_stop(Stop::Fault))?;
        let mut for_all = self.goal.for_all.clone();
        for_all.sort();
        if let Some((name, _)) = for_all.iter().find(|(name, _)| !model.parameters.contains_key(name)) {
            return Err(Stop::Unsupported(format!("the model has no parameter `{name}`")));
        }
        Ok(Template { model, source, tree, process, for_all })
    }
}

impl Template<'_> {
    /// A tree that has the whole file and the process, and the process in it.
    pub fn in_file_tree(&self) -> Result<(Cow<'_, Tree>, ProcessId), Stop> {
        let Syntax { tree, file, .. } = &*self.model.syntax;
        let mut stated = file.goals.iter().flat_map(|goal| &goal.processes);
        if let Some(&(process, _)) = stated.find(|&&(_, span)| self.model.text(span) == self.source.text()) {
            return Ok((Cow::Borrowed(tree), process));
        }
        let (tree, process) =
            parse_process_into(tree.clone(), &self.source, 1).map_err(|error| error.into_stop(Stop::TooLarge))?;
        Ok((Cow::Owned(tree), process))
    }

    /// The text of a piece of that tree, on one line.
    #[cfg(feature = "prover")]
    pub fn text(&self, span: Span) -> String {
        let source = if span.source == 0 { self.model.source() } else { &self.source };
        crate::syntax::one_line(&source.text()[span.start as usize..span.end as usize])
    }

    /// The place of a piece of that tree.
    pub fn place(&self, span: Span) -> Place {
        let source = if span.source == 0 { self.model.source() } else { &self.source };
        source.place_of(span)
    }
}
