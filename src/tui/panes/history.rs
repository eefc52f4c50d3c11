//! The History pane: the steps that led here, as a sequence.

use super::canvas::{Canvas, Content, Target};
use crate::export::stages;
use crate::naming::Names;
use crate::text::{Class, Line, Mark, Room, grouped};
use crate::tui::layout::Need;
use crate::tui::state::{Reveal, Side};

pub const HISTORY_HEIGHT: Need = Need { least: 2, fair: 4, full: 12, pressing: 2 };

pub fn history(canvas: &mut Canvas, side: &mut Side, names: &Names) -> Content {
    let Room { width, height, charset } = canvas.room;
    let known = if canvas.reveal < Reveal::All { side.step } else { side.trace.last() };
    let cursor = canvas.cursor(side.step as usize, known as usize + 1) as u64;
    let last = cursor.max(side.step.min(cursor + height as u64 / 2));
    let first = (last + 1).saturating_sub(height as u64);
    let digits = grouped(last).len();
    let lines = stages(&mut side.trace, side.semantics, first..=last).map(|stage| {
        let pointer = match stage.step {
            step if step == side.step => "▸",
            step if side.bookmarks.contains(&step) => "◆",
            _ => " ",
        };
        let number = canvas.text(&format!("{:>digits$}", grouped(stage.step)), Class::Faint);
        let number =
            number.marked(if canvas.scroll.is_some() && stage.step == cursor { Mark::Focus } else { Mark::None });
        let arrow = canvas.text(&format!(" {:<1} ", stage.arrow), Class::Plain);
        let lead = canvas.text(pointer, Class::Strong).then(number).then(arrow);
        let instance = stage.before.as_ref().and_then(|view| view.rule.as_ref());
        let rule = instance.map_or(Line::default(), |instance| {
            canvas.text(" by ", Class::Faint).then(canvas.text(&instance.rule.name, Class::Rule))
        });
        let (room, whole) =
            (width.saturating_sub(lead.width() + rule.width()), names.putter()(stage.configuration.whole));
        lead.then(whole.line(room, charset).clipped(room, charset).padded(room)).then(rule)
    });
    let (lines, targets) = (lines.collect(), (first..=last).map(Target::Step).enumerate().collect());
    Content { lines, targets, at_cursor: Some(Target::Step(cursor)), has_more_above: first > 0, ..Content::default() }
}
