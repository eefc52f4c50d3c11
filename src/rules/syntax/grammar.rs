//! The sorts and forms that a file declares. `e ::= n | e + e` declares the sort `e`, which includes the sort `n` and
//! has one form. That form has five items, two of which are its parts.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::{Head, NameSet, Origin, Pattern, SortId, Subsets, Term, Word};
use crate::kernel::data::{Name, to_name};
use crate::rules::file::Passage;

#[derive(Default)]
pub struct Grammar {
    pub sorts: Vec<Sort>,
    /// The form of each head. The built-in heads and the maps have blank forms.
    pub forms: Vec<Form>,
    pub letters: FxHashMap<String, SortId>,
    /// Whether there are several kinds of variables, such as term and type variables, which don't shadow each other.
    pub has_namespaces: bool,
    /// The bit of each name that has been met so far.
    bits: RefCell<FxHashMap<Name, u32>>,
}

pub struct Sort {
    pub letter: Name,
    pub kind: SortKind,
    /// The heads that its terms may have.
    pub heads: FixedBitSet,
    /// The sort itself, and every sort that is one of its alternatives, directly or not.
    pub includes: FixedBitSet,
    /// The sort of the names that may stand for one of its terms.
    pub variables: Option<SortId>,
    /// The alternatives of a subset or a context.
    pub shapes: Vec<Pattern>,
    /// Whether the compiler made the sort, for a judgement or for a configuration that has no letter.
    pub is_implicit: bool,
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
    /// A context, with the sort of the terms that it makes. That is `None` until its shapes have been read.
    Context(Option<SortId>),
    /// The signs of an `@each`.
    Signs(Vec<Name>),
}

pub struct MapSort {
    pub head: Head,
    pub key: SortId,
    pub value: SortId,
    /// What stands between a key and its value, with its spaces.
    pub separator: Name,
    /// Whether a map is written in braces. If it is not, the empty map may be written as nothing.
    pub has_braces: bool,
    pub default: Option<Term>,
}

#[derive(Clone, Default)]
pub struct Form {
    pub sort: SortId,
    pub items: Vec<Item>,
    pub parts: Vec<Part>,
    pub fixity: Option<Fixity>,
    /// Whether some part is a binder, a label or a context.
    pub has_special_parts: bool,
    /// The subsets that hold every term of this form.
    pub subsets: Subsets,
    /// The subsets that hold only the terms of some shape.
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
    /// The metavariable with which the part was declared.
    pub spelling: Name,
    pub role: Role,
    /// The parts whose names are bound in this one.
    pub binders: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Term,
    /// A binder of the names of this sort.
    Binder(SortId),
    /// A name that no substitution replaces, such as a location.
    Label,
    /// A whole context, whose hole is not a hole of the term around it.
    Context,
}

/// A mark such as `@left 2`. For `@none`, `associates` is `None`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fixity {
    pub associates: Option<Side>,
    pub level: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

pub fn is_prime(c: char) -> bool {
    "'’′″‴".contains(c)
}

pub fn is_in_word(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || c == '_' || is_prime(c)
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

    pub fn is_name(&self) -> bool {
        matches!(self.kind, SortKind::Name)
    }

    /// Whether the file declares it with forms of its own, as it does `e`.
    pub fn has_declared_forms(&self) -> bool {
        matches!(self.kind, SortKind::Forms) && !self.is_implicit
    }
}

impl Fixity {
    /// The loosest level that may stand in the part on that side.
    pub fn least(self, side: Side) -> u32 {
        self.level + u32::from(self.associates != Some(side))
    }
}

impl Item {
    pub fn keyword(self) -> Option<&'static str> {
        if let Item::Keyword(word) = self { Some(word.as_str()) } else { None }
    }
}

impl Form {
    /// The keywords and the parts, without the spaces.
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = Item> {
        self.items.iter().copied().filter(|item| *item != Item::Space)
    }

    pub fn binds(&self) -> bool {
        self.parts.iter().any(|part| !part.binders.is_empty())
    }

    /// The keywords, with `_` for each part: `_+_`.
    pub fn skeleton(&self) -> String {
        self.symbols().map(|item| item.keyword().unwrap_or("_")).collect()
    }

    /// The form as it was declared: `e + e`.
    pub fn text(&self) -> String {
        let text = |item: &Item| match item {
            Item::Part(nth) => self.parts[*nth].spelling.as_str(),
            other => other.keyword().unwrap_or(" "),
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

    pub fn heads(&self) -> impl Iterator<Item = Head> + use<> {
        (0..self.forms.len() as u16).map(Head)
    }

    /// The heads of the file's own forms and maps.
    pub fn declared_heads(&self) -> impl Iterator<Item = Head> + use<> {
        self.heads().skip(Head::FIRST_DECLARED.index())
    }

    /// Pairs each part of a term with its declaration.
    pub fn parts_of<'t>(&self, term: &'t Term) -> impl Iterator<Item = (&'t Term, &Part)> {
        term.parts().iter().zip(&self.form(term.head()).parts)
    }

    pub fn map_sort(&self, head: Head) -> Option<&MapSort> {
        self.sort(self.form(head).sort).map().filter(|map| map.head == head)
    }

    /// The sort whose forms are used to parse this one. For `v ⊆ e`, it is `e`.
    pub fn base(&self, id: SortId) -> SortId {
        if let SortKind::Subset { base, .. } = self.sort(id).kind { base } else { id }
    }

    /// Whether every term of the `inner` sort parses as a term of the `outer` one.
    pub fn includes(&self, outer: SortId, inner: SortId) -> bool {
        self.sort(self.base(outer)).includes.contains(self.base(inner).index())
    }

    /// Returns the part at that end of the form, if a term of the form's own sort may stand in it.
    pub fn edge(&self, form: &Form, side: Side) -> Option<usize> {
        let item = if side == Side::Left { form.symbols().next() } else { form.symbols().next_back() };
        if let Item::Part(nth) = item? { self.includes(form.parts[nth].sort, form.sort).then_some(nth) } else { None }
    }

    /// Returns the side on which the part is an edge of the form.
    pub fn side_of(&self, form: &Form, nth: usize) -> Option<Side> {
        [Side::Left, Side::Right].into_iter().find(|side| self.edge(form, *side) == Some(nth))
    }

    /// The form's mark, if it counts in a part of this sort. A term of a sort that is only included there is an atom.
    pub fn fixity_in(&self, form: &Form, sort: SortId) -> Option<Fixity> {
        let is_open = |side| self.edge(form, side).is_some_and(|nth| self.includes(form.parts[nth].sort, sort));
        form.fixity.filter(|_| form.sort == self.base(sort) || is_open(Side::Left) || is_open(Side::Right))
    }

    /// Returns the sort and the printed spelling of a metavariable. `e1'` is printed as `e₁′`.
    pub fn metavariable(&self, word: &str) -> Option<(SortId, Name)> {
        let unprimed = word.trim_end_matches(is_prime);
        let letter = unprimed.trim_end_matches(char::is_numeric);
        let sort = *self.letters.get(letter.strip_suffix('_').unwrap_or(letter))?;
        let digits = to_name(&unprimed[letter.len()..]).as_str();
        let lowered = digits.chars().map(|c| c.to_digit(10).and_then(|n| char::from_u32('₀' as u32 + n)).unwrap_or(c));
        let primes = word[unprimed.len()..].replace('″', "′′").replace('‴', "′′′");
        let primes = match primes.chars().count() {
            2 => "″".into(),
            3 => "‴".into(),
            count => "′".repeat(count),
        };
        Some((sort, Name::new(format!("{}{}{primes}", letter.trim_end_matches('_'), lowered.collect::<String>()))))
    }

    /// Returns these sorts, and every sort that can occur inside their terms.
    pub fn reachable(&self, from: impl IntoIterator<Item = SortId>) -> FixedBitSet {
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

    /// Returns the sort of the variables that a binder or a substitution of the sort `names` affects. If no other sort
    /// includes `names`, they are the variables of the sort `otherwise`.
    pub fn namespace(&self, names: SortId, otherwise: SortId) -> SortId {
        let home = self.sort_ids().find(|id| *id != names && self.sort(*id).includes.contains(names.index()));
        self.sort(home.unwrap_or(otherwise)).variables.unwrap_or(names)
    }

    /// Whether a name that stands in a part of this sort belongs to the namespace.
    #[inline]
    pub(super) fn is_in_namespace(&self, sort: SortId, namespace: SortId) -> bool {
        !self.has_namespaces || self.sort(sort).variables == Some(namespace)
    }

    pub fn word(&self, name: Name) -> Word {
        let mut bits = self.bits.borrow_mut();
        let next = if self.has_namespaces { NameSet::SHARED_BIT } else { bits.len() as u32 };
        if next < NameSet::SHARED_BIT {
            bits.entry(name).or_insert(next);
        }
        Word { name, bit: bits.get(&name).copied().unwrap_or(NameSet::SHARED_BIT) }
    }

    /// Makes a name that does not come from the program.
    pub fn name(&self, name: Name) -> Term {
        Term::Name(Origin::NOWHERE, self.word(name))
    }

    /// Names a sort for a message: `an integer`, or ``an `e` ``.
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
