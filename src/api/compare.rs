//! Every property of one process side by side.

use super::Options;
use crate::input::{Goal, Model, Origin};
use crate::kernel::{Task, Unfit};
use crate::report::{Separation, Table};
use crate::syntax::{Diagnostic, Property};

/// Decides each property that is about one process, for `process` or the one that the file is about.
pub fn compare(model: &Model, process: Option<&str>, options: &Options) -> Result<Table, Diagnostic> {
    let mut model = model.clone();
    let processes = vec![model.choose(process)?];
    let in_calculus = options.within(|| model.select(&processes).map(|subjects| subjects.in_calculus()))?;
    let goal = |property| Goal::new(property, processes.clone(), Origin::Caller);
    // Only a module has instants, so for others the row would say nothing.
    let has_instants = !matches!(Task::new(&model, &goal(Property::Constructive), None), Err(Unfit::Unsupported(_)));
    let of_instants = |property| matches!(property, Property::Constructive | Property::SingleEmission);
    let applies = |&property: &Property| property.arity() == 1 && (has_instants || !of_instants(property));
    model.goals = Property::all().filter(applies).map(goal).collect();
    model.unanswered.clear();
    let mut options = options.clone();
    options.suggest = false;
    let separation = in_calculus.ok().and_then(|process| Separation::of(&process.model, process.root.into()));
    Ok(Table { report: super::check(&model, &options)?, separation })
}
