//! The windows over the panes: help, the gallery, the lists of slides, panes and endings, errors, and a full term.

use ratatui::layout::Rect;

use super::help::help;
use super::painter::{Painter, Panel, inside, room};
use crate::kernel::explore::{Exploration, Reached};
use crate::kernel::syntax::{Diagnostic, Source};
use crate::kernel::text::{Class, Doc, Line, Mark, Room, counted};
use crate::render::{Severity, reached_words, render, tally_words};
use crate::tui::keys::PANE_KEYS;
use crate::tui::panes::{Canvas, one_line, scroll_top};
use crate::tui::state::{Overlay, Session, Slideshow, State, Workspace};
use crate::workbench::examples;
use crate::workbench::lecture::Slide;
use crate::workbench::load::Document;

/// The most lines that are shown of a full term.
const LONGEST_OPENED: usize = 600;
const MOST_PROBLEMS: usize = 20;
const PANE_LIST_WIDTH: u16 = 32;
const HANG: usize = 4;

pub fn draw(painter: &mut Painter, State { workspace, dialog, .. }: &mut State, body: Rect) {
    let (Some(overlay), row) = (&dialog.overlay, dialog.overlay_row) else { return };
    let mut canvas = Canvas::plain(room(body, painter.charset));
    let width = if matches!(overlay, Overlay::Panes) { body.width.min(PANE_LIST_WIDTH) } else { body.width };
    let least_height = if matches!(overlay, Overlay::Gallery | Overlay::Slides) { body.height } else { 0 };
    let (title, lines) = match overlay {
        Overlay::Help => ("Help", help(&canvas)),
        Overlay::Problem => ("Problem", problems(&canvas, workspace)),
        Overlay::FullTerm(title, doc) => (*title, doc.lines(Room { height: LONGEST_OPENED, ..canvas.room })),
        Overlay::Panes => ("Panes", pane_list(&canvas, &painter.map.active.panes)),
        Overlay::Endings(exploration) => ("Endings", endings(&canvas, exploration, row)),
        Overlay::Testing(tests) => {
            let cases = tests.results().iter().map(|tested| tested.cases).sum();
            ("Tests", canvas.prose(&format!("{} tried so far", counted(cases, "case")), Class::Plain))
        }
        Overlay::Tested(report) => ("Tests", report.iter().flat_map(|line| hanging(&canvas, line)).collect()),
        Overlay::Gallery => ("Examples", gallery(&canvas, row)),
        Overlay::Slides => {
            ("Slides", workspace.slideshow().map(|slideshow| slides(&canvas, slideshow, row)).unwrap_or_default())
        }
    };
    let scrolls = matches!(overlay, Overlay::Help | Overlay::Problem | Overlay::FullTerm(..) | Overlay::Tested(_));
    canvas.scroll = scrolls.then_some(row as isize);
    let content = canvas.scrolled(lines);
    dialog.overlay_row = canvas.scroll.map_or(row, isize::unsigned_abs);
    let borders = body.height - inside(body).height;
    let height = (content.lines.len() as u16 + borders).clamp(least_height, body.height);
    let area = Rect { y: body.bottom() - height, height, width, ..body };
    painter.clear(area);
    painter.panels(vec![Panel { area, title, content, scroll: Some(0) }]);
}

fn hanging(canvas: &Canvas, doc: &Doc) -> Vec<Line> {
    doc.line(LONGEST_OPENED, canvas.room.charset).wrapped(canvas.room.width, 2 * HANG)
}

fn pane_list(canvas: &Canvas, panes: &[(&str, bool)]) -> Vec<Line> {
    let row = |(key, (title, is_shown)): (&&str, &(&str, bool))| {
        let tick = if *is_shown { "[x] " } else { "[ ] " };
        canvas.text(&format!(" {key} "), Class::Strong).with(tick, Class::Plain).with(title, Class::Plain)
    };
    PANE_KEYS.iter().zip(panes).map(row).collect()
}

fn problems(canvas: &Canvas, workspace: &mut Workspace) -> Vec<Line> {
    const OLD_LECTURE: &str = "The slides are those of the last good version. The next good save replaces it.";
    const OLD_PROGRAM: &str = "The panes show the last text that ran. The next good save replaces it.";
    if let Some(slideshow) = workspace.visible_slideshow()
        && let (source, errors @ [_, ..]) = slideshow.errors()
    {
        return diagnostics(canvas, source, errors, slideshow.problem.as_ref().map(|_| OLD_LECTURE));
    }
    match workspace.session() {
        Some(Session { problem: Some((source, error)), run, .. }) => {
            diagnostics(canvas, source, std::slice::from_ref(error), run.as_ref().map(|_| OLD_PROGRAM))
        }
        Some(Session { run: Some(run), .. }) => {
            let all: Vec<_> = run.check.clone().err().into_iter().chain(run.loaded().notes()).collect();
            let closing = all.is_empty().then_some("Nothing is wrong with this program.");
            diagnostics(canvas, &run.loaded().source, &all, closing)
        }
        _ => canvas.prose("Nothing is wrong with this lecture.", Class::Faint),
    }
}

fn diagnostics(canvas: &Canvas, source: &Source, all: &[Diagnostic], closing: Option<&str>) -> Vec<Line> {
    let mut lines = Vec::new();
    for error in all.iter().take(MOST_PROBLEMS) {
        let rendered = render(error, Some(source), Severity::Error, canvas.room.charset, false).replace('\t', " ");
        let classes = std::iter::once(Class::Bad).chain(std::iter::repeat(Class::Name));
        let line = |(text, class)| Line::default().with(text, class).wrapped(canvas.room.width, HANG);
        lines.extend(rendered.lines().zip(classes).flat_map(line));
    }
    lines.extend(closing.into_iter().flat_map(|closing| canvas.prose(closing, Class::Faint)));
    lines
}

/// Lists as many endings as fit, above a summary of the search.
fn endings(canvas: &Canvas, exploration: &Exploration, chosen: usize) -> Vec<Line> {
    let (all, Room { width, height, charset }) = (exploration.endings(), canvas.room);
    let summary = canvas.prose(&tally_words(&exploration.tally(), all.len()), Class::Plain);
    let rows = height.saturating_sub(summary.len() + 1).max(1);
    let digits = all.len().to_string().len();
    let row = |(nth, reached): (usize, &Reached)| {
        let pointer =
            canvas.text(&format!("{}{:digits$} ", if nth == chosen { "▸" } else { " " }, nth + 1), Class::Strong);
        let room = width.saturating_sub(pointer.width());
        let words = one_line(&reached_words(reached), room, charset);
        let steps = canvas.text(&format!("  in {}", counted(exploration.path_to(reached).0, "step")), Class::Faint);
        let steps = Some(steps).filter(|steps| words.width() + steps.width() <= room).unwrap_or_default();
        pointer.then(words.marked(if nth == chosen { Mark::Focus } else { Mark::None })).then(steps)
    };
    let listed = all.iter().enumerate().skip(scroll_top(chosen, all.len(), rows)).take(rows).map(row);
    listed.chain((!all.is_empty()).then(Line::default)).chain(summary).collect()
}

/// Lists the slides. A slide that has a program also shows its language.
fn slides(canvas: &Canvas, slideshow: &Slideshow, chosen: usize) -> Vec<Line> {
    let (all, Room { width, height, charset }) = (&slideshow.lecture.slides, canvas.room);
    let column = all.iter().map(|slide| slide.label().len()).max().unwrap_or(0);
    let row = |(nth, slide): (usize, &Slide)| {
        let (pointer, mark) = if nth == chosen { ("▸", Mark::Focus) } else { (" ", Mark::None) };
        let label = canvas.text(&format!(" {pointer}{:column$}  ", slide.label()), Class::Strong);
        let program = match slide.live.as_ref().map(|live| &live.document) {
            Some(Ok(Document { reading, .. })) => {
                let names =
                    reading.language.iter().map(|language| language.title()).chain(reading.semantics.as_deref());
                canvas.text(&format!("  {} ", names.collect::<Vec<_>>().join(" · ")), Class::Faint)
            }
            Some(Err(_)) => Line::spaces(2).then(canvas.text(" ✗ slip ", Class::Bad)),
            None => Line::default(),
        };
        let room = width.saturating_sub(label.width() + program.width());
        let summary = Line::default().with(&slide.summary(), Class::Name).marked(mark).clipped(room, charset);
        label.then(summary.padded(room)).then(program)
    };
    all.iter().enumerate().skip(scroll_top(chosen, all.len(), height)).take(height).map(row).collect()
}

fn gallery(canvas: &Canvas, chosen: usize) -> Vec<Line> {
    let (mut lines, mut cursor, mut topic) = (Vec::new(), 0, "");
    for (nth, example) in examples::gallery().enumerate() {
        if std::mem::replace(&mut topic, example.topic) != example.topic {
            lines.push(canvas.text(topic, Class::Rule));
        }
        let (pointer, mark) = if nth == chosen { (" ▸", Mark::Focus) } else { ("  ", Mark::None) };
        cursor = if nth == chosen { lines.len() } else { cursor };
        let name = canvas.text(example.name, Class::Strong).marked(mark).padded(examples::name_column());
        let row = canvas.text(pointer, Class::Strong).then(name);
        let hang = row.width();
        lines.extend(row.then(canvas.text(example.teaches, Class::Plain)).wrapped(canvas.room.width, hang));
    }
    lines.split_off(scroll_top(cursor, lines.len(), canvas.room.height))
}
