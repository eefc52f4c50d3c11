//! What a language makes of a text.

use std::rc::Rc;

use super::{Condition, Correctness, Machine};
use crate::syntax::{Diagnostic, Parsed, ShortLoop, Span};
use crate::text::Doc;

/// A program that has been read.
pub trait Program {
    /// `semantics` is one of its language's.
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>>;

    /// The first of its constructs that the semantics lacks. Such a semantics is never started.
    fn lacked_by(&self, _semantics: &str) -> Option<Construct> {
        None
    }

    /// Whether the semantics differs from an earlier one only in what this program does not use.
    fn is_moot(&self, _semantics: &str) -> bool {
        false
    }

    /// The static check, with the type if the language has types.
    fn check(&self) -> Parsed<Option<Doc>> {
        Ok(None)
    }

    /// What the user should know of how it was read.
    fn notes(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Its loops whose bodies may end sooner than their writer meant.
    fn short_loops(&self) -> Vec<ShortLoop> {
        Vec::new()
    }

    /// A phrase that someone wrote, in a form that all its spellings share. It is for what can't be read as a
    /// configuration: a type, an assertion, a term with closures.
    fn normal_form(&self, _text: &str) -> Option<Doc> {
        None
    }

    fn edition(&self) -> Edition {
        Edition::Notes
    }

    /// The text that its grammar was given, if that is not the source itself. It has the same offsets.
    fn stand_in(&self) -> Option<Rc<str>> {
        None
    }

    /// Whether it was written as a configuration, and not as a bare term.
    fn is_configuration(&self) -> bool {
        false
    }

    fn ast(&self) -> Doc;

    fn compile(&self) -> Option<Parsed<Assembly>> {
        None
    }

    /// Decides the conditions of its proof, however long that takes.
    fn verify(&self) -> Option<Parsed<Vec<Condition>>> {
        None
    }

    fn correctness(&self) -> Correctness {
        Correctness::Partial
    }
}

/// A use of a construct that only some semantics have.
#[derive(Clone, Copy)]
pub struct Construct {
    /// As a message has it: "`sos` has no …".
    pub name: &'static str,
    pub span: Span,
    pub semantics: &'static [&'static str],
}

/// What a text needs of its language. A guess at the language prefers less, so that a text keeps the one it had.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    Notes,
    /// It parses by the notes, but makes sense only with the coursework's additions.
    NewMeaning,
    NewSyntax,
}

/// Machine code, in two layouts that both read back.
pub struct Assembly {
    pub one_line: Doc,
    pub indented: String,
}

/// How much a machine keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only what the result depends on.
    Result,
    /// Also finished subtrees, the machine in step, and whatever else a view shows.
    Full,
}
