//! Formulas by iteration on sets of states, and the relations between states by their definitions.

use std::collections::{BTreeSet, VecDeque};

pub const ACTIONS: [&str; 3] = ["tau", "a", "'b"];
const TAU: usize = 0;

pub type States = BTreeSet<usize>;

/// For each state, the numbers of the actions and targets of its steps.
#[derive(Clone, Debug)]
pub struct Graph(pub Vec<Vec<(usize, usize)>>);

#[derive(Clone, Debug)]
pub enum Formula {
    Constant(bool),
    /// Of a closed formula.
    Not(Box<Formula>),
    Junction {
        every: bool,
        parts: Box<[Formula; 2]>,
    },
    Modal {
        every: bool,
        weak: bool,
        actions: Vec<usize>,
        body: Box<Formula>,
    },
    Fixed {
        greatest: bool,
        body: Box<Formula>,
    },
    /// The depth of its fixed point, from the outermost one.
    Variable(usize),
}

impl Graph {
    fn states(&self) -> std::ops::Range<usize> {
        0..self.0.len()
    }

    fn strong(&self, from: &States, action: usize) -> States {
        from.iter().flat_map(|&state| &self.0[state]).filter(|step| step.0 == action).map(|step| step.1).collect()
    }

    fn settled(&self, from: &States) -> States {
        self.states().fold(from.clone(), |states, _| &states | &self.strong(&states, TAU))
    }

    pub fn after(&self, from: &States, action: usize, weak: bool) -> States {
        match (weak, action) {
            (false, _) => self.strong(from, action),
            (true, TAU) => self.settled(from),
            (true, _) => self.settled(&self.strong(&self.settled(from), action)),
        }
    }

    pub fn satisfying(&self, formula: &Formula, values: &[States]) -> States {
        let such_that = |test: &dyn Fn(usize) -> bool| self.states().filter(|&state| test(state)).collect::<States>();
        match formula {
            Formula::Constant(value) => such_that(&|_| *value),
            Formula::Not(inner) => &such_that(&|_| true) - &self.satisfying(inner, values),
            Formula::Variable(depth) => values[*depth].clone(),
            Formula::Junction { every, parts } => {
                let [left, right] = parts.each_ref().map(|part| self.satisfying(part, values));
                if *every { &left & &right } else { &left | &right }
            }
            Formula::Modal { every, weak, actions, body } => {
                let good = self.satisfying(body, values);
                such_that(&|state| {
                    let mut targets = actions.iter().flat_map(|&action| self.after(&[state].into(), action, *weak));
                    if *every { targets.all(|one| good.contains(&one)) } else { targets.any(|one| good.contains(&one)) }
                })
            }
            Formula::Fixed { greatest, body } => {
                let mut value = such_that(&|_| *greatest);
                loop {
                    let next = self.satisfying(body, &[values, std::slice::from_ref(&value)].concat());
                    if next == value {
                        return value;
                    }
                    value = next;
                }
            }
        }
    }

    /// The length of a shortest trace of `left` that `right` lacks.
    pub fn missing_trace(&self, left: usize, right: usize, weak: bool) -> Option<usize> {
        let mut met = BTreeSet::new();
        let mut pending = VecDeque::from([(States::from([left]), States::from([right]), 0)]);
        while let Some((own, other, length)) = pending.pop_front() {
            if own.is_empty() || !met.insert((own.clone(), other.clone())) {
                continue;
            }
            if other.is_empty() {
                return Some(length);
            }
            for action in usize::from(weak)..ACTIONS.len() {
                pending.push_back((self.after(&own, action, weak), self.after(&other, action, weak), length + 1));
            }
        }
        None
    }

    /// The greatest simulation, or with `symmetric` the greatest bisimulation.
    pub fn similarity(&self, weak: bool, symmetric: bool) -> BTreeSet<(usize, usize)> {
        let mut pairs: BTreeSet<_> =
            self.states().flat_map(|left| self.states().map(move |right| (left, right))).collect();
        loop {
            let matches = |left: usize, right: usize| {
                self.0[left].iter().all(|&(action, target)| {
                    self.after(&[right].into(), action, weak).iter().any(|&answer| pairs.contains(&(target, answer)))
                })
            };
            let stays = |&(left, right): &(usize, usize)| matches(left, right) && (!symmetric || matches(right, left));
            let next: BTreeSet<_> = pairs.iter().copied().filter(stays).collect();
            if next == pairs {
                return pairs;
            }
            pairs = next;
        }
    }

    pub fn congruent(&self, left: usize, right: usize) -> bool {
        let bisimilar = self.similarity(true, true);
        let matches = |own: usize, other: usize| {
            self.0[own].iter().all(|&(action, target)| {
                let from = if action == TAU { self.strong(&[other].into(), TAU) } else { [other].into() };
                self.after(&from, action, true).iter().any(|&answer| bisimilar.contains(&(target, answer)))
            })
        };
        matches(left, right) && matches(right, left)
    }
}
