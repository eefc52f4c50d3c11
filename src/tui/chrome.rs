//! The lines above and below the panes.

use ratatui::layout::Rect;

use super::app::App;
use super::draw::Painter;
use super::keys::{Action, Binding, HINTS};
use super::prompt::{self, Prompt};
use super::session::{Session, Side};
use crate::semantics::Typing;
use crate::text::{Class, Line, Mark, grouped};

/// The most rows that a message may cover.
const LONGEST_STATUS: usize = 4;

/// Takes the top row off `area`, if that leaves enough.
fn take_row(area: &mut Rect, leaving: u16) -> Rect {
    let height = u16::from(area.height > leaving);
    (area.y, area.height) = (area.y + height, area.height - height);
    Rect { y: area.y - height, height, ..*area }
}

/// `step 8 of 47`, with `+` while the end is not known.
fn position(side: &Side) -> String {
    format!(
        "step {} of {}{}",
        grouped(side.step),
        grouped(side.trace.last()),
        if side.trace.ending().is_some() { "" } else { "+" }
    )
}

impl App {
    pub fn draw_header(&mut self, painter: &mut Painter, session: &mut Session, body: &mut Rect) {
        let (row, charset) = (take_row(body, 1), painter.charset());
        let name = session.document.source.name();
        let name = Line::default().with(name.rsplit(['/', '\\']).next().unwrap_or(name), Class::Strong);
        let Some(run) = &mut session.run else { return painter.line(row, Line::spaces(1).then(name)) };
        let (width, side) = (usize::from(row.width), &mut run.sides[run.active]);
        let timeline = if width >= 70 { (width / 6).min(40) } else { 0 };
        let right = painter
            .text(&position(side), Class::Strong)
            .then(Line::spaces(1))
            .then(self.timeline(painter, side, timeline));
        let own = side.trace.at(side.step).term_type();
        let ty = own.or_else(|| run.check.clone().ok().flatten().filter(|_| side.semantics.runs_the_program()));
        let room = width.saturating_sub(right.width() + 2);
        let mut parts = vec![
            name,
            painter.text(run.loaded.language.title(), Class::Plain),
            painter.text(side.semantics.name, Class::Rule),
        ];
        parts.extend(ty.map(|ty| ty.line(room / 2, charset)));
        parts.extend(self.reveal.map(|_| painter.text("predict", Class::Strong)));
        parts.extend(
            self.next_autoplay.map(|_| painter.text(&format!("playing {}/s", self.steps_per_second), Class::Strong)),
        );
        let join = |parts: &[Line]| {
            parts
                .iter()
                .cloned()
                .reduce(|all, part| all.then(painter.text(" · ", Class::Faint)).then(part))
                .unwrap_or_default()
        };
        // The language goes first, and then the file's name.
        for spare in [1, 0] {
            if join(&parts).width() > room {
                parts.remove(spare);
            }
        }
        let line = Line::spaces(1)
            .then(join(&parts).clipped(room, charset).padded(room))
            .then(Line::spaces(1))
            .then(right.clone());
        painter.line(row, if room < 8 { right } else { line });
        self.frame.timeline =
            Rect { x: row.right().saturating_sub(timeline as u16), width: timeline.saturating_sub(1) as u16, ..row };

        let shows_types = run.sides.iter().any(|side| side.semantics.runs_the_program())
            && run.loaded.language.typing != Typing::Ignores;
        let broken = session.problem.as_ref().map(|(source, error)| (&**source, error, "the saved file has an error"));
        if let Some((source, error, what)) = broken.or(run
            .check
            .as_ref()
            .err()
            .filter(|_| shows_types)
            .map(|error| (&*run.loaded.source, error, "type error")))
        {
            let place = error
                .span
                .map(|span| source.position(span.start()))
                .map_or(String::new(), |(line, column)| format!(" at {line}:{column}"));
            let banner = painter
                .text(&format!(" ✗ {what}{place}: "), Class::Bad)
                .then(painter.text(&error.message, Class::Plain));
            painter.line(
                take_row(body, 4),
                banner.clipped(width.saturating_sub(8), charset).then(painter.text("  ! more", Class::Faint)),
            );
        }
        if run.sides.len() == 2 {
            let (words, is_here) = run.parting_words();
            painter.line(
                take_row(body, 6),
                Line::spaces(1).then(painter.text(&words, Class::Strong).marked(if is_here {
                    Mark::Error
                } else {
                    Mark::None
                })),
            );
        }
    }

    pub fn draw_side_header(&self, painter: &mut Painter, session: &mut Session, nth: usize, area: &mut Rect) {
        let Some(run) = &mut session.run else { return };
        let (row, side) = (take_row(area, 3), &mut run.sides[nth]);
        let name = painter.text(&format!(" {} ", side.semantics.name), Class::Rule).marked(if nth == run.active {
            Mark::Focus
        } else {
            Mark::None
        });
        let lead = name.then(painter.text(&format!(" {} · ", position(side)), Class::Plain));
        let outlook = if self.reveal.is_some() { "?".into() } else { side.outlook() };
        let outlook = outlook.line(usize::from(row.width).saturating_sub(lead.width() + 1), painter.charset());
        painter.line(Rect { width: row.width.saturating_sub(1), ..row }, lead.then(outlook));
    }

    fn timeline(&self, painter: &Painter, side: &Side, width: usize) -> Line {
        let cells = width.saturating_sub(1);
        let cell_of = |step: u64| {
            (u128::from(step) * cells.saturating_sub(1) as u128 / u128::from(side.trace.last().max(1))) as usize
        };
        let (here, bookmarks) =
            (cell_of(side.step), side.bookmarks.iter().map(|step| cell_of(*step)).collect::<Vec<_>>());
        let cell = |cell| match cell {
            _ if cell == here => {
                painter.text(if painter.charset() == crate::text::Charset::Ascii { "O" } else { "●" }, Class::Rule)
            }
            _ if bookmarks.contains(&cell) => painter.text("◆", Class::Strong),
            _ if cell < here => painter.text("━", Class::Rule),
            _ => painter.text("─", Class::Faint),
        };
        (0..cells).map(cell).fold(Line::default(), Line::then).padded(width)
    }

    /// A long message grows upward, over the panes, so that those keep their places.
    pub fn draw_footer(&mut self, painter: &mut Painter) {
        let (screen, width) = (self.frame.size, usize::from(self.frame.size.width).saturating_sub(1));
        let job = self.run().and_then(|run| run.job.as_ref().map(|job| job.reached));
        let lines = match (self.prompt.take(), job, self.count, &self.status) {
            (Some(prompt), ..) => {
                let lines = self.prompt_lines(painter, &prompt, width);
                self.prompt = Some(prompt);
                lines
            }
            (_, Some(step), ..) => {
                vec![painter.text(&format!("at step {} … any key interrupts", grouped(step)), Class::Strong)]
            }
            (_, _, Some(count), _) => vec![painter.text(&format!("{count}  then l, h, G, s or B"), Class::Strong)],
            (.., Some(status)) => status.line(width * LONGEST_STATUS, painter.charset()).wrapped(width, 0),
            _ if screen.height < 5 => Vec::new(),
            _ => vec![self.hints(painter, width)],
        };
        for (y, line) in (screen.y..screen.bottom()).rev().zip(lines.into_iter().take(LONGEST_STATUS).rev()) {
            let row = Rect { y, height: 1, ..screen };
            painter.clear(row);
            painter.line(row, Line::spaces(1).then(line));
        }
    }

    fn hints(&self, painter: &Painter, width: usize) -> Line {
        let hint = |key: &str, words: &str| {
            painter.text(key, Class::Strong).then(painter.text(&format!(" {words}  "), Class::Faint))
        };
        if let Some(overlay) = &self.overlay {
            return overlay.hints().iter().map(|(key, words)| hint(key, words)).fold(Line::default(), Line::then);
        }
        let special = match (&self.parked, self.frame.offers_counterexample) {
            (Some(_), _) => Some((Action::Counterexample, "back to the proof", 0)),
            (_, true) => Some((Action::Counterexample, "run the counterexample", 0)),
            _ => None,
        };
        let broken = [
            (Action::Edit, "edit", 0),
            (Action::Gallery, "examples", 0),
            (Action::Help, "help", 0),
            (Action::Quit, "quit", 0),
        ];
        let usual =
            if self.session.as_ref().is_some_and(|session| session.run.is_none()) { &broken[..] } else { &HINTS };
        let up_to = |most: u8| {
            let shown = special.iter().chain(usual).filter(|(_, _, rank)| *rank <= most);
            shown.map(|(action, words, _)| hint(Binding::of(*action).keys[0], words)).fold(Line::default(), Line::then)
        };
        (1..=4).rev().map(up_to).find(|line| line.width() <= width + 1).unwrap_or_else(|| up_to(0)).trimmed()
    }

    /// What could come next, over what has been typed.
    fn prompt_lines(&mut self, painter: &Painter, prompt: &Prompt, width: usize) -> Vec<Line> {
        let candidates = self.candidates(prompt.stem());
        let known = prompt
            .text
            .split_once(' ')
            .and_then(|(name, _)| prompt::command(name))
            .or_else(|| prompt::command(&prompt.text));
        let offer = match known {
            Some(binding) if candidates.len() <= 1 => painter
                .text(&format!("{}  ", binding.usage), Class::Strong)
                .then(painter.text(binding.help, Class::Faint)),
            _ => painter.text("Tab: ", Class::Strong).with(
                &candidates.iter().map(|word| painter.charset().spell(word)).collect::<Vec<_>>().join("  "),
                Class::Faint,
            ),
        };
        let (before, after) = prompt.text.split_at(prompt.cursor);
        let (under, after) = after.split_at(after.chars().next().map_or(0, char::len_utf8));
        let cursor = Line::default().with(if under.is_empty() { " " } else { under }, Class::Name).marked(Mark::Focus);
        let typed = painter
            .text(":", Class::Strong)
            .with(before, Class::Name)
            .then(cursor)
            .with(after, Class::Name)
            .wrapped(width, 1);
        let end = typed.iter().position(Line::has_mark).map_or(typed.len(), |row| row + 1);
        [offer].into_iter().chain(typed.into_iter().skip(end.saturating_sub(LONGEST_STATUS - 1))).collect()
    }
}
