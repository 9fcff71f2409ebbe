//! A counterexample as HTML: the picture, the reason, and the lines to blame.

use super::counterexample::{figure, is_cut};
use super::figure::wrap;
use super::markup::{Prose, Text, hint, pointer};
use super::ring::ring;
use super::svg::Svg;
use crate::base::counted;
use crate::report::{Causality, Counterexample, TraceStep, Transition, Violation, entries};
use crate::syntax::Property;
use std::fmt::{self, Write};

/// No list is longer than this. The JSON result has everything.
pub const MOST: usize = 200;
/// And no more lines than this are pointed at for one cause.
const POINTERS: usize = 12;

pub fn more(out: &mut String, count: usize, shown: usize) -> fmt::Result {
    if count > shown {
        writeln!(out, "<p class=\"more\">And {} more, which <code>--json</code> lists.</p>", count - shown)
    } else {
        Ok(())
    }
}

pub fn failure(out: &mut String, found: &Counterexample, property: Property) -> fmt::Result {
    let found = &*found.as_written();
    if let Some(fault) = found.fault() {
        let steps = counted(found.trace.len(), "step");
        let subject =
            if found.trace.is_empty() { "The process itself".into() } else { format!("After {steps}, the process") };
        let lead = format!("{subject} {fault}.");
        writeln!(out, "<p class=\"lead\">{}</p>", Text(&lead))?;
        figure(found, property, &lead)
            .iter()
            .try_for_each(|figure| writeln!(out, "<figure>{}</figure>", Svg(figure)))?;
    }
    if let Some(last) = found.instants.last() {
        instants(out, &found.trace, &format!("{};", last.inputs.join(" ")), &found.last_instant())?;
    }
    found.causality.iter().try_for_each(|causality| cycle(out, causality))?;
    for (place, caption) in found.emission.iter().flat_map(|emission| emission.captions()) {
        pointer(out, place, &caption)?;
    }
    if found.violation == Violation::Formula {
        run(out, found)?;
    }
    for line in &found.explanation {
        // Indented lines set terms side by side.
        let class = if line.starts_with(' ') { " class=\"terms\"" } else { "" };
        writeln!(out, "<p{class}>{}</p>", Prose(line))?;
    }
    match &found.transitions[..] {
        [first, second] if first == second => transitions(out, &[("The transition", first)])?,
        [first, second] => transitions(out, &[("First", first), ("Second", second)])?,
        _ => {}
    }
    let paths = [&found.trace].into_iter().chain(&found.paths).zip(["The trace", "The first path", "The second path"]);
    for (path, name) in paths.filter(|(path, _)| is_cut(path) && found.fault().is_some()) {
        writeln!(out, "<details><summary>{name}, {}</summary><ol class=\"trace\">", counted(path.len(), "step"))?;
        for TraceStep { action, target, .. } in path.iter().take(MOST) {
            writeln!(out, "<li><code><b>{}</b> → {}</code></li>", Text(action), Text(target))?;
        }
        writeln!(out, "</ol>")?;
        more(out, path.len(), MOST)?;
        writeln!(out, "</details>")?;
    }
    found.hint.iter().try_for_each(|text| hint(out, text))
}

/// The run on which a formula is lost, and the steps of the choice that ends it.
fn run(out: &mut String, found: &Counterexample) -> fmt::Result {
    writeln!(out, "<p class=\"lead\">From <code>{}</code></p><ol class=\"trace\">", Text(&found.start))?;
    for TraceStep { action, target, .. } in found.trace.iter().take(MOST) {
        writeln!(out, "<li><code><b>{}</b> → {}</code></li>", Text(action), Text(target))?;
    }
    writeln!(out, "</ol>")?;
    more(out, found.trace.len(), MOST)?;
    for (TraceStep { action, target, .. }, name) in found.paths.iter().flatten().zip(["Either", "Or"]) {
        writeln!(out, "<p>{name} <code><b>{}</b> → {}</code></p>", Text(action), Text(target))?;
    }
    Ok(())
}

fn transitions(out: &mut String, named: &[(&str, &Transition)]) -> fmt::Result {
    writeln!(out, "<div class=\"sides\">")?;
    for (name, one) in named {
        let blocking = entries(&one.blocking, false);
        let prediction = entries(&one.prediction, true);
        writeln!(out, "<div><h4>{name}: <code>{}</code></h4><dl>", Text(&one.action))?;
        for (term, value) in [("blocking", blocking), ("prediction", prediction)] {
            writeln!(out, "<dt>{term}</dt><dd><code>{}</code></dd>", Text(&wrap(&value, 400, 1).concat()))?;
        }
        writeln!(out, "</dl>")?;
        for prefix in one.prefixes.iter().take(POINTERS) {
            let caption = if prefix.thread.contains('.') { String::new() } else { format!("in `{}`", prefix.thread) };
            pointer(out, &prefix.place, &caption)?;
        }
        more(out, one.prefixes.len(), POINTERS)?;
        writeln!(out, "</div>")?;
    }
    writeln!(out, "</div>")
}

/// The last instants before the one that is at fault on the inputs `last`.
fn instants(out: &mut String, before: &[TraceStep], last: &str, [fault, word]: &[String; 2]) -> fmt::Result {
    let signals = |line: &str| match line.trim_end_matches(';') {
        "" => "none".to_owned(),
        names => format!("<code>{}</code>", Text(names)),
    };
    let stuck = before.len() + 1;
    writeln!(out, "<p class=\"lead\">With these inputs, instant {stuck} {}.</p>", Text(fault))?;
    writeln!(out, "<table class=\"instants\"><tr><th>Instant</th><th>Inputs</th><th>Outputs</th></tr>")?;
    for (number, one) in (1..).zip(before).skip(before.len().saturating_sub(MOST)) {
        writeln!(out, "<tr><td>{number}</td><td>{}</td><td>{}</td></tr>", signals(&one.action), signals(&one.target))?;
    }
    writeln!(out, "<tr class=\"stuck\"><td>{stuck}</td><td>{}</td><td>{word}</td></tr></table>", signals(last))
}

fn cycle(out: &mut String, causality: &Causality) -> fmt::Result {
    let cycle = &causality.cycle;
    if (2..=POINTERS).contains(&cycle.len()) {
        writeln!(out, "<figure>{}</figure>", Svg(&ring(cycle)))?;
    }
    for (heading, signals) in causality.groups() {
        let heading = heading[..1].to_uppercase() + &heading[1..];
        writeln!(out, "<p>{heading}: <code>{}</code></p>", Text(&wrap(&signals.join(", "), 400, 1).concat()))?;
    }
    for (index, one) in cycle.iter().enumerate().take(POINTERS) {
        pointer(out, &one.place, &causality.caption(index))?;
    }
    more(out, cycle.len(), POINTERS)
}
