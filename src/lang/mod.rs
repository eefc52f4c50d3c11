//! The built-in languages. Each has a folder, and `shared` holds what several of them need.

mod am;
mod fun;
mod l2;
mod lambda;
mod shared;
mod three;
mod while_;

use crate::kernel::semantics::Language;

/// A text of unknown language is tried in this order.
pub const LANGUAGES: [Language; 6] =
    [l2::LANGUAGE, while_::LANGUAGE, am::LANGUAGE, fun::LANGUAGE, lambda::LANGUAGE, three::LANGUAGE];
