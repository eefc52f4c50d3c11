//! One frame: the header, the panes of each side, the footer, and whatever lies over them.

mod compose;
mod footer;
mod header;
mod heading;
mod help;
mod map;
mod overlay;
mod painter;
mod paper;
mod problem;
mod side;
mod slide;
mod still;
mod survey;
mod theme;
mod wanted;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

pub use self::map::Map;
use self::painter::Painter;
pub use self::still::record;
use self::survey::Surveys;
use super::state::{Display, Session, State};

/// On a narrower screen only the active side has panes.
const NARROWEST_PAIR: u16 = 78;

/// Keeps what takes too long to work out for every frame.
#[derive(Default)]
pub struct Artist {
    surveys: Surveys,
}

impl Artist {
    /// Of the state, it changes only how far things are scrolled, which stops at their ends.
    pub fn draw(&mut self, state: &mut State, buffer: &mut Buffer) -> Map {
        let whole = footer::above(buffer.area);
        let painter = &mut Painter::new(buffer, state.display.preferences);
        let State { workspace, display, playback, .. } = state;
        let for_program = workspace.talk_in_sight().map_or(Some(whole), |talk| slide::draw(painter, talk, whole));
        let mut body = for_program.unwrap_or(whole);
        if let Some(session) = workspace.session().filter(|_| for_program.is_some()) {
            header::draw(painter, session, display, playback, &mut body);
            self.draw_sides(painter, session, display, body);
        }
        let covered = if state.workspace.talk_in_sight().is_some() { slide::under_title(whole) } else { body };
        overlay::draw(painter, state, covered);
        footer::draw(painter, state);
        std::mem::take(&mut painter.map)
    }

    fn draw_sides(&mut self, painter: &mut Painter, session: &mut Session, display: &mut Display, mut body: Rect) {
        let Some(run) = &mut session.run else { return problem::draw(painter, session, display, body) };
        let areas = if !run.is_paired() {
            vec![(run.active, body)]
        } else if body.width < NARROWEST_PAIR {
            (0..run.sides.len()).for_each(|nth| header::draw_for_side(painter, run, nth, display, &mut body));
            vec![(run.active, body)]
        } else {
            let mut halves = body.layout::<2>(&Layout::horizontal([Constraint::Fill(1); 2]));
            halves
                .iter_mut()
                .enumerate()
                .for_each(|(nth, half)| header::draw_for_side(painter, run, nth, display, half));
            halves.into_iter().enumerate().collect()
        };
        for (nth, area) in areas {
            side::draw(painter, &mut self.surveys, session, display, nth, area);
        }
    }
}
