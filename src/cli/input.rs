//! Reads what the command line names, and decides whether it is a program, a rule file or a lecture.

use std::io::{self, IsTerminal};
use std::rc::Rc;

use super::arguments::File;
use crate::host::files;
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::examples::Example;
use crate::workbench::lecture::{self, Lecture};
use crate::workbench::load::{Document, Lookup, rule_files};
use crate::workbench::request::{Defaults, Request, Text};
use crate::workbench::sources;

pub enum Input {
    Program(Document),
    Rules(Document),
    Lecture(Lecture),
}

/// Returns `None` if nothing was given.
pub fn find(File { file }: &File, request: &Request, defaults: &Defaults) -> Parsed<Option<Input>> {
    let stdin = || sources::read_from(sources::STDIN, io::stdin());
    let language = request.language(defaults);
    let text = match (file, &request.text, &request.example) {
        (Some(_), Some(_), _) | (Some(_), _, Some(_)) => {
            return Err(Diagnostic::input("two programs were given").hint("give a file, -e or --example, but only one"));
        }
        (_, _, Some(name)) => match Example::called_in(name, language.iter().flatten().next())? {
            example if example.is_lecture() => return Ok(Some(Input::Lecture(Lecture::bundled(defaults)))),
            example => Text::Example(example),
        },
        (_, Some(text), _) => Text::Inline(sources::read_from(sources::ARGUMENT, text.as_bytes())?),
        (Some(path), ..) if path.as_os_str() == "-" => Text::Inline(stdin()?),
        (Some(path), ..) => {
            Text::File(sources::read(path)?, path.is_file().then(|| files::absolute(path)), Lookup::beside(path))
        }
        (None, ..) if io::stdin().is_terminal() => return Ok(None),
        (None, ..) => match stdin()? {
            piped if piped.text().trim().is_empty() => return Ok(None),
            piped => Text::Inline(piped),
        },
    };
    let document = request.document(text, language?, defaults)?;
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

    /// Returns the program, for a command that takes nothing else.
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
