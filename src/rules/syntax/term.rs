//! The terms of a language that a rule file defines. Configurations and judgements are terms too.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::ordered_map::OrderedMap;
use super::{Head, NameSet, Subsets, Summary, Word};
use crate::kernel::data::{Int, Link, deep};

/// The tag is as wide as an `Origin`, so that a move copies whole words.
#[derive(Clone, Default)]
#[repr(u32)]
pub enum Term {
    /// The value of a metavariable before it is matched, and the `?` of an open goal.
    #[default]
    Unset,
    Hole,
    /// A unification variable.
    Unknown(u32),
    Int(Origin, i64),
    /// A form without parts, or a truth value.
    Constant(Head, Origin),
    Name(Origin, Word),
    Big(Link<Int>),
    Node(Link<Node>),
    Map(Link<Map>),
}

/// The number of the program's phrase that a term comes from. Phrases are counted from 1.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Origin(pub u32);

pub type Parts = SmallVec<[Term; 4]>;

pub struct Node {
    pub head: Head,
    /// Whether the node is still as it was written in the program.
    pub is_written: bool,
    pub origin: Origin,
    pub(super) subsets: Subsets,
    pub(super) summary: Summary,
    pub parts: Parts,
}

#[derive(Clone)]
pub struct Map {
    pub head: Head,
    /// The map's number in its run, as in `s₃`. It is 0 if the map has no number.
    pub number: u32,
    /// Its names and unknowns may include those of entries that have been replaced.
    pub(super) summary: Summary,
    /// `l1`, `l2`, … are all keys, up to this number. The search for a fresh name starts after them.
    pub known_taken: Cell<u32>,
    pub entries: OrderedMap<Term>,
}

impl Origin {
    pub const NOWHERE: Origin = Origin(0);
}

/// Builds the parts of a node. This is much faster than `collect`.
#[inline(always)]
pub fn parts_from(count: usize, mut part: impl FnMut(usize) -> Term) -> Parts {
    if count > Parts::new().inline_size() {
        return (0..count).map(part).collect();
    }
    let mut padded = |nth| if nth < count { part(nth) } else { Term::Unset };
    Parts::from_buf_and_len([padded(0), padded(1), padded(2), padded(3)], count)
}

impl Clone for Node {
    #[inline(always)]
    fn clone(&self) -> Node {
        let parts = &self.parts[..];
        Node { parts: parts_from(parts.len(), |nth| parts[nth].clone()), ..*self }
    }
}

impl Term {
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
            _ => Origin::NOWHERE,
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
            Term::Name(_, word) => Summary { variables: NameSet::of(*word), ..Summary::default() },
            Term::Map(map) => map.summary,
            Term::Big(n) => Summary::leaf(n.digest()),
            Term::Hole => Summary { has_hole: true, ..Summary::default() },
            Term::Unknown(_) => Summary { has_unknown: true, ..Summary::default() },
            Term::Unset => Summary::default(),
        }
    }

    /// The summary of a term that stands where a name is a label, and not a variable.
    #[inline]
    pub(super) fn summary_as_label(&self) -> Summary {
        let of_label = |word: Word| Summary { labels: NameSet::of(word), ..Summary::leaf(word.bit.into()) };
        self.word().map_or(self.summary(), of_label)
    }

    #[inline(always)]
    pub fn has_unknown(&self) -> bool {
        self.summary().has_unknown
    }

    /// Returns the subterm at the end of the path, which must exist.
    #[inline(always)]
    pub fn at(&self, path: &[u8]) -> &Term {
        let mut term = self;
        for nth in path {
            term = &term.parts()[usize::from(*nth)];
        }
        term
    }

    /// Returns the longest start of the path that exists in this term.
    pub fn existing_prefix<'a>(&self, path: &'a [u8]) -> &'a [u8] {
        let steps = path.iter().scan(self, |term, nth| term.parts().get(usize::from(*nth)).map(|part| *term = part));
        &path[..steps.count()]
    }

    /// Moves a subterm out if nothing shares this node, and clones it otherwise. `put_at` must follow before any use.
    #[inline(always)]
    pub fn take_at(&mut self, path: &[u8]) -> Term {
        if let (Term::Node(node), [nth]) = (&mut *self, path)
            && let Some(node) = node.get_mut()
        {
            return std::mem::take(&mut node.parts[usize::from(*nth)]);
        }
        self.at(path).clone()
    }

    pub fn has_at_most(&self, nodes: usize) -> bool {
        self.subterms().nth(nodes).is_none()
    }

    /// Yields the term itself first. It does not look inside maps.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.parts().iter().rev())))
    }

    /// Whether the two are the same node or map in memory.
    pub fn is_shared_with(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Node(ours), Term::Node(theirs)) => ours.address() == theirs.address(),
            (Term::Map(ours), Term::Map(theirs)) => ours.address() == theirs.address(),
            _ => false,
        }
    }

    #[inline(never)]
    fn has_same_parts(&self, other: &Term) -> bool {
        match (self, other) {
            _ if self.is_shared_with(other) => true,
            _ if self.head() != other.head() || self.summary().digest != other.summary().digest => false,
            (Term::Node(ours), Term::Node(theirs)) => deep(|| ours.parts == theirs.parts),
            (Term::Map(ours), Term::Map(theirs)) => deep(|| ours.entries.iter().eq(theirs.entries.iter())),
            _ => false,
        }
    }
}

/// Compares terms as they are written, so bound names count. [`Term::alpha_eq`] is the language's own equality.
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

impl Eq for Term {}

/// This hash suits the keys of maps, which are names or forms around names.
impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.summary().digest.hash(hasher);
        [self].into_iter().chain(self.parts()).for_each(|term| term.word().map(|word| word.name).hash(hasher));
    }
}
