//! The syntax tree of an Esterel file.

use crate::base::Ordered;
use crate::syntax::Span;
use crate::syntax::ast::Word;
use std::sync::Arc;

/// A condition on signals. Operands are positions in the file's list of them.
#[derive(Clone, Debug)]
pub enum Expression {
    Tick,
    Signal(Word),
    Pre(Word),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Boolean(bool),
    Integer(i32),
    Float(f32),
    Double(f64),
    String(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

/// An expression on data. Operands are positions in the file's list of them.
#[derive(Clone, Debug)]
pub enum Term {
    Literal(Value),
    /// A variable or a constant.
    Name(Word),
    /// `?S`.
    Current(Word),
    /// `pre(?S)`.
    Previous(Word),
    /// `??T`.
    Exit(Word),
    Not(usize),
    Negate(usize),
    Binary(Operator, usize, usize),
    Call(Word, Vec<usize>),
}

#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(u64),
    /// By this term.
    Computed(usize),
}

/// `S`, `immediate S` or `3 S`.
#[derive(Clone, Copy, Debug)]
pub struct Delay {
    pub expression: usize,
    pub immediate: bool,
    pub count: Count,
}

/// What to wait for or test, and what follows it.
pub type Cases<T> = Vec<(T, Option<usize>)>;

/// The declaration of a signal or a trap.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: Word,
    pub initial: Option<usize>,
    /// Its type, unless it is pure.
    pub of: Option<Word>,
    /// An operator or a function.
    pub combine: Option<Word>,
}

/// The declaration of a variable or a constant.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Word,
    pub initial: Option<usize>,
    pub of: Word,
}

/// What a module declares. Each kind has a name space of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Signal,
    Type,
    Constant,
    Function,
    Procedure,
    Task,
}

/// The declaration of a function, a procedure or a task, by the names of its types.
#[derive(Clone, Debug)]
pub struct Routine {
    pub kind: Kind,
    pub name: Word,
    pub references: Vec<Word>,
    pub arguments: Vec<Word>,
    pub result: Option<Word>,
}

/// `P(x, y)(e, f)`, of a procedure or a task.
#[derive(Clone, Debug)]
pub struct Call {
    pub name: Word,
    pub references: Vec<Word>,
    pub arguments: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Actual {
    Name(Word),
    /// The value of a constant.
    Term(usize),
}

/// `actual / formal`.
#[derive(Clone, Debug)]
pub struct Renaming {
    pub kind: Kind,
    pub actual: Actual,
    pub formal: Word,
}

/// Operands are positions in the file's list of statements, and values in that of terms.
#[derive(Clone, Debug)]
pub enum Statement {
    Nothing,
    Pause,
    Halt,
    Emit(Word, Option<usize>),
    Sustain(Word, Option<usize>),
    Exit(Word, Option<usize>),
    Assign(Word, usize),
    Call(Box<Call>),
    /// The tasks, and for each its return signal and its handler.
    Exec(Vec<Call>, Cases<Delay>),
    Sequence(Vec<usize>),
    Parallel(Vec<usize>),
    Loop(usize),
    Repeat {
        positive: bool,
        count: Count,
        body: usize,
    },
    Present(Cases<usize>, Option<usize>),
    If(Cases<usize>, Option<usize>),
    Signal(Vec<Signal>, usize),
    Var(Vec<Variable>, usize),
    Trap(Vec<Signal>, usize, Cases<usize>),
    Suspend(usize, Delay),
    Await(Cases<Delay>),
    Abort {
        weak: bool,
        body: usize,
        cases: Cases<Delay>,
    },
    Upto(usize, Delay),
    Each(usize, Delay),
    Every(Delay, usize),
    Run(Word, Vec<Renaming>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Both,
    Sensor,
}

#[derive(Clone, Debug)]
pub enum Relation {
    Exclusive(Vec<Word>),
    Implies([Word; 2]),
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Word,
    pub signals: Vec<(Signal, Direction)>,
    pub relations: Vec<Relation>,
    pub types: Vec<Word>,
    pub constants: Vec<Variable>,
    pub routines: Vec<Routine>,
    pub body: usize,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub expressions: Vec<Expression>,
    pub terms: Vec<(Term, Span)>,
    pub statements: Vec<(Statement, Span)>,
    pub modules: Ordered<Arc<str>, Module>,
    /// Whether it names a type anywhere.
    pub has_types: bool,
    pub has_counts: bool,
}

const OPERATORS: [(Operator, &str); 13] = [
    (Operator::Or, "or"),
    (Operator::And, "and"),
    (Operator::Equal, "="),
    (Operator::Unequal, "<>"),
    (Operator::Less, "<"),
    (Operator::AtMost, "<="),
    (Operator::Greater, ">"),
    (Operator::AtLeast, ">="),
    (Operator::Add, "+"),
    (Operator::Subtract, "-"),
    (Operator::Multiply, "*"),
    (Operator::Divide, "/"),
    (Operator::Modulo, "mod"),
];

impl Operator {
    pub fn of(sign: &str) -> Option<Self> {
        OPERATORS.iter().find(|(_, own)| *own == sign).map(|&(operator, _)| operator)
    }

    pub fn sign(self) -> &'static str {
        OPERATORS[self as usize].1
    }
}

impl Kind {
    pub const ALL: [Self; 6] = [Self::Signal, Self::Type, Self::Constant, Self::Function, Self::Procedure, Self::Task];

    pub fn of(keyword: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.keyword() == keyword)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Signal => "signal",
            Self::Type => "type",
            Self::Constant => "constant",
            Self::Function => "function",
            Self::Procedure => "procedure",
            Self::Task => "task",
        }
    }
}
