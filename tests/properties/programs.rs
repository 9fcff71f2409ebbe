//! Random Esterel programs, each as its text and as a kernel term.

use crate::random::Random;
use crate::reference::esterel::{Kernel, Signals, Term, Test, first_codes};

/// The interface, by number: two inputs, an inputoutput and two outputs.
pub const NAMES: [&str; 5] = ["I", "J", "X", "A", "B"];
pub const INPUTS: Signals = 0b00111;
pub const OUTPUTS: Signals = 0b11100;

pub struct Program {
    pub text: String,
    pub term: Term,
    /// The sets of inputs that its relation allows.
    pub events: Vec<Signals>,
    pub has_instantaneous_loop: bool,
}

#[derive(Clone)]
struct Scope {
    signals: Vec<(&'static str, u32)>,
    /// Each with its code, and the signal that its exits raise.
    traps: Vec<(&'static str, u32, u32)>,
    /// No signal or trap round here has this number or a greater one.
    free: u32,
}

struct Delay {
    test: Test,
    immediate: bool,
    count: usize,
}

/// The numbers that one statement may use for signals and traps.
const STRIDE: u32 = 6;

fn code(code: u32) -> Term {
    Kernel::Code(code).into()
}

fn trap_code(number: u32) -> u32 {
    1000 - number
}

fn sequence(parts: impl IntoIterator<Item = Term>) -> Term {
    parts.into_iter().reduce(|first, second| Kernel::Sequence(first, second).into()).unwrap_or(code(0))
}

fn only_if(test: &Test, then: Term) -> Term {
    Kernel::Present(test.clone(), then, code(0)).into()
}

fn not(test: Test) -> Test {
    Test::Not(test.into())
}

fn and(left: Test, right: Test) -> Test {
    Test::And(left.into(), right.into())
}

fn or(left: Test, right: Test) -> Test {
    not(and(not(left), not(right)))
}

fn halt() -> Term {
    Kernel::Loop(code(1)).into()
}

/// It holds no other trap, so the least code will do.
fn wait(test: &Test, immediate: bool) -> Term {
    let body = Kernel::Loop(Kernel::Present(test.clone(), code(2), code(1)).into());
    sequence([code(u32::from(!immediate)), Kernel::Trap(2, body.into()).into()])
}

/// Leaves by a trap of its own for each case, and by the innermost one if the body ends.
fn abort(free: u32, weak: bool, body: Term, cases: Vec<(Delay, Option<Term>)>) -> Term {
    let (end, done, mut threads) = (trap_code(free), trap_code(free + STRIDE - 1), Vec::new());
    let (mut any, mut at_once, mut later) = (not(Test::Tick), Vec::new(), vec![code(1)]);
    for (number, (delay, _)) in (free + 1..).zip(&cases) {
        let mut test = delay.test.clone();
        if delay.count > 1 {
            let counted = vec![wait(&and(test, not(any.clone())), false); delay.count];
            threads.push(sequence([sequence(counted), Kernel::Emit(number).into()]));
            test = Test::Signal(number);
        }
        later.push(only_if(&test, code(trap_code(number))));
        at_once.extend(later.last().cloned().filter(|_| delay.immediate));
        any = or(any, test);
    }
    let (at_once, watcher) = (sequence(at_once), Kernel::Loop(sequence(later)).into());
    let body = if weak { body } else { Kernel::Suspend(body, any).into() };
    threads.push(if weak { sequence([at_once.clone(), watcher]) } else { watcher });
    let all = threads.into_iter().fold(sequence([body, code(done)]), |all, one| Kernel::Parallel(all, one).into());
    let all = if weak { all } else { sequence([at_once, all]) };
    let mut whole = sequence([Kernel::Trap(done, all).into(), code(end)]);
    for (index, (_, handler)) in cases.into_iter().enumerate().rev() {
        let number = free + 1 + index as u32;
        let left = Kernel::Trap(trap_code(number), Kernel::Signal(number, whole).into());
        whole = sequence([left.into(), handler.unwrap_or(code(0)), code(end)]);
    }
    Kernel::Trap(end, whole).into()
}

fn upto(free: u32, body: Term, delay: Delay) -> Term {
    abort(free, false, sequence([body, halt()]), vec![(delay, None)])
}

struct Generator<'r> {
    random: &'r mut Random,
    modules: Vec<String>,
    has_instantaneous_loop: bool,
}

impl Generator<'_> {
    /// A name, and the innermost signal that has it. Inputs are seldom emitted.
    fn signal(&mut self, scope: &Scope, emitted: bool) -> (&'static str, u32) {
        let (name, _) = self.random.pick(&scope.signals);
        let found = *scope.signals.iter().rfind(|(other, _)| *other == name).expect("it was just picked");
        if emitted && found.1 < 2 && self.random.chance(90) { self.signal(scope, emitted) } else { found }
    }

    fn test(&mut self, scope: &Scope) -> (String, Test) {
        match self.random.below(16) {
            0 => ("tick".into(), Test::Tick),
            1 | 2 => {
                let (text, test) = self.test(scope);
                (format!("[not {text}]"), not(test))
            }
            kind @ (3 | 4) => {
                let ((left, one), (right, other)) = (self.test(scope), self.test(scope));
                let (word, test) = if kind == 3 { ("and", and(one, other)) } else { ("or", or(one, other)) };
                (format!("[{left} {word} {right}]"), test)
            }
            _ => {
                let (name, signal) = self.signal(scope, false);
                (name.into(), Test::Signal(signal))
            }
        }
    }

    fn delay(&mut self, scope: &Scope, may_be_immediate: bool) -> (String, Delay) {
        let ((text, test), kind) = (self.test(scope), self.random.below(6));
        match kind {
            0 | 1 if may_be_immediate => (format!("immediate {text}"), Delay { test, immediate: true, count: 1 }),
            2 | 3 => (format!("{kind} {text}"), Delay { test, immediate: false, count: kind }),
            _ => (text, Delay { test, immediate: false, count: 1 }),
        }
    }

    /// What follows `await` or `when`.
    fn cases(&mut self, scope: &Scope, size: usize, closer: &str) -> (String, Vec<(Delay, Option<Term>)>) {
        let (mut text, mut cases, count) = (String::new(), Vec::new(), self.random.pick(&[1, 1, 1, 2, 3]));
        for _ in 0..count {
            let (when, delay) = self.delay(scope, true);
            let handler = self.random.chance(50).then(|| self.statement(scope, size / count));
            let action = handler.as_ref().map_or(String::new(), |(text, _)| format!(" do {text}"));
            text += &format!("{}{when}{action} ", if count > 1 { "case " } else { "" });
            cases.push((delay, handler.map(|(_, term)| term)));
        }
        (if count > 1 || cases[0].1.is_some() { text + closer } else { text }, cases)
    }

    fn leaf(&mut self, scope: &Scope) -> (String, Term) {
        let (name, signal) = self.signal(scope, true);
        match self.random.below(16) {
            0 => ("nothing".into(), code(0)),
            1 => (format!("sustain {name}"), Kernel::Loop(sequence([Kernel::Emit(signal).into(), code(1)])).into()),
            2 if self.random.chance(30) => ("halt".into(), halt()),
            2..7 if !scope.traps.is_empty() => {
                let (name, ..) = self.random.pick(&scope.traps);
                let &(_, trap, flag) = scope.traps.iter().rfind(|trap| trap.0 == name).expect("it was just picked");
                (format!("exit {name}"), sequence([Kernel::Emit(flag).into(), code(trap)]))
            }
            5..10 => ("pause".into(), code(1)),
            _ => (format!("emit {name}"), Kernel::Emit(signal).into()),
        }
    }

    fn trap(&mut self, scope: &Scope, free: u32, size: usize) -> (String, Term) {
        let names = self.random.pick(&[&["T"][..], &["U"], &["T", "U"]]);
        let (mut inner, flags) = (scope.clone(), Vec::from_iter(names.iter().copied().zip(free..)));
        inner.traps.extend(flags.iter().map(|&(name, flag)| (name, trap_code(free), flag)));
        let ((mut text, body), mut handlers) = (self.statement(&inner, size * 2 / 3), code(0));
        for _ in 0..self.random.pick(&[0, 0, 1, 2]) {
            let (exits, test) = self.test(&Scope { signals: flags.clone(), ..scope.clone() });
            let (action, handler) = self.statement(scope, size / 4);
            text += &format!(" handle {exits} do {action}");
            handlers = Kernel::Parallel(handlers, only_if(&test, handler)).into();
        }
        let exited = flags.iter().fold(not(Test::Tick), |any, &(_, flag)| or(any, Test::Signal(flag)));
        let whole = sequence([Kernel::Trap(trap_code(free), body).into(), only_if(&exited, handlers)]);
        let whole = flags.iter().fold(whole, |inner, &(_, flag)| Kernel::Signal(flag, inner).into());
        (format!("trap {} in {text} end", names.join(", ")), whole)
    }

    /// The module's own names are also in use outside it, so that a renaming could capture them.
    fn run(&mut self, scope: &Scope, size: usize) -> (String, Term) {
        let [first, second] = [false, true].map(|emitted| self.signal(scope, emitted));
        let unchanged = *scope.signals.iter().rfind(|(name, _)| *name == "B").expect("every module has it");
        let signals = vec![("A", first.1), ("I", second.1), unchanged];
        let (body, term) = self.statement(&Scope { signals, traps: Vec::new(), free: scope.free }, size);
        let (name, keyword) = (format!("M{}", self.modules.len()), self.random.pick(&["run", "copymodule"]));
        self.modules.push(format!("module {name}: input A; output I, B;\n{body}\nend module\n"));
        (format!("{keyword} {name} [signal {} / A, {} / I]", first.0, second.0), term)
    }

    fn statement(&mut self, outer: &Scope, size: usize) -> (String, Term) {
        if size <= 1 || outer.free + STRIDE > Signals::BITS {
            return self.leaf(outer);
        }
        let (free, scope, size) = (outer.free, &Scope { free: outer.free + STRIDE, ..outer.clone() }, size - 1);
        let (text, kernel) = match self.random.below(24) {
            kind @ 0..11 => {
                let share = 1 + self.random.below(size);
                let ((left, one), (right, other)) = (self.statement(scope, share), self.statement(scope, size - share));
                let ((when, test), (or_when, second)) = (self.test(scope), self.test(scope));
                match kind {
                    0..4 => (format!("[{left}; {right}]"), Kernel::Sequence(one, other)),
                    4..7 => (format!("[{left} || {right}]"), Kernel::Parallel(one, other)),
                    7..10 => {
                        (format!("present {when} then {left} else {right} end"), Kernel::Present(test, one, other))
                    }
                    _ => (
                        format!("present case {when} do {left} case {or_when} else {right} end present"),
                        Kernel::Present(test, one, Kernel::Present(second, code(0), other).into()),
                    ),
                }
            }
            11..14 => {
                let (text, body) = self.statement(scope, size);
                let instantaneous = first_codes(&body).contains(&0);
                if instantaneous && self.random.chance(92) {
                    (format!("loop {text}; pause end"), Kernel::Loop(sequence([body, code(1)])))
                } else {
                    self.has_instantaneous_loop |= instantaneous;
                    (format!("loop {text} end loop"), Kernel::Loop(body))
                }
            }
            14 | 15 => {
                let (name, mut inner) = (self.random.pick(&["S", "S", "A"]), scope.clone());
                inner.signals.extend([(name, free); 3]);
                let (text, body) = self.statement(&inner, size);
                (format!("signal {name} in {text} end"), Kernel::Signal(free, body))
            }
            16 | 17 => return self.trap(scope, free, size),
            18 => return self.run(scope, size),
            _ => return self.derived(scope, free, size),
        };
        (text, kernel.into())
    }

    fn derived(&mut self, scope: &Scope, free: u32, size: usize) -> (String, Term) {
        let (kind, (text, body)) = (self.random.below(14), self.statement(scope, size * 2 / 3));
        let (when, delay) = self.delay(scope, kind != 0);
        match kind {
            0 => (format!("loop {text} each {when}"), Kernel::Loop(upto(free, body, delay)).into()),
            1 => {
                let round = upto(free, body, Delay { immediate: false, test: delay.test.clone(), ..delay });
                let first = abort(free, false, halt(), vec![(delay, None)]);
                (format!("every {when} do {text} end every"), sequence([first, Kernel::Loop(round).into()]))
            }
            2 => (format!("do {text} upto {when}"), upto(free, body, delay)),
            3 => {
                let (action, handler) = self.statement(scope, size / 3);
                let term = abort(free, false, body, vec![(delay, Some(handler))]);
                (format!("do {text} watching {when} timeout {action} end"), term)
            }
            4 => {
                let count = self.random.below(4);
                (format!("repeat {count} times {text} end"), sequence(vec![body; count]))
            }
            5..8 => {
                let ((when, test), immediate) = (self.test(scope), kind == 5);
                let (word, first) =
                    if immediate { ("immediate ", wait(&not(test.clone()), true)) } else { ("", code(0)) };
                (format!("suspend {text} when {word}{when}"), sequence([first, Kernel::Suspend(body, test).into()]))
            }
            8 | 9 => {
                let (when, cases) = self.cases(scope, size / 3, "end await");
                (format!("[await {when}; {text}]"), sequence([abort(free, true, halt(), cases), body]))
            }
            _ => {
                let ((when, cases), weak) = (self.cases(scope, size / 3, "end abort"), kind > 11);
                (format!("{}abort {text} when {when}", if weak { "weak " } else { "" }), abort(free, weak, body, cases))
            }
        }
    }
}

/// A program of about `size` statements.
pub fn program(random: &mut Random, size: usize) -> Program {
    let scope = Scope { signals: NAMES.into_iter().zip(0..).collect(), traps: Vec::new(), free: NAMES.len() as u32 };
    let mut generator = Generator { random, modules: Vec::new(), has_instantaneous_loop: false };
    let (body, term) = generator.statement(&scope, size);
    let none = ("", &[][..]);
    let relations = [("relation I # J # X;", &[3, 5, 6, 7][..]), ("relation I => J;", &[1, 5]), none, none];
    let (relation, forbidden) = generator.random.pick(&relations);
    let main = format!("module Main: input I, J; inputoutput X; output A, B; {relation}\n{body}\nend module\n");
    let (position, mut modules) = (generator.random.below(generator.modules.len() + 1), generator.modules);
    modules.insert(position, main);
    let events = (0..=INPUTS).filter(|event| !forbidden.contains(event)).collect();
    Program { text: modules.concat(), term, events, has_instantaneous_loop: generator.has_instantaneous_loop }
}
