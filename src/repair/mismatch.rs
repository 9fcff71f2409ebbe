//! Why two processes that differ only in blockers are not congruent: a few edits of which one must change.
//!
//! If two processes are congruent, each first prefix of one has a twin among those of the other, with the same
//! action and blockers up to renaming, and a congruent continuation. A prefix without a twin is thus a reason.

use super::candidates::{Edit, Literal};
use super::target::{Spelled, Target, spelled};
use crate::base::{Numbered, Stop, Watch, deep};
use crate::model::{NodeId, Operator, Spt};
use rustc_hash::FxHashMap;

/// `None` if this coarse comparison sees no difference.
type Reason = Option<Vec<Literal>>;

pub struct Mismatch<'a> {
    model: &'a Spt,
    target: &'a Target,
    edits: &'a [Edit],
    watch: &'a Watch,
    known: FxHashMap<[NodeId; 2], Reason>,
}

fn shortest(reasons: impl IntoIterator<Item = Reason>) -> Reason {
    reasons.into_iter().flatten().min_by_key(Vec::len)
}

impl<'a> Mismatch<'a> {
    pub fn new(model: &'a Spt, target: &'a Target, edits: &'a [Edit], watch: &'a Watch) -> Self {
        Self { model, target, edits, watch, known: FxHashMap::default() }
    }

    /// Each side is the parallel parts of a process.
    pub fn processes(&mut self, sides: [&[NodeId]; 2]) -> Result<Reason, Stop> {
        let [left, right] = sides.map(|parts| self.heads(parts));
        let mut best = None;
        for (own, others) in [(&left, &right), (&right, &left)] {
            for &prefix in own.iter().filter(|prefix| !others.contains(*prefix)) {
                best = shortest([best, self.without_twin(prefix, others)?]);
            }
        }
        Ok(best)
    }

    fn heads(&self, parts: &[NodeId]) -> Numbered<NodeId> {
        let is_prefix = |id: &NodeId| matches!(self.model[*id].operator, Operator::Prefix { .. });
        let mut nodes = Numbered::from_iter(parts.iter().copied());
        let mut done = 0;
        while let Some(&id) = nodes.get_index(done) {
            nodes.extend(self.model.operands(id).iter().filter(|_| !is_prefix(&id)));
            done += 1;
        }
        nodes.into_iter().filter(is_prefix).collect()
    }

    fn without_twin(&mut self, prefix: NodeId, others: &Numbered<NodeId>) -> Result<Reason, Stop> {
        let mut literals = Numbered::default();
        for &other in others {
            self.watch.spend(20)?;
            let Some(reason) = self.prefixes([prefix.min(other), prefix.max(other)])? else { return Ok(None) };
            literals.extend(reason);
        }
        Ok(Some(literals.into_iter().collect()))
    }

    fn prefixes(&mut self, pair: [NodeId; 2]) -> Result<Reason, Stop> {
        match pair.map(|id| self.action(id)) {
            [Some(one), Some(other)] if self.may_match(&one, &other) => {}
            [None, None] => {}
            _ => return Ok(Some(Vec::new())),
        }
        if let Some(known) = self.known.get(&pair) {
            return Ok(known.clone());
        }
        // A pair that is met again on the way gives no reason.
        self.known.insert(pair, None);
        let model = self.model;
        let [one, other] = pair;
        let later = deep(|| self.processes(pair.map(|id| model.operands(id))))?;
        let reason = shortest([later, self.extra_blocker(one, other)?, self.extra_blocker(other, one)?]);
        self.known.insert(pair, reason.clone());
        Ok(reason)
    }

    /// A blocker of `one` that `other` lacks: it must go, or `other` must gain it.
    fn extra_blocker(&self, one: NodeId, other: NodeId) -> Result<Reason, Stop> {
        let present = |edit: &Option<Edit>| edit.is_none_or(|edit| self.edits.contains(&edit));
        let [ours, theirs] = [one, other].map(|id| &self.target.blockers[&id]);
        let actions = [one, other].map(|id| self.action(id));
        self.watch.spend(ours.len() * theirs.len())?;
        let reason = |(edit, label): &(Option<Edit>, Spelled)| {
            let alike = theirs
                .iter()
                .filter(|(_, twin)| self.may_match(label, twin) && self.same_role(&actions, [label, twin]));
            let gains = alike.map(|(gain, _)| gain.filter(|_| !present(gain)).map(|gain| (gain, true)));
            gains.chain(edit.map(|edit| Some((edit, false)))).collect()
        };
        Ok(shortest(ours.iter().filter(|(edit, _)| present(edit)).map(reason)))
    }

    fn action(&self, prefix: NodeId) -> Option<Spelled> {
        let Operator::Prefix { action, .. } = self.model[prefix].operator else { return None };
        action.label().map(|label| spelled(self.model, label))
    }

    fn may_match(&self, one: &Spelled, other: &Spelled) -> bool {
        one.0 == other.0
            && (one.1 == other.1 || [one, other].iter().all(|label| self.target.renamed.contains(&label.1)))
    }

    /// No renaming matches a prefix's own action with a label that is not the action of its twin.
    fn same_role(&self, actions: &[Option<Spelled>; 2], labels: [&Spelled; 2]) -> bool {
        let [Some(one), Some(other)] = actions else { return true };
        let may_be = |action: &Spelled, label: &Spelled| {
            action == label || [action, label].iter().any(|own| self.target.formals.contains(&own.1))
        };
        (one != labels[0] || may_be(other, labels[1])) && (other != labels[1] || may_be(one, labels[0]))
    }
}
