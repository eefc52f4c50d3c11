//! `semtui test`

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use serde_json::json;

use super::arguments::Testing;
use super::console::Console;
use super::{Exit, Finished};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Language, Refutation, TestPlan, TestResult, TestStatus};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Charset, Class, Doc, doc, grouped};
use crate::render::{tested_words, tests_summary};
use crate::workbench::load::{Lookup, language_called, rule_files};

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

pub fn test(Testing { file, seed, cases, property }: &Testing, console: &mut Console) -> Finished {
    let nothing = || Diagnostic::input("no rule file was given").hint("name one, as in `semtui test small.rules`");
    let name = &file.clone().or(console.options.program.lang.clone()).ok_or_else(nothing)?;
    let lookup = &Lookup::in_working_folder();
    let language = rule_files::called(name, lookup).unwrap_or_else(|| language_called(name, lookup))?;
    let plan = TestPlan { seed: *seed, cases: cases.unwrap_or(TestPlan::default().cases), only: property.clone() };
    let mut tests = language.tests(&plan)?;
    console.warn(&rule_files::warnings(&language));
    // Each report of progress overwrites the last one, which is never longer.
    let mut report = String::new();
    while !tests.advance(Deadline::after(BETWEEN_REPORTS)) {
        report = format!("{} cases tried", grouped(tests.results().iter().map(|tested| tested.cases).sum()));
        overwrite_line(&report);
    }
    overwrite_line(&" ".repeat(report.len()));
    let (results, unused, charset) = (tests.results(), tests.unused_rules(), console.options.charset());
    let (outcome, exit) = match results.iter().map(TestResult::status).max() {
        Some(TestStatus::Refuted) => ("refuted", Exit::Wrong),
        Some(TestStatus::Untested) => ("unknown", Exit::NoAnswer),
        _ => ("done", Exit::Done),
    };
    let command = |refutation: &Refutation| command(name, &language, refutation, charset);
    let as_json = |tested: &TestResult| {
        let TestResult { name, cases, set_aside, .. } = tested;
        let mut fields =
            json!({ "name": name, "verdict": tested.status().name(), "cases": cases, "set_aside": set_aside });
        if let Some(refutation @ Refutation { values, account, .. }) = &tested.refutation {
            fields["counterexample"] = values.iter().map(|(letter, term)| (*letter, term.print(charset))).collect();
            fields["message"] = Doc::joined(account.clone(), &"\n".into()).print(charset).into();
            command(refutation).into_iter().for_each(|command| fields["command"] = command.into());
        }
        fields
    };
    let lines = results.iter().flat_map(|tested| {
        let command = tested.refutation.as_ref().and_then(command);
        let opening = command.map(|command| doc!["    see it with  ", Doc::text(command, Class::Name)]);
        tested_words(tested).into_iter().chain(opening)
    });
    console.answer(lines.chain(tests_summary(&results, &unused)), |fields| {
        fields.field("outcome", outcome)?;
        fields.field("properties", results.iter().map(as_json).collect::<Vec<_>>())?;
        fields.field("unused_rules", unused)
    })?;
    Ok(exit)
}

/// Returns the command that opens the counterexample in the stepper.
fn command(file: &str, language: &Language, refutation: &Refutation, charset: Charset) -> Option<String> {
    let (program, semantics) = refutation.program.as_ref()?;
    let (program, is_usual) = (charset.spell(program), language.semantics[0].name == *semantics);
    // A program that starts with a minus would be taken for an option.
    let program = if program.starts_with('-') { format!(" {program}") } else { program.into_owned() };
    let semantics = ["-s", semantics].into_iter().filter(|_| !is_usual);
    shlex::try_join(["semtui", "--lang", file].into_iter().chain(semantics).chain(["-e", &program])).ok()
}

fn overwrite_line(text: &str) {
    if io::stderr().is_terminal() && !text.is_empty() {
        _ = write!(io::stderr(), "\r{text}\r");
    }
}
