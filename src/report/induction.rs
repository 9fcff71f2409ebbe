//! An invariant of all instances, in the model's words.

use crate::base::{Numbered, Ordered};
use crate::engines::every::Invariant;
use crate::kernel::every::format::Fact;
use crate::kernel::every::formula::Formula;
use crate::kernel::every::net::{Origin, StageId};
use crate::kernel::every::term::{Atom, Operation, Term};
use crate::model::Spt;
use crate::syntax::one_line;

const LETTERS: [&str; 8] = ["k", "j", "i", "h", "l", "p", "q", "r"];

struct Writer<'a> {
    model: &'a Spt,
    invariant: &'a Invariant,
    /// The names of variables. None is that of a parameter.
    letters: Vec<&'static str>,
}

/// One line for each fact, but that facts which differ only in their last stage share one.
pub fn facts(model: &Spt, invariant: &Invariant) -> Vec<String> {
    let letters = LETTERS.into_iter().filter(|&letter| !model.parameters.contains_key(letter)).collect();
    let writer = Writer { model, invariant, letters };
    let mut lines = Numbered::default();
    let mut patterns = Ordered::<_, Vec<StageId>>::default();
    for fact in &invariant.facts {
        match fact {
            Fact::Sum(weights, sum) => _ = lines.insert(writer.sum(weights, sum)),
            Fact::Always(when, alternatives) => _ = lines.insert(writer.always(when, alternatives)),
            Fact::Never(stages, formula) => {
                let (last, first) = stages.split_last().unwrap_or((&StageId(0), &[]));
                patterns.entry((first, formula, invariant.net[*last].arity)).or_default().push(*last);
            }
        }
    }
    lines.extend(patterns.iter().map(|((first, formula, _), last)| writer.never(first, last, formula)));
    lines.into_iter().collect()
}

/// `a, b or c`.
fn listed(items: impl IntoIterator<Item = String>, word: &str) -> String {
    let items = Vec::from_iter(Numbered::from_iter(items));
    match items.split_last() {
        Some((last, first @ [_, ..])) => format!("{} {word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

impl Writer<'_> {
    fn variables(&self, stage: StageId, first: u32) -> Vec<Term> {
        (first..first + self.invariant.net[stage].arity).map(Term::variable).collect()
    }

    fn sum(&self, weights: &[(StageId, Term)], sum: &Term) -> String {
        let thread = |stage: StageId| self.thread(stage, &self.variables(stage, 0));
        let stages = || listed(weights.iter().map(|&(stage, _)| thread(stage)), "or");
        let indexed = weights.iter().all(|&(stage, _)| self.invariant.net[stage].arity > 0);
        match sum.value() {
            _ if weights.iter().any(|(_, weight)| weight.value() != Some(1)) => {
                let each =
                    weights.iter().map(|(stage, weight)| format!("{} for each {}", self.term(weight), thread(*stage)));
                format!("{} add up to {}", listed(each, "and"), self.term(sum))
            }
            Some(0) => format!("no thread is at {}", stages()),
            Some(1) if indexed => format!("exactly one {} is at {}", self.atom(&Atom::Variable(0)), stages()),
            Some(1) => format!("exactly one thread is at {}", stages()),
            _ => format!("exactly {} threads are at {}", self.term(sum), stages()),
        }
    }

    fn always(&self, when: &Formula, alternatives: &[(StageId, Vec<Option<Term>>)]) -> String {
        let thread = |(stage, known): &(StageId, Vec<Option<Term>>)| {
            let free = self.variables(*stage, u32::from(!when.is_true())).into_iter().enumerate();
            self.thread(
                *stage,
                &Vec::from_iter(free.map(|(position, free)| known.get(position).cloned().flatten().unwrap_or(free))),
            )
        };
        let some = format!("some thread is at {}", listed(alternatives.iter().map(thread), "or"));
        if when.is_true() {
            some
        } else {
            format!("for each {} with {}, {some}", self.atom(&Atom::Variable(0)), self.formula(when))
        }
    }

    fn never(&self, first: &[StageId], last: &[StageId], formula: &Formula) -> String {
        let mut used = 0;
        let mut threads = Vec::new();
        for &stage in first {
            threads.push(self.thread(stage, &self.variables(stage, used)));
            used += self.invariant.net[stage].arity;
        }
        threads.push(listed(last.iter().map(|&stage| self.thread(stage, &self.variables(stage, used))), "or"));
        let condition = if formula.is_true() { String::new() } else { format!(", with {}", self.formula(formula)) };
        format!("never {}{condition}", threads.join(" beside "))
    }

    /// `Run{k}`, or within a definition `Run{k} (at !put)`.
    fn thread(&self, stage: StageId, arguments: &[Term]) -> String {
        let net = &self.invariant.net;
        let Origin { span, integers, channels } = &net[stage].origin;
        let syntax = &self.model.syntax;
        let holds =
            |body: crate::syntax::Span| body.source == span.source && body.start <= span.start && span.end <= body.end;
        let indexed = |stem: &str, indices: Vec<String>| {
            if indices.is_empty() { stem.to_owned() } else { format!("{stem}{{{}}}", indices.join(",")) }
        };
        let channel = |stem: crate::kernel::every::net::StemId, indices: &[Term]| {
            indexed(
                &net.stems[stem.0 as usize].text,
                indices.iter().map(|index| self.term(&index.with(arguments))).collect(),
            )
        };
        let actions = net[stage].branches.iter().take(3).map(|branch| match &branch.label {
            None => "tau".to_owned(),
            Some(label) => format!("{}{}", label.sign, net.stems[label.stem.0 as usize].text),
        });
        let actions = Vec::from_iter(Numbered::from_iter(actions)).join("+");
        let Some(definition) = syntax.file.definitions.iter().find(|one| holds(syntax.tree[one.body].1)) else {
            return if span.source == 0 {
                format!("`{}`", one_line(self.model.text(*span)))
            } else {
                format!("`{actions}`")
            };
        };
        // An integer that the rest of the thread does not read is not known.
        let integer = |name: &str| {
            integers
                .iter()
                .find(|(own, _)| **own == *name)
                .map_or("_".to_owned(), |(_, term)| self.term(&term.with(arguments)))
        };
        let mut text =
            indexed(&definition.name.text, definition.integers.iter().map(|name| integer(&name.text)).collect());
        if !definition.channels.is_empty() {
            let actual = |name: &str| {
                channels
                    .iter()
                    .find(|(own, ..)| **own == *name)
                    .map_or("_".to_owned(), |(_, stem, indices)| channel(*stem, indices))
            };
            text += &format!(
                "({})",
                definition.channels.iter().map(|name| actual(&name.text)).collect::<Vec<_>>().join(", ")
            );
        }
        match &actions[..] {
            _ if syntax.tree[definition.body].1 == *span => text,
            "" => format!("{text} (at its end)"),
            _ => format!("{text} (at {actions})"),
        }
    }

    fn formula(&self, formula: &Formula) -> String {
        let part = |inner: &Formula| match inner {
            Formula::All(_) | Formula::Any(_) => format!("({})", self.formula(inner)),
            Formula::Zero(_) | Formula::NotNegative(_) => self.formula(inner),
        };
        match formula {
            Formula::Zero(term) => self.comparison(term, ["==", "=="]),
            Formula::NotNegative(term) => self.comparison(term, [">=", "<="]),
            Formula::All(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" and "),
            Formula::Any(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" or "),
        }
    }

    /// With its last variable, or else its last atom, alone on the left.
    fn comparison(&self, term: &Term, [up, down]: [&str; 2]) -> String {
        let variable = term.factors().iter().rfind(|(atom, _)| matches!(atom, Atom::Variable(_)));
        let Some((atom, factor)) = variable.or(term.factors().last()) else {
            return format!("{} {up} 0", term.constant());
        };
        let left = Term::from(atom.clone()).times(factor.abs());
        let right = left.plus(-factor.signum(), term);
        format!("{} {} {}", self.term(&left), if *factor > 0 { up } else { down }, self.term(&right))
    }

    fn term(&self, term: &Term) -> String {
        let mut parts: Vec<_> = term.factors().iter().map(|(atom, factor)| (*factor, self.atom(atom))).collect();
        if term.constant() != 0 || parts.is_empty() {
            parts.push((term.constant(), String::new()));
        }
        parts.sort_by_key(|&(factor, _)| factor < 0);
        let part = |(factor, atom): &(i64, String)| {
            let sign = if *factor < 0 { "-" } else { "+" };
            match (factor.unsigned_abs(), &atom[..]) {
                (size, "") => format!("{sign}{size}"),
                (1, _) => format!("{sign}{atom}"),
                (size, _) => format!("{sign}{size}*{atom}"),
            }
        };
        parts.iter().map(part).collect::<String>().trim_start_matches('+').to_owned()
    }

    fn atom(&self, atom: &Atom) -> String {
        let named = self.invariant.net.parameters.iter().find(|(_, value)| *value == Term::from(atom.clone()));
        match (atom, named) {
            (Atom::Parameter(number), _) => self.invariant.parameters[*number as usize].clone(),
            (_, Some((name, _))) => name.to_string(),
            (Atom::Variable(number), _) => {
                self.letters.get(*number as usize).map_or_else(|| format!("x{number}"), |&letter| letter.to_owned())
            }
            (Atom::Apply(inner), _) => {
                let bracketed = |term: &Term| {
                    if term.factors().len() + usize::from(term.constant() != 0) > 1 {
                        format!("({})", self.term(term))
                    } else {
                        self.term(term)
                    }
                };
                let infix = |sign| format!("({}{sign}{})", bracketed(&inner.1), bracketed(&inner.2));
                match inner.0 {
                    Operation::Add => infix("+"),
                    Operation::Multiply => infix("*"),
                    Operation::Divide => infix("/"),
                    Operation::Remainder => infix("%"),
                    Operation::Max => format!("max({}, {})", self.term(&inner.1), self.term(&inner.2)),
                }
            }
            (Atom::Total(_), _) => "a total".to_owned(),
        }
    }
}
