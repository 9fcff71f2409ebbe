//! An invariant over thread counts, in the model's terms.

use crate::base::Ordered;
use crate::engines::Fact;
use crate::model::{Model, Term};

/// One line for each clause.
pub fn invariant(model: &Model, clauses: &[Vec<Fact>]) -> Vec<String> {
    clauses.iter().map(|facts| clause(model, facts)).collect()
}

fn clause(model: &Model, facts: &[Fact]) -> String {
    let (lower, upper): (Vec<_>, Vec<_>) = facts.iter().partition(|fact| fact.at_most.is_none());
    let with = |count: u32, fact: &Fact| match count {
        1 => threads(model, &fact.threads),
        _ => format!("{count} or more of {}", threads(model, &fact.threads)),
    };
    let present: Vec<_> = upper.iter().map(|fact| with(fact.at_most.unwrap_or(0) + 1, fact)).collect();
    let needed: Vec<_> = lower.iter().map(|fact| with(fact.at_least, fact)).collect();
    let number = |count| if count == 1 { "one".to_owned() } else { u32::to_string(&count) };
    match facts {
        [Fact { at_most: Some(0), .. }] => format!("never {}", present[0]),
        [Fact { threads: all, at_most: Some(most), .. }] => {
            format!("at most {} of {}", number(*most), threads(model, all))
        }
        [Fact { threads: all, at_least, .. }] => format!("at least {} of {}", number(*at_least), threads(model, all)),
        _ if lower.is_empty() => format!("never at once: {}", present.join(" and ")),
        _ if upper.is_empty() => format!("always {}", needed.join(" or ")),
        _ => format!("if {}, then {}", present.join(" and "), needed.join(" or ")),
    }
}

/// `Run0, Run0 at !put, … Run59 at !t0`: a thread within a definition goes by its first action.
fn threads(model: &Model, terms: &[Term]) -> String {
    let mut owners = Ordered::<String, Vec<Option<String>>>::default();
    for term in terms {
        let (owner, within) = match model[term.node].owner {
            Some(owner) if model[owner].body == term.node => (model.print(term, 60), None),
            Some(owner) if !model.is_zero(term) => {
                let actions: Vec<_> = model.branches(term).iter().map(|one| model.symbols.action(one.action)).collect();
                (model.instance_name(owner), Some(actions[..actions.len().min(4)].join("+")))
            }
            _ => (format!("`{}`", model.print(term, 40)), None),
        };
        owners.entry(owner).or_default().push(within);
    }
    let show = |(owner, stages): (&String, &Vec<Option<String>>)| match &stages[..] {
        [None] => owner.clone(),
        _ => {
            let mut stages: Vec<_> = stages.iter().map(|stage| stage.as_deref().unwrap_or("its start")).collect();
            stages.splice(stages.len().min(6).., (stages.len() > 6).then_some("…"));
            format!("{owner} (at {})", stages.join(", "))
        }
    };
    let mut shown: Vec<_> = owners.iter().map(show).collect();
    if shown.len() > 5 {
        shown.splice(2..shown.len() - 1, ["…".to_owned()]);
    }
    shown.join(", ")
}
