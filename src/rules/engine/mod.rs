//! Runs rules as they are written: by unification, in the file's order, with backtracking.

mod attempt;
mod bench;
mod bindings;
mod conditions;
mod search;

pub use self::attempt::{Attempt, Manner, Miss, Next, Proof};
pub use self::bench::{Bench, Serials, Slots};
pub use self::bindings::Bindings;
pub use self::conditions::{Failure, TOO_MANY_DIGITS, decompositions};
pub use self::search::{Answer, Caller, Frame, Halt, Search};
