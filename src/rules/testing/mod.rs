//! Looks for counterexamples to a file's properties.
//!
//! A *case* has a term for each quantified metavariable of a property. `campaign` counts the cases of each property.
//! `cases` makes each one, with `grow` and `random`, and `check` decides whether the property holds for it. For a
//! counterexample, `shrink` proposes smaller terms, and `report` explains the smallest.

mod campaign;
mod cases;
mod check;
mod grow;
pub mod random;
mod report;
mod shrink;

pub use self::campaign::Campaign;
