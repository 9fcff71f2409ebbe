//! Solves linear equations and inequalities over the integers, by Fourier–Motzkin elimination.
//!
//! Only the answer `Impossible` is relied on. The values guide the choice of cases.

use super::term::{Atom, Term};
use crate::base::{Stop, Watch};
use std::collections::BTreeMap;

/// Elimination gives up beyond this many inequalities.
const MOST_ROWS: usize = 600;

#[derive(Clone, Debug, Default)]
pub struct Values(pub BTreeMap<Atom, i64>);

impl Values {
    pub fn get(&self, atom: &Atom) -> Option<i64> {
        self.0.get(atom).copied()
    }

    /// The value of a term without one of its atoms. An atom that has no value yet gets zero.
    fn rest(&mut self, term: &Term, atom: &Atom) -> i64 {
        let others = term.factors().iter().filter(|(other, _)| other != atom);
        others.fold(term.constant(), |sum, (other, factor)| {
            sum.saturating_add(factor.saturating_mul(*self.0.entry(other.clone()).or_insert(0)))
        })
    }
}

/// The assumptions that something rests on, as bits.
pub type Grounds = u64;
pub type Row = (Term, Grounds);

pub enum Solution {
    Impossible(Grounds),
    Found(Values),
    /// No integer fits this atom: it would have to lie above this number and below the next.
    Gap(Atom, i64),
    TooHard,
}

/// Each atom that has been eliminated, with the terms that bound it. All of those are at least zero.
type Trail = Vec<(Atom, Vec<Term>)>;

/// Values for which each of `zeros` is zero, and none of `rows` is negative.
pub fn solve(zeros: &[Row], rows: &[Row], watch: &Watch) -> Result<Solution, Stop> {
    let mut rows = rows.to_vec();
    let mut trail = Trail::new();
    watch.spend(10 + 4 * (1 + zeros.len()) * (rows.len() + zeros.len()))?;
    if let Err(grounds) = substitute(zeros.to_vec(), &mut rows, &mut trail) {
        return Ok(Solution::Impossible(grounds));
    }
    loop {
        rows = rows.into_iter().map(|(row, grounds)| (row.reduced().0, grounds)).collect();
        let negative = rows.iter().filter(|(row, _)| row.value().is_some_and(|value| value < 0));
        if let Some(grounds) = negative.map(|&(_, grounds)| grounds).min() {
            return Ok(Solution::Impossible(grounds));
        }
        // Of rows that differ only in their constant, the first says most.
        rows.retain(|(row, _)| row.value().is_none());
        rows.sort_unstable();
        rows.dedup_by(|later, first| later.0.factors() == first.0.factors());
        let Some(atom) = cheapest(&rows) else { return Ok(values(trail)) };
        let own: Vec<_> = rows.extract_if(.., |(row, _)| row.factor(&atom) != 0).collect();
        let (lower, upper): (Vec<_>, Vec<_>) = own.iter().partition(|(row, _)| row.factor(&atom) > 0);
        if rows.len() + lower.len() * upper.len() > MOST_ROWS {
            return Ok(Solution::TooHard);
        }
        watch.spend(4 * (rows.len() + own.len() + 2 * lower.len() * upper.len()))?;
        for (low, grounds) in &lower {
            // A sum that overflows is left out, which only proves less.
            let sum = |(high, more): &&Row| {
                let sum = Term::default().checked_plus(-high.factor(&atom), low)?;
                Some((sum.checked_plus(low.factor(&atom), high)?, grounds | more))
            };
            rows.extend(upper.iter().filter_map(sum));
        }
        trail.push((atom, own.into_iter().map(|(row, _)| row).collect()));
    }
}

/// Uses up the equations, unless they have no solution.
fn substitute(mut zeros: Vec<Row>, rows: &mut Vec<Row>, trail: &mut Trail) -> Result<(), Grounds> {
    while let Some((zero, grounds)) = zeros.pop() {
        let (zero, rest) = zero.reduced();
        if rest != 0 || zero.value().is_some_and(|value| value != 0) {
            return Err(grounds);
        }
        let both = vec![zero.times(-1), zero.clone()];
        match zero.factors().iter().rfind(|(_, factor)| factor.abs() == 1) {
            None => rows.extend(both.into_iter().map(|row| (row, grounds))),
            Some((atom, sign)) => {
                for (other, own) in zeros.iter_mut().chain(&mut *rows).filter(|(other, _)| other.factor(atom) != 0) {
                    *other = other.checked_plus(-other.factor(atom) * sign, &zero).unwrap_or_default();
                    *own |= grounds;
                }
                trail.push((atom.clone(), both));
            }
        }
    }
    Ok(())
}

/// The atom whose elimination makes the fewest rows. Parameters come last, so that they get the least values.
fn cheapest(rows: &[Row]) -> Option<Atom> {
    let mut bounds = BTreeMap::<&Atom, [usize; 2]>::new();
    for (atom, factor) in rows.iter().flat_map(|(row, _)| row.factors()) {
        bounds.entry(atom).or_default()[usize::from(*factor > 0)] += 1;
    }
    let cost = |&(atom, [upper, lower]): &(&Atom, [usize; 2])| (matches!(atom, Atom::Parameter(_)), upper * lower);
    bounds.into_iter().min_by_key(cost).map(|(atom, _)| atom.clone())
}

/// Gives each atom the value nearest to zero that its bounds allow.
fn values(trail: Trail) -> Solution {
    let mut values = Values::default();
    for (atom, rows) in trail.into_iter().rev() {
        let mut least = i64::MIN;
        let mut most = i64::MAX;
        for row in &rows {
            let rest = values.rest(row, &atom);
            match row.factor(&atom) {
                0 => {}
                factor @ 1.. => least = least.max(rest.div_euclid(factor).saturating_neg()),
                factor => most = most.min(rest.div_euclid(-factor)),
            }
        }
        if least > most {
            return Solution::Gap(atom, most);
        }
        values.0.insert(atom, 0.clamp(least, most));
    }
    Solution::Found(values)
}
