//! A case: what is known of some state. It names a few distinct threads, its *members*, and there may be any others.

use super::blocking::{Blocking, Firing, Fresh, Role};
use super::format::Fact;
use super::formula::Formula;
use super::linear::Values;
use super::net::{Member, Net, StageId, StemId};
use super::solver::{Outcome, solve};
use super::term::{Atom, Term};
use crate::base::{Stop, Watch};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What all cases of one family share.
pub struct Context<'n> {
    pub net: &'n Net,
    pub blocking: Blocking<'n>,
    pub watch: &'n Watch,
}

/// Something that holds of every thread. It is given the members so far, of which the last is the thread.
type Law<'n> = Rc<dyn Fn(&[Member], &mut Fresh) -> Formula + 'n>;

#[derive(Clone)]
pub struct Case<'n> {
    pub context: &'n Context<'n>,
    pub members: Vec<Member>,
    pub formulas: Vec<Formula>,
    pub fresh: Fresh,
    laws: Vec<Law<'n>>,
    /// Whether the state is a deadlock.
    pub deadlock: bool,
    /// Members that cannot take part in a tick of a clock.
    pub late: Vec<(usize, StemId)>,
    /// The arguments of the threads that break a `never` fact, if that is what the case says.
    #[cfg(feature = "prover")]
    pub offenders: Vec<Term>,
}

/// The members that take part in a step that is no tick, each with its firing.
pub type Step<'n> = Vec<(usize, Firing<'n>)>;

impl<'n> Case<'n> {
    /// Any state of any instance.
    pub fn new(context: &'n Context<'n>) -> Self {
        let formulas = vec![context.net.domain.clone()];
        Self {
            context,
            members: Vec::new(),
            formulas,
            fresh: Fresh::default(),
            laws: Vec::new(),
            deadlock: false,
            late: Vec::new(),
            #[cfg(feature = "prover")]
            offenders: Vec::new(),
        }
    }

    pub fn assume(&mut self, formula: Formula) {
        if !formula.is_true() {
            self.formulas.push(formula);
        }
    }

    pub fn assuming(&self, formula: Formula) -> Self {
        let mut case = self.clone();
        case.assume(formula);
        case
    }

    #[cfg(feature = "prover")]
    pub fn about(self, offenders: Vec<Term>) -> Self {
        Self { offenders, ..self }
    }

    pub fn is_absurd(&self) -> bool {
        self.formulas.iter().any(Formula::is_false)
    }

    /// Assumes something of every thread: the members, and those that are named later.
    pub fn assume_of_all(&mut self, law: impl Fn(&[Member], &mut Fresh) -> Formula + 'n) {
        for count in 1..=self.members.len() {
            let formula = law(&self.members[..count], &mut self.fresh);
            self.assume(formula);
        }
        self.laws.push(Rc::new(law));
    }

    /// Names a further thread, and returns its number. An argument that is not given is unknown.
    pub fn name(&mut self, stage: StageId, known: &[Option<Term>]) -> usize {
        let argument =
            |position: u32| known.get(position as usize).cloned().flatten().unwrap_or_else(|| self.fresh.term());
        let arguments = (0..self.context.net[stage].arity).map(argument).collect();
        self.members.push(Member { stage, arguments });
        self.context.watch.charge(30 + 20 * self.laws.len() + 2 * self.formulas.len());
        for law in self.laws.clone() {
            let formula = law(&self.members, &mut self.fresh);
            self.assume(formula);
        }
        self.members.len() - 1
    }

    /// Any prefix of a branch of a member.
    pub fn firing(&mut self, member: usize, branch: usize) -> (usize, Firing<'n>) {
        let net = self.context.net;
        let thread = &self.members[member];
        (member, Firing::any(net, thread, &net[thread.stage].branches[branch], &mut self.fresh))
    }

    /// The firings are prefixes, and they go alone or are the two sides of a channel.
    pub fn is_step(&self, step: &Step) -> Formula {
        let fits = match &step[..] {
            [(_, only)] => only.label().map_or(true.into(), |label| self.context.net.is_visible(&label)),
            [(_, one), (_, other)] if one.branch.meets(other.branch) => Formula::same(&one.indices(), &other.indices()),
            _ => false.into(),
        };
        Formula::all(step.iter().map(|(_, firing)| firing.guard())).and(fits)
    }

    /// Assumes that a step is enabled.
    pub fn enable(&mut self, step: &Step<'n>) {
        self.assume(self.is_step(step));
        let blocking = &self.context.blocking;
        let step = step.clone();
        self.assume_of_all(move |members, _| {
            let last = members.len() - 1;
            let taken = step.iter().find(|(member, _)| *member == last).map(|(_, firing)| firing.label());
            let role = taken.as_ref().map_or(Role::Bystander, |label| Role::Taking(label.as_ref()));
            let others = step.iter().filter(|(member, _)| *member != last);
            !Formula::any(others.map(|(_, firing)| blocking.surely(&members[last], role, firing)))
        });
    }

    /// Assumes that a member ticks by this firing: it is a prefix, and no other thread blocks it.
    pub fn enable_tick(&mut self, (member, firing): &(usize, Firing<'n>)) {
        self.assume(firing.guard());
        let context = self.context;
        let member = *member;
        let firing = firing.clone();
        self.assume_of_all(move |members, _| {
            let last = members.len() - 1;
            let label = firing.label();
            let role = role_in_tick(context.net, &members[last], label.as_ref());
            if last == member { true.into() } else { !context.blocking.surely(&members[last], role, &firing) }
        });
    }

    /// Assumes that a clock ticks: each thread that has it takes a branch, of which `also` holds.
    pub fn tick(&mut self, clock: StemId, also: impl Fn(&Firing) -> Formula + 'n) {
        let net = self.context.net;
        self.assume_of_all(move |members, fresh| {
            let thread = &members[members.len() - 1];
            if !net[thread.stage].horizon.contains(&clock) {
                return true.into();
            }
            let ticks = net[thread.stage].branches.iter().filter(|branch| branch.clock() == Some(clock));
            let firings = ticks.map(|branch| Firing::any(net, thread, branch, fresh));
            Formula::any(firings.map(|firing| firing.guard().and(also(&firing))))
        });
    }

    /// Whether it has no state that meets the `never` facts.
    pub fn solve(&self, mut broken: impl FnMut(&Values, bool) -> Option<Formula>) -> Result<Outcome, Stop> {
        solve(&self.formulas, &mut broken, self.context.watch)
    }
}

/// A thread takes part in a tick exactly if it has the clock.
pub fn role_in_tick<'a>(net: &Net, thread: &Member, tick: Option<&'a super::net::Label>) -> Role<'a> {
    if tick.is_some_and(|tick| net[thread.stage].horizon.contains(&tick.stem)) {
        Role::Taking(tick)
    } else {
        Role::Bystander
    }
}

/// The `never` facts, by their first stage.
#[derive(Default)]
pub struct Forbidden(FxHashMap<StageId, Vec<(usize, Vec<StageId>, Formula)>>);

impl Forbidden {
    pub fn add(&mut self, number: usize, fact: &Fact) {
        if let Fact::Never(stages, formula) = fact {
            self.0.entry(stages[0]).or_default().push((number, stages.clone(), formula.clone()));
        }
    }

    /// The simplest instance of a fact that the members break at these values, and the number of that fact.
    /// It looks no further once the watch has met a bound.
    pub fn broken(&self, case: &Case, values: &Values) -> Option<(usize, Formula)> {
        let mut best: Option<(usize, usize, Formula)> = None;
        let value = |term: &Term| term.evaluate(&|atom| values.get(atom));
        for (first, member) in case.members.iter().enumerate() {
            for (number, stages, formula) in self.0.get(&member.stage).into_iter().flatten() {
                tuples(case, stages, &mut vec![first], &mut |tuple| {
                    case.context.watch.charge(5 + formula.size() / 16);
                    let arguments = || tuple.iter().flat_map(|&member| &case.members[member].arguments);
                    let known = |atom: &Atom| match atom {
                        Atom::Variable(position) => arguments().nth(*position as usize).map(value),
                        Atom::Parameter(_) => values.get(atom),
                        Atom::Apply(_) | Atom::Total(_) => None,
                    };
                    if !formula.holds(&known) {
                        return;
                    }
                    let instance = !formula.with(&Vec::from_iter(arguments().cloned()));
                    let width = if let Formula::Any(parts) = &instance { parts.len() } else { 1 };
                    if best.as_ref().is_none_or(|best| width < best.0) && !instance.holds(&|atom| values.get(atom)) {
                        best = Some((width, *number, instance));
                    }
                })
                .ok()?;
            }
        }
        best.map(|(_, number, instance)| (number, instance))
    }
}

/// Each way to extend `chosen` to distinct members at these stages.
fn tuples(
    case: &Case,
    stages: &[StageId],
    chosen: &mut Vec<usize>,
    visit: &mut dyn FnMut(&[usize]),
) -> Result<(), Stop> {
    case.context.watch.spend(1 + case.members.len() / 16)?;
    let Some(&stage) = stages.get(chosen.len()) else {
        visit(chosen);
        return Ok(());
    };
    for (next, member) in case.members.iter().enumerate() {
        if member.stage == stage && !chosen.contains(&next) {
            chosen.push(next);
            tuples(case, stages, chosen, visit)?;
            chosen.pop();
        }
    }
    Ok(())
}
