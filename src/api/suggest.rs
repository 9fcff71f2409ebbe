//! What to do about a goal that fails, if that is quick to see.

use crate::base::{Stop, optional};
use crate::engines::{Bounds, Finding, graph};
use crate::input::{Goal, Model, Origin, Process};
use crate::kernel::{StateProperty, Task};
use crate::prover::{Decision, Prover};
use crate::repair::{Found, Search, at_once};
use crate::report::{Counterexample, Fix, Gap, Outcome};
use crate::syntax::{Diagnostic, Language, one_line};

/// The most states for a look that nobody has asked for, and its effort.
const GLANCE_STATES: usize = 2000;
const GLANCE_EFFORT: u64 = 10_000_000;

pub fn suggest(prover: &Prover, goal: &Goal, decision: &Decision, outcome: &mut Outcome) -> Result<(), Diagnostic> {
    advise(prover, goal, decision, outcome).map_err(|fault| Diagnostic::fault(&fault.to_string()))
}

/// Only a fault is an error.
fn advise(prover: &Prover, goal: &Goal, decision: &Decision, outcome: &mut Outcome) -> Result<(), Stop> {
    let (Some(Task::States { process, property, modulo }), Some(found), true) =
        (&decision.task, &mut outcome.counterexample, goal.prove)
    else {
        return Ok(());
    };
    if modulo.is_none() && is_joinable(found) && holds_modulo_bisimilarity(prover, process, *property)? {
        found.hint = Some(format!(
            "the difference is only between twin definitions, or other terms that behave alike: \
             use one for both, or pass `--modulo bisim`, under which the process is {property}"
        ));
    }
    if *property != StateProperty::Coherent {
        return Ok(());
    }
    if modulo.is_none() && decision.model.native().is_some() {
        let edits = |search: &Search, found: &Found| Ok(Fix::new(&process.model, search, found)?.edits);
        outcome.fix =
            optional(at_once(&process.model, goal.processes[0].as_deref(), prover.bounds, prover.watch, edits))?
                .flatten();
    }
    let command = repair_command(&decision.model, goal);
    outcome.hint = Some(match outcome.fix {
        Some(_) => format!("`{command}` shows this as a diff, and applies it with --write"),
        None => format!("`{command}` searches for the blockers that would mend it"),
    });
    Ok(())
}

/// A coarser congruence can only join two targets, or two ends of a diamond.
fn is_joinable(found: &Counterexample) -> bool {
    match &found.transitions[..] {
        [one, other] => one != other && one.action == other.action || found.gap() == Some(Gap::TargetsNotCongruent),
        _ => false,
    }
}

fn holds_modulo_bisimilarity(prover: &Prover, process: &Process, property: StateProperty) -> Result<bool, Stop> {
    let Some(strategic) = property.modulo_bisimilarity() else { return Ok(false) };
    let bounds = Bounds { states: GLANCE_STATES, listener: None, ..prover.bounds.clone() };
    match graph::check(&process.clone().into(), strategic, false, &bounds, &prover.watch.capped(GLANCE_EFFORT)).finding
    {
        Finding::Holds(_) => Ok(true),
        Finding::Unknown(fault @ Stop::Fault(_)) => Err(fault),
        Finding::Fails(_) | Finding::Unknown(_) => Ok(false),
    }
}

/// The command line that repairs the process of this goal.
fn repair_command(model: &Model, goal: &Goal) -> String {
    let source = model.source();
    let file = if source.name() == "<stdin>" { "-" } else { source.name() };
    let mut words = vec![if file.len() > 1 && file.starts_with('-') { format!("./{file}") } else { file.to_owned() }];
    if source.language() != Language::of(file) {
        words.extend(["--syntax".to_owned(), source.language().to_string()]);
    }
    // A family is repaired for all values, whichever instance has failed.
    for (name, value) in model.settings().iter().filter(|(name, _)| goal.for_all.iter().all(|(other, _)| other != name))
    {
        words.extend(["--set".to_owned(), format!("{name}={value}")]);
    }
    if let (Origin::Caller, Some(process)) = (goal.origin, process_argument(model, goal)) {
        words.extend(["--process".to_owned(), process]);
    }
    let quoted = words.iter().map(|word| quoted(word));
    format!("coherer repair {}", quoted.collect::<Vec<_>>().join(" "))
}

/// The main process needs naming only where the file's own goals would be repaired in its place.
fn process_argument(model: &Model, goal: &Goal) -> Option<String> {
    if goal.processes[0].is_some() {
        return model.title(&goal.processes).ok();
    }
    let model = model.native().filter(|model| !model.syntax.file.goals.is_empty())?;
    Some(one_line(model.text(model.syntax.tree[model.syntax.file.main?].1)))
}

/// One word for a POSIX shell.
fn quoted(word: &str) -> String {
    if word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=/.".contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', "'\\''"))
}
