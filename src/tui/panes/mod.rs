//! What goes in each pane, as lines of marked text.

mod derivation;
mod history;
mod listing;
mod redex;
mod rule;
mod source;

pub use derivation::{TreeStyle, derivation};
pub use history::history;
pub use listing::listing;
pub use redex::redex;
pub use rule::{ending, rule, verdict};
pub use source::{SourceView, source};

use crate::semantics::{Semantics, Shape, Style, View};
use crate::text::{Charset, Class, Doc, Line, Room};

pub const SOURCE: &str = "Source";
pub const DERIVATION: &str = "Derivation";
pub const HISTORY: &str = "History";

#[derive(Clone, Copy)]
pub struct Pane {
    pub title: &'static str,
    pub kind: Kind,
    pub shape: Shape,
    pub is_essential: bool,
    pub is_legend: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Source,
    /// With its position among the view's.
    Listing(usize),
    Redex,
    Derivation,
    Rule,
    History,
}

/// How much of the step to come is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reveal {
    Nothing,
    Redex,
    Rule,
    All,
}

/// What Enter or a click acts on.
#[derive(Clone)]
pub enum Target {
    /// Of the source, from 0.
    Line(usize),
    Step(u64),
    /// A goal, and whether to open it.
    Fold(u64, bool),
    Whole(&'static str, Doc),
}

/// The room that a pane has, and its cursor.
pub struct Canvas {
    pub room: Room,
    /// How far the cursor is from where the work is. `None` unless the pane has the focus.
    pub scroll: Option<isize>,
    pub reveal: Reveal,
}

#[derive(Default)]
pub struct Content {
    /// Takes the place of the pane's own.
    pub title: Option<&'static str>,
    /// Follows the title.
    pub caption: Line,
    pub lines: Vec<Line>,
    /// For the lines that can be clicked.
    pub targets: Vec<(usize, Target)>,
    pub at_cursor: Option<Target>,
    pub has_more_above: bool,
    pub has_more_below: bool,
    pub has_bars: bool,
}

/// Every pane that means something for this semantics, in the order in which they take the focus.
pub fn available(semantics: &Semantics, view: &View) -> Vec<Pane> {
    let pane = |title, kind, is_essential| Pane { title, kind, shape: Shape::Wide, is_essential, is_legend: false };
    let listings = view.listings.iter().enumerate();
    let (wide, narrow): (Vec<_>, Vec<_>) = listings
        .map(|(nth, listing)| Pane {
            shape: listing.shape,
            is_legend: listing.is_legend,
            ..pane(listing.title, Kind::Listing(nth), listing.essential)
        })
        .partition(|pane| pane.shape.is_wide());
    let tree = pane(DERIVATION, Kind::Derivation, matches!(semantics.style, Style::Derivation | Style::Typing));
    let (first, last) = if tree.is_essential {
        (Some(tree), None)
    } else {
        (view.transition.as_ref().map(|_| pane("Redex", Kind::Redex, true)), Some(tree))
    };
    let mains = first.into_iter().chain(wide).chain([pane("Rule", Kind::Rule, true)]).chain(last).chain([pane(
        HISTORY,
        Kind::History,
        false,
    )]);
    [pane(SOURCE, Kind::Source, true)].into_iter().chain(narrow).chain(mains).collect()
}

impl Pane {
    /// Whether it takes a band of the screen to itself.
    pub fn is_main(&self) -> bool {
        self.shape.is_wide() && self.kind != Kind::Source
    }
}

impl Reveal {
    pub fn next(self) -> Option<Reveal> {
        [Reveal::Redex, Reveal::Rule, Reveal::All].into_iter().find(|more| *more > self)
    }
}

impl Canvas {
    /// One of our own phrases.
    pub fn text(&self, text: &str, class: Class) -> Line {
        spelt(text, class, self.room.charset)
    }

    pub fn prose(&self, text: &str, class: Class) -> Vec<Line> {
        self.text(text, class).wrapped(self.room.width, 0)
    }

    /// The row that the cursor is on, among `len`, when the work is at `home`. The cursor stops at either end.
    pub fn cursor(&mut self, home: usize, len: usize) -> usize {
        let row = home.saturating_add_signed(self.scroll.unwrap_or(0)).min(len.saturating_sub(1));
        self.scroll = self.scroll.and(Some(row as isize - home as isize));
        row
    }

    /// Shows the lines from the top, or from as far down as the pane is scrolled.
    pub fn scrolled(&mut self, mut lines: Vec<Line>) -> Content {
        let top = self.cursor(0, lines.len().saturating_sub(self.room.height) + 1);
        let has_more_below = lines.len() > top + self.room.height;
        lines.truncate(top + self.room.height);
        Content { lines: lines.split_off(top), has_more_above: top > 0, has_more_below, ..Content::default() }
    }
}

pub fn spelt(text: &str, class: Class, charset: Charset) -> Line {
    Line::default().with(&charset.spell(text), class)
}

/// The first row to show so that `row` is in view. It moves half a page at a time, so that the eye can follow,
/// and depends on nothing else, so that a step looks the same however it was reached.
pub fn window(row: usize, len: usize, height: usize) -> usize {
    let stride = (height / 2).max(1);
    (row / stride * stride).saturating_sub((height + 1) / 4).min(len.saturating_sub(height))
}
