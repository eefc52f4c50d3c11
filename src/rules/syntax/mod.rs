//! The grammar that a rule file declares, and the terms and patterns that are made from it.
//!
//! `term`, `pattern` and `grammar` hold the data, in that order: a pattern holds terms, and a grammar holds patterns.
//! The operations that need a grammar come after them, in `maps`, `equality`, `build`, `substitution` and `contexts`.

mod build;
mod contexts;
mod equality;
mod grammar;
mod ids;
mod maps;
mod ordered_map;
mod pattern;
mod substitution;
mod summary;
mod term;

pub use self::contexts::decompositions;
pub use self::grammar::{Fixity, Form, Grammar, Item, MapSort, Part, Role, Side, Sort, SortKind, is_in_word, is_prime};
pub use self::ids::{Head, SortId, Subsets};
pub use self::pattern::{Computed, Path, Pattern, Var};
pub use self::substitution::Substitution;
pub use self::summary::{NameSet, Summary, Word};
pub use self::term::{Map, Node, Origin, Parts, Term, parts_from};
