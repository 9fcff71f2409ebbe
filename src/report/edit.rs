//! One edit of a repair.

use crate::syntax::Place;
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// One label added to one blocking set. In a template it serves every instance.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The prefix, as the file has it.
    pub prefix: String,
    /// Where it stands.
    pub place: Place,
    /// The label that it gains.
    pub label: String,
    /// The race that it settles, in words.
    pub settles: String,
}

impl Display for Edit {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}: add {} to `{}`, since {}", self.place, self.label, self.prefix, self.settles)
    }
}
