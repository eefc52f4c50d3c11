//! The Calls pane: the tree of the calls so far, each with its result.

use super::canvas::{Canvas, Content, Target, one_line, scroll_top};
use crate::kernel::naming::Names;
use crate::kernel::semantics::LoggedCall;
use crate::kernel::text::{Class, Doc, Line, Mark, Room, doc, grouped};
use crate::kernel::trace::Trace;
use crate::tui::layout::Need;
use crate::tui::state::Revealed;

/// The indentation of each level of the tree.
const INDENT: usize = 2;
/// The indentation takes at most one part in so many of the pane's width.
const INDENT_SHARE: usize = 3;
const POINTER: usize = 1;
const LEAST_ROWS: usize = 3;
const IDEAL_ROWS: usize = 8;
/// The width is fixed, so that the pane does not grow as the calls get deeper.
pub const CALLS_WIDTH: Need = Need { least: 20, ideal: 30, full: 44, urgent: 20 };

pub struct CallsPane<'a> {
    /// One call for each row, in the order in which they were entered.
    calls: Vec<Call<'a>>,
    /// Calls before this step are not listed.
    since: u64,
    names: &'a Names,
}

struct Call<'a> {
    logged: &'a LoggedCall,
    is_open: bool,
    /// Whether the calls inside this call are hidden.
    is_folded: bool,
}

impl<'a> CallsPane<'a> {
    /// A call that the next step enters is listed too, unless that would give away a prediction.
    pub fn at(trace: &'a mut Trace, step: u64, names: &'a Names, revealed: Revealed) -> CallsPane<'a> {
        let (since, applications) = trace.applications(step);
        let is_listed =
            |logged: &&LoggedCall| logged.entered.is_call && (logged.step < step || revealed > Revealed::Nothing);
        let call = |logged: &'a LoggedCall| Call {
            logged,
            is_open: logged.left.is_none_or(|left| left > step),
            is_folded: false,
        };
        CallsPane { calls: applications.iter().filter(is_listed).map(call).collect(), since, names }
    }

    pub fn height(&self) -> Need {
        Need::scrolling(LEAST_ROWS, IDEAL_ROWS, self.calls.len().max(LEAST_ROWS))
    }

    pub fn content(mut self, canvas: &mut Canvas) -> Content {
        let Room { width, height, charset } = canvas.room;
        let since = if self.since > 0 { format!("since step {}", grouped(self.since)) } else { String::new() };
        let caption = canvas.text(&since, Class::Faint);
        if self.calls.is_empty() {
            return Content { caption, lines: vec![canvas.text(" no call yet", Class::Faint)], ..Content::default() };
        }
        if canvas.scroll.is_none() {
            self.fold_to(height);
        }
        let current = self.calls.iter().rposition(|call| call.is_open);
        let cursor = canvas.cursor(current.unwrap_or(self.calls.len() - 1), self.calls.len());
        let top = scroll_top(cursor, self.calls.len(), height);
        let shown = top..self.calls.len().min(top + height);
        let outermost = self.outermost_level(shown.clone(), canvas.room);
        let row = |row: usize| {
            let pointer = canvas.pointer(row == cursor, current == Some(row));
            let lead = pointer.then(self.branches(row, outermost, canvas));
            let equation = one_line(&self.equation(row, current), width.saturating_sub(lead.width()), charset);
            lead.then(equation)
        };
        let target = |row: usize| Target::Step(self.calls[row].logged.step);
        Content {
            caption,
            lines: shown.clone().map(row).collect(),
            targets: shown.clone().map(target).enumerate().collect(),
            at_cursor: Some(target(cursor)),
            has_more_above: shown.start > 0,
            has_more_below: shown.end < self.calls.len(),
            ..Content::default()
        }
    }

    /// Hides the calls inside finished calls, oldest first, until the rest fit.
    fn fold_to(&mut self, rows: usize) {
        let (mut excess, mut kept) = (self.calls.len().saturating_sub(rows), Vec::<Call>::new());
        for call in self.calls.drain(..) {
            let is_inside = |outer: &&mut Call| !outer.is_open && call.logged.level > outer.logged.level;
            match kept.last_mut().filter(is_inside).filter(|outer| excess > 0 || outer.is_folded) {
                Some(outer) => (outer.is_folded, excess) = (true, excess.saturating_sub(1)),
                None => kept.push(call),
            }
        }
        self.calls = kept;
    }

    /// Returns the level to draw at the left edge, so that deep calls still have room for their text.
    fn outermost_level(&self, rows: std::ops::Range<usize>, room: Room) -> usize {
        let levels = || self.calls[rows.clone()].iter().map(|call| call.logged.level);
        let (lowest, deepest) = (levels().min().unwrap_or(0), levels().max().unwrap_or(0));
        lowest.saturating_sub(1).max(deepest.saturating_sub(room.width.saturating_sub(POINTER) / INDENT_SHARE / INDENT))
    }

    /// Draws the lines before a call, such as `│ ├ `. A line continues down if a later call is attached to it.
    fn branches(&self, row: usize, outermost: usize, canvas: &Canvas) -> Line {
        let own = self.calls[row].logged.level;
        let goes_on = |level: usize| {
            let mut later = self.calls[row..].iter().skip(1).map(|call| call.logged.level);
            later.find(|later| *later <= level) == Some(level)
        };
        let branch = |level| match (level == own, goes_on(level)) {
            (true, true) => "├ ",
            (true, false) => "└ ",
            (false, true) => "│ ",
            (false, false) => "  ",
        };
        canvas.text(&(outermost + 1..=own).map(branch).collect::<String>(), Class::Faint)
    }

    fn equation(&self, row: usize, current: Option<usize>) -> Doc {
        let Call { logged, is_open, is_folded } = &self.calls[row];
        let call = self.names.call(&logged.entered.application);
        let result = match (&logged.result, is_open) {
            (_, true) => " = ?".into(),
            (Some(result), false) => doc![" = ", self.names.abbreviator()(result.clone())],
            (None, false) => Doc::EMPTY,
        };
        let more = if *is_folded { Doc::faint("  +") } else { Doc::EMPTY };
        doc![call.marked(if current == Some(row) { Mark::Read } else { Mark::None }), result, more]
    }
}
