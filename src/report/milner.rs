//! A fault that was found on a whole graph, retold.

use super::{Counterexample, Residual, TraceStep};
use crate::engines::graph::{Difference, Fault};
use crate::kernel::graph::strategic::Strategic;
use crate::model::{Labels, Model};
use crate::syntax::Property;

/// `?r:{?w}[{?w}]`, at the full horizon. A state's own loop is `iA*[…]`.
pub fn strategic_label(model: &Model, label: &Strategic) -> String {
    let full = |sets: &[Labels]| sets.last().map(|labels| model.symbols.labels(labels).join(", ")).unwrap_or_default();
    let action = label.action.map(|action| format!("{}:{{{}}}", model.symbols.action(action), full(&label.blocking)));
    format!("{}[{}]", action.as_deref().unwrap_or("iA*"), full(&label.prediction))
}

impl TraceStep {
    pub(crate) fn new(action: String, target: String) -> Self {
        Self { action, target, prefixes: Vec::new() }
    }
}

impl Counterexample {
    /// `told` is the trace and the two steps, and `ends` the first and the last state of the trace.
    pub(crate) fn of_fault(
        fault: &Fault,
        [trace, first, second]: [Vec<TraceStep>; 3],
        [start, state]: [String; 2],
        actions: [String; 2],
        property: Property,
    ) -> Self {
        let (alike, weakly) = match property {
            Property::Coherent | Property::Observable => ("strategically bisimilar", ""),
            _ if property.is_weak() => ("weakly bisimilar", ", even with silent steps round it"),
            _ => ("bisimilar", ""),
        };
        let (reason, line, formula) = match (&fault.difference, fault.kind) {
            (Difference::Targets(formula), "bisimilarity") => (None, format!("The two are not {alike}."), formula),
            (Difference::Targets(formula), _) => {
                (None, format!("Both do {}, but their targets are not {alike}.", actions[0]), formula)
            }
            (Difference::Ends(formula), _) => {
                let line = format!("Each can follow the other, but the two orders end in states that are not {alike}.");
                (Some("targets-not-congruent"), line, formula)
            }
            (&Difference::NoStep(side), kind) => {
                let bounded =
                    if kind == "diamond" { " with no more blocking and prediction than before" } else { weakly };
                let line =
                    format!("After the {} there is no {} step{bounded}.", ["first", "second"][side], actions[1 - side]);
                (Some("no-such-step"), line, &None)
            }
        };
        let mut explanation = vec![line];
        explanation
            .extend(formula.iter().map(|formula| format!("This holds of the first and not of the second: {formula}")));
        let missing = Residual::Missing(if fault.kind == "diamond" { "no-match" } else { "no-such-step" });
        let residuals = match fault.difference {
            Difference::Targets(_) => None,
            Difference::Ends(_) => Some([Residual::Reaches(None), Residual::Reaches(None)]),
            Difference::NoStep(side) => {
                Some([0, 1].map(|one| if one == side { missing.clone() } else { Residual::Unasked }))
            }
        };
        let this =
            Self { kind: fault.kind, reason, residuals, explanation, formula: formula.clone(), ..Self::default() };
        if fault.kind == "bisimilarity" {
            this
        } else {
            Self { start, trace, state, paths: vec![first, second], ..this }
        }
    }
}
