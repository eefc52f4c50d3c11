//! Explains the names on the screen, with labels in the Source margin, and with `where` lines or the Names pane.

use std::collections::VecDeque;

use super::canvas::{Canvas, Content, Target, flowed, narrower, prefixed, spelled};
use super::entry::{Entry, Verbosity};
use super::margin::Margin;
use super::screen_names::ScreenNames;
use crate::kernel::naming::Names;
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Line, NameableKind, Room};
use crate::tui::layout::Need;

/// No screen has room to explain more names than this.
const MOST_EXPLAINED: usize = 40;
const GAP: usize = 3;
const IDEAL_ROWS: usize = 4;
/// Other panes scroll before definitions get fewer rows than this.
const LEAST_ROWS: usize = 3;

pub const NAMES_WIDTH: Need = Need { least: 22, ideal: 28, full: 64, urgent: 22 };

pub struct Legend<'a> {
    pub screen: &'a mut ScreenNames,
    pub names: &'a Names,
    pub source: &'a Source,
}

/// Where a legend is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum LegendPlace {
    NamesPane,
    /// At the bottom of another pane.
    WhereLines,
}

/// A name, and the lines that say what it means.
type Explanation = (String, Vec<Line>);

impl LegendPlace {
    fn lead(self) -> &'static str {
        if self == LegendPlace::NamesPane { " " } else { " where " }
    }

    fn inside(self, room: Room) -> Room {
        narrower(room, self.lead().len())
    }
}

impl Legend<'_> {
    pub fn need(&self, place: LegendPlace, room: Room) -> Need {
        let room = Room { height: 0, ..place.inside(room) };
        let rows = |verbosity| arrange(&self.explain(verbosity, room).0, None, room).len();
        let (brief, normal) = (rows(Verbosity::Brief), rows(Verbosity::Normal));
        let least = if brief > 1 { rows(Verbosity::Terse).min(brief).min(LEAST_ROWS) } else { brief };
        match place {
            LegendPlace::NamesPane => {
                Need { urgent: brief, ..Need::scrolling(least.max(1), brief.min(IDEAL_ROWS), normal.max(brief)) }
            }
            LegendPlace::WhereLines => Need::rigid(least, brief.min(IDEAL_ROWS), normal.min(IDEAL_ROWS)),
        }
    }

    /// Returns the most verbose legend that fits. If even the shortest does not fit, some names are left out, and `…`
    /// follows the others.
    pub fn lines(&mut self, place: LegendPlace, room: Room) -> Vec<Line> {
        let room = place.inside(room);
        let fits = |explanations: &[Explanation], more| arrange(explanations, more, room).len() <= room.height;
        let fullest = (place == LegendPlace::NamesPane).then_some(Verbosity::Long);
        let verbosities = fullest.into_iter().chain([Verbosity::Normal, Verbosity::Brief, Verbosity::Terse]);
        let whole = verbosities.map(|verbosity| self.explain(verbosity, room)).find(|(all, _)| fits(all, None));
        let (all, margin) = whole.unwrap_or_else(|| self.explain(Verbosity::Terse, room));
        let more = |kept: &[Explanation]| (kept.len() < all.len()).then(|| spelled("…", Class::Faint, room.charset));
        let (mut kept, is_whole) = (Vec::new(), fits(&all, None));
        for explanation in &all {
            kept.push(explanation.clone());
            if !is_whole && !fits(&kept, more(&kept)) {
                kept.pop();
            }
        }
        // If no explanation fits, the start of the first one is better than nothing.
        let lines = match all.first().filter(|_| kept.is_empty()) {
            Some((_, first)) => [first.clone(), vec![Line::default()]].concat(),
            None => arrange(&kept, more(&kept), room),
        };
        self.screen.margin = margin;
        let hint = self.marks_hint(room).filter(|hint| lines.len() + hint.len() <= room.height);
        let lines = Line::first([lines, hint.unwrap_or_default()].concat(), room);
        prefixed(spelled(place.lead(), Class::Faint, room.charset), lines)
    }

    /// Explains `‹ ›`, if a name on the screen has them. The hint only uses rows that would otherwise be empty.
    fn marks_hint(&self, room: Room) -> Option<Vec<Line>> {
        let has_marks = |name: &String| self.names.meaning(name).is_some_and(|meaning| meaning.is_application);
        let hint = || Canvas::plain(room).prose("‹f v› is the function that f v returned", Class::Faint);
        self.screen.seen.iter().any(has_marks).then(hint)
    }

    /// Fills the Names pane when it has the focus. It then explains every name in full, and scrolls.
    pub fn scrolled(&mut self, canvas: &mut Canvas) -> Content {
        let (mut all, margin) = self.explain(Verbosity::Complete, LegendPlace::NamesPane.inside(canvas.room));
        all.sort_by_key(order);
        self.screen.explained.extend(all.iter().map(|(name, _)| name.clone()));
        self.screen.margin = margin;
        let (owners, mut lines): (Vec<_>, Vec<_>) =
            all.iter().flat_map(|(name, lines)| lines.iter().map(move |line| (name, line.clone()))).unzip();
        lines.extend(all.is_empty().then(|| canvas.text("no name needs explaining at this step", Class::Faint)));
        let content = canvas.scrolled(prefixed(Line::spaces(LegendPlace::NamesPane.lead().len()), lines));
        let at_top = owners.get(canvas.scroll.unwrap_or(0).unsigned_abs());
        Content { at_cursor: at_top.map(|name| Target::Name(name.to_string())), ..content }
    }

    /// Explains the names on the screen, and then the names that those explanations use. It also returns the margin
    /// with the labels that the explanations rely on.
    fn explain(&self, verbosity: Verbosity, room: Room) -> (Vec<Explanation>, Margin) {
        let (mut explanations, mut margin) = (Vec::new(), self.screen.margin.clone());
        let (mut pending, mut known) = (VecDeque::from(self.screen.seen.clone()), self.screen.explained.clone());
        let visible: Vec<_> = self.screen.seen.iter().filter_map(|name| self.names.meaning(name)).collect();
        while let Some(name) = pending.pop_front().filter(|_| explanations.len() < MOST_EXPLAINED) {
            let Some(meaning) = (!known.contains(&name)).then(|| self.names.meaning(&name)).flatten() else { continue };
            pending.extend(self.names.mentioned_in(&name));
            // A label beside a line is enough only if the reader can easily see where the term starts and ends.
            let is_labelled = match meaning.kind {
                NameableKind::Expression | NameableKind::Statement => false,
                NameableKind::Code => self.screen.lists_code,
                _ if meaning.is_application => false,
                _ => margin.claim(&name, meaning.origin.as_ref()),
            };
            let (source, screen) = (self.source, &*self.screen);
            let entry =
                Entry { meaning: &meaning, source, is_labelled, screen, visible: &visible, names: self.names, room };
            if let Some(lines) = entry.lines(verbosity) {
                pending.extend(lines.iter().flat_map(Line::aliases).map(String::from));
                explanations.push((name.clone(), lines));
            }
            known.push(name);
        }
        (explanations, margin)
    }
}

/// Sorts by letter and then by number, so that a name keeps its place from step to step.
fn order((name, _): &Explanation) -> (String, usize, String) {
    (name.trim_end_matches(|c: char| !c.is_alphabetic()).to_owned(), name.len(), name.clone())
}

/// Puts each explanation on its own line if there are enough rows, and otherwise several on a line.
fn arrange(explanations: &[Explanation], last: Option<Line>, room: Room) -> Vec<Line> {
    let mut explanations = explanations.to_vec();
    explanations.sort_by_cached_key(order);
    let items: Vec<_> = explanations.into_iter().map(|(_, lines)| lines).chain(last.map(|last| vec![last])).collect();
    if items.iter().map(Vec::len).sum::<usize>() <= room.height {
        items.concat()
    } else {
        flowed(items, room.width, GAP)
    }
}
