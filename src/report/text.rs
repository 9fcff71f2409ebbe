//! Results as text for a terminal.

use super::counterexample::Instant;
use super::steps::Role;
use super::{
    Blocker, Comparison, Constraint, Counterexample, Outcome, Prefix, Report, Steps, TraceStep, Transition, Violation,
};
use crate::base::counted;
use crate::engines::Outline;
use crate::kernel::{Verdict, headline, under};
use std::fmt::{self, Display, Formatter, Write};

/// A long trace shows this many steps at each end. `--json` has them all.
const ENDS: usize = 20;
/// And an invariant this many clauses.
const CLAUSES: usize = 6;
/// And a proof this many branches at each fork.
const BRANCHES: usize = 10;

fn indented(out: &mut Formatter<'_>, margin: usize, text: &str) -> fmt::Result {
    text.lines()
        .try_for_each(|line| if line.is_empty() { writeln!(out) } else { writeln!(out, "{:margin$}{line}", "") })
}

/// `?r:[?w] with !r`.
fn firing(prefixes: &[Prefix]) -> String {
    match prefixes {
        [one] => one.prefix.clone(),
        [one, other] => format!("{} with {}", one.prefix, other.prefix),
        _ => format!("a tick of {}", counted(prefixes.len(), "thread")),
    }
}

/// `{?w} within [c]`, without the horizon if it makes no difference.
pub fn entries(constraints: &[Constraint], total: bool) -> String {
    let labels = |entry: &Constraint| format!("{{{}}}", entry.labels.join(", "));
    match constraints {
        [] => "{}".to_owned(),
        [first, rest @ ..] if total && rest.iter().all(|entry| entry.labels == first.labels) => labels(first),
        [only] if only.horizon.is_empty() => labels(only),
        _ => constraints
            .iter()
            .map(|entry| format!("{} within [{}]", labels(entry), entry.horizon.join(", ")))
            .collect::<Vec<_>>()
            .join("; "),
    }
}

fn cut(text: String) -> String {
    text.char_indices().nth(400).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

impl Display for Transition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{} → {}", self.action, self.target)?;
        writeln!(out, "    blocking:   {}", cut(entries(&self.blocking, false)))?;
        writeln!(out, "    prediction: {}", cut(entries(&self.prediction, true)))
    }
}

impl Display for Blocker {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { waiting, label, thread, place } = self;
        write!(out, "`{}` ({}) is blocked by {label} of `{thread}` ({place})", waiting.prefix, waiting.place)
    }
}

impl Display for Steps {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n\n{}", self.state, counted(self.transitions.len(), "transition"))?;
        if let Some(actions) = &self.agent_actions {
            return self.write_of_agent(actions, out);
        }
        for transition in &self.transitions {
            indented(out, 2, &transition.to_string())?;
            let places: Vec<_> =
                transition.prefixes.iter().map(|one| format!("`{}` ({})", one.prefix, one.place)).collect();
            writeln!(out, "      by:         {}", cut(places.join(", ")))?;
        }
        if !self.blocked.is_empty() {
            writeln!(out, "\n{} blocked", self.blocked.len())?;
        }
        for step in &self.blocked {
            writeln!(out, "  {}, by {}", step.action, firing(&step.prefixes))?;
            step.blockers.iter().try_for_each(|blocker| writeln!(out, "      {blocker}"))?;
        }
        Ok(())
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (verdict, lines) = match (self.congruent, &self.laws[..]) {
            (true, []) => ("congruent: the two are the same term", &self.laws),
            (true, _) => ("congruent, by these laws:", &self.laws),
            (false, _) => ("not congruent:", &self.difference),
        };
        writeln!(out, "{verdict}")?;
        indented(out, 2, &lines.join("\n"))
    }
}

/// A numbered list, without its middle if it is long.
fn numbered<T>(text: &mut String, items: &[T], noun: &str, tell: impl Fn(&T) -> String) -> fmt::Result {
    for (index, item) in items.iter().enumerate() {
        if index < ENDS || index + ENDS >= items.len() {
            writeln!(text, "  {:>3}. {}", index + 1, tell(item))?;
        } else if index == ENDS {
            writeln!(text, "       … {} …", counted(items.len() - 2 * ENDS, noun))?;
        }
    }
    Ok(())
}

impl Counterexample {
    /// What is wrong with the state at the end of the trace, if it is to blame.
    pub(crate) fn fault(&self) -> Option<&'static str> {
        match self.violation {
            Violation::Diamond => Some("has an open diamond"),
            Violation::Observability => Some("is not observable"),
            Violation::Deadlock => Some("is a deadlock"),
            Violation::Determinacy => Some("is not determinate"),
            Violation::Confluence => Some("has two steps that do not commute"),
            Violation::NormalForms => Some("has two normal forms"),
            Violation::Congruence | Violation::Bisimilarity | Violation::Causality | Violation::DoubleEmission => None,
            Violation::Formula | Violation::Traces | Violation::Simulation | Violation::FirstStep => None,
        }
    }
}

fn trace(text: &mut String, steps: &[TraceStep]) -> fmt::Result {
    numbered(text, steps, "more step", |step| {
        let handshake = step.prefixes.first().is_some_and(|one| matches!(one.role, Role::Handshake | Role::HiddenTick));
        let how = if handshake { format!("  ({})", firing(&step.prefixes)) } else { String::new() };
        format!("{}{how}\n       → {}", step.action, step.target)
    })
}

fn instants(text: &mut String, instants: &[Instant], last: &str) -> fmt::Result {
    let signals = |side: &str, names: &[String]| match names {
        [] => format!("no {side}"),
        _ => format!("{side} {}", names.join(" ")),
    };
    numbered(text, instants, "more instant", |Instant { inputs, outputs }| {
        let outputs = outputs.as_ref().map_or(last.to_owned(), |names| signals("output", names));
        format!("{} → {outputs}", signals("input", inputs))
    })
}

impl Display for Counterexample {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.as_written().write(out)
    }
}

impl Counterexample {
    fn write(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        if !self.start.is_empty() {
            writeln!(text, "From {}", self.start)?;
            trace(&mut text, &self.trace)?;
        }
        if !self.instants.is_empty() {
            let [fault, word] = self.last_instant();
            writeln!(text, "With these inputs, instant {} {fault}:", self.instants.len())?;
            instants(&mut text, &self.instants, &word)?;
            self.causality.iter().try_for_each(|causality| write!(text, "\n{causality}"))?;
            self.emission.iter().try_for_each(|emission| write!(text, "\n{emission}"))?;
        }
        let state = if self.trace.is_empty() { "the process itself" } else { "this state" };
        let names: &[_] = match &self.transitions[..] {
            [first, second] if first == second => &["the transition"],
            _ => &["first", "second"],
        };
        self.fault().iter().try_for_each(|fault| writeln!(text, "{state} {fault}.\n"))?;
        for (transition, name) in self.transitions.iter().zip(names) {
            write!(text, "{name}: {transition}")?;
            for prefix in transition.prefixes.iter().take(6) {
                let caption = if prefix.thread.contains('.') { String::new() } else { format!("in {}", prefix.thread) };
                prefix.place.pointer(&caption).lines().try_for_each(|line| writeln!(text, "    {line}"))?;
            }
            writeln!(text)?;
        }
        for (path, name) in self.paths.iter().zip(names) {
            let kind = if self.violation == Violation::NormalForms { "path" } else { "step" };
            writeln!(text, "{name} {kind}:{}", if path.is_empty() { " it stays where it is" } else { "" })?;
            trace(&mut text, path)?;
        }
        write!(out, "{text}")?;
        self.explanation.iter().try_for_each(|line| writeln!(out, "{line}"))?;
        self.hint.iter().try_for_each(|hint| writeln!(out, "hint: {hint}"))
    }
}

impl Display for Outline {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.claim)?;
        let mut branches: Vec<_> = self.because.iter().take(BRANCHES).map(ToString::to_string).collect();
        let more = self.because.len() - branches.len();
        if more > 0 {
            branches.push(format!("and {more} more, which --json lists"));
        }
        for (index, branch) in branches.iter().enumerate() {
            let [first, rest] = if index + 1 == branches.len() { ["└ ", "  "] } else { ["├ ", "│ "] };
            let margins = [first].into_iter().chain(std::iter::repeat(rest));
            margins.zip(branch.lines()).try_for_each(|(margin, line)| writeln!(out, "{margin}{line}"))?;
        }
        Ok(())
    }
}

impl Outcome {
    pub(crate) fn headline(&self) -> String {
        let formula = self.formula.clone().map(|formula| format!(", {}", cut(formula))).unwrap_or_default();
        headline(self.property, &(self.process.clone() + &formula), &self.parameters, &self.for_all, self.modulo)
            + under(self.enabling)
    }

    /// What follows the verdict of a `refute` goal.
    pub(crate) fn remark(&self) -> &'static str {
        match (self.expected, self.verdict) {
            (Verdict::Fails, Verdict::Fails) => ", as stated",
            (Verdict::Fails, Verdict::Holds) => ", but the goal says `refute`",
            _ => "",
        }
    }

    /// The verdict on one line.
    pub(crate) fn title(&self) -> String {
        format!("{}: {}{} ({})", self.headline(), self.verdict, self.remark(), self.how())
    }

    /// The engine, and the size of its class.
    pub(crate) fn how(&self) -> String {
        let states = self.states.filter(|_| self.verdict != Verdict::Fails);
        let size = states.map(|states| format!(", {}", counted(states, "state")));
        format!("{} engine{}", self.engine, size.unwrap_or_default())
    }
}

impl Display for Outcome {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.title())?;
        self.reason.iter().chain(&self.notes).try_for_each(|line| indented(out, 2, line))?;
        self.proof.iter().try_for_each(|proof| indented(out, 2, &proof.to_string()))?;
        if self.invariant.as_ref().is_some_and(Vec::is_empty) {
            writeln!(out, "  no state made of its threads is at fault, reachable or not")?;
        }
        if let Some(clauses @ [_, ..]) = self.invariant.as_deref() {
            writeln!(out, "  every derivative has:")?;
            clauses.iter().take(CLAUSES).try_for_each(|clause| indented(out, 4, &cut(clause.clone())))?;
            if clauses.len() > CLAUSES {
                writeln!(out, "    and {}, which --json lists", counted(clauses.len() - CLAUSES, "more clause"))?;
            }
        }
        match &self.counterexample {
            // An expected failure is no news, so it gets its reason and not its whole story.
            Some(found) if self.expected == Verdict::Fails && !found.start.is_empty() => {
                let why = found.reason.map_or(found.kind.to_owned(), |reason| format!("{}, {reason}", found.kind));
                writeln!(out, "  counterexample after {}: {why}", counted(found.trace.len(), "step"))
            }
            Some(found) => indented(out, 2, &format!("\n{found}\n")),
            None => Ok(()),
        }?;
        if let Some(edits) = &self.fix {
            writeln!(out, "  fix, with {}:", counted(edits.len(), "edit"))?;
            edits
                .iter()
                .try_for_each(|edit| writeln!(out, "    {}: add {} to `{}`", edit.place, edit.label, edit.prefix))?;
        }
        self.hint.iter().try_for_each(|hint| writeln!(out, "  hint: {hint}"))
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.goals.iter().try_for_each(|goal| goal.fmt(out))?;
        self.unanswered.iter().try_for_each(|command| writeln!(out, "{command}"))
    }
}
