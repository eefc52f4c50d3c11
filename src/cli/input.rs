//! Finds what the command line names, and what kind of thing that is.

use std::io::{self, IsTerminal};
use std::rc::Rc;

use super::arguments::{File, Options};
use crate::host::files;
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::examples::Example;
use crate::workbench::lecture::{self, Lecture};
use crate::workbench::load::{Document, Lookup, rule_files};
use crate::workbench::request::{Defaults, Text};
use crate::workbench::sources;

pub enum Input {
    Program(Document),
    Rules(Document),
    Lecture(Lecture),
}

/// `None` if nothing was given.
pub fn find(File { file }: &File, options: &Options, defaults: &Defaults) -> Parsed<Option<Input>> {
    let (request, stdin) = (&options.program, || sources::read_from("stdin", io::stdin()));
    let language = request.language(defaults);
    let text = match (file, &request.text, &request.example) {
        (Some(_), Some(_), _) | (Some(_), _, Some(_)) => {
            return Err(Diagnostic::input("two programs were given").hint("give a file, -e or --example, but only one"));
        }
        (_, _, Some(name)) => match Example::called_in(name, language.iter().flatten().next())? {
            example if example.is_lecture() => return Ok(Some(Input::Lecture(Lecture::bundled(defaults)))),
            example => Text::Example(example),
        },
        (_, Some(text), _) => Text::Given(sources::read_from("-e", text.as_bytes())?, None),
        (Some(path), ..) if path.as_os_str() == "-" => Text::Given(stdin()?, None),
        (Some(path), ..) => Text::Given(sources::read(path)?, path.is_file().then(|| files::absolute(path))),
        (None, ..) if io::stdin().is_terminal() => return Ok(None),
        (None, ..) => match stdin()? {
            piped if piped.text().trim().is_empty() => return Ok(None),
            piped => Text::Given(piped, None),
        },
    };
    let mut document = request.document(text, language?, defaults)?;
    if let (None, Some(path)) = (&document.reading.language, file) {
        document.reading.language =
            rule_files::for_program(&document.source, &document.reading, &Lookup::beside(path))?;
    }
    Ok(Some(match document.reading.language {
        None if rule_files::holds_rules(&document.source) => Input::Rules(document),
        None if lecture::is_held_in(&document.source, &document.reading) => {
            Input::Lecture(Lecture::read(document.source, document.path, defaults))
        }
        _ => Input::Program(document),
    }))
}

impl Input {
    pub fn source(&self) -> &Rc<Source> {
        match self {
            Input::Program(document) | Input::Rules(document) => &document.source,
            Input::Lecture(lecture) => &lecture.source,
        }
    }

    /// For the commands that take nothing else.
    pub fn program(self) -> Parsed<Document> {
        let name = self.source().name().to_owned();
        match self {
            Input::Program(document) => Ok(document),
            Input::Rules(_) => Err(Diagnostic::input(format!("`{name}` holds a language's rules, and not a program"))
                .hint(format!(
                    "run a program with `semtui --lang {name} FILE`, or check the rules with `semtui check {name}`"
                ))),
            Input::Lecture(_) => Err(Diagnostic::input(format!("`{name}` is a lecture, and not a program"))
                .hint("give it to `semtui` by itself, to `semtui check` or to `semtui export`")),
        }
    }
}
