//! Decides a `for all` goal: by a proof, or by its least failing instance.

use super::check::Case;
use crate::base::Stop;
use crate::engines::{Engine, Job, Question, compose};
use crate::kernel::Verdict;
use crate::kernel::family::Family;
use crate::model::Model;
use crate::syntax::{Diagnostic, Property, Source, parse_process};
use std::collections::BTreeMap;

/// So many instances are read even after a proof, for their priority locks.
const FIRST_INSTANCES: usize = 3;
/// With no timeout, the search for a failing instance ends here at the latest.
const MOST_INSTANCES: usize = 1000;

type Values = Vec<(String, i64)>;

/// All values from the least ones on, by their sum and then in order.
fn instances(least: &[(String, i64)]) -> impl Iterator<Item = Values> + '_ {
    let next = |steps: &Vec<i64>| {
        let mut steps = steps.clone();
        let last = steps.iter().rposition(|&step| step > 0).unwrap_or(0);
        let moved = std::mem::take(&mut steps[last]);
        steps[least.len() - 1] = if last == 0 { moved + 1 } else { moved - 1 };
        if last > 0 {
            steps[last - 1] += 1;
        }
        Some(steps)
    };
    std::iter::successors(Some(vec![0; least.len()]), next).map_while(move |steps| {
        least.iter().zip(steps).map(|((name, least), step)| Some((name.clone(), least.checked_add(step)?))).collect()
    })
}

fn spell(values: &[(String, i64)]) -> String {
    values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

impl Case<'_> {
    /// Without a proof, it is an error if one of the first instances is no valid model.
    pub(super) fn decide_for_all(&mut self) -> Result<Result<(), Stop>, Diagnostic> {
        let (model, least) = (self.model, &self.goal.for_all);
        let mut first = instances(least).take(FIRST_INSTANCES).map(|values| model.instance(&values));
        match self.prove_for_all() {
            // A proof is about the instances that are valid.
            Ok(()) => first.flatten().for_each(|model| self.probe(&model)),
            Err(stop @ (Stop::Time | Stop::Interrupted)) => return Ok(Err(stop)),
            Err(obstacle) => {
                return first.try_for_each(|model| model.map(drop)).map(|()| self.search_instances(&obstacle));
            }
        }
        Ok(Ok(()))
    }

    fn prove_for_all(&mut self) -> Result<(), Stop> {
        let (property, text) = (self.goal.property, self.goal.subjects[0].text.clone().unwrap_or_default());
        if property.arity() != 1 || property.is_classical() || property == Property::Constructive {
            return Err(Stop::Beyond(format!("no engine proves `{property}` for all values of a parameter")));
        } else if self.options.engine == Engine::Explicit {
            return Err(Stop::Beyond("the explicit engine checks one instance at a time".into()));
        }
        let invalid = |error: Diagnostic| Stop::Beyond(error.message);
        let source = Source::new("<process>", &text).map_err(invalid)?;
        let (tree, process) = parse_process(&source, 1).map_err(invalid)?;
        let for_all = BTreeMap::from_iter(self.goal.for_all.iter().cloned());
        let family = Family::new(self.model, (&tree, process), &for_all, self.watch)?;
        let question = Question { demand: property.into(), certify: self.options.certify };
        let texts = [self.model.source().text(), source.text()];
        let answer = compose::family::check(&family, texts, &question, &self.options.bounds());
        self.record(answer, self.goal.subjects[0].node)
    }

    /// Warns of the first instance that is in a priority lock.
    fn probe(&mut self, model: &Model) {
        if self.outcome.warnings.is_empty() {
            let (root, bounds) = (model.goals[self.index].subjects[0].node, &self.options.bounds());
            let question = Question { demand: self.goal.property.into(), certify: false };
            let lock = Job { model, root, question, bounds, watch: self.watch }.glance().lock;
            let mut instance = Case::new(model, self.index, self.options, self.watch);
            instance.warn_of_lock(lock, root);
            self.adopt_warnings(&mut instance);
        }
    }

    fn adopt_warnings(&mut self, instance: &mut Case) {
        let at = format!("with {}", spell(&Vec::from_iter(instance.model.parameters.clone())));
        let warnings = instance.outcome.warnings.drain(..).map(|warning| warning.note(&at));
        self.outcome.warnings.extend(warnings.take(1 - self.outcome.warnings.len().min(1)));
    }

    fn search_instances(&mut self, obstacle: &Stop) -> Result<(), Stop> {
        let (bounds, mut last) = (self.options.bounds(), None);
        let timed = self.options.timeout.is_some();
        let watch = self.watch.allowing(if timed { u64::MAX } else { bounds.brief() });
        let mut options = self.options.clone();
        // Composition never refutes.
        options.engine = if options.engine == Engine::Compose { Engine::Auto } else { options.engine };
        let (mut symbolic, mut end) = (options.clone(), String::new());
        symbolic.engine = Engine::Symbolic;
        for values in instances(&self.goal.for_all).take(if timed { usize::MAX } else { MOST_INSTANCES }) {
            bounds.report(|| crate::Progress::new("instances", spell(&values)));
            let model = match self.model.instance(&values) {
                Ok(model) => model,
                Err(error) => {
                    end = format!("; at {} the model is not valid: {}", spell(&values), error.message);
                    break;
                }
            };
            // What proved the last instance is likely to prove this one, and spares the others their turns.
            let mut instance = Case::new(&model, self.index, &options, &watch);
            let mut again = Case { probing: false, ..Case::new(&model, self.index, &symbolic, &watch) };
            let mut decided = watch.spend(100 * model.size());
            if decided.is_ok() && self.outcome.engine == "symbolic" && again.decide_instance().is_ok() {
                instance = again;
            } else {
                decided = decided.and_then(|()| instance.decide_instance());
            }
            self.adopt_warnings(&mut instance);
            self.outcome.engine = if decided.is_ok() { instance.outcome.engine } else { self.outcome.engine };
            match decided {
                Ok(()) if instance.outcome.verdict == Verdict::Fails => {
                    self.outcome.notes = vec![format!("the least instance that fails is {}", spell(&values))];
                    (self.outcome.verdict, self.outcome.counterexample) =
                        (Verdict::Fails, instance.outcome.counterexample);
                    (self.evidence, self.settings) = (instance.evidence, instance.settings);
                    return Ok(());
                }
                Ok(()) => last = Some(values),
                Err(stop) => {
                    end = format!("; at {} {stop}", spell(&values));
                    self.outcome.hint = instance.outcome.hint;
                    break;
                }
            }
        }
        let range = match (&self.goal.for_all[..], last) {
            (_, None) => "no instance has been decided".to_owned(),
            ([(name, least)], Some(last)) => format!("it holds for {name} = {least} to {}", last[0].1),
            (_, Some(last)) => {
                format!("it holds for every instance up to {}, in the order of their sums", spell(&last))
            }
        };
        self.outcome.notes = vec![range + &end];
        let (verb, needs) =
            (if timed { "raise" } else { "give" }, "parts that are coherent alone, or plain copies `P^n`");
        self.outcome.hint.get_or_insert(format!("{verb} --timeout to try more instances; a proof needs {needs}"));
        Err(obstacle.clone())
    }
}
