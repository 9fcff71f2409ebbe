//! Finds the priorities that make a model coherent.

use super::options::advice;
use super::{Error, Options};
use crate::base::{Stop, Watch};
use crate::kernel::{Calculus, Verdict};
use crate::model::{Goal, Model, Subject, one_line};
use crate::repair::{Candidates, Found, Lesson, Search};
use crate::report::{self, Counterexample, Edit, Fix, Outcome, Repair, Spot};
use crate::syntax::{Property, Source, Span};

/// Effort for the repair that a failed check ends with.
const AT_ONCE: u64 = 12_000_000;
/// How many failing instances of a `for all` goal are added to what must be repaired.
const MOST_INSTANCES: usize = 8;

/// What is to be repaired, and how. Start from `Request::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// A term over the file's definitions. Without one, it is every process that the file is to
    /// `prove coherent`, or else the process that the file is about.
    pub process: Option<String>,
    /// Whether a prefix may gain any label, and not only the initial actions of its own sum.
    pub any_label: bool,
    /// Whether to list every smallest repair.
    pub all: bool,
}

/// Finds the fewest added blockers that make a process coherent and lock no state that could move.
pub fn repair(model: &Model, request: &Request, options: &Options) -> Result<Repair, Error> {
    let mut model = model.clone();
    if model.foreign.is_some() {
        // The file has no place for a blocker, so it is its translation that is repaired.
        let text = super::translate(&model, request.process.as_deref(), options)?;
        let source = Source::new(&format!("{}.spt", model.source().name()), &text)?;
        return repair(&Model::new(source)?, &Request { process: None, ..request.clone() }, options);
    }
    let wanted = |goal: &&Goal| goal.prove && goal.property == Property::Coherent && request.process.is_none();
    let mut goals: Vec<_> = model.goals.iter().filter(wanted).cloned().collect();
    if goals.is_empty() {
        model.set_goal(Property::Coherent, request.process.as_deref())?;
        goals.clone_from(&model.goals);
    }
    let subjects: Vec<_> = goals.iter().map(|goal| goal.subjects[0].clone()).collect();
    if let Some(subject) = subjects.iter().find(|subject| model[subject.node].horizon.len() > 1) {
        let reason = format!(
            "coherence is defined for at most one visible clock, and {} has more",
            model.title(std::slice::from_ref(subject))
        );
        return Err(Error::Unknown { reason, hint: "hide all clocks but one with `/ [..]`".into() });
    }
    let (bounds, candidates) = (options.bounds(), Candidates::new(&model, request.any_label)?);
    let watch = options.watch().allowing(if options.timeout.is_some() { u64::MAX } else { bounds.turn() });
    let mut search = Search::new(model.source(), &candidates, &bounds, &watch);
    let (fix, others, counterexample, notes, again) = Default::default();
    let process = model.title(&subjects);
    let mut repair = Repair { process, verdict: Verdict::Unknown, fix, others, counterexample, notes, goals: again };
    let mut job = Mender { model: &model, goals: &goals, options, watch: &watch, repair: &mut repair };
    let stop = job.run(&mut search, request.all).err().or(search.doubt.clone());
    if let Some(stop) = &stop {
        repair.verdict = Verdict::Unknown;
        if repair.counterexample.take().is_some() {
            repair.notes.clear();
        }
        repair.notes.extend([format!("the search was not complete: {stop}"), format!("hint: {}", advice(stop))]);
    }
    if repair.verdict == Verdict::Fails && !request.any_label {
        repair.notes.push("hint: --any-label lets a prefix wait for any action, not only those of its own sum".into());
    }
    let mut fixes = search.found.iter().map(|found| fix_of(&model, &search, found));
    repair.fix = fixes.next();
    repair.others = fixes.take_while(|_| request.all).collect();
    Ok(repair)
}

struct Mender<'a> {
    model: &'a Model,
    goals: &'a [Goal],
    options: &'a Options,
    watch: &'a Watch,
    repair: &'a mut Repair,
}

impl Mender<'_> {
    fn run(&mut self, search: &mut Search, all: bool) -> Result<(), Stop> {
        for goal in self.goals {
            // The file's own values may be outside the range of a `for all`.
            let raised = goal.for_all.iter().filter(|(name, least)| self.model.parameters[name] < *least).cloned();
            search.add_target(
                goal.subjects[0].text.clone(),
                self.model.settings.iter().cloned().chain(raised).collect(),
            )?;
        }
        for round in 0.. {
            search.smallest()?;
            if search.found.is_empty() {
                self.repair.verdict = Verdict::Fails;
                if let Some(lesson) = search.unsettled()?.map(|lesson| &search.lessons[lesson]) {
                    self.repair.counterexample = retell(search, lesson);
                    self.repair.notes.extend(self.setting(search, lesson));
                }
                return Ok(());
            }
            self.repair.verdict = Verdict::Holds;
            if !search.others(all)? {
                self.repair
                    .notes
                    .push(format!("note: only the first {} smallest repairs were compared", search.found.len()));
            }
            self.repair.goals = self.decide_families(&search.candidates.apply(&search.found[0].edits))?;
            let families = self.goals.iter().filter(|goal| !goal.for_all.is_empty());
            let failing = |(goal, outcome): (&Goal, &Outcome)| {
                let values = &outcome.counterexample.as_ref()?.parameters;
                let values = goal.for_all.iter().map(|(name, _)| (name.clone(), values[name]));
                Some((goal.subjects[0].text.clone(), self.model.settings.iter().cloned().chain(values).collect()))
            };
            let Some((process, settings)) = families.zip(&self.repair.goals).find_map(failing) else { break };
            if round == MOST_INSTANCES {
                return Err(Stop::Beyond("each repair leaves a further instance that fails".into()));
            }
            self.repair.goals.clear();
            search.add_target(process, settings)?;
        }
        Ok(())
    }

    /// How the model of a lesson's race differs from the one that the user wrote.
    fn setting(&self, search: &Search, lesson: &Lesson) -> Option<String> {
        let values = search.targets[lesson.target].settings.iter().filter(|own| !self.model.settings.contains(own));
        let values: Vec<_> = values.map(|(name, value)| format!("{name} = {value}")).collect();
        let added = |&(site, label): &crate::repair::Edit| {
            let site = &search.candidates.sites[site];
            let Spot { prefix, place } = spot(self.model, site.prefix.span);
            format!("{} to `{prefix}` (line {})", site.labels[label], place.line)
        };
        let parts = [(" at ", values), (" after adding ", lesson.edits.iter().map(added).collect())];
        let parts = parts.iter().filter(|(_, items)| !items.is_empty());
        let text: String = parts.map(|(lead, items)| format!("{lead}{}", items.join(", "))).collect();
        (!text.is_empty()).then(|| format!("note: this race is shown{text}"))
    }

    fn decide_families(&self, text: &str) -> Result<Vec<Outcome>, Stop> {
        let family = |goal: &Goal| goal.prove && goal.property == Property::Coherent && !goal.for_all.is_empty();
        if !self.goals.iter().any(family) {
            return Ok(Vec::new());
        }
        let decide = || {
            let mut model =
                Model::with_parameters(Source::new(self.model.source().name(), text)?, &self.model.settings)?;
            model.goals.retain(family);
            let mut options = self.options.clone();
            (options.certify, options.suggest) = (false, false);
            super::check::check_within(&model, &options, &self.watch.allowing(u64::MAX))
        };
        decide().map(|report| report.goals).map_err(|error| Stop::Beyond(error.message))
    }
}

/// The repair of one process, if it is found at once.
pub(super) fn at_once(
    model: &Model,
    subject: &Subject,
    settings: &[(String, i64)],
    options: &Options,
    watch: &Watch,
) -> Option<Fix> {
    let watch = watch.allowing(AT_ONCE);
    // Even to list the edits of a large model takes a while.
    watch.spend(500 * model.size()).ok()?;
    let (bounds, candidates) = (options.bounds(), Candidates::new(model, false).ok()?);
    let mut search = Search::new(model.source(), &candidates, &bounds, &watch);
    search.add_target(subject.text.clone(), settings.to_vec()).and_then(|()| search.smallest()).ok()?;
    // Running out here only leaves a repair of the same size that loses more prefixes.
    let _ = search.others(false);
    search.found.first().filter(|found| found.lock_free).map(|found| fix_of(model, &search, found))
}

/// The race of a lesson, in the text that it was met in.
fn retell(search: &Search, lesson: &Lesson) -> Option<Counterexample> {
    let (text, watch) = (search.candidates.apply(&lesson.edits), Watch::default());
    let (model, subject) = search.targets[lesson.target].model(search.source.name(), &text, &watch).ok()?;
    let found = Counterexample::new(&Calculus::new(&model, subject.node, &watch), lesson.race.as_ref()?).ok()?;
    Some(Counterexample { hint: None, ..found })
}

fn spot(model: &Model, span: Span) -> Spot {
    Spot { prefix: one_line(&model.source().text()[span.start as usize..span.end as usize]), place: model.place(span) }
}

fn fix_of(model: &Model, search: &Search, found: &Found) -> Fix {
    let (source, candidates) = (search.source, search.candidates);
    let spot = |span| spot(model, span);
    let edit = |&edit: &crate::repair::Edit| {
        let site = &candidates.sites[edit.0];
        let Spot { prefix, place } = spot(site.prefix.span);
        // A clause that only this edit meets is a fault that would come back without it.
        let met = |&&(other, made): &&(crate::repair::Edit, bool)| found.edits.contains(&other) == made;
        let lessons = search.lessons.iter().filter(|lesson| lesson.clause.iter().filter(met).eq([&(edit, true)]));
        let race = lessons.filter(|lesson| lesson.race.is_some()).min_by_key(|lesson| lesson.edits.len());
        let settles = race.and_then(|lesson| retell(search, lesson)).map(|found| report::race(&found, place.line));
        let settles = settles.unwrap_or_else(|| "the other edits would lock the model without it".into());
        Edit { prefix, place, label: site.labels[edit.1].clone(), settles }
    };
    let text = candidates.apply(&found.edits);
    Fix {
        edits: found.edits.iter().map(edit).collect(),
        diff: report::diff(source, &candidates.insertions(&found.edits)),
        model: text,
        lost: found.lost.iter().copied().map(spot).collect(),
        lock_free: found.lock_free,
        insertions: candidates.insertions(&found.edits),
    }
}
