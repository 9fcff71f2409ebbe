//! Syntax trees as the paper has them, and their text. They share nothing with the prover's.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Channel(u32),
    Clock(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    Input(Name),
    Output(Name),
    Tick(Name),
    Tau,
}

pub type Names = BTreeSet<Name>;
pub type Horizon = Names;
pub type Labels = BTreeSet<Action>;
pub type Renaming = BTreeMap<Name, Name>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Zero(Horizon),
    Prefix(Action, Labels, Rc<Term>),
    Sum(Rc<Term>, Rc<Term>),
    Par(Rc<Term>, Rc<Term>),
    /// A restriction if the names are channels, and a hiding if they are clocks.
    Bind(Rc<Term>, Names),
    /// A definition, with other names for some of its free ones.
    Call(usize, Renaming),
}

impl Name {
    pub fn is_clock(self) -> bool {
        matches!(self, Self::Clock(_))
    }

    pub fn number(self) -> u32 {
        let (Self::Channel(number) | Self::Clock(number)) = self;
        number
    }

    /// A name of the same kind.
    pub fn numbered(self, number: u32) -> Self {
        if self.is_clock() { Self::Clock(number) } else { Self::Channel(number) }
    }

    pub fn under(self, renaming: &Renaming) -> Self {
        renaming.get(&self).copied().unwrap_or(self)
    }
}

impl Action {
    pub fn name(self) -> Option<Name> {
        match self {
            Self::Input(name) | Self::Output(name) | Self::Tick(name) => Some(name),
            Self::Tau => None,
        }
    }

    pub fn is_on(self, names: &Names) -> bool {
        self.name().is_some_and(|name| names.contains(&name))
    }

    pub fn is_tick(self) -> bool {
        matches!(self, Self::Tick(_))
    }

    pub fn co(self) -> Self {
        match self {
            Self::Input(name) => Self::Output(name),
            Self::Output(name) => Self::Input(name),
            other => other,
        }
    }

    pub fn under(self, renaming: &Renaming) -> Self {
        match self {
            Self::Input(name) => Self::Input(name.under(renaming)),
            Self::Output(name) => Self::Output(name.under(renaming)),
            Self::Tick(name) => Self::Tick(name.under(renaming)),
            Self::Tau => Self::Tau,
        }
    }
}

impl Term {
    pub fn sum(self, other: Self) -> Self {
        Self::Sum(self.into(), other.into())
    }

    pub fn par(self, other: Self) -> Self {
        Self::Par(self.into(), other.into())
    }

    pub fn bind(self, names: Names) -> Self {
        if names.is_empty() { self } else { Self::Bind(self.into(), names) }
    }
}

/// Definitions `P0`, `P1`, … and a main process. `Display` gives the model's text.
#[derive(Clone, Debug)]
pub struct Program {
    pub definitions: Vec<(Horizon, Term)>,
    pub main: Term,
}

impl Program {
    /// The text of a term over these definitions, with every horizon stated.
    pub fn text(&self, term: &Term) -> String {
        match term {
            Term::Zero(horizon) => format!("0_[{}]", list(horizon)),
            Term::Prefix(action, blockers, then) if blockers.is_empty() => format!("{action}. {}", self.text(then)),
            Term::Prefix(action, blockers, then) => format!("{action}:[{}]. {}", list(blockers), self.text(then)),
            Term::Sum(left, right) => format!("({} + {})", self.text(left), self.text(right)),
            Term::Par(left, right) => match copies(left, right) {
                Some(count) => format!("(({})^{count})", self.text(right)),
                None => format!("({} | {})", self.text(left), self.text(right)),
            },
            Term::Bind(body, names) => {
                let sign = if names.iter().any(|name| name.is_clock()) { '/' } else { '\\' };
                format!("({} {sign} [{}])", self.text(body), list(names))
            }
            Term::Call(index, renaming) => {
                let mark = |name: &Name| format!("{}{name}", if name.is_clock() { "#" } else { "" });
                let pairs = list(renaming.iter().map(|(from, to)| format!("{} = {}", mark(from), mark(to))));
                let horizon = list(self.definitions[*index].0.iter().map(|clock| clock.under(renaming)));
                if pairs.is_empty() { format!("P{index}[{horizon}]") } else { format!("P{index}({pairs})[{horizon}]") }
            }
        }
    }
}

/// How many times `part` stands in `rest | part`, if nothing else does.
fn copies(rest: &Term, part: &Term) -> Option<usize> {
    match rest {
        _ if rest == part => Some(2),
        Term::Par(left, right) if **right == *part => Some(copies(left, part)? + 1),
        _ => None,
    }
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (horizon, body)) in self.definitions.iter().enumerate() {
            // The second definition fixes the horizon of one that is never called.
            writeln!(out, "P{index} := {}; H{index} := P{index}[{}];", self.text(body), list(horizon))?;
        }
        writeln!(out, "{}", self.text(&self.main))
    }
}

impl Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.is_clock() { 'c' } else { 'a' }, self.number())
    }
}

impl Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(name) => write!(out, "?{name}"),
            Self::Output(name) => write!(out, "!{name}"),
            Self::Tick(name) => write!(out, "#{name}"),
            Self::Tau => write!(out, "tau"),
        }
    }
}
