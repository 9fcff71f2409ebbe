//! The suites that prove and then verify, as a table.

use coherer::Verdict::{self, Fails, Holds};

pub struct Suite {
    pub name: &'static str,
    /// Further arguments of `check`.
    pub flags: &'static [&'static str],
    pub cases: &'static [Case],
}

/// The family, the size, the verdict, and the number of states if the engine counts them.
pub struct Case(pub &'static str, pub usize, pub Verdict, pub Option<u64>);

pub const SUITES: &[Suite] = &[
    Suite {
        name: "explicit",
        flags: &["--engine", "explicit"],
        cases: &[
            Case("pipeline", 14, Holds, Some(1 << 14)),
            Case("scheduler", 9, Holds, Some(3 * 9 * (1 << 8))),
            Case("store", 8, Holds, Some(3u64.pow(8) + 1)),
            Case("abro", 5, Holds, Some(322)),
        ],
    },
    Suite {
        name: "symbolic",
        flags: &["--engine", "symbolic"],
        cases: &[
            Case("ring", 60, Holds, None),
            Case("scheduler", 60, Holds, None),
            Case("abro", 30, Holds, None),
            Case("ring-race", 25, Fails, None),
            Case("pool", 1000, Holds, None),
        ],
    },
    Suite { name: "auto", flags: &[], cases: &[Case("ring", 200, Holds, None), Case("ring-race", 60, Fails, None)] },
    Suite {
        name: "written-out",
        flags: &[],
        cases: &[
            Case("pipeline", 10_000, Holds, None),
            Case("scheduler", 2000, Holds, None),
            Case("store", 2000, Holds, None),
            Case("pipeline", 100_000, Holds, None),
        ],
    },
];

/// Families, each with a size that is compared with ten times that size.
pub const SCALING: &[(&str, usize)] = &[("pipeline", 10_000), ("scheduler", 2000), ("store", 2000)];

/// The files of `theories/` that prove a goal for all values of a parameter.
pub const FOR_ALL: &[&str] = &["token-ring", "abro-n", "readers-writers", "pipeline", "scheduler", "pool", "barrier"];
