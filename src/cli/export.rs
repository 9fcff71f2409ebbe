//! The `export` command.

use super::Status;
use super::files::{Outputs, make_folder};
use super::output::emit;
use super::verify::read;
use anyhow::{Context, Result};
use coherer::{Cause, Certificate, CoqProject};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Export {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    /// Write a Coq project into this folder: the library, a _CoqProject, and Claims.v
    #[arg(long, value_name = "DIR")]
    coq: PathBuf,
}

pub fn export(arguments: &Export) -> Result<Status> {
    let path = &arguments.certificate;
    let bytes = read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let project = match Certificate::from_bytes(&bytes).and_then(|certificate| coherer::export_coq(&certificate)) {
        Ok(project) => project,
        Err(refusal) if refusal.undecided || refusal.cause() == Cause::Fault => return Err(refusal.into()),
        Err(refusal) => {
            emit(|out| writeln!(out, "certificate refused: {}", refusal.reason))?;
            return Ok(Status::Otherwise);
        }
    };
    write(&project, arguments)?;
    emit(|out| list(&project, &arguments.coq, out))?;
    Ok(if project.claims.iter().any(|claim| claim.skipped.is_none()) { Status::AsStated } else { Status::Unknown })
}

/// A file that has its text already is left alone, so that `make` does not build the library again.
fn write(project: &CoqProject, arguments: &Export) -> Result<()> {
    make_folder(&arguments.coq)?;
    let mut outputs = Outputs::default();
    outputs.protect(&arguments.certificate, "the certificate itself");
    for (name, text) in &project.files {
        let path = arguments.coq.join(name);
        if !path.is_file() || fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            let file = outputs.claim(&path)?;
            outputs.write(&file, |out| out.write_all(text.as_bytes()))?;
        }
    }
    outputs.commit().map(drop)
}

fn list(project: &CoqProject, folder: &Path, out: &mut dyn Write) -> io::Result<()> {
    for (number, claim) in (1..).zip(&project.claims) {
        match &claim.skipped {
            None => writeln!(out, "claim_{number}: {}", claim.theorem)?,
            Some(reason) => writeln!(out, "claim {number} is not exported: {}\n  {reason}", claim.theorem)?,
        }
    }
    if project.claims.is_empty() {
        writeln!(out, "the certificate has no claim")?;
    }
    writeln!(out, "to check them, run in {}: coq_makefile -f _CoqProject -o Makefile && make", folder.display())
}
