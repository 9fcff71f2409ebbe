//! What stands outside all prefixes: recursion is guarded, sums join threads, and the width is bounded.

use super::{NodeId, Operator, Spt};
use crate::base::{budget, deep, grouped, limits};
use crate::syntax::Diagnostic;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Sets `thread`, `binds` and `width` of the nodes from `first` on.
pub fn check(model: &mut Spt, first: usize) -> Result<(), Diagnostic> {
    let marks = vec![Mark::New; model.nodes.len() - first];
    let mut nodes = model.nodes_from(first);
    let mut walk = Walk { model, first, marks, path: Vec::new() };
    nodes.try_for_each(|id| walk.visit(id))
}

struct Walk<'m> {
    model: &'m mut Spt,
    first: usize,
    marks: Vec<Mark>,
    path: Vec<NodeId>,
}

impl Walk<'_> {
    fn visit(&mut self, id: NodeId) -> Result<(), Diagnostic> {
        let Some(slot) = (id.0 as usize).checked_sub(self.first) else { return Ok(()) };
        match std::mem::replace(&mut self.marks[slot], Mark::Open) {
            Mark::Open => return Err(self.unguarded(id)),
            Mark::Done => {}
            Mark::New => {
                budget::pace(slot).map_err(Diagnostic::unread)?;
                let guarded = matches!(self.model[id].operator, Operator::Prefix { .. });
                let parts = SmallVec::<[_; 4]>::from_slice(if guarded { &[] } else { self.model.operands(id) });
                self.path.push(id);
                deep(|| parts.iter().try_for_each(|&part| self.visit(part)))?;
                self.path.pop();
                self.summarise(id, &parts)?;
            }
        }
        self.marks[slot] = Mark::Done;
        Ok(())
    }

    fn summarise(&mut self, id: NodeId, parts: &[NodeId]) -> Result<(), Diagnostic> {
        let model = &*self.model;
        let mut width = parts.iter().map(|&part| u64::from(model[part].width)).sum::<u64>().max(1);
        let mut binds = parts.iter().any(|&part| model[part].binds);
        let composite = parts.iter().find(|&&part| !model[part].thread);
        let thread = match (&model[id].operator, composite) {
            (Operator::Sum(_), Some(&part)) => {
                let hint = "a sum joins prefixes, zeros, sums and their names: put a prefix such as `tau.` before it";
                return Err(model.error_at(part, "this part of a sum is not a thread").hint(hint));
            }
            (Operator::Copies(_, count), _) => {
                width *= u64::from(*count);
                false
            }
            (Operator::Bind(names, body), _) => {
                binds |= names.iter().any(|&(name, _)| model[*body].free.contains(name));
                false
            }
            (Operator::Par(_), _) => false,
            _ => composite.is_none(),
        };
        if width > limits::WIDTH {
            let message =
                format!("unfolded, this has more than the limit of {} threads and branches", grouped(limits::WIDTH));
            return Err(model.error_at(id, message).hint("check a smaller instance"));
        }
        let node = &mut self.model.nodes[id.0 as usize];
        node.thread = thread;
        node.binds = binds;
        node.width = width as u32;
        Ok(())
    }

    fn unguarded(&self, again: NodeId) -> Diagnostic {
        let cycle = self.path.iter().skip_while(|&&id| id != again);
        let calls: Vec<_> = cycle
            .filter_map(|&id| {
                if let Operator::Call(instance, _) = self.model[id].operator { Some((id, instance)) } else { None }
            })
            .collect();
        let (last, start) = calls[calls.len() - 1];
        let mut names = vec![self.model.instance_name(start)];
        names.extend(calls.iter().take(20).map(|&(_, instance)| self.model.instance_name(instance)));
        if calls.len() > 20 {
            names.extend(["…".to_owned(), names[0].clone()]);
        }
        self.model
            .error_at(last, format!("unguarded recursion: {}", names.join(" → ")))
            .hint("recursion must pass through a prefix, as in `P := ?a. P;`")
    }
}
