//! The symbolic engine's bounds, and `--export-cnf`.

use crate::harness::{Folder, run};

/// Coherent only because there is one token.
const RING: &str = "R := ?get. ?put. R;
    A := !get:!get. !put:!put. !t:!t. W;  W := ?u:?u. A;
    B := !get:!get. !put:!put. !u:!u. V;  V := ?t:?t. B;
    (R | A | V) \\ [get, put, t, u]";

/// A binary counter of 30 digits whose overflow starts a race: no engine gets that far.
fn counter() -> String {
    let digit = |i: usize| {
        let (j, done) = (i + 1, format!("!d{i}:!d{i}"));
        format!("Z{i} := ?c{i}:?c{i}. {done}. ?c{i}:?c{i}. !c{j}:!c{j}. ?d{j}:?d{j}. {done}. Z{i};\n")
    };
    let each = |text: &dyn Fn(usize) -> String| (0..30).map(text).collect::<String>();
    format!(
        "{}D := !c0:!c0. ?d0:?d0. D;\n({}D | ?c30:?c30. (tau. !d30. 0 + tau. 0)) \\ [{}c30, d30]",
        each(&digit),
        each(&|i| format!("Z{i} | ")),
        each(&|i| format!("c{i}, d{i}, ")),
    )
}

fn numbers(line: &str) -> Vec<i64> {
    line.split(' ').map(|word| word.parse().unwrap()).collect()
}

#[test]
fn each_obligation_is_exported_with_its_proofs() {
    let folder = Folder::with(RING);
    folder.run(&["check", "m.spt", "--export-cnf", "out"]).exits(0).says("symbolic engine").quietly();
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 9);
    for name in ["initial", "closed", "safe"] {
        let [cnf, lrat, drat] =
            ["cnf", "lrat", "drat"].map(|ending| folder.read(&format!("out/claim1-{name}.{ending}")));
        let (header, body) = cnf.split_once('\n').unwrap();
        let mut clauses: Vec<_> = body.lines().map(numbers).collect();
        let variables = clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap();
        assert_eq!(header, format!("p cnf {variables} {}", clauses.len()));
        assert!(clauses.iter_mut().all(|clause| clause.pop() == Some(0)));
        assert_eq!((lrat.lines().count(), drat.lines().last()), (drat.lines().count(), Some("0")));
        for (hinted, plain) in lrat.lines().zip(drat.lines()) {
            assert!(hinted.starts_with(&format!("{} {plain} ", clauses.len() + 1)), "{hinted}");
            let lemma: Vec<_> = numbers(plain).into_iter().filter(|&literal| literal != 0).collect();
            assert!(follows(&clauses, &lemma), "{name}: {plain}");
            clauses.push(lemma);
        }
    }
}

/// Whether unit propagation refutes the negation of `lemma`, as a reader of DRAT requires.
fn follows(clauses: &[Vec<i64>], lemma: &[i64]) -> bool {
    let mut denied = lemma.to_vec();
    loop {
        let open = |clause: &Vec<i64>| Vec::from_iter(clause.iter().copied().filter(|one| !denied.contains(one)));
        match clauses.iter().map(open).find(|rest| rest.len() < 2 && !rest.iter().any(|one| denied.contains(&-one))) {
            Some(rest) if rest.is_empty() => return true,
            Some(rest) => denied.push(-rest[0]),
            None => return false,
        }
    }
}

#[test]
fn a_failure_has_nothing_to_export() {
    let folder = Folder::with("?a. 0");
    folder.run(&["check", "m.spt", "--export-cnf", "out"]).exits(1).warns("nothing to export");
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 0);
}

#[test]
fn bounds_end_a_hopeless_search() {
    for engine in ["symbolic", "auto"] {
        run("check", counter(), &["--engine", engine, "--timeout", "0.3"]).exits(3).says("the time ran out");
    }
    run("check", counter(), &["--engine", "symbolic", "--max-depth", "5"]).exits(3).says("all is well up to depth");
}

#[test]
fn the_bound_on_memory_holds_while_the_net_is_built() {
    let pairs: Vec<_> = (0..400).map(|i| format!("?a:?a. !b{i}:!b{i}. 0 | !a. !d{i}:!d{i}. 0")).collect();
    run("check", pairs.join(" | "), &["--engine", "symbolic", "--max-memory", "50M"]).exits(3).says("50 MiB of memory");
}

#[test]
fn an_infinite_part_is_shown_steady() {
    let folder = Folder::with("I := #c. I; A := #c. A + ?a:?a. (A | B); B := !b:!b. 0_[]; A | I");
    let run = folder.run(&["check", "m.spt", "--engine", "compose", "--certificate", "c"]);
    run.exits(0).says("`A` is coherent and steady");
    folder.run(&["verify", "c"]).exits(0);
}
