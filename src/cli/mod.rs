//! The `semtui` command.

mod arguments;
mod commands;
mod completions;
mod explore;
mod manual;
mod reference;
mod surroundings;
mod test;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;
use std::rc::Rc;

use clap::Parser;

use self::arguments::{Arguments, Command, File, Options};
use self::commands::Task;
use crate::data::Gauge;
use crate::examples::Example;
use crate::export::{self, Severity, json};
use crate::load::{Document, Reading, courses, rule_files};
use crate::semantics::{Course, Outcome, Settings};
use crate::syntax::{Diagnostic, Kind, Parsed, Source};
use crate::{files, tui};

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
    if options.format == export::Kind::Dot && !matches!(command, Some(Command::Explore(_))) {
        return Err(Diagnostic::input("only `explore` has a graph to print")
            .hint("use `semtui explore FILE --format dot`")
            .into());
    }
    let named = options.course.as_deref().filter(|name| !name.is_empty()).map(courses::called).transpose();
    let course = Rc::new(named?.unwrap_or_default());
    let is_check = matches!(command, Some(Command::Check(_)));
    let (own_file, perform): (_, fn(Task) -> Finished) = match command {
        Some(Command::Test(testing)) => return test::test(&testing, options, out),
        Some(Command::Rules { language: Some(name), source: true }) => return reference::source(&name, out),
        Some(Command::Rules { language, .. }) => return reference::rules(language.as_deref(), &course, options, out),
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
        None => {
            let program = find_program(&file, &course, options)?;
            *source = program.as_ref().map(|program| program.source.clone());
            program.iter().try_for_each(require_program)?;
            let has_screen = io::stdout().is_terminal() && options.format == export::Kind::Text;
            if has_screen && surroundings::is_dumb() {
                let note =
                    Diagnostic::new(Kind::Note, None, "the stepper can't draw where TERM is `dumb`, so it prints");
                tell(&note.hint("use another terminal, or set TERM=xterm"), None, Severity::Warning, options);
            }
            return match (program, has_screen && !surroundings::is_dumb()) {
                (program, true) => step(program, course, options),
                (Some(program), false) => Task::new(program.source, program.reading, options, out).trace(),
                (None, false) => reference::examples(options, out),
            };
        }
    };
    let missing =
        || Diagnostic::input("no program was given").hint("name a file, or use - for stdin, -e TEXT or --example NAME");
    let program =
        find_program(if own_file.file.is_some() { &own_file } else { &file }, &course, options)?.ok_or_else(missing)?;
    *source = Some(program.source.clone());
    if is_check && is_rule_file(&program) {
        return reference::check_rules(&program, options, out);
    }
    require_program(&program)?;
    perform(Task::new(program.source, program.reading, options, out))
}

fn is_rule_file(document: &Document) -> bool {
    document.reading.language.is_none() && rule_files::holds_rules(&document.source)
}

fn require_program(document: &Document) -> Parsed<()> {
    let name = document.source.name();
    let error = || {
        Diagnostic::input(format!("`{name}` holds a language's rules, and not a program")).hint(format!(
            "run a program with `semtui --lang {name} FILE`, or check the rules with `semtui check {name}`"
        ))
    };
    if is_rule_file(document) { Err(error()) } else { Ok(()) }
}

fn written(bytes: &[u8], out: &mut dyn Write) -> Finished {
    out.write_all(bytes)?;
    Ok(Exit::Done)
}

fn find_program(File { file }: &File, course: &Rc<Course>, options: &Options) -> Parsed<Option<Document>> {
    let stdin = || files::read_from("stdin", io::stdin());
    let (source, path) = match (file, &options.text, &options.example) {
        (Some(_), Some(_), _) | (Some(_), _, Some(_)) => {
            return Err(Diagnostic::input("two programs were given").hint("give a file, -e or --example, but only one"));
        }
        (_, _, Some(name)) => {
            let mut document = Example::called(name)?.document(options.charset());
            let reading = options.reading(
                document.source.name(),
                Settings { course: Rc::new(course.in_words_only()), ..document.reading.settings },
            )?;
            // The example's second semantics was chosen to go with its first.
            document.beside.take_if(|_| reading.semantics.is_some());
            let (language, semantics) =
                (reading.language.or(document.reading.language), reading.semantics.or(document.reading.semantics));
            document.reading = Reading { language, semantics, ..reading };
            return Ok(Some(document));
        }
        (_, Some(text), _) => (files::read_from("-e", text.as_bytes())?, None),
        (Some(path), ..) if path.as_os_str() == "-" => (stdin()?, None),
        (Some(path), ..) => (files::read(path)?, path.is_file().then(|| files::lasting(path))),
        (None, ..) if io::stdin().is_terminal() => return Ok(None),
        (None, ..) => match stdin()? {
            piped if piped.text().trim().is_empty() => return Ok(None),
            piped => (piped, None),
        },
    };
    let mut reading = options.reading(source.name(), Settings { course: course.clone(), ..Settings::default() })?;
    if reading.language.is_none() {
        reading.language = rule_files::for_program(&source, &reading)?;
    }
    Ok(Some(Document { path, ..Document::new(source, reading) }))
}

fn step(mut document: Option<Document>, course: Rc<Course>, options: &Options) -> Finished {
    if let Some(document) = &mut document {
        options.with.iter().try_for_each(|name| document.set_beside(name))?;
        // A wrong name is bad usage, and is better said here than on a screen that must be left first.
        let language =
            document.reading.language.clone().or_else(|| Some(document.reading.load(&document.source).ok()?.language));
        for name in document.reading.semantics.iter().chain(&document.beside) {
            language.as_ref().map(|language| language.semantics_called(name)).transpose().map_err(Diagnostic::input)?;
        }
        if !options.choose.is_empty() {
            document
                .reading
                .load(&document.source)
                .ok()
                .and_then(|loaded| loaded.lost_way(&document.reading))
                .map_or(Ok(()), Err)?;
        }
    }
    let theme = if options.uses_colour(true) { options.theme } else { tui::Theme::Mono };
    let preferences =
        tui::Preferences { theme, charset: options.charset(), presents: options.present, uses_mouse: options.mouse };
    tui::run(document, options.step.unwrap_or(0), preferences, course)
        .map_err(|error| Diagnostic::input(format!("{error:#}")))?;
    Ok(Exit::Done)
}

fn report(error: &Diagnostic, source: Option<&Source>, options: &Options, out: &mut dyn Write) -> io::Result<Exit> {
    let is_json = options.format == export::Kind::Json;
    if is_json {
        unless_closed(json::line(out, options.charset(), |fields| fields.error(error, source)))?;
    }
    unless_closed(out.flush())?;
    if !is_json || error.kind == Kind::Input {
        tell(error, source, Severity::Error, options);
    }
    Ok(match error.kind {
        Kind::Input => Exit::Usage,
        Kind::Limit => Exit::NoAnswer,
        _ => Exit::Wrong,
    })
}

fn tell(diagnostic: &Diagnostic, source: Option<&Source>, severity: Severity, options: &Options) {
    let in_colour = options.uses_colour(io::stderr().is_terminal());
    // If stderr is closed too, nobody is left to tell.
    _ = writeln!(io::stderr(), "{}", export::render(diagnostic, source, severity, options.charset(), in_colour));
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
