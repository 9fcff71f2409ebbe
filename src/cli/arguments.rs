//! The arguments of the commands that read a model.

use super::units::{seconds, size};
use super::values::{Syntax, setting};
use clap::{Args, ValueEnum};
use coherer::Property;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
pub struct Input {
    /// The model, or - for standard input
    pub file: PathBuf,
    /// Override a `param` of the model
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    pub set: Vec<(String, i64)>,
    /// The language of the file, if its ending does not tell
    #[arg(long, value_enum)]
    pub syntax: Option<Syntax>,
    /// Another file of an Esterel program, with modules that it runs
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Bounds")]
pub struct Bounds {
    /// Give up when a class has more states than this
    #[arg(long, value_name = "N")]
    pub max_states: Option<usize>,
    /// Give up on states more than this many steps away
    #[arg(long, value_name = "N")]
    pub max_depth: Option<usize>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up beyond this much memory, such as 500M or 8G [default: 1.5G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// Prove this in place of the file's goals: coherent, observable, deadlock-free, unique-normal-form,
    /// [weakly-]determinate, [weakly-]confluent, [weakly-]bisimilar, [weakly-]trace-included,
    /// [weakly-]trace-equivalent, [weakly-]simulated, [weakly-]simulation-equivalent, observationally-congruent,
    /// congruent, constructive or single-emission
    #[arg(long)]
    pub property: Option<Property>,
    /// Prove it of this process: a name, or any term over the file's definitions. Give it twice to compare two
    #[arg(long, value_name = "NAME")]
    pub process: Vec<String>,
    /// Prove this modal formula of the process, such as 'max(X. <->tt and [-]X)'
    #[arg(long, conflicts_with_all = ["property", "compare"])]
    pub formula: Option<String>,
    /// Answer the questions that a CAAL project or a Workbench file stores
    #[arg(long, conflicts_with_all = ["property", "process", "compare", "formula"])]
    pub questions: bool,
    /// Show a table of every property of the process
    #[arg(long, conflicts_with = "property")]
    pub compare: bool,
    /// The engine
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: Engine,
    /// The congruence up to which diamonds close
    #[arg(long, value_enum, default_value = "structural")]
    pub modulo: Modulo,
    /// Which actions of a neighbour block a step: all up to the clock, or only its initial ones
    #[arg(long, value_enum, default_value = "up-to-clocks")]
    pub enabling: Enabling,
    /// Write a certificate for every decided goal
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
    /// Write one HTML page with the model, every goal and its pictures
    #[arg(long, value_name = "OUT")]
    pub report: Option<PathBuf>,
    /// Write each SAT obligation of a proof into this folder, as DIMACS with LRAT and DRAT proofs; makes `auto` symbolic
    #[arg(long, value_name = "DIR")]
    pub export_cnf: Option<PathBuf>,
    /// Write the inputs that lead an Esterel module into its fault, for `react` to replay
    #[arg(long, value_name = "OUT")]
    pub witness: Option<PathBuf>,
    /// Let the explicit engine use this many threads; verdicts and counterexamples stay the same [default: 1]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub struct Step {
    #[command(flatten)]
    pub input: Input,
    /// The process: a name, or any term over the file's definitions, such as a printed target
    #[arg(long, value_name = "NAME")]
    pub process: Option<String>,
    /// Which actions of a neighbour block a step: all up to the clock, or only its initial ones
    #[arg(long, value_enum, default_value = "up-to-clocks")]
    pub enabling: Enabling,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Repair {
    #[command(flatten)]
    pub input: Input,
    /// Repair this process, in place of those that the file is to prove coherent
    #[arg(long, value_name = "NAME")]
    pub process: Option<String>,
    /// Let a prefix gain any label, not only the initial actions of its own sum
    #[arg(long)]
    pub any_label: bool,
    /// List the other smallest repairs too
    #[arg(long)]
    pub all: bool,
    /// Apply the repair to the file
    #[arg(long)]
    pub write: bool,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub struct React {
    #[command(flatten)]
    pub input: Input,
    /// A file with `A I(3);` for each instant. Without it they are read from standard input, as they come
    pub inputs: Option<PathBuf>,
    /// The module, if it is not the main one
    #[arg(long, value_name = "NAME")]
    pub process: Option<String>,
    /// Also write the run as a waveform
    #[arg(long, value_name = "OUT")]
    pub vcd: Option<PathBuf>,
}

#[derive(Args)]
pub struct Translate {
    #[command(flatten)]
    pub input: Input,
    /// The process: a name, or any term over the file's definitions
    #[arg(long, value_name = "NAME")]
    pub process: Option<String>,
}

#[derive(Args)]
pub struct Lts {
    #[command(flatten)]
    pub input: Input,
    /// The process: a name, or any term over the file's definitions
    #[arg(long, value_name = "NAME")]
    pub process: Option<String>,
    /// The output format
    #[arg(long, value_enum, default_value = "aut")]
    pub format: Format,
    /// Merge the states that are bisimilar
    #[arg(long, value_enum)]
    pub minimize: Option<Minimize>,
    /// Which actions of a neighbour block a step: all up to the clock, or only its initial ones
    #[arg(long, value_enum, default_value = "up-to-clocks")]
    pub enabling: Enabling,
    /// The label of silent steps: `tau` for mCRL2, `i` for CADP
    #[arg(long, value_name = "LABEL", default_value = "tau")]
    pub silent: String,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub struct Congruent {
    #[command(flatten)]
    pub input: Input,
    /// A term over the file's definitions
    #[arg(value_name = "P")]
    pub left: String,
    /// Another
    #[arg(value_name = "Q")]
    pub right: String,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    Auto,
    Explicit,
    Symbolic,
    Compose,
    Reduced,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Modulo {
    Structural,
    Bisim,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Enabling {
    UpToClocks,
    Immediate,
}

impl From<Enabling> for Option<coherer::Enabling> {
    fn from(enabling: Enabling) -> Self {
        match enabling {
            Enabling::UpToClocks => None,
            Enabling::Immediate => Some(coherer::Enabling::Immediate),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Minimize {
    Strong,
    Weak,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Aut,
    Dot,
    Json,
    Svg,
    Tikz,
}
