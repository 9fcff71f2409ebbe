//! varisat on a circuit's clauses, within the bounds of a watch.

use crate::base::{Stop, Watch};
use crate::kernel::invariant::circuit::{Circuit, Counter, Wire};
use crate::kernel::invariant::clauses::Clauses;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::io;
use std::rc::Rc;
use varisat::{ExtendFormula, Lit, ProofFormat};

/// The least value of each counter that agrees with a model. Those not listed are zero.
pub type Valuation = FxHashMap<Counter, i64>;

const VARIABLES_A_WEIGHT: usize = 20_000;
const MOST_WEIGHT: usize = 5;

/// varisat has no timeout, but it stops when its proof cannot be written. What it writes also
/// measures its work, in the same way on every machine.
struct Meter<'w>(&'w Watch, Rc<Cell<usize>>);

impl io::Write for Meter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.spend(2 * self.1.get() * bytes.len()).and_then(|()| self.0.in_time()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn literals(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number as isize)).collect()
}

/// Why varisat has failed: a bound of the watch, unless it is at fault itself.
pub fn failure(watch: &Watch, error: &varisat::solver::SolverError) -> Stop {
    watch.look().err().unwrap_or_else(|| Stop::Fault(format!("the SAT solver failed: {error}")))
}

/// After an error it must be dropped.
pub struct Solver<'w> {
    inner: varisat::Solver<'w>,
    watch: &'w Watch,
    /// How many times its work counts. A large formula does not fit the processor's cache.
    weight: Rc<Cell<usize>>,
    pub clauses: Clauses,
}

impl<'w> Solver<'w> {
    pub fn new(watch: &'w Watch) -> Self {
        let mut inner = varisat::Solver::new();
        let weight = Rc::new(Cell::new(1));
        inner.write_proof(Meter(watch, weight.clone()), ProofFormat::Varisat);
        Self { inner, watch, weight, clauses: Clauses::default() }
    }

    /// Whether the clauses have a model in which the `assumed` literals are true.
    pub fn solve(&mut self, assumed: &[i32]) -> Result<bool, Stop> {
        for clause in std::mem::take(&mut self.clauses.list) {
            self.watch.spend(10 + clause.len())?;
            self.inner.add_clause(&literals(&clause));
        }
        let variables = self.clauses.variables as usize;
        self.weight.set(MOST_WEIGHT.min(1 + variables / VARIABLES_A_WEIGHT));
        self.watch.spend(100 + self.weight.get() * variables / 2)?;
        self.inner.assume(&literals(assumed));
        self.inner.solve().map_err(|error| failure(self.watch, &error))
    }

    /// A model in which the `wires` are true, if there is one.
    pub fn satisfy(&mut self, circuit: &Circuit, wires: &[Wire]) -> Result<Option<Valuation>, Stop> {
        let assumed = wires.iter().map(|&wire| self.clauses.literal(circuit, wire)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.solve(&assumed)?.then(|| self.valuation()))
    }

    /// After a model has been found.
    pub fn valuation(&self) -> Valuation {
        let mut truth = vec![false; self.clauses.variables as usize + 1];
        for literal in self.inner.model().unwrap_or_default() {
            truth[literal.var().to_dimacs() as usize] = literal.is_positive();
        }
        let met = self.clauses.atoms.iter().filter(|&(_, &variable)| truth[variable as usize]);
        met.map(|(&(counter, bound), _)| (counter, bound as i64)).collect()
    }

    /// After there was none: assumptions that varisat blames. It can blame too few.
    pub fn suspects(&self) -> Vec<i32> {
        self.inner.failed_core().unwrap_or_default().iter().map(|literal| literal.to_dimacs() as i32).collect()
    }
}
