//! Draws one frame: the header, the panes of each side, the overlay and the footer.
//!
//! For each side, `wanted` lists the panes that the user should see, and `planner` finds a layout for the whole run.
//! `compose` then fills the panes for the current step, and `painter` puts them in the buffer. `recorder` runs the same
//! code without a terminal, for the HTML export.

mod compose;
mod footer;
mod header;
mod heading;
mod help;
mod html;
mod map;
mod overlay;
mod painter;
mod planner;
mod problem;
mod recorder;
mod side;
mod slide;
mod theme;
mod wanted;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

pub use self::map::ScreenMap;
use self::painter::Painter;
pub use self::planner::LayoutCache;
pub use self::recorder::record;
use self::side::Medium;
use super::state::{Display, Session, State};

/// On a narrower screen only the active side has panes.
const NARROWEST_PAIR: u16 = 78;

/// Draws a frame, and returns its map. The state changes only where a scroll position or a page is past its end.
pub fn frame(state: &mut State, layouts: &mut LayoutCache, buffer: &mut Buffer) -> ScreenMap {
    let whole = footer::above(buffer.area);
    let painter = &mut Painter::new(buffer, state.display.preferences);
    let State { workspace, display, playback, .. } = state;
    let for_program =
        workspace.visible_slideshow().map_or(Some(whole), |slideshow| slide::draw(painter, slideshow, whole));
    let mut body = for_program.unwrap_or(whole);
    if let Some(session) = workspace.session().filter(|_| for_program.is_some()) {
        header::draw(painter, session, display, playback, &mut body);
        sides(painter, layouts, session, display, body);
    }
    let covered = if state.workspace.visible_slideshow().is_some() { slide::under_title(whole) } else { body };
    overlay::draw(painter, state, covered);
    footer::draw(painter, state);
    std::mem::take(&mut painter.map)
}

fn sides(
    painter: &mut Painter,
    layouts: &mut LayoutCache,
    session: &mut Session,
    display: &mut Display,
    mut body: Rect,
) {
    let Some(run) = &mut session.run else { return problem::draw(painter, session, display, body) };
    let active = run.active;
    let areas = if !run.is_paired() {
        vec![(active, body)]
    } else if body.width < NARROWEST_PAIR {
        (0..run.sides.len()).for_each(|nth| header::draw_for_side(painter, run, nth, display, &mut body));
        vec![(active, body)]
    } else {
        let halves = body.layout::<2>(&Layout::horizontal([Constraint::Fill(1); 2]));
        let mut areas: Vec<_> = halves.into_iter().enumerate().collect();
        areas.iter_mut().for_each(|(nth, half)| header::draw_for_side(painter, run, *nth, display, half));
        areas
    };
    for (nth, area) in areas {
        if let Some(composed) = side::compose(layouts, session, display, nth, area, Medium::Terminal) {
            composed.paint(painter, nth, nth == active);
        }
    }
}
