//! Random Esterel programs with data, each as its text and as a term of the reference.

use crate::random::Random;
use crate::reference::data::{Expression, Kind, Term};
use std::rc::Rc;

/// The signals `s0` to `s5`, each with its initial value. The first two are inputs.
pub const INTERFACE: [(Kind, Option<i32>); 6] = [
    (Kind::Pure, None),
    (Kind::Single, Some(1)),
    (Kind::Pure, None),
    (Kind::Single, Some(0)),
    (Kind::Summed, Some(2)),
    (Kind::Single, None),
];
pub const INPUTS: usize = 2;

const HEADER: &str = "module M: input s0, s1 := 1 : integer;
output s2, s3 := 0 : integer, s4 := 2 : combine integer with +, s5 : integer;";

#[derive(Clone)]
struct Scope {
    signals: Vec<(usize, Kind)>,
    /// Each with whether it may be written.
    variables: Vec<(usize, bool)>,
    traps: u32,
}

struct Generator<'r> {
    random: &'r mut Random,
    declarations: usize,
}

pub fn program(random: &mut Random, size: usize) -> (String, Term) {
    let signals = INTERFACE.iter().map(|&(kind, _)| kind).enumerate().collect();
    let scope = Scope { signals, variables: Vec::new(), traps: 0 };
    let mut generator = Generator { random, declarations: INTERFACE.len() };
    let (body, term) = generator.lasting(size, &scope);
    (format!("{HEADER}\nloop {body} end\nend module\n"), Term::Loop(term))
}

fn binary(sign: &'static str, left: (String, Expression), right: (String, Expression)) -> (String, Expression) {
    (format!("({} {sign} {})", left.0, right.0), Expression::Binary(sign, Rc::new(left.1), Rc::new(right.1)))
}

impl Generator<'_> {
    /// The innermost is the likeliest.
    fn signal(&mut self, signals: &[(usize, Kind)]) -> (usize, Kind) {
        if self.random.chance(35) { signals[signals.len() - 1] } else { self.random.pick(signals) }
    }

    fn expression(&mut self, depth: usize, scope: &Scope) -> (String, Expression) {
        let valued: Vec<_> = scope.signals.iter().filter(|(_, kind)| *kind != Kind::Pure).copied().collect();
        // `s5` is often undefined, which would end most runs early.
        let signal = Some(self.signal(&valued).0).filter(|&signal| signal != 5 || self.random.chance(10)).unwrap_or(1);
        match self.random.below(if depth == 0 { 6 } else { 9 }) {
            0 => (format!("?s{signal}"), Expression::Value(signal)),
            1 => (format!("pre(?s{signal})"), Expression::Previous(signal)),
            2 | 3 if !scope.variables.is_empty() => {
                let (name, _) = self.random.pick(&scope.variables);
                (format!("x{name}"), Expression::Variable(name))
            }
            2 => ("?s1".into(), Expression::Value(1)),
            3..6 => {
                let number = self.random.pick(&[0, 1, 2, 3, -1, -7, 5, i32::MAX]);
                (number.to_string(), Expression::Number(number))
            }
            _ => {
                let sign = self.random.pick(&["+", "+", "+", "-", "-", "*", "*", "/", "mod"]);
                binary(sign, self.expression(depth - 1, scope), self.expression(depth - 1, scope))
            }
        }
    }

    /// It is small, and never constant.
    fn count(&mut self, scope: &Scope) -> (String, Expression) {
        let sum = binary("+", self.expression(0, scope), ("pre(?s1)".into(), Expression::Previous(1)));
        binary("mod", sum, ("4".into(), Expression::Number(4)))
    }

    fn part(&mut self, size: usize, scope: &Scope) -> (String, Rc<Term>) {
        let (text, term) = if size <= 1 { self.simple(scope) } else { self.compound(size - 1, scope) };
        (format!("[{text}]"), Rc::new(term))
    }

    /// A statement that takes time.
    fn lasting(&mut self, size: usize, scope: &Scope) -> (String, Rc<Term>) {
        let (text, term) = self.part(size, scope);
        let pause = Rc::new(Term::Pause);
        match self.random.below(3) {
            0 => (format!("pause; {text}"), Rc::new(Term::Sequence(pause, term))),
            1 => (format!("{text}; pause"), Rc::new(Term::Sequence(term, pause))),
            _ => (format!("{text} || pause"), Rc::new(Term::Parallel(term, pause))),
        }
    }

    fn simple(&mut self, scope: &Scope) -> (String, Term) {
        let (signal, kind) = self.signal(&scope.signals);
        let writable: Vec<_> = scope.variables.iter().filter(|(_, writable)| *writable).collect();
        match self.random.below(12) {
            0..3 => ("pause".into(), Term::Pause),
            3 if scope.traps > 0 => {
                let trap = self.random.below(scope.traps as usize) as u32;
                (format!("exit T{trap}"), Term::Exit(1 + scope.traps - trap))
            }
            4 => {
                let (text, count) = self.count(scope);
                (format!("await {text} s{signal}"), Term::Await(count, signal))
            }
            5..7 if !writable.is_empty() => {
                let &(name, _) = self.random.pick(&writable);
                let (text, value) = self.expression(1, scope);
                (format!("x{name} := {text}"), Term::Assign(name, value))
            }
            _ if kind == Kind::Pure => (format!("emit s{signal}"), Term::Emit(signal, None)),
            _ => {
                let (text, value) = self.expression(1, scope);
                (format!("emit s{signal}({text})"), Term::Emit(signal, Some(value)))
            }
        }
    }

    fn compound(&mut self, size: usize, scope: &Scope) -> (String, Term) {
        let (signal, _) = self.signal(&scope.signals);
        match self.random.below(16) {
            0..4 => self.pair(size, [scope; 2], |p, q| format!("{p}; {q}"), Term::Sequence),
            4..6 => {
                let [left, right] = self.split(scope);
                self.pair(size, [&left, &right], |p, q| format!("{p} || {q}"), Term::Parallel)
            }
            6 => {
                let text = |p, q| format!("present s{signal} then {p} else {q} end");
                self.pair(size, [scope; 2], text, |p, q| Term::Present(signal, p, q))
            }
            7 => {
                let text = |p, q| format!("present pre(s{signal}) then {p} else {q} end");
                self.pair(size, [scope; 2], text, |p, q| Term::Pre(signal, p, q))
            }
            8 => {
                let (test, value) =
                    binary(self.random.pick(&["<", "="]), self.expression(1, scope), self.expression(0, scope));
                self.pair(
                    size,
                    [scope; 2],
                    |p, q| format!("if {test} then {p} else {q} end"),
                    |p, q| Term::If(value, p, q),
                )
            }
            9 => {
                let (text, body) = self.lasting(size, scope);
                (format!("loop {text} end"), Term::Loop(body))
            }
            10 => {
                let (count, value) = self.count(scope);
                let (text, body) = self.lasting(size, scope);
                (format!("repeat {count} times {text} end"), Term::Repeat(value, body))
            }
            11 => {
                let (text, body) = self.part(size, &Scope { traps: scope.traps + 1, ..scope.clone() });
                (format!("trap T{} in {text} end", scope.traps), Term::Trap(body))
            }
            12 => {
                let (text, body) = self.part(size, scope);
                (format!("suspend {text} when s{signal}"), Term::Suspend(signal, body))
            }
            _ => self.declaration(size, scope),
        }
    }

    fn pair(
        &mut self,
        size: usize,
        scopes: [&Scope; 2],
        text: impl FnOnce(String, String) -> String,
        term: impl FnOnce(Rc<Term>, Rc<Term>) -> Term,
    ) -> (String, Term) {
        let share = self.random.below(size + 1);
        let first = self.part(share, scopes[0]);
        let second = self.part(size - share, scopes[1]);
        (text(first.0, second.0), term(first.1, second.1))
    }

    /// Each variable goes to one branch, or is read by both.
    fn split(&mut self, scope: &Scope) -> [Scope; 2] {
        let mut scopes = [(); 2].map(|()| Scope { variables: Vec::new(), ..scope.clone() });
        for &(name, writable) in &scope.variables {
            match self.random.below(3) {
                2 => scopes.iter_mut().for_each(|scope| scope.variables.push((name, false))),
                side => scopes[side].variables.push((name, writable)),
            }
        }
        scopes
    }

    fn declaration(&mut self, size: usize, scope: &Scope) -> (String, Term) {
        let name = self.declarations;
        self.declarations += 1;
        let kind = self.random.pick(&[Kind::Pure, Kind::Single, Kind::Summed, Kind::Variable, Kind::Variable]);
        let (text, initial) = (kind != Kind::Pure && self.random.chance(90)).then(|| self.expression(0, scope)).unzip();
        let value = text.map(|text| format!(" := {text}")).unwrap_or_default();
        let mut inner = scope.clone();
        match kind {
            Kind::Variable => inner.variables.push((name, true)),
            _ => inner.signals.push((name, kind)),
        }
        let head = match kind {
            Kind::Pure => format!("signal s{name}"),
            Kind::Single => format!("signal s{name}{value} : integer"),
            Kind::Summed => format!("signal s{name}{value} : combine integer with +"),
            Kind::Variable => format!("var x{name}{value} : integer"),
        };
        let (text, body) = self.part(size, &inner);
        (format!("{head} in {text} end"), Term::Declare(name, kind, initial, body))
    }
}
