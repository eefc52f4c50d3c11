//! Fun: tuples, alternatives, lists and recursion, by value and by name, as derivations and as reductions.

mod angles;
mod ast;
mod big_step;
mod calls;
mod evaluation;
mod letters;
mod lists;
mod parse;
mod print;
mod rules;
mod small_step;
mod sugar;
mod syntax;
mod typing;
mod typing_rules;

use std::borrow::Cow;
use std::rc::Rc;

use self::rules::*;
use self::syntax::{Fun, Strategy};
use crate::kernel::semantics::{
    Detail, Language, Launch, Machine, ParseReport, Program, Reader, Semantics, Style, Typing,
};
use crate::kernel::syntax::{Grammar, Parsed};
use crate::kernel::text::Doc;
use crate::kernel::types::{self, SOLVING};

pub const LANGUAGE: Language = Language {
    name: "fun",
    extensions: &["fun"],
    semantics: Cow::Borrowed(&[
        Semantics {
            sheets: &[EITHER_WAY, BY_VALUE, SUGAR],
            clock: Some("by value"),
            partner: Some("cbn"),
            ..Semantics::new("cbv", "call by value, as a derivation", Style::Derivation, |launch| {
                start_big_step(launch, Strategy::ByValue)
            })
        },
        Semantics {
            sheets: &[EITHER_WAY, BY_NAME, SUGAR, SUGAR_BY_NAME],
            clock: Some("by name"),
            partner: Some("cbv"),
            ..Semantics::new("cbn", "call by name, as a derivation", Style::Derivation, |launch| {
                start_big_step(launch, Strategy::ByName)
            })
        },
        Semantics {
            sheets: &[STEPS_EITHER_WAY, STEPS_BY_VALUE, SUGAR],
            clock: Some("by value"),
            partner: Some("cbn-steps"),
            ..Semantics::new("cbv-steps", "call by value, as a reduction sequence", Style::Sequence("→"), |launch| {
                start_small_step(launch, Strategy::ByValue)
            })
        },
        Semantics {
            sheets: &[STEPS_EITHER_WAY, STEPS_BY_NAME, SUGAR, SUGAR_BY_NAME],
            clock: Some("by name"),
            partner: Some("cbv-steps"),
            ..Semantics::new("cbn-steps", "call by name, as a reduction sequence", Style::Sequence("→"), |launch| {
                start_small_step(launch, Strategy::ByName)
            })
        },
        Semantics { sheets: &[typing_rules::TYPES, SOLVING], partner: Some("cbv"), ..types::inference(start_types) },
    ]),
    derives: "cbv",
    typing: Typing::Warns,
    total_state: false,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(Rc::new(parse::parse(source, settings)?)))),
};

static GRAMMAR: Grammar = Grammar {
    title: "Fun",
    parser: tree_sitter_l2::FUN,
    lacks: &[
        (&["while", "for", ":=", ";"], "assignments, sequences or loops; use `letrec`"),
        (&["match", "case"], "general pattern matching; use `sumcase` or `listcase`"),
        (&["try", "raise"], "exceptions; return an alternative, such as `@2 ()`"),
        (&["print"], "output; the program's value is its result"),
        (&["["], "list brackets; write `1 :: 2 :: nil`"),
        (&[":"], "type annotations; leave the type out, and it is inferred"),
    ],
};

impl Program for Rc<Fun> {
    fn check(&self) -> Parsed<Option<Doc>> {
        self.unbound.clone().map_or_else(|| types::infer(typing::start(self, Detail::Result)), Err)
    }

    fn ast(&self) -> Doc {
        ast::term(self, self.root)
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }
}

fn start_big_step(launch: Launch, strategy: Strategy) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(big_step::start(sugar::prepare(launch.program::<Rc<Fun>>()?, strategy)?, launch.detail)))
}

fn start_small_step(launch: Launch, strategy: Strategy) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(small_step::SmallStep::new(sugar::prepare(launch.program::<Rc<Fun>>()?, strategy)?)))
}

fn start_types(launch: Launch) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(typing::start(launch.program()?, launch.detail)))
}
