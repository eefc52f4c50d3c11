//! The commands that need no program.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};
use serde_json::json;

use super::arguments::Arguments;
use super::console::Console;
use super::{Exit, Finished};
use crate::kernel::semantics::{Course, Language, Page, RuleRef, Semantics};
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::{Doc, alternatives, counted};
use crate::workbench::examples::{self, EXAMPLES, Example, LECTURE};
use crate::workbench::load::{Document, Lookup, language_called, languages, rule_files, wording};

pub fn rules(language: Option<String>, course: &Course, console: &mut Console) -> Finished {
    let request = &console.options.program;
    let Some(language) = language.or(request.lang.clone()) else { return shelf(console) };
    let language = language_called(&language, &Lookup::in_working_folder())?;
    let chosen = request.semantics.as_deref().map(|name| language.semantics_called(name));
    let sheets = sheets(&language, chosen.transpose().map_err(Diagnostic::input)?, course);
    let grammar = language.definition().map(|definition| definition.grammar());
    let grammar = grammar.filter(|lines| !lines.is_empty());
    if console.is_json() {
        let rules = sheets.iter().flat_map(|(title, rules)| rules.iter().map(|rule| rule_json(title, rule)));
        console.json(|fields| {
            fields.optional("grammar", grammar)?;
            fields.field("rules", rules.collect::<Vec<_>>())
        })?;
    } else {
        console.document(|format, out| {
            if let Some(grammar) = &grammar {
                format.lines(out, &mut grammar.iter().cloned().map(Doc::from))?;
                writeln!(out)?;
            }
            sheets.iter().try_for_each(|(title, rules)| format.sheet(out, title, rules))
        })?;
    }
    Ok(Exit::Done)
}

fn rule_json(sheet: &str, rule: &RuleRef) -> serde_json::Value {
    let mut fields =
        json!({ "sheet": sheet, "name": rule.name, "premises": rule.premises, "conclusion": rule.conclusion });
    if !rule.condition.is_empty() {
        fields["condition"] = (*rule.condition).into();
    }
    fields["explanation"] = (*rule.explanation).into();
    fields
}

/// Returns the sheets of one semantics or of all, in the course's words. A shared sheet is listed once.
fn sheets(language: &Language, chosen: Option<Semantics>, course: &Course) -> Vec<Page> {
    if let Some(definition) = language.definition() {
        return definition.sheets(chosen.map(|semantics| semantics.name));
    }
    let mut sheets: Vec<Page> = Vec::new();
    for semantics in chosen.as_ref().map_or(&*language.semantics, std::slice::from_ref) {
        let wording = wording(course, language, *semantics);
        for (title, rules) in language.sheets(*semantics) {
            if !sheets.iter().any(|(known, _)| *known == title) {
                sheets.push((title, rules.into_iter().map(|rule| wording.rule(rule)).collect()));
            }
        }
    }
    sheets
}

/// Lists the languages. The first line of a bundled rule file describes it.
fn shelf(console: &mut Console) -> Finished {
    let about = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
    let files = rule_files::SHELF.iter().map(|(name, text)| (*name, about(text)));
    if console.is_json() {
        let each: Vec<_> = files.map(|(name, about)| json!({ "name": name, "about": about })).collect();
        console.json(|fields| fields.field("files", each))?;
        return Ok(Exit::Done);
    }
    let Console { out, options, .. } = console;
    let built_in: Vec<_> = languages().map(|language| language.name).collect();
    writeln!(out, "Built in\n  {}\nRule files", built_in.join("  "))?;
    let column = files.clone().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, about) in files {
        writeln!(out, "  {name:column$}  {}", options.charset().spell(about))?;
    }
    writeln!(out, "\n`semtui rules NAME` prints a language's rules, and with --source a file to start from.")?;
    Ok(Exit::Done)
}

pub fn source(name: &str) -> Parsed<&'static str> {
    rule_files::bundled(name).map(|(_, text)| text).ok_or_else(|| {
        Diagnostic::input(format!("no bundled rule file is called `{name}`")).hint("`semtui rules` lists them")
    })
}

/// `semtui check FILE.rules`
pub fn check_rules(file: &Document, console: &mut Console) -> Finished {
    let language = rule_files::read(&file.source, file.path.as_deref())?;
    console.warn(&rule_files::warnings(&language));
    let verdict = || {
        let count = sheets(&language, None, &Course::default()).iter().map(|(_, rules)| rules.len() as u64).sum();
        let names = alternatives(language.semantics.iter().map(|semantics| format!("`{}`", semantics.name)));
        format!("{} is well formed: {}, and -s takes {names}", language.name, counted(count, "rule")).into()
    };
    console.answer(std::iter::once_with(verdict), |fields| fields.field("outcome", "done"))?;
    Ok(Exit::Done)
}

pub fn examples(console: &mut Console) -> Finished {
    if console.is_json() {
        let fields =
            |example: &Example| json!({ "name": example.name, "topic": example.topic, "teaches": example.teaches });
        console.json(|all| {
            all.field("examples", EXAMPLES.iter().map(fields).collect::<Vec<_>>())?;
            all.field("lectures", vec![fields(&LECTURE)])
        })?;
        return Ok(Exit::Done);
    }
    let (Console { out, options, .. }, column) = (console, examples::name_column());
    for topic in examples::gallery().collect::<Vec<_>>().chunk_by(|a, b| a.topic == b.topic) {
        writeln!(out, "{}", topic[0].topic)?;
        for example in topic {
            writeln!(out, "  {:column$}{}", example.name, options.charset().spell(example.teaches))?;
        }
    }
    writeln!(out, "\nOpen one with `semtui --example NAME`.")?;
    Ok(Exit::Done)
}

/// Returns the manual page. The commands have no pages of their own, so this page describes them too.
pub fn manual_page() -> io::Result<Vec<u8>> {
    let (man, mut page) = (Man::new(Arguments::command()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    commands_section().to_writer(&mut page)?;
    man.render_options_section(&mut page)?;
    man.render_extra_section(&mut page)?;
    man.render_version_section(&mut page)?;
    Ok(page)
}

fn commands_section() -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for command in Arguments::command().get_subcommands() {
        let operands =
            command.get_positionals().map(|operand| italic(format!(" {}", operand.get_id().as_str().to_uppercase())));
        roff.control("TP", []).text([bold(command.get_name())].into_iter().chain(operands).collect::<Vec<_>>());
        roff.text([roman(command.get_about().map(ToString::to_string).unwrap_or_default())]);
    }
    roff
}
