//! The Redex pane when the keys move from stop to stop. It shows the terms at the stops, joined by `→*`.

use super::canvas::{Canvas, Content, Target, narrower, prefixed, spelled};
use crate::kernel::naming::Names;
use crate::kernel::semantics::Configuration;
use crate::kernel::text::{Class, Doc, Line, Mark, Notation, Room, counted, grouped};
use crate::kernel::trace::{Around, FARTHEST_STOP};
use crate::render::starred;
use crate::tui::layout::{Need, Pane};
use crate::tui::state::{Revealed, Side};

/// A term that takes more lines than this is elided.
const TALLEST_TERM: usize = 4;
const MOST_EARLIER: usize = 24;
const IDEAL_ROWS: usize = 7;
const GAP: usize = 2;

pub struct Chain {
    /// The earlier stops, oldest first.
    earlier: Vec<Stop>,
    here: Stop,
    next: Next,
    arrow: String,
}

struct Stop {
    step: u64,
    term: Doc,
}

enum Next {
    Stop(Stop),
    FarAway,
    /// The run has ended.
    Nothing,
}

impl Chain {
    /// Returns `None` if the side takes single steps, or if its semantics has no sequence of terms.
    pub fn at(side: &mut Side, step: u64, names: &Names) -> Option<Chain> {
        let (arrow, step_range) = (starred(side.semantics.arrow()?), side.step_range.clone());
        let Around { mut earlier, next } = side.stops.as_mut()?.around(&mut side.trace, step);
        earlier.drain(..earlier.len().saturating_sub(MOST_EARLIER));
        earlier.retain(|stop| step_range.contains(stop));
        // After the first stop, step 0 is left out, because the Source pane already shows the whole program.
        if let [0, _, ..] = earlier[..] {
            earlier.remove(0);
        }
        let is_over = side.trace.ending().is_some() && step >= side.trace.last();
        let next = if step < *step_range.end() { next.map(|next| next.min(*step_range.end())) } else { next };
        let mut stop = |step| {
            let Configuration { whole, term, store, stack, .. } =
                side.trace.at(step).configuration(Notation::default());
            let is_all = stack.is_none() && store.is_none_or(|store| store.is_empty());
            Stop { step, term: names.abbreviator()(term.filter(|_| is_all).unwrap_or(whole)) }
        };
        let (earlier, here) = (earlier.into_iter().map(&mut stop).collect(), stop(step));
        let next = if is_over { Next::Nothing } else { next.map_or(Next::FarAway, |next| Next::Stop(stop(next))) };
        Some(Chain { earlier, here, next, arrow })
    }

    pub fn need(&self, room: Room) -> Need {
        let canvas = Canvas::plain(Room { height: 2 * TALLEST_TERM, ..room });
        let least = self.latest(&canvas).len();
        Need::scrolling(least, IDEAL_ROWS, least + self.earlier.len())
    }

    /// Shows the current stop and the next, under as many earlier stops as fit.
    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let (mut lines, mut targets, mut left_out) = (self.latest(canvas), Vec::new(), self.earlier.len());
        for stop in self.earlier.iter().rev() {
            let own = self.print(stop, Mark::None, Room { height: TALLEST_TERM, ..canvas.room });
            if lines.len() + own.len() > canvas.room.height {
                break;
            }
            targets.splice(..0, own.iter().map(|_| Target::Step(stop.step)));
            lines.splice(..0, own);
            left_out -= 1;
        }
        let at_cursor = Some(Target::name_or_term(&lines, Pane::REDEX.title, self.here.term.clone()));
        let targets = targets.into_iter().enumerate().collect();
        Content { targets, at_cursor, has_more_above: left_out > 0, ..canvas.scrolled(lines) }
    }

    /// Prints the current stop and the next.
    fn latest(&self, canvas: &Canvas) -> Vec<Line> {
        let room = Room { height: (canvas.room.height / 2).clamp(1, TALLEST_TERM), ..canvas.room };
        let mark = match self.next {
            Next::Nothing => Mark::Result,
            _ if canvas.revealed == Revealed::Nothing => Mark::None,
            _ => Mark::Focus,
        };
        let arrow = |words: &str| self.lead(true, room).then(canvas.text(words, Class::Strong));
        let below = match &self.next {
            Next::Nothing => Vec::new(),
            _ if canvas.revealed < Revealed::All => vec![arrow("?")],
            Next::FarAway => vec![arrow(&format!("the next stop is more than {} steps away", grouped(FARTHEST_STOP)))],
            Next::Stop(next) => {
                let count = canvas.text(&format!("in {} ", counted(next.step - self.here.step, "step")), Class::Faint);
                with_remark(self.print(next, Mark::None, room), count, room)
            }
        };
        [self.print(&self.here, mark, room), below].concat()
    }

    /// Prints one stop, with `mark` on its redex.
    fn print(&self, stop: &Stop, mark: Mark, room: Room) -> Vec<Line> {
        let lead = self.lead(stop.step > 0, room);
        let room = narrower(room, lead.width());
        let lines = stop.term.whole_lines(room).unwrap_or_else(|| stop.term.filled(Room { height: 1, ..room }));
        prefixed(lead, lines.into_iter().map(|line| line.anchor_as(mark)).collect())
    }

    fn lead(&self, has_arrow: bool, room: Room) -> Line {
        let arrow = spelled(&format!(" {} ", self.arrow), Class::Strong, room.charset);
        if has_arrow { arrow } else { Line::spaces(arrow.width()) }
    }
}

/// Adds the remark at the right end of the last line, or on a new line if it does not fit there.
fn with_remark(mut lines: Vec<Line>, remark: Line, room: Room) -> Vec<Line> {
    let column = room.width.saturating_sub(remark.width());
    let beside = lines.pop_if(|last| last.width() + GAP <= column).unwrap_or_default();
    lines.push(beside.padded(column).then(remark));
    lines
}
