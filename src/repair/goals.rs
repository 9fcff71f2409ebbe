//! Repairs the processes of some goals. A family is mended by its failing instances, one after another.

use super::candidates::Candidates;
use super::search::{Found, Search};
use super::target::Which;
use crate::base::{Stop, Watch, optional};
use crate::engines::{Bounds, Finding};
use crate::input::{Goal, Model};
use crate::kernel::{Modulo, Verdict};
use crate::model::Spt;
use crate::prover::{Decision, Prover};
use crate::syntax::{Diagnostic, Property, Source};

/// Effort for the repair that a failed check ends with.
const AT_ONCE: u64 = 12_000_000;
/// How many failing instances of a `for all` goal are added to what must be repaired.
const MOST_INSTANCES: usize = 8;

/// The goals of a file that a repair is to meet.
fn is_wanted(goal: &Goal) -> bool {
    goal.prove && goal.property == Property::Coherent
}

pub struct Mender<'a> {
    model: &'a Spt,
    goals: &'a [Goal],
    prover: Prover<'a>,
    modulo: Option<Modulo>,
    /// Whether a repair exists.
    pub verdict: Verdict,
    /// Whether every smallest repair has been compared.
    pub complete: bool,
    /// If there is no repair: the position of a rejected set of edits whose race shows why.
    pub unsettled: Option<usize>,
    /// The repaired model with only its `for all` goals, and what comes of each.
    pub families: Option<(Model, Vec<Decision>)>,
}

impl<'a> Mender<'a> {
    /// Those that the file is to prove coherent, unless `process` names another or there are none.
    pub fn goals(model: &mut Model, process: Option<&str>) -> Result<(), Diagnostic> {
        if process.is_some() || !model.goals.iter().any(is_wanted) {
            model.set_goal(Property::Coherent, process)?;
        }
        model.goals.retain(is_wanted);
        Ok(())
    }

    pub fn new(model: &'a Spt, goals: &'a [Goal], prover: Prover<'a>, modulo: Option<Modulo>) -> Self {
        Self {
            model,
            goals,
            prover,
            modulo,
            verdict: Verdict::Unknown,
            complete: true,
            unsettled: None,
            families: None,
        }
    }

    pub fn run(&mut self, search: &mut Search, all: bool) -> Result<(), Stop> {
        for goal in self.goals {
            // The file's own values may be outside the range of a `for all`.
            let raised = goal.for_all.iter().filter(|(name, least)| self.model.parameters[name] < *least).cloned();
            search.add_target(self.which(goal), self.model.settings.iter().cloned().chain(raised).collect())?;
        }
        for _ in 0..=MOST_INSTANCES {
            search.smallest()?;
            if search.found.is_empty() {
                self.verdict = Verdict::Fails;
                self.families = None;
                self.unsettled = search.unsettled()?;
                return Ok(());
            }
            self.verdict = Verdict::Holds;
            self.complete = search.others(all)?;
            if !self.add_failing_instance(search)? {
                return Ok(());
            }
        }
        Err(Stop::TooLarge("each repair leaves a further instance that fails".into()))
    }

    fn which(&self, goal: &Goal) -> Which {
        Which::of(self.model, goal.processes[0].as_deref())
    }

    /// Decides the `for all` goals after the best repair. Says whether one fails.
    fn add_failing_instance(&mut self, search: &mut Search) -> Result<bool, Stop> {
        let families = || self.goals.iter().filter(|goal| !goal.for_all.is_empty());
        if families().next().is_none() {
            return Ok(false);
        }
        let text = search.candidates.apply(&search.found[0].edits);
        let (model, decisions) = self.decide_families(&text).map_err(|error| error.into_stop(Stop::Unsupported))?;
        let failing = families().zip(&decisions).find(|(_, one)| matches!(one.answer.finding, Finding::Fails(_)));
        if let Some((goal, decision)) = failing {
            self.families = None;
            search.add_target(self.which(goal), decision.model.settings().to_vec())?;
            return Ok(true);
        }
        self.families = Some((model, decisions));
        Ok(false)
    }

    fn decide_families(&self, text: &str) -> Result<(Model, Vec<Decision>), Diagnostic> {
        let source = Source::new(self.model.source().name(), text)?.in_language(self.model.source().language());
        let mut model = Model::with_parameters(source, &self.model.settings)?;
        model.goals.retain(|goal| is_wanted(goal) && !goal.for_all.is_empty());
        let prover =
            Prover { certify: false, generalising: false, watch: &self.prover.watch.allowing(u64::MAX), ..self.prover };
        let decisions =
            model.goals.iter().map(|goal| prover.goal(&model, goal, self.modulo)).collect::<Result<_, _>>()?;
        Ok((model, decisions))
    }
}

/// Hands `tell` the repair of one process, if it is found at once.
pub fn at_once<T>(
    model: &Spt,
    process: Option<&str>,
    bounds: &Bounds,
    watch: &Watch,
    tell: impl FnOnce(&Search, &Found) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    let watch = watch.allowing(AT_ONCE);
    // Even to list the edits of a large model takes a while.
    watch.spend(500 * model.size())?;
    let candidates = Candidates::new(model, false)?;
    let mut search = Search::new(model.source(), &candidates, bounds, &watch);
    search.add_target(Which::of(model, process), model.settings.clone())?;
    search.smallest()?;
    // Running out here only leaves a repair of the same size that loses more prefixes.
    optional(search.others(false))?;
    search.found.first().filter(|found| found.lock_free).map(|found| tell(&search, found)).transpose()
}
