//! Writes out the names in a formula, and pushes its negations inwards.

use super::grammar::{Argument, Definition, Modality, Shape, Word, Written, too_deep, too_large};
use super::{Actions, Formula, Node};
use crate::base::{Ordered, deep, limits};
use crate::syntax::ccs::is_upper;
use crate::syntax::cursor::Read;
use crate::syntax::nearest;
use std::rc::Rc;

/// The named formulas and sets that a formula may use.
#[derive(Default)]
pub struct Library<'a> {
    pub formulas: Ordered<&'a str, Read<Definition<'a>>>,
    pub sets: Ordered<String, Actions>,
}

enum Binding<'l, 'a> {
    Variable {
        binder: u32,
        negated: bool,
    },
    /// An argument, with the scope in which it is written.
    Formula(&'l Written<'a>, Scope<'l, 'a>),
    Actions(Actions),
}

#[derive(Clone, Default)]
struct Scope<'l, 'a> {
    /// The innermost comes last.
    bindings: Vec<(&'a str, Rc<Binding<'l, 'a>>)>,
    /// The definitions that it is inside.
    within: Vec<&'a str>,
}

impl<'l, 'a> Scope<'l, 'a> {
    fn get(&self, name: &str) -> Option<&Binding<'l, 'a>> {
        self.bindings.iter().rfind(|(own, _)| *own == name).map(|(_, binding)| &**binding)
    }
}

struct Resolver<'l, 'a> {
    library: &'l Library<'a>,
    nodes: Vec<Node>,
    /// The names given to the fixed points round the node in hand. They differ, so no variable is captured.
    binders: Vec<String>,
    size: usize,
    depth: usize,
}

impl<'a> Library<'a> {
    pub fn resolve(&self, formula: &Written<'a>) -> Read<Formula> {
        let mut resolver = Resolver { library: self, nodes: Vec::new(), binders: Vec::new(), size: 0, depth: 0 };
        resolver.add(formula, false, &Scope::default())?;
        Ok(Formula { nodes: resolver.nodes })
    }
}

impl Actions {
    fn add(&mut self, other: Self) {
        match (self.complement, other.complement) {
            (false, false) => self.listed.extend(other.listed),
            (true, _) => self.listed.retain(|action| !other.contains(action)),
            (false, true) => *self = Self { complement: true, listed: &other.listed - &self.listed },
        }
    }
}

fn co(action: &str) -> String {
    match action.strip_prefix('\'') {
        Some(name) => name.to_owned(),
        None if action == "tau" => action.to_owned(),
        None => format!("'{action}"),
    }
}

impl<'l, 'a> Resolver<'l, 'a> {
    fn grow(&mut self, word: &Word, size: usize) -> Read<()> {
        self.size += size;
        if self.size > limits::FORMULA_SIZE { Err(too_large(word)) } else { Ok(()) }
    }

    /// Takes the next number, for a node whose operands are still to come.
    fn reserve(&mut self) -> u32 {
        self.nodes.push(Node::Variable(0));
        self.nodes.len() as u32 - 1
    }

    fn add(&mut self, formula: &'l Written<'a>, negated: bool, scope: &Scope<'l, 'a>) -> Read<u32> {
        self.grow(&formula.word, 1 + formula.word.text.len() / 256)?;
        if self.depth >= limits::FORMULA_NESTING {
            return Err(too_deep(&formula.word));
        }
        self.depth += 1;
        let number = deep(|| self.add_shape(formula, negated, scope));
        self.depth -= 1;
        number
    }

    fn add_shape(&mut self, formula: &'l Written<'a>, negated: bool, scope: &Scope<'l, 'a>) -> Read<u32> {
        let number = self.nodes.len() as u32;
        let node = match &formula.shape {
            Shape::Not(inner) => return self.add(inner, !negated, scope),
            Shape::Name(arguments) => return self.add_name(&formula.word, arguments, negated, scope),
            Shape::Junction { every, parts } => {
                self.reserve();
                let parts = parts.iter().map(|part| self.add(part, negated, scope)).collect::<Read<_>>()?;
                Node::Junction { every: *every != negated, parts }
            }
            Shape::Modal { every, weak, actions, body } => {
                self.reserve();
                let every = *every != negated;
                let actions = self.actions(actions, scope)?;
                let settle = weak.then(|| self.reserve());
                let body = self.add(body, negated, scope)?;
                if let Some(settle) = settle {
                    self.nodes[settle as usize] = Node::Settle { every, body };
                }
                Node::Modal { every, weak: *weak, actions, body: settle.unwrap_or(body) }
            }
            Shape::Fixed { greatest, body } => {
                let mut inner = scope.clone();
                inner
                    .bindings
                    .push((formula.word.text, Rc::new(Binding::Variable { binder: self.reserve(), negated })));
                let mut name = formula.word.text.to_owned();
                while self.binders.contains(&name) {
                    name.push('\'');
                }
                self.binders.push(name.clone());
                let body = self.add(body, negated, &inner)?;
                self.binders.pop();
                Node::Fixed { greatest: *greatest != negated, name, body }
            }
        };
        self.nodes[number as usize] = node;
        Ok(number)
    }

    fn add_name(
        &mut self,
        word: &Word<'a>,
        arguments: &'l [Argument<'a>],
        negated: bool,
        scope: &Scope<'l, 'a>,
    ) -> Read<u32> {
        let name = word.text;
        let node = match (scope.get(name), self.library.formulas.get(name)) {
            (None, Some(definition)) => {
                let definition = definition.as_ref().map_err(Clone::clone)?;
                let inner = self.enter(word, definition, arguments, scope)?;
                return self.add(&definition.body, negated, &inner);
            }
            (None, None) if !["T", "F"].contains(&name) => {
                let known = scope.bindings.iter().map(|(own, _)| own).chain(self.library.formulas.keys()).copied();
                let hint =
                    nearest(name, known).map_or("define it".to_owned(), |near| format!("did you mean `{near}`?"));
                return Err(word.error(format!("the formula `{name:.80}` is not defined"), &hint));
            }
            _ if !arguments.is_empty() => return Err(word.error(format!("`{name}` takes no arguments"), "remove them")),
            (Some(Binding::Formula(formula, own)), _) => return self.add(formula, negated, own),
            (Some(Binding::Variable { binder, negated: own }), _) if *own == negated => Node::Variable(*binder),
            (Some(_), _) => {
                let message = format!("`{name}` is negated within its own fixed point, which then has no meaning");
                return Err(word.error(message, "put it under an even number of negations; `=>` negates its left side"));
            }
            (None, None) => Node::Junction { every: (name == "T") != negated, parts: Vec::new() },
        };
        self.nodes.push(node);
        Ok(self.nodes.len() as u32 - 1)
    }

    /// The scope of a definition's body.
    fn enter(
        &mut self,
        word: &Word<'a>,
        definition: &Definition<'a>,
        arguments: &'l [Argument<'a>],
        scope: &Scope<'l, 'a>,
    ) -> Read<Scope<'l, 'a>> {
        let name = word.text;
        let within = [&scope.within[..], &[name]].concat();
        if scope.within.contains(&name) {
            let message = format!("`{name}` is defined in terms of itself: {}", within.join(" → "));
            return Err(word.error(message, "nest the fixed points, as in `max(X. min(Y. F))`"));
        }
        if arguments.len() != definition.parameters.len() {
            let wanted = crate::base::counted(definition.parameters.len(), "argument");
            let message = format!("`{name}` takes {wanted}, but is given {}", arguments.len());
            return Err(word.error(message, "give one for each parameter; a list of actions needs braces"));
        }
        let mut bindings = Vec::new();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            self.grow(word, 1 + scope.bindings.len() / 64)?;
            let binding = match (is_upper(parameter.text), argument) {
                (true, Argument::Formula(formula)) => Binding::Formula(formula, scope.clone()),
                (false, Argument::Actions(modality)) => Binding::Actions(self.actions(modality, scope)?),
                (false, Argument::Formula(Written { word, shape: Shape::Name(none) })) if none.is_empty() => {
                    Binding::Actions(self.member(word, false, scope)?)
                }
                _ => {
                    let message = format!("the argument for `{}` of `{name}` is of the wrong kind", parameter.text);
                    return Err(word.error(message, "upper-case parameters are formulas, and lower-case ones actions"));
                }
            };
            bindings.push((parameter.text, Rc::new(binding)));
        }
        Ok(Scope { bindings, within })
    }

    fn actions(&mut self, modality: &Modality, scope: &Scope) -> Read<Actions> {
        let mut actions = Actions::default();
        for member in &modality.members {
            actions.add(self.member(member, modality.eps, scope)?);
        }
        actions.complement ^= modality.complement;
        Ok(actions)
    }

    fn member(&mut self, word: &Word, eps: bool, scope: &Scope) -> Read<Actions> {
        let one = |action: &str| Actions { complement: false, listed: [action.to_owned()].into() };
        let name = word.text.strip_prefix('\'').unwrap_or(word.text);
        let mut actions = match scope.get(name) {
            Some(Binding::Actions(actions)) => actions.clone(),
            _ if is_upper(name) => self.library.sets.get(name).cloned().ok_or_else(|| {
                let hint = "actions start with a lower-case letter; put any other label in double quotes";
                word.error(format!("the set `{name:.80}` is not defined"), hint)
            })?,
            _ if name.starts_with('"') => one(name.trim_matches('"')),
            _ if name == "τ" || eps && name == "eps" => one("tau"),
            _ => one(&name.replace(' ', "")),
        };
        if name != word.text {
            actions.listed = actions.listed.iter().map(|action| co(action)).collect();
        }
        self.grow(word, actions.listed.iter().map(|action| 1 + action.len() / 256).sum())?;
        Ok(actions)
    }
}
