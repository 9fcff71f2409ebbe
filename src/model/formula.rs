//! The formula of a goal, at the model's values of its parameters.

use super::Spt;
use super::evaluate::evaluate;
use super::name::spell;
use super::resolve::Resolver;
use crate::syntax::ast::{Process, Range};
use crate::syntax::formula::{Formula, Node, spelled};
use crate::syntax::{Diagnostic, Source, parse_process};

const HINT: &str = "an index in a formula is an integer expression over the parameters, as in `!a{n-1}`";

impl Spt {
    /// Reads a formula, and gives each index of an action its value. An error has no place.
    pub fn formula(&self, text: &str) -> Result<Formula, Diagnostic> {
        let mut formula = Formula::parse(text)?;
        for node in &mut formula.nodes {
            if let Node::Modal { actions, .. } = node {
                actions.listed = actions.listed.iter().map(|action| self.action(action)).collect::<Result<_, _>>()?;
            }
        }
        Ok(formula)
    }

    /// A label that needs quotes is no action of the calculus, and stays as it is.
    fn action(&self, text: &str) -> Result<String, Diagnostic> {
        let is_action = text.starts_with(['?', '!', '#']) && spelled(text) == text;
        let Some((stem, _)) = text.split_once('{').filter(|_| is_action) else { return Ok(text.to_owned()) };
        let invalid = |cause: &str| Diagnostic::error(format!("`{text:.80}` in the formula: {cause}")).hint(HINT);
        let retold = |error: Diagnostic| if error.stop.is_some() { error } else { invalid(&error.message) };
        let source = Source::new("<formula>", &format!("{text}. 0"))?;
        let (tree, process) = parse_process(&source, 0).map_err(retold)?;
        Resolver::new(&Self::empty(source, self.syntax.clone()), &tree).process(process).map_err(retold)?;
        let label = match &tree[process].0 {
            Process::Prefixed(prefixes, _) => prefixes[0].action.as_ref(),
            _ => None,
        };
        let value = |&Range { from, .. }: &Range| {
            let fault = |(_, cause, _)| self.in_context(invalid(cause), None);
            evaluate(&tree, from, &|name| self.parameters[name]).map_err(fault)
        };
        let ranges = &label.ok_or_else(|| invalid("it is not one action"))?.name.indices;
        Ok(spell(stem, &ranges.iter().map(value).collect::<Result<Vec<_>, _>>()?))
    }
}
