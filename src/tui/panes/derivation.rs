//! The Derivation pane: premises over bars where they fit, and a numbered outline where they don't.

use super::canvas::{Canvas, Content, Excerpt, Target, narrower, prefixed};
use crate::kernel::semantics::Derivation;
use crate::kernel::text::{Class, Doc, Line, Mark, Room, counted};
use crate::render::figure::{Block, Folds, Selection, bars, outline_lines};
use crate::tui::layout::{Need, Pane};
use crate::tui::state::TreeStyle;

/// No pane is wide enough for the bars of a larger tree.
const MOST_IN_BARS: usize = 48;
/// When the user asks for bars, these numbers of judgements are tried in turn until the tree fits.
const PARTS_IN_BARS: [usize; 8] = [MOST_IN_BARS, 24, 14, 9, 6, 4, 2, 1];
/// A judgement that is elided to fewer columns than this says too little.
const NARROWEST_JUDGEMENT: usize = 20;
/// A judgement that would take more lines of an outline than this is elided.
const TALLEST_JUDGEMENT: usize = 3;
/// The most rows of open goals that the user can scroll back to.
const MOST_SCROLLED: usize = 1_000;
/// A level has a row for the judgement, and a row for the bar over it.
const ROWS_PER_LEVEL: usize = 2;
const LEAST_ROWS: usize = 3;
const IDEAL_ROWS: usize = 8;
const MOST_PREMISES: usize = 4;

pub struct DerivationPane<'a> {
    pub derivation: &'a Derivation,
    pub folds: &'a Folds,
    pub style: TreeStyle,
}

impl DerivationPane<'_> {
    pub fn need(&self) -> Need {
        let selection = self.select(MOST_IN_BARS);
        let levels = selection.entries.iter().map(|entry| entry.depth + 1).max().unwrap_or(1);
        Need::scrolling(LEAST_ROWS, IDEAL_ROWS, selection.entries.len().max(ROWS_PER_LEVEL * levels + 1))
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let Room { width, charset, .. } = canvas.room;
        let drawn = match self.style {
            TreeStyle::Outline => None,
            TreeStyle::AsFits => {
                let is_whole = |all: &Selection| all.goals_below == 0 && all.is_folded_only_by(self.folds);
                let all = Some(self.select(MOST_IN_BARS)).filter(is_whole);
                all.and_then(|all| in_bars(canvas, &all, |doc| doc.whole_line(width, charset)))
            }
            TreeStyle::Bars => PARTS_IN_BARS.into_iter().find_map(|entries| {
                let part = self.select(entries);
                // Each attempt elides the judgements to three quarters of the previous width.
                let widths = std::iter::successors(Some(width), |width| Some(width * 3 / 4));
                let mut widths = widths.take_while(|columns| *columns >= NARROWEST_JUDGEMENT.min(width).max(1));
                widths.find_map(|columns| in_bars(canvas, &part, |doc| Some(doc.line(columns, charset))))
            }),
        };
        drawn.unwrap_or_else(|| self.as_outline(canvas))
    }

    fn select(&self, entries: usize) -> Selection {
        Selection::new(self.derivation, entries, entries, self.folds)
    }

    fn as_outline(&self, canvas: &mut Canvas) -> Content {
        let height = canvas.room.height;
        let spine = height + canvas.scroll.map_or(0, |scroll| scroll.min(0).unsigned_abs().min(MOST_SCROLLED));
        // A goal whose premises do not all fit is still better than empty rows.
        let select = |spine| Selection::new(self.derivation, spine, height, self.folds);
        let fills = |selection: &Selection| selection.goals_below == 0 || selection.entries.len() >= height;
        let selection = (spine..=spine + MOST_PREMISES).map(select).find(fills).unwrap_or_else(|| select(spine));
        let order = selection.order();
        let cursor = canvas.cursor(home(&selection, &order), order.len());
        let digits = selection.digits();
        let print = |row: usize| {
            let pointer = canvas.pointer(row == cursor, selection.entries[order[row]].tree.mark == Mark::Focus);
            let room = Room { height: TALLEST_JUDGEMENT.min(height), ..narrower(canvas.room, 2 * pointer.width()) };
            prefixed(pointer, outline_lines(&selection, order[row], digits, room))
        };
        let excerpt = Excerpt::around(cursor, order.len(), canvas.room, print);
        let folds = excerpt.owners().enumerate().filter_map(|(line, row)| Some((line, fold(&selection, order[row])?)));
        let targets = folds.collect();
        let at_cursor = Some(target(&selection, order[cursor], excerpt.lines_of(cursor)));
        let content = excerpt.content();
        let has_more_above = content.has_more_above || selection.goals_below > 0;
        let is_folded = selection.goals_below > 0 || selection.entries.iter().any(|entry| entry.hides_premises());
        let unfolded_rows = selection.entries.iter().map(|entry| entry.tree.number).max().filter(|_| is_folded);
        Content { caption: caption(canvas, &selection), targets, at_cursor, has_more_above, unfolded_rows, ..content }
    }
}

/// Draws the selection with bars. Returns `None` if it does not fit, or if `print` refuses a judgement.
fn in_bars(canvas: &mut Canvas, selection: &Selection, print: impl Fn(&Doc) -> Option<Line>) -> Option<Content> {
    let Room { width, height, charset } = canvas.room;
    if selection.entries.iter().any(|entry| ROWS_PER_LEVEL * entry.depth >= height) {
        return None;
    }
    let (order, mut scratch) = (selection.order(), Canvas { ..*canvas });
    let cursor = order[scratch.cursor(home(selection, &order), order.len())];
    let pointed = |index, doc: &Doc| match canvas.scroll {
        Some(_) if index == cursor => Some(canvas.text("▸", Class::Strong).then(print(doc)?.marked(Mark::Read))),
        _ => print(doc),
    };
    let fits = |block: &Block| block.width <= width && block.lines.len() <= height;
    let Block { lines, width: used, .. } = bars(selection, charset, &pointed).filter(fits)?;
    canvas.scroll = scratch.scroll;
    // The root stays at the bottom, and the tree grows up from it.
    let above = std::iter::repeat_n(Line::default(), height - lines.len());
    let at_cursor = Some(target(selection, cursor, print(&selection.entries[cursor].tree.judgement).as_slice()));
    let lines = above.chain(prefixed(Line::spaces((width - used) / 2), lines)).collect();
    Some(Content { caption: caption(canvas, selection), lines, at_cursor, has_bars: true, ..Content::default() })
}

/// Returns the row of the current goal.
fn home(selection: &Selection, order: &[usize]) -> usize {
    order.iter().position(|index| selection.entries[*index].tree.mark == Mark::Focus).unwrap_or(0)
}

/// Returns the target that folds or unfolds a subtree. Only a finished subtree with premises has one.
fn fold(selection: &Selection, index: usize) -> Option<Target> {
    let entry = &selection.entries[index];
    entry.tree.size.filter(|size| *size > 1).map(|_| Target::Fold(entry.tree.number, entry.premises.is_empty()))
}

fn target(selection: &Selection, index: usize, lines: &[Line]) -> Target {
    let judgement = selection.entries[index].tree.judgement.clone();
    fold(selection, index).unwrap_or_else(|| Target::name_or_term(lines, Pane::DERIVATION.title, judgement))
}

fn caption(canvas: &Canvas, selection: &Selection) -> Line {
    let words = match (selection.goals_below, selection.entries[0].tree.size) {
        (0, Some(size)) if size > selection.entries.len() as u64 => {
            format!("{}: go ↓ to a +, and Enter opens it", counted(size, "judgement"))
        }
        (0, _) => String::new(),
        (below, _) => format!("{} above", counted(below as u64, "more goal")),
    };
    let fits = format!(" {}  {words} ", Pane::DERIVATION.title).len() <= canvas.room.width;
    canvas.text(if fits { &words } else { "" }, Class::Faint)
}
