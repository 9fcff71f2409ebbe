//! A process as a term of `Calculus.v`: binary operators, and a definition for each body under each renaming.

use crate::base::{Numbered, Ordered, Stop, deep, grouped};
use crate::model::{Action, Horizon, InstanceId, Labels, Names, Operator, Spt, Term, identifier};
use rustc_hash::FxHashMap;

/// Coq reads a model of this many operators in some seconds.
const MOST_OPERATORS: usize = 20_000;
/// Coq reads a unary number up to this without a warning.
pub const LARGEST_NUMBER: usize = 4999;

/// Equal terms have one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlainId(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Plain {
    Zero(Horizon),
    Prefix(Action, Labels, PlainId),
    Sum(PlainId, PlainId),
    Par(PlainId, PlainId),
    Restrict(PlainId, Names),
    Hide(PlainId, Horizon),
    /// The position of a definition.
    Name(usize),
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub horizon: Horizon,
    pub body: PlainId,
}

#[derive(Clone, Default)]
pub struct Program {
    terms: Numbered<Plain>,
    pub definitions: Vec<Definition>,
    /// The terms that are to be printed as `copies n P`.
    pub copies: FxHashMap<PlainId, (usize, PlainId)>,
}

impl Program {
    pub fn get(&self, id: PlainId) -> &Plain {
        &self.terms[id.0]
    }

    pub fn add(&mut self, term: Plain) -> PlainId {
        PlainId(self.terms.insert_full(term).0)
    }

    /// `parallel` of `Calculus.v`, which ends in a zero.
    pub fn parallel(&mut self, parts: &[PlainId]) -> PlainId {
        let zero = self.add(Plain::Zero(Horizon::default()));
        parts.iter().rfold(zero, |rest, &part| self.add(Plain::Par(part, rest)))
    }
}

/// Writes out the terms of a model, as `translate` does.
pub struct Writer<'m> {
    pub model: &'m Spt,
    program: Program,
    /// The name of each body that has been called.
    called: Ordered<Term, String>,
    taken: Numbered<String>,
    operators: usize,
}

impl<'m> Writer<'m> {
    pub fn new(model: &'m Spt) -> Self {
        Self {
            model,
            program: Program::default(),
            called: Ordered::default(),
            taken: Numbered::default(),
            operators: 0,
        }
    }

    /// Adds every definition that the terms so far reach.
    pub fn finish(mut self) -> Result<Program, Stop> {
        while let Some((body, name)) = self.called.get_index(self.program.definitions.len()) {
            let name = name.clone();
            let body = body.clone();
            let definition = Definition { name, horizon: self.model.horizon(&body), body: self.term(&body)? };
            self.program.definitions.push(definition);
        }
        Ok(self.program)
    }

    pub fn term(&mut self, term: &Term) -> Result<PlainId, Stop> {
        self.count(1)?;
        deep(|| self.operator(term))
    }

    fn count(&mut self, operators: usize) -> Result<(), Stop> {
        self.operators += operators;
        if self.operators > MOST_OPERATORS {
            return Err(Stop::TooLarge(format!("written out, it has more than {} operators", grouped(MOST_OPERATORS))));
        }
        Ok(())
    }

    fn operator(&mut self, term: &Term) -> Result<PlainId, Stop> {
        let model = self.model;
        let plain = match &model[term.node].operator {
            Operator::Zero => Plain::Zero(model.horizon(term)),
            Operator::Prefix { action, blockers, then } => {
                let then = self.term(&model.operand(term, *then))?;
                Plain::Prefix(term.renaming.action(*action), term.renaming.labels(blockers), then)
            }
            Operator::Sum(_) => {
                let summands = self.operands(term)?.into_iter();
                return summands.reduce(|sum, next| self.program.add(Plain::Sum(sum, next))).ok_or_else(no_operand);
            }
            Operator::Par(_) => {
                let parts = self.operands(term)?.into_iter().rev();
                return parts.reduce(|rest, part| self.program.add(Plain::Par(part, rest))).ok_or_else(no_operand);
            }
            Operator::Copies(part, count) => return self.copies(&model.operand(term, *part), *count as usize),
            Operator::Bind(..) => {
                let (body, bound) = model.enter_apart(term);
                let body = self.term(&body)?;
                let first = bound.iter().next();
                match first {
                    None => return Ok(body),
                    Some(name) if name.is_clock() => Plain::Hide(body, bound),
                    Some(_) => Plain::Restrict(body, bound),
                }
            }
            Operator::Call(instance, _) => {
                Plain::Name(self.call(*instance, model.unfold(term).ok_or_else(no_operand)?))
            }
        };
        Ok(self.program.add(plain))
    }

    fn operands(&mut self, term: &Term) -> Result<Vec<PlainId>, Stop> {
        let model = self.model;
        model.operands(term.node).iter().map(|&part| self.term(&model.operand(term, part))).collect()
    }

    fn copies(&mut self, part: &Term, count: usize) -> Result<PlainId, Stop> {
        if count > LARGEST_NUMBER {
            return Err(Stop::TooLarge(format!("it has more than {} copies of a process", grouped(LARGEST_NUMBER))));
        }
        let before = self.operators;
        let part = self.term(part)?;
        self.count((self.operators - before) * count.saturating_sub(1))?;
        let all = self.program.parallel(&vec![part; count]);
        self.program.copies.insert(all, (count, part));
        Ok(all)
    }

    fn call(&mut self, instance: InstanceId, body: Term) -> usize {
        if let Some(position) = self.called.get_index_of(&body) {
            return position;
        }
        let model = self.model;
        let actuals = model[instance].channels.iter().take(4).map(|&name| model.symbols.name(body.renaming.name(name)));
        let words = Vec::from_iter([model.instance_name(instance)].into_iter().chain(actuals));
        self.called.insert_full(body, identifier(&words.join("_"), &mut self.taken)).0
    }
}

fn no_operand() -> Stop {
    Stop::Fault("an operator has no operand".into())
}
