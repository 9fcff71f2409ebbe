//! Looks for a plan that proves a goal for all values of its parameters.

use super::lemmas::{Lemmas, NO_SIDE_CONDITION, qualities, side_condition};
use crate::base::{Stop, counted, deep};
use crate::engines::{Answer, Bounds, Finding, Method, Outline, Question};
use crate::kernel::StateProperty;
use crate::kernel::family::{Family, Fragment};
use crate::kernel::format::{Evidence, Plan};
use crate::kernel::side_condition::{Summaries, Summary, follows_from_coherence};
use crate::syntax::ast::Process;

/// A plan is nested JSON, which readers limit to 128 levels.
const MOST_LEVELS: usize = 40;

struct Planned {
    /// `None` if no certificate is wanted.
    plan: Option<Plan>,
    summaries: Summaries,
    leaves: Vec<Outline>,
    /// Whether an invariant counts copies.
    counts: bool,
}

/// Or else what resisted.
type Attempt = Result<Planned, String>;

struct Planner<'p, 'a> {
    family: &'p Family<'a>,
    lemmas: Lemmas<'p>,
    /// The texts of the file and of the goal.
    texts: [&'p str; 2],
}

pub fn check(family: &Family, texts: [&str; 2], question: &Question, bounds: &Bounds) -> Answer {
    let watch = family.watch.allowing(bounds.turn());
    let lemmas = Lemmas::new(&watch, question, bounds, true);
    let mut planner = Planner { family, lemmas, texts };
    planner.answer(question.demand.property).unwrap_or_else(|stop| Answer::unknown(Method::Compose, stop))
}

impl<'a> Planner<'_, 'a> {
    fn answer(&mut self, property: StateProperty) -> Result<Answer, Stop> {
        let mut plans = Vec::new();
        let mut cases = Vec::new();
        let mut method = Method::Compose;
        for root in self.family.roots()? {
            let (planned, claim) = self.root(&root, property)?;
            if planned.counts && planned.leaves.len() == 1 {
                method = Method::Symbolic;
            }
            plans.push(planned.plan);
            cases.push(Outline { claim, because: planned.leaves });
        }
        let proof =
            if cases.len() == 1 { cases.pop() } else { Some(Outline { claim: "by cases".into(), because: cases }) };
        let evidence = plans.into_iter().collect::<Option<_>>().map(Evidence::Family);
        Ok(Answer { proof, ..Answer::new(method, Finding::Holds(evidence)) })
    }

    fn root(&mut self, root: &Fragment<'a>, property: StateProperty) -> Result<(Planned, String), Stop> {
        let title = self.title(root);
        let mut obstacle = None;
        for striving in [false, true].into_iter().filter(|_| follows_from_coherence(property)) {
            self.lemmas.striving = striving;
            match self.split(root, &title, 0)? {
                Some(Ok(planned)) if planned.summaries.meets(property.into()) => {
                    let clockless = planned.summaries.0.is_empty();
                    let claim = if clockless { "none has a clock".into() } else { side_condition(&planned.summaries) };
                    return Ok((planned, format!("every instance consists of these coherent parts, and {claim}")));
                }
                Some(Ok(_)) => obstacle = Some(NO_SIDE_CONDITION.to_owned()),
                other => {
                    obstacle = other.and_then(Result::err);
                    break;
                }
            }
        }
        self.lemmas.striving = false;
        match self.whole(root, &title, property)? {
            Ok(planned) => Ok((planned, "one proof covers every instance".into())),
            Err(why) => Err(Stop::Unsupported(obstacle.unwrap_or(why))),
        }
    }

    fn title(&self, fragment: &Fragment) -> String {
        let span = fragment.tree[fragment.process].1;
        let text = &self.texts[span.source as usize][span.start as usize..span.end as usize];
        let text = crate::syntax::one_line(text);
        format!("`{}`", text.char_indices().nth(70).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end])))
    }

    /// By its parts, or else as a whole. `name` is what the text last called it.
    fn fragment(&mut self, fragment: &Fragment<'a>, name: &str, level: usize) -> Result<Attempt, Stop> {
        let by_parts = if level < MOST_LEVELS { deep(|| self.split(fragment, name, level))? } else { None };
        match by_parts {
            Some(Ok(planned)) => Ok(Ok(planned)),
            Some(Err(why)) => Ok(self.whole(fragment, name, StateProperty::Coherent)?.map_err(|_| why)),
            None => self.whole(fragment, name, StateProperty::Coherent),
        }
    }

    /// `None` if it has no parts.
    fn split(&mut self, fragment: &Fragment<'a>, name: &str, level: usize) -> Result<Option<Attempt>, Stop> {
        let splits = match self.family.splits(fragment) {
            Ok(Some(splits)) => splits,
            Ok(None) => return Ok(None),
            Err(stop) => return resists(name, stop).map(Some),
        };
        let inherits =
            matches!(fragment.tree[fragment.process].0, Process::Call(_) | Process::Bind { .. } | Process::If(..));
        let mut plans = Vec::new();
        let mut cases = Vec::new();
        let mut leaves = Vec::new();
        let mut counts = false;
        for split in &splits {
            let mut summaries = Vec::new();
            for part in &split.parts {
                let own = !inherits || matches!(part.tree[part.process].0, Process::Call(_));
                let name = if own { self.title(part) } else { name.to_owned() };
                let planned = match self.fragment(part, &name, level + 1)? {
                    Ok(planned) => planned,
                    Err(why) => return Ok(Some(Err(why))),
                };
                plans.push(planned.plan);
                summaries.push(planned.summaries);
                counts |= planned.counts;
                for leaf in planned.leaves {
                    if !leaves.contains(&leaf) {
                        leaves.push(leaf);
                    }
                }
            }
            cases.push(split.summaries(summaries));
        }
        let plan = plans.into_iter().collect::<Option<_>>().map(Plan::Split);
        Ok(Some(Ok(Planned {
            plan,
            summaries: cases.into_iter().reduce(Summaries::or).unwrap_or_default(),
            leaves,
            counts,
        })))
    }

    fn whole(&mut self, fragment: &Fragment<'a>, name: &str, property: StateProperty) -> Result<Attempt, Stop> {
        let parts = match self.family.parts(fragment) {
            Ok(parts) => parts,
            Err(stop) => return resists(name, stop),
        };
        let mut proofs = Vec::new();
        let counts = parts.iter().any(|part| !part.unbounded.is_empty());
        for part in &parts {
            let property = part.goal(property);
            match self.lemmas.prove(part, property)? {
                Ok(proved) => proofs.push(proved),
                Err(resistance) if parts.len() == 1 => return Ok(Err(resistance.explain(name, property))),
                Err(resistance) => {
                    return Ok(Err(format!("for some of its indices, {}", resistance.explain(name, property))));
                }
            }
        }
        let summary = proofs.iter().map(|proved| proved.summary).reduce(Summary::or).unwrap_or(Summary::EMPTY);
        let qualities = qualities(property, summary);
        let copies = if counts { " for any number of copies" } else { "" };
        let leaf = match &proofs[..] {
            [only] => Outline::leaf(format!("{name} is {qualities}{copies} ({})", only.how)),
            _ => Outline {
                claim: format!(
                    "{name} is {qualities}{copies}, in each of the {} that its indices allow",
                    counted(proofs.len(), "case")
                ),
                because: proofs.iter().map(|proved| Outline::leaf(proved.how.to_string())).collect(),
            },
        };
        let plan = proofs.iter().map(|proved| proved.lemma.clone()).collect::<Option<_>>().map(Plan::Whole);
        let cases = parts.iter().zip(&proofs).map(|(part, proved)| Summaries::of(part, proved.summary));
        let summaries = cases.reduce(Summaries::or).unwrap_or_default();
        Ok(Ok(Planned { plan, summaries, leaves: vec![leaf], counts }))
    }
}

/// A construct that the kernel cannot follow leaves other plans open. A bound does not.
fn resists(name: &str, stop: Stop) -> Result<Attempt, Stop> {
    if let Stop::Unsupported(why) | Stop::TooLarge(why) = stop {
        Ok(Err(format!("{name} resists: {why}")))
    } else {
        Err(stop)
    }
}
