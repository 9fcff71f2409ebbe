//! Modal formulas with fixed points: closed, and with negation pushed away.

mod grammar;
mod resolve;

#[cfg(feature = "prover")]
pub use grammar::brackets;
pub use grammar::{Dialect, Reader};
pub use resolve::Library;

use super::{Diagnostic, Source};
use std::collections::BTreeSet;
use std::fmt;

/// A set of actions, by their spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Actions {
    /// Whether it is all actions but those that are listed.
    pub complement: bool,
    pub listed: BTreeSet<String>,
}

impl Actions {
    pub fn contains(&self, action: &str) -> bool {
        self.listed.contains(action) != self.complement
    }
}

/// Operands are numbers of nodes. `every` tells a box from a diamond.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// A conjunction or a disjunction. `tt` and `ff` are the empty ones.
    Junction {
        every: bool,
        parts: Vec<u32>,
    },
    /// The body of a weak one is a `Settle`.
    Modal {
        every: bool,
        weak: bool,
        actions: Actions,
        body: u32,
    },
    /// The silent steps that end a weak step.
    Settle {
        every: bool,
        body: u32,
    },
    Fixed {
        greatest: bool,
        name: String,
        body: u32,
    },
    /// The number of its fixed point.
    Variable(u32),
}

/// Nodes are numbered as they are written, so node 0 is the whole, and an operand comes after its operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub nodes: Vec<Node>,
}

impl Formula {
    /// A whole text: a formula, and then perhaps `;` and equations as CAAL has them.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let source = Source::new("<formula>", text)?;
        let mut reader = Reader::new(&source, 0..source.text().len(), Dialect::Caal);
        let top = reader.formula()?;
        let mut library = Library::default();
        reader.equations(&mut library)?;
        library.resolve(&top)
    }

    /// The text of one node.
    pub fn part(&self, node: u32) -> impl fmt::Display + '_ {
        Part { formula: self, node, bracketed: false }
    }
}

impl fmt::Display for Formula {
    /// It is read back as the same nodes.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.part(0).fmt(out)
    }
}

/// An action as a formula has it.
pub fn spelled(action: &str) -> String {
    if grammar::is_plain_action(action) { action.to_owned() } else { format!("\"{action}\"") }
}

impl fmt::Display for Actions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed: Vec<_> = self.listed.iter().map(|action| spelled(action)).collect();
        match (self.complement, listed.is_empty()) {
            (true, _) => write!(out, "-{}", listed.join(", ")),
            (false, true) => write!(out, "{{}}"),
            (false, false) => write!(out, "{}", listed.join(", ")),
        }
    }
}

struct Part<'a> {
    formula: &'a Formula,
    node: u32,
    /// Whether a junction needs brackets here.
    bracketed: bool,
}

impl fmt::Display for Part<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::base::deep(|| self.write(out))
    }
}

impl Part<'_> {
    fn write(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = &self.formula.nodes;
        let operand = |node: u32| Part { formula: self.formula, node, bracketed: true };
        match &nodes[self.node as usize] {
            Node::Junction { every, parts } if parts.is_empty() => out.write_str(if *every { "tt" } else { "ff" }),
            Node::Junction { every, parts } => {
                let parts: Vec<_> = parts.iter().map(|&part| operand(part).to_string()).collect();
                let text = parts.join(if *every { " and " } else { " or " });
                if self.bracketed { write!(out, "({text})") } else { out.write_str(&text) }
            }
            Node::Modal { every, weak, actions, body } => {
                let [open, close] = grammar::brackets(*every, *weak);
                write!(out, "{open}{actions}{close}")?;
                match nodes[*body as usize] {
                    Node::Settle { body, .. } => write!(out, "{}", operand(body)),
                    _ => write!(out, "{}", operand(*body)),
                }
            }
            Node::Settle { every, body } => {
                let [open, close] = grammar::brackets(*every, true);
                write!(out, "{open}tau{close}{}", operand(*body))
            }
            Node::Fixed { greatest, name, body } => {
                write!(out, "{}({name}. {})", if *greatest { "max" } else { "min" }, self.formula.part(*body))
            }
            Node::Variable(binder) => match &nodes[*binder as usize] {
                Node::Fixed { name, .. } => out.write_str(name),
                _ => Err(fmt::Error),
            },
        }
    }
}
