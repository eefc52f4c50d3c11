//! Lambda: small steps with environments and closures, and type inference with a polymorphic `let`.

mod closures;
mod rules;
mod small_step;
mod typing;
mod view;

use std::borrow::Cow;
use std::rc::Rc;

use super::calculus::{self, Dialect, Terms};
use crate::semantics::{Detail, Language, Machine, Program, Reader, Semantics, Style, Typing};
use crate::syntax::{Grammar, Parsed};
use crate::text::{Doc, Notation};
use crate::types::{self, SOLVING};

pub const LANGUAGE: Language = Language {
    name: "lambda",
    extensions: &["lam"],
    semantics: Cow::Borrowed(&[
        Semantics {
            name: "small-step",
            summary: "reductions, with environments and closures",
            style: Style::Calculation("→"),
            sheets: &[rules::STEPS],
            clock: None,
            partner: Some("types"),
        },
        Semantics { sheets: &[typing::TYPES, SOLVING], partner: Some("small-step"), ..types::INFERENCE },
    ]),
    derives: "types",
    typing: Typing::Warns,
    total_state: false,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| {
        Ok(Box::new(Lambda(Rc::new(calculus::parse(&GRAMMAR, Dialect::Lambda, source, settings)?))))
    }),
};

static GRAMMAR: Grammar = Grammar {
    title: "Lambda",
    parser: tree_sitter_l2::LAMBDA,
    lacks: &[
        (&["rec", "letrec"], "recursive definitions; use a fixed-point combinator"),
        (&["while", "for", ":=", ";"], "assignments, sequences or loops; a program is one expression"),
        (&["try", "raise"], "exceptions; return a value that stands for failure"),
        (&["print"], "output; the program's value is its result"),
        (&[",", "::"], "pairs or lists; a function can take its arguments one at a time"),
        (&[":"], "type annotations; leave the type out, and it is inferred"),
    ],
};

struct Lambda(Rc<Terms>);

impl Program for Lambda {
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(match semantics {
            "types" => Box::new(typing::start(&self.0, detail)),
            _ => Box::new(small_step::SmallStep::new(&self.0, detail)),
        })
    }

    fn check(&self) -> Parsed<Option<Doc>> {
        self.0.unbound.clone().map_or_else(|| types::infer(typing::start(&self.0, Detail::Result)), Err)
    }

    fn normal_form(&self, text: &str) -> Option<Doc> {
        calculus::normal_form(&GRAMMAR, Dialect::Lambda, &closures::as_applications(text)?)
    }

    fn stand_in(&self) -> Option<Rc<str>> {
        Some(super::lambdas::stand_in(self.0.source.text(), &self.0.given).into())
    }

    fn ast(&self) -> Doc {
        calculus::ast(&self.0, Notation::AsWritten)
    }
}
