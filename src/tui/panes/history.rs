//! The History pane: the steps that led here, as a sequence.

use super::{Canvas, Content, Target};
use crate::export::stages;
use crate::text::{Class, Line, Mark, Notation, Room, grouped};
use crate::tui::session::Side;

pub fn history(canvas: &mut Canvas, side: &mut Side, notation: Notation) -> Content {
    let Room { width, height, charset } = canvas.room;
    let cursor = canvas.cursor(side.step as usize, side.trace.last() as usize + 1) as u64;
    let last = cursor.max(side.step.min(cursor + height as u64 / 2));
    let first = (last + 1).saturating_sub(height as u64);
    let digits = grouped(last).len();
    let lines = stages(&mut side.trace, side.semantics, first..=last, notation).map(|stage| {
        let pointer = match stage.step {
            step if step == side.step => "▸",
            step if side.bookmarks.contains(&step) => "◆",
            _ => " ",
        };
        let number = canvas.text(&format!("{:>digits$}", grouped(stage.step)), Class::Faint);
        let number =
            number.marked(if canvas.scroll.is_some() && stage.step == cursor { Mark::Focus } else { Mark::None });
        let lead = canvas
            .text(pointer, Class::Strong)
            .then(number)
            .then(Line::spaces(1))
            .then(canvas.text(stage.arrow, Class::Plain).padded(2));
        let rule = stage.before.as_ref().and_then(|view| view.rule.as_ref()).map_or("", |instance| instance.rule.name);
        let rule =
            canvas.text(if rule.is_empty() { "" } else { " by " }, Class::Faint).then(canvas.text(rule, Class::Rule));
        let room = width.saturating_sub(lead.width() + rule.width());
        lead.then(stage.configuration.whole.line(room, charset).clipped(room, charset).padded(room)).then(rule)
    });
    let (lines, targets) = (lines.collect(), (first..=last).map(Target::Step).enumerate().collect());
    Content { lines, targets, at_cursor: Some(Target::Step(cursor)), has_more_above: first > 0, ..Content::default() }
}
