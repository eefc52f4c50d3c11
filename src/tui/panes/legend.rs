//! What the names in sight stand for: in the Source margin, and in either `where` lines or the Names pane.

use std::collections::VecDeque;

use super::canvas::{Canvas, Content, Pictured, Target, flowed, hung, spelt};
use super::entry::{Entry, Telling};
use super::margin::Margin;
use crate::kernel::naming::Names;
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Line, NameableKind, Room};
use crate::tui::layout::Need;

/// No screen has room to explain more names than this.
const MOST_TOLD: usize = 40;
const GAP: usize = 3;
/// The rows that are asked for before any other pane has all that it could use.
const FAIR_ROWS: usize = 4;
/// Other panes scroll before definitions get fewer rows than this.
const LEAST_ROWS: usize = 3;

pub const NAMES_WIDTH: Need = Need { least: 22, fair: 28, full: 64, pressing: 22 };

/// The names on a screen.
#[derive(Clone, Default)]
pub struct Sight {
    /// Those that matter most to the step come first.
    pub seen: Vec<String>,
    /// Those whose meaning is shown.
    pub explained: Vec<String>,
    pub pictured: Vec<Pictured>,
    pub has_picture: bool,
    /// Whether a pane has the code, with a label on each block.
    pub lists_code: bool,
    pub margin: Margin,
}

pub struct Legend<'a> {
    pub sight: &'a mut Sight,
    pub names: &'a Names,
    pub source: &'a Source,
}

/// Where a legend is set.
#[derive(Clone, Copy, PartialEq)]
pub enum Spot {
    NamesPane,
    /// At the foot of another pane.
    WhereLines,
}

/// A name, and the lines that say what it means.
type Told = (String, Vec<Line>);

impl Spot {
    fn lead(self) -> &'static str {
        if self == Spot::NamesPane { " " } else { " where " }
    }

    fn inside(self, room: Room) -> Room {
        Room { width: room.width.saturating_sub(self.lead().len()), ..room }
    }
}

impl Legend<'_> {
    pub fn need(&self, spot: Spot, room: Room) -> Need {
        let room = Room { height: 0, ..spot.inside(room) };
        let rows = |telling| set(&self.tell(telling, room).0, None, room).len();
        let (brief, plain) = (rows(Telling::Brief), rows(Telling::Plain));
        let least = if brief > 1 { rows(Telling::Terse).min(brief).min(LEAST_ROWS) } else { brief };
        match spot {
            Spot::NamesPane => {
                Need { pressing: brief, ..Need::scrolling(least.max(1), brief.min(FAIR_ROWS), plain.max(brief)) }
            }
            Spot::WhereLines => Need::rigid(least, brief.min(FAIR_ROWS), plain.min(FAIR_ROWS)),
        }
    }

    /// The fullest telling that fits, or else as much as fits of the briefest. If some names are left out, `…`
    /// stands after the others.
    pub fn lines(&mut self, spot: Spot, room: Room) -> Vec<Line> {
        let room = spot.inside(room);
        let fits = |told: &[Told], more| set(told, more, room).len() <= room.height;
        let fullest = (spot == Spot::NamesPane).then_some(Telling::Full);
        let tellings = fullest.into_iter().chain([Telling::Plain, Telling::Brief, Telling::Terse]);
        let whole = tellings.map(|telling| self.tell(telling, room)).find(|(told, _)| fits(told, None));
        let (all, margin) = whole.unwrap_or_else(|| self.tell(Telling::Terse, room));
        let more = |kept: &[Told]| (kept.len() < all.len()).then(|| spelt("…", Class::Faint, room.charset));
        let (mut kept, is_whole) = (Vec::new(), fits(&all, None));
        for told in &all {
            kept.push(told.clone());
            if !is_whole && !fits(&kept, more(&kept)) {
                kept.pop();
            }
        }
        // The start of the first definition says more than nothing does.
        let lines = match all.first().filter(|_| kept.is_empty()) {
            Some((_, first)) => [first.clone(), vec![Line::default()]].concat(),
            None => set(&kept, more(&kept), room),
        };
        self.sight.margin = margin;
        let hint = self.marks_hint(room).filter(|hint| lines.len() + hint.len() <= room.height);
        let lines = Line::first([lines, hint.unwrap_or_default()].concat(), room);
        hung(spelt(spot.lead(), Class::Faint, room.charset), lines)
    }

    /// What `‹ ›` mean, if they are in sight. It asks for no room, and is shown only in rows that would be empty.
    fn marks_hint(&self, room: Room) -> Option<Vec<Line>> {
        let has_marks = |name: &String| self.names.meaning(name).is_some_and(|meaning| meaning.is_application);
        let hint = || Canvas::plain(room).prose("‹f v› is the function that f v returned", Class::Faint);
        self.sight.seen.iter().any(has_marks).then(hint)
    }

    /// The Names pane with the focus: all of them, to be scrolled through.
    pub fn scrolled(&mut self, canvas: &mut Canvas) -> Content {
        let (mut all, margin) = self.tell(Telling::Whole, Spot::NamesPane.inside(canvas.room));
        all.sort_by_key(order);
        self.sight.explained.extend(all.iter().map(|(name, _)| name.clone()));
        self.sight.margin = margin;
        let (owners, mut lines): (Vec<_>, Vec<_>) =
            all.iter().flat_map(|(name, lines)| lines.iter().map(move |line| (name, line.clone()))).unzip();
        lines.extend(all.is_empty().then(|| canvas.text("no name needs explaining at this step", Class::Faint)));
        let content = canvas.scrolled(hung(Line::spaces(Spot::NamesPane.lead().len()), lines));
        let at_top = owners.get(canvas.scroll.unwrap_or(0).unsigned_abs());
        Content { at_cursor: at_top.map(|name| Target::Name(name.to_string())), ..content }
    }

    /// Those in sight, and then those that come into sight in the telling, with the labels that it relies on.
    fn tell(&self, telling: Telling, room: Room) -> (Vec<Told>, Margin) {
        let (mut told, mut margin) = (Vec::new(), self.sight.margin.clone());
        let (mut pending, mut known) = (VecDeque::from(self.sight.seen.clone()), self.sight.explained.clone());
        let in_sight: Vec<_> = self.sight.seen.iter().filter_map(|name| self.names.meaning(name)).collect();
        while let Some(name) = pending.pop_front().filter(|_| told.len() < MOST_TOLD) {
            let Some(meaning) = (!known.contains(&name)).then(|| self.names.meaning(&name)).flatten() else { continue };
            pending.extend(self.names.mentioned_in(&name));
            // A label beside a line says enough only of something whose start and end are plain to see.
            let is_labelled = match meaning.kind {
                NameableKind::Expression | NameableKind::Statement => false,
                NameableKind::Code => self.sight.lists_code,
                _ if meaning.is_application => false,
                _ => margin.claim(&name, meaning.origin.as_ref()),
            };
            let (source, sight) = (self.source, &*self.sight);
            let entry =
                Entry { meaning: &meaning, source, is_labelled, sight, in_sight: &in_sight, names: self.names, room };
            if let Some(lines) = entry.lines(telling) {
                pending.extend(lines.iter().flat_map(Line::aliases).map(String::from));
                told.push((name.clone(), lines));
            }
            known.push(name);
        }
        (told, margin)
    }
}

/// By letter and then by number, so that a name keeps its place from step to step.
fn order((name, _): &Told) -> (String, usize, String) {
    (name.trim_end_matches(|c: char| !c.is_alphabetic()).to_owned(), name.len(), name.clone())
}

/// One to a line if there is the height for that.
fn set(told: &[Told], last: Option<Line>, room: Room) -> Vec<Line> {
    let mut told = told.to_vec();
    told.sort_by_cached_key(order);
    let items: Vec<_> = told.into_iter().map(|(_, lines)| lines).chain(last.map(|last| vec![last])).collect();
    if items.iter().map(Vec::len).sum::<usize>() <= room.height {
        items.concat()
    } else {
        flowed(items, room.width, GAP)
    }
}
