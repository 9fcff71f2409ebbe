//! The smallest repairs of a model, each as a diff and a new text.

use super::document::{Document, Mark};
use super::jobs::{Answer, Failure};
use crate::api::{self, Options, Request};
use crate::input::Model;
use crate::kernel::Verdict;
use crate::picture::written;
use crate::report::{Fix, Outcome, diff_of_lines};
use crate::syntax::{Source, Span};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::time::Duration;

const MOST_FIXES: usize = 20;
/// For the goals that a repair may turn.
const GLANCE: Duration = Duration::from_secs(2);

type Outcomes = BTreeMap<usize, Outcome>;

#[derive(Deserialize)]
pub struct Repair {
    #[serde(flatten)]
    document: Document,
    #[serde(default)]
    any_label: bool,
    /// Whether `fixes` is to list each smallest repair.
    #[serde(default)]
    all: bool,
}

/// The outcomes of some goals in a text like the model's, by their numbers. One that takes long is left out.
fn glance(text: &str, model: &Model, numbers: &[usize], options: &Options) -> Result<Outcomes, Failure> {
    if numbers.is_empty() {
        return Ok(Outcomes::new());
    }
    let source = Source::new(model.source().name(), text)?.in_language(model.source().language());
    let mut model = Model::with_parameters(source, model.settings())?;
    model.goals = numbers.iter().map(|&number| model.goals[number].clone()).collect();
    let mut options = options.clone();
    options.timeout = Some(GLANCE);
    // The time of the request has been running since before the search.
    let report = crate::base::budget::exempt(|| api::check(&model, &options))?;
    Ok(numbers.iter().copied().zip(report.goals).filter(|(_, goal)| goal.verdict != Verdict::Unknown).collect())
}

/// A repair takes away the race that a `refute` goal is about. Such a goal becomes `prove`, or it would now fail.
fn restated(fix: &Fix, goals: impl DoubleEndedIterator<Item = Span>) -> String {
    let mut text = fix.model.clone();
    for head in goals.rev() {
        let old = head.start as usize;
        let inserted: usize = fix.insertions.iter().filter(|(at, _)| *at <= old).map(|(_, added)| added.len()).sum();
        text.replace_range(old + inserted..old + inserted + "refute".len(), "prove");
    }
    text
}

fn offer(fix: &Fix, model: &Model) -> Value {
    json!({
        "diff": fix.diff,
        "text": fix.model,
        "translated": model.native().is_none(),
        "marks": Mark::all(model.source(), fix.edits.iter().map(|edit| &edit.place)),
    })
}

fn offers<'f>(fixes: impl Iterator<Item = &'f Fix>, model: &Model, options: &Options) -> Result<Vec<Value>, Failure> {
    let source = model.source();
    let stated = model.native().map_or(&[][..], |spt| &spt.syntax.file.goals);
    let is_as_stated = |goal: &Outcome| goal.verdict == goal.expected;
    let mut before = glance(source.text(), model, &Vec::from_iter(0..stated.len()), options)?;
    before.retain(|_, goal| is_as_stated(goal));
    let mut offers = Vec::new();
    for fix in fixes {
        let mut offer = offer(fix, model);
        let after = glance(&fix.model, model, &Vec::from_iter(before.keys().copied()), options)?;
        let turned = after.iter().filter(|(_, goal)| !is_as_stated(goal));
        let (broken, mended): (Vec<_>, Vec<_>) = turned.partition(|(_, goal)| goal.verdict == Verdict::Fails);
        if !mended.is_empty() {
            let text = restated(fix, mended.iter().map(|&(&number, _)| stated[number].head));
            offer["diff"] = diff_of_lines(source.name(), source.text(), &text).into();
            offer["text"] = text.into();
        }
        offer["restated"] = mended.len().into();
        offer["broken"] = broken.iter().map(|(_, goal)| goal.headline()).collect();
        offer["details"] = written(|out| fix.explain(out)).trim_end().into();
        offers.push(offer);
    }
    Ok(offers)
}

pub fn repair(Repair { document, any_label, all }: Repair, options: Options) -> Answer {
    let model = document.model()?;
    let mut repair = api::repair(&model, &Request { process: document.process, any_label, all }, &options)?;
    let others = std::mem::take(&mut repair.others);
    let fixes = repair.change().into_iter().chain(&others);
    let count = fixes.clone().count();
    let fixes = if all && count > 0 { offers(fixes.take(MOST_FIXES), &model, &options)? } else { Vec::new() };
    Ok(json!({
        "verdict": repair.verdict,
        "headline": repair.headline(),
        // The page shows the diff by itself.
        "details": written(|out| repair.explain(out)).trim_matches('\n'),
        "notes": repair.notes,
        "fix": repair.change().map(|fix| offer(fix, &model)),
        "fixes": fixes,
        "count": count,
    }))
}
