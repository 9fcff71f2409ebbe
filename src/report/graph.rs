//! A transition system in the Aldebaran, Graphviz and JSON formats.

use super::steps::{constraints, print_state};
use super::{Constraint, LONG, SHORT};
use crate::base::{Numbered, Stop};
use crate::engines::lts::Edge;
use crate::kernel::graph::Graph;
use crate::kernel::{Calculus, State};
use crate::syntax::Diagnostic;
use serde::Serialize;
use std::io::{self, Write};

/// How a transition system is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aldebaran. A transition is a distinct source, action and target.
    #[default]
    Aut,
    /// Graphviz, with the same transitions as `Aut` and the text of each state.
    Dot,
    /// JSON, with the text of each state and the strategic label of each transition.
    Json,
    /// A picture in SVG, with the same transitions as `Aut`.
    Svg,
    /// The same picture for LaTeX, as a `tikzpicture`.
    Tikz,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
struct Label {
    action: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocking: Option<Vec<Constraint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prediction: Option<Vec<Constraint>>,
}

/// The derivatives of a process modulo structural congruence, ready to be written. State 0 is the process.
#[derive(Clone, Debug)]
pub struct Lts {
    pub(crate) format: Format,
    count: usize,
    /// Empty if the format does not show them.
    pub(crate) states: Vec<String>,
    labels: Numbered<Label>,
    transitions: Vec<[u32; 3]>,
}

/// Graphviz reads entities such as `&lt;` in a label.
fn quoted(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}

impl Lts {
    /// Only JSON needs `target`, to find the strategic labels again by the literal rules.
    pub(crate) fn new(
        calculus: &Calculus,
        format: Format,
        states: &[State],
        edges: &[Edge],
        mut number: impl FnMut(State) -> Result<u32, Stop>,
    ) -> Result<Self, Stop> {
        let model = calculus.model;
        let mut labels = Numbered::default();
        let mut transitions = Vec::new();
        let mut texts = Vec::new();
        for (source, state) in (0..).zip(states).filter(|_| format != Format::Aut) {
            calculus.watch.spend(50 * state.len())?;
            texts.push(print_state(calculus, state, if format == Format::Json { LONG } else { SHORT }));
            if format == Format::Json {
                let mut distinct = Numbered::default();
                for step in calculus.derive(state, &calculus.horizons()?, true)? {
                    let blocking = Some(constraints(model, step.blocking.constraints()));
                    let prediction = Some(constraints(model, step.prediction.entries()));
                    let label =
                        labels.insert_full(Label { action: model.symbols.action(step.action), blocking, prediction }).0;
                    distinct.insert([source, label as u32, number(calculus.target(state, &step.moves)?)?]);
                }
                transitions.extend(distinct);
            }
        }
        if format != Format::Json {
            let mut actions = Numbered::default();
            transitions.extend(
                edges.iter().map(|&(source, action, target)| [source, actions.insert_full(action).0 as u32, target]),
            );
            labels.extend(actions.into_iter().map(|action| Label {
                action: model.symbols.action(action),
                blocking: None,
                prediction: None,
            }));
        }
        Ok(Self { format, count: states.len(), states: texts, labels, transitions })
    }

    /// From a graph that has only actions. `text` is asked for a state if the format shows them.
    pub(crate) fn plain(
        format: Format,
        graph: &Graph,
        actions: &Numbered<String>,
        text: impl Fn(u32, usize) -> String,
    ) -> Self {
        let label = |action: &String| Label { action: action.clone(), blocking: None, prediction: None };
        let edges = |source| graph.edges(source).iter().map(move |&(label, target)| [source, label, target]);
        let shown = graph.states().filter(|_| format != Format::Aut);
        Self {
            format,
            count: graph.states().len(),
            states: shown.map(|state| text(state, if format == Format::Json { LONG } else { SHORT })).collect(),
            labels: actions.iter().map(label).collect(),
            transitions: graph.states().flat_map(edges).collect(),
        }
    }

    /// Gives silent steps another label than `tau`, such as the `i` of CADP.
    ///
    /// It is an error if a visible action would turn silent, or if `Aut` cannot hold a label.
    pub fn with_silent(mut self, silent: &str) -> Result<Self, Diagnostic> {
        if silent != "tau" && self.labels.iter().any(|label| label.action == silent) {
            let error = Diagnostic::error(format!("the visible action `{silent}` would turn silent"));
            return Err(error.hint("rename that action, or choose another label for silent steps"));
        }
        let rename =
            |label: Label| if label.action == "tau" { Label { action: silent.to_owned(), ..label } } else { label };
        self.labels = self.labels.into_iter().map(rename).collect();
        let fits = |action: &str| {
            // A graph that was read may have labels such as `send(1, 2)`.
            let is_allowed = |c: char| c.is_ascii_graphic() && c != '"' || c == ' ' && action != silent;
            !action.is_empty() && action.chars().all(is_allowed)
        };
        match self.labels.iter().find(|label| self.format == Format::Aut && !fits(&label.action)) {
            Some(label) => {
                Err(Diagnostic::error(format!("the Aldebaran format cannot hold the label `{}`", label.action))
                    .hint("its labels are ASCII, without spaces or `\"`: rename it, or pass `--format json`"))
            }
            None => Ok(self),
        }
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.count
    }

    /// The number of transitions that the format tells apart.
    pub fn transitions(&self) -> usize {
        self.transitions.len()
    }

    fn labelled(&self) -> impl Iterator<Item = (u32, &Label, u32)> {
        self.transitions.iter().map(|&[source, label, target]| (source, &self.labels[label as usize], target))
    }

    pub(crate) fn actions(&self) -> impl Iterator<Item = (u32, &str, u32)> {
        self.labelled().map(|(source, label, target)| (source, &*label.action, target))
    }

    pub(crate) fn write_aut(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "des (0, {}, {})", self.transitions(), self.count)?;
        self.labelled()
            .try_for_each(|(source, label, target)| writeln!(out, "({source},\"{}\",{target})", label.action))
    }

    pub(crate) fn write_dot(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "digraph lts {{\n  node [shape=box, style=rounded];")?;
        for (number, text) in self.states.iter().enumerate() {
            let initial = if number == 0 { ", penwidth=2" } else { "" };
            writeln!(out, "  {number} [label=\"{}\"{initial}];", quoted(text))?;
        }
        for (source, Label { action, .. }, target) in self.labelled() {
            let style = if action.starts_with('#') { ", style=dashed" } else { "" };
            writeln!(out, "  {source} -> {target} [label=\"{}\"{style}];", quoted(action))?;
        }
        writeln!(out, "}}")
    }

    pub(crate) fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Entry<'a> {
            source: u32,
            target: u32,
            #[serde(flatten)]
            label: &'a Label,
        }
        #[derive(Serialize)]
        struct Whole<'a> {
            initial: u32,
            states: &'a [String],
            transitions: Vec<Entry<'a>>,
        }
        let transitions = self.labelled().map(|(source, label, target)| Entry { source, target, label }).collect();
        serde_json::to_writer(&mut out, &Whole { initial: 0, states: &self.states, transitions })?;
        writeln!(out)
    }
}
