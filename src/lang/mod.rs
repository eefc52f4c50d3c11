//! The languages, and what several of them share.

mod am;
mod calculus;
mod call_stack;
mod compound;
mod fun;
mod l2;
mod lambda;
mod lambdas;
mod picture;
pub mod rule_file;
mod three;
mod while_;

use std::collections::HashSet;
use std::rc::Rc;

use crate::data::Name;
use crate::semantics::{Language, Settings};
use crate::syntax::{Diagnostic, Kind, Source, Span};
use crate::text::{Charset, Doc};

/// In the order in which a text of unknown language is tried.
pub const LANGUAGES: [Language; 6] =
    [l2::LANGUAGE, while_::LANGUAGE, am::LANGUAGE, fun::LANGUAGE, lambda::LANGUAGE, three::LANGUAGE];

/// A longer term is not checked afresh at each step.
const LONGEST_RECHECKED: usize = 1_500;

/// Checks a configuration as if the user had typed it, so that its type owes nothing to the program's.
fn type_as_printed(language: &Language, settings: &Settings, configuration: &Doc) -> Option<Doc> {
    let text = configuration.print_within(LONGEST_RECHECKED, Charset::Unicode).ok()?;
    language.read(&Rc::new(Source::new("", &text)), settings).ok()?.check().ok()?
}

/// Names the variables that are read before anything sets them. Each use says whether it is an assignment.
fn unset_note(given: &[Name], uses: impl Iterator<Item = (Name, Span, bool)>) -> Option<Diagnostic> {
    let mut seen: HashSet<Name> = given.iter().copied().collect();
    let unset: Vec<_> = uses.filter(|(name, _, assigns)| seen.insert(*name) && !assigns).take(6).collect();
    let (first, span, _) = unset.first()?;
    let names = unset.iter().map(|(name, ..)| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let message =
        format!("{names} may be read before being set, and so start{} at 0", if unset.len() == 1 { "s" } else { "" });
    Some(Diagnostic::new(Kind::RunNote, *span, message).hint(format!("use --set {first}=3 to start elsewhere")))
}
