//! A program that a language has read.

use std::any::Any;

use super::{Condition, Correctness};
use crate::kernel::syntax::{Diagnostic, Override, Parsed, ShortLoop, Span, Statements};
use crate::kernel::text::Doc;

/// A program does not start its own runs. Each `Semantics` of its language has a `start` for that.
pub trait Program: Any {
    /// Runs the static check. It returns the program's type if the language has types.
    fn check(&self) -> Parsed<Option<Doc>>;

    fn ast(&self) -> Doc;

    fn report(&self) -> &ParseReport;

    /// Reads a phrase that is not a configuration, such as a type, an assertion or a term with closures. All ways of
    /// writing the same phrase give the same result, so the judge can compare them.
    fn normal_form(&self, _text: &str) -> Option<Doc> {
        None
    }

    /// Returns `None` if the language has no translation to AM code.
    fn compile(&self) -> Option<Parsed<Assembly>> {
        None
    }

    /// Returns `None` if the language has no program logic.
    fn proof(&self) -> Option<&dyn Provable> {
        None
    }
}

/// A program whose annotations can be proved.
pub trait Provable {
    /// Decides every condition of the proof. This waits for the solver.
    fn verify(&self) -> Parsed<Vec<Condition>>;

    fn correctness(&self) -> Correctness;
}

/// What the parser found out about the text, apart from the term.
#[derive(Clone, Default)]
pub struct ParseReport {
    /// What the user should know about how the text was read.
    pub notes: Vec<Diagnostic>,
    /// The loops whose bodies may end sooner than the writer meant.
    pub short_loops: Vec<ShortLoop>,
    pub edition: Edition,
    /// Whether the text is a whole configuration, and not only a term.
    pub is_configuration: bool,
    /// The first use of each construct that some semantics of the language lacks.
    pub constructs: Vec<(Construct, Span)>,
    /// What the grammar was told about single tokens. The highlighter must tell it the same.
    pub overrides: Vec<Override>,
}

impl ParseReport {
    /// Starts the report of a language with statements. The notes about their layout come before `more_notes`.
    pub fn of_statements(statements: Statements, more_notes: impl IntoIterator<Item = Diagnostic>) -> ParseReport {
        let (mut notes, short_loops) = statements.finish();
        notes.extend(more_notes);
        ParseReport { notes, short_loops, ..ParseReport::default() }
    }
}

/// A construct that only some semantics of a language have. The text completes the message "`sos` has no …".
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Construct(pub &'static str);

/// How much of a language a text needs. When semtui guesses the language, it prefers the one in which the text needs
/// least. So an addition to one language does not change the guess for a text that another language already read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Edition {
    /// The text needs only the language of the course notes.
    #[default]
    Notes,
    /// The notes' grammar reads the text, but it has a meaning only with the coursework's additions.
    NewMeaning,
    /// The text uses syntax that the coursework adds.
    NewSyntax,
}

/// Machine code in two layouts. semtui can read both back.
pub struct Assembly {
    pub one_line: Doc,
    pub indented: String,
}

/// How much a machine keeps while it runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// It keeps only what the result depends on.
    Result,
    /// It also keeps finished subtrees, the abstract machine that runs beside it, and all else that a view shows.
    Full,
}
