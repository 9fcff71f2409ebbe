//! The suites that prove and then verify, as a table.

use coherer::Verdict::{self, Fails, Holds};

pub struct Suite {
    pub name: &'static str,
    /// Further arguments of `check`.
    pub flags: &'static [&'static str],
    /// The target for the peak memory of proving and of verifying, in GB of 10^9 bytes.
    pub gigabytes: Option<u64>,
    /// Each case, with the target in seconds for proving plus verifying it.
    pub cases: &'static [(Case, f64)],
}

/// The family, the size, the verdict, and the number of states if the engine counts them.
pub struct Case(pub &'static str, pub usize, pub Verdict, pub Option<u64>);

pub const SUITES: &[Suite] = &[
    Suite {
        name: "explicit",
        flags: &["--engine", "explicit"],
        gigabytes: None,
        cases: &[
            (Case("pipeline", 14, Holds, Some(1 << 14)), 10.0),
            (Case("scheduler", 9, Holds, Some(3 * 9 * (1 << 8))), 10.0),
            (Case("store", 8, Holds, Some(3u64.pow(8) + 1)), 10.0),
            (Case("abro", 5, Holds, Some(322)), 10.0),
        ],
    },
    Suite {
        name: "symbolic",
        flags: &["--engine", "symbolic"],
        gigabytes: Some(2),
        cases: &[
            (Case("ring", 60, Holds, None), 60.0),
            (Case("scheduler", 60, Holds, None), 60.0),
            (Case("abro", 30, Holds, None), 60.0),
            (Case("ring-race", 25, Fails, None), 60.0),
            (Case("pool", 1000, Holds, None), 5.0),
        ],
    },
    Suite {
        name: "auto",
        flags: &[],
        gigabytes: None,
        cases: &[(Case("ring", 200, Holds, None), 30.0), (Case("ring-race", 60, Fails, None), 30.0)],
    },
    Suite {
        name: "written-out",
        flags: &[],
        gigabytes: None,
        cases: &[
            (Case("pipeline", 10_000, Holds, None), 3.0),
            (Case("scheduler", 2000, Holds, None), 3.0),
            (Case("store", 2000, Holds, None), 3.0),
            (Case("pipeline", 100_000, Holds, None), 10.0),
        ],
    },
];

/// Families, each with a size that is compared with ten times that size.
pub const SCALING: &[(&str, usize)] = &[("pipeline", 10_000), ("scheduler", 2000), ("store", 2000)];

/// The files of `theories/` that prove a goal for all values of a parameter.
pub const FOR_ALL: &[&str] = &["token-ring", "abro-n", "readers-writers", "pipeline", "scheduler", "pool", "barrier"];
