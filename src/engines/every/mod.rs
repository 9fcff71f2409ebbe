//! Looks for an invariant that covers every instance of a family.
//!
//! Small instances suggest facts. A fact that a refutation uses must be proved in its turn, and one that resists is dropped.
//! `docs/induction.md` describes the search. The kernel makes every case, and checks the whole proof at the end.

mod deadlock;
mod instance;
mod lineage;
mod patterns;
mod picks;
mod pool;
mod search;
mod sums;

use super::{Answer, Bounds, Finding, Method, Progress, Question};
use crate::base::{Ordered, Stop, Watch, counted};
use crate::kernel::every::blocking::Blocking;
use crate::kernel::every::case::{Case, Context};
use crate::kernel::every::faults::{Suspicion, faults};
use crate::kernel::every::format::{Fact, Induction, Proof, Rule};
use crate::kernel::every::induction::Steps;
use crate::kernel::every::net::Net;
use crate::kernel::format::Evidence;
use crate::kernel::{Refusal, StateProperty, Template, every};
use instance::Instance;
use pool::{Pool, Refuted};
use search::{Plan, Search};

/// How many instances suggest facts.
const SAMPLES: usize = 8;
/// After so many facts that resist, the guesses are taken for hopeless.
const MOST_DROPPED: usize = 40;

const PLAIN: Plan = Plan { reach: None, threads: 2, counting: false };
const PLANS: [Plan; 6] = [
    PLAIN,
    Plan { reach: Some(1), ..PLAIN },
    Plan { counting: true, ..PLAIN },
    Plan { reach: Some(2), ..PLAIN },
    Plan { threads: 3, ..PLAIN },
    Plan { reach: Some(1), threads: 3, counting: false },
];

/// The facts that every instance meets, and the net whose stages they speak of.
pub struct Invariant {
    pub net: Net,
    pub facts: Vec<Fact>,
    /// The names of the parameters that vary.
    pub parameters: Vec<String>,
}

/// By obligation: its refutation, once there is one.
type Refutations = Vec<Option<Refuted>>;

struct Run<'a, 'n> {
    template: &'a Template<'a>,
    bounds: &'a Bounds,
    steps: Steps<'n>,
    search: Search<'n>,
    faults: Vec<(Suspicion, Case<'n>)>,
    safe: Refutations,
    kept: Ordered<usize, Refutations>,
}

pub fn check(template: &Template, question: &Question, bounds: &Bounds, watch: &Watch) -> Answer {
    let property = question.demand.property;
    let prove = || {
        let net = Net::new(template, watch)?;
        let induction = find(template, &net, property, bounds, watch)?;
        every::check(template, &induction, property, watch).map_err(Refusal::into_stop)?;
        let facts = induction.facts.iter().map(|(fact, _)| fact.clone()).collect();
        let parameters = template.for_all.iter().map(|(name, _)| name.clone()).collect();
        let answer =
            Answer::new(Method::Induction, Finding::Holds(question.certify.then_some(Evidence::Induction(induction))));
        Ok(Answer { every: Some(Box::new(Invariant { net, facts, parameters })), ..answer })
    };
    prove().unwrap_or_else(|stop| Answer::unknown(Method::Induction, stop))
}

fn find(
    template: &Template,
    net: &Net,
    property: StateProperty,
    bounds: &Bounds,
    watch: &Watch,
) -> Result<Induction, Stop> {
    let context = &Context { net, blocking: Blocking::new(net), watch };
    let faults = faults(context, property)?;
    let safe = faults.iter().map(|(_, case)| by_arithmetic(case)).collect::<Result<Vec<_>, _>>()?;
    let least: Vec<_> = template.for_all.iter().map(|&(_, least)| least).collect();
    let samples = if safe.iter().all(Option::is_some) { Vec::new() } else { samples(net, &least, watch)? };
    if property == StateProperty::DeadlockFree && samples.iter().any(|sample| sample.deadlocks) {
        return Err(Stop::Unsupported("a small instance seems to have a deadlock".into()));
    }
    let search = Search::new(net, Pool::new(context, &samples, least)?);
    if dbg() {
        for s in net.ids() {
            eprintln!(
                "S{} /{} {}",
                s.0,
                net[s].arity,
                template.text(net[s].origin.span).chars().take(60).collect::<String>()
            );
        }
        for (i, f) in search.pool.facts.iter().enumerate() {
            eprintln!("F{i} {}", sf(f));
        }
        eprintln!("samples {:?} spent {}", samples.iter().map(|s| s.states.len()).collect::<Vec<_>>(), watch.spent());
    } //DBG
    let mut run = Run { template, bounds, steps: Steps::new(context)?, search, faults, safe, kept: Ordered::default() };
    loop {
        run.refute_faults()?;
        if let Some(needed) = run.keep_facts()? {
            return Ok(run.induction(&needed));
        }
    }
}

pub fn dbg() -> bool {
    std::env::var("DBG").is_ok()
} //DBG
pub fn st(t: &every::term::Term) -> String {
    t.factors()
        .iter()
        .map(|(a, f)| {
            format!(
                "{}{}",
                match f {
                    1 => "+".into(),
                    -1 => "-".into(),
                    f => format!("{f:+}"),
                },
                match a {
                    every::term::Atom::Parameter(_) => "n".into(),
                    every::term::Atom::Variable(v) => format!("x{v}"),
                    every::term::Atom::Apply(i) => format!("{:?}({},{})", i.0, st(&i.1), st(&i.2)),
                    o => format!("{o:?}"),
                }
            )
        })
        .collect::<String>()
        + &if t.constant() != 0 { format!("{:+}", t.constant()) } else { String::new() }
} //DBG
pub fn so(f: &every::formula::Formula) -> String {
    use every::formula::Formula as F;
    match f {
        F::Zero(t) => st(t) + "=0",
        F::NotNegative(t) => st(t) + ">=0",
        F::All(p) => format!("({})", p.iter().map(so).collect::<Vec<_>>().join(" & ")),
        F::Any(p) => format!("({})", p.iter().map(so).collect::<Vec<_>>().join(" | ")),
    }
} //DBG
pub fn sf(f: &Fact) -> String {
    match f {
        Fact::Never(s, f) => format!("never {:?} {}", s.iter().map(|s| s.0).collect::<Vec<_>>(), so(f)),
        Fact::Always(w, a) => format!("always {} {:?}", so(w), a.iter().map(|s| s.0.0).collect::<Vec<_>>()),
        Fact::Sum(w, t) => format!(
            "sum {} = {}",
            w.iter().map(|(s, w)| format!("S{}:{}", s.0, st(w))).collect::<Vec<_>>().join(" "),
            st(t)
        ),
    }
} //DBG
pub fn show(case: &Case, values: &every::linear::Values) -> String {
    format!(
        "n={:?} {}",
        values.get(&every::term::Atom::Parameter(0)),
        case.members
            .iter()
            .map(|m| format!(
                "S{}{:?}",
                m.stage.0,
                m.arguments.iter().map(|t| t.evaluate(&|a| values.get(a))).collect::<Vec<_>>()
            ))
            .collect::<Vec<_>>()
            .join(" ")
    )
} //DBG
fn by_arithmetic(case: &Case) -> Result<Option<Refuted>, Stop> {
    Ok(matches!(case.solve(|_, _| None)?, every::solver::Outcome::Contradictory).then(Refuted::default))
}

/// There are none if the net only bounds its threads from above.
fn samples(net: &Net, least: &[i64], watch: &Watch) -> Result<Vec<Instance>, Stop> {
    let outcomes = net.first.iter().chain(net.branches().flat_map(|(.., branch)| &branch.outcomes));
    if outcomes.flat_map(|outcome| &outcome.gifts).any(|gift| gift.loose.is_some())
        || net.branches().any(|(.., branch)| branch.opens)
    {
        return Ok(Vec::new());
    }
    let mut samples = Vec::new();
    for parameters in sizes(least) {
        match Instance::new(net, parameters, watch) {
            Ok(sample) => samples.push(sample),
            Err(Stop::TooLarge(_)) => break,
            Err(stop) => return Err(stop),
        }
    }
    Ok(samples)
}

/// All parameters grow together, and each also by itself.
fn sizes(least: &[i64]) -> Vec<Vec<i64>> {
    let mut sizes = crate::base::Numbered::default();
    for more in 0..SAMPLES as i64 {
        sizes.insert(least.iter().map(|value| value.saturating_add(more)).collect());
        for (lone, rest) in (0..least.len())
            .flat_map(|lone| [0, 1, 2].map(|rest| (lone, rest)))
            .filter(|&(_, rest)| rest < more && more < 6)
        {
            sizes.insert(
                least
                    .iter()
                    .enumerate()
                    .map(|(index, value)| value.saturating_add(if index == lone { more } else { rest }))
                    .collect(),
            );
        }
    }
    sizes.into_iter().take(4 * SAMPLES).collect()
}

impl Run<'_, '_> {
    fn refute_faults(&mut self) -> Result<(), Stop> {
        for ((suspicion, case), known) in self.faults.iter().zip(&mut self.safe).filter(|(_, known)| known.is_none()) {
            let attempt = if case.deadlock { self.search.deadlock(case)? } else { self.search.refute(case, &PLANS)? };
            *known = Some(attempt.map_err(|_| resists(self.template, case.context.net, *suspicion))?);
        }
        Ok(())
    }

    /// Proves the facts that are used, and those that their proofs use. Gives them all, unless one had to be dropped.
    fn keep_facts(&mut self) -> Result<Option<Vec<usize>>, Stop> {
        let used = |all: &Refutations| Vec::from_iter(all.iter().flatten().flat_map(|one| one.used.clone()));
        let mut needed = crate::base::Numbered::from_iter(used(&self.safe));
        let mut done = 0;
        while let Some(&fact) = needed.get_index(done) {
            done += 1;
            self.bounds.report(|| Progress::new("induction", format!("{} of {}", done, counted(needed.len(), "fact"))));
            if !self.keep(fact)? {
                return Ok(None);
            }
            needed.extend(used(&self.kept[&fact]));
        }
        needed.sort();
        Ok(Some(needed.into_iter().collect()))
    }

    /// Says whether every step keeps the fact.
    fn keep(&mut self, fact: usize) -> Result<bool, Stop> {
        if self.kept.get(&fact).is_some_and(|all| all.iter().all(Option::is_some)) {
            return Ok(true);
        }
        let facts = &self.search.pool.facts;
        let obligations = self.steps.obligations(&facts[fact], facts)?;
        let mut all = self.kept.swap_remove(&fact).unwrap_or_else(|| vec![None; obligations.len()]);
        for (obligation, known) in obligations.iter().zip(&mut all).filter(|(_, known)| known.is_none()) {
            let case = &obligation.case;
            let attempt = match case.solve(|_, _| None)? {
                every::solver::Outcome::Contradictory => Ok(Refuted::default()),
                every::solver::Outcome::Possible(values) if obligation.initial => Err(values),
                every::solver::Outcome::Undecided if obligation.initial => Err(Default::default()),
                _ => self.search.refute(case, &PLANS)?,
            };
            match attempt {
                Ok(refuted) => *known = Some(refuted),
                Err(values) => {
                    if dbg() {
                        eprintln!(
                            "DROP F{fact} {} at {} [{}]",
                            sf(&self.search.pool.facts[fact]),
                            show(case, &values),
                            case.context.watch.spent()
                        );
                    } //DBG
                    self.search.pool.drop(fact, case, &values);
                    return self.forget(fact).map(|()| false);
                }
            }
        }
        self.kept.insert(fact, all);
        Ok(true)
    }

    fn forget(&mut self, fact: usize) -> Result<(), Stop> {
        for known in self.kept.values_mut().flatten().chain(&mut self.safe) {
            known.take_if(|refuted| refuted.used.contains(&fact));
        }
        match self.safe.iter().position(|known| known.as_ref().is_none_or(|refuted| !refuted.used.is_empty())) {
            Some(first) if self.search.pool.dropped.len() > MOST_DROPPED => {
                let (suspicion, case) = &self.faults[first];
                Err(resists(self.template, case.context.net, *suspicion))
            }
            _ => Ok(()),
        }
    }

    fn induction(&self, needed: &[usize]) -> Induction {
        let number = |fact: &mut u32| *fact = needed.partition_point(|&other| other < *fact as usize) as u32;
        let proof = |all: &Refutations| -> Proof {
            let mut whole = Refuted::default();
            (0..).zip(all.iter().flatten()).for_each(|(index, one)| whole.add(index, one.clone()));
            for (_, rule) in &mut whole.proof {
                match rule {
                    Rule::Witness(fact, _) => number(fact),
                    Rule::Sums(facts) => facts.iter_mut().for_each(number),
                    Rule::Another(_) | Rule::Greatest(_) | Rule::Waiting | Rule::Stuck(_) | Rule::Late(_) => {}
                }
            }
            whole.proof
        };
        let facts = needed.iter().map(|fact| (self.search.pool.facts[*fact].clone(), proof(&self.kept[fact])));
        Induction { facts: facts.collect(), safe: proof(&self.safe) }
    }
}

/// Names what no invariant was found to rule out.
fn resists(template: &Template, net: &Net, suspicion: Suspicion) -> Stop {
    let prefix = |stage, number: usize| {
        let span = net[stage].branches[number].span;
        format!("`{}` ({})", template.text(span), template.place(span))
    };
    Stop::Unsupported(match suspicion {
        Suspicion::Deadlock => "no invariant was found that rules out a deadlock".to_owned(),
        Suspicion::Race(stage, [first, second]) if first == second => {
            format!("no invariant was found that keeps two steps by {} from racing", prefix(stage, first))
        }
        Suspicion::Race(stage, [first, second]) => {
            format!(
                "no invariant was found that keeps {} from racing with {}",
                prefix(stage, first),
                prefix(stage, second)
            )
        }
        Suspicion::Unguarded((stage, number)) => {
            format!("no thread is known to block a second tick where {} takes part", prefix(stage, number))
        }
    })
}
