//! One box of the picture, as lines.

use unicode_width::UnicodeWidthStr;

use crate::semantics::{Address, Field, Node};
use crate::text::{Charset, Class, Doc, Line, Mark, Room, doc};
use crate::tui::panes::canvas::spelt;

/// The rows of a box that hold no field.
pub const BORDERS: usize = 2;
/// What a row has besides its text: `│▸` and `│`.
const ROW_ENDS: usize = 3;
/// What a border has besides its words: `╭ ` and ` ╮`.
const BORDER_ENDS: usize = 4;
/// A value that takes more lines than this is elided.
const TALLEST_FIELD: usize = 3;
const WIDEST_MEASURED: usize = 40;

pub struct Frame {
    pub address: Option<Address>,
    /// The name that it has for a title.
    pub name: Option<String>,
    pub has_subtitle: bool,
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

/// The columns that the box needs so that nothing is cut or wrapped: without its subtitle, and with it.
pub fn widths(node: &Node, charset: Charset) -> (usize, usize) {
    let width = |doc: &Doc| doc.whole_line(WIDEST_MEASURED, charset).map_or(WIDEST_MEASURED, |line| line.width());
    let fields = node.fields.iter().map(|field| width(&text(field)) + ROW_ENDS);
    let plain = fields.fold(width(&node.title) + BORDER_ENDS, usize::max);
    (plain, full_title(node).map_or(plain, |title| plain.max(width(&title) + BORDER_ENDS)))
}

pub fn height(node: &Node, room: Room) -> usize {
    BORDERS + node.fields.iter().map(|field| field_lines(field, room).len()).sum::<usize>()
}

/// Whether the field only says that `sort` is `SORT`.
pub fn goes_without_saying(field: &Field) -> bool {
    field.variable.zip(field.value.alias()).is_some_and(|(variable, name)| variable.as_str().to_uppercase() == name)
}

impl Frame {
    /// If the fields don't all fit in the room, the lower border counts those that are left out.
    pub fn of(node: &Node, room: Room) -> Frame {
        let Room { width, charset, .. } = room;
        let class = if node.is_in_use { Class::Strong } else { Class::Faint };
        let sign = |sign: &str| spelt(sign, class, charset);
        let border = |left: &str, words: Line, right: &str| {
            let start = if words.width() > 0 {
                sign(left).then(Line::spaces(1)).then(words).then(Line::spaces(1))
            } else {
                sign(left)
            };
            let rest = "─".repeat(width.saturating_sub(start.width() + right.width()));
            start.then(sign(&rest)).then(sign(right))
        };
        let inside = width.saturating_sub(BORDER_ENDS);
        let titled = full_title(node).and_then(|title| title.whole_line(inside, charset));
        let mut has_subtitle = titled.is_some();
        let title = titled.unwrap_or_else(|| node.title.line(inside, charset).clipped(inside, charset));
        let (mut lines, mut pointers) = (vec![border("╭", title, "╮")], Vec::new());
        let kept = kept_fields(node, room);
        for field in &kept {
            let start = sign("│").then(pointer(field.mark, charset));
            let own = field_lines(field, room);
            if let (Some(target), [_], false) = (field.points_to, &own[..], field.is_shadowed) {
                let name = field.variable.map_or(Line::default(), |name| {
                    Doc::from(name).line(width, charset).marked(field.mark).then(Line::spaces(1))
                });
                let dot = start.clone().then(name).then(spelt("●", Class::Plain, charset));
                let wire = "─".repeat(width.saturating_sub(dot.width() + 1)) + "┼";
                pointers.push(Pointer {
                    row: lines.len(),
                    target,
                    with_arrow: dot.then(spelt(&wire, Class::Plain, charset)),
                });
            }
            let starts = std::iter::once(start).chain(std::iter::repeat(sign("│ ")));
            lines.extend(
                starts.zip(own).map(|(start, text)| start.then(text).padded(width.saturating_sub(1)).then(sign("│"))),
            );
        }
        let footing = match node.more_fields + node.fields.len() - kept.len() {
            0 if node.is_garbage => Some(Doc::faint("lost")),
            0 => node.subtitle.clone().filter(|_| !has_subtitle),
            more => Some(Doc::text(format!("+{more}"), Class::Faint)),
        };
        let footing = footing.and_then(|footing| footing.whole_line(inside, charset));
        has_subtitle |= footing.is_some() && kept.len() == node.fields.len() && node.subtitle.is_some();
        lines.push(border("╰", footing.unwrap_or_default(), "╯"));
        let dressed = |line: Line| if node.is_garbage { line.set_back() } else { line }.clipped(width, charset);
        let name = node.title.alias().map(String::from);
        Frame { address: node.address, name, has_subtitle, lines: lines.into_iter().map(dressed).collect(), pointers }
    }
}

/// `A = fn u, line 4`
fn full_title(node: &Node) -> Option<Doc> {
    node.subtitle.as_ref().map(|subtitle| doc![&node.title, " = ", subtitle])
}

/// Those that matter most to the step, in their own order.
fn kept_fields(node: &Node, room: Room) -> Vec<&Field> {
    let mut by_rank: Vec<_> = node.fields.iter().enumerate().rev().collect();
    by_rank.sort_by_key(|(_, field)| {
        (
            field.mark == Mark::None,
            field.is_shadowed,
            goes_without_saying(field) && field.points_to.is_none(),
            goes_without_saying(field),
        )
    });
    let mut left = room.height.saturating_sub(BORDERS);
    by_rank.retain(|(_, field)| left.checked_sub(field_lines(field, room).len()).map(|rest| left = rest).is_some());
    by_rank.sort_by_key(|(position, _)| *position);
    by_rank.into_iter().map(|(_, field)| field).collect()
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

fn pointer(mark: Mark, charset: Charset) -> Line {
    match mark {
        Mark::Read => spelt("▸", Class::Strong, charset),
        Mark::Result => spelt("◆", Class::Rule, charset),
        _ => Line::spaces(1),
    }
}
