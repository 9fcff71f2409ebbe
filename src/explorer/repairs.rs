//! The smallest repairs of a model, each as a diff and a new text.

use super::document::{Document, Mark};
use super::jobs::{Answer, Failure};
use crate::api::{self, Options, Request};
use crate::input::Model;
use crate::kernel::Verdict;
use crate::picture::written;
use crate::report::{Fix, diff_of_lines};
use crate::syntax::Source;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::time::Duration;

const MOST_FIXES: usize = 20;
/// For the goals that a repair may turn.
const GLANCE: Duration = Duration::from_secs(2);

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

/// The numbers of the file's `refute` goals that have this verdict. Those that take long are left out.
fn refutations(text: &str, model: &Model, verdict: Verdict, options: &Options) -> Result<BTreeSet<usize>, Failure> {
    let source = Source::new(model.source().name(), text)?.in_language(model.source().language());
    let mut model = Model::with_parameters(source, model.settings())?;
    let numbers = Vec::from_iter((0..model.goals.len()).filter(|&number| !model.goals[number].prove));
    if numbers.is_empty() {
        return Ok(BTreeSet::new());
    }
    model.goals.retain(|goal| !goal.prove);
    let mut options = options.clone();
    options.timeout = Some(GLANCE);
    // The time of the request has been running since before the search.
    let report = crate::base::budget::exempt(|| api::check(&model, &options))?;
    Ok(numbers
        .into_iter()
        .zip(report.goals)
        .filter(|(_, goal)| goal.verdict == verdict)
        .map(|(number, _)| number)
        .collect())
}

/// A repair takes away the race that a `refute` goal is about. Such a goal becomes `prove`, or it would now fail.
fn restated(
    fix: &Fix,
    model: &Model,
    refuted: &BTreeSet<usize>,
    options: &Options,
) -> Result<(String, usize), Failure> {
    let mut text = fix.model.clone();
    let Some(spt) = model.native().filter(|_| !refuted.is_empty()) else { return Ok((text, 0)) };
    let turned = &refutations(&text, model, Verdict::Holds, options)? & refuted;
    for &number in turned.iter().rev() {
        let old = spt.syntax.file.goals[number].head.start as usize;
        let inserted: usize = fix.insertions.iter().filter(|(at, _)| *at <= old).map(|(_, added)| added.len()).sum();
        text.replace_range(old + inserted..old + inserted + "refute".len(), "prove");
    }
    Ok((text, turned.len()))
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
    let refuted = refutations(source.text(), model, Verdict::Fails, options)?;
    let mut offers = Vec::new();
    for fix in fixes {
        let mut offer = offer(fix, model);
        let (text, turned) = restated(fix, model, &refuted, options)?;
        if turned > 0 {
            offer["diff"] = diff_of_lines(source.name(), source.text(), &text).into();
            offer["text"] = text.into();
        }
        offer["restated"] = turned.into();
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
