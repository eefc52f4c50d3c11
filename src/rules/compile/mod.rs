//! Compiles what the files declare into a [`System`], or reports their first mistake.

mod analysis;
mod declare;
mod forms;
mod judgements;
mod pieces;
mod properties;
mod reader;
mod rules;
mod schedule;
mod shapes;
mod warnings;

use self::reader::Reader;
use super::file::Outline;
use super::parser::{Mode, Parser};
use super::system::{JudgementId, System};
use crate::kernel::syntax::Parsed;

const MOST_RULES: usize = 5_000;

pub fn compile(all: &Outline) -> Parsed<System> {
    let (mut grammar, unparsed, heads) = declare::declare(all)?;
    let parser = &Parser::new(&grammar, Mode::Rules);
    shapes::complete(&mut grammar, parser, &unparsed)?;
    let reader = Reader::new(&grammar, parser);
    let judgement = |(nth, text)| judgements::compile(&reader, JudgementId(nth), heads[nth], text);
    let judgements = all.judgements.iter().enumerate().map(judgement).collect::<Parsed<_>>()?;
    let mut system = System::new(grammar, judgements);
    for text in &all.rules {
        let passages = text.premises.iter().chain([&text.conclusion]);
        for reader in Reader::new(&system.grammar, parser).for_each_sign(passages)? {
            let rule = rules::compile(&system, reader, text)?;
            system.judgements[rule.judgement.0].rules.push(rule.id);
            system.rules.push(rule);
        }
        if system.rules.len() > MOST_RULES {
            return Err(text.name.error("this passes the limit of 5,000 rules").hint("use fewer `@each` signs"));
        }
    }
    let properties = all.properties.iter().map(|text| properties::compile(&system, parser, text));
    system.properties = properties.collect::<Parsed<_>>()?;
    if system.semantics().next().is_none() {
        let place = all.judgements.first().map_or(&all.top, |first| &first.name);
        return Err(place.error("no judgement has a `start` line, so there is nothing to run").hint(
            "write `judgement steps: e → e′`, and under it `start e` and `final v`; `semtui rules small --source` prints a whole example",
        ));
    }
    analysis::analyse(&mut system);
    system.warnings = warnings::warnings(&system);
    Ok(system)
}
