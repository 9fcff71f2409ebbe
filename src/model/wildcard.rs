//! Writes out `P \ [c{*}]` as the restriction of those channels `c{…}` that are free in `P`.

use super::node::bound_by;
use super::{Names, NodeId, Operator, Spt};
use crate::base::{Ordered, grouped, limits};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Indexed, Process, Sign, Tree, Wildcard};
use rustc_hash::{FxHashMap, FxHashSet};

type Restrictions = Ordered<NodeId, Vec<Wildcard>>;

/// By restriction and wildcard: all channels of the model that it matches.
pub fn covered(model: &Spt, restrictions: &Restrictions) -> FxHashMap<NodeId, Vec<Names>> {
    if restrictions.is_empty() {
        return FxHashMap::default();
    }
    let mut families = FxHashMap::<_, Names>::default();
    for (name, stem, indices) in model.symbols.indexed() {
        let family = families.entry((stem, indices)).or_default();
        *family = family.with(name);
    }
    let family = |one: &Wildcard| families.get(&(&*one.word.text, one.indices)).cloned().unwrap_or_default();
    restrictions.iter().map(|(&id, wildcards)| (id, wildcards.iter().map(family).collect())).collect()
}

/// Lists in each restriction the covered channels that are free in its body. That changes no set of free names.
pub fn write_out(
    model: &mut Spt,
    restrictions: &Restrictions,
    covered: &FxHashMap<NodeId, Vec<Names>>,
) -> Result<(), Diagnostic> {
    let mut written = model.nodes.len();
    for (&id, wildcards) in restrictions {
        let Operator::Bind(listed, body) = &model[id].operator else { continue };
        let mut names = listed.to_vec();
        let mut free = model[*body].free.minus(&bound_by(listed));
        for (wildcard, family) in wildcards.iter().zip(&covered[&id]) {
            names.extend(free.intersection(family).iter().map(|name| (name, wildcard.word.span)));
            free = free.minus(family);
        }
        written += names.len() - listed.len();
        if written > limits::NODES {
            let message =
                format!("written out, the model has more than the limit of {} operators", grouped(limits::NODES));
            return Err(model.error_at(id, message).hint("check a smaller instance"));
        }
        model.nodes[id.0 as usize].operator = Operator::Bind(names.into(), *body);
    }
    Ok(())
}

/// Warns of the wildcards in `tree` that match no channel of the text. One instance may well have no member.
pub fn unmatched(model: &Spt, tree: &Tree) -> Vec<Diagnostic> {
    let mut wildcards = Vec::new();
    for (process, _) in &tree.processes {
        if let Process::Bind { wildcards: own, .. } = process {
            wildcards.extend(own);
        }
    }
    if wildcards.is_empty() {
        return Vec::new();
    }
    let processes = tree.processes.iter().chain(&model.syntax.tree.processes);
    let used: FxHashSet<_> = processes
        .flat_map(|(process, _)| channels(process))
        .map(|name| (&name.word.text, name.indices.len()))
        .collect();
    let warning = |Wildcard { word, indices }: &Wildcard| {
        let stars = vec!["*"; *indices].join(", ");
        Diagnostic::warning(format!("no channel matches `{}{{{stars}}}`", word.text))
            .at(model.place(word.span))
            .hint("check its spelling, and write one `*` for each index")
    };
    wildcards.retain(|one| !used.contains(&(&one.word.text, one.indices)));
    wildcards.into_iter().take(limits::WARNINGS).map(warning).collect()
}

/// The channels that a process uses or passes on, outside its operands.
fn channels(process: &Process) -> Vec<&Indexed> {
    match process {
        Process::Prefixed(chain, _) => {
            let labels = chain.iter().flat_map(|prefix| prefix.action.iter().chain(&prefix.blockers));
            labels.filter(|label| label.sign != Sign::Clock).map(|label| &label.name).collect()
        }
        Process::Call(call) => {
            let captures = call.captures.iter().filter(|capture| !capture.clock);
            call.channels.iter().chain(captures.map(|capture| &capture.actual)).collect()
        }
        _ => Vec::new(),
    }
}
