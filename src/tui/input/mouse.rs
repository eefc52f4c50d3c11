//! Clicks, drags and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Stepper;
use crate::kernel::trace::Direction;
use crate::tui::keys::{Action, Binding};

const ROWS_PER_NOTCH: u64 = 2;
/// A click this many columns before the timeline still counts as a click on it.
const NEAR: u16 = 2;

impl Stepper {
    pub(super) fn handle_mouse(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let (place, timeline) = (Position::new(column, row), self.map.timeline);
        let is_in_header = row == timeline.y && timeline.width > 1;
        let scroll = match kind {
            MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left) if is_in_header => {
                return self.jump_on_timeline(column);
            }
            MouseEventKind::Down(MouseButton::Left) => None,
            MouseEventKind::ScrollDown => Some(Direction::Forward),
            MouseEventKind::ScrollUp => Some(Direction::Back),
            _ => return,
        };
        if self.handle_overlay_key(scroll.map_or("Esc", |direction| Binding::of(Action::Scroll(direction)).keys[0])) {
            return;
        }
        let Some((side, title)) = self.map.pane_at(place) else { return };
        self.run().into_iter().for_each(|run| run.activate(side));
        self.state.display.focus_on(title);
        match scroll {
            Some(direction) => self.scroll(direction, ROWS_PER_NOTCH),
            None => self.map.target_at(place).into_iter().for_each(|target| self.activate(target)),
        }
    }

    fn jump_on_timeline(&mut self, column: u16) {
        let timeline = self.map.timeline;
        let (along, length) = (column.saturating_sub(timeline.x).min(timeline.width - 1), timeline.width - 1);
        if column.saturating_add(NEAR) >= timeline.x
            && let Ok(run) = self.run_to_move()
        {
            let last = u128::from(run.side().trace.last());
            run.go_to((last * u128::from(along) / u128::from(length)) as u64);
        }
    }
}
