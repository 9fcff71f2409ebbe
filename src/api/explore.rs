//! Looking at a process: its steps, its translation, and what it is congruent to.

use super::{Error, Options};
use crate::base::Stop;
use crate::engines::Finding;
use crate::input::{Goal, Model, Origin, Process, Subjects};
use crate::kernel::{Calculus, Task};
use crate::model::ccs::System;
use crate::report::{Comparison, Steps};
use crate::syntax::{Diagnostic, Property};

/// The strategic transitions of `process`, or of the process that the file is about, and the steps
/// that are blocked. A CCS agent steps by Milner's rules, and its states are in its own notation.
pub fn steps(model: &Model, process: Option<&str>, options: &Options) -> Result<Steps, Error> {
    let watch = options.watch().allowing(options.effort(false));
    let subject = options.within(|| model.subject(process))?;
    let translation = options.within(|| subject.in_calculus());
    let of_process = |process: Process| Steps::new(&Calculus::new(&process.model, process.root, &watch));
    let Subjects::Agents(agents) = subject else { return Ok(of_process(translation?)?) };
    let translated = translation.ok().map(of_process).transpose()?;
    Ok(Steps::of_agent(System::new(agents.program()?, &watch), translated)?)
}

/// `process`, or the process that the file is about, as a program in SynpaTick's own syntax.
pub fn translate(model: &Model, process: Option<&str>, options: &Options) -> Result<String, Error> {
    let watch = options.watch().allowing(options.effort(false));
    Ok(match options.within(|| model.subject(process))? {
        Subjects::Processes(model, roots) => model.translate(roots[0], &watch)?,
        Subjects::Agents(agents) => agents.translation()?.text().to_owned(),
        Subjects::Modules(modules) => modules[0].translation()?.text().to_owned(),
    })
}

/// Decides whether two terms over the model's definitions are structurally congruent.
pub fn congruent(model: &Model, left: &str, right: &str, options: &Options) -> Result<Comparison, Error> {
    if model.native().is_none() {
        let error = Diagnostic::error("structural congruence is about terms of the calculus");
        return Err(error.hint("use `check --property bisimilar`, or `translate` the file first").into());
    }
    let goal = Goal::new(Property::Congruent, vec![Some(left.to_owned()), Some(right.to_owned())], Origin::Caller);
    let bounds = options.bounds();
    let watch = options.watch().allowing(options.effort(false));
    let decision = options.within(|| options.prover(&bounds, &watch).goal(model, &goal, None))?;
    match (decision.answer.finding, decision.task) {
        (Finding::Unknown(stop), _) => Err(stop.into()),
        (finding, Some(Task::Congruence { model, terms })) => {
            Ok(Comparison::new(&model, terms, matches!(finding, Finding::Holds(_)), &watch)?)
        }
        _ => Err(Stop::Fault("a comparison has no terms".into()).into()),
    }
}
