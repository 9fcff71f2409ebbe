//! Every property of one process side by side, and Milner's Separation Condition.

use super::Options;
use crate::model::{Goal, Horizon, Labels, Model, Names, Operator, Potentials, Term, labels_on};
use crate::report::{Separation, Table};
use crate::syntax::{Diagnostic, Property};

/// Decides each property that is about one process, for `process` or the one that the file is about.
pub fn compare(model: &Model, process: Option<&str>, options: &Options) -> Result<Table, Diagnostic> {
    let mut model = model.clone();
    let subject = model.subject(process)?;
    let goal = |property| Goal { prove: true, property, subjects: vec![subject.clone()], for_all: Vec::new() };
    let esterel = model.default_property() == Property::Constructive;
    let applies = |&property: &Property| property.arity() == 1 && (esterel || property != Property::Constructive);
    model.goals = Property::all().filter(applies).map(goal).collect();
    model.default_goal = false;
    let mut options = options.clone();
    options.suggest = false;
    let separation = model
        .in_calculus(subject.text.as_deref())
        .ok()
        .and_then(|(model, subject)| separation(&model, subject.node.into()));
    Ok(Table { report: super::check(&model, &options)?, separation })
}

/// `None` unless the term is a parallel composition under a restriction.
fn separation(model: &Model, term: Term) -> Option<Separation> {
    let (mut body, mut restricted) = (model.resolve(&term), Names::default());
    while matches!(model[body.node].operator, Operator::Bind(..)) {
        let (inner, bound) = model.enter_apart(&body);
        (body, restricted) = (model.resolve(&inner), restricted.union(&bound));
    }
    let (mut pending, mut parts) = (vec![(body, 1)], Vec::new());
    while let Some((term, copies)) = pending.pop() {
        let inner = model.resolve(&term);
        let times = if let Operator::Copies(_, count) = model[inner.node].operator { count } else { 1 };
        match model[inner.node].operator {
            Operator::Par(_) | Operator::Copies(..) => {
                pending.extend(
                    model
                        .operands(inner.node)
                        .iter()
                        .rev()
                        .map(|&part| (model.operand(&inner, part), copies.max(times))),
                );
            }
            _ => parts.extend(std::iter::repeat_n(term, copies.min(2) as usize)),
        }
    }
    if parts.len() < 2 || model[model.resolve(&term).node].thread || restricted.is_empty() {
        return None;
    }
    let (mut potentials, mut owners, mut violations) =
        (Potentials::default(), crate::base::Ordered::default(), Vec::new());
    let hidden: Labels = labels_on(&restricted);
    for (index, part) in parts.iter().enumerate() {
        for label in potentials.of(model, part, &Horizon::default()).iter() {
            let pair = |other: usize| format!("`{}` and `{}`", model.print(&parts[other], 60), model.print(part, 60));
            let (own, name) = (*owners.entry(label).or_insert(index), model.symbols.name(label.name()));
            match owners.get(&label.co()).filter(|&&other| other != index && !hidden.contains(label)) {
                _ if violations.len() == 8 => {}
                _ if own != index => violations.push(format!("{} both have {}", pair(own), model.symbols.label(label))),
                Some(&other) => violations.push(format!("{} meet on `{name}`, which is not restricted", pair(other))),
                None => {}
            }
        }
    }
    Some(Separation { holds: violations.is_empty(), violations })
}
