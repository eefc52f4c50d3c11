//! Lambda: small steps with environments and closures, and type inference with a polymorphic `let`.

mod closures;
mod print;
mod rules;
mod small_step;
mod typing;
mod view;

use std::borrow::Cow;
use std::rc::Rc;

use super::shared::calculus::{self, Dialect, Terms};
use crate::kernel::semantics::{
    Detail, Language, Launch, Machine, ParseReport, Program, Reader, Semantics, Style, Typing,
};
use crate::kernel::syntax::{Grammar, Parsed};
use crate::kernel::text::{Doc, Notation};
use crate::kernel::types::{self, SOLVING};

pub const LANGUAGE: Language = Language {
    name: "lambda",
    extensions: &["lam"],
    semantics: Cow::Borrowed(&[
        Semantics {
            sheets: &[rules::STEPS],
            partner: Some("types"),
            ..Semantics::new(
                "small-step",
                "reductions, with environments and closures",
                Style::Calculation("→"),
                start_small_step,
            )
        },
        Semantics { sheets: &[typing::TYPES, SOLVING], partner: Some("small-step"), ..types::inference(start_types) },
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
    fn check(&self) -> Parsed<Option<Doc>> {
        self.0.unbound.clone().map_or_else(|| types::infer(typing::start(&self.0, Detail::Result)), Err)
    }

    fn ast(&self) -> Doc {
        calculus::ast(&self.0, Notation::AsWritten)
    }

    fn report(&self) -> &ParseReport {
        &self.0.report
    }

    fn normal_form(&self, text: &str) -> Option<Doc> {
        calculus::normal_form(&GRAMMAR, Dialect::Lambda, &closures::as_applications(text)?)
    }
}

fn start_small_step(launch: Launch) -> Parsed<Box<dyn Machine>> {
    let Lambda(terms) = launch.program()?;
    Ok(Box::new(small_step::SmallStep::new(terms, launch.detail)))
}

fn start_types(launch: Launch) -> Parsed<Box<dyn Machine>> {
    let Lambda(terms) = launch.program()?;
    Ok(Box::new(typing::start(terms, launch.detail)))
}
