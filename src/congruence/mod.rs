//! Structural congruence on egg.
//!
//! Congruence closure in an e-graph decides ≡ for terms without binders. For the others it proves
//! what it can without renaming, and refutes what differs even with all bound names made one. Only
//! what is left needs the kernel's search for a renaming.

mod classes;
mod difference;
mod graph;
mod law;
mod laws;

pub use classes::Classes;
pub use difference::{Contrast, Difference, difference};
pub use graph::{Graph, Mode};
pub use law::Law;
pub use laws::laws;

use crate::base::{Stop, Watch};
use crate::kernel::Congruence;
use crate::model::{Spt, Term};

/// The effort after which an e-graph is given up. Permuted parameters can make one term reach
/// factorially many others.
pub const GRAPH_EFFORT: u64 = 100_000_000;

/// Whether `left ≡ right`.
pub fn decide(model: &Spt, left: &Term, right: &Term, watch: &Watch) -> Result<bool, Stop> {
    let on_egg = || {
        let watch = watch.allowing(GRAPH_EFFORT);
        let mut exact = Graph::new(model, Mode::Exact);
        let joined = exact.joins(left, right, &watch)?;
        if joined || !exact.has_binders() {
            return Ok(Some(joined));
        }
        Ok((!Graph::new(model, Mode::Skeleton).joins(left, right, &watch)?).then_some(false))
    };
    match on_egg() {
        Ok(Some(answer)) => Ok(answer),
        Ok(None) | Err(Stop::Effort) => Congruence::new(model, watch).of_terms(left, right),
        Err(stop) => Err(stop),
    }
}
