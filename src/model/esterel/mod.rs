//! An Esterel program as a circuit of wires and registers, which is also a network of threads.
//!
//! `docs/esterel.md` describes the encoding.

#[cfg(feature = "prover")]
pub mod automaton;
mod core;
mod data;
mod derive;
mod gates;
mod memory;
mod network;
mod reaction;
mod run;
mod scope;
mod value;

pub use network::network;
pub use run::{Ending, Inputs};
#[cfg(feature = "prover")]
pub use {
    memory::Halt,
    reaction::{Clash, Reaction},
    run::{BadInput, State, split_input},
    value::{Type, written},
};

use crate::syntax::esterel::{self, File, Statement};
use crate::syntax::{Diagnostic, Source, Span, nearest};
use std::ops::Not;

/// A file that has been read and checked.
#[derive(Debug)]
pub struct Esterel {
    pub source: Source,
    file: File,
    /// The greatest constant count that is written out. A greater one gets a counter.
    unrolled: u64,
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
    /// It is present once the value of a signal is final: when each link, which is a writer, is decided.
    Value,
    /// It runs this action once its one link is present, and is then the outcome: present, unless a test fails.
    Action(u32),
}

/// Unless its role says otherwise, it is present if one of its links is, and absent if all are.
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

/// One incarnation of a valued signal.
#[derive(Clone, Debug)]
pub struct Store {
    /// The wires of its presence and of its value.
    pub signal: u32,
    pub value: u32,
    pub cell: usize,
    /// What starts each emission.
    pub emitters: Vec<(Literal, Span)>,
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub wires: Vec<Wire>,
    /// The wires `now` and `next` of each. Only the first is set at the start.
    pub registers: Vec<[u32; 2]>,
    pub inputs: Vec<u32>,
    pub outputs: Vec<u32>,
    pub relations: Vec<Relation>,
    /// In the order of their wires.
    pub stores: Vec<Store>,
    pub data: data::Data,
}

impl Circuit {
    pub fn name(&self, wire: u32) -> &str {
        &self.wires[wire as usize].name
    }

    /// The store of a signal's wire, unless the signal is pure.
    pub fn store(&self, signal: u32) -> Option<&Store> {
        self.stores.binary_search_by_key(&signal, |store| store.signal).ok().map(|position| &self.stores[position])
    }

    /// The stores that take one value in an instant, each with its position among the inputs if it is one.
    pub fn singles(&self) -> impl Iterator<Item = (&Store, Option<usize>)> {
        let singles = self.stores.iter().filter(|store| self.data.cells[store.cell].combine.is_none());
        singles.map(|store| (store, self.inputs.binary_search(&store.signal).ok()))
    }

    pub fn has_data(&self) -> bool {
        !self.stores.is_empty() || !self.data.actions.is_empty()
    }
}

impl Esterel {
    pub fn new(source: &Source) -> Result<Self, Diagnostic> {
        let file = esterel::parse_file(source)?;
        // A count that is written out is reasoned about exactly. Stored proofs of pure programs rely on that.
        let unrolled = if file.has_types { SMALL_COUNT } else { u64::MAX };
        let mut this = Self { source: source.clone(), file, unrolled };
        let too_large = this.too_large(Span::default()).message;
        loop {
            match this.check() {
                Err(error) if error.message == too_large && this.file.has_counts && this.unrolled > 1 => {
                    this.unrolled = if this.unrolled > SMALL_COUNT { SMALL_COUNT } else { 1 };
                }
                outcome => return outcome.map(|()| this),
            }
        }
    }

    fn check(&self) -> Result<(), Diagnostic> {
        let mut reached = rustc_hash::FxHashSet::default();
        let mut spent = 0;
        // Modules that no root reaches run each other, which is an error that this finds.
        for name in self.roots().chain(self.file.modules.keys().map(|name| &**name)) {
            if !reached.contains(name) {
                let module = &self.file.modules[name];
                let program = derive::program(self, module, spent)?;
                spent = gates::circuit(self, module, &program)?.1;
                reached.extend(program.modules);
            }
        }
        Ok(())
    }

    #[cfg(feature = "prover")]
    pub fn modules(&self) -> impl Iterator<Item = &str> {
        self.file.modules.keys().map(|name| &**name)
    }

    /// Where the main module is named.
    #[cfg(feature = "prover")]
    pub fn main_span(&self) -> Span {
        self.file.modules[self.main()].name.span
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
        Diagnostic::error(message).at(self.source.place_of(span)).hint(hint)
    }

    fn too_large(&self, span: Span) -> Diagnostic {
        let message = format!(
            "written out, the program has more than the limit of {} statements and wires",
            crate::base::grouped(MOST_NODES)
        );
        self.error(
            span,
            message,
            "`run`, nested loops and a `repeat` that need not pause are written out: use smaller ones",
        )
    }
}

const MOST_NODES: usize = 2_000_000;
/// Stored proofs of programs with data depend on it.
const SMALL_COUNT: u64 = 16;
