//! Refutes a deadlock, by ruling out one stage after another.
//!
//! In a row each thread may wait for the next. Then the last of those that wait shows the way: it has nobody to wait for.

use super::pool::{Attempt, Refuted};
use super::search::{Plan, Search};
use crate::base::Stop;
use crate::kernel::every::case::Case;
use crate::kernel::every::format::Rule;
use crate::kernel::every::net::StageId;
use crate::kernel::every::term::Term;

const NEAR: Plan = Plan { reach: Some(1), threads: 2, counting: false };
const FAR: Plan = Plan { reach: Some(2), ..NEAR };
const COUNTING: Plan = Plan { counting: true, ..NEAR };
const TRIPLES: Plan = Plan { threads: 3, ..FAR };

/// The plan for ruling out a stage, and that for what is left then.
const LEVELS: [[Plan; 2]; 3] = [[NEAR, COUNTING], [FAR, COUNTING], [TRIPLES, Plan { threads: 3, ..COUNTING }]];

impl<'n> Search<'n> {
    pub fn deadlock(&mut self, case: &Case<'n>) -> Result<Attempt, Stop> {
        let single = |stage: &StageId| {
            self.pool.lineages.iter().any(|(lineage, _)| lineage.single && lineage.stages.contains(stage))
        };
        let net = case.context.net;
        let stages: Vec<_> = net.ids().filter(|stage| !single(stage) && !net[*stage].branches.is_empty()).collect();
        let mut attempt = Err(Default::default());
        for plans in LEVELS {
            if attempt.is_err() {
                attempt = self.narrow(case, &stages, plans)?;
            }
        }
        Ok(attempt)
    }

    /// `stages` are those with many threads that have not been ruled out.
    fn narrow(&mut self, case: &Case<'n>, stages: &[StageId], plans: [Plan; 2]) -> Result<Attempt, Stop> {
        if let Ok(refuted) = self.refute(case, &plans[..1])? {
            return Ok(Ok(refuted));
        }
        if super::dbg() {
            eprintln!(
                "narrow {:?} left {:?}",
                case.members.iter().map(|m| m.stage.0).collect::<Vec<_>>(),
                stages.iter().map(|s| s.0).collect::<Vec<_>>()
            );
        } //DBG
        for direction in [1, -1] {
            if let Some((keys, refuted)) = self.rule_out(case, stages, direction, &plans[..1])? {
                let left: Vec<_> =
                    stages.iter().copied().filter(|stage| keys.iter().all(|(other, _)| other != stage)).collect();
                let rule = Rule::Greatest(keys);
                let rest = self.narrow(&self.split(case, &rule)?[0], &left, plans)?;
                return Ok(rest.map(|rest| Refuted::by(rule, [rest].into_iter().chain(refuted))));
            }
        }
        let values = match self.refute(case, &plans[1..])? {
            Ok(refuted) => return Ok(Ok(refuted)),
            Err(values) => values,
        };
        let Some(rule) = self.next_split(case) else { return Ok(Err(values)) };
        let mut refuted = Vec::new();
        for inner in self.split(case, &rule)? {
            match self.narrow(&inner, stages, plans)? {
                Ok(one) => refuted.push(one),
                open => return Ok(open),
            }
        }
        Ok(Ok(Refuted::by(rule, refuted)))
    }

    /// Where a single thread is, that is no member yet; or else which thread waits.
    fn next_split(&self, case: &Case) -> Option<Rule> {
        let net = case.context.net;
        let missing = self.pool.lineages.iter().filter(|(lineage, _)| {
            lineage.single && case.members.iter().all(|member| !lineage.stages.contains(&member.stage))
        });
        let mut facts = missing.filter_map(|(_, fact)| fact.filter(|fact| !self.pool.dropped.contains(fact)));
        let waiting = case.members.iter().all(|member| net[member.stage].branches.is_empty());
        facts.next().map(|fact| Rule::Witness(fact as u32, Term::default())).or(waiting.then_some(Rule::Waiting))
    }

    /// The most stages among whose threads none can be the last in this direction, with the refutation of each such case.
    fn rule_out(
        &mut self,
        case: &Case<'n>,
        stages: &[StageId],
        direction: i64,
        plans: &[Plan],
    ) -> Result<Option<Lemma>, Stop> {
        let key = |&stage: &StageId| {
            let own = self.pool.lineages.iter().find_map(|(lineage, _)| lineage.key(stage));
            let first =
                (0..case.context.net[stage].arity).map(Term::variable).fold(Term::default(), |sum, one| &sum + &one);
            (stage, own.unwrap_or(first).times(direction))
        };
        let unnamed = stages.iter().filter(|&&stage| case.members.iter().all(|member| member.stage != stage));
        let mut keys: Vec<_> = unnamed.map(key).collect();
        while !keys.is_empty() {
            let mut refuted = vec![Refuted::default()];
            let mut kept = Vec::new();
            for (key, inner) in keys.iter().zip(self.split(case, &Rule::Greatest(keys.clone()))?.into_iter().skip(2)) {
                if let Ok(one) = self.refute(&inner, plans)? {
                    refuted.push(one);
                    kept.push(key.clone());
                }
            }
            if super::dbg() {
                eprintln!(" dir {direction} kept {:?}", kept.iter().map(|k| k.0.0).collect::<Vec<_>>());
            } //DBG
            if kept.len() == keys.len() {
                return Ok(Some((keys, refuted)));
            }
            keys = kept;
        }
        Ok(None)
    }
}

/// Stages with their keys, and the refutation of each case of their greatest but the first.
type Lemma = (Vec<(StageId, Term)>, Vec<Refuted>);
