//! Looks for the refutation of a case: names the threads round its members, until the facts leave no room.

use super::picks::{Pick, Picker, enabled, latecomers, unaccounted};
use super::pool::{Attempt, Pool, Refuted};
use crate::base::{Stop, deep};
use crate::kernel::every::case::Case;
use crate::kernel::every::format::{Proof, Rule};
use crate::kernel::every::linear::Values;
use crate::kernel::every::net::Net;

const MOST_MEMBERS: usize = 8;
/// How many steps that seem enabled are looked into, one within another, before a case counts as open.
const MOST_STUCK: usize = 2;

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Plan {
    /// How far from the first members threads are named. There is none for no further thread.
    pub reach: Option<u8>,
    /// The most threads of a fact that is guessed.
    pub threads: usize,
    /// Whether the `sum` facts are used.
    pub counting: bool,
}

/// The way to a case.
#[derive(Clone, Default)]
pub struct Trail {
    rules: Vec<Rule>,
    /// By member: how far it is from the first ones.
    distances: Vec<u8>,
}

impl Trail {
    /// The way to one case of a rule.
    pub fn then(&self, rule: &Rule, distance: u8, case: &Case) -> Self {
        let mut trail = self.clone();
        trail.rules.push(rule.clone());
        trail.distances.resize(case.members.len(), distance);
        trail
    }

    /// The distance of a thread that blocks the step of a `stuck` rule.
    fn beyond(&self, rule: &Rule) -> u8 {
        let Rule::Stuck(moves) = rule else { return 1 };
        1 + moves.iter().map(|&[member, _]| self.distances[member as usize]).max().unwrap_or(0)
    }

    pub fn has(&self, rule: &Rule) -> bool {
        self.rules.contains(rule)
    }
}

/// A rule, with each of its cases and what came of a first look at it.
struct Split<'n> {
    pick: Pick,
    cases: Vec<(Case<'n>, Attempt)>,
    open: usize,
}

pub struct Search<'n> {
    pub pool: Pool<'n>,
    pub picker: Picker,
}

impl<'n> Search<'n> {
    pub fn new(net: &Net, pool: Pool<'n>) -> Self {
        Self { picker: Picker::new(net, &pool), pool }
    }

    pub fn split(&self, case: &Case<'n>, rule: &Rule) -> Result<Vec<Case<'n>>, Stop> {
        case.split(rule, &self.pool.facts).ok_or_else(|| Stop::Fault(format!("the rule {rule:?} does not apply")))
    }

    /// Tries the plans in turn. The members of `case` are the first ones.
    pub fn refute(&mut self, case: &Case<'n>, plans: &[Plan]) -> Result<Attempt, Stop> {
        let trail = Trail { rules: Vec::new(), distances: vec![0; case.members.len()] };
        let mut last = Values::default();
        for &plan in plans {
            match if plan.counting { self.count(case, &trail, plan)? } else { self.visit(case, &trail, plan)? } {
                Ok(refuted) => return Ok(Ok(refuted)),
                Err(values) if !values.0.is_empty() => last = values,
                Err(_) => {}
            }
        }
        Ok(Err(last))
    }

    fn visit(&mut self, case: &Case<'n>, trail: &Trail, plan: Plan) -> Result<Attempt, Stop> {
        match self.settle(case, trail, plan, MOST_STUCK)? {
            Ok(refuted) => Ok(Ok(refuted)),
            Err(values) => self.widen(case, values, trail, plan),
        }
    }

    /// A first look: by the facts, and by steps that a deadlock cannot have.
    fn settle(&mut self, case: &Case<'n>, trail: &Trail, plan: Plan, depth: usize) -> Result<Attempt, Stop> {
        let values = match self.pool.refute(case, plan.threads)? {
            Err(values) if depth > 0 && case.members.len() < MOST_MEMBERS => values,
            outcome => return Ok(outcome),
        };
        'rules: for rule in enabled(case, &values).into_iter().filter(|rule| !trail.has(rule)) {
            let mut refuted = Vec::new();
            for inner in self.split(case, &rule)? {
                let depth = if inner.members.len() > case.members.len() { depth / 2 } else { depth - 1 };
                let Ok(one) = self.settle(&inner, &trail.then(&rule, trail.beyond(&rule), &inner), plan, depth)? else {
                    continue 'rules;
                };
                refuted.push(one);
            }
            return Ok(Ok(Refuted::by(rule, refuted)));
        }
        Ok(Err(values))
    }

    fn picks(&self, case: &Case<'n>, values: &Values, trail: &Trail, plan: Plan) -> Vec<Pick> {
        let near = |rule| Pick { rule, distance: 0 };
        let mut picks = Vec::new();
        if plan.counting {
            picks.extend(unaccounted(&self.pool, case, values, false).into_iter().map(near));
        }
        if let Some(reach) = plan.reach {
            // Each thread that blocks a step may be blocked in its turn, without end.
            let steps = enabled(case, values).into_iter().map(|rule| Pick { distance: trail.beyond(&rule), rule });
            picks.extend(steps.filter(|pick| pick.distance <= reach + 1));
            let witnesses = self.picker.witnesses(&self.pool, case, values, &trail.distances);
            picks.extend(witnesses.into_iter().filter(|pick| pick.distance <= reach));
            picks.extend(latecomers(case).into_iter().map(near));
        }
        if plan.counting && case.deadlock {
            picks
                .extend(unaccounted(&self.pool, case, values, true).into_iter().map(|rule| Pick { rule, distance: 1 }));
        }
        picks.retain(|pick| !trail.has(&pick.rule));
        picks
    }

    /// Takes the rule that leaves the fewest cases open. No rule does harm, so none is taken back.
    fn widen(&mut self, case: &Case<'n>, values: Values, trail: &Trail, plan: Plan) -> Result<Attempt, Stop> {
        let mut best: Option<Split> = None;
        for pick in self.picks(case, &values, trail, plan).into_iter().filter(|_| case.members.len() < MOST_MEMBERS) {
            let most = best.as_ref().map_or(usize::MAX, |best| best.open);
            // A rule that only closes a stage is as good as any.
            if most == 0
                || most == 1
                    && best.as_ref().is_some_and(|best| matches!(best.pick.rule, Rule::Another(_) | Rule::Stuck(_)))
            {
                break;
            }
            best = self.look_ahead(case, pick, most, trail, plan)?.or(best);
        }
        if best.is_none() && super::dbg() {
            eprintln!(
                "   open r{:?} t{} c{} {} {:?} [{}]",
                plan.reach,
                plan.threads,
                plan.counting as u8,
                super::show(case, &values),
                trail.rules.len(),
                case.context.watch.spent()
            );
        } //DBG
        let Some(Split { pick, cases, .. }) = best else { return Ok(Err(values)) };
        let mut refuted = Vec::new();
        for (inner, attempt) in cases {
            let trail = trail.then(&pick.rule, pick.distance, &inner);
            match attempt.map_or_else(|values| deep(|| self.widen(&inner, values, &trail, plan)), |one| Ok(Ok(one)))? {
                Ok(one) => refuted.push(one),
                open => return Ok(open),
            }
        }
        Ok(Ok(Refuted::by(pick.rule, refuted)))
    }

    /// The cases of a rule, if fewer than `most` are open.
    fn look_ahead(
        &mut self,
        case: &Case<'n>,
        pick: Pick,
        most: usize,
        trail: &Trail,
        plan: Plan,
    ) -> Result<Option<Split<'n>>, Stop> {
        let mut split = Split { cases: Vec::new(), open: 0, pick };
        for inner in self.split(case, &split.pick.rule)? {
            let attempt = self.settle(&inner, &trail.then(&split.pick.rule, 0, &inner), plan, MOST_STUCK)?;
            split.open += usize::from(attempt.is_err());
            if split.open == most {
                return Ok(None);
            }
            split.cases.push((inner, attempt));
        }
        Ok(Some(split))
    }

    /// With all `sum` facts, and then with as few as that refutation needs.
    fn count(&mut self, case: &Case<'n>, trail: &Trail, plan: Plan) -> Result<Attempt, Stop> {
        let mut sums: Vec<_> = self.pool.sums().map(|(number, ..)| number as u32).collect();
        if sums.is_empty() {
            return Ok(Err(Values::default()));
        }
        let mut refuted = match self.visit(&self.split(case, &Rule::Sums(sums.clone()))?[0], trail, plan)? {
            Ok(refuted) => refuted,
            open => return Ok(open),
        };
        for index in (0..sums.len()).rev() {
            let fewer = [&sums[..index], &sums[index + 1..]].concat();
            if let Some(again) =
                self.replay(&self.split(case, &Rule::Sums(fewer.clone()))?[0], &refuted.proof, &mut Vec::new())?
            {
                refuted = again;
                sums = fewer;
            }
        }
        Ok(Ok(Refuted::by(Rule::Sums(sums), [refuted])))
    }

    /// The same rules for another case, without those that it does not need.
    fn replay(&mut self, case: &Case<'n>, proof: &Proof, path: &mut Vec<u32>) -> Result<Option<Refuted>, Stop> {
        if let Ok(refuted) = self.pool.refute(case, 0)? {
            return Ok(Some(refuted));
        }
        let Some((_, rule)) = proof.iter().find(|(own, _)| own == path) else { return Ok(None) };
        let mut refuted = Vec::new();
        for (number, inner) in (0..).zip(self.split(case, rule)?) {
            path.push(number);
            let one = deep(|| self.replay(&inner, proof, path))?;
            path.pop();
            let Some(one) = one else { return Ok(None) };
            refuted.push(one);
        }
        Ok(Some(Refuted::by(rule.clone(), refuted)))
    }
}
