//! Languages that a file of rules defines. `docs/rule-files-design.md` describes the layers and their order.

mod compile;
mod derivation;
mod explain;
mod file;
mod info;
mod matching;
mod parser;
mod plan;
mod print;
mod program;
mod search;
mod steps;
mod syntax;
mod system;
mod testing;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use self::file::Outline;
use self::plan::Plans;
use self::system::{Judgement, Rule, System};
use crate::kernel::data::Name;
use crate::kernel::semantics::{
    Definition, Language, Page, Program, Reader, RuleFile, Semantics, Settings, Start, Style, TestPlan, Tests, Typing,
};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::Class;

struct RuleLanguage {
    system: Rc<System>,
    plans: Rc<Plans>,
    grammar_lines: Vec<String>,
}

/// Each outline must come after those that it extends. Warnings are given only for the user's `own` files.
pub fn define(outlines: Vec<Outline>, files: Vec<RuleFile>, own: &[Rc<Source>]) -> Parsed<Language> {
    let all = file::merge(outlines)?;
    let mut system = compile::compile(&all)?;
    // The user can't change a bundled file, and the forms that it leaves without a rule are meant to be stuck.
    system.warnings.retain(|warning| own.iter().any(|source| warning.is_in(source)));
    let semantics: Vec<_> = system.semantics().map(|(judgement, _)| semantics(&system, judgement)).collect();
    let (typing, system) = (if system.types().is_some() { Typing::Warns } else { Typing::Ignores }, Rc::new(system));
    let language = RuleLanguage { plans: Plans::new(&system), system, grammar_lines: all.grammar_lines() };
    Ok(Language {
        name: Name::new(all.language_name()).as_str(),
        extensions: &[],
        derives: semantics[0].name,
        semantics: semantics.into(),
        typing,
        total_state: false,
        reader: Reader::Defined(Rc::new(language), files.into()),
    })
}

fn semantics(system: &System, judgement: &Judgement) -> Semantics {
    let (summary, style) = match judgement.is_step() {
        true => ("one step at a time", Style::Sequence(system.arrow(judgement))),
        false if system.is_types(judgement.id) => ("the typing derivation, as it grows", Style::Typing),
        false => ("the derivation tree, as it grows", Style::Derivation),
    };
    let start: Start = |launch| launch.program::<program::Program>()?.start(launch.name, launch.detail);
    Semantics::new(judgement.name.as_str(), summary, style, start)
}

impl Definition for RuleLanguage {
    fn read(self: Rc<Self>, source: &Rc<Source>, settings: &Settings) -> Parsed<Box<dyn Program>> {
        Ok(Box::new(program::read(&self.system, &self.plans, source, settings)?))
    }

    fn sheets(&self, semantics: Option<&str>) -> Vec<Page> {
        let system = &self.system;
        let wanted = system.judgements.iter().filter(|own| semantics.is_none_or(|name| own.name.as_str() == name));
        let page = |judgement: &Judgement| {
            let mut rules: Vec<_> = system.rules_of(judgement).map(Rule::shown).collect();
            rules.dedup();
            let form = system.grammar.form(judgement.head).place.as_ref().map_or("", |place| place.text());
            (format!("{}: {form}", judgement.name), rules)
        };
        system.with_premises(wanted.map(|judgement| judgement.id)).into_iter().map(page).collect()
    }

    fn grammar(&self) -> Vec<String> {
        self.grammar_lines.clone()
    }

    fn classes(&self, text: &str) -> Vec<Class> {
        let (start, _) = program::starts(&self.system)[0];
        self.system.program_parser().classes(&self.system.grammar, start, text)
    }

    fn tests(self: Rc<Self>, plan: &TestPlan) -> Parsed<Box<dyn Tests>> {
        Ok(Box::new(testing::Campaign::new(&self.system, &self.plans, plan)?))
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        self.system.warnings.clone()
    }
}
