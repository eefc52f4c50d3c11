//! L2, which includes L1: integers, a store, functions and references, with small steps and types.

mod ast;
mod compile;
mod functions;
mod lists;
mod natural;
mod parse;
mod print;
mod small_step;
mod syntax;
mod typing;

use std::borrow::Cow;
use std::rc::Rc;

use self::parse::Blanks;
use self::small_step::{SmallStep, rules};
use self::syntax::L2;
use super::am::{self, InStep};
use crate::semantics::{
    Assembly, Detail, Edition, Language, Machine, Program, Reader, Semantics, Settings, Style, Typing,
};
use crate::syntax::{Diagnostic, Grammar, Parsed, ShortLoop, Source};
use crate::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "l2",
    extensions: &["l2", "l1"],
    semantics: Cow::Borrowed(&[
        Semantics {
            name: "small-step",
            summary: "reductions, with the abstract machine in step",
            style: Style::Sequence("→"),
            sheets: &[
                rules::STEPS,
                rules::OPERATORS,
                rules::MORE_OPERATORS,
                rules::MORE_STEPS,
                rules::DATA,
                rules::CONTROL,
                rules::UNTYPED,
            ],
            partner: Some("am"),
            ..am::SEMANTICS
        },
        Semantics { partner: Some("small-step"), ..am::SEMANTICS },
        Semantics {
            name: "types",
            summary: "the typing derivation, as it grows",
            style: Style::Typing,
            sheets: &[
                typing::rules::TYPES,
                typing::rules::OPERATORS,
                typing::rules::MORE_OPERATORS,
                typing::rules::MORE_TYPES,
                typing::rules::COURSEWORK,
                typing::rules::INFERRED,
            ],
            clock: None,
            partner: Some("small-step"),
        },
        Semantics {
            name: "natural",
            summary: "big steps, with environments and closures",
            style: Style::Derivation,
            sheets: &[
                natural::rules::CORE,
                natural::rules::OPERATORS,
                natural::rules::MORE_OPERATORS,
                natural::rules::COURSEWORK,
            ],
            partner: Some("small-step"),
            ..am::SEMANTICS
        },
    ]),
    derives: "types",
    typing: Typing::Refuses,
    total_state: false,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(load(source, settings)?))),
};

/// A parameter `_` is `unit`, as in the notes, unless the program needs it to be inferred.
fn load(source: &Rc<Source>, settings: &Settings) -> Parsed<Rc<L2>> {
    let read =
        |blanks| parse::parse(source, settings, blanks).map(|(program, has_blanks)| (Rc::new(program), has_blanks));
    let (plain, has_blanks) = read(Blanks::Unit)?;
    if !has_blanks || typing::check(&plain).is_ok() {
        return Ok(plain);
    }
    let (inferred, _) = read(Blanks::Inferred)?;
    Ok(if plain.edition != Edition::Notes || typing::check(&inferred).is_ok() { inferred } else { plain })
}

static GRAMMAR: Grammar = Grammar {
    title: "L2",
    parser: tree_sitter_l2::L2,
    lacks: &[
        (&["catch", "throw", "handle"], "such word; write `raise`, and `try e1 with e2`"),
        (&["proc", "procedure", "call", "return"], "procedures; use a function, `fn x:int => …`"),
        (&["par", "spawn", "fork"], "parallel composition; join the parts with `;`"),
        (&["repeat", "until"], "such loop; write it with `while … do …`"),
        (&["to", "downto"], "such loop; write `for (i := 1; !i <= n; i := !i + 1) do …`"),
        (&["write", "input"], "such word; write `print e`, and `read ()`"),
        (&["case"], "`case`; write `match e with nil => e1 | x :: y => e2`"),
        (&["λ", "\\"], "λ; write a function as `fn x:int => …`"),
        (&["letrec"], "`letrec`; write `let rec`, as two words"),
        (&["\"", "string"], "strings; use integers, or a list of them"),
    ],
};

impl Program for Rc<L2> {
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(match (semantics, detail) {
            ("types", _) => Box::new(typing::derivation(self, detail)?),
            ("natural", _) => Box::new(natural::start(self, detail)),
            ("am", _) => Box::new(compile::machine(self)),
            (_, Detail::Result) => Box::new(SmallStep::new(self)),
            (_, Detail::Full) => Box::new(InStep::new(SmallStep::new(self), compile::machine(self))),
        })
    }

    fn check(&self) -> Parsed<Option<Doc>> {
        typing::check(self).map(Some)
    }

    fn notes(&self) -> Vec<Diagnostic> {
        self.notes.clone()
    }

    fn short_loops(&self) -> Vec<ShortLoop> {
        self.short_loops.clone()
    }

    fn normal_form(&self, ty: &str) -> Option<Doc> {
        let identity = Rc::new(Source::new("", &format!("fn x:{ty} => x")));
        Some(load(&identity, &Settings::default()).ok()?.ast())
    }

    fn edition(&self) -> Edition {
        self.edition
    }

    fn stand_in(&self) -> Option<Rc<str>> {
        Some(self.stand_in.clone())
    }

    fn is_configuration(&self) -> bool {
        self.is_configuration
    }

    fn ast(&self) -> Doc {
        ast::ast(self, self.root)
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(Ok(compile::code(self).assembly()))
    }
}
