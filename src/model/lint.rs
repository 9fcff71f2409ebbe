//! Warnings about binders that cannot do what they were written for.

use super::node::bound_by;
use super::{Horizon, Labels, Name, Names, NodeId, Operator, Potentials, Spt};
use crate::base::budget;
use crate::syntax::{Diagnostic, Span, nearest};
use rustc_hash::FxHashSet;

/// A generated model may repeat one slip thousands of times.
const MOST: usize = 20;

/// One warning for each place in the text, however many instances it has, among the nodes from `first` on.
///
/// The list ends early if the running budget is met.
pub fn lint(model: &Spt, first: usize) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut warned = FxHashSet::default();
    let mut potentials = Potentials::default();
    for (count, id) in model.nodes_from(first).enumerate() {
        if budget::pace(count).is_err() {
            break;
        }
        match &model[id].operator {
            Operator::Bind(names, body) => {
                let binds_channel =
                    || names.iter().any(|&(name, _)| !name.is_clock() && model[*body].free.contains(name));
                let mut offered = Labels::default();
                if warnings.len() < MOST && binds_channel() {
                    let Ok(labels) = potentials.paced(model, &(*body).into(), &Horizon::default(), budget::pace) else {
                        break;
                    };
                    offered = labels;
                }
                for &(name, span) in names {
                    if warnings.len() < MOST
                        && !warned.contains(&span)
                        && let Some(warning) = misuse(model, name, names, *body, &offered)
                    {
                        warned.insert(span);
                        warnings.push(warning.at(model.place(span)));
                    }
                }
            }
            Operator::Call(instance, arguments) if warnings.len() < MOST => {
                let (instance_name, instance) = (|| model.instance_name(*instance), &model[*instance]);
                let formal: Names = instance.channels.iter().copied().collect();
                let unused =
                    |&&(name, _): &&(Name, Name)| !model[instance.body].free.contains(name) && !formal.contains(name);
                if let Some((name, _)) = arguments.pairs().iter().find(unused).filter(|_| warned.insert(model[id].span))
                {
                    let message = format!("`{}` does not occur in `{}`", model.symbols.name(*name), instance_name());
                    warnings
                        .push(Diagnostic::warning(message).at(model.place(model[id].span)).hint("remove its renaming"));
                }
            }
            _ => {}
        }
    }
    warnings
}

fn misuse(model: &Spt, name: Name, binder: &[(Name, Span)], body: NodeId, offered: &Labels) -> Option<Diagnostic> {
    let text = model.symbols.spelling(name);
    if !model[body].free.contains(name) {
        let listed = bound_by(binder);
        let others = model[body].free.iter().filter(|other| other.is_clock() == name.is_clock());
        let namesake = model.symbols.find(text, !name.is_clock()).is_some_and(|other| model[body].free.contains(other));
        // A name that the list has already is not what this one was meant to be.
        let others = others.filter(|&other| !listed.contains(other));
        let hint = match nearest(text, others.map(|other| model.symbols.spelling(other))) {
            _ if namesake && name.is_clock() => format!("`{text}` is a channel here: restrict it with `\\ [{text}]`"),
            _ if namesake => format!("`{text}` is a clock here: hide it with `/ [{text}]`"),
            Some(other) => format!("did you mean `{other}`?"),
            None => "remove it from the list".to_owned(),
        };
        let kind = if name.is_clock() { "hidden clock" } else { "restricted channel" };
        return Some(Diagnostic::warning(format!("the {kind} `{text}` never occurs")).hint(hint));
    }
    if name.is_clock() {
        return None;
    }
    let consequence = match [name.label(), name.label().co()].map(|label| offered.contains(label)) {
        [true, true] => return None,
        [true, false] => format!("nothing in its scope offers `!{text}`, so `?{text}` never fires"),
        [false, true] => format!("nothing in its scope offers `?{text}`, so `!{text}` never fires"),
        [false, false] => "it stands only in blocking sets, where it blocks nothing".to_owned(),
    };
    let warning = Diagnostic::warning(format!("the restricted channel `{text}` has no partner")).note(consequence);
    Some(warning.hint("add the partner, check its spelling, or take the channel out of the restriction"))
}
