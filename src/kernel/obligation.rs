//! A formula that the kernel has made and its proof, in the formats that other tools read.

use super::invariant::{clauses::Clauses, lrat};
use std::io::{self, Write};

/// Clauses that have no model, and the proof of that.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub(super) name: String,
    variables: i32,
    clauses: Vec<Vec<i32>>,
    proof: Vec<String>,
}

fn write_clause(out: &mut impl Write, clause: &[i32]) -> io::Result<()> {
    clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
    writeln!(out, "0")
}

impl Obligation {
    pub(super) fn new(name: &str, clauses: Clauses, proof: &[String]) -> Self {
        Self { name: name.to_owned(), variables: clauses.variables, clauses: clauses.list, proof: proof.to_vec() }
    }

    /// A name that no other obligation of its certificate has, such as `claim1-closed`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Writes the clauses as DIMACS CNF.
    pub fn write_cnf(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "p cnf {} {}", self.variables, self.clauses.len())?;
        self.clauses.iter().try_for_each(|clause| write_clause(&mut out, clause))
    }

    /// Writes the proof as LRAT.
    pub fn write_lrat(&self, mut out: impl Write) -> io::Result<()> {
        self.proof.iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    /// Writes the proof as DRAT, which is LRAT without its hints.
    pub fn write_drat(&self, mut out: impl Write) -> io::Result<()> {
        self.proof.iter().filter_map(|line| lrat::parse(line)).try_for_each(|line| write_clause(&mut out, &line.1))
    }
}
