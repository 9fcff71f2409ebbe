//! The languages that a model can be written in.

use serde::{Deserialize, Serialize};

/// The language of a model's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// CCS with priorities and clocks, in SynpaTick's syntax and Coherer's additions to it.
    #[default]
    Spt,
    /// Classical CCS, as CAAL or the Concurrency Workbench writes it.
    Ccs,
    /// A CAAL project, which is JSON with the CCS text in it.
    Caal,
    /// Pure Esterel v5.
    Esterel,
    /// A graph in the Aldebaran format. State 3 is the agent `S3`.
    Aut,
}

impl Language {
    /// The language that a file's ending stands for.
    pub(crate) fn of(name: &str) -> Self {
        match name.rsplit_once('.').map(|(_, ending)| ending.to_ascii_lowercase()).as_deref() {
            // Timed CCS goes to the reader that can name it.
            Some("ccs" | "cwb" | "tccs") => Self::Ccs,
            Some("caal") => Self::Caal,
            Some("strl") => Self::Esterel,
            Some("aut") => Self::Aut,
            _ => Self::Spt,
        }
    }
}

impl std::fmt::Display for Language {
    /// As `--syntax` spells it.
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Spt => "spt",
            Self::Ccs => "ccs",
            Self::Caal => "caal",
            Self::Esterel => "esterel",
            Self::Aut => "aut",
        })
    }
}
