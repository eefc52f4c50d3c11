//! One rule, as premises over a bar.

use super::Block;
use crate::kernel::semantics::Schema;
use crate::kernel::text::{Doc, Line, Room, doc};

/// `height` bounds the lines of the premises, and those of the conclusion. An axiom has no bar.
pub fn rule_figure(schema: &Schema, room: Room) -> Block {
    let Room { width, height, charset } = room;
    let whole = |doc: &Doc| doc.whole_line(width, charset);
    let side_by_side: Option<Vec<_>> = schema.premises.iter().map(whole).collect();
    let fits = |lines: &Vec<Line>| lines.iter().map(|line| line.width() + 3).sum::<usize>() <= width + 3;
    let above = match side_by_side.filter(fits) {
        Some(lines) => Block::beside(lines.into_iter().map(|line| Block::of(vec![line])).collect(), 3),
        None if schema.premises.len() <= height => Block::of(
            schema.premises.iter().map(|premise| premise.line(width, charset).clipped(width, charset)).collect(),
        ),
        None => {
            let share = ((width + 3) / schema.premises.len()).saturating_sub(3);
            Block::beside(
                schema
                    .premises
                    .iter()
                    .map(|premise| Block::of(vec![premise.line(share, charset).clipped(share, charset)]))
                    .collect(),
                3,
            )
        }
    };
    // Premises that take several lines leave the conclusion one.
    let room = Room { height: if above.lines.len() > 1 { height.div_ceil(2) } else { height }, ..room };
    let conclusion =
        Block::of(whole(&schema.conclusion).map_or_else(|| schema.conclusion.lines(room), |line| vec![line]));
    let bar_row = above.lines.len();
    let figure = if schema.premises.is_empty() { conclusion } else { above.over(conclusion, Line::default(), charset) };
    let Some(condition) = &schema.condition else { return figure };
    let condition = doc![Doc::faint("where "), condition];
    let mut lines = figure.lines;
    match whole(&condition).filter(|line| figure.width + 2 + line.width() <= width) {
        Some(beside) => {
            lines[bar_row] = std::mem::take(&mut lines[bar_row]).padded(figure.width + 2).then(beside);
        }
        None => lines.extend(condition.lines(room)),
    }
    Block::of(lines)
}
