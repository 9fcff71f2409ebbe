//! The suite that sets the default engine beside each single one.

use crate::measure::run_to_any_end;
use crate::{COHERER, model};
use anyhow::{Result, ensure};
use coherer::Verdict::{self, Fails, Holds};
use serde_json::{Value, json};
use std::path::Path;

const SINGLE: [&str; 4] = ["compose", "reduced", "explicit", "symbolic"];
const TIMEOUT: &str = "10";

const CASES: [(&str, usize, &str, Verdict); 11] = [
    ("pipeline", 2000, "coherent", Holds),
    ("pipeline", 2000, "deadlock-free", Holds),
    ("pipeline-race", 22, "coherent", Fails),
    ("scheduler", 100, "deadlock-free", Holds),
    ("store", 100, "deadlock-free", Holds),
    ("abro", 12, "coherent", Holds),
    ("abro", 30, "deadlock-free", Holds),
    ("ring", 200, "coherent", Holds),
    ("ring-race", 60, "coherent", Fails),
    ("pool", 1000, "coherent", Holds),
    ("pool", 1000, "deadlock-free", Holds),
];

pub fn suite(folder: &Path) -> Result<()> {
    println!("### engines: deciding, with {TIMEOUT} s for each\n");
    println!("| Model | Property | {} | auto | Answered by |", SINGLE.join(" | "));
    println!("|---|---|--:|--:|--:|--:|--:|---|");
    for (family, size, property, verdict) in CASES {
        std::fs::write(folder.join("model.spt"), model(family, size)?)?;
        let mut cells = Vec::new();
        for engine in SINGLE {
            let (seconds, _) = decide(folder, property, engine, verdict)?;
            cells.push(cell(seconds));
        }
        let (seconds, method) = decide(folder, property, "auto", verdict)?;
        println!("| {family} {size} | {property} | {} | {} | {method} |", cells.join(" | "), cell(seconds));
    }
    println!();
    Ok(())
}

/// The time, if there is a verdict, and the method that has answered.
fn decide(folder: &Path, property: &str, engine: &str, verdict: Verdict) -> Result<(Option<f64>, String)> {
    let flags = ["--json", "--property", property, "--engine", engine, "--timeout", TIMEOUT];
    let run = run_to_any_end(folder, &[&[COHERER, "check", "model.spt"], &flags[..]].concat(), &[0, 1, 3])?;
    let goal = &serde_json::from_str::<Value>(&run.output)?["goals"][0];
    let decided = goal["verdict"] != json!(Verdict::Unknown);
    ensure!(
        !decided || goal["verdict"] == json!(verdict),
        "the {engine} engine says {}, not {verdict}",
        goal["verdict"]
    );
    Ok((decided.then_some(run.seconds), goal["engine"].as_str().unwrap_or_default().to_owned()))
}

fn cell(seconds: Option<f64>) -> String {
    seconds.map_or("unknown".to_owned(), |seconds| format!("{seconds:.2} s"))
}
