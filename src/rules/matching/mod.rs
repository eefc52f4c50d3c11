//! Applies the pieces of one rule to terms: its patterns and its side conditions. Premises are left to the search.

mod bindings;
mod conditions;
mod matcher;

pub use self::bindings::Bindings;
pub use self::conditions::Failure;
pub use self::matcher::{Assignment, MapNumbers, Matcher, Slots};
