//! An invariant over thread counts, in the model's terms.

use crate::base::{Numbered, Ordered};
use crate::engines::Fact;
use crate::model::{NodeId, Operator, Spt, Term};
use rustc_hash::FxHashMap;

/// One line for each clause. Clauses that are shortened to the same line have it once.
pub fn invariant(model: &Spt, clauses: &[Vec<Fact>]) -> Vec<String> {
    let titles = titles(model, clauses.iter().flatten().flat_map(|fact| &fact.threads));
    clauses.iter().map(|facts| clause(&titles, facts)).collect::<Numbered<_>>().into_iter().collect()
}

fn clause(titles: &Titles, facts: &[Fact]) -> String {
    let (lower, upper): (Vec<_>, Vec<_>) = facts.iter().partition(|fact| fact.at_most.is_none());
    let with = |count: u32, fact: &Fact| match count {
        1 => threads(titles, &fact.threads),
        _ => format!("{count} or more of {}", threads(titles, &fact.threads)),
    };
    let present: Vec<_> = upper.iter().map(|fact| with(fact.at_most.unwrap_or(0) + 1, fact)).collect();
    let needed: Vec<_> = lower.iter().map(|fact| with(fact.at_least, fact)).collect();
    let number = |count| if count == 1 { "one".to_owned() } else { u32::to_string(&count) };
    match facts {
        [Fact { at_most: Some(0), .. }] => format!("never {}", present[0]),
        [Fact { threads: all, at_most: Some(most), .. }] => {
            format!("at most {} of {}", number(*most), threads(titles, all))
        }
        [Fact { threads: all, at_least, .. }] => format!("at least {} of {}", number(*at_least), threads(titles, all)),
        _ if lower.is_empty() => format!("never at once: {}", present.join(" and ")),
        _ if upper.is_empty() => format!("always {}", needed.join(" or ")),
        _ => format!("if {}, then {}", present.join(" and "), needed.join(" or ")),
    }
}

/// By thread: its definition, and its stage unless it is at the start.
type Titles = Ordered<Term, (String, Option<String>)>;

/// A thread within a definition goes by its first actions, and by more only where those are ambiguous.
fn titles<'t>(model: &Spt, terms: impl Iterator<Item = &'t Term>) -> Titles {
    let mut titles = Titles::default();
    let mut ranks = FxHashMap::default();
    for term in terms.collect::<Numbered<_>>() {
        let title = match model[term.node].owner {
            Some(owner) if model[owner].body == term.node => (model.print(term, 60), None),
            Some(owner) if !model.is_zero(term) => {
                let ranks = ranks.entry(owner).or_insert_with(|| namesakes(model, model[owner].body));
                let rank = ranks.get(&term.node).map_or(String::new(), |&rank| ordinal(rank) + " ");
                (model.instance_name(owner), Some(rank + &actions(model, term)))
            }
            _ => (format!("`{}`", model.print(term, 40)), None),
        };
        titles.insert(term.clone(), title);
    }
    let mut uses = FxHashMap::<_, usize>::default();
    titles.values().for_each(|title| *uses.entry(title.clone()).or_default() += 1);
    for (term, title) in titles.iter_mut().filter(|(_, title)| uses[&**title] > 1) {
        let pair = |&(from, to): &_| format!(" with {} = {}", model.symbols.name(from), model.symbols.name(to));
        title.1.iter_mut().for_each(|stage| stage.extend(term.renaming.pairs().iter().map(pair)));
    }
    titles
}

fn actions(model: &Spt, term: &Term) -> String {
    model.branches(term).iter().take(4).map(|one| model.print_action(one.action)).collect::<Vec<_>>().join("+")
}

/// The stages of a body that share their first actions with another, each with its rank among those in the text.
fn namesakes(model: &Spt, body: NodeId) -> FxHashMap<NodeId, usize> {
    let mut stages = Ordered::<String, Vec<NodeId>>::default();
    let mut pending = vec![(body, false)];
    while let Some((id, summand)) = pending.pop() {
        let operator = &model[id].operator;
        if !summand && matches!(operator, Operator::Prefix { .. } | Operator::Sum(_)) {
            stages.entry(actions(model, &id.into())).or_default().push(id);
        }
        if !matches!(operator, Operator::Call(..)) {
            pending.extend(model.operands(id).iter().rev().map(|&part| (part, matches!(operator, Operator::Sum(_)))));
        }
    }
    stages.into_values().filter(|alike| alike.len() > 1).flat_map(|alike| alike.into_iter().zip(1..)).collect()
}

fn ordinal(rank: usize) -> String {
    let ending = match (rank % 100, rank % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{rank}{ending}")
}

/// `Lock, Job (at 1st !get, 2nd !get, !give)`.
fn threads(titles: &Titles, terms: &[Term]) -> String {
    let mut owners = Ordered::<String, Vec<Option<String>>>::default();
    for (owner, stage) in terms.iter().map(|term| titles[term].clone()) {
        owners.entry(owner).or_default().push(stage);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Source;

    /// The lines for `copies` clauses, each of which allows one thread among the later stages of the main process.
    fn lines(text: &str, copies: usize) -> Vec<String> {
        let model = Spt::new(Source::new("m", text).unwrap()).unwrap();
        let next = |term: &Term| model.branches(term).first().map(|branch| branch.then.clone());
        let first = model.open(&model.main.unwrap().into(), &Default::default()).unwrap().threads;
        let stages = first.iter().flat_map(|(term, _)| std::iter::successors(next(term), next));
        let threads: Vec<_> = stages.filter(|term| !model.is_zero(term)).collect();
        let clause = |_| vec![Fact { threads: threads.clone(), at_least: 0, at_most: Some(1) }];
        invariant(&model, &Vec::from_iter((0..copies).map(clause)))
    }

    #[test]
    fn stages_with_one_action_are_told_apart() {
        let ranked = lines("Job := !take. !get. !put. !get. 0; Job", 1);
        assert_eq!(ranked, ["at most one of Job (at 1st !get, !put, 2nd !get)"]);
        let renamed = lines("Job(x) := !take. !get. !x. 0; Job(a) | Job(b)", 1);
        assert_eq!(renamed, ["at most one of Job (at !get with x = a, !a, !get with x = b, !b)"]);
    }

    #[test]
    fn no_line_is_repeated() {
        assert_eq!(lines("Job := !take. !get. 0; Job", 2), ["at most one of Job (at !get)"]);
    }
}
