//! The suite on `deadlock-free` by the default engine: beside SPIN's reduced search, and at twenty times the size.

use crate::speed::pan;
use crate::suites::Case;
use crate::{certify, model};
use anyhow::Result;
use coherer::Verdict::Holds;
use std::path::Path;

const FAMILIES: [&str; 3] = ["pipeline", "scheduler", "store"];
const FLAGS: [&str; 2] = ["--property", "deadlock-free"];

pub fn suite(folder: &Path) -> Result<()> {
    beside_spin(folder)?;
    at_scale(folder)
}

fn beside_spin(folder: &Path) -> Result<()> {
    const SIZE: usize = 100;
    println!("### deadlock: proving plus verifying, and SPIN's reduced search with its compilation\n");
    println!("| Model | Prove | Verify | Total | SPIN builds | SPIN searches | SPIN's total | SPIN's states |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for family in FAMILIES {
        let text = model(&format!("{family}-network.pml"), SIZE)?;
        // A state of these networks is larger than SPIN's default of 1,024 bytes.
        let (spin, stored, build) = pan(folder, &text, &["-DVECTORSZ=4096"], &["-w20", "-m1000000"])?;
        let [proof, check] = certify(folder, &Case(family, SIZE, Holds, None), &FLAGS)?;
        let ours = proof.seconds + check.seconds;
        let theirs = build + spin.seconds;
        println!(
            "| {family} {SIZE} | {:.3} s | {:.3} s | {ours:.3} s | {build:.2} s | {:.3} s | {theirs:.2} s | {stored} |",
            proof.seconds, check.seconds, spin.seconds,
        );
    }
    println!();
    Ok(())
}

fn at_scale(folder: &Path) -> Result<()> {
    const SIZE: usize = 2000;
    println!("### deadlock: proving plus verifying large models\n");
    println!("| Model | Prove | Verify | Total | Peak memory |\n|---|--:|--:|--:|--:|");
    for family in FAMILIES {
        let [proof, check] = certify(folder, &Case(family, SIZE, Holds, None), &FLAGS)?;
        let total = proof.seconds + check.seconds;
        println!(
            "| {family} {SIZE} | {:.2} s | {:.2} s | {total:.2} s | {:.0} MiB |",
            proof.seconds,
            check.seconds,
            proof.mebibytes().max(check.mebibytes()),
        );
    }
    println!();
    Ok(())
}
