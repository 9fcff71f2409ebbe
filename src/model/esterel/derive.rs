//! Resolves names, and writes derived statements and `run` out in kernel statements.

use super::core::{Core, Program, Test};
use super::{Esterel, MOST_NODES};
use crate::base::{Numbered, deep};
use crate::syntax::ast::Word;
use crate::syntax::esterel::{Cases, Delay, Expression, Module, Statement};
use crate::syntax::{Diagnostic, Span, nearest};
use std::sync::Arc;

type Built<T = usize> = Result<T, Diagnostic>;
/// A part of a derived statement, built once the traps round it are open.
type Part<'p, 'e> = &'p mut dyn FnMut(&mut Deriver<'e>) -> Built;

/// The names that a module's body can see, innermost last.
#[derive(Default)]
struct Scope {
    /// `None` is `tick`.
    signals: Vec<(Arc<str>, Option<usize>)>,
    /// Each with its depth, and the signal that its exits raise for the handlers.
    traps: Vec<(Arc<str>, u32, Option<usize>)>,
}

pub struct Deriver<'e> {
    esterel: &'e Esterel,
    program: Program,
    scope: Scope,
    /// How many traps are open.
    depth: u32,
    running: Vec<&'e str>,
    /// The statement in hand.
    span: Span,
}

pub fn program(esterel: &Esterel, module: &Module) -> Built<Program> {
    let (program, scope, span) = Default::default();
    let mut deriver = Deriver { esterel, program, scope, depth: 0, running: vec![&module.name.text], span };
    deriver.declare(module.signals.iter().map(|(name, _)| name))?;
    let body = deriver.statement(module.body)?;
    Ok(Program { body, ..deriver.program })
}

impl<'e> Deriver<'e> {
    fn add(&mut self, core: Core) -> usize {
        self.program.add(core, self.span)
    }

    fn distinct<'w>(&self, names: impl IntoIterator<Item = &'w Word>, verb: &str) -> Built<()> {
        let mut seen = Numbered::default();
        let again = names.into_iter().find(|name| !seen.insert(&name.text));
        again.map_or(Ok(()), |name| {
            Err(self.esterel.error(name.span, format!("`{}` is {verb} twice", name.text), "remove one"))
        })
    }

    fn declare<'w>(&mut self, names: impl Iterator<Item = &'w Word> + Clone) -> Built<Vec<usize>> {
        self.distinct(names.clone(), "declared")?;
        let declare = |name: &Word| {
            let signal = self.program.declare(name.text.clone(), name.span, true);
            self.scope.signals.push((name.text.clone(), Some(signal)));
            signal
        };
        Ok(names.map(declare).collect())
    }

    fn unknown<'k>(&self, kind: &str, name: &Word, known: impl Iterator<Item = &'k Arc<str>>) -> Diagnostic {
        let hint = nearest(&name.text, known.map(|known| &**known))
            .map_or("declare it".to_owned(), |other| format!("did you mean `{other}`?"));
        self.esterel.error(name.span, format!("the {kind} `{}` is not declared here", name.text), hint)
    }

    fn signal(&self, name: &Word) -> Built<Option<usize>> {
        let found = self.scope.signals.iter().rfind(|(other, _)| *other == name.text).map(|&(_, signal)| signal);
        let tick = (&*name.text == "tick").then_some(None);
        found.or(tick).ok_or_else(|| self.unknown("signal", name, self.scope.signals.iter().map(|(known, _)| known)))
    }

    fn emit(&mut self, name: &Word) -> Built {
        let tick = || {
            self.esterel.error(
                name.span,
                format!("`{}` is `tick` here, which cannot be emitted", name.text),
                "rename it to a signal",
            )
        };
        let signal = self.signal(name)?.ok_or_else(tick)?;
        Ok(self.add(Core::Emit(signal)))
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
            Expression::Signal(name) => self.signal(name)?.map_or(Test::Tick, Test::Signal),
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
        Ok(self.add(Core::Trap(body)))
    }

    fn exit(&mut self, trap: u32) -> usize {
        self.add(Core::Code(2 + self.depth - trap))
    }

    fn then_exit(&mut self, statement: usize, trap: u32) -> usize {
        let parts = vec![statement, self.exit(trap)];
        self.sequence(parts)
    }

    /// `present e then exit T end`, for each in turn.
    fn exits(&mut self, cases: impl Iterator<Item = (usize, u32)>) -> Vec<usize> {
        let exit = |(test, trap)| {
            let core = Core::Present(test, self.exit(trap), self.add(Core::Code(0)));
            self.add(core)
        };
        cases.map(exit).collect()
    }

    /// `await e`, that many times.
    fn wait(&mut self, test: usize, count: u64) -> Built {
        if count.saturating_add(self.program.nodes.len() as u64) > MOST_NODES as u64 {
            return Err(self.esterel.too_large(self.span));
        }
        let once = |this: &mut Self, trap| {
            let exits = this.exits([(test, trap)].into_iter());
            Ok(this.each_instant(None, exits))
        };
        let parts = (0..count).map(|_| self.trap(once)).collect::<Built<_>>()?;
        Ok(self.sequence(parts))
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
        if cases.iter().all(|(_, handler)| handler.is_none()) {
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
        let (mut tests, mut threads, mut counters) = (Vec::new(), Vec::new(), Vec::new());
        for (delay, _) in cases {
            let mut test = self.test(delay.expression)?;
            // A thread of its own counts, and raises a signal at the last occurrence.
            if delay.count > 1 {
                let signal = self.program.declare("count".into(), self.span, false);
                let parts = vec![self.wait(test, delay.count)?, self.add(Core::Emit(signal))];
                threads.push(self.sequence(parts));
                counters.push(signal);
                test = self.program.test(Test::Signal(signal));
            }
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
                let any = self.program.test(Test::Or(tests.clone()));
                body = self.add(Core::Suspend(body, any));
            }
            threads.insert(0, self.then_exit(body, done));
        }
        at_once.push(self.parallel(&threads));
        let whole = self.sequence(at_once);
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
        if self.program.nodes.len() + self.program.tests.len() > MOST_NODES {
            return Err(esterel.too_large(*span));
        }
        let outer = std::mem::replace(&mut self.span, *span);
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
            Statement::Emit(name) => return self.emit(name),
            Statement::Sustain(name) => return self.emit(name).map(|emit| self.each_instant(Some(emit), Vec::new())),
            Statement::Exit(name) => {
                let found = self.scope.traps.iter().rfind(|(other, ..)| *other == name.text);
                let &(_, trap, flag) =
                    found.ok_or_else(|| self.unknown("trap", name, self.scope.traps.iter().map(|trap| &trap.0)))?;
                let flag = self.add(flag.map_or(Core::Code(0), Core::Emit));
                return Ok(self.then_exit(flag, trap));
            }
            Statement::Sequence(parts) => Core::Sequence(self.statements(parts.iter().copied())?),
            Statement::Parallel(parts) => {
                return self.statements(parts.iter().copied()).map(|parts| self.parallel(&parts));
            }
            Statement::Loop(body) => return self.statement(*body).and_then(|body| self.repeat(body)),
            // With a count of 0 the body is still checked.
            Statement::Repeat(0, body) => self.statement(*body).map(|_| Core::Code(0))?,
            Statement::Repeat(count, body) => Core::Sequence(self.statements((0..*count).map(|_| *body))?),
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
            Statement::Signal(names, body) => {
                let (signals, body) = (self.declare(names.iter())?, self.statement(*body)?);
                self.scope.signals.truncate(self.scope.signals.len() - signals.len());
                return Ok(signals.into_iter().fold(body, |inner, signal| self.add(Core::Signal(signal, inner))));
            }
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

    fn suspend(&mut self, body: usize, delay: Delay) -> Built {
        let (test, mut parts) = (self.test(delay.expression)?, Vec::new());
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

    /// Each exit raises a signal of the trap's name, and the handlers test those in parallel.
    fn handlers(&mut self, names: &[Word], body: usize, handlers: &Cases<usize>) -> Built {
        self.distinct(names, "declared")?;
        let mut flag =
            |name: &Word| (!handlers.is_empty()).then(|| self.program.declare(name.text.clone(), name.span, false));
        let flags: Vec<_> = names.iter().map(|name| (name.text.clone(), flag(name))).collect();
        let mut parts = vec![self.trap(|this, trap| {
            this.scope.traps.extend(flags.iter().map(|(name, flag)| (name.clone(), trap, *flag)));
            this.statement(body).inspect(|_| this.scope.traps.truncate(this.scope.traps.len() - flags.len()))
        })?];
        let mut threads = Vec::new();
        for &(exits, handler) in handlers {
            let signals = std::mem::replace(&mut self.scope.signals, flags.clone());
            let test = self
                .test(exits)
                .map_err(|error| Diagnostic { message: error.message.replace("signal", "trap"), ..error })?;
            self.scope.signals = signals;
            let core = Core::Present(test, self.optional(handler)?, self.add(Core::Code(0)));
            threads.push(self.add(core));
        }
        parts.push(self.parallel(&threads));
        let whole = self.sequence(parts);
        Ok(flags
            .into_iter()
            .filter_map(|(_, flag)| flag)
            .fold(whole, |inner, flag| self.add(Core::Signal(flag, inner))))
    }

    fn run(&mut self, name: &'e Word, renamings: &[[Word; 2]]) -> Built {
        let modules = &self.esterel.file.modules;
        let module = modules.get(&name.text).ok_or_else(|| self.unknown("module", name, modules.keys()))?;
        if let Some(first) = self.running.iter().position(|&other| *other == *name.text) {
            let message = format!("a module runs itself: {} → {}", self.running[first..].join(" → "), name.text);
            return Err(self.esterel.error(
                name.span,
                message,
                "`run` copies a module's text, so it cannot recur: use `loop`",
            ));
        }
        let formals = || module.signals.iter().map(|(formal, _)| formal);
        self.distinct(renamings.iter().map(|[_, formal]| formal), "renamed")
            .and(self.distinct(formals(), "declared"))?;
        if let Some([_, stray]) = renamings.iter().find(|[_, own]| formals().all(|formal| formal.text != own.text)) {
            let error = self.unknown("signal", stray, formals().map(|formal| &formal.text));
            return Err(Diagnostic {
                message: format!("the module `{}` has no signal `{}`", name.text, stray.text),
                ..error
            });
        }
        let mut inner = Scope::default();
        for formal in formals() {
            let actual = renamings.iter().find(|[_, own]| own.text == formal.text).map(|[actual, _]| actual.clone());
            inner.signals.push((
                formal.text.clone(),
                self.signal(&actual.unwrap_or(Word { span: name.span, ..formal.clone() }))?,
            ));
        }
        let outer = std::mem::replace(&mut self.scope, inner);
        self.running.push(&name.text);
        let body = self.statement(module.body)?;
        self.running.pop();
        self.scope = outer;
        Ok(body)
    }
}
