//! Shows a diagnostic with the part of the source that it is about.

use annotate_snippets::renderer::DecorStyle;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source, Span};
use crate::kernel::text::{Charset, sanitised};

/// Of a longer line, only `EXCERPT` bytes are shown on each side of the position.
const LONGEST_LINE: usize = 400;
const EXCERPT: usize = 50;
/// A span over more lines is marked only on its first line.
const MOST_LINES_MARKED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

pub fn render(
    diagnostic: &Diagnostic,
    source: Option<&Source>,
    severity: Severity,
    charset: Charset,
    in_colour: bool,
) -> String {
    let spell = |text: &str| sanitised(&charset.spell(text));
    let level = match (diagnostic.kind, severity) {
        (DiagnosticKind::Note | DiagnosticKind::RunNote, _) => Level::NOTE,
        (DiagnosticKind::Stuck, _) => Level::ERROR.with_name("stuck"),
        (DiagnosticKind::Warning, _) | (_, Severity::Warning) => Level::WARNING,
        (DiagnosticKind::Input, _) => Level::ERROR,
        (DiagnosticKind::Limit, _) => Level::ERROR.with_name("no answer"),
        (kind, _) => Level::ERROR.with_name(format!("{} error", kind.name())),
    };
    let mut group = Group::with_title(level.primary_title(spell(&diagnostic.message)));
    let file = diagnostic.file();
    if let (Some(source), Some(span)) = (file.as_ref().or(source), diagnostic.span) {
        let shortened = |span: Span| {
            let first = source.line_of(span.start());
            let is_long = source.line_of(span.end()) >= first + MOST_LINES_MARKED;
            span.start()..if is_long { source.line_span(first).end() } else { span.end() }
        };
        let line_length = |offset| source.slice(source.line_span(source.line_of(offset))).len();
        let is_short = |span: Span| line_length(span.start()).max(line_length(span.end())) <= LONGEST_LINE;
        let primary = |range| AnnotationKind::Primary.span(range).label(spell(&diagnostic.label));
        group = if is_short(span) {
            let related = diagnostic.related.iter().filter(|(span, _)| is_short(*span));
            let related =
                related.map(|(span, label)| AnnotationKind::Context.span(shortened(*span)).label(spell(label)));
            let snippet = Snippet::source(&**source.text()).path(source.name());
            group.element(snippet.annotation(primary(shortened(span))).annotations(related))
        } else {
            let (text, (line, column)) = (source.text(), source.position(span.start()));
            let whole = source.line_span(source.line_of(span.start()));
            let start = text.ceil_char_boundary(span.start().saturating_sub(EXCERPT)).max(whole.start());
            let end = text.floor_char_boundary(span.start() + EXCERPT).min(whole.end()).max(span.start());
            let marked = primary(span.start() - start..span.end().min(end) - start);
            let place = Level::NOTE.no_name().message(format!("at {}:{line}:{column}", source.name()));
            group.element(Snippet::source(&text[start..end]).line_start(line).annotation(marked)).element(place)
        };
    }
    let group = group.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(spell(hint))));
    let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() };
    renderer.decor_style(DecorStyle::Ascii).render(&[group])
}
