//! A fault that was found on a whole graph, retold.

use super::refutation::retell;
use super::steps::print_state;
use super::{Counterexample, Gap, LONG, Residual, SHORT, TraceStep, Violation};
use crate::base::Stop;
use crate::engines::graph::fault::{Difference, Kind, Runs, Told};
use crate::kernel::{Calculus, GraphProperty};
use crate::model::ccs::Id;

impl Counterexample {
    /// The runs of a process need its `calculus`.
    pub(crate) fn of_graph(told: &Told, calculus: Option<&Calculus>) -> Result<Self, Stop> {
        let mut this = Self::of(match told.kind {
            Kind::Bisimilarity => Violation::Bisimilarity,
            Kind::Determinacy => Violation::Determinacy,
            Kind::Confluence => Violation::Confluence,
            Kind::Observability => Violation::Observability,
            Kind::Diamond => Violation::Diamond,
        });
        let spelt =
            |action: &String| calculus.map_or(action.clone(), |calculus| calculus.model.as_written(action.clone()));
        this.explain(told, &Vec::from_iter(told.actions.iter().map(spelt)));
        if told.kind != Kind::Bisimilarity {
            this.follow(&told.runs, calculus)?;
        }
        Ok(this)
    }

    pub(super) fn follow(&mut self, runs: &Runs, calculus: Option<&Calculus>) -> Result<(), Stop> {
        match runs {
            Runs::Process(fork) => {
                let calculus = calculus.ok_or_else(|| Stop::Fault("a run has no process".into()))?;
                let start = calculus.initial()?;
                self.glossary.clone_from(&calculus.model.glossary);
                self.start = print_state(calculus, &start, LONG);
                let (trace, state) = retell(calculus, start, &fork.trace)?;
                self.trace = trace;
                self.state = print_state(calculus, &state, LONG);
                for steps in &fork.steps {
                    self.paths.push(retell(calculus, state.clone(), steps)?.0);
                }
            }
            Runs::Agent { program, start, fork } => {
                let step = |(action, target): &(String, Id)| TraceStep {
                    key: program.key_of(action, *target),
                    ..TraceStep::new(action.clone(), program.print(*target, SHORT))
                };
                self.start = program.print(*start, LONG);
                self.trace = fork.trace.iter().map(step).collect();
                self.state = program.print(fork.trace.last().map_or(*start, |&(_, target)| target), LONG);
                self.paths = fork.steps.iter().map(|steps| steps.iter().map(step).collect()).collect();
            }
        }
        Ok(())
    }

    fn explain(&mut self, Told { kind, property, difference, .. }: &Told, actions: &[String]) {
        let (alike, bounded) = match property {
            GraphProperty::Strategic { .. } => {
                ("strategically bisimilar", " with no more blocking and prediction than before")
            }
            _ if property.is_weak() => ("weakly bisimilar", ", even with silent steps round it"),
            _ => ("bisimilar", ""),
        };
        let line = match difference {
            Difference::Targets(formula) => {
                self.formula.clone_from(formula);
                match kind {
                    Kind::Bisimilarity => format!("The two are not {alike}."),
                    _ => format!("Both do {}, but their targets are not {alike}.", actions[0]),
                }
            }
            Difference::Ends(formula) => {
                self.formula.clone_from(formula);
                self.set_gap(Some(Gap::TargetsNotCongruent));
                self.residuals = Some([Residual::Reaches(None), Residual::Reaches(None)]);
                format!("Each can follow the other, but the two orders end in states that are not {alike}.")
            }
            &Difference::NoStep(side) => {
                let mut residuals = [Residual::Unasked, Residual::Unasked];
                residuals[side] =
                    if *kind == Kind::Diamond { Residual::Unmatched } else { Residual::Missing(Gap::NoSuchStep) };
                self.set_gap(Some(Gap::NoSuchStep));
                self.residuals = Some(residuals);
                format!("After the {} there is no {} step{bounded}.", ["first", "second"][side], actions[1 - side])
            }
        };
        self.explanation.push(line);
        if let Some(formula) = &self.formula {
            self.explanation.push(format!("This holds of the first and not of the second: {formula}"));
        }
    }
}
