//! Seeded choices, and counts that show what the cases covered.

use quickcheck::Gen;
use std::collections::BTreeMap;
use std::str::FromStr;

fn setting<T: FromStr>(name: &str, default: T) -> T {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// One source of choices for each case: `count` of them, times `COHERER_CASES`.
pub fn cases(count: usize) -> impl Iterator<Item = Random> {
    let (scale, seed) = (setting("COHERER_CASES", 1.0), setting("COHERER_SEED", 0u32));
    // The test harness shows this only if the test fails.
    println!("COHERER_CASES={scale} COHERER_SEED={seed}");
    (0..(count as f64 * scale).ceil() as u64)
        .map(move |case| Random(Gen::from_size_and_seed(0, (u64::from(seed) << 32) + case)))
}

pub struct Random(Gen);

impl Random {
    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        self.0.choose(options).expect("there is an option").clone()
    }

    /// Uniform, unlike `Arbitrary`, which favours extremes.
    pub fn below(&mut self, bound: usize) -> usize {
        self.pick(&Vec::from_iter(0..bound))
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// Keeps each item with a chance of `percent`.
    pub fn some<T, C: FromIterator<T>>(&mut self, items: impl IntoIterator<Item = T>, percent: usize) -> C {
        items.into_iter().filter(|_| self.chance(percent)).collect()
    }
}

/// How many cases had each trait. A property means little unless its cases are varied.
#[derive(Debug, Default)]
pub struct Tally {
    cases: usize,
    traits: BTreeMap<String, usize>,
}

impl Tally {
    pub fn case(&mut self) {
        self.cases += 1;
    }

    pub fn note(&mut self, name: &str, present: bool) {
        *self.traits.entry(name.to_owned()).or_default() += usize::from(present);
    }

    #[track_caller]
    pub fn require(&self, name: &str, percent: usize) {
        let count = self.traits.get(name).copied().unwrap_or(0);
        println!("{name}: {count} of {}", self.cases);
        assert!(count > 0 && 100 * count >= percent * self.cases, "under {percent}% of cases have `{name}`: {self:?}");
    }
}
