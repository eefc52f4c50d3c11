//! Finds the fewest parentheses with which a term parses back as itself.

use crate::kernel::data::Int;
use crate::kernel::text::{Follows, Level, Place};
use crate::rules::syntax::{Form, Grammar, Head, Item, Side};

/// A word follows that a longer form could take as its own, as `else` follows `if b then S`.
const WORD_FOLLOWS: Follows = Follows::Semicolon;

/// Returns the place of a part. `outer` is the place of its form, unless that form is in parentheses.
pub fn place_of(grammar: &Grammar, head: Head, nth: usize, outer: Option<Place>) -> Place {
    let form = grammar.form(head);
    let continues_a_form =
        |next| grammar.declared_heads().any(|short| continuations(grammar, short).any(|own| own == next));
    let follows = match neighbour(form, nth, Side::Right) {
        None => outer.map_or(Follows::Nothing, |outer| outer.follows),
        Some(_) if grammar.edge(form, Side::Left) == Some(nth) => Follows::More,
        Some(Item::Part(_)) => Follows::More,
        Some(next) if continues_a_form(next) => WORD_FOLLOWS,
        Some(_) => Follows::Nothing,
    };
    Place { level: Level::Part { form: head.0, nth: nth as u8 }, follows }
}

pub fn are_needed(grammar: &Grammar, head: Head, place: Place) -> bool {
    let form = grammar.form(head);
    // A form is open on a side if it has a term of its own sort there.
    let [is_open_left, is_open_right] = [Side::Left, Side::Right].map(|side| grammar.edge(form, side).is_some());
    let Level::Part { form: outer, nth } = place.level else {
        let [first, last] =
            [form.symbols().next(), form.symbols().next_back()].map(|item| item.and_then(Item::keyword));
        let is_atom = first.is_some() && (last.is_some() || !form.items.contains(&Item::Space) && !is_open_right);
        return place.level == Level::Atom && !is_atom && !grammar.sort(form.sort).is_implicit;
    };
    let (outer, nth) = (grammar.form(Head(outer)), usize::from(nth));
    let (fixity, side) = (grammar.fixity_in(form, outer.parts[nth].sort), grammar.side_of(outer, nth));
    let is_open_inward = if side == Some(Side::Left) { is_open_right } else { is_open_left };
    let is_beside_part = |side| matches!(neighbour(outer, nth, side), Some(Item::Part(_)));
    let is_too_loose = match (fixity, outer.fixity, side) {
        (Some(own), Some(theirs), Some(side)) => {
            let leans_away = own.level == theirs.level && own.associates.is_some_and(|own| own != side);
            own.level < theirs.least(side) || (leans_away && is_open_inward)
        }
        (None, Some(_), Some(_)) => is_open_left,
        (_, None, Some(_)) => is_open_inward,
        // If two parts follow each other inside a form, only parentheses can tell where the first one ends.
        (_, _, None) => (is_open_left || is_open_right) && (is_beside_part(Side::Left) || is_beside_part(Side::Right)),
    };
    let would_take_word = place.follows >= WORD_FOLLOWS && continuations(grammar, head).next().is_some();
    is_too_loose || would_take_word || (fixity.is_none() && is_open_right && place.follows == Follows::More)
}

/// Whether a numeral's minus would look like a subtraction, or a minus before it would look like its own.
pub fn would_misread(grammar: &Grammar, n: &Int, place: Place) -> bool {
    let Level::Part { form, nth } = place.level else { return place.level == Level::Atom && n.is_negative() };
    let form = grammar.form(Head(form));
    match neighbour(form, nth.into(), Side::Left) {
        Some(Item::Part(_)) => n.is_negative(),
        Some(Item::Keyword(sign)) => ["-", "−"].contains(&sign.as_str()) && form.items.len() == 2,
        _ => false,
    }
}

fn neighbour(form: &Form, nth: usize, side: Side) -> Option<Item> {
    let (symbols, is_other) = (form.symbols(), |item: &Item| *item != Item::Part(nth));
    if side == Side::Left { symbols.take_while(is_other).last() } else { symbols.skip_while(is_other).nth(1) }
}

/// Yields the words with which longer forms of the same sort continue this one.
fn continuations(grammar: &Grammar, head: Head) -> impl Iterator<Item = Item> {
    let form = grammar.form(head);
    let others = grammar.sort(form.sort).each_head().map(|other| grammar.form(other));
    let is_open = matches!(form.items[..], [Item::Keyword(_), .., Item::Part(_)]);
    let longer = others.filter(move |other| is_open && other.items.starts_with(&form.items));
    longer.filter_map(|other| other.symbols().nth(form.symbols().count()))
}
