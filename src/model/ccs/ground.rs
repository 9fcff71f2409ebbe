//! Fills in parameters, sets and relabellings, and checks that recursion is guarded.

use super::program::{Ccs, Id, Map, Program, Term, Value, co};
use super::sorts;
use crate::base::{counted, deep, grouped, limits};
use crate::model::{Action, Name};
use crate::syntax::ast::Word;
use crate::syntax::ccs::{self, Agent, Agents, Argument, Listed, is_upper};
use crate::syntax::{Diagnostic, Severity, Source, Span, nearest};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

type Built<T> = Result<T, Diagnostic>;
type Scope = Vec<(Arc<str>, Value)>;

/// Warnings of one kind, beyond which the rest are dropped.
const MOST_WARNINGS: usize = 20;

pub struct Grounder<'c> {
    ccs: &'c Ccs,
    program: Program,
    /// Instances from this one on have no body yet.
    unfinished: usize,
    written: usize,
    /// Each agent or set that is used and not defined. It counts as empty until a goal needs it.
    undefined: Vec<Diagnostic>,
    /// Each name that a restriction or relabelling lists, with its operand. A named list may have many.
    listed: Vec<(Id, Name, Span)>,
}

impl<'c> Grounder<'c> {
    pub fn new(ccs: &'c Ccs) -> Self {
        let sources = vec![ccs.source.clone()];
        let program = Program {
            symbols: Default::default(),
            sources,
            terms: Default::default(),
            maps: Default::default(),
            instances: Default::default(),
            names: Default::default(),
            spans: Default::default(),
            roots: Default::default(),
            idles: false,
        };
        Self { ccs, program, unfinished: 0, written: 0, undefined: Vec::new(), listed: Vec::new() }
    }

    /// Checks every agent that has no parameters, and returns the warnings.
    pub fn whole_file(mut self) -> Built<Vec<Diagnostic>> {
        for definition in self.ccs.file.definitions.values().filter(|one| one.parameters.is_empty()) {
            self.instance(&definition.name, Vec::new())?;
        }
        self.finish()?;
        let sorts = sorts::sorts(&self.program);
        let mut places = FxHashMap::<Span, (Name, Id, bool)>::default();
        for &(inner, name, span) in &self.listed {
            places.entry(span).or_insert((name, inner, false)).2 |= sorts[inner.0 as usize].contains(name);
        }
        let mut unused: Vec<_> = places.into_iter().filter(|(_, (.., occurs))| !occurs).collect();
        // There the cause is the missing brackets, which has its own warning.
        unused.retain(|(span, _)| !self.ccs.file.narrow.iter().any(|own| (own.start..own.end).contains(&span.start)));
        unused.sort_by_key(|&(span, _)| span);
        let warning = |(span, (name, inner, _)): (Span, (Name, Id, bool))| {
            let symbols = &self.program.symbols;
            let text = self.program.symbols.spelling(name);
            let hint = nearest(text, sorts[inner.0 as usize].iter().map(|other| symbols.spelling(other)))
                .map_or_else(|| "remove it from the list".to_owned(), |other| format!("did you mean `{other}`?"));
            Diagnostic::warning(format!("the action `{text}` never occurs in the agent that this applies to"))
                .at(self.program.place(span))
                .hint(hint)
        };
        let unused: Vec<_> = unused.into_iter().take(MOST_WARNINGS).map(warning).collect();
        let undefined = self.undefined.into_iter().map(|error| Diagnostic { severity: Severity::Warning, ..error });
        Ok(undefined.chain(unused).collect())
    }

    pub fn agents(mut self, texts: &[&str]) -> Built<Program> {
        for text in texts {
            let source = Source::new("<process>", text)?;
            let (agents, root) = ccs::parse_agent(&source, self.program.sources.len() as u32)?;
            self.program.sources.push(source);
            let root = self.agent(&agents, root, &Scope::new())?;
            self.program.roots.push(root);
        }
        self.finish()?;
        self.undefined.into_iter().next().map_or(Ok(self.program), Err)
    }

    fn error(&self, span: Span, message: String, hint: &str) -> Diagnostic {
        Diagnostic::error(message).at(self.program.place(span)).hint(hint)
    }

    fn missing<'k>(&mut self, kind: &str, word: &Word, known: impl Iterator<Item = &'k Arc<str>>) {
        if self.undefined.len() < MOST_WARNINGS {
            let hint = nearest(&word.text, known.map(|name| &**name))
                .map_or("define it".to_owned(), |name| format!("did you mean `{name}`?"));
            let is_nil = kind == "agent" && matches!(&*word.text, "Nil" | "NIL" | "Stop" | "STOP");
            let hint = if is_nil { "the inactive agent is `0`".to_owned() } else { hint };
            let error = self.error(word.span, format!("the {kind} `{}` is not defined", word.text), &hint);
            if !self.undefined.contains(&error) {
                self.undefined.push(error);
            }
        }
    }

    fn finish(&mut self) -> Built<()> {
        while let Some(((name, values), _)) = self.program.instances.get_index(self.unfinished) {
            let definition = &self.ccs.file.definitions[name];
            let scope: Scope =
                definition.parameters.iter().map(|word| word.text.clone()).zip(values.iter().cloned()).collect();
            let known = self.program.terms.len();
            let body = self.agent(&self.ccs.file.agents, definition.body, &scope)?;
            self.program.instances[self.unfinished] = body;
            // An older term may stand in an argument, and its text would then contain itself.
            let apart = body.0 as usize >= known || !scope.iter().any(|(_, value)| matches!(value, Value::Agent(_)));
            if apart && !matches!(self.program.term(body), Term::Nil | Term::Agent(_)) {
                self.program.names.entry(body).or_insert(self.unfinished as u32);
            }
            self.unfinished += 1;
        }
        let mut done = FxHashSet::default();
        let mut path = crate::base::Numbered::default();
        (0..self.program.terms.len() as u32).try_for_each(|id| self.guarded(Id(id), &mut done, &mut path))
    }

    fn guarded(&self, id: Id, done: &mut FxHashSet<Id>, path: &mut crate::base::Numbered<Id>) -> Built<()> {
        if done.contains(&id) || matches!(self.program.term(id), Term::Prefix(..)) {
            return Ok(());
        }
        if let (first, false) = path.insert_full(id) {
            let agent = |&id: &Id| {
                if let Term::Agent(at) = self.program.term(id) {
                    self.program.instances.get_index(*at as usize)
                } else {
                    None
                }
            };
            let cycle: Vec<_> = path[first..].iter().filter_map(agent).map(|((name, _), _)| &**name).collect();
            let names: Vec<_> =
                cycle.iter().take(20).chain((cycle.len() > 20).then_some(&"…")).chain(&cycle[..1]).copied().collect();
            let span = self.ccs.file.definitions[cycle[0]].name.span;
            let hint = "recursion must pass through a prefix, as in `A = a.A;`";
            return Err(self.error(span, format!("unguarded recursion: {}", names.join(" → ")), hint));
        }
        deep(|| self.program.operands(id).into_iter().try_for_each(|part| self.guarded(part, done, path)))?;
        done.extend(path.pop());
        Ok(())
    }

    fn instance(&mut self, name: &Word, values: Vec<Value>) -> Built<Id> {
        let entry = self.program.instances.entry((name.text.clone(), values));
        let index = entry.index();
        entry.or_insert(Id(0));
        if index > limits::INSTANCES + self.ccs.file.definitions.len() {
            let message = format!(
                "`{}` has endless instances, or more than the limit of {}",
                name.text,
                grouped(limits::INSTANCES)
            );
            return Err(self.error(name.span, message, "pass on its arguments without building larger ones"));
        }
        Ok(self.program.add(Term::Agent(index as u32)))
    }

    fn action(&mut self, action: &ccs::Action, scope: &Scope) -> Action {
        let plain = match scope.iter().find(|(name, _)| *name == action.name.text) {
            Some((_, Value::Action(value))) => *value,
            _ if &*action.name.text == "tau" => Action::Tau,
            _ => Action::Label(self.program.symbols.intern(action.name.text.clone(), false).label()),
        };
        if action.co { co(plain) } else { plain }
    }

    fn label(&mut self, action: &ccs::Action, scope: &Scope) -> Built<crate::model::Label> {
        let message = || format!("`{}` is `tau` here, which cannot be restricted or relabelled", action.name.text);
        self.action(action, scope).label().ok_or_else(|| self.error(action.span, message(), "pass a visible action"))
    }

    fn names(&mut self, members: &[ccs::Action], scope: &Scope) -> Built<Vec<Name>> {
        members.iter().map(|member| Ok(self.label(member, scope)?.name())).collect()
    }

    fn set(&mut self, name: &Word, scope: &Scope) -> Built<Vec<Name>> {
        match (scope.iter().find(|(other, _)| *other == name.text), self.ccs.file.sets.get(&name.text)) {
            (Some((_, Value::Set(names))), _) => Ok(names.clone()),
            (Some(_), _) => {
                Err(self.error(name.span, format!("`{}` is an agent here, and not a set", name.text), "pass a set"))
            }
            (None, Some(members)) => self.names(members, &Scope::new()),
            (None, None) => {
                self.missing("set", name, self.ccs.file.sets.keys());
                Ok(Vec::new())
            }
        }
    }

    fn map(&mut self, agent: &Agent, inner: Id, scope: &Scope) -> Built<Map> {
        let mut entries = Vec::new();
        let file = &self.ccs.file;
        let rules = match agent {
            Agent::Restrict(_, Listed::Named(name)) => {
                let own = scope.iter().all(|(other, _)| *other != name.text);
                for member in file.sets.get(&name.text).filter(|_| own).into_iter().flatten() {
                    let label = self.label(member, &Scope::new())?;
                    self.listed.push((inner, label.name(), member.span));
                }
                return Ok(self.set(name, scope)?.into_iter().map(|name| (name, None)).collect());
            }
            Agent::Restrict(_, Listed::Written(members)) => members.iter().map(|member| (None, member)).collect(),
            Agent::Relabel(_, Listed::Written(rules)) => rules.iter().map(|[new, old]| (Some(new), old)).collect(),
            Agent::Relabel(_, Listed::Named(name)) if file.relabellings.contains_key(&name.text) => {
                let named = Agent::Relabel(0, Listed::Written(file.relabellings[&name.text].clone()));
                return self.map(&named, inner, &Scope::new());
            }
            Agent::Relabel(_, Listed::Named(name)) => {
                self.missing("relabelling", name, file.relabellings.keys());
                Vec::new()
            }
            _ => Vec::new(),
        };
        for (new, old) in rules {
            let label = self.label(old, scope)?;
            let image = new.map(|new| self.action(new, scope));
            entries.push((label.name(), image.map(|image| if label.is_output() { co(image) } else { image })));
            self.listed.push((inner, label.name(), old.span));
        }
        Ok(entries.into_iter().collect())
    }

    fn agent(&mut self, agents: &Agents, index: usize, scope: &Scope) -> Built<Id> {
        let agent = &agents[index].0;
        let span = agents[index].1;
        self.written += if let Agent::Prefixed(chain, _) = agent { chain.len() } else { 1 };
        crate::base::budget::pace(self.written).map_err(Diagnostic::unread)?;
        if self.written > limits::NODES {
            let message =
                format!("written out, the model has more than the limit of {} operators", grouped(limits::NODES));
            return Err(self.error(span, message, "check a smaller one"));
        }
        let mut all = |parts: &[usize]| {
            parts.iter().map(|&part| deep(|| self.agent(agents, part, scope))).collect::<Built<Vec<_>>>()
        };
        let term = match agent {
            Agent::Nil => Term::Nil,
            Agent::Prefixed(chain, then) => {
                let last = all(&[*then])?[0];
                let actions: Vec<_> = chain.iter().map(|action| (self.action(action, scope), action.span)).collect();
                return Ok(actions
                    .into_iter()
                    .rfold(last, |then, (action, span)| self.add(Term::Prefix(action, then), span)));
            }
            Agent::Sum(parts) => Term::Sum(all(parts)?.into()),
            Agent::Par(parts) => Term::Par(all(parts)?.into_iter().map(|part| (part, 1)).collect()),
            Agent::Restrict(inner, _) | Agent::Relabel(inner, _) => {
                let inner = all(&[*inner])?[0];
                let map = self.map(agent, inner, scope)?;
                self.written += map.0.len();
                Term::Map(self.program.maps.insert_full(map).0 as u32, inner)
            }
            Agent::Call(name, arguments) => return self.call(agents, name, arguments, scope),
        };
        Ok(self.add(term, span))
    }

    fn add(&mut self, term: Term, span: Span) -> Id {
        let id = self.program.add(term);
        self.program.spans.entry(id).or_insert(span);
        id
    }

    fn call(&mut self, agents: &Agents, name: &Word, arguments: &[Argument], scope: &Scope) -> Built<Id> {
        let file = &self.ccs.file;
        let definition = match (scope.iter().find(|(other, _)| *other == name.text), file.definitions.get(&name.text)) {
            (Some((_, Value::Agent(agent))), _) if arguments.is_empty() => return Ok(*agent),
            (Some(_), _) => {
                return Err(self.error(
                    name.span,
                    format!("`{}` is not an agent with these arguments here", name.text),
                    "pass an agent",
                ));
            }
            (None, Some(definition)) => definition,
            (None, None) => {
                self.missing("agent", name, file.definitions.keys());
                return Ok(self.program.add(Term::Nil));
            }
        };
        if definition.parameters.len() != arguments.len() {
            let message = format!(
                "`{}` takes {}, but is given {}",
                name.text,
                counted(definition.parameters.len(), "argument"),
                arguments.len()
            );
            return Err(self.error(name.span, message, "give one for each parameter"));
        }
        let mut values = Vec::new();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            let is_set = |word: &Word| match scope.iter().find(|(other, _)| *other == word.text) {
                Some((_, value)) => matches!(value, Value::Set(_)),
                None => file.sets.contains_key(&word.text) && !file.definitions.contains_key(&word.text),
            };
            values.push(match (argument, is_upper(&parameter.text)) {
                (Argument::Action(action), false) => Value::Action(self.action(action, scope)),
                (Argument::Set(members), true) => Value::Set(self.names(members, scope)?),
                (Argument::Agent(agent), true) => match &agents[*agent].0 {
                    Agent::Call(word, none) if none.is_empty() && is_set(word) => Value::Set(self.set(word, scope)?),
                    _ => Value::Agent(deep(|| self.agent(agents, *agent, scope))?),
                },
                _ => {
                    let message =
                        format!("the argument for `{}` of `{}` is of the wrong kind", parameter.text, name.text);
                    return Err(self.error(
                        name.span,
                        message,
                        "lower-case parameters are actions, and upper-case ones agents or sets",
                    ));
                }
            });
        }
        let id = self.instance(name, values)?;
        self.program.spans.entry(id).or_insert(name.span);
        Ok(id)
    }
}
