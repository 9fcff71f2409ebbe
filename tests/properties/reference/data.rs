//! Esterel with data, by rewriting the program: run what can run, then rule out what cannot, and so on.
//!
//! It has no wires. Each declaration that is entered gets a cell of its own.

use std::collections::BTreeSet;
use std::rc::Rc;

/// A number is that of a declaration.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(i32),
    Variable(usize),
    Value(usize),
    Previous(usize),
    /// One of `+ - * / mod < =`. A comparison gives 0 or 1.
    Binary(&'static str, Rc<Self>, Rc<Self>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Kind {
    #[default]
    Pure,
    Single,
    Summed,
    Variable,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// It has ended this instant with a code, and will go on as the rest.
    Done(u32, Rc<Self>),
    Nothing,
    Pause,
    /// With its code.
    Exit(u32),
    Emit(usize, Option<Expression>),
    Assign(usize, Expression),
    Present(usize, Rc<Self>, Rc<Self>),
    Pre(usize, Rc<Self>, Rc<Self>),
    If(Expression, Rc<Self>, Rc<Self>),
    Sequence(Rc<Self>, Rc<Self>),
    Parallel(Rc<Self>, Rc<Self>),
    Loop(Rc<Self>),
    Trap(Rc<Self>),
    Suspend(usize, Rc<Self>),
    Declare(usize, Kind, Option<Expression>, Rc<Self>),
    Await(Expression, usize),
    Repeat(Expression, Rc<Self>),
    // The rest arise only in a run.
    Write(usize, Expression),
    Resume(usize, Rc<Self>),
    /// A declaration that has been entered, with its cell.
    Scope(usize, usize, Rc<Self>),
    Counting(i32, usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Cell {
    kind: Kind,
    status: Option<bool>,
    was_present: bool,
    value: Option<i32>,
    previous: Option<i32>,
    is_final: bool,
    emissions: usize,
    writes: usize,
    is_active: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Twice,
    Failed,
    Stuck,
}

/// What may yet happen to a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Emission(usize),
    Write(usize),
}

#[derive(Clone, PartialEq)]
pub struct Machine {
    term: Term,
    /// The interface comes first.
    cells: Vec<Cell>,
    interface: usize,
    scopes: Vec<(usize, usize)>,
    has_failed: bool,
}

use Term::*;

fn done(code: u32, rest: Term) -> Term {
    Done(code, Rc::new(rest))
}

/// Puts what is left of a body back into its statement.
fn within(body: Term, wrap: impl Fn(Rc<Term>) -> Term) -> Term {
    match body {
        Done(1, rest) => done(1, wrap(rest)),
        Done(code, _) => done(code, Nothing),
        waiting => wrap(Rc::new(waiting)),
    }
}

fn untrapped(code: u32) -> u32 {
    match code {
        0 | 2 => 0,
        1 => 1,
        _ => code - 1,
    }
}

fn cell(kind: Kind, value: Option<i32>) -> Cell {
    Cell { kind, value, previous: value, ..Cell::default() }
}

impl Machine {
    pub fn new(term: Term, interface: &[(Kind, Option<i32>)]) -> Self {
        let cells = interface.iter().map(|&(kind, value)| cell(kind, value)).collect();
        Self { term, cells, interface: interface.len(), scopes: Vec::new(), has_failed: false }
    }

    fn index(&self, name: usize) -> usize {
        self.scopes.iter().rfind(|scope| scope.0 == name).map_or(name, |scope| scope.1)
    }

    fn at(&mut self, name: usize) -> &mut Cell {
        let index = self.index(name);
        &mut self.cells[index]
    }

    fn in_scope<T>(&mut self, name: usize, index: usize, job: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push((name, index));
        let result = job(self);
        self.scopes.pop();
        result
    }

    fn is_ready(&mut self, expression: &Expression) -> bool {
        match expression {
            Expression::Value(name) => self.at(*name).is_final,
            Expression::Binary(_, left, right) => self.is_ready(left) && self.is_ready(right),
            _ => true,
        }
    }

    fn value(&mut self, expression: &Expression) -> Option<i32> {
        match expression {
            Expression::Number(number) => Some(*number),
            Expression::Variable(name) | Expression::Value(name) => self.at(*name).value,
            Expression::Previous(name) => self.at(*name).previous,
            Expression::Binary(sign, left, right) => {
                let left = self.value(left)?;
                let right = self.value(right)?;
                match *sign {
                    "+" => Some(left.wrapping_add(right)),
                    "-" => Some(left.wrapping_sub(right)),
                    "*" => Some(left.wrapping_mul(right)),
                    "/" => (right != 0).then(|| left.wrapping_div(right)),
                    "mod" => (right != 0).then(|| left.wrapping_rem(right)),
                    "<" => Some((left < right).into()),
                    _ => Some((left == right).into()),
                }
            }
        }
    }

    /// There is no value while it has to wait, or if it fails.
    fn evaluate(&mut self, expression: &Expression) -> Option<i32> {
        let value = self.is_ready(expression).then(|| self.value(expression))?;
        self.has_failed |= value.is_none();
        value
    }

    fn emit(&mut self, name: usize) {
        self.at(name).status = Some(true);
        self.at(name).emissions += 1;
    }

    fn write(&mut self, name: usize, value: i32) {
        let cell = self.at(name);
        let earlier = cell.value.filter(|_| cell.kind == Kind::Summed && cell.writes > 0);
        cell.value = Some(earlier.unwrap_or(0).wrapping_add(value));
        cell.writes += 1;
    }

    /// Runs as far as what is known allows.
    fn run(&mut self, term: &Term) -> Term {
        self.advance(term).unwrap_or_else(|| term.clone())
    }

    fn advance(&mut self, term: &Term) -> Option<Term> {
        let next = match term {
            Done(..) => return None,
            Nothing => done(0, Nothing),
            Pause => done(1, Nothing),
            Exit(code) => done(*code, Nothing),
            Emit(name, value) => {
                self.emit(*name);
                value.clone().map_or(Nothing, |value| Write(*name, value))
            }
            Write(name, value) | Assign(name, value) => {
                let value = self.evaluate(value)?;
                self.write(*name, value);
                Nothing
            }
            Present(name, then, otherwise) => Term::clone(if self.at(*name).status? { then } else { otherwise }),
            Pre(name, then, otherwise) => Term::clone(if self.at(*name).was_present { then } else { otherwise }),
            If(test, then, otherwise) => Term::clone(if self.evaluate(test)? != 0 { then } else { otherwise }),
            Loop(body) => Sequence(body.clone(), Rc::new(term.clone())),
            Resume(name, _) if self.at(*name).status? => done(1, term.clone()),
            Resume(name, body) => Suspend(*name, body.clone()),
            Declare(name, kind, initial, body) => {
                let value = if let Some(initial) = initial { Some(self.evaluate(initial)?) } else { None };
                self.cells.push(cell(*kind, value));
                Scope(*name, self.cells.len() - 1, body.clone())
            }
            Await(count, name) => done(1, Counting(self.evaluate(count)?, *name)),
            Counting(count, name) => {
                let counted = if *count <= 1 { Nothing } else { done(1, Counting(count - 1, *name)) };
                Present(*name, Rc::new(counted), Rc::new(done(1, term.clone())))
            }
            Repeat(count, body) => match self.evaluate(count)? {
                ..=0 => Nothing,
                count => Sequence(body.clone(), Rc::new(Repeat(Expression::Number(count - 1), body.clone()))),
            },
            Sequence(..) | Parallel(..) | Trap(_) | Suspend(..) | Scope(..) => return Some(self.compound(term)),
        };
        Some(self.run(&next))
    }

    fn compound(&mut self, term: &Term) -> Term {
        match term {
            Sequence(first, second) => match self.run(first) {
                Done(0, _) => self.run(second),
                first => within(first, |rest| Sequence(rest, second.clone())),
            },
            Parallel(left, right) => match (self.run(left), self.run(right)) {
                (Done(one, left), Done(other, right)) => done(one.max(other), Parallel(left, right)),
                (left, right) => Parallel(Rc::new(left), Rc::new(right)),
            },
            Trap(body) => match within(self.run(body), Trap) {
                Done(code, rest) => Done(untrapped(code), rest),
                waiting => waiting,
            },
            Suspend(name, body) => match self.run(body) {
                Done(1, rest) => done(1, Resume(*name, rest)),
                body => within(body, |rest| Suspend(*name, rest)),
            },
            Scope(name, index, body) => {
                self.cells[*index].is_active = true;
                within(self.in_scope(*name, *index, |this| this.run(body)), |rest| Scope(*name, *index, rest))
            }
            _ => unreachable!("it has no body"),
        }
    }

    fn either(&mut self, test: Option<bool>, branches: [&Term; 2], events: &mut BTreeSet<Event>) -> BTreeSet<u32> {
        let open = branches.into_iter().zip([true, false]).filter(|&(_, side)| test != Some(!side));
        open.flat_map(|(branch, _)| self.can(branch, events)).collect()
    }

    /// The codes that a term can still return. It adds what it can still do to `events`.
    fn can(&mut self, term: &Term, events: &mut BTreeSet<Event>) -> BTreeSet<u32> {
        match term {
            Done(code, _) | Exit(code) => [*code].into(),
            Nothing | Assign(..) => [0].into(),
            Pause | Await(..) => [1].into(),
            Emit(name, _) => {
                events.extend([Event::Emission(self.index(*name)), Event::Write(self.index(*name))]);
                [0].into()
            }
            Write(name, _) => {
                events.insert(Event::Write(self.index(*name)));
                [0].into()
            }
            Present(name, then, otherwise) => {
                self.either(self.cells[self.index(*name)].status, [then, otherwise], events)
            }
            Pre(name, then, otherwise) => {
                self.either(Some(self.cells[self.index(*name)].was_present), [then, otherwise], events)
            }
            If(_, then, otherwise) => self.either(None, [then, otherwise], events),
            Repeat(_, body) => self.either(None, [body, &Nothing], events),
            Resume(name, body) => self.either(self.cells[self.index(*name)].status, [&Pause, body], events),
            Counting(_, name) if self.at(*name).status == Some(false) => [1].into(),
            Counting(..) => [0, 1].into(),
            Sequence(first, second) => {
                let mut codes = self.can(first, events);
                if codes.remove(&0) {
                    codes.extend(self.can(second, events));
                }
                codes
            }
            Parallel(left, right) => {
                let [left, right] = [left, right].map(|side| self.can(side, events));
                left.iter().flat_map(|one| right.iter().map(move |other| *one.max(other))).collect()
            }
            Loop(body) | Suspend(_, body) => self.can(body, events),
            Trap(body) => self.can(body, events).into_iter().map(untrapped).collect(),
            Scope(name, index, body) => self.in_scope(*name, *index, |this| this.can(body, events)),
            Declare(name, _, _, body) => {
                let index = self.cells.len();
                self.cells.push(Cell::default());
                let mut trial = BTreeSet::new();
                self.in_scope(*name, index, |this| this.can(body, &mut trial));
                self.cells[index].status = (!trial.contains(&Event::Emission(index))).then_some(false);
                let codes = self.in_scope(*name, index, |this| this.can(body, events));
                events.retain(|&(Event::Emission(cell) | Event::Write(cell))| cell != index);
                self.cells.pop();
                codes
            }
        }
    }

    /// Gives each signal of the interface that is present, with its value.
    pub fn react(&mut self, inputs: &[(usize, Option<i32>)]) -> Result<Vec<(usize, Option<i32>)>, Fault> {
        for &(name, value) in inputs {
            self.emit(name);
            value.into_iter().for_each(|value| self.write(name, value));
        }
        loop {
            let before = self.clone();
            self.term = self.run(&before.term);
            let mut events = BTreeSet::new();
            self.can(&self.term.clone(), &mut events);
            for (index, cell) in self.cells.iter_mut().enumerate() {
                cell.status = cell.status.or((!events.contains(&Event::Emission(index))).then_some(false));
                cell.is_final = !events.contains(&Event::Write(index));
            }
            if *self == before {
                break;
            }
        }
        if self.cells.iter().any(|cell| cell.kind == Kind::Single && cell.emissions > 1) {
            return Err(Fault::Twice);
        }
        let Done(code, rest) = &self.term else {
            return Err(if self.has_failed { Fault::Failed } else { Fault::Stuck });
        };
        self.term = if *code == 1 { Term::clone(rest) } else { Nothing };
        let present = (0..self.interface).filter(|&name| self.cells[name].status == Some(true));
        let present = present.map(|name| (name, self.cells[name].value)).collect();
        for (index, old) in self.cells.iter_mut().enumerate() {
            let has_run = old.is_active || index < self.interface;
            let was_present = if has_run { old.status == Some(true) } else { old.was_present };
            *old = Cell { was_present, ..cell(old.kind, old.value) };
        }
        Ok(present)
    }
}
