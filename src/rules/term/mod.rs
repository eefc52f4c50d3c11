//! The terms of a language that a file defines. Each node sums up what is under it, so that no test need look.

mod binding;
mod map;

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

pub use self::binding::Substitution;
pub use self::map::Map;
use super::grammar::{Form, Grammar, Head, Role, Subsets};
use crate::kernel::data::{Int, Link, Name, deep, mix};

/// Its tag is as wide as an origin, so that a move copies whole words.
#[derive(Clone, Default)]
#[repr(u32)]
pub enum Term {
    /// What a metavariable has before it is matched, and a goal in place of its answer.
    #[default]
    Unset,
    Hole,
    /// To be found by unification.
    Unknown(u32),
    Int(Origin, i64),
    /// A form without parts, or a truth value.
    Constant(Head, Origin),
    Name(Origin, Word),
    Big(Link<Int>),
    Node(Link<Node>),
    Map(Link<Map>),
}

/// Which phrase of the program a term comes from, counting from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Origin(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Word {
    pub name: Name,
    pub bit: u32,
}

/// A set of names. A language's first names have a bit each, and the rest share one, which then only says "perhaps".
#[derive(Clone, Copy, Default)]
pub struct Names(u32);

pub type Parts = SmallVec<[Term; 4]>;

pub struct Node {
    pub head: Head,
    /// Whether it is still as the program has it.
    pub is_written: bool,
    pub origin: Origin,
    subsets: Subsets,
    summary: Summary,
    pub parts: Parts,
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// Terms that differ only in the names of their variables share it.
    pub digest: u32,
    pub variables: Names,
    pub labels: Names,
    pub has_unknown: bool,
    pub has_hole: bool,
}

impl Names {
    pub const SHARED_BIT: u32 = 31;

    #[inline]
    fn of(word: Word) -> Names {
        Names(1 << word.bit)
    }

    #[inline]
    pub fn may_have(self, word: Word) -> bool {
        self.0 & Names::of(word).0 != 0
    }

    #[inline]
    fn without(self, word: Word) -> Names {
        if word.bit == Names::SHARED_BIT { self } else { Names(self.0 & !Names::of(word).0) }
    }
}

impl Summary {
    #[inline(always)]
    fn leaf(digest: u64) -> Summary {
        Summary { digest: digest as u32, ..Summary::default() }
    }

    #[inline(always)]
    fn add(&mut self, part: Summary) {
        self.digest = (mix(self.digest.into(), part.digest.into()) >> u32::BITS) as u32;
        self.variables.0 |= part.variables.0;
        self.labels.0 |= part.labels.0;
        self.has_unknown |= part.has_unknown;
        self.has_hole |= part.has_hole;
    }

    /// Of a name that is no variable.
    #[inline]
    fn of_label(term: &Term) -> Summary {
        term.word().map_or(term.summary(), |word| Summary { labels: Names::of(word), ..Summary::leaf(word.bit.into()) })
    }
}

/// Much quicker than collecting them.
#[inline(always)]
pub fn parts_of(count: usize, mut part: impl FnMut(usize) -> Term) -> Parts {
    if count > Parts::new().inline_size() {
        return (0..count).map(part).collect();
    }
    let mut own = |nth| if nth < count { part(nth) } else { Term::Unset };
    Parts::from_buf_and_len([own(0), own(1), own(2), own(3)], count)
}

impl Clone for Node {
    #[inline(always)]
    fn clone(&self) -> Node {
        let parts = &self.parts[..];
        Node { parts: parts_of(parts.len(), |nth| parts[nth].clone()), ..*self }
    }
}

impl Node {
    #[inline(always)]
    pub fn sum_up(&mut self, grammar: &Grammar) {
        let (form, mut summary) = (grammar.form(self.head), Summary::leaf(self.head.0.into()));
        let (terms, mut subsets) = (&self.parts[..], form.subsets);
        for (term, part) in terms.iter().zip(&form.parts) {
            let mut own = term.summary();
            if !form.is_plain {
                match part.role {
                    Role::Term => {}
                    Role::Label => own = Summary::of_label(term),
                    Role::Binder(_) => own.variables = Names::default(),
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

impl Term {
    #[inline(always)]
    pub fn node(grammar: &Grammar, head: Head, parts: Parts, origin: Origin) -> Term {
        if parts.is_empty() {
            return Term::Constant(head, origin);
        }
        let mut node = Node { head, is_written: false, origin, subsets: 0, summary: Summary::default(), parts };
        node.sum_up(grammar);
        Term::Node(Link::new(node))
    }

    #[inline]
    pub fn integer(n: Int, origin: Origin) -> Term {
        if let Int::Small(n) = n { Term::Int(origin, n) } else { Term::Big(Link::new(n)) }
    }

    pub fn boolean(truth: bool, origin: Origin) -> Term {
        Term::Constant(if truth { Head::TRUE } else { Head::FALSE }, origin)
    }

    #[inline(always)]
    pub fn head(&self) -> Head {
        match self {
            Term::Node(node) => node.head,
            Term::Constant(head, _) => *head,
            Term::Int(..) | Term::Big(_) => Head::INTEGER,
            Term::Name(..) => Head::NAME,
            Term::Map(map) => map.head,
            Term::Hole => Head::HOLE,
            Term::Unset | Term::Unknown(_) => Head::UNKNOWN,
        }
    }

    #[inline(always)]
    pub fn parts(&self) -> &[Term] {
        if let Term::Node(node) = self { &node.parts } else { &[] }
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        match self {
            Term::Node(node) => node.origin,
            Term::Int(origin, _) | Term::Constant(_, origin) | Term::Name(origin, _) => *origin,
            _ => Origin::default(),
        }
    }

    #[inline(always)]
    pub fn is_set(&self) -> bool {
        !matches!(self, Term::Unset)
    }

    #[inline]
    pub fn word(&self) -> Option<Word> {
        if let Term::Name(_, word) = self { Some(*word) } else { None }
    }

    #[inline]
    pub fn as_integer(&self) -> Option<Int> {
        match self {
            Term::Int(_, n) => Some(Int::Small(*n)),
            Term::Big(n) => Some(Int::clone(n)),
            _ => None,
        }
    }

    #[inline]
    pub fn as_boolean(&self) -> Option<bool> {
        [Head::TRUE, Head::FALSE].contains(&self.head()).then(|| self.head() == Head::TRUE)
    }

    #[inline]
    pub fn as_map(&self) -> Option<&Map> {
        if let Term::Map(map) = self { Some(map) } else { None }
    }

    #[inline(always)]
    pub fn summary(&self) -> Summary {
        match self {
            Term::Node(node) => node.summary,
            Term::Int(_, n) => Summary::leaf(*n as u64),
            Term::Constant(head, _) => Summary::leaf(head.0.into()),
            Term::Name(_, word) => Summary { variables: Names::of(*word), ..Summary::default() },
            Term::Map(map) => map.summary,
            Term::Big(n) => Summary::leaf(n.digest()),
            Term::Hole => Summary { has_hole: true, ..Summary::default() },
            Term::Unknown(_) => Summary { has_unknown: true, ..Summary::default() },
            Term::Unset => Summary::default(),
        }
    }

    #[inline(always)]
    pub fn has_unknown(&self) -> bool {
        self.summary().has_unknown
    }

    /// The sorts with `⊆` that hold it.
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
        form.shapes
            .iter()
            .filter(|(_, shape)| shape.fits(self, grammar))
            .fold(form.subsets, |all, (more, _)| all | more)
    }

    /// The same node with other parts, which must be as many.
    pub fn with_parts(&self, grammar: &Grammar, parts: Parts) -> Term {
        Term::node(grammar, self.head(), parts, self.origin())
    }

    /// The subterm that is reached by taking these parts in turn.
    #[inline(always)]
    pub fn at(&self, path: &[u8]) -> &Term {
        let mut term = self;
        for nth in path {
            term = &term.parts()[usize::from(*nth)];
        }
        term
    }

    /// Gives that subterm, and lets go of it unless the term is shared anyway. Until one is put back, the term is stale.
    #[inline(always)]
    pub fn take_at(&mut self, path: &[u8]) -> Term {
        if let (Term::Node(node), [nth]) = (&mut *self, path)
            && let Some(node) = node.get_mut()
        {
            return std::mem::take(&mut node.parts[usize::from(*nth)]);
        }
        self.at(path).clone()
    }

    pub fn put_at(&mut self, grammar: &Grammar, path: &[u8], inner: Term) {
        let (Term::Node(node), [first, rest @ ..]) = (&mut *self, path) else { return *self = inner };
        let node = node.make_mut();
        let part = &mut node.parts[usize::from(*first)];
        if rest.is_empty() {
            *part = inner
        } else {
            part.put_at(grammar, rest, inner)
        }
        node.is_written = false;
        // A function whose body has stepped is no longer the one that the program named.
        if !grammar.form(node.head).parts[usize::from(*first)].binders.is_empty() {
            node.origin = Origin::default();
        }
        node.sum_up(grammar);
    }

    /// The part of a context that leads to its hole.
    pub fn toward_hole(&self, grammar: &Grammar) -> Option<usize> {
        let mut parts = self.parts().iter().zip(&grammar.form(self.head()).parts);
        parts.position(|(term, part)| term.summary().has_hole && part.role != Role::Context)
    }

    /// A context, with `inner` in its hole.
    pub fn plugged(&self, grammar: &Grammar, inner: Term) -> Term {
        let spine = std::iter::successors(Some(self), |term| Some(&term.parts()[term.toward_hole(grammar)?]));
        let frames: Vec<_> = spine.filter_map(|term| Some((term, term.toward_hole(grammar)? as u8))).collect();
        frames.into_iter().rev().fold(inner, |inner, (frame, nth)| frame.replaced(grammar, &[nth], inner))
    }

    pub fn replaced(&self, grammar: &Grammar, path: &[u8], inner: Term) -> Term {
        let mut copy = self.clone();
        copy.put_at(grammar, path, inner);
        copy
    }

    /// Whether it has at most so many nodes.
    pub fn is_smaller_than(&self, most: usize) -> bool {
        self.subterms().nth(most).is_none()
    }

    /// Itself first. Those in maps are left out.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.parts().iter().rev())))
    }

    pub fn is_shared_with(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Node(ours), Term::Node(theirs)) => ours.address() == theirs.address(),
            (Term::Map(ours), Term::Map(theirs)) => ours.address() == theirs.address(),
            _ => false,
        }
    }
}

/// Letter for letter, so bound names count. [`Term::is_alike`] is the language's equality.
impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Name(_, ours), Term::Name(_, theirs)) => ours.name == theirs.name,
            (Term::Int(_, ours), Term::Int(_, theirs)) => ours == theirs,
            (Term::Constant(ours, _), Term::Constant(theirs, _)) => ours == theirs,
            (Term::Unset, Term::Unset) | (Term::Hole, Term::Hole) => true,
            (Term::Unknown(ours), Term::Unknown(theirs)) => ours == theirs,
            (Term::Big(ours), Term::Big(theirs)) => **ours == **theirs,
            _ => self.has_same_parts(other),
        }
    }
}

impl Term {
    #[inline(never)]
    fn has_same_parts(&self, other: &Term) -> bool {
        match (self, other) {
            _ if self.is_shared_with(other) => true,
            _ if self.head() != other.head() || self.summary().digest != other.summary().digest => false,
            (Term::Node(ours), Term::Node(theirs)) => deep(|| ours.parts == theirs.parts),
            (Term::Map(ours), Term::Map(theirs)) => deep(|| ours.entries().eq(theirs.entries())),
            _ => false,
        }
    }
}

impl Eq for Term {}

/// For the keys of maps, which are names or forms round them.
impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.summary().digest.hash(hasher);
        [self].into_iter().chain(self.parts()).for_each(|term| term.word().map(|word| word.name).hash(hasher));
    }
}
