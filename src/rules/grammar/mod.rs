//! The sorts and forms that a file declares.

mod declare;
mod forms;
mod pieces;

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub use self::declare::{Shapes, declare};
pub use self::pieces::{is_in_word, is_prime};
use super::file::Passage;
use super::pattern::Pattern;
use super::term::{Names, Term, Word};
use crate::kernel::data::{Name, spelt};

#[derive(Default)]
pub struct Grammar {
    pub sorts: Vec<Sort>,
    /// By head. The heads that every grammar has are given blank ones.
    pub forms: Vec<Form>,
    pub letters: FxHashMap<String, SortId>,
    /// Whether variables are of several kinds, such as those of terms and of types, which don't shadow each other.
    pub has_namespaces: bool,
    /// The bit of each name that has been met.
    bits: RefCell<FxHashMap<Name, u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct SortId(pub u16);

/// What is outermost in a term: a form, the sort of a map, or a kind of leaf.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Head(pub u16);

/// A bit for each sort that is declared with `⊆`.
pub type Subsets = u32;

pub struct Sort {
    pub letter: Name,
    pub kind: SortKind,
    /// Those that its terms may have.
    pub heads: FixedBitSet,
    /// The sorts that are among its alternatives, at any remove, and itself.
    pub includes: FixedBitSet,
    /// The sort of the names that may stand for one of its terms.
    pub variables: Option<SortId>,
    /// Of a subset or a context.
    pub shapes: Vec<Pattern>,
    /// Where it is declared. The sorts of judgements, and of configurations that have no letter, are ours.
    pub place: Option<Passage>,
}

pub enum SortKind {
    Integer,
    Boolean,
    Name,
    Map(MapSort),
    Forms,
    Subset {
        base: SortId,
        bit: Subsets,
    },
    /// With the sort of the terms that it makes, once its shapes have been read.
    Context(Option<SortId>),
    /// `@each`
    Signs(Vec<Name>),
}

pub struct MapSort {
    pub head: Head,
    pub key: SortId,
    pub value: SortId,
    /// What stands between a key and its value, with its spaces.
    pub separator: Name,
    /// Whether it is written in braces. Otherwise the empty one is written as nothing.
    pub has_braces: bool,
    pub default: Option<Term>,
}

#[derive(Clone)]
pub struct Form {
    pub sort: SortId,
    pub items: Vec<Item>,
    pub parts: Vec<Part>,
    pub fixity: Option<Fixity>,
    /// Whether a whole term may stand in each part, and none is bound.
    pub is_plain: bool,
    /// The subsets that hold all its terms, and those that hold the ones of some shape.
    pub subsets: Subsets,
    pub shapes: Vec<(Subsets, Pattern)>,
    pub place: Option<Passage>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Keyword(Name),
    Part(usize),
    Space,
}

#[derive(Clone)]
pub struct Part {
    pub sort: SortId,
    pub spelling: Name,
    pub role: Role,
    /// The parts whose names are bound in this one.
    pub binders: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Term,
    /// With the sort of the names that it binds.
    Binder(SortId),
    /// A name that no substitution replaces, such as a location.
    Label,
    /// Its hole is its own.
    Context,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fixity {
    pub leaning: Leaning,
    pub level: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaning {
    Left,
    Right,
    Neither,
}

impl SortId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Head {
    pub const INTEGER: Head = Head(0);
    pub const TRUE: Head = Head(1);
    pub const FALSE: Head = Head(2);
    pub const NAME: Head = Head(3);
    pub const HOLE: Head = Head(4);
    pub const UNKNOWN: Head = Head(5);
    pub const FIRST_DECLARED: Head = Head(6);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Sort {
    #[inline]
    pub fn has(&self, head: Head) -> bool {
        self.heads.contains(head.index())
    }

    pub fn each_head(&self) -> impl Iterator<Item = Head> {
        self.heads.ones().map(|index| Head(index as u16))
    }

    pub fn map(&self) -> Option<&MapSort> {
        if let SortKind::Map(map) = &self.kind { Some(map) } else { None }
    }

    pub fn subset(&self) -> Option<Subsets> {
        if let SortKind::Subset { bit, .. } = self.kind { Some(bit) } else { None }
    }

    pub fn is_context(&self) -> bool {
        matches!(self.kind, SortKind::Context(_))
    }
}

impl Fixity {
    /// The loosest level that may stand in the part on that side.
    pub fn least(self, side: Leaning) -> u32 {
        self.level + u32::from(self.leaning != side)
    }
}

impl Form {
    /// Its keywords and parts.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = Item> {
        self.items.iter().copied().filter(|item| *item != Item::Space)
    }

    pub fn binds(&self) -> bool {
        self.parts.iter().any(|part| !part.binders.is_empty())
    }

    /// As it was declared.
    pub fn text(&self) -> String {
        let text = |item: &Item| match item {
            Item::Keyword(word) => word.as_str(),
            Item::Part(nth) => self.parts[*nth].spelling.as_str(),
            Item::Space => " ",
        };
        self.items.iter().map(text).collect()
    }
}

impl Grammar {
    #[inline]
    pub fn sort(&self, id: SortId) -> &Sort {
        &self.sorts[id.index()]
    }

    #[inline]
    pub fn form(&self, head: Head) -> &Form {
        &self.forms[head.index()]
    }

    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len() as u16).map(SortId)
    }

    /// Those of the forms and of the maps.
    pub fn declared_heads(&self) -> impl Iterator<Item = Head> + use<> {
        (Head::FIRST_DECLARED.0..self.forms.len() as u16).map(Head)
    }

    pub fn map_sort(&self, head: Head) -> Option<&MapSort> {
        self.sort(self.form(head).sort).map().filter(|map| map.head == head)
    }

    /// The sort whose grammar reads this one's terms.
    pub fn base(&self, id: SortId) -> SortId {
        if let SortKind::Subset { base, .. } = self.sort(id).kind { base } else { id }
    }

    /// Whether each term of the `inner` sort reads as one of the `outer`.
    pub fn includes(&self, outer: SortId, inner: SortId) -> bool {
        self.sort(self.base(outer)).includes.contains(self.base(inner).index())
    }

    #[inline]
    pub fn holds(&self, id: SortId, term: &Term) -> bool {
        let sort = self.sort(id);
        match sort.kind {
            SortKind::Subset { bit, .. } => term.subsets(self) & bit != 0,
            SortKind::Context(_) => true,
            _ => sort.has(term.head()),
        }
    }

    /// The part at that end of the form, if a term of the form's own sort may stand in it.
    pub fn edge(&self, form: &Form, side: Leaning) -> Option<usize> {
        let item = if side == Leaning::Left { form.symbols().next() } else { form.symbols().next_back() };
        if let Item::Part(nth) = item? { self.includes(form.parts[nth].sort, form.sort).then_some(nth) } else { None }
    }

    /// The form's mark, if that counts in a part of this sort. A term of a sort that is merely included is an atom.
    pub fn fixity_in(&self, form: &Form, sort: SortId) -> Option<Fixity> {
        let is_open = |side| self.edge(form, side).is_some_and(|nth| self.includes(form.parts[nth].sort, sort));
        form.fixity.filter(|_| form.sort == self.base(sort) || is_open(Leaning::Left) || is_open(Leaning::Right))
    }

    /// The loosest level that may stand in a part.
    pub fn least_level(&self, form: &Form, nth: usize) -> u32 {
        let side = [Leaning::Left, Leaning::Right].into_iter().find(|side| self.edge(form, *side) == Some(nth));
        form.fixity.zip(side).map_or(0, |(fixity, side)| fixity.least(side))
    }

    /// The sort of `e₁′`, and its printed spelling.
    pub fn metavariable(&self, word: &str) -> Option<(SortId, Name)> {
        let unprimed = word.trim_end_matches(is_prime);
        let letter = unprimed.trim_end_matches(char::is_numeric);
        let sort = *self.letters.get(letter.strip_suffix('_').unwrap_or(letter))?;
        let digits = spelt(&unprimed[letter.len()..]).as_str();
        let lowered = digits.chars().map(|c| c.to_digit(10).and_then(|n| char::from_u32('₀' as u32 + n)).unwrap_or(c));
        let count =
            word[unprimed.len()..].chars().map(|c| "″‴".chars().position(|own| own == c).map_or(1, |more| more + 2));
        let primes = match count.sum() {
            2 => "″".into(),
            3 => "‴".into(),
            count => "′".repeat(count),
        };
        Some((sort, Name::new(format!("{}{}{primes}", letter.trim_end_matches('_'), lowered.collect::<String>()))))
    }

    /// The sorts that a term of these can hold, with themselves.
    pub fn reach(&self, from: impl IntoIterator<Item = SortId>) -> FixedBitSet {
        let (mut reached, mut pending) = (FixedBitSet::with_capacity(self.sorts.len()), Vec::from_iter(from));
        while let Some(id) = pending.pop() {
            if !reached.put(id.index()) {
                let sort = self.sort(self.base(id));
                pending.extend(sort.includes.ones().map(|index| SortId(index as u16)));
                pending.extend(sort.map().iter().flat_map(|map| [map.key, map.value]));
                pending.extend(sort.each_head().flat_map(|head| &self.form(head).parts).map(|part| part.sort));
            }
        }
        reached
    }

    /// The names that a binder or a substitution of this sort is about. One that stands in no sort is `otherwise`'s.
    pub fn namespace(&self, names: SortId, otherwise: SortId) -> SortId {
        let home = self.sort_ids().find(|id| *id != names && self.sort(*id).includes.contains(names.index()));
        self.sort(home.unwrap_or(otherwise)).variables.unwrap_or(names)
    }

    pub fn word(&self, name: Name) -> Word {
        let mut bits = self.bits.borrow_mut();
        let next = if self.has_namespaces { Names::SHARED_BIT } else { bits.len() as u32 };
        let bit =
            if next < Names::SHARED_BIT { Some(*bits.entry(name).or_insert(next)) } else { bits.get(&name).copied() };
        Word { name, bit: bit.unwrap_or(Names::SHARED_BIT) }
    }

    /// `an integer`, or ``an `e` ``.
    pub fn describe(&self, id: SortId) -> String {
        let letter = self.sort(id).letter.as_str();
        let sounds_vowel = if letter.chars().count() == 1 { "aefhilmnorsxαεηιοω" } else { "aeiou" };
        match self.sort(id).kind {
            SortKind::Integer => "an integer".into(),
            SortKind::Boolean => "a boolean".into(),
            SortKind::Name => "a name".into(),
            SortKind::Map(_) => format!("a map `{letter}`"),
            _ if letter.to_lowercase().starts_with(|c| sounds_vowel.contains(c)) => format!("an `{letter}`"),
            _ => format!("a `{letter}`"),
        }
    }
}
