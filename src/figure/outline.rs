//! A derivation as a numbered outline, conclusions first.

use super::Selection;
use crate::text::{Charset, Class, Line, grouped};

/// One entry's row. The numbers of its premises follow the rule, since deep rows are all indented alike.
pub fn outline_row(selection: &Selection, index: usize, width: Option<usize>, digits: usize, charset: Charset) -> Line {
    let (entry, spell) = (&selection.entries[index], |text: &str| charset.spell(text).into_owned());
    let guides = spell("│ ").repeat(entry.depth.min(width.map_or(16, |width| width / 8)));
    let folded = if entry.hides_premises() && entry.premises.is_empty() { "+ " } else { "" };
    let lead = Line::default()
        .with(&format!("{:>digits$} {guides}", entry.tree.number), Class::Faint)
        .with(folded, Class::Strong);
    let rule = Line::spaces(2).with(&spell(entry.tree.rule.map_or("", |rule| rule.name)), Class::Rule);
    let Some(width) = width else {
        let numbers: Vec<_> =
            entry.premises.iter().map(|premise| selection.entries[*premise].tree.number.to_string()).collect();
        let from = if numbers.is_empty() { String::new() } else { format!(" from {}", numbers.join(", ")) };
        let condition = entry
            .tree
            .condition
            .as_ref()
            .map_or(String::new(), |condition| format!(", as {}", condition.print(charset)));
        return lead
            .with(&entry.tree.judgement.print(charset), Class::Plain)
            .then(Line::spaces(1))
            .then(rule)
            .with(&(from + &condition), Class::Faint);
    };
    let hidden = entry
        .tree
        .size
        .filter(|_| !folded.is_empty() && width > 60)
        .map_or(String::new(), |size| format!(" ({})", grouped(size)));
    let rule = rule.with(&hidden, Class::Faint);
    let room = width.saturating_sub(lead.width() + rule.width());
    lead.then(entry.tree.judgement.line(room, charset).clipped(room, charset).marked(entry.tree.mark).padded(room))
        .then(rule)
}
