//! The suites on raw speed: beside SPIN, on two threads, and at start-up.

use crate::measure::{Measurement, measure, median, run};
use crate::suites::Case;
use crate::{COHERER, model, prove};
use anyhow::{Context, Result, ensure};
use coherer::Verdict::{Fails, Holds};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const LARGE: [Case; 3] = [
    Case("pipeline", 22, Holds, Some(1 << 22)),
    Case("scheduler", 17, Holds, Some((3 * 17) << 16)),
    Case("store", 14, Holds, Some(3u64.pow(14) + 1)),
];

fn explicit(threads: &str) -> [&str; 4] {
    ["--engine", "explicit", "--threads", threads]
}

/// Builds SPIN's verifier, and measures it. Gives the number of states that it has stored, and the time to build.
pub fn pan(folder: &Path, text: &str, build: &[&str], flags: &[&str]) -> Result<(Measurement, u64, f64)> {
    std::fs::write(folder.join("model.pml"), text)?;
    let generate = run(folder, &["spin", "-a", "model.pml"], 0).context("this needs Debian's `spin` and `gcc`")?;
    let compile = run(folder, &[&["gcc", "-O2", "-DSAFETY", "-o", "pan", "pan.c"], build].concat(), 0)?;
    let spin = measure(folder, &[&["./pan"], flags].concat(), 0)?;
    let whole = spin.output.contains("errors: 0") && !spin.output.contains("too small");
    ensure!(whole, "SPIN's search was not whole:\n{}", spin.output);
    let stored = spin.output.lines().find_map(|line| line.trim().strip_suffix(" states, stored")?.parse().ok());
    let stored = stored.with_context(|| format!("SPIN gave no number of states:\n{}", spin.output))?;
    Ok((spin, stored, generate.seconds + compile.seconds))
}

pub fn beside_spin(folder: &Path) -> Result<()> {
    println!("### spin: one state graph, one thread\n");
    println!("| Model | States | Coherer checks | SPIN visits | Factor | Bytes a state | SPIN's |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for case @ Case(family, size, _, states) in &LARGE {
        let text = model(&format!("{family}.pml"), *size)?;
        let (spin, stored, _) = pan(folder, &text, &["-DNOREDUCE", "-DBFS"], &["-w24"])?;
        ensure!(Some(stored) == *states, "{family} {size}: SPIN has stored {stored} states, not {states:?}");
        let ours = prove(folder, case, &explicit("1"))?;
        let factor = spin.seconds / ours.seconds;
        let [own, theirs] = [&ours, &spin].map(|run| run.bytes as f64 / stored as f64);
        println!(
            "| {family} {size} | {stored} | {:.2} s | {:.2} s | {factor:.1} | {own:.1} | {theirs:.1} |",
            ours.seconds, spin.seconds,
        );
    }
    println!();
    Ok(())
}

pub fn beside_reduction(folder: &Path) -> Result<()> {
    println!("### reduction: the default engine, and SPIN with its partial-order reduction\n");
    println!(
        "| Model | Coherer proves coherence | SPIN finds no deadlock | SPIN's states | Building SPIN's verifier |"
    );
    println!("|---|--:|--:|--:|--:|");
    for Case(family, size, ..) in LARGE {
        let text = model(&format!("{family}-network.pml"), size)?;
        let (spin, stored, build) = pan(folder, &text, &[], &["-w20", "-m1000000"])?;
        let ours = prove(folder, &Case(family, size, Holds, None), &[])?;
        println!("| {family} {size} | {:.3} s | {:.3} s | {stored} | {build:.2} s |", ours.seconds, spin.seconds);
    }
    println!();
    Ok(())
}

pub fn threads(folder: &Path) -> Result<()> {
    const TURNS: usize = 3;
    println!("### threads: the explicit engine\n");
    println!("| Model | Verdict | One thread | Two | Factor |\n|---|---|--:|--:|--:|");
    let late_race = Case("pipeline-race", 22, Fails, None);
    for case @ Case(family, size, verdict, _) in LARGE.iter().chain([&late_race]) {
        // They take turns, so that a slow spell of the machine hits both.
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..TURNS {
            let one = prove(folder, case, &explicit("1"))?;
            let two = prove(folder, case, &explicit("2"))?;
            ensure!(one.output == two.output, "{family} {size}: two threads give another answer");
            times.iter_mut().zip([one, two]).for_each(|(times, run)| times.push(run.seconds));
        }
        let [one, two] = times.map(median);
        let factor = one / two;
        println!("| {family} {size} | {verdict} | {one:.2} s | {two:.2} s | {factor:.2} |");
    }
    println!();
    Ok(())
}

pub fn start_up(_: &Path) -> Result<()> {
    const RUNS: usize = 21;
    println!("### start-up: every goal of one of the paper's examples, from start to exit\n");
    println!("| Theory | Time |\n|---|--:|");
    for name in ["store", "memory-cell", "store-races", "preservation", "abro"] {
        let once = |_| {
            let mut command = Command::new(COHERER);
            let start = Instant::now();
            command.args(["check", &format!("{}/theories/{name}.spt", env!("CARGO_MANIFEST_DIR"))]);
            ensure!(command.stdout(Stdio::null()).stderr(Stdio::null()).status()?.success(), "{name} has failed");
            Ok(1000.0 * start.elapsed().as_secs_f64())
        };
        let time = median((0..RUNS).map(once).collect::<Result<_>>()?);
        println!("| {name} | {time:.1} ms |");
    }
    println!();
    Ok(())
}
