//! Evaluation contexts. With `E ::= □ | E + e`, the term `(1 + 2) + 3` splits into `□ + 3` and `1 + 2`, among others.

use super::{Grammar, Path, Pattern, Role, SortId, Term};

impl Pattern {
    /// Whether this is the `□` of a context's shape, or the inner context that holds the `□`.
    pub fn is_gap(&self, grammar: &Grammar) -> bool {
        self.is_hole() || self.var().is_some_and(|var| grammar.sort(var.sort).is_context())
    }

    pub fn path_to_gap(&self, grammar: &Grammar) -> Path {
        self.path_to(&|part| part.is_gap(grammar)).unwrap_or_default()
    }

    /// Whether the term has this shape, whatever stands at the end of the path.
    fn fits_around(&self, path: &[u8], term: &Term, grammar: &Grammar) -> bool {
        let [first, rest @ ..] = path else { return true };
        let fits = |((part, term), nth): ((&Pattern, &Term), u8)| {
            if nth == *first { part.fits_around(rest, term, grammar) } else { part.fits(term, grammar) }
        };
        self.head() == Some(term.head()) && self.parts().iter().zip(term.parts()).zip(0..).all(fits)
    }
}

impl Term {
    pub fn path_to_hole(&self, grammar: &Grammar) -> Vec<u8> {
        let toward_hole = |term: &mut &Term, ()| {
            let mut parts = grammar.parts_of(term);
            let nth = parts.position(|(term, part)| term.summary().has_hole && part.role != Role::Context)?;
            *term = &term.parts()[nth];
            Some(nth as u8)
        };
        std::iter::repeat(()).scan(self, toward_hole).collect()
    }

    /// Puts `inner` in the hole of this context.
    pub fn plugged(&self, grammar: &Grammar, inner: Term) -> Term {
        self.replaced_deep(grammar, &self.path_to_hole(grammar), inner)
    }

    /// Does what `replaced` does, but without recursion, because a context may be very deep.
    pub fn replaced_deep(&self, grammar: &Grammar, path: &[u8], inner: Term) -> Term {
        let frames = path.iter().scan(self, |term, nth| Some((std::mem::replace(term, term.at(&[*nth])), *nth)));
        Vec::from_iter(frames).into_iter().rfold(inner, |inner, (frame, nth)| frame.replaced(grammar, &[nth], inner))
    }
}

/// Calls `visit` with each place in the term where the context may have its hole, and with the subterm there.
pub fn decompositions<'a>(grammar: &Grammar, context: SortId, whole: &'a Term, mut visit: impl FnMut(&[u8], &'a Term)) {
    // A pending subterm has the length of its parent's path, the steps from there, and the context that it must match.
    let (mut path, mut pending) = (Vec::new(), vec![(0, Path::new(), whole, Some(context))]);
    while let Some((depth, steps, term, context)) = pending.pop() {
        path.truncate(depth);
        path.extend(steps);
        let Some(context) = context else {
            visit(&path, term);
            continue;
        };
        let shapes = grammar.sort(context).shapes.iter().rev();
        for shape in shapes.filter(|shape| shape.is_hole() || shape.head() == Some(term.head())) {
            let steps = shape.path_to_gap(grammar);
            if shape.fits_around(&steps, term, grammar) {
                let (inner, within) = (term.at(&steps), shape.at(&steps).and_then(Pattern::var).map(|var| var.sort));
                pending.push((path.len(), steps, inner, within));
            }
        }
    }
}
