//! Decides a goal of structural congruence.

use super::{Answer, Failure, Finding, Method};
use crate::base::Watch;
use crate::kernel::format::Evidence;
use crate::model::{NodeId, Spt};

pub fn check(model: &Spt, [left, right]: [NodeId; 2], watch: &Watch) -> Answer {
    let finding = match crate::congruence::decide(model, &left.into(), &right.into(), watch) {
        Ok(true) => Finding::Holds(Some(Evidence::Congruence)),
        Ok(false) => Finding::Fails(Failure::Congruence),
        Err(stop) => Finding::Unknown(stop),
    };
    Answer::new(Method::Congruence, finding)
}
