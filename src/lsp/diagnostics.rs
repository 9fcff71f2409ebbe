//! Errors, warnings, verdicts and races as the protocol's diagnostics.

use super::document::Document;
use crate::base::Numbered;
use crate::editing::{MOST_LISTED, culprits};
use crate::input::Origin;
use crate::kernel::Verdict;
use crate::report::{Counterexample, Outcome, race};
use crate::syntax::{self, Cause, Severity};
use gen_lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message, Range};

/// The most places that are marked for one failure. A tick has a prefix in each thread.
const MOST_CULPRITS: usize = 12;

fn diagnostic(range: Range, severity: DiagnosticSeverity, lines: &[String]) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(severity),
        source: Some("coherer".into()),
        message: Message::String(lines.join("\n")),
        ..Diagnostic::default()
    }
}

fn hint(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| format!("hint: {text}"))
}

/// What a place that is to blame is told.
fn blame(found: &Counterexample, range: Range) -> String {
    if !found.transitions.is_empty() {
        return format!("race: {}", race(found, range.start.line as usize + 1));
    }
    match (&found.causality, &found.emission) {
        (Some(_), _) => "this is on a cycle of statements that wait for each other".to_owned(),
        (_, Some(twice)) => format!("{} is emitted twice in one instant", twice.signal),
        _ => "two runs part here".to_owned(),
    }
}

impl Document {
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let problems = self.problems.iter().take(MOST_LISTED).map(|problem| self.problem(problem, Range::default()));
        let verdicts = self.verdicts.keys().flat_map(|&goal| self.of_goal(goal));
        problems.chain(verdicts).collect::<Numbered<_>>().into_iter().collect()
    }

    /// One without a place in this text is shown `otherwise`.
    fn problem(&self, problem: &syntax::Diagnostic, otherwise: Range) -> Diagnostic {
        let range = problem.place.as_ref().and_then(|place| self.positions.of_place(place));
        let mut lines = vec![problem.message.clone()];
        lines.extend(problem.notes.iter().map(|note| format!("note: {note}")));
        lines.extend(hint(&problem.hint));
        // At a bound the text may well be valid.
        let is_error = problem.severity == Severity::Error && problem.cause() != Cause::Resources;
        let severity = if is_error { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
        diagnostic(range.unwrap_or(otherwise), severity, &lines)
    }

    fn severity(&self, goal: usize, outcome: &Outcome) -> DiagnosticSeverity {
        let is_guessed = self.model.as_ref().is_some_and(|model| model.goals[goal].origin == Origin::Guessed);
        match outcome.verdict {
            verdict if verdict == outcome.expected => DiagnosticSeverity::Hint,
            // The user has not asked for it, so its failure is no mistake.
            _ if is_guessed => DiagnosticSeverity::Information,
            Verdict::Unknown => DiagnosticSeverity::Warning,
            _ => DiagnosticSeverity::Error,
        }
    }

    /// Its verdict, the places that are to blame, and its warnings.
    pub fn of_goal(&self, goal: usize) -> Vec<Diagnostic> {
        let Some(outcome) = self.verdicts.get(&goal) else { return Vec::new() };
        let range = self.goal_range(goal);
        let severity = self.severity(goal, outcome);
        let mut lines = vec![outcome.title()];
        lines.extend(outcome.reason.clone());
        let mut marks = Vec::new();
        if let Some(found) = &outcome.counterexample {
            let ranges: Numbered<_> = culprits(found).filter_map(|place| self.positions.of_place(place)).collect();
            marks.extend(ranges.into_iter().take(MOST_CULPRITS).map(|range| (range, blame(found, range))));
            lines.extend(found.explanation.iter().cloned());
        }
        let related = |own: Range| {
            let others = marks.iter().filter(|(range, _)| *range != own);
            let location = |range: &Range| Location::new(self.uri.clone(), *range);
            let told = others.map(|(range, text)| DiagnosticRelatedInformation::new(location(range), text.clone()));
            Some(Vec::from_iter(told)).filter(|told| !told.is_empty())
        };
        let mut all = vec![Diagnostic { related_information: related(range), ..diagnostic(range, severity, &lines) }];
        for (range, text) in &marks {
            let lines = [text.clone(), format!("so `{}` fails", outcome.headline())];
            all.push(Diagnostic { related_information: related(*range), ..diagnostic(*range, severity, &lines) });
        }
        all.extend(outcome.warnings.iter().map(|warning| self.problem(warning, range)));
        all
    }
}
