//! Where in the text a goal stands, and what is to blame for its failure.

use crate::input::{Model, Text};
use crate::kernel::Verdict;
use crate::report::{Counterexample, Outcome};
use crate::syntax::{Place, Property};

/// The place of the model's goal with this number. One that the file does not state is at its process.
pub fn goal_place(model: &Model, number: usize) -> Option<Place> {
    let goal = model.goals.get(number)?;
    if let Some(question) = &goal.question {
        return question.place.clone();
    }
    match &model.text {
        Text::Spt(spt) => {
            let file = &spt.syntax.file;
            let span = file.goals.get(number).map(|goal| goal.head).or_else(|| Some(spt.syntax.tree[file.main?].1));
            Some(spt.place(span?))
        }
        Text::Ccs(ccs) => Some(ccs.source.place_of(ccs.file.definitions.get(goal.processes[0].as_deref()?)?.name.span)),
        Text::Esterel(esterel) => Some(esterel.source.place_of(esterel.main_span())),
    }
}

/// The prefixes of a race, the statements of a causality cycle, or two emissions.
pub fn culprits(found: &Counterexample) -> impl Iterator<Item = &Place> {
    let forks = found.paths.iter().filter_map(|path| path.first()).flat_map(|step| &step.prefixes);
    let prefixes = found.transitions.iter().flat_map(|step| &step.prefixes).chain(forks).map(|one| &one.place);
    let emissions = found.emission.iter().flat_map(|twice| &twice.places);
    let cycle = found.causality.iter().flat_map(|why| &why.cycle).map(|one| &one.place);
    prefixes.chain(emissions).chain(cycle)
}

/// Whether it is the kind of failure that a repair is for.
pub fn is_race(outcome: &Outcome) -> bool {
    outcome.property == Property::Coherent && outcome.verdict == Verdict::Fails
}
