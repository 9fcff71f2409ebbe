//! The suite `repair`: the time to find a smallest repair, which is then proved and verified.

use crate::measure::{measure, run};
use crate::{COHERER, model};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::path::Path;

/// SynpaTick's example is not ours to ship, so it is measured only where it lies beside the repository.
const ABRO: &str = "../shared/public/synpatick/abro.spt";

/// The families write each blocking set in brackets.
fn without_blockers(text: &str) -> String {
    let mut parts = text.split(":[");
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.split_once(']').map_or(part, |(_, rest)| rest))).collect()
}

pub fn suite(folder: &Path) -> Result<()> {
    println!("### repair: finding a smallest repair\n");
    println!("| Model | Edits | Time | Peak memory |\n|---|--:|--:|--:|");
    for (family, size) in [("store", 8), ("pipeline", 12)] {
        case(folder, &format!("{family} {size}, without blockers"), &without_blockers(&model(family, size)?))?;
    }
    match std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(ABRO)) {
        Ok(text) => case(folder, "SynpaTick's ABRO", &text)?,
        Err(_) => println!("\nSynpaTick's ABRO was skipped: there is no {ABRO}"),
    }
    println!();
    Ok(())
}

fn case(folder: &Path, name: &str, text: &str) -> Result<()> {
    std::fs::write(folder.join("model.spt"), text)?;
    let measured = measure(folder, &[COHERER, "repair", "model.spt", "--json"], 0)?;
    let answer: Value = serde_json::from_str(&measured.output)?;
    let edits = answer["edits"].as_array().map_or(0, Vec::len);
    ensure!(edits > 0, "{name}: there was nothing to repair");
    std::fs::write(folder.join("model.spt"), answer["model"].as_str().context("the answer has no model")?)?;
    run(folder, &[COHERER, "check", "model.spt", "--certificate", "model.cert"], 0)?;
    run(folder, &[COHERER, "verify", "model.cert", "--against", "model.spt"], 0)?;
    let time = measured.seconds;
    let memory = measured.mebibytes();
    println!("| {name} | {edits} | {time:.2} s | {memory:.0} MiB |");
    Ok(())
}
