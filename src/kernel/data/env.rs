//! Environments: lists of bindings, newest first, in which a distant name is found as fast as a near one.

use std::cell::OnceCell;

use rpds::HashTrieMap;
use rustc_hash::FxBuildHasher;

use super::{BindingId, Link, Name};

pub struct Env<V: 'static>(Link<Binding<V>>);

type Index<V> = HashTrieMap<Name, V, archery::RcK, FxBuildHasher>;

struct Binding<V: 'static> {
    name: Name,
    len: u32,
    binding_id: BindingId,
    value: V,
    older: Env<V>,
    /// This binding and all older ones. Only every `STRIDE`th has it, and only once a search has come this far.
    index: OnceCell<Box<Index<V>>>,
}

/// One binding of an environment.
pub struct Entry<'a, V> {
    pub name: Name,
    pub binding_id: BindingId,
    pub value: &'a V,
}

const STRIDE: u32 = 16;
/// No screen has room for more of the variables that one phrase captures.
const MOST_CAPTURED: usize = 12;

impl<V> Env<V> {
    pub const fn new() -> Self {
        Env(Link::end())
    }

    #[inline]
    pub fn bind(&self, name: Name, value: V) -> Self {
        self.bind_at(BindingId::NONE, name, value)
    }

    /// For a binding that a run makes, and that what is shown may be named after.
    #[inline]
    pub fn bind_at(&self, binding_id: BindingId, name: Name, value: V) -> Self {
        let len = self.len() as u32 + 1;
        Env(Link::new(Binding { name, len, binding_id, value, older: self.clone(), index: OnceCell::new() }))
    }

    /// The bindings that a run starts with, oldest first. Each is born after `latest`.
    pub fn given(latest: &mut BindingId, bindings: impl IntoIterator<Item = (Name, V)>) -> Self {
        bindings.into_iter().fold(Env::new(), |env, (name, value)| env.bind_at(latest.advance(), name, value))
    }

    /// That of the newest binding.
    #[inline]
    pub fn binding_id(&self) -> BindingId {
        self.0.get().map_or(BindingId::NONE, |newest| newest.binding_id)
    }

    /// The bindings that a phrase takes from here, oldest first. Of very many, only the newest are given.
    /// `free` are its variables, if those are known. It takes only those that it `reaches`.
    pub fn captured(&self, free: Option<&[Name]>, reaches: impl Fn(Name) -> bool) -> Vec<Entry<'_, V>> {
        let mut missing: Option<Vec<_>> = free.map(|free| free.iter().copied().filter(|name| reaches(*name)).collect());
        let mut captured: Vec<Entry<V>> = Vec::new();
        for entry in self.entries() {
            if captured.len() == MOST_CAPTURED || missing.as_ref().is_some_and(Vec::is_empty) {
                break;
            }
            let is_new = || captured.iter().all(|newer| newer.name != entry.name) && reaches(entry.name);
            if missing.as_ref().map_or_else(is_new, |missing| missing.contains(&entry.name)) {
                missing.iter_mut().for_each(|missing| missing.retain(|name| *name != entry.name));
                captured.insert(0, entry);
            }
        }
        captured
    }

    /// The newest value of `name`, and the environment as it was before that was bound.
    pub fn split_at(&self, name: Name) -> Option<(&V, &Self)> {
        self.bindings().find(|binding| binding.name == name).map(|binding| (&binding.value, &binding.older))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.0.get().map_or(0, |newest| newest.len as usize)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn newest(&self) -> Option<(Name, &V)> {
        self.iter().next()
    }

    /// The environment without its newest binding.
    #[inline]
    pub fn older(&self) -> &Self {
        self.0.get().map_or(self, |newest| &newest.older)
    }

    /// Newest first, shadowed bindings included.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &V)> {
        self.bindings().map(|binding| (binding.name, &binding.value))
    }

    /// The same, with when each binding was made.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_, V>> {
        self.bindings().map(|binding| Entry {
            name: binding.name,
            binding_id: binding.binding_id,
            value: &binding.value,
        })
    }

    fn bindings(&self) -> impl Iterator<Item = &Binding<V>> {
        std::iter::successors(self.0.get(), |binding| binding.older.0.get())
    }
}

impl<V: Clone> Env<V> {
    #[inline]
    pub fn get(&self, name: Name) -> Option<&V> {
        for (walked, binding) in (0..).zip(self.bindings()) {
            if binding.name == name {
                return Some(&binding.value);
            }
            // The newest bindings come and go with each call, so an index on them would not pay.
            if walked >= STRIDE && binding.len % STRIDE == 0 {
                return binding.index().get(&name);
            }
        }
        None
    }
}

impl<V: Clone> Env<V> {
    /// The bindings that nothing shadows, oldest first.
    pub fn visible(&self) -> Vec<(Name, V)> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut visible: Vec<_> =
            self.iter().filter(|(name, _)| seen.insert(*name)).map(|(name, v)| (name, v.clone())).collect();
        visible.reverse();
        visible
    }
}

impl<V> FromIterator<(Name, V)> for Env<V> {
    fn from_iter<I: IntoIterator<Item = (Name, V)>>(oldest_first: I) -> Self {
        oldest_first.into_iter().fold(Env::new(), |env, (name, value)| env.bind(name, value))
    }
}

impl<V: Clone> Binding<V> {
    #[inline(never)]
    fn index(&self) -> &Index<V> {
        self.index.get_or_init(|| {
            let pending: Vec<_> = self.older.bindings().take_while(|older| older.index.get().is_none()).collect();
            let known = pending.last().map_or(self, |oldest| oldest).older.0.get().and_then(|older| older.index.get());
            let mut index =
                known.map_or_else(|| Box::new(Index::new_with_hasher_and_ptr_kind(FxBuildHasher)), Box::clone);
            for binding in pending.into_iter().rev() {
                index.insert_mut(binding.name, binding.value.clone());
                if binding.len % STRIDE == 0 {
                    binding.index.get_or_init(|| index.clone());
                }
            }
            index.insert_mut(self.name, self.value.clone());
            index
        })
    }
}

impl<V> Clone for Env<V> {
    #[inline]
    fn clone(&self) -> Self {
        Env(self.0.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lookup_finds_the_newest_binding_at_any_distance() {
        let name = |n: usize| Name::new(format!("x{}", n % 70));
        let mut env = Env::new();
        for n in 0..300 {
            env = env.bind(name(n), n);
            for wanted in (0..70).filter(|_| n % 50 == 49).map(name) {
                assert_eq!(env.get(wanted), env.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value));
            }
        }
    }
}
