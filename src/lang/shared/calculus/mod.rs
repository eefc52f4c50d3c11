//! The terms that Lambda and Three share. The two languages write them differently, and have different rules.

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

/// The abstract syntax of a term without the names of its bound variables, for comparing two terms.
pub fn normal_form(grammar: &'static Grammar, dialect: Dialect, text: &str) -> Option<Doc> {
    let terms = parse(grammar, dialect, &Rc::new(Source::new("", text)), &Settings::default()).ok()?;
    Some(ast(&Rc::new(terms), Notation::Nameless))
}
