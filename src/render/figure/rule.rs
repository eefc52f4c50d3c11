//! Draws one rule, with its premises over a bar.

use super::Block;
use crate::kernel::semantics::Schema;
use crate::kernel::text::{Doc, Line, Room, doc};

const BETWEEN_PREMISES: usize = 3;
const BEFORE_CONDITION: usize = 2;

/// The height of the room limits the premises and the conclusion separately. An axiom has no bar.
pub fn rule_figure(schema: &Schema, room: Room) -> Block {
    let Room { width, height, charset } = room;
    let whole = |doc: &Doc| doc.whole_line(width, charset);
    let elided = |width| schema.premises.iter().map(|doc| doc.line(width, charset).clipped(width, charset)).collect();
    let in_a_row = |lines: Vec<Line>| {
        Block::beside(lines.into_iter().map(|line| Block::of(vec![line])).collect(), BETWEEN_PREMISES)
    };
    let row_width = width + BETWEEN_PREMISES;
    let fits = |lines: &Vec<Line>| lines.iter().map(|line| line.width() + BETWEEN_PREMISES).sum::<usize>() <= row_width;
    let above = match schema.premises.iter().map(whole).collect::<Option<_>>().filter(fits) {
        Some(lines) => in_a_row(lines),
        None if schema.premises.len() <= height => Block::of(elided(width)),
        None => in_a_row(elided((row_width / schema.premises.len()).saturating_sub(BETWEEN_PREMISES))),
    };
    // If the premises take several lines, the conclusion gets only half of the height.
    let room = Room { height: if above.lines.len() > 1 { height.div_ceil(2) } else { height }, ..room };
    let conclusion =
        Block::of(whole(&schema.conclusion).map_or_else(|| schema.conclusion.lines(room), |line| vec![line]));
    let bar_row = above.lines.len();
    let figure = if schema.premises.is_empty() { conclusion } else { above.over(conclusion, Line::default(), charset) };
    let Some(condition) = &schema.condition else { return figure };
    let condition = doc![Doc::faint("where "), condition];
    let mut lines = figure.lines;
    let column = figure.width + BEFORE_CONDITION;
    match whole(&condition).filter(|line| column + line.width() <= width) {
        Some(beside) => lines[bar_row] = std::mem::take(&mut lines[bar_row]).padded(column).then(beside),
        None => lines.extend(condition.lines(room)),
    }
    Block::of(lines)
}
