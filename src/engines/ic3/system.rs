//! What IC3 needs to know of the system that it searches.

use super::solver::Valuation;
use crate::base::Stop;
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::{Circuit, Wire};
use crate::kernel::invariant::guard::Guard;

/// Steps between markings, as formulas. `next` asks about the marking after the step.
pub trait System<'m> {
    fn circuit(&mut self) -> &mut Circuit<'m>;

    fn guard(&mut self, next: bool, guard: &Guard) -> Wire;

    fn clause(&mut self, next: bool, bounds: &[Bound]) -> Wire;

    fn step(&mut self) -> Result<Wire, Stop>;

    /// Markings from which the step of `entry` enters `cube`, that of `entry` among them.
    fn predecessors(&mut self, cube: &Guard, entry: &Valuation) -> Result<Guard, Stop>;

    /// A wider cube, one of finitely many.
    fn blurred(&self, exact: &Guard) -> Guard {
        exact.clone()
    }

    /// What the shape of the system has to say against a cube, or against one marking of it.
    fn advise(&mut self, _cube: &Guard, _marking: Option<&Valuation>) -> Result<Option<Advice>, Stop> {
        Ok(None)
    }
}

pub enum Advice {
    /// It holds in every reachable marking. The formula of a step may have changed with it.
    Fact { bound: Bound, new_step: bool },
    /// They hold at first, and are to be kept if they are inductive.
    Guesses(Vec<Bound>),
}
