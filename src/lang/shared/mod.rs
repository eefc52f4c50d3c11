//! What several of the built-in languages share.

pub mod calculus;
pub mod call_stack;
pub mod compound;
pub mod picture;
mod recheck;
mod unset;

pub use recheck::type_as_printed;
pub use unset::unset_note;
