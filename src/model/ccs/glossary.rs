//! What the names of a translation stand for in its CCS file.

use crate::base::Ordered;

/// The words of one translation.
#[derive(Debug, PartialEq, Eq)]
pub struct Glossary {
    /// The file's spelling of each channel.
    pub(super) channels: Ordered<String, String>,
    pub(super) definitions: Ordered<String, Relabelled>,
}

/// An agent under a relabelling, which a translation defines by a name of its own.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Relabelled {
    pub agent: String,
    /// Each name that changes, and the action that it becomes. Both are as CCS spells them.
    pub rules: Ordered<String, String>,
    /// The names that it has only through these rules.
    pub added: Vec<String>,
}

impl Glossary {
    /// A fresh copy of a bound name is that name with a prime and a number.
    pub fn channel(&self, name: &str) -> String {
        if let Some(own) = self.channels.get(name) {
            return own.clone();
        }
        let respelt = |(prime, _)| Some(format!("{}{}", self.channels.get(&name[..prime])?, &name[prime..]));
        let copy = name.rmatch_indices('\'').find_map(respelt);
        copy.filter(|copy| self.channels.values().all(|own| own != copy)).unwrap_or_else(|| name.to_owned())
    }

    /// `a` for `?a`, and `'a` for `!a`.
    pub fn action(&self, signed: &str) -> String {
        match signed.split_at_checked(1) {
            Some(("?", name)) => self.channel(name),
            Some(("!", name)) => format!("'{}", self.channel(name)),
            _ => signed.to_owned(),
        }
    }

    /// A definition of the translation, with some of its channels `renamed`, each from the first to the second.
    pub fn agent(&self, definition: &str, renamed: &[[String; 2]]) -> String {
        let Some(Relabelled { agent, rules, added }) = self.definitions.get(definition) else {
            return definition.to_owned();
        };
        let later: Ordered<_, _> = renamed.iter().map(|[from, to]| (self.channel(from), self.channel(to))).collect();
        let image = |action: &str| {
            let (sign, name) = action.split_at(usize::from(action.starts_with('\'')));
            format!("{sign}{}", later.get(name).map_or(name, String::as_str))
        };
        let composed = rules.iter().map(|(old, new)| (old, image(new)));
        let own = later.iter().filter(|(old, _)| !rules.contains_key(*old) && !added.contains(old));
        let changed = composed.chain(own.map(|(old, new)| (old, new.clone()))).filter(|(old, new)| *old != new);
        let rules = Vec::from_iter(changed.map(|(old, new)| format!("{new}/{old}")));
        if rules.is_empty() { agent.clone() } else { format!("{agent}[{}]", rules.join(", ")) }
    }
}
