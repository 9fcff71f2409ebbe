//! Every public item of the released commit b98e9aa. That this file compiles is most of the test.
//!
//! `.ci/run` compiles it against that commit too, so it cannot be bent to fit a breaking change.
#![allow(clippy::type_complexity, reason = "the signatures are spelled out")]

use coherer::{
    Certificate, Diagnostic, Language, Model, Modulo, Obligation, Place, Property, Refusal, Severity, Source, Theorem,
    Verdict,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

/// The automatic traits, which a private field can take away.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

macro_rules! implements {
    ($type:ty: $($bound:path),+) => {
        const _: () = {
            const fn has<T: 'static $(+ $bound)+>() {}
            has::<$type>();
        };
    };
}

/// A raw pointer admits no coercion by `Deref`, so the type must be exact.
macro_rules! fields {
    ($type:ty { $($name:ident: $field:ty),+ $(,)? }) => {
        $(const _: fn(&$type) -> *const $field = |value| &raw const value.$name;)+
    };
}

macro_rules! variants {
    ($type:ident: $($variant:ident),+) => {
        for (number, variant) in [$($type::$variant),+].into_iter().enumerate() {
            assert_eq!(variant as usize, number, "{variant:?}");
        }
    };
}

implements!(Refusal: Clone, Eq, StdError, From<Diagnostic>, Plain);
implements!(Theorem: Clone, Debug, Eq, Serialize, Display, Plain);
implements!(Certificate: Clone, Debug, Plain);
implements!(Verdict: Copy, Debug, Eq, Hash, Serialize, DeserializeOwned, Display, Plain);
implements!(Modulo: Copy, Debug, Eq, Hash, Serialize, DeserializeOwned, Plain);
implements!(Obligation: Clone, Debug, Plain);
implements!(Model: Clone, Debug, Plain);
implements!(Place: Clone, Debug, Eq, Serialize, Display, Plain);
implements!(Severity: Copy, Debug, Eq, Serialize, Plain);
implements!(Diagnostic: Clone, Eq, Serialize, StdError, Plain);
implements!(Language: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, Plain);
implements!(Property: Copy, Debug, Eq, Hash, Serialize, DeserializeOwned, Display, FromStr, Plain);
implements!(Source: Clone, Debug, Plain);

fields!(Refusal { reason: String, undecided: bool });
fields!(Theorem {
    process: String,
    property: Property,
    modulo: Option<Modulo>,
    verdict: Verdict,
    parameters: BTreeMap<String, i64>,
    for_all: BTreeMap<String, i64>,
    evidence: String,
});
fields!(Place { file: String, line: usize, column: usize });
fields!(Diagnostic {
    severity: Severity,
    message: String,
    place: Option<Box<Place>>,
    notes: Vec<String>,
    hint: String,
});

#[test]
fn variants_keep_their_numbers() {
    variants!(Verdict: Holds, Fails, Unknown);
    variants!(Modulo: Bisim);
    variants!(Severity: Error, Warning);
    variants!(Language: Spt, Ccs, Caal, Esterel);
    variants!(Property: Coherent, Observable, DeadlockFree, UniqueNormalForm, Congruent, Determinate, Confluent,
        WeaklyDeterminate, WeaklyConfluent, Bisimilar, WeaklyBisimilar, Constructive);
}

const _: fn(&[u8]) -> Result<Certificate, Refusal> = Certificate::from_bytes;
const _: fn(&Certificate, &Source) -> bool = Certificate::is_about;
const _: fn(&Certificate) -> Result<Vec<Theorem>, Refusal> = Certificate::verify;
const _: fn(&Certificate, Option<Duration>, Option<u64>) -> Result<Vec<Theorem>, Refusal> = Certificate::verify_within;
const _: fn(&Obligation) -> &str = Obligation::name;
const _: fn(Source) -> Result<Model, Diagnostic> = Model::new;
const _: fn(Source, &[(String, i64)]) -> Result<Model, Diagnostic> = Model::with_parameters;
const _: fn(&Model) -> &Source = Model::source;
const _: fn(&Model) -> Vec<Diagnostic> = Model::warnings;
const _: fn(&Model, &str) -> Result<Vec<Diagnostic>, Diagnostic> = Model::warnings_about;
const _: fn(&mut Model, Property, Option<&str>) -> Result<(), Diagnostic> = Model::set_goal;
const _: fn(&mut Model, Property, &str, &str) -> Result<(), Diagnostic> = Model::set_goal_between;
const _: fn(&Model) -> Property = Model::default_property;
const _: fn(&str, &str) -> Result<Source, Diagnostic> = Source::new;
const _: fn(&str, &[u8]) -> Result<Source, Diagnostic> = Source::decode;
const _: fn(Source, Language) -> Source = Source::in_language;
const _: fn(&Source) -> Language = Source::language;
const _: fn(&Source) -> &str = Source::name;
const _: fn(&Source) -> &str = Source::text;
const _: fn(&str) -> Result<Property, String> = Property::from_str;

/// Generic arguments, so that a tighter bound does not compile.
fn _generic(
    certificate: &Certificate,
    obligation: &Obligation,
    mut out: impl Write,
    checked: impl FnMut(Obligation),
    path: impl AsRef<Path>,
) {
    let _: io::Result<()> = certificate.write(&mut out);
    let _: Result<Vec<Theorem>, Refusal> = certificate.verify_with(checked);
    let _: io::Result<()> = obligation.write_cnf(&mut out);
    let _: io::Result<()> = obligation.write_lrat(&mut out);
    let _: io::Result<()> = obligation.write_drat(&mut out);
    let _: Result<Source, Diagnostic> = Source::read(path);
}

#[cfg(feature = "prover")]
mod prover {
    use super::*;
    use coherer::{
        Bisimilarity, Blocked, Blocker, Causality, Comparison, Constraint, Counterexample, Dependency, Edit, Engine,
        Error, Explorer, Fix, Format, Lts, NoReaction, Options, Outcome, Outline, Prefix, Progress, Reactor, Repair,
        Report, Request, Separation, Spot, Steps, Table, TraceStep, Transition,
    };
    use std::net::SocketAddr;
    use std::num::NonZeroUsize;
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    implements!(Error: Clone, Eq, StdError, From<Diagnostic>, Plain);
    implements!(Bisimilarity: Copy, Debug, Eq, Plain);
    implements!(Options: Clone, Default, Debug, Send, Sync, Unpin);
    implements!(NoReaction: Clone, Eq, StdError, From<Diagnostic>, Plain);
    implements!(Reactor: Clone, Debug, Plain);
    implements!(Request: Clone, Debug, Default, Plain);
    implements!(Engine: Copy, Debug, Default, Eq, Plain);
    implements!(Progress: Clone, Debug, Plain);
    implements!(Outline: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Explorer: Debug, Plain);
    implements!(Dependency: Clone, Debug, Eq, Serialize, Plain);
    implements!(Causality: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Comparison: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(TraceStep: Clone, Debug, Eq, Serialize, Plain);
    implements!(Counterexample: Clone, Debug, Default, Eq, Serialize, Display, Plain);
    implements!(Format: Copy, Debug, Default, Eq, Plain);
    implements!(Lts: Clone, Debug, Plain);
    implements!(Outcome: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Report: Clone, Debug, Serialize, Display, Plain);
    implements!(Edit: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Spot: Clone, Debug, Eq, Serialize, Plain);
    implements!(Fix: Clone, Debug, Default, Eq, Serialize, Display, Plain);
    implements!(Repair: Clone, Debug, Serialize, Display, Plain);
    implements!(Constraint: Clone, Debug, Eq, Hash, Serialize, Plain);
    implements!(Prefix: Clone, Debug, Eq, Serialize, Plain);
    implements!(Transition: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Blocker: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Blocked: Clone, Debug, Eq, Serialize, Plain);
    implements!(Steps: Clone, Debug, Eq, Serialize, Display, Plain);
    implements!(Separation: Clone, Debug, Eq, Serialize, Plain);
    implements!(Table: Clone, Debug, Serialize, Display, Plain);

    fields!(Options {
        engine: Engine,
        modulo: Option<Modulo>,
        certify: bool,
        suggest: bool,
        max_states: Option<usize>,
        max_depth: Option<usize>,
        timeout: Option<Duration>,
        max_memory: Option<u64>,
        threads: Option<NonZeroUsize>,
        interrupt: Option<Arc<AtomicBool>>,
    });
    fields!(Request { process: Option<String>, any_label: bool, all: bool });
    fields!(Progress { engine: &'static str, message: String });
    fields!(Outline { claim: String, because: Vec<Outline> });
    fields!(Dependency { kind: &'static str, signal: String, place: Place });
    fields!(Causality { undecided: Vec<String>, cycle: Vec<Dependency> });
    fields!(Comparison { congruent: bool, laws: Vec<String>, difference: Vec<String> });
    fields!(TraceStep { action: String, target: String, prefixes: Vec<Prefix> });
    fields!(Counterexample {
        kind: &'static str,
        parameters: BTreeMap<String, i64>,
        start: String,
        trace: Vec<TraceStep>,
        state: String,
        transitions: Vec<Transition>,
        paths: Vec<Vec<TraceStep>>,
        reason: Option<&'static str>,
        formula: Option<String>,
        inputs: Option<String>,
        causality: Option<Causality>,
        explanation: Vec<String>,
        hint: Option<String>,
    });
    fields!(Outcome {
        process: String,
        property: Property,
        parameters: BTreeMap<String, i64>,
        for_all: BTreeMap<String, i64>,
        modulo: Option<Modulo>,
        expected: Verdict,
        verdict: Verdict,
        engine: &'static str,
        states: Option<usize>,
        depth: Option<usize>,
        reason: Option<String>,
        hint: Option<String>,
        notes: Vec<String>,
        invariant: Option<Vec<String>>,
        proof: Option<Outline>,
        counterexample: Option<Counterexample>,
        fix: Option<Vec<Edit>>,
        warnings: Vec<Diagnostic>,
    });
    fields!(Report { goals: Vec<Outcome>, certificate: Option<Certificate> });
    fields!(Edit { prefix: String, place: Place, label: String, settles: String });
    fields!(Spot { prefix: String, place: Place });
    fields!(Fix { edits: Vec<Edit>, model: String, diff: String, lost: Vec<Spot>, lock_free: bool });
    fields!(Repair {
        process: String,
        verdict: Verdict,
        fix: Option<Fix>,
        others: Vec<Fix>,
        counterexample: Option<Counterexample>,
        notes: Vec<String>,
        goals: Vec<Outcome>,
    });
    fields!(Constraint { horizon: Vec<String>, labels: Vec<String> });
    fields!(Prefix { prefix: String, thread: String, place: Place });
    fields!(Transition {
        action: String,
        target: String,
        blocking: Vec<Constraint>,
        prediction: Vec<Constraint>,
        prefixes: Vec<Prefix>,
    });
    fields!(Blocker { waiting: Prefix, label: String, thread: String, place: Place });
    fields!(Blocked { action: String, prefixes: Vec<Prefix>, blockers: Vec<Blocker> });
    fields!(Steps { state: String, transitions: Vec<Transition>, blocked: Vec<Blocked> });
    fields!(Separation { holds: bool, violations: Vec<String> });
    fields!(Table { report: Report, separation: Option<Separation> });

    #[test]
    fn variants_keep_their_numbers() {
        variants!(Bisimilarity: Strong, Weak);
        variants!(Engine: Auto, Explicit, Symbolic, Compose);
        variants!(Format: Aut, Dot, Json, Svg, Tikz);
    }

    const _: fn(&Model, &Options) -> Result<Report, Diagnostic> = coherer::check;
    const _: fn(&Model, Option<&str>, &Options) -> Result<Table, Diagnostic> = coherer::compare;
    const _: fn(&Model, Option<&str>, &Options) -> Result<Steps, Error> = coherer::steps;
    const _: fn(&Model, Option<&str>, &Options) -> Result<String, Error> = coherer::translate;
    const _: fn(&Model, &str, &str, &Options) -> Result<Comparison, Error> = coherer::congruent;
    const _: fn(&Model, Option<&str>, Format, &Options) -> Result<Lts, Error> = coherer::lts;
    const _: fn(&Model, Option<&str>, Format, Bisimilarity, &Options) -> Result<Lts, Error> = coherer::minimal_lts;
    const _: fn(&Model, &Request, &Options) -> Result<Repair, Error> = coherer::repair;
    const _: fn(Diagnostic) -> Error = Error::Input;
    const _: fn(Diagnostic) -> NoReaction = NoReaction::Input;
    const _: fn(Causality) -> NoReaction = NoReaction::Stuck;
    const _: fn(&Model, Option<&str>) -> Result<Reactor, Diagnostic> = Reactor::new;
    const _: fn(&Reactor) -> Vec<&str> = Reactor::inputs;
    const _: fn(&Reactor) -> Vec<&str> = Reactor::outputs;
    const _: fn(&Reactor, &Source) -> Result<Vec<Vec<String>>, Diagnostic> = Reactor::read;
    const _: fn(Option<u16>) -> io::Result<Explorer> = Explorer::bind;
    const _: fn(&Explorer) -> SocketAddr = Explorer::address;
    const _: fn(Explorer, &AtomicBool) -> io::Result<()> = Explorer::run;
    const _: fn(&Report) -> Verdict = Report::verdict;
    const _: fn(&Report, &Model) -> String = Report::to_html;
    const _: fn(&Fix, &str, &[u8]) -> Result<Vec<u8>, Diagnostic> = Fix::apply;
    const _: fn(Lts, &str) -> Result<Lts, Diagnostic> = Lts::with_silent;
    const _: fn(&Lts) -> usize = Lts::states;
    const _: fn(&Lts) -> usize = Lts::transitions;

    fn _generic(
        lts: &Lts,
        out: impl Write,
        explorer: &mut Explorer,
        path: impl AsRef<Path>,
        reactor: &mut Reactor,
        inputs: &[impl AsRef<str>],
        listener: impl Fn(&Progress) + Send + Sync + 'static,
    ) {
        let _: io::Result<()> = lts.write(out);
        let _: Result<(), Diagnostic> = explorer.open(path);
        let _: Result<Vec<String>, NoReaction> = reactor.react(inputs);
        let _: Option<(&'static str, &'static str)> = coherer::theories().next();
        Options::default().on_progress(listener);
    }

    fn _unknown(error: Error) -> Option<(String, String)> {
        let Error::Unknown { reason, hint, .. } = error else { return None };
        Some((reason, hint))
    }

    #[test]
    fn the_defaults_stay() {
        assert_eq!(Language::default(), Language::Spt);
        assert_eq!(Engine::default(), Engine::Auto);
        assert_eq!(Format::default(), Format::Aut);
    }
}
