//! `semtui test`

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use serde_json::json;

use super::arguments::{Options, Testing};
use super::{Exit, Finished, print, tell, unless_closed};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Language, Refutation, Standing, TestPlan, Tested};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Charset, Class, Doc, doc, grouped};
use crate::render::{OutputFormat, Severity, json, tested_words, tests_summary};
use crate::workbench::load::{Lookup, language_called, rule_files};

const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

pub fn test(Testing { file, seed, cases, property }: &Testing, options: &Options, out: &mut dyn Write) -> Finished {
    let nothing = || Diagnostic::input("no rule file was given").hint("name one, as in `semtui test small.rules`");
    let name = file.as_deref().or(options.program.lang.as_deref()).ok_or_else(nothing)?;
    let lookup = &Lookup::in_working_folder();
    let language = rule_files::called(name, lookup).unwrap_or_else(|| language_called(name, lookup))?;
    let plan = TestPlan { seed: *seed, cases: cases.unwrap_or(TestPlan::default().cases), only: property.clone() };
    let mut tests = language.tests(&plan)?;
    language
        .definition()
        .iter()
        .flat_map(|own| own.warnings())
        .for_each(|warning| tell(&warning, None, Severity::Warning, options));
    let mut progress = Progress { shown: 0 };
    while !tests.advance(Deadline::after(BETWEEN_REPORTS)) {
        progress.show(&format!("{} cases tried", grouped(tests.results().iter().map(|tested| tested.cases).sum())));
    }
    progress.show("");
    let (results, unused, charset) = (tests.results(), tests.unused_rules(), options.charset());
    let (outcome, exit) = match results.iter().map(Tested::standing).max() {
        Some(Standing::Refuted) => ("refuted", Exit::Wrong),
        Some(Standing::Untested) => ("unknown", Exit::NoAnswer),
        _ => ("done", Exit::Done),
    };
    let command = |refutation: &Refutation| command(name, &language, refutation, charset);
    if options.format == OutputFormat::Json {
        let each = results.iter().map(|tested| {
            let mut fields = json!({ "name": tested.name, "verdict": tested.standing().name(), "cases": tested.cases, "set_aside": tested.set_aside });
            if let Some(refutation) = &tested.refutation {
                fields["counterexample"] = refutation.values.iter().map(|(letter, term)| (*letter, term.print(charset))).collect();
                fields["message"] = Doc::joined(refutation.account.clone(), &"\n".into()).print(charset).into();
                command(refutation).into_iter().for_each(|command| fields["command"] = command.into());
            }
            fields
        });
        unless_closed(json::line(out, charset, |fields| {
            fields.field("outcome", outcome)?;
            fields.field("properties", each.collect::<Vec<_>>())?;
            fields.field("unused_rules", unused)
        }))?;
        return Ok(exit);
    }
    let lines = results.iter().flat_map(|tested| {
        let opening = tested
            .refutation
            .as_ref()
            .and_then(command)
            .map(|command| doc!["    see it with  ", Doc::text(command, Class::Name)]);
        tested_words(tested).into_iter().chain(opening)
    });
    print(&lines.chain(tests_summary(&results, &unused)).collect::<Vec<_>>(), options, out)?;
    Ok(exit)
}

/// The one that opens the counterexample in the stepper.
fn command(file: &str, language: &Language, refutation: &Refutation, charset: Charset) -> Option<String> {
    let (program, semantics) = refutation.program.as_ref()?;
    let (program, is_usual) = (charset.spell(program), language.semantics[0].name == *semantics);
    // A program that starts with a minus would be taken for an option.
    let program = if program.starts_with('-') { format!(" {program}") } else { program.into_owned() };
    let semantics = ["-s", semantics].into_iter().filter(|_| !is_usual);
    shlex::try_join(["semtui", "--lang", file].into_iter().chain(semantics).chain(["-e", &program])).ok()
}

/// One line on a terminal, written over again and again.
struct Progress {
    shown: usize,
}

impl Progress {
    fn show(&mut self, words: &str) {
        if io::stderr().is_terminal() && (self.shown > 0 || !words.is_empty()) {
            _ = write!(io::stderr(), "\r{words:width$}\r", width = self.shown);
            self.shown = words.len();
        }
    }
}
