//! The abstract machine AM: the textbook's, with a few more instructions for L2.
//!
//! It is a language by itself, and the machine that L2 and WHILE compile to.

mod blocks;
mod builder;
mod functions;
mod in_step;
mod inspect;
mod listings;
mod machine;
mod parse;
mod picture;
mod print;
mod rules;
mod syntax;
mod values;
mod view;

use std::borrow::Cow;

pub use builder::Builder;
pub use in_step::{Due, InStep, Leader};
pub use machine::Am;
pub use syntax::{Code, Fork, Instr, SourceProgram, Value};

use crate::kernel::semantics::{Assembly, Language, ParseReport, Program, Reader, Semantics, Start, Style, Typing};
use crate::kernel::syntax::{Grammar, Parsed};
use crate::kernel::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "am",
    extensions: &["am"],
    semantics: Cow::Borrowed(&[semantics(|launch| Ok(Box::new(launch.program::<Loaded>()?.start.clone())))]),
    derives: "am",
    typing: Typing::Ignores,
    total_state: true,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(parse::parse(source, settings)?))),
};

/// The clock of every semantics that the machine can keep step with.
pub const CLOCK: Option<&str> = Some("instructions");

/// Returns the machine as a semantics. A language that compiles to it gives its own `start`.
pub const fn semantics(start: Start) -> Semantics {
    Semantics {
        sheets: &[rules::TEXTBOOK, rules::EXTENSIONS, rules::COURSEWORK],
        clock: CLOCK,
        ..Semantics::new("am", "the abstract machine, an instruction at a time", Style::Sequence("▷"), start)
    }
}

static GRAMMAR: Grammar = Grammar {
    title: "AM",
    parser: tree_sitter_l2::AM,
    lacks: &[
        (&[";"], "`;` between instructions; separate them with `:` or white space"),
        (&["OR", "or"], "OR; write NEG:SWAP:NEG:AND:NEG"),
        (&["LT", "GT", "GE", "NE", "NEQ"], "comparison but EQ and LE; NEG turns either round"),
        (&["JUMP", "JMP", "GOTO", "LABEL", "JUMPFALSE"], "jumps; use BRANCH(c1, c2) and LOOP(c1, c2)"),
    ],
};

struct Loaded {
    start: Am,
    report: ParseReport,
}

impl Program for Loaded {
    fn check(&self) -> Parsed<Option<Doc>> {
        Ok(None)
    }

    fn ast(&self) -> Doc {
        self.start.code.assembly().one_line
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(Ok(self.start.code.assembly()))
    }
}
