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
    /// The same, where it matters only to a run, and not to a proof or a type.
    RunNote,
    /// It runs, but may well have a slip.
    Warning,
    /// No rule applies to this part.
    Stuck,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: DiagnosticKind,
    pub span: Option<Span>,
    pub message: String,
    /// A few words under the place.
    pub label: String,
    /// Other places that bear on it.
    pub related: Vec<(Span, String)>,
    /// What to do about it.
    pub hints: Vec<String>,
    /// The name and the text of the file that it is about, if that is not the program.
    file: Option<Arc<(String, String)>>,
}

/// Boxed, so that results stay small on their way up a deep recursion.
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

    /// For a remedy that is known to work, where the others are guesses.
    pub fn hint_first(mut self, hint: impl Into<String>) -> Diagnostic {
        self.0.hints.insert(0, hint.into());
        self
    }

    pub fn hint_if_any(self, hint: Option<impl Into<String>>) -> Diagnostic {
        hint.into_iter().fold(self, Diagnostic::hint)
    }

    /// The same, about a file other than the program, unless it is about one already.
    pub fn in_file(mut self, file: &Source) -> Diagnostic {
        self.0.file.get_or_insert_with(|| Arc::new((file.name().to_owned(), file.text().to_string())));
        self
    }

    /// The file that its places are in, if that is not the program.
    pub fn file(&self) -> Option<Source> {
        self.0.file.as_deref().map(|(name, text)| Source::new(name, text))
    }

    /// The line and the column of its place, in the `program` or in its own file.
    pub fn position(&self, program: Option<&Source>) -> Option<(usize, usize)> {
        Some(self.file().as_ref().or(program)?.position(self.span?.start()))
    }

    /// Whether it is about this file, which is not the program.
    pub fn is_in(&self, file: &Source) -> bool {
        self.0.file.as_deref().is_some_and(|(name, text)| name == file.name() && **text == **file.text())
    }

    pub fn of_kind(mut self, kind: DiagnosticKind) -> Diagnostic {
        self.0.kind = kind;
        self
    }

    /// The same, about this place of the program. If it was about another file, its message says where.
    pub fn at(mut self, span: Span) -> Diagnostic {
        if let Some((file, (line, column))) = self.file().zip(self.position(None)) {
            self.0.message = format!("in {}:{line}:{column}, {}", file.name(), self.message);
        }
        (self.0.span, self.0.file, self.0.related, self.0.label) = (Some(span), None, Vec::new(), String::new());
        self
    }

    /// The same, for when the text that it is about is part of the program, in which `offset_there` finds each byte.
    pub fn moved(mut self, offset_there: impl Fn(usize) -> usize) -> Diagnostic {
        let moved = |span: Span| Span::new(offset_there(span.start()), offset_there(span.end()));
        (self.0.span, self.0.file) = (self.0.span.map(moved), None);
        self.0.related.iter_mut().for_each(|(span, _)| *span = moved(*span));
        self
    }

    /// The same, where that text stands in one piece.
    pub fn moved_into(self, within: Span) -> Diagnostic {
        self.moved(|offset| (within.start() + offset).min(within.end()))
    }

    /// The message and the hints, for where there is no room to show the source.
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
