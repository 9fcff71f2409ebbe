//! Asks the prover about each goal of a model.

use super::Options;
use super::suggest::suggest;
use crate::engines::Finding;
use crate::input::{Goal, Model};
use crate::kernel::format::Claim;
use crate::kernel::{Certificate, Verdict};
use crate::prover::Decision;
use crate::report::{Outcome, Report};
use crate::syntax::Diagnostic;

/// Decides each goal of the model.
///
/// It is an error if there is none, if a `for all` goal has no proof and its first instances are not valid,
/// or if Coherer finds a fault in itself. [`Diagnostic::cause`] tells which.
pub fn check(model: &Model, options: &Options) -> Result<Report, Diagnostic> {
    options.within(|| check_goals(model, options))
}

fn check_goals(model: &Model, options: &Options) -> Result<Report, Diagnostic> {
    let watch = &options.watch();
    if model.goals.is_empty() {
        return Err(model.no_goal());
    }
    let bounds = &options.bounds();
    let prover = options.prover(bounds, watch);
    let conclude = |goal: &Goal, decision: Decision| {
        let mut outcome = Outcome::new(model, goal, options.modulo, &decision, &watch.allowing(bounds.effort(false)))?;
        if options.suggest {
            suggest(&prover, goal, &decision, &mut outcome)?;
        }
        let claim = if options.certify { claim(goal, decision, &outcome) } else { None };
        Ok((outcome, claim))
    };
    let (mut goals, claims): (Vec<Outcome>, Vec<_>) =
        prover.goals(model, options.modulo, conclude)?.into_iter().unzip();
    goals[0].note_unasked(model);
    let unanswered = model.unanswered.clone();
    let claims = claims.into_iter().flatten().collect();
    Ok(Report { goals, unanswered, certificate: options.certify.then(|| Certificate::new(model.source(), claims)) })
}

fn claim(goal: &Goal, decision: Decision, outcome: &Outcome) -> Option<Claim> {
    let (evidence, for_all) = match (decision.answer.finding, outcome.verdict) {
        (Finding::Holds(evidence), Verdict::Holds) => (evidence?, outcome.for_all.clone()),
        // A family fails by one instance.
        (Finding::Fails(failure), Verdict::Fails) => (failure.evidence(), Default::default()),
        _ => return None,
    };
    Some(Claim {
        property: goal.property,
        processes: goal.processes.clone(),
        formula: goal.formula.clone(),
        as_of: goal.as_of,
        parameters: decision.model.settings().iter().cloned().collect(),
        for_all,
        modulo: outcome.modulo,
        enabling: outcome.enabling,
        verdict: outcome.verdict,
        evidence,
    })
}
