//! The answers about one document. `None` is "not yet": the server asks again when the job has found more.

use super::document::Document;
use super::job::Offer;
use crate::base::Numbered;
use crate::editing::{self, Candidate, Completion, Kind, Symbols};
use crate::report::Outcome;
use gen_lsp_types::{
    CodeAction, CodeActionKind, CodeLens, Command, CompletionItem, CompletionItemKind, CompletionItemTextEdit,
    CompletionList, Contents, Hover, Location, MarkupContent, MarkupKind, Position, Range, TextEdit, WorkspaceEdit,
};

/// The most edits that the title of a quick fix lists.
const MOST_NAMED: usize = 3;
const MOST_CHARACTERS: usize = 6000;

fn touches(one: Range, other: Range) -> bool {
    one.start <= other.end && other.start <= one.end
}

fn item_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Process => CompletionItemKind::Function,
        Kind::Channel | Kind::Signal => CompletionItemKind::Field,
        Kind::Clock => CompletionItemKind::Event,
        Kind::Integer | Kind::Data => CompletionItemKind::Variable,
        Kind::Constant => CompletionItemKind::Constant,
        Kind::Module => CompletionItemKind::Module,
        Kind::Keyword => CompletionItemKind::Keyword,
        Kind::Property => CompletionItemKind::Property,
    }
}

fn name(Offer { fix, is_partial, .. }: &Offer) -> String {
    let edits = fix.edits.iter().take(MOST_NAMED);
    let mut named =
        Vec::from_iter(edits.map(|edit| format!("{} to {} (line {})", edit.label, edit.prefix, edit.place.line)));
    if fix.edits.len() > MOST_NAMED {
        named.push(format!("and {} more", fix.edits.len() - MOST_NAMED));
    }
    format!("Repair{}: add {}", if *is_partial { " this goal alone" } else { "" }, named.join(", "))
}

impl Document {
    fn symbols(&self) -> Symbols<'_> {
        Symbols::new(self.positions.source())
    }

    pub fn definition(&self, position: Position) -> Vec<Location> {
        let symbols = self.symbols();
        let declarations = symbols.declarations(self.positions.offset(position));
        let ranges: Numbered<_> = declarations.iter().take(editing::MOST_LISTED).map(|one| one.word.range()).collect();
        ranges.into_iter().map(|range| Location::new(self.uri.clone(), self.positions.range(range))).collect()
    }

    pub fn completion(&self, position: Position) -> CompletionList {
        let offset = self.positions.offset(position);
        let Some(Completion { typed, words }) = editing::complete(&self.symbols(), offset) else {
            return CompletionList::default();
        };
        let item = |Candidate { word, kind, rest }| CompletionItem {
            kind: Some(item_kind(kind)),
            text_edit: Some(CompletionItemTextEdit::TextEdit(TextEdit::new(
                self.positions.range(typed.start..rest.end),
                word.clone(),
            ))),
            label: word,
            ..CompletionItem::default()
        };
        // It holds only what fits the letters so far, so the client has to ask again for others.
        CompletionList { is_incomplete: true, items: words.into_iter().map(item).collect(), ..Default::default() }
    }

    /// The head of a goal shows its whole result.
    pub fn hover(&self, position: Position) -> Option<Option<Hover>> {
        if !self.is_read() {
            return None;
        }
        let meaning = editing::hover(&self.symbols(), self.model.as_deref(), self.positions.offset(position));
        let goal =
            self.verdicts.iter().find(|&(&goal, _)| touches(self.goal_range(goal), Range::new(position, position)));
        let result = goal.map(|(&goal, outcome)| {
            (self.goal_range(goal), format!("```text\n{:.MOST_CHARACTERS$}\n```", outcome.to_string().trim_end()))
        });
        let meaning = meaning.map(|(range, text)| (self.positions.range(range), text));
        let (ranges, texts): (Vec<_>, Vec<_>) = meaning.into_iter().chain(result).unzip();
        let contents = Contents::MarkupContent(MarkupContent::new(MarkupKind::Markdown, texts.join("\n\n")));
        Some(ranges.first().map(|&range| Hover::new(contents, Some(range))))
    }

    pub fn lenses(&self) -> Option<Vec<CodeLens>> {
        let lens = |(&goal, outcome): (_, &Outcome)| CodeLens {
            range: self.goal_range(goal),
            command: Some(Command { title: outcome.title(), ..Command::default() }),
            data: None,
        };
        self.job.is_none().then(|| self.verdicts.iter().map(lens).collect())
    }

    /// The repairs of the goals that stand, or have a race, on these lines.
    pub fn quick_fixes(&self, range: Range) -> Option<Vec<CodeAction>> {
        let lines = Range::new(Position::new(range.start.line, 0), Position::new(range.end.line, u32::MAX));
        let mut actions = Vec::new();
        for offer @ Offer { fix, goals, is_partial } in &self.fixes {
            let all = goals.iter().flat_map(|&goal| self.of_goal(goal));
            let mended: Vec<_> = all.filter(|diagnostic| touches(diagnostic.range, lines)).collect();
            if mended.is_empty() {
                continue;
            }
            let insert = |(at, text): &(usize, String)| TextEdit::new(self.positions.range(*at..*at), text.clone());
            let changes = [(self.uri.clone(), fix.insertions.iter().map(insert).collect())].into();
            actions.push(CodeAction {
                title: name(offer),
                kind: Some(CodeActionKind::QuickFix),
                diagnostics: Some(mended),
                is_preferred: Some(actions.is_empty() && !is_partial),
                edit: Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }),
                ..CodeAction::default()
            });
        }
        (self.job.is_none() || !actions.is_empty()).then_some(actions)
    }
}
