//! Checks the evidence that a property holds, for a whole process or for a part of one.

use super::composition::{self, Summary};
use super::format::{Evidence, Lemma, Verdict};
use super::{Calculus, Demand, Obligation, Refusal, class, constructive, invariant, require};
use crate::base::{Stop, Watch, counted};
use crate::model::esterel::Circuit;
use crate::model::{Model, NodeId, Term};
use crate::syntax::{Property, Source};

/// A part of a process, as a model of its own.
pub struct Part {
    pub model: Model,
    pub root: NodeId,
    /// Threads of which the part may have any number more.
    pub unbounded: Vec<Term>,
}

impl Part {
    /// The main process of a text that the kernel has written.
    pub fn new(text: &str, watch: &Watch) -> Result<Self, Stop> {
        watch.spend(500 + 10 * text.len())?;
        let model = Source::new("<part>", text).and_then(Model::new);
        let model = model.map_err(|error| Stop::Beyond(format!("it is not valid on its own: {}", error.message)))?;
        let root = model.main.ok_or_else(|| Stop::Beyond("it has no process".into()))?;
        Ok(Self { model, root, unbounded: Vec::new() })
    }

    pub fn calculus<'m>(&'m self, watch: &'m Watch) -> Calculus<'m> {
        Calculus::new(&self.model, self.root, watch).with_unbounded(&self.unbounded)
    }

    /// What its lemma shows for `property`. No invariant speaks of normal forms, but coherence makes them unique.
    pub fn goal(&self, property: Property) -> Property {
        if property == Property::UniqueNormalForm && !self.unbounded.is_empty() { Property::Coherent } else { property }
    }

    pub fn is_clocked(&self) -> bool {
        !self.model[self.root].horizon.is_empty()
    }
}

pub struct Checker<'a> {
    pub watch: &'a Watch,
    /// Hears of each SAT obligation that has been accepted.
    pub checked: &'a mut dyn FnMut(Obligation),
    pub claim: usize,
    /// How many lemmas of this claim have been met.
    pub lemmas: usize,
}

impl Checker<'_> {
    /// Returns the evidence in a few words.
    pub fn holds(&mut self, calculus: Calculus, evidence: &Evidence, demand: Demand) -> Result<String, Refusal> {
        require(demand.property != Property::Coherent || calculus.clocks.len() <= 1, || {
            "coherence is defined for at most one clock".into()
        })?;
        require(!demand.guarded || !calculus.clocks.is_empty(), || "it is not guarded, as it has no clock".into())?;
        match (evidence, &calculus.unbounded[..]) {
            (Evidence::Class(class), []) => {
                Ok(format!("a class of {}", counted(class::check(calculus, class, demand)?, "state")))
            }
            (Evidence::Invariant(invariant), _) => {
                invariant::check(&calculus, invariant, demand, &mut |obligation| self.hand_over(obligation))?;
                Ok(format!("an invariant of {}", counted(invariant.clauses.len(), "clause")))
            }
            (Evidence::Composition(composition), []) => {
                composition::check(self, &calculus, composition, demand)?;
                Ok(format!("a composition of {}", counted(composition.lemmas.len(), "distinct part")))
            }
            _ => Err(Refusal::new("its evidence is of the wrong kind")),
        }
    }

    /// Checks either verdict on whether an Esterel circuit is constructive.
    pub fn constructive(
        &mut self,
        circuit: &Circuit,
        evidence: &Evidence,
        verdict: Verdict,
    ) -> Result<String, Refusal> {
        match (evidence, verdict) {
            (Evidence::Registers(invariant), Verdict::Holds) => {
                let formulas = constructive::obligations(circuit, invariant, self.watch)?;
                invariant::discharge(formulas, &invariant.proofs, &mut |obligation| self.hand_over(obligation))?;
                Ok(format!("an invariant of {}", counted(invariant.clauses.len(), "clause")))
            }
            (Evidence::Instants(instants), Verdict::Fails) => {
                constructive::replay(circuit, instants).map(|()| format!("instant {} gets stuck", instants.len()))
            }
            _ => Err(Refusal::new("its evidence is of the wrong kind")),
        }
    }

    fn hand_over(&mut self, mut obligation: Obligation) {
        let part = if self.lemmas == 0 { String::new() } else { format!("part{}-", self.lemmas) };
        obligation.name.insert_str(0, &format!("claim{}-{part}", self.claim));
        (self.checked)(obligation);
    }

    /// Returns what the composition rule may use of the part.
    pub fn lemma(&mut self, part: &Part, lemma: &Lemma, property: Property) -> Result<Summary, Refusal> {
        self.lemmas += 1;
        let (number, demand) = (self.lemmas, Demand { property, steady: lemma.steady, guarded: lemma.guarded });
        self.holds(part.calculus(self.watch), &lemma.evidence, demand)
            .map_err(|refusal| refusal.within(format!("part {number}")))?;
        Ok(Summary::of(part, demand))
    }
}
