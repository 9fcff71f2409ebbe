//! Figure 1 of the paper, with hiding and several clocks.

use super::Reference;
use crate::term::{Action, Horizon, Labels, Names, Term};
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

type Blocking = BTreeSet<(Horizon, Labels)>;
type Prediction<'r> = Rc<dyn Fn(&Horizon) -> Labels + 'r>;

#[derive(Clone)]
pub struct Transition<'r> {
    pub action: Action,
    pub blocking: Blocking,
    pub prediction: Prediction<'r>,
    pub target: Term,
}

impl Transition<'_> {
    /// \[B\](C).
    pub fn blockers(&self, horizon: &Horizon) -> Labels {
        self.blocking.iter().filter(|(own, _)| own.is_subset(horizon)).flat_map(|(_, labels)| labels.clone()).collect()
    }
}

pub fn subsets(clocks: &Horizon) -> Vec<Horizon> {
    let subset = |mask: usize| (0..).zip(clocks).filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, c)| *c).collect();
    (0..1 << clocks.len()).map(subset).collect()
}

fn eschews(prediction: &Prediction, blocking: &Blocking) -> bool {
    blocking.iter().all(|(horizon, labels)| prediction(horizon).iter().all(|label| !labels.contains(&label.co())))
}

fn plus<'r>(left: &Prediction<'r>, right: &Prediction<'r>) -> Prediction<'r> {
    let (left, right) = (left.clone(), right.clone());
    Rc::new(move |horizon| &left(horizon) | &right(horizon))
}

fn without(labels: &Labels, names: &Names) -> Labels {
    labels.iter().filter(|label| !label.is_on(names)).copied().collect()
}

impl Reference<'_> {
    pub fn transitions(&self, term: &Term) -> Vec<Transition<'_>> {
        match term {
            Term::Zero(_) => Vec::new(),
            Term::Prefix(action, blockers, then) => vec![Transition {
                action: *action,
                blocking: [(self.horizon(then), blockers.clone())].into(),
                prediction: Rc::new(|_| Labels::new()),
                target: Term::clone(then),
            }],
            Term::Sum(left, right) => [self.sum(left, right), self.sum(right, left)].concat(),
            Term::Par(left, right) => {
                let (lefts, rights) = (self.transitions(left), self.transitions(right));
                let mut all = Vec::new();
                all.extend(lefts.iter().filter_map(|step| self.par(step, right, |own, other| own.par(other))));
                all.extend(rights.iter().filter_map(|step| self.par(step, left, |own, other| other.par(own))));
                all.extend(lefts.iter().flat_map(|one| rights.iter().filter_map(|other| com(one, other))));
                all
            }
            Term::Bind(body, names) => {
                self.transitions(body).into_iter().filter_map(|step| bind(step, names)).collect()
            }
            Term::Call(index, renaming) => self.transitions(&self.body(*index, renaming)),
        }
    }

    fn sum(&self, chosen: &Term, other: &Term) -> Vec<Transition<'_>> {
        let mut steps = self.transitions(chosen);
        for step in &mut steps {
            let rivals = &self.initials(other) - &[step.action, Action::Tau].into();
            step.prediction = plus(&step.prediction, &(Rc::new(move |_: &Horizon| rivals.clone()) as Prediction));
        }
        steps
    }

    fn par<'r>(
        &'r self,
        step: &Transition<'r>,
        other: &Rc<Term>,
        join: fn(Term, Term) -> Term,
    ) -> Option<Transition<'r>> {
        let beside = other.clone();
        let potential: Prediction = Rc::new(move |horizon| self.potential(&beside, horizon));
        (!step.action.is_on(&self.horizon(other)) && eschews(&potential, &step.blocking)).then(|| Transition {
            prediction: plus(&step.prediction, &potential),
            target: join(step.target.clone(), Term::clone(other)),
            ..step.clone()
        })
    }

    /// iA.
    fn initials(&self, thread: &Term) -> Labels {
        match thread {
            Term::Zero(_) => Labels::new(),
            Term::Prefix(action, ..) => [*action].into(),
            Term::Sum(left, right) => &self.initials(left) | &self.initials(right),
            Term::Call(index, renaming) => self.initials(&self.body(*index, renaming)),
            Term::Par(..) | Term::Bind(..) => unreachable!("the sides of a sum are threads"),
        }
    }

    /// iA*.
    pub fn potential(&self, term: &Term, horizon: &Horizon) -> Labels {
        let key = (term.clone(), horizon.clone());
        let search = || {
            let labels =
                self.free(term).into_iter().flat_map(|n| [Action::Input(n), Action::Output(n), Action::Tick(n)]);
            labels.filter(|&label| self.predicts(term, horizon, label, &mut HashSet::new())).collect()
        };
        self.potentials.borrow_mut().entry(key).or_insert_with(search).clone()
    }

    fn predicts(&self, term: &Term, horizon: &Horizon, label: Action, seen: &mut HashSet<(Term, Horizon)>) -> bool {
        match term {
            Term::Zero(_) => false,
            Term::Prefix(action, _, then) => {
                *action == label
                    || !self.immediate && !action.is_on(horizon) && self.predicts(then, horizon, label, seen)
            }
            Term::Sum(left, right) | Term::Par(left, right) => {
                self.predicts(left, horizon, label, seen) || self.predicts(right, horizon, label, seen)
            }
            Term::Bind(body, names) => !label.is_on(names) && self.predicts(body, &(horizon - names), label, seen),
            Term::Call(index, renaming) => {
                seen.insert((term.clone(), horizon.clone()))
                    && self.predicts(&self.body(*index, renaming), horizon, label, seen)
            }
        }
    }
}

fn com<'r>(left: &Transition<'r>, right: &Transition<'r>) -> Option<Transition<'r>> {
    let partners = left.action != Action::Tau && left.action.co() == right.action;
    (partners && eschews(&left.prediction, &right.blocking) && eschews(&right.prediction, &left.blocking)).then(|| {
        Transition {
            action: if left.action.is_tick() { left.action } else { Action::Tau },
            blocking: &left.blocking | &right.blocking,
            prediction: plus(&left.prediction, &right.prediction),
            target: left.target.clone().par(right.target.clone()),
        }
    })
}

/// Restriction stops a step on one of its channels, and hiding makes a tick of one of its clocks silent.
fn bind<'r>(step: Transition<'r>, names: &Names) -> Option<Transition<'r>> {
    let (bound, inner, own) = (step.action.is_on(names), step.prediction, names.clone());
    (!bound || step.action.is_tick()).then(|| Transition {
        action: if bound { Action::Tau } else { step.action },
        blocking: step.blocking.iter().map(|(horizon, labels)| (horizon - names, without(labels, names))).collect(),
        prediction: Rc::new(move |horizon| without(&inner(&(horizon - &own)), &own)),
        target: step.target.bind(names.clone()),
    })
}
