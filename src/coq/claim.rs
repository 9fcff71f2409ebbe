//! One claim as a theorem: its statement, and the theorem of `Checker.v` that proves it.

use super::family::{Family, Reader};
use super::plain::{LARGEST_NUMBER, PlainId, Program, Writer};
use super::print::{Printer, list, variable};
use super::rehearsal::{Rehearsal, Trace};
use crate::base::{Stop, grouped};
use crate::input::{Goal, Model, Origin, Process};
use crate::kernel::format::{Claim, Evidence, Verdict};
use crate::kernel::graph::behaviour::Behaviour;
use crate::kernel::{Instances, StateProperty, Task, Unfit};
use crate::syntax::{Diagnostic, Source};

/// The pieces of a theorem, as Coq text.
pub struct Exported {
    pub model: String,
    pub premises: String,
    pub verdict: &'static str,
    pub property: &'static str,
    pub process: String,
    pub proof: String,
}

/// Why a claim is not exported.
pub fn reason(stop: &Stop) -> String {
    match stop {
        Stop::Effort => "it would take the checker in Coq too long".into(),
        Stop::States(bound) => format!("by the laws that Coq has, a class has more than {} states", grouped(bound)),
        stop => stop.to_string(),
    }
}

pub fn export(source: &Source, claim: &Claim) -> Result<Exported, Stop> {
    let unread = |error: Diagnostic| error.into_stop(Stop::Unsupported);
    let mut values = claim.parameters.clone();
    values.extend(claim.for_all.iter().map(|(name, &least)| (name.clone(), least.max(2))));
    let model = Model::with_parameters(source.clone(), &Vec::from_iter(values)).map_err(unread)?;
    let for_all = Vec::from_iter(claim.for_all.clone());
    if claim.formula.is_some() || claim.as_of.is_some() || claim.enabling.is_some() {
        let reason = "the library has no formulas, no earlier definitions and no other enabling";
        return Err(Stop::Unsupported(reason.into()));
    }
    let goal = Goal { for_all, ..Goal::new(claim.property, claim.processes.clone(), Origin::Caller) };
    let task = Task::new(&model, &goal, claim.modulo);
    match task.map_err(|(Unfit::Invalid(error) | Unfit::Unsupported(error))| unread(error))? {
        Task::States { process, property, .. } => of_process(&process, property, claim),
        Task::Family(instances @ Instances { provable: Some(property), .. }) => of_family(&instances, property),
        Task::Behaviour { behaviour: Behaviour::DeadlockFree(_), .. } => {
            Err(Stop::Unsupported("the calculus cannot express this agent".into()))
        }
        Task::Family(_)
        | Task::Graph { .. }
        | Task::Congruence { .. }
        | Task::Instants(..)
        | Task::Behaviour { .. } => Err(Stop::Unsupported(format!("the library does not define `{}`", claim.property))),
    }
}

fn in_coq(property: StateProperty) -> &'static str {
    match property {
        StateProperty::Coherent => "Coherent",
        StateProperty::Observable => "Observable",
        StateProperty::DeadlockFree => "DeadlockFree",
        StateProperty::UniqueNormalForm => "UniqueNormalForm",
    }
}

fn of_process(process: &Process, property: StateProperty, claim: &Claim) -> Result<Exported, Stop> {
    let mut writer = Writer::new(&process.model);
    let root = writer.term(&process.root.into())?;
    let program = writer.finish()?;
    let printer = Printer { program: &program, symbols: &process.model.symbols };
    let (verdict, theorem) = match (claim.verdict, &claim.evidence) {
        (Verdict::Holds, evidence) => ("holds", proof(&printer, root, property, evidence)?),
        (_, Evidence::Refutation(refutation)) => {
            let Trace { steps, flaw, depth } = Rehearsal::new(&program)?.refute(root, process, refutation)?;
            let arguments = format!("{} ({flaw})", list(steps));
            match depth {
                None => ("fails_modulo_anything", format!("by_trace {arguments}")),
                Some(depth) => ("fails", format!("by_trace_and_difference {depth} {arguments}")),
            }
        }
        _ => return Err(Stop::Unsupported("its refutation is not a trace".into())),
    };
    Ok(Exported {
        model: printer.model(),
        premises: String::new(),
        verdict,
        property: in_coq(property),
        process: printer.argument(root),
        proof: format!("apply ({theorem}). run_checker."),
    })
}

/// Tries a class and a composition, first the one that is more like the evidence.
fn proof(printer: &Printer, root: PlainId, property: StateProperty, evidence: &Evidence) -> Result<String, Stop> {
    let by_class = || {
        let mut rehearsal = Rehearsal::new(printer.program)?;
        rehearsal.by_class(root, property)?;
        Ok(format!("by_class {}", rehearsal.largest_class))
    };
    let by_composition = || Ok(format!("by_composition {}", composed(printer, &Family::Fixed(root), property)?));
    match evidence {
        Evidence::Class(_) => by_class().or_else(|stop: Stop| by_composition().map_err(|_: Stop| stop)),
        Evidence::Composition(_) => by_composition().or_else(|stop| by_class().map_err(|_| stop)),
        _ => by_composition().or_else(|_| by_class()),
    }
}

/// The arguments `bound` and `groups`.
fn composed(printer: &Printer, family: &Family, property: StateProperty) -> Result<String, Stop> {
    if property == StateProperty::DeadlockFree {
        return Err(Stop::Unsupported("the preservation rule says nothing of deadlock".into()));
    }
    let mut rehearsal = Rehearsal::new(printer.program)?;
    let groups = rehearsal.by_composition(family)?;
    Ok(format!("{} {}", rehearsal.largest_class, list(groups.iter().map(|group| printer.names(group)))))
}

fn of_family(instances: &Instances, property: StateProperty) -> Result<Exported, Stop> {
    let in_range = |(name, least): &(String, i64)| {
        let least = usize::try_from(*least).ok().filter(|&least| least <= LARGEST_NUMBER);
        let outside = || Stop::Unsupported(format!("the least `{name}` is not in 0..{LARGEST_NUMBER}"));
        Ok((name.clone(), least.ok_or_else(outside)?))
    };
    let for_all = instances.goal.for_all.iter().map(in_range).collect::<Result<Vec<_>, Stop>>()?;
    let subject = instances.model.select(&instances.goal.processes).and_then(|subjects| subjects.in_calculus());
    let process = subject.map_err(|error| error.into_stop(Stop::Unsupported))?;
    let (family, program) = read_family(instances, &process, &for_all)?;
    let printer = Printer { program: &program, symbols: &process.model.symbols };
    let premise = |(name, least): &(String, usize)| format!("∀ {0}, {least} ≤ {0} → ", variable(name));
    let arguments = format!("{} {}", composed(&printer, &family, property)?, printer.family(&family));
    Ok(Exported {
        model: printer.model(),
        premises: for_all.iter().map(premise).collect(),
        verdict: "holds",
        property: in_coq(property),
        process: printer.instance(&family),
        proof: format!("intros. apply (by_copies {arguments}); [cbn [in_range]; tauto|run_checker]."),
    })
}

fn read_family(
    instances: &Instances,
    process: &Process,
    for_all: &[(String, usize)],
) -> Result<(Family, Program), Stop> {
    let template = instances.template()?;
    let (tree, text) = template.in_file_tree()?;
    let mut writer = Writer::new(&process.model);
    let varying = process.model.varying(&template.for_all);
    let family = Reader { writer: &mut writer, tree: &tree, for_all, varying }.family(text, &process.root.into())?;
    Ok((family, writer.finish()?))
}
