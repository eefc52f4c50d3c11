//! Draws a derivation as a tree, with the premises of each rule over a bar.

use std::ops::Range;

use super::Selection;
use crate::kernel::data::deep;
use crate::kernel::text::{Charset, Class, Doc, Line};

const GAP: usize = 2;
/// A side condition is not an entry of the selection, so `line_for` gets this index for it.
const NO_ENTRY: usize = usize::MAX;

/// A rectangle of text.
#[derive(Default)]
pub struct Block {
    pub lines: Vec<Line>,
    pub width: usize,
    /// The columns of its bottom line. A bar below the block must cover them.
    foot: Range<usize>,
}

impl Block {
    pub fn of(lines: Vec<Line>) -> Block {
        let width = lines.iter().map(Line::width).max().unwrap_or(0);
        Block { lines, width, foot: 0..width }
    }

    /// Puts the blocks side by side, with their last lines level.
    pub fn beside(blocks: Vec<Block>, gap: usize) -> Block {
        let height = blocks.iter().map(|block| block.lines.len()).max().unwrap_or(0);
        let mut joined = Block { lines: vec![Line::default(); height], ..Block::default() };
        for (nth, block) in blocks.into_iter().enumerate() {
            let left = if nth == 0 { 0 } else { joined.width + gap };
            for (line, added) in joined.lines.iter_mut().rev().zip(block.lines.into_iter().rev()) {
                *line = std::mem::take(line).padded(left).then(added);
            }
            joined.foot = (if nth == 0 { block.foot.start } else { joined.foot.start })..left + block.foot.end;
            joined.width = left + block.width;
        }
        joined
    }

    /// Puts this block over a bar, with the `label` beside the bar and the `conclusion` below it.
    pub fn over(self, conclusion: Block, label: Line, charset: Charset) -> Block {
        let span = self.foot.len();
        let bar = span.max(conclusion.width);
        let overhang = (bar - span) / 2;
        let (shift, left) = (overhang.saturating_sub(self.foot.start), self.foot.start.saturating_sub(overhang));
        let inset = left + (bar - conclusion.width) / 2;
        let rule = Line::spaces(left).with(&charset.spell("─").repeat(bar), Class::Plain).then(label);
        let width = (self.width + shift).max(rule.width());
        let above = self.lines.into_iter().map(|line| Line::spaces(shift).then(line));
        let below = conclusion.lines.into_iter().map(|line| Line::spaces(inset).then(line));
        Block { lines: above.chain([rule]).chain(below).collect(), width, foot: inset..inset + conclusion.width }
    }
}

/// Draws the selection. `line_for` lays out a judgement or a side condition. If it returns `None`, so does this.
pub fn bars(selection: &Selection, charset: Charset, line_for: &impl Fn(usize, &Doc) -> Option<Line>) -> Option<Block> {
    subtree(selection, 0, charset, line_for)
}

fn subtree(
    selection: &Selection,
    index: usize,
    charset: Charset,
    line_for: &impl Fn(usize, &Doc) -> Option<Line>,
) -> Option<Block> {
    let entry = &selection.entries[index];
    let conclusion = Block::of(vec![line_for(index, &entry.tree.judgement)?.marked(entry.tree.mark)]);
    let Some(rule) = &entry.tree.rule else { return Some(conclusion) };
    let dots = || Block::of(vec![Line::default().with(&charset.spell("⋮"), Class::Faint)]);
    let mut above = Vec::from_iter(entry.hides_premises().then(dots));
    for premise in &entry.premises {
        above.push(deep(|| subtree(selection, *premise, charset, line_for))?);
    }
    if let Some(condition) = &entry.tree.condition {
        above.push(Block::of(vec![line_for(NO_ENTRY, condition)?.dimmed()]));
    }
    let label = Line::spaces(1).with(&charset.spell(&rule.name), Class::Rule);
    Some(Block::beside(above, GAP).over(conclusion, label, charset))
}
