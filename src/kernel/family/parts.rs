//! Reads the patterns of a fragment as parts, and checks that each means alone what it means in the family.

use super::fragment::{Family, Fragment};
use super::pattern::Pattern;
use crate::base::Stop;
use crate::kernel::Part;
use crate::model::{Names, NodeId, Operator, Spt};
use rustc_hash::FxHashSet;

impl<'a> Family<'a> {
    /// Every instance of the fragment is one of these, up to an injective renaming and more copies
    /// of the unbounded threads.
    pub fn parts(&self, fragment: &Fragment<'a>) -> Result<Vec<Part>, Stop> {
        let mut doubt = String::new();
        for context in [false, true] {
            let patterns = self.patterns(fragment, context)?;
            let parts = patterns.iter().map(|pattern| part(pattern, self)).collect::<Result<Vec<_>, _>>()?;
            match patterns.iter().zip(&parts).find_map(|(pattern, part)| self.doubt(fragment, pattern, &part.model)) {
                None => return Ok(parts),
                Some(found) => doubt = found,
            }
        }
        Err(Stop::Unsupported(doubt))
    }

    /// A definition that may have a larger horizon in some instance than it has here.
    fn doubt(&self, fragment: &Fragment, pattern: &Pattern, model: &Spt) -> Option<String> {
        let instances =
            pattern.templates.iter().enumerate().map(|(number, &template)| (format!("P{number}"), template));
        instances.chain(fragment.owner.map(|owner| ("Top0".to_owned(), owner))).find_map(|(name, template)| {
            let horizon = model.symbols.names(&model[model.body(&name)].horizon);
            let needed =
                self.survey.clocks.iter().enumerate().filter(|(bit, _)| self.survey.needed[template] >> bit & 1 == 1);
            let clock = needed.map(|(_, clock)| clock).find(|clock| !horizon.iter().any(|own| **own == ***clock))?;
            let name = &self.syntax.file.definitions[template].name.text;
            Some(format!(
                "whether `{name}` has the clock `{clock}` may depend on its callers: state the horizons there"
            ))
        })
    }
}

fn part(pattern: &Pattern, family: &Family) -> Result<Part, Stop> {
    let mut part = Part::new(&pattern.text, &family.watch)?;
    let nodes: Vec<_> = (0..pattern.least.len()).map(|number| part.model.body(&format!("More{number}"))).collect();
    if nodes.is_empty() {
        return Ok(part);
    } else if nodes.iter().any(|&node| part.model[node].binds) {
        return Err(Stop::Unsupported("each of a varying number of copies has bound names of its own".into()));
    } else if under_prefix(&part.model, part.root).iter().any(|node| nodes.contains(node)) {
        return Err(Stop::Unsupported("a varying number of copies stands after a prefix".into()));
    }
    // A thread's count is a polynomial in the numbers of copies, so it varies exactly if it grows with all of them.
    let mut threads = |more: u32| {
        nodes.iter().zip(&pattern.least).for_each(|(&node, least)| part.model.set_copies(node, least + more));
        part.model.open(&part.root.into(), &Names::default()).map(|group| group.threads)
    };
    let larger = threads(1)?;
    let least = FxHashSet::from_iter(threads(0)?);
    part.unbounded = larger.into_iter().filter(|thread| !least.contains(thread)).map(|(term, _)| term).collect();
    Ok(part)
}

fn under_prefix(model: &Spt, root: NodeId) -> Vec<NodeId> {
    let mut pending = vec![(root, false)];
    let mut met = FxHashSet::default();
    while let Some((id, guarded)) = pending.pop() {
        if met.insert((id, guarded)) {
            let guarded = guarded || matches!(model[id].operator, Operator::Prefix { .. });
            pending.extend(model.operands(id).iter().map(|&part| (part, guarded)));
        }
    }
    met.into_iter().filter(|&(_, guarded)| guarded).map(|(id, _)| id).collect()
}
