//! The commands that need no program.

use std::io::Write;

use serde_json::json;

use super::arguments::Options;
use super::{Exit, Finished, tell};
use crate::kernel::semantics::{Course, Language, Page, Semantics};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Doc, alternatives, counted};
use crate::render::{OutputFormat, Severity, json};
use crate::workbench::examples::{self, EXAMPLES, Example, LECTURE};
use crate::workbench::load::{Document, Lookup, language_called, languages, rule_files, wording};

pub fn rules(language: Option<&str>, course: &Course, options: &Options, out: &mut dyn Write) -> Finished {
    let Some(language) = language.or(options.program.lang.as_deref()) else { return shelf(options, out) };
    let language = language_called(language, &Lookup::in_working_folder())?;
    let chosen = options.program.semantics.as_deref().map(|name| language.semantics_called(name));
    let sheets = sheets(&language, chosen.transpose().map_err(Diagnostic::input)?, course);
    let grammar = language.definition().map(|definition| definition.grammar()).unwrap_or_default();
    if options.format == OutputFormat::Json {
        let rules = sheets.iter().flat_map(|(title, rules)| rules.iter().map(move |rule| (title, rule))).map(|(sheet, rule)| {
            let mut fields = json!({ "sheet": sheet, "name": rule.name, "premises": rule.premises, "conclusion": rule.conclusion });
            if !rule.condition.is_empty() {
                fields["condition"] = (*rule.condition).into();
            }
            fields["explanation"] = (*rule.explanation).into();
            fields
        });
        json::line(out, options.charset(), |fields| {
            if grammar.is_empty() { Ok(()) } else { fields.field("grammar", grammar) }?;
            fields.field("rules", rules.collect::<Vec<_>>())
        })?;
    } else {
        let format = options.format();
        format.document(out, &mut |out| {
            if !grammar.is_empty() {
                format.lines(out, &mut grammar.iter().cloned().map(Doc::from))?;
                writeln!(out)?;
            }
            sheets.iter().try_for_each(|(title, rules)| format.sheet(out, title, rules))
        })?;
    }
    Ok(Exit::Done)
}

/// Those of one semantics or of all, each once, in the course's words.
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

/// A bundled file says what it is in its first line.
fn shelf(options: &Options, out: &mut dyn Write) -> Finished {
    let about = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']);
    let files = rule_files::SHELF.iter().map(|(name, text)| (*name, about(text)));
    if options.format == OutputFormat::Json {
        let each: Vec<_> = files.map(|(name, about)| json!({ "name": name, "about": about })).collect();
        json::line(out, options.charset(), |fields| fields.field("files", each))?;
        return Ok(Exit::Done);
    }
    let built_in: Vec<_> = languages().map(|language| language.name).collect();
    writeln!(out, "Built in\n  {}\nRule files", built_in.join("  "))?;
    let column = files.clone().map(|(name, _)| name.len()).max().unwrap_or(0);
    for (name, about) in files {
        writeln!(out, "  {name:column$}  {}", options.charset().spell(about))?;
    }
    writeln!(out, "\n`semtui rules NAME` prints a language's rules, and with --source a file to start from.")?;
    Ok(Exit::Done)
}

pub fn source(name: &str, out: &mut dyn Write) -> Finished {
    let missing =
        || Diagnostic::input(format!("no bundled rule file is called `{name}`")).hint("`semtui rules` lists them");
    out.write_all(rule_files::bundled(name).ok_or_else(missing)?.1.as_bytes())?;
    Ok(Exit::Done)
}

/// `semtui check FILE.rules`
pub fn check_rules(file: &Document, options: &Options, out: &mut dyn Write) -> Finished {
    let language = rule_files::read(&file.source, file.path.as_deref())?;
    let warnings = language.definition().map(|definition| definition.warnings()).unwrap_or_default();
    warnings.iter().for_each(|warning| tell(warning, None, Severity::Warning, options));
    if options.format == OutputFormat::Json {
        json::line(out, options.charset(), |fields| fields.field("outcome", "done"))?;
        return Ok(Exit::Done);
    }
    let count = sheets(&language, None, &Course::default()).iter().map(|(_, rules)| rules.len() as u64).sum();
    let names: Vec<_> = language.semantics.iter().map(|semantics| format!("`{}`", semantics.name)).collect();
    let verdict =
        format!("{} is well formed: {}, and -s takes {}", language.name, counted(count, "rule"), alternatives(names));
    super::print(&[verdict.into()], options, out)?;
    Ok(Exit::Done)
}

pub fn examples(options: &Options, out: &mut dyn Write) -> Finished {
    if options.format == OutputFormat::Json {
        let fields =
            |example: &Example| json!({ "name": example.name, "topic": example.topic, "teaches": example.teaches });
        json::line(out, options.charset(), |all| {
            all.field("examples", EXAMPLES.iter().map(fields).collect::<Vec<_>>())?;
            all.field("lectures", vec![fields(&LECTURE)])
        })?;
        return Ok(Exit::Done);
    }
    for topic in examples::gallery().collect::<Vec<_>>().chunk_by(|a, b| a.topic == b.topic) {
        writeln!(out, "{}", topic[0].topic)?;
        topic.iter().try_for_each(|example| {
            writeln!(
                out,
                "  {:column$}{}",
                example.name,
                options.charset().spell(example.teaches),
                column = examples::name_column()
            )
        })?;
    }
    writeln!(out, "\nOpen one with `semtui --example NAME`.")?;
    Ok(Exit::Done)
}
