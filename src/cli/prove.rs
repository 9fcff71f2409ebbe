//! The commands that read a model.

use super::arguments::{self, Bounds, Input};
use super::files::{Committed, Outputs};
use super::output::{emit, show, warn};
use super::{Status, backstop, guess, interrupt};
use anyhow::{Context, Result, bail, ensure};
use coherer::{
    Bisimilarity, Cause, Certificate, Diagnostic, Engine, Format, Language, Model, Modulo, Options, Report, Request,
    Source, Verdict,
};
use indexmap::IndexSet;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Reads the model, and shows the warnings about it and about the `terms` of the command line.
pub fn load<'a>(input: &Input, terms: impl IntoIterator<Item = &'a String>) -> Result<Model> {
    read(input, source(input)?, terms)
}

fn source(input: &Input) -> Result<Source, Diagnostic> {
    let source = Source::read(&input.file)?;
    let language = input.syntax.map_or(source.language(), Language::from);
    source.in_language(language).with_files(&input.with)
}

/// What a command writes, which must be no file of the model.
pub fn outputs(input: &Input) -> Outputs {
    let mut outputs = Outputs::of_model(&input.file);
    input.with.iter().for_each(|file| outputs.protect(file, "a file of the model"));
    outputs
}

fn read<'a>(input: &Input, source: Source, terms: impl IntoIterator<Item = &'a String>) -> Result<Model> {
    let model = parse(input, &source)?;
    show_warnings(&model, terms);
    Ok(model)
}

/// The model with its stored questions for goals.
fn read_questions(input: &Input, source: &Source) -> Result<Model> {
    let whole = source.with_inputs().map_err(|error| guess::blame_language(error, source))?;
    let mut model = parse(input, &whole)?;
    model.ask_stored_questions()?;
    show_warnings(&model, []);
    Ok(model)
}

fn parse(input: &Input, source: &Source) -> Result<Model, Diagnostic> {
    Model::with_parameters(source.clone(), &input.set).map_err(|error| guess::blame_language(error, source))
}

fn show_warnings<'a>(model: &Model, terms: impl IntoIterator<Item = &'a String>) {
    // A term that is not valid is reported where it is used.
    let own = terms.into_iter().flat_map(|term| model.warnings_about(term).unwrap_or_default());
    let warnings: IndexSet<_> = model.warnings().into_iter().chain(own).map(|warning| warning.to_string()).collect();
    warnings.iter().for_each(|warning| warn(format_args!("{warning}\n")));
}

impl Bounds {
    /// Runs a whole command within the time and the memory.
    pub fn keep<T>(&self, command: impl FnOnce() -> T) -> T {
        backstop::within(self.timeout, self.max_memory, command)
    }
}

/// Runs a long job within its bounds, with progress on a terminal. A signal ends it as a bound does.
fn bounded<T>(bounds: &Bounds, job: impl FnOnce(Options) -> T) -> T {
    let mut options = Options::default();
    options.max_states = bounds.max_states;
    options.max_depth = bounds.max_depth;
    options.timeout = bounds.timeout;
    options.max_memory = bounds.max_memory;
    let stop = Arc::new(AtomicBool::new(false));
    options.interrupt = Some(stop.clone());
    interrupt::hold().search = Some(stop.clone());
    let spinner = std::io::stderr().is_terminal().then(ProgressBar::new_spinner);
    if let Some(spinner) = spinner.clone() {
        spinner.set_style(
            ProgressStyle::with_template("{elapsed} {wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        options.on_progress(move |progress| {
            if spinner.elapsed() > Duration::from_millis(500) {
                spinner.set_message(format!("{}: {}", progress.engine, progress.message));
            }
        });
    }
    let result = job(options);
    backstop::disarm();
    interrupt::hold().search = None;
    stop.store(true, Ordering::Relaxed);
    spinner.inspect(ProgressBar::finish_and_clear);
    result
}

/// What `check` knows of its goals, for when a bound is met before it has a report.
#[derive(Clone)]
struct Pending {
    source: Source,
    model: Option<Model>,
    values: Vec<(String, i64)>,
    property: Option<coherer::Property>,
    processes: Vec<String>,
    json: bool,
}

impl Pending {
    fn arm(&self) {
        let this = self.clone();
        backstop::arm(move |why| drop(this.show(why)));
    }

    fn show(&self, why: &Diagnostic) -> Result<()> {
        if let Some(model) = &self.model {
            return show(&Report::unfinished(model, why), self.json);
        }
        let mut report = Report::unread(&self.source, &self.values, why);
        if self.property.is_some() || !self.processes.is_empty() {
            report.goals.truncate(1);
            let goal = &mut report.goals[0];
            goal.property = self.property.unwrap_or(goal.property);
            goal.expected = Verdict::Holds;
            goal.for_all.clear();
            if !self.processes.is_empty() {
                goal.process = self.processes.join(", ");
            }
        }
        show(&report, self.json)
    }
}

pub fn check(arguments: arguments::Check) -> Result<Status> {
    let mut pending = Pending {
        source: Source::new(&arguments.input.file.display().to_string(), "")?,
        model: None,
        values: arguments.input.set.clone(),
        property: arguments.property.or(arguments.formula.as_ref().map(|_| coherer::Property::Satisfies)),
        processes: arguments.process.clone(),
        json: arguments.json,
    };
    pending.arm();
    let outcome = decide(&arguments, &mut pending);
    backstop::disarm();
    let why = outcome.as_ref().err().and_then(|error| error.downcast_ref::<Diagnostic>());
    if let Some(why) = why.filter(|why| why.cause() == Cause::Resources) {
        pending.show(why)?;
    }
    // The system frees a large model far sooner than its destructors do.
    std::mem::forget(pending);
    outcome
}

fn decide(arguments: &arguments::Check, pending: &mut Pending) -> Result<Status> {
    let mut outputs = outputs(&arguments.input);
    let destination = outputs.claim_if_given(arguments.certificate.as_deref())?;
    let page = outputs.claim_if_given(arguments.report.as_deref())?;
    let witness = outputs.claim_if_given(arguments.witness.as_deref())?;
    pending.source = source(&arguments.input)?;
    pending.arm();
    let mut model = match arguments.questions {
        true => read_questions(&arguments.input, &pending.source)?,
        false => read(&arguments.input, pending.source.clone(), &arguments.process)?,
    };
    model.set_enabling(arguments.enabling.into())?;
    let property = arguments.property.unwrap_or(model.default_property());
    let process = arguments.process.first();
    match &arguments.process[..] {
        [left, right] if !arguments.compare && arguments.formula.is_none() => {
            model.set_goal_between(property, left, right)?
        }
        [_, _, ..] => bail!("--process is given too often"),
        _ if arguments.formula.is_some() => {
            model.set_formula(arguments.formula.as_deref().unwrap_or_default(), process.map(String::as_str))?
        }
        _ if arguments.compare || arguments.property.is_none() && process.is_none() => {}
        _ => model.set_goal(property, process.map(String::as_str))?,
    }
    pending.model = Some(model.clone());
    pending.arm();
    if let Some(folder) = &arguments.export_cnf {
        outputs.claim_folder(folder, is_exported)?;
    }
    let (report, table) = bounded(&arguments.bounds, |mut options| {
        options.certify = destination.is_some() || arguments.export_cnf.is_some();
        options.suggest = true;
        options.threads = arguments.threads;
        options.engine = match arguments.engine {
            arguments::Engine::Auto if arguments.export_cnf.is_some() => Engine::Symbolic,
            arguments::Engine::Auto => Engine::Auto,
            arguments::Engine::Symbolic => Engine::Symbolic,
            arguments::Engine::Compose => Engine::Compose,
            arguments::Engine::Reduced => Engine::Reduced,
            arguments::Engine::Explicit => Engine::Explicit,
        };
        options.modulo = matches!(arguments.modulo, arguments::Modulo::Bisim).then_some(Modulo::Bisim);
        if arguments.compare {
            coherer::compare(&model, process.map(String::as_str), &options)
                .map(|table| (table.report.clone(), Some(table)))
        } else {
            coherer::check(&model, &options).map(|report| (report, None))
        }
    })?;
    // Several goals may be about one process.
    let warnings: IndexSet<_> = report.goals.iter().flat_map(|goal| &goal.warnings).map(ToString::to_string).collect();
    warnings.iter().for_each(|warning| warn(format_args!("{warning}\n")));
    table.as_ref().map_or_else(|| show(&report, arguments.json), |table| show(table, arguments.json))?;
    if destination.is_some() || page.is_some() || arguments.export_cnf.is_some() {
        backstop::arm(|why| warn(format_args!("{}, so no file is written", why.message)));
    }
    if let (Some(destination), Some(certificate)) = (destination, &report.certificate) {
        outputs.write(&destination, |out| certificate.write(out))?;
    }
    if let Some(page) = page {
        outputs.write(&page, |out| out.write_all(report.to_html(&model).as_bytes()))?;
    }
    match (witness, report.goals.iter().find_map(|goal| goal.counterexample.as_ref()?.inputs.as_ref())) {
        (Some(witness), Some(inputs)) => outputs.write(&witness, |out| out.write_all(inputs.as_bytes()))?,
        (Some(_), None) => warn("warning: no witness is written: no instant was found to be at fault"),
        _ => {}
    }
    if let (Some(folder), Some(certificate)) = (&arguments.export_cnf, &report.certificate) {
        export(certificate, folder, &mut outputs)?;
    }
    backstop::disarm();
    let committed = outputs.commit()?;
    // A table states nothing, so nothing in it comes out the other way.
    let unknown = report.goals.iter().any(|goal| goal.verdict == Verdict::Unknown);
    let verdict = table.map_or(report.verdict(), |_| if unknown { Verdict::Unknown } else { Verdict::Holds });
    std::mem::forget(report);
    // Success would vouch for a file of an earlier run.
    Ok(if verdict == Verdict::Holds && committed == Committed::OnlyNew { Status::Unknown } else { status(verdict) })
}

fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Holds => Status::AsStated,
        Verdict::Fails => Status::Otherwise,
        _ => Status::Unknown,
    }
}

pub fn repair(arguments: arguments::Repair) -> Result<Status> {
    let path = &arguments.input.file;
    ensure!(!arguments.write || path != Path::new("-"), "--write needs a file, not standard input");
    let model = ManuallyDrop::new(load(&arguments.input, &arguments.process)?);
    let native = model.source().language() == Language::Spt;
    ensure!(native || !arguments.write, "this file has no place for blockers: `translate` it, and repair the result");
    let mut outputs = Outputs::default();
    let file = arguments.write.then(|| outputs.claim_to_edit(path)).transpose()?;
    let mut request = Request::default();
    request.process = arguments.process;
    request.any_label = arguments.any_label;
    request.all = arguments.all;
    let repair = bounded(&arguments.bounds, |options| coherer::repair(&model, &request, &options))?;
    show(&repair, arguments.json)?;
    match repair.fix.filter(|fix| !fix.edits.is_empty()).zip(file) {
        Some((fix, file)) if repair.verdict == Verdict::Holds => {
            let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            let edited = fix.apply(model.source().name(), &bytes)?;
            file.check_writable()?;
            outputs.write(&file, |out| out.write_all(&edited))?;
            if outputs.commit()? == Committed::OnlyNew {
                return Ok(Status::Unknown);
            }
            warn(format_args!("wrote {}", path.display()));
        }
        Some(_) => warn(format_args!("{} is unchanged, since the search was not complete", path.display())),
        None => {}
    }
    let open = repair.goals.iter().any(|goal| goal.verdict == Verdict::Unknown);
    Ok(if open && repair.verdict == Verdict::Holds { Status::Unknown } else { status(repair.verdict) })
}

/// Whether `export` may write a file of this name.
fn is_exported(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let numbered = name.strip_prefix("claim").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    numbered && [".cnf", ".lrat", ".drat"].iter().any(|ending| name.ends_with(ending))
}

/// The formulas are the kernel's, made again from the certificate.
fn export(certificate: &Certificate, folder: &Path, outputs: &mut Outputs) -> Result<()> {
    let mut obligations = Vec::new();
    certificate.verify_with(|obligation| obligations.push(obligation))?;
    if obligations.is_empty() {
        warn("warning: nothing to export: no goal was proved by an invariant");
    }
    for obligation in obligations {
        let mut claim = |ending| outputs.claim(&folder.join(format!("{}.{ending}", obligation.name())));
        let cnf = claim("cnf")?;
        let lrat = claim("lrat")?;
        let drat = claim("drat")?;
        outputs.write(&cnf, |out| obligation.write_cnf(out))?;
        outputs.write(&lrat, |out| obligation.write_lrat(out))?;
        outputs.write(&drat, |out| obligation.write_drat(out))?;
    }
    Ok(())
}

pub fn step(arguments: &arguments::Step) -> Result<Status> {
    let mut model = load(&arguments.input, &arguments.process)?;
    model.set_enabling(arguments.enabling.into())?;
    let steps = coherer::steps(&model, arguments.process.as_deref(), &Options::default())?;
    show(&steps, arguments.json).map(|()| Status::AsStated)
}

pub fn translate(arguments: &arguments::Translate) -> Result<Status> {
    let text = coherer::translate(
        &load(&arguments.input, &arguments.process)?,
        arguments.process.as_deref(),
        &Options::default(),
    )?;
    emit(|out| out.write_all(text.as_bytes())).map(|()| Status::AsStated)
}

pub fn lts(arguments: &arguments::Lts) -> Result<Status> {
    let format = match arguments.format {
        _ if arguments.json => Format::Json,
        arguments::Format::Aut => Format::Aut,
        arguments::Format::Dot => Format::Dot,
        arguments::Format::Json => Format::Json,
        arguments::Format::Svg => Format::Svg,
        arguments::Format::Tikz => Format::Tikz,
    };
    let mut model = ManuallyDrop::new(load(&arguments.input, &arguments.process)?);
    model.set_enabling(arguments.enabling.into())?;
    let process = arguments.process.as_deref();
    let lts = bounded(&arguments.bounds, |options| match arguments.minimize {
        None => coherer::lts(&model, process, format, &options),
        Some(arguments::Minimize::Strong) => {
            coherer::minimal_lts(&model, process, format, Bisimilarity::Strong, &options)
        }
        Some(arguments::Minimize::Weak) => coherer::minimal_lts(&model, process, format, Bisimilarity::Weak, &options),
    })?;
    let lts = lts.with_silent(&arguments.silent)?;
    emit(|out| lts.write(out)).map(|()| Status::AsStated)
}

pub fn congruent(arguments: &arguments::Congruent) -> Result<Status> {
    let comparison = coherer::congruent(
        &load(&arguments.input, [&arguments.left, &arguments.right])?,
        &arguments.left,
        &arguments.right,
        &Options::default(),
    )?;
    show(&comparison, arguments.json)?;
    Ok(if comparison.congruent { Status::AsStated } else { Status::Otherwise })
}
