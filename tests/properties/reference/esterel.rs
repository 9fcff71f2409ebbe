//! Berry's constructive behavioural semantics of the kernel statements, by Must and Can. It rewrites
//! terms, and knows nothing of circuits.

use std::collections::BTreeSet;
use std::rc::Rc;

/// A set of signals, a bit for each.
pub type Signals = u128;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Tick,
    Signal(u32),
    Not(Rc<Test>),
    And(Rc<Test>, Rc<Test>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kernel {
    /// 0 is `nothing`, 1 is `pause`, and any other exits the trap of that code. Outer traps have greater ones.
    Code(u32),
    Emit(u32),
    Present(Test, Term, Term),
    Sequence(Term, Term),
    Parallel(Term, Term),
    Loop(Term),
    Signal(u32, Term),
    Suspend(Term, Test),
    /// A `suspend` after its first instant.
    Resume(Term, Test),
    Trap(u32, Term),
}

pub type Term = Rc<Kernel>;

/// What is known of the signals.
#[derive(Clone, Copy, Default)]
struct Event {
    present: Signals,
    absent: Signals,
}

impl Event {
    fn with(self, signal: u32, status: Option<bool>) -> Self {
        let set = |signals: Signals, member: bool| signals & !(1 << signal) | Signals::from(member) << signal;
        Self { present: set(self.present, status == Some(true)), absent: set(self.absent, status == Some(false)) }
    }

    fn value(self, test: &Test) -> Option<bool> {
        match test {
            Test::Tick => Some(true),
            Test::Signal(signal) => {
                ((self.present | self.absent) >> signal & 1 == 1).then_some(self.present >> signal & 1 == 1)
            }
            Test::Not(inner) => self.value(inner).map(|value| !value),
            Test::And(left, right) => match [left, right].map(|side| self.value(side)) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [left, right] => left.and(right),
            },
        }
    }
}

/// What a term must and can emit and return in this instant.
#[derive(Default)]
struct Potential {
    must: Signals,
    can: Signals,
    code: Option<u32>,
    codes: BTreeSet<u32>,
}

impl Potential {
    fn status(&self, signal: u32) -> Option<bool> {
        Event { present: self.must, absent: !self.can }.value(&Test::Signal(signal))
    }
}

fn greatest(left: &BTreeSet<u32>, right: &BTreeSet<u32>) -> BTreeSet<u32> {
    left.iter().flat_map(|left| right.iter().map(move |right| *left.max(right))).collect()
}

fn caught(trap: u32, code: u32) -> u32 {
    if code == trap { 0 } else { code }
}

/// `sure` says that the term is known to run.
fn potential(term: &Kernel, event: Event, sure: bool) -> Potential {
    let choice = |test, then: &Kernel, otherwise: &Kernel| match event.value(test) {
        Some(holds) => potential(if holds { then } else { otherwise }, event, sure),
        None => {
            let [one, other] = [then, otherwise].map(|branch| potential(branch, event, false));
            Potential { can: one.can | other.can, codes: &one.codes | &other.codes, ..Potential::default() }
        }
    };
    match term {
        Kernel::Code(code) => Potential { code: sure.then_some(*code), codes: [*code].into(), ..Potential::default() },
        Kernel::Emit(signal) => {
            let nothing = potential(&Kernel::Code(0), event, sure);
            Potential { must: Signals::from(sure) << signal, can: 1 << signal, ..nothing }
        }
        Kernel::Present(test, then, otherwise) => choice(test, then, otherwise),
        Kernel::Resume(body, test) => choice(test, &Kernel::Code(1), body),
        Kernel::Loop(body) | Kernel::Suspend(body, _) => potential(body, event, sure),
        Kernel::Sequence(first, second) => {
            let mut all = potential(first, event, sure);
            if all.codes.remove(&0) {
                let next = potential(second, event, all.code == Some(0));
                all.code = if all.code == Some(0) { next.code } else { all.code };
                (all.must, all.can, all.codes) = (all.must | next.must, all.can | next.can, &all.codes | &next.codes);
            }
            all
        }
        Kernel::Parallel(left, right) => {
            let [left, right] = [left, right].map(|side| potential(side, event, sure));
            let (code, codes) = (left.code.zip(right.code).map(|(l, r)| l.max(r)), greatest(&left.codes, &right.codes));
            Potential { must: left.must | right.must, can: left.can | right.can, code, codes }
        }
        Kernel::Trap(trap, body) => {
            let inner = potential(body, event, sure);
            let codes = inner.codes.iter().map(|&code| caught(*trap, code)).collect();
            Potential { code: inner.code.map(|code| caught(*trap, code)), codes, ..inner }
        }
        Kernel::Signal(signal, body) => {
            let mut inner = potential(body, event.with(*signal, None), sure);
            if let status @ Some(_) = inner.status(*signal) {
                inner = potential(body, event.with(*signal, status), sure);
            }
            Potential { must: inner.must & !(1 << signal), can: inner.can & !(1 << signal), ..inner }
        }
    }
}

/// The code of a constructive instant, and what is left for the next.
fn step(term: &Term, event: Event) -> (u32, Term) {
    let holds = |test| event.value(test).expect("the instant is constructive");
    let (code, rest) = match &**term {
        Kernel::Code(code) => (*code, Kernel::Code(0)),
        Kernel::Emit(_) => (0, Kernel::Code(0)),
        Kernel::Present(test, then, otherwise) => return step(if holds(test) { then } else { otherwise }, event),
        Kernel::Loop(body) => return step(&Kernel::Sequence(body.clone(), term.clone()).into(), event),
        Kernel::Resume(_, test) if holds(test) => return (1, term.clone()),
        Kernel::Suspend(body, test) | Kernel::Resume(body, test) => {
            let (code, rest) = step(body, event);
            (code, Kernel::Resume(rest, test.clone()))
        }
        Kernel::Sequence(first, second) => match step(first, event) {
            (0, _) => return step(second, event),
            (code, rest) => (code, Kernel::Sequence(rest, second.clone())),
        },
        Kernel::Parallel(left, right) => {
            let [left, right] = [left, right].map(|side| step(side, event));
            (left.0.max(right.0), Kernel::Parallel(left.1, right.1))
        }
        Kernel::Trap(trap, body) => {
            let (code, rest) = step(body, event);
            (caught(*trap, code), Kernel::Trap(*trap, rest))
        }
        Kernel::Signal(signal, body) => {
            let status = potential(body, event.with(*signal, None), true).status(*signal);
            let (code, rest) = step(body, event.with(*signal, status));
            (code, Kernel::Signal(*signal, rest))
        }
    };
    (code, if code == 1 { rest } else { Kernel::Code(0) }.into())
}

/// The signals among the first `interface` that are present, and the next term. `None` if it is stuck.
pub fn react(term: &Term, interface: u32, inputs: Signals) -> Option<(Signals, Term)> {
    let mut event = Event { present: inputs, absent: 0 };
    loop {
        let known = potential(term, event, true);
        let (present, absent) = (inputs | known.must, !(inputs | known.can) & ((1 << interface) - 1));
        if (present, absent) == (event.present, event.absent) {
            return known.code.map(|_| (present, step(term, event).1));
        }
        event = Event { present, absent };
    }
}

/// The codes of the first instant, with every test free to go either way.
pub fn first_codes(term: &Kernel) -> BTreeSet<u32> {
    match term {
        Kernel::Code(code) => [*code].into(),
        Kernel::Emit(_) => [0].into(),
        Kernel::Present(_, then, otherwise) => &first_codes(then) | &first_codes(otherwise),
        Kernel::Sequence(first, second) => {
            let mut codes = first_codes(first);
            if codes.remove(&0) { &codes | &first_codes(second) } else { codes }
        }
        Kernel::Parallel(left, right) => greatest(&first_codes(left), &first_codes(right)),
        Kernel::Trap(trap, body) => first_codes(body).into_iter().map(|code| caught(*trap, code)).collect(),
        Kernel::Loop(body) | Kernel::Signal(_, body) | Kernel::Suspend(body, _) | Kernel::Resume(body, _) => {
            first_codes(body)
        }
    }
}
