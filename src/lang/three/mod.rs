//! Three, which includes One and Two: natural semantics with a context, under static or dynamic scope.

mod natural;
mod print;
mod rules;
mod syntax;
mod view;

use std::borrow::Cow;
use std::rc::Rc;

use self::syntax::Scope;
use super::shared::calculus::{self, Dialect, Terms};
use crate::kernel::semantics::{Language, Launch, Machine, ParseReport, Program, Reader, Semantics, Style, Typing};
use crate::kernel::syntax::{Grammar, Parsed};
use crate::kernel::text::{Doc, Notation};

pub const LANGUAGE: Language = Language {
    name: "three",
    extensions: &["three", "two", "one"],
    semantics: Cow::Borrowed(&[
        Semantics {
            sheets: &[rules::EXPRESSIONS, rules::STATIC_SCOPE, rules::EXTENSIONS],
            partner: Some("dynamic"),
            ..Semantics::new(
                "static",
                "a function runs in the context where it was made",
                Style::Derivation,
                |launch| start(launch, Scope::Static),
            )
        },
        Semantics {
            sheets: &[rules::EXPRESSIONS, rules::DYNAMIC_SCOPE, rules::EXTENSIONS],
            partner: Some("static"),
            ..Semantics::new(
                "dynamic",
                "a function runs in the context where it is called",
                Style::Derivation,
                |launch| start(launch, Scope::Dynamic),
            )
        },
    ]),
    derives: "static",
    typing: Typing::Ignores,
    total_state: false,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| {
        Ok(Box::new(Three(Rc::new(calculus::parse(&GRAMMAR, Dialect::Three, source, settings)?))))
    }),
};

static GRAMMAR: Grammar = Grammar {
    title: "Three",
    parser: tree_sitter_l2::THREE,
    lacks: &[
        (
            &["rec", "letrec", "fun"],
            "recursive definitions; write `let val f = fn x => …`, which can call itself under -s dynamic",
        ),
        (&["while", "for", ":=", ";"], "assignments, sequences or loops; a program is one expression"),
        (&["try", "raise", "handle"], "exceptions; only dividing by zero ends abruptly"),
        (&["print"], "output; the program's value is its result"),
        (&[","], "pairs; a function can take its arguments one at a time"),
    ],
};

struct Three(Rc<Terms>);

impl Program for Three {
    fn check(&self) -> Parsed<Option<Doc>> {
        self.0.unbound.clone().map_or(Ok(None), Err)
    }

    fn ast(&self) -> Doc {
        calculus::ast(&self.0, Notation::AsWritten)
    }

    fn report(&self) -> &ParseReport {
        &self.0.report
    }

    fn normal_form(&self, text: &str) -> Option<Doc> {
        calculus::normal_form(&GRAMMAR, Dialect::Three, text)
    }
}

fn start(launch: Launch, scope: Scope) -> Parsed<Box<dyn Machine>> {
    let Three(terms) = launch.program()?;
    Ok(Box::new(natural::start(terms, scope, launch.detail)))
}
