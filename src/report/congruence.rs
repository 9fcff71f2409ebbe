//! Why two terms are congruent, or where they first differ.

use super::{LONG, SHORT};
use crate::base::{Numbered, Stop, Watch, some_of};
use crate::congruence::{Contrast, Difference, Law, difference, laws};
use crate::model::{Branch, Group, Names, NodeId, Spt, Term};
use serde::Serialize;

/// The answer to whether two terms are structurally congruent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they are.
    pub congruent: bool,
    /// If so, the laws of one derivation. Identical terms need none.
    pub laws: Vec<String>,
    /// If not, the first difference, a line at a time.
    pub difference: Vec<String>,
}

impl Comparison {
    /// Explains a decision that has been made.
    pub(crate) fn new(model: &Spt, terms: [NodeId; 2], congruent: bool, watch: &Watch) -> Result<Self, Stop> {
        let [left, right] = terms.map(Term::from);
        if congruent {
            // Two occurrences of one text are different nodes, which only unfolding would join.
            let [first, second] = [&left, &right].map(|term| model.print(term, LONG));
            let identical = first == second && first.len() <= LONG;
            let laws = if identical { Vec::new() } else { name_laws(model, &laws(model, &left, &right, watch)?) };
            return Ok(Self { congruent, laws, difference: Vec::new() });
        }
        let taken = model.free(&left).union(&model.free(&right));
        let sides = [model.open(&left, &taken)?, model.open(&right, &taken)?];
        Ok(Self { congruent, laws: Vec::new(), difference: tell_apart(model, sides, watch)?.lines })
    }
}

/// The first difference between two states.
pub struct Apart {
    pub lines: Vec<String>,
    /// Whether it is only between twin definitions.
    pub twins: bool,
}

const MOST_LISTED: usize = 8;
const TWINS: &str = "these are twins: they unfold alike for ever, but no finite number of unfoldings joins them";

fn name_laws(model: &Spt, laws: &[Law]) -> Vec<String> {
    let mut unfolded = Numbered::default();
    let mut renamed = Numbered::default();
    let mut lines = Vec::new();
    for law in laws {
        lines.push(String::from(match *law {
            Law::Unfold(instance) => {
                unfolded.insert(model.instance_name(instance));
                continue;
            }
            Law::Rename(from, to) => {
                renamed.insert(format!("{} to {}", model.symbols.name(from), model.symbols.name(to)));
                continue;
            }
            Law::Sum => "`+` is associative and commutative",
            Law::Par => "`|` is associative and commutative",
            Law::SumUnit => "M + 0_C ≡ M",
            Law::ParUnit => "P | 0_[] ≡ P",
            Law::Merge => "nested binders merge and commute",
            Law::Drop => "a binder of a name that is not free can be dropped",
            Law::Extrude => "a binder can grow over a part in which its names are not free",
            Law::HideZero => "0_C / H ≡ 0_(C−H)",
        }));
    }
    for (law, cases) in [("a name is congruent to its body", unfolded), ("bound names can be renamed", renamed)] {
        if !cases.is_empty() {
            lines.push(format!("{law}: {}", some_of(cases.into_iter(), MOST_LISTED, ", ")));
        }
    }
    lines
}

/// The first difference between two states that are not congruent.
pub fn tell_apart(model: &Spt, sides: [Group; 2], watch: &Watch) -> Result<Apart, Stop> {
    let Contrast { path, difference } = difference(model, sides, watch)?;
    let twins = matches!(difference, Difference::Twins(_));
    let prefix = |branch: &Branch| model.as_written(model.print_prefix(branch.action, &branch.blockers));
    let list = |items: Vec<String>, sign| {
        if items.is_empty() { "(none)".to_owned() } else { some_of(items.into_iter(), MOST_LISTED, sign) }
    };
    let term = |term: Term| model.print(&term, SHORT);
    let part = |group: &Group| {
        let text = model.print_group(group, SHORT);
        // In CCS `|` binds tighter than `+`.
        let is_loose = model.glossary.is_some() && text.contains(" + ");
        if group.bound == Names::default() && !is_loose { text } else { format!("({text})") }
    };
    let (what, [left, right]) = match difference {
        Difference::Parts(sides) => {
            ("these parallel parts have no counterpart", sides.map(|side| list(side.iter().map(part).collect(), " | ")))
        }
        Difference::Binders(sides) => {
            ("no renaming of bound names makes these the same", sides.map(|side| model.print_group(&side, SHORT)))
        }
        Difference::Branches(sides) => {
            let branch = |one: &Branch| format!("{}. {}", prefix(one), model.print_continuation(&one.then, SHORT));
            ("these branches have no counterpart", sides.map(|side| list(side.iter().map(branch).collect(), " + ")))
        }
        Difference::Horizons(sides) => ("these zeros have different horizons", sides.map(term)),
        Difference::Twins(sides) => (TWINS, sides.map(term)),
    };
    let way = if path.is_empty() {
        String::new()
    } else {
        format!("after {}, ", some_of(path.iter().map(prefix), MOST_LISTED, ". "))
    };
    Ok(Apart { lines: vec![format!("{way}{what}"), format!("  first:  {left}"), format!("  second: {right}")], twins })
}
