//! Stores, which hold a value for each location or variable. A step finds a cell by its position, not by its name.

use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rpds::Vector;
use rustc_hash::FxHashMap;

use super::{Digest, Int, Name, Rows, mix};

/// A location's position in the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Slot(u32);

/// A slot from this number up belongs to a location that the program names but the store does not have.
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
    /// Each n for which the program already uses the name `ln`, in increasing order.
    numbers_taken: Vec<usize>,
}

impl Locations {
    /// The `written` locations keep their order, and the `others` follow alphabetically. The `absent` get no cell.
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

    /// Returns n if the name is `ln`, which is the form that allocated cells have.
    pub fn number(name: Name) -> Option<usize> {
        name.as_str().strip_prefix('l').filter(|digits| !digits.starts_with('0'))?.parse().ok()
    }

    pub fn any(&self) -> bool {
        !self.slots.is_empty()
    }

    pub fn slot(&self, name: Name) -> Option<Slot> {
        self.slots.get(&name).copied()
    }

    /// Allocated cells are called `l1`, `l2`, and so on. Names that the program uses are skipped.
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

#[derive(Clone)]
pub struct Store<V> {
    locations: Rc<Locations>,
    /// The first `NEAR` cells, which a clone copies.
    near: Vec<V>,
    /// The other cells, which clones share.
    far: Option<Vector<V>>,
    /// A weighted sum of the cells' digests, so that a write can update it without reading the other cells.
    digest: u64,
}

const NEAR: usize = 32;

impl<V: Clone + Digest + 'static> Store<V> {
    pub fn new(locations: Rc<Locations>, mut initial: impl FnMut(Name) -> V) -> Self {
        Store::holding(locations.clone(), locations.present.iter().map(|name| initial(*name)))
    }

    /// Returns a store with the same locations and other values.
    pub fn map<W: Clone + Digest + 'static>(&self, change: impl FnMut(&V) -> W) -> Store<W> {
        Store::holding(self.locations.clone(), self.values().map(change))
    }

    fn holding(locations: Rc<Locations>, values: impl Iterator<Item = V>) -> Self {
        let mut store = Store { locations, near: Vec::new(), far: None, digest: 0 };
        values.for_each(|value| _ = store.allocate(value));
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

    /// Finds a cell by its name. The cell may be one that the program names, or one that it has allocated.
    pub fn find(&self, name: Name) -> Option<&V> {
        let allocated = || {
            let number = Locations::number(name)?;
            let nth = number - 1 - self.locations.numbers_taken.partition_point(|taken| *taken < number);
            u32::try_from(self.locations.present.len().checked_add(nth)?).ok().map(Slot)
        };
        self.get(self.locations.slot(name).or_else(allocated)?)
    }

    /// Does nothing if the store has no such cell.
    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: V) {
        self.set_with(slot, || value);
    }

    /// Builds the value directly in its cell. Copying it there from the native stack would stall the processor.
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

    /// The name of each cell, with the result of `describe` for its value.
    pub fn rows<T: 'static>(&self, describe: impl Fn(&V) -> T + 'static) -> Rows<(String, T)> {
        let store = self.clone();
        Rows::new(self.len(), move |index| {
            let slot = Slot(index as u32);
            (store.locations.name(slot), describe(store.get(slot).expect("the index is below the length")))
        })
    }
}

/// A store with at most this many cells is hashed in full. To hash a larger one at each step would take too long.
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
