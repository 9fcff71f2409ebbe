//! Decides a model's goals.

use super::Options;
use super::options::advice;
use crate::base::{Stop, Watch};
use crate::engines::{Answer, Engine, Finding, Job, Question, may_grow};
use crate::kernel::format::{Claim, Evidence};
use crate::kernel::{Calculus, Certificate, Verdict, refutation};
use crate::model::{Goal, Model, NodeId};
use crate::report::{Comparison, Counterexample, Outcome, Report, invariant, lock_warning};
use crate::syntax::{Diagnostic, Property};

/// Decides each goal of the model. It is an error if there is none.
pub fn check(model: &Model, options: &Options) -> Result<Report, Diagnostic> {
    if model.goals.is_empty() {
        return Err(model.no_goal());
    }
    let (watch, mut goals, mut claims) = (options.watch(), Vec::new(), Vec::new());
    for goal in &model.goals {
        let mut case = Case { model, goal, options, watch: &watch, outcome: undecided(model, goal), evidence: None };
        if let Err(stop) = case.decide() {
            case.give_up(&stop);
        }
        claims.extend(case.evidence.filter(|_| options.certify).map(|evidence| Claim {
            property: goal.property,
            processes: goal.subjects.iter().map(|subject| subject.text.clone()).collect(),
            parameters: model.settings.iter().cloned().collect(),
            verdict: case.outcome.verdict,
            evidence,
        }));
        goals.push(case.outcome);
    }
    Ok(Report { goals, certificate: options.certify.then(|| Certificate::new(model.source(), claims)) })
}

fn undecided(model: &Model, goal: &Goal) -> Outcome {
    let fixed = |(name, _): &(String, i64)| goal.for_all.iter().all(|(other, _)| other != name);
    Outcome {
        process: model.title(&goal.subjects),
        property: goal.property,
        parameters: model.parameters.clone().into_iter().filter(fixed).collect(),
        for_all: goal.for_all.iter().cloned().collect(),
        expected: if goal.prove { Verdict::Holds } else { Verdict::Fails },
        verdict: Verdict::Unknown,
        engine: "no",
        states: None,
        depth: None,
        reason: None,
        hint: None,
        notes: Vec::new(),
        invariant: None,
        counterexample: None,
        warnings: Vec::new(),
    }
}

pub(super) fn growth_note(model: &Model, fork: NodeId) -> String {
    format!("the model may be infinite: recursion passes through the `|` at {}", model.place(model[fork].span))
}

/// One goal while it is being decided.
struct Case<'a> {
    model: &'a Model,
    goal: &'a Goal,
    options: &'a Options,
    watch: &'a Watch,
    outcome: Outcome,
    evidence: Option<Evidence>,
}

impl Case<'_> {
    fn give_up(&mut self, stop: &Stop) {
        self.outcome.reason = Some(stop.to_string());
        self.outcome.hint.get_or_insert_with(|| advice(stop).to_owned());
    }

    fn decide(&mut self) -> Result<(), Stop> {
        let (model, property, root) = (self.model, self.goal.property, self.goal.subjects[0].node);
        if !self.goal.for_all.is_empty() {
            self.outcome.hint = Some("drop `for all`, and check one size with --set".into());
            return Err(Stop::Beyond("no engine proves a goal for all values of a parameter".into()));
        }
        if property == Property::Congruent {
            return self.compare();
        }
        if property == Property::Coherent && model[root].horizon.len() > 1 {
            let hint = "`observable`, `deadlock-free` and `unique-normal-form` do apply; or hide all clocks but one with `/ [..]`";
            self.outcome.hint = Some(hint.into());
            let clocks = model.symbols.list(&model[root].horizon);
            return Err(Stop::Beyond(format!(
                "coherence is defined for at most one visible clock, and this process has the clocks {clocks}"
            )));
        }
        let question = Question { demand: property.into(), certify: self.options.certify };
        let (engine, bounds) = (self.options.engine, &self.options.bounds());
        let answer = Job { model, root, question, bounds, watch: self.watch }.decide(engine);
        match answer.finding {
            Finding::Unknown(Stop::Beyond(_)) if engine != Engine::Auto && engine != Engine::Explicit => {
                self.outcome.hint = Some("try --engine auto".into());
            }
            Finding::Unknown(_) => {
                self.outcome.notes.extend(may_grow(model, root).map(|fork| growth_note(model, fork)))
            }
            _ => {}
        }
        self.record(answer, root)
    }

    fn compare(&mut self) -> Result<(), Stop> {
        self.outcome.engine = "congruence";
        let [left, right] = [0, 1].map(|side| self.goal.subjects[side].node.into());
        let comparison = Comparison::new(self.model, &left, &right, &self.watch.allowing(self.options.effort(false)))?;
        self.outcome.verdict = if comparison.congruent { Verdict::Holds } else { Verdict::Fails };
        self.outcome.notes = comparison.laws;
        self.outcome.counterexample = (!comparison.congruent).then(|| Counterexample {
            kind: "congruence",
            parameters: self.outcome.parameters.clone(),
            explanation: comparison.difference,
            ..Counterexample::default()
        });
        self.evidence = Some(Evidence::Congruence);
        Ok(())
    }

    fn record(&mut self, answer: Answer, root: NodeId) -> Result<(), Stop> {
        let outcome = &mut self.outcome;
        (outcome.engine, outcome.states, outcome.depth) = (answer.engine, answer.states, answer.depth);
        outcome.notes.splice(0..0, answer.progress);
        outcome.notes.extend(answer.notes);
        outcome.invariant = answer.invariant.map(|clauses| invariant(self.model, &clauses));
        // A kernel of its own, which knows nothing that the engine has assumed.
        let calculus = Calculus::new(self.model, root, self.watch);
        outcome.warnings.extend(answer.lock.and_then(|trace| lock_warning(&calculus, &outcome.process, &trace).ok()));
        match answer.finding {
            Finding::Holds(evidence) => (outcome.verdict, self.evidence) = (Verdict::Holds, evidence),
            Finding::Fails(found) => {
                if let Err(refusal) = refutation::check(&calculus, &found, outcome.property) {
                    self.watch.in_time()?;
                    return Err(Stop::Beyond(format!("the kernel refused a counterexample: {refusal}")));
                }
                outcome.counterexample = Some(Counterexample::new(&calculus, &found)?);
                (outcome.verdict, self.evidence) = (Verdict::Fails, Some(Evidence::Refutation(found)));
            }
            Finding::Unknown(stop) => return Err(stop),
        }
        Ok(())
    }
}
