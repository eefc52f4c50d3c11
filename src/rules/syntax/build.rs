//! Builds nodes. A node finds its summary and its subsets as it is built, so "is this a value?" costs one bit test.

use super::{Form, Grammar, Head, NameSet, Node, Origin, Parts, Pattern, Role, SortId, SortKind, Subsets, Summary};
use super::{Term, Var};
use crate::kernel::data::Link;

impl Term {
    #[inline(always)]
    pub fn node(grammar: &Grammar, head: Head, parts: Parts, origin: Origin) -> Term {
        if parts.is_empty() {
            return Term::Constant(head, origin);
        }
        let mut node = Node { head, is_written: false, origin, subsets: 0, summary: Summary::default(), parts };
        node.summarise(grammar);
        Term::Node(Link::new(node))
    }

    /// Builds a node with the same head and origin, and as many parts.
    pub fn with_parts(&self, grammar: &Grammar, parts: Parts) -> Term {
        Term::node(grammar, self.head(), parts, self.origin())
    }

    pub fn put_at(&mut self, grammar: &Grammar, path: &[u8], inner: Term) {
        let (Term::Node(node), [first, rest @ ..]) = (&mut *self, path) else { return *self = inner };
        let node = node.make_mut();
        match &mut node.parts[usize::from(*first)] {
            part if rest.is_empty() => *part = inner,
            part => part.put_at(grammar, rest, inner),
        }
        node.is_written = false;
        // A function whose body has stepped is no longer the one that the program named.
        if !grammar.form(node.head).parts[usize::from(*first)].binders.is_empty() {
            node.origin = Origin::NOWHERE;
        }
        node.summarise(grammar);
    }

    pub fn replaced(&self, grammar: &Grammar, path: &[u8], inner: Term) -> Term {
        let mut copy = self.clone();
        copy.put_at(grammar, path, inner);
        copy
    }

    /// The sorts with `⊆` that hold this term.
    #[inline(always)]
    pub fn subsets(&self, grammar: &Grammar) -> Subsets {
        if let Term::Node(node) = self {
            return node.subsets;
        }
        let form = grammar.form(self.head());
        if form.shapes.is_empty() { form.subsets } else { self.subsets_by_shape(grammar, form) }
    }

    #[cold]
    fn subsets_by_shape(&self, grammar: &Grammar, form: &Form) -> Subsets {
        let fitting = form.shapes.iter().filter(|(_, shape)| shape.fits(self, grammar));
        fitting.fold(form.subsets, |all, (more, _)| all | more)
    }
}

impl Node {
    #[inline(always)]
    fn summarise(&mut self, grammar: &Grammar) {
        let (form, mut summary) = (grammar.form(self.head), Summary::leaf(self.head.0.into()));
        let (terms, mut subsets) = (&self.parts[..], form.subsets);
        for (term, part) in terms.iter().zip(&form.parts) {
            let mut own = term.summary();
            if form.has_special_parts {
                match part.role {
                    Role::Term => {}
                    Role::Label => own = term.summary_as_label(),
                    Role::Binder(_) => own.variables = NameSet::default(),
                    Role::Context => own.has_hole = false,
                }
                for binder in &part.binders {
                    own.variables = terms[*binder].word().map_or(own.variables, |word| own.variables.without(word));
                }
            }
            summary.add(own);
        }
        for (more, shape) in &form.shapes {
            subsets |= if shape.fits_parts(terms, grammar) { *more } else { 0 };
        }
        (self.summary, self.subsets) = (summary, subsets);
    }
}

impl Grammar {
    /// Whether the term is of the sort.
    #[inline]
    pub fn holds(&self, id: SortId, term: &Term) -> bool {
        let sort = self.sort(id);
        match sort.kind {
            SortKind::Subset { bit, .. } => term.subsets(self) & bit != 0,
            SortKind::Context(_) => true,
            _ => sort.has(term.head()),
        }
    }
}

impl Pattern {
    /// Whether the term has this shape. Each occurrence of a metavariable may stand for any term of its sort.
    #[inline(always)]
    pub fn fits(&self, term: &Term, grammar: &Grammar) -> bool {
        match self {
            Pattern::Var(var) => !var.is_narrow || grammar.holds(var.sort, term),
            Pattern::Form { head, .. } => term.head() == *head && self.fits_parts(term.parts(), grammar),
            Pattern::Literal(own) => own == term || (term.as_map().is_some() && own.alpha_eq(term, grammar)),
            Pattern::Computed(_) => true,
        }
    }

    fn fits_parts(&self, terms: &[Term], grammar: &Grammar) -> bool {
        self.parts().iter().zip(terms).all(|(part, term)| part.fits(term, grammar))
    }

    /// Builds a term with what `fill` gives for each metavariable. Returns `None` if something in it is computed.
    pub fn instantiate(&self, grammar: &Grammar, fill: &mut dyn FnMut(Var) -> Option<Term>) -> Option<Term> {
        match self {
            Pattern::Var(var) => fill(*var),
            Pattern::Literal(term) => Some(term.clone()),
            Pattern::Form { head, parts, .. } => {
                let parts = parts.iter().map(|part| part.instantiate(grammar, fill)).collect::<Option<_>>()?;
                Some(Term::node(grammar, *head, parts, Origin::NOWHERE))
            }
            Pattern::Computed(_) => None,
        }
    }
}
