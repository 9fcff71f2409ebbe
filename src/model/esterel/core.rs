//! Esterel's kernel statements, in which the derived ones are written.

use super::data::Data;
use crate::syntax::Span;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Operands are positions among the tests, and signals among the declarations.
#[derive(Clone, Debug)]
pub enum Test {
    Tick,
    /// With the place that names it.
    Signal(usize, Span),
    /// Whether the signal was present in the instant before. `None` is `tick`.
    Pre(Option<usize>),
    Not(usize),
    Or(Vec<usize>),
}

/// Operands are positions among the statements. No statement is the operand of two.
#[derive(Clone, Debug)]
pub enum Core {
    /// Ends the instant with a code: 0 is `nothing`, and 2 + d an exit through d enclosing traps.
    Code(u32),
    Pause,
    Emit(usize),
    /// Emits a signal, with the value that an action gives it.
    Write(usize, usize),
    Act(usize),
    Present(usize, usize, usize),
    /// Branches on the outcome of an action.
    If(usize, usize, usize),
    Sequence(Vec<usize>),
    Parallel(usize, usize),
    Loop(usize),
    Signal(usize, usize),
    Suspend(usize, usize),
    Trap(usize),
}

pub struct Node {
    pub core: Core,
    pub span: Span,
    /// The codes that it can return in its first instant, with every test free to go either way.
    pub codes: BTreeSet<u32>,
}

pub struct Declaration {
    pub name: Arc<str>,
    pub span: Span,
    /// Whether the program declares it, and not the expansion of a derived statement.
    pub visible: bool,
    /// Where its value is kept, unless it is pure.
    pub cell: Option<usize>,
    pub is_sensor: bool,
    /// Whether `pre` asks for its presence.
    pub remembered: bool,
}

#[derive(Default)]
pub struct Program {
    pub nodes: Vec<Node>,
    pub tests: Vec<Test>,
    /// The interface comes first.
    pub signals: Vec<Declaration>,
    pub data: Data,
    pub body: usize,
    /// The work that has gone into it, which `MOST_NODES` bounds.
    pub size: usize,
    /// The modules whose text it holds.
    pub modules: Vec<Arc<str>>,
}

/// The code of a trap whose body returns `code`.
pub fn untrapped(code: u32) -> u32 {
    match code {
        0 | 2 => 0,
        1 => 1,
        _ => code - 1,
    }
}

impl Program {
    pub fn add(&mut self, core: Core, span: Span) -> usize {
        let of = |node: usize| &self.nodes[node].codes;
        let codes = match core {
            Core::Code(code) => BTreeSet::from([code]),
            Core::Pause => BTreeSet::from([1]),
            Core::Emit(_) | Core::Write(..) | Core::Act(_) => BTreeSet::from([0]),
            Core::Present(_, then, otherwise) | Core::If(_, then, otherwise) => of(then) | of(otherwise),
            Core::Sequence(ref parts) => parts.iter().fold(BTreeSet::from([0]), |mut codes, &part| {
                if codes.remove(&0) {
                    codes.extend(of(part));
                }
                codes
            }),
            Core::Parallel(left, right) => {
                let least = of(left).first().max(of(right).first());
                of(left).union(of(right)).filter(|&code| Some(code) >= least).copied().collect()
            }
            Core::Loop(body) | Core::Signal(_, body) | Core::Suspend(body, _) => of(body).clone(),
            Core::Trap(body) => of(body).iter().map(|&code| untrapped(code)).collect(),
        };
        self.size += 1 + codes.len() / 4;
        self.nodes.push(Node { core, span, codes });
        self.nodes.len() - 1
    }

    pub fn test(&mut self, test: Test) -> usize {
        self.size += 1;
        self.tests.push(test);
        self.tests.len() - 1
    }

    /// `first and not second`.
    pub fn but(&mut self, first: usize, second: usize) -> usize {
        let either = Test::Or(vec![self.test(Test::Not(first)), second]);
        let either = self.test(either);
        self.test(Test::Not(either))
    }

    pub fn declare(&mut self, name: Arc<str>, span: Span, visible: bool) -> usize {
        self.signals.push(Declaration { name, span, visible, cell: None, is_sensor: false, remembered: false });
        self.signals.len() - 1
    }
}
