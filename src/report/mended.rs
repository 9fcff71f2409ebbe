//! What a search for repairs has found, in the user's own text.

use super::notes::advice;
use super::repair::{diff, race};
use super::{Counterexample, Edit, Fix, Outcome, Repair, Spot};
use crate::base::{Stop, Watch, optional};
use crate::kernel::{Calculus, Modulo, Refusal, StateProperty, Verdict, refutation};
use crate::model::Spt;
use crate::repair::{self, Found, Mender, Rejection, Search};
use crate::syntax::{Span, assignments, one_line};

/// The race that rejected a set of edits, in the text that it was met in, once the kernel has confirmed it.
fn retell(search: &Search, rejection: &Rejection) -> Result<Option<Counterexample>, Stop> {
    let Some(race) = &rejection.race else { return Ok(None) };
    let text = search.candidates.apply(&rejection.edits);
    let watch = Watch::default();
    let tell = || {
        let (model, root) = search.targets[rejection.target].model(search.source.name(), &text, &watch)?;
        let calculus = Calculus::new(&model, root, &watch);
        refutation::check(&calculus, race, StateProperty::Coherent).map_err(Refusal::into_stop)?;
        Ok(Counterexample { hint: None, ..Counterexample::new(&calculus, race)? })
    };
    optional(tell())
}

fn spot(model: &Spt, span: Span) -> Spot {
    Spot { prefix: one_line(model.text(span)), place: model.place(span) }
}

/// How the model of a race differs from the one that the user wrote.
fn setting(model: &Spt, search: &Search, rejection: &Rejection) -> Option<String> {
    let mut values = search.targets[rejection.target].settings.clone();
    values.retain(|own| !model.settings.contains(own));
    let added = |&(site, label): &repair::Edit| {
        let site = &search.candidates.sites[site];
        let Spot { prefix, place } = spot(model, site.prefix.span);
        format!("{} to `{prefix}` (line {})", site.labels[label], place.line)
    };
    let mut text = String::new();
    if !values.is_empty() {
        text += &format!(" at {}", assignments(&values));
    }
    if !rejection.edits.is_empty() {
        text += &format!(" after adding {}", rejection.edits.iter().map(added).collect::<Vec<_>>().join(", "));
    }
    (!text.is_empty()).then(|| format!("note: this race is shown{text}"))
}

impl Edit {
    fn new(model: &Spt, search: &Search, found: &Found, edit: repair::Edit) -> Result<Self, Stop> {
        let site = &search.candidates.sites[edit.0];
        let Spot { prefix, place } = spot(model, site.prefix.span);
        // A clause that only this edit meets is a fault that would come back without it.
        let met = |&&(other, made): &&(repair::Edit, bool)| found.edits.contains(&other) == made;
        let own = search
            .rejections
            .iter()
            .filter(|one| one.race.is_some() && one.clause.iter().filter(met).eq([&(edit, true)]));
        let shown = own.min_by_key(|one| one.edits.len()).map(|one| retell(search, one)).transpose()?;
        let settles = match shown.flatten() {
            Some(found) => race(&found, place.line),
            None => "the other edits would lock the model without it".into(),
        };
        Ok(Self { prefix, place, label: site.labels[edit.1].clone(), settles })
    }
}

impl Fix {
    pub(crate) fn new(model: &Spt, search: &Search, found: &Found) -> Result<Self, Stop> {
        let insertions = search.candidates.insertions(&found.edits);
        Ok(Self {
            edits: found.edits.iter().map(|&edit| Edit::new(model, search, found, edit)).collect::<Result<_, _>>()?,
            diff: diff(search.source, &insertions),
            model: search.candidates.apply(&found.edits),
            lost: found.lost.iter().map(|&span| spot(model, span)).collect(),
            lock_free: found.lock_free,
            insertions,
        })
    }
}

impl Repair {
    /// It has the smallest repairs so far, and no verdict yet.
    pub(crate) fn new(process: String, model: &Spt, search: &Search, all: bool) -> Result<Self, Stop> {
        let shown = search.found.iter().take(if all { usize::MAX } else { 1 });
        let mut fixes = shown.map(|found| Fix::new(model, search, found));
        Ok(Self {
            process,
            verdict: Verdict::Unknown,
            fix: fixes.next().transpose()?,
            others: fixes.collect::<Result<_, _>>()?,
            counterexample: None,
            notes: Vec::new(),
            goals: Vec::new(),
        })
    }

    pub(crate) fn give_up(&mut self, stop: &Stop) {
        self.notes.push(format!("the search was not complete: {stop}"));
        self.notes.push(format!("hint: {}", advice(stop)));
    }

    pub(crate) fn conclude(&mut self, model: &Spt, search: &Search, mender: &Mender) -> Result<(), Stop> {
        self.verdict = mender.verdict;
        if let Some(rejection) = mender.unsettled.map(|index| &search.rejections[index]) {
            self.counterexample = retell(search, rejection)?;
            self.notes.extend(setting(model, search, rejection));
        }
        if !mender.complete {
            self.notes.push(format!("note: only the first {} smallest repairs were compared", search.found.len()));
        }
        Ok(())
    }

    /// Adds what has come of each `for all` goal after the repair.
    pub(crate) fn add_families(&mut self, mender: &Mender, modulo: Option<Modulo>, watch: &Watch) -> Result<(), Stop> {
        let Some((model, decisions)) = &mender.families else { return Ok(()) };
        for (goal, decision) in model.goals.iter().zip(decisions) {
            self.goals.push(
                Outcome::new(model, goal, modulo, decision, watch).map_err(|error| error.into_stop(Stop::Fault))?,
            );
        }
        Ok(())
    }
}
