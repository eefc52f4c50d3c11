//! Environments. An environment is a list of bindings, newest first, and a new binding shares all the older ones.
//!
//! A lookup walks the first few bindings and then uses a hash map, so an old name is found as fast as a new one.

use std::cell::OnceCell;

use rpds::HashTrieMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{BindingId, Link, Name};

pub struct Env<V: 'static>(Link<Binding<V>>);

type Index<V> = HashTrieMap<Name, V, archery::RcK, FxBuildHasher>;

struct Binding<V: 'static> {
    name: Name,
    len: u32,
    binding_id: BindingId,
    value: V,
    older: Env<V>,
    /// A map of this binding and all older ones. Only every `INDEX_SPACING`th binding gets one, on first use.
    index: OnceCell<Box<Index<V>>>,
}

pub struct Entry<'a, V> {
    pub name: Name,
    pub binding_id: BindingId,
    pub value: &'a V,
}

const INDEX_SPACING: u32 = 16;
/// A screen has no room to show more captured variables than this for one term.
const MOST_CAPTURED: usize = 12;

impl<V> Env<V> {
    pub const fn new() -> Self {
        Env(Link::end())
    }

    #[inline]
    pub fn bind(&self, name: Name, value: V) -> Self {
        self.bind_at(BindingId::NONE, name, value)
    }

    /// Adds a binding that a run makes. Its id lets `naming` identify whatever captures it.
    #[inline]
    pub fn bind_at(&self, binding_id: BindingId, name: Name, value: V) -> Self {
        let len = self.len() as u32 + 1;
        Env(Link::new(Binding { name, len, binding_id, value, older: self.clone(), index: OnceCell::new() }))
    }

    /// Builds the environment that a run starts with. The `bindings` come oldest first, and get ids after `latest`.
    pub fn given(latest: &mut BindingId, bindings: impl IntoIterator<Item = (Name, V)>) -> Self {
        bindings.into_iter().fold(Env::new(), |env, (name, value)| env.bind_at(latest.advance(), name, value))
    }

    /// The id of the newest binding.
    #[inline]
    pub fn binding_id(&self) -> BindingId {
        self.0.get().map_or(BindingId::NONE, |newest| newest.binding_id)
    }

    /// The newest few bindings that a term uses, oldest first. `free` lists the term's free variables, if they are
    /// known. A variable counts only if `is_looked_up` says that its value comes from this environment.
    pub fn captured(&self, free: Option<&[Name]>, is_looked_up: impl Fn(Name) -> bool) -> Vec<Entry<'_, V>> {
        let used: Option<FxHashSet<_>> = free.map(|free| free.iter().copied().filter(|x| is_looked_up(*x)).collect());
        let count = used.as_ref().map_or(MOST_CAPTURED, |used| used.len().min(MOST_CAPTURED));
        let is_used = |name| used.as_ref().map_or_else(|| is_looked_up(name), |used| used.contains(&name));
        oldest_first(without_shadowed(self.entries().filter(|entry| is_used(entry.name))).take(count))
    }

    /// The value of `name`, and the environment as it was before that binding.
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

    /// All the bindings, newest first. Shadowed ones are included.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &V)> {
        self.bindings().map(|binding| (binding.name, &binding.value))
    }

    /// Works like `iter`, but also gives the id of each binding.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_, V>> {
        self.bindings().map(|own| Entry { name: own.name, binding_id: own.binding_id, value: &own.value })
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
            // The newest bindings change with every call, so an index of them would cost more than it saves.
            if walked >= INDEX_SPACING && binding.len % INDEX_SPACING == 0 {
                return binding.index().get(&name);
            }
        }
        None
    }

    /// The bindings that are not shadowed, oldest first.
    pub fn visible(&self) -> Vec<(Name, V)> {
        oldest_first(without_shadowed(self.entries()).map(|entry| (entry.name, entry.value.clone())))
    }
}

fn without_shadowed<'a, V: 'a>(entries: impl Iterator<Item = Entry<'a, V>>) -> impl Iterator<Item = Entry<'a, V>> {
    let mut seen = FxHashSet::default();
    entries.filter(move |entry| seen.insert(entry.name))
}

fn oldest_first<T>(newest_first: impl Iterator<Item = T>) -> Vec<T> {
    newest_first.collect::<Vec<_>>().into_iter().rev().collect()
}

impl<V> FromIterator<(Name, V)> for Env<V> {
    fn from_iter<I: IntoIterator<Item = (Name, V)>>(bindings: I) -> Self {
        bindings.into_iter().fold(Env::new(), |env, (name, value)| env.bind(name, value))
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
                if binding.len % INDEX_SPACING == 0 {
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
