//! Checks on the text as written: every name is defined once and used as defined.
//!
//! They cover templates that nothing instantiates, and both sides of every `if`.

use super::{Spt, Syntax};
use crate::base::{Numbered, counted, deep};
use crate::syntax::ast::{Binary, Call, Indexed, Integer, IntegerId, Process, ProcessId, Range, Tree, Word};
use crate::syntax::{Diagnostic, Span, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

type Checked = Result<(), Diagnostic>;

pub struct Resolver<'a> {
    model: &'a Spt,
    tree: &'a Tree,
    /// The integers in scope, innermost last. One that hides another is not listed again.
    variables: Numbered<&'a str>,
    channels: FxHashSet<&'a str>,
}

impl<'a> Resolver<'a> {
    /// A resolver for a term outside all definitions, where only the parameters are in scope.
    pub fn new(model: &'a Spt, tree: &'a Tree) -> Self {
        let variables = model.syntax.file.parameters.iter().map(|(name, _)| &*name.text).collect();
        Self { model, tree, variables, channels: FxHashSet::default() }
    }

    pub fn file(model: &'a Spt) -> Checked {
        let Syntax { tree, file, .. } = &*model.syntax;
        let mut this = Self::new(model, tree);
        this.distinct(file.parameters.iter().map(|(name, _)| name), "declared")?;
        this.distinct(file.definitions.iter().map(|definition| &definition.name), "defined")?;
        this.variables.clear();
        for (name, value) in &file.parameters {
            this.integer(*value, false)?;
            this.variables.insert(&name.text);
        }
        for definition in &file.definitions {
            this.distinct(&definition.integers, "a parameter")?;
            this.distinct(&definition.channels, "a parameter")?;
            this.variables.extend(definition.integers.iter().map(|word| &*word.text));
            this.channels = definition.channels.iter().map(|word| &*word.text).collect();
            this.process(definition.body)?;
            this.variables.truncate(file.parameters.len());
        }
        this.channels.clear();
        for goal in &file.goals {
            this.distinct(goal.for_all.iter().map(|(name, _)| name), "bounded")?;
            goal.for_all.iter().try_for_each(|(name, _)| this.variable(&name.text, name.span))?;
            goal.processes.iter().try_for_each(|&(process, _)| this.process(process))?;
        }
        file.main.map_or(Ok(()), |main| this.process(main))
    }

    fn error(&self, span: Span, message: String) -> Diagnostic {
        Diagnostic::error(message).at(self.model.place(span))
    }

    fn distinct<'w>(&self, words: impl IntoIterator<Item = &'w Word>, verb: &str) -> Checked {
        let mut seen = FxHashMap::default();
        for word in words {
            if let Some(first) = seen.insert(&word.text, word.span) {
                return Err(self
                    .error(word.span, format!("`{}` is {verb} twice", word.text))
                    .note(format!("the first is at {}", self.model.place(first)))
                    .hint("rename or remove one of the two"));
            }
        }
        Ok(())
    }

    pub fn process(&mut self, id: ProcessId) -> Checked {
        deep(|| match &self.tree[id].0 {
            Process::Zero(horizon) => horizon.iter().flatten().try_for_each(|clock| self.indices(clock)),
            Process::Prefixed(chain, then) => {
                for label in chain.iter().flat_map(|prefix| prefix.action.iter().chain(&prefix.blockers)) {
                    self.name(&label.name, label.sign == crate::syntax::ast::Sign::Clock)?;
                }
                self.process(*then)
            }
            Process::Joined(_, parts) => parts.iter().try_for_each(|&part| self.process(part)),
            Process::Bind { clocks, names, wildcards, body } => {
                self.process(*body)?;
                wildcards.iter().try_for_each(|wildcard| self.takes_indices(&wildcard.word))?;
                names.iter().try_for_each(|name| self.name(name, *clocks))
            }
            Process::Call(call) => self.call(call),
            Process::Copies(body, count) => self.process(*body).and_then(|()| self.integer(*count, false)),
            Process::Loop { index, range, body, .. } => {
                self.range(range)?;
                let outer = self.variables.len();
                self.variables.insert(&index.text);
                self.process(*body)?;
                self.variables.truncate(outer);
                Ok(())
            }
            Process::If(condition, then, otherwise) => {
                self.integer(*condition, true)?;
                self.process(*then).and_then(|()| self.process(*otherwise))
            }
        })
    }

    fn call(&self, call: &Call) -> Checked {
        let Syntax { file, templates, .. } = &*self.model.syntax;
        let Word { text, span } = &call.name.word;
        let Some(definition) = templates.get(text).map(|&index| &file.definitions[index]) else {
            let hint = match (&**text, nearest(text, templates.keys().map(|name| &**name))) {
                ("tau", _) => "a prefix needs a continuation, as in `tau. 0`".to_owned(),
                ("nil" | "Nil" | "NIL" | "stop" | "STOP" | "O", None) => "the inactive process is `0`".to_owned(),
                (_, Some(name)) => format!("did you mean `{name}`?"),
                (_, None) => format!("define it with `{text} := …;`"),
            };
            return Err(self.error(*span, format!("the process `{text}` is not defined")).hint(hint));
        };
        let arities = [
            (definition.integers.len(), call.name.indices.len(), "integer", "integers go in braces: `Count{3}`"),
            (definition.channels.len(), call.channels.len(), "channel", "channels go in brackets: `Cell(a, b)`"),
        ];
        if let Some((wanted, given, noun, hint)) = arities.into_iter().find(|(wanted, given, ..)| wanted != given) {
            return Err(self
                .error(*span, format!("`{text}` takes {}, but is given {given}", counted(wanted, noun)))
                .note(format!("it is defined at {}", self.model.place(definition.name.span)))
                .hint(hint));
        }
        for capture in &call.captures {
            self.indices(&capture.formal)?;
            self.name(&capture.actual, capture.clock)?;
        }
        call.channels.iter().try_for_each(|channel| self.name(channel, false))?;
        call.horizon.iter().flatten().chain([&call.name]).try_for_each(|name| self.indices(name))
    }

    fn name(&self, name: &Indexed, clock: bool) -> Checked {
        if !clock && !name.indices.is_empty() {
            self.takes_indices(&name.word)?;
        }
        self.indices(name)
    }

    fn takes_indices(&self, Word { text, span }: &Word) -> Checked {
        if self.channels.contains(&**text) {
            let hint = "a parameter is one channel; pass the index as an integer parameter instead";
            return Err(self.error(*span, format!("the channel parameter `{text}` cannot take an index")).hint(hint));
        }
        Ok(())
    }

    fn indices(&self, name: &Indexed) -> Checked {
        name.indices.iter().try_for_each(|range| self.range(range))
    }

    fn range(&self, range: &Range) -> Checked {
        [range.from].into_iter().chain(range.to).try_for_each(|end| self.integer(end, false))
    }

    fn variable(&self, name: &str, span: Span) -> Checked {
        if self.variables.contains(name) {
            return Ok(());
        }
        let hint = nearest(name, self.variables.iter().copied()).map_or_else(
            || format!("declare it first, with `param {name} = 4;`"),
            |other| format!("did you mean `{other}`? If not, declare it with `param {name} = 4;`"),
        );
        Err(self.error(span, format!("the integer `{name}` is not declared")).hint(hint))
    }

    fn integer(&self, id: IntegerId, condition: bool) -> Checked {
        let (integer, span) = &self.tree[id];
        let is_condition = deep(|| match integer {
            Integer::Literal(_) => Ok(false),
            Integer::Variable(name) => self.variable(name, *span).map(|()| false),
            Integer::Not(inner) => self.integer(*inner, true).map(|()| true),
            Integer::Binary(operator, left, right) => {
                use Binary::{Add, And, Divide, Max, Min, Multiply, Or, Power, Remainder, Subtract};
                [left, right].into_iter().try_for_each(|&side| self.integer(side, matches!(operator, And | Or)))?;
                Ok(!matches!(operator, Add | Subtract | Multiply | Divide | Remainder | Power | Min | Max))
            }
        })?;
        match (condition, is_condition) {
            (true, false) => Err(self
                .error(*span, "a number stands where a condition is needed".into())
                .hint("compare it, as in `k != 0`")),
            (false, true) => Err(self
                .error(*span, "a condition stands where a number is needed".into())
                .hint("join comparisons with `and`")),
            _ => Ok(()),
        }
    }
}
