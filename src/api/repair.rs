//! Finds the priorities that make a model coherent.

use super::{Error, Options};
use crate::base::Stop;
use crate::input::Model;
use crate::kernel::Verdict;
use crate::repair::{Candidates, Mender, Search};
use crate::report::Repair;
use crate::syntax::{Language, Source};

/// What is to be repaired, and how. Start from `Request::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A term over the file's definitions. Without one, it is every process that the file is to
    /// `prove coherent`, or else the process that the file is about.
    pub process: Option<String>,
    /// Whether a prefix may gain any label, and not only the initial actions of its own sum.
    pub any_label: bool,
    /// Whether to list every smallest repair.
    pub all: bool,
}

/// Finds the fewest added blockers that make a process coherent and lock no state that could move.
pub fn repair(model: &Model, request: &Request, options: &Options) -> Result<Repair, Error> {
    options.within(|| mend(model, request, options))
}

fn mend(model: &Model, request: &Request, options: &Options) -> Result<Repair, Error> {
    if model.enabling().is_some() {
        let reason = "coherence is not decided under immediate enabling".into();
        return Err(Error::Unknown { reason, hint: "repair the model under the paper's rules".into() });
    }
    let Some(spt) = model.native() else {
        // The file has no place for a blocker, so it is its translation that is repaired.
        let text = super::translate(model, request.process.as_deref(), options)?;
        let source = Source::new(&format!("{}.spt", model.source().name()), &text)?.in_language(Language::Spt);
        return repair(&Model::new(source)?, &Request { process: None, ..request.clone() }, options);
    };
    let mut model = model.clone();
    Mender::goals(&mut model, request.process.as_deref())?;
    let processes: Vec<_> = model.goals.iter().map(|goal| goal.processes[0].clone()).collect();
    for text in processes.chunks(1) {
        model.select(text)?;
    }
    let bounds = options.bounds();
    let watch =
        options.watch().allowing(if options.timeout.is_some() { u64::MAX } else { options.patient_bounds().turn() });
    let candidates = Candidates::new(spt, request.any_label)?;
    let mut search = Search::new(spt.source(), &candidates, &bounds, &watch);
    let mut mender = Mender::new(spt, &model.goals, options.prover(&bounds, &watch), options.modulo);
    let stop = mender.run(&mut search, request.all).err().or(search.doubt.clone());
    let mut repair = Repair::new(model.title(&processes)?, spt, &search, request.all)?;
    repair.add_families(&mender, options.modulo, &watch.allowing(u64::MAX))?;
    match stop {
        Some(fault @ Stop::Fault(_)) => return Err(fault.into()),
        Some(stop) => repair.give_up(&stop),
        None => repair.conclude(spt, &search, &mender)?,
    }
    if repair.verdict == Verdict::Fails && !request.any_label {
        repair.notes.push("hint: --any-label lets a prefix wait for any action, not only those of its own sum".into());
    }
    Ok(repair)
}
