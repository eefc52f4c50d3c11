//! The screen for a program that has never run.

use ratatui::layout::{Constraint, Layout, Rect, Spacing};

use super::map::ActiveSide;
use super::painter::{Painter, Panel, room};
use crate::kernel::syntax::{Diagnostic, Source};
use crate::kernel::text::{Class, Mark};
use crate::tui::layout::Pane;
use crate::tui::panes::{Canvas, Content, SourcePane};
use crate::tui::state::{Display, Session};

const BORDERS: u16 = 2;

pub fn draw(painter: &mut Painter, session: &mut Session, display: &mut Display, area: Rect) {
    let Some((source, error)) = &session.problem else { return };
    let file = error.file();
    let source = file.as_ref().unwrap_or(source);
    let canvas = Canvas::plain(room(area, painter.charset));
    let reload = session.document.path.as_ref().map(|_| "Save the file, and it is read again.");
    let hints = error.hints.iter().map(String::as_str).chain(reload);
    let mut lines = canvas.prose_with_margin(&error.message, Class::Strong);
    lines.extend(hints.flat_map(|hint| canvas.prose_with_margin(hint, Class::Plain)));
    let height = (lines.len() as u16).min(area.height.div_ceil(2)) + BORDERS;
    let [above, below] =
        area.layout(&Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).spacing(Spacing::Overlap(1)));
    let caption = canvas.text(&format!(" {}{} ", error.kind.name(), place(source, error)), Class::Bad);
    let message = Content { caption, lines, ..Content::default() };

    let related = error.related.iter().map(|(span, _)| (*span, Mark::Read));
    let marks = error.span.map(|span| (span, Mark::Error)).into_iter().chain(related).collect();
    let (highlighter, breakpoints) = (session.highlighter.as_mut().filter(|_| file.is_none()), &session.breakpoints);
    let mut canvas =
        Canvas { room: room(above, painter.charset), scroll: display.focus.map(|focus| focus.scroll), ..canvas };
    let (text, _) = SourcePane { source, highlighter, marks, annotations: &[], breakpoints }.content(&mut canvas);
    display.focus.iter_mut().zip(canvas.scroll).for_each(|(focus, scroll)| focus.scroll = scroll);

    let title = Pane::SOURCE.title;
    painter.map.active = ActiveSide { panes: vec![(title, true)], main: Some(title), ..ActiveSide::default() };
    let panel = |area, title, content| Panel { area, title, content, scroll: None };
    painter.panels(vec![panel(above, title, text), panel(below, "Error", message)]);
}

/// Returns ` at 3:14`, or nothing if the error has no position.
pub fn place(source: &Source, error: &Diagnostic) -> String {
    let file = error.file().map(|file| format!("{}:", file.name())).unwrap_or_default();
    error.position(Some(source)).map_or(String::new(), |(line, column)| format!(" at {file}{line}:{column}"))
}
