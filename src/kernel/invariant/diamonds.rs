//! Observability and the diamond property for two rules, as formulas over thread counts.

use super::circuit::Wire;
use super::formulas::{Formulas, When};
use super::guard::{Counts, Guard, count, counts, difference};
use super::net::{Rule, StaticNet};
use crate::base::{Ordered, Stop, grouped};
use crate::model::{Action, Horizon, Label, Labels};
use rustc_hash::FxHashMap;

const MOST_PAIRS: usize = 3_000_000;

/// The rules by their action, and by their action and effect.
struct Index<'n> {
    by_action: FxHashMap<Action, Vec<&'n Rule>>,
    by_effect: FxHashMap<(Action, Counts), Vec<&'n Rule>>,
}

impl<'n> Index<'n> {
    fn new(net: &'n StaticNet) -> Self {
        let mut index = Self { by_action: FxHashMap::default(), by_effect: FxHashMap::default() };
        for rule in &net.rules {
            index.by_action.entry(rule.action).or_default().push(rule);
            index.by_effect.entry((rule.action, rule.change.clone())).or_default().push(rule);
        }
        index
    }

    /// The rules that lead from the targets of `first` and `second` to one marking, with the
    /// other's action.
    fn closings(&self, net: &'n StaticNet, first: &Rule, second: &Rule) -> Result<Vec<[&'n Rule; 2]>, Stop> {
        let gap = difference(&first.change, &second.change);
        let with = |action, change| self.by_effect.get(&(action, change)).into_iter().flatten().copied();
        let after_first = |left: &'n Rule| {
            let rights = with(first.action, counts(gap.iter().chain(&left.change).copied()));
            rights.map(move |right| [left, right])
        };
        // One of the two has to change a place in which the targets differ.
        let changes = gap.iter().map(|&(place, _)| (place, &net.changes[place as usize]));
        let Some((place, changes)) = changes.min_by_key(|(_, changes)| changes.len()) else {
            let lefts = &self.by_action[&second.action];
            net.calculus.watch.spend(8 * lefts.len())?;
            return Ok(lefts.iter().copied().flat_map(after_first).collect());
        };
        let mut closings = Vec::new();
        for rule in changes.iter().map(|&(rule, _)| &net.rules[rule]) {
            let relevant = rule.action == first.action || rule.action == second.action;
            net.calculus.watch.spend(if relevant { 8 + gap.len() + rule.change.len() } else { 1 })?;
            if rule.action == second.action {
                closings.extend(after_first(rule));
            }
            if rule.action == first.action {
                let lefts = with(second.action, difference(&rule.change, &gap));
                closings.extend(lefts.filter(|left| count(&left.change, place) == 0).map(|left| [left, rule]));
            }
        }
        Ok(closings)
    }
}

impl Formulas<'_, '_, '_> {
    /// Two rules are not observable or, with `diamonds`, have an open diamond. Rules that share no
    /// place are disjoint steps, which commute.
    pub fn rule_faults(&mut self, diamonds: bool) -> Result<Wire, Stop> {
        let net = self.net;
        let mut faults = Vec::new();
        let mut pairs = 0;
        let index = Index::new(net);
        let mut takers = Ordered::<u32, Vec<(&Rule, Wire)>>::default();
        for second in &net.rules {
            let enabled = self.guard(When::Now, &second.guard);
            let mut partners = Vec::new();
            for (nth, &(place, _)) in second.takes.iter().enumerate() {
                let earlier = takers.entry(place).or_default();
                earlier.push((second, enabled));
                pairs += earlier.len();
                if pairs > MOST_PAIRS {
                    let most = grouped(MOST_PAIRS);
                    return Err(Stop::TooLarge(format!("more than {most} pairs of its steps share a thread")));
                }
                for &(first, also) in earlier.iter() {
                    if nth == 0 || count(&first.takes, second.takes[0].0) == 0 {
                        let fault = self.pair(&index, first, second, diamonds)?;
                        partners.push(self.circuit.and([also, fault]));
                    }
                }
            }
            let partner = self.circuit.or(partners);
            faults.push(self.circuit.and([enabled, partner]));
        }
        Ok(self.circuit.or(faults))
    }

    /// The two are at fault, where both are enabled.
    fn pair(&mut self, index: &Index, first: &Rule, second: &Rule, diamonds: bool) -> Result<Wire, Stop> {
        let calculus = self.net.calculus;
        calculus.watch.spend(10 + first.guard.ranges().len() + second.guard.ranges().len())?;
        self.circuit.status()?;
        let rivals = first.action == second.action && first.change != second.change;
        let blocks = |one: &Rule, other: &Rule| other.action.is_in(&one.blocking.within(&calculus.clocks));
        let non_blocking =
            [first.action, second.action] != [Action::Tau; 2] && !blocks(first, second) && !blocks(second, first);
        let both = first.guard.meet(&second.guard);
        if both.is_empty() || !(rivals || non_blocking) {
            return Ok(Wire::FALSE);
        }
        let mut faults = Vec::new();
        // Steps with different visible actions always predict each other.
        if let Some(label) = first.action.label().filter(|_| rivals) {
            for rule in [first, second] {
                faults.push(!self.predicts(rule, label, &calculus.clocks)?);
            }
        }
        if diamonds {
            faults.push(!self.reconverges(index, first, second, &both)?);
        }
        Ok(self.circuit.or(faults))
    }

    /// The label is in ι(C) of the rule.
    pub fn predicts(&mut self, rule: &Rule, label: Label, horizon: &Horizon) -> Result<Wire, Stop> {
        if rule.firings.iter().any(|&one| self.net.is_rival(one, label)) {
            return Ok(Wire::TRUE);
        }
        let predictors = self.net.predictors(horizon)?;
        let places = predictors.get(&label).into_iter().flatten().copied();
        Ok(self.any(When::Now, places, |place| count(&rule.takes, place)))
    }

    /// The two have a reconvergence, where `both` holds.
    fn reconverges(&mut self, index: &Index, first: &Rule, second: &Rule, both: &Guard) -> Result<Wire, Stop> {
        let mut ways = Vec::new();
        for [left, right] in index.closings(self.net, first, second)? {
            self.net.calculus.watch.spend(40 + 3 * (left.guard.ranges().len() + right.guard.ranges().len()))?;
            let enabled = left.guard.before(&first.change).meet(&right.guard.before(&second.change));
            if !left.blocking.is_below(&second.blocking)
                || !right.blocking.is_below(&first.blocking)
                || enabled.meet(both).is_empty()
            {
                continue;
            }
            let all = [
                self.guard(When::Now, &enabled.given(both)),
                self.predicts_no_more(first, left, second, both)?,
                self.predicts_no_more(second, right, first, both)?,
            ];
            match self.circuit.and(all) {
                Wire::TRUE => return Ok(Wire::TRUE),
                way => ways.push(way),
            }
        }
        Ok(self.circuit.or(ways))
    }

    /// ι′ ⊑ ι, for `residual` after `taken` in the place of `postponed`, if that is a rendezvous.
    fn predicts_no_more(
        &mut self,
        taken: &Rule,
        residual: &Rule,
        postponed: &Rule,
        known: &Guard,
    ) -> Result<Wire, Stop> {
        if !postponed.action.is_rendezvous() {
            return Ok(Wire::TRUE);
        }
        let net = self.net;
        let mut all = Vec::new();
        // A place that has a bystander afterwards had one before, unless it gains some.
        let later = difference(&taken.change, &residual.takes);
        let gains = counts(later.iter().chain(&postponed.takes).copied());
        let gaining = gains.iter().filter(|&&(_, gain)| gain > 0).map(|&(place, _)| net.visible_horizon(place));
        for horizon in net.calculus.telling_horizons(gaining)? {
            let certain = known.ranges().iter().filter(|&&(place, least, _)| least > count(&postponed.takes, place));
            let certain = Labels::union_of(certain.map(|&(place, ..)| net.potential(place, &horizon)));
            let mut sources = vec![(Wire::TRUE, net.rivals(residual.firings[0]))];
            for &(place, _) in gains.iter().filter(|&&(_, gain)| gain > 0) {
                let stands_by = self.at_least(When::Now, &[place], 1 - count(&later, place));
                sources.push((stands_by, net.potential(place, &horizon)));
            }
            for (present, labels) in sources {
                net.calculus.watch.spend(2 * labels.len())?;
                for label in labels.intersection(&net.calculus.visible_labels).minus(&certain).iter() {
                    let before = self.predicts(postponed, label, &horizon)?;
                    all.push(self.circuit.or([!present, before]));
                }
            }
        }
        Ok(self.circuit.and(all))
    }
}
