//! The preservation rule over the classes of the parts, and the search for the groups that it needs.

use super::Rehearsal;
use super::moves::Bounded;
use crate::base::{Stop, deep};
use crate::coq::family::Family;
use crate::coq::plain::{Plain, PlainId};
use crate::model::{Horizon, Names};
use rustc_hash::FxHashMap;

/// How many restrictions `parts_summary` goes into.
const DEPTH: usize = 64;

/// `summary` of `Compositions.v`.
#[derive(Clone, Default)]
pub struct Summary {
    clocks: Horizon,
    guarded: Horizon,
    unsteady: Horizon,
    unclosed: Horizon,
}

impl Summary {
    pub fn is_settled(&self) -> bool {
        self.unclosed.is_subset(&self.guarded)
    }

    fn beside(&self, other: &Self) -> Self {
        let unsteady = self.unsteady.union(&other.unsteady);
        let raced = unsteady.intersection(&self.clocks).intersection(&other.clocks);
        Self {
            clocks: self.clocks.union(&other.clocks),
            guarded: self.guarded.union(&other.guarded),
            unclosed: self.unclosed.union(&other.unclosed).union(&raced),
            unsteady,
        }
    }

    fn many(self, least: usize) -> Self {
        let guarded = if least == 0 { Horizon::default() } else { self.guarded };
        Self { guarded, unclosed: self.unsteady.clone(), ..self }
    }
}

/// Why there is no summary yet.
enum Setback {
    /// A part is not coherent, and shares no restricted channel that would give it a larger group.
    Part,
    Regroup(Names),
    Stop(Stop),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

struct Composer<'r> {
    rehearsal: &'r mut Rehearsal,
    groups: Vec<Names>,
    /// The summary of each part that has been tried, and the effort for it.
    classes: FxHashMap<PlainId, (Option<Summary>, u64)>,
}

impl Rehearsal {
    /// Returns the groups.
    pub fn by_composition(&mut self, family: &Family) -> Result<Vec<Names>, Stop> {
        let mut composer = Composer { rehearsal: self, groups: Vec::new(), classes: FxHashMap::default() };
        let unproved = |why: &str| Err(Stop::Unsupported(why.into()));
        loop {
            match composer.family(family) {
                Ok(summary) if summary.is_settled() => return Ok(composer.groups),
                Ok(_) => return unproved("its parts do not meet the side condition of the preservation rule"),
                Err(Setback::Part) => return unproved("a part is not coherent on its own, by the laws that Coq has"),
                Err(Setback::Regroup(group)) => composer.groups.push(group),
                Err(Setback::Stop(stop)) => return Err(stop),
            }
        }
    }

    pub(super) fn class_summary(&mut self, root: PlainId) -> Result<Option<Summary>, Stop> {
        let states = self.class(root, |_| true)?;
        let close = |this: &mut Self, clock, bounded| {
            this.every(&states, |this, state| this.diamonds_close(state, clock, bounded))
        };
        if !self.every(&states, Self::is_observable)? || !close(self, None, Bounded::Rendezvous)? {
            return Ok(None);
        }
        let clocks = self.clocks(root);
        let mut summary = Summary { clocks: clocks.clone(), ..Summary::default() };
        for clock in clocks.iter() {
            if self.every(&states, |this, state| this.is_self_blocking(state, clock))? {
                summary.guarded = summary.guarded.with(clock);
            }
            if !close(self, Some(clock), Bounded::EveryAction)? {
                summary.unsteady = summary.unsteady.with(clock);
            }
            if !close(self, Some(clock), Bounded::Rendezvous)? {
                summary.unclosed = summary.unclosed.with(clock);
            }
        }
        Ok(Some(summary))
    }
}

impl Composer<'_> {
    fn family(&mut self, family: &Family) -> Result<Summary, Setback> {
        deep(|| match family {
            Family::Fixed(id) => self.process(*id),
            Family::Copies { least, part, .. } => Ok(self.process(*part)?.many(*least)),
            Family::Beside(parts) => {
                parts.iter().try_fold(Summary::default(), |all, part| Ok(all.beside(&self.family(part)?)))
            }
            Family::Under(body, _) => self.family(body),
        })
    }

    fn process(&mut self, id: PlainId) -> Result<Summary, Setback> {
        let parts = self.rehearsal.parts(id)?;
        self.parts(&parts, &Names::default(), DEPTH)
    }

    /// The parts under a restriction of `names`.
    fn parts(&mut self, parts: &[PlainId], names: &Names, depth: usize) -> Result<Summary, Setback> {
        let mut all = Summary::default();
        for &part in parts {
            match self.part(part, depth) {
                Err(Setback::Part) => return Err(self.group_for(part, parts, names)),
                summary => all = all.beside(&summary?),
            }
        }
        Ok(all)
    }

    fn part(&mut self, id: PlainId, depth: usize) -> Result<Summary, Setback> {
        match self.rehearsal.term(id) {
            Plain::Restrict(body, names) if depth > 0 && !self.groups.iter().any(|group| names.is_subset(group)) => {
                let mut parts = self.rehearsal.parts(body)?;
                for group in self.groups.iter().filter(|group| group.is_subset(&names)) {
                    parts = self.rehearsal.enclose(group, parts)?;
                }
                self.parts(&parts, &names, depth - 1)
            }
            _ => self.class(id)?.ok_or(Setback::Part),
        }
    }

    fn class(&mut self, id: PlainId) -> Result<Option<Summary>, Stop> {
        if let Some((summary, effort)) = self.classes.get(&id) {
            self.rehearsal.watch.spend(*effort as usize)?;
            return Ok(summary.clone());
        }
        let before = self.rehearsal.watch.spent();
        let summary = self.rehearsal.class_summary(id)?;
        self.classes.insert(id, (summary.clone(), self.rehearsal.watch.spent() - before));
        Ok(summary)
    }

    /// Joins a part to those with which it shares one of `names`, under all of them that no other part has.
    fn group_for(&mut self, failed: PlainId, parts: &[PlainId], names: &Names) -> Setback {
        let shared = self.rehearsal.facts(failed).channels.intersection(names);
        if shared.is_empty() {
            return Setback::Part;
        }
        let mut held = Names::default();
        let mut elsewhere = Names::default();
        for &part in parts {
            let side = if self.rehearsal.touches(part, &shared) { &mut held } else { &mut elsewhere };
            *side = side.union(&self.rehearsal.facts(part).channels);
        }
        Setback::Regroup(held.intersection(names).minus(&elsewhere))
    }
}
