//! The facts that have been guessed, and the refutation of a case by them alone.

use super::instance::Instance;
use super::lineage::{Lineage, lineages};
use super::patterns::Patterns;
use super::sums::sums;
use crate::base::Stop;
use crate::kernel::every::case::{Case, Context, Forbidden};
use crate::kernel::every::format::{Fact, Proof, Rule};
use crate::kernel::every::formula::Formula;
use crate::kernel::every::linear::Values;
use crate::kernel::every::net::StageId;
use crate::kernel::every::solver::Outcome;
use crate::kernel::every::term::{Atom, Term};
use std::collections::BTreeSet;

/// A refutation of a case, and the facts that it uses.
#[derive(Clone, Default)]
pub struct Refuted {
    pub proof: Proof,
    pub used: BTreeSet<usize>,
}

/// Or else values that may stand for a state of the case.
pub type Attempt = Result<Refuted, Values>;

impl Refuted {
    /// By a rule, and a refutation of each of its cases.
    pub fn by(rule: Rule, cases: impl IntoIterator<Item = Self>) -> Self {
        let used = match &rule {
            Rule::Witness(fact, _) => BTreeSet::from([*fact as usize]),
            Rule::Sums(facts) => facts.iter().map(|&fact| fact as usize).collect(),
            Rule::Another(_) | Rule::Greatest(_) | Rule::Waiting | Rule::Stuck(_) | Rule::Late(_) => BTreeSet::new(),
        };
        let mut this = Self { proof: vec![(Vec::new(), rule)], used };
        for (number, case) in (0..).zip(cases) {
            this.add(number, case);
        }
        this
    }

    pub fn add(&mut self, number: u32, case: Self) {
        self.used.extend(case.used);
        self.proof.extend(case.proof.into_iter().map(|(path, rule)| ([vec![number], path].concat(), rule)));
    }
}

pub struct Pool<'n> {
    pub facts: Vec<Fact>,
    /// The facts that could not be proved.
    pub dropped: BTreeSet<usize>,
    /// Each with the number of its fact.
    pub lineages: Vec<(Lineage, Option<usize>)>,
    forbidden: Forbidden,
    patterns: Patterns<'n>,
    parameters: usize,
    /// Whether there are samples to guess from.
    guessing: bool,
}

impl<'n> Pool<'n> {
    pub fn new(context: &Context<'n>, samples: &'n [Instance], least: Vec<i64>) -> Result<Self, Stop> {
        let all = if samples.is_empty() { Vec::new() } else { lineages(context.net, samples) };
        let mut facts = sums(context.net, samples, &all, context.watch)?;
        let mut lineages = Vec::new();
        for lineage in all {
            let number = lineage.fact.is_some().then_some(facts.len());
            facts.extend(lineage.fact.clone());
            lineages.push((lineage, number));
        }
        let parameters = least.len();
        let patterns = Patterns::new(context.net, samples, least, context.watch);
        Ok(Self {
            facts,
            dropped: BTreeSet::new(),
            lineages,
            forbidden: Forbidden::default(),
            patterns,
            parameters,
            guessing: !samples.is_empty(),
        })
    }

    /// The `sum` facts that are left.
    pub fn sums(&self) -> impl Iterator<Item = (usize, &[(StageId, Term)], &Term)> {
        let leading = self.facts.iter().enumerate().map_while(|(number, fact)| match fact {
            Fact::Sum(weights, sum) => Some((number, &weights[..], sum)),
            Fact::Never(..) | Fact::Always(..) => None,
        });
        leading.filter(|(number, ..)| !self.dropped.contains(number))
    }

    fn sizes(&self, values: &Values) -> Vec<i64> {
        (0..self.parameters as u32).map(|number| values.get(&Atom::Parameter(number)).unwrap_or(0)).collect()
    }

    /// Gives up a fact, which may be broken in `case` at these values.
    pub fn drop(&mut self, number: usize, case: &Case, values: &Values) {
        self.dropped.insert(number);
        self.forbidden = Forbidden::default();
        for (number, fact) in self.facts.iter().enumerate().filter(|(number, _)| !self.dropped.contains(number)) {
            self.forbidden.add(number, fact);
        }
        let Fact::Never(stages, _) = &self.facts[number] else { return };
        let arguments: Vec<_> = case.offenders.iter().map(|term| term.evaluate(&|atom| values.get(atom))).collect();
        self.patterns.allow(stages, &self.sizes(values), &arguments);
    }

    /// A sum with a fixed value and no negative weight, which the members alone exceed.
    fn exceeded(&self, case: &Case) -> Option<usize> {
        let exceeds = |&(_, weights, sum): &(usize, &[(StageId, Term)], &Term)| {
            let weight = |stage| weights.iter().find(|(own, _)| *own == stage).and_then(|(_, weight)| weight.value());
            sum.value()
                .is_some_and(|most| case.members.iter().filter_map(|member| weight(member.stage)).sum::<i64>() > most)
                && weights.iter().all(|(_, weight)| weight.value().is_some_and(|weight| weight > 0))
        };
        self.sums().find(exceeds).map(|(number, ..)| number)
    }

    /// Refutes a case without naming a further thread, by facts about up to `threads` members that it may guess now.
    pub fn refute(&mut self, case: &Case, threads: usize) -> Result<Attempt, Stop> {
        if case.is_absurd() {
            return Ok(Ok(Refuted::default()));
        } else if let Some(fact) = self.exceeded(case) {
            return Ok(Ok(Refuted::by(Rule::Sums(vec![fact as u32]), [])));
        }
        let mut used = BTreeSet::new();
        let outcome = case.solve(|values, complete| {
            let known = self.forbidden.broken(case, values);
            let (number, formula) = known.or_else(|| self.guess(case, values, if complete { threads } else { 0 }))?;
            used.insert(number);
            Some(formula)
        })?;
        Ok(match outcome {
            Outcome::Contradictory => Ok(Refuted { proof: Vec::new(), used }),
            Outcome::Possible(values) => Err(values),
            Outcome::Undecided => Err(Values::default()),
        })
    }

    fn guess(&mut self, case: &Case, values: &Values, threads: usize) -> Option<(usize, Formula)> {
        let mut members: Vec<_> = case.members.iter().collect();
        members.sort_by_key(|member| member.stage);
        let mut subsets: Vec<_> =
            (1u32..1 << members.len()).filter(|bits| self.guessing && bits.count_ones() as usize <= threads).collect();
        subsets.sort_by_key(|bits| bits.count_ones());
        let sizes = self.sizes(values);
        let fact = subsets.into_iter().find_map(|bits| {
            let chosen =
                || members.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1).map(|(_, member)| member);
            let arguments =
                chosen().flat_map(|member| &member.arguments).map(|term| term.evaluate(&|atom| values.get(atom)));
            let fact = self.patterns.against(
                &Vec::from_iter(chosen().map(|member| member.stage)),
                &sizes,
                &Vec::from_iter(arguments),
            );
            fact.filter(|fact| !self.facts.contains(fact))
        })?;
        self.forbidden.add(self.facts.len(), &fact);
        self.facts.push(fact);
        self.forbidden.broken(case, values)
    }
}
