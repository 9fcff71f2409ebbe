//! The `verify` command.

use super::Status;
use super::output::show;
use super::units::{seconds, size};
use anyhow::{Context, Result, ensure};
use coherer::{Certificate, Source, Theorem};
use serde::Serialize;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Verify {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    /// Require the certificate to be about this model file
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up beyond this much memory, such as 500M or 8G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Judgement {
    accepted: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    undecided: bool,
    claims: Vec<Theorem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl fmt::Display for Judgement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.reason, &self.claims[..]) {
            (Some(reason), _) if self.undecided => writeln!(out, "certificate neither accepted nor refused: {reason}"),
            (Some(reason), _) => writeln!(out, "certificate refused: {reason}"),
            (None, []) => writeln!(out, "certificate accepted, but it proves nothing: no goal was decided"),
            (None, claims) => {
                writeln!(out, "certificate accepted; it proves:")?;
                claims.iter().try_for_each(|claim| writeln!(out, "  {claim}"))
            }
        }
    }
}

/// Reads to the end only what starts like a JSON object, so that a wrong file is refused at once, however long.
fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    const HEAD: u64 = 1 << 16;
    let mut input: Box<dyn Read> =
        if path == Path::new("-") { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    input.by_ref().take(HEAD).read_to_end(&mut bytes)?;
    if bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{') {
        input.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub fn verify(arguments: &Verify) -> Result<Status> {
    let path = &arguments.certificate;
    ensure!(
        path != Path::new("-") || arguments.against.as_ref() != Some(path),
        "the certificate and the model cannot both be standard input: name a file for one"
    );
    let bytes = read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let against = arguments.against.as_ref().map(Source::read).transpose()?;
    let certificate = Certificate::from_bytes(&bytes);
    drop(bytes);
    let (claims, reason, undecided) = match (certificate, against) {
        (Ok(certificate), Some(source)) if !certificate.is_about(&source) => {
            (Vec::new(), Some(format!("its model is not the text of {}", source.name())), false)
        }
        (read, _) => match read.and_then(|read| read.verify_within(arguments.timeout, arguments.max_memory)) {
            Ok(claims) => (claims, None, false),
            Err(refusal) => (Vec::new(), Some(refusal.reason), refusal.undecided),
        },
    };
    let judgement = Judgement { accepted: reason.is_none(), undecided, claims, reason };
    show(&judgement, arguments.json)?;
    Ok(match judgement {
        Judgement { accepted: true, .. } => Status::AsStated,
        Judgement { undecided: true, .. } => Status::Unknown,
        _ => Status::Otherwise,
    })
}
