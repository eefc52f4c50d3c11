//! Two kinds of hash. Equal fingerprints are trusted to mean equal values. A digest is cheaper, but only a hint.

use std::hash::Hash;

use siphasher::sip128::{Hasher128, SipHasher13};

/// A hash of 128 bits, so that there is no collision in practice even among millions of values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct Fingerprint(u64, u64);

impl Fingerprint {
    pub fn of(value: impl Hash) -> Fingerprint {
        let mut hasher = SipHasher13::new();
        value.hash(&mut hasher);
        let hash = hasher.finish128();
        Fingerprint(hash.h1, hash.h2)
    }

    pub fn digest(self) -> u64 {
        self.0
    }
}

/// Equal values have equal digests. Values with equal digests must still be compared in full.
pub trait Digest {
    fn digest(&self) -> u64;
}

/// Combines two digests.
#[inline]
pub fn mix(a: u64, b: u64) -> u64 {
    (a.rotate_left(23) ^ b).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
