//! One term for many that the laws relate. The parts are sorted in another order than Coq's, which relates the same terms.

use super::Rehearsal;
use crate::base::{Stop, deep};
use crate::coq::plain::{Plain, PlainId};
use crate::model::Names;

impl Rehearsal {
    pub(super) fn canonical(&mut self, id: PlainId) -> Result<PlainId, Stop> {
        let parts = self.parts(id)?;
        self.sorted(parts)
    }

    fn sorted(&mut self, mut parts: Vec<PlainId>) -> Result<PlainId, Stop> {
        let weight: usize = parts.iter().map(|&part| self.facts(part).weight).sum();
        self.watch.spend(3 * weight + parts.len().pow(2))?;
        parts.sort_unstable();
        Ok(self.program.parallel(&parts))
    }

    pub(super) fn parts(&mut self, id: PlainId) -> Result<Vec<PlainId>, Stop> {
        self.watch.spend(1)?;
        deep(|| match self.term(id) {
            Plain::Zero(clocks) if clocks.is_empty() => Ok(Vec::new()),
            Plain::Zero(_) | Plain::Prefix(..) | Plain::Sum(..) => Ok(vec![id]),
            Plain::Name(position) => self.parts(self.body(position)),
            Plain::Par(left, right) => Ok([self.parts(left)?, self.parts(right)?].concat()),
            Plain::Restrict(body, names) => {
                let parts = self.parts(body)?;
                self.enclose(&names, parts)
            }
            Plain::Hide(body, names) => {
                let body = self.canonical(body)?;
                Ok(vec![self.program.add(Plain::Hide(body, names))])
            }
        })
    }

    pub(super) fn touches(&mut self, id: PlainId, names: &Names) -> bool {
        let facts = self.facts(id);
        self.watch.charge(facts.weight + facts.channels.len() * names.len());
        !facts.channels.intersection(names).is_empty()
    }

    pub(super) fn enclose(&mut self, names: &Names, parts: Vec<PlainId>) -> Result<Vec<PlainId>, Stop> {
        let (inside, mut outside): (Vec<_>, Vec<_>) = parts.into_iter().partition(|&part| self.touches(part, names));
        if !inside.is_empty() {
            let body = self.sorted(inside)?;
            let used = self.facts(body).channels.intersection(names);
            outside.insert(0, self.program.add(Plain::Restrict(body, used)));
        }
        Ok(outside)
    }
}
