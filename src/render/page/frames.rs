//! A program's steps, as data for the page's script.
//!
//! Little changes from one step to the next. So each piece, line and pane is stored once, and then used by its number.

use std::collections::BTreeMap;
use std::hash::Hash;

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::deflate::{CompressionLevel, compress_to_vec};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthChar;

use super::escape;
use crate::kernel::text::{Class, Line, Mark, Piece, Tie};

/// The width of a side in columns: alone on a wide screen, as one of two on a wide screen, and on a phone.
const ALONE: u16 = 100;
const PAIRED: u16 = 60;
const NARROW: u16 = 44;
/// The number of colours that the style sheet has for a rule's metavariables.
const TIES: u8 = 4;
/// Data with more bytes than this is compressed. Smaller data stays as text, which can be searched.
const LONGEST_PLAIN: usize = 400_000;

/// The panes of one step, at one width.
pub struct Frame {
    /// The language, the semantics and the type.
    pub heading: Line,
    /// There is one entry for each side.
    pub sides: Vec<SideFrame>,
}

pub struct SideFrame {
    /// The label tells one side from the other, when there are two.
    pub label: Line,
    pub width: u16,
    pub height: u16,
    pub panes: Vec<Pane>,
}

pub struct Pane {
    /// The column, row, width and height. They include the borders, which neighbouring panes share.
    pub place: [u16; 4],
    pub heading: Line,
    pub lines: Vec<Line>,
}

/// Gives each distinct item a number, in the order in which the items were added.
#[derive(Default)]
struct Pool<T>(FxHashMap<T, usize>);

#[derive(Default)]
pub struct Frames {
    /// The CSS classes of a piece.
    looks: Pool<String>,
    /// Each piece is a text and the number of its CSS classes.
    pieces: Pool<(String, usize)>,
    /// Each line is a list of pieces.
    lines: Pool<Vec<usize>>,
    /// Each place is a column, a row, a width and a height.
    places: Pool<[u16; 4]>,
    /// Each pane is a place, a title line, and then its lines.
    panes: Pool<Vec<usize>>,
    /// For each step, a wide frame and a narrow one.
    steps: Vec<Value>,
    /// The number of each of those steps. With `--by`, the steps between two stops are left out.
    numbers: Vec<u64>,
    /// The width of each character that does not take exactly one column.
    widths: BTreeMap<char, usize>,
}

impl Frames {
    /// Adds a step. `take` lays the step out for a given width of each side.
    pub fn record(&mut self, step: u64, is_paired: bool, mut take: impl FnMut(u16) -> Frame) {
        let widths = [if is_paired { PAIRED } else { ALONE }, NARROW];
        let both = widths.map(|width| self.frame(take(width)));
        self.steps.push(json!(both));
        self.numbers.push(step);
    }

    /// Returns a `script` element that holds the data.
    pub fn finish(self) -> String {
        let data = escape::json(&json!({
            "looks": self.looks.in_order(),
            "pieces": self.pieces.in_order(),
            "lines": self.lines.in_order(),
            "places": self.places.in_order(),
            "panes": self.panes.in_order(),
            "widths": self.widths,
            "steps": self.steps,
            "numbers": self.numbers,
        }));
        if data.len() <= LONGEST_PLAIN {
            return format!(r#"<script type="application/json">{data}</script>"#);
        }
        let packed = BASE64_STANDARD.encode(compress_to_vec(data.as_bytes(), CompressionLevel::DefaultLevel as u8));
        format!(r#"<script type="application/deflate">{packed}</script>"#)
    }

    /// A frame is the heading, followed by the place, the label and the panes of each side.
    fn frame(&mut self, Frame { heading, sides }: Frame) -> Value {
        let heading = json!(self.line(heading));
        let side = |SideFrame { label, width, height, panes }: SideFrame| {
            let start = [self.places.add([0, 0, width, height]), self.line(label)];
            start.into_iter().chain(panes.into_iter().map(|pane| self.pane(pane))).collect::<Value>()
        };
        [heading].into_iter().chain(sides.into_iter().map(side)).collect()
    }

    fn pane(&mut self, Pane { place, heading, mut lines }: Pane) -> usize {
        let start = [self.places.add(place), self.line(heading)];
        while lines.pop_if(|line| line.is_blank()).is_some() {}
        let pane = start.into_iter().chain(lines.into_iter().map(|line| self.line(line))).collect();
        self.panes.add(pane)
    }

    fn line(&mut self, line: Line) -> usize {
        let pieces = line.trimmed().0.into_iter().filter(|piece| !piece.text.is_empty()).map(|piece| {
            self.widths.extend(piece.text.chars().filter_map(|c| Some((c, c.width().filter(|width| *width != 1)?))));
            let css_classes = self.looks.add(css_classes(&piece));
            self.pieces.add((piece.text, css_classes))
        });
        let pieces = pieces.collect();
        self.lines.add(pieces)
    }
}

fn css_classes(Piece { class, mark, tie, .. }: &Piece) -> String {
    let class = match class {
        Class::Plain | Class::Name | Class::Free | Class::Emphasis | Class::Code | Class::Link => None,
        Class::Keyword => Some("keyword"),
        Class::Constant => Some("constant"),
        Class::Type => Some("type"),
        Class::Alias => Some("name"),
        Class::Comment | Class::Dimmed => Some("aside"),
        Class::Faint | Class::Border => Some("faint"),
        Class::Strong => Some("strong"),
        Class::Rule | Class::Good => Some("rule"),
        Class::Bad => Some("bad"),
    };
    let mark = match mark {
        Mark::None | Mark::Anchor => None,
        Mark::Focus => Some("focus"),
        Mark::Result => Some("result"),
        Mark::Read => Some("read"),
        Mark::Error => Some("error"),
    };
    let tie = tie.map(|Tie(nth)| format!("tie{}", nth % TIES));
    [class, mark, tie.as_deref()].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

impl<T: Hash + Eq> Pool<T> {
    fn add(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    fn in_order(self) -> Vec<T> {
        let mut items: Vec<_> = self.0.into_iter().collect();
        items.sort_unstable_by_key(|(_, nth)| *nth);
        items.into_iter().map(|(item, _)| item).collect()
    }
}
