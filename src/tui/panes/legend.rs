//! What the names in sight stand for: in the Source margin, in `where` lines, or in the Names pane.

use std::collections::VecDeque;
use std::ops::Range;

use super::canvas::{Canvas, Content, Target, flowed, hung, spelt};
use super::margin::Margin;
use crate::naming::{Meaning, Names};
use crate::syntax::Source;
use crate::text::{Class, Doc, Kind, Line, Room, doc};
use crate::tui::layout::Need;

/// No screen has room to explain more names than this.
const MOST_TOLD: usize = 40;
const TALLEST_DEFINITION: usize = 3;
/// How many of its words say where in a line a phrase begins.
const OPENING_WORDS: usize = 2;
const LONGEST_OPENING: usize = 16;
const GAP: usize = 3;
const WHERE: &str = " where ";
/// The rows that are asked for before any other pane has all that it could use.
const FAIR_ROWS: usize = 4;

pub const NAMES_WIDTH: Need = Need { least: 22, fair: 26, full: 64, pressing: 22 };

/// The names on a screen.
#[derive(Clone, Default)]
pub struct Sight {
    /// Those that matter most to the step come first.
    pub seen: Vec<String>,
    /// Those whose meaning a pane shows.
    pub explained: Vec<String>,
    /// Whether a pane has the code, with a label on each block.
    pub lists_code: bool,
    pub margin: Margin,
}

pub struct Legend<'a> {
    pub sight: &'a Sight,
    pub names: &'a Names,
    pub source: &'a Source,
}

#[derive(Clone, Copy, PartialEq)]
enum Telling {
    /// Definitions, even of a few lines.
    Full,
    /// Definitions of one line.
    Plain,
    /// Whatever is shortest.
    Brief,
}

/// Each name with its lines, and the margin with the labels that those rely on.
struct Told {
    entries: Vec<(Meaning, Vec<Line>)>,
    margin: Margin,
}

impl Sight {
    /// The same names, with no other pane to help explain them.
    pub fn by_itself(self) -> Sight {
        Sight { seen: self.seen, ..Sight::default() }
    }
}

impl Legend<'_> {
    pub fn pane_need(&self, room: Room) -> Need {
        let [brief, plain] = [Telling::Brief, Telling::Plain].map(|telling| self.height(telling, inset(room, 1)));
        Need { pressing: brief, ..Need::scrolling(1, brief.min(FAIR_ROWS), plain.max(brief)) }
    }

    pub fn where_need(&self, room: Room) -> Need {
        let room = inset(room, WHERE.len());
        let [brief, plain] = [Telling::Brief, Telling::Plain].map(|telling| self.height(telling, room));
        Need::rigid(brief.min(1), brief.min(FAIR_ROWS), plain.min(FAIR_ROWS))
    }

    pub fn pane(&self, canvas: &mut Canvas) -> (Content, Margin) {
        let room = inset(canvas.room, 1);
        let Some(_) = canvas.scroll else {
            let (lines, margin) = self.within(&[Telling::Full, Telling::Plain], room);
            return (Content { lines: hung(Line::spaces(1), lines), ..Content::default() }, margin);
        };
        let Told { mut entries, margin } = self.tell(Telling::Full, room);
        entries.sort_by_key(|(meaning, _)| order(meaning));
        let owners: Vec<_> = entries.iter().flat_map(|(meaning, lines)| lines.iter().map(move |_| meaning)).collect();
        let content =
            canvas.scrolled(hung(Line::spaces(1), entries.iter().flat_map(|(_, lines)| lines.clone()).collect()));
        let at_top = owners.get(canvas.scroll.unwrap_or(0).unsigned_abs());
        (Content { at_cursor: at_top.map(|meaning| Target::Name(meaning.name.clone())), ..content }, margin)
    }

    pub fn where_lines(&self, room: Room) -> (Vec<Line>, Margin) {
        let (lines, margin) = self.within(&[Telling::Plain], inset(room, WHERE.len()));
        (hung(spelt(WHERE, Class::Faint, room.charset), lines), margin)
    }

    fn height(&self, telling: Telling, room: Room) -> usize {
        set(&self.tell(telling, room).entries, None, Room { height: 0, ..room }).len()
    }

    /// The first of the tellings that fits, or else as many as fit of the briefest.
    fn within(&self, tellings: &[Telling], room: Room) -> (Vec<Line>, Margin) {
        let fitting = |Told { entries, margin }| {
            Some((set(&entries, None, room), margin)).filter(|(lines, _)| lines.len() <= room.height)
        };
        tellings.iter().find_map(|telling| fitting(self.tell(*telling, room))).unwrap_or_else(|| {
            let Told { entries, margin } = self.tell(Telling::Brief, room);
            let first = |kept| {
                let more = Some(entries.len() - kept).filter(|more| *more > 0);
                set(
                    &entries[..kept],
                    more.map(|more| spelt(&format!("{more} more: press u"), Class::Faint, room.charset)),
                    room,
                )
            };
            ((0..=entries.len()).rev().map(first).find(|lines| lines.len() <= room.height).unwrap_or_default(), margin)
        })
    }

    /// Those in sight, and then those that come into sight in the telling.
    fn tell(&self, telling: Telling, room: Room) -> Told {
        let mut told = Told { entries: Vec::new(), margin: self.sight.margin.clone() };
        let (mut pending, mut known) = (VecDeque::from(self.sight.seen.clone()), self.sight.explained.clone());
        while let Some(name) = pending.pop_front().filter(|_| told.entries.len() < MOST_TOLD) {
            let Some(meaning) = self.names.meaning(&name).filter(|_| !known.contains(&name)) else { continue };
            known.push(name);
            let is_labelled = told.margin.claim(&meaning.name, self.labelled_origin(&meaning));
            if let Some(lines) = self.entry(&meaning, telling, is_labelled, room) {
                pending.extend(lines.iter().flat_map(Line::aliases).map(String::from));
                told.entries.push((meaning, lines));
            }
        }
        told
    }

    /// A label beside a line says enough only of something whose start and end are plain to see.
    fn labelled_origin<'m>(&self, meaning: &'m Meaning) -> Option<&'m Range<usize>> {
        let is_marked_off = !matches!(meaning.kind, Kind::Expression | Kind::Statement | Kind::Code);
        meaning.origin.as_ref().filter(|_| is_marked_off)
    }

    /// `None` if nothing more need be said.
    fn entry(&self, meaning: &Meaning, telling: Telling, is_labelled: bool, room: Room) -> Option<Vec<Line>> {
        let in_lines = |text: &Doc, height| meaning.equation(text).whole_lines(Room { height, ..room });
        let is_told_by_label = is_labelled && meaning.captured.is_empty();
        let is_listed = meaning.kind == Kind::Code && self.sight.lists_code;
        let is_told = is_told_by_label || is_listed;
        let definition = match (telling, meaning.kind) {
            (Telling::Brief, _) | (_, Kind::Assertion(_) | Kind::Counterpart(_)) if is_told => return None,
            (_, Kind::Counterpart(_)) => None,
            (Telling::Full, _) => in_lines(&meaning.definition, TALLEST_DEFINITION),
            (Telling::Plain | Telling::Brief, _) => in_lines(&meaning.definition, 1),
        };
        let is_in_sight = |name: &str| self.sight.seen.iter().any(|seen| seen == name);
        let update = || {
            in_lines(meaning.update.as_ref()?, 1).filter(|lines| lines.iter().flat_map(Line::aliases).all(is_in_sight))
        };
        let gloss = || in_lines(&self.gloss(meaning)?, TALLEST_DEFINITION);
        let size = |lines: &Vec<Line>| lines.iter().map(Line::width).sum::<usize>();
        match definition {
            Some(definition) if telling == Telling::Brief => {
                [Some(definition), update(), gloss()].into_iter().flatten().min_by_key(size)
            }
            Some(definition) => Some(definition),
            None if is_told => None,
            None => update()
                .or_else(gloss)
                .or_else(|| in_lines(&meaning.definition, TALLEST_DEFINITION))
                .or_else(|| in_lines(&meaning.outline, TALLEST_DEFINITION))
                .or_else(|| Some(meaning.equation(&meaning.outline).filled(Room { height: 1, ..room }))),
        }
    }

    /// Where it is in the program, and what has been put into it: `lines 3–4, with y ↦ 5`.
    fn gloss(&self, meaning: &Meaning) -> Option<Doc> {
        let (Range { start, end }, source) = (meaning.origin.clone()?, self.source);
        let text = source.text().get(start..end)?;
        let place = match [start, end.saturating_sub(1).max(start)].map(|offset| source.line_of(offset) + 1) {
            [first, last] if first == last => format!("line {first}"),
            [first, last] => format!("lines {first}–{last}"),
        };
        let before = &source.text()[source.line_span(source.line_of(start)).start()..start];
        let opening = text.split_whitespace().take(OPENING_WORDS).collect::<Vec<_>>().join(" ");
        let opening = Doc::text(&opening[..opening.floor_char_boundary(LONGEST_OPENING)], Class::Name);
        let from = if before.trim_matches([' ', '\t', '(', '{']).is_empty() {
            Doc::EMPTY
        } else {
            doc![" from `", opening, "`"]
        };
        let what = if meaning.kind == Kind::Code { "the code of " } else { "" };
        let captured = meaning.captured.iter().map(|(name, value)| doc![Doc::Break(2), *name, " ↦ ", value]);
        let with = if meaning.captured.is_empty() { "" } else { " with" };
        Some(doc![what, place, from, with, Doc::joined(captured, &",".into())])
    }
}

fn inset(room: Room, columns: usize) -> Room {
    Room { width: room.width.saturating_sub(columns), ..room }
}

/// By letter and then by number, so that a name keeps its place from step to step.
fn order(meaning: &Meaning) -> (String, usize, String) {
    let stem = meaning.name.trim_end_matches(|c: char| !c.is_alphabetic());
    (stem.to_owned(), meaning.name.len(), meaning.name.clone())
}

/// One to a line if there is the height for that.
fn set(entries: &[(Meaning, Vec<Line>)], last: Option<Line>, room: Room) -> Vec<Line> {
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|(meaning, _)| order(meaning));
    let items: Vec<_> =
        entries.into_iter().map(|(_, lines)| lines.clone()).chain(last.map(|last| vec![last])).collect();
    if items.iter().map(Vec::len).sum::<usize>() <= room.height {
        items.concat()
    } else {
        flowed(items, room.width, GAP)
    }
}
