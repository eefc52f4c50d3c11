//! One box of the picture, as lines.

use unicode_width::UnicodeWidthStr;

use super::spelt;
use crate::kernel::semantics::{Address, Field, Node};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Charset, Class, Doc, Line, Mark, Room, doc};

/// The rows of a box that hold no field.
pub const BORDERS: usize = 2;
/// What a row has besides its text: `│▸` and `│`.
const ROW_ENDS: usize = 3;
/// What a border has besides its words: `╭ ` and ` ╮`.
const BORDER_ENDS: usize = 4;
/// A value that takes more lines than this is elided.
const TALLEST_FIELD: usize = 3;
const WIDEST_MEASURED: usize = 40;

/// What a box is to show.
#[derive(Clone)]
pub struct Card {
    pub node: Node,
    /// The line of a closure's function, from 1.
    line: Option<usize>,
    /// Fields that have no row, and are only listed in the lower border.
    listed: Vec<Field>,
}

/// A box that has been drawn.
pub struct Frame {
    pub address: Option<Address>,
    /// The name of the closure that it shows.
    pub name: Option<String>,
    /// Whether it says on which line the closure's function is.
    pub has_line: bool,
    /// From its upper border to its lower one.
    pub lines: Vec<Line>,
    pub pointers: Vec<Pointer>,
}

/// A field that can be drawn as an arrow.
pub struct Pointer {
    /// Among the lines of its box.
    pub row: usize,
    pub target: Address,
    /// The row as it is when an arrow leaves it.
    pub with_arrow: Line,
}

/// Whether the field only says that `sort` is `SORT`.
pub fn goes_without_saying(field: &Field) -> bool {
    field.variable.zip(field.value.alias()).is_some_and(|(variable, name)| variable.as_str().to_uppercase() == name)
}

impl Card {
    pub fn new(node: Node, source: &Source) -> Card {
        let line = node.function.as_ref().map(|function| source.line_of(function.place.start()) + 1);
        Card { node, line, listed: Vec::new() }
    }

    /// Takes the row away from each field that says little, unless it points to one of the `boxes`.
    pub fn tightened(mut self, boxes: &[Address]) -> Card {
        let is_idle =
            |field: &mut Field| goes_without_saying(field) && field.points_to.is_none_or(|to| !boxes.contains(&to));
        self.listed = self.node.fields.extract_if(.., is_idle).collect();
        self
    }

    /// The columns that it needs so that nothing is cut, so that nothing is wrapped or left out, and for a full title.
    pub fn widths(&self, charset: Charset) -> [usize; 3] {
        let width = |doc: &Doc| doc.whole_line(WIDEST_MEASURED, charset).map_or(WIDEST_MEASURED, |line| line.width());
        let least = width(&self.node.title) + BORDER_ENDS;
        let fields = self.node.fields.iter().map(|field| width(&text(field)) + ROW_ENDS);
        let fair = fields.chain(self.call().map(|call| width(&call) + BORDER_ENDS)).fold(least, usize::max);
        [least, fair, self.definition().map_or(fair, |title| fair.max(width(&title) + BORDER_ENDS))]
    }

    pub fn height(&self, room: Room) -> usize {
        BORDERS + self.node.fields.iter().map(|field| field_lines(field, room).len()).sum::<usize>()
    }

    /// If the fields don't all fit in the room, the lower border has the others, or counts them.
    pub fn draw(&self, room: Room) -> Frame {
        let (node, Room { width, charset, .. }) = (&self.node, room);
        let pen = Pen { class: if node.is_in_use { Class::Strong } else { Class::Faint }, room };
        let fitting = |words: Doc| words.whole_line(width.saturating_sub(BORDER_ENDS), charset);
        let definition = self.definition().and_then(fitting);
        let title = definition.clone().or_else(|| self.call().and_then(fitting));
        let title = title
            .unwrap_or_else(|| node.title.line(width, charset).clipped(width.saturating_sub(BORDER_ENDS), charset));
        let (mut lines, mut pointers) = (vec![pen.border("╭", title, "╮")], Vec::new());
        let (kept, others) = self.fields_by_room(room);
        for field in &kept {
            let rows = pen.rows(field);
            let target = field.points_to.filter(|_| rows.len() == 1 && !field.is_shadowed);
            pointers.extend(target.map(|target| Pointer { row: lines.len(), target, with_arrow: pen.arrow(field) }));
            lines.extend(rows);
        }
        let in_border = self.written_in_border(&others).and_then(fitting);
        let left_out = if in_border.is_some() { 0 } else { node.more_fields + others.len() };
        let note = in_border.or_else(|| self.notes(left_out).into_iter().find_map(fitting));
        let line =
            self.line.filter(|_| definition.is_none() && note.is_none()).and_then(|line| fitting(line_number(line)));
        let has_line = definition.is_some() || line.is_some();
        lines.push(pen.border("╰", note.or(line).unwrap_or_default(), "╯"));
        let dressed = |line: Line| if node.is_garbage { line.set_back() } else { line }.clipped(width, charset);
        let name = node.title.alias().filter(|_| node.function.is_some() && left_out == 0).map(String::from);
        Frame { address: node.address, name, has_line, lines: lines.into_iter().map(dressed).collect(), pointers }
    }

    /// `A = fn u, line 4`
    fn definition(&self) -> Option<Doc> {
        let (function, line) = self.node.function.as_ref().zip(self.line)?;
        Some(doc![&self.node.title, " = ", &function.head, ", ", line_number(line)])
    }

    /// `SORT [1, 2]`
    fn call(&self) -> Option<Doc> {
        self.node.argument.as_ref().map(|argument| doc![&self.node.title, " ", argument])
    }

    /// `step ↦ 10`, if these fields are all that the box has left to say.
    fn written_in_border(&self, fields: &[&Field]) -> Option<Doc> {
        let is_all = self.node.more_fields == 0 && (self.listed.is_empty() || self.node.function.is_some());
        let is_wanted = is_all && !fields.is_empty() && fields.iter().all(|field| !field.is_shadowed);
        is_wanted.then(|| Doc::joined(fields.iter().map(|field| text(field).marked(field.mark)), &", ".into()))
    }

    /// What else the lower border may say, the fullest first.
    fn notes(&self, left_out: usize) -> Vec<Doc> {
        let count = |count: usize| Doc::text(format!("{count} more"), Class::Faint);
        let name = |field: &Field| field.variable.map_or(Doc::EMPTY, Doc::from).marked(field.mark);
        let listed = doc![Doc::faint("also "), Doc::joined(self.listed.iter().map(name), &", ".into())];
        let marked = self.listed.iter().find(|field| field.mark != Mark::None).map(|field| doc!["▸", name(field)]);
        match (left_out, self.listed.len()) {
            (0, 0) => self.node.is_garbage.then(|| Doc::faint("unused")).into_iter().collect(),
            // A closure's line matters more than the other functions that it calls.
            (0, _) if self.node.function.is_some() => Vec::new(),
            (0, all) => [listed].into_iter().chain(marked).chain([count(all)]).collect(),
            (_, all) => vec![count(left_out + all)],
        }
    }

    /// The fields that get a row, and the others. Arrows and what the step uses are the first to get one.
    fn fields_by_room(&self, room: Room) -> (Vec<&Field>, Vec<&Field>) {
        let mut by_rank: Vec<_> = self.node.fields.iter().enumerate().rev().collect();
        let is_closure = self.node.function.is_some();
        by_rank.sort_by_key(|(_, field)| {
            let is_arrow = field.points_to.is_some() && !goes_without_saying(field);
            // A closure keeps the same rows at every step.
            (is_closure || field.mark == Mark::None, field.is_shadowed, !is_arrow, goes_without_saying(field))
        });
        let mut left = room.height.saturating_sub(BORDERS);
        by_rank.retain(|(_, field)| left.checked_sub(field_lines(field, room).len()).map(|rest| left = rest).is_some());
        let (mut kept, mut others) = (Vec::new(), Vec::new());
        for (position, field) in self.node.fields.iter().enumerate() {
            let has_row = by_rank.iter().any(|(kept, _)| *kept == position);
            if has_row { kept.push(field) } else { others.push(field) }
        }
        (kept, others)
    }
}

/// Draws the lines of one box.
struct Pen {
    /// That of the box's own border.
    class: Class,
    room: Room,
}

impl Pen {
    fn sign(&self, sign: &str) -> Line {
        spelt(sign, self.class, self.room.charset)
    }

    fn border(&self, left: &str, words: Line, right: &str) -> Line {
        let space = Line::spaces(words.width().min(1));
        let start = self.sign(left).then(space.clone()).then(words).then(space);
        let rest = "─".repeat(self.room.width.saturating_sub(start.width() + right.width()));
        start.then(self.sign(&rest)).then(self.sign(right))
    }

    fn rows(&self, field: &Field) -> Vec<Line> {
        let starts = std::iter::once(self.start(field)).chain(std::iter::repeat(self.sign("│ ")));
        let row = |(start, text): (Line, Line)| {
            start.then(text).padded(self.room.width.saturating_sub(1)).then(self.sign("│"))
        };
        starts.zip(field_lines(field, self.room)).map(row).collect()
    }

    /// `│ c ●────┼`
    fn arrow(&self, field: &Field) -> Line {
        let Room { width, charset, .. } = self.room;
        let name = field.variable.map_or(Doc::EMPTY, |name| doc![Doc::from(name).marked(field.mark), " "]);
        let dot = self.start(field).then(doc![name, "●"].line(width, charset));
        let wire = "─".repeat(width.saturating_sub(dot.width() + 1)) + "┼";
        dot.then(spelt(&wire, Class::Plain, charset)).clipped(width, charset)
    }

    fn start(&self, field: &Field) -> Line {
        self.sign("│").then(match field.mark {
            Mark::Read => spelt("▸", Class::Strong, self.room.charset),
            Mark::Result => spelt("◆", Class::Rule, self.room.charset),
            _ => Line::spaces(1),
        })
    }
}

fn line_number(line: usize) -> Doc {
    format!("line {line}").into()
}

fn text(field: &Field) -> Doc {
    field.variable.map_or(field.value.clone(), |variable| doc![variable, " ↦ ", &field.value])
}

fn field_lines(field: &Field, room: Room) -> Vec<Line> {
    let height = TALLEST_FIELD.min(room.height.saturating_sub(BORDERS)).max(1);
    let (room, text) = (Room { width: room.width.saturating_sub(ROW_ENDS), height, ..room }, text(field));
    let elided = || vec![text.line(room.width, room.charset).clipped(room.width, room.charset)];
    let lines = text.whole_lines(room).unwrap_or_else(elided);
    lines.into_iter().map(|line| if field.is_shadowed { line.set_back() } else { line }.marked(field.mark)).collect()
}
