//! What lies over the panes: help, the gallery, the list of panes, a problem, or a term in full.

use ratatui::layout::Rect;

use super::app::App;
use super::draw::Painter;
use super::keys::GROUPS;
use super::panes::{Canvas, Content, Reveal, window};
use crate::examples::EXAMPLES;
use crate::export::{Severity, render};
use crate::text::{Class, Doc, Line, Mark, Room};

/// The most lines of a term that are opened.
const LONGEST_OPENED: usize = 600;

/// Each number is how far it is scrolled, or in the gallery the example chosen.
pub enum Overlay {
    Help(usize),
    Gallery(usize),
    Panes,
    Problem(usize),
    Whole(&'static str, Doc, usize),
}

impl Overlay {
    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match self {
            Overlay::Gallery(_) => &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("q", "quit")],
            Overlay::Panes => &[("1-9", "show or hide"), ("Esc", "close")],
            Overlay::Problem(_) => &[("→", "step on"), ("e", "edit"), ("Esc", "close")],
            _ => &[("↑↓", "scroll"), ("Esc", "close")],
        }
    }
}

impl App {
    /// Whether the key is used up. One that isn't closes the overlay, and then does what it always does.
    pub fn press_in_overlay(&mut self, key: &str) -> bool {
        let page = usize::from(self.frame.size.height).saturating_sub(4).max(1) as isize;
        let Some(overlay) = &mut self.overlay else { return false };
        let by = match (key, &*overlay) {
            ("↓" | "j", _) | ("PageDown", Overlay::Gallery(_)) => 1,
            ("↑" | "k", _) | ("PageUp", Overlay::Gallery(_)) => -1,
            ("PageDown" | "Space", Overlay::Help(_) | Overlay::Whole(..)) | ("End" | "G", Overlay::Gallery(_)) => page,
            ("PageUp", Overlay::Help(_) | Overlay::Whole(..)) | ("Home" | "g", Overlay::Gallery(_)) => -page,
            ("Enter" | "→" | "l" | "Space" | "s", &Overlay::Gallery(nth)) => {
                self.parked = None;
                self.open(EXAMPLES[nth].document(self.preferences.charset), 0);
                if key == "s" {
                    self.save(EXAMPLES[nth].name).unwrap_or_else(|problem| self.say(problem));
                }
                return true;
            }
            (_, Overlay::Panes) if let Ok(digit) = key.parse::<usize>() => {
                let title = self.frame.panes.get(digit.wrapping_sub(1)).map(|(title, _)| *title);
                _ = title.map(|title| self.toggle_pane(title));
                return true;
            }
            _ if ["", ".", "b"].contains(&key) || key.parse::<u8>().is_ok() => return true,
            ("q" | "Ctrl-C" | "Ctrl-Z", Overlay::Gallery(_)) | ("Ctrl-C" | "Ctrl-Z", _) => return false,
            _ if self.session.is_none() => return true,
            _ => {
                self.overlay = None;
                return ["Esc", "q", "?", "Enter", "v", "!", "E"].contains(&key);
            }
        };
        match overlay {
            Overlay::Gallery(nth) => *nth = nth.saturating_add_signed(by).min(EXAMPLES.len() - 1),
            Overlay::Help(top) | Overlay::Problem(top) | Overlay::Whole(_, _, top) => {
                *top = top.saturating_add_signed(by)
            }
            Overlay::Panes => {}
        }
        true
    }

    pub fn draw_overlay(&mut self, painter: &mut Painter, body: Rect) {
        let Some(mut overlay) = self.overlay.take() else { return };
        let mut canvas = Canvas { room: painter.room(body), scroll: None, reveal: Reveal::All };
        let (title, lines, top) = match &mut overlay {
            Overlay::Help(top) => ("Help", help(&canvas), Some(top)),
            Overlay::Problem(top) => ("Problem", self.problems(&canvas), Some(top)),
            Overlay::Whole(title, doc, top) => {
                (*title, doc.lines(Room { height: LONGEST_OPENED, ..canvas.room }), Some(top))
            }
            Overlay::Panes => ("Panes", self.pane_list(&canvas), None),
            Overlay::Gallery(nth) => ("Examples", gallery(&canvas, *nth), None),
        };
        canvas.scroll = top.as_deref().map(|top| *top as isize);
        let content: Content = canvas.scrolled(lines);
        top.into_iter().for_each(|top| *top = canvas.scroll.unwrap_or(0) as usize);
        let height = if matches!(overlay, Overlay::Gallery(_)) {
            body.height
        } else {
            (content.lines.len() as u16 + 2).min(body.height)
        };
        let width = if matches!(overlay, Overlay::Panes) { body.width.min(24) } else { body.width };
        let area = Rect { y: body.bottom() - height, height, width, ..body };
        painter.clear(area);
        painter.pane(area, title, content, true);
        self.overlay = Some(overlay);
    }

    fn pane_list(&self, canvas: &Canvas) -> Vec<Line> {
        let row = |(nth, (title, is_shown)): (usize, &(&str, bool))| {
            canvas
                .text(&format!(" {} ", nth + 1), Class::Strong)
                .with(if *is_shown { "[x] " } else { "[ ] " }, Class::Plain)
                .with(title, Class::Plain)
        };
        self.frame.panes.iter().enumerate().map(row).collect()
    }

    fn problems(&self, canvas: &Canvas) -> Vec<Line> {
        let Some(session) = &self.session else { return Vec::new() };
        let of_run = session.run.iter().flat_map(|run| {
            run.check
                .clone()
                .err()
                .into_iter()
                .chain(run.loaded.notes())
                .map(|error| (run.loaded.source.clone(), error))
        });
        let all: Vec<_> = session.problem.clone().map_or_else(|| of_run.collect(), |problem| vec![problem]);
        let mut lines = Vec::new();
        for (source, error) in &all {
            let rendered = render(error, Some(source), Severity::Error, canvas.room.charset, false).replace('\t', " ");
            let line = |(nth, text)| {
                Line::default()
                    .with(text, if nth == 0 { Class::Bad } else { Class::Name })
                    .wrapped(canvas.room.width, 4)
            };
            lines.extend(rendered.lines().enumerate().flat_map(line));
        }
        let closing = if session.problem.is_some() {
            "The panes show the last text that ran. The next good save replaces it."
        } else {
            "Nothing is wrong with this program."
        };
        lines.extend(if all.is_empty() || session.problem.is_some() {
            canvas.prose(closing, Class::Faint)
        } else {
            Vec::new()
        });
        lines
    }
}

fn help(canvas: &Canvas) -> Vec<Line> {
    let (mut lines, is_wide) = (Vec::new(), canvas.room.width >= 96);
    for (title, bindings) in GROUPS {
        lines.push(canvas.text(title, Class::Rule));
        for binding in *bindings {
            let command = format!(":{}", binding.usage);
            let keys = canvas.text(
                &format!(
                    "  {} ",
                    if binding.keys.is_empty() && !is_wide { command.clone() } else { binding.keys.join(" ") }
                ),
                Class::Strong,
            );
            let command = if is_wide { canvas.text(&command, Class::Faint).padded(26) } else { Line::default() };
            let lead = keys.padded(if is_wide { 25 } else { 19 }).then(command);
            lines.extend(
                lead.then(canvas.text(binding.help, Class::Plain))
                    .wrapped(canvas.room.width, if is_wide { 51 } else { 19 }),
            );
        }
    }
    lines.push(canvas.text("Marks", Class::Rule));
    lines.extend(canvas.prose(
        "  ▸ is what the step uses, ◆ what the last one wrote or a bookmark, and ● a breakpoint.",
        Class::Plain,
    ));
    lines
}

fn gallery(canvas: &Canvas, chosen: usize) -> Vec<Line> {
    let (mut lines, mut cursor) = (Vec::new(), 0);
    for (nth, example) in EXAMPLES.iter().enumerate() {
        if nth == 0 || EXAMPLES[nth - 1].topic != example.topic {
            lines.push(canvas.text(example.topic, Class::Rule));
        }
        cursor = if nth == chosen { lines.len() } else { cursor };
        let name =
            canvas.text(example.name, Class::Strong).marked(if nth == chosen { Mark::Focus } else { Mark::None });
        lines.push(
            canvas
                .text(if nth == chosen { " ▸" } else { "  " }, Class::Strong)
                .then(name.padded(21))
                .then(canvas.text(example.teaches, Class::Plain)),
        );
    }
    lines.split_off(window(cursor, lines.len(), canvas.room.height))
}
