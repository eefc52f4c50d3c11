//! The Source pane: the program, with the phrase at work marked and any annotations set into it.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthChar;

use super::{Canvas, Content, Target, window};
use crate::semantics::{Annotation, Placement};
use crate::syntax::{Highlighter, Source, Span, TAB_WIDTH};
use crate::text::{Class, Line, Mark};

pub struct SourceView<'a> {
    pub source: &'a Source,
    pub highlighter: Option<&'a mut Highlighter>,
    /// The first is kept in view, and wins where they overlap.
    pub marks: Vec<(Span, Mark)>,
    pub annotations: &'a [Annotation],
    pub breakpoints: &'a BTreeSet<usize>,
}

pub fn source(canvas: &mut Canvas, mut view: SourceView) -> Content {
    let (count, height) = (view.source.line_count(), canvas.room.height);
    let at_work = view.marks.first().map(|(span, _)| view.source.line_of(span.start()));
    let cursor = canvas.cursor(at_work.unwrap_or(0), count);
    let (top, digits) = (window(cursor, count, height), count.ilog10() as usize + 1);
    let (mut rows, mut anchor, mut next) = (Vec::new(), None, top);
    while next < count && (next <= cursor || rows.len() < anchor.unwrap_or(0) + height) {
        let own = view.rows(canvas, next, canvas.room.width.saturating_sub(digits + 3));
        let marked = own.iter().position(|(row, is_text)| *is_text && row.has_mark()).filter(|_| at_work == Some(next));
        let numbered = own.iter().position(|(_, is_text)| *is_text).unwrap_or(0);
        anchor = anchor.or((next == cursor).then(|| rows.len() + marked.unwrap_or(numbered)));
        for (nth, (row, _)) in own.into_iter().enumerate() {
            let pointer = match view.marks.first() {
                Some((_, mark))
                    if at_work == Some(next) && nth == marked.unwrap_or(numbered) && *mark != Mark::Anchor =>
                {
                    "▸"
                }
                _ => " ",
            };
            let number = if nth == numbered { (next + 1).to_string() } else { String::new() };
            let stop = if nth == numbered && view.breakpoints.contains(&next) { "●" } else { " " };
            let number = canvas
                .text(&format!("{number:>digits$}"), Class::Faint)
                .marked(if canvas.scroll.is_some() && next == cursor { Mark::Focus } else { Mark::None });
            rows.push((
                next,
                canvas.text(pointer, Class::Strong).then(number).then(canvas.text(stop, Class::Bad)).then(row),
            ));
        }
        next += 1;
    }
    // Wrapped lines and annotations take more rows than there are lines.
    let skipped = (anchor.unwrap_or(0) + 1 + height / 3).min(rows.len()).saturating_sub(height);
    let has_more_below = next < count || rows.len() > skipped + height;
    let (numbers, lines): (Vec<_>, _) = rows.into_iter().skip(skipped).take(height).unzip();
    let targets = numbers.into_iter().map(Target::Line).enumerate().collect();
    Content {
        lines,
        targets,
        at_cursor: Some(Target::Line(cursor)),
        has_more_above: top + skipped > 0,
        has_more_below,
        ..Content::default()
    }
}

impl SourceView<'_> {
    /// The rows of one line, and whether each is the program's own text.
    fn rows(&mut self, canvas: &Canvas, line: usize, width: usize) -> Vec<(Line, bool)> {
        let (source, charset, whole) = (self.source, canvas.room.charset, self.source.line_span(line));
        let (text, indent) = (source.text(), source.indentation(line).min(width / 2));
        // Of a line longer than the pane, only the part round the mark is looked at.
        let reach = width.max(8) * canvas.room.height.max(2);
        let centre = self
            .marks
            .first()
            .map(|(span, _)| span.start())
            .filter(|start| whole.contains(*start))
            .unwrap_or(whole.start());
        let start = text.ceil_char_boundary(
            (centre.saturating_sub(whole.start() + reach / 2) / reach * reach + whole.start()).min(centre),
        );
        let end = text.floor_char_boundary(start + 3 * reach).min(whole.end());
        let classes = self.highlighter.as_mut().map_or(&[][..], |highlighter| highlighter.classes(source, line));
        let first_word = whole.end() - source.slice(whole).trim_start().len();
        let annotations: Vec<_> =
            self.annotations.iter().filter(|annotation| (start..=end).contains(&annotation.offset)).collect();
        let (mut rows, mut row, mut column) =
            (Vec::new(), canvas.text(if start > whole.start() { "…" } else { "" }, Class::Faint), 0);
        let flush = |rows: &mut Vec<_>, row: Line, is_text| {
            rows.extend(row.wrapped(width, indent + 2).into_iter().map(|row| (row, is_text)))
        };
        for (offset, c) in text[start..end].char_indices().map(|(offset, c)| (start + offset, c)).chain([(end, '\n')]) {
            for annotation in annotations.iter().filter(|annotation| annotation.offset == offset) {
                let set = annotation.doc.line(3 * width, charset);
                if annotation.placement == Placement::Inline {
                    row = row.then(set);
                    continue;
                }
                // An opening bracket is not worth a row of its own.
                if !row.to_string().trim_matches([' ', '(', '{']).is_empty() {
                    flush(
                        &mut rows,
                        std::mem::replace(&mut row, Line::spaces(indent + if c == '\n' { 0 } else { 2 })),
                        true,
                    );
                }
                flush(&mut rows, Line::spaces(row.width()).then(set), false);
            }
            let covers = |span: &Span| {
                (span.contains(offset) && offset >= first_word && c != '\n')
                    || (span.start() == offset && span.end() == offset)
            };
            let mark = match self.marks.iter().find(|(span, _)| covers(span)) {
                // Reversing many lines would be a glare.
                Some((span, Mark::Focus)) if span.start() < whole.start() => Mark::Read,
                found => found.map_or(Mark::None, |(_, mark)| *mark),
            };
            let spelling = match c {
                '\t' => " ".repeat(TAB_WIDTH - column % TAB_WIDTH),
                '\n' => " ".repeat(usize::from(mark != Mark::None)),
                _ => c.into(),
            };
            column += if c == '\t' { spelling.len() } else { c.width().unwrap_or(0) };
            row.push(&spelling, classes.get(offset - whole.start()).copied().unwrap_or_default(), mark);
        }
        if rows.is_empty() || !row.to_string().trim().is_empty() {
            flush(&mut rows, row.then(canvas.text(if end < whole.end() { "…" } else { "" }, Class::Faint)), true);
        }
        rows
    }
}
