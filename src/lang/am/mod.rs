//! The abstract machine AM: the textbook's, with a few more instructions for L2.
//!
//! It is a language by itself, and the machine that L2 and WHILE compile to.

mod blocks;
mod builder;
mod calls;
mod functions;
mod in_step;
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
pub use syntax::{Code, Fork, Instr, Pc, SourceProgram, Value};

use crate::semantics::{Assembly, Detail, Edition, Language, Machine, Program, Reader, Semantics, Style, Typing};
use crate::syntax::{Diagnostic, Grammar, Parsed};
use crate::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "am",
    extensions: &["am"],
    semantics: Cow::Borrowed(&[SEMANTICS]),
    derives: "am",
    typing: Typing::Ignores,
    total_state: true,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(parse::parse(source, settings)?))),
};

pub const SEMANTICS: Semantics = Semantics {
    name: "am",
    summary: "the abstract machine, an instruction at a time",
    style: Style::Sequence("▷"),
    sheets: &[rules::TEXTBOOK, rules::EXTENSIONS, rules::COURSEWORK],
    clock: Some("instructions"),
    partner: None,
};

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
    is_configuration: bool,
    edition: Edition,
    notes: Vec<Diagnostic>,
}

impl Program for Loaded {
    fn start(&self, _: &str, _: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(Box::new(self.start.clone()))
    }

    fn notes(&self) -> Vec<Diagnostic> {
        self.notes.clone()
    }

    fn edition(&self) -> Edition {
        self.edition
    }

    fn is_configuration(&self) -> bool {
        self.is_configuration
    }

    fn ast(&self) -> Doc {
        self.start.code.assembly().one_line
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(Ok(self.start.code.assembly()))
    }
}
