//! Goals: what a file, or a command line, asks about its processes.

use super::{Model, NodeId, Operator};
use crate::syntax::{Diagnostic, Property};

/// A process that a goal or a command is about.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Its text. The main process has none.
    pub text: Option<String>,
    pub node: NodeId,
}

#[derive(Clone, Debug)]
pub struct Goal {
    /// `prove`, not `refute`.
    pub prove: bool,
    pub property: Property,
    pub subjects: Vec<Subject>,
    /// Each parameter of `for all`, and its least value.
    pub for_all: Vec<(String, i64)>,
}

impl Model {
    /// Replaces the file's goals with one: to prove `property` of `process`.
    ///
    /// `process` is a term over the file's definitions. Without it the goal is about the main
    /// process, or else about the process of the file's first goal.
    pub fn set_goal(&mut self, property: Property, process: Option<&str>) -> Result<(), Diagnostic> {
        self.set_goal_of(property, &[process])
    }

    /// Replaces the file's goals with one that is about two processes, such as `bisimilar`.
    pub fn set_goal_between(&mut self, property: Property, left: &str, right: &str) -> Result<(), Diagnostic> {
        self.set_goal_of(property, &[Some(left), Some(right)])
    }

    fn set_goal_of(&mut self, property: Property, processes: &[Option<&str>]) -> Result<(), Diagnostic> {
        if property.arity() != processes.len() {
            let (count, times) =
                if processes.len() == 1 { ("two processes", "twice") } else { ("one process", "once") };
            return Err(
                Diagnostic::error(format!("`{property}` is about {count}")).hint(format!("give --process {times}"))
            );
        }
        let subjects = processes.iter().map(|&process| self.subject(process)).collect::<Result<_, _>>()?;
        (self.goals, self.default_goal) = (vec![Goal { prove: true, property, subjects, for_all: Vec::new() }], false);
        Ok(())
    }

    /// The property of a goal that names none: `coherent`, or what the file's language has by default.
    pub fn default_property(&self) -> Property {
        self.foreign.as_ref().map_or(Property::Coherent, |foreign| foreign.default_property())
    }

    /// The process that `text` spells, or the one that the file is about.
    pub(crate) fn subject(&mut self, text: Option<&str>) -> Result<Subject, Diagnostic> {
        if let (Some(text), Some(foreign)) = (text, &self.foreign) {
            return foreign.check(text).map(|()| Subject { text: Some(text.to_owned()), node: NodeId(0) });
        }
        match (text, self.main, self.goals.first()) {
            (Some(text), ..) => Ok(Subject { text: Some(text.to_owned()), node: self.add_process(text)? }),
            (None, Some(node), _) => Ok(Subject { text: None, node }),
            (None, None, Some(goal)) => Ok(goal.subjects[0].clone()),
            (None, None, None) => Err(self.no_goal()),
        }
    }

    pub(crate) fn no_goal(&self) -> Diagnostic {
        let source = self.source();
        let end = source.text().trim_end().len();
        if self.foreign.is_some() {
            let error = Diagnostic::error("the file has no agent without parameters").at(source.place(end, end));
            return error.hint("define one, as in `A = a.A;`, or pass one with --process");
        }
        let name = self.syntax.file.definitions.last().map_or("NAME", |definition| &definition.name.text);
        Diagnostic::error("the file has no main process and no goal")
            .at(source.place(end, end))
            .hint(format!("end it with a process or with `prove coherent {name};`, or pass `--process {name}`"))
    }

    /// What reports call the processes of a goal.
    pub(crate) fn title(&self, subjects: &[Subject]) -> String {
        subjects.iter().map(|subject| self.title_of(subject)).collect::<Vec<_>>().join(", ")
    }

    fn title_of(&self, subject: &Subject) -> String {
        match (&subject.text, &self[subject.node].operator) {
            (Some(text), _) => one_line(text),
            (None, Operator::Call(..)) => self.print(&subject.node.into(), 200),
            (None, _) => "main".to_owned(),
        }
    }
}

/// A piece of the text without its comments and line breaks.
pub fn one_line(text: &str) -> String {
    let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}
