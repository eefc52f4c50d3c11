//! The one way to report a problem with a program.

use std::sync::Arc;

use super::{Source, Span};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum DiagnosticKind {
    Syntax,
    Type,
    Scope,
    /// The file can't be read, or is too large.
    Input,
    /// Reading or checking gave up, so the program may well be right.
    Limit,
    /// Nothing is wrong, but the user should know.
    Note,
    /// A note that matters only to a run, and not to a proof or a type.
    RunNote,
    /// The program runs, but it probably has a mistake.
    Warning,
    /// No rule applies to this part.
    Stuck,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: DiagnosticKind,
    pub span: Option<Span>,
    pub message: String,
    /// A few words to show under the span.
    pub label: String,
    /// Other places that help to explain the problem, each with a label.
    pub related: Vec<(Span, String)>,
    /// What the user can do about the problem.
    pub hints: Vec<String>,
    /// The name and the text of the file that has the problem, if that is not the program.
    file: Option<Arc<(String, String)>>,
}

/// The details are boxed, so that results stay small on their way up a deep recursion.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

pub type Parsed<T> = Result<T, Diagnostic>;

impl Diagnostic {
    pub fn new(kind: DiagnosticKind, span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
        let (span, message) = (span.into(), message.into());
        Diagnostic(Box::new(Details {
            kind,
            span,
            message,
            label: String::new(),
            related: Vec::new(),
            hints: Vec::new(),
            file: None,
        }))
    }

    pub fn syntax(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(DiagnosticKind::Syntax, span, message)
    }

    pub fn input(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(DiagnosticKind::Input, None, message)
    }

    pub fn label(mut self, label: impl Into<String>) -> Diagnostic {
        self.0.label = label.into();
        self
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.0.related.push((span, label.into()));
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.0.hints.push(hint.into());
        self
    }

    /// Puts a hint before the others. Use it for a remedy that is known to work.
    pub fn hint_first(mut self, hint: impl Into<String>) -> Diagnostic {
        self.0.hints.insert(0, hint.into());
        self
    }

    pub fn hint_if_any(self, hint: Option<impl Into<String>>) -> Diagnostic {
        hint.into_iter().fold(self, Diagnostic::hint)
    }

    /// Says that the problem is in `file`, and not in the program. A file that was named earlier is kept.
    pub fn in_file(mut self, file: &Source) -> Diagnostic {
        self.0.file.get_or_insert_with(|| Arc::new((file.name().to_owned(), file.text().to_string())));
        self
    }

    /// Returns the file that has the problem, if that is not the program.
    pub fn file(&self) -> Option<Source> {
        self.0.file.as_deref().map(|(name, text)| Source::new(name, text))
    }

    /// Returns the line and the column of the problem, in the `program` or in the diagnostic's own file.
    pub fn position(&self, program: Option<&Source>) -> Option<(usize, usize)> {
        Some(self.file().as_ref().or(program)?.position(self.span?.start()))
    }

    /// Whether the problem is in `file`, which is not the program.
    pub fn is_in(&self, file: &Source) -> bool {
        self.0.file.as_deref().is_some_and(|(name, text)| name == file.name() && **text == **file.text())
    }

    pub fn of_kind(mut self, kind: DiagnosticKind) -> Diagnostic {
        self.0.kind = kind;
        self
    }

    /// Moves the diagnostic to a span of the program. If it was about another file, the message now names that place.
    pub fn at(mut self, span: Span) -> Diagnostic {
        if let Some((file, (line, column))) = self.file().zip(self.position(None)) {
            self.0.message = format!("in {}:{line}:{column}, {}", file.name(), self.message);
        }
        (self.0.span, self.0.file, self.0.related, self.0.label) = (Some(span), None, Vec::new(), String::new());
        self
    }

    /// Moves a diagnostic about a part of the program into the whole program. `offset_there` translates each offset.
    pub fn moved(mut self, offset_there: impl Fn(usize) -> usize) -> Diagnostic {
        let moved = |span: Span| Span::new(offset_there(span.start()), offset_there(span.end()));
        (self.0.span, self.0.file) = (self.0.span.map(moved), None);
        self.0.related.iter_mut().for_each(|(span, _)| *span = moved(*span));
        self
    }

    /// Does what [`Diagnostic::moved`] does, for a part that is one span of the program.
    pub fn moved_into(self, within: Span) -> Diagnostic {
        self.moved(|offset| (within.start() + offset).min(within.end()))
    }

    /// Returns the message and the hints on one line, for places that have no room to show the source.
    pub fn summary(&self) -> String {
        self.hints.iter().fold(self.message.clone(), |summary, hint| format!("{summary}; {hint}"))
    }
}

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DiagnosticKind {
    pub fn name(self) -> &'static str {
        match self {
            DiagnosticKind::Syntax => "syntax",
            DiagnosticKind::Type => "type",
            DiagnosticKind::Scope => "scope",
            DiagnosticKind::Input => "input",
            DiagnosticKind::Limit => "limit",
            DiagnosticKind::Note | DiagnosticKind::RunNote => "note",
            DiagnosticKind::Warning => "warning",
            DiagnosticKind::Stuck => "stuck",
        }
    }
}
