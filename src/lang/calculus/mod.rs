//! The terms that Lambda and Three share. They differ in spelling, and in all their rules.

mod parse;
mod print;
mod syntax;

pub use parse::parse;
pub use print::{ast, closure, form, parts, symbol, term};
pub use syntax::{Dialect, Expr, Terms};
