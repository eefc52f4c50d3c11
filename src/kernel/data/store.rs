//! Stores: a value for each location or variable, found by position.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rpds::Vector;
use rustc_hash::FxHashMap;

use super::{Int, Name, Rows};

/// A location's position in the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Slot(u32);

/// Slots from here up belong to locations that a program names but its store lacks.
const ABSENT: u32 = 1 << 31;

impl Slot {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names of a program's locations.
pub struct Locations {
    present: Vec<Name>,
    absent: Vec<Name>,
    slots: FxHashMap<Name, Slot>,
    /// The n for which `ln` is a name already, in order.
    numbers_taken: Vec<usize>,
}

impl Locations {
    /// `written` keeps its order and `others` follow alphabetically. The `absent` get no cell.
    pub fn new(written: Vec<Name>, others: Vec<Name>, absent: Vec<Name>) -> Rc<Self> {
        let mut seen = HashSet::new();
        let mut unseen = |names: Vec<Name>| names.into_iter().filter(|name| seen.insert(*name)).collect::<Vec<_>>();
        let (mut present, mut others, absent) = (unseen(written), unseen(others), unseen(absent));
        others.sort_by_cached_key(|name| {
            let stem = name.as_str().trim_end_matches(|c: char| c.is_ascii_digit());
            (stem, name.as_str().len(), name.as_str())
        });
        present.append(&mut others);
        let slots = (present.iter().zip(0..)).chain(absent.iter().zip(ABSENT..));
        let slots: FxHashMap<_, _> = slots.map(|(name, slot)| (*name, Slot(slot))).collect();
        let mut numbers_taken: Vec<_> = slots.keys().filter_map(|name| Locations::number(*name)).collect();
        numbers_taken.sort_unstable();
        Rc::new(Locations { present, absent, slots, numbers_taken })
    }

    /// The n of a name `ln` that allocation could give.
    pub fn number(name: Name) -> Option<usize> {
        name.as_str().strip_prefix('l').filter(|digits| !digits.starts_with('0'))?.parse().ok()
    }

    pub fn any(&self) -> bool {
        !self.slots.is_empty()
    }

    pub fn slot(&self, name: Name) -> Option<Slot> {
        self.slots.get(&name).copied()
    }

    /// Allocated cells are called `l1`, `l2`, …, passing over the names in use.
    pub fn name(&self, slot: Slot) -> String {
        if slot.0 >= ABSENT {
            return self.absent[(slot.0 - ABSENT) as usize].to_string();
        }
        match slot.index().checked_sub(self.present.len()) {
            None => self.present[slot.index()].to_string(),
            Some(nth) => {
                format!("l{}", self.numbers_taken.iter().fold(nth + 1, |n, taken| n + usize::from(*taken <= n)))
            }
        }
    }
}

/// A quick summary that equal values share.
pub trait Digest {
    fn digest(&self) -> u64;
}

impl Digest for Int {
    #[inline]
    fn digest(&self) -> u64 {
        Int::digest(self)
    }
}

#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    (a.rotate_left(23) ^ b).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[derive(Clone)]
pub struct Store<V> {
    locations: Rc<Locations>,
    /// The first `NEAR` cells, which a clone copies.
    near: Vec<V>,
    /// The rest, which clones share.
    far: Option<Vector<V>>,
    digest: u64,
}

const NEAR: usize = 32;

impl<V: Clone + Digest + 'static> Store<V> {
    pub fn new(locations: Rc<Locations>, mut initial: impl FnMut(Name) -> V) -> Self {
        let mut store = Store { locations: locations.clone(), near: Vec::new(), far: None, digest: 0 };
        for name in &locations.present {
            store.allocate(initial(*name));
        }
        store
    }

    /// A store with the same locations and other values.
    pub fn map<W: Clone + Digest + 'static>(&self, mut change: impl FnMut(&V) -> W) -> Store<W> {
        let mut store = Store { locations: self.locations.clone(), near: Vec::new(), far: None, digest: 0 };
        for value in self.values() {
            store.allocate(change(value));
        }
        store
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.near.iter().chain(self.far.iter().flatten())
    }

    pub fn locations(&self) -> &Rc<Locations> {
        &self.locations
    }

    pub fn len(&self) -> usize {
        self.near.len() + self.far.as_ref().map_or(0, Vector::len)
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Option<&V> {
        self.near.get(slot.index()).or_else(|| self.far.as_ref()?.get(slot.index() - NEAR))
    }

    /// The cell of that name, if it is one that the program names or has allocated.
    pub fn find(&self, name: Name) -> Option<&V> {
        let allocated = || {
            let number = Locations::number(name)?;
            let nth = number - 1 - self.locations.numbers_taken.partition_point(|taken| *taken < number);
            u32::try_from(self.locations.present.len().checked_add(nth)?).ok().map(Slot)
        };
        self.get(self.locations.slot(name).or_else(allocated)?)
    }

    /// Does nothing where the store has no such cell.
    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: V) {
        self.set_with(slot, || value);
    }

    /// A value that is made in its cell is not first written to the stack and read back, which stalls a processor.
    #[inline(always)]
    pub fn set_with(&mut self, slot: Slot, make: impl FnOnce() -> V) {
        let cell = match self.near.get_mut(slot.index()) {
            None => self.far.as_mut().and_then(|far| far.get_mut(slot.index() - NEAR)),
            near => near,
        };
        if let Some(cell) = cell {
            let old = std::mem::replace(cell, make());
            let change = cell.digest().wrapping_sub(old.digest());
            self.digest = self.digest.wrapping_add(change.wrapping_mul(weight(slot)));
        }
    }

    /// The cell that `allocate` will make.
    pub fn next_slot(&self) -> Slot {
        Slot(self.len() as u32)
    }

    pub fn allocate(&mut self, value: V) -> Slot {
        let slot = self.next_slot();
        self.digest = self.digest.wrapping_add(value.digest().wrapping_add(1).wrapping_mul(weight(slot)));
        if self.near.len() < NEAR {
            self.near.push(value);
        } else {
            self.far.get_or_insert_default().push_back_mut(value);
        }
        slot
    }

    #[inline]
    pub fn digest(&self) -> u64 {
        self.digest
    }

    /// Each cell's name, with what `describe` makes of its value.
    pub fn rows<T: 'static>(&self, describe: impl Fn(&V) -> T + 'static) -> Rows<(String, T)> {
        let store = self.clone();
        Rows::new(self.len(), move |index| {
            let slot = Slot(index as u32);
            (store.locations.name(slot), describe(store.get(slot).expect("the index is below the length")))
        })
    }
}

/// The whole of a store with no more cells than this is hashed. Hashing a larger one at each step would take too long.
const MOST_HASHED: usize = 256;

impl Hash for Store<Int> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.len(), self.digest).hash(hasher);
        self.values().take(if self.len() <= MOST_HASHED { MOST_HASHED } else { NEAR }).for_each(|n| n.hash(hasher));
    }
}

#[inline]
fn weight(slot: Slot) -> u64 {
    let spread = mix(1, slot.0.into());
    (spread ^ spread >> 29) | 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn allocation_passes_over_names_in_use() {
        let names = |names: &[&str]| names.iter().map(Name::new).collect();
        let mut store = Store::new(Locations::new(names(&["l2"]), names(&["b", "a"]), names(&["l3"])), |_| Int::ZERO);
        for n in 0..40 {
            store.allocate(Int::Small(n));
        }
        let first: Vec<_> = store.rows(|_| ()).iter().take(6).map(|(name, ())| name).collect();
        assert_eq!(first, ["l2", "a", "b", "l1", "l4", "l5"]);
        assert_eq!(store.find(Name::new("l42")), Some(&Int::Small(39)));
        assert_eq!(store.find(Name::new("l3")), None);
    }
}
