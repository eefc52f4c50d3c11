//! A diagnostic under the source that it is about.

use annotate_snippets::renderer::DecorStyle;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source, Span};
use crate::kernel::text::{Charset, harmless};

/// A longer line is not shown whole, and a longer span is marked only where it starts.
const LONGEST_LINE: usize = 400;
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
    let spell = |text: &str| harmless(&charset.spell(text));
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
        let line = source.line_of(span.start());
        let shortened = |span: Span| {
            let first = source.line_of(span.start());
            let is_long = source.line_of(span.end()) >= first + MOST_LINES_MARKED;
            span.start()..if is_long { source.line_span(first).end() } else { span.end() }
        };
        let is_short = |span: Span| {
            [span.start(), span.end()]
                .iter()
                .all(|at| source.slice(source.line_span(source.line_of(*at))).len() <= LONGEST_LINE)
        };
        let primary = |range| AnnotationKind::Primary.span(range).label(spell(&diagnostic.label));
        group = if is_short(span) {
            let related = diagnostic.related.iter().filter(|(span, _)| is_short(*span));
            let related =
                related.map(|(span, label)| AnnotationKind::Context.span(shortened(*span)).label(spell(label)));
            group.element(
                Snippet::source(&**source.text())
                    .path(source.name())
                    .annotation(primary(shortened(span)))
                    .annotations(related),
            )
        } else {
            let (text, whole) = (source.text(), source.line_span(line));
            let start = text.ceil_char_boundary(span.start().saturating_sub(50)).max(whole.start());
            let end = text.floor_char_boundary(span.start() + 50).min(whole.end()).max(span.start());
            let place = Level::NOTE.no_name().message(format!(
                "at {}:{}:{}",
                source.name(),
                line + 1,
                source.position(span.start()).1
            ));
            group
                .element(
                    Snippet::source(&text[start..end])
                        .line_start(line + 1)
                        .annotation(primary(span.start() - start..span.end().min(end) - start)),
                )
                .element(place)
        };
    }
    let group = group.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(spell(hint))));
    let renderer = if in_colour { Renderer::styled() } else { Renderer::plain() };
    renderer.decor_style(DecorStyle::Ascii).render(&[group])
}
