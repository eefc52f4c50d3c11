//! A derivation as a numbered outline, conclusions first.

use super::Selection;
use super::selection::Entry;
use crate::kernel::text::{Charset, Class, Line, Room, grouped, superscripted};

/// In print, all rows that are deeper than this get the same indentation.
const MOST_GUIDES: usize = 16;
/// On a screen, a row may have one guide for every this many columns.
const COLUMNS_PER_GUIDE: usize = 10;
/// A narrower row does not say how much a fold hides.
const NARROWEST_WITH_SIZE: usize = 60;

/// Returns an entry's row for print. It lists its premises, because a deep tree's indentation does not show them.
pub fn outline_row(selection: &Selection, index: usize, digits: usize, charset: Charset) -> Line {
    let entry = &selection.entries[index];
    let numbers: Vec<_> =
        entry.premises.iter().map(|premise| selection.entries[*premise].tree.number.to_string()).collect();
    let from = if numbers.is_empty() { String::new() } else { format!(" from {}", numbers.join(", ")) };
    let condition = entry.tree.condition.as_ref();
    let condition = condition.map_or(String::new(), |condition| format!(", as {}", condition.print(charset)));
    lead(&entry.tree.number.to_string(), digits, &"│ ".repeat(entry.depth.min(MOST_GUIDES)), charset)
        .with(fold_sign(entry), Class::Strong)
        .with(&entry.tree.judgement.print(charset), Class::Plain)
        .then(Line::spaces(1))
        .then(rule(entry, charset))
        .with(&(from + &condition), Class::Faint)
}

/// Returns an entry's lines for a screen, with the rule on the right. A long judgement is wrapped, or else elided.
pub fn outline_lines(selection: &Selection, index: usize, digits: usize, room: Room) -> Vec<Line> {
    let (entry, Room { width, charset, .. }) = (&selection.entries[index], room);
    let guides = guides(selection, entry.depth, width / COLUMNS_PER_GUIDE);
    let lead = |number: &str| lead(number, digits, &guides, charset);
    let first = lead(&entry.tree.number.to_string()).with(fold_sign(entry), Class::Strong);
    let hidden = entry.tree.size.filter(|_| entry.is_folded() && width > NARROWEST_WITH_SIZE);
    let rule =
        rule(entry, charset).with(&hidden.map_or(String::new(), |size| format!(" ({})", grouped(size))), Class::Faint);
    let (left, judgement) = (width.saturating_sub(first.width() + rule.width()), &entry.tree.judgement);
    let elided = || vec![judgement.line(left, charset).clipped(left, charset)];
    let lines = judgement.whole_lines(Room { width: left, ..room }).unwrap_or_else(elided);
    let later = (lead("").padded(first.width()), Line::default());
    let frames = [(first, rule)].into_iter().chain(std::iter::repeat(later));
    let join =
        |((lead, rule), line): ((Line, Line), Line)| lead.then(line.marked(entry.tree.mark).padded(left)).then(rule);
    frames.zip(lines).map(join).collect()
}

/// In a tree deeper than `most`, the guides are drawn closer together, and a number counts those that do not fit.
fn guides(selection: &Selection, depth: usize, most: usize) -> String {
    match depth.checked_sub(2 * most).filter(|more| *more > 0) {
        _ if selection.entries.iter().all(|entry| entry.depth <= most) => "│ ".repeat(depth),
        None if depth == 0 => String::new(),
        None => "│".repeat(depth) + " ",
        Some(more) => superscripted(&"│".repeat(2 * most), more as u64) + " ",
    }
}

fn lead(number: &str, digits: usize, guides: &str, charset: Charset) -> Line {
    Line::default().with(&format!("{number:>digits$} {}", charset.spell(guides)), Class::Faint)
}

fn fold_sign(entry: &Entry) -> &'static str {
    if entry.is_folded() { "+ " } else { "" }
}

fn rule(entry: &Entry, charset: Charset) -> Line {
    Line::spaces(2).with(&charset.spell(entry.tree.rule.as_ref().map_or("", |rule| &rule.name)), Class::Rule)
}
