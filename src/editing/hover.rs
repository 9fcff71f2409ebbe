//! What a prefix or a name means, as Markdown.

use super::symbols::{Kind, Symbols};
use crate::base::{Numbered, counted, some_of};
use crate::input::Model;
use crate::model::{Action, Labels, Node, NodeId, Operator, Spt};
use crate::syntax::Language;
use std::ops::Range;

const MOST_CHARACTERS: usize = 600;
const MOST_LABELS: usize = 12;

/// The stretch of text at an offset that has an explanation, and that. Only a valid text has a `model`.
pub fn hover(symbols: &Symbols, model: Option<&Model>, offset: usize) -> Option<(Range<usize>, String)> {
    let declared = symbols.declarations(offset).first().copied();
    let is_integer = declared.is_some_and(|symbol| symbol.kind == Kind::Integer);
    let of_prefix = model.and_then(Model::native).filter(|_| !is_integer).and_then(|model| prefix(model, offset));
    if of_prefix.is_some() {
        return of_prefix;
    }
    let range = symbols.word_at(offset)?.range;
    let source = symbols.source();
    let name = &source.text()[range.clone()];
    if let Some(symbol) = declared {
        return Some((range, format!("```\n{:.MOST_CHARACTERS$}\n```", symbols.excerpt(symbol))));
    }
    let is_action = symbols.visible(offset).any(|symbol| symbol.kind == Kind::Channel && symbol.word.text == name);
    (is_action && source.language() == Language::Ccs).then(|| {
        let meaning = "CCS has no clocks and no priorities, so its horizon is empty and it has no blockers.";
        (range, format!("`{name}` and `'{name}` meet in a handshake.\n\n{meaning}"))
    })
}

fn prefix(model: &Spt, offset: usize) -> Option<(Range<usize>, String)> {
    let range = |node: &Node| node.span.start as usize..node.span.end as usize;
    let nodes = (0..model.size() as u32).map(|id| &model[NodeId(id)]);
    let instances: Vec<_> = nodes
        .filter(|node| node.span.source == 0 && range(node).contains(&offset))
        .filter(|node| matches!(node.operator, Operator::Prefix { .. }))
        .collect();
    let first = *instances.first()?;
    let Operator::Prefix { action, blockers, .. } = &first.operator else { return None };
    let clocks = model.symbols.names(&first.horizon);
    let (horizon, until) = match &clocks[..] {
        [] => ("its thread takes part in no clock", "now or later".to_owned()),
        _ => {
            ("the clocks that its thread takes part in", format!("before the next tick of `{}`", clocks.join("` or `")))
        }
    };
    let mut lines = vec![
        format!("`{}` {}", model.print_action(*action), role(model, *action)),
        format!("**Horizon** `{}`: {horizon}.", model.symbols.list(&first.horizon)),
    ];
    lines.push(if blockers.is_empty() {
        "**Blockers** none: it never waits for another step.".to_owned()
    } else {
        let partners = blockers.iter().map(|label| label.co()).collect();
        let [own, partners] = [listed(model, blockers, ", "), listed(model, &partners, " or ")];
        format!("**Blockers** {own}: it waits while another thread can do {partners} {until}.")
    });
    if instances.len() > 1 {
        let horizons: Numbered<_> = instances.iter().map(|node| &node.horizon).collect();
        let differ = if horizons.len() > 1 { ", whose horizons differ" } else { "" };
        lines.push(format!("This is the first of its {}{differ}.", counted(instances.len(), "instance")));
    }
    Some((range(first), lines.join("\n\n")))
}

fn role(model: &Spt, action: Action) -> String {
    match action.label() {
        None => "is a silent step.".to_owned(),
        Some(label) if label.name().is_clock() => {
            "is a tick, which all threads of that clock take together.".to_owned()
        }
        Some(label) => format!("meets `{}` in a handshake.", model.symbols.label(label.co())),
    }
}

fn listed(model: &Spt, labels: &Labels, sign: &str) -> String {
    let labels = Vec::from_iter(labels.iter());
    some_of(labels.iter().map(|&one| format!("`{}`", model.symbols.label(one))), MOST_LABELS, sign)
}
