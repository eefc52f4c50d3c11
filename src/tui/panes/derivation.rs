//! The Derivation pane: premises over bars where they fit, and a numbered outline where they don't.

use super::{Canvas, Content, Target, window};
use crate::figure::{Block, Folds, Selection, bars, outline_row};
use crate::semantics::Derivation;
use crate::text::{Class, Doc, Line, Mark, Room, counted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeStyle {
    AsFits,
    Bars,
    Outline,
}

/// No pane is wide enough for the bars of a larger tree.
const MOST_IN_BARS: usize = 48;
/// A judgement elided further than this says too little.
const NARROWEST_JUDGEMENT: usize = 34;
/// How many rows of open goals can be scrolled back to.
const MOST_SCROLLED: usize = 1_000;

pub fn derivation(canvas: &mut Canvas, derivation: &Derivation, folds: &Folds, style: TreeStyle) -> Content {
    let select = |entries| Selection::new(derivation, entries, entries, folds);
    let drawn = match style {
        TreeStyle::Outline => None,
        TreeStyle::AsFits => {
            let is_whole = |selection: &Selection| selection.goals_below == 0 && selection.is_folded_only_by(folds);
            Some(select(MOST_IN_BARS))
                .filter(is_whole)
                .and_then(|selection| in_bars(canvas, &selection, NARROWEST_JUDGEMENT))
        }
        TreeStyle::Bars => {
            [MOST_IN_BARS, 24, 14, 9, 6, 4, 2, 1].into_iter().find_map(|entries| in_bars(canvas, &select(entries), 20))
        }
    };
    drawn.unwrap_or_else(|| as_outline(canvas, derivation, folds))
}

fn in_bars(canvas: &mut Canvas, selection: &Selection, narrowest: usize) -> Option<Content> {
    let Room { width, height, charset } = canvas.room;
    if selection.entries.iter().any(|entry| 2 * entry.depth >= height) {
        return None;
    }
    let (order, mut scratch) = (selection.order(), Canvas { ..*canvas });
    let cursor = order[scratch.cursor(home(selection, &order), order.len())];
    let draw = |columns: usize| {
        let set = |index, doc: &Doc| {
            let line = doc.line(columns, charset);
            Some(if canvas.scroll.is_some() && index == cursor {
                canvas.text("▸", Class::Strong).then(line.marked(Mark::Read))
            } else {
                line
            })
        };
        bars(selection, charset, &set).filter(|block| block.width <= width && block.lines.len() <= height)
    };
    let widths = std::iter::successors(Some(width), |columns| Some(columns * 3 / 4))
        .take_while(|columns| *columns >= narrowest.min(width).max(1));
    let Block { lines, width: used, .. } = widths.into_iter().find_map(draw)?;
    canvas.scroll = scratch.scroll;
    // The root stays at the bottom, and the tree grows up from it.
    let above = std::iter::repeat_n(Line::default(), height - lines.len());
    let lines = above.chain(lines.into_iter().map(|line| Line::spaces((width - used) / 2).then(line))).collect();
    Some(Content {
        caption: caption(canvas, selection),
        lines,
        at_cursor: Some(target(selection, cursor)),
        has_bars: true,
        ..Content::default()
    })
}

fn as_outline(canvas: &mut Canvas, derivation: &Derivation, folds: &Folds) -> Content {
    let Room { width, height, charset } = canvas.room;
    let spine = height + canvas.scroll.map_or(0, |scroll| scroll.min(0).unsigned_abs().min(MOST_SCROLLED));
    let selection = Selection::new(derivation, spine, height, folds);
    let order = selection.order();
    let cursor = canvas.cursor(home(&selection, &order), order.len());
    let top = window(cursor, order.len(), height);
    let shown = &order[top..order.len().min(top + height)];
    let digits =
        shown.iter().map(|index| selection.entries[*index].tree.number.ilog10() as usize + 1).max().unwrap_or(1);
    let lines = shown.iter().map(|index| {
        let pointer = match selection.entries[*index].tree.mark {
            _ if canvas.scroll.is_some() && *index == order[cursor] => {
                canvas.text("▸", Class::Strong).marked(Mark::Focus)
            }
            Mark::Focus => canvas.text("▸", Class::Strong),
            _ => Line::spaces(1),
        };
        pointer.then(outline_row(&selection, *index, Some(width.saturating_sub(1)), digits, charset))
    });
    Content {
        caption: caption(canvas, &selection),
        lines: lines.collect(),
        targets: shown
            .iter()
            .map(|index| target(&selection, *index))
            .enumerate()
            .filter(|(_, target)| matches!(target, Target::Fold(..)))
            .collect(),
        at_cursor: Some(target(&selection, order[cursor])),
        has_more_above: top > 0 || selection.goals_below > 0,
        has_more_below: top + height < order.len(),
        ..Content::default()
    }
}

/// The row of the goal at work.
fn home(selection: &Selection, order: &[usize]) -> usize {
    order.iter().position(|index| selection.entries[*index].tree.mark == Mark::Focus).unwrap_or(0)
}

fn target(selection: &Selection, index: usize) -> Target {
    let entry = &selection.entries[index];
    match entry.tree.size {
        Some(2..) => Target::Fold(entry.tree.number, entry.premises.is_empty()),
        _ => Target::Whole(super::DERIVATION, entry.tree.judgement.clone()),
    }
}

fn caption(canvas: &Canvas, selection: &Selection) -> Line {
    let words = match (selection.goals_below, selection.entries[0].tree.size) {
        (0, Some(size)) if size > selection.entries.len() as u64 => {
            format!("{}: go ↓ to a +, and Enter opens it", counted(size, "judgement"))
        }
        (0, _) => String::new(),
        (below, _) => format!("{} nearer the root", counted(below as u64, "more goal")),
    };
    canvas.text(&words, Class::Faint)
}
