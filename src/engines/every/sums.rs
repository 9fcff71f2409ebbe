//! Guesses `sum` facts: the linear equations that the small instances meet, in counts of threads and their arguments.

use super::instance::{Instance, known};
use super::lineage::Lineage;
use super::patterns::all_terms;
use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::kernel::every::format::Fact;
use crate::kernel::every::net::{Net, StageId};
use crate::kernel::every::term::{Atom, Term, gcd};

/// The search for sums without negative weights gives up at this many.
const MOST_CANDIDATES: usize = 200;
const MOST_COLUMNS: usize = 300;

/// The sum of a term over the threads of a stage, or without a stage a term over the parameters.
type Column = (Option<StageId>, Term);
type Row = Vec<i64>;

/// Equations in reduced row echelon form, each with its leading column.
#[derive(Default)]
struct Echelon(Vec<(usize, Row)>);

/// A multiple of `row` that is zero at `column`, by way of `pivot`. There is none on overflow.
fn eliminate(row: &Row, pivot: &Row, column: usize) -> Option<Row> {
    let entry = |(own, other): (&i64, &i64)| {
        own.checked_mul(pivot[column].abs())?.checked_sub(other.checked_mul(row[column] * pivot[column].signum())?)
    };
    Some(lowest(row.iter().zip(pivot).map(entry).collect::<Option<_>>()?))
}

fn lowest(row: Row) -> Row {
    let divisor = row.iter().fold(0, |all, &entry| gcd(all, entry)).max(1);
    row.into_iter().map(|entry| entry / divisor).collect()
}

impl Echelon {
    /// Says whether the row is new. One that overflows is not.
    fn add(&mut self, row: Row) -> bool {
        let reduce = |row: Row, (column, pivot): &(usize, Row)| {
            if row[*column] == 0 { Some(row) } else { eliminate(&row, pivot, *column) }
        };
        let Some(row) = self.0.iter().try_fold(row, reduce) else { return false };
        let Some(column) = row.iter().position(|&entry| entry != 0) else { return false };
        let cleared = self.0.iter().map(|(own, other)| Some((*own, reduce(other.clone(), &(column, row.clone()))?)));
        let Some(cleared) = cleared.collect::<Option<Vec<_>>>() else { return false };
        self.0 = cleared;
        self.0.push((column, row));
        true
    }

    /// One solution for each column that leads no equation.
    fn solutions(&self, columns: usize) -> Vec<Row> {
        let free = (0..columns).filter(|column| self.0.iter().all(|(own, _)| own != column));
        let solution = |free: usize| {
            let used = || self.0.iter().filter(|(_, row)| row[free] != 0);
            let scale = used()
                .try_fold(1i64, |all, (column, row)| all.checked_mul(row[*column].abs() / gcd(all, row[*column])))?;
            let mut solution = vec![0; columns];
            solution[free] = scale;
            for (column, row) in used() {
                solution[*column] = (-row[free]).checked_mul(scale / row[*column])?;
            }
            Some(lowest(solution))
        };
        free.filter_map(solution).collect()
    }
}

/// The plainest come first: those that only count threads, with no weight below zero.
pub fn sums(net: &Net, samples: &[Instance], lineages: &[Lineage], watch: &Watch) -> Result<Vec<Fact>, Stop> {
    let (columns, sizes) = columns(net, lineages);
    if columns.len() > MOST_COLUMNS || samples.is_empty() {
        return Ok(Vec::new());
    }
    let mut equations = Echelon::default();
    for sample in samples {
        let rows: Numbered<_> = rows(&columns, sample).collect();
        watch.spend(
            sample.states.len() * columns.len() / 4 + rows.len() * columns.len() * (1 + equations.0.len()) / 8,
        )?;
        rows.into_iter().for_each(|row| _ = equations.add(row));
    }
    let solutions = equations.solutions(columns.len());
    let counted = sizes..sizes + net.stages.len();
    let counts: Vec<_> =
        solutions.iter().filter(|row| row[counted.end..].iter().all(|&entry| entry == 0)).cloned().collect();
    let plain = without_negative_weights(counts, counted, watch)?;
    let mut spanned = Echelon::default();
    plain.iter().for_each(|row| _ = spanned.add(row.clone()));
    let others: Vec<_> = solutions.into_iter().filter(|row| spanned.add(row.clone())).collect();
    Ok(plain.iter().chain(&others).filter_map(|row| fact(&columns, row)).collect())
}

/// Also gives the number of those that are over the parameters. They come first, and then the count of each stage.
fn columns(net: &Net, lineages: &[Lineage]) -> (Vec<Column>, usize) {
    let terms = all_terms(net);
    let atoms = terms.iter().chain(net.parameters.iter().map(|(_, value)| value)).flat_map(Term::factors);
    let sizes: Numbered<_> =
        atoms.map(|(atom, _)| Term::from(atom.clone())).filter(|term| !term.reads(&|_| true)).collect();
    let mut columns = vec![(None, Term::from(1))];
    columns.extend(sizes.iter().map(|size| (None, size.clone())));
    let first = columns.len();
    columns.extend(net.ids().map(|stage| (Some(stage), 1.into())));
    let counters: Vec<_> =
        lineages.iter().filter(|lineage| lineage.single).flat_map(|lineage| lineage.stages.clone()).collect();
    for &stage in &counters {
        columns.extend(sizes.iter().map(|size| (Some(stage), size.clone())));
    }
    for &stage in &counters {
        columns.extend((0..net[stage].arity).map(|number| (Some(stage), Atom::Variable(number).into())));
    }
    (columns, first)
}

fn rows<'a>(columns: &'a [Column], sample: &'a Instance) -> impl Iterator<Item = Row> + 'a {
    let value = move |(stage, term): &Column, own: Option<StageId>, arguments: &[i64]| {
        if *stage == own { term.evaluate(&known(&sample.parameters, arguments)) } else { 0 }
    };
    let sizes: Row = columns.iter().map(|column| value(column, None, &[])).collect();
    let entries = |(stage, arguments): &(StageId, Vec<i64>)| {
        let all = columns.iter().map(|column| value(column, Some(*stage), arguments)).enumerate();
        all.filter(|&(_, entry)| entry != 0).collect::<Vec<_>>()
    };
    let places: Vec<_> = sample.places.iter().map(entries).collect();
    sample.states.iter().map(move |state| {
        let mut row = sizes.clone();
        for &(place, count) in state {
            places[place as usize].iter().for_each(|&(column, entry)| {
                row[column] = row[column].saturating_add(entry.saturating_mul(count.into()))
            });
        }
        row
    })
}

/// The combinations with the fewest stages that have no negative entry in `counted`, by Farkas's method.
/// Each of `basis` has a column of its own, in which it is positive.
fn without_negative_weights(basis: Vec<Row>, counted: std::ops::Range<usize>, watch: &Watch) -> Result<Vec<Row>, Stop> {
    let mut rows = basis;
    let has = |row: &Row, other: &Row| counted.clone().all(|column| other[column] == 0 || row[column] != 0);
    for column in counted.clone() {
        let negative: Vec<_> = rows.extract_if(.., |row| row[column] < 0).collect();
        watch.spend(negative.len() * rows.len() * counted.len())?;
        let positive = rows.iter().filter(|row| row[column] > 0);
        let mixed: Vec<_> =
            positive.flat_map(|row| negative.iter().filter_map(|other| eliminate(other, row, column))).collect();
        rows.extend(mixed);
        rows = rows.into_iter().collect::<Numbered<_>>().into_iter().take(MOST_CANDIDATES).collect();
    }
    rows.retain(|row| row[counted.clone()].iter().any(|&entry| entry != 0));
    rows.sort_by_key(|row| row.iter().filter(|&&entry| entry != 0).count());
    let mut least = Vec::new();
    for row in rows {
        if !least.iter().any(|other| has(&row, other)) {
            least.push(row);
        }
    }
    Ok(least)
}

fn fact(columns: &[Column], row: &Row) -> Option<Fact> {
    let mut weights = Ordered::<StageId, Term>::default();
    let mut sum = Term::default();
    for ((stage, term), &factor) in columns.iter().zip(row).filter(|&(_, &factor)| factor != 0) {
        match stage {
            Some(stage) => {
                let weight = weights.entry(*stage).or_default();
                *weight = weight.plus(factor, term);
            }
            None => sum = sum.plus(-factor, term),
        }
    }
    (!weights.is_empty()).then(|| Fact::Sum(weights.into_iter().collect(), sum))
}
