//! Which of a file's goals some theorems leave open.
//!
//! An `.spt` file is only parsed for this, since its own instance may be far larger than those of the theorems.

use super::format::Verdict;
use super::theorem::{Theorem, headline};
use crate::input::{Goal, Model};
use crate::model::{Spt, Syntax};
use crate::syntax::{self, Diagnostic, Language, Source};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Goals {
    source: Source,
    pub goals: Vec<Goal>,
    syntax: Option<Arc<Syntax>>,
}

type Values = BTreeMap<String, i64>;

impl Goals {
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        let source = source.clone();
        if source.language() != Language::Spt {
            return Ok(Self { goals: Model::new(source.clone())?.goals, source, syntax: None });
        }
        let syntax = Syntax::parse(&source)?;
        Ok(Self { goals: Goal::stated(&syntax.file, &source), source, syntax: Some(syntax) })
    }

    /// The goals that no theorem settles, as the file states them.
    pub fn left(&self, theorems: &[Theorem], values: &[(String, i64)]) -> Result<Vec<String>, Diagnostic> {
        let declared = |name: &str| {
            self.syntax.iter().flat_map(|syntax| &syntax.file.parameters).any(|(own, _)| *own.text == *name)
        };
        if let Some((name, _)) = values.iter().find(|(name, _)| !declared(name)) {
            return Err(Diagnostic::error(format!("the model has no parameter `{name}`"))
                .hint("give --set a name that `param` declares"));
        }
        let mut left = Vec::new();
        for goal in &self.goals {
            let title = goal.with_formula(&self.title(goal)?);
            let about = |theorem: &&Theorem| theorem.property == goal.property && theorem.written == title;
            if !theorems.iter().filter(about).any(|theorem| self.settles(theorem, goal, values)) {
                let verb = if goal.prove { "prove" } else { "refute" };
                let for_all = Values::from_iter(goal.for_all.clone());
                // The file's own values need not be valid, if the claims set others.
                let fixed = self.parameters(values, &goal.for_all).unwrap_or_default();
                left.push(format!("{verb} {}", headline(goal.property, &title, &fixed, &for_all, None)));
            }
        }
        Ok(left)
    }

    pub fn title(&self, goal: &Goal) -> Result<String, Diagnostic> {
        let mut titles = Vec::new();
        for text in &goal.processes {
            titles.push(match (text, &self.syntax) {
                (Some(text), _) => syntax::title(text, self.source.language())?,
                (None, Some(syntax)) => syntax.main_title(&self.source)?,
                (None, None) => return Err(Diagnostic::fault("a goal names no process")),
            });
        }
        Ok(titles.join(", "))
    }

    /// The values of the parameters, but for those that vary with `for_all`.
    pub fn parameters(&self, values: &[(String, i64)], for_all: &[(String, i64)]) -> Result<Values, Diagnostic> {
        let Some(syntax) = &self.syntax else { return Ok(Values::new()) };
        Ok(Spt::outline(&self.source, syntax, values)?.fixed_parameters(for_all))
    }

    fn settles(&self, theorem: &Theorem, goal: &Goal, values: &[(String, i64)]) -> bool {
        // A file states its goals for the paper's rules.
        if theorem.enabling.is_some() {
            return false;
        }
        if goal.prove {
            // A proof modulo a coarser congruence says less, and a failure more.
            let proves = theorem.verdict == Verdict::Holds && theorem.modulo.is_none();
            return proves && self.covers(theorem, goal, values);
        }
        let own = |(name, least): &(String, i64)| {
            let value = *theorem.parameters.get(name)?;
            (value >= *least).then(|| (name.clone(), value))
        };
        let Some(instance) = goal.for_all.iter().map(own).collect::<Option<Vec<_>>>() else { return false };
        theorem.verdict == Verdict::Fails
            && self.parameters(&[values, &instance].concat(), &[]).is_ok_and(|all| all == theorem.parameters)
    }

    /// Whether each instance of the goal is one of the theorem.
    fn covers(&self, theorem: &Theorem, goal: &Goal, values: &[(String, i64)]) -> bool {
        let for_all = Vec::from_iter(theorem.for_all.clone());
        let (Ok(mut least), Ok(fixed)) = (self.parameters(values, &goal.for_all), self.parameters(values, &for_all))
        else {
            return false;
        };
        least.extend(goal.for_all.iter().cloned());
        fixed == theorem.parameters
            && goal.for_all.iter().all(|(name, _)| theorem.for_all.contains_key(name))
            && for_all.iter().all(|(name, bound)| least.get(name).is_some_and(|value| value >= bound))
    }
}
