//! What SIGINT, SIGTERM and SIGHUP do: end a search as a bound does, or else end the program and leave no file.

use super::output::warn;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

/// What a signal has to know of the run.
pub struct Run {
    /// The flag that stops the search, while there is one that no signal has stopped yet.
    pub search: Option<Arc<AtomicBool>>,
    /// Whether a signal has stopped a search.
    pub interrupted: bool,
    /// Whether files are still to be written.
    pub owes_files: bool,
    /// An exit runs no destructor, so it has to remove these itself.
    pub temporary: Vec<PathBuf>,
}

impl Run {
    /// Ends the program, and leaves no temporary file.
    pub fn abandon(&self, status: i32) -> ! {
        for path in &self.temporary {
            let _ = std::fs::remove_file(path);
        }
        std::process::exit(status)
    }
}

static RUN: Mutex<Run> = Mutex::new(Run { search: None, interrupted: false, owes_files: false, temporary: Vec::new() });

/// Signals wait for as long as the guard lives.
pub fn hold() -> MutexGuard<'static, Run> {
    static LISTEN: Once = Once::new();
    LISTEN.call_once(listen);
    RUN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn on_signal(number: i32) {
    let mut run = hold();
    if let Some(stop) = run.search.take() {
        run.interrupted = true;
        stop.store(true, Ordering::Relaxed);
        return;
    }
    if run.owes_files {
        warn("the run was interrupted, so no file is written");
    }
    run.abandon(128 + number);
}

/// If this fails, a signal still ends the program, only with no report.
#[cfg(unix)]
fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    let mut numbers = vec![SIGINT, SIGTERM];
    // A handler would undo `nohup`.
    if is_ignored(SIGHUP) == Some(false) {
        numbers.push(SIGHUP);
    }
    // The thread registers them, since without it they would be swallowed.
    let (registered, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        let signals = signal_hook::iterator::Signals::new(numbers);
        drop(registered);
        if let Ok(mut signals) = signals {
            signals.forever().for_each(on_signal);
        }
    });
    let _ = wait.recv();
}

#[cfg(not(unix))]
fn listen() {
    const SIGINT: i32 = 2;
    let _ = ctrlc::set_handler(|| on_signal(SIGINT));
}

/// Only Linux tells this to safe code.
#[cfg(unix)]
fn is_ignored(number: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let mask = u128::from_str_radix(mask.trim(), 16).ok()?;
    Some(mask & (1 << (number - 1)) != 0)
}
