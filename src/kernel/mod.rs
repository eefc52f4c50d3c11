//! What all languages share. Nothing here knows any one language.

pub mod data;
pub mod explore;
pub mod naming;
pub mod semantics;
pub mod syntax;
pub mod text;
pub mod trace;
pub mod types;
