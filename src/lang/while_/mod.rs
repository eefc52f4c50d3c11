//! WHILE under five semantics: structural, natural, on the machine, denotational and axiomatic.

mod assertions;
mod compile;
mod denotational;
mod formula;
mod hoare;
mod natural;
mod parse;
mod print;
mod rules;
mod sos;
mod syntax;

use std::rc::Rc;

use self::syntax::While;
use super::am::{self, InStep};
use crate::semantics::{Assembly, Condition, Detail, Language, Machine, Program, Semantics, Settings, Style, Typing};
use crate::syntax::{Diagnostic, Grammar, Parsed, ShortLoop, Source};
use crate::text::Doc;

pub static LANGUAGE: Language = Language {
    name: "while",
    extensions: &["while", "w", "imp"],
    grammar: &GRAMMAR,
    semantics: &[
        Semantics {
            name: "sos",
            summary: "small steps, with the abstract machine in step",
            style: Style::Sequence("⇒"),
            sheets: &[rules::STRUCTURAL],
            partner: Some("natural"),
            ..am::SEMANTICS
        },
        Semantics {
            name: "natural",
            summary: "the derivation tree, as it grows",
            style: Style::Derivation,
            sheets: &[rules::NATURAL],
            partner: Some("sos"),
            ..am::SEMANTICS
        },
        Semantics { partner: Some("sos"), ..am::SEMANTICS },
        Semantics {
            name: "denotational",
            summary: "the meaning, and the iterates of its fixed point",
            style: Style::Calculation("·"),
            sheets: &[rules::EQUATIONS, rules::APPLYING],
            clock: None,
            partner: Some("natural"),
        },
        Semantics {
            name: "hoare",
            summary: "the proof of an annotated triple, from its end",
            style: Style::Proof,
            sheets: &[rules::AXIOMATIC],
            clock: None,
            partner: Some("sos"),
        },
    ],
    derives: "natural",
    typing: Typing::Ignores,
    total_state: true,
    load: |source, settings| Ok(Box::new(Rc::new(parse::parse(source, settings)?))),
};

static GRAMMAR: Grammar = Grammar {
    title: "WHILE",
    parser: tree_sitter_l2::WHILE,
    lacks: &[
        (&["try", "raise", "catch", "throw", "abort"], "exceptions; set a variable that stands for failure"),
        (&["proc", "procedure", "call", "return", "def", "function"], "procedures; write the body where it is used"),
        (&["par", "or_else"], "parallel composition; join the parts with `;`"),
        (&["for", "repeat", "until", "break", "continue"], "loop but a plain `while`; write it as `while … do …`"),
        (
            &["print", "read", "write", "input", "output"],
            "input or output; the final state is the result, and --set gives inputs",
        ),
        (&["var", "int", "let"], "declarations; a variable exists once it is used, so just write `x := …`"),
        (&["endif", "endwhile", "wend"], "such closing word; end an `if` with `fi`, and a loop with `od` or `done`"),
        (&["elif", "elsif", "elseif"], "such word; write `else if`"),
        (&["["], "arrays; its variables hold integers"),
        (&["assert", "assume", "invariant"], "such statement; write an assertion in braces, as in `{x > 0}`"),
    ],
};

impl Program for Rc<While> {
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(match (semantics, detail) {
            ("sos", Detail::Result) => Box::new(sos::Sos::new(self, self.store.clone(), detail)),
            ("sos", Detail::Full) => {
                Box::new(InStep::new(sos::Sos::new(self, self.store.clone(), detail), compile::machine(self)))
            }
            ("am", _) => Box::new(compile::machine(self)),
            ("natural", _) => Box::new(natural::start(self, self.statement()?, detail)),
            ("denotational", _) => Box::new(denotational::start(self, self.statement()?)?),
            _ => Box::new(hoare::start(self, detail)?),
        })
    }

    fn notes(&self) -> Vec<Diagnostic> {
        self.notes.clone()
    }

    fn short_loops(&self) -> Vec<ShortLoop> {
        self.short_loops.clone()
    }

    fn normal_form(&self, assertion: &str) -> Option<Doc> {
        let formula = assertion.trim().trim_start_matches('{').trim_end_matches('}');
        let program =
            parse::parse(&Rc::new(Source::new("", &format!("{{{formula}}} skip"))), &Settings::default()).ok()?;
        let [(formula, _)] = &program.annotations.assertions[..] else { return None };
        Some(print::formula(formula).doc())
    }

    fn is_configuration(&self) -> bool {
        self.is_configuration
    }

    fn ast(&self) -> Doc {
        self.root.map_or_else(|| Doc::store(print::cells(&self.store)), |root| print::ast(self, root))
    }

    fn compile(&self) -> Option<Assembly> {
        Some(compile::code(self).assembly())
    }

    fn verify(&self) -> Option<Parsed<Vec<Condition>>> {
        Some(hoare::verify(self))
    }
}
