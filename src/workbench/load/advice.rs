//! Advice on a program that fails. A remedy is tried before it is offered.

use std::rc::Rc;
use std::time::Duration;

use super::{Fitting, courses};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Chooser, Detail, Ending, Language, Outcome, Settings, Typing};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source, Span, Token, line_comments, tokens};
use crate::kernel::trace::Trace;
use crate::lang::LANGUAGES;

/// A longer text with a mistake is not tried again in other ways.
const LONGEST_RETRIED: usize = 100_000;
const MOST_MENDINGS: usize = 6;
/// A run that is not stuck by then is taken to work.
const TRIAL_RUN: (u64, Duration) = (20_000, Duration::from_millis(50));
const LONGEST_QUOTED: usize = 30;

#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub language: &'a Language,
    pub source: &'a Rc<Source>,
    pub settings: &'a Settings,
}

/// A small change that would make the text mean what its writer may have meant.
struct Mending {
    span: Span,
    replacement: String,
    hint: String,
}

impl Trial<'_> {
    /// Adds a mending that helps, and another language in which the text works.
    pub fn advise(self, error: Diagnostic) -> Diagnostic {
        // A language that checks next to nothing would take most ill-typed programs.
        let is_telling = |other: &Language| {
            error.kind == DiagnosticKind::Syntax || other.typing != Typing::Ignores || other.total_state
        };
        let mut others = LANGUAGES.into_iter().filter(|other| other.name != self.language.name && self.is_retried());
        let other = others.find(|language| is_telling(language) && Trial { language, ..self }.fault().is_none());
        self.mend(error).hint_if_any(
            other.map(|other| {
                format!("this reads as {}; if that is what it is, use --lang {}", other.title(), other.name)
            }),
        )
    }

    pub fn mend(self, error: Diagnostic) -> Diagnostic {
        let Some(place) = error.span.filter(|_| self.is_retried()) else { return error };
        if let Some(name) = self.course_with_braces() {
            return error.hint_first(format!("if braces hold comments in your course, use --course {name}"));
        }
        let mut mendings: Vec<_> =
            negative_arguments(self.source).chain(false_comments(self.source, self.language)).collect();
        mendings.sort_by_key(|mending| mending.span.start().abs_diff(place.start()));
        match mendings.into_iter().take(MOST_MENDINGS).find(|mending| self.is_helped_by(mending, &error, place)) {
            Some(mending) => error.hint_first(mending.hint),
            None => error,
        }
    }

    /// A bundled course under which the text works, since it takes `{ … }` for a comment.
    fn course_with_braces(self) -> Option<&'static str> {
        let (name, course) =
            self.source.text().contains('{').then(|| courses::bundled_with(|course| course.has_brace_comments))??;
        let settings = &Settings { course: Rc::new(course), ..self.settings.clone() };
        (!self.settings.course.has_brace_comments && Trial { settings, ..self }.fault().is_none()).then_some(name)
    }

    /// The remedies are for the built-in languages' slips.
    fn is_retried(self) -> bool {
        self.source.text().len() <= LONGEST_RETRIED && self.language.definition().is_none()
    }

    /// Whether the error goes. A program may have the same slip further on, so another may come in its stead.
    fn is_helped_by(self, mending: &Mending, error: &Diagnostic, place: Span) -> bool {
        let mut text = self.source.text().to_string();
        text.replace_range(std::ops::Range::from(mending.span), &mending.replacement);
        let Some(next) = (Trial { source: &Rc::new(Source::new("", &text)), ..self }).fault() else { return true };
        let beyond = place.end().max(mending.span.end()) + text.len().saturating_sub(self.source.text().len());
        let is_on_later_line =
            |next: Span| text.get(beyond..next.start()).is_some_and(|between| between.contains('\n'));
        match (error.kind, next.kind) {
            (DiagnosticKind::Syntax, DiagnosticKind::Syntax) => next.span.is_some_and(is_on_later_line),
            (DiagnosticKind::Syntax, _) => true,
            (_, DiagnosticKind::Syntax) => false,
            _ => place.overlaps(mending.span) && next.span.is_some_and(|next| next.start() >= beyond),
        }
    }

    /// What keeps the text from being read, checked or run.
    fn fault(self) -> Option<Diagnostic> {
        let loaded = self.language.read(self.source, self.settings);
        let start = loaded.and_then(|program| {
            let fitting = Fitting::new(self.language, &*program);
            program.check().and(fitting.admits(fitting.usual()))?;
            fitting.usual().start(&*program, Detail::Result)
        });
        start.map_or_else(Some, |start| {
            let ending = trial_run(Chooser::new(start, &self.settings.choices, Detail::Result))?;
            stuck(&ending).filter(|_| !ending.wants_input)
        })
    }
}

/// How a run ends, if it does so at once.
pub fn trial_run(start: Chooser) -> Option<Ending> {
    let mut trace = Trace::new(start, Vec::new());
    trace.extend(TRIAL_RUN.0, Deadline::after(TRIAL_RUN.1));
    trace.ending().cloned()
}

pub fn stuck(ending: &Ending) -> Option<Diagnostic> {
    let error = || {
        Diagnostic::new(DiagnosticKind::Stuck, ending.place, &ending.message).label("the stuck part comes from here")
    };
    (ending.outcome == Outcome::Stuck).then(error)
}

/// `f -4`, which is a subtraction.
fn negative_arguments(source: &Source) -> impl Iterator<Item = Mending> {
    let words = || tokens(source.text());
    words().zip(words().skip(1)).zip(words().skip(2)).filter_map(|((left, minus), number)| {
        let is_glued = left.span.end() < minus.span.start() && minus.span.end() == number.span.start();
        let is_negative = ["-", "−"].contains(&minus.text) && number.text.starts_with(|c: char| c.is_ascii_digit());
        (ends_operand(left) && is_glued && is_negative).then(|| {
            let (span, n) = (left.span.to(number.span), number.text);
            let hint = format!("`-{n}` subtracts here; to pass a negative number, put it in brackets: `(-{n})`");
            Mending { span, replacement: format!("{} (-{n})", left.text), hint }
        })
    })
}

/// What is an operator elsewhere, and starts a comment here.
fn false_comments(source: &Source, language: &Language) -> impl Iterator<Item = Mending> {
    line_comments(source.text()).map(|(_, comment)| {
        let (marker, meant, remedy) = match projection(comment) {
            Some(marker) => (marker, "  ", format!("{} has no projection `{marker}`", language.title())),
            None if comment.text.starts_with('#') => ("#", "!=", "for “is not”, write `!=` or `≠`".into()),
            None => ("//", "/ ", "to divide, write `/`".into()),
        };
        let span = Span::new(comment.span.start(), comment.span.start() + marker.len());
        let replacement = format!("{meant:width$}", width = marker.len());
        Mending { span, replacement, hint: format!("{}; {remedy}", is_a_comment(comment)) }
    })
}

/// A program can be well formed though a part of it has become a comment: `f #1 p`, or `x := n // 2;`.
pub fn lost_in_comment(source: &Source, language: &Language) -> Option<Diagnostic> {
    let line = |token: Token| source.line_of(token.span.start());
    let is_code = |(before, comment): &(Option<Token>, Token)| {
        let words: Vec<_> = tokens(comment.text.trim_start_matches(['#', '/'])).take(4).collect();
        before.is_some_and(|before| ends_operand(before) && line(before) == line(*comment))
            && match words[..] {
                [operand, end] if end.text == ";" => ends_operand(operand),
                [_, operand] | [_, operand, Token { text: ";" | ")", .. }] => {
                    projection(*comment).is_some() && ends_operand(operand)
                }
                _ => false,
            }
    };
    let (_, comment) = line_comments(source.text()).find(is_code)?;
    let remedy = false_comments(source, language).find(|mending| mending.span.start() == comment.span.start())?;
    Some(Diagnostic::new(DiagnosticKind::Note, comment.span, "this looks like code, but is not read").hint(remedy.hint))
}

/// ML's `#1`, if the comment starts like that.
fn projection(comment: Token<'_>) -> Option<&str> {
    let rest = comment.text.strip_prefix('#')?.strip_prefix(|c| matches!(c, '1'..='9'))?;
    comment.text.strip_suffix(rest).filter(|_| rest.starts_with([' ', '(']))
}

fn is_a_comment(comment: Token) -> String {
    let marker = if comment.text.starts_with('#') { "#" } else { "//" };
    let start: String = comment.text.chars().take(LONGEST_QUOTED).collect();
    let more = if start.len() < comment.text.len() { "…" } else { "" };
    format!("`{marker}` starts a comment, so `{}{more}` is not read", start.trim_end())
}

fn ends_operand(token: Token) -> bool {
    token.text == ")" || token.text.starts_with(char::is_alphanumeric)
}
