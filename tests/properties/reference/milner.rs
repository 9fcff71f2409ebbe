//! Bisimilarity as a greatest relation, Definitions 1 and 2, and Hennessy–Milner logic.

use coherer::Property;
use std::collections::BTreeSet;

/// By state, each label with a target.
pub type Graph<L = String> = Vec<BTreeSet<(L, usize)>>;

/// For each state the first one that is related to it, where `answers` must match `steps`.
pub fn bisimilarity<L: Ord>(steps: &Graph<L>, answers: &Graph<L>, alike: impl Fn(usize, usize) -> bool) -> Vec<usize> {
    let states = || 0..steps.len();
    let mut related: Vec<Vec<_>> = states().map(|p| states().map(|q| alike(p, q)).collect()).collect();
    loop {
        let matched = |p: usize, q: usize| {
            steps[p].iter().all(|(a, after)| answers[q].iter().any(|(b, other)| a == b && related[*after][*other]))
        };
        let keeps = |p: usize, q: usize| related[p][q] && matched(p, q) && matched(q, p);
        let next: Vec<Vec<_>> = states().map(|p| states().map(|q| keeps(p, q)).collect()).collect();
        if next == related {
            return related.iter().map(|row| row.iter().position(|&is| is).expect("it is reflexive")).collect();
        }
        related = next;
    }
}

pub fn reach(graph: &Graph, from: usize, allowed: impl Fn(&str) -> bool) -> BTreeSet<usize> {
    let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
    while let Some(state) = pending.pop() {
        pending.extend(graph[state].iter().filter(|(a, to)| allowed(a) && seen.insert(*to)).map(|edge| edge.1));
    }
    seen
}

/// Two graphs as one. The states of the second come after those of the first.
pub fn beside(first: &Graph, second: &Graph) -> Graph {
    let moved = second.iter().map(|edges| edges.iter().map(|(a, to)| (a.clone(), first.len() + to)).collect());
    first.iter().cloned().chain(moved).collect()
}

/// The strong or the weak steps of a graph, and the bisimilarity that goes with them.
pub struct View {
    pub steps: Graph,
    pub class: Vec<usize>,
}

impl View {
    pub fn new(graph: &Graph, weak: bool) -> Self {
        let silent: Vec<_> = (0..graph.len()).map(|state| reach(graph, state, |a| a == "tau")).collect();
        let weak_steps = |before: &BTreeSet<usize>| {
            let edges = before.iter().flat_map(|&state| &graph[state]);
            let longer = edges.flat_map(|(a, to)| silent[*to].iter().map(|&end| (a.clone(), end)));
            longer.chain(before.iter().map(|&end| ("tau".to_owned(), end))).collect()
        };
        let steps = if weak { silent.iter().map(weak_steps).collect() } else { graph.clone() };
        Self { class: bisimilarity(graph, &steps, |_, _| true), steps }
    }

    pub fn after<'a>(&'a self, state: usize, action: &'a str) -> impl Iterator<Item = usize> + 'a {
        self.steps[state].iter().filter(move |edge| edge.0 == action).map(|edge| edge.1)
    }

    pub fn passes(&self, state: usize, property: Property) -> bool {
        let commutes = matches!(property, Property::Confluent | Property::WeaklyConfluent);
        let ends = |from, action: &str| BTreeSet::from_iter(self.after(from, action).map(|end| self.class[end]));
        let fine = |(a, p): &(String, usize), (b, q): &(String, usize)| {
            if a == b { self.class[*p] == self.class[*q] } else { !commutes || !ends(*p, b).is_disjoint(&ends(*q, a)) }
        };
        self.steps[state].iter().all(|one| self.steps[state].iter().all(|other| fine(one, other)))
    }

    pub fn holds(&self, root: usize, property: Property) -> bool {
        reach(&self.steps, root, |_| true).into_iter().all(|state| self.passes(state, property))
    }

    /// By state, whether it satisfies the formula that `text` starts with, which is consumed.
    pub fn satisfy(&self, text: &mut &str) -> Vec<bool> {
        let eat = |text: &mut &str, word: &str| text.strip_prefix(word).map(|rest| *text = rest).is_some();
        if let Some(word) = ["tt", "ff"].into_iter().find(|word| eat(text, word)) {
            return vec![word == "tt"; self.steps.len()];
        } else if eat(text, "(") {
            let mut truth = self.satisfy(text);
            while let Some(sign) = [" and ", " or "].into_iter().find(|sign| eat(text, sign)) {
                let both = truth.into_iter().zip(self.satisfy(text));
                truth = both.map(|(x, y)| if sign == " or " { x || y } else { x && y }).collect();
            }
            assert!(eat(text, ")"), "{text}");
            return truth;
        }
        let brackets = [("<<", ">>"), ("[[", "]]"), ("<", ">"), ("[", "]")];
        let (open, close) = brackets.into_iter().find(|(open, _)| eat(text, open)).expect("it is a modality");
        let action;
        (action, *text) = text.split_once(close).expect("it is closed");
        let (body, some) = (self.satisfy(text), open.starts_with('<'));
        (0..self.steps.len()).map(|state| self.after(state, action).any(|to| body[to] == some) == some).collect()
    }
}
