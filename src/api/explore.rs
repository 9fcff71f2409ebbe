//! Looking at a process: its steps, its derivatives, and what it is congruent to.

use super::Options;
use super::graph::Explored;
use super::options::advice;
use crate::base::{Numbered, Stop, counted, grouped};
use crate::congruence::Classes;
use crate::engines::graph::reduce;
use crate::engines::{Progress, may_grow};
use crate::kernel::Calculus;
use crate::model::{Model, Subject};
use crate::net::Net;
use crate::report::{Comparison, Edge, Format, Lts, Steps};
use crate::syntax::{Diagnostic, Property};

/// Why a question about a process has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The process is not valid.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// A bound was met.
    #[error("unknown: {reason}\n  = hint: {hint}")]
    #[non_exhaustive]
    Unknown {
        /// Which bound, and how far the work had got.
        reason: String,
        /// What to try.
        hint: String,
    },
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::Unknown { reason: stop.to_string(), hint: advice(&stop).to_owned() }
    }
}

/// The strategic transitions of `process`, or of the process that the file is about, and the steps
/// that are blocked.
pub fn steps(model: &Model, process: Option<&str>, options: &Options) -> Result<Steps, Error> {
    let ((model, subject), watch) = (model.in_calculus(process)?, options.watch().allowing(options.effort(false)));
    Ok(Steps::new(&Calculus::new(&model, subject.node, &watch))?)
}

/// `process`, or the process that the file is about, as a program in SynpaTick's own syntax.
pub fn translate(model: &Model, process: Option<&str>, options: &Options) -> Result<String, Error> {
    let (mut model, watch) = (model.clone(), options.watch().allowing(options.effort(false)));
    let subject = model.subject(process)?;
    match model.translation(&subject) {
        Some(source) => Ok(source?.text().to_owned()),
        None => Ok(model.translate(subject.node, &watch)?),
    }
}

/// Decides whether two terms over the model's definitions are structurally congruent.
pub fn congruent(model: &Model, left: &str, right: &str, options: &Options) -> Result<Comparison, Error> {
    if model.foreign.is_some() {
        let error = Diagnostic::error("structural congruence is about terms of the calculus");
        return Err(error.hint("use `check --property bisimilar`, or `translate` the file first").into());
    }
    let (mut model, watch) = (model.clone(), options.watch().allowing(options.effort(false)));
    let (left, right) = (model.add_process(left)?, model.add_process(right)?);
    Ok(Comparison::new(&model, &left.into(), &right.into(), &watch)?)
}

/// The derivatives of `process`, or of the process that the file is about, modulo exact congruence.
pub fn lts(model: &Model, process: Option<&str>, format: Format, options: &Options) -> Result<Lts, Error> {
    if model.foreign.is_some() && !model.needs_translation(Property::Bisimilar) {
        return plain_lts(model, process, format, None, options);
    }
    let (model, Subject { node: root, .. }) = model.in_calculus(process)?;
    let growth = may_grow(&model, root);
    let watch = options.watch().allowing(options.effort(growth.is_some()));
    let calculus = Calculus::new(&model, root, &watch);
    let (mut net, mut classes, mut edges) = (Net::new(&calculus), Classes::new(&calculus), Vec::new());
    if let Err(stop) = explore(&mut net, &mut classes, &mut edges, options) {
        let mut reason =
            format!("{stop}, at {} and {}", counted(classes.states.len(), "state"), counted(edges.len(), "transition"));
        reason.extend(growth.map(|fork| format!("\n  = note: {}", super::check::growth_note(&model, fork))));
        return Err(Error::Unknown { reason, hint: advice(&stop).to_owned() });
    }
    watch.renew();
    let states = classes.states.clone();
    Ok(Lts::new(&calculus, format, &states, &edges, |target| classes.number(net.marking(target)?))?)
}

/// An equivalence that sees only actions and targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bisimilarity {
    /// Silent steps count like any other.
    Strong,
    /// Silent steps are passed over.
    Weak,
}

/// The same as [`lts`], with one state for all that are bisimilar.
pub fn minimal_lts(
    model: &Model,
    process: Option<&str>,
    format: Format,
    modulo: Bisimilarity,
    options: &Options,
) -> Result<Lts, Error> {
    plain_lts(model, process, format, Some(modulo), options)
}

fn plain_lts(
    model: &Model,
    process: Option<&str>,
    format: Format,
    modulo: Option<Bisimilarity>,
    options: &Options,
) -> Result<Lts, Error> {
    if model.needs_translation(Property::Bisimilar) {
        return plain_lts(&model.in_calculus(process)?.0, None, format, modulo, options);
    }
    let (mut model, bounds) = (model.clone(), options.bounds());
    let subjects = [model.subject(process)?];
    let watch = options.watch().allowing(super::graph::effort(&model, &subjects, &bounds)?);
    let calculi = [Calculus::new(&model, subjects[0].node, &watch)];
    let explored = Explored::new(&calculi, &subjects, &bounds, false)?;
    let Explored { graph, actions, .. } = &explored;
    if let Some((stop, notes)) = &explored.stop {
        let mut reason =
            format!("{stop}, at {} and {}", counted(explored.found, "state"), counted(graph.size(), "transition"));
        reason.extend(notes.iter().map(|note| format!("\n  = note: {note}")));
        return Err(Error::Unknown { reason, hint: advice(stop).to_owned() });
    }
    let Some(weak) = modulo.map(|modulo| modulo == Bisimilarity::Weak) else {
        return Ok(Lts::plain(format, graph, actions, |state, most| explored.print(state, most)));
    };
    watch.renew();
    // Blocks are numbered afresh by their first members, so that the process stays state 0.
    let (mut blocks, mut first) = (reduce(graph, weak, &watch)?.blocks, crate::base::Ordered::default());
    for (state, block) in (0..).zip(&mut blocks) {
        let entry = first.entry(*block);
        *block = entry.index() as u32;
        entry.or_insert(state);
    }
    let print = |block: u32, most| explored.print(first[block as usize], most);
    Ok(Lts::plain(format, &graph.quotient(&blocks, weak), actions, print))
}

fn explore(net: &mut Net, classes: &mut Classes, edges: &mut Vec<Edge>, options: &Options) -> Result<(), Stop> {
    let (bounds, mut depth, mut layer, mut source) = (options.bounds(), 0, 1, 0);
    classes.number(net.initial()?)?;
    while let Some(state) = classes.states.get(source as usize) {
        if source == layer {
            (depth, layer) = (depth + 1, classes.states.len() as u32);
        }
        bounds.admit(classes.states.len(), depth)?;
        let (here, mut distinct) = (net.inspect(state.clone())?, Numbered::default());
        for (step, target) in here.steps.iter().zip(here.targets) {
            distinct.insert((source, step.action, classes.number(target)?));
            bounds.admit(classes.states.len(), depth)?;
        }
        edges.extend(distinct);
        source += 1;
        if source % 256 == 0 {
            bounds.report(|| Progress::new("lts", format!("{} states, depth {depth}", grouped(classes.states.len()))));
        }
    }
    Ok(())
}
