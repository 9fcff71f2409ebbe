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
        // The oracle may have been cut short.
        self.watch.spend(0)?;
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

#[cfg(test)]
mod tests {
    use super::super::term::{Operation, Term};
    use super::*;
    use quickcheck::Gen;

    /// Each of three variables runs from `-EDGE` to `EDGE`.
    const EDGE: i64 = 3;
    const SIDE: i64 = 2 * EDGE + 1;

    fn pick<T: Copy>(random: &mut Gen, options: &[T]) -> T {
        *random.choose(options).unwrap()
    }

    fn pointwise<T: Copy, U>(left: &[T], right: &[T], join: impl Fn(T, T) -> U) -> Vec<U> {
        left.iter().zip(right).map(|(&left, &right)| join(left, right)).collect()
    }

    /// A term, and its value at each point of the box.
    fn term(random: &mut Gen, depth: usize) -> (Term, Vec<i64>) {
        let points = 0..SIDE.pow(3);
        if depth == 0 || pick(random, &[true, false, false]) {
            let factor = pick(random, &[-3, -2, -1, 1, 1, 2, 3]);
            let Some(variable) = pick(random, &[None, Some(0), Some(1), Some(2)]) else {
                return (factor.into(), points.map(|_| factor).collect());
            };
            let values = points.map(|point| factor * (point / SIDE.pow(variable) % SIDE - EDGE));
            return (Term::variable(variable).times(factor), values.collect());
        }
        use Operation::{Add, Divide, Max, Multiply, Remainder};
        let operation = pick(random, &[Add, Add, Add, Add, Multiply, Divide, Remainder, Remainder, Max]);
        let [left, right] = [(); 2].map(|()| term(random, depth - 1));
        // Division by zero may have any value.
        let value = |left: i64, right: i64| match operation {
            Add => left + right,
            Multiply => left * right,
            Divide => left.checked_div_euclid(right).unwrap_or(5),
            Remainder => left.checked_rem_euclid(right).unwrap_or(-5),
            Max => left.max(right),
        };
        (Term::apply(operation, &left.0, &right.0), pointwise(&left.1, &right.1, value))
    }

    /// A formula, and its truth at each point of the box.
    fn formula(random: &mut Gen, depth: usize) -> (Formula, Vec<bool>) {
        if depth == 0 {
            let [left, right] = [2, 0].map(|depth| term(random, depth));
            return if pick(random, &[true, false]) {
                (Formula::equal(&left.0, &right.0), pointwise(&left.1, &right.1, |left, right| left == right))
            } else {
                (Formula::at_most(&left.0, &right.0), pointwise(&left.1, &right.1, |left, right| left <= right))
            };
        }
        let [left, right] = [0, depth - 1].map(|depth| formula(random, depth));
        match pick(random, &[0, 1, 1, 2]) {
            0 => (left.0.and(right.0), pointwise(&left.1, &right.1, |left, right| left && right)),
            1 => (left.0.or(right.0), pointwise(&left.1, &right.1, |left, right| left || right)),
            _ => (!left.0.and(right.0), pointwise(&left.1, &right.1, |left, right| !(left && right))),
        }
    }

    fn is_contradictory(formulas: &[Formula]) -> bool {
        matches!(solve(formulas, &mut |_, _| None, &Watch::default()).unwrap(), Outcome::Contradictory)
    }

    #[test]
    fn a_contradiction_has_no_point_in_a_box() {
        let cases = (600.0 * std::env::var("COHERER_CASES").map_or(1.0, |scale| scale.parse().unwrap())) as u64;
        let (mut empty, mut refuted) = (0, 0);
        for seed in 0..cases {
            let random = &mut Gen::from_size_and_seed(0, seed);
            let inside = |variable| Formula::between(&(-EDGE).into(), &Term::variable(variable), &EDGE.into());
            let mut formulas = Vec::from_iter((0..3).map(inside));
            let mut truth = vec![true; SIDE.pow(3) as usize];
            // The last formulas that leave a point are the likeliest to be refuted by mistake.
            while truth.contains(&true) && formulas.len() < 12 {
                assert!(!is_contradictory(&formulas), "seed {seed}: {formulas:?}");
                let depth = pick(random, &[0, 1, 1, 2]);
                let (more, holds) = formula(random, depth);
                formulas.push(more);
                truth = pointwise(&truth, &holds, |before, now| before && now);
            }
            if !truth.contains(&true) {
                empty += 1;
                refuted += u64::from(is_contradictory(&formulas));
            }
        }
        println!("{refuted} refuted of {empty} without a point, in {cases} cases");
        assert!(3 * empty > cases && 3 * refuted > empty, "{refuted} of {empty}");
    }

    #[test]
    fn cases_beyond_the_last_bit_are_not_jumped_over() {
        let is =
            |term: &Term, values: &[i64]| Formula::any(values.iter().map(|&one| Formula::equal(term, &one.into())));
        for [first, second] in [[1, 66], [62, 63], [63, 64], [65, 66]] {
            for (sum, contradictory) in [(4, false), (5, true)] {
                let mut formulas = Vec::from_iter((0..67).map(|variable| is(&Term::variable(variable), &[1, 2])));
                // The widest choice is made last.
                formulas.push(is(&(&Term::variable(first) + &Term::variable(second)), &[7, 8, sum]));
                assert_eq!(is_contradictory(&formulas), contradictory, "{first} and {second} make {sum}");
            }
        }
    }
}
