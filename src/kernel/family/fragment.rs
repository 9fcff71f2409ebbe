//! A piece of a family's text with what is known round it, and the parts that it splits into.

use super::EFFORT;
use super::case::{Case, Scope};
use super::linear::Linear;
use super::survey::Survey;
use crate::base::{Stop, Watch};
use crate::kernel::Template;
use crate::model::{Spt, Syntax};
use crate::syntax::ast::{self, Indexed, Operator, Process, ProcessId, Tree};
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

/// A channel whose indices have no value yet.
pub type Channel = (Arc<str>, Vec<Linear>);

/// A process for all values of some parameters.
pub struct Family<'a> {
    pub syntax: &'a Syntax,
    pub survey: Survey,
    pub watch: Rc<Watch>,
    /// The parameters that differ between instances.
    varying: BTreeSet<String>,
    subject: (&'a Tree, ProcessId),
    for_all: &'a [(String, i64)],
    model: &'a Spt,
}

#[derive(Clone)]
pub struct Fragment<'a> {
    pub tree: &'a Tree,
    pub process: ProcessId,
    /// The parameters of the file come first.
    pub scope: Scope,
    pub case: Case,
    /// The definition in whose body it stands.
    pub owner: Option<usize>,
    /// The calls that led here, outermost first: each formal with its actual.
    pub calls: Vec<Vec<(Arc<str>, Channel)>>,
}

/// One way for a fragment to be a parallel composition under restrictions.
pub struct Split<'a> {
    pub parts: Vec<Fragment<'a>>,
    /// Whether there may be more than one of each part. There is at least one.
    pub repeated: bool,
}

impl<'a> Family<'a> {
    pub fn new(template: &'a Template, watch: &Watch) -> Result<Self, Stop> {
        let Template { model, ref for_all, .. } = *template;
        let subject = (&template.tree, template.process);
        let varying = model.varying(for_all);
        let watch = Rc::new(watch.allowing(EFFORT));
        let survey = Survey::new(&model.syntax, subject, &|name| varying.contains(name), &watch)?;
        Ok(Self { syntax: &model.syntax, survey, watch, varying, subject, for_all, model })
    }

    /// The whole process, for each case that the parameters fall into.
    pub fn roots(&self) -> Result<Vec<Fragment<'a>>, Stop> {
        Case::new(self.watch.clone()).split(|case| {
            let mut scope = Scope::new();
            self.watch.spend(20 * self.syntax.file.parameters.len())?;
            for (name, default) in &self.syntax.file.parameters {
                let value = match self.for_all.iter().find(|(other, _)| **other == *name.text) {
                    Some(&(_, least)) => {
                        let value = case.fresh();
                        case.assume(&least.into(), &value).map(|()| value)?
                    }
                    None if self.varying.contains(&*name.text) => case.evaluate(&self.syntax.tree, *default, &scope)?,
                    None => self.model.parameters[&*name.text].into(),
                };
                scope.push((name.text.clone(), value));
            }
            let (tree, process) = self.subject;
            Ok(Fragment { tree, process, scope, case: case.clone(), owner: None, calls: Vec::new() })
        })
    }

    /// The scope of a definition's body.
    pub fn scope(&self, outer: &Scope, template: usize, values: &[Linear]) -> Scope {
        let own = self.syntax.file.definitions[template].integers.iter().map(|word| word.text.clone());
        outer[..self.syntax.file.parameters.len()].iter().cloned().chain(own.zip(values.iter().cloned())).collect()
    }

    /// Every instance of the fragment is as one of the splits says. `None` for a thread or a hiding.
    pub fn splits(&self, fragment: &Fragment<'a>) -> Result<Option<Vec<Split<'a>>>, Stop> {
        let splits = fragment.case.split(|case| {
            let Some((parts, repeated)) = self.split(fragment, case)? else { return Ok(None) };
            let parts = parts.into_iter().map(|part| Fragment { case: case.clone(), ..part }).collect();
            Ok(Some(Split { parts, repeated }))
        })?;
        Ok(splits.into_iter().collect())
    }

    fn split(&self, whole: &Fragment<'a>, case: &mut Case) -> Result<Option<(Vec<Fragment<'a>>, bool)>, Stop> {
        let tree = whole.tree;
        let scope = &whole.scope;
        let one = Linear::from(1);
        let part = |process: &ProcessId| Fragment { process: *process, ..whole.clone() };
        let size = 10 + scope.len() + case.size() + whole.calls.iter().map(Vec::len).sum::<usize>();
        self.watch.spend(20 * size * tree[whole.process].0.operands().len().max(1))?;
        Ok(Some(match &tree[whole.process].0 {
            Process::Joined(Operator::Par, parts) => (parts.iter().map(part).collect(), false),
            Process::If(condition, then, otherwise) => {
                let holds = case.evaluate(tree, *condition, scope)?.value() == Some(1);
                (vec![part(if holds { then } else { otherwise })], false)
            }
            Process::Bind { clocks: false, names, wildcards, body } => {
                // A restriction preserves coherence, and so is dropped. That must not join its names to outer ones.
                let passed = || whole.calls.iter().flatten().flat_map(|(formal, (actual, _))| [formal, actual]);
                let mut words = names.iter().map(|name| &name.word).chain(wildcards.iter().map(|one| &one.word));
                if let Some(word) = words.find(|word| passed().any(|stem| *stem == word.text)) {
                    return Err(Stop::Unsupported(format!("`{}` is both restricted and passed in", word.text)));
                }
                // The names matter no further, but an index that has no value would leave no instance to speak of.
                for range in names.iter().flat_map(|name| &name.indices) {
                    case.split(|case| ends(case, tree, range, scope))?;
                }
                (vec![part(body)], false)
            }
            Process::Copies(body, count) => {
                let count = copies(case, tree, *count, scope)?;
                (Vec::from_iter(case.at_most(&one, &count)?.then(|| part(body))), !case.proves(&count, &one)?)
            }
            Process::Loop { operator: Operator::Par, index, range, body } => {
                let (from, to) = ends(case, tree, range, scope)?;
                let mut part = part(body);
                if !case.at_most(&from, &to)? {
                    return Ok(Some((Vec::new(), false)));
                }
                let repeated = !case.proves(&to, &from)?;
                let value = case.fresh();
                case.assume(&from, &value).and(case.assume(&value, &to))?;
                part.scope.push((index.text.clone(), value));
                (vec![part], repeated)
            }
            Process::Call(call) if call.captures.is_empty() => {
                let template = self.syntax.templates[&call.name.word.text];
                let definition = &self.syntax.file.definitions[template];
                let mut inner = whole.clone();
                let actuals = call.channels.iter().map(|name| channel(case, tree, name, scope));
                let formals = definition.channels.iter().map(|word| word.text.clone());
                inner.calls.push(formals.zip(actuals.collect::<Result<Vec<_>, _>>()?).collect());
                inner.scope = self.scope(scope, template, &channel(case, tree, &call.name, scope)?.1);
                inner.tree = &self.syntax.tree;
                inner.process = definition.body;
                inner.owner = Some(template);
                (vec![inner], false)
            }
            _ => return Ok(None),
        }))
    }
}

/// A name whose indices are no ranges.
pub fn channel(case: &mut Case, tree: &Tree, name: &Indexed, scope: &Scope) -> Result<Channel, Stop> {
    let indices = name.indices.iter().map(|range| case.evaluate(tree, range.from, scope));
    Ok((name.word.text.clone(), indices.collect::<Result<_, _>>()?))
}

pub fn ends(case: &mut Case, tree: &Tree, range: &ast::Range, scope: &Scope) -> Result<(Linear, Linear), Stop> {
    let from = case.evaluate(tree, range.from, scope)?;
    Ok((from.clone(), range.to.map_or(Ok(from), |to| case.evaluate(tree, to, scope))?))
}

pub fn copies(case: &mut Case, tree: &Tree, count: ast::IntegerId, scope: &Scope) -> Result<Linear, Stop> {
    let count = case.evaluate(tree, count, scope)?;
    case.proves(&0.into(), &count)?.then_some(count).ok_or_else(|| Stop::Unsupported("a count may be negative".into()))
}
