//! The syntax tree. Processes and integer expressions live in arenas, so no depth overflows a drop.

use super::{Diagnostic, Property, Span};
use std::ops::Index;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProcessId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntegerId(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub processes: Vec<(Process, Span)>,
    pub integers: Vec<(Integer, Span)>,
    pub warnings: Vec<Diagnostic>,
}

impl Index<ProcessId> for Tree {
    type Output = (Process, Span);
    fn index(&self, id: ProcessId) -> &Self::Output {
        &self.processes[id.0 as usize]
    }
}

impl Index<IntegerId> for Tree {
    type Output = (Integer, Span);
    fn index(&self, id: IntegerId) -> &Self::Output {
        &self.integers[id.0 as usize]
    }
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: Arc<str>,
    pub span: Span,
}

/// `from..to` includes both ends. Without `to` it is the one value.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub from: IntegerId,
    pub to: Option<IntegerId>,
}

/// `c`, `c{k}` or, in a list, `c{1..n}`.
#[derive(Clone, Debug)]
pub struct Indexed {
    pub word: Word,
    pub indices: Box<[Range]>,
}

/// `c{*}` or `c{*, *}` in a restriction: every channel with this stem and this many indices.
#[derive(Clone, Debug)]
pub struct Wildcard {
    pub word: Word,
    pub indices: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Input,
    Output,
    Clock,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub sign: Sign,
    pub name: Indexed,
}

/// `α:[L].` without its continuation. No action is `tau`.
#[derive(Clone, Debug)]
pub struct Prefix {
    pub action: Option<Label>,
    pub blockers: Box<[Label]>,
    /// Whether the sign is doubled, as in `??a`. Then the action is also the first blocker.
    #[cfg(feature = "prover")]
    pub doubled: bool,
    /// Whether an index of the action is written `x in 0..3`. The tree has `x` there, and a `sum` round the prefix.
    #[cfg(feature = "prover")]
    pub ranges_over_values: bool,
    pub span: Span,
}

#[cfg(feature = "prover")]
impl Prefix {
    /// The blockers that stand after the `:`.
    pub fn written_blockers(&self) -> &[Label] {
        &self.blockers[usize::from(self.doubled)..]
    }
}

/// `a = b` or `#c = #d` in a call: the name that stands for one that the definition leaves free.
#[derive(Clone, Debug)]
pub struct Capture {
    pub clock: bool,
    pub formal: Indexed,
    pub actual: Indexed,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Indexed,
    pub channels: Vec<Indexed>,
    pub captures: Vec<Capture>,
    pub horizon: Option<Vec<Indexed>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Sum,
    Par,
}

#[derive(Clone, Debug)]
pub enum Process {
    Zero(Option<Vec<Indexed>>),
    Prefixed(Box<[Prefix]>, ProcessId),
    Joined(Operator, Vec<ProcessId>),
    /// A restriction, or with `clocks` a hiding.
    Bind {
        clocks: bool,
        names: Vec<Indexed>,
        /// A hiding has none.
        wildcards: Vec<Wildcard>,
        body: ProcessId,
    },
    Call(Box<Call>),
    Copies(ProcessId, IntegerId),
    Loop {
        operator: Operator,
        index: Word,
        range: Range,
        body: ProcessId,
    },
    If(IntegerId, ProcessId, ProcessId),
}

impl Process {
    pub fn operands(&self) -> Vec<ProcessId> {
        match self {
            Self::Zero(_) | Self::Call(_) => Vec::new(),
            Self::Joined(_, parts) => parts.clone(),
            Self::If(_, then, otherwise) => vec![*then, *otherwise],
            Self::Prefixed(_, body) | Self::Bind { body, .. } | Self::Copies(body, _) | Self::Loop { body, .. } => {
                vec![*body]
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    And,
    Or,
}

/// An integer expression or a condition.
#[derive(Clone, Debug)]
pub enum Integer {
    Literal(i64),
    Variable(Arc<str>),
    Not(IntegerId),
    Binary(Binary, IntegerId, IntegerId),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Word,
    pub integers: Vec<Word>,
    pub channels: Vec<Word>,
    pub body: ProcessId,
}

#[derive(Clone, Debug)]
pub struct Goal {
    /// `prove`, not `refute`.
    pub prove: bool,
    pub property: Property,
    /// Each process, and its text with any brackets.
    pub processes: Vec<(ProcessId, Span)>,
    /// That of `satisfies`, as a claim has it.
    pub formula: Option<String>,
    /// Each parameter of `for all`, and its least value.
    pub for_all: Vec<(Word, i64)>,
    /// From `prove` or `refute` to the end of the property.
    #[cfg(feature = "prover")]
    pub head: Span,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub parameters: Vec<(Word, IntegerId)>,
    pub definitions: Vec<Definition>,
    pub goals: Vec<Goal>,
    pub main: Option<ProcessId>,
}

#[cfg(feature = "prover")]
impl std::fmt::Display for Sign {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Input => "?",
            Self::Output => "!",
            Self::Clock => "#",
        })
    }
}
