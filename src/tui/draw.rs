//! One frame: the header, the panes of each side, the footer, and whatever lies over them.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::Preferences;
use super::app::App;
use super::compare::result;
use super::layout::{self, Extent, WIDE};
use super::panes::{self, Canvas, Content, Kind, Pane, Reveal, SourceView, Target, spelt};
use super::session::Session;
use crate::semantics::{Outcome, Style, View};
use crate::syntax::Source;
use crate::text::{Charset, Class, Line, Mark, Room};

/// What was drawn and where, for the keys and the mouse to refer to.
#[derive(Default)]
pub struct Frame {
    pub size: Rect,
    /// The active side's panes, and whether each is shown.
    pub panes: Vec<(&'static str, bool)>,
    /// The pane where the work is.
    pub main: Option<&'static str>,
    /// Each pane on screen, with its side.
    pub areas: Vec<(usize, &'static str, Rect)>,
    pub targets: Vec<(Rect, Target)>,
    pub at_cursor: Option<Target>,
    pub timeline: Rect,
    pub has_bars: bool,
    pub is_pending: bool,
    pub offers_counterexample: bool,
}

/// Puts marked text on the screen.
pub struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub preferences: Preferences,
}

/// On a narrower screen only the active side has panes.
const NARROWEST_PAIR: u16 = 78;

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let mut body = buffer.area;
        buffer.set_style(body, self.preferences.theme.background());
        self.frame = Frame { size: body, ..Frame::default() };
        let painter = &mut Painter { buffer, preferences: self.preferences };
        if body.height >= 5 {
            body.height -= 1;
        }
        if let Some(mut session) = self.session.take() {
            self.draw_header(painter, &mut session, &mut body);
            match session.run.as_ref().map(|run| run.sides.len()) {
                None => self.draw_problem(painter, &mut session, body),
                Some(1) => self.draw_side(painter, &mut session, 0, body),
                Some(_) if body.width < NARROWEST_PAIR => {
                    let active = session.run.as_ref().map_or(0, |run| run.active);
                    (0..2).for_each(|nth| self.draw_side_header(painter, &mut session, nth, &mut body));
                    self.draw_side(painter, &mut session, active, body);
                }
                Some(_) => {
                    let (left, right) = layout::cut(body, body.width / 2);
                    for (nth, mut area) in [left, right].into_iter().enumerate() {
                        self.draw_side_header(painter, &mut session, nth, &mut area);
                        self.draw_side(painter, &mut session, nth, area);
                    }
                }
            }
            self.session = Some(session);
        }
        self.draw_overlay(painter, body);
        self.draw_footer(painter);
    }

    /// Brings `frame` up to date, since several keys may come between two frames.
    pub fn refresh(&mut self) {
        self.draw(&mut Buffer::empty(self.frame.size));
    }

    fn draw_side(&mut self, painter: &mut Painter, session: &mut Session, nth: usize, area: Rect) {
        let Some(run) = &mut session.run else { return };
        let (is_active, is_paired, side) = (nth == run.active, run.sides.len() == 2, &mut run.sides[nth]);
        let (view, style) = (side.trace.view(side.step, self.notation), side.semantics.style);
        let all = panes::available(side.semantics, &view);
        let is_roomy = |pane: &Pane| match pane.kind {
            Kind::Derivation => style == Style::Proof && area.height >= 30,
            Kind::History => area.width >= WIDE && area.height >= 30 && view.transition.is_some(),
            _ => area.width >= 72 && area.height >= 18,
        };
        let is_usual = |pane: &Pane| pane.is_essential || (!self.preferences.presents && !is_paired && is_roomy(pane));
        let mut wanted: Vec<_> = all
            .iter()
            .copied()
            .filter(|pane| self.chosen_panes.get(pane.title).copied().unwrap_or(is_usual(pane)))
            .collect();
        // A pane that the user has asked for is the last to give way.
        wanted.iter_mut().for_each(|pane| pane.is_essential |= self.chosen_panes.contains_key(pane.title));
        let mut placed = layout::arrange(&wanted, area, &extent(&run.loaded.source, style == Style::Proof));
        if is_active {
            self.frame.panes = all
                .iter()
                .map(|pane| (pane.title, placed.iter().any(|(shown, _)| shown.title == pane.title)))
                .collect();
            self.frame.main = wanted.iter().find(|pane| pane.is_main()).or(wanted.first()).map(|pane| pane.title);
            self.frame.offers_counterexample = view.spinoff.is_some();
        }
        if let Some(zoomed) = all.iter().find(|pane| self.is_zoomed && Some(pane.title) == self.focus) {
            placed = vec![(*zoomed, area)];
        }
        self.frame.is_pending |= view.pending;
        for (pane, area) in placed {
            let is_focused = is_active && self.focus == Some(pane.title);
            let reveal = self.reveal.filter(|_| view.rule.is_some()).unwrap_or(Reveal::All);
            let mut canvas = Canvas { room: painter.room(area), scroll: is_focused.then_some(self.scroll), reveal };
            let content = self.fill(&mut canvas, session, nth, pane, &view);
            let inner = inside(area);
            let row = |(row, target): &(usize, Target)| {
                (
                    Rect {
                        y: inner.y + *row as u16,
                        height: 1,
                        width: if pane.kind == Kind::Source { 5 } else { inner.width },
                        ..inner
                    },
                    target.clone(),
                )
            };
            self.frame.targets.extend(content.targets.iter().map(row));
            self.frame.areas.push((nth, pane.title, area));
            self.frame.has_bars |= is_active && content.has_bars;
            if let Some(scroll) = canvas.scroll {
                (self.scroll, self.frame.at_cursor) = (scroll, content.at_cursor.clone());
            }
            painter.pane(area, pane.title, content, is_focused);
        }
    }

    fn fill(&self, canvas: &mut Canvas, session: &mut Session, nth: usize, pane: Pane, view: &View) -> Content {
        let Some(run) = &mut session.run else { return Content::default() };
        let side = &mut run.sides[nth];
        match (pane.kind, side.ending().cloned()) {
            (Kind::Source, ending) => {
                let error = ending.as_ref().and_then(|ending| ending.error.as_ref());
                let mark = match ending.as_ref().map(|ending| ending.outcome) {
                    _ if canvas.reveal == Reveal::Nothing => Mark::Anchor,
                    Some(Outcome::Stuck | Outcome::Error) => Mark::Error,
                    _ => Mark::Focus,
                };
                let origin = error.and_then(|error| error.span).or(view.origin).map(|span| (span, mark));
                let related = error.iter().flat_map(|error| &error.related).map(|(span, _)| (*span, Mark::Read));
                let (highlighter, marks) = (session.highlighter.as_mut(), origin.into_iter().chain(related).collect());
                panes::source(
                    canvas,
                    SourceView {
                        source: &run.loaded.source,
                        highlighter,
                        marks,
                        annotations: &view.annotations,
                        breakpoints: &session.breakpoints,
                    },
                )
            }
            (Kind::Listing(nth), _) => panes::listing(canvas, &view.listings[nth]),
            (Kind::Redex, ending) => view
                .transition
                .as_ref()
                .map(|transition| panes::redex(canvas, transition, ending.is_some()))
                .unwrap_or_default(),
            (Kind::Derivation, _) => {
                let is_given_away = view.transition.is_some() && canvas.reveal != Reveal::All;
                let derivation = view.derivation.as_ref().filter(|_| !is_given_away);
                derivation
                    .map(|derivation| panes::derivation(canvas, derivation, &side.folds, self.tree_style))
                    .unwrap_or_default()
            }
            (Kind::Rule, _) if let Some(verdict) = &view.verdict => panes::verdict(canvas, verdict),
            (Kind::Rule, Some(ending)) => {
                let (steps, result) = (side.step, result(&ending, side.trace.at(side.step)));
                let approximant = ending.approximant.map(|n| {
                    format!("{}⊥ is the first iterate that defines this.", crate::text::superscripted("F", n))
                });
                let agreement =
                    (ending.outcome == Outcome::Done && run.sides.len() == 1).then(|| run.agreement(nth)).flatten();
                panes::ending(canvas, &ending, steps, &result, approximant.or(agreement))
            }
            (Kind::Rule, None) => panes::rule(canvas, view),
            (Kind::History, _) => panes::history(canvas, side, self.notation),
        }
    }

    /// The screen for a program that has never run.
    fn draw_problem(&mut self, painter: &mut Painter, session: &mut Session, area: Rect) {
        let Some((source, error)) = &session.problem else { return };
        let mut canvas = Canvas { room: painter.room(area), scroll: None, reveal: Reveal::All };
        let place = error
            .span
            .map(|span| source.position(span.start()))
            .map_or(String::new(), |(line, column)| format!("at {line}:{column}"));
        let hints = error.hints.iter().map(String::as_str).chain([if session.document.path.is_some() {
            "Save the file, and it is read again."
        } else {
            ""
        }]);
        let mut lines = canvas.prose(&error.message, Class::Strong);
        lines.extend(hints.filter(|hint| !hint.is_empty()).flat_map(|hint| canvas.prose(hint, Class::Plain)));
        let height = (lines.len() as u16 + 2).min(area.height.div_ceil(2).max(area.height.min(3)));
        let (above, below) =
            (Rect { height: area.height - height, ..area }, Rect { y: area.bottom() - height, height, ..area });
        let caption = canvas.text(&format!("{} {place}", error.kind.name()), Class::Bad);
        painter.pane(below, "Error", Content { caption, lines, ..Content::default() }, false);
        canvas = Canvas { room: painter.room(above), scroll: self.focus.and(Some(self.scroll)), ..canvas };
        let marks = error
            .span
            .map(|span| (span, Mark::Error))
            .into_iter()
            .chain(error.related.iter().map(|(span, _)| (*span, Mark::Read)))
            .collect();
        let view = SourceView {
            source,
            highlighter: session.highlighter.as_mut(),
            marks,
            annotations: &[],
            breakpoints: &session.breakpoints,
        };
        painter.pane(above, panes::SOURCE, panes::source(&mut canvas, view), false);
        (self.scroll, self.frame.main, self.frame.panes) =
            (canvas.scroll.unwrap_or(0), Some(panes::SOURCE), vec![(panes::SOURCE, true)]);
    }
}

fn extent(source: &Source, has_outline: bool) -> Extent {
    let gutter = source.line_count().ilog10() as u16 + 6;
    let width = |line: &str| {
        line[..line.floor_char_boundary(400)].width() as u16
            + 3 * line.bytes().take(16).filter(|byte| *byte == b'\t').count() as u16
    };
    Extent {
        widths: (0..source.line_count().min(60))
            .map(|line| gutter + width(source.slice(source.line_span(line))))
            .collect(),
        has_outline,
    }
}

/// Where there is no room for a border, there is none.
fn inside(area: Rect) -> Rect {
    if area.width < 6 || area.height < 3 {
        area
    } else {
        Rect::new(area.x + 1, area.y + 1, area.width - 2, area.height - 2)
    }
}

impl Painter<'_> {
    pub fn charset(&self) -> Charset {
        self.preferences.charset
    }

    pub fn text(&self, text: &str, class: Class) -> Line {
        spelt(text, class, self.charset())
    }

    pub fn room(&self, pane: Rect) -> Room {
        Room { width: inside(pane).width.into(), height: inside(pane).height.into(), charset: self.charset() }
    }

    /// On the first row of `area`, and within it.
    pub fn line(&mut self, area: Rect, line: Line) {
        let (area, mut x) = (area.intersection(self.buffer.area), area.x);
        for piece in line.clipped(area.width.into(), self.charset()).0.iter().filter(|_| !area.is_empty()) {
            let style = self.preferences.theme.style(piece.class, piece.mark);
            (x, _) = self.buffer.set_stringn(x, area.y, &piece.text, area.right().saturating_sub(x).into(), style);
        }
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
        self.buffer.set_style(area, self.preferences.theme.background());
    }

    pub fn pane(&mut self, area: Rect, title: &str, content: Content, is_focused: bool) {
        let inner = inside(area);
        if inner != area {
            let set = match (self.charset(), is_focused) {
                (Charset::Ascii, true) => border::Set { horizontal_top: "=", horizontal_bottom: "=", ..ASCII_BORDER },
                (Charset::Ascii, false) => ASCII_BORDER,
                (_, true) => border::THICK,
                (_, false) => border::PLAIN,
            };
            let style = self.preferences.theme.style(if is_focused { Class::Strong } else { Class::Faint }, Mark::None);
            Block::bordered().border_set(set).border_style(style).render(area, self.buffer);
            let gap = usize::from(content.caption.width() > 0);
            let heading = self
                .text(&format!(" {} ", content.title.unwrap_or(title)), Class::Strong)
                .then(Line::spaces(gap))
                .then(content.caption)
                .then(Line::spaces(gap));
            self.line(Rect { y: area.y, ..inner }, heading);
            for (has_more, y, sign) in
                [(content.has_more_above, inner.y, "↑"), (content.has_more_below, inner.bottom() - 1, "↓")]
            {
                if has_more {
                    self.line(Rect::new(inner.right(), y, 1, 1), self.text(sign, Class::Strong));
                }
            }
        }
        for (row, line) in inner.rows().zip(content.lines) {
            self.line(row, line);
        }
    }
}
