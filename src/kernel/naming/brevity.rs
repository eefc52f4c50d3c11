//! What is long enough to be worth a name. That depends on the thing alone, so that it is the same at every step.

use unicode_width::UnicodeWidthStr;

use crate::kernel::text::{Charset, Doc, Nameable, NameableKind};

/// Where a thing stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Term,
    /// In a definition that is kept short.
    Outline,
    /// In a definition. Expressions and statements are written out, or each definition would lead to another.
    Definition,
}

/// About as wide as a name is.
const NAME_WIDTH: usize = 3;
/// A function that has a good name is written out up to this width.
const LONGEST_BESIDE_NAME: usize = 10;
/// A thing with more parts than this is long, however little each of them prints.
const MOST_PARTS: usize = 160;
/// Things within things are measured so far down. Below that they count as names.
const DEEPEST: usize = 2;

/// The most columns that it may take and still be written out. `None` if it is always named.
fn longest_written(kind: NameableKind) -> Option<usize> {
    match kind {
        NameableKind::Function(Some(_)) => Some(LONGEST_BESIDE_NAME),
        NameableKind::Environment(_) => Some(12),
        NameableKind::Loop | NameableKind::Assertion(_) => Some(16),
        NameableKind::Type => Some(20),
        NameableKind::Function(None) => Some(24),
        NameableKind::Expression | NameableKind::Statement => Some(28),
        NameableKind::Closure(_) | NameableKind::Counterpart(_) | NameableKind::State | NameableKind::Code => None,
    }
}

pub fn deserves_name(thing: &dyn Nameable, setting: Setting) -> bool {
    !(setting == Setting::Definition && is_plain_phrase(thing)) && width_if_short(thing, DEEPEST).is_none()
}

/// Whether a function is worth a name that says what it is. That is sooner so than for a name that is only a number.
pub fn deserves_telling_name(function: &dyn Nameable) -> bool {
    width_if_short(function, DEEPEST).is_none_or(|width| width > LONGEST_BESIDE_NAME)
}

fn is_plain_phrase(thing: &dyn Nameable) -> bool {
    matches!(thing.kind(), NameableKind::Expression | NameableKind::Statement)
}

/// The width of its definition, with `levels` of the things in that measured in turn.
fn width_if_short(thing: &dyn Nameable, levels: usize) -> Option<usize> {
    let (longest, mut width) = (longest_written(thing.kind())?, 0);
    let mut pending = vec![thing.definition().doc()];
    for _ in 0..MOST_PARTS {
        let Some(part) = pending.pop() else { return Some(width) };
        match part {
            Doc::Row(parts) => pending.extend(parts.iter().rev().cloned()),
            Doc::Marked(_, inner) | Doc::Tied(_, inner) => pending.push(Doc::clone(&inner)),
            Doc::Shorthand(long, short) => pending.push(short().unwrap_or_else(|| Doc::clone(&long))),
            Doc::Spine(_, unfold) => pending.push(unfold()),
            Doc::Frames(..) => return None,
            // A function that uses a variable of the expression around it has no name.
            Doc::Nameable(inner, _)
                if is_plain_phrase(thing) && inner.kind().is_function() && inner.about().is_none() =>
            {
                pending.push(inner.definition().doc())
            }
            Doc::Nameable(inner, _) if !is_plain_phrase(&*inner) => {
                let written = levels.checked_sub(1).and_then(|levels| width_if_short(&*inner, levels));
                // In an expression, all but the shortest functions are likely to have a name.
                let is_named = |width: &usize| {
                    is_plain_phrase(thing) && inner.kind().is_function() && *width > LONGEST_BESIDE_NAME
                };
                width += written.filter(|width| !is_named(width)).unwrap_or(NAME_WIDTH);
            }
            subterm if subterm.may_be_elided() => pending.extend(subterm.unfolded()),
            Doc::Int(n) if n.small().is_none() => return None,
            leaf => width += leaf.spell(Charset::Unicode).0.width(),
        }
        if width > longest {
            return None;
        }
    }
    None
}
