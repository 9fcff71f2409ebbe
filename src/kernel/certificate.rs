//! Reading, writing and verifying a certificate as a whole.

use super::evidence::Checker;
use super::format::{Claim, Document, Evidence, FORMAT, VERSION};
use super::goals::Goals;
use super::obligation::Obligation;
use super::refusal::{Refusal, require};
use super::task::{Task, Unfit, relevant};
use super::theorem::Theorem;
use super::verdict;
use crate::base::Watch;
use crate::base::budget::Budget;
use crate::input::{Goal, Model, Origin};
use crate::syntax::formula::Formula;
use crate::syntax::{Diagnostic, Language, Property, Source};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

/// A model, claims about it, and their evidence.
#[derive(Clone, Debug)]
pub struct Certificate(Document);

impl Certificate {
    #[cfg(feature = "prover")]
    pub(crate) fn new(source: &Source, claims: Vec<Claim>) -> Self {
        Self(Document {
            format: FORMAT.into(),
            version: VERSION,
            syntax: source.language(),
            model: source.text().into(),
            claims,
        })
    }

    /// Reads a certificate, without checking its claims.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Refusal> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }
        // Each entry of a list takes up to this much beside its text, while the list grows.
        Watch::default().reserve_if_large(2 * bytes.len() + 80 * bytes.iter().filter(|&&byte| byte == b',').count())?;
        let text = crate::syntax::decode(bytes);
        let malformed = |cause| Refusal::new(format!("it is damaged, or no certificate: {cause}"));
        let Header { format, version } = serde_json::from_str(&text).map_err(malformed)?;
        require(format == FORMAT, || format!("its format is {format:?}, not {FORMAT:?}"))?;
        require(version == VERSION, || {
            format!("it has format version {version}, and this program reads version {VERSION}")
        })?;
        serde_json::from_str(&text).map(Self).map_err(malformed)
    }

    /// Writes it as JSON.
    pub fn write(&self, mut out: impl io::Write) -> io::Result<()> {
        serde_json::to_writer(&mut out, &self.0)?;
        writeln!(out)
    }

    /// The language that its model is read in.
    pub fn language(&self) -> Language {
        self.0.syntax
    }

    /// Whether its model has the text of `source`, apart from encoding and space at the ends of lines.
    pub fn has_text_of(&self, source: &Source) -> bool {
        let lines = |text| str::trim_end(text).split('\n').map(str::trim_end);
        lines(&self.0.model).eq(lines(source.text()))
    }

    /// Whether it has the text of `source`, and reads it in the same language.
    ///
    /// A file's name may not tell its language. So another one will do if the text is no model in that of `source`.
    pub fn is_about(&self, source: &Source) -> bool {
        self.has_text_of(source) && (self.language() == source.language() || !is_in_its_language(source))
    }

    #[cfg(feature = "prover")]
    pub(crate) fn claims(&self) -> &[Claim] {
        &self.0.claims
    }

    pub(crate) fn source(&self) -> Result<Source, Diagnostic> {
        Ok(Source::new("<certificate>", &self.0.model)?.in_language(self.0.syntax))
    }

    /// Checks every claim with the kernel, and returns what has been proved.
    pub fn verify(&self) -> Result<Vec<Theorem>, Refusal> {
        self.verify_with(drop)
    }

    /// The same, and hands over each SAT obligation whose proof it has accepted.
    pub fn verify_with(&self, checked: impl FnMut(Obligation)) -> Result<Vec<Theorem>, Refusal> {
        self.verify_under(Watch::default(), checked)
    }

    /// As `verify`, but gives up after some time, or once the process has grown by some bytes.
    pub fn verify_within(&self, time: Option<Duration>, memory: Option<u64>) -> Result<Vec<Theorem>, Refusal> {
        Budget::new(time, memory).run(|| self.verify_under(Watch::new(time, memory, None), drop))
    }

    fn verify_under(&self, watch: Watch, mut checked: impl FnMut(Obligation)) -> Result<Vec<Theorem>, Refusal> {
        let source = self.source()?;
        // With nothing to prove, the certificate may still be damaged.
        if self.0.claims.is_empty() {
            Goals::read(&source)?;
        }
        let mut theorems = Vec::new();
        let mut last: Option<(&BTreeMap<String, i64>, Model)> = None;
        for (number, claim) in (1..).zip(&self.0.claims) {
            let numbered = |refusal: Refusal| refusal.within(format!("claim {number}"));
            watch.in_time().map_err(|stop| numbered(stop.into()))?;
            let mut model = match last.take().filter(|(values, _)| **values == claim.parameters) {
                Some((_, model)) => model,
                None => Model::with_parameters(source.clone(), &Vec::from_iter(claim.parameters.clone()))
                    .map_err(|error| numbered(error.into()))?,
            };
            model.set_enabling(claim.enabling).map_err(|error| numbered(error.into()))?;
            let mut checker = Checker { watch: &watch, checked: &mut checked, claim: number, lemmas: 0 };
            theorems.push(check(&model, claim, &mut checker).map_err(numbered)?);
            last = Some((&claim.parameters, model));
        }
        Ok(theorems)
    }

    /// The goals of its model that none of `theorems` settles as stated, at the file's values or at `values`.
    pub fn goals_left(&self, theorems: &[Theorem], values: &[(String, i64)]) -> Result<Vec<String>, Diagnostic> {
        Goals::read(&self.source()?)?.left(theorems, values)
    }
}

/// A text that could not be read for lack of memory may be a model all the same.
fn is_in_its_language(source: &Source) -> bool {
    Goals::read(source).err().is_none_or(|error| error.stop.is_some())
}

/// Each field of the theorem comes from the goal that the task is made of.
fn check(model: &Model, claim: &Claim, checker: &mut Checker) -> Result<Theorem, Refusal> {
    require(claim.processes.len() == claim.property.arity(), || "it names the wrong number of processes".into())?;
    require(relevant(claim.modulo, claim.property) == claim.modulo, || {
        format!("no congruence bears on `{}`", claim.property)
    })?;
    require(claim.formula.is_some() == (claim.property == Property::Satisfies), || {
        "a formula goes with `satisfies`, and with nothing else".into()
    })?;
    let goal = Goal {
        formula: claim.formula.as_deref().map(Formula::parse).transpose()?.map(|formula| formula.to_string()),
        as_of: claim.as_of,
        for_all: Vec::from_iter(claim.for_all.clone()),
        ..Goal::new(claim.property, claim.processes.clone(), Origin::Caller)
    };
    let task = Task::new(model, &goal, claim.modulo).map_err(|unfit| match unfit {
        Unfit::Unsupported(error) if error.stop.is_none() => Refusal::new(error.message),
        Unfit::Unsupported(error) | Unfit::Invalid(error) => error.into(),
    })?;
    let basis = match &claim.evidence {
        Evidence::Member(member) => verdict::member((model, &goal, &task), claim.verdict, member, checker)?,
        evidence => verdict::check(&task, claim.verdict, evidence, checker)?,
    };
    let as_of = goal.as_of.map(|statements| format!(" as of statement {statements}")).unwrap_or_default();
    Ok(Theorem {
        process: model.title(&goal.processes)? + &as_of,
        written: goal.with_formula(&(model.title_as_written(&goal.processes)? + &as_of)),
        formula: goal.formula,
        property: goal.property,
        modulo: claim.modulo,
        enabling: model.enabling(),
        verdict: claim.verdict,
        parameters: model.fixed_parameters(&goal.for_all),
        for_all: goal.for_all.into_iter().collect(),
        evidence: basis.to_string(),
        basis,
    })
}
