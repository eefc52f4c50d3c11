//! When in a run a binding was made. That tells one environment from another at no cost, and on every replay alike.

/// Later births are greater. A machine keeps the latest, and counts on from it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct Birth(u64);

/// Each birth leaves room for a twin.
const SPACING: u64 = 2;

impl Birth {
    /// Of what was there before the run began.
    pub const NONE: Birth = Birth(0);

    /// Counts from 1.
    #[inline(always)]
    pub fn nth(ordinal: u64) -> Birth {
        Birth(ordinal * SPACING)
    }

    /// Moves on to the next birth, and gives it.
    #[inline(always)]
    pub fn advance(&mut self) -> Birth {
        self.0 += SPACING;
        *self
    }

    /// For a second binding that comes with this one, as a recursive function's own name does with its argument.
    #[inline(always)]
    pub fn twin(self) -> Birth {
        Birth(self.0 + 1)
    }

    /// Which one it is, counting from 1. A twin is not counted.
    pub fn ordinal(self) -> Option<u64> {
        (self != Birth::NONE && self.0.is_multiple_of(SPACING)).then_some(self.0 / SPACING)
    }

    /// A number that no other birth has.
    pub fn number(self) -> u64 {
        self.0
    }
}
