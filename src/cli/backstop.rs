//! Ends the program when work that cannot look at its bounds overruns them, such as a read from a silent pipe.

use super::Status;
use super::output::warn;
use coherer::{Budget, Diagnostic};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(5);

type Report = Box<dyn FnOnce(&Diagnostic) + Send>;

/// What to print in place of the result. There is none while a result is being printed, which is never cut short.
static REPORT: Mutex<Option<Report>> = Mutex::new(None);

fn report() -> MutexGuard<'static, Option<Report>> {
    REPORT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs a command within its bounds, from now on.
pub fn within<T>(time: Option<Duration>, memory: Option<u64>, command: impl FnOnce() -> T) -> T {
    let budget = Budget::new(time, memory);
    arm(|why| warn(format_args!("unknown: {}\n  = hint: {}", why.message, why.hint)));
    if time.is_some() || memory.is_some() {
        let budget = budget.clone();
        // Without the thread, the library still keeps to the bounds wherever it can look.
        let _ = std::thread::Builder::new().spawn(move || watch(&budget));
    }
    let result = budget.run(command);
    disarm();
    result
}

/// From now on an overrun prints this, and ends the program.
pub fn arm(instead: impl FnOnce(&Diagnostic) + Send + 'static) {
    *report() = Some(Box::new(instead));
}

pub fn disarm() {
    *report() = None;
}

fn watch(budget: &Budget) {
    loop {
        std::thread::sleep(POLL);
        let Some(why) = budget.overrun() else { continue };
        // The lock is kept to the end, so that the command prints no second result.
        let mut report = report();
        if let Some(instead) = report.take() {
            instead(&why);
            #[cfg(feature = "prover")]
            super::interrupt::hold().abandon(Status::Unknown as i32);
            #[cfg(not(feature = "prover"))]
            std::process::exit(Status::Unknown as i32);
        }
    }
}
