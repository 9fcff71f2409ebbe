//! Resolves names, and writes derived statements and `run` out in kernel statements.

mod counts;
mod modules;
mod terms;
mod values;

use super::core::{Core, Program, Test};
use super::scope::Scope;
use super::{Esterel, MOST_NODES};
use crate::base::{Numbered, deep};
use crate::syntax::ast::Word;
use crate::syntax::esterel::{Cases, Count, Delay, Expression, Kind, Module, Signal, Statement};
use crate::syntax::{Diagnostic, Span, nearest};
use std::sync::Arc;
use values::Use;

type Built<T = usize> = Result<T, Diagnostic>;
/// A part of a derived statement, built once the traps round it are open.
type Part<'p, 'e> = &'p mut dyn FnMut(&mut Deriver<'e>) -> Built;

pub struct Deriver<'e> {
    esterel: &'e Esterel,
    program: Program,
    scope: Scope,
    /// The scopes at each `run` that is being written out, outermost first.
    callers: Vec<Scope>,
    /// The signals whose values the action in hand reads.
    reads: Vec<(usize, Span)>,
    /// Each use of a variable so far.
    uses: Vec<Use>,
    /// How many traps are open.
    depth: u32,
    /// The modules whose `run` is being written out, outermost first.
    running: Numbered<&'e str>,
    /// The statement in hand.
    span: Span,
}

/// `spent` is the work that other modules of the file have taken.
pub fn program(esterel: &Esterel, module: &Module, spent: usize) -> Built<Program> {
    let program = Program { size: spent, modules: vec![module.name.text.clone()], ..Program::default() };
    let running = Numbered::from_iter([&*module.name.text]);
    let span = module.name.span;
    let mut deriver = Deriver {
        esterel,
        program,
        scope: Scope::default(),
        callers: Vec::new(),
        reads: Vec::new(),
        uses: Vec::new(),
        depth: 0,
        running,
        span,
    };
    deriver.interface(module)?;
    let body = deriver.statement(module.body)?;
    Ok(Program { body, ..deriver.program })
}

impl<'e> Deriver<'e> {
    fn add(&mut self, core: Core) -> usize {
        self.program.add(core, self.span)
    }

    /// Refuses the statement in hand unless this much more work fits.
    fn afford(&self, work: u64) -> Built<()> {
        crate::base::budget::pace(self.program.size).map_err(Diagnostic::unread)?;
        let fits = work.saturating_add(self.program.size as u64) <= MOST_NODES as u64;
        if fits { Ok(()) } else { Err(self.esterel.too_large(self.span)) }
    }

    fn distinct<'w>(&self, names: impl IntoIterator<Item = &'w Word>, verb: &str) -> Built<()> {
        let mut seen = Numbered::default();
        let again = names.into_iter().find(|name| !seen.insert(&name.text));
        again.map_or(Ok(()), |name| {
            Err(self.esterel.error(name.span, format!("`{}` is {verb} twice", name.text), "remove one"))
        })
    }

    fn unknown<'k>(&self, kind: &str, name: &Word, known: impl Iterator<Item = &'k Arc<str>>) -> Diagnostic {
        let hint = nearest(&name.text, known.map(|known| &**known))
            .map_or("declare it".to_owned(), |other| format!("did you mean `{other}`?"));
        self.esterel.error(name.span, format!("the {kind} `{}` is not declared here", name.text), hint)
    }

    fn signal(&self, name: &Word) -> Built<Option<usize>> {
        let tick = (&*name.text == "tick").then_some(None);
        self.scope
            .signals
            .get(&name.text)
            .or(tick)
            .ok_or_else(|| self.unknown("signal", name, self.scope.signals.all()))
    }

    /// A signal that is to be tested or emitted, which a sensor cannot be.
    fn status(&self, name: &Word) -> Built<Option<usize>> {
        let signal = self.signal(name)?;
        if signal.is_some_and(|signal| self.program.signals[signal].is_sensor) {
            let message = format!("`{}` is a sensor, which is neither present nor absent", name.text);
            return Err(self.esterel.error(name.span, message, format!("read it as `?{}`", name.text)));
        }
        Ok(signal)
    }

    fn emit(&mut self, name: &Word, value: Option<usize>) -> Built {
        let tick = || {
            self.esterel.error(
                name.span,
                format!("`{}` is `tick` here, which cannot be emitted", name.text),
                "rename it to a signal",
            )
        };
        let signal = self.status(name)?.ok_or_else(tick)?;
        self.emission(name, Some(signal), value)
    }

    fn test(&mut self, expression: usize) -> Built {
        let esterel = self.esterel;
        let mut all = |parts: &[usize], negated: bool| {
            let mut test = |part| {
                deep(|| self.test(part)).map(|test| if negated { self.program.test(Test::Not(test)) } else { test })
            };
            parts.iter().map(|&part| test(part)).collect::<Built<Vec<_>>>()
        };
        let test = match &esterel.file.expressions[expression] {
            Expression::Tick => Test::Tick,
            Expression::Signal(name) => self.status(name)?.map_or(Test::Tick, |signal| Test::Signal(signal, name.span)),
            Expression::Pre(name) => {
                let signal = self.status(name)?;
                if let Some(signal) = signal {
                    self.program.signals[signal].remembered = true;
                }
                Test::Pre(signal)
            }
            Expression::Not(inner) => return Ok(all(&[*inner], true)?[0]),
            Expression::Or(parts) => Test::Or(all(parts, false)?),
            Expression::And(parts) => {
                let none = Test::Or(all(parts, true)?);
                Test::Not(self.program.test(none))
            }
        };
        Ok(self.program.test(test))
    }

    fn sequence(&mut self, parts: Vec<usize>) -> usize {
        self.add(Core::Sequence(parts))
    }

    /// As a balanced tree, which keeps the synchronisers shallow.
    fn parallel(&mut self, parts: &[usize]) -> usize {
        match parts.split_at(parts.len() / 2) {
            ([], []) => self.add(Core::Code(0)),
            ([], [only]) => *only,
            (left, right) => {
                let core = Core::Parallel(self.parallel(left), self.parallel(right));
                self.add(core)
            }
        }
    }

    fn optional(&mut self, statement: Option<usize>) -> Built {
        match statement {
            Some(statement) => self.statement(statement),
            None => Ok(self.add(Core::Code(0))),
        }
    }

    /// `loop p; pause; q end`.
    fn each_instant(&mut self, before: Option<usize>, after: Vec<usize>) -> usize {
        let parts = before.into_iter().chain([self.add(Core::Pause)]).chain(after).collect();
        let body = self.sequence(parts);
        self.add(Core::Loop(body))
    }

    fn repeat(&mut self, body: usize) -> Built {
        if self.program.nodes[body].codes.contains(&0) {
            let hint = "put a `pause` or an `await` on every path through its body";
            return Err(self.esterel.error(
                self.span,
                "this loop is instantaneous: its body can end in the instant it starts",
                hint,
            ));
        }
        Ok(self.add(Core::Loop(body)))
    }

    /// `body` is told the trap's depth.
    fn trap(&mut self, body: impl FnOnce(&mut Self, u32) -> Built) -> Built {
        self.depth += 1;
        let body = deep(|| body(self, self.depth))?;
        self.depth -= 1;
        self.afford(0)?;
        Ok(self.add(Core::Trap(body)))
    }

    fn exit(&mut self, trap: u32) -> usize {
        self.add(Core::Code(2 + self.depth - trap))
    }

    fn then_exit(&mut self, statement: usize, trap: u32) -> usize {
        let parts = vec![statement, self.exit(trap)];
        self.sequence(parts)
    }

    fn only_if(&mut self, test: usize, then: usize) -> usize {
        let core = Core::Present(test, then, self.add(Core::Code(0)));
        self.add(core)
    }

    /// `present e then exit T end`, for each in turn.
    fn exits(&mut self, cases: impl Iterator<Item = (usize, u32)>) -> Vec<usize> {
        let exit = |(test, trap)| {
            let exit = self.exit(trap);
            self.only_if(test, exit)
        };
        cases.map(exit).collect()
    }

    /// `[weak] abort body when cases`. Without a body it is `await`.
    fn abort(&mut self, weak: bool, body: Option<Part<'_, 'e>>, cases: &Cases<Delay>) -> Built {
        let end = |this: &mut Self, end| this.handled(weak, body, cases, &mut Vec::new(), end);
        self.trap(end)
    }

    /// Opens a trap for each case with a handler, outside the one by which the body ends: a handler
    /// runs even if the body ends in the same instant.
    fn handled(
        &mut self,
        weak: bool,
        body: Option<Part<'_, 'e>>,
        cases: &Cases<Delay>,
        traps: &mut Vec<u32>,
        end: u32,
    ) -> Built {
        if traps.is_empty() && cases.iter().all(|(_, handler)| handler.is_none()) {
            return self.watched(weak, body, cases, &vec![end; cases.len()], end);
        }
        let Some(&(_, handler)) = cases.get(traps.len()) else {
            let inner = self.trap(|this, done| this.watched(weak, body, cases, traps, done))?;
            return Ok(self.then_exit(inner, end));
        };
        let inner = self.trap(|this, trap| {
            traps.push(trap);
            this.handled(weak, body, cases, traps, end)
        })?;
        let handler = self.optional(handler)?;
        let parts = vec![inner, self.then_exit(handler, end)];
        Ok(self.sequence(parts))
    }

    fn watched(
        &mut self,
        weak: bool,
        body: Option<Part<'_, 'e>>,
        cases: &Cases<Delay>,
        traps: &[u32],
        done: u32,
    ) -> Built {
        let mut tests = Vec::new();
        let mut threads = Vec::new();
        let mut counters = Vec::new();
        let mut start = Vec::new();
        // Whether an earlier case fires. Then a later one is not tested, so it is not counted either.
        let mut any = self.program.test(Test::Or(Vec::new()));
        for (delay, _) in cases {
            let mut test = self.test(delay.expression)?;
            // A thread of its own counts, and raises a signal at the last occurrence.
            let count = self.count(delay.count)?;
            if !matches!(count, Count::Fixed(0 | 1)) {
                let signal = self.program.declare("count".into(), self.span, false);
                let counts = self.program.but(test, any);
                let parts = vec![self.wait(counts, count, &mut start)?, self.add(Core::Emit(signal))];
                threads.push(self.sequence(parts));
                counters.push(signal);
                test = self.program.test(Test::Signal(signal, self.span));
            }
            any = self.program.test(Test::Or(vec![any, test]));
            tests.push(test);
        }
        let all = || tests.iter().copied().zip(traps.iter().copied());
        let mut at_once = self.exits(all().zip(cases).filter(|(_, (delay, _))| delay.immediate).map(|(case, _)| case));
        let later = self.exits(all());
        let mut watcher = if weak { std::mem::take(&mut at_once) } else { Vec::new() };
        watcher.push(self.each_instant(None, later));
        threads.push(self.sequence(watcher));
        if let Some(body) = body {
            let mut body = body(self)?;
            if !weak {
                body = self.add(Core::Suspend(body, any));
            }
            threads.insert(0, self.then_exit(body, done));
        }
        start.extend(at_once);
        start.push(self.parallel(&threads));
        let whole = self.sequence(start);
        Ok(counters.into_iter().fold(whole, |inner, signal| self.add(Core::Signal(signal, inner))))
    }

    /// `abort p; halt when d`.
    fn upto(&mut self, body: usize, delay: Delay) -> Built {
        let mut body = |this: &mut Self| {
            let parts = vec![this.statement(body)?, this.each_instant(None, Vec::new())];
            Ok(this.sequence(parts))
        };
        self.abort(false, Some(&mut body), &vec![(delay, None)])
    }

    fn statement(&mut self, statement: usize) -> Built {
        let esterel = self.esterel;
        let (statement, span) = &esterel.file.statements[statement];
        let outer = std::mem::replace(&mut self.span, *span);
        self.program.size += 1;
        self.afford(0)?;
        let built = deep(|| self.derive(statement))?;
        self.span = outer;
        Ok(built)
    }

    fn statements(&mut self, parts: impl IntoIterator<Item = usize>) -> Built<Vec<usize>> {
        parts.into_iter().map(|part| self.statement(part)).collect()
    }

    fn derive(&mut self, statement: &'e Statement) -> Built {
        let core = match statement {
            Statement::Nothing => Core::Code(0),
            Statement::Pause => Core::Pause,
            Statement::Halt => return Ok(self.each_instant(None, Vec::new())),
            Statement::Emit(name, value) => return self.emit(name, *value),
            Statement::Sustain(name, value) => {
                return self.emit(name, *value).map(|emit| self.each_instant(Some(emit), Vec::new()));
            }
            Statement::Exit(name, value) => {
                let found = self.scope.traps.get(&name.text);
                let (trap, flag) = found.ok_or_else(|| self.unknown("trap", name, self.scope.traps.all()))?;
                return self.emission(name, flag, *value).map(|flag| self.then_exit(flag, trap));
            }
            Statement::Assign(name, value) => return self.assign(name, *value),
            Statement::Call(call) => return self.call(Kind::Procedure, call),
            Statement::Exec(tasks, cases) => {
                let mut parts = tasks.iter().map(|task| self.call(Kind::Task, task)).collect::<Built<Vec<_>>>()?;
                parts.push(self.abort(false, None, cases)?);
                Core::Sequence(parts)
            }
            Statement::If(cases, otherwise) => return self.conditional(cases, *otherwise),
            Statement::Var(variables, body) => return self.var(variables, *body),
            Statement::Sequence(parts) => Core::Sequence(self.statements(parts.iter().copied())?),
            Statement::Parallel(parts) => {
                return self.branches(parts.iter().copied().map(Some)).map(|parts| self.parallel(&parts));
            }
            Statement::Loop(body) => return self.statement(*body).and_then(|body| self.repeat(body)),
            Statement::Repeat { positive, count, body } => return self.repeated(*positive, *count, *body),
            Statement::Present(cases, otherwise) => {
                let cases = cases
                    .iter()
                    .map(|&(test, then)| Ok((self.test(test)?, self.optional(then)?)))
                    .collect::<Built<Vec<_>>>()?;
                let last = self.optional(*otherwise)?;
                return Ok(cases
                    .into_iter()
                    .rfold(last, |otherwise, (test, then)| self.add(Core::Present(test, then, otherwise))));
            }
            Statement::Signal(declared, body) => return self.local(declared, *body),
            Statement::Trap(names, body, handlers) => return self.handlers(names, *body, handlers),
            Statement::Suspend(body, delay) => return self.suspend(*body, *delay),
            Statement::Await(cases) => return self.abort(false, None, cases),
            Statement::Abort { weak, body, cases } => {
                return self.abort(*weak, Some(&mut |this| this.statement(*body)), cases);
            }
            Statement::Upto(body, delay) => return self.upto(*body, *delay),
            Statement::Each(body, delay) => return self.upto(*body, *delay).and_then(|body| self.repeat(body)),
            Statement::Every(delay, body) => {
                let first = self.abort(false, None, &vec![(*delay, None)])?;
                let round = self.upto(*body, Delay { immediate: false, ..*delay })?;
                Core::Sequence(vec![first, self.repeat(round)?])
            }
            Statement::Run(name, renamings) => return self.run(name, renamings),
        };
        Ok(self.add(core))
    }

    /// `body` after the actions of `start`, within the declarations of `signals`.
    fn declaring(&mut self, signals: impl IntoIterator<Item = usize>, mut start: Vec<usize>, body: usize) -> usize {
        start.push(body);
        let whole = if start.len() == 1 { body } else { self.sequence(start) };
        signals.into_iter().fold(whole, |inner, signal| self.add(Core::Signal(signal, inner)))
    }

    fn local(&mut self, declared: &[Signal], body: usize) -> Built {
        self.distinct(declared.iter().map(|signal| &signal.name), "declared")?;
        let mut start = Vec::new();
        let signals = declared.iter().map(|signal| self.enter(signal, true, &mut start)).collect::<Built<Vec<_>>>()?;
        for (Signal { name, .. }, &signal) in declared.iter().zip(&signals) {
            self.scope.signals.open(&name.text, Some(signal));
        }
        let body = self.statement(body)?;
        declared.iter().for_each(|signal| self.scope.signals.close(&signal.name.text));
        Ok(self.declaring(signals, start, body))
    }

    fn suspend(&mut self, body: usize, delay: Delay) -> Built {
        let test = self.test(delay.expression)?;
        let count = self.count(delay.count)?;
        if !matches!(count, Count::Fixed(0 | 1)) {
            return self.suspend_counted(body, test, count);
        }
        let mut parts = Vec::new();
        if delay.immediate {
            parts.push(self.trap(|this, trap| {
                let core = Core::Present(test, this.add(Core::Pause), this.exit(trap));
                let body = this.add(core);
                Ok(this.add(Core::Loop(body)))
            })?);
        }
        let core = Core::Suspend(self.statement(body)?, test);
        parts.push(self.add(core));
        Ok(self.sequence(parts))
    }

    /// Each exit raises a signal of the trap's name, and the handlers test those in parallel. If the
    /// body just ends, none runs, not even that of `not T`.
    fn handlers(&mut self, traps: &[Signal], body: usize, handlers: &Cases<usize>) -> Built {
        let names: Vec<_> = traps.iter().map(|trap| &trap.name).collect();
        self.distinct(names.iter().copied(), "declared")?;
        self.program.size += names.len();
        let mut start = Vec::new();
        let mut flags = Vec::new();
        for trap in traps {
            let is_needed = !handlers.is_empty() || trap.of.is_some();
            flags.push(is_needed.then(|| self.enter(trap, false, &mut start)).transpose()?);
        }
        let trapped = self.trap(|this, trap| {
            names.iter().zip(&flags).for_each(|(name, &flag)| this.scope.traps.open(&name.text, (trap, flag)));
            this.statement(body).inspect(|_| names.iter().for_each(|name| this.scope.traps.close(&name.text)))
        })?;
        if handlers.is_empty() {
            return Ok(self.declaring(flags.into_iter().flatten(), start, trapped));
        }
        let signals = std::mem::take(&mut self.scope.signals);
        names.iter().zip(&flags).for_each(|(name, &flag)| self.scope.signals.open(&name.text, flag));
        let tests = handlers.iter().map(|&(exits, _)| self.test(exits)).collect::<Built<Vec<_>>>();
        let tests =
            tests.map_err(|error| Diagnostic { message: error.message.replacen("signal", "trap", 1), ..error })?;
        self.scope.signals = signals;
        for (name, &flag) in names.iter().zip(flags.iter().flatten()) {
            self.scope.exits.open(&name.text, flag);
        }
        let bodies = self.branches(handlers.iter().map(|&(_, handler)| handler))?;
        names.iter().for_each(|name| self.scope.exits.close(&name.text));
        let threads: Vec<_> = tests.into_iter().zip(bodies).map(|(test, body)| self.only_if(test, body)).collect();
        let raised = flags.iter().flatten().map(|&flag| self.program.test(Test::Signal(flag, self.span))).collect();
        let exited = self.program.test(Test::Or(raised));
        let all = self.parallel(&threads);
        let parts = vec![trapped, self.only_if(exited, all)];
        let whole = self.sequence(parts);
        Ok(self.declaring(flags.into_iter().flatten(), start, whole))
    }
}
