//! The rules of a proof. Each splits a case into others, one of which every state of the case falls under.

use super::blocking::{Firing, Role};
use super::case::{Case, Step, role_in_tick};
use super::format::{Alternative, Fact, Rule};
use super::formula::Formula;
use super::net::{Member, StageId};
use super::term::{Atom, Term};
use std::collections::BTreeSet;
use std::sync::Arc;

/// The sum of a term over all threads of a stage.
pub fn total(stage: StageId, weight: &Term) -> Term {
    let sum = |term: Term| Term::from(Atom::Total(Arc::new((stage.0, term))));
    let count = sum(1.into()).times(weight.constant());
    weight.factors().iter().fold(count, |all, (atom, factor)| all.plus(*factor, &sum(atom.clone().into())))
}

/// The thread is as the alternative says, at this value of variable 0.
pub fn matches(thread: &Member, (stage, known): &Alternative, at: &[Term]) -> Formula {
    let pairs = thread
        .arguments
        .iter()
        .zip(known)
        .filter_map(|(own, known)| Some(Formula::equal(own, &known.as_ref()?.with(at))));
    if thread.stage == *stage { Formula::all(pairs) } else { false.into() }
}

/// The arguments that an alternative gives, at this value of variable 0.
pub fn pinned(known: &[Option<Term>], at: &[Term]) -> Vec<Option<Term>> {
    known.iter().map(|term| term.as_ref().map(|term| term.with(at))).collect()
}

impl<'n> Case<'n> {
    /// There are none if the rule does not apply.
    pub fn split(&self, rule: &Rule, facts: &[Fact]) -> Option<Vec<Self>> {
        let net = self.context.net;
        let is_stage = |stage: &StageId| (stage.0 as usize) < net.stages.len();
        match rule {
            Rule::Witness(fact, at) => {
                let Fact::Always(when, alternatives) = facts.get(*fact as usize)? else { return None };
                let arguments: Vec<_> = self.members.iter().flat_map(|member| member.arguments.clone()).collect();
                let mut case = self.clone();
                let at = case.flat(at.with(&arguments));
                Some(case.witness(when, alternatives, &[at]))
            }
            Rule::Sums(numbers) => self.sums(numbers, facts).map(|case| vec![case]),
            Rule::Another(stage) => {
                is_stage(stage).then(|| vec![self.without_another(*stage, facts), self.naming(*stage).0])
            }
            Rule::Greatest(keys) => keys.iter().all(|(stage, _)| is_stage(stage)).then(|| self.greatest(keys)),
            Rule::Waiting => self.deadlock.then(|| self.waiting()),
            Rule::Stuck(moves) => self.stuck(&self.aimed(moves).filter(|_| self.deadlock)?),
            Rule::Late([member, clock]) => self.latecomer(*member as usize, *clock as usize).filter(|_| self.deadlock),
        }
    }

    /// A variable for a term that is not linear, so that operations do not nest from one neighbour to the next.
    fn flat(&mut self, term: Term) -> Term {
        if term.factors().iter().all(|(atom, _)| !matches!(atom, Atom::Apply(_))) {
            return term;
        }
        let variable = self.fresh.term();
        self.assume(Formula::equal(&variable, &term));
        variable
    }

    fn naming(&self, stage: StageId) -> (Self, usize) {
        let mut case = self.clone();
        let member = case.name(stage, &[]);
        (case, member)
    }

    /// The fact asks for nothing, or a member will do; or else a further thread, for each alternative.
    fn witness(&self, when: &Formula, alternatives: &[Alternative], at: &[Term]) -> Vec<Self> {
        let named = self.members.iter().flat_map(|member| alternatives.iter().map(|one| matches(member, one, at)));
        let mut cases = vec![self.assuming((!when.with(at)).or(Formula::any(named)))];
        for (stage, known) in alternatives {
            let mut case = self.assuming(when.with(at));
            case.name(*stage, &pinned(known, at));
            cases.push(case);
        }
        cases
    }

    fn sums(&self, numbers: &[u32], facts: &[Fact]) -> Option<Self> {
        let mut case = self.clone();
        let mut stages = BTreeSet::new();
        for &number in numbers {
            let Fact::Sum(weights, sum) = facts.get(number as usize)? else { return None };
            case.assume(Formula::zero(
                weights.iter().fold(sum.with(&[]), |rest, (stage, weight)| &rest - &total(*stage, weight)),
            ));
            stages.extend(weights.iter().map(|&(stage, _)| stage));
        }
        case.assume(Formula::all(stages.iter().map(|&stage| Formula::not_negative(total(stage, &1.into())))));
        case.assume_of_all(move |members, _| {
            let stage = members[members.len() - 1].stage;
            let named = members.iter().filter(|member| member.stage == stage).count() as i64;
            if stages.contains(&stage) {
                Formula::at_most(&named.into(), &total(stage, &1.into()))
            } else {
                true.into()
            }
        });
        Some(case)
    }

    /// The members are all the threads of the stage, so they make up its totals.
    pub fn without_another(&self, stage: StageId, facts: &[Fact]) -> Self {
        let mut case = self.clone();
        let mut parts = BTreeSet::from([Term::from(1)]);
        parts.extend((0..self.context.net[stage].arity).map(Term::variable));
        for fact in facts {
            let Fact::Sum(weights, _) = fact else { continue };
            let atoms = weights.iter().filter(|(own, _)| *own == stage).flat_map(|(_, weight)| weight.factors());
            parts.extend(atoms.map(|(atom, _)| atom.clone().into()));
        }
        for part in parts {
            let own = self.members.iter().filter(|member| member.stage == stage);
            case.assume(Formula::zero(
                own.fold(total(stage, &part), |rest, member| &rest - &part.with(&member.arguments)),
            ));
        }
        let named = self.members.len();
        case.assume_of_all(move |members, _| {
            (members.len() <= named || members[members.len() - 1].stage != stage).into()
        });
        case
    }

    /// No thread has such a key; or a member has the greatest; or else a further thread has, for each stage.
    /// A state has finitely many threads.
    fn greatest(&self, keys: &[(StageId, Term)]) -> Vec<Self> {
        let own = keys.to_vec();
        let keys_of = move |thread: &Member| {
            let keys = own.iter().filter(|(stage, _)| *stage == thread.stage);
            keys.map(|(_, key)| key.with(&thread.arguments)).collect::<Vec<_>>()
        };
        let mut none = self.clone();
        let of = keys_of.clone();
        none.assume_of_all(move |members, _| of(&members[members.len() - 1]).is_empty().into());
        let mut some = self.clone();
        let top = some.fresh.term();
        let named = Formula::any(self.members.iter().flat_map(&keys_of).map(|key| Formula::equal(&key, &top)));
        let most = top.clone();
        some.assume_of_all(move |members, _| {
            Formula::all(keys_of(&members[members.len() - 1]).iter().map(|key| Formula::at_most(key, &most)))
        });
        let mut cases = vec![none, some.assuming(named)];
        for (stage, key) in keys {
            let (mut case, member) = some.naming(*stage);
            case.assume(Formula::equal(&key.with(&case.members[member].arguments), &top));
            cases.push(case);
        }
        cases
    }

    /// A member has a branch; or else a further thread has, for each stage.
    fn waiting(&self) -> Vec<Self> {
        let net = self.context.net;
        let named = self.members.iter().any(|member| !net[member.stage].branches.is_empty());
        let others = net.ids().filter(|&stage| !net[stage].branches.is_empty()).map(|stage| self.naming(stage).0);
        [self.assuming(named.into())].into_iter().chain(others).collect()
    }

    /// Prefixes of these branches of distinct members, which are the two sides of one channel if that is plain to see.
    pub fn aimed(&self, moves: &[[u32; 2]]) -> Option<Step<'n>> {
        let net = self.context.net;
        let firing = |&[member, branch]: &[u32; 2], indices: &[Term]| {
            let thread = self.members.get(member as usize)?;
            Some((
                member as usize,
                Firing::aimed(net, thread, net[thread.stage].branches.get(branch as usize)?, indices),
            ))
        };
        match moves {
            [only] => Some(vec![firing(only, &[])?]),
            [one, other] if one[0] != other[0] => {
                let second = firing(other, &firing(one, &[])?.1.indices())?;
                Some(vec![firing(one, &second.1.indices())?, second])
            }
            _ => None,
        }
    }

    /// It is no step, or a member blocks it; or else a further thread does, for each stage that could.
    fn stuck(&self, step: &Step<'n>) -> Option<Vec<Self>> {
        let context = self.context;
        let (first, firing) = &step[0];
        let tick = firing.branch.clock();
        let offered = match tick {
            Some(clock) => (step.len() == 1 && self.late.contains(&(*first, clock))).then(|| firing.guard())?,
            None => self.is_step(step),
        };
        let blocks = |case: &mut Self, member: usize| {
            let thread = &case.members[member];
            let own = step.iter().find(|(other, _)| *other == member).map(|(_, firing)| firing.label());
            let label = firing.label();
            let role = match &own {
                _ if tick.is_some() => role_in_tick(context.net, thread, label.as_ref()),
                Some(label) => Role::Taking(label.as_ref()),
                None => Role::Bystander,
            };
            let others = step.iter().filter(|(other, _)| *other != member);
            Formula::any(others.map(|(_, firing)| context.blocking.perhaps(thread, role, firing, &mut case.fresh)))
        };
        let mut named = self.clone();
        let blocked = Formula::any((0..self.members.len()).map(|member| blocks(&mut named, member)));
        named.assume((!offered.clone()).or(blocked));
        let mut cases = vec![named];
        for stage in context.net.ids().filter(|&stage| self.could_block(stage, step)) {
            let (mut case, member) = self.assuming(offered.clone()).naming(stage);
            let blocked = blocks(&mut case, member);
            case.assume(blocked);
            cases.push(case);
        }
        Some(cases)
    }

    /// Its iA* has its initial actions too, so a thread that cannot block as a bystander cannot block at all.
    fn could_block(&self, stage: StageId, step: &Step) -> bool {
        let mut fresh = self.fresh;
        let thread = Member { stage, arguments: fresh.extend(&[], self.context.net[stage].arity) };
        self.context.watch.charge(20);
        step.iter()
            .any(|(_, firing)| !self.context.blocking.perhaps(&thread, Role::Bystander, firing, &mut fresh).is_false())
    }

    /// A member has this clock, and it does not tick. So some thread that has it has no tick, or only blocked ones:
    /// each member in turn, or else a further thread, for each stage.
    fn latecomer(&self, member: usize, clock: usize) -> Option<Vec<Self>> {
        let net = self.context.net;
        let clock = *net[self.members.get(member)?.stage].horizon.get(clock)?;
        let has = |stage: StageId| net[stage].horizon.contains(&clock);
        let named = (0..self.members.len())
            .filter(|&member| has(self.members[member].stage))
            .map(|member| (self.clone(), member));
        let others = net.ids().filter(|&stage| has(stage)).map(|stage| self.naming(stage));
        let blame = |(mut case, member): (Self, usize)| {
            case.late.push((member, clock));
            case
        };
        Some(named.chain(others).map(blame).collect())
    }
}
