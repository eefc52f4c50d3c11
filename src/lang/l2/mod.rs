//! L2, which includes L1: integers, a store, functions and references, with small steps and types.

mod compile;
mod mismatch;
mod parse;
mod print;
mod rules;
mod small_step;
mod syntax;
mod typing;
mod typing_rules;
mod view;

use std::rc::Rc;

use self::small_step::SmallStep;
use self::syntax::L2;
use super::am::{self, InStep};
use crate::semantics::{Assembly, Detail, Language, Machine, Program, Semantics, Settings, Style, Typing};
use crate::syntax::{Diagnostic, Grammar, Parsed, ShortLoop, Source};
use crate::text::Doc;

pub static LANGUAGE: Language = Language {
    name: "l2",
    extensions: &["l2", "l1"],
    grammar: &GRAMMAR,
    semantics: &[
        Semantics {
            name: "small-step",
            summary: "reductions, with the abstract machine in step",
            style: Style::Sequence("→"),
            sheets: &[rules::STEPS, rules::OPERATORS, rules::MORE_OPERATORS, rules::MORE_STEPS],
            partner: Some("am"),
            ..am::SEMANTICS
        },
        Semantics { partner: Some("small-step"), ..am::SEMANTICS },
        Semantics {
            name: "types",
            summary: "the typing derivation, as it grows",
            style: Style::Typing,
            sheets: &[
                typing_rules::TYPES,
                typing_rules::OPERATORS,
                typing_rules::MORE_OPERATORS,
                typing_rules::MORE_TYPES,
            ],
            clock: None,
            partner: Some("small-step"),
        },
    ],
    derives: "types",
    typing: Typing::Refuses,
    total_state: false,
    load: |source, settings| Ok(Box::new(Rc::new(parse::parse(source, settings)?))),
};

static GRAMMAR: Grammar = Grammar {
    title: "L2",
    parser: tree_sitter_l2::L2,
    lacks: &[
        (&["try", "raise", "catch", "throw", "handle"], "exceptions; return a value that stands for failure"),
        (&["proc", "procedure", "call", "return"], "procedures; use a function, `fn x:int => …`"),
        (&["par", "spawn", "fork"], "parallel composition; join the parts with `;`"),
        (&["for", "repeat", "until"], "loop but `while`; write it as `while … do …`"),
        (
            &["print", "read", "write", "input"],
            "input or output; the value and the store are the result, and --set gives inputs",
        ),
        (&[",", "fst", "snd"], "pairs; bind the two parts with `let`"),
        (
            &["nil", "::", "hd", "tl", "match", "case", "["],
            "lists or pattern matching; use `if`, and recursion on integers",
        ),
        (&["λ", "\\"], "λ; write a function as `fn x:int => …`"),
        (&["letrec"], "`letrec`; write `let rec`, as two words"),
        (&["\"", "string"], "strings; its values are integers, booleans, skip, functions and references"),
    ],
};

impl Program for Rc<L2> {
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(match (semantics, detail) {
            ("types", _) => Box::new(typing::derivation(self, detail)?),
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
        Some(Rc::new(parse::parse(&identity, &Settings::default()).ok()?).ast())
    }

    fn is_configuration(&self) -> bool {
        self.is_configuration
    }

    fn ast(&self) -> Doc {
        print::ast(self, self.root)
    }

    fn compile(&self) -> Option<Assembly> {
        Some(compile::code(self).assembly())
    }
}
