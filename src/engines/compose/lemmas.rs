//! Proves parts with the other engines, each once.

use crate::base::{Ordered, Stop, Watch};
use crate::engines::{Answer, Bounds, Finding, Job, Method, Question};
use crate::kernel::StateProperty;
use crate::kernel::format::{Evidence, Lemma};
use crate::kernel::side_condition::{Summaries, Summary};
use crate::kernel::{Basis, Demand, Part};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Proved {
    /// `None` if no certificate is wanted.
    pub lemma: Option<Lemma>,
    pub summary: Summary,
    pub how: Basis,
}

/// Why a part has no proof.
#[derive(Clone)]
pub enum Resistance {
    Fails,
    Unknown(Stop),
}

impl Resistance {
    pub fn explain(&self, part: &str, property: StateProperty) -> String {
        match self {
            Self::Fails => format!("{part} is not {property} on its own"),
            Self::Unknown(stop) => format!("{part} resists: {stop}"),
        }
    }
}

pub type Attempt = Result<Rc<Proved>, Resistance>;

/// A part's text, its threads' counts and whether they are unbounded, and what was asked of it.
type Key = (String, Vec<(u32, bool)>, StateProperty, bool);

pub struct Lemmas<'a> {
    pub watch: &'a Watch,
    bounds: Bounds,
    certify: bool,
    /// Whether a part may itself be split.
    composing: bool,
    /// Whether to try for guarded and steady, which only some compositions need.
    pub striving: bool,
    known: FxHashMap<Key, Attempt>,
}

impl<'a> Lemmas<'a> {
    pub fn new(watch: &'a Watch, question: &Question, bounds: &Bounds, composing: bool) -> Self {
        Self {
            watch,
            bounds: bounds.clone(),
            certify: question.certify,
            composing,
            striving: false,
            known: FxHashMap::default(),
        }
    }

    /// An error ends the whole proof.
    pub fn prove(&mut self, part: &Part, property: StateProperty) -> Result<Attempt, Stop> {
        let striving = self.striving && part.is_clocked();
        let threads = part.model.open(&part.root.into(), &Default::default())?.threads;
        let counts = threads.iter().map(|(term, count)| (*count, part.unbounded.contains(term))).collect();
        let key = (part.model.source().text().to_owned(), counts, property, striving);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let plain = Demand::from(property);
        let mut attempt = self.attempt(part, plain)?;
        for demand in [Demand { guarded: true, ..plain }, Demand { steady: true, ..plain }] {
            if striving && attempt.as_ref().is_ok_and(|proved| !proved.summary.steady) {
                attempt = self.attempt(part, demand)?.or(attempt);
            }
        }
        Ok(self.known.entry(key).or_insert(attempt).clone())
    }

    fn attempt(&self, part: &Part, demand: Demand) -> Result<Attempt, Stop> {
        self.watch.look()?;
        let question = Question { demand, certify: self.certify };
        let job = Job { model: &part.model, root: part.root, question, bounds: &self.bounds, watch: self.watch };
        let Answer { method, finding, states, invariant, guarded, proof, .. } =
            job.decide_part(&part.unbounded, self.composing);
        let evidence: Option<Evidence> = match finding {
            Finding::Holds(evidence) if guarded || !demand.guarded => evidence,
            Finding::Holds(_) | Finding::Fails(_) => return Ok(Err(Resistance::Fails)),
            Finding::Unknown(stop) if stop.is_final() => return Err(stop),
            Finding::Unknown(stop) => return Ok(Err(Resistance::Unknown(stop))),
        };
        let how = match (states, invariant, proof) {
            (_, Some(clauses), _) => Basis::Invariant(clauses.len()),
            (_, _, Some(proof)) => Basis::Composition(proof.because.len()),
            (Some(states), ..) if method == Method::Reduced => Basis::Reduction(states),
            (states, ..) => Basis::Class(states.unwrap_or(0)),
        };
        let lemma = evidence.map(|evidence| Lemma { guarded, steady: demand.steady, evidence });
        Ok(Ok(Rc::new(Proved { lemma, summary: Summary::of(part, Demand { guarded, ..demand }), how })))
    }
}

/// `coherent and guarded`.
pub fn qualities(property: StateProperty, summary: Summary) -> String {
    match summary {
        Summary { guarded: true, .. } => format!("{property} and guarded"),
        Summary { unguarded: 1.., steady: true, .. } => format!("{property} and steady"),
        _ => property.to_string(),
    }
}

/// Which case of the side condition applies to each clock. There is at least one.
pub fn side_condition(all: &Summaries) -> String {
    let mut cases = Ordered::<_, Vec<_>>::default();
    for (clock, &summary) in &all.0 {
        cases.entry(case(summary)).or_default().push(format!("#{clock}"));
    }
    let clause = |(case, clocks): (&&str, &Vec<String>)| match &clocks[..] {
        _ if all.0.len() == 1 => (*case).to_owned(),
        [first, _, _, _, ..] => format!("among those with {first} (as with {} more clocks), {case}", clocks.len() - 1),
        _ => format!("among those with {}, {case}", clocks.join(", as with ")),
    };
    cases.iter().map(clause).collect::<Vec<_>>().join("; ")
}

fn case(all: Summary) -> &'static str {
    match all {
        Summary { guarded: true, .. } => "one of them is guarded",
        Summary { unguarded: 0, .. } => "any that has the clock is guarded",
        Summary { steady: true, .. } => "all are steady",
        _ => "unless one is guarded, at most one has the clock",
    }
}

pub const NO_SIDE_CONDITION: &str =
    "its parts are coherent, but several have the clock, none is guarded, and not all are steady";
