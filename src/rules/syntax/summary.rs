//! Each node keeps a summary of the term under it, so that most questions about a term need no traversal.

use crate::kernel::data::{Name, mix};

#[derive(Clone, Copy, Default)]
pub struct Summary {
    /// A hash that ignores the names of variables.
    pub digest: u32,
    /// The free variables.
    pub variables: NameSet,
    /// The names that no substitution replaces, such as locations.
    pub labels: NameSet,
    pub has_unknown: bool,
    pub has_hole: bool,
}

/// A name, with the bit that stands for it in a [`NameSet`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Word {
    pub name: Name,
    pub bit: u32,
}

/// The first 31 names that a language meets have a bit each. All later names share one bit, which only says "perhaps".
#[derive(Clone, Copy, Default)]
pub struct NameSet(u32);

impl Summary {
    #[inline(always)]
    pub(super) fn leaf(digest: u64) -> Summary {
        Summary { digest: digest as u32, ..Summary::default() }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, part: Summary) {
        self.digest = (mix(self.digest.into(), part.digest.into()) >> u32::BITS) as u32;
        self.variables.0 |= part.variables.0;
        self.labels.0 |= part.labels.0;
        self.has_unknown |= part.has_unknown;
        self.has_hole |= part.has_hole;
    }

    /// Whether the term has no free variable and no label.
    #[inline(always)]
    pub(super) fn is_closed(self) -> bool {
        self.variables.0 | self.labels.0 == 0
    }
}

impl NameSet {
    pub const SHARED_BIT: u32 = 31;

    #[inline]
    pub(super) fn of(word: Word) -> NameSet {
        NameSet(1 << word.bit)
    }

    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn may_have(self, word: Word) -> bool {
        self.0 & NameSet::of(word).0 != 0
    }

    #[inline]
    pub(super) fn without(self, word: Word) -> NameSet {
        if word.bit == NameSet::SHARED_BIT { self } else { NameSet(self.0 & !NameSet::of(word).0) }
    }
}
