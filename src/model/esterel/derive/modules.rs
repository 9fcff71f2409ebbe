//! Gives a meaning to what a module declares: as the main one, or at a `run` with its renamings.

use super::super::data::Term;
use super::super::scope::{Routine, Signature, Typed};
use super::super::value::Type;
use super::{Built, Deriver};
use crate::base::{Numbered, Ordered};
use crate::syntax::Diagnostic;
use crate::syntax::ast::Word;
use crate::syntax::esterel::{self, Actual, Direction, Kind, Module, Operator, Renaming, Signal, Variable};

/// By the kind and the name of what is renamed.
type Actuals<'e> = Ordered<(Kind, &'e str), &'e Actual>;

fn declared(module: &Module, kind: Kind) -> Vec<&Word> {
    match kind {
        Kind::Signal => module.signals.iter().map(|(signal, _)| &signal.name).collect(),
        Kind::Type => module.types.iter().collect(),
        Kind::Constant => module.constants.iter().map(|constant| &constant.name).collect(),
        Kind::Function | Kind::Procedure | Kind::Task => {
            module.routines.iter().filter(|routine| routine.kind == kind).map(|routine| &routine.name).collect()
        }
    }
}

fn renamed<'e>(actuals: &Actuals<'e>, kind: Kind, formal: &'e Word) -> Option<&'e Word> {
    match *actuals.get(&(kind, &*formal.text))? {
        Actual::Name(name) => Some(name),
        Actual::Term(_) => None,
    }
}

impl<'e> Deriver<'e> {
    /// Declares all that the main module does.
    pub(super) fn interface(&mut self, module: &'e Module) -> Built<()> {
        let actuals = self.actuals(module, &[])?;
        self.declare_data(module, &actuals)?;
        for (signal, direction) in &module.signals {
            let (number, valued) = self.declare(signal, true)?;
            self.program.signals[number].is_sensor = *direction == Direction::Sensor;
            if let Some((cell, Some(initial))) = valued {
                self.program.data.initial.push((cell, initial));
            }
        }
        // Only now, since an initial value of the interface can read no signal.
        for (number, (signal, _)) in module.signals.iter().enumerate() {
            self.scope.signals.open(&signal.name.text, Some(number));
        }
        Ok(())
    }

    pub(super) fn run(&mut self, name: &'e Word, renamings: &'e [Renaming]) -> Built {
        let modules = &self.esterel.file.modules;
        let module = modules.get(&name.text).ok_or_else(|| {
            let error = self.unknown("module", name, modules.keys());
            error.note("a module in another file needs --with FILE")
        })?;
        if let Some(first) = self.running.get_index_of(&*name.text) {
            let cycle: Vec<_> = self.running.iter().skip(first).copied().collect();
            let message = format!("a module runs itself: {} → {}", cycle.join(" → "), name.text);
            return Err(self.esterel.error(
                name.span,
                message,
                "`run` copies a module's text, so it cannot recur: use `loop`",
            ));
        }
        let actuals = self.actuals(module, renamings)?;
        self.callers.push(std::mem::take(&mut self.scope));
        self.declare_data(module, &actuals)?;
        for (formal, _) in &module.signals {
            // A signal that is not renamed is the one of its name here.
            let same = Word { span: name.span, ..formal.name.clone() };
            self.bind(formal, renamed(&actuals, Kind::Signal, &formal.name).unwrap_or(&same))?;
        }
        self.program.size += module.signals.len();
        self.program.modules.push(name.text.clone());
        self.running.insert(&name.text);
        let body = self.statement(module.body)?;
        self.running.pop();
        self.scope = self.callers.pop().unwrap_or_default();
        Ok(body)
    }

    /// Also checks that no name is declared or renamed twice.
    fn actuals(&self, module: &Module, renamings: &'e [Renaming]) -> Built<Actuals<'e>> {
        for kind in Kind::ALL {
            let mut formals =
                renamings.iter().filter(|renaming| renaming.kind == kind).map(|renaming| &renaming.formal);
            let names = declared(module, kind);
            self.distinct(formals.clone(), "renamed")?;
            self.distinct(names.iter().copied(), "declared")?;
            let names: Numbered<_> = names.into_iter().map(|name| &name.text).collect();
            if let Some(formal) = formals.find(|formal| !names.contains(&formal.text)) {
                let message = format!("the module `{}` has no {} `{}`", module.name.text, kind.keyword(), formal.text);
                return Err(Diagnostic { message, ..self.unknown(kind.keyword(), formal, names.into_iter()) });
            }
        }
        Ok(renamings.iter().map(|Renaming { kind, actual, formal }| ((*kind, &*formal.text), actual)).collect())
    }

    /// Resolves names as they are at the `run` in hand.
    fn in_caller<T>(&mut self, resolve: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        let caller = self.callers.pop().unwrap_or_default();
        let own = std::mem::replace(&mut self.scope, caller);
        let resolved = resolve(self);
        self.callers.push(std::mem::replace(&mut self.scope, own));
        resolved
    }

    /// The caller's signal keeps its own initial value and combination.
    fn bind(&mut self, formal: &Signal, actual: &Word) -> Built<()> {
        let signal = self.in_caller(|this| this.signal(actual))?;
        if let Some(of) = &formal.of {
            let expected = self.type_named(of)?;
            let found = signal.and_then(|signal| self.program.signals[signal].cell).map(|cell| self.type_in(cell));
            if found.as_ref() != Some(&expected) {
                let found = found.map_or("is pure".to_owned(), |found| format!("has type `{}`", found.name()));
                let wanted = format!("the module's signal `{}` has type `{}`", formal.name.text, expected.name());
                let message = format!("`{}` {found}, and {wanted}", actual.text);
                return Err(self.esterel.error(actual.span, message, "give the two one type"));
            }
        }
        self.scope.signals.open(&formal.name.text, signal);
        Ok(())
    }

    /// What is not renamed is that of its name in the nearest caller that has one, and otherwise the host's.
    fn declare_data(&mut self, module: &'e Module, actuals: &Actuals<'e>) -> Built<()> {
        let count = module.types.len() + module.routines.len() + module.constants.len();
        self.program.size += count * (1 + self.callers.len() / 16);
        for name in &module.types {
            let inherited = self.callers.iter().rev().find_map(|scope| scope.types.get(&name.text)).cloned();
            let meaning = match renamed(actuals, Kind::Type, name) {
                Some(actual) => self.in_caller(|this| this.type_named(actual))?,
                None => inherited.unwrap_or_else(|| Type::Host(name.text.clone())),
            };
            self.scope.types.insert(name.text.clone(), meaning);
        }
        for routine in &module.routines {
            let meaning = self.meaning_of_routine(routine, renamed(actuals, routine.kind, &routine.name))?;
            self.scope.routines.insert((routine.kind, routine.name.text.clone()), meaning);
        }
        for constant in &module.constants {
            let actual = actuals.get(&(Kind::Constant, &*constant.name.text)).copied();
            let meaning = self.meaning_of_constant(constant, actual)?;
            self.scope.constants.insert(constant.name.text.clone(), meaning);
        }
        Ok(())
    }

    fn meaning_of_constant(&mut self, constant: &Variable, actual: Option<&Actual>) -> Built<Typed> {
        let Variable { name, initial, of } = constant;
        let of = self.type_named(of)?;
        let inherited = self.callers.iter().rev().find_map(|scope| scope.constants.get(&name.text));
        let inherited = inherited.filter(|typed| typed.of == of).map(|typed| typed.term);
        let term = match (actual, initial, inherited) {
            (Some(Actual::Term(term)), ..) => self.in_caller(|this| this.constant(&of, *term))?,
            (_, Some(term), _) => self.constant(&of, *term)?,
            (_, None, Some(term)) => term,
            (_, None, None) => self.add_term(Term::Host(name.text.clone(), Vec::new()), name.span),
        };
        Ok(Typed { term, of })
    }

    fn meaning_of_routine(&mut self, routine: &esterel::Routine, actual: Option<&Word>) -> Built<Routine> {
        self.program.size += routine.references.len() + routine.arguments.len();
        let types = |names: &[Word]| names.iter().map(|name| self.type_named(name)).collect::<Built<Vec<_>>>();
        let signature = Signature {
            references: types(&routine.references)?,
            arguments: types(&routine.arguments)?,
            result: routine.result.as_ref().map(|name| self.type_named(name)).transpose()?,
        };
        let Some(actual) = actual else {
            let key = (routine.kind, routine.name.text.clone());
            let inherited = self.callers.iter().rev().find_map(|scope| scope.routines.get(&key));
            let inherited = inherited.filter(|other| other.signature == signature).cloned();
            return Ok(inherited.unwrap_or(Routine { name: key.1, signature, operator: None }));
        };
        let found = match Operator::of(&actual.text) {
            Some(operator) => {
                let fits = matches!(&signature.arguments[..], [left, right] if left == right && left.after(operator) == signature.result);
                fits.then(|| Routine { name: actual.text.clone(), signature, operator: Some(operator) })
            }
            None => {
                let other = self.in_caller(|this| this.routine(routine.kind, actual))?;
                (other.signature == signature).then_some(other)
            }
        };
        found.ok_or_else(|| {
            let message = format!("`{}` does not have the types of the module's `{}`", actual.text, routine.name.text);
            self.esterel.error(actual.span, message, "give the two the same types, or rename the types too")
        })
    }
}
