//! A number for each binding that a run makes.
//!
//! Two environments with the same newest binding are the same environment, so comparing them costs nothing. A replay
//! gives every binding the same number again.

/// A later binding has a greater id. A machine keeps the latest id, and advances it for each new binding.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct BindingId(u64);

/// Each id leaves room for its [twin](BindingId::twin).
const SPACING: u64 = 2;

impl BindingId {
    /// The id of the bindings that were there before the run began.
    pub const NONE: BindingId = BindingId(0);

    /// The `ordinal` counts from 1.
    #[inline]
    pub fn nth(ordinal: u64) -> BindingId {
        BindingId(ordinal * SPACING)
    }

    /// Moves on to the next id, and returns it.
    #[inline]
    pub fn advance(&mut self) -> BindingId {
        self.0 += SPACING;
        *self
    }

    /// The id of a second binding that the same step makes. A recursive call binds the argument and the function.
    #[inline]
    pub fn twin(self) -> BindingId {
        BindingId(self.0 + 1)
    }

    /// The binding's position in the run, counting from 1. Twins are not counted.
    pub fn ordinal(self) -> Option<u64> {
        (self != BindingId::NONE && self.0.is_multiple_of(SPACING)).then_some(self.0 / SPACING)
    }

    pub fn number(self) -> u64 {
        self.0
    }
}
