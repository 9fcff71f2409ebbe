//! Reads, checks and repairs one version of a document, within bounds, until it is cancelled.

use super::Event;
use crate::api::{self, Error, Options, Request};
use crate::editing::{MOST_LISTED, STACK_BYTES, is_race};
use crate::input::{Model, Text};
use crate::kernel::Verdict;
use crate::report::{Fix, Outcome};
use crate::syntax::{Cause, Diagnostic, Source};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// No check starts while the user is still typing.
const PAUSE: Duration = Duration::from_millis(300);
/// Each goal has this long at first, so that a hard one holds up no other.
const FIRST_TRY: Duration = Duration::from_secs(1);
const MEMORY: u64 = 1 << 30;
const MOST_FIXES: usize = 8;

/// What a job reports.
pub enum Finding {
    /// The model of a valid text, with its warnings.
    Read(Arc<Model>, Vec<Diagnostic>),
    /// Of the text, or of one of its goals.
    Error(Diagnostic),
    /// Of the goal with this number.
    Verdict(usize, Box<Outcome>),
    /// The smallest repairs.
    Fixes(Vec<Offer>),
    Done,
}

pub struct Offer {
    pub fix: Fix,
    /// The numbers of the goals that it mends.
    pub goals: Vec<usize>,
    /// Whether it serves one goal, since no repair of all has been found. Then it may make another fail.
    pub is_partial: bool,
}

/// What all jobs share.
#[derive(Clone)]
pub struct Jobs {
    pub events: Sender<Event>,
    /// For reading, for a repair, and for the second try of a goal.
    pub timeout: Duration,
    /// One document has its second tries at a time, since the bound on memory is on the whole process.
    pub turn: Arc<Mutex<()>>,
}

/// A job that is under way. To drop this cancels it.
pub struct Running {
    pub number: u64,
    cancelled: Arc<AtomicBool>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

struct Job {
    jobs: Jobs,
    number: u64,
    cancelled: Arc<AtomicBool>,
}

impl Jobs {
    pub fn start(&self, number: u64, source: Source) -> io::Result<Running> {
        let cancelled = Arc::<AtomicBool>::default();
        let job = Job { jobs: self.clone(), number, cancelled: cancelled.clone() };
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| job.run(source)));
            if let Err(error) = outcome.unwrap_or_else(|_| Err(Diagnostic::fault("a check has panicked"))) {
                job.report(Finding::Error(error));
            }
            job.report(Finding::Done);
        })?;
        Ok(Running { number, cancelled })
    }
}

impl Job {
    fn report(&self, finding: Finding) {
        // The server may have ended.
        let _ = self.jobs.events.send(Event::Found(self.number, finding));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn options(&self, timeout: Duration) -> Options {
        let mut options = Options::default();
        options.timeout = Some(timeout);
        options.max_memory = Some(MEMORY);
        options.interrupt = Some(self.cancelled.clone());
        options
    }

    fn run(&self, source: Source) -> Result<(), Diagnostic> {
        let timeout = self.jobs.timeout;
        let (model, warnings) = self.options(timeout).within(|| read(source))?;
        self.report(Finding::Read(model.clone(), warnings));
        std::thread::sleep(PAUSE);
        let all = Vec::from_iter(0..model.goals.len().min(MOST_LISTED));
        let slow = self.round(&model, &all, FIRST_TRY.min(timeout))?;
        if timeout > FIRST_TRY && !slow.is_empty() {
            let _turn = self.jobs.turn.lock().unwrap_or_else(PoisonError::into_inner);
            self.round(&model, &slow, timeout)?;
        }
        Ok(())
    }

    /// Gives each of these goals some time, repairs those that race, and returns those that need more.
    fn round(&self, model: &Model, goals: &[usize], time: Duration) -> Result<Vec<usize>, Diagnostic> {
        let mut slow = Vec::new();
        let mut races = Vec::new();
        for &number in goals.iter().take_while(|_| !self.is_cancelled()) {
            let outcome = match api::check(&alone(model, number), &self.options(time)) {
                Ok(mut report) => report.goals.swap_remove(0),
                Err(error) => {
                    self.report(Finding::Error(error));
                    continue;
                }
            };
            if outcome.verdict == Verdict::Unknown {
                slow.push(number);
            } else if is_race(&outcome) && outcome.expected == Verdict::Holds {
                races.push(number);
            }
            self.report(Finding::Verdict(number, Box::new(outcome)));
        }
        // Only the calculus has a place for a blocker.
        if races.is_empty() || model.native().is_none() || self.repair(model, &races, false)? || model.goals.len() == 1
        {
            return Ok(slow);
        }
        for &number in &races {
            self.repair(&alone(model, number), &[number], true)?;
        }
        Ok(slow)
    }

    /// Says whether the goals of the model have a repair, which is then offered at these `races`.
    fn repair(&self, model: &Model, races: &[usize], is_partial: bool) -> Result<bool, Diagnostic> {
        let request = Request { all: true, ..Request::default() };
        let repair = match api::repair(model, &request, &self.options(self.jobs.timeout)) {
            Ok(repair) => repair,
            Err(Error::Fault(fault)) => return Err(fault),
            Err(Error::Input(_) | Error::Unknown { .. }) => return Ok(false),
        };
        let fixes = repair.change().into_iter().chain(&repair.others).take(MOST_FIXES);
        let offers: Vec<_> = fixes.map(|fix| Offer { fix: fix.clone(), goals: races.to_vec(), is_partial }).collect();
        let is_found = !offers.is_empty();
        self.report(Finding::Fixes(offers));
        Ok(is_found)
    }
}

/// The goals of a CCS file are its stored questions, if it has any.
fn read(source: Source) -> Result<(Arc<Model>, Vec<Diagnostic>), Diagnostic> {
    let mut model = Model::new(source)?;
    let mut problems = Vec::new();
    if model.question_count() > 0 {
        match model.ask_stored_questions() {
            Err(error) if error.cause() != Cause::Input => return Err(error),
            outcome => problems.extend(outcome.err()),
        }
    } else if let (Text::Ccs(_), Some(goal)) = (&model.text, model.goals.first()) {
        // An agent that is not defined is an error only once a goal reaches it.
        model.subjects_of(goal)?;
    }
    problems.extend(model.warnings());
    Ok((Arc::new(model), problems))
}

fn alone(model: &Model, goal: usize) -> Model {
    let mut alone = model.clone();
    alone.goals = vec![alone.goals.swap_remove(goal)];
    alone
}
