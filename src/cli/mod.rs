//! The `semtui` command.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod arguments;
mod commands;
mod completions;
mod derive;
mod explore;
mod input;
mod lectures;
mod manual;
mod reference;
mod surroundings;
mod task;
mod test;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;
use std::rc::Rc;

use clap::Parser;

use self::arguments::{Arguments, Command, File, Options};
use self::input::Input;
use self::task::Task;
use crate::host::memory::Gauge;
use crate::kernel::semantics::Outcome;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source};
use crate::kernel::text::Doc;
use crate::render::page;
use crate::render::{self, Severity, json};
use crate::tui;
use crate::tui::Subject;
use crate::workbench::load::{Document, panes_called};
use crate::workbench::request::Defaults;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Wrong = 1,
    Usage = 2,
    NoAnswer = 3,
}

enum Failure {
    Program(Diagnostic),
    Output(io::Error),
}

type Finished = Result<Exit, Failure>;

/// Reads the command line, and does what it says.
pub fn main() -> ExitCode {
    Gauge::count_the_whole_process();
    let Arguments { command, file, options } = Arguments::parse().sparing_programs();
    let options = options.completed();
    let (mut out, mut source) = (BufWriter::new(io::stdout()), None);
    let finished = dispatch(command, file, &options, &mut source, &mut out).or_else(|failure| match failure {
        Failure::Program(error) => report(&error, source.as_deref(), &options, &mut out),
        // A command with a verdict has carried on past a closed pipe.
        Failure::Output(error) => unless_closed(Err(error)).map(|()| Exit::Done),
    });
    match finished.and_then(|exit| unless_closed(out.flush()).map(|()| exit)) {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(error) => {
            tell(&Diagnostic::input(format!("the output can't be written: {error}")), None, Severity::Error, &options);
            ExitCode::from(Exit::Usage as u8)
        }
    }
}

/// A reader that has gone away, as `head` does, changes no verdict.
fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// Leaves the program's text in `source`, for any error to be shown against.
fn dispatch(
    command: Option<Command>,
    file: File,
    options: &Options,
    source: &mut Option<Rc<Source>>,
    out: &mut dyn Write,
) -> Finished {
    if options.format == render::OutputFormat::Dot && !matches!(command, Some(Command::Explore(_))) {
        return Err(Diagnostic::input("only `explore` has a graph to print")
            .hint("use `semtui explore FILE --format dot`")
            .into());
    }
    let defaults = &options.defaults()?;
    note_unused(command.as_ref(), options);
    let is_check = matches!(command, Some(Command::Check(_)));
    let mut find = |own: File| {
        let input = input::find(if own.file.is_some() { &own } else { &file }, options, defaults)?;
        *source = input.as_ref().map(|input| input.source().clone());
        if let Some(Input::Lecture(_)) = input {
            lectures::require_general(&options.program)?;
        }
        Ok::<_, Diagnostic>(input)
    };
    let missing =
        || Diagnostic::input("no program was given").hint("name a file, or use - for stdin, -e TEXT or --example NAME");
    let (own_file, perform): (_, fn(Task) -> Finished) = match command {
        None => return open(find(file.clone())?, options, defaults, out),
        Some(Command::Export(file)) => return export_page(find(file)?.ok_or_else(missing)?, options, defaults, out),
        Some(Command::Test(testing)) => return test::test(&testing, options, out),
        Some(Command::Rules { language: Some(name), source: true }) => return reference::source(&name, out),
        Some(Command::Rules { language, .. }) => {
            return reference::rules(language.as_deref(), &defaults.course, options, out);
        }
        Some(Command::Examples) => return reference::examples(options, out),
        Some(Command::Completions { shell }) => return written(&completions::script(shell), out),
        Some(Command::Man) => return written(&manual::page()?, out),
        Some(Command::Run(file)) => (file, |task| task.run()),
        Some(Command::Trace(file)) => (file, |task| task.trace()),
        Some(Command::Check(file)) => (file, |task| task.check()),
        Some(Command::Derive(file)) => (file, |task| task.derive()),
        Some(Command::Compile(file)) => (file, |task| task.compile()),
        Some(Command::Ast(file)) => (file, |task| task.ast()),
        Some(Command::Verify(file)) => (file, |task| task.verify()),
        Some(Command::Explore(file)) => (file, |task| task.explore()),
        Some(Command::CheckSteps(file)) => (file, |task| task.check_steps()),
    };
    match find(own_file)?.ok_or_else(missing)? {
        Input::Rules(file) if is_check => reference::check_rules(&file, options, out),
        Input::Lecture(lecture) if is_check => lectures::check(&lecture, options, out),
        input => perform(Task::new(input.program()?, options, out)),
    }
}

/// Says so if `--by` or `--panes` does nothing for the command.
fn note_unused(command: Option<&Command>, options: &Options) {
    let has_panes = matches!(command, None | Some(Command::Export(_)));
    let has_steps = has_panes || matches!(command, Some(Command::Trace(_)));
    let unused = [
        (options.program.by.is_some() && !has_steps, "--by", "the stepper, `trace` and `export`"),
        (options.program.panes.is_some() && !has_panes, "--panes", "the stepper and `export`"),
    ];
    for (_, option, users) in unused.into_iter().filter(|(is_unused, ..)| *is_unused) {
        let note = Diagnostic::new(DiagnosticKind::Note, None, format!("{option} does nothing for this command"));
        tell(&note.hint(format!("it is for {users}")), None, Severity::Warning, options);
    }
}

/// In the stepper, or in print where there is no screen for that.
fn open(input: Option<Input>, options: &Options, defaults: &Defaults, out: &mut dyn Write) -> Finished {
    options.program.panes.as_deref().map(panes_called).transpose()?;
    let has_terminal = io::stdout().is_terminal() && options.format == render::OutputFormat::Text;
    if has_terminal && surroundings::is_dumb() {
        let note =
            Diagnostic::new(DiagnosticKind::Note, None, "the stepper can't draw where TERM is `dumb`, so it prints");
        tell(&note.hint("use another terminal, or set TERM=xterm"), None, Severity::Warning, options);
    }
    let subject = match (input, has_terminal && !surroundings::is_dumb()) {
        (None, false) => return reference::examples(options, out),
        (Some(Input::Lecture(lecture)), false) => return lectures::print(&lecture, options, out),
        (Some(input), false) => return Task::new(input.program()?, options, out).trace(),
        (None, true) => None,
        (Some(Input::Lecture(lecture)), true) => Some(lectures::subject(lecture, options)?),
        (Some(input), true) => Some(Subject::Program(staged(input, options, defaults)?.into())),
    };
    let preferences = tui::Preferences {
        theme: if options.uses_colour(true) { options.theme } else { tui::Theme::Mono },
        charset: options.charset(),
        presents: options.program.present,
        predicts: options.program.predict,
        uses_mouse: options.mouse,
    };
    tui::run(subject, preferences, defaults.clone()).map_err(|error| Diagnostic::input(format!("{error:#}")))?;
    Ok(Exit::Done)
}

fn export_page(input: Input, options: &Options, defaults: &Defaults, out: &mut dyn Write) -> Finished {
    if matches!(options.format, render::OutputFormat::Latex | render::OutputFormat::Markdown) {
        return Err(Diagnostic::input("`export` prints only HTML").hint("`semtui trace` has the other formats").into());
    }
    let source = input.source().clone();
    let page = match input {
        Input::Lecture(lecture) if !lecture.slips.is_empty() => return lectures::report_slips(&lecture, options, out),
        Input::Lecture(lecture) => page::of_lecture(&lecture, options.for_page())?,
        input => page::of_program(&staged(input, options, defaults)?, options.for_page())?,
    };
    page.notes.iter().for_each(|note| tell(note, Some(&source), Severity::Warning, options));
    written(page.html.as_bytes(), out)
}

fn staged(input: Input, options: &Options, defaults: &Defaults) -> Result<Document, Diagnostic> {
    options.program.staged(input.program()?, defaults)
}

fn written(bytes: &[u8], out: &mut dyn Write) -> Finished {
    out.write_all(bytes)?;
    Ok(Exit::Done)
}

fn print(lines: &[Doc], options: &Options, out: &mut dyn Write) -> io::Result<()> {
    let format = options.format();
    unless_closed(format.document(out, &mut |out| format.lines(out, &mut lines.iter().cloned())))
}

fn report(error: &Diagnostic, source: Option<&Source>, options: &Options, out: &mut dyn Write) -> io::Result<Exit> {
    let is_json = options.format == render::OutputFormat::Json;
    if is_json {
        unless_closed(json::line(out, options.charset(), |fields| fields.error(error, source)))?;
    }
    unless_closed(out.flush())?;
    if !is_json || error.kind == DiagnosticKind::Input {
        tell(error, source, Severity::Error, options);
    }
    Ok(match error.kind {
        DiagnosticKind::Input => Exit::Usage,
        DiagnosticKind::Limit => Exit::NoAnswer,
        _ => Exit::Wrong,
    })
}

fn tell(diagnostic: &Diagnostic, source: Option<&Source>, severity: Severity, options: &Options) {
    let in_colour = options.uses_colour(io::stderr().is_terminal() && surroundings::obeys_escape_codes());
    // If stderr is closed too, nobody is left to tell.
    _ = writeln!(io::stderr(), "{}", render::render(diagnostic, source, severity, options.charset(), in_colour));
}

impl From<Outcome> for Exit {
    fn from(outcome: Outcome) -> Exit {
        match outcome {
            Outcome::Done => Exit::Done,
            Outcome::Stuck | Outcome::Abrupt | Outcome::Error | Outcome::Refuted => Exit::Wrong,
            Outcome::Cycle { .. } | Outcome::Limit | Outcome::Unknown => Exit::NoAnswer,
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure::Program(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}
