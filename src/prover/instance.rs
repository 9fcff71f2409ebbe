//! Picks the method for each kind of task that is about one instance.

use super::{Prover, hints};
use crate::base::Stop;
use crate::engines::{self, Answer, Engine, Finding, Job, Note, Question, may_grow};
use crate::input::{Module, Process};
use crate::kernel::constructive::InstantProperty;
use crate::kernel::graph::behaviour::Behaviour;
use crate::kernel::{GraphProperty, Modulo, Roots, StateProperty};
use crate::model::{NodeId, Spt};

const TRY_AUTO: &str = "try --engine auto";

impl Prover<'_> {
    pub(super) fn states(&self, process: &Process, property: StateProperty, modulo: Option<Modulo>) -> Answer {
        // A proof modulo ≡ is one modulo any coarser congruence, and other engines reach further.
        let structural = self.modulo_structure(process, property);
        let settled = match &structural.finding {
            Finding::Holds(_) | Finding::Unknown(Stop::Fault(_)) => true,
            Finding::Fails(_) | Finding::Unknown(_) => modulo.is_none(),
        };
        if settled {
            return structural;
        }
        match property.modulo_bisimilarity() {
            Some(strategic) => {
                engines::graph::check(&process.clone().into(), strategic, self.certify, self.bounds, self.watch)
            }
            None => Answer::unsupported(
                "normal forms are compared modulo ≡ only, and that gave no proof",
                "drop --modulo, or try `weakly-determinate`",
            ),
        }
    }

    fn modulo_structure(&self, Process { model, root }: &Process, property: StateProperty) -> Answer {
        if matches!(self.engine, Engine::Auto | Engine::Explicit)
            && let Some(answer) = engines::first::fault(model, *root, property, self.watch)
        {
            return answer;
        }
        let question = Question { demand: property.into(), certify: self.certify };
        let job = Job { model, root: *root, question, bounds: self.bounds, watch: self.watch };
        let mut answer = job.decide(self.engine);
        if self.probing {
            answer = job.probed(answer, self.engine);
        }
        let specialised = !matches!(self.engine, Engine::Auto | Engine::Explicit);
        match answer.finding {
            Finding::Unknown(Stop::Unsupported(_) | Stop::TooLarge(_)) if specialised => {
                answer.hint = Some(TRY_AUTO.into())
            }
            Finding::Unknown(ref stop) => {
                let growth = may_grow(model, *root);
                let kind = growth.as_ref().map(|&(kind, _)| kind);
                if self.bounds.default {
                    answer.hint = answer.hint.or_else(|| hints::for_states(stop, self.engine, model, property, kind));
                }
                answer.notes.extend(growth.map(|(kind, place)| Note::Grows(kind, place)))
            }
            Finding::Holds(_) | Finding::Fails(_) => {}
        }
        answer
    }

    pub(super) fn graph(&self, roots: &Roots, property: GraphProperty) -> Answer {
        self.on_whole_graph(|| engines::graph::check(roots, property, self.certify, self.bounds, self.watch))
    }

    pub(super) fn behaviour(&self, roots: &Roots, behaviour: &Behaviour) -> Answer {
        self.on_whole_graph(|| {
            engines::graph::behaviour::check(roots, behaviour, self.certify, self.bounds, self.watch)
        })
    }

    fn on_whole_graph(&self, check: impl FnOnce() -> Answer) -> Answer {
        match self.engine {
            Engine::Auto | Engine::Explicit => {
                let answer = check();
                Answer { hint: answer.hint.clone().or_else(|| hints::for_graph(&answer)), ..answer }
            }
            Engine::Symbolic | Engine::Compose | Engine::Reduced => {
                Answer::unsupported("the property takes the whole graph, which this engine does not build", TRY_AUTO)
            }
        }
    }

    pub(super) fn congruence(&self, model: &Spt, terms: [NodeId; 2]) -> Answer {
        engines::congruence::check(model, terms, &self.watch.allowing(self.bounds.effort(false)))
    }

    pub(super) fn instants(&self, module: &Module, property: InstantProperty) -> Answer {
        match self.engine {
            Engine::Auto | Engine::Symbolic => {
                let watch = self.watch.allowing(self.bounds.effort(false));
                engines::constructive::check(module, property, self.certify, self.bounds, &watch)
            }
            Engine::Explicit | Engine::Compose | Engine::Reduced => {
                Answer::unsupported("only the symbolic engine decides `constructive` and `single-emission`", TRY_AUTO)
            }
        }
    }
}
