//! Properties of generated programs.

mod choices;
mod coursework;
mod fun;
mod l2;
mod l2_reference;
mod lambda;
mod names;
mod rule_files;
mod while_;
mod while_coursework;

use semtui::{Program, Step};

/// The first configurations of a run.
fn steps(program: &Program, semantics: Option<&str>, most: u64) -> Vec<Step> {
    let mut trace = program.trace(semantics).unwrap();
    (0..=most).map_while(|step| trace.step(step)).collect()
}

fn load(text: &str, language: &str) -> Program {
    Program::load(text, Some(language)).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// Each configuration reads back as itself, and goes on by the same rules.
fn assert_reads_back(steps: &[Step], language: &str, semantics: Option<&str>) {
    for (nth, step) in steps.iter().enumerate() {
        let again = self::steps(&load(&step.configuration, language), semantics, 1);
        assert_eq!(again[0].configuration, step.configuration);
        if let Some(next) = steps.get(nth + 1) {
            assert_eq!(again.get(1).map(|step| &step.rules), Some(&next.rules), "{}", step.configuration);
        }
    }
}
