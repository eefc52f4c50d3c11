//! The `semtui` command.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod arguments;
mod commands;
mod completions;
mod console;
mod derive;
mod environment;
mod explore;
mod input;
mod lectures;
mod reference;
mod task;
mod test;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command, File};
use self::console::{Console, unless_closed};
use self::input::Input;
use self::task::Task;
use crate::host::memory::Gauge;
use crate::kernel::semantics::Outcome;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed};
use crate::render::{OutputFormat, page};
use crate::tui::{self, Subject};
use crate::workbench::load::pane_names::panes_called;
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
    let Arguments { command, file, options } = Arguments::parse().preferring_files();
    let mut console = Console { options: options.completed(), out: BufWriter::new(io::stdout()), source: None };
    let finished = dispatch(command, file, &mut console).or_else(|failure| match failure {
        Failure::Program(error) => report(&error, &mut console),
        // A command that has a verdict ignores a closed pipe itself, so there is no other exit code to give here.
        Failure::Output(error) => unless_closed(Err(error)).map(|()| Exit::Done),
    });
    let exit = finished.and_then(|exit| unless_closed(console.out.flush()).map(|()| exit)).unwrap_or_else(|error| {
        console.error(&Diagnostic::input(format!("the output can't be written: {error}")));
        Exit::Usage
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: Option<Command>, file: File, console: &mut Console) -> Finished {
    if console.options.format == OutputFormat::Dot && !matches!(command, Some(Command::Explore(_))) {
        let error = Diagnostic::input("only `explore` has a graph to print");
        return Err(error.hint("use `semtui explore FILE --format dot`").into());
    }
    let defaults = &console.options.defaults()?;
    note_unused(command.as_ref(), console);
    let is_check = matches!(command, Some(Command::Check(_)));
    // The file may be named before the command or after it.
    let require = |after: File, console: &mut Console| {
        read(if after.file.is_some() { &after } else { &file }, console, defaults)?.ok_or_else(|| {
            Diagnostic::input("no program was given").hint("name a file, or use - for stdin, -e TEXT or --example NAME")
        })
    };
    let (file, perform): (_, fn(Task) -> Finished) = match command {
        None => return open(read(&file, console, defaults)?, console, defaults),
        Some(Command::Export(file)) => return export_page(require(file, console)?, console, defaults),
        Some(Command::Test(testing)) => return test::test(&testing, console),
        Some(Command::Rules { language: Some(name), source: true }) => {
            return write(reference::source(&name)?, console);
        }
        Some(Command::Rules { language, .. }) => return reference::rules(language, &defaults.course, console),
        Some(Command::Examples) => return reference::examples(console),
        Some(Command::Completions { shell }) => return write(completions::script(shell), console),
        Some(Command::Man) => return write(reference::manual_page()?, console),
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
    match require(file, console)? {
        Input::Rules(file) if is_check => reference::check_rules(&file, console),
        Input::Lecture(lecture) if is_check => lectures::check(&lecture, console),
        input => perform(Task::new(input.program()?, console)),
    }
}

/// Reads the input, and gives its text to the console for later diagnostics.
fn read(file: &File, console: &mut Console, defaults: &Defaults) -> Parsed<Option<Input>> {
    let input = input::find(file, &console.options.program, defaults)?;
    console.source = input.as_ref().map(|input| input.source().clone());
    if let Some(Input::Lecture(_)) = input {
        lectures::refuse_block_options(&console.options.program)?;
    }
    Ok(input)
}

/// Tells the user if `--by` or `--panes` does nothing for the command.
fn note_unused(command: Option<&Command>, console: &Console) {
    let has_panes = matches!(command, None | Some(Command::Export(_)));
    if console.options.program.by.is_some() && !has_panes && !matches!(command, Some(Command::Trace(_))) {
        console.note("--by does nothing for this command", "it is for the stepper, `trace` and `export`");
    }
    if console.options.program.panes.is_some() && !has_panes {
        console.note("--panes does nothing for this command", "it is for the stepper and `export`");
    }
}

/// Opens the input in the stepper, or prints it if there is no terminal to draw on.
fn open(input: Option<Input>, console: &mut Console, defaults: &Defaults) -> Finished {
    let options = &console.options;
    options.program.panes.as_deref().map(panes_called).transpose()?;
    let has_terminal = io::stdout().is_terminal() && options.format == OutputFormat::Text;
    if has_terminal && environment::is_dumb() {
        let hint = "use another terminal, or set TERM=xterm";
        console.note("the stepper can't draw where TERM is `dumb`, so it prints", hint);
    }
    let subject = match (input, has_terminal && !environment::is_dumb()) {
        (None, false) => return reference::examples(console),
        (Some(Input::Lecture(lecture)), false) => return lectures::print(&lecture, console),
        (Some(input), false) => return Task::new(input.program()?, console).trace(),
        (None, true) => None,
        (Some(Input::Lecture(lecture)), true) => Some(lectures::subject(lecture, options)?),
        (Some(input), true) => {
            Some(Subject::Program(options.program.with_view_options(input.program()?, defaults)?.into()))
        }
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

fn export_page(input: Input, console: &mut Console, defaults: &Defaults) -> Finished {
    let (request, format) = (&console.options.program, console.options.format);
    if matches!(format, OutputFormat::Latex | OutputFormat::Markdown) {
        return Err(Diagnostic::input("`export` prints only HTML").hint("`semtui trace` has the other formats").into());
    }
    let options =
        page::Options { max_steps: request.max_steps, charset: console.options.charset(), record: tui::record };
    let page = match input {
        Input::Lecture(lecture) if !lecture.errors.is_empty() => return lectures::report_errors(&lecture, console),
        Input::Lecture(lecture) => page::of_lecture(&lecture, options)?,
        input => page::of_program(&request.with_view_options(input.program()?, defaults)?, options)?,
    };
    console.warn(&page.notes);
    write(page.html, console)
}

fn write(text: impl AsRef<[u8]>, console: &mut Console) -> Finished {
    console.out.write_all(text.as_ref())?;
    Ok(Exit::Done)
}

fn report(error: &Diagnostic, console: &mut Console) -> io::Result<Exit> {
    if console.is_json() {
        let source = console.source.clone();
        console.json(|fields| fields.error(error, source.as_deref()))?;
    }
    unless_closed(console.out.flush())?;
    if !console.is_json() || error.kind == DiagnosticKind::Input {
        console.error(error);
    }
    Ok(match error.kind {
        DiagnosticKind::Input => Exit::Usage,
        DiagnosticKind::Limit => Exit::NoAnswer,
        _ => Exit::Wrong,
    })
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
