//! A pure Esterel program as a circuit of wires and registers, which is also a network of threads.
//!
//! `docs/esterel.md` describes the encoding.

mod core;
mod derive;
mod gates;
mod network;
mod reaction;
mod scope;

pub use network::network;
#[cfg(feature = "prover")]
pub use reaction::Reaction;

use crate::syntax::esterel::{self, File, Statement};
use crate::syntax::{Diagnostic, Source, Span, nearest};
use std::ops::Not;

/// A file that has been read and checked.
#[derive(Debug)]
pub struct Esterel {
    pub source: Source,
    file: File,
}

/// 0, 1, a wire or a negated wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// `None` is the constant 0.
    pub wire: Option<u32>,
    pub negated: bool,
}

impl Literal {
    pub const ZERO: Self = Self { wire: None, negated: false };
    pub const ONE: Self = Self { wire: None, negated: true };

    pub fn of(wire: u32) -> Self {
        Self { wire: Some(wire), negated: false }
    }
}

impl Not for Literal {
    type Output = Self;
    fn not(self) -> Self {
        Self { negated: !self.negated, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One that the program declares.
    Signal,
    /// The value of a register in this instant.
    Now(u32),
    Control,
}

/// It is present if one of its links is, and absent if all are.
#[derive(Clone, Debug)]
pub struct Wire {
    /// A signal's name, or the kind of gate.
    pub name: std::sync::Arc<str>,
    pub role: Role,
    pub span: Span,
    /// Each with the statement that it comes from, or with the signal in a test.
    pub links: Vec<(Literal, Span)>,
}

/// What the environment promises. The numbers are positions among the inputs.
#[derive(Clone, Debug)]
pub enum Relation {
    Exclusive(Vec<usize>),
    Implies([usize; 2]),
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub wires: Vec<Wire>,
    /// The wires `now` and `next` of each. Only the first is set at the start.
    pub registers: Vec<[u32; 2]>,
    pub inputs: Vec<u32>,
    pub outputs: Vec<u32>,
    pub relations: Vec<Relation>,
}

impl Circuit {
    pub fn name(&self, wire: u32) -> &str {
        &self.wires[wire as usize].name
    }
}

impl Esterel {
    pub fn new(source: &Source) -> Result<Self, Diagnostic> {
        let this = Self { source: source.clone(), file: esterel::parse_file(source)? };
        let mut reached = rustc_hash::FxHashSet::default();
        let mut spent = 0;
        // Modules that no root reaches run each other, which is an error that this finds.
        for name in this.roots().chain(this.file.modules.keys().map(|name| &**name)) {
            if !reached.contains(name) {
                let module = &this.file.modules[name];
                let program = derive::program(&this, module, spent)?;
                spent = gates::circuit(&this, module, &program)?.1;
                reached.extend(program.modules);
            }
        }
        Ok(this)
    }

    #[cfg(feature = "prover")]
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.file.modules.keys().map(|name| &**name)
    }

    /// The modules that no other one runs.
    fn roots(&self) -> impl Iterator<Item = &str> {
        let run = |(statement, _): &(Statement, Span)| {
            if let Statement::Run(name, _) = statement { Some(name.text.clone()) } else { None }
        };
        let run: rustc_hash::FxHashSet<_> = self.file.statements.iter().filter_map(run).collect();
        self.file.modules.keys().filter(move |name| !run.contains(*name)).map(|name| &**name)
    }

    /// The last module that no other one runs.
    pub fn main(&self) -> &str {
        self.roots().last().unwrap_or(&self.file.modules[0].name.text)
    }

    pub fn circuit(&self, module: &str) -> Result<Circuit, Diagnostic> {
        let Some(module) = self.file.modules.get(module) else {
            let hint = nearest(module, self.file.modules.keys().map(|name| &**name)).unwrap_or(self.main());
            return Err(Diagnostic::error(format!("{} has no module `{module}`", self.source.name()))
                .hint(format!("did you mean `{hint}`?")));
        };
        Ok(gates::circuit(self, module, &derive::program(self, module, 0)?)?.0)
    }

    fn error(&self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.place(span.start as usize, span.end as usize)).hint(hint)
    }

    fn too_large(&self, span: Span) -> Diagnostic {
        let message = format!(
            "written out, the program has more than the limit of {} statements and wires",
            crate::base::grouped(MOST_NODES)
        );
        self.error(span, message, "counts, `run` and nested loops are all written out: use smaller ones")
    }
}

const MOST_NODES: usize = 2_000_000;
