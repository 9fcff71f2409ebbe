//! The `theories` command.

use super::Status;
use super::files::{Outputs, make_folder};
use super::output::{emit, warn};
use anyhow::{Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Theories {
    /// Print this model; the ending may be left out
    name: Option<String>,
    /// Write the model, or all of them, into this folder. No file that is there is changed
    #[arg(long, value_name = "DIR")]
    write: Option<PathBuf>,
}

type Theory = (&'static str, &'static str);

pub fn theories(arguments: &Theories) -> Result<Status> {
    let chosen = match &arguments.name {
        Some(name) => vec![find(name)?],
        None => coherer::theories().collect(),
    };
    match (&arguments.write, &arguments.name) {
        (Some(folder), _) => write(&chosen, folder)?,
        (None, Some(_)) => emit(|out| out.write_all(chosen[0].1.as_bytes()))?,
        (None, None) => {
            let width = chosen.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
            emit(|out| chosen.iter().try_for_each(|(name, text)| writeln!(out, "{name:width$}  {}", summary(text))))?;
        }
    }
    Ok(Status::AsStated)
}

fn find(wanted: &str) -> Result<Theory> {
    let is_meant = |name: &str| name == wanted || Path::new(name).file_stem() == Some(wanted.as_ref());
    let found: Vec<_> = coherer::theories().filter(|(name, _)| is_meant(name)).collect();
    let names: Vec<_> = found.iter().map(|(name, _)| *name).collect();
    ensure!(!found.is_empty(), "there is no theory `{wanted}`: `coherer theories` lists them");
    ensure!(found.len() == 1, "`{wanted}` could be {}: give the ending too", names.join(" or "));
    Ok(found[0])
}

/// The first sentence of the opening comment.
fn summary(text: &str) -> String {
    let words = text.lines().map(|line| line.trim_start_matches(['/', '*', '%']).trim());
    let comment = words.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ") + " ";
    comment.split(". ").next().unwrap_or_default().trim_end().to_owned()
}

fn write(theories: &[Theory], folder: &Path) -> Result<()> {
    for (name, text) in theories {
        let path = folder.join(name);
        let differs = path.exists() && fs::read(&path).ok().as_deref() != Some(text.as_bytes());
        ensure!(!differs, "{} exists and differs, so nothing is written: name another folder", path.display());
    }
    make_folder(folder)?;
    let mut outputs = Outputs::default();
    for (name, text) in theories.iter().filter(|(name, _)| !folder.join(name).exists()) {
        let file = outputs.claim(&folder.join(name))?;
        outputs.write(&file, |out| out.write_all(text.as_bytes()))?;
    }
    outputs.commit()?;
    let files = if theories.len() == 1 { theories[0].0.to_owned() } else { format!("{} models", theories.len()) };
    warn(format_args!("wrote {files} to {}", folder.display()));
    Ok(())
}
