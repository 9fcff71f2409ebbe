//! Spreads a process into its threads: through calls, conditions, loops and binders, up to the prefixes.

use super::build::{Builder, Maker};
use super::formula::Formula;
use super::net::{Gift, Outcome, Range, StemId};
use super::scope::{Piece, Scope, Spelling};
use super::term::{Operation, Term};
use crate::base::{Numbered, Stop, deep};
use crate::syntax::Span;
use crate::syntax::ast::{Call, Operator, Process, ProcessId, Wildcard};

const MOST_OUTCOMES: usize = 64;
/// How often a definition is entered on the way to a thread before it counts as recursive.
const MOST_UNFOLDINGS: usize = 2;

/// What stands round a piece.
#[derive(Clone)]
pub struct Position {
    /// Its horizon, if the way here has kept it.
    horizon: Option<Vec<StemId>>,
    /// The loops round it.
    ranges: Vec<Range>,
    /// The conditions on the way here.
    known: Formula,
    /// The bodies of the calls on the way here.
    calls: Vec<ProcessId>,
    /// Whether it is entered once for each round of its loops: it is neither after a prefix nor within recursion.
    once: bool,
    /// Whether nothing stands beside it, and no condition above it.
    whole: bool,
}

impl Position {
    pub fn first() -> Self {
        Self { horizon: None, ranges: Vec::new(), known: true.into(), calls: Vec::new(), once: true, whole: true }
    }

    pub fn after(horizon: &[StemId]) -> Self {
        Self { horizon: Some(horizon.to_vec()), once: false, whole: false, ..Self::first() }
    }

    fn beside_others(&self) -> Self {
        Self { horizon: None, whole: false, ..self.clone() }
    }
}

pub struct Spread<'b, 'a> {
    builder: &'b mut Builder<'a>,
    /// The recursive definitions that have been spread with any integers, each with the stems of its names.
    recursive: Numbered<(ProcessId, Vec<(Spelling, StemId)>)>,
    /// Their threads.
    loose: Vec<Gift>,
    opens: bool,
}

fn certain(gifts: Vec<Gift>) -> Vec<Outcome> {
    vec![Outcome { guard: true.into(), gifts }]
}

/// The gifts of all outcomes, each with the guard of its own.
fn conditional(outcomes: Vec<Outcome>) -> impl Iterator<Item = Gift> {
    outcomes.into_iter().flat_map(|Outcome { guard, gifts }| {
        gifts.into_iter().map(move |gift| Gift {
            count: gift.count.filter(|_| guard.is_true()),
            guard: guard.clone().and(gift.guard),
            ..gift
        })
    })
}

impl<'b, 'a> Spread<'b, 'a> {
    /// The outcomes of a piece, and whether it opens a binder after a prefix or within recursion.
    pub fn run(
        builder: &'b mut Builder<'a>,
        piece: Piece,
        scope: Scope,
        at: Position,
    ) -> Result<(Vec<Outcome>, bool), Stop> {
        let mut this = Self { builder, recursive: Numbered::default(), loose: Vec::new(), opens: false };
        let mut outcomes = this.piece(piece, &scope, &at)?;
        outcomes.iter_mut().for_each(|outcome| outcome.gifts.extend(this.loose.iter().cloned()));
        Ok((outcomes, this.opens))
    }

    fn process(&mut self, process: ProcessId, scope: &Scope, at: &Position) -> Result<Vec<Outcome>, Stop> {
        deep(|| self.piece(Piece { process, skipped: 0 }, scope, at))
    }

    fn piece(&mut self, piece: Piece, scope: &Scope, at: &Position) -> Result<Vec<Outcome>, Stop> {
        let tree = self.builder.tree;
        self.builder.watch.spend(100)?;
        let outcomes = match &tree[piece.process].0 {
            Process::Zero(_)
            | Process::Prefixed(..)
            | Process::Joined(Operator::Sum, _)
            | Process::Loop { operator: Operator::Sum, .. } => self.thread(piece, scope, at)?,
            Process::Joined(Operator::Par, parts) => {
                let parts = parts
                    .iter()
                    .map(|&part| self.process(part, scope, &at.beside_others()))
                    .collect::<Result<_, _>>()?;
                self.beside(parts)?
            }
            Process::If(condition, then, otherwise) => {
                let condition = self.builder.evaluator(scope).condition(*condition);
                [self.when(condition.clone(), *then, scope, at)?, self.when(!condition, *otherwise, scope, at)?]
                    .concat()
            }
            Process::Loop { operator: Operator::Par, index, range, body } => {
                let mut rounds = Vec::new();
                for (value, range) in self.builder.rounds(range, scope) {
                    let mut inner = scope.clone();
                    inner.integers.insert(index.text.clone(), value);
                    rounds.push(self.repeated(range, *body, &inner, at)?);
                }
                self.beside(rounds)?
            }
            Process::Copies(body, count) => {
                let range = Range {
                    to: self.builder.evaluator(scope).term(*count),
                    from: 1.into(),
                    variable: self.builder.fresh(),
                };
                self.repeated(Some(range), *body, scope, at)?
            }
            Process::Bind { clocks, names, wildcards, body } => {
                let mut inner = scope.clone();
                let at = Position { horizon: at.horizon.clone().filter(|_| !clocks), ..at.clone() };
                let older = self.builder.stems.len();
                for name in names {
                    let ends = self.builder.evaluator(scope).ends(name);
                    let name = (Spelling::of(name, *clocks), name.word.span);
                    self.bind((piece.process, older), name, ends, &mut inner, &at)?;
                }
                for Wildcard { word, indices } in wildcards {
                    let name = (Spelling { text: word.text.clone(), indices: *indices, clock: false }, word.span);
                    self.bind((piece.process, older), name, Default::default(), &mut inner, &at)?;
                }
                self.process(*body, &inner, &at)?
            }
            Process::Call(call) => self.call(call, scope, at)?,
        };
        if outcomes.len() > MOST_OUTCOMES {
            return Err(too_many_outcomes());
        }
        Ok(outcomes)
    }

    fn horizon(&mut self, names: impl IntoIterator<Item = Spelling>, scope: &Scope) -> Vec<StemId> {
        let mut clocks: Vec<_> = names.into_iter().map(|name| self.builder.resolve(name, scope).0).collect();
        clocks.sort_unstable();
        clocks.dedup();
        clocks
    }

    fn thread(&mut self, piece: Piece, scope: &Scope, at: &Position) -> Result<Vec<Outcome>, Stop> {
        let (process, span) = &self.builder.tree[piece.process];
        let horizon = match &at.horizon {
            Some(known) => known.clone(),
            None => {
                let what =
                    "the clocks of this thread may depend on the instance: state them where it is called, as in `P[c]`";
                let names = self.builder.horizon(piece.process, scope, &at.known)?;
                let names = names.ok_or_else(|| self.builder.unsupported(*span, what))?;
                self.horizon(names.iter().map(|name| Spelling::plain(name, true)), scope)
            }
        };
        if horizon.is_empty() && matches!(process, Process::Zero(_)) {
            return Ok(certain(Vec::new()));
        }
        let (stage, arguments) = self.builder.place(piece, scope, horizon)?;
        Ok(certain(vec![Gift {
            stage,
            arguments,
            ranges: Vec::new(),
            guard: true.into(),
            count: Some(1.into()),
            loose: None,
        }]))
    }

    fn when(
        &mut self,
        condition: Formula,
        process: ProcessId,
        scope: &Scope,
        at: &Position,
    ) -> Result<Vec<Outcome>, Stop> {
        let at = Position { known: at.known.clone().and(condition.clone()), whole: false, ..at.clone() };
        if self.builder.excludes(at.known.clone())? {
            return Ok(Vec::new());
        }
        let outcomes = self.process(process, scope, &at)?.into_iter();
        Ok(outcomes.map(|outcome| Outcome { guard: condition.clone().and(outcome.guard), ..outcome }).collect())
    }

    fn beside(&mut self, parts: Vec<Vec<Outcome>>) -> Result<Vec<Outcome>, Stop> {
        let mut all = certain(Vec::new());
        for part in parts {
            if all.len() * part.len() > MOST_OUTCOMES {
                return Err(too_many_outcomes());
            }
            let join = |one: &Outcome, other: &Outcome| Outcome {
                guard: one.guard.clone().and(other.guard.clone()),
                gifts: [&one.gifts[..], &other.gifts].concat(),
            };
            all = all.iter().flat_map(|one| part.iter().map(move |other| join(one, other))).collect();
            self.builder.watch.spend(all.iter().map(|outcome| 10 * outcome.gifts.len()).sum())?;
        }
        Ok(all)
    }

    /// One round of a loop, or with a range all of them.
    fn repeated(
        &mut self,
        range: Option<Range>,
        body: ProcessId,
        scope: &Scope,
        at: &Position,
    ) -> Result<Vec<Outcome>, Stop> {
        let mut at = at.beside_others();
        let Some(range) = range else { return self.process(body, scope, &at) };
        at.ranges.push(range.clone());
        at.known = at.known.and(range.holds());
        let rounds = Term::apply(Operation::Max, &0.into(), &(&range.to - &range.from).shifted(1));
        let gifts = conditional(self.process(body, scope, &at)?).map(|gift| Gift {
            count: gift
                .count
                .filter(|each| !each.reads(&|own| own == range.variable))
                .map(|each| Term::apply(Operation::Multiply, &rounds, &each)),
            guard: range.holds().and(gift.guard),
            ranges: [vec![range.clone()], gift.ranges].concat(),
            ..gift
        });
        Ok(certain(gifts.collect()))
    }

    /// `older` is the number of stems before this binder. `from` and `to` bound the indices, and are empty for a wildcard.
    fn bind(
        &mut self,
        (binder, older): (ProcessId, usize),
        (spelling, span): (Spelling, Span),
        [from, to]: [Vec<Term>; 2],
        scope: &mut Scope,
        at: &Position,
    ) -> Result<(), Stop> {
        let once = at.once;
        let new = Maker::Once(self.builder.stems.len());
        if (spelling.clock || spelling.indices > 0) && !(once && at.ranges.is_empty()) {
            let what =
                "a hiding, or a restriction of a name with indices, stands in a loop, in recursion or after a prefix";
            return Err(self.builder.unsupported(span, what));
        } else if spelling.indices > 0 {
            let within = (0..)
                .zip(from.iter().zip(&to))
                .map(|(index, (from, to))| Formula::between(from, &Term::variable(index), to));
            // One binder may list several parts of a family, and so may binders round the whole process.
            // But a name that a call has passed in is not this binder's, whatever its indices.
            let is_passed = |stem: StemId| scope.names.iter().any(|(name, (own, _))| *own == stem && *name != spelling);
            let may_join = |&stem: &StemId| stem.0 as usize >= older || at.whole && !is_passed(stem);
            let same = scope.names.get(&spelling).map(|&(stem, _)| stem).filter(may_join);
            let stem = same.unwrap_or_else(|| self.builder.stem(spelling.clone(), new, false));
            // What an outer binder has bound stays bound.
            let (outer, _) = scope.names.get(&spelling).cloned().unwrap_or((stem, Vec::new()));
            self.builder.stems[stem.0 as usize] = self.builder.stems[outer.0 as usize].clone().or(Formula::all(within));
            scope.names.insert(spelling, (stem, Vec::new()));
            return Ok(());
        }
        let mut indices: Vec<_> = at.ranges.iter().map(|range| Term::variable(range.variable)).collect();
        if !once {
            let instance = self.builder.fresh();
            indices.push(Term::variable(instance));
            self.opens = true;
        }
        let stem =
            self.builder.stem(spelling.clone(), if once { new } else { Maker::Again(binder, indices.len()) }, true);
        scope.names.insert(spelling, (stem, indices));
        Ok(())
    }

    fn call(&mut self, call: &Call, scope: &Scope, at: &Position) -> Result<Vec<Outcome>, Stop> {
        let (body, inner) = self.builder.enter(call, scope)?;
        let mut at = at.clone();
        if let Some(stated) = &call.horizon {
            at.horizon = Some(self.horizon(stated.iter().map(|name| Spelling::of(name, true)), scope));
        }
        if at.calls.iter().filter(|&&other| other == body).count() == MOST_UNFOLDINGS {
            return self.recursion(body, inner).map(|()| certain(Vec::new()));
        }
        at.calls.push(body);
        self.process(body, &inner, &at)
    }

    /// Spreads a definition once with any integers, and lets each of its threads be there any number of times.
    fn recursion(&mut self, body: ProcessId, mut scope: Scope) -> Result<(), Stop> {
        let stems = scope.names.iter().map(|(name, &(stem, _))| (name.clone(), stem)).collect();
        if !self.recursive.insert((body, stems)) {
            return Ok(());
        }
        let first = self.builder.fresh();
        for term in scope.integers.values_mut().chain(scope.names.values_mut().flat_map(|(_, indices)| indices)) {
            *term = Term::variable(self.builder.fresh());
        }
        let at = Position { once: false, calls: vec![body; MOST_UNFOLDINGS], whole: false, ..Position::first() };
        let gifts = conditional(self.process(body, &scope, &at)?);
        let loose = Some(Vec::from_iter(first..self.builder.fresh()));
        self.loose.extend(gifts.map(|gift| Gift { count: None, loose: loose.clone(), ..gift }));
        Ok(())
    }
}

fn too_many_outcomes() -> Stop {
    Stop::TooLarge(format!("the conditions of one continuation have more than {MOST_OUTCOMES} outcomes"))
}
