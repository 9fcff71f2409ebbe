//! `cargo bench`: measures the release binary, checks its answers, and prints Markdown tables.
//!
//! A wrong answer is an error.

mod deadlock;
mod editor;
mod engines;
mod esterel;
mod families;
mod measure;
mod promela;
mod questions;
mod repair;
mod speed;
mod suites;

use anyhow::{Context, Result, ensure};
use coherer::Verdict;
use measure::{Measurement, measure};
use serde_json::{Value, json};
use std::path::Path;
use suites::{Case, FOR_ALL, SCALING, SUITES, Suite};

const COHERER: &str = env!("CARGO_BIN_EXE_coherer");
/// The suites that have a table of their own.
const OTHERS: &[(&str, Table)] = &[
    ("spin", speed::beside_spin),
    ("reduction", speed::beside_reduction),
    ("deadlock", deadlock::suite),
    ("engines", engines::suite),
    ("threads", speed::threads),
    ("start-up", speed::start_up),
    ("editor", editor::suite),
    ("milner", milner),
    ("questions", questions::suite),
    ("scaling", scaling),
    ("for-all", for_all),
    ("repair", repair::suite),
    ("esterel", esterel::suite),
    ("data", esterel::with_data),
];

type Table = fn(&Path) -> Result<()>;

fn main() -> Result<()> {
    let (flags, words): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // Only `cargo bench` passes this flag; `cargo test --all-targets` does not.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    if let [command, family, size] = &words[..]
        && command == "model"
    {
        print!("{}", model(family, size.parse().context("the size must be a number")?)?);
        return Ok(());
    }
    let names: Vec<_> = OTHERS.iter().map(|(name, _)| *name).chain(SUITES.iter().map(|suite| suite.name)).collect();
    for word in &words {
        ensure!(names.iter().any(|name| name.contains(word)), "no suite matches `{word}`: try {}", names.join(", "));
    }
    let wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let folder = tempfile::tempdir()?;
    OTHERS.iter().filter(|(name, _)| wanted(name)).try_for_each(|(_, table)| table(folder.path()))?;
    SUITES.iter().filter(|suite| wanted(suite.name)).try_for_each(|suite| prove_and_verify(folder.path(), suite))
}

fn model(family: &str, size: usize) -> Result<String> {
    families::model(family, size)
        .or_else(|| promela::model(family, size))
        .with_context(|| format!("there is no model `{family} {size}`"))
}

/// Measures `check`, and requires the case's verdict and number of states.
fn prove(folder: &Path, &Case(family, size, verdict, states): &Case, flags: &[&str]) -> Result<Measurement> {
    std::fs::write(folder.join("model.spt"), model(family, size)?)?;
    let command = [&[COHERER, "check", "model.spt", "--json"], flags].concat();
    let measured = measure(folder, &command, i32::from(verdict == Verdict::Fails))?;
    let goal = &serde_json::from_str::<Value>(&measured.output)?["goals"][0];
    ensure!(goal["verdict"] == json!(verdict), "{family} {size}: the verdict is {}, not {verdict}", goal["verdict"]);
    if let Some(states) = states {
        ensure!(goal["states"] == states, "{family} {size}: {} states, not {states}", goal["states"]);
    }
    Ok(measured)
}

fn verify(folder: &Path, model: &str) -> Result<Measurement> {
    measure(folder, &[COHERER, "verify", "model.cert", "--against", model, "--json"], 0)
}

/// Measures `check` and then `verify`, and requires the case's verdict of both.
fn certify(folder: &Path, case @ Case(family, size, verdict, _): &Case, flags: &[&str]) -> Result<[Measurement; 2]> {
    let proof = prove(folder, case, &[flags, &["--certificate", "model.cert"]].concat())?;
    let check = verify(folder, "model.spt")?;
    let claim = &serde_json::from_str::<Value>(&check.output)?["claims"][0];
    ensure!(claim["verdict"] == json!(verdict), "{family} {size}: the certificate proves {claim}");
    Ok([proof, check])
}

fn scaling(folder: &Path) -> Result<()> {
    println!("### scaling: proving plus verifying, at ten times the size\n");
    println!("| Model | Time | Factor | Peak memory | Factor |\n|---|--:|--:|--:|--:|");
    for &(family, size) in SCALING {
        let cost = |size| {
            let [proof, check] = certify(folder, &Case(family, size, Verdict::Holds, None), &[])?;
            anyhow::Ok((proof.seconds + check.seconds, proof.mebibytes().max(check.mebibytes())))
        };
        let (time, memory) = cost(size)?;
        let (more_time, more_memory) = cost(10 * size)?;
        let slower = more_time / time;
        let larger = more_memory / memory;
        println!(
            "| {family} {size} → {} | {time:.2} → {more_time:.2} s | {slower:.1} | {memory:.0} → {more_memory:.0} MiB | {larger:.1} |",
            10 * size,
        );
    }
    println!();
    Ok(())
}

fn for_all(folder: &Path) -> Result<()> {
    println!("### for-all: proving plus verifying every goal of a theory\n");
    println!("| Theory | Prove | Verify | Total |\n|---|--:|--:|--:|");
    for name in FOR_ALL {
        let path = format!("{}/theories/{name}.spt", env!("CARGO_MANIFEST_DIR"));
        let proof = measure(folder, &[COHERER, "check", &path, "--certificate", "model.cert"], 0)?;
        let check = verify(folder, &path)?;
        let answer = serde_json::from_str::<Value>(&check.output)?;
        let mut claims = answer["claims"].as_array().into_iter().flatten();
        ensure!(claims.any(|claim| claim["for_all"].is_object()), "{name}: nothing is proved for all values");
        let total = proof.seconds + check.seconds;
        println!("| {name} | {:.2} s | {:.2} s | {total:.2} s |", proof.seconds, check.seconds);
    }
    println!();
    Ok(())
}

fn milner(folder: &Path) -> Result<()> {
    println!("### milner: deciding\n");
    println!("| Model | Property | States | Time | Peak memory |\n|---|---|--:|--:|--:|");
    for (property, size) in [("confluent", 14), ("weakly-confluent", 11)] {
        let states = (3 * size as u64) << (size - 1);
        let run = prove(folder, &Case("scheduler", size, Verdict::Holds, Some(states)), &["--property", property])?;
        println!("| scheduler {size} | {property} | {states} | {:.2} s | {:.0} MiB |", run.seconds, run.mebibytes());
    }
    println!();
    Ok(())
}

fn prove_and_verify(folder: &Path, suite: &Suite) -> Result<()> {
    println!("### {}: proving plus verifying\n", suite.name);
    println!("| Model | Verdict | Engine | States | Prove | Verify | Total | Peak memory | Certificate |");
    println!("|---|---|---|--:|--:|--:|--:|--:|--:|");
    for case @ Case(family, size, verdict, states) in suite.cases {
        let [proof, check] = certify(folder, case, suite.flags)?;
        let total = proof.seconds + check.seconds;
        let answer = serde_json::from_str::<Value>(&proof.output)?;
        let engine = answer["goals"][0]["engine"].as_str().context("the answer names no engine")?;
        println!(
            "| {family} {size} | {verdict} | {engine} | {} | {:.2} s | {:.2} s | {total:.2} s | {:.0} MiB | {} KiB |",
            states.map_or(String::new(), |states| states.to_string()),
            proof.seconds,
            check.seconds,
            proof.mebibytes().max(check.mebibytes()),
            folder.join("model.cert").metadata()?.len().div_ceil(1024),
        );
    }
    println!();
    Ok(())
}
