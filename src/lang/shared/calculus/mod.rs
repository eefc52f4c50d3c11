//! The terms that Lambda and Three share. They differ in spelling, and in all their rules.

mod functions;
mod parse;
mod print;
mod syntax;

use std::rc::Rc;

pub use parse::parse;
pub use print::{ast, form, parts, symbol, term};
pub use syntax::{Dialect, Expr, Terms};

use crate::kernel::semantics::Settings;
use crate::kernel::syntax::{Grammar, Source};
use crate::kernel::text::{Doc, Notation};

/// The same for every spelling of a term, whatever its bound variables are called.
pub fn normal_form(grammar: &'static Grammar, dialect: Dialect, text: &str) -> Option<Doc> {
    let terms = parse(grammar, dialect, &Rc::new(Source::new("", text)), &Settings::default()).ok()?;
    Some(ast(&Rc::new(terms), Notation::Nameless))
}
