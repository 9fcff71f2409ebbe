//! Looking at a process: its steps, its derivatives, and what it is congruent to.

use super::Options;
use super::options::advice;
use crate::base::{Numbered, Stop, counted, grouped};
use crate::congruence::Classes;
use crate::engines::{Progress, may_grow};
use crate::kernel::Calculus;
use crate::model::Model;
use crate::net::Net;
use crate::report::{Comparison, Edge, Format, Lts, Steps};
use crate::syntax::Diagnostic;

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
    let (mut model, watch) = (model.clone(), options.watch().allowing(options.effort(false)));
    let root = model.subject(process)?.node;
    Ok(Steps::new(&Calculus::new(&model, root, &watch))?)
}

/// `process`, or the process that the file is about, as a program in SynpaTick's own syntax.
pub fn translate(model: &Model, process: Option<&str>, options: &Options) -> Result<String, Error> {
    let (mut model, watch) = (model.clone(), options.watch().allowing(options.effort(false)));
    let root = model.subject(process)?.node;
    Ok(model.translate(root, &watch)?)
}

/// Decides whether two terms over the model's definitions are structurally congruent.
pub fn congruent(model: &Model, left: &str, right: &str, options: &Options) -> Result<Comparison, Error> {
    let (mut model, watch) = (model.clone(), options.watch().allowing(options.effort(false)));
    let (left, right) = (model.add_process(left)?, model.add_process(right)?);
    Ok(Comparison::new(&model, &left.into(), &right.into(), &watch)?)
}

/// The derivatives of `process`, or of the process that the file is about, modulo exact congruence.
pub fn lts(model: &Model, process: Option<&str>, format: Format, options: &Options) -> Result<Lts, Error> {
    let mut model = model.clone();
    let root = model.subject(process)?.node;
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
        }
        edges.extend(distinct);
        source += 1;
        if source % 256 == 0 {
            bounds.report(|| Progress::new("lts", format!("{} states, depth {depth}", grouped(classes.states.len()))));
        }
    }
    Ok(())
}
