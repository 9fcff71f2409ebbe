//! Infers the least horizons that fit, and checks the stated ones.
//!
//! A prefix, a sum, a restriction and a name have the horizon of their operands, which merges nodes
//! into classes. `|`, hiding and the renaming of a clock relate one class to others.

use super::node::bound_by;
use super::{Horizon, Name, Node, NodeId, Operator, Spt};
use crate::base::budget;
use crate::syntax::Diagnostic;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// Sets the horizon of the nodes from `first` on. Earlier nodes keep theirs.
pub fn infer(model: &mut Spt, first: usize, stated: &[(NodeId, Horizon)]) -> Result<(), Diagnostic> {
    let ticks = |node: &Node| matches!(node.operator, Operator::Prefix { action, .. } if action.clock().is_some());
    // Every clock comes from a tick or a stated horizon.
    if first == 0 && stated.iter().all(|(_, horizon)| horizon.is_empty()) && !model.nodes.iter().any(ticks) {
        return Ok(());
    }
    let mut inference = Inference::new(model, first, stated);
    inference.solve(first, stated)?;
    let horizons: Vec<_> = model.nodes_from(first).map(|id| inference.horizon(id)).collect();
    for (node, horizon) in model.nodes[first..].iter_mut().zip(horizons) {
        node.horizon = horizon;
    }
    Ok(())
}

#[derive(Default)]
struct Class {
    clocks: Horizon,
    /// The text, or an earlier inference, has settled it.
    fixed: bool,
    /// Its members whose horizon is made from other classes.
    makers: Vec<NodeId>,
    /// The makers that have one of its members as an operand.
    users: Vec<NodeId>,
}

struct Inference<'m> {
    model: &'m Spt,
    class_of: Vec<u32>,
    classes: FxHashMap<u32, Class>,
    /// The tick or the stated horizon that first brought a clock to a class.
    origins: FxHashMap<(u32, Name), NodeId>,
    makers: Vec<NodeId>,
    /// The clocks of each hiding.
    hidden: FxHashMap<NodeId, Horizon>,
}

impl<'m> Inference<'m> {
    fn new(model: &'m Spt, first: usize, stated: &[(NodeId, Horizon)]) -> Self {
        let is_maker = |id: NodeId| match &model[id].operator {
            Operator::Par(_) => true,
            Operator::Bind(names, _) => names.iter().any(|(name, _)| name.is_clock()),
            Operator::Call(_, arguments) => arguments.pairs().iter().any(|(name, _)| name.is_clock()),
            _ => false,
        };
        let (makers, plain): (Vec<_>, Vec<_>) = model.nodes_from(first).partition(|&id| is_maker(id));
        let mut merged = UnionFind::new(model.nodes.len());
        for id in plain {
            for part in model.operands(id) {
                merged.union(id.0, part.0);
            }
        }
        let class_of = merged.into_labeling();
        let mut classes = FxHashMap::<u32, Class>::default();
        for &id in &makers {
            classes.entry(class_of[id.0 as usize]).or_default().makers.push(id);
            for part in model.operands(id) {
                let users = &mut classes.entry(class_of[part.0 as usize]).or_default().users;
                if users.last() != Some(&id) {
                    users.push(id);
                }
            }
        }
        for (id, _) in stated {
            classes.entry(class_of[id.0 as usize]).or_default().fixed = true;
        }
        let hiding = |&id: &NodeId| match &model[id].operator {
            Operator::Bind(names, _) => Some((id, bound_by(names))),
            _ => None,
        };
        let hidden = makers.iter().filter_map(hiding).collect();
        Self { model, class_of, classes, origins: FxHashMap::default(), makers, hidden }
    }

    fn class(&self, id: NodeId) -> u32 {
        self.class_of[id.0 as usize]
    }

    fn horizon(&self, id: NodeId) -> Horizon {
        self.classes.get(&self.class(id)).map(|class| class.clocks.clone()).unwrap_or_default()
    }

    /// What a clock of an operand is to its maker.
    fn outside(&self, maker: NodeId, clock: Name) -> Option<Name> {
        match &self.model[maker].operator {
            Operator::Bind(..) => (!self.hidden[&maker].contains(clock)).then_some(clock),
            Operator::Call(_, arguments) => Some(arguments.name(clock)),
            _ => Some(clock),
        }
    }

    fn require(&mut self, id: NodeId, clock: Name, origin: NodeId) {
        let mut pending = vec![(id, clock)];
        while let Some((id, clock)) = pending.pop() {
            let key = self.class(id);
            let class = self.classes.entry(key).or_default();
            if !class.clocks.contains(clock) {
                class.clocks = class.clocks.with(clock);
                self.origins.insert((key, clock), origin);
                let users = self.classes[&key].users.iter();
                pending.extend(users.filter_map(|&user| Some((user, self.outside(user, clock)?))));
            }
        }
    }

    fn solve(&mut self, first: usize, stated: &[(NodeId, Horizon)]) -> Result<(), Diagnostic> {
        let model = self.model;
        let mut earlier = Vec::new();
        for (count, id) in model.nodes_from(first).enumerate() {
            budget::pace(count).map_err(Diagnostic::unread)?;
            match &model[id].operator {
                Operator::Prefix { action, .. } => {
                    action.clock().into_iter().for_each(|clock| self.require(id, clock, id))
                }
                Operator::Call(instance, _) if (model[*instance].body.0 as usize) < first => {
                    let body = model[*instance].body;
                    self.classes.entry(self.class(body)).or_default().fixed = true;
                    earlier.push((id, body, model[body].horizon.clone()));
                }
                _ => {}
            }
        }
        let settled = earlier.iter().map(|(_, body, horizon)| (body, horizon));
        for (&id, horizon) in settled.chain(stated.iter().map(|(id, horizon)| (id, horizon))) {
            horizon.iter().for_each(|clock| self.require(id, clock, id));
        }
        let unsupplied = self.supply_makers();
        let as_stated = stated.iter().map(|(id, horizon)| (*id, *id, horizon));
        for (at, id, horizon) in as_stated.chain(earlier.iter().map(|(call, body, horizon)| (*call, *body, horizon))) {
            if let Some(clock) = self.horizon(id).minus(horizon).iter().next() {
                let list = model.symbols.list(horizon);
                let name = model.symbols.name(clock);
                return Err(self
                    .conflict(at, id, clock, format!("this has the horizon {list}, but needs `{name}` in it"))
                    .hint("a prefix, its continuation and the other branches of its sum all have one horizon"));
            }
        }
        unsupplied.map_or(Ok(()), Err)
    }

    /// Hands each clock that a maker needs to the one operand that can take it.
    fn supply_makers(&mut self) -> Option<Diagnostic> {
        loop {
            let mut progress = false;
            let mut stuck = None;
            // An operator is written after its operands, so this goes from the outside in.
            let mut pending = self.makers.clone();
            while let Some(maker) = pending.pop() {
                let parts = self.model.operands(maker);
                let offered = Horizon::union_of(parts.iter().map(|&part| self.horizon(part)));
                let offered: Horizon = offered.iter().filter_map(|clock| self.outside(maker, clock)).collect();
                for clock in self.horizon(maker).minus(&offered).iter() {
                    let takers = self.takers(maker, clock);
                    if let [only] = takers[..] {
                        self.require(only, clock, self.origins[&(self.class(maker), clock)]);
                        // Follow the clock at once, or a chain of definitions takes a round for each.
                        pending.extend(&self.classes[&self.class(only)].makers);
                        progress = true;
                    } else {
                        stuck = Some((maker, clock, takers.len()));
                    }
                }
            }
            if !progress {
                let (maker, clock, takers) = stuck?;
                let name = self.model.symbols.name(clock);
                let cause = if takers == 0 { "no part can have it" } else { "more than one part could supply it" };
                let error =
                    self.conflict(maker, maker, clock, format!("this needs `{name}` in its horizon, but {cause}"));
                return Some(
                    error.hint(format!("state the horizon of a part, or add one that has it, such as `0_[{name}]`")),
                );
            }
        }
    }

    /// Up to two operands, of different classes, that could give `clock` to their maker.
    fn takers(&self, maker: NodeId, clock: Name) -> Vec<NodeId> {
        if self.outside(maker, clock) != Some(clock) {
            return Vec::new();
        }
        let mut classes = FxHashSet::default();
        let open = |part: &NodeId| self.classes.get(&self.class(*part)).is_none_or(|class| !class.fixed);
        let parts = self.model.operands(maker).iter().copied();
        let candidates: Vec<_> = parts.filter(open).filter(|&part| classes.insert(self.class(part))).collect();
        // With no choice to make, a part that cannot take the clock is found out when its turn comes.
        let able = |&part: &NodeId| candidates.len() == 1 || self.can_take(part, clock, &mut FxHashSet::default());
        candidates.iter().copied().filter(able).take(2).collect()
    }

    fn can_take(&self, id: NodeId, clock: Name, assumed: &mut FxHashSet<u32>) -> bool {
        let Some(class) = self.classes.get(&self.class(id)) else { return true };
        if class.clocks.contains(clock) || class.fixed {
            return class.clocks.contains(clock);
        }
        !assumed.insert(self.class(id))
            || class.makers.iter().all(|&maker| {
                self.outside(maker, clock) == Some(clock)
                    && crate::base::deep(|| {
                        self.model.operands(maker).iter().any(|&part| self.can_take(part, clock, assumed))
                    })
            })
    }

    fn conflict(&self, at: NodeId, id: NodeId, clock: Name, message: String) -> Diagnostic {
        let origin = self.model.place(self.model[self.origins[&(self.class(id), clock)]].span);
        self.model.error_at(at, message).note(format!("the clock comes from {origin}"))
    }
}
