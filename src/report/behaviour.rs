//! Why a formula is false of a process, or two processes are not related, in words.

use super::{Counterexample, Violation};
use crate::base::{Numbered, Stop, counted};
use crate::engines::graph::behaviour::{End, Reason};
use crate::kernel::Calculus;
use crate::kernel::graph::behaviour::Behaviour;
use crate::syntax::formula::{Formula, Node};

const SIDES: [&str; 2] = ["first", "second"];
/// The most parts of a formula that are named, and the most characters of each.
const MOST_PARTS: usize = 4;
const MOST_CHARACTERS: usize = 200;
/// The most actions of a trace that the text shows.
const MOST_ACTIONS: usize = 200;

fn quoted(formula: &Formula, node: u32) -> String {
    let text = formula.part(node).to_string();
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

impl Counterexample {
    /// The run of a process needs its `calculus`.
    pub(crate) fn of_behaviour(behaviour: &Behaviour, why: &Reason, calculus: Option<&Calculus>) -> Result<Self, Stop> {
        let weakly = if behaviour.is_weak() { "weakly " } else { "" };
        match (why, behaviour) {
            (Reason::Run { runs, end, returns }, Behaviour::Satisfies(formula)) => {
                let mut this = Self::of(Violation::Formula);
                this.follow(runs, calculus)?;
                this.paths.retain(|path| !path.is_empty());
                this.explain_end(formula, end, *returns);
                Ok(this)
            }
            (Reason::Run { runs, .. }, Behaviour::DeadlockFree(_)) => {
                let mut this = Self::of(Violation::Deadlock);
                this.follow(runs, calculus)?;
                this.paths.clear();
                Ok(this)
            }
            (Reason::Run { .. }, Behaviour::Related(_)) => Err(Stop::Fault("a run does not fit its goal".into())),
            (Reason::Trace { side, actions }, _) => Ok(Self::of_trace(*side, actions, behaviour.is_weak())),
            (Reason::Simulation { side, formula }, _) => {
                let line = format!("The {} is not {weakly}simulated by the {}.", SIDES[*side], SIDES[1 - side]);
                Ok(Self::apart(Violation::Simulation, line, *side, formula))
            }
            (Reason::NotBisimilar { formula }, _) => {
                Ok(Self::apart(Violation::Bisimilarity, "The two are not even weakly bisimilar.".into(), 0, formula))
            }
            (Reason::Start { side, formula }, _) => {
                let line = format!(
                    "The two are weakly bisimilar, but the {} can start with a `tau` step that the {} matches only by \
                     taking none.",
                    SIDES[*side],
                    SIDES[1 - side]
                );
                Ok(Self::apart(Violation::FirstStep, line, *side, formula))
            }
        }
    }

    fn of_trace(side: usize, actions: &[String], weak: bool) -> Self {
        let kind = if weak { "weak trace" } else { "trace" };
        let more = if actions.len() > MOST_ACTIONS { " …" } else { "" };
        let explanation = vec![
            format!("The {} has this {kind}, and the {} does not. It is a shortest one.", SIDES[side], SIDES[1 - side]),
            format!("  {}{more}", actions[..actions.len().min(MOST_ACTIONS)].join(" ")),
        ];
        Self { actions: Some(actions.to_vec()), explanation, ..Self::of(Violation::Traces) }
    }

    /// `formula` is true of `side` only.
    fn apart(violation: Violation, line: String, side: usize, formula: &Option<String>) -> Self {
        let mut this = Self { explanation: vec![line], ..Self::of(violation) };
        if let Some(formula) = formula {
            this.explanation.push(format!(
                "This holds of the {} and not of the {}: {formula}",
                SIDES[side],
                SIDES[1 - side]
            ));
            this.formula = Some(if side == 0 { formula.clone() } else { format!("not {formula}") });
        }
        this
    }

    fn explain_end(&mut self, formula: &Formula, end: &End, returns: bool) {
        match end {
            End::Stop { last, stuck } => self.explain_stop(formula, *last, stuck),
            End::Loop { from, outermost } => {
                self.loop_start = Some(*from);
                let earlier =
                    if *from == 0 { "the first state".to_owned() } else { format!("the state after step {from}") };
                let alike = if returns { "in " } else { "in a state bisimilar to " };
                self.explanation.push(format!("The run ends {alike}{earlier}, so it can go round for ever."));
                self.explanation.push(match formula.nodes[*outermost as usize] {
                    Node::Fixed { greatest: false, .. } => {
                        format!("On that loop {} is put off for ever.", quoted(formula, *outermost))
                    }
                    _ => "What the formula waits for never comes on that loop.".to_owned(),
                });
            }
            End::Choice(choices) => {
                let ways = counted(choices.len(), "step");
                self.explanation.push(format!("The formula is lost at a choice among {ways}, whichever is taken."));
                let nodes: Numbered<_> = choices.iter().map(|&(_, node)| node).collect();
                let lines =
                    nodes.iter().take(MOST_PARTS).map(|&node| format!("Here {} is false.", quoted(formula, node)));
                self.explanation.extend(lines);
            }
        }
    }

    fn explain_stop(&mut self, formula: &Formula, last: Option<u32>, stuck: &[u32]) {
        if let Some(last) = last {
            self.explanation.push(format!("Before the last step {} is false.", quoted(formula, last)));
        }
        for &node in stuck.iter().take(MOST_PARTS) {
            if let Node::Modal { .. } = formula.nodes[node as usize] {
                self.explanation.push(format!("Here {} is false: there is no such step.", quoted(formula, node)));
            }
        }
        if self.explanation.is_empty() {
            self.explanation.push("The formula is false here, with no step taken.".to_owned());
        }
    }
}
