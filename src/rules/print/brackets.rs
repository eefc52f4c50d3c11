//! The fewest brackets with which a term reads back as itself.

use crate::kernel::data::Int;
use crate::kernel::text::{Follows, Level, Place};
use crate::rules::grammar::{Form, Grammar, Head, Item, Leaning};

/// A word follows that a longer form could take for its own, as `else` does.
const WORD: Follows = Follows::Semicolon;

/// That of a part. `outer` is the place of its form, unless that is in brackets.
pub fn place_of(grammar: &Grammar, head: Head, nth: usize, outer: Option<Place>) -> Place {
    let form = grammar.form(head);
    let follows = match form.symbols().skip_while(|item| *item != Item::Part(nth)).nth(1) {
        None => outer.map_or(Follows::Nothing, |outer| outer.follows),
        Some(_) if grammar.edge(form, Leaning::Left) == Some(nth) => Follows::More,
        Some(Item::Part(_)) => Follows::More,
        Some(next) if grammar.declared_heads().any(|short| goes_on_with(grammar, short).any(|word| word == next)) => {
            WORD
        }
        Some(_) => Follows::Nothing,
    };
    Place { level: Level::Part { form: head.0, nth: nth as u8 }, follows }
}

pub fn are_needed(grammar: &Grammar, head: Head, place: Place) -> bool {
    let form = grammar.form(head);
    let [is_open_left, is_open_right] = [Leaning::Left, Leaning::Right].map(|side| grammar.edge(form, side).is_some());
    let Level::Part { form: outer, nth } = place.level else {
        let is_closed = |item| matches!(item, Some(Item::Keyword(_)));
        let is_atom = grammar.sort(form.sort).place.is_none()
            || (is_closed(form.symbols().next())
                && (is_closed(form.symbols().next_back()) || !form.items.contains(&Item::Space) && !is_open_right));
        return place.level == Level::Atom && !is_atom;
    };
    let (outer, nth) = (grammar.form(Head(outer)), usize::from(nth));
    let fixity = grammar.fixity_in(form, outer.parts[nth].sort);
    let side = [Leaning::Left, Leaning::Right].into_iter().find(|side| grammar.edge(outer, *side) == Some(nth));
    let stands_beside = |side| neighbour(outer, nth, side).is_some_and(|item| matches!(item, Item::Part(_)));
    let is_taken_for_longer = place.follows >= WORD && goes_on_with(grammar, head).next().is_some();
    // Two parts in a row, inside a form, have only brackets to tell where one ends.
    let is_run_into = side.is_none()
        && (is_open_left || is_open_right)
        && (stands_beside(Leaning::Left) || stands_beside(Leaning::Right));
    let by_level = match (fixity, outer.fixity, side) {
        (Some(own), Some(theirs), Some(side)) => {
            let is_open_inward = if side == Leaning::Left { is_open_right } else { is_open_left };
            own.level < theirs.least(side)
                || (own.level == theirs.level
                    && own.leaning != side
                    && own.leaning != Leaning::Neither
                    && is_open_inward)
        }
        (None, None, Some(Leaning::Left)) => is_open_right,
        (None, _, Some(_)) => is_open_left,
        (Some(_), None, Some(side)) => {
            if side == Leaning::Left {
                is_open_right
            } else {
                is_open_left
            }
        }
        (_, _, None) => false,
    };
    by_level
        || is_taken_for_longer
        || is_run_into
        || (fixity.is_none() && is_open_right && place.follows == Follows::More)
}

/// Whether a numeral's minus would be taken for a subtraction, or a minus before it for the numeral's own.
pub fn would_misread(grammar: &Grammar, n: &Int, place: Place) -> bool {
    let Level::Part { form, nth } = place.level else { return false };
    let form = grammar.form(Head(form));
    match neighbour(form, nth.into(), Leaning::Left) {
        Some(Item::Part(_)) => n.is_negative(),
        Some(Item::Keyword(sign)) => ["-", "−"].contains(&sign.as_str()) && form.items.len() == 2,
        _ => false,
    }
}

fn neighbour(form: &Form, nth: usize, side: Leaning) -> Option<Item> {
    let is_other = |item: &Item| *item != Item::Part(nth);
    if side == Leaning::Left {
        form.symbols().take_while(is_other).last()
    } else {
        form.symbols().skip_while(is_other).nth(1)
    }
}

/// The words with which longer forms of its sort go on from this one.
fn goes_on_with(grammar: &Grammar, head: Head) -> impl Iterator<Item = Item> {
    let form = grammar.form(head);
    let others = grammar.sort(form.sort).each_head().map(|other| grammar.form(other));
    let is_open = matches!(form.items[..], [Item::Keyword(_), .., Item::Part(_)]);
    others
        .filter(move |other| is_open && other.items.len() > form.items.len() && other.items.starts_with(&form.items))
        .filter_map(|other| other.symbols().nth(form.symbols().count()))
}
