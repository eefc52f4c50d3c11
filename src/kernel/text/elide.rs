//! Fits a document into a number of columns. Subterms are unfolded nearest the redex first, and
//! those for which no room is left stay `…`, so the cost depends on the room and not on the term.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use unicode_width::UnicodeWidthStr;

use super::{Charset, Class, Doc, Mark, Piece, Tie};

/// A document with its elisions made. Group 0 is the whole.
pub struct Elided {
    pub groups: Vec<Vec<Part>>,
    pub complete: bool,
}

pub enum Part {
    Text(Piece),
    /// With its indent, and the space that it is where the line goes on.
    Break(u8, Piece),
    Group(usize),
}

/// The most frames of a context that are ever shown.
const MAX_FRAMES: usize = 400;

pub fn elide(doc: &Doc, columns: usize, charset: Charset) -> Elided {
    let mut frames = (columns / 3).min(MAX_FRAMES);
    let mut fitter = Fitter::start(doc, columns, frames, charset);
    if fitter.depth <= frames && fitter.width <= columns {
        let spine_is_short = fitter.width <= columns / 2 || fitter.depth == 0;
        let whole = fitter.finish();
        if whole.complete || spine_is_short {
            return whole;
        }
        fitter = Fitter::start(doc, columns, frames, charset);
    }
    // Leave half of the room to the redex and its neighbours.
    while fitter.width > columns / 2 && frames.min(fitter.depth) > 0 {
        frames = frames.min(fitter.depth);
        frames = (frames * (columns / 2) / fitter.width).min(frames - 1);
        fitter = Fitter::start(doc, columns, frames, charset);
    }
    fitter.finish()
}

struct Fitter {
    columns: usize,
    frames: usize,
    charset: Charset,
    groups: Vec<Vec<Part>>,
    folded: Vec<Folded>,
    /// The distance from the redex of each of `folded`, with its index.
    nearest: BinaryHeap<Reverse<(usize, usize)>>,
    width: usize,
    /// Of the deepest context met.
    depth: usize,
    complete: bool,
}

struct Folded {
    group: usize,
    stress: Stress,
    subterm: Doc,
}

/// What a part takes over from the document round it.
#[derive(Clone, Copy, Default)]
struct Stress {
    mark: Mark,
    tie: Option<Tie>,
}

impl Stress {
    fn on(self, text: String, class: Class) -> Piece {
        Piece { text, class, mark: self.mark, tie: self.tie }
    }
}

impl Fitter {
    fn start(doc: &Doc, columns: usize, frames: usize, charset: Charset) -> Fitter {
        let (groups, folded, nearest) = (vec![Vec::new()], Vec::new(), BinaryHeap::new());
        let mut fitter =
            Fitter { columns, frames, charset, groups, folded, nearest, width: 0, depth: 0, complete: true };
        fitter.add(doc, 0, Stress::default(), 0);
        fitter
    }

    fn finish(mut self) -> Elided {
        let ellipsis = self.charset.spell("…").width();
        while let Some(Reverse((distance, index))) = self.nearest.pop() {
            // Entries of unfoldings that were undone stay in the heap.
            let Some(Folded { group, stress, subterm }) = self.folded.get_mut(index).filter(|folded| folded.group > 0)
            else {
                continue;
            };
            let (group, stress, doc) = (std::mem::take(group), *stress, subterm.unfolded().unwrap_or(Doc::EMPTY));
            let (width, folded) = (self.width, self.folded.len());
            let dots = std::mem::take(&mut self.groups[group]);
            self.width -= ellipsis;
            self.add(&doc, group, stress, distance + 1);
            if self.width > self.columns.max(width) {
                self.groups[group] = dots;
                self.folded[folded..].iter_mut().for_each(|undone| undone.group = 0);
                (self.width, self.complete) = (width, false);
            }
        }
        Elided { groups: self.groups, complete: self.complete }
    }

    fn add(&mut self, doc: &Doc, group: usize, stress: Stress, distance: usize) {
        match doc {
            Doc::Row(parts) => parts.iter().for_each(|part| self.add(part, group, stress, distance)),
            Doc::Marked(mark, inner) => self.add(inner, group, Stress { mark: *mark, ..stress }, 0),
            Doc::Tied(tie, inner) => self.add(inner, group, Stress { tie: Some(*tie), ..stress }, distance),
            Doc::Shorthand(long, _) => self.add(long, group, stress, distance),
            Doc::Break(indent) => {
                self.width += 1;
                self.groups[group].push(Part::Break(*indent, stress.on(String::new(), Class::Plain)));
            }
            subterm if subterm.may_be_elided() => {
                let inner = self.open(group);
                self.add(&Doc::faint("…"), inner, stress, distance);
                self.nearest.push(Reverse((distance, self.folded.len())));
                self.folded.push(Folded { group: inner, stress, subterm: subterm.clone() });
            }
            Doc::Spine(height, unfold) => {
                let inner = self.open(group);
                crate::kernel::data::deep(|| self.add(&unfold(), inner, stress, height + 2));
            }
            Doc::Frames(depth, under) => {
                self.depth = self.depth.max(*depth);
                self.complete &= *depth <= self.frames;
                self.add(&under(self.frames.min(*depth)), group, stress, distance);
            }
            leaf => {
                let (text, class) = leaf.spell(self.charset);
                let text = self.shortened(text.into_owned(), class);
                self.width += text.width();
                self.groups[group].push(Part::Text(stress.on(text, class)));
            }
        }
    }

    fn open(&mut self, parent: usize) -> usize {
        let group = self.groups.len();
        self.groups.push(Vec::new());
        self.groups[parent].push(Part::Group(group));
        group
    }

    /// A numeral that would crowd out all else keeps its two ends.
    fn shortened(&mut self, text: String, class: Class) -> String {
        let room = (self.columns.saturating_mul(2) / 3).max(12);
        if class != Class::Constant || text.len() <= room || !text.is_ascii() {
            return text;
        }
        self.complete = false;
        let end = (room / 4).max(4);
        format!("{}{}{}", &text[..end], self.charset.spell("…"), &text[text.len() - end..])
    }
}
