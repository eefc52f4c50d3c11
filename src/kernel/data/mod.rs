//! What machine states are made of. All of it is cheap to clone, and drops without recursion.

mod binding_id;
mod channels;
mod env;
mod fingerprint;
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
pub use fingerprint::Fingerprint;
pub use int::{ArithmeticError, Int};
pub use link::Link;
pub use name::{Name, identifier, primed, spelt};
pub use op::{Op, Scalar};
pub use rows::Rows;
pub use stack::Stack;
pub use store::{Digest, Locations, Slot, Store, mix};

/// Runs one level of a recursion over the user's program, on a new piece of stack if need be.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
