//! Fits a document into a number of columns, by replacing some subterms with `…`.
//!
//! At first every lazy subterm is `…`, as in `if … then … else …` with the redex in the condition. The subterms are
//! then unfolded, nearest to the redex first. An unfolding that does not fit is undone, which may leave
//! `if 1 < 2 then x else …`. So the cost depends on the room, and not on the size of the term.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use unicode_width::UnicodeWidthStr;

use super::{Charset, Class, Doc, Mark, Piece, Tie};
use crate::kernel::data::deep;

/// A document after elision. Each subterm is a group of parts, and group 0 is the whole document.
pub struct Elided {
    pub groups: Vec<Vec<Part>>,
    pub is_complete: bool,
}

pub enum Part {
    Text(Piece),
    /// A possible line break, with its indent, and the style of the space that is printed if the line does not break.
    Break(u8, Piece),
    Group(usize),
}

/// The most frames of an evaluation context that are ever shown.
const MAX_FRAMES: usize = 400;
/// A printed frame needs at least this many columns.
const NARROWEST_FRAME: usize = 3;

pub fn elide(doc: &Doc, columns: usize, charset: Charset) -> Elided {
    let mut most_frames = (columns / NARROWEST_FRAME).min(MAX_FRAMES);
    let mut fitter = Fitter::start(doc, columns, most_frames, charset);
    if fitter.depth <= most_frames && fitter.width <= columns {
        let spine_is_short = fitter.width <= columns / 2 || fitter.depth == 0;
        let whole = fitter.finish();
        if whole.is_complete || spine_is_short {
            return whole;
        }
        fitter = Fitter::start(doc, columns, most_frames, charset);
    }
    // Show fewer frames, until half of the room is left for the redex and its neighbours.
    while fitter.width > columns / 2 && most_frames.min(fitter.depth) > 0 {
        most_frames = most_frames.min(fitter.depth);
        most_frames = (most_frames * (columns / 2) / fitter.width).min(most_frames - 1);
        fitter = Fitter::start(doc, columns, most_frames, charset);
    }
    fitter.finish()
}

#[derive(Default)]
struct Fitter {
    columns: usize,
    most_frames: usize,
    charset: Charset,
    groups: Vec<Vec<Part>>,
    /// The subterms that are still `…`. An entry is `None` once it has been tried, or its parent has been folded again.
    folded: Vec<Option<Folded>>,
    /// The distance from the redex, and the index, of each entry in `folded`.
    nearest: BinaryHeap<Reverse<(usize, usize)>>,
    width: usize,
    /// The number of frames in the deepest evaluation context that was found.
    depth: usize,
    is_complete: bool,
}

struct Folded {
    group: usize,
    highlight: Highlight,
    subterm: Doc,
}

/// The mark and the tie that a part inherits from the document around it.
#[derive(Clone, Copy, Default)]
struct Highlight {
    mark: Mark,
    tie: Option<Tie>,
}

impl Highlight {
    fn on(self, text: String, class: Class) -> Piece {
        Piece { text, class, mark: self.mark, tie: self.tie }
    }
}

impl Fitter {
    fn start(doc: &Doc, columns: usize, most_frames: usize, charset: Charset) -> Fitter {
        let groups = vec![Vec::new()];
        let mut fitter = Fitter { columns, most_frames, charset, groups, is_complete: true, ..Fitter::default() };
        fitter.add(doc, 0, Highlight::default(), 0);
        fitter
    }

    fn finish(mut self) -> Elided {
        let ellipsis = self.charset.spell("…").width();
        while let Some(Reverse((distance, index))) = self.nearest.pop() {
            let Some(Folded { group, highlight, subterm }) = self.folded[index].take() else { continue };
            let (width, first_child) = (self.width, self.folded.len());
            let dots = std::mem::take(&mut self.groups[group]);
            self.width -= ellipsis;
            self.add(&subterm.unfolded().unwrap_or_default(), group, highlight, distance + 1);
            if self.width > self.columns.max(width) {
                self.groups[group] = dots;
                self.folded[first_child..].fill_with(|| None);
                (self.width, self.is_complete) = (width, false);
            }
        }
        Elided { groups: self.groups, is_complete: self.is_complete }
    }

    fn add(&mut self, doc: &Doc, group: usize, highlight: Highlight, distance: usize) {
        match doc {
            Doc::Row(parts) => parts.iter().for_each(|part| self.add(part, group, highlight, distance)),
            Doc::Marked(mark, inner) => self.add(inner, group, Highlight { mark: *mark, ..highlight }, 0),
            Doc::Tied(tie, inner) => self.add(inner, group, Highlight { tie: Some(*tie), ..highlight }, distance),
            Doc::Shorthand(long, _) => self.add(long, group, highlight, distance),
            Doc::Break(indent) => {
                self.width += 1;
                self.groups[group].push(Part::Break(*indent, highlight.on(String::new(), Class::Plain)));
            }
            subterm if subterm.may_be_elided() => {
                let inner = self.open(group);
                self.add(&Doc::faint("…"), inner, highlight, distance);
                self.nearest.push(Reverse((distance, self.folded.len())));
                self.folded.push(Some(Folded { group: inner, highlight, subterm: subterm.clone() }));
            }
            Doc::Spine(height, unfold) => {
                let inner = self.open(group);
                deep(|| self.add(&unfold(), inner, highlight, height + 2));
            }
            Doc::Frames(depth, under) => {
                self.depth = self.depth.max(*depth);
                self.is_complete &= *depth <= self.most_frames;
                self.add(&under(self.most_frames.min(*depth)), group, highlight, distance);
            }
            leaf => {
                let (text, class) = leaf.spell(self.charset);
                let text = self.shortened(text.into_owned(), class);
                self.width += text.width();
                self.groups[group].push(Part::Text(highlight.on(text, class)));
            }
        }
    }

    fn open(&mut self, parent: usize) -> usize {
        let group = self.groups.len();
        self.groups.push(Vec::new());
        self.groups[parent].push(Part::Group(group));
        group
    }

    /// Replaces the middle of a very long numeral with `…`, so that there is room for the rest of the term.
    fn shortened(&mut self, text: String, class: Class) -> String {
        let room = (self.columns.saturating_mul(2) / 3).max(12);
        if class != Class::Constant || text.len() <= room || !text.is_ascii() {
            return text;
        }
        self.is_complete = false;
        let end = (room / 4).max(4);
        format!("{}{}{}", &text[..end], self.charset.spell("…"), &text[text.len() - end..])
    }
}
