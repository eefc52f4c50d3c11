//! Fun: tuples, alternatives, lists and recursion, by value and by name, as derivations and as reductions.

mod angles;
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
use crate::semantics::{Detail, Language, Machine, Program, Reader, Semantics, Style, Typing};
use crate::syntax::{Grammar, Parsed};
use crate::text::Doc;
use crate::types::{self, SOLVING};

pub const LANGUAGE: Language = Language {
    name: "fun",
    extensions: &["fun"],
    semantics: Cow::Borrowed(&[
        Semantics {
            name: "cbv",
            summary: "call by value, as a derivation",
            style: Style::Derivation,
            sheets: &[EITHER_WAY, BY_VALUE, SUGAR],
            clock: Some("by value"),
            partner: Some("cbn"),
        },
        Semantics {
            name: "cbn",
            summary: "call by name, as a derivation",
            style: Style::Derivation,
            sheets: &[EITHER_WAY, BY_NAME, SUGAR, SUGAR_BY_NAME],
            clock: Some("by name"),
            partner: Some("cbv"),
        },
        Semantics {
            name: "cbv-steps",
            summary: "call by value, as a reduction sequence",
            style: Style::Sequence("→"),
            sheets: &[STEPS_EITHER_WAY, STEPS_BY_VALUE, SUGAR],
            clock: Some("by value"),
            partner: Some("cbn-steps"),
        },
        Semantics {
            name: "cbn-steps",
            summary: "call by name, as a reduction sequence",
            style: Style::Sequence("→"),
            sheets: &[STEPS_EITHER_WAY, STEPS_BY_NAME, SUGAR, SUGAR_BY_NAME],
            clock: Some("by name"),
            partner: Some("cbv-steps"),
        },
        Semantics { sheets: &[typing_rules::TYPES, SOLVING], partner: Some("cbv"), ..types::INFERENCE },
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
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        let strategy = if semantics.starts_with("cbn") { Strategy::ByName } else { Strategy::ByValue };
        Ok(match semantics {
            "types" => Box::new(typing::start(self, detail)),
            "cbv" | "cbn" => Box::new(big_step::start(sugar::prepare(self, strategy)?, detail)),
            _ => Box::new(small_step::SmallStep::new(sugar::prepare(self, strategy)?)),
        })
    }

    fn check(&self) -> Parsed<Option<Doc>> {
        self.unbound.clone().map_or_else(|| types::infer(typing::start(self, Detail::Result)), Err)
    }

    fn stand_in(&self) -> Option<Rc<str>> {
        Some(super::lambdas::stand_in(self.source.text(), &self.given).into())
    }

    fn ast(&self) -> Doc {
        print::ast(self, self.root)
    }
}
