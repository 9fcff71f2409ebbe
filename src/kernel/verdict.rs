//! Checks one verdict on one task. `verify` does that for each claim, and the prover for each failure.

use super::calculus::Calculus;
use super::congruence::Congruence;
use super::evidence::Checker;
use super::family::{self, Family};
use super::format::{Evidence, Member, Modulo, Verdict};
use super::property::StateProperty;
use super::refusal::{Refusal, require};
use super::task::{Instances, Task};
use super::theorem::Basis;
use super::{every, graph, refutation};
use crate::input::{Goal, Model, Process};

pub fn check(task: &Task, verdict: Verdict, evidence: &Evidence, checker: &mut Checker) -> Result<Basis, Refusal> {
    require(verdict != Verdict::Unknown, || "it claims no verdict".into())?;
    match task {
        Task::States { process, property, modulo } => states(process, *property, *modulo, verdict, evidence, checker),
        Task::Graph { roots, property } => {
            let Evidence::Quotient(quotient) = evidence else { return Err(Refusal::wrong_kind()) };
            graph::check::check(roots, *property, verdict, quotient, checker.watch)
        }
        Task::Behaviour { roots, behaviour } => {
            let Evidence::Witness(witness) = evidence else { return Err(Refusal::wrong_kind()) };
            graph::behaviour::check(roots, behaviour, verdict, witness, checker.watch)
        }
        Task::Congruence { model, terms: [left, right] } => {
            let Evidence::Congruence = evidence else { return Err(Refusal::wrong_kind()) };
            let congruent = Congruence::new(model, checker.watch).of_terms(&(*left).into(), &(*right).into())?;
            require(congruent == (verdict == Verdict::Holds), || "≡ decides otherwise".into())?;
            Ok(Basis::Congruence)
        }
        Task::Instants(module, property) => checker.instants(&module.circuit, *property, evidence, verdict),
        Task::Family(instances) => every_instance(instances, verdict, evidence, checker),
    }
}

fn states(
    process: &Process,
    property: StateProperty,
    modulo: Option<Modulo>,
    verdict: Verdict,
    evidence: &Evidence,
    checker: &mut Checker,
) -> Result<Basis, Refusal> {
    if let Evidence::Quotient(quotient) = evidence {
        let strategic = property.modulo_bisimilarity().ok_or_else(Refusal::wrong_kind)?;
        require(modulo == Some(Modulo::Bisim), || "its evidence is modulo another congruence".into())?;
        return graph::check::check(&process.clone().into(), strategic, verdict, quotient, checker.watch);
    }
    let calculus = Calculus::new(&process.model, process.root, checker.watch);
    if verdict == Verdict::Holds {
        return checker.holds(calculus, evidence, property.into());
    }
    // What holds modulo ≡ holds modulo any coarser congruence, but what fails need not.
    require(modulo.is_none(), || "its counterexample is only one modulo ≡".into())?;
    let Evidence::Refutation(found) = evidence else { return Err(Refusal::wrong_kind()) };
    refutation::check(&calculus, found, property)?;
    Ok(Basis::Counterexample(found.trace.len()))
}

/// What holds of all instances from the least one on holds of this one.
pub fn member(
    (model, goal, task): (&Model, &Goal, &Task),
    verdict: Verdict,
    member: &Member,
    checker: &mut Checker,
) -> Result<Basis, Refusal> {
    let Task::States { process, property, .. } = task else { return Err(Refusal::wrong_kind()) };
    for (name, least) in &member.for_all {
        let is_within = process.model.parameters.get(name).is_some_and(|value| value >= least);
        require(is_within, || format!("its family is for {name} >= {least}, and the instance is not"))?;
    }
    let family = Instances::around(model, goal, Vec::from_iter(member.for_all.clone()), *property);
    every_instance(&family, verdict, &member.evidence, checker)
}

/// A family fails by one instance, which is a claim of its own.
fn every_instance(
    instances: &Instances,
    verdict: Verdict,
    evidence: &Evidence,
    checker: &mut Checker,
) -> Result<Basis, Refusal> {
    let one_only = || Refusal::new("its evidence is about one instance only");
    require(verdict == Verdict::Holds, || one_only().reason)?;
    let property = || instances.provable.ok_or_else(Refusal::wrong_kind);
    match evidence {
        Evidence::Family(plans) => {
            let property = property()?;
            let template = instances.template()?;
            family::check(checker, &Family::new(&template, checker.watch)?, plans, property)?;
            Ok(Basis::Plan(checker.lemmas))
        }
        Evidence::Induction(induction) => {
            let property = property()?;
            every::check(&instances.template()?, induction, property, checker.watch)?;
            Ok(Basis::Induction(induction.facts.len()))
        }
        _ => Err(one_only()),
    }
}
