//! Draws one box of the picture.

use unicode_width::UnicodeWidthStr;

use super::{is_own_name, one_line, spelled};
use crate::kernel::semantics::{Address, Field, Node};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Charset, Class, Doc, Line, Mark, Room, doc};

/// The rows of a box's top and bottom borders.
pub const BORDERS: usize = 2;
/// The columns of a row besides its text: `│▸` and `│`.
const ROW_ENDS: usize = 3;
/// The columns of a border besides its words: `╭ ` and ` ╮`.
const BORDER_ENDS: usize = 4;
/// A value that takes more lines than this is elided.
const TALLEST_FIELD: usize = 3;
const WIDEST_MEASURED: usize = 40;

#[derive(Clone)]
pub struct BoxContent {
    pub node: Node,
    /// The line of a closure's function, counted from 1.
    line: Option<usize>,
    /// Fields that have no row, and are only listed in the lower border.
    listed: Vec<Field>,
}

pub struct DrawnBox {
    pub address: Option<Address>,
    /// The name of the closure that the box shows.
    pub name: Option<String>,
    /// Whether the box says on which line the closure's function is.
    pub has_line: bool,
    /// The lines, including both borders.
    pub lines: Vec<Line>,
    pub pointers: Vec<Pointer>,
}

/// A field that can be drawn as an arrow.
pub struct Pointer {
    /// An index into the lines of the field's box.
    pub row: usize,
    pub target: Address,
    /// The line to show when the arrow is drawn.
    pub with_arrow: Line,
}

/// Returns whether the field only says something like `sort ↦ SORT`.
pub fn is_obvious(field: &Field) -> bool {
    field.variable.is_some_and(|variable| is_own_name(variable, &field.value))
}

impl BoxContent {
    pub fn new(node: Node, source: &Source) -> BoxContent {
        let line = node.function.as_ref().map(|function| source.line_of(function.place.start()) + 1);
        BoxContent { node, line, listed: Vec::new() }
    }

    /// Moves the obvious fields into the bottom border, except those that point to one of the `boxes`.
    pub fn tightened(mut self, boxes: &[Address]) -> BoxContent {
        let is_idle = |field: &mut Field| is_obvious(field) && field.points_to.is_none_or(|to| !boxes.contains(&to));
        self.listed = self.node.fields.extract_if(.., is_idle).collect();
        self
    }

    /// Returns three widths: the title is not cut, no field is wrapped, and the title includes the definition.
    pub fn widths(&self, charset: Charset) -> [usize; 3] {
        let width = |doc: &Doc| doc.whole_line(WIDEST_MEASURED, charset).map_or(WIDEST_MEASURED, |line| line.width());
        let least = width(&self.node.title) + BORDER_ENDS;
        let fields = self.node.fields.iter().map(|field| width(&text(field)) + ROW_ENDS);
        let ideal = fields.chain(self.call().map(|call| width(&call) + BORDER_ENDS)).fold(least, usize::max);
        [least, ideal, self.definition().map_or(ideal, |title| ideal.max(width(&title) + BORDER_ENDS))]
    }

    pub fn height(&self, room: Room) -> usize {
        BORDERS + self.node.fields.iter().map(|field| field_lines(field, room).len()).sum::<usize>()
    }

    /// Draws the box. Fields that do not fit are listed or counted in the bottom border.
    pub fn draw(&self, room: Room) -> DrawnBox {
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
        let styled = |line: Line| if node.is_garbage { line.dimmed() } else { line }.clipped(width, charset);
        let name = node.title.alias().filter(|_| node.function.is_some() && left_out == 0).map(String::from);
        DrawnBox { address: node.address, name, has_line, lines: lines.into_iter().map(styled).collect(), pointers }
    }

    /// Returns a closure's title, such as `A = fn u, line 4`.
    fn definition(&self) -> Option<Doc> {
        let (function, line) = self.node.function.as_ref().zip(self.line)?;
        Some(doc![&self.node.title, " = ", &function.head, ", ", line_number(line)])
    }

    /// Returns a call's title, such as `SORT [1, 2]`.
    fn call(&self) -> Option<Doc> {
        self.node.argument.as_ref().map(|argument| doc![&self.node.title, " ", argument])
    }

    /// Writes the fields as `step ↦ 10`, if the bottom border has nothing else to say.
    fn written_in_border(&self, fields: &[&Field]) -> Option<Doc> {
        let is_all = self.node.more_fields == 0 && (self.listed.is_empty() || self.node.function.is_some());
        let is_wanted = is_all && !fields.is_empty() && fields.iter().all(|field| !field.is_shadowed);
        is_wanted.then(|| Doc::joined(fields.iter().map(|field| text(field).marked(field.mark)), &", ".into()))
    }

    /// Lists the other notes that the bottom border could have, longest first.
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

    /// Splits the fields into those that get a row and the rest. Fields that the step uses and arrows come first.
    fn fields_by_room(&self, room: Room) -> (Vec<&Field>, Vec<&Field>) {
        let mut by_rank: Vec<_> = self.node.fields.iter().enumerate().rev().collect();
        let is_closure = self.node.function.is_some();
        by_rank.sort_by_key(|(_, field)| {
            let is_arrow = field.points_to.is_some() && !is_obvious(field);
            // A closure keeps the same rows at every step.
            (is_closure || field.mark == Mark::None, field.is_shadowed, !is_arrow, is_obvious(field))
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
    /// The style of the box's border.
    class: Class,
    room: Room,
}

impl Pen {
    fn sign(&self, sign: &str) -> Line {
        spelled(sign, self.class, self.room.charset)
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

    /// Draws a field as the start of an arrow: `│ c ●────┼`.
    fn arrow(&self, field: &Field) -> Line {
        let Room { width, charset, .. } = self.room;
        let name = field.variable.map_or(Doc::EMPTY, |name| doc![Doc::from(name).marked(field.mark), " "]);
        let dot = self.start(field).then(doc![name, "●"].line(width, charset));
        let wire = "─".repeat(width.saturating_sub(dot.width() + 1)) + "┼";
        dot.then(spelled(&wire, Class::Plain, charset)).clipped(width, charset)
    }

    fn start(&self, field: &Field) -> Line {
        self.sign("│").then(match field.mark {
            Mark::Read => spelled("▸", Class::Strong, self.room.charset),
            Mark::Result => spelled("◆", Class::Rule, self.room.charset),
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
    let elided = || vec![one_line(&text, room.width, room.charset)];
    let lines = text.whole_lines(room).unwrap_or_else(elided);
    lines.into_iter().map(|line| if field.is_shadowed { line.dimmed() } else { line }.marked(field.mark)).collect()
}
