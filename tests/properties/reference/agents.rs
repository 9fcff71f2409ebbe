//! Milner's rules for CCS on syntax trees, with no law applied.

use super::milner::Graph;
use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Tau,
    /// A name, and whether it is the co-name.
    Label(char, bool),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Agent {
    Nil,
    Prefix(Action, Rc<Agent>),
    Sum(Rc<Agent>, Rc<Agent>),
    Par(Rc<Agent>, Rc<Agent>),
    Restrict(Rc<Agent>, Vec<char>),
    /// Each new action with its old name.
    Relabel(Rc<Agent>, Vec<(Action, char)>),
    Name(usize),
}

impl Action {
    fn co(self) -> Self {
        if let Self::Label(name, co) = self { Self::Label(name, !co) } else { self }
    }

    fn under(self, rules: &[(Self, char)]) -> Self {
        let Self::Label(name, co) = self else { return self };
        rules.iter().find(|rule| rule.1 == name).map_or(self, |&(new, _)| if co { new.co() } else { new })
    }
}

impl Agent {
    fn steps(&self, bodies: &[Rc<Self>]) -> Vec<(Action, Rc<Self>)> {
        let of = |agent: &Self| agent.steps(bodies).into_iter();
        match self {
            Self::Nil => Vec::new(),
            Self::Prefix(action, then) => vec![(*action, then.clone())],
            Self::Sum(p, q) => of(p).chain(of(q)).collect(),
            Self::Par(p, q) => {
                let (left, right) = (p.steps(bodies), q.steps(bodies));
                let par = |p: &Rc<Self>, q: &Rc<Self>| Rc::new(Self::Par(p.clone(), q.clone()));
                let mut steps = Vec::from_iter(right.iter().map(|(b, after)| (*b, par(p, after))));
                for (a, one) in &left {
                    let partners = right.iter().filter(|(b, _)| *a != Action::Tau && *b == a.co());
                    steps.extend(partners.map(|(_, other)| (Action::Tau, par(one, other))).chain([(*a, par(one, q))]));
                }
                steps
            }
            Self::Restrict(p, names) => of(p)
                .filter(|(a, _)| !matches!(a, Action::Label(name, _) if names.contains(name)))
                .map(|(a, after)| (a, Self::Restrict(after, names.clone()).into()))
                .collect(),
            Self::Relabel(p, rules) => {
                of(p).map(|(a, after)| (a.under(rules), Self::Relabel(after, rules.clone()).into())).collect()
            }
            Self::Name(index) => bodies[*index].steps(bodies),
        }
    }

    /// `None` if it has more than `most` derivatives.
    pub fn graph(self: Rc<Self>, bodies: &[Rc<Self>], most: usize) -> Option<Graph> {
        let (mut states, mut graph) = (vec![self], Graph::new());
        while let Some(state) = states.get(graph.len()) {
            let mut edges = Vec::new();
            for (action, target) in state.steps(bodies) {
                let number = states.iter().position(|known| *known == target).unwrap_or(states.len());
                states.extend((number == states.len()).then_some(target));
                edges.push((action.to_string(), (number < most).then_some(number)?));
            }
            graph.push(edges.into_iter().collect());
        }
        Some(graph)
    }

    /// With only the brackets that a place needs which binds as tightly as `level`.
    pub fn text(&self, level: u8) -> String {
        let list = |items: Vec<String>| items.join(", ");
        let (own, text) = match self {
            Self::Sum(p, q) => (0, format!("{} + {}", p.text(0), q.text(1))),
            Self::Par(p, q) => (1, format!("{} | {}", p.text(1), q.text(2))),
            Self::Prefix(action, then) => (2, format!("{action}.{}", then.text(2))),
            Self::Restrict(p, names) => {
                (3, format!("{} \\ {{{}}}", p.text(3), list(names.iter().map(char::to_string).collect())))
            }
            Self::Relabel(p, rules) => {
                (3, format!("{}[{}]", p.text(3), list(rules.iter().map(|(new, old)| format!("{new}/{old}")).collect())))
            }
            Self::Nil => (3, "0".into()),
            Self::Name(index) => (3, format!("A{index}")),
        };
        if own < level { format!("({text})") } else { text }
    }
}

impl Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tau => write!(out, "tau"),
            Self::Label(name, co) => write!(out, "{}{name}", if *co { "'" } else { "" }),
        }
    }
}
