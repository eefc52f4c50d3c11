//! L2, which includes L1: integers, a store, functions and references, with small steps and types.

mod ast;
mod compile;
mod free_variables;
mod functions;
mod lists;
mod natural;
mod operators;
mod parse;
mod print;
mod small_step;
mod syntax;
mod typing;

use std::borrow::Cow;
use std::rc::Rc;

use self::parse::Wildcards;
use self::small_step::{SmallStep, rules};
use self::syntax::L2;
use super::am::{self, InStep};
use crate::kernel::semantics::{
    Assembly, Detail, Edition, Language, Launch, Machine, ParseReport, Program, Reader, Semantics, Settings, Style,
    Typing,
};
use crate::kernel::syntax::{Grammar, Parsed, Source};
use crate::kernel::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "l2",
    extensions: &["l2", "l1"],
    semantics: Cow::Borrowed(&[
        Semantics {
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
            clock: am::CLOCK,
            ..Semantics::new(
                "small-step",
                "reductions, with the abstract machine in step",
                Style::Sequence("→"),
                start_small_step,
            )
        },
        Semantics {
            partner: Some("small-step"),
            ..am::semantics(|launch| Ok(Box::new(compile::machine(launch.program()?))))
        },
        Semantics {
            sheets: &[
                typing::rules::TYPES,
                typing::rules::OPERATORS,
                typing::rules::MORE_OPERATORS,
                typing::rules::MORE_TYPES,
                typing::rules::COURSEWORK,
                typing::rules::INFERRED,
            ],
            partner: Some("small-step"),
            ..Semantics::new("types", "the typing derivation, as it grows", Style::Typing, start_types)
        },
        Semantics {
            sheets: &[
                natural::rules::CORE,
                natural::rules::OPERATORS,
                natural::rules::MORE_OPERATORS,
                natural::rules::COURSEWORK,
            ],
            partner: Some("small-step"),
            clock: am::CLOCK,
            ..Semantics::new("natural", "big steps, with environments and closures", Style::Derivation, start_natural)
        },
    ]),
    derives: "types",
    typing: Typing::Refuses,
    total_state: false,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(load(source, settings)?))),
};

/// A parameter `_` is `unit`, as in the notes, unless the program needs it to be inferred.
fn load(source: &Rc<Source>, settings: &Settings) -> Parsed<Rc<L2>> {
    let read = |wildcards| {
        parse::parse(source, settings, wildcards).map(|(program, has_wildcards)| (Rc::new(program), has_wildcards))
    };
    let (plain, has_wildcards) = read(Wildcards::Unit)?;
    if !has_wildcards || typing::check(&plain).is_ok() {
        return Ok(plain);
    }
    let (inferred, _) = read(Wildcards::Inferred)?;
    Ok(if plain.report.edition != Edition::Notes || typing::check(&inferred).is_ok() { inferred } else { plain })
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
    fn check(&self) -> Parsed<Option<Doc>> {
        typing::check(self).map(Some)
    }

    fn ast(&self) -> Doc {
        ast::ast(self, self.root)
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }

    fn normal_form(&self, ty: &str) -> Option<Doc> {
        let identity = Rc::new(Source::new("", &format!("fn x:{ty} => x")));
        Some(load(&identity, &Settings::default()).ok()?.ast())
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(Ok(compile::code(self).assembly()))
    }
}

fn start_small_step(launch: Launch) -> Parsed<Box<dyn Machine>> {
    let program = launch.program()?;
    Ok(match launch.detail {
        Detail::Result => Box::new(SmallStep::new(program)),
        Detail::Full => Box::new(InStep::new(SmallStep::new(program), compile::machine(program))),
    })
}

fn start_types(launch: Launch) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(typing::derivation(launch.program()?, launch.detail)?))
}

fn start_natural(launch: Launch) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(natural::start(launch.program()?, launch.detail)))
}
