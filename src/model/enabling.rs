//! Which actions of a neighbour can block a step.

use serde::{Deserialize, Serialize};

/// Another rule of enabling than the paper's, in which all that a neighbour may do up to the clock can block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Enabling {
    /// Only a neighbour's initial actions block, as in Phillips' CPG: (Par) has iA in place of iA*.
    Immediate,
}
