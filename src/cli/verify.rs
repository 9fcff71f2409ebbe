//! The `verify` command.

use super::output::show;
use super::units::{seconds, size};
use super::values::{Syntax, setting};
use super::{Status, backstop};
use anyhow::{Context, Result, ensure};
use coherer::{Cause, Certificate, Diagnostic, Language, Refusal, Source, Theorem};
use serde::Serialize;
use std::fmt;
use std::io::Read;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Verify {
    /// The certificate, or - for standard input
    certificate: PathBuf,
    /// Require the certificate to be about this model file
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// The language of that file, if its ending does not tell
    #[arg(long, value_enum, requires = "against")]
    syntax: Option<Syntax>,
    /// Another file of that Esterel program, as it was given to `check`
    #[arg(long, value_name = "FILE", requires = "against")]
    with: Vec<PathBuf>,
    /// Take the goals of that file at this value of a `param`
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, requires = "against")]
    set: Vec<(String, i64)>,
    /// Refuse the certificate unless it settles every goal of that file as stated
    #[arg(long, requires = "against")]
    complete: bool,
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

#[derive(Default, Serialize)]
struct Judgement {
    accepted: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    undecided: bool,
    claims: Vec<Theorem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    /// The language in which the model was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    syntax: Option<Language>,
    /// The goals of the file that it does not settle as stated.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unproved: Vec<String>,
    /// Whether the language goes without saying.
    #[serde(skip)]
    usual: bool,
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
        }?;
        if let Some(language) = self.syntax.filter(|_| !self.usual) {
            writeln!(out, "its model is read in the syntax `{language}`")?;
        }
        if !self.unproved.is_empty() {
            writeln!(out, "it leaves these goals of the file unproved:")?;
        }
        self.unproved.iter().try_for_each(|goal| writeln!(out, "  {goal}"))
    }
}

impl Judgement {
    fn of_refusal(refusal: Refusal) -> Result<Self> {
        if refusal.cause() == Cause::Fault {
            return Err(refusal.into());
        }
        Ok(Self { undecided: refusal.undecided, ..Self::refused(refusal.reason) })
    }

    fn at_bound(why: &Diagnostic) -> Self {
        Self { undecided: true, ..Self::refused(format!("it could not be checked: {}", why.message)) }
    }

    fn refused(reason: String) -> Self {
        Self { reason: Some(reason), ..Self::default() }
    }
}

/// Reads to the end only what starts like a JSON object, so that a wrong file is refused at once, however long.
pub fn read(path: &Path) -> std::io::Result<Vec<u8>> {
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
    let json = arguments.json;
    let judgement = backstop::within(arguments.timeout, arguments.max_memory, || {
        backstop::arm(move |why| drop(show(&Judgement::at_bound(why), json)));
        read_and_judge(arguments)
    })?;
    show(&judgement, json)?;
    Ok(match judgement {
        Judgement { accepted: true, .. } => Status::AsStated,
        Judgement { undecided: true, .. } => Status::Unknown,
        _ => Status::Otherwise,
    })
}

fn read_and_judge(arguments: &Verify) -> Result<Judgement> {
    let path = &arguments.certificate;
    ensure!(
        path != Path::new("-") || arguments.against.as_ref() != Some(path),
        "the certificate and the model cannot both be standard input: name a file for one"
    );
    let bytes = read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut against = arguments.against.as_ref().map(Source::read).transpose()?;
    if let Some(syntax) = arguments.syntax {
        against = against.map(|source| source.in_language(syntax.into()));
    }
    let against = against.map(|source| source.with_files(&arguments.with)).transpose()?;
    let certificate = Certificate::from_bytes(&bytes);
    drop(bytes);
    match certificate {
        // The system frees a large certificate far sooner than its destructors do.
        Ok(certificate) => judge(&ManuallyDrop::new(certificate), against.as_ref(), arguments),
        Err(refusal) => Judgement::of_refusal(refusal),
    }
}

/// Why the certificate is not about this file.
fn mismatch(certificate: &Certificate, file: &Source, syntax_given: bool) -> Option<String> {
    let name = file.name();
    if !certificate.has_text_of(file) {
        return Some(format!("its model is not the text of {name}"));
    }
    let own = certificate.language();
    let fits = if syntax_given { own == file.language() } else { certificate.is_about(file) };
    (!fits).then(|| {
        format!(
            "its model is in the language `{own}`, and {name} is read as `{}`; --syntax overrides that",
            file.language()
        )
    })
}

fn judge(certificate: &Certificate, against: Option<&Source>, arguments: &Verify) -> Result<Judgement> {
    // The certificate of a file's questions holds the files that it reads with `input` too.
    let whole = against.filter(|file| !certificate.has_text_of(file)).and_then(|file| file.with_inputs().ok());
    let against = whole.as_ref().or(against);
    if let Some(reason) = against.and_then(|file| mismatch(certificate, file, arguments.syntax.is_some())) {
        return Ok(Judgement::refused(reason));
    }
    let claims = match certificate.verify_within(arguments.timeout, arguments.max_memory) {
        Ok(claims) => claims,
        Err(refusal) => return Judgement::of_refusal(refusal),
    };
    let unproved = match against.map(|_| certificate.goals_left(&claims, &arguments.set)).transpose() {
        Err(why) if why.cause() == Cause::Resources => return Ok(Judgement::at_bound(&why)),
        unproved => unproved?.unwrap_or_default(),
    };
    if arguments.complete && !unproved.is_empty() {
        return Ok(Judgement { unproved, ..Judgement::refused("it is not complete".into()) });
    }
    let language = certificate.language();
    let usual = against.map_or(Language::Spt, Source::language) == language;
    Ok(Judgement { accepted: true, claims, syntax: Some(language), unproved, usual, ..Judgement::default() })
}
