//! Notes about a program, and advice when it fails. Each fix is tried before it is suggested.

use std::rc::Rc;
use std::time::Duration;

use super::{Loaded, courses};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Construct, Detail, Ending, Language, Outcome, Semantics, Settings, Typing};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span, Token, line_comments, tokens};
use crate::kernel::text::Doc;
use crate::kernel::trace::Trace;
use crate::lang::LANGUAGES;

/// A longer text with a mistake is not tried again in other ways.
const LONGEST_RETRIED: usize = 100_000;
const MOST_FIXES: usize = 6;
/// A run is assumed to work if it is not stuck after this many steps or this much time.
const TRIAL_STEPS: u64 = 20_000;
const TRIAL_TIME: Duration = Duration::from_millis(50);
const LONGEST_QUOTED: usize = 30;

/// One way to read a text. Advice is found by changing the text, the language or the course, and trying again.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub language: &'a Language,
    pub source: &'a Rc<Source>,
    pub settings: &'a Settings,
}

/// A small change to the text that may be what its writer meant.
struct Fix {
    span: Span,
    replacement: String,
    hint: String,
}

impl Loaded {
    /// Runs the static check, and adds advice to its error.
    pub fn check(&self) -> Parsed<Option<Doc>> {
        self.program.check().map_err(|error| match self.program.report().is_configuration {
            // A user who writes a whole configuration knows which language it is in.
            true => self.trial().suggest_fix(error),
            false => self.trial().suggest_fix_or_language(error),
        })
    }

    /// Returns an error if `--choose` asks for a way that does not exist, and the run reaches that choice quickly.
    pub fn wrong_choice(&self) -> Option<Diagnostic> {
        self.quick_ending().ok()??.error.filter(|error| error.kind == DiagnosticKind::Input)
    }

    /// Returns a diagnostic for the place where a run got stuck, if it did.
    pub fn stuck_at(&self, ending: &Ending) -> Option<Diagnostic> {
        stuck(ending).map(|stuck| self.trial().suggest_fix(stuck))
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let guess = Diagnostic::new(DiagnosticKind::Note, None, format!("read as {}", self.language.title()));
        let guess = self.was_guessed.then(|| guess.hint("--lang chooses another language"));
        let lost = lost_in_comment(&self.source, &self.language).filter(|_| self.language.definition().is_none());
        guess.into_iter().chain(self.program.report().notes.clone()).chain(lost).collect()
    }

    /// Returns the notes that matter under this semantics.
    pub fn notes_under(&self, semantics: Semantics) -> Vec<Diagnostic> {
        let default = self.language.semantics[0];
        let is_fallback = self.asked_semantics.is_none() && self.first_lacked(&semantics).is_none();
        let fallback = self.first_lacked(&default).filter(|_| is_fallback).map(|(Construct(lacked), _)| {
            let message = format!("this runs under `{}`, since `{}` has no {lacked}", semantics.name, default.name);
            Diagnostic::new(DiagnosticKind::Note, None, message).hint("-s chooses another semantics")
        });
        let matters = |note: &Diagnostic| note.kind != DiagnosticKind::RunNote || semantics.runs_the_program();
        fallback.into_iter().chain(self.notes().into_iter().filter(matters)).collect()
    }

    /// Returns the ending of the program's run, if the run ends quickly.
    fn quick_ending(&self) -> Parsed<Option<Ending>> {
        let mut trace = Trace::new(self.start(self.chosen_semantics()?, Detail::Result)?, Vec::new());
        trace.extend(TRIAL_STEPS, Deadline::after(TRIAL_TIME));
        Ok(trace.ending().cloned())
    }

    fn trial(&self) -> Trial<'_> {
        Trial { language: &self.language, source: &self.source, settings: &self.settings }
    }
}

impl Trial<'_> {
    /// Adds hints about a fix that helps, and about another language in which the text works.
    pub fn suggest_fix_or_language(self, error: Diagnostic) -> Diagnostic {
        // A language that checks almost nothing would accept most ill-typed programs.
        let is_evidence = |other: &Language| {
            error.kind == DiagnosticKind::Syntax || other.typing != Typing::Ignores || other.total_state
        };
        let mut others = LANGUAGES.into_iter().filter(|other| other.name != self.language.name && self.is_retried());
        let other = others.find(|language| is_evidence(language) && Trial { language, ..self }.first_error().is_none());
        let hint = |other: Language| {
            format!("this reads as {}; if that is what it is, use --lang {}", other.title(), other.name)
        };
        self.suggest_fix(error).hint_if_any(other.map(hint))
    }

    pub fn suggest_fix(self, error: Diagnostic) -> Diagnostic {
        let Some(place) = error.span.filter(|_| self.is_retried()) else { return error };
        if let Some(name) = self.course_with_braces() {
            return error.hint_first(format!("if braces hold comments in your course, use --course {name}"));
        }
        let mut fixes: Vec<_> =
            negative_arguments(self.source).chain(false_comments(self.source, self.language)).collect();
        fixes.sort_by_key(|fix| fix.span.start().abs_diff(place.start()));
        match fixes.into_iter().take(MOST_FIXES).find(|fix| self.is_helped_by(fix, &error, place)) {
            Some(fix) => error.hint_first(fix.hint),
            None => error,
        }
    }

    /// Finds a bundled course in which the text works because `{ … }` is a comment there.
    fn course_with_braces(self) -> Option<&'static str> {
        let (name, course) =
            self.source.text().contains('{').then(|| courses::bundled_with(|course| course.has_brace_comments))??;
        let settings = &Settings { course: Rc::new(course), ..self.settings.clone() };
        (!self.settings.course.has_brace_comments && Trial { settings, ..self }.first_error().is_none()).then_some(name)
    }

    /// The fixes are only for mistakes in the built-in languages.
    fn is_retried(self) -> bool {
        self.source.text().len() <= LONGEST_RETRIED && self.language.definition().is_none()
    }

    /// Whether the fix removes the error. The same mistake may come again later, so a later error does not count.
    fn is_helped_by(self, fix: &Fix, error: &Diagnostic, place: Span) -> bool {
        let mut text = self.source.text().to_string();
        text.replace_range(std::ops::Range::from(fix.span), &fix.replacement);
        let source = &Rc::new(Source::new("", &text));
        let Some(next) = (Trial { source, ..self }).first_error() else { return true };
        let beyond = place.end().max(fix.span.end()) + text.len().saturating_sub(self.source.text().len());
        let is_on_later_line =
            |next: Span| text.get(beyond..next.start()).is_some_and(|between| between.contains('\n'));
        match (error.kind, next.kind) {
            (DiagnosticKind::Syntax, DiagnosticKind::Syntax) => next.span.is_some_and(is_on_later_line),
            (DiagnosticKind::Syntax, _) => true,
            (_, DiagnosticKind::Syntax) => false,
            _ => place.overlaps(fix.span) && next.span.is_some_and(|next| next.start() >= beyond),
        }
    }

    /// Returns the error that stops the text from being read, checked or run.
    fn first_error(self) -> Option<Diagnostic> {
        let loaded = Loaded::read(self.language, self.source, self.settings);
        let ending = loaded.and_then(|loaded| loaded.program.check().and_then(|_| loaded.quick_ending()));
        ending.map_or_else(Some, |ending| stuck(&ending.filter(|ending| !ending.wants_input)?))
    }
}

fn stuck(ending: &Ending) -> Option<Diagnostic> {
    let error = Diagnostic::new(DiagnosticKind::Stuck, ending.place, &ending.message);
    (ending.outcome == Outcome::Stuck).then(|| error.label("the stuck part comes from here"))
}

/// Finds each `f -4`, which is read as a subtraction.
fn negative_arguments(source: &Source) -> impl Iterator<Item = Fix> {
    let words = || tokens(source.text());
    words().zip(words().skip(1)).zip(words().skip(2)).filter_map(|((left, minus), number)| {
        let is_attached = left.span.end() < minus.span.start() && minus.span.end() == number.span.start();
        let is_negative = ["-", "−"].contains(&minus.text) && number.text.starts_with(|c: char| c.is_ascii_digit());
        (ends_operand(left) && is_attached && is_negative).then(|| {
            let (span, n) = (left.span.to(number.span), number.text);
            let hint = format!("`-{n}` subtracts here; to pass a negative number, put it in brackets: `(-{n})`");
            Fix { span, replacement: format!("{} (-{n})", left.text), hint }
        })
    })
}

/// Finds the signs that start a comment here, but are operators in other languages.
fn false_comments(source: &Source, language: &Language) -> impl Iterator<Item = Fix> {
    line_comments(source.text()).map(|(_, comment)| {
        let (marker, meant, advice) = match projection(comment) {
            Some(marker) => (marker, "  ", format!("{} has no projection `{marker}`", language.title())),
            None if comment.text.starts_with('#') => ("#", "!=", "for “is not”, write `!=` or `≠`".into()),
            None => ("//", "/ ", "to divide, write `/`".into()),
        };
        let span = Span::new(comment.span.start(), comment.span.start() + marker.len());
        let replacement = format!("{meant:width$}", width = marker.len());
        Fix { span, replacement, hint: format!("{}; {advice}", comment_warning(comment)) }
    })
}

/// Finds code that was read as a comment, as in `f #1 p` or `x := n // 2;`. Such a program may still be well formed.
fn lost_in_comment(source: &Source, language: &Language) -> Option<Diagnostic> {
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
    let advice = false_comments(source, language).find(|fix| fix.span.start() == comment.span.start())?;
    Some(Diagnostic::new(DiagnosticKind::Note, comment.span, "this looks like code, but is not read").hint(advice.hint))
}

/// Returns the start of the comment if it looks like ML's `#1`.
fn projection(comment: Token<'_>) -> Option<&str> {
    let rest = comment.text.strip_prefix('#')?.strip_prefix(|c| matches!(c, '1'..='9'))?;
    comment.text.strip_suffix(rest).filter(|_| rest.starts_with([' ', '(']))
}

fn comment_warning(comment: Token) -> String {
    let marker = if comment.text.starts_with('#') { "#" } else { "//" };
    let start: String = comment.text.chars().take(LONGEST_QUOTED).collect();
    let more = if start.len() < comment.text.len() { "…" } else { "" };
    format!("`{marker}` starts a comment, so `{}{more}` is not read", start.trim_end())
}

fn ends_operand(token: Token) -> bool {
    token.text == ")" || token.text.starts_with(char::is_alphanumeric)
}
