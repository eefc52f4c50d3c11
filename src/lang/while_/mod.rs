//! WHILE: structural, natural under three scope rules, on the machine, denotational and axiomatic.

mod assertions;
mod ast;
mod budget;
mod compile;
mod constructs;
mod denotational;
mod fingerprint;
mod formula;
mod halt;
mod hoare;

mod natural;
mod parse;
mod print;
mod rules;
mod sos;
mod syntax;
mod unfolding;

use std::borrow::Cow;
use std::rc::Rc;

use self::constructs::{BLOCKS, FOR_TO, OR, PAR, PROCEDURES, PROTECT, READ, TRY, WRITE};
use self::natural::ScopeRule;
use self::rules::*;
use self::syntax::While;
use super::am::{self, InStep};
use crate::kernel::semantics::{
    Assembly, Condition, Construct, Correctness, Detail, Language, Launch, Machine, ParseReport, Program, Provable,
    Reader, Semantics, Settings, Style, Typing,
};
use crate::kernel::syntax::{Grammar, Parsed, Source};
use crate::kernel::text::Doc;

pub const LANGUAGE: Language = Language {
    name: "while",
    extensions: &["while", "w", "imp"],
    semantics: Cow::Borrowed(&[
        Semantics {
            sheets: &[STRUCTURAL, MORE_STRUCTURAL],
            partner: Some("natural"),
            clock: am::CLOCK,
            lacks: &[BLOCKS, PROCEDURES],
            ..Semantics::new("sos", "small steps, with the abstract machine in step", Style::Sequence("⇒"), start_sos)
        },
        Semantics {
            sheets: &[NATURAL, MORE_NATURAL, STATIC_SCOPE],
            partner: Some("sos"),
            clock: am::CLOCK,
            lacks: &[PAR, PROTECT],
            ..Semantics::new("natural", "the derivation tree, as it grows", Style::Derivation, |launch| {
                start_natural(launch, ScopeRule::Static)
            })
        },
        Semantics { partner: Some("sos"), lacks: WITHOUT_CODE, ..am::semantics(start_am) },
        Semantics {
            sheets: &[EQUATIONS, APPLYING, MORE_EQUATIONS],
            partner: Some("natural"),
            lacks: &[READ, WRITE, TRY, OR, PAR, PROTECT, BLOCKS, PROCEDURES],
            ..Semantics::new(
                "denotational",
                "the meaning, and the iterates of its fixed point",
                Style::Calculation("·"),
                start_denotational,
            )
        },
        Semantics {
            sheets: &[AXIOMATIC, MORE_AXIOMATIC],
            partner: Some("sos"),
            lacks: &[FOR_TO, READ, WRITE, TRY, PAR, PROTECT, BLOCKS, PROCEDURES],
            ..Semantics::new("hoare", "the proof of an annotated triple, from its end", Style::Proof, start_hoare)
        },
        Semantics {
            sheets: &[NATURAL, MORE_NATURAL, DYNAMIC_VARIABLES, STATIC_CALLS],
            partner: Some("natural"),
            lacks: &[PAR, PROTECT],
            differs_only_in: Some(BLOCKS),
            ..Semantics::new(
                "natural-mixed",
                "the tree, with dynamic variables and static procedures",
                Style::Derivation,
                |launch| start_natural(launch, ScopeRule::Mixed),
            )
        },
        Semantics {
            sheets: &[NATURAL, MORE_NATURAL, DYNAMIC_VARIABLES, DYNAMIC_CALLS],
            partner: Some("natural"),
            lacks: &[PAR, PROTECT],
            differs_only_in: Some(BLOCKS),
            ..Semantics::new("natural-dynamic", "the tree, with dynamic scope", Style::Derivation, |launch| {
                start_natural(launch, ScopeRule::Dynamic)
            })
        },
    ]),
    derives: "natural",
    typing: Typing::Ignores,
    total_state: true,
    reader: Reader::BuiltIn(&GRAMMAR, |source, settings| Ok(Box::new(Rc::new(parse::parse(source, settings)?)))),
};

/// The constructs that the translation has no AM code for.
const WITHOUT_CODE: &[Construct] = &[OR, PAR, PROTECT, BLOCKS, PROCEDURES];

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
    fn check(&self) -> Parsed<Option<Doc>> {
        self.uses.unknown_call.clone().map_or(Ok(None), Err)
    }

    fn ast(&self) -> Doc {
        self.root.map_or_else(|| Doc::store(print::cells(&self.store)), |root| ast::statement(self, root))
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }

    fn normal_form(&self, assertion: &str) -> Option<Doc> {
        let formula = assertion.trim().trim_start_matches(['{', '[']).trim_end_matches(['}', ']']);
        let program =
            parse::parse(&Rc::new(Source::new("", &format!("{{{formula}}} skip"))), &Settings::default()).ok()?;
        let [(formula, _)] = &program.annotations.assertions[..] else { return None };
        Some(print::formula(formula).doc())
    }

    fn compile(&self) -> Option<Parsed<Assembly>> {
        Some(compile::code(self).map(|code| code.assembly()))
    }

    fn proof(&self) -> Option<&dyn Provable> {
        Some(self)
    }
}

impl Provable for Rc<While> {
    fn verify(&self) -> Parsed<Vec<Condition>> {
        hoare::verify(self)
    }

    fn correctness(&self) -> Correctness {
        self.annotations.correctness
    }
}

fn start_sos(launch: Launch) -> Parsed<Box<dyn Machine>> {
    let program: &Rc<While> = launch.program()?;
    let sos = sos::Sos::new(program, program.store.clone(), launch.detail);
    let has_code = !program.uses.constructs.iter().any(|(construct, _)| WITHOUT_CODE.contains(construct));
    Ok(match (launch.detail == Detail::Full && has_code).then(|| compile::machine(program).ok()).flatten() {
        Some(am) => Box::new(InStep::new(sos, am)),
        None => Box::new(sos),
    })
}

fn start_natural(launch: Launch, rule: ScopeRule) -> Parsed<Box<dyn Machine>> {
    let program: &Rc<While> = launch.program()?;
    program.check()?;
    // Under dynamic scope, a procedure may be declared after the text that calls it.
    program.uses.early_call.clone().filter(|_| rule != ScopeRule::Dynamic).map_or(Ok(()), Err)?;
    Ok(Box::new(natural::start(program, program.statement()?, rule, launch.detail)))
}

fn start_am(launch: Launch) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(compile::machine(launch.program::<Rc<While>>()?)?))
}

fn start_denotational(launch: Launch) -> Parsed<Box<dyn Machine>> {
    let program: &Rc<While> = launch.program()?;
    Ok(Box::new(denotational::start(program, program.statement()?)?))
}

fn start_hoare(launch: Launch) -> Parsed<Box<dyn Machine>> {
    Ok(Box::new(hoare::start(launch.program()?, launch.detail)?))
}
