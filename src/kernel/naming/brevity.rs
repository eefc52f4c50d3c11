//! Decides whether a term is long enough to need a name. That depends only on the term, and never on the step.

use unicode_width::UnicodeWidthStr;

use crate::kernel::text::{Charset, Doc, Nameable, NameableKind};

/// Where a nameable is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Term,
    /// Inside a definition that must be short.
    Outline,
    /// Inside a definition. Expressions and statements are written out here, or each definition would need another.
    Definition,
}

/// The usual width of a name.
const NAME_WIDTH: usize = 3;
/// A function up to this width is written out, even if it has a descriptive name.
const SHORT_FUNCTION: usize = 10;
/// A term with more parts than this counts as long, even if each part prints very little.
const MOST_PARTS: usize = 160;
/// Nested nameables are measured to this depth. Deeper ones count as names.
const DEEPEST: usize = 2;

/// The most columns that a term of this kind may take without getting a name. `None` means that it is always named.
fn longest_written(kind: NameableKind) -> Option<usize> {
    match kind {
        NameableKind::Function(Some(_)) => Some(SHORT_FUNCTION),
        NameableKind::Environment(_) => Some(12),
        NameableKind::Loop | NameableKind::Assertion(_) => Some(16),
        NameableKind::Type => Some(20),
        NameableKind::Function(None) => Some(24),
        NameableKind::Expression | NameableKind::Statement => Some(28),
        NameableKind::Closure(_) | NameableKind::CompanionClosure(_) | NameableKind::State | NameableKind::Code => None,
    }
}

pub fn deserves_name(nameable: &dyn Nameable, site: Site) -> bool {
    let is_always_written = site == Site::Definition && nameable.kind().is_expression_or_statement();
    !is_always_written && width_if_short(nameable, DEEPEST).is_none()
}

/// A descriptive name, such as `INSERT`, is useful for shorter functions than a name such as `F₂` is.
pub fn deserves_descriptive_name(function: &dyn Nameable) -> bool {
    width_if_short(function, DEEPEST).is_none_or(|width| width > SHORT_FUNCTION)
}

/// The width of the definition, or `None` if it is long. Nested nameables are measured for `levels` more levels.
fn width_if_short(nameable: &dyn Nameable, levels: usize) -> Option<usize> {
    let (longest, mut width) = (longest_written(nameable.kind())?, 0);
    let (mut pending, is_expression) =
        (vec![nameable.definition().doc()], nameable.kind().is_expression_or_statement());
    for _ in 0..MOST_PARTS {
        let Some(part) = pending.pop() else { return Some(width) };
        match part {
            Doc::Row(parts) => pending.extend(parts.iter().rev().cloned()),
            Doc::Marked(_, inner) | Doc::Tied(_, inner) => pending.push(Doc::clone(&inner)),
            Doc::Shorthand(long, short) => pending.push(short().unwrap_or_else(|| Doc::clone(&long))),
            Doc::Spine(_, unfold) => pending.push(unfold()),
            Doc::Frames(..) => return None,
            // A function that uses a variable of the expression around it has no name.
            Doc::Nameable(inner, _) if is_expression && inner.kind().is_function() && inner.about().is_none() => {
                pending.push(inner.definition().doc())
            }
            Doc::Nameable(inner, _) if !inner.kind().is_expression_or_statement() => {
                let written = levels.checked_sub(1).and_then(|levels| width_if_short(&*inner, levels));
                // In an expression, all but the shortest functions are likely to have a name.
                let most = if is_expression && inner.kind().is_function() { SHORT_FUNCTION } else { usize::MAX };
                width += written.filter(|width| *width <= most).unwrap_or(NAME_WIDTH);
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
