//! Stands for a value where millions must be told apart. It has 128 bits, so two that differ do not collide in practice.

use std::hash::Hash;

use siphasher::sip128::{Hasher128, SipHasher13};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Fingerprint(u64, u64);

impl Fingerprint {
    pub fn of(value: impl Hash) -> Fingerprint {
        let mut hasher = SipHasher13::new();
        value.hash(&mut hasher);
        let hash = hasher.finish128();
        Fingerprint(hash.h1, hash.h2)
    }

    /// A shorter summary, for where a match is confirmed in full.
    pub fn digest(self) -> u64 {
        self.0
    }
}
