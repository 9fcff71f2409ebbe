//! The ways in which a fact could come to fail: at the start, after a step, or after a tick.
//!
//! Each is a case about the state before, in which all facts hold. A proof refutes them all.

use super::case::{Case, Context};
use super::format::{Alternative, Fact};
use super::formula::Formula;
use super::net::{Gift, Member, Outcome, StageId, StemId, aim};
use super::rules::{matches, pinned, total};
use super::steps::Taken;
use super::term::{Operation, Term};
use crate::base::Stop;

/// A case to refute. One about the process itself may use no fact.
pub struct Obligation<'n> {
    pub case: Case<'n>,
    pub initial: bool,
}

pub struct Steps<'n> {
    context: &'n Context<'n>,
    first: Vec<Taken<'n>>,
    steps: Vec<Taken<'n>>,
}

impl<'n> Steps<'n> {
    pub fn new(context: &'n Context<'n>) -> Result<Self, Stop> {
        Ok(Self { context, first: Taken::first(context), steps: Taken::all(context)? })
    }

    /// `facts` are all facts, which say what totals are of interest.
    pub fn obligations(&self, fact: &Fact, facts: &[Fact]) -> Result<Vec<Obligation<'n>>, Stop> {
        let mut cases = Vec::new();
        for start in &self.first {
            breaks(fact, start, true, &mut cases)?;
        }
        let initial = cases.len();
        for step in &self.steps {
            self.context.watch.spend(2)?;
            breaks(fact, step, false, &mut cases)?;
        }
        for clock in self.context.net.clocks() {
            let mut case = Case::new(self.context);
            match fact {
                Fact::Never(stages, formula) => {
                    case.tick(clock, |_| true.into());
                    let tick = Taken { case, taken: 0, given: Vec::new() };
                    Pattern { stages, formula, old: true, clock: Some(clock), cases: &mut cases }
                        .fill(&tick, &mut Vec::new())?;
                }
                Fact::Always(when, alternatives) => cases.extend(lost_in_tick(case, clock, when, alternatives)),
                Fact::Sum(weights, sum) => cases.extend(changed_in_tick(case, clock, weights, sum, facts)),
            }
        }
        Ok(cases.into_iter().enumerate().map(|(number, case)| Obligation { case, initial: number < initial }).collect())
    }
}

fn breaks<'n>(fact: &Fact, step: &Taken<'n>, initial: bool, cases: &mut Vec<Case<'n>>) -> Result<(), Stop> {
    let taken = &step.case.members[..step.taken];
    match fact {
        Fact::Never(stages, formula) if step.given.iter().any(|(gift, _)| stages.contains(&gift.stage)) => {
            Pattern { stages, formula, old: !initial, clock: None, cases }.fill(step, &mut Vec::new())?;
        }
        Fact::Never(..) => {}
        // Only a step that takes the witness can leave none.
        Fact::Always(when, alternatives)
            if initial || taken.iter().any(|one| alternatives.iter().any(|(stage, _)| *stage == one.stage)) =>
        {
            let mut case = step.case.clone();
            let at = [case.fresh.term()];
            let lost =
                taken.iter().flat_map(|one| alternatives.iter().map(|alternative| matches(one, alternative, &at)));
            case.assume(Formula::any(lost).or(initial.into()).and(when.with(&at)));
            case.assume(!Formula::any(
                step.given.iter().map(|(gift, values)| supplies(gift, values, alternatives, &at)),
            ));
            case.assume_of_all(none_stays(alternatives.clone(), at, step.taken, None));
            cases.push(case);
        }
        Fact::Always(..) => {}
        Fact::Sum(weights, sum) => cases.extend(changes_sum(step, weights, initial.then_some(sum))),
    }
    Ok(())
}

/// A thread of the state after a step: if a gift has made it, that gift's number, and the values of its variables.
type Source = (Vec<Term>, Option<(usize, Vec<Term>)>);

/// Finds the ways in which the threads of a `never` fact can be there after a step, one at least made by it.
struct Pattern<'a, 'n> {
    stages: &'a [StageId],
    formula: &'a Formula,
    /// Whether there was a state before.
    old: bool,
    /// The clock, if the step is a tick. Its participants are named as they are needed.
    clock: Option<StemId>,
    cases: &'a mut Vec<Case<'n>>,
}

impl<'n> Pattern<'_, 'n> {
    fn fill(&mut self, step: &Taken<'n>, found: &mut Vec<Source>) -> Result<(), Stop> {
        let net = step.case.context.net;
        step.case.context.watch.spend(100)?;
        let Some(&stage) = self.stages.get(found.len()) else {
            let arguments: Vec<_> = found.iter().flat_map(|(arguments, _)| arguments.clone()).collect();
            let case = step.case.assuming(self.formula.with(&arguments));
            if found.iter().any(|(_, gift)| gift.is_some()) && !case.is_absurd() {
                #[cfg(feature = "prover")]
                let case = case.about(arguments);
                self.cases.push(case);
            }
            return Ok(());
        };
        if self.old && self.clock.is_none_or(|clock| !net[stage].horizon.contains(&clock)) {
            let mut step = step.clone();
            let member = step.case.name(stage, &[]);
            self.go_on(&step, found, (step.case.members[member].arguments.clone(), None))?;
        }
        self.take_gift(step, found, 0)?;
        let makes =
            |outcomes: &[Outcome]| outcomes.iter().flat_map(|outcome| &outcome.gifts).any(|gift| gift.stage == stage);
        for (parent, number, branch) in net.branches() {
            if self.clock.is_some() && branch.clock() == self.clock && makes(&branch.outcomes) {
                let mut wider = step.clone();
                let member = wider.case.name(parent, &[]);
                let firing = wider.case.firing(member, number);
                wider.case.enable_tick(&firing);
                wider.after(&firing.1).iter().try_for_each(|wider| self.take_gift(wider, found, step.given.len()))?;
            }
        }
        Ok(())
    }

    /// The next thread comes from one of the gifts from `first` on.
    fn take_gift(&mut self, step: &Taken<'n>, found: &mut Vec<Source>, first: usize) -> Result<(), Stop> {
        let stage = self.stages[found.len()];
        for (number, (gift, values)) in
            step.given.iter().enumerate().skip(first).filter(|(_, (gift, _))| gift.stage == stage)
        {
            let mut step = step.clone();
            let mut values = values.clone();
            let variables = gift.ranges.iter().map(|range| range.variable).chain(gift.loose.iter().flatten().copied());
            variables.for_each(|variable| values[variable as usize] = step.case.fresh.term());
            let round: Vec<_> = gift.ranges.iter().map(|range| values[range.variable as usize].clone()).collect();
            step.case.assume(gift.guard.with(&values));
            for (_, earlier) in found
                .iter()
                .filter_map(|(_, gift)| gift.as_ref())
                .filter(|(other, _)| *other == number && gift.loose.is_none())
            {
                step.case.assume(!Formula::same(earlier, &round));
            }
            self.go_on(&step, found, (gift.member(&values).arguments, Some((number, round))))?;
        }
        Ok(())
    }

    fn go_on(&mut self, step: &Taken<'n>, found: &mut Vec<Source>, next: Source) -> Result<(), Stop> {
        if !step.case.is_absurd() {
            found.push(next);
            self.fill(step, found)?;
            found.pop();
        }
        Ok(())
    }
}

/// If this holds, the gift has a thread that is one of the alternatives.
fn supplies(gift: &Gift, values: &[Term], alternatives: &[Alternative], at: &[Term]) -> Formula {
    let own = alternatives.iter().filter(|(stage, _)| *stage == gift.stage && gift.loose.is_none());
    Formula::any(own.map(|alternative| {
        let wanted = pinned(&alternative.1, at);
        let mut values = values.to_vec();
        aim(
            &gift.ranges,
            &mut values,
            gift.arguments.iter().zip(&wanted).filter_map(|(own, wanted)| Some((own, wanted.as_ref()?))),
        );
        gift.guard.with(&values).and(matches(&gift.member(&values), alternative, at))
    }))
}

/// No thread that stays is one of the alternatives. The first `taken` members do not stay, nor do those at `gone`.
fn none_stays(
    alternatives: Vec<Alternative>,
    at: [Term; 1],
    taken: usize,
    gone: Option<Vec<StageId>>,
) -> impl Fn(&[Member], &mut super::blocking::Fresh) -> Formula {
    move |members, _| {
        let thread = &members[members.len() - 1];
        let stays = members.len() > taken && gone.as_ref().is_none_or(|gone| !gone.contains(&thread.stage));
        !Formula::any(alternatives.iter().filter(|_| stays).map(|alternative| matches(thread, alternative, &at)))
    }
}

/// The fact has a witness before. One without the clock stays, so there is a case for each alternative that has it.
fn lost_in_tick<'n>(mut case: Case<'n>, clock: StemId, when: &Formula, alternatives: &[Alternative]) -> Vec<Case<'n>> {
    let net = case.context.net;
    let at = [case.fresh.term()];
    case.assume(when.with(&at));
    let holders = net.ids().filter(|&stage| net[stage].horizon.contains(&clock)).collect();
    case.assume_of_all(none_stays(alternatives.to_vec(), at.clone(), 0, Some(holders)));
    let ticking = alternatives.iter().filter(|(stage, _)| net[*stage].horizon.contains(&clock));
    let witnesses: Vec<_> = ticking.map(|(stage, known)| (*stage, pinned(known, &at))).collect();
    let alternatives = alternatives.to_vec();
    case.tick(clock, move |firing| {
        let supplied = |outcome: &Outcome| {
            Formula::any(outcome.gifts.iter().map(|gift| supplies(gift, &firing.values, &alternatives, &at)))
        };
        Formula::any(
            firing.branch.outcomes.iter().map(|outcome| outcome.guard.with(&firing.values).and(!supplied(outcome))),
        )
    });
    let naming = |(stage, known): &(StageId, Vec<_>)| {
        let mut case = case.clone();
        case.name(*stage, known);
        case
    };
    witnesses.iter().map(naming).filter(|case| !case.is_absurd()).collect()
}

fn weight(weights: &[(StageId, Term)], thread: &Member) -> Term {
    let own = weights.iter().filter(|(stage, _)| *stage == thread.stage);
    own.fold(Term::default(), |all, (_, weight)| &all + &weight.with(&thread.arguments))
}

/// The weight of all its threads, if that is a term over the variables round it.
fn weight_of_gift(weights: &[(StageId, Term)], gift: &Gift) -> Option<Term> {
    let each = weight(weights, &Member { stage: gift.stage, arguments: gift.arguments.clone() });
    if each.value() == Some(0) {
        return Some(each);
    }
    let varies = each.reads(&|variable| gift.ranges.iter().any(|range| range.variable == variable));
    gift.count.as_ref().filter(|_| !varies).map(|count| Term::apply(Operation::Multiply, count, &each))
}

/// The weight that a thread of a stage has after a tick, if that is one term over its arguments.
fn weight_after_tick(case: &Case, stage: StageId, clock: StemId, weights: &[(StageId, Term)]) -> Option<Term> {
    let own = &case.context.net[stage];
    let outcomes =
        own.branches.iter().filter(|branch| branch.clock() == Some(clock)).flat_map(|branch| &branch.outcomes);
    let mut sums = outcomes.map(|outcome| {
        outcome.gifts.iter().try_fold(Term::default(), |all, gift| Some(&all + &weight_of_gift(weights, gift)?))
    });
    let first = sums.next().unwrap_or(Some(Term::default()))?;
    (sums.all(|other| other.as_ref() == Some(&first)) && !first.reads(&|variable| variable >= own.arity))
        .then_some(first)
}

/// The sum after a tick is a sum over the state before, if the weights allow. Otherwise each thread must keep its weight.
fn changed_in_tick<'n>(
    mut case: Case<'n>,
    clock: StemId,
    weights: &[(StageId, Term)],
    sum: &Term,
    facts: &[Fact],
) -> Vec<Case<'n>> {
    let net = case.context.net;
    case.tick(clock, |_| true.into());
    let has = |stage: StageId| net[stage].horizon.contains(&clock);
    let later = |stage: StageId| {
        let thread = Member { stage, arguments: (0..net[stage].arity).map(Term::variable).collect() };
        let after =
            if has(stage) { weight_after_tick(&case, stage, clock, weights)? } else { weight(weights, &thread) };
        let ticks = net[stage].branches.iter().any(|branch| branch.clock() == Some(clock));
        Some((total(stage, &after), after == weight(weights, &thread) || has(stage) && !ticks))
    };
    if let Some(totals) = net.ids().map(later).collect::<Option<Vec<_>>>() {
        if totals.iter().all(|&(_, same)| same) {
            return Vec::new();
        }
        case.assume(!Formula::zero(totals.iter().fold(sum.with(&[]), |rest, (total, _)| &rest - total)));
        let absent = net
            .ids()
            .filter(|&stage| has(stage) && net[stage].branches.iter().all(|branch| branch.clock() != Some(clock)));
        return vec![absent.fold(case, |case, stage| case.without_another(stage, facts))];
    }
    let mut cases = Vec::new();
    for (stage, number, _) in net.branches().filter(|(.., branch)| branch.clock() == Some(clock)) {
        let mut case = case.clone();
        let member = case.name(stage, &[]);
        let firing = case.firing(member, number);
        case.enable_tick(&firing);
        for step in (Taken { case, taken: 1, given: Vec::new() }).after(&firing.1) {
            cases.extend(changes_sum(&step, weights, None));
        }
    }
    cases
}

/// The case in which the gifts do not weigh `sum`, or else what was taken. There is none if they plainly do.
fn changes_sum<'n>(step: &Taken<'n>, weights: &[(StageId, Term)], sum: Option<&Term>) -> Option<Case<'n>> {
    let taken =
        || step.case.members[..step.taken].iter().fold(Term::default(), |all, one| &all + &weight(weights, one));
    let before = sum.map_or_else(taken, |sum| sum.with(&[]));
    let add =
        |all: Term, (gift, values): &(&Gift, Vec<Term>)| Some(&all + &weight_of_gift(weights, gift)?.with(values));
    let differs =
        step.given.iter().try_fold(Term::default(), add).map_or(true.into(), |after| !Formula::equal(&before, &after));
    (!differs.is_false()).then(|| step.case.assuming(differs))
}
