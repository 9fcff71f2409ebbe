//! Classical CCS, as CAAL and the Edinburgh Concurrency Workbench write it.

use super::ast::Word;
use super::cursor::{Cursor, Lexed, Lexicon, Read, is_space, nested};
use super::{Diagnostic, Language, Severity, Source, Span};
use crate::base::{Numbered, Ordered, grouped, limits};
use nom::Parser;
use nom::bytes::complete::{tag, take_till, take_while};
use nom::character::complete::satisfy;
use nom::combinator::recognize;
use std::ops::Range;
use std::sync::Arc;

/// `a`, `'a` or `tau`.
#[derive(Clone, Debug)]
pub struct Action {
    pub name: Word,
    pub co: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Listed<T> {
    Named(Word),
    Written(Vec<T>),
}

/// `new/old`.
pub type Rule = [Action; 2];

#[derive(Clone, Debug)]
pub enum Argument {
    Action(Action),
    Set(Vec<Action>),
    /// A bare upper-case name may also be that of a set.
    Agent(usize),
}

/// Operands are positions in the list of agents.
#[derive(Clone, Debug)]
pub enum Agent {
    Nil,
    Prefixed(Vec<Action>, usize),
    Sum(Vec<usize>),
    Par(Vec<usize>),
    Restrict(usize, Listed<Action>),
    Relabel(usize, Listed<Rule>),
    Call(Word, Vec<Argument>),
}

pub type Agents = Vec<(Agent, Span)>;

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub body: usize,
}

/// A statement that defines no agent, set or relabelling.
#[derive(Clone, Debug)]
pub struct Command {
    pub name: Word,
    /// From its name to its last token before the `;`.
    pub arguments: Range<usize>,
    /// The offset after that `;`.
    pub end: usize,
    /// How many statements come before it.
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only stored questions depend on it"))]
    pub statement: usize,
}

#[derive(Clone, Debug, Default)]
pub struct File {
    pub agents: Agents,
    /// In the order of their last definitions.
    pub definitions: Ordered<Arc<str>, Definition>,
    pub sets: Ordered<Arc<str>, Vec<Action>>,
    pub relabellings: Ordered<Arc<str>, Vec<Rule>>,
    pub warnings: Vec<Diagnostic>,
    /// The restrictions that have a warning about their reach.
    pub narrow: Vec<Span>,
    pub commands: Vec<Command>,
    /// The number of the last statement that replaces a definition.
    pub last_replacement: Option<usize>,
    /// The warning that the commands are not run.
    pub skipped: Option<Diagnostic>,
}

pub(super) fn skip(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start_matches(is_space).strip_prefix('*') {
        text = &comment[comment.find('\n').unwrap_or(comment.len())..];
    }
    text.trim_start_matches(is_space)
}

fn token(text: &str) -> Lexed<'_> {
    let inner = |c: char| c.is_alphanumeric() || "?!_'-#^%&~<>`".contains(c);
    let word = recognize((satisfy(char::is_alphanumeric), take_while(inner)));
    let quoted = recognize((tag("\""), take_till(|c| c == '"' || c == '\n'), tag("\"")));
    word.or(quoted).or(tag("++")).or(tag("||")).parse(text)
}

pub(super) const LEXICON: Lexicon = Lexicon {
    skip,
    token,
    #[cfg(feature = "prover")]
    habit: super::habits::in_ccs,
};
const AGENT: &str = "an agent is `0`, `a.P`, `'a.P`, `P + Q`, `P | Q`, `P \\ {a}`, `P[b/a]` or an upper-case name";
const ONLY_CCS: &str = "Coherer reads the untimed, asynchronous CCS of Milner's book";

pub fn is_upper(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

fn is_lower(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && !is_upper(word)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    file: File,
    /// How many have been read.
    statements: usize,
}

impl<'a> AsMut<Cursor<'a>> for Reader<'a> {
    fn as_mut(&mut self) -> &mut Cursor<'a> {
        &mut self.cursor
    }
}

/// The CCS text that a CAAL project holds.
pub fn unpack(project: &Source) -> Read<Source> {
    #[derive(serde::Deserialize)]
    struct Project {
        ccs: String,
    }
    match serde_json::from_str::<Project>(project.text()) {
        Ok(Project { ccs }) => Source::new(project.name(), &ccs).map(|text| text.in_language(Language::Caal)),
        Err(cause) => {
            let line =
                project.text().split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum::<usize>();
            let at = (0..=(line + cause.column().saturating_sub(1)))
                .rfind(|&at| project.text().is_char_boundary(at))
                .unwrap_or(0);
            let error = Diagnostic::error(format!("this is not a CAAL project: {cause}")).at(project.place(at, at));
            Err(error.hint("a `.caal` file is JSON with a `ccs` field; for plain text pass `--syntax ccs`"))
        }
    }
}

pub fn parse_file(source: &Source) -> Read<File> {
    parse_statements(source, usize::MAX)
}

/// The file as it is after at most so many statements.
pub fn parse_statements(source: &Source, most: usize) -> Read<File> {
    let mut reader = Reader { cursor: Cursor::new(source, 0, LEXICON)?, file: File::default(), statements: 0 };
    while !reader.cursor.peek().is_empty() && reader.statements < most {
        reader.statement()?;
        reader.statements += 1;
    }
    let skipped: Vec<_> = reader.file.commands.iter().map(|command| &command.name).collect();
    reader.file.definitions.sort_by_cached_key(|_, definition| definition.name.span.start);
    if let Some(first) = skipped.first() {
        let names: Numbered<_> = skipped.iter().map(|command| format!("`{}`", command.text)).collect();
        let names: Vec<_> = names.into_iter().take(8).collect();
        let note = reader.cursor.error(
            first.span,
            format!("Workbench commands are skipped: {}", names.join(", ")),
            "`check --questions` answers them, and follows `input`",
        );
        reader.file.skipped = Some(Diagnostic { severity: Severity::Warning, ..note });
    }
    #[cfg(feature = "prover")]
    for span in super::narrow::restrictions(&reader.file.agents, source) {
        reader.file.warnings.push(super::narrow::warning(span, source));
        reader.file.narrow.push(span);
    }
    Ok(reader.file)
}

/// One agent from a further source, as the last of its list.
pub fn parse_agent(source: &Source, number: u32) -> Read<(Agents, usize)> {
    let mut reader = Reader { cursor: Cursor::new(source, number, LEXICON)?, file: File::default(), statements: 0 };
    let agent = reader.sum()?;
    if reader.cursor.peek().is_empty() {
        Ok((reader.file.agents, agent))
    } else {
        Err(reader.cursor.expected("the end of the agent", AGENT))
    }
}

impl Reader<'_> {
    fn statement(&mut self) -> Read<()> {
        let first = self.cursor.peek();
        let second = self.cursor.second();
        if is_lower(first) && second == "=" {
            return Err(self
                .cursor
                .refuse(format!("`{first}` cannot name an agent"), "agents start with an upper-case letter"));
        } else if !is_lower(first) {
            self.definition(false)?;
        } else {
            let keyword = self.cursor.take();
            let defines = is_upper(second) && matches!(self.cursor.second(), "=" | "(");
            match first {
                "agent" if defines || !matches!(self.cursor.second(), ";") && second != ";" => self.definition(true)?,
                "set" if defines => {
                    let name = self.head()?;
                    let members = self.set()?;
                    if self.file.sets.insert(name.text.clone(), members).is_some() {
                        self.redefined(&name);
                    }
                }
                "relabel" if defines => {
                    let name = self.head()?;
                    let rules = self.rules()?;
                    if self.file.relabellings.insert(name.text.clone(), rules).is_some() {
                        self.redefined(&name);
                    }
                }
                // A misspelt keyword would lose a definition.
                _ if first != "prop" && self.cursor.second() == "=" || second == "." => {
                    let hint = "a statement is `A = P;`, `agent A = P;`, `set L = {a, b};` or `relabel R = [b/a];`";
                    return Err(self.cursor.error(keyword.span, format!("`{first}` does not start a statement"), hint));
                }
                _ => return self.command(keyword),
            }
        }
        self.cursor.expect(";", "a statement ends with `;`")
    }

    /// Stops at what looks like a definition: without its `;`, a command would swallow that.
    fn command(&mut self, name: Word) -> Read<()> {
        let mut has_own_sign = &*name.text == "prop";
        loop {
            match (self.cursor.peek(), self.cursor.second()) {
                (";" | "", _) => break,
                ("agent", name) if is_upper(name) => break,
                (_, "=") => {
                    let mut ahead = self.cursor.clone();
                    let implies = ahead.eat(self.cursor.peek()) && ahead.second() == ">";
                    if !implies && !std::mem::take(&mut has_own_sign) {
                        break;
                    }
                }
                _ => {}
            }
            self.cursor.take();
        }
        let start = name.span.end as usize;
        let arguments = start..self.cursor.since(start).end as usize;
        let end = self.cursor.offset() + 1;
        self.file.commands.push(Command { name, arguments, end, statement: self.statements });
        self.cursor.expect(";", "a command ends with `;`")
    }

    fn twice(&self, name: &Word) -> Diagnostic {
        self.cursor.error(name.span, format!("`{}` is defined twice", name.text), "rename or remove one of the two")
    }

    fn warn(&mut self, warning: impl FnOnce(&Self) -> Diagnostic) {
        if self.file.warnings.len() < limits::WARNINGS {
            let warning = warning(self);
            self.file.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
    }

    fn redefined(&mut self, name: &Word) {
        self.file.last_replacement = Some(self.statements);
        self.warn(|this| this.twice(name).note("as in the Workbench, the later one counts"));
    }

    fn head(&mut self) -> Read<Word> {
        let name = self.cursor.take();
        self.cursor.expect("=", "write `set L = {a, b};` or `relabel R = [b/a];`").map(|()| name)
    }

    fn definition(&mut self, keyword: bool) -> Read<()> {
        if !is_upper(self.cursor.peek()) {
            return Err(self.cursor.expected("the name of an agent", "write `A = a.A;`, with an upper-case name"));
        }
        let name = self.cursor.take();
        let parameter = |this: &mut Self| match this.cursor.peek() {
            word if word != "tau" && (is_upper(word) || is_lower(word)) => Ok(this.cursor.take()),
            _ => Err(this
                .cursor
                .expected("a parameter", "lower-case parameters are actions, and upper-case ones agents or sets")),
        };
        let parameters = if self.cursor.peek() == "(" { self.list(["(", ")"], parameter)? } else { Vec::new() };
        let mut seen = Numbered::default();
        if let Some(again) = parameters.iter().find(|word| !seen.insert(&word.text)) {
            return Err(self.cursor.error(
                again.span,
                format!("`{}` is a parameter twice", again.text),
                "rename one of the two",
            ));
        }
        self.cursor.expect("=", "write `A = a.A;`")?;
        let body = self.sum()?;
        if self.file.definitions.contains_key(&name.text) {
            if !keyword || self.cursor.source.language() == Language::Caal {
                return Err(self.twice(&name));
            }
            self.redefined(&name);
        }
        self.file.definitions.insert(name.text.clone(), Definition { name, parameters, body });
        Ok(())
    }

    fn list<T>(&mut self, [open, close]: [&str; 2], mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let hint = format!("a list stands between `{open}` and `{close}`, with commas");
        let mut items = Vec::new();
        self.cursor.expect(open, &hint)?;
        while self.cursor.peek() != close && (items.is_empty() || self.cursor.eat(",")) {
            items.push(item(self)?);
        }
        self.cursor.expect(close, &hint).map(|()| items)
    }

    fn action(&mut self) -> Read<Action> {
        let start = self.cursor.offset();
        let co = self.cursor.eat("'");
        if !is_lower(self.cursor.peek()) {
            return Err(self.cursor.expected("an action", "actions start with a lower-case letter"));
        }
        let mut name = self.cursor.take();
        if &*name.text == "τ" {
            name.text = "tau".into();
        }
        if co && &*name.text == "tau" {
            return Err(self.cursor.error(name.span, "`tau` has no co-name", "write `tau`"));
        }
        Ok(Action { name, co, span: self.cursor.since(start) })
    }

    fn visible(&mut self, verb: &str) -> Read<Action> {
        match self.action()? {
            action if &*action.name.text != "tau" => Ok(action),
            action => {
                Err(self.cursor.error(action.span, format!("`tau` cannot be {verb}"), "only visible actions can be"))
            }
        }
    }

    fn set(&mut self) -> Read<Vec<Action>> {
        self.list(["{", "}"], |this| this.visible("restricted"))
    }

    fn rules(&mut self) -> Read<Vec<Rule>> {
        let rules = self.list(["[", "]"], |this| {
            let new = this.action()?;
            this.cursor.expect("/", "write `[new/old]`")?;
            Ok([new, this.visible("relabelled")?])
        })?;
        let mut seen = Numbered::default();
        for [_, old] in rules.iter().filter(|[_, old]| !seen.insert(old.name.text.clone())).take(3) {
            let message = || format!("`{}` is relabelled twice", old.name.text);
            self.warn(|this| this.cursor.error(old.span, message(), "the first rule wins: remove this one"));
        }
        Ok(rules)
    }

    fn add(&mut self, agent: Agent, start: usize) -> Read<usize> {
        if self.file.agents.len() >= limits::NODES {
            return Err(self.cursor.refuse(
                format!("the model has more than the limit of {} operators", grouped(limits::NODES)),
                "check a smaller one",
            ));
        }
        self.file.agents.push((agent, self.cursor.since(start)));
        Ok(self.file.agents.len() - 1)
    }

    fn joined(&mut self, sign: &str, join: fn(Vec<usize>) -> Agent, part: fn(&mut Self) -> Read<usize>) -> Read<usize> {
        let start = self.cursor.offset();
        let mut parts = vec![part(self)?];
        while self.cursor.eat(sign) {
            parts.push(part(self)?);
        }
        match self.cursor.peek() {
            "++" => Err(self.cursor.refuse("the weak sum `++` belongs to Timed CCS", ONLY_CCS)),
            "||" => {
                Err(self.cursor.refuse("the synchronous product `||` belongs to SCCS", "parallel composition is `|`"))
            }
            _ if parts.len() == 1 => Ok(parts[0]),
            _ => self.add(join(parts), start),
        }
    }

    fn sum(&mut self) -> Read<usize> {
        nested(self, |this| this.joined("+", Agent::Sum, |this| this.joined("|", Agent::Par, Self::prefixed)))
    }

    fn prefixed(&mut self) -> Read<usize> {
        let start = self.cursor.offset();
        let mut chain = Vec::new();
        while self.cursor.peek() == "'" || is_lower(self.cursor.peek()) {
            chain.push(self.action()?);
            self.cursor
                .expect(".", "an action needs a continuation, as in `a.0`; agents start with an upper-case letter")?;
        }
        let inner = self.cursor.offset();
        let atom = self.atom()?;
        let then = self.suffixed(atom, inner)?;
        if chain.is_empty() { Ok(then) } else { self.add(Agent::Prefixed(chain, then), start) }
    }

    fn suffixed(&mut self, agent: usize, start: usize) -> Read<usize> {
        let outer = if self.cursor.eat("\\") {
            let set = match self.cursor.peek() {
                "{" => Listed::Written(self.set()?),
                word if is_upper(word) => Listed::Named(self.cursor.take()),
                _ => Listed::Written(vec![self.visible("restricted")?]),
            };
            Agent::Restrict(agent, set)
        } else if self.cursor.peek() != "[" {
            return Ok(agent);
        } else if is_upper(self.cursor.second()) {
            let mut names = self.list(["[", "]"], |this| Ok(this.cursor.take()))?;
            if let Some(more) = names.get(1) {
                return Err(self.cursor.error(more.span, "a named relabelling stands alone", "write `P[R][S]`"));
            }
            Agent::Relabel(agent, Listed::Named(names.swap_remove(0)))
        } else {
            Agent::Relabel(agent, Listed::Written(self.rules()?))
        };
        let outer = self.add(outer, start)?;
        nested(self, |this| this.suffixed(outer, start))
    }

    fn atom(&mut self) -> Read<usize> {
        let start = self.cursor.offset();
        let word = self.cursor.peek();
        let foreign = match (word, self.cursor.second()) {
            (_, ".") if word.starts_with(|c: char| c.is_ascii_digit()) => "a delay prefix belongs to Timed CCS",
            ("@", _) => "the divergent agent `@` belongs to the Workbench's CCS with divergence",
            ("$", _) => "the delay `$` belongs to Timed CCS",
            ("0", _) => return self.cursor.expect("0", AGENT).and_then(|()| self.add(Agent::Nil, start)),
            ("(", _) => {
                self.cursor.take();
                if is_lower(self.cursor.peek()) && self.cursor.second() == "," {
                    return Err(self
                        .cursor
                        .refuse("the action `(a, b)` belongs to another calculus, with tuples of actions", ONLY_CCS));
                }
                let inner = self.sum()?;
                return self.cursor.expect(")", "close the bracket").map(|()| inner);
            }
            _ if is_upper(word) => {
                let name = self.cursor.take();
                let arguments =
                    if self.cursor.peek() == "(" { self.list(["(", ")"], Self::argument)? } else { Vec::new() };
                return self.add(Agent::Call(name, arguments), start);
            }
            _ => return Err(self.cursor.expected("an agent", AGENT)),
        };
        Err(self.cursor.refuse(foreign, ONLY_CCS))
    }

    fn argument(&mut self) -> Read<Argument> {
        let mut ahead = self.cursor.clone();
        ahead.eat("'");
        match ahead.peek() {
            "{" => self.set().map(Argument::Set),
            word if is_lower(word) && ahead.second() != "." => self.action().map(Argument::Action),
            _ => self.sum().map(Argument::Agent),
        }
    }
}
