//! Decides a model's goals.

use super::Options;
use super::options::advice;
use crate::base::{Stop, Watch};
use crate::engines::{Answer, Engine, Finding, Growth, Job, Question, may_grow};
use crate::kernel::format::{Claim, Evidence, Step};
use crate::kernel::{Calculus, Certificate, Verdict, family, refutation};
use crate::model::{Goal, Model, NodeId};
use crate::report::{Comparison, Counterexample, Outcome, Report, invariant, lock_warning};
use crate::syntax::{Diagnostic, Property};

/// Decides each goal of the model. It is an error if there is none, or if a `for all` goal has
/// no proof and its first instances are not valid.
pub fn check(model: &Model, options: &Options) -> Result<Report, Diagnostic> {
    check_within(model, options, &options.watch())
}

pub(super) fn check_within(model: &Model, options: &Options, watch: &Watch) -> Result<Report, Diagnostic> {
    if model.goals.is_empty() {
        return Err(model.no_goal());
    }
    let (mut goals, mut claims) = (Vec::new(), Vec::new());
    for (index, goal) in model.goals.iter().enumerate() {
        model.agents(&goal.subjects).transpose()?;
        let mut case = Case::new(model, index, options, watch);
        if model.default_goal {
            case.outcome.notes.push(format!("this is the default goal: `{}` of the last agent", goal.property));
        }
        if let Err(stop) = if goal.for_all.is_empty() { case.decide_instance() } else { case.decide_for_all()? } {
            case.give_up(&stop);
        }
        let Case { mut outcome, evidence, settings, .. } = case;
        if options.suggest && goal.prove && (goal.property, outcome.verdict) == (Property::Coherent, Verdict::Fails) {
            let fix = || super::repair::at_once(model, &goal.subjects[0], &settings, options, watch);
            outcome.fix =
                (model.foreign.is_none() && outcome.modulo.is_none()).then(fix).flatten().map(|fix| fix.edits);
            outcome.hint = Some(match outcome.fix {
                Some(_) => "`coherer repair` shows this as a diff, and applies it with --write".into(),
                None => "`coherer repair` searches for the blockers that would mend it".into(),
            });
        }
        claims.extend(evidence.filter(|_| options.certify).map(|evidence| Claim {
            property: goal.property,
            processes: goal.subjects.iter().map(|subject| subject.text.clone()).collect(),
            parameters: settings.into_iter().collect(),
            // A family fails by one instance.
            for_all: outcome.for_all.clone().into_iter().filter(|_| outcome.verdict == Verdict::Holds).collect(),
            modulo: outcome.modulo,
            verdict: outcome.verdict,
            evidence,
        }));
        goals.push(outcome);
    }
    Ok(Report { goals, certificate: options.certify.then(|| Certificate::new(model.source(), claims)) })
}

fn undecided(model: &Model, goal: &Goal, options: &Options) -> Outcome {
    let congruential = matches!(goal.property, Property::Coherent | Property::Observable | Property::UniqueNormalForm);
    let for_all = goal.for_all.iter().cloned().collect();
    let varying = family::varying(model, &for_all);
    Outcome {
        process: model.title(&goal.subjects),
        property: goal.property,
        parameters: model.parameters.clone().into_iter().filter(|(name, _)| !varying.contains(name)).collect(),
        for_all,
        modulo: options.modulo.filter(|_| congruential),
        expected: if goal.prove { Verdict::Holds } else { Verdict::Fails },
        verdict: Verdict::Unknown,
        engine: "no",
        states: None,
        depth: None,
        reason: None,
        hint: None,
        notes: Vec::new(),
        invariant: None,
        proof: None,
        fix: None,
        counterexample: None,
        warnings: Vec::new(),
    }
}

pub(super) fn growth_note(model: &Model, growth: Growth) -> String {
    let (note, fork) = match growth {
        Growth::Endless(fork) => ("the model may be infinite: recursion passes through the `|`", fork),
        Growth::Steep(fork) => ("the threads multiply again and again, as", fork),
    };
    format!("{note} at {}", model.place(model[fork].span))
}

/// One goal while it is being decided.
pub(super) struct Case<'a> {
    pub model: &'a Model,
    /// The position of the goal in the model.
    pub index: usize,
    pub goal: &'a Goal,
    pub options: &'a Options,
    pub watch: &'a Watch,
    pub outcome: Outcome,
    pub evidence: Option<Evidence>,
    /// Whether to look for a priority lock after a proof that explores nothing.
    pub probing: bool,
    /// The values of parameters that the evidence is for.
    pub settings: Vec<(String, i64)>,
}

impl<'a> Case<'a> {
    pub fn new(model: &'a Model, index: usize, options: &'a Options, watch: &'a Watch) -> Self {
        let (goal, settings) = (&model.goals[index], model.settings.clone());
        Self {
            model,
            index,
            goal,
            options,
            watch,
            outcome: undecided(model, goal, options),
            evidence: None,
            probing: true,
            settings,
        }
    }

    fn give_up(&mut self, stop: &Stop) {
        self.outcome.reason = Some(stop.to_string());
        self.outcome.hint.get_or_insert_with(|| advice(stop).to_owned());
    }

    /// At the model's own values, whatever the goal says `for all`.
    pub fn decide_instance(&mut self) -> Result<(), Stop> {
        if self.goal.property == Property::Constructive {
            return self.decide_constructive();
        } else if self.model.needs_translation(self.goal.property) {
            return self.decide_translated();
        } else if self.goal.property.is_classical() {
            if matches!(self.options.engine, Engine::Symbolic | Engine::Compose) {
                self.outcome.hint = Some("try --engine auto".into());
                return Err(Stop::Beyond(format!(
                    "`{}` takes the whole graph, which this engine does not build",
                    self.goal.property
                )));
            }
            return self.decide_on_graph(false);
        }
        // A proof modulo ≡ is one modulo any coarser congruence, and other engines reach further.
        let (fresh, structural) = (self.outcome.clone(), self.decide_structurally());
        if self.options.suggest && self.goal.prove && self.outcome.modulo.is_none() {
            self.suggest_bisimilarity();
        }
        let several_clocks =
            self.goal.property == Property::Coherent && self.model[self.goal.subjects[0].node].horizon.len() > 1;
        if self.outcome.modulo.is_none() || self.outcome.verdict == Verdict::Holds || several_clocks {
            return structural;
        }
        (self.outcome, self.evidence) = (fresh, None);
        if self.goal.property == Property::UniqueNormalForm {
            self.outcome.hint = Some("drop --modulo, or try `weakly-determinate`".into());
            return Err(Stop::Beyond("normal forms are compared modulo ≡ only, and that gave no proof".into()));
        }
        self.decide_on_graph(true)
    }

    fn decide_translated(&mut self) -> Result<(), Stop> {
        if self.goal.property.arity() != 1 {
            self.outcome.hint = Some("`translate` the file first".into());
            return Err(Stop::Beyond(format!("`{}` is about two terms of the calculus", self.goal.property)));
        }
        let (mut model, _) = self.model.in_calculus(self.goal.subjects[0].text.as_deref()).map_err(|error| {
            self.outcome.hint = Some(error.hint);
            Stop::Beyond(error.place.map_or(error.message.clone(), |place| format!("{place}: {}", error.message)))
        })?;
        model.set_goal(self.goal.property, None).map_err(|error| Stop::Beyond(error.message))?;
        let mut case = Case::new(&model, 0, self.options, self.watch);
        case.outcome.process.clone_from(&self.outcome.process);
        let decided = case.decide_instance();
        (self.outcome, self.evidence) = (case.outcome, case.evidence);
        decided
    }

    fn decide_structurally(&mut self) -> Result<(), Stop> {
        let (model, property, root) = (self.model, self.goal.property, self.goal.subjects[0].node);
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
        let job = Job { model, root, question, bounds, watch: self.watch };
        let answer = if self.probing { job.probed(job.decide(engine), engine) } else { job.decide(engine) };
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

    pub fn warn_of_lock(&mut self, trace: Option<Vec<Step>>, root: NodeId) {
        let watch = self.watch.allowing(u64::MAX);
        let warning =
            |trace: Vec<_>| lock_warning(&Calculus::new(self.model, root, &watch), &self.outcome.process, &trace).ok();
        let warning = trace.and_then(warning);
        self.outcome.warnings.extend(warning);
    }

    pub fn record(&mut self, answer: Answer, root: NodeId) -> Result<(), Stop> {
        self.warn_of_lock(answer.lock, root);
        let (outcome, watch) = (&mut self.outcome, self.watch.allowing(u64::MAX));
        outcome.proof = answer.proof;
        (outcome.engine, outcome.states, outcome.depth) = (answer.engine, answer.states, answer.depth);
        outcome.notes.splice(0..0, answer.progress);
        outcome.notes.extend(answer.notes);
        outcome.invariant = answer.invariant.map(|clauses| invariant(self.model, &clauses));
        // A kernel of its own, which knows nothing that the engine has assumed.
        let calculus = Calculus::new(self.model, root, &watch);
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
