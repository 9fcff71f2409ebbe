//! The grammar of processes. Tightest first: `^`, prefix, `+`, `|`, then `\` and `/`.

use super::Diagnostic;
use super::ast::{Call, Capture, Indexed, Label, Operator, Prefix, Process, ProcessId, Sign, Wildcard};
use super::integer::Value;
use super::token::{Parsed, Reader, identifier, keyword, no_match, skip, symbol, variable};
use nom::combinator::{opt, peek, value};
use nom::multi::separated_list1;
use nom::{Parser, branch::alt};

const PROCESS: &str = "a process is `0`, a name, a prefix such as `?a. P`, or a process in brackets";
const LABEL: &str = "a label is `?a`, `!a` or `#c`";
const NAMES: &str = "the list holds plain names, without `?`, `!` or `#`, as in `[a, b]`";
const BINDER: &str = "the names go in square brackets: `P \\ [a, b]` restricts channels, and `P / [c]` hides a clock";

fn tau(input: &str) -> Parsed<'_, &str> {
    alt((keyword("tau"), symbol("τ"))).parse(input)
}

fn sign(input: &str) -> Parsed<'_, Sign> {
    alt((value(Sign::Input, symbol("?")), value(Sign::Output, symbol("!")), value(Sign::Clock, symbol("#"))))
        .parse(input)
}

enum Bound {
    Names(Indexed),
    Wildcard(Wildcard),
}

enum Argument {
    Channel(Indexed),
    Capture(Capture),
}

impl<'a> Reader<'a> {
    pub fn process(&self, input: &'a str) -> Parsed<'a, ProcessId> {
        self.nested(input, || {
            let (mut rest, mut parts) = self.operands(input, Operator::Par)?;
            while let Ok((list, sign)) = alt((symbol("\\"), symbol("/"))).parse(rest) {
                if symbol("/*")(rest).is_ok() {
                    break;
                }
                self.descend(rest)?;
                let clocks = sign == "/";
                let (after, (names, wildcards)) = self.expect(list, |list| self.bound(list, clocks), "`[`", BINDER)?;
                if parts.len() > 1 {
                    self.warn_of_wide_binder(rest, after);
                }
                let (_, body) = self.join(input, rest, Operator::Par, parts)?;
                let (_, bound) = self.add_process(input, after, Process::Bind { clocks, names, wildcards, body })?;
                if symbol("+")(after).is_ok() {
                    let hint = "a sum joins threads; restrict the whole sum, or the continuation: `?a. (P \\ [b])`";
                    return Err(self.error(after, "a restriction or hiding is not a thread", hint));
                }
                (rest, parts) = self.more_operands(after, Operator::Par, bound)?;
            }
            self.join(input, rest, Operator::Par, parts)
        })
    }

    pub fn expect_process(&self, input: &'a str) -> Parsed<'a, ProcessId> {
        self.expect(input, |input| self.process(input), "a process", PROCESS)
    }

    /// The list of a restriction, or with `clocks` of a hiding.
    fn bound(&self, input: &'a str, clocks: bool) -> Parsed<'a, (Vec<Indexed>, Vec<Wildcard>)> {
        let item = |input| match self.wildcard(input) {
            Ok(_) if clocks => {
                Err(self.error(input, "`*` cannot hide clocks", "give their range, as in `P / [t{1..n}]`"))
            }
            Ok((rest, wildcard)) => Ok((rest, Bound::Wildcard(wildcard))),
            Err(_) => self.names(input).map(|(rest, names)| (rest, Bound::Names(names))),
        };
        let (rest, items) = self.list(input, ["[", "]"], item, "a name", NAMES)?;
        let mut names = Vec::new();
        let mut wildcards = Vec::new();
        for item in items {
            match item {
                Bound::Names(name) => names.push(name),
                Bound::Wildcard(wildcard) => wildcards.push(wildcard),
            }
        }
        Ok((rest, (names, wildcards)))
    }

    fn wildcard(&self, input: &'a str) -> Parsed<'a, Wildcard> {
        let (rest, word) = self.word(input, identifier)?;
        let (rest, (_, stars, _)) =
            (symbol("{"), separated_list1(symbol(","), symbol("*")), symbol("}")).parse(rest)?;
        Ok((rest, Wildcard { word, indices: stars.len() }))
    }

    fn warn_of_wide_binder(&self, binder: &'a str, after: &'a str) {
        let span = self.span(binder, after);
        let text = Some(self.text(span)).filter(|text| text.len() <= 40 && !text.contains('\n'));
        let text = text.map_or_else(|| format!("{} […]", &self.text(span)[..1]), str::to_owned);
        let warning = Diagnostic::warning(format!("`{text}` covers the whole `|` before it, not only the last part"))
            .note(format!("as in SynpaTick, it is read as `(P | Q) {text}`"))
            .note(format!("the paper would read it as `P | (Q {text})`"))
            .hint("write the brackets of the reading that you mean");
        self.warn(span, warning);
    }

    fn joined(&self, input: &'a str, operator: Operator) -> Parsed<'a, ProcessId> {
        let (rest, parts) = self.operands(input, operator)?;
        self.join(input, rest, operator, parts)
    }

    fn join(&self, input: &'a str, rest: &'a str, operator: Operator, parts: Vec<ProcessId>) -> Parsed<'a, ProcessId> {
        match parts[..] {
            [only] => Ok((rest, only)),
            _ => self.add_process(input, rest, Process::Joined(operator, parts)),
        }
    }

    fn operand_of(&self, input: &'a str, operator: Operator) -> Parsed<'a, ProcessId> {
        match operator {
            Operator::Par => self.joined(input, Operator::Sum),
            Operator::Sum => self.prefixed(input),
        }
    }

    fn operands(&self, input: &'a str, operator: Operator) -> Parsed<'a, Vec<ProcessId>> {
        let (rest, first) = self.operand_of(input, operator)?;
        self.more_operands(rest, operator, first)
    }

    fn more_operands(&self, mut input: &'a str, operator: Operator, first: ProcessId) -> Parsed<'a, Vec<ProcessId>> {
        let mut parts = vec![first];
        while let Ok((rest, _)) = symbol(if operator == Operator::Par { "|" } else { "+" })(input) {
            if symbol("||")(input).is_ok() {
                return Err(self.error(input, "`||` is not an operator", "parallel composition is a single `|`"));
            }
            let (rest, part) = self.expect(rest, |rest| self.operand_of(rest, operator), "a process", PROCESS)?;
            parts.push(part);
            input = rest;
        }
        Ok((input, parts))
    }

    /// A loop, not a recursion, so that a chain of prefixes has no depth.
    fn prefixed(&self, input: &'a str) -> Parsed<'a, ProcessId> {
        self.keeping_depth(|| {
            let mut rest = input;
            // A prefix that takes values starts a new chain, since a `sum` goes round it.
            let mut chains: Vec<(&str, Vec<Value>, Vec<Prefix>)> = Vec::new();
            while let (after, Some((prefix, values))) = opt(|rest| self.prefix(rest)).parse(rest)? {
                match chains.last_mut() {
                    Some((_, _, chain)) if values.is_empty() => {
                        self.room_for(chain.len(), rest)?;
                        chain.push(prefix);
                    }
                    _ => chains.push((rest, values, vec![prefix])),
                }
                rest = after;
            }
            if chains.is_empty() {
                return self.copies(input);
            }
            let (rest, mut body) = self.expect(rest, |rest| self.copies(rest), "a process", PROCESS)?;
            for (start, values, chain) in chains.into_iter().rev() {
                (_, body) = self.add_process(start, rest, Process::Prefixed(chain.into(), body))?;
                for Value { variable, range } in values.into_iter().rev() {
                    let sum = Process::Loop { operator: Operator::Sum, index: variable, range, body };
                    (_, body) = self.add_process(start, rest, sum)?;
                }
            }
            Ok((rest, body))
        })
    }

    fn prefix(&self, input: &'a str) -> Parsed<'a, (Prefix, Vec<Value>)> {
        let doubled = ["??", "!!", "##"].iter().any(|signs| skip(input).starts_with(signs));
        let silent = (tau, peek(alt((symbol("."), symbol(":"))))).map(|_| (None, Vec::new()));
        let visible = (|input| self.action(input)).map(|(label, values)| (Some(label), values));
        let (rest, (action, values)) = alt((silent, visible)).parse(&skip(input)[usize::from(doubled)..])?;
        if symbol(":=")(rest).is_ok() {
            return no_match();
        }
        let (rest, blockers) = match symbol(":")(rest) {
            Ok((rest, _)) => {
                let many = |rest| self.list(rest, ["[", "]"], |rest| self.blocker(rest), "a label", LABEL);
                let one = (|rest| self.blocker(rest)).map(|label| vec![label]);
                self.expect(rest, alt((many, one)), "a label or `[`", LABEL)?
            }
            Err(_) => (rest, Vec::new()),
        };
        let span = self.span(input, rest);
        let hint = match () {
            () if blockers.len() == 1
                && (symbol(","), alt((symbol("?"), symbol("!"), symbol("#")))).parse(rest).is_ok() =>
            {
                "several blockers need brackets, as in `?a:[?a, ?b]. 0`"
            }
            () if self.text(span).starts_with("# ") => "`#c` is the tick of a clock; a comment starts with `//`",
            () => "a prefix needs a continuation, as in `?a:[?a]. 0`",
        };
        let (rest, _) = self.expect(rest, symbol("."), "`.`", hint)?;
        let blockers = action.iter().filter(|_| doubled).cloned().chain(blockers).collect();
        let prefix = Prefix {
            action,
            blockers,
            #[cfg(feature = "prover")]
            doubled,
            #[cfg(feature = "prover")]
            ranges_over_values: !values.is_empty(),
            span,
        };
        Ok((rest, (prefix, values)))
    }

    fn action(&self, input: &'a str) -> Parsed<'a, (Label, Vec<Value>)> {
        let (rest, sign) = sign(input)?;
        let (rest, (name, values)) = self.expect(rest, |rest| self.action_name(rest), "a name", LABEL)?;
        Ok((rest, (Label { sign, name }, values)))
    }

    fn blocker(&self, input: &'a str) -> Parsed<'a, Label> {
        if tau(input).is_ok() {
            let hint = "a blocking set holds labels only: name the action whose handshake should come first";
            return Err(self.error(input, "`tau` cannot be a blocker", hint));
        }
        let (rest, sign) = sign(input)?;
        let (rest, name) = self.expect(rest, |rest| self.names(rest), "a name", LABEL)?;
        Ok((rest, Label { sign, name }))
    }

    fn name_list(&self, input: &'a str) -> Parsed<'a, Vec<Indexed>> {
        self.list(input, ["[", "]"], |input| self.names(input), "a name", NAMES)
    }

    fn copies(&self, input: &'a str) -> Parsed<'a, ProcessId> {
        let (rest, atom) = self.atom(input)?;
        let Ok((rest, _)) = symbol("^")(rest) else { return Ok((rest, atom)) };
        let hint = "a count is a number, a parameter, or an expression in brackets: `P^(n-1)`";
        let (rest, count) = self.expect(rest, |rest| self.operand(rest), "a count", hint)?;
        // `P^n + 1` and `P^n / 2` go on to fail as a sum and a hiding.
        if alt((symbol("-"), symbol("*"), symbol("%"), symbol("^"))).parse(rest).is_ok() {
            return Err(self.error(rest, "this count needs brackets", hint));
        }
        self.add_process(input, rest, Process::Copies(atom, count))
    }

    fn atom(&self, input: &'a str) -> Parsed<'a, ProcessId> {
        if let Ok((rest, _)) = symbol("(")(input) {
            let (rest, inner) = self.expect_process(rest)?;
            let (rest, _) = symbol(")")(rest).map_err(|_| {
                self.expected(rest, "`)`", format!("the bracket opens at {}", self.place(self.span(input, input))))
            })?;
            return Ok((rest, inner));
        }
        let (rest, process) = alt((
            |input| self.zero(input),
            |input| self.looped(input),
            |input| self.conditional(input),
            |input| self.call(input),
        ))
        .parse(input)?;
        self.add_process(input, rest, process)
    }

    fn zero(&self, input: &'a str) -> Parsed<'a, Process> {
        let (rest, _) = symbol("0")(input)?;
        let horizon = |rest| self.expect(rest, |rest| self.name_list(rest), "`[`", "state the horizon, as in `0_[c]`");
        let (rest, stated) = opt((symbol("_"), horizon)).parse(rest)?;
        Ok((rest, Process::Zero(stated.map(|(_, clocks)| clocks))))
    }

    fn looped(&self, input: &'a str) -> Parsed<'a, Process> {
        const HINT: &str = "write `par k in 0..n-1 : P`, or the same with `sum`";
        let operator = alt((value(Operator::Par, keyword("par")), value(Operator::Sum, keyword("sum"))));
        let (rest, (operator, index, _)) = (operator, |rest| self.word(rest, variable), keyword("in")).parse(input)?;
        let (rest, range) = self.interval(rest, HINT)?;
        let (rest, filter) = opt((keyword("where"), |rest| self.expect_integer(rest))).parse(rest)?;
        if filter.is_some() && symbol("=")(rest).is_ok() {
            return Err(self.expected(rest, "an operator or `:`", "equality is `==`"));
        }
        let (rest, _) = self.expect(rest, symbol(":"), "`:`", HINT)?;
        let operands = |rest| self.operands(rest, operator);
        let (after, parts) = self.nested(rest, || self.expect(rest, operands, "a process", PROCESS))?;
        if let [_, .., last] = parts[..] {
            let span = self.tree.borrow()[last].1;
            if !self
                .text(span)
                .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
                .any(|w| w == &*index.text)
            {
                let warning = Diagnostic::warning(format!("this part is repeated for each `{}`", index.text))
                    .hint("a loop reaches as far right as it can: put brackets round the loop, or round its body");
                self.warn(span, warning);
            }
        }
        let (after, mut body) = self.join(rest, after, operator, parts)?;
        if let Some((_, condition)) = filter {
            // A round that is left out is the unit of the operator, as an empty loop is.
            let (_, unit) =
                self.add_process(input, after, Process::Zero((operator == Operator::Par).then(Vec::new)))?;
            (_, body) = self.add_process(input, after, Process::If(condition, body, unit))?;
        }
        Ok((after, Process::Loop { operator, index, range, body }))
    }

    fn conditional(&self, input: &'a str) -> Parsed<'a, Process> {
        const HINT: &str = "write `if k < n then P else Q`";
        let (rest, (_, condition)) = (keyword("if"), |rest| self.condition(rest)).parse(input)?;
        let hint = if symbol("=")(rest).is_ok() { "equality is `==`" } else { HINT };
        let (rest, _) = self.expect(rest, keyword("then"), "an operator or `then`", hint)?;
        let (rest, then) = self.expect_process(rest)?;
        let (rest, _) = self.expect(rest, keyword("else"), "`else`", HINT)?;
        let parts = |rest| self.joined(rest, Operator::Par);
        let (rest, otherwise) = self.nested(rest, || self.expect(rest, parts, "a process", PROCESS))?;
        Ok((rest, Process::If(condition, then, otherwise)))
    }

    fn call(&self, input: &'a str) -> Parsed<'a, Process> {
        let (rest, name) = self.name(input)?;
        let hint = "the arguments are channel names, as in `Cell(a, b)`";
        let arguments = |rest| self.list(rest, ["(", ")"], |rest| self.argument(rest), "a channel", hint);
        let (rest, (arguments, horizon)) = (opt(arguments), opt(|rest| self.name_list(rest))).parse(rest)?;
        if symbol(".")(rest).is_ok() {
            let hint = format!("write `?{0}` or `!{0}` for a channel, or `#{0}` for a clock", name.word.text);
            return Err(self.error(input, "an action needs a sign", hint));
        }
        let mut call = Call { name, channels: Vec::new(), captures: Vec::new(), horizon };
        for argument in arguments.unwrap_or_default() {
            match argument {
                Argument::Channel(channel) => call.channels.push(channel),
                Argument::Capture(capture) => call.captures.push(capture),
            }
        }
        Ok((rest, Process::Call(Box::new(call))))
    }

    fn argument(&self, input: &'a str) -> Parsed<'a, Argument> {
        const HINT: &str = "write `P(a = b)` to put `b` for the `a` of P, or `P(#c = #d)` for a clock";
        let (rest, (mark, _)) = (opt(symbol("#")), peek(identifier)).parse(input)?;
        let (rest, formal) = self.name(rest)?;
        if mark.is_none() && symbol("=")(rest).is_err() {
            return Ok((rest, Argument::Channel(formal)));
        }
        let (mut rest, _) = self.expect(rest, symbol("="), "`=`", HINT)?;
        if mark.is_some() {
            rest = self.expect(rest, symbol("#"), "`#`", HINT)?.0;
        }
        let (rest, actual) = self.expect(rest, |rest| self.name(rest), "a name", HINT)?;
        Ok((rest, Argument::Capture(Capture { clock: mark.is_some(), formal, actual })))
    }
}
