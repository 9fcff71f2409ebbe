//! The files of `theories/coq`, which are built in.

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/theories/coq/", $name)))),*]
    };
}

const PROJECT: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/theories/coq/_CoqProject"));

const LIBRARY: &[(&str, &str)] = &built_in![
    "Calculus.v",
    "Verdicts.v",
    "Facts.v",
    "NormalForms.v",
    "Diamonds.v",
    "Preservation.v",
    "Disjoint.v",
    "Laws.v",
    "Transfer.v",
    "Tests.v",
    "Tables.v",
    "Moves.v",
    "Order.v",
    "Canonical.v",
    "Classes.v",
    "Compositions.v",
    "Refutations.v",
    "Checker.v",
    "Counterexample.v",
    "Store.v",
];

/// The library, and a `_CoqProject` that lists `Claims.v` too.
pub fn files() -> Vec<(&'static str, String)> {
    let sources = LIBRARY.iter().map(|&(name, text)| (name, text.to_owned()));
    sources.chain([("_CoqProject", format!("{PROJECT}Claims.v\n"))]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_project_lists_the_files_that_are_built_in() {
        assert!(PROJECT.lines().filter(|line| line.ends_with(".v")).eq(LIBRARY.iter().map(|&(name, _)| name)));
    }
}
