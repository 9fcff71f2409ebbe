//! What an outcome says of the questions that a file stores.

use super::Outcome;
use crate::base::counted;
use crate::input::{Goal, Model};
use crate::kernel::Verdict;

impl Outcome {
    /// Says where the file asks it, and whether the file's own result is another.
    pub(super) fn note_question(&mut self, goal: &Goal) {
        let Some(question) = &goal.question else { return };
        self.notes.insert(0, format!("asked by {}", question.asked));
        if question.as_of.is_some() {
            self.notes.push("it is about the definitions in force there, which the file replaces later".to_owned());
        }
        self.stored = question.stored.map(|holds| if holds { Verdict::Holds } else { Verdict::Fails });
        if let Some(stored) = self.stored.filter(|&stored| ![stored, Verdict::Unknown].contains(&self.verdict)) {
            self.notes.push(format!("the stored result differs: the project says that it {stored}"));
        }
    }

    /// Tells of the questions that are not being answered.
    pub(crate) fn note_unasked(&mut self, model: &Model) {
        let count = if model.is_asked() { 0 } else { model.question_count() };
        if count > 0 {
            self.notes
                .push(format!("the file stores {}: pass --questions for the answers", counted(count, "question")));
        }
    }
}
