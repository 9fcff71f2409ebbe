//! One run of a process, step by step. Only the states on the way are built, so the graph may be of any size.
//!
//! A request lists the steps by their keys, which the answers and the counterexamples give.

use super::document::Document;
use super::jobs::{Answer, Failure};
use super::moves::{MOST_STEPS, Step};
use crate::api::Options;
use crate::base::Stop;
use crate::input::Subjects;
use crate::kernel::{self, Calculus};
use crate::model::ccs::{Firing, Id, System};
use crate::report::{LONG, SHORT, Transition, key_of, prefixes, print_state};
use crate::syntax::Source;
use serde::{Deserialize, Serialize};
use serde_json::json;

pub const LONGEST: usize = 1000;

#[derive(Deserialize)]
pub struct Request {
    #[serde(flatten)]
    document: Document,
    /// The run ends before one that cannot be taken: an edit may have blocked it.
    #[serde(default)]
    keys: Vec<String>,
    /// The state that is shown is that after so many steps.
    #[serde(default)]
    at: usize,
    /// Steps that are listed even if that state has too many.
    #[serde(default)]
    wanted: Vec<String>,
    /// Whether a CCS agent runs as its translation, as some of its counterexamples do.
    #[serde(default)]
    translated: bool,
}

#[derive(Serialize)]
struct Choice {
    #[serde(flatten)]
    step: Step,
    /// A blocked step has neither.
    key: Option<String>,
    then: Option<String>,
}

trait Runner {
    type State: Clone;
    fn print(&self, state: &Self::State) -> String;
    fn take(&mut self, state: &Self::State, key: &str) -> Result<Option<(Step, Self::State)>, Stop>;
    /// The first steps of a state and those that are `wanted`, and whether there are more.
    fn choices(&mut self, state: &Self::State, wanted: &[String]) -> Result<(Vec<Choice>, bool), Stop>;
}

pub fn run(request: Request, options: Options) -> Answer {
    if request.keys.len() > LONGEST {
        return Err(Failure::new(format!("a run has at most {LONGEST} steps"), "restart it from a later state"));
    }
    let watch = options.watch();
    let model = request.document.model()?;
    let source = model.source();
    let subject = model.subject(request.document.process.as_deref())?;
    let process = match &subject {
        Subjects::Agents(agents) if !request.translated => {
            let mut system = System::new(agents.program()?, &watch);
            let start = system.state(system.program.roots[0])?;
            return follow(Agent { source, system }, start, &request);
        }
        Subjects::Agents(agents) => agents.as_written(&subject.in_calculus()?)?,
        Subjects::Processes(..) | Subjects::Modules(_) => subject.in_calculus()?,
    };
    let calculus = &Calculus::new(&process.model, process.root, &watch);
    follow(Process { source, calculus }, calculus.initial()?, &request)
}

fn follow<R: Runner>(mut runner: R, start: R::State, request: &Request) -> Answer {
    let mut taken = Vec::new();
    let mut state = start;
    let mut shown = state.clone();
    for key in &request.keys {
        let Some((step, next)) = runner.take(&state, key)? else { break };
        taken.push(step);
        state = next;
        if taken.len() <= request.at {
            shown = state.clone();
        }
    }
    let (choices, more) = runner.choices(&shown, &request.wanted)?;
    let at = request.at.min(taken.len());
    Ok(json!({"taken": taken, "at": at, "state": runner.print(&shown), "choices": choices, "more": more}))
}

struct Process<'a, 'm> {
    source: &'a Source,
    calculus: &'a Calculus<'m>,
}

impl Runner for Process<'_, '_> {
    type State = kernel::State;

    fn print(&self, state: &kernel::State) -> String {
        print_state(self.calculus, state, LONG)
    }

    fn take(&mut self, state: &kernel::State, key: &str) -> Result<Option<(Step, kernel::State)>, Stop> {
        let Self { source, calculus } = *self;
        let steps = calculus.derive(state, &[], true)?;
        let Some(step) = steps.iter().find(|step| key_of(calculus, state, &step.moves) == key) else { return Ok(None) };
        let action = calculus.model.symbols.action(step.action);
        let told = Step::of_prefixes(source, calculus.model, &action, &prefixes(calculus, state, &step.moves));
        Ok(Some((told, calculus.target(state, &step.moves)?)))
    }

    fn choices(&mut self, state: &kernel::State, wanted: &[String]) -> Result<(Vec<Choice>, bool), Stop> {
        let Self { source, calculus } = *self;
        let enabled = calculus.derive(state, &calculus.horizons()?, true)?;
        let mut choices = Vec::new();
        for (index, step) in enabled.iter().enumerate() {
            if index < MOST_STEPS || wanted.contains(&key_of(calculus, state, &step.moves)) {
                let told = Transition::new(calculus, state, step, SHORT)?;
                let step = Step::of_transition(source, calculus.model, &told);
                choices.push(Choice { step, key: Some(told.key), then: Some(told.target) });
            }
        }
        let (blocked, more) = Step::blocked(source, calculus, state)?;
        choices.extend(blocked.into_iter().map(|step| Choice { step, key: None, then: None }));
        Ok((choices, more || enabled.len() > MOST_STEPS))
    }
}

struct Agent<'a> {
    source: &'a Source,
    system: System<'a>,
}

impl Agent<'_> {
    fn key(&self, firing: &Firing) -> String {
        self.system.program.key_of(&self.system.program.action(firing.action), firing.target)
    }
}

impl Runner for Agent<'_> {
    type State = Id;

    fn print(&self, state: &Id) -> String {
        self.system.program.print(*state, LONG)
    }

    fn take(&mut self, state: &Id, key: &str) -> Result<Option<(Step, Id)>, Stop> {
        let firings = self.system.firings(*state)?;
        let found = firings.iter().find(|firing| self.key(firing) == key);
        Ok(found.map(|firing| (Step::of_firing(self.source, &self.system, firing), firing.target)))
    }

    fn choices(&mut self, state: &Id, wanted: &[String]) -> Result<(Vec<Choice>, bool), Stop> {
        let firings = self.system.firings(*state)?;
        let mut choices = Vec::new();
        for (index, firing) in firings.iter().enumerate() {
            let key = self.key(firing);
            if index < MOST_STEPS || wanted.contains(&key) {
                let then = Some(self.system.program.print(firing.target, SHORT));
                choices.push(Choice { step: Step::of_firing(self.source, &self.system, firing), key: Some(key), then });
            }
        }
        Ok((choices, firings.len() > MOST_STEPS))
    }
}
