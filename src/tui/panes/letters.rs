//! Draws a rule's letters under or beside the parts of a term that they stand for.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::kernel::semantics::Instance;
use crate::kernel::text::{Charset, Line, Piece, Tie};

/// Returns the letter that a part of a term is tied to, in its colour.
pub fn letter(instance: &Instance, tie: Tie, charset: Charset) -> Option<Line> {
    Some(instance.tied_to(tie)?.doc().line(usize::MAX, charset))
}

/// Adds a line of labels under each line of a term that needs one. A part on several lines is labelled once.
pub fn labelled(lines: &[Line], instance: &Instance, width: usize, charset: Charset) -> Vec<Line> {
    let parts: Vec<_> = lines.iter().map(tied_parts).collect();
    let widest = |tie: Tie| {
        let all = parts.iter().enumerate().flat_map(|(row, parts)| parts.iter().map(move |part| (row, part)));
        all.filter(|(_, (own, _))| *own == tie).rev().max_by_key(|(_, (_, columns))| columns.len())
    };
    let mut labelled = Vec::new();
    for (row, (line, own)) in lines.iter().zip(&parts).enumerate() {
        let mut labels = Line::default();
        for (tie, columns) in own.iter().filter(|part| widest(part.0) == Some((row, *part))) {
            let Some(label) = letter(instance, *tie, charset).map(|letter| brace(letter, columns.len(), charset))
            else {
                continue;
            };
            let earliest = if labels.width() == 0 { 0 } else { labels.width() + 1 };
            let start = columns.start.min(width.saturating_sub(label.width())).max(earliest);
            if start + label.width() <= width {
                labels = labels.padded(start).then(label);
            }
        }
        labelled.push(line.clone());
        labelled.extend((labels.width() > 0).then_some(labels));
    }
    labelled
}

fn tied_parts(line: &Line) -> Vec<(Tie, Range<usize>)> {
    let (mut parts, mut column) = (Vec::new(), 0);
    for run in line.0.chunk_by(|a, b| a.tie == b.tie) {
        let width: usize = run.iter().map(|piece| piece.text.width()).sum();
        parts.extend(run.first().and_then(|piece| piece.tie).map(|tie| (tie, column..column + width)));
        column += width;
    }
    parts
}

/// Draws `╰─ e₃ ─╯`, or only the letter if `width` is too small.
fn brace(letter: Line, width: usize, charset: Charset) -> Line {
    let plain = |text: &str| Line(vec![Piece { text: charset.spell(text).into(), ..Piece::default() }]);
    let Some(arms) = width.checked_sub(letter.width() + "╰╯".width()) else {
        return Line::spaces(width.saturating_sub(letter.width()) / 2).then(letter);
    };
    let arm = |length: usize| if length > 1 { "─".repeat(length - 1) + " " } else { "─".repeat(length) };
    let right: String = arm(arms - arms / 2).chars().rev().collect();
    plain(&format!("╰{}", arm(arms / 2))).then(letter).then(plain(&format!("{right}╯")))
}
