//! A map that keeps its entries in the order in which they were added, and is cheap to clone.

use std::hash::Hash;

use rpds::{HashTrieMap, Vector};

/// A map with at most this many entries is copied whole. A larger one shares its entries with its clones.
const MOST_COPIED: usize = 12;

#[derive(Clone)]
pub enum OrderedMap<T: Eq + Hash> {
    Small(Vec<(T, T)>),
    /// The entries, and the position of each key.
    Large(Vector<(T, T)>, HashTrieMap<T, usize>),
}

impl<T: Clone + Eq + Hash> OrderedMap<T> {
    pub fn len(&self) -> usize {
        match self {
            Self::Small(entries) => entries.len(),
            Self::Large(entries, _) => entries.len(),
        }
    }

    pub fn at(&self, position: usize) -> &(T, T) {
        match self {
            Self::Small(entries) => &entries[position],
            Self::Large(entries, _) => &entries[position],
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &(T, T)> {
        (0..self.len()).map(|position| self.at(position))
    }

    #[inline]
    pub fn position(&self, key: &T) -> Option<usize> {
        match self {
            Self::Small(entries) => entries.iter().position(|(own, _)| own == key),
            Self::Large(_, positions) => positions.get(key).copied(),
        }
    }

    /// `position` must be the position of the key, or `None` if the key is new.
    #[inline]
    pub(super) fn put(&mut self, position: Option<usize>, key: T, value: T) {
        match (&mut *self, position) {
            (Self::Small(entries), Some(position)) => entries[position].1 = value,
            (Self::Small(entries), None) if entries.len() < MOST_COPIED => entries.push((key, value)),
            (Self::Small(entries), None) => {
                entries.push((key, value));
                let positions = entries.iter().map(|(key, _)| key.clone()).zip(0..).collect();
                *self = Self::Large(entries.drain(..).collect(), positions);
            }
            (Self::Large(entries, _), Some(position)) => _ = entries.set_mut(position, (key, value)),
            (Self::Large(entries, positions), None) => {
                positions.insert_mut(key.clone(), entries.len());
                entries.push_back_mut((key, value));
            }
        }
    }
}
