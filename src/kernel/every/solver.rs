//! Decides whether some formulas can hold together: finds values, and goes into the cases of a formula that they break.

use super::formula::Formula;
use super::linear::{self, Solution, Values};
use super::term::{Atom, Term};
use crate::base::{Stop, Watch, deep};
use rustc_hash::FxHashMap;

/// The most cases for one question, and the most gaps between integers on the way to one.
const MOST_CASES: usize = 20_000;
const MOST_GAPS: usize = 8;

#[derive(Debug)]
pub enum Outcome {
    Contradictory,
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the search reads the values"))]
    Possible(Values),
    Undecided,
}

/// Gives a further formula that is known to be true, and that these values break. It is told whether they meet all others.
pub type Oracle<'a> = &'a mut dyn FnMut(&Values, bool) -> Option<Formula>;

struct Solver<'a, 'o> {
    zeros: Vec<Term>,
    rows: Vec<Term>,
    choices: Vec<Formula>,
    definitions: FxHashMap<Atom, Formula>,
    oracle: Oracle<'o>,
    watch: &'a Watch,
    cases: usize,
}

pub fn solve(formulas: &[Formula], oracle: Oracle, watch: &Watch) -> Result<Outcome, Stop> {
    let mut solver = Solver { zeros: Vec::new(), rows: Vec::new(), choices: Vec::new(), definitions: FxHashMap::default(), oracle, watch, cases: 0 };
    solver.case(&Formula::all(formulas.iter().cloned()), 0)
}

fn width(formula: &Formula) -> usize {
    if let Formula::Any(parts) = formula { parts.len() } else { 1 }
}

impl Solver<'_, '_> {
    fn assume(&mut self, formula: &Formula) {
        match formula {
            Formula::Zero(term) => self.zeros.push(term.clone()),
            Formula::NotNegative(term) => self.rows.push(term.clone()),
            Formula::All(parts) => parts.iter().for_each(|part| self.assume(part)),
            Formula::Any(_) => self.choices.push(formula.clone()),
        }
    }

    fn case(&mut self, formula: &Formula, gaps: usize) -> Result<Outcome, Stop> {
        self.cases += 1;
        if formula.is_false() {
            return Ok(Outcome::Contradictory);
        } else if self.cases > MOST_CASES || gaps > MOST_GAPS {
            return Ok(Outcome::Undecided);
        }
        let sizes = [self.zeros.len(), self.rows.len(), self.choices.len()];
        self.assume(formula);
        let outcome = deep(|| self.decide(gaps));
        self.zeros.truncate(sizes[0]);
        self.rows.truncate(sizes[1]);
        self.choices.truncate(sizes[2]);
        outcome
    }

    fn decide(&mut self, gaps: usize) -> Result<Outcome, Stop> {
        match linear::solve(&self.zeros, &self.rows, self.watch)? {
            Solution::Impossible => Ok(Outcome::Contradictory),
            Solution::TooHard => Ok(Outcome::Undecided),
            Solution::Gap(atom, most) => {
                let below = Formula::at_most(&atom.into(), &most.into());
                self.split(&below.clone().or(!below), gaps + 1)
            }
            Solution::Found(values) => match self.broken(&values)? {
                Some(formula) => self.split(&formula, gaps),
                None => Ok(Outcome::Possible(values)),
            },
        }
    }

    /// The formula with the fewest cases among those that the values break.
    fn broken(&mut self, values: &Values) -> Result<Option<Formula>, Stop> {
        self.watch.spend(20 + 4 * self.choices.len())?;
        for atom in values.0.keys().filter(|atom| matches!(atom, Atom::Apply(_))) {
            self.watch.charge(30);
            self.definitions.entry(atom.clone()).or_insert_with(|| Formula::definition(atom));
        }
        let definitions = values.0.keys().filter_map(|atom| self.definitions.get(atom));
        let broken = self.choices.iter().chain(definitions).filter(|formula| !formula.holds(&|atom| values.get(atom)));
        let own = broken.min_by_key(|formula| width(formula)).cloned();
        let other = (self.oracle)(values, own.is_none());
        Ok(own.into_iter().chain(other).min_by_key(width))
    }

    fn split(&mut self, formula: &Formula, gaps: usize) -> Result<Outcome, Stop> {
        let Formula::Any(parts) = formula else { return self.case(formula, gaps) };
        // An inequality that has been ruled out need not be tried again in a later case.
        let mut ruled_out = Formula::from(true);
        for part in parts.iter() {
            match self.case(&ruled_out.clone().and(part.clone()), gaps)? {
                Outcome::Contradictory => {}
                open => return Ok(open),
            }
            if let Formula::NotNegative(_) = part {
                ruled_out = ruled_out.and(!part.clone());
            }
        }
        Ok(Outcome::Contradictory)
    }
}
