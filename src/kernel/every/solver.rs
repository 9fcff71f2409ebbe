//! Decides whether some formulas can hold together: finds values, and goes into the cases of a formula that they break.

use super::formula::Formula;
use super::linear::{self, Grounds, Row, Solution, Values};
use super::term::Atom;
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

/// On what grounds a case is contradictory, or else what it is.
type Refuted = Result<Grounds, Outcome>;

#[derive(Clone, Copy, Default)]
struct Depth {
    /// The bit for the assumption of the next case. All from the last bit on share that one.
    cases: u32,
    gaps: usize,
}

struct Solver<'a, 'o> {
    zeros: Vec<Row>,
    rows: Vec<Row>,
    choices: Vec<(Formula, Grounds)>,
    /// The choices whose cases are being tried. The case in hand implies each.
    taken: Vec<Formula>,
    definitions: FxHashMap<Atom, Formula>,
    oracle: Oracle<'o>,
    watch: &'a Watch,
    cases: usize,
}

pub fn solve(formulas: &[Formula], oracle: Oracle, watch: &Watch) -> Result<Outcome, Stop> {
    let mut solver = Solver {
        zeros: Vec::new(),
        rows: Vec::new(),
        choices: Vec::new(),
        taken: Vec::new(),
        definitions: FxHashMap::default(),
        oracle,
        watch,
        cases: 0,
    };
    let refuted = solver.case(&Formula::all(formulas.iter().cloned()), 0, Depth::default())?;
    Ok(refuted.err().unwrap_or(Outcome::Contradictory))
}

fn width(formula: &Formula) -> usize {
    if let Formula::Any(parts) = formula { parts.len() } else { 1 }
}

impl Solver<'_, '_> {
    fn assume(&mut self, formula: &Formula, grounds: Grounds) {
        match formula {
            Formula::Zero(term) => self.zeros.push((term.clone(), grounds)),
            Formula::NotNegative(term) => self.rows.push((term.clone(), grounds)),
            Formula::All(parts) => parts.iter().for_each(|part| self.assume(part, grounds)),
            Formula::Any(_) => self.choices.push((formula.clone(), grounds)),
        }
    }

    fn case(&mut self, formula: &Formula, grounds: Grounds, depth: Depth) -> Result<Refuted, Stop> {
        self.cases += 1;
        if formula.is_false() {
            return Ok(Ok(grounds));
        } else if self.cases > MOST_CASES || depth.gaps > MOST_GAPS {
            return Ok(Err(Outcome::Undecided));
        }
        let sizes = [self.zeros.len(), self.rows.len(), self.choices.len()];
        self.assume(formula, grounds);
        let refuted = deep(|| self.decide(depth));
        self.zeros.truncate(sizes[0]);
        self.rows.truncate(sizes[1]);
        self.choices.truncate(sizes[2]);
        refuted
    }

    fn decide(&mut self, depth: Depth) -> Result<Refuted, Stop> {
        match linear::solve(&self.zeros, &self.rows, self.watch)? {
            Solution::Impossible(grounds) => Ok(Ok(grounds)),
            Solution::TooHard => Ok(Err(Outcome::Undecided)),
            Solution::Gap(atom, most) => {
                let below = Formula::at_most(&atom.into(), &most.into());
                self.split(&below.clone().or(!below), 0, Depth { gaps: depth.gaps + 1, ..depth })
            }
            Solution::Found(values) => match self.broken(&values)? {
                Some((formula, grounds)) => {
                    self.taken.push(formula.clone());
                    let refuted = self.split(&formula, grounds, depth);
                    self.taken.pop();
                    refuted
                }
                None => Ok(Err(Outcome::Possible(values))),
            },
        }
    }

    /// The formula with the fewest cases among those that the values break.
    fn broken(&mut self, values: &Values) -> Result<Option<(Formula, Grounds)>, Stop> {
        self.watch.spend(20 + 8 * self.choices.len())?;
        for atom in values.0.keys().filter(|atom| matches!(atom, Atom::Apply(_))) {
            self.watch.charge(60);
            self.definitions.entry(atom.clone()).or_insert_with(|| Formula::definition(atom));
        }
        let definitions = values.0.keys().filter_map(|atom| Some((self.definitions.get(atom)?, 0)));
        let known = self.choices.iter().map(|(formula, grounds)| (formula, *grounds)).chain(definitions);
        let broken =
            known.filter(|(formula, _)| !formula.holds(&|atom| values.get(atom)) && !self.taken.contains(formula));
        let own = broken.min_by_key(|(formula, _)| width(formula)).map(|(formula, grounds)| (formula.clone(), grounds));
        let other = (self.oracle)(values, own.is_none())
            .filter(|formula| !self.taken.contains(formula))
            .map(|formula| (formula, 0));
        Ok(own.into_iter().chain(other).min_by_key(|(formula, _)| width(formula)))
    }

    fn split(&mut self, formula: &Formula, mut grounds: Grounds, depth: Depth) -> Result<Refuted, Stop> {
        let Formula::Any(parts) = formula else { return self.case(formula, grounds, depth) };
        let bit = 1 << depth.cases.min(Grounds::BITS - 1);
        let own = if depth.cases < Grounds::BITS { bit } else { 0 };
        // An inequality that has been ruled out need not be tried again in a later case.
        let mut ruled_out = Formula::from(true);
        for part in parts.iter() {
            match self.case(&ruled_out.clone().and(part.clone()), bit, Depth { cases: depth.cases + 1, ..depth })? {
                Ok(more) if more & bit != 0 => grounds |= more & !own,
                // A contradiction that does not rest on this case settles the others too.
                other => return Ok(other),
            }
            if let Formula::NotNegative(_) = part {
                ruled_out = ruled_out.and(!part.clone());
            }
        }
        Ok(Ok(grounds))
    }
}
