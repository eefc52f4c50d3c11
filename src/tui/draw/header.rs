//! The lines above the panes.

use ratatui::layout::Rect;

use super::painter::Painter;
use super::problem::place;
use crate::kernel::semantics::{Style, Typing};
use crate::kernel::syntax::{Diagnostic, Source};
use crate::kernel::text::{Charset, Class, Doc, Line, Mark, grouped};
use crate::tui::panes::spelled;
use crate::tui::state::{Display, Playback, Run, Session, Side};

/// The timeline takes one part in so many of the screen's width.
const TIMELINE_SHARE: u16 = 6;
const NARROWEST_WITH_TIMELINE: u16 = 70;
const LONGEST_TIMELINE: u16 = 40;
/// With fewer columns than this, the title is left out.
const NARROWEST_TITLE: usize = 8;
/// A side's step number is left out if its summary would get fewer columns than this. The title has the step too.
const LEAST_SUMMARY_WIDTH: usize = 24;
/// A line of the header is drawn only if it leaves this many rows for the panes.
const UNDER_TITLE: u16 = 1;
const UNDER_SIDE: u16 = 3;
const UNDER_BANNER: u16 = 4;
const UNDER_COMPARISON: u16 = 6;

/// Draws the header, and removes its rows from `body`.
pub fn draw(painter: &mut Painter, session: &mut Session, display: &Display, playback: &Playback, body: &mut Rect) {
    let (row, path) = (take_row(body, UNDER_TITLE), session.document.source.name());
    let name = Line::default().with(path.rsplit(['/', '\\']).next().unwrap_or(path), Class::Strong);
    let Some(run) = &mut session.run else { return painter.line(row, Line::spaces(1).then(name)) };
    let predicts = display.revealed.map(|_| "predict".to_owned());
    let modes = range_words(run)
        .into_iter()
        .chain(run.stops().map(|stops| format!("by {}", stops.name())))
        .chain(predicts)
        .chain(playback.next_step.map(|_| format!("playing {}/s", playback.speed())));
    let is_type_asked =
        display.revealed.is_some() && run.sides.iter().any(|side| side.semantics.style == Style::Typing);
    let ty = term_type(run).filter(|_| !is_type_asked);
    title(painter, row, name, run, ty, modes.map(|mode| painter.text(&mode, Class::Strong)).collect());

    match (&session.problem, type_error(run)) {
        (Some((source, error)), _) => banner(painter, body, "the saved file has an error", source, error),
        (None, Some(error)) => banner(painter, body, "type error", &run.loaded().source, error),
        _ => {}
    }
    if let Some(words) = run.comparison_summary() {
        let words = match run.comparison.first_difference {
            Some(step) if step == run.position() => {
                painter.text("they first part here", Class::Strong).marked(Mark::Error)
            }
            Some(_) => painter.text(&format!("{words}: D goes there"), Class::Strong),
            None => painter.text(&words, Class::Strong),
        };
        painter.line(take_row(body, UNDER_COMPARISON), Line::spaces(1).then(words));
    }
}

/// Returns the program's type error, if the panes do not already show it.
pub fn type_error(run: &Run) -> Option<&Diagnostic> {
    let runs_the_program = run.sides.iter().any(|side| side.semantics.runs_the_program());
    run.check.as_ref().err().filter(|_| runs_the_program && run.loaded().language.typing != Typing::Ignores)
}

/// Describes the range of `--from` and `--to`, unless it includes every step.
fn range_words(run: &Run) -> Option<String> {
    match run.step_range().into_inner() {
        (0, u64::MAX) => None,
        (from, u64::MAX) => Some(format!("from {}", grouped(from))),
        (from, to) => Some(format!("{} to {}", grouped(from), grouped(to))),
    }
}

/// Draws the line over one of two sides.
pub fn draw_for_side(painter: &mut Painter, run: &mut Run, nth: usize, display: &Display, area: &mut Rect) {
    let summary = if display.revealed.is_some() { "?".into() } else { run.ending_summary(nth) };
    let label = run.label(nth);
    let (row, side) = (take_row(area, UNDER_SIDE), &mut run.sides[nth]);
    let row = Rect { width: row.width.saturating_sub(1), ..row };
    let name = painter.text(&format!(" {label} "), Class::Rule);
    let name = if nth == run.active { name.marked(Mark::Focus) } else { name };
    let with_step = name.clone().then(painter.text(&format!(" {} · ", position(side)), Class::Plain));
    let wanted = summary.line(row.width.into(), painter.charset).width().min(LEAST_SUMMARY_WIDTH);
    let lead = if with_step.width() + wanted <= row.width.into() { with_step } else { name.then(Line::spaces(1)) };
    let room = usize::from(row.width).saturating_sub(lead.width());
    painter.line(row, lead.then(summary.line(room, painter.charset)));
}

/// Returns the type of the current term, or else the type of the program.
pub fn term_type(run: &mut Run) -> Option<Doc> {
    let side = &mut run.sides[run.active];
    side.term_type().or_else(|| run.check.clone().ok().flatten().filter(|_| side.semantics.runs_the_program()))
}

fn title(painter: &mut Painter, row: Rect, name: Line, run: &mut Run, ty: Option<Doc>, modes: Vec<Line>) {
    let (charset, side) = (painter.charset, &mut run.sides[run.active]);
    let length =
        if row.width >= NARROWEST_WITH_TIMELINE { (row.width / TIMELINE_SHARE).min(LONGEST_TIMELINE) } else { 0 };
    let cells = length.saturating_sub(1);
    painter.map.timeline = Rect { x: row.right() - length, width: cells, ..row };
    let right = painter
        .text(&format!(" {} ", position(side)), Class::Strong)
        .then(timeline(painter, side, cells).padded(length.into()));
    let room = usize::from(row.width).saturating_sub(right.width() + 1);
    let semantics = painter.text(side.semantics.name, Class::Rule);
    let kept: Vec<_> = [semantics].into_iter().chain(ty.map(|ty| ty.line(room / 2, charset))).chain(modes).collect();
    let joined = |first: Vec<Line>| dotted(first.into_iter().chain(kept.clone()), charset);
    let language = painter.text(run.loaded().language.title(), Class::Plain);
    let mut fuller = [vec![name.clone(), language], vec![name]].into_iter().map(joined);
    let left = fuller.find(|line| line.width() <= room).unwrap_or_else(|| joined(Vec::new()).clipped(room, charset));
    painter.line(row, if room < NARROWEST_TITLE { right } else { Line::spaces(1).then(left.padded(room)).then(right) });
}

/// Joins the parts with ` · `.
pub fn dotted(parts: impl IntoIterator<Item = Line>, charset: Charset) -> Line {
    parts.into_iter().reduce(|all, part| all.then(spelled(" · ", Class::Faint, charset)).then(part)).unwrap_or_default()
}

pub fn banner(painter: &mut Painter, body: &mut Rect, what: &str, source: &Source, error: &Diagnostic) {
    let (row, more) = (take_row(body, UNDER_BANNER), painter.text("  ! more", Class::Faint));
    let words = painter.text(&format!(" ✗ {what}{}: ", place(source, error)), Class::Bad);
    let words = words.then(painter.text(&format!(" {}", error.message), Class::Plain));
    painter.line(row, words.clipped(usize::from(row.width).saturating_sub(more.width()), painter.charset).then(more));
}

fn timeline(painter: &Painter, side: &Side, cells: u16) -> Line {
    let cell_of =
        |step: &u64| u128::from(*step) * u128::from(cells.saturating_sub(1)) / u128::from(side.trace.last().max(1));
    let (here, bookmarks) = (cell_of(&side.step), side.bookmarks.iter().map(cell_of).collect::<Vec<_>>());
    let cell = |cell| match cell {
        _ if cell == here => painter.text(if painter.charset == Charset::Ascii { "O" } else { "●" }, Class::Rule),
        _ if bookmarks.contains(&cell) => painter.text("◆", Class::Strong),
        _ if cell < here => painter.text("━", Class::Rule),
        _ => painter.text("─", Class::Border),
    };
    (0..cells.into()).map(cell).fold(Line::default(), Line::then)
}

/// Returns `step 8 of 47`, with `+` while the end is not known.
fn position(side: &Side) -> String {
    let more = if side.trace.ending().is_some_and(|ending| !ending.wants_input) { "" } else { "+" };
    format!("step {} of {}{more}", grouped(side.step), grouped(side.trace.last()))
}

/// Takes the top row off `area`, if that leaves at least `leaving` rows. Otherwise it returns an empty row.
pub fn take_row(area: &mut Rect, leaving: u16) -> Rect {
    let row = Rect { height: u16::from(area.height > leaving), ..*area };
    *area = Rect { y: row.bottom(), height: area.height - row.height, ..*area };
    row
}
