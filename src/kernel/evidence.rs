//! Checks the evidence that a property holds, for a whole process or for a part of one.

use super::StateProperty;
use super::composition;
use super::constructive::InstantProperty;
use super::format::{Evidence, Lemma, Verdict};
use super::side_condition::Summary;
use super::{Basis, Calculus, Demand, Obligation, Refusal, class, constructive, invariant, reduced, require};
use crate::base::{Stop, Watch};
use crate::model::esterel::Circuit;
use crate::model::{NodeId, Spt, Term};
use crate::syntax::Source;

/// A part of a process, as a model of its own.
pub struct Part {
    pub model: Spt,
    pub root: NodeId,
    /// Threads of which the part may have any number more.
    pub unbounded: Vec<Term>,
}

impl Part {
    /// The main process of a text that the kernel has written.
    pub fn new(text: &str, watch: &Watch) -> Result<Self, Stop> {
        watch.spend(500 + 10 * text.len())?;
        let model = Source::new("<part>", text).and_then(Spt::new);
        let model = model
            .map_err(|error| error.into_stop(|why| Stop::Unsupported(format!("it is not valid on its own: {why}"))))?;
        let root = model.main.ok_or_else(|| Stop::Fault("a part has no process".into()))?;
        Ok(Self { model, root, unbounded: Vec::new() })
    }

    pub fn calculus<'m>(&'m self, watch: &'m Watch) -> Calculus<'m> {
        Calculus::new(&self.model, self.root, watch).with_unbounded(&self.unbounded)
    }

    /// What its lemma shows for `property`. No invariant speaks of normal forms, but coherence makes them unique.
    pub fn goal(&self, property: StateProperty) -> StateProperty {
        if property == StateProperty::UniqueNormalForm && !self.unbounded.is_empty() {
            StateProperty::Coherent
        } else {
            property
        }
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
    pub fn holds(&mut self, calculus: Calculus, evidence: &Evidence, demand: Demand) -> Result<Basis, Refusal> {
        require(!demand.guarded || !calculus.clocks.is_empty(), || "it is not guarded, as it has no clock".into())?;
        match (evidence, &calculus.unbounded[..]) {
            (Evidence::Class(class), []) => class::check(calculus, class, demand).map(Basis::Class),
            (Evidence::Reduction(reduction), []) => reduced::check(calculus, reduction, demand).map(Basis::Reduction),
            (Evidence::Invariant(invariant), _) => {
                invariant::check(&calculus, invariant, demand, &mut |obligation| self.hand_over(obligation))?;
                Ok(Basis::Invariant(invariant.clauses.len()))
            }
            (Evidence::Composition(composition), []) => {
                composition::check(self, &calculus, composition, demand)?;
                Ok(Basis::Composition(composition.lemmas.len()))
            }
            _ => Err(Refusal::wrong_kind()),
        }
    }

    /// Checks either verdict on the instants of an Esterel circuit.
    pub fn instants(
        &mut self,
        circuit: &Circuit,
        property: InstantProperty,
        evidence: &Evidence,
        verdict: Verdict,
    ) -> Result<Basis, Refusal> {
        match (evidence, verdict) {
            (Evidence::Registers(invariant), Verdict::Holds) => {
                let formulas = constructive::obligations(circuit, property, invariant, self.watch)?;
                invariant::discharge(formulas, &invariant.proofs, &mut |obligation| self.hand_over(obligation))?;
                Ok(Basis::Invariant(invariant.clauses.len()))
            }
            (Evidence::Instants(instants), Verdict::Fails) => {
                constructive::replay(circuit, property, instants, self.watch)?;
                Ok(match property {
                    InstantProperty::Constructive => Basis::Instants(instants.len()),
                    InstantProperty::SingleEmission => Basis::DoubleEmission(instants.len()),
                })
            }
            _ => Err(Refusal::wrong_kind()),
        }
    }

    fn hand_over(&mut self, mut obligation: Obligation) {
        let part = if self.lemmas == 0 { String::new() } else { format!("part{}-", self.lemmas) };
        obligation.name.insert_str(0, &format!("claim{}-{part}", self.claim));
        (self.checked)(obligation);
    }

    /// Returns what the composition rule may use of the part.
    pub fn lemma(&mut self, part: &Part, lemma: &Lemma, property: StateProperty) -> Result<Summary, Refusal> {
        self.lemmas += 1;
        let number = self.lemmas;
        let demand = Demand { property, steady: lemma.steady, guarded: lemma.guarded };
        self.holds(part.calculus(self.watch), &lemma.evidence, demand)
            .map_err(|refusal| refusal.within(format!("part {number}")))?;
        Ok(Summary::of(part, demand))
    }
}
