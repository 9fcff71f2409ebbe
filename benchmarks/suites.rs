//! The suites that prove and then verify, as a table.

use coherer::Verdict::{self, Holds};

pub struct Suite {
    pub name: &'static str,
    /// Further arguments of `check`.
    pub flags: &'static [&'static str],
    /// The target for proving plus verifying one model.
    pub seconds: f64,
    pub cases: &'static [Case],
}

/// The family, the size, the verdict, and the number of states if the engine counts them.
pub struct Case(pub &'static str, pub usize, pub Verdict, pub Option<u64>);

pub const SUITES: &[Suite] = &[Suite {
    name: "explicit",
    flags: &["--engine", "explicit"],
    seconds: 10.0,
    cases: &[
        Case("pipeline", 14, Holds, Some(1 << 14)),
        Case("scheduler", 9, Holds, Some(3 * 9 * (1 << 8))),
        Case("store", 8, Holds, Some(3u64.pow(8) + 1)),
        Case("abro", 5, Holds, Some(322)),
    ],
}];
