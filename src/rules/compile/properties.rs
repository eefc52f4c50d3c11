//! Reads a property, and finds which of its metavariables range over their sorts.

use super::Compiler;
use super::reader::Reader;
use super::schedule::{Schedule, Statement};
use crate::kernel::data::Op;
use crate::kernel::syntax::Parsed;
use crate::rules::file::{Passage, PropertyText};
use crate::rules::pattern::{Pattern, Var};
use crate::rules::rule::{Claim, Clause, Expression, Judgement, Property, Variant};

impl Compiler<'_> {
    pub(super) fn property(&self, text: &PropertyText, judgements: &[Judgement]) -> Parsed<Property> {
        let variants = self
            .readers(text.given.iter().chain(&text.claims))?
            .into_iter()
            .map(|reader| self.variant(reader, text, judgements));
        Ok(Property { name: text.name.text().to_owned(), variants: variants.collect::<Parsed<_>>()? })
    }

    fn variant(&self, mut reader: Reader, text: &PropertyText, judgements: &[Judgement]) -> Parsed<Variant> {
        let mut read = |lines: &[Passage]| {
            let each = lines.iter().map(|line| {
                Ok((reader.claim(line, None)?, Statement { text: reader.shown(line).into(), place: line.clone() }))
            });
            each.collect::<Parsed<Vec<_>>>()
        };
        let (given, claims) = (read(&text.given)?, read(&text.claims)?);
        let (mut schedule, mut ranged) =
            (Schedule::new(self.grammar, judgements, &reader.letters, &claims[0].1), Vec::<Var>::new());
        let mut clause = |schedule: &mut Schedule, line: &(Claim, Statement), is_given| {
            while let Some(var) = schedule.unknown_in(inputs(&line.0, is_given, schedule, judgements)) {
                schedule.learn(&Pattern::Var(var));
                ranged.extend((!ranged.contains(&var)).then_some(var));
            }
            schedule.add(std::slice::from_ref(line))?;
            schedule.finish(&line.1)?;
            Ok(Clause { text: line.1.text.to_string(), lines: std::mem::take(&mut schedule.lines) })
        };
        let given = given.iter().map(|line| clause(&mut schedule, line, true)).collect::<Parsed<_>>()?;
        let claims = claims
            .iter()
            .map(|line| schedule.apart(|schedule| clause(schedule, line, false)))
            .collect::<Parsed<_>>()?;
        Ok(Variant { letters: schedule.letters, signs: reader.signs, ranged, given, claims })
    }
}

/// The patterns that a line needs, as against those that it works out.
fn inputs<'a>(claim: &'a Claim, is_given: bool, schedule: &Schedule, judgements: &'a [Judgement]) -> Vec<&'a Pattern> {
    let is_known = |pattern| schedule.unknown_in([pattern]).is_none();
    match claim {
        Claim::Judgement(premise) => judgements[premise.judgement].given(&premise.parts).collect(),
        Claim::Equal { sides, .. } if sides.iter().any(is_known) => {
            sides.iter().filter(|side| !side.is_plain()).collect()
        }
        // Given `e = e₁ e₂`, it is the same to let the parts range, and then every case meets it.
        Claim::Equal { sides: [left, right], is_denied } => {
            vec![if is_given && left.var().is_some() && !is_denied { right } else { left }]
        }
        Claim::HasValue { map, key, .. } => vec![map, key],
        Claim::Holds(Expression::Operator(Op::Eq, sides)) => match &**sides {
            [Expression::Term(left), Expression::Term(right)] if is_known(left) || is_known(right) => Vec::new(),
            [Expression::Term(_), other] | [other, Expression::Term(_)] => other.patterns(),
            _ => claim.patterns(),
        },
        _ => claim.patterns(),
    }
}
