//! The derivatives of a process modulo the exact congruence, breadth first.

use super::{Bounds, Progress};
use crate::base::{Numbered, Stop, grouped};
use crate::congruence::Classes;
use crate::kernel::Calculus;
use crate::model::Action;
use crate::net::Net;

/// A source, an action and a target.
pub type Edge = (u32, Action, u32);

/// It keeps what it has when it is stopped.
pub struct Exact<'c, 'm> {
    pub net: Net<'c, 'm>,
    pub classes: Classes<'c, 'm>,
    pub edges: Vec<Edge>,
}

impl<'c, 'm> Exact<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>) -> Self {
        Self { net: Net::new(calculus), classes: Classes::new(calculus), edges: Vec::new() }
    }

    pub fn explore(&mut self, bounds: &Bounds) -> Result<(), Stop> {
        let Self { net, classes, edges } = self;
        let mut depth = 0;
        let mut next_layer = 1;
        let mut source = 0;
        classes.number(net.initial()?)?;
        while let Some(state) = classes.states.get(source as usize) {
            if source == next_layer {
                depth += 1;
                next_layer = classes.states.len() as u32;
            }
            bounds.admit(classes.states.len(), depth)?;
            let here = net.inspect(state.clone())?;
            let mut distinct = Numbered::default();
            for (step, target) in here.steps.iter().zip(here.targets) {
                distinct.insert((source, step.action, classes.number(target)?));
                bounds.admit(classes.states.len(), depth)?;
            }
            edges.extend(distinct);
            source += 1;
            if source % 256 == 0 {
                bounds.report(|| {
                    Progress::new("lts", format!("{} states, depth {depth}", grouped(classes.states.len())))
                });
            }
        }
        Ok(())
    }
}
