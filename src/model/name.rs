//! Names, labels and actions.

use crate::base::{Key, Numbered, Set};
use std::fmt::Write;
use std::sync::Arc;

/// A channel or a clock: a symbol of the model, and which copy of it.
///
/// The text only has copy 0. Other copies are the fresh names that opening a binder needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u64);

const CLOCK: u64 = 1 << 60;
const SYMBOL_BITS: u32 = 28;
const SYMBOL: u64 = (1 << SYMBOL_BITS) - 1;
/// Symbols that no text can spell.
const RESERVED: [&str; 3] = ["*", "•", "∅"];

impl Name {
    /// Stands for a clock that `0_C / H ≡ 0_(C−H)` has taken out of a zero's horizon.
    pub const GONE: Self = Self(CLOCK | 2);

    pub fn is_clock(self) -> bool {
        self.0 & CLOCK != 0
    }

    pub fn copy(self) -> u32 {
        (self.0 >> SYMBOL_BITS) as u32
    }

    pub fn with_copy(self, copy: u32) -> Self {
        Self(self.0 & (CLOCK | SYMBOL) | u64::from(copy) << SYMBOL_BITS)
    }

    /// The first copy of this name's symbol, from this one on, that is not taken.
    pub fn first_outside(self, taken: &Set<Name>) -> Self {
        let mut name = self;
        while taken.contains(name) {
            name = name.with_copy(name.copy() + 1);
        }
        name
    }

    /// The one name that all channels, or all clocks, become when their identity is ignored.
    pub fn blurred(self) -> Self {
        Self(self.0 & CLOCK)
    }

    /// A name that stands out among blurred ones.
    #[cfg(feature = "prover")]
    pub fn marked(self) -> Self {
        Self(self.0 & CLOCK | 1)
    }

    /// `?a` for a channel, `#c` for a clock.
    pub fn label(self) -> Label {
        Label(self.0 << 1)
    }
}

/// `?a`, `!a` or `#c`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(u64);

impl Label {
    pub fn name(self) -> Name {
        Name(self.0 >> 1)
    }

    /// The label that this one synchronises with. A clock is its own.
    pub fn co(self) -> Self {
        if self.name().is_clock() { self } else { Self(self.0 ^ 1) }
    }

    pub fn is_output(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn sign(self) -> char {
        match self {
            _ if self.name().is_clock() => '#',
            _ if self.is_output() => '!',
            _ => '?',
        }
    }

    pub fn on(self, name: Name) -> Self {
        Self(name.0 << 1 | self.0 & 1)
    }
}

/// A label or `tau`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    Tau,
    Label(Label),
}

impl Action {
    pub fn label(self) -> Option<Label> {
        match self {
            Self::Tau => None,
            Self::Label(label) => Some(label),
        }
    }

    /// The clock, if this is a tick.
    pub fn clock(self) -> Option<Name> {
        self.label().map(Label::name).filter(|name| name.is_clock())
    }

    pub fn is_rendezvous(self) -> bool {
        self != Self::Tau && self.clock().is_none()
    }

    pub fn is_in(self, labels: &Labels) -> bool {
        self.label().is_some_and(|label| labels.contains(label))
    }
}

impl Key for Name {
    fn key(self) -> u64 {
        self.0
    }
    fn from_key(key: u64) -> Self {
        Self(key)
    }
}

impl Key for Label {
    fn key(self) -> u64 {
        self.0
    }
    fn from_key(key: u64) -> Self {
        Self(key)
    }
}

pub type Names = Set<Name>;
pub type Labels = Set<Label>;
/// A set of clocks.
pub type Horizon = Set<Name>;

/// Every label on these names: the paper's A ∪ Ā.
pub fn labels_on(names: &Names) -> Labels {
    names.iter().flat_map(|name| [name.label(), name.label().co()]).collect()
}

/// The spellings of a model's channels and clocks, indices included.
#[derive(Clone, Debug)]
pub struct Symbols(Numbered<Arc<str>>);

impl Default for Symbols {
    fn default() -> Self {
        Self(RESERVED.into_iter().map(Arc::from).collect())
    }
}

impl Symbols {
    pub fn intern(&mut self, text: Arc<str>, clock: bool) -> Name {
        Name(self.0.insert_full(text).0 as u64 | if clock { CLOCK } else { 0 })
    }

    /// As `intern`, but it allocates only for a new spelling.
    pub fn intern_spelt(&mut self, text: &str, clock: bool) -> Name {
        self.find(text, clock).unwrap_or_else(|| self.intern(text.into(), clock))
    }

    pub fn find(&self, text: &str, clock: bool) -> Option<Name> {
        let index = self.0.get_index_of(text).filter(|&index| index >= RESERVED.len())?;
        Some(Name(index as u64 | if clock { CLOCK } else { 0 }))
    }

    /// Each symbol that has indices, as a channel, with its stem and the number of its indices.
    pub fn indexed(&self) -> impl Iterator<Item = (Name, &str, usize)> {
        self.0.iter().enumerate().filter_map(|(number, text)| {
            let (stem, indices) = text.split_once('{')?;
            Some((Name(number as u64), stem, indices.split(',').count()))
        })
    }

    /// How the model spells copy 0 of this name.
    pub fn spelling(&self, name: Name) -> &str {
        &self.0[(name.0 & SYMBOL) as usize]
    }

    /// A later copy is primed and numbered, with as many primes as it takes to be new.
    pub fn name(&self, name: Name) -> String {
        let spelling = self.spelling(name);
        if name.copy() == 0 {
            return spelling.to_owned();
        }
        let (stem, indices) = spelling.split_at(spelling.find('{').unwrap_or(spelling.len()));
        // The symbol's number keeps the copies of `a` and `a'` apart.
        let tag = if stem.contains('\'') { format!("_{}", name.0 & SYMBOL) } else { String::new() };
        let mut primes = String::from("'");
        loop {
            let text = format!("{stem}{primes}{}{tag}{indices}", name.copy());
            if !self.0.contains(text.as_str()) {
                return text;
            }
            primes.push('\'');
        }
    }

    pub fn label(&self, label: Label) -> String {
        format!("{}{}", label.sign(), self.name(label.name()))
    }

    pub fn action(&self, action: Action) -> String {
        action.label().map_or_else(|| "tau".to_owned(), |label| self.label(label))
    }

    pub fn names(&self, names: &Names) -> Vec<String> {
        names.iter().map(|name| self.name(name)).collect()
    }

    pub fn labels(&self, labels: &Labels) -> Vec<String> {
        labels.iter().map(|label| self.label(label)).collect()
    }

    /// `[a, b]`.
    pub fn list(&self, names: &Names) -> String {
        format!("[{}]", self.names(names).join(", "))
    }
}

/// `c{1,2}`: the one spelling of a name with indices.
pub fn spell(stem: &str, values: &[i64]) -> String {
    let mut text = String::new();
    spell_into(&mut text, stem, values);
    text
}

/// The same, in place of what `text` holds.
pub fn spell_into(text: &mut String, stem: &str, values: &[i64]) {
    text.clear();
    text.push_str(stem);
    for (index, value) in values.iter().enumerate() {
        text.push(if index == 0 { '{' } else { ',' });
        let _ = write!(text, "{value}");
    }
    if !values.is_empty() {
        text.push('}');
    }
}
