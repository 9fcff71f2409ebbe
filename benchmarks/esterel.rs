//! The suites `esterel` and `data`: the time to decide whether a program is constructive, and to verify that.

use crate::measure::{measure, run_to_any_end};
use crate::{COHERER, verify};
use anyhow::{Result, ensure};
use serde_json::Value;
use std::path::{Path, PathBuf};

/// These programs are not ours to ship, so they are measured only where they lie beside the repository.
const PUBLIC: &str = "../shared/public/esterel";
/// The one with the most inputs.
const WIDEST: &str = "test-tcint-noint.strl";

fn list(count: usize, sign: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(sign)
}

fn abro(inputs: usize) -> String {
    let names = list(inputs, ", ", |k| format!("A{k}"));
    let waits = list(inputs, " || ", |k| format!("await A{k}"));
    format!("module ABRO: input {names}, R; output O;\nloop [{waits}]; emit O each R\nend module\n")
}

/// The theory's stations, in a larger ring. As the last module that none runs, it is the main one.
fn arbiter(stations: usize) -> String {
    let [requests, grants, offers, tokens] =
        ["R", "G", "O", "T"].map(|stem| list(stations, ", ", |k| format!("{stem}{k}")));
    let ring = list(stations, "\n|| ", |k| {
        let next = (k + 1) % stations;
        let own = format!("R{k} / Request, G{k} / Grant, O{k} / Offer, T{k} / Token");
        format!("run Station [signal {own}, O{next} / NextOffer, T{next} / NextToken]")
    });
    let theory = include_str!("../theories/arbiter.strl");
    format!(
        "{theory}module Ring: input {requests}; output {grants};\nsignal {offers}, {tokens} in emit T0\n|| {ring}\nend\nend module\n"
    )
}

struct Row {
    name: String,
    prove: f64,
    verify: f64,
    mebibytes: f64,
}

impl Row {
    fn new(folder: &Path, name: &str, text: impl AsRef<[u8]>) -> Result<Self> {
        std::fs::write(folder.join("model.strl"), text)?;
        let proof = measure(folder, &[COHERER, "check", "model.strl", "--certificate", "model.cert"], 0)?;
        let check = verify(folder, "model.strl")?;
        let claim = &serde_json::from_str::<Value>(&check.output)?["claims"][0];
        ensure!(claim["property"] == "constructive" && claim["verdict"] == "holds", "{name}: it proves {claim}");
        let mebibytes = proof.mebibytes().max(check.mebibytes());
        Ok(Self { name: name.to_owned(), prove: proof.seconds, verify: check.seconds, mebibytes })
    }

    fn total(&self) -> f64 {
        self.prove + self.verify
    }

    fn print(&self, remark: &str) {
        let Self { name, prove, verify, mebibytes } = self;
        let total = self.total();
        println!("| {name}{remark} | {prove:.2} s | {verify:.2} s | {total:.2} s | {mebibytes:.0} MiB |");
    }
}

/// The public programs in one folder, in order.
fn programs(folder: &str) -> Result<Vec<PathBuf>> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join(PUBLIC).join(folder).read_dir().into_iter().flatten();
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "strl"));
    paths.sort();
    Ok(paths)
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Prints the row of a program if it is large, slow or not proved, and says whether it is decided.
fn decide(folder: &Path, name: &str, text: &[u8], shown: bool) -> Result<bool> {
    const SLOW_SECONDS: f64 = 1.0;
    std::fs::write(folder.join("model.strl"), text)?;
    let proof = run_to_any_end(folder, &[COHERER, "check", "model.strl", "--certificate", "model.cert"], &[0, 1, 3])?;
    let check = verify(folder, "model.strl")?;
    let claims = serde_json::from_str::<Value>(&check.output)?;
    let verdict = claims["claims"][0]["verdict"].as_str().unwrap_or("unknown");
    let mebibytes = proof.mebibytes().max(check.mebibytes());
    if shown || proof.seconds + check.seconds > SLOW_SECONDS || verdict != "holds" {
        let times = format!("{:.2} s | {:.2} s", proof.seconds, check.seconds);
        println!("| {name} | {verdict} | {times} | {mebibytes:.0} MiB |");
    }
    Ok(verdict != "unknown")
}

pub fn with_data(folder: &Path) -> Result<()> {
    const LARGE_BYTES: usize = 10_000;
    println!("### data: deciding plus verifying Esterel as it is written\n");
    println!("| Program | Verdict | Decide | Verify | Peak memory |\n|---|---|--:|--:|--:|");
    for count in [10, 1_000_000] {
        let text = format!("module M: input A; output O; every {count} A do emit O end end module");
        decide(folder, &format!("a count of {count}"), text.as_bytes(), true)?;
    }
    let paths = [programs("")?, programs("data")?].concat();
    let mut decided = 0;
    for path in &paths {
        let text = std::fs::read(path)?;
        decided += usize::from(decide(folder, &file_name(path), &text, text.len() > LARGE_BYTES)?);
    }
    println!("\n{decided} of the {} public programs are decided.\n", paths.len());
    Ok(())
}

pub fn suite(folder: &Path) -> Result<()> {
    println!("### esterel: proving plus verifying\n");
    println!("| Program | Prove | Verify | Total | Peak memory |\n|---|--:|--:|--:|--:|");
    Row::new(folder, "ABRO with 64 inputs", abro(64))?.print("");
    Row::new(folder, "arbiter with 20 stations", arbiter(20))?.print("");
    let mut rows = Vec::new();
    for path in programs("")? {
        rows.push(Row::new(folder, &file_name(&path), std::fs::read(&path)?)?);
    }
    rows.iter().filter(|row| row.name == WIDEST).for_each(|row| row.print(""));
    match rows.iter().max_by(|one, other| one.total().total_cmp(&other.total())) {
        Some(slowest) => slowest.print(&format!(", the slowest of {} public programs", rows.len())),
        None => println!("\nThe public programs were skipped: there are none in {PUBLIC}"),
    }
    println!();
    Ok(())
}
