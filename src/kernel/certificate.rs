//! Reading, writing and verifying a certificate as a whole.

use super::evidence::Checker;
use super::family::{self, Family};
use super::format::{Claim, Document, Evidence, FORMAT, Modulo, VERSION, Verdict};
use super::{Calculus, Congruence, Obligation, graph, refutation};
use crate::base::{Stop, Watch, counted};
use crate::model::{Model, Subject};
use crate::syntax::{Diagnostic, Language, Property, Source};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;
use std::{fmt, io};

/// Why a certificate does not prove its claims.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Refusal {
    /// The first thing that the kernel found wrong.
    pub reason: String,
    /// Whether it was time or memory that ran out, so that the certificate may well be valid.
    pub undecided: bool,
}

impl Refusal {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), undecided: false }
    }

    /// Says where it was found.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { reason: format!("{place}: {self}"), ..self }
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        let undecided = matches!(stop, Stop::Time | Stop::Memory(_) | Stop::System(_));
        Self { reason: format!("it could not be checked: {stop}"), undecided }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self::new(format!("its model or process is not valid: {}", error.message))
    }
}

pub fn require(condition: bool, reason: impl FnOnce() -> String) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::new(reason())) }
}

/// What is asked of every derivative of a process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    pub property: Property,
    /// A tick's prediction, too, does not grow across a diamond.
    pub steady: bool,
    /// Every tick blocks itself.
    pub guarded: bool,
}

impl From<Property> for Demand {
    fn from(property: Property) -> Self {
        Self { property, steady: false, guarded: false }
    }
}

/// A statement that the kernel has checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Theorem {
    /// The process, or the two processes of `congruent`.
    pub process: String,
    /// The property.
    pub property: Property,
    /// The congruence, unless it is the structural one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulo: Option<Modulo>,
    /// `Holds` or `Fails`.
    pub verdict: Verdict,
    /// The values of the model's parameters, but for those that vary with `for_all`.
    pub parameters: BTreeMap<String, i64>,
    /// The parameters that it holds for all values of, each with the least one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub for_all: BTreeMap<String, i64>,
    /// The evidence, in a few words.
    pub evidence: String,
}

impl fmt::Display for Theorem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = headline(self.property, &self.process, &self.parameters, &self.for_all, self.modulo);
        write!(out, "{goal}: {} ({})", self.verdict, self.evidence)
    }
}

/// `coherent Pipe for all n >= 1, at m = 2`.
pub fn headline(
    property: Property,
    process: &str,
    fixed: &BTreeMap<String, i64>,
    for_all: &BTreeMap<String, i64>,
    modulo: Option<Modulo>,
) -> String {
    let clause = |lead: &str, sign: &str, values: &BTreeMap<String, i64>| {
        let values: Vec<_> = values.iter().map(|(name, value)| format!("{name} {sign} {value}")).collect();
        if values.is_empty() { String::new() } else { format!("{lead} {}", values.join(", ")) }
    };
    let modulo = if modulo.is_some() { " modulo bisim" } else { "" };
    format!("{property} {process}{modulo}{}{}", clause(" for all", ">=", for_all), clause(" at", "=", fixed))
}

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

    /// Whether its model has the text of `source`, apart from encoding and space at the ends of lines.
    pub fn is_about(&self, source: &Source) -> bool {
        let lines = |text| str::trim_end(text).split('\n').map(str::trim_end);
        lines(&self.0.model).eq(lines(source.text()))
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
        self.verify_under(Watch::new(time, memory, None), drop)
    }

    fn verify_under(&self, watch: Watch, mut checked: impl FnMut(Obligation)) -> Result<Vec<Theorem>, Refusal> {
        let source = Source::new("<certificate>", &self.0.model)?.in_language(self.0.syntax);
        // With nothing to prove, the certificate may still be damaged.
        match (&self.0.claims[..], self.0.syntax) {
            ([], Language::Spt) => drop(crate::syntax::parse_file(&source)?),
            ([], _) => drop(Model::new(source.clone())?),
            _ => {}
        }
        let (mut theorems, mut last) = (Vec::new(), None::<(&BTreeMap<String, i64>, Model)>);
        for (number, claim) in (1..).zip(&self.0.claims) {
            let numbered = |refusal: Refusal| refusal.within(format!("claim {number}"));
            watch.in_time().map_err(|stop| numbered(stop.into()))?;
            let model = match last.take().filter(|(values, _)| **values == claim.parameters) {
                Some((_, model)) => model,
                None => Model::with_parameters(source.clone(), &Vec::from_iter(claim.parameters.clone()))
                    .map_err(|error| numbered(error.into()))?,
            };
            let mut checker = Checker { watch: &watch, checked: &mut checked, claim: number, lemmas: 0 };
            // Each claim has a copy of its own, so that no claim bears on the meaning of another.
            theorems.push(check(model.clone(), claim, &mut checker).map_err(numbered)?);
            last = Some((&claim.parameters, model));
        }
        Ok(theorems)
    }
}

fn check(mut model: Model, claim: &Claim, checker: &mut Checker) -> Result<Theorem, Refusal> {
    require(claim.processes.len() == claim.property.arity(), || "it names the wrong number of processes".into())?;
    let mut subjects = Vec::new();
    for text in &claim.processes {
        require(text.is_some() || model.main.is_some(), || "the model has no main process".into())?;
        subjects.push(model.subject(text.as_deref())?);
    }
    let varying = family::varying(&model, &claim.for_all);
    Ok(Theorem {
        evidence: check_evidence(&model, &subjects, claim, checker)?,
        process: model.title(&subjects),
        property: claim.property,
        verdict: claim.verdict,
        parameters: model.parameters.into_iter().filter(|(name, _)| !varying.contains(name)).collect(),
        for_all: claim.for_all.clone(),
        modulo: claim.modulo,
    })
}

fn check_evidence(
    model: &Model,
    subjects: &[Subject],
    claim: &Claim,
    checker: &mut Checker,
) -> Result<String, Refusal> {
    let (watch, property) = (checker.watch, claim.property);
    if property == Property::Constructive {
        require(claim.for_all.is_empty() && claim.modulo.is_none(), || "its evidence is of the wrong kind".into())?;
        return checker.constructive(&model.circuit(&subjects[0])?, &claim.evidence, claim.verdict);
    } else if model.needs_translation(property) {
        require(property.arity() == 1, || format!("`{property}` is not about agents"))?;
        let (model, subject) = model.in_calculus(subjects[0].text.as_deref())?;
        return check_evidence(&model, &[subject], claim, checker);
    }
    let calculus = Calculus::new(model, subjects[0].node, watch);
    match (&claim.evidence, claim.verdict, subjects) {
        (Evidence::Family(plans), Verdict::Holds, [Subject { text: Some(text), .. }]) if !property.is_classical() => {
            let (tree, process) = crate::syntax::parse_process(&Source::new("<process>", text)?, 1)?;
            family::check(checker, &Family::new(model, (&tree, process), &claim.for_all, watch)?, plans, property)?;
            Ok(format!("a plan with {}", counted(checker.lemmas, "lemma")))
        }
        _ if !claim.for_all.is_empty() => Err(Refusal::new("its evidence is about one instance only")),
        (Evidence::Quotient(quotient), ..) => graph::check::check(model, subjects, claim, quotient, watch),
        _ if property.is_classical() => Err(Refusal::new("its evidence is of the wrong kind")),
        // What holds modulo ≡ holds modulo any coarser congruence, but what fails need not.
        (_, Verdict::Fails, _) if claim.modulo.is_some() => {
            Err(Refusal::new("its counterexample is only one modulo ≡"))
        }
        (evidence, Verdict::Holds, [_]) => checker.holds(calculus, evidence, property.into()),
        (Evidence::Refutation(refutation), Verdict::Fails, [_]) => {
            require(property != Property::Coherent || calculus.clocks.len() <= 1, || {
                "coherence is defined for at most one clock".into()
            })?;
            refutation::check(&calculus, refutation, property)?;
            Ok(format!("a counterexample after {}", counted(refutation.trace.len(), "step")))
        }
        (Evidence::Congruence, Verdict::Holds | Verdict::Fails, [left, right]) => {
            let congruent = Congruence::new(model, watch).of_terms(&left.node.into(), &right.node.into())?;
            require(congruent == (claim.verdict == Verdict::Holds), || "≡ decides otherwise".into())?;
            Ok("the kernel's decision of ≡".into())
        }
        _ => Err(Refusal::new("its evidence is of the wrong kind")),
    }
}
