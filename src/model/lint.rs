//! Warnings about binders that cannot do what they were written for.

use super::{Horizon, Model, Name, NodeId, Operator, Potentials};
use crate::syntax::{Diagnostic, nearest};
use rustc_hash::FxHashSet;

/// A generated model may repeat one slip thousands of times.
const MOST: usize = 20;

/// One warning for each place in the text, however many instances it has.
pub fn lint(model: &Model) -> Vec<Diagnostic> {
    let (mut warnings, mut warned, mut potentials) = (Vec::new(), FxHashSet::default(), Potentials::default());
    for id in model.nodes_from(0) {
        match &model[id].operator {
            Operator::Bind(names, body) => {
                for &(name, span) in names {
                    if warnings.len() < MOST
                        && !warned.contains(&span)
                        && let Some(warning) = misuse(model, name, *body, &mut potentials)
                    {
                        warned.insert(span);
                        warnings.push(warning.at(model.place(span)));
                    }
                }
            }
            Operator::Call(instance, arguments) if warnings.len() < MOST => {
                let (instance_name, instance) = (|| model.instance_name(*instance), &model[*instance]);
                let unused = |&&(name, _): &&(Name, Name)| {
                    !model[instance.body].free.contains(name) && !instance.channels.contains(&name)
                };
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

fn misuse(model: &Model, name: Name, body: NodeId, potentials: &mut Potentials) -> Option<Diagnostic> {
    let text = model.symbols.spelling(name);
    if !model[body].free.contains(name) {
        let others = model[body].free.iter().filter(|other| other.is_clock() == name.is_clock());
        let hint = nearest(text, others.map(|other| model.symbols.spelling(other)))
            .map_or_else(|| "remove it from the list".to_owned(), |other| format!("did you mean `{other}`?"));
        let kind = if name.is_clock() { "hidden clock" } else { "restricted channel" };
        return Some(Diagnostic::warning(format!("the {kind} `{text}` never occurs")).hint(hint));
    }
    if name.is_clock() {
        return None;
    }
    let offered = potentials.of(model, &body.into(), &Horizon::default());
    let consequence = match [name.label(), name.label().co()].map(|label| offered.contains(label)) {
        [true, true] => return None,
        [true, false] => format!("nothing in its scope offers `!{text}`, so `?{text}` never fires"),
        [false, true] => format!("nothing in its scope offers `?{text}`, so `!{text}` never fires"),
        [false, false] => "it stands only in blocking sets, where it blocks nothing".to_owned(),
    };
    let warning = Diagnostic::warning(format!("the restricted channel `{text}` has no partner")).note(consequence);
    Some(warning.hint("add the partner, check its spelling, or take the channel out of the restriction"))
}
