//! Proposes sets of edits and checks them, until the smallest that mend every target are found.

use super::candidates::{Candidates, Edit, Literal};
use super::learn::Learner;
use super::locks::{Visit, visit};
use super::proposals::Proposals;
use super::target::{Target, Which};
use crate::base::{Numbered, Stop, Watch, counted};
use crate::engines::{Bounds, Engine, Failure, Finding, Job, Progress, Question};
use crate::kernel::Calculus;
use crate::kernel::StateProperty;
use crate::kernel::format::Refutation;
use crate::model::NodeId;
use crate::syntax::{Source, Span};

/// Effort for one visit.
const VISIT: u64 = 60_000_000;
/// How many smallest repairs are compared.
const MOST_REPAIRS: usize = 200;

/// Why a set of edits is no repair.
pub struct Rejection {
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
    pub rejections: Vec<Rejection>,
    /// The smallest repairs so far, the best first.
    pub found: Vec<Found>,
    /// Why some set of edits was neither proved nor refuted.
    pub doubt: Option<Stop>,
}

impl<'a> Search<'a> {
    pub fn new(source: &'a Source, candidates: &'a Candidates<'a>, bounds: &'a Bounds, watch: &'a Watch) -> Self {
        Self {
            source,
            candidates,
            bounds,
            watch,
            targets: Default::default(),
            firing: Default::default(),
            proposals: Proposals::new(watch),
            rejections: Default::default(),
            found: Default::default(),
            doubt: Default::default(),
        }
    }

    /// What has been learnt still holds, but what has been found is to be found again.
    pub fn add_target(&mut self, process: Which, settings: Vec<(String, i64)>) -> Result<(), Stop> {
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

    /// When there is no repair: a rejection that is a race, among the reasons for that.
    pub fn unsettled(&mut self) -> Result<Option<usize>, Stop> {
        let reasons = self.proposals.conflict()?;
        Ok(reasons.into_iter().find(|&index| self.rejections[index].race.is_some()))
    }

    fn learn(&mut self, edits: Vec<Edit>, target: usize, race: Option<Refutation>, clause: Vec<Literal>) {
        let clause = Vec::from_iter(Numbered::from_iter(clause));
        self.proposals.learn(&clause);
        self.rejections.push(Rejection { edits, target, race, clause });
    }

    fn try_edits(&mut self, edits: Vec<Edit>) -> Result<(), Stop> {
        let tried = counted(self.rejections.len() + self.found.len(), "set");
        self.bounds.report(|| Progress::new("repair", format!("{tried} tried, now {}", counted(edits.len(), "edit"))));
        let text = self.candidates.apply(&edits);
        let mut found = Found { edits, lost: Vec::new(), lock_free: true };
        let mut models = Vec::new();
        for (index, target) in self.targets.iter().enumerate() {
            let (model, root) = target.model(self.source.name(), &text, self.watch)?;
            let question = Question { demand: StateProperty::Coherent.into(), certify: false };
            let job = Job { model: &model, root, question, bounds: self.bounds, watch: self.watch };
            let (race, clause) = match job.decide(Engine::Auto).finding {
                Finding::Holds(_) => {
                    models.push((model, root));
                    continue;
                }
                Finding::Fails(Failure::Run(race)) => {
                    let clause =
                        Learner::new(&Calculus::new(&model, root, self.watch), target, &found.edits).clause(&race)?;
                    (Some(race), clause)
                }
                Finding::Fails(_) => return Err(Stop::Fault("a failure of coherence is no run".into())),
                Finding::Unknown(stop) if stop.is_final() => return Err(stop),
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
        let mut before = Numbered::default();
        let mut after = Numbered::default();
        for (index, (model, root)) in models.iter().enumerate().filter(|_| !found.edits.is_empty()) {
            let Visit { fired, complete, lock } = self.visit(index, model, *root, &found.edits)?;
            if let Some(clause) = lock {
                self.learn(found.edits, index, None, clause);
                return Ok(());
            }
            let question = Question { demand: StateProperty::DeadlockFree.into(), certify: false };
            let job = |watch: &Watch| {
                Job { model, root: *root, question, bounds: self.bounds, watch }.decide(Engine::Symbolic).finding
            };
            if !complete {
                match self.watch.lend(VISIT, job) {
                    Finding::Holds(_) => {}
                    Finding::Unknown(fault @ Stop::Fault(_)) => return Err(fault),
                    Finding::Fails(_) | Finding::Unknown(_) => found.lock_free = false,
                }
            }
            let (original, original_root) =
                self.targets[index].model(self.source.name(), self.source.text(), self.watch)?;
            if self.firing[index].is_none() {
                self.firing[index] =
                    Some(self.visit(index, &original, original_root, &[])?.fired.into_iter().collect());
            }
            // A term from outside the file has no place in it.
            let spans = self.firing[index].iter().flatten().map(|&id| original[id].span);
            before.extend(spans.filter(|span| complete && span.source == 0));
            after.extend(fired.into_iter().map(|id| original[id].span));
        }
        found.lost = before.difference(&after).copied().collect();
        found.lost.sort_unstable();
        self.found.retain(|other| other.edits.len() <= found.edits.len());
        self.found.push(found);
        self.found.sort_by_cached_key(|found| (found.lost.len(), found.edits.clone()));
        Ok(())
    }

    fn visit(&self, target: usize, model: &crate::model::Spt, root: NodeId, edits: &[Edit]) -> Result<Visit, Stop> {
        let job =
            |watch: &Watch| visit(&Learner::new(&Calculus::new(model, root, watch), &self.targets[target], edits));
        let visit = self.watch.lend(VISIT, job)?;
        self.watch.look().map(|()| visit)
    }
}
