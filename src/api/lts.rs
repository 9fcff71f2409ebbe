//! The transition system of a process.

use super::{Error, Options};
use crate::base::{Stop, counted};
use crate::engines::graph::{Explored, States, explore, minimize};
use crate::engines::lts::Exact;
use crate::engines::{Note, may_grow};
use crate::input::{Model, Process, Subjects};
use crate::kernel::{Calculus, Roots};
use crate::report::{Format, Lts, print_state};

/// An equivalence that sees only actions and targets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bisimilarity {
    /// Silent steps count like any other.
    Strong,
    /// Silent steps are passed over.
    Weak,
}

/// The derivatives of `process`, or of the process that the file is about, modulo exact congruence.
pub fn lts(model: &Model, process: Option<&str>, format: Format, options: &Options) -> Result<Lts, Error> {
    options.within(|| match model.subject(process)? {
        Subjects::Agents(agents) => plain(&Roots::Agents(agents), format, None, options),
        subject @ (Subjects::Processes(..) | Subjects::Modules(_)) => exact(&subject.in_calculus()?, format, options),
    })
}

/// The same as [`lts`], with one state for all that are bisimilar.
pub fn minimal_lts(
    model: &Model,
    process: Option<&str>,
    format: Format,
    modulo: Bisimilarity,
    options: &Options,
) -> Result<Lts, Error> {
    options.within(|| plain(&Roots::of(model.subject(process)?)?, format, Some(modulo), options))
}

fn incomplete(stop: Stop, states: usize, transitions: usize, notes: &[Note]) -> Error {
    let notes: String = notes.iter().map(|note| format!("\n  = note: {note}")).collect();
    Error::after(stop, &format!(", at {} and {}{notes}", counted(states, "state"), counted(transitions, "transition")))
}

fn exact(Process { model, root }: &Process, format: Format, options: &Options) -> Result<Lts, Error> {
    let growth = Vec::from_iter(may_grow(model, *root).map(|(growth, place)| Note::Grows(growth, place)));
    let watch = options.watch().allowing(options.effort(!growth.is_empty()));
    let calculus = Calculus::new(model, *root, &watch);
    let mut exact = Exact::new(&calculus);
    if let Err(stop) = exact.explore(&options.bounds()) {
        return Err(incomplete(stop, exact.classes.states.len(), exact.edges.len(), &growth));
    }
    watch.renew();
    let states = exact.classes.states.clone();
    Ok(Lts::new(&calculus, format, &states, &exact.edges, |target| exact.classes.number(exact.net.marking(target)?))?)
}

fn plain(roots: &Roots, format: Format, modulo: Option<Bisimilarity>, options: &Options) -> Result<Lts, Error> {
    explore(roots, false, &options.bounds(), &options.watch(), |explored, watch| {
        let Explored { graph, actions, states, found, stop, .. } = explored;
        if let Some((stop, notes)) = stop {
            return Ok(Err(incomplete(stop, found, graph.size(), &notes)));
        }
        let print = |state: u32, most| match &states {
            States::Agents(system, states) => system.program.print(states[state as usize], most),
            States::Markings(net, space) => print_state(net.calculus, &space.marking(state), most),
        };
        let Some(modulo) = modulo else { return Ok(Ok(Lts::plain(format, &graph, &actions, print))) };
        watch.renew();
        let (quotient, members) = minimize(&graph, modulo == Bisimilarity::Weak, watch)?;
        Ok(Ok(Lts::plain(format, &quotient, &actions, |block, most| print(members[block as usize], most))))
    })?
}
