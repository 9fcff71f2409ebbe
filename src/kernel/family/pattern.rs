//! A fragment as finitely many plain models: one for each way in which its conditions can come out
//! and its indexed names can coincide.
//!
//! Stored evidence refers to these texts: a change to them needs a new format version.

use super::case::{Case, Scope};
use super::fragment::{Channel, Family, Fragment, channel, copies, ends};
use super::linear::Linear;
use super::survey::mentions;
use crate::base::{Numbered, Ordered, Stop, deep, grouped};
use crate::syntax::ast::{self, Indexed, Operator, Process, ProcessId, Sign, Tree};
use std::sync::Arc;

const MOST_DEFINITIONS: usize = 5000;
/// A range with more members than this is not written out.
const MOST_MEMBERS: i128 = 100_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub text: String,
    /// The definition that each `P0`, `P1`, … is an instance of, as far as the fragment reaches them.
    pub templates: Vec<usize>,
    /// For each `More0`, `More1`, …: the least number of copies. There is no greatest.
    pub least: Vec<u32>,
}

struct Writer<'f, 'a> {
    family: &'f Family<'a>,
    case: &'f mut Case,
    /// Each name that has been met, with the number of the first that it coincides with.
    channels: Ordered<Channel, usize>,
    instances: Numbered<(usize, Vec<Linear>)>,
    unbounded: Vec<(String, u32)>,
    /// The stem and the number of indices of each wildcard. Until all names are met, `{0}`, `{1}`, … stand for them.
    wildcards: Numbered<(Arc<str>, usize)>,
    text: String,
}

impl<'a> Family<'a> {
    /// With `context` each text also has the definitions that are the same in every instance, for
    /// the clocks that they force on others.
    pub fn patterns(&self, fragment: &Fragment<'a>, context: bool) -> Result<Numbered<Pattern>, Stop> {
        let patterns = fragment.case.split(|case| {
            Writer {
                family: self,
                case,
                channels: Default::default(),
                instances: Default::default(),
                unbounded: Default::default(),
                wildcards: Default::default(),
                text: Default::default(),
            }
            .pattern(fragment, context)
        });
        Ok(patterns?.into_iter().collect())
    }
}

impl<'a> Writer<'_, 'a> {
    fn pattern(mut self, fragment: &Fragment<'a>, context: bool) -> Result<Pattern, Stop> {
        self.text += "Top0 := ";
        self.process(fragment.tree, fragment.process, &fragment.scope)?;
        for (level, arguments) in fragment.calls.iter().rev().enumerate() {
            let pairs = arguments.iter().map(|(formal, actual)| ((formal.clone(), Vec::new()), actual.clone()));
            let arguments = self.arguments(pairs.collect())?;
            self.text += &format!(";\nTop{} := Top{level}{arguments}", level + 1);
        }
        self.text += ";\n";
        self.definitions(0, &fragment.scope)?;
        let templates: Vec<_> = self.instances.iter().map(|&(template, _)| template).collect();
        for (template, definition) in self.family.syntax.file.definitions.iter().enumerate() {
            if context && definition.integers.is_empty() && !self.family.survey.varies[template] {
                self.instances.insert((template, Vec::new()));
            }
        }
        self.definitions(templates.len(), &fragment.scope)?;
        for (number, (body, _)) in self.unbounded.iter().enumerate() {
            self.text += &format!("More{number} := ({body})^2;\n");
        }
        self.text += &format!("Top{}", fragment.calls.len());
        self.write_out_wildcards()?;
        Ok(Pattern { text: self.text, templates, least: self.unbounded.iter().map(|&(_, least)| least).collect() })
    }

    fn write_out_wildcards(&mut self) -> Result<(), Stop> {
        for (number, wildcard) in self.wildcards.iter().enumerate() {
            let members =
                self.channels.iter().filter(|((stem, indices), _)| (stem, indices.len()) == (&wildcard.0, wildcard.1));
            let members: Numbered<_> = members.map(|(_, first)| format!("x{first}")).collect();
            let list = format!("[{}]", Vec::from_iter(members).join(","));
            let mark = format!("{{{number}}}");
            self.family
                .watch
                .spend(self.channels.len() + self.text.len() + self.text.matches(&mark).count() * list.len())?;
            self.text = self.text.replace(&mark, &list);
        }
        Ok(())
    }

    fn definitions(&mut self, mut done: usize, outer: &Scope) -> Result<(), Stop> {
        let syntax = self.family.syntax;
        while let Some((template, values)) = self.instances.get_index(done) {
            let definition = &syntax.file.definitions[*template];
            let scope = self.family.scope(outer, *template, values);
            if done == MOST_DEFINITIONS + syntax.file.definitions.len() {
                return Err(Stop::Unsupported(format!("`{}` takes ever new integer arguments", definition.name.text)));
            }
            self.text += &format!("P{done} := ");
            self.process(&syntax.tree, definition.body, &scope)?;
            self.text += ";\n";
            done += 1;
        }
        Ok(())
    }

    fn spell(&mut self, name: Channel) -> Result<String, Stop> {
        self.family.watch.spend(50 + name.0.len())?;
        if !self.channels.contains_key(&name) {
            self.family.watch.spend(self.channels.len())?;
            let mut number = self.channels.len();
            for (index, ((stem, indices), &first)) in self.channels.iter().enumerate() {
                let mut same = index == first && *stem == name.0 && indices.len() == name.1.len();
                for (left, right) in indices.iter().zip(&name.1) {
                    same = same && self.case.equal(left, right)?;
                }
                if same {
                    number = index;
                    break;
                }
            }
            self.channels.insert(name.clone(), number);
        }
        Ok(format!("x{}", self.channels[&name]))
    }

    /// The members of a range whose length does not vary.
    fn members(&mut self, from: &Linear, to: &Linear) -> Result<Vec<Linear>, Stop> {
        match to.minus(from)?.value() {
            Some(last @ ..MOST_MEMBERS) => {
                self.family.watch.spend(10 * last.max(0) as usize)?;
                (0..=last as i64).map(|step| from.shifted(step)).collect()
            }
            Some(_) => Err(Stop::TooLarge(format!("a range has more than {} members", grouped(MOST_MEMBERS)))),
            None => Err(Stop::Unsupported("it has a range whose length varies".into())),
        }
    }

    /// Every name of a list, after `mark`. Clocks keep their names, and have no indices.
    fn names(
        &mut self,
        tree: &Tree,
        name: &Indexed,
        mark: &str,
        clock: bool,
        scope: &Scope,
    ) -> Result<Vec<String>, Stop> {
        if clock && !name.indices.is_empty() {
            return Err(Stop::Unsupported(format!("the clock `{}` has an index", name.word.text)));
        } else if clock {
            self.family.watch.spend(10 * name.word.text.len())?;
            return Ok(vec![format!("{mark}{}", name.word.text)]);
        }
        let mut tuples = vec![Vec::new()];
        for range in &name.indices {
            let (from, to) = ends(self.case, tree, range, scope)?;
            let members = self.members(&from, &to)?;
            self.family.watch.spend(100 * name.indices.len() * tuples.len() * members.len())?;
            let longer =
                |tuple: Vec<Linear>| members.iter().map(move |last| [&tuple[..], std::slice::from_ref(last)].concat());
            tuples = tuples.into_iter().flat_map(longer).collect();
        }
        tuples.into_iter().map(|tuple| Ok(format!("{mark}{}", self.spell((name.word.text.clone(), tuple))?))).collect()
    }

    fn list(&mut self, tree: &Tree, names: &[Indexed], clock: bool, scope: &Scope) -> Result<String, Stop> {
        let names = names.iter().map(|name| self.names(tree, name, "", clock, scope));
        Ok(format!("[{}]", names.collect::<Result<Vec<_>, _>>()?.concat().join(",")))
    }

    fn labels<'l>(
        &mut self,
        tree: &Tree,
        labels: impl IntoIterator<Item = &'l ast::Label>,
        scope: &Scope,
    ) -> Result<String, Stop> {
        let mut all = Vec::new();
        for ast::Label { sign, name } in labels {
            let mark = match sign {
                Sign::Input => "?",
                Sign::Output => "!",
                Sign::Clock => "#",
            };
            all.extend(self.names(tree, name, mark, *sign == Sign::Clock, scope)?);
        }
        Ok(all.join(","))
    }

    fn arguments(&mut self, pairs: Vec<(Channel, Channel)>) -> Result<String, Stop> {
        let pairs =
            pairs.into_iter().map(|(formal, actual)| Ok(format!("{} = {}", self.spell(formal)?, self.spell(actual)?)));
        let pairs = pairs.collect::<Result<Vec<_>, Stop>>()?;
        Ok(if pairs.is_empty() { String::new() } else { format!("({})", pairs.join(",")) })
    }

    fn process(&mut self, tree: &Tree, id: ProcessId, scope: &Scope) -> Result<(), Stop> {
        self.family.watch.spend(50 + 5 * scope.len())?;
        let text = deep(|| match &tree[id].0 {
            Process::Zero(None) => Ok("0".to_owned()),
            Process::Zero(Some(horizon)) => Ok(format!("0_{}", self.list(tree, horizon, true, scope)?)),
            Process::Prefixed(chain, then) => {
                self.family.watch.spend(50 * chain.len())?;
                for prefix in chain {
                    let action =
                        if prefix.action.is_some() { self.labels(tree, &prefix.action, scope)? } else { "tau".into() };
                    let blockers = self.labels(tree, &prefix.blockers, scope)?;
                    self.text += &format!("{action}:[{blockers}]. ");
                }
                self.process(tree, *then, scope).map(|()| String::new())
            }
            Process::Joined(operator, parts) => {
                self.joined(*operator, parts, |this, &part| this.process(tree, part, scope))
            }
            Process::Bind { clocks, names, wildcards, body } => {
                self.text += "(";
                self.process(tree, *body, scope)?;
                for wildcard in wildcards {
                    let (number, _) = self.wildcards.insert_full((wildcard.word.text.clone(), wildcard.indices));
                    self.text += &format!(" \\ {{{number}}}");
                }
                Ok(format!(" {} {})", if *clocks { '/' } else { '\\' }, self.list(tree, names, *clocks, scope)?))
            }
            Process::Call(call) => self.call(tree, call, scope),
            Process::Copies(body, count) => {
                let count = copies(self.case, tree, *count, scope)?;
                self.copies(tree, *body, &count, scope)
            }
            Process::Loop { operator, index, range, body } => {
                let (from, to) = ends(self.case, tree, range, scope)?;
                let count = to.minus(&from)?.shifted(1)?;
                if *operator == Operator::Par && count.value().is_none() {
                    self.family.watch.spend((tree[id].1.end - tree[id].1.start) as usize)?;
                    if !mentions(tree, *body, &|name| *name == *index.text, &|_| false) {
                        return self.copies(tree, *body, &count, scope);
                    }
                }
                let members = self.members(&from, &to)?;
                self.joined(*operator, &members, |this, value| {
                    this.process(tree, *body, &[&scope[..], &[(index.text.clone(), value.clone())]].concat())
                })
            }
            Process::If(condition, then, otherwise) => {
                let holds = self.case.evaluate(tree, *condition, scope)?.value() == Some(1);
                self.process(tree, if holds { *then } else { *otherwise }, scope).map(|()| String::new())
            }
        })?;
        self.text += &text;
        Ok(())
    }

    /// Returns the text that is still to be added, as the next two do.
    fn joined<T>(
        &mut self,
        operator: Operator,
        parts: &[T],
        mut write: impl FnMut(&mut Self, &T) -> Result<(), Stop>,
    ) -> Result<String, Stop> {
        let (sign, unit) = if operator == Operator::Sum { (" + ", "0") } else { (" | ", "0_[]") };
        for (index, part) in parts.iter().enumerate() {
            self.text += if index == 0 { "(" } else { sign };
            write(self, part)?;
        }
        Ok(if parts.is_empty() { unit } else { ")" }.to_owned())
    }

    fn call(&mut self, tree: &Tree, call: &ast::Call, scope: &Scope) -> Result<String, Stop> {
        let template = self.family.syntax.templates[&call.name.word.text];
        let mut name = |name| channel(self.case, tree, name, scope);
        let values = name(&call.name)?.1;
        let mut pairs = Vec::new();
        for (formal, actual) in self.family.syntax.file.definitions[template].channels.iter().zip(&call.channels) {
            pairs.push(((formal.text.clone(), Vec::new()), name(actual)?));
        }
        for capture in &call.captures {
            pairs.push((name(&capture.formal)?, name(&capture.actual)?));
        }
        let horizon = call.horizon.as_ref().map(|horizon| self.list(tree, horizon, true, scope)).transpose()?;
        let number = self.instances.insert_full((template, values)).0;
        Ok(format!("P{number}{}{}", self.arguments(pairs)?, horizon.unwrap_or_default()))
    }

    fn copies(&mut self, tree: &Tree, body: ProcessId, count: &Linear, scope: &Scope) -> Result<String, Stop> {
        if !self.case.at_most(&1.into(), count)? {
            return Ok("0_[]".into());
        }
        let outer = std::mem::take(&mut self.text);
        self.process(tree, body, scope)?;
        let body = std::mem::replace(&mut self.text, outer);
        if let Some(count) = count.value() {
            return Ok(format!("(({body})^{count})"));
        }
        let mut least = 1;
        for step in (0..16).rev().map(|bit| 1 << bit) {
            least += if self.case.proves(&i64::from(least + step).into(), count)? { step } else { 0 };
        }
        self.unbounded.push((body, least));
        Ok(format!("More{}", self.unbounded.len() - 1))
    }
}
