//! The parts from which machine states are built. All of them are cheap to clone, and safe to drop at any depth.

mod binding_id;
mod channels;
mod env;
mod hashing;
mod int;
mod link;
mod name;
mod op;
mod rows;
mod stack;
mod store;

pub use binding_id::BindingId;
pub use channels::{Channels, Item, LineEnds};
pub use env::{Entry, Env};
pub use hashing::{Digest, Fingerprint, mix};
pub use int::{ArithmeticError, Int};
pub use link::Link;
pub use name::{Name, identifier, plain_character, primed, to_name};
pub use op::{Op, Scalar};
pub use rows::Rows;
pub use stack::Stack;
pub use store::{Locations, Slot, Store};

/// Runs one level of a recursion over the user's program. If the native stack is nearly full, it gets more.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    const LEAST_FREE_BYTES: usize = 128 << 10;
    const EXTRA_BYTES: usize = 4 << 20;
    stacker::maybe_grow(LEAST_FREE_BYTES, EXTRA_BYTES, level)
}
