//! A whole report as one page.

use super::STYLE;
use super::markup::{Text, warning, written};
use super::outcome::{badge, outcome_html};
use crate::base::counted;
use crate::input::Model;
use crate::kernel::Verdict;
use crate::report::Report;
use std::fmt::{self, Write};

impl Report {
    /// A page with every goal, its pictures, and the text and warnings of `model`, which the report
    /// is about. It has no script and loads nothing.
    pub fn to_html(&self, model: &Model) -> String {
        written(|out| page(out, self, model))
    }
}

fn page(out: &mut String, Report { goals, unanswered, .. }: &Report, model: &Model) -> fmt::Result {
    let name = Text(model.source().name());
    let own = include_str!("page.css");
    writeln!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n\
         <title>{name}: Coherer report</title>\n<style>\n{STYLE}{own}</style>\n</head>\n<body>\n<h1>{name}</h1>"
    )?;
    let count = |verdict| goals.iter().filter(|goal| goal.verdict == verdict).count();
    let tally = [(Verdict::Holds, "proved"), (Verdict::Fails, "refuted"), (Verdict::Unknown, "unknown")];
    let tally = tally.into_iter().filter(|&(verdict, _)| count(verdict) > 0);
    let tally: Vec<_> = tally.map(|(verdict, word)| format!("{} {word}", count(verdict))).collect();
    let total = counted(goals.len(), "goal");
    let version = env!("CARGO_PKG_VERSION");
    writeln!(out, "<p class=\"byline\">{total}: {}. Checked by Coherer {version}.</p>", tally.join(", "))?;
    if goals.len() > 1 {
        writeln!(out, "<table class=\"summary\"><tr><th>Goal</th><th>Verdict</th><th>Method</th></tr>")?;
        for (number, goal) in (1..).zip(goals) {
            let link = format!("<a href=\"#goal-{number}\">{}</a>", Text(&goal.headline()));
            writeln!(out, "<tr><td>{link}</td><td>{}</td><td>{}</td></tr>", badge(goal), Text(&goal.how()))?;
        }
        writeln!(out, "</table>")?;
    }
    unanswered.iter().try_for_each(|command| writeln!(out, "<p class=\"note\">{}</p>", Text(&command.to_string())))?;
    let warnings = model.warnings();
    if !warnings.is_empty() {
        writeln!(out, "<h2>Warnings</h2>")?;
        warnings.iter().try_for_each(|one| warning(out, one))?;
    }
    writeln!(out, "<h2>Goals</h2>")?;
    (1..)
        .zip(goals)
        .try_for_each(|(number, goal)| writeln!(out, "<div id=\"goal-{number}\">{}</div>", outcome_html(goal)))?;
    writeln!(out, "<h2>Model</h2>\n<ol class=\"listing\">")?;
    model.source().text().lines().try_for_each(|line| writeln!(out, "<li>{}</li>", Text(line)))?;
    writeln!(out, "</ol>\n</body>\n</html>")
}
