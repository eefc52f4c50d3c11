//! WHILE: structural, natural under three scope rules, on the machine, denotational and axiomatic.

mod assertions;
mod ast;
mod compile;
mod constructs;
mod denotational;
mod formula;
mod halt;
mod hoare;
mod measures;
mod natural;
mod parse;
mod print;
mod rules;
mod sos;
mod syntax;

use std::borrow::Cow;
use std::rc::Rc;

use self::natural::ScopeRule;
use self::rules::*;
use self::syntax::While;
use super::am::{self, InStep};
use crate::semantics::{
    Assembly, Condition, Construct, Correctness, Detail, Edition, Language, Machine, Program, Reader, Semantics,
    Settings, Style, Typing,
};
use crate::syntax::{Diagnostic, Grammar, Parsed, ShortLoop, Source};
use crate::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "while",
    extensions: &["while", "w", "imp"],
    semantics: Cow::Borrowed(&[
        Semantics {
            name: "sos",
            summary: "small steps, with the abstract machine in step",
            style: Style::Sequence("⇒"),
            sheets: &[STRUCTURAL, MORE_STRUCTURAL],
            partner: Some("natural"),
            ..am::SEMANTICS
        },
        Semantics {
            name: "natural",
            summary: "the derivation tree, as it grows",
            style: Style::Derivation,
            sheets: &[NATURAL, MORE_NATURAL, STATIC_SCOPE],
            partner: Some("sos"),
            ..am::SEMANTICS
        },
        Semantics { partner: Some("sos"), ..am::SEMANTICS },
        Semantics {
            name: "denotational",
            summary: "the meaning, and the iterates of its fixed point",
            style: Style::Calculation("·"),
            sheets: &[EQUATIONS, APPLYING, MORE_EQUATIONS],
            clock: None,
            partner: Some("natural"),
        },
        Semantics {
            name: "hoare",
            summary: "the proof of an annotated triple, from its end",
            style: Style::Proof,
            sheets: &[AXIOMATIC, MORE_AXIOMATIC],
            clock: None,
            partner: Some("sos"),
        },
        Semantics {
            name: "natural-mixed",
            summary: "the tree, with dynamic variables and static procedures",
            style: Style::Derivation,
            sheets: &[NATURAL, MORE_NATURAL, DYNAMIC_VARIABLES, STATIC_CALLS],
            clock: None,
            partner: Some("natural"),
        },
        Semantics {
            name: "natural-dynamic",
            summary: "the tree, with dynamic scope",
            style: Style::Derivation,
            sheets: &[NATURAL, MORE_NATURAL, DYNAMIC_VARIABLES, DYNAMIC_CALLS],
            clock: None,
            partner: Some("natural"),
        },
    ]),
    derives: "natural",
    typing: Typing::Ignores,
    total_state: true,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(Rc::new(parse::parse(source, settings)?)))),
};

static GRAMMAR: Grammar = Grammar {
    title: "WHILE",
    parser: tree_sitter_l2::WHILE,
    lacks: &[
        (&["raise", "throw"], "way to throw an exception; `try` catches only a division by zero"),
        (&["procedure", "return", "def", "function"], "functions; declare `proc p is S` in a block, and `call p`"),
        (&["or_else", "|"], "such way to join statements; write `;`, `or` or `par`"),
        (&["break", "continue"], "jumps out of a loop; say in its test when it is to end"),
        (&["input", "output"], "such statement; write `read x` or `write a`"),
        (&["int", "let"], "such declarations; a variable exists once it is used, so just write `x := …`"),
        (&["["], "arrays; use a variable for each element"),
        (&["wend"], "such closing word; end a loop with `od`, `done` or `endwhile`"),
        (&["downto", "step"], "such loop; `for` counts up by 1, so use `for (S₁; b; S₂) do S`"),
        (&["elif", "elsif", "elseif"], "such word; write `else if`"),
        (&["assume", "invariant"], "such statement; write an assertion in braces, as in `{x > 0}`"),
    ],
};

impl Program for Rc<While> {
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        let natural = |rule| {
            let is_checked = rule != ScopeRule::Dynamic;
            self.check().and(self.uses.early_call.clone().filter(|_| is_checked).map_or(Ok(()), Err))?;
            self.statement().map(|root| Box::new(natural::start(self, root, rule, detail)))
        };
        Ok(match semantics {
            "sos" => {
                let sos = sos::Sos::new(self, self.store.clone(), detail);
                let has_machine = detail == Detail::Full && self.lacked_by("am").is_none();
                match has_machine.then(|| compile::machine(self).ok()).flatten() {
                    Some(am) => Box::new(InStep::new(sos, am)),
                    None => Box::new(sos),
                }
            }
            "am" => Box::new(compile::machine(self)?),
            "natural" => natural(ScopeRule::Static)?,
            "natural-mixed" => natural(ScopeRule::Mixed)?,
            "natural-dynamic" => natural(ScopeRule::Dynamic)?,
            "denotational" => Box::new(denotational::start(self, self.statement()?)?),
            _ => Box::new(hoare::start(self, detail)?),
        })
    }

    fn lacked_by(&self, semantics: &str) -> Option<Construct> {
        self.uses.lacked_by(semantics)
    }

    fn is_moot(&self, semantics: &str) -> bool {
        ["natural-mixed", "natural-dynamic"].contains(&semantics) && !self.uses.blocks
    }

    fn check(&self) -> Parsed<Option<Doc>> {
        self.uses.unknown_call.clone().map_or(Ok(None), Err)
    }

    fn edition(&self) -> Edition {
        self.edition
    }

    fn stand_in(&self) -> Option<Rc<str>> {
        Some(self.stand_in.clone())
    }

    fn notes(&self) -> Vec<Diagnostic> {
        self.notes.clone()
    }

    fn short_loops(&self) -> Vec<ShortLoop> {
        self.short_loops.clone()
    }

    fn normal_form(&self, assertion: &str) -> Option<Doc> {
        let formula = assertion.trim().trim_start_matches(['{', '[']).trim_end_matches(['}', ']']);
        let program =
            parse::parse(&Rc::new(Source::new("", &format!("{{{formula}}} skip"))), &Settings::default()).ok()?;
        let [(formula, _)] = &program.annotations.assertions[..] else { return None };
        Some(print::formula(formula).doc())
    }

    fn is_configuration(&self) -> bool {
        self.is_configuration
    }

    fn ast(&self) -> Doc {
        self.root.map_or_else(|| Doc::store(print::cells(&self.store)), |root| ast::statement(self, root))
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(compile::code(self).map(|code| code.assembly()))
    }

    fn verify(&self) -> Option<Parsed<Vec<Condition>>> {
        Some(hoare::verify(self))
    }

    fn correctness(&self) -> Correctness {
        self.annotations.correctness
    }
}
