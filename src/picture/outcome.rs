//! The outcome of one goal as HTML.

use super::failure::{MOST, failure, more};
use super::markup::{Prose, Text, hint, pointer, warning, written};
use crate::base::counted;
use crate::engines::Outline;
use crate::kernel::Verdict;
use crate::report::Outcome;
use std::fmt::{self, Write};

/// A `<section class="outcome">`, which is well-formed XML too. It has no script and no id.
pub fn outcome_html(outcome: &Outcome) -> String {
    written(|out| section(out, outcome))
}

/// The verdict, coloured by whether it is the one that the goal states.
pub fn badge(outcome: &Outcome) -> String {
    let class = match outcome.verdict {
        Verdict::Unknown => "open",
        verdict if verdict == outcome.expected => "good",
        _ => "bad",
    };
    format!("<span class=\"verdict {class}\">{}{}</span>", outcome.verdict, Prose(outcome.remark()))
}

fn section(out: &mut String, outcome: &Outcome) -> fmt::Result {
    writeln!(out, "<section class=\"outcome\" data-verdict=\"{}\">", outcome.verdict)?;
    writeln!(out, "<header><h3>{}</h3>{}", Text(&outcome.headline()), badge(outcome))?;
    writeln!(out, "<span class=\"method\">{}</span></header>", Text(&outcome.how()))?;
    outcome
        .reason
        .iter()
        .try_for_each(|reason| writeln!(out, "<p class=\"lead\">Not decided: {}</p>", Prose(reason)))?;
    if let (Verdict::Holds, Some(states), None, None) =
        (outcome.verdict, outcome.states, &outcome.proof, &outcome.invariant)
    {
        writeln!(out, "<p>Proved by an exhaustive check of {}.</p>", counted(states, "state"))?;
    }
    outcome.notes.iter().try_for_each(|note| writeln!(out, "<p class=\"note\">{}</p>", Prose(note)))?;
    outcome.proof.iter().try_for_each(|proof| tree(out, std::slice::from_ref(proof), "proof"))?;
    match outcome.invariant.as_deref() {
        Some([]) => writeln!(out, "<p>No state made of its threads is at fault, reachable or not.</p>")?,
        Some(clauses) => {
            writeln!(out, "<h4>The invariant: every derivative has</h4><ul class=\"invariant\">")?;
            clauses.iter().take(MOST).try_for_each(|clause| writeln!(out, "<li>{}</li>", Prose(clause)))?;
            writeln!(out, "</ul>")?;
            more(out, clauses.len(), MOST)?;
        }
        None => {}
    }
    outcome.counterexample.iter().try_for_each(|found| failure(out, found, outcome.property))?;
    if let Some(edits) = &outcome.fix {
        writeln!(out, "<h4>A fix, with {}</h4>", counted(edits.len(), "edit"))?;
        edits
            .iter()
            .try_for_each(|edit| pointer(out, &edit.place, &format!("add `{}` to `{}`", edit.label, edit.prefix)))?;
    }
    outcome.hint.iter().try_for_each(|text| hint(out, text))?;
    outcome.warnings.iter().try_for_each(|one| warning(out, one))?;
    writeln!(out, "</section>")
}

fn tree(out: &mut String, branches: &[Outline], class: &str) -> fmt::Result {
    writeln!(out, "<ul class=\"{class}\">")?;
    for Outline { claim, because } in branches.iter().take(MOST) {
        write!(out, "<li><span>{}</span>", Prose(claim))?;
        if !because.is_empty() {
            tree(out, because, "because")?;
        }
        writeln!(out, "</li>")?;
    }
    writeln!(out, "</ul>")?;
    more(out, branches.len(), MOST)
}
