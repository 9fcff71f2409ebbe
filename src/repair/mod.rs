//! Finds the fewest added blockers that make processes coherent, without locking them.
//!
//! varisat proposes a set of edits, the prover checks it, and each counterexample becomes a clause.
//! An edit can open a diamond that was closed, so clauses ask for edits to be undone as well as made.

mod candidates;
mod census;
mod lesson;
mod likeness;
mod proposals;
mod target;

pub use candidates::{Candidates, Edit};
pub use target::Target;

use crate::base::{Numbered, Stop, Watch, counted};
use crate::engines::{Bounds, Engine, Finding, Job, Progress, Question};
use crate::kernel::Calculus;
use crate::kernel::format::Refutation;
use crate::model::NodeId;
use crate::syntax::{Property, Source, Span};
use census::{Census, census};
use lesson::{Literal, Tutor};
use proposals::Proposals;

/// Effort for one census.
const CENSUS: u64 = 60_000_000;
/// How many smallest repairs are compared.
const MOST_REPAIRS: usize = 200;

/// Why a set of edits is no repair.
pub struct Lesson {
    pub edits: Vec<Edit>,
    pub target: usize,
    /// `None` for a new priority lock, or a set that the prover could not decide.
    pub race: Option<Refutation>,
    pub clause: Vec<Literal>,
}

#[derive(Clone)]
pub struct Found {
    pub edits: Vec<Edit>,
    /// The prefixes that could fire before, and no longer can.
    pub lost: Vec<Span>,
    /// Whether it is known to add no priority lock in any state, not just in the first ones.
    pub lock_free: bool,
}

pub struct Search<'a> {
    pub source: &'a Source,
    pub candidates: &'a Candidates<'a>,
    bounds: &'a Bounds,
    watch: &'a Watch,
    pub targets: Vec<Target>,
    /// By target, once needed: the prefixes that fire without any edit.
    firing: Vec<Option<Vec<NodeId>>>,
    proposals: Proposals<'a>,
    pub lessons: Vec<Lesson>,
    /// The smallest repairs so far, the best first.
    pub found: Vec<Found>,
    /// Why some set of edits was neither proved nor refuted.
    pub doubt: Option<Stop>,
}

impl<'a> Search<'a> {
    pub fn new(source: &'a Source, candidates: &'a Candidates<'a>, bounds: &'a Bounds, watch: &'a Watch) -> Self {
        let (targets, firing, lessons, found, doubt) = Default::default();
        Self {
            source,
            candidates,
            bounds,
            watch,
            targets,
            firing,
            proposals: Proposals::new(watch),
            lessons,
            found,
            doubt,
        }
    }

    /// What has been learnt still holds, but what has been found is to be found again.
    pub fn add_target(&mut self, process: Option<String>, settings: Vec<(String, i64)>) -> Result<(), Stop> {
        self.found.clear();
        self.firing.push(None);
        Target::new(self.source, self.candidates, process, settings, self.watch).map(|target| self.targets.push(target))
    }

    /// Finds a smallest repair, if there is one.
    pub fn smallest(&mut self) -> Result<(), Stop> {
        // Any repair first, so that there is something to show if time runs out.
        while self.found.is_empty() {
            let Some(edits) = self.proposals.minimal()? else { return Ok(()) };
            self.try_edits(edits)?;
        }
        let mut size = 0;
        while size < self.found[0].edits.len() {
            match self.proposals.within(size, &[])? {
                Some(edits) => self.try_edits(edits)?,
                None => size += 1,
            }
        }
        Ok(())
    }

    /// Finds the others of that size: `all`, or until one loses no prefix. Says whether none is left out.
    pub fn others(&mut self, all: bool) -> Result<bool, Stop> {
        while let Some(best) = self.found.first().filter(|best| all || !best.lost.is_empty()) {
            let known: Vec<_> = self.found.iter().map(|found| found.edits.clone()).collect();
            match self.proposals.within(best.edits.len(), &known)? {
                Some(_) if known.len() == MOST_REPAIRS => return Ok(false),
                Some(edits) => self.try_edits(edits)?,
                None => break,
            }
        }
        Ok(true)
    }

    /// When there is no repair: a lesson that is a race, among the reasons for that.
    pub fn unsettled(&mut self) -> Result<Option<usize>, Stop> {
        let reasons = self.proposals.conflict()?;
        Ok(reasons.into_iter().find(|&index| self.lessons[index].race.is_some()))
    }

    fn learn(&mut self, edits: Vec<Edit>, target: usize, race: Option<Refutation>, clause: Vec<Literal>) {
        let clause = Vec::from_iter(Numbered::from_iter(clause));
        self.proposals.learn(&clause);
        self.lessons.push(Lesson { edits, target, race, clause });
    }

    fn try_edits(&mut self, edits: Vec<Edit>) -> Result<(), Stop> {
        let tried = counted(self.lessons.len() + self.found.len(), "set");
        self.bounds.report(|| Progress::new("repair", format!("{tried} tried, now {}", counted(edits.len(), "edit"))));
        let (text, mut found) = (self.candidates.apply(&edits), Found { edits, lost: Vec::new(), lock_free: true });
        let mut models = Vec::new();
        for (index, target) in self.targets.iter().enumerate() {
            let (model, subject) = target.model(self.source.name(), &text, self.watch)?;
            let question = Question { demand: Property::Coherent.into(), certify: false };
            let job = Job { model: &model, root: subject.node, question, bounds: self.bounds, watch: self.watch };
            let (race, clause) = match job.decide(Engine::Auto).finding {
                Finding::Holds(_) => {
                    models.push((model, subject.node));
                    continue;
                }
                Finding::Fails(race) => {
                    let clause = Tutor::new(&Calculus::new(&model, subject.node, self.watch), target, &found.edits)
                        .clause(&race)?;
                    (Some(race), clause)
                }
                Finding::Unknown(stop) => {
                    self.watch.look()?;
                    self.doubt = Some(stop);
                    let edits = target.blockers.values().flatten().filter_map(|(edit, _)| *edit);
                    let mut flips: Vec<_> = edits.map(|edit| (edit, !found.edits.contains(&edit))).collect();
                    flips.sort_unstable();
                    (None, flips)
                }
            };
            self.learn(found.edits, index, race, clause);
            return Ok(());
        }
        let (mut before, mut after) = (Numbered::default(), Numbered::default());
        for (index, (model, root)) in models.iter().enumerate().filter(|_| !found.edits.is_empty()) {
            let Census { fired, complete, lock } = self.census(index, model, *root, &found.edits)?;
            if let Some(clause) = lock {
                self.learn(found.edits, index, None, clause);
                return Ok(());
            }
            let question = Question { demand: Property::DeadlockFree.into(), certify: false };
            let job = |watch: &Watch| {
                Job { model, root: *root, question, bounds: self.bounds, watch }.decide(Engine::Symbolic).finding
            };
            found.lock_free &= complete || matches!(self.watch.lend(CENSUS, job), Finding::Holds(_));
            let (original, subject) = self.targets[index].model(self.source.name(), self.source.text(), self.watch)?;
            if self.firing[index].is_none() {
                self.firing[index] =
                    Some(self.census(index, &original, subject.node, &[])?.fired.into_iter().collect());
            }
            before.extend(self.firing[index].iter().flatten().filter(|_| complete).map(|&id| original[id].span));
            after.extend(fired.into_iter().map(|id| original[id].span));
        }
        found.lost = before.difference(&after).copied().collect();
        found.lost.sort_unstable();
        self.found.retain(|other| other.edits.len() <= found.edits.len());
        self.found.push(found);
        self.found.sort_by_cached_key(|found| (found.lost.len(), found.edits.clone()));
        Ok(())
    }

    fn census(&self, target: usize, model: &crate::model::Model, root: NodeId, edits: &[Edit]) -> Result<Census, Stop> {
        let job = |watch: &Watch| census(&Tutor::new(&Calculus::new(model, root, watch), &self.targets[target], edits));
        let census = self.watch.lend(CENSUS, job)?;
        self.watch.look().map(|()| census)
    }
}
