//! How goals are to be decided, what comes of one, and the kernel's word on a failure.

use crate::base::{Stop, Watch};
use crate::engines::{Answer, Bounds, Engine, Finding, Values};
use crate::input::{Model, Process};
use crate::kernel::format::Step;
use crate::kernel::{Checker, Task, Verdict, verdict};
use crate::syntax::Diagnostic;

#[derive(Clone, Copy)]
pub struct Prover<'a> {
    pub engine: Engine,
    /// Whether a proof must come with its evidence.
    pub certify: bool,
    /// Whether to look for a priority lock after a proof that explores nothing.
    pub probing: bool,
    /// Whether a large instance may be answered by a proof for all sizes.
    pub generalising: bool,
    pub bounds: &'a Bounds,
    pub watch: &'a Watch,
}

pub struct Decision {
    pub answer: Answer,
    /// The task that the answer speaks of, unless that is a whole family. A family fails by one instance.
    pub task: Option<Task>,
    /// The model of that task, at its values of the parameters.
    pub model: Model,
    pub lock: Option<Lock>,
}

/// A run to a priority lock.
pub struct Lock {
    pub process: Process,
    pub trace: Vec<Step>,
    /// The parameters, if the process is an instance of a family.
    pub instance: Option<Values>,
}

impl Decision {
    pub fn new(mut answer: Answer, task: Option<Task>, model: &Model) -> Self {
        let process = task.as_ref().and_then(Task::process);
        let lock = process.zip(answer.lock.take()).map(|(process, trace)| Lock { process, trace, instance: None });
        Self { answer, task, model: model.clone(), lock }
    }

    /// A fault of ours is an error, and never `unknown`.
    pub fn without_fault(self) -> Result<Self, Diagnostic> {
        match &self.answer.finding {
            Finding::Unknown(Stop::Fault(what)) => Err(Diagnostic::fault(what)),
            _ => Ok(self),
        }
    }
}

impl Prover<'_> {
    /// Has the kernel check a failure, as `verify` would. It knows nothing that the engine has assumed.
    pub fn confirmed(&self, task: &Task, answer: Answer) -> Answer {
        let Finding::Fails(failure) = &answer.finding else { return answer };
        let mut checker = Checker { watch: &self.watch.allowing(u64::MAX), checked: &mut drop, claim: 1, lemmas: 0 };
        match verdict::check(task, Verdict::Fails, &failure.evidence(), &mut checker) {
            Ok(_) => answer,
            Err(refusal) => Answer { finding: Finding::Unknown(refusal.into_stop()), ..answer },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::{Failure, Method};
    use crate::kernel::format::{Ending, Quotient, Refutation};
    use crate::syntax::{Cause, Source};

    /// What becomes of `failure`, if an engine gives it for the first goal of a file.
    fn outcome(name: &str, text: &str, failure: Failure) -> Result<Decision, Diagnostic> {
        let model = Model::new(Source::new(name, text).unwrap()).unwrap();
        let task = Task::new(&model, &model.goals[0], None).ok().unwrap();
        let bounds = &crate::Options::default().bounds();
        let prover = Prover {
            engine: Engine::Auto,
            certify: false,
            probing: false,
            generalising: false,
            bounds,
            watch: &Watch::default(),
        };
        let answer = prover.confirmed(&task, Answer::new(Method::Walk, Finding::Fails(failure)));
        Decision::new(answer, Some(task), &model).without_fault()
    }

    fn deadlock() -> Failure {
        Failure::Run(Refutation { trace: Vec::new(), ending: Ending::Deadlock })
    }

    /// A fault of the graph of an agent with one state.
    fn graph_fault() -> Failure {
        use crate::engines::graph::fault::{Difference, Fork, Kind, Runs, Told};
        let told = Told {
            kind: Kind::Confluence,
            property: crate::kernel::GraphProperty::Determinate { confluence: true, weak: true },
            runs: Runs::Process(Fork { trace: Vec::new(), steps: Default::default() }),
            actions: Default::default(),
            difference: Difference::NoStep(0),
        };
        Failure::Graph(Quotient { classes: Vec::new(), partitions: vec![vec![0], vec![0]] }, Box::new(told))
    }

    #[test]
    fn a_true_failure_stands() {
        let decision = outcome("m.spt", "prove deadlock-free (?a. 0) \\ [a];", deadlock()).unwrap();
        assert!(matches!(decision.answer.finding, Finding::Fails(_)));
    }

    #[test]
    fn a_false_failure_of_any_kind_is_a_fault() {
        let cases = [
            ("m.spt", "prove deadlock-free ?a. 0;", deadlock()),
            ("m.spt", "prove congruent 0, 0;", Failure::Congruence),
            ("m.ccs", "A = a.A;", graph_fault()),
            ("m.strl", "module M: nothing end module", Failure::Instants(vec![Vec::new()])),
        ];
        for (name, text, failure) in cases {
            let error = outcome(name, text, failure).err().expect(text);
            assert_eq!(error.cause(), Cause::Fault, "{text}");
            assert!(error.hint.contains("report"), "{error}");
        }
    }
}
