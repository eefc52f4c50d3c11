//! Splits a student's file into its definitions and its configurations.

use super::abbreviations::{self, Abbreviations};
use crate::kernel::syntax::{Source, Span, Token, blanked, end_of_code, tokens};

pub const ARROWS: [&str; 11] = ["→", "⟶", "⇒", "⟹", "▷", "≐", "-->", "->", "=>", PIPE, "=."];
pub const PIPE: &str = "|>";
const STARS: [&str; 4] = ["*", "∗", "⋆", "^*"];
/// Each `=` that may be an arrow costs a parse. We stop trying after this many in a row were inside a term.
const MOST_INNER_EQUALS: usize = 50;

/// The text of one configuration, without the arrow before it.
#[derive(Clone, Copy)]
pub struct Part {
    pub span: Span,
    /// Whether the arrow stands for any number of steps.
    pub may_skip: bool,
}

/// Returns the definitions `where W = …`, and the text with blanks in their place. If `where` also appears anywhere
/// else, it is one of the program's names, and there are no definitions.
pub fn take_definitions(source: &Source) -> (Abbreviations, Source) {
    let definition = |(_, line): (Token, Span)| {
        let (name, text) = abbreviations::definition(source.slice(line).strip_prefix("where ")?)?;
        Some((line, (name.to_owned(), text.get(..end_of_code(text)?)?.trim().to_owned())))
    };
    let mut definitions: Vec<_> = line_starts(source).filter_map(definition).collect();
    if tokens(source.text()).filter(|token| token.text == "where").count() != definitions.len() {
        definitions.clear();
    }
    let mut text = source.text().to_string();
    for (line, _) in &definitions {
        text.replace_range(std::ops::Range::from(*line), &blanked(source.slice(*line)));
    }
    (definitions.into_iter().map(|(_, definition)| definition).collect(), Source::new(source.name(), &text))
}

/// Returns the first configuration, and the others. A line that starts with an arrow starts a configuration. In a file
/// with no arrows, a line that starts with `=` does so too, if the text before it `is_whole`.
pub fn split(source: &Source, arrows: &[&str], is_whole: impl Fn(Span) -> bool) -> (Span, Vec<Part>) {
    let (has_arrows, end, mut inner_equals) = (has_arrow(source, arrows), source.text().len(), 0);
    let (mut parts, mut open) = (Vec::new(), Part { span: Span::new(0, end), may_skip: false });
    for (first, line) in line_starts(source) {
        let (text, before) = (source.slice(line), Span::new(open.span.start(), line.start()));
        let (rest, may_skip) = match after_any(text, arrows) {
            Some(rest) => after_any(rest, &STARS).map_or((rest, false), |rest| (rest, true)),
            None if has_arrows || first.text != "=" || inner_equals >= MOST_INNER_EQUALS => continue,
            None if is_whole(before) => (text.trim_start_matches('='), true),
            None => {
                inner_equals += 1;
                continue;
            }
        };
        parts.push(Part { span: before, ..open });
        (open, inner_equals) = (Part { span: Span::new(line.end() - rest.len(), end), may_skip }, 0);
    }
    parts.push(open);
    (parts.remove(0).span, parts)
}

/// Whether some line starts with one of the arrows.
pub fn has_arrow(source: &Source, arrows: &[&str]) -> bool {
    line_starts(source).any(|(_, line)| after_any(source.slice(line), arrows).is_some())
}

pub fn after_any<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))
}

/// Returns the first token of each line, and the line from that token on.
fn line_starts(source: &Source) -> impl Iterator<Item = (Token<'_>, Span)> {
    let mut last_line = None;
    tokens(source.text()).filter_map(move |token| {
        let line = source.line_of(token.span.start());
        (last_line.replace(line) != Some(line))
            .then(|| (token, Span::new(token.span.start(), source.line_span(line).end())))
    })
}
