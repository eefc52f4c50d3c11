//! The commands that need no program.

use std::io::Write;

use serde_json::json;

use super::arguments::Options;
use super::{Exit, Finished};
use crate::examples::{self, EXAMPLES};
use crate::export::{Kind, json};
use crate::load::{language_called, wording};
use crate::semantics::{Course, RuleRef};
use crate::syntax::Diagnostic;

pub fn rules(language: &str, course: &Course, options: &Options, out: &mut dyn Write) -> Finished {
    let language = language_called(language)?;
    let chosen = options
        .semantics
        .as_deref()
        .map(|name| language.semantics_called(name))
        .transpose()
        .map_err(Diagnostic::input)?;
    let mut sheets: Vec<(&str, Vec<RuleRef>)> = Vec::new();
    for semantics in chosen.map_or(language.semantics, std::slice::from_ref) {
        let wording = wording(course, language, semantics);
        for sheet in semantics.sheets {
            if !sheets.iter().any(|(title, _)| *title == sheet.title) {
                sheets.push((sheet.title, sheet.rules.iter().map(|rule| wording.rule(rule.shared())).collect()));
            }
        }
    }
    if options.format == Kind::Json {
        let rules = sheets.iter().flat_map(|(title, rules)| rules.iter().map(move |rule| (title, rule))).map(|(sheet, rule)| {
            let mut fields = json!({ "sheet": sheet, "name": rule.name, "premises": rule.premises, "conclusion": rule.conclusion });
            if !rule.condition.is_empty() {
                fields["condition"] = (*rule.condition).into();
            }
            fields["explanation"] = (*rule.explanation).into();
            fields
        });
        json::line(out, options.charset(), |fields| fields.field("rules", rules.collect::<Vec<_>>()))?;
    } else {
        let format = options.format.format(options.charset(), options.standalone);
        format
            .document(out, &mut |out| sheets.iter().try_for_each(|(title, rules)| format.sheet(out, title, rules)))?;
    }
    Ok(Exit::Done)
}

pub fn examples(options: &Options, out: &mut dyn Write) -> Finished {
    if options.format == Kind::Json {
        let each = EXAMPLES
            .iter()
            .map(|example| json!({ "name": example.name, "topic": example.topic, "teaches": example.teaches }));
        json::line(out, options.charset(), |fields| fields.field("examples", each.collect::<Vec<_>>()))?;
        return Ok(Exit::Done);
    }
    for topic in EXAMPLES.chunk_by(|a, b| a.topic == b.topic) {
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
