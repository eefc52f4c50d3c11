//! Finds the type of the term at one step of a run.

use std::rc::Rc;

use crate::kernel::semantics::{Language, Settings};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Charset, Doc};

/// A longer term is not checked again at each step, because that would slow the keys down.
const LONGEST_RECHECKED: usize = 1_500;

/// Checks a configuration as if the user had typed it, so its type does not depend on the program's type.
pub fn type_as_printed(language: &Language, settings: &Settings, configuration: &Doc) -> Option<Doc> {
    let text = configuration.print_within(LONGEST_RECHECKED, Charset::Unicode).ok()?;
    language.read(&Rc::new(Source::new("", &text)), settings).ok()?.check().ok()?
}
