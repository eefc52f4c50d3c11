//! Premises over bars.

use super::Selection;
use crate::kernel::data::deep;
use crate::kernel::text::{Charset, Class, Doc, Line};

const GAP: usize = 2;

/// A rectangle of text.
#[derive(Default)]
pub struct Block {
    pub lines: Vec<Line>,
    pub width: usize,
    /// The columns that its bottom line takes, which a bar below must cover.
    foot: (usize, usize),
}

impl Block {
    pub fn of(lines: Vec<Line>) -> Block {
        let width = lines.iter().map(Line::width).max().unwrap_or(0);
        Block { lines, width, foot: (0, width) }
    }

    /// Side by side, standing on one line.
    pub fn beside(blocks: Vec<Block>, gap: usize) -> Block {
        let height = blocks.iter().map(|block| block.lines.len()).max().unwrap_or(0);
        let mut joined = Block { lines: vec![Line::default(); height], ..Block::default() };
        for (nth, block) in blocks.into_iter().enumerate() {
            let left = if nth == 0 { 0 } else { joined.width + gap };
            for (line, own) in joined.lines.iter_mut().rev().zip(block.lines.into_iter().rev()) {
                *line = std::mem::take(line).padded(left).then(own);
            }
            joined.foot = (if nth == 0 { block.foot.0 } else { joined.foot.0 }, left + block.foot.1);
            joined.width = left + block.width;
        }
        joined
    }

    /// Side by side, with their first lines level.
    pub fn level(left: Block, right: Block, gap: usize) -> Block {
        let height = left.lines.len().max(right.lines.len());
        let lengthened = |mut block: Block| {
            block.lines.resize(height, Line::default());
            block
        };
        Block::beside(vec![lengthened(left), lengthened(right)], gap)
    }

    /// These premises over a bar, with `label` beside that and `conclusion` below.
    pub fn over(self, conclusion: Block, label: Line, charset: Charset) -> Block {
        let span = self.foot.1 - self.foot.0;
        let bar = span.max(conclusion.width);
        let overhang = (bar - span) / 2;
        let (shift, left) = (overhang.saturating_sub(self.foot.0), self.foot.0.saturating_sub(overhang));
        let inset = left + (bar - conclusion.width) / 2;
        let rule = Line::spaces(left).with(&charset.spell("─").repeat(bar), Class::Plain).then(label);
        let width = (self.width + shift).max(rule.width());
        let above = self.lines.into_iter().map(|line| Line::spaces(shift).then(line));
        let below = conclusion.lines.into_iter().map(|line| Line::spaces(inset).then(line));
        Block { lines: above.chain([rule]).chain(below).collect(), width, foot: (inset, inset + conclusion.width) }
    }
}

/// The selection as a tree. `set` gives the line for an entry's judgement or side condition, or refuses to.
pub fn bars(selection: &Selection, charset: Charset, set: &impl Fn(usize, &Doc) -> Option<Line>) -> Option<Block> {
    subtree(selection, 0, charset, set)
}

fn subtree(
    selection: &Selection,
    index: usize,
    charset: Charset,
    set: &impl Fn(usize, &Doc) -> Option<Line>,
) -> Option<Block> {
    let entry = &selection.entries[index];
    let conclusion = Block::of(vec![set(index, &entry.tree.judgement)?.marked(entry.tree.mark)]);
    let Some(rule) = &entry.tree.rule else { return Some(conclusion) };
    let mut above: Vec<_> = entry
        .hides_premises()
        .then(|| Block::of(vec![Line::default().with(&charset.spell("⋮"), Class::Faint)]))
        .into_iter()
        .collect();
    for premise in &entry.premises {
        above.push(deep(|| subtree(selection, *premise, charset, set))?);
    }
    if let Some(condition) = &entry.tree.condition {
        above.push(Block::of(vec![set(usize::MAX, condition)?.set_back()]));
    }
    let label = Line::spaces(1).with(&charset.spell(&rule.name), Class::Rule);
    Some(Block::beside(above, GAP).over(conclusion, label, charset))
}
