//! Languages that a file of rules defines.
//!
//! `file` reads the structure, `grammar` the sorts, and `compile` the rules, with the `parser` that the grammar gives.
//! The `engine` searches for derivations. `steps` and `derivation` are the machines, and `why` explains a failure.
//! `testing` looks for counterexamples to the properties.

mod compile;
mod derivation;
mod engine;
mod file;
mod grammar;
mod overlap;
mod parser;
mod pattern;
mod print;
mod program;
mod rule;
mod steps;
mod system;
mod term;
mod testing;
#[cfg(test)]
mod tests;
mod why;

use std::rc::Rc;

use self::file::Declarations;
pub use self::file::Outline;
use self::system::System;
use crate::kernel::data::Name;
use crate::kernel::semantics::{
    Definition, Language, Page, Program, Reader, RuleFile, Semantics, Settings, Start, Style, TestPlan, Tests, Typing,
};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::Class;

/// Each outline comes after those that it extends. Only the user's `own` texts are warned of.
pub fn define(outlines: Vec<Outline>, files: Vec<RuleFile>, own: &[Rc<Source>]) -> Parsed<Language> {
    let all = Declarations::of(outlines)?;
    let mut system = compile::compile(&all)?;
    // Nobody can mend a bundled file, and what it leaves without a rule is meant to be stuck.
    system.warnings.retain(|warning| own.iter().any(|source| warning.is_in(source)));
    let semantics: Vec<_> = system.semantics().map(|nth| semantics(&system, nth)).collect();
    Ok(Language {
        name: Name::new(&all.name).as_str(),
        extensions: &[],
        derives: semantics[0].name,
        semantics: semantics.into(),
        typing: if system.types().is_some() { Typing::Warns } else { Typing::Ignores },
        total_state: false,
        reader: Reader::Defined(Rc::new(system), files.into()),
    })
}

fn semantics(system: &System, nth: usize) -> Semantics {
    let judgement = &system.judgements[nth];
    let (summary, style) = match judgement.is_step() {
        true => ("one step at a time", Style::Sequence(program::arrow(system, nth))),
        false if system.types() == Some(nth) => ("the typing derivation, as it grows", Style::Typing),
        false => ("the derivation tree, as it grows", Style::Derivation),
    };
    let start: Start = |launch| launch.program::<program::Program>()?.start(launch.name, launch.detail);
    Semantics::new(judgement.name.as_str(), summary, style, start)
}

impl Definition for System {
    fn read(self: Rc<Self>, source: &Rc<Source>, settings: &Settings) -> Parsed<Box<dyn Program>> {
        Ok(Box::new(program::Program::read(&self, source, settings)?))
    }

    fn sheets(&self, semantics: Option<&str>) -> Vec<Page> {
        let all = (0..self.judgements.len()).filter(|nth| semantics.is_none_or(|name| self.called(name) == Some(*nth)));
        let reached = self.with_premises(all);
        let page = |nth: usize| {
            let judgement = &self.judgements[nth];
            let mut rules: Vec<_> = judgement.rules.iter().map(|rule| self.rules[*rule].shown()).collect();
            rules.dedup();
            let form = self.grammar.form(judgement.head).place.as_ref().map_or("", |place| place.text());
            (format!("{}: {form}", judgement.name), rules)
        };
        reached.into_iter().map(page).collect()
    }

    fn grammar(&self) -> Vec<String> {
        self.grammar_lines.clone()
    }

    fn classes(&self, text: &str) -> Vec<Class> {
        program::starts(self)
            .first()
            .map(|(start, _)| self.parser().classes(&self.grammar, *start, text))
            .unwrap_or_default()
    }

    fn tests(self: Rc<Self>, plan: &TestPlan) -> Parsed<Box<dyn Tests>> {
        Ok(Box::new(testing::Campaign::new(&self, plan)?))
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        self.warnings.clone()
    }
}
