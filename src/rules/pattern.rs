//! Terms with metavariables, as rules have them.

use super::grammar::{Grammar, Head, SortId};
use super::term::Term;

#[derive(Clone)]
pub enum Pattern {
    Var(Var),
    /// A leaf, or an empty map.
    Literal(Term),
    Form(Shape),
    /// What has to be worked out. Where a rule matches one, it is taken out into a line of its own.
    Computed(Box<Computed>),
}

#[derive(Clone)]
pub struct Shape {
    pub head: Head,
    pub parts: Box<[Pattern]>,
    /// Where the term that it matches is kept, if the rule goes on to make the same one.
    pub alias: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Var {
    pub slot: usize,
    pub sort: SortId,
    /// Whether its place could hold a term that is not of its sort.
    pub is_narrow: bool,
}

#[derive(Clone, PartialEq)]
pub enum Computed {
    Substitution { value: Pattern, name: Pattern, body: Pattern, namespace: SortId, sort: SortId },
    Update { map: Pattern, key: Pattern, value: Pattern },
    Plug { context: Pattern, inner: Pattern },
}

/// Which part to take at each level.
pub type Path = smallvec::SmallVec<[u8; 8]>;

impl Pattern {
    pub fn form(head: Head, parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::Form(Shape { head, parts: parts.into_iter().collect(), alias: None })
    }

    pub fn var(&self) -> Option<Var> {
        if let Pattern::Var(var) = self { Some(*var) } else { None }
    }

    pub fn computed(&self) -> Option<&Computed> {
        if let Pattern::Computed(computed) = self { Some(computed) } else { None }
    }

    /// Those of a form.
    pub fn parts(&self) -> &[Pattern] {
        if let Pattern::Form(shape) = self { &shape.parts } else { &[] }
    }

    /// Unless it depends on what a metavariable stands for.
    pub fn head(&self) -> Option<Head> {
        match self {
            Pattern::Form(shape) => Some(shape.head),
            Pattern::Literal(term) => Some(term.head()),
            _ => None,
        }
    }

    pub fn children(&self) -> Vec<&Pattern> {
        match self.computed() {
            Some(Computed::Substitution { value, name, body, .. }) => vec![value, name, body],
            Some(Computed::Update { map, key, value }) => vec![map, key, value],
            Some(Computed::Plug { context, inner }) => vec![context, inner],
            None => self.parts().iter().collect(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Pattern> {
        match self {
            Pattern::Form(shape) => shape.parts.iter_mut().collect(),
            Pattern::Computed(computed) => match &mut **computed {
                Computed::Substitution { value, name, body, .. } => vec![value, name, body],
                Computed::Update { map, key, value } => vec![map, key, value],
                Computed::Plug { context, inner } => vec![context, inner],
            },
            _ => Vec::new(),
        }
    }

    /// Itself first, and then left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|pattern| pending.extend(pattern.children().into_iter().rev()))
        })
    }

    /// Shows `visit` each pattern before those in it.
    pub fn each_mut(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        visit(self);
        self.children_mut().into_iter().for_each(|child| child.each_mut(visit));
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.descendants().filter_map(Pattern::var)
    }

    pub fn is_plain(&self) -> bool {
        self.descendants().all(|pattern| pattern.computed().is_none())
    }

    /// The way through its forms to the first pattern that is wanted.
    pub fn path_to(&self, is_wanted: &impl Fn(&Pattern) -> bool) -> Option<Path> {
        let within = |(part, nth): (&Pattern, u8)| Some([nth].into_iter().chain(part.path_to(is_wanted)?).collect());
        if is_wanted(self) { Some(Path::new()) } else { self.parts().iter().zip(0..).find_map(within) }
    }

    /// `None` if the way leads into a metavariable.
    pub fn at(&self, path: &[u8]) -> Option<&Pattern> {
        path.iter().try_fold(self, |pattern, nth| pattern.parts().get(usize::from(*nth)))
    }

    pub fn replaced(&self, path: &[u8], inner: Pattern) -> Pattern {
        let mut copy = self.clone();
        *path.iter().fold(&mut copy, |pattern, nth| pattern.children_mut().swap_remove(usize::from(*nth))) = inner;
        copy
    }

    /// Whether the term has its shape, where each metavariable may stand for anything of its sort.
    #[inline(always)]
    pub fn fits(&self, term: &Term, grammar: &Grammar) -> bool {
        match self {
            Pattern::Var(var) => !var.is_narrow || grammar.holds(var.sort, term),
            Pattern::Form(shape) => term.head() == shape.head && self.fits_parts(term.parts(), grammar),
            Pattern::Literal(literal) => {
                literal == term || (term.as_map().is_some() && literal.is_alike(term, grammar))
            }
            Pattern::Computed(_) => true,
        }
    }

    pub fn fits_parts(&self, terms: &[Term], grammar: &Grammar) -> bool {
        self.parts().iter().zip(terms).all(|(part, term)| part.fits(term, grammar))
    }
}

/// As they are written.
impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::Var(ours), Pattern::Var(theirs)) => (ours.slot, ours.sort) == (theirs.slot, theirs.sort),
            (Pattern::Literal(ours), Pattern::Literal(theirs)) => ours == theirs,
            (Pattern::Form(ours), Pattern::Form(theirs)) => ours.head == theirs.head && ours.parts == theirs.parts,
            (Pattern::Computed(ours), Pattern::Computed(theirs)) => ours == theirs,
            _ => false,
        }
    }
}
