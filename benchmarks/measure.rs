//! Runs a program under GNU `time`, for its wall time and peak memory.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// How often each command is run.
pub const RUNS: usize = 3;

pub struct Measurement {
    pub seconds: f64,
    /// The peak resident set.
    pub bytes: u64,
    pub output: String,
}

impl Measurement {
    pub fn mebibytes(&self) -> f64 {
        self.bytes as f64 / f64::from(1 << 20)
    }
}

/// Runs the command once in `folder`, and requires it to exit with `status`.
pub fn run(folder: &Path, command: &[&str], status: i32) -> Result<Measurement> {
    run_to_any_end(folder, command, &[status])
}

/// The same, for any of several `statuses`.
pub fn run_to_any_end(folder: &Path, command: &[&str], statuses: &[i32]) -> Result<Measurement> {
    let mut timed = Command::new("time");
    timed.current_dir(folder).args(["--quiet", "--format=%M", "--output=peak"]).args(command);
    let start = Instant::now();
    let result = timed.output().context("cannot run GNU `time`, which is Debian's package `time`")?;
    let seconds = start.elapsed().as_secs_f64();
    let [output, errors] = [result.stdout, result.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(
        result.status.code().is_some_and(|code| statuses.contains(&code)),
        "`{}` ended with {}, not one of {statuses:?}:\n{output}{errors}",
        command.join(" "),
        result.status
    );
    let kibibytes: u64 = std::fs::read_to_string(folder.join("peak"))?.trim().parse().context("no peak memory")?;
    Ok(Measurement { seconds, bytes: kibibytes << 10, output })
}

/// The run with the median time, with the highest peak of all runs.
pub fn measure(folder: &Path, command: &[&str], status: i32) -> Result<Measurement> {
    let mut runs = (0..RUNS).map(|_| run(folder, command, status)).collect::<Result<Vec<_>>>()?;
    runs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
    let bytes = runs.iter().map(|run| run.bytes).fold(0, u64::max);
    Ok(Measurement { bytes, ..runs.swap_remove(RUNS / 2) })
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
