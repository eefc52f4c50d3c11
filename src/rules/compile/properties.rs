//! Compiles a property, and finds which of its metavariables range over their sorts.

use super::reader::Reader;
use super::schedule::{Schedule, Statement};
use crate::kernel::data::Op;
use crate::kernel::syntax::Parsed;
use crate::rules::file::{Passage, PropertyText};
use crate::rules::parser::Parser;
use crate::rules::syntax::Pattern;
use crate::rules::system::{Clause, Expression, Property, System, Test, Variant, Work};

pub fn compile(system: &System, parser: &Parser, text: &PropertyText) -> Parsed<Property> {
    let readers = Reader::new(&system.grammar, parser).for_each_sign(text.given.iter().chain(&text.claims))?;
    let variants = readers.into_iter().map(|reader| variant(system, reader, text)).collect::<Parsed<_>>()?;
    Ok(Property { name: text.name.text().to_owned(), variants })
}

fn variant(system: &System, mut reader: Reader, text: &PropertyText) -> Parsed<Variant> {
    let mut read = |line: &Passage| {
        Ok((reader.premise(system, line, None)?, Statement { text: reader.shown(line).into(), place: line.clone() }))
    };
    let given = text.given.iter().map(&mut read).collect::<Parsed<Vec<_>>>()?;
    let claims = text.claims.iter().map(&mut read).collect::<Parsed<Vec<_>>>()?;
    let (mut schedule, mut quantified) = (Schedule::new(system, &reader.letters, &claims[0].1), Vec::new());
    let mut clause = |schedule: &mut Schedule, line: &(Work, Statement), is_given| {
        while let Some(var) = schedule.unknown_in(needs(system, &line.0, is_given, schedule)) {
            schedule.learn(&Pattern::Var(var));
            quantified.extend((!quantified.contains(&var)).then_some(var));
        }
        schedule.add(std::slice::from_ref(line))?;
        schedule.finish(&line.1)?;
        Ok(Clause { text: line.1.text.to_string(), lines: std::mem::take(&mut schedule.lines) })
    };
    let given = given.iter().map(|line| clause(&mut schedule, line, true)).collect::<Parsed<_>>()?;
    let claims = claims.iter().map(|line| schedule.forgetting(|schedule| clause(schedule, line, false)));
    let claims = claims.collect::<Parsed<_>>()?;
    Ok(Variant { letters: schedule.letters, signs: reader.signs, quantified, given, claims })
}

/// Returns the patterns whose values a line needs. The line works out its other patterns.
fn needs<'a>(system: &'a System, work: &'a Work, is_given: bool, schedule: &Schedule) -> Vec<&'a Pattern> {
    let is_known = |pattern| schedule.unknown_in([pattern]).is_none();
    match work {
        Work::Premise(premise) => system.judgement(premise.judgement).inputs(&premise.parts).collect(),
        Work::Test(Test::Match { known: left, pattern: right, .. }) if is_known(left) || is_known(right) => {
            [left, right].into_iter().filter(|side| !side.is_plain()).collect()
        }
        // For `given e = e₁ e₂`, it is the same to let `e₁` and `e₂` range, and then every case meets the line.
        Work::Test(Test::Match { known: left, pattern: right, is_negated }) => {
            vec![if is_given && left.var().is_some() && !is_negated { right } else { left }]
        }
        Work::Test(Test::Lookup { map, key, .. }) => vec![map, key],
        Work::Test(Test::Calculate { expression: Expression::Operator(Op::Eq, sides), .. }) => match &**sides {
            [Expression::Term(left), Expression::Term(right)] if is_known(left) || is_known(right) => Vec::new(),
            [Expression::Term(_), other] | [other, Expression::Term(_)] => other.patterns(),
            _ => work.patterns(),
        },
        _ => work.patterns(),
    }
}
