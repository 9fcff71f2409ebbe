//! The suite on formulas and stored questions: an invariant of a large graph, and CAAL's own projects.

use crate::measure::{RUNS, median, run_to_any_end};
use crate::suites::Case;
use crate::{COHERER, prove};
use anyhow::{Result, ensure};
use coherer::Verdict::Holds;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Some step is always possible, and task 0 cannot start twice with only silent steps between.
const INVARIANT: &str = "max(X. <->tt and [!a0][[!a0]]ff and [-]X)";

pub fn suite(folder: &Path) -> Result<()> {
    invariant(folder)?;
    projects(folder)
}

fn invariant(folder: &Path) -> Result<()> {
    const SIZE: usize = 14;
    println!("### questions: an invariant formula\n");
    println!("| Model | States | Time | Peak memory |\n|---|--:|--:|--:|");
    let states = (3 * SIZE as u64) << (SIZE - 1);
    let run = prove(folder, &Case("scheduler", SIZE, Holds, Some(states)), &["--formula", INVARIANT])?;
    println!("| scheduler {SIZE} | {states} | {:.2} s | {:.0} MiB |\n", run.seconds, run.mebibytes());
    Ok(())
}

/// The projects are other people's, so they are not in the repository.
fn projects(folder: &Path) -> Result<()> {
    println!("### questions: all that a CAAL project stores\n");
    let Some(home) = std::env::var_os("COHERER_PROJECTS") else {
        println!("Skipped: set `COHERER_PROJECTS` to a folder of `.caal` files.\n");
        return Ok(());
    };
    let mut paths: Vec<PathBuf> =
        Path::new(&home).canonicalize()?.read_dir()?.flatten().map(|one| one.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "caal"));
    paths.sort();
    println!("| Project | Questions | Time |\n|---|--:|--:|");
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let file = path.to_string_lossy();
        let command = [COHERER, "check", &file, "--questions", "--json"];
        let runs = (0..RUNS).map(|_| run_to_any_end(folder, &command, &[0, 1])).collect::<Result<Vec<_>>>()?;
        let report: Value = serde_json::from_str(&runs[0].output)?;
        let goals = report["goals"].as_array().map_or(&[][..], Vec::as_slice);
        ensure!(goals.iter().all(|goal| goal["verdict"] != "unknown"), "{name}: a question is not decided");
        let seconds = median(runs.iter().map(|run| run.seconds).collect());
        println!("| {name} | {} | {seconds:.3} s |", goals.len());
    }
    println!();
    Ok(())
}
