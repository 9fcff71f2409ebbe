//! The grammar of Esterel's statements and signal expressions.

use super::token::{is_name, is_number};
use super::{Cases, Count, Delay, Expression, Operator, Reader, Statement, Term};
use crate::syntax::cursor::{Read, nested};

const STATEMENT: &str = "a statement starts with a keyword such as `emit`, `pause`, `await`, `present` or `loop`";
/// The words that may follow `end`.
const CLOSERS: &str = "abort await every exec if loop module present repeat signal suspend timeout trap var weak";

impl Reader<'_> {
    fn add(&mut self, statement: Statement, start: usize) -> Read<usize> {
        self.within_limit()?;
        self.file.statements.push((statement, self.cursor.since(start)));
        Ok(self.file.statements.len() - 1)
    }

    pub(super) fn parallel(&mut self) -> Read<usize> {
        self.block("")
    }

    fn block(&mut self, open: &'static str) -> Read<usize> {
        let start = self.cursor.offset();
        let outer = std::mem::replace(&mut self.open, open);
        let parts = nested(self, |this| this.separated("||", Self::sequence))?;
        self.open = outer;
        match parts {
            parts if parts.len() == 1 => Ok(parts[0]),
            parts => self.add(Statement::Parallel(parts), start),
        }
    }

    fn sequence(&mut self) -> Read<usize> {
        let start = self.cursor.offset();
        let mut parts = vec![self.statement()?];
        // A last statement may have its `;` too.
        let ends = ["end", "]", "||", ".", "else", "elsif", "case", "when", "each", "handle", "watching", "upto"];
        while self.cursor.eat(";") && !ends.contains(&self.cursor.peek()) {
            parts.push(self.statement()?);
        }
        if parts.len() == 1 { Ok(parts[0]) } else { self.add(Statement::Sequence(parts), start) }
    }

    /// `end`, and if it names a statement then this one.
    fn end(&mut self, keyword: &str) -> Read<()> {
        self.expect("end", &format!("statements are joined by `;` or `||`, and this `{keyword}` needs its `end`"))?;
        if keyword == "abort" {
            self.cursor.eat("weak");
        }
        if !self.cursor.eat(keyword) && CLOSERS.split(' ').any(|closer| closer == self.cursor.peek()) {
            let hint = "close the inner statement first; or, if a new one starts here, put `;` before it";
            return Err(self.cursor.refuse(format!("this `end` closes the `{keyword}`"), hint));
        }
        Ok(())
    }

    /// An `end` that some statements may have though they need none.
    fn spare_end(&mut self, keyword: &str) -> Read<()> {
        let named = self.cursor.second() == keyword || keyword == "abort" && self.cursor.second() == "weak";
        let own = self.cursor.peek() == "end" && named && self.open != keyword;
        if own { self.end(keyword) } else { Ok(()) }
    }

    fn after(&mut self, keyword: &str) -> Read<Option<usize>> {
        self.cursor.eat(keyword).then(|| self.parallel()).transpose()
    }

    fn statement(&mut self) -> Read<usize> {
        let start = self.cursor.offset();
        let keyword = self.cursor.peek();
        let before = self.cursor.clone();
        let first = self.cursor.take();
        let statement = match keyword {
            "nothing" => Statement::Nothing,
            "pause" => Statement::Pause,
            "halt" => Statement::Halt,
            "emit" => Statement::Emit(self.name("a signal")?, self.value()?),
            "sustain" => Statement::Sustain(self.name("a signal")?, self.value()?),
            "exit" => Statement::Exit(self.name("a trap")?, self.value()?),
            "call" => Statement::Call(Box::new(self.call("a procedure")?)),
            "exec" => self.exec()?,
            "if" => self.conditional()?,
            "var" => self.var()?,
            "[" => {
                let inner = self.parallel()?;
                return self.expect("]", "statements are joined by `;` or `||`").map(|()| inner);
            }
            "loop" => match self.parallel()? {
                body if self.cursor.eat("each") => Statement::Each(body, self.delay(false)?),
                body => self.end("loop").map(|()| Statement::Loop(body))?,
            },
            "repeat" | "positive" => self.repeat(keyword == "positive")?,
            "present" => self.present()?,
            "signal" => {
                let names = self.separated(",", |this| this.signal("a signal"))?;
                self.expect("in", "write `signal S in … end`")?;
                let body = self.parallel()?;
                self.end("signal").map(|()| Statement::Signal(names, body))?
            }
            "trap" => self.trap()?,
            "suspend" => self.suspend()?,
            "await" => Statement::Await(self.delays("await")?),
            "abort" | "weak" => {
                if keyword == "weak" {
                    self.expect("abort", "write `weak abort … when S`")?;
                }
                let body = self.parallel()?;
                self.expect("when", "write `abort … when S`")?;
                Statement::Abort { weak: keyword == "weak", body, cases: self.delays("abort")? }
            }
            "do" => self.watching()?,
            "every" => {
                let delay = self.delay(true)?;
                self.expect("do", "write `every S do … end`")?;
                let body = self.parallel()?;
                self.end("every").map(|()| Statement::Every(delay, body))?
            }
            "run" | "copymodule" => self.run()?,
            _ if is_name(keyword) && self.cursor.eat(":=") => Statement::Assign(first, self.term()?),
            _ => {
                self.cursor = before;
                return Err(self.expected("a statement", STATEMENT));
            }
        };
        self.add(statement, start)
    }

    /// `mod` may also be the signal that is counted. Then no value follows it.
    fn is_operator_second(&self) -> bool {
        let mut ahead = self.cursor.clone();
        ahead.take();
        let operator = Operator::of(&ahead.take().text);
        let is_value = |next: &str| is_number(next) || is_name(next) || matches!(next, "(" | "-" | "?" | "??" | "pre");
        operator.is_some_and(|operator| operator != Operator::Modulo || is_value(ahead.peek()))
    }

    fn count(&mut self) -> Read<Count> {
        self.file.has_counts = true;
        let token = self.cursor.peek();
        if !is_number(token) || self.is_operator_second() {
            return self.term().map(Count::Computed);
        }
        let count = token.parse().map_err(|_| self.cursor.expected("a count", "a count is a whole number"))?;
        self.cursor.take();
        Ok(Count::Fixed(count))
    }

    /// A count and a signal can start alike, as in `N S` and `(N) S`. Only a count has a signal after it.
    fn count_of_delay(&mut self) -> Read<Option<Count>> {
        if is_number(self.cursor.peek()) || matches!(self.cursor.peek(), "?" | "??" | "-") {
            return self.count().map(Some);
        }
        let before = self.cursor.clone();
        let terms = self.file.terms.len();
        let term = self.term();
        let next = self.cursor.peek();
        let signal_follows =
            is_name(next) && self.cursor.second() != ":=" || matches!(next, "tick" | "[" | "(" | "not" | "pre");
        if let (Ok(term), true) = (term, signal_follows) {
            self.file.has_counts = true;
            return Ok(Some(Count::Computed(term)));
        }
        self.cursor = before;
        self.file.terms.truncate(terms);
        // In `N (A or B)` the brackets were no arguments.
        if is_name(self.cursor.peek()) && self.cursor.second() == "(" {
            let name = self.cursor.take();
            self.file.has_counts = true;
            self.file.terms.push((Term::Name(name.clone()), name.span));
            return Ok(Some(Count::Computed(terms)));
        }
        Ok(None)
    }

    fn var(&mut self) -> Read<Statement> {
        let variables = self.variables("a variable", ":=")?;
        self.expect("in", "write `var x := 0 : integer in … end`")?;
        let body = self.parallel()?;
        self.end("var").map(|()| Statement::Var(variables, body))
    }

    fn conditional(&mut self) -> Read<Statement> {
        let cases = self.separated("elsif", |this| Ok((this.term()?, this.after("then")?)))?;
        let otherwise = self.after("else")?;
        self.end("if").map(|()| Statement::If(cases, otherwise))
    }

    /// One task with or without a handler, or several cases.
    fn exec(&mut self) -> Read<Statement> {
        let listed = self.cursor.peek() == "case";
        let mut tasks = Vec::new();
        let mut cases = Cases::new();
        while cases.is_empty() || listed && self.cursor.peek() == "case" {
            self.cursor.eat("case");
            tasks.push(self.call("a task")?);
            self.expect("return", "write `exec T(x)(1) return R`")?;
            let signal = Expression::Signal(self.name("a return signal")?);
            let delay = Delay { expression: self.condition(signal)?, immediate: false, count: Count::Fixed(1) };
            cases.push((delay, self.cursor.eat("do").then(|| self.block("exec")).transpose()?));
        }
        if listed || cases[0].1.is_some() { self.end("exec") } else { self.spare_end("exec") }?;
        Ok(Statement::Exec(tasks, cases))
    }

    fn repeat(&mut self, positive: bool) -> Read<Statement> {
        const HINT: &str = "write `repeat 3 times … end`";
        if positive {
            self.expect("repeat", HINT)?;
        }
        let count = self.count()?;
        self.expect("times", HINT)?;
        let body = self.parallel()?;
        self.end("repeat").map(|()| Statement::Repeat { positive, count, body })
    }

    fn present(&mut self) -> Read<Statement> {
        let mut cases = Cases::new();
        while self.cursor.eat("case") {
            cases.push((self.expression()?, self.after("do")?));
        }
        if cases.is_empty() {
            cases.push((self.expression()?, self.after("then")?));
        }
        let otherwise = self.after("else")?;
        self.end("present").map(|()| Statement::Present(cases, otherwise))
    }

    fn trap(&mut self) -> Read<Statement> {
        let names = self.separated(",", |this| this.signal("a trap"))?;
        self.expect("in", "write `trap T in … end`")?;
        let body = self.parallel()?;
        let mut handlers = Cases::new();
        while self.cursor.eat("handle") {
            let exits = self.expression()?;
            self.expect("do", "write `handle T do …`")?;
            handlers.push((exits, Some(self.parallel()?)));
        }
        self.end("trap").map(|()| Statement::Trap(names, body, handlers))
    }

    fn suspend(&mut self) -> Read<Statement> {
        let body = self.parallel()?;
        self.expect("when", "write `suspend … when S`")?;
        let delay = self.delay(true)?;
        self.spare_end("suspend").map(|()| Statement::Suspend(body, delay))
    }

    fn watching(&mut self) -> Read<Statement> {
        let body = self.parallel()?;
        if self.cursor.eat("upto") {
            return Ok(Statement::Upto(body, self.delay(true)?));
        }
        self.expect("watching", "write `do … watching S` or `do … upto S`")?;
        let delay = self.delay(true)?;
        let handler = self.after("timeout")?;
        handler.map_or(Ok(()), |_| self.end("timeout"))?;
        Ok(Statement::Abort { weak: false, body, cases: vec![(delay, handler)] })
    }

    /// One delay with or without a handler, or several cases.
    fn delays(&mut self, keyword: &'static str) -> Read<Cases<Delay>> {
        let listed = self.cursor.peek() == "case";
        let mut cases = Cases::new();
        while self.cursor.eat("case") || cases.is_empty() {
            cases.push((self.delay(true)?, self.cursor.eat("do").then(|| self.block(keyword)).transpose()?));
            if !listed {
                break;
            }
        }
        if listed || cases[0].1.is_some() { self.end(keyword) } else { self.spare_end(keyword) }.map(|()| cases)
    }

    fn delay(&mut self, may_be_immediate: bool) -> Read<Delay> {
        let start = self.cursor.offset();
        let immediate = self.cursor.eat("immediate");
        let count = self.count_of_delay()?;
        let wrong = match (immediate, count) {
            (true, _) if !may_be_immediate => Some("`loop … each` cannot be immediate"),
            (true, Some(_)) => Some("a delay cannot be both immediate and counted"),
            _ => None,
        };
        if let Some(message) = wrong {
            return Err(self.cursor.error(self.cursor.since(start), message, "a delay is `S`, `immediate S` or `3 S`"));
        }
        Ok(Delay { expression: self.expression()?, immediate, count: count.unwrap_or(Count::Fixed(1)) })
    }

    fn run(&mut self) -> Read<Statement> {
        let mut name = self.name("a module")?;
        // `run Copy / M` only gives the instance a name of its own.
        if self.cursor.eat("/") {
            name = self.name("a module")?;
        }
        Ok(Statement::Run(name, self.renamings()?))
    }

    fn condition(&mut self, expression: Expression) -> Read<usize> {
        self.within_limit()?;
        self.file.expressions.push(expression);
        Ok(self.file.expressions.len() - 1)
    }

    fn expression(&mut self) -> Read<usize> {
        let all = |this: &mut Self| {
            this.separated("and", Self::factor).and_then(|parts| this.condition(Expression::And(parts)))
        };
        nested(self, |this| this.separated("or", all)).and_then(|parts| self.condition(Expression::Or(parts)))
    }

    fn factor(&mut self) -> Read<usize> {
        let expression = if self.cursor.eat("not") {
            Expression::Not(nested(self, Self::factor)?)
        } else if self.cursor.eat("tick") {
            Expression::Tick
        } else if self.cursor.eat("pre") {
            const HINT: &str = "`pre` takes one signal, as in `pre(S)`; a value is tested with `if`";
            self.expect("(", HINT)?;
            let name = if self.cursor.peek() == "tick" { self.cursor.take() } else { self.name("a signal")? };
            self.expect(")", HINT).map(|()| Expression::Pre(name))?
        } else if let open @ ("[" | "(") = self.cursor.peek() {
            self.cursor.take();
            let inner = self.expression()?;
            return self
                .expect(if open == "[" { "]" } else { ")" }, "signals are joined by `and` and `or`")
                .map(|()| inner);
        } else {
            Expression::Signal(self.name("a signal")?)
        };
        self.condition(expression)
    }
}
