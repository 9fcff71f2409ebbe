//! The values of `--syntax` and `--set`.

use clap::ValueEnum;
use coherer::Language;

#[derive(Clone, Copy, ValueEnum)]
pub enum Syntax {
    Spt,
    Ccs,
    Cwb,
    Caal,
    #[value(alias = "strl")]
    Esterel,
    Aut,
}

impl From<Syntax> for Language {
    fn from(syntax: Syntax) -> Self {
        match syntax {
            Syntax::Spt => Self::Spt,
            Syntax::Ccs | Syntax::Cwb => Self::Ccs,
            Syntax::Caal => Self::Caal,
            Syntax::Esterel => Self::Esterel,
            Syntax::Aut => Self::Aut,
        }
    }
}

pub fn setting(text: &str) -> Result<(String, i64), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as in `--set n=100`")?;
    Ok((name.trim().to_owned(), value.trim().parse().map_err(|_| "the value must be an integer of at most 64 bits")?))
}
