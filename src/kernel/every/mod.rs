//! Checks an invariant that covers every instance of a family, without trying any.
//!
//! `docs/induction.md` argues that this is sound. Stored evidence refers to the numbers of stages, obligations and
//! cases: a change to their order needs a new kind of evidence.

pub(crate) mod blocking;
mod build;
pub(crate) mod case;
mod clocks;
mod diamond;
pub(crate) mod faults;
pub(crate) mod format;
pub(crate) mod formula;
mod horizon;
pub(crate) mod induction;
pub(crate) mod linear;
pub(crate) mod net;
pub(crate) mod rules;
mod scope;
mod shapes;
pub(crate) mod solver;
mod spread;
mod steps;
pub(crate) mod term;

use super::{Refusal, StateProperty, Template, require};
use crate::base::{Stop, Watch, deep, grouped};
use blocking::Blocking;
use case::{Case, Context, Forbidden};
use format::{Fact, Induction, Proof, Rule};
use induction::Steps;
use net::{Net, StageId};
use rustc_hash::FxHashMap;
use solver::Outcome;
use term::{LARGEST_TERM, Term};

/// The effort for a whole check, which is some tens of seconds. The limits on a model do not bound that work.
const EFFORT: u64 = 2_000_000_000;
/// The most threads of a `never` fact.
pub const MOST_THREADS: usize = 4;
/// The most parts of a fact or a rule. The work for one is quadratic in them, and cannot be cut short.
const MOST_PARTS: usize = 4000;

pub fn check(
    template: &Template,
    induction: &Induction,
    property: StateProperty,
    watch: &Watch,
) -> Result<(), Refusal> {
    let watch = &watch.allowing(EFFORT);
    let net = &Net::new(template, watch)?;
    let context = &Context { net, blocking: Blocking::new(net), watch };
    let facts: Vec<_> = induction.facts.iter().map(|(fact, _)| fact.clone()).collect();
    let mut forbidden = Forbidden::default();
    for (number, fact) in facts.iter().enumerate() {
        require(is_well_formed(fact, net), || format!("fact {number} is malformed"))?;
        within_limit(size_of_fact(fact))?;
        forbidden.add(number, fact);
    }
    let steps = Steps::new(context)?;
    for (number, (fact, proof)) in induction.facts.iter().enumerate() {
        let known = Checker::new(&facts, &forbidden, proof);
        let nothing = Forbidden::default();
        let unaided = Checker::new(&[], &nothing, proof);
        for (index, obligation) in (0..).zip(steps.obligations(fact, &facts)?) {
            let checker = if obligation.initial { &unaided } else { &known };
            checker
                .refute(&obligation.case, &mut vec![index])
                .map_err(|refusal| refusal.within(format!("fact {number}")))?;
        }
    }
    let checker = Checker::new(&facts, &forbidden, &induction.safe);
    for (index, (_, case)) in (0..).zip(faults::faults(context, property)?) {
        checker.refute(&case, &mut vec![index]).map_err(|refusal| refusal.within(format!("that it is {property}")))?;
    }
    Ok(())
}

fn is_well_formed(fact: &Fact, net: &Net) -> bool {
    let is_stage = |stage: &StageId| (stage.0 as usize) < net.stages.len();
    match fact {
        Fact::Never(stages, _) => (1..=MOST_THREADS).contains(&stages.len()) && stages.iter().all(is_stage),
        Fact::Always(_, alternatives) => alternatives.iter().all(|(stage, _)| is_stage(stage)),
        Fact::Sum(weights, _) => weights.iter().all(|(stage, _)| is_stage(stage)),
    }
}

fn size<'a>(terms: impl IntoIterator<Item = &'a Term>) -> usize {
    terms.into_iter().map(|term| if term.is_small() { 1 + term.size(LARGEST_TERM) } else { MOST_PARTS + 1 }).sum()
}

fn size_of_fact(fact: &Fact) -> usize {
    match fact {
        Fact::Never(_, formula) => formula.size(),
        Fact::Always(when, alternatives) => {
            when.size() + alternatives.len() + size(alternatives.iter().flat_map(|(_, known)| known).flatten())
        }
        Fact::Sum(weights, sum) => size(weights.iter().map(|(_, weight)| weight).chain([sum])),
    }
}

fn size_of_rule(rule: &Rule, facts: &[Fact]) -> usize {
    let fact = |number: &u32| facts.get(*number as usize).map_or(0, size_of_fact);
    match rule {
        Rule::Witness(_, at) => size([at]),
        Rule::Sums(numbers) => numbers.iter().take(MOST_PARTS + 1).map(|number| 1 + fact(number)).sum(),
        Rule::Greatest(keys) => size(keys.iter().map(|(_, key)| key)),
        Rule::Another(_) | Rule::Waiting | Rule::Stuck(_) | Rule::Late(_) => 1,
    }
}

fn within_limit(parts: usize) -> Result<(), Stop> {
    if parts > MOST_PARTS {
        return Err(Stop::TooLarge(format!("a fact or a rule has more than {} parts", grouped(MOST_PARTS))));
    }
    Ok(())
}

struct Checker<'a> {
    facts: &'a [Fact],
    forbidden: &'a Forbidden,
    rules: FxHashMap<&'a [u32], &'a Rule>,
}

impl<'a> Checker<'a> {
    fn new(facts: &'a [Fact], forbidden: &'a Forbidden, proof: &'a Proof) -> Self {
        Self { facts, forbidden, rules: proof.iter().map(|(path, rule)| (&path[..], rule)).collect() }
    }

    fn refute(&self, case: &Case, path: &mut Vec<u32>) -> Result<(), Refusal> {
        case.context.watch.spend(10 + path.len())?;
        let Some(rule) = self.rules.get(&path[..]) else {
            return match case.solve(|values, _| self.forbidden.broken(case, values).map(|(_, formula)| formula))? {
                Outcome::Contradictory => Ok(()),
                Outcome::Possible(_) => Err(Refusal::new(format!("case {path:?} is not refuted"))),
                Outcome::Undecided => {
                    Err(Stop::TooLarge(format!("the arithmetic of case {path:?} is too hard")).into())
                }
            };
        };
        let parts = size_of_rule(rule, self.facts);
        within_limit(parts)?;
        case.context.watch.spend(parts * parts / 16)?;
        let cases = case
            .split(rule, self.facts)
            .ok_or_else(|| Refusal::new(format!("the rule of case {path:?} does not apply")))?;
        for (number, case) in (0..).zip(cases) {
            path.push(number);
            deep(|| self.refute(&case, path))?;
            path.pop();
        }
        Ok(())
    }
}
