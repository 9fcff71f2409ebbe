//! LRAT proofs from varisat, cut down to the lines that the empty clause needs.

use super::solver::{Solver, failure, literals};
use crate::base::{Stop, Watch};
use crate::kernel::invariant::clauses::Clauses;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use varisat::ExtendFormula;
use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};

/// Collects the steps that varisat's own checker has annotated. Clauses are numbered from 0, the
/// given ones first.
struct Recorder<'w> {
    watch: &'w Watch,
    given: usize,
    loaded: usize,
    numbers: FxHashMap<u64, usize>,
    lemmas: Vec<(Vec<i32>, Vec<usize>)>,
}

impl ProofProcessor for Recorder<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        match *step {
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => {
                self.numbers.insert(id, self.loaded);
                self.loaded += 1;
            }
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                self.watch.spend(20 + 10 * propagations.len())?;
                let literal = |literal: &varisat::Lit| {
                    Some(data.user_from_proof_var(literal.var())?.lit(literal.is_positive()).to_dimacs() as i32)
                };
                let clause = clause.iter().map(literal).collect::<Option<_>>();
                let hints = propagations.iter().map(|id| self.numbers.get(id).copied()).collect::<Option<_>>();
                let lemma = clause.zip(hints).ok_or_else(|| anyhow::anyhow!("a step is about an unknown clause"))?;
                self.numbers.insert(id, self.given + self.lemmas.len());
                self.lemmas.push(lemma);
            }
            _ => {}
        }
        Ok(())
    }
}

impl Recorder<'_> {
    fn lines(&self) -> Option<Vec<String>> {
        let last = self.lemmas.iter().position(|(clause, _)| clause.is_empty())?;
        let mut needed = vec![false; self.given + last + 1];
        needed[self.given + last] = true;
        for (index, (_, hints)) in self.lemmas[..=last].iter().enumerate().rev() {
            if needed[self.given + index] {
                hints.iter().for_each(|&hint| needed[hint] = true);
            }
        }
        let mut numbers = Vec::from_iter(1..=needed.len());
        let mut lines = Vec::new();
        for (index, (clause, hints)) in (self.given..).zip(&self.lemmas[..=last]).filter(|&(index, _)| needed[index]) {
            numbers[index] = self.given + lines.len() + 1;
            let mut line = numbers[index].to_string();
            let hints = hints.iter().map(|&hint| numbers[hint] as i64);
            for word in clause.iter().map(|&literal| i64::from(literal)).chain([0]).chain(hints).chain([0]) {
                let _ = write!(line, " {word}");
            }
            lines.push(line);
        }
        Some(lines)
    }
}

/// Shows that the clauses have no model, and with `record` returns the proof.
pub fn refute(clauses: Clauses, record: bool, watch: &Watch) -> Result<Vec<String>, Stop> {
    let wrong = || Stop::Fault("the invariant did not pass its final check".into());
    if !record {
        let mut solver = Solver::new(watch);
        solver.clauses = clauses;
        return if solver.solve(&[])? { Err(wrong()) } else { Ok(Vec::new()) };
    }
    let given = clauses.list.len();
    if let Some(empty) = clauses.list.iter().position(Vec::is_empty) {
        return Ok(vec![format!("{} 0 {} 0", given + 1, empty + 1)]);
    }
    let mut recorder = Recorder { watch, given, loaded: 0, numbers: FxHashMap::default(), lemmas: Vec::new() };
    // Proofs do not work with assumptions or later clauses, so this solver is used once.
    let mut solver = varisat::Solver::new();
    solver.add_proof_processor(&mut recorder);
    for clause in &clauses.list {
        watch.spend(20 + clause.len())?;
        solver.add_clause(&literals(clause));
    }
    let satisfiable = solver.solve().map_err(|error| failure(watch, &error))?;
    drop(solver);
    recorder.lines().filter(|_| !satisfiable).ok_or_else(wrong)
}
