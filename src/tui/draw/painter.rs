//! Puts marked text and borders on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::symbols::merge::MergeStrategy;
use ratatui::symbols::{border, line};
use ratatui::widgets::{Block, Clear, Widget};

use super::heading;
use super::map::ScreenMap;
use super::theme::Palette;
use crate::kernel::text::{Charset, Class, Line, Piece, Room};
use crate::tui::panes::{Content, spelled};
use crate::tui::state::Preferences;

/// A smaller pane has no room for a border.
const NARROWEST_BORDERED: u16 = 6;
const SHORTEST_BORDERED: u16 = 3;

pub struct Painter<'a> {
    buffer: &'a mut Buffer,
    palette: Palette,
    pub charset: Charset,
    pub map: ScreenMap,
}

/// A pane that is ready to be painted.
pub struct Panel {
    pub area: Rect,
    pub title: &'static str,
    pub content: Content,
    /// How far the pane is scrolled. This is `None` unless the pane has the focus.
    pub scroll: Option<isize>,
}

pub fn inside(area: Rect) -> Rect {
    let has_border = area.width >= NARROWEST_BORDERED && area.height >= SHORTEST_BORDERED;
    if has_border { area.inner(Margin::new(1, 1)) } else { area }
}

pub fn room(pane: Rect, charset: Charset) -> Room {
    Room { width: inside(pane).width.into(), height: inside(pane).height.into(), charset }
}

impl Panel {
    /// Joins the title and the caption. Titles are ASCII, so they need no other spelling.
    pub fn heading(&self) -> Line {
        let (title, caption) = (self.content.title.unwrap_or(self.title), self.content.caption.clone());
        let gap = Line::spaces(caption.width().min(1));
        Line::default().with(&format!(" {title} "), Class::Strong).then(gap).then(caption)
    }

    /// Returns the lines inside the borders. An arrow on the first or last line says that more lines are hidden.
    pub fn into_lines(self, charset: Charset) -> Vec<Line> {
        let Room { width, height, .. } = room(self.area, charset);
        let Content { lines, has_more_above, has_more_below, .. } = self.content;
        let mut lines: Vec<_> = lines.into_iter().take(height).map(|line| line.clipped(width, charset)).collect();
        let sign = |line: &mut Line, sign| {
            *line = std::mem::take(line).padded(width).then(spelled(sign, Class::Strong, charset))
        };
        let shows_up = has_more_above && (lines.len() > 1 || !has_more_below);
        lines.first_mut().filter(|_| shows_up).into_iter().for_each(|line| sign(line, "↑"));
        lines.last_mut().filter(|_| has_more_below).into_iter().for_each(|line| sign(line, "↓"));
        lines
    }
}

impl Painter<'_> {
    pub fn new(buffer: &mut Buffer, Preferences { theme, charset, .. }: Preferences) -> Painter<'_> {
        let (palette, screen) = (Palette::of(theme), buffer.area);
        buffer.set_style(screen, palette.background());
        Painter { buffer, palette, charset, map: ScreenMap { screen, ..ScreenMap::default() } }
    }

    pub fn text(&self, text: &str, class: Class) -> Line {
        spelled(text, class, self.charset)
    }

    /// Paints a line on the first row of `area`, and cuts it at the edge.
    pub fn line(&mut self, area: Rect, line: Line) {
        let (area, mut x) = (area.intersection(self.buffer.area), area.x);
        for piece in line.clipped(area.width.into(), self.charset).0.iter().filter(|_| !area.is_empty()) {
            let left = area.right().saturating_sub(x).into();
            (x, _) = self.buffer.set_stringn(x, area.y, &piece.text, left, self.palette.style(piece));
        }
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
        self.buffer.set_style(area, self.palette.background());
    }

    /// Borders are painted first, because neighbours share them and titles are written over them.
    pub fn panels(&mut self, mut panels: Vec<Panel>) {
        panels.sort_by_key(|panel| panel.scroll.is_some());
        let bordered = || panels.iter().filter(|panel| inside(panel.area) != panel.area);
        bordered().for_each(|panel| self.border(panel));
        if self.charset == Charset::Ascii {
            bordered().for_each(|panel| self.respell_border(panel.area));
        }
        bordered().for_each(|panel| self.heading(panel));
        bordered().for_each(|panel| self.scroll_signs(panel));
        for Panel { area, content, .. } in panels {
            inside(area).rows().zip(content.lines).for_each(|(row, line)| self.line(row, line));
        }
    }

    fn border(&mut self, panel: &Panel) {
        let is_focused = panel.scroll.is_some();
        let (set, class) = if is_focused { (border::THICK, Class::Strong) } else { (border::PLAIN, Class::Border) };
        let style = self.palette.style(&Piece { class, ..Piece::default() });
        let block = Block::bordered().border_set(set).border_style(style).merge_borders(MergeStrategy::Fuzzy);
        block.render(panel.area, self.buffer);
    }

    fn respell_border(&mut self, area: Rect) {
        for place in area.intersection(self.buffer.area).positions() {
            let cell = &mut self.buffer[place];
            let ascii = match cell.symbol() {
                symbol if symbol.is_ascii() => continue,
                line::HORIZONTAL => "-",
                line::THICK_HORIZONTAL => "=",
                line::VERTICAL | line::THICK_VERTICAL => "|",
                _ => "+",
            };
            cell.set_symbol(ascii);
        }
    }

    /// Returns whether the border has no junction at this place.
    fn is_straight(&self, place: Position) -> bool {
        const STRAIGHT: [&str; 7] =
            [line::HORIZONTAL, line::THICK_HORIZONTAL, line::VERTICAL, line::THICK_VERTICAL, "-", "=", "|"];
        self.buffer.cell(place).is_some_and(|cell| STRAIGHT.contains(&cell.symbol()))
    }

    fn heading(&mut self, panel: &Panel) {
        let top = Rect { y: panel.area.y, height: 1, ..inside(panel.area) };
        let junctions = top.positions().enumerate().filter(|(_, place)| !self.is_straight(*place));
        let junctions: Vec<_> = junctions.map(|(column, _)| column).collect();
        for (column, words) in heading::placed(panel.heading(), &junctions, top.width.into()) {
            let x = top.x.saturating_add(column as u16);
            self.line(Rect { x, width: top.right().saturating_sub(x), ..top }, words);
        }
    }

    /// Paints `↑` and `↓` on the right border if there is more to scroll to. They avoid junctions if they can.
    fn scroll_signs(&mut self, Panel { area, content, .. }: &Panel) {
        let inner = inside(*area);
        let edge = Rect { x: inner.right(), width: 1, ..inner };
        let free: Vec<_> = edge.rows().filter(|row| self.is_straight(row.as_position())).collect();
        let places = if free.is_empty() { edge.rows().collect() } else { free };
        let signs = [(content.has_more_above, places.first(), "↑"), (content.has_more_below, places.last(), "↓")];
        for (has_more, place, sign) in signs {
            if let Some(place) = place.filter(|_| has_more) {
                self.line(*place, self.text(sign, Class::Strong));
            }
        }
    }
}
