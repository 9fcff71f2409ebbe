//! Goals: what a file, or a command line, asks about its processes.

use crate::syntax::{Property, Source, ast};

/// Who has stated a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    File,
    /// The file has none, and its language does not say which process it is about.
    Guessed,
    Caller,
}

#[derive(Clone, Debug)]
pub struct Goal {
    /// `prove`, not `refute`.
    pub prove: bool,
    pub property: Property,
    /// Their texts. The main process has none.
    pub processes: Vec<Option<String>>,
    /// That of `satisfies`.
    pub formula: Option<String>,
    /// How many statements of a CCS file count, unless all do.
    pub as_of: Option<usize>,
    /// The stored question that it is.
    #[cfg(feature = "prover")]
    pub question: Option<std::sync::Arc<crate::syntax::questions::Question>>,
    /// Each parameter of `for all`, and its least value.
    pub for_all: Vec<(String, i64)>,
    #[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only hints depend on it"))]
    pub origin: Origin,
}

impl Goal {
    /// To prove a property at the model's own values.
    pub fn new(property: Property, processes: Vec<Option<String>>, origin: Origin) -> Self {
        Self {
            prove: true,
            property,
            processes,
            formula: None,
            as_of: None,
            #[cfg(feature = "prover")]
            question: None,
            for_all: Vec::new(),
            origin,
        }
    }

    /// The title of its processes, and after that its formula.
    pub fn with_formula(&self, title: &str) -> String {
        self.formula.as_ref().map_or_else(|| title.to_owned(), |formula| format!("{title}, {formula}"))
    }

    /// The goals of an `.spt` file. With none, it is to prove its main process coherent.
    pub fn stated(file: &ast::File, source: &Source) -> Vec<Self> {
        if file.goals.is_empty() && file.main.is_some() {
            return vec![Self::new(Property::Coherent, vec![None], Origin::File)];
        }
        let text = |start: u32, end: u32| Some(source.text()[start as usize..end as usize].to_owned());
        let stated = |goal: &ast::Goal| Self {
            prove: goal.prove,
            formula: goal.formula.clone(),
            processes: goal.processes.iter().map(|(_, span)| text(span.start, span.end)).collect(),
            for_all: goal.for_all.iter().map(|(name, least)| (name.text.to_string(), *least)).collect(),
            ..Self::new(goal.property, Vec::new(), Origin::File)
        };
        file.goals.iter().map(stated).collect()
    }
}
