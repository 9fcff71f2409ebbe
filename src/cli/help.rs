//! The examples in `--help`, the manual page and the shell completions.

use super::Cli;
use clap::{Command, CommandFactory};

const STATUS: &str =
    "Exit status: 0 as stated, 1 the other way, 2 bad input or usage, 3 unknown, 4 a fault in Coherer.";

const FIRST_STEPS: &[&str] = &[
    "theories --write theories",
    "check theories/store.spt --certificate store.cert",
    "verify store.cert --against theories/store.spt",
];

/// Each is shown in the help of the command that it starts with.
const EXAMPLES: &[&str] = &[
    "check theories/store.spt --certificate store.cert",
    "check theories/token-ring.spt --set n=20 --process Ring --timeout 60",
    "check theories/pipeline.spt --process Pipe --engine explicit --threads 2",
    "check theories/milner.spt --compare --process Shared",
    "check theories/arbiter.strl --report arbiter.html",
    "verify store.cert --against theories/store.spt",
    "export store.cert --coq store-coq",
    "step theories/store.spt --process 'Store | !w. 0'",
    "lts theories/store.spt --format svg > store.svg",
    "lts theories/relay.ccs --minimize weak",
    "congruent theories/store.spt 'Full | 0' '#c:#c. Store'",
    "repair theories/store-races.spt --process EagerRead --all",
    "react theories/abro.strl --vcd abro.vcd",
    "translate theories/pipeline.spt --set n=2",
    "serve",
    "serve theories/store-races.spt --port 8080",
    "lsp",
    "theories",
    "theories store",
    "theories --write theories",
    "completions bash > coherer.bash",
    "manual > coherer.1",
];

fn listed<'a>(examples: impl Iterator<Item = &'a &'a str>) -> String {
    examples.fold("Examples:".into(), |text, example| format!("{text}\n  coherer {example}"))
}

pub fn command() -> Command {
    let with_examples = |command: Command| {
        let own = EXAMPLES.iter().filter(|example| example.split(' ').next() == Some(command.get_name()));
        let examples = listed(own);
        command.after_help(examples)
    };
    let command = Cli::command().mut_subcommands(with_examples);
    let first_steps = FIRST_STEPS
        .iter()
        .filter(|example| example.split(' ').next().is_some_and(|name| command.find_subcommand(name).is_some()));
    let examples = listed(first_steps);
    command.after_help(format!("{examples}\n\n{STATUS}"))
}

#[cfg(feature = "prover")]
pub use generated::{completions, manual};

#[cfg(feature = "prover")]
mod generated {
    use super::command;
    use crate::cli::{Status, output::emit};
    use anyhow::Result;
    use clap_mangen::Man;

    pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command(), "coherer", &mut script);
        emit(|out| out.write_all(&script)).map(|()| Status::AsStated)
    }

    /// One page, with a section for each command.
    pub fn manual() -> Result<Status> {
        let mut command = command().disable_help_subcommand(true);
        let mut page = Vec::new();
        command.build();
        let whole = Man::new(command.clone());
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section, Man::render_options_section]
            .iter()
            .try_for_each(|render| render(&whole, &mut page))?;
        let mut page = String::from_utf8(page)? + ".SH USE\n" + &verbatim(&command);
        for own in command.get_subcommands() {
            let man = Man::new(own.clone());
            let mut part = Vec::new();
            [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section]
                .iter()
                .try_for_each(|render| render(&man, &mut part))?;
            let part = String::from_utf8(part)?.replace("\n.SH ", "\n.SS ");
            page += &format!(".SH \"COHERER {}\"\n{part}{}", own.get_name().to_uppercase(), verbatim(own));
        }
        page += ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf it is set and not empty, nothing is coloured.\n";
        emit(|out| out.write_all(page.as_bytes())).map(|()| Status::AsStated)
    }

    /// The examples, such that they can be pasted into a shell.
    fn verbatim(command: &clap::Command) -> String {
        let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        format!(".PP\n.nf\n{}\n.fi\n", text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
    }
}
