//! Every property of one process, as a table.

use super::{Report, Separation};
use crate::base::counted;
use serde::Serialize;
use std::fmt::{self, Display, Formatter};

/// What `compare` has found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// One goal for each property.
    #[serde(flatten)]
    pub report: Report,
    /// If the process is a restricted composition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separation: Option<Separation>,
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.report.goals.iter().take(1).try_for_each(|goal| writeln!(out, "{}", goal.process))?;
        for goal in &self.report.goals {
            let fault = goal
                .counterexample
                .as_ref()
                .map(|found| format!("{}, after {}", found.kind, counted(found.trace.len(), "step")));
            let row = format!(
                "  {:22}{:9}{}",
                goal.property.to_string(),
                goal.verdict.to_string(),
                fault.or(goal.reason.clone()).unwrap_or_default()
            );
            writeln!(out, "{}", row.trim_end())?;
        }
        for Separation { holds, violations } in self.separation.iter() {
            let row = format!(
                "  {:22}{:9}{}",
                "Separation Condition",
                if *holds { "holds" } else { "fails" },
                violations.first().map_or("", |why| why)
            );
            writeln!(out, "{}", row.trim_end())?;
        }
        Ok(())
    }
}
