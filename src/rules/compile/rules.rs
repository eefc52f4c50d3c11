//! Compiles one rule: the inputs to match, the lines to work through, and the outputs to build.

use std::borrow::Cow;

use super::reader::{Reader, after_where};
use super::schedule::{Schedule, Statement};
use crate::kernel::semantics;
use crate::kernel::syntax::Parsed;
use crate::rules::file::{Passage, RuleText};
use crate::rules::syntax::Pattern;
use crate::rules::system::{Judgement, Line, Rule, RuleId, System, Work};

pub fn compile(system: &System, mut reader: Reader, text: &RuleText) -> Parsed<Rule> {
    let judgement = system.judgement_called(&text.judgement).expect("a rule stands under a judgement");
    let conclusion = read_conclusion(system, &mut reader, &text.conclusion, judgement)?;
    let statement = |reader: &Reader, place: &Passage| {
        let text = reader.shown(&after_where(place).unwrap_or(place.clone())).into();
        Statement { text, place: place.clone() }
    };
    let mut premises = Vec::new();
    for premise in &text.premises {
        premises.push((reader.premise(system, premise, Some(judgement))?, statement(&reader, premise)));
    }
    let (parts, whole) = (conclusion.parts(), statement(&reader, &text.conclusion));
    let positions = |is_output: bool| (0..parts.len()).filter(move |nth| judgement.is_output[*nth] == is_output);
    let (mut schedule, mut inputs) = (Schedule::new(system, &reader.letters, &whole), Vec::new());
    schedule.matching(&Vec::from_iter(judgement.inputs(parts)), |plain| {
        inputs = positions(false).zip(plain).collect();
        None
    });
    schedule.add(&premises)?;
    schedule.finish(&whole)?;
    if let Some(var) = schedule.unknown_in(judgement.outputs(parts)).filter(|_| judgement.is_step()) {
        let error = schedule.error_at(var, |letter| format!("the step's result has `{letter}`, which is left unknown"));
        return Err(error.hint("a result may use only what the left side, a premise or a `where` gives"));
    }
    judgement.outputs(parts).try_for_each(|part| schedule.building(part))?;
    let is_above_bar = |work: &Work| matches!(work, Work::Premise(own) if !system.judgement(own.judgement).is_aside);
    let shown = |above| premises.iter().filter(move |(work, _)| is_above_bar(work) == above).map(|(_, own)| &*own.text);
    let mut rule = Rule {
        id: RuleId(system.rules.len()),
        text: semantics::Rule {
            name: text.name.text().to_owned().into(),
            premises: shown(true).map(|premise| Cow::Owned(premise.to_owned())).collect(),
            conclusion: whole.text.to_string().into(),
            condition: Vec::from_iter(shown(false)).join(" and ").into(),
            explanation: text.sentence.clone().into(),
        },
        place: text.name.clone(),
        judgement: judgement.id,
        inputs,
        lines: schedule.lines,
        outputs: positions(true).map(|nth| (nth, parts[nth].clone())).collect(),
        conclusion: conclusion.clone(),
        letters: schedule.letters,
        signs: reader.signs,
        makes_unknowns: schedule.makes_unknowns,
        passes_answer_on: false,
    };
    rule.passes_answer_on = passes_answer_on(system, &rule, judgement);
    add_aliases(system, &mut rule);
    Ok(rule)
}

fn read_conclusion(system: &System, reader: &mut Reader, text: &Passage, judgement: &Judgement) -> Parsed<Pattern> {
    reader.judgement(text, &[judgement.head]).map_err(|error| {
        let Ok(other) = reader.any_judgement(system, text, None) else { return error };
        let other = system.judgement(other.judgement).name;
        let message = format!("this has the form of `{other}`, but it stands under `{}`", judgement.name);
        text.error(message).hint(format!("write `judgement {other}` above the rule"))
    })
}

/// The outputs of the last premise must be new metavariables that match anything, and must be the rule's own outputs.
fn passes_answer_on(system: &System, rule: &Rule, judgement: &Judgement) -> bool {
    let last = rule.lines.last().and_then(Line::premise).filter(|last| last.judgement == rule.judgement);
    let parts = &system.grammar.form(judgement.head).parts;
    let is_passed_on = |(nth, output): &(usize, Pattern)| {
        output.var().is_some_and(|var| rule.occurrences(var) == 2 && (!var.is_narrow || var.sort == parts[*nth].sort))
    };
    last.is_some_and(|last| rule.outputs.iter().all(|own| is_passed_on(own) && last.parts[own.0] == own.1))
}

/// If the rule builds a term again that it has matched, it reuses that term. A loop then keeps its origin and its name.
fn add_aliases(system: &System, Rule { inputs, outputs, lines, letters, .. }: &mut Rule) {
    let mut built: Vec<_> = outputs.iter_mut().map(|(_, part)| part).collect();
    for line in lines {
        if let Work::Premise(premise) = &mut line.work {
            let parts = premise.parts.iter_mut().zip(&system.judgement(premise.judgement).is_output);
            built.extend(parts.filter(|(_, is_output)| !**is_output).map(|(part, _)| part));
        }
    }
    let mut add_alias = |matched: &mut Pattern| {
        let (slot, mut is_built) = (letters.len(), false);
        let mut mark = |part: &mut Pattern| {
            if let (true, Pattern::Form { alias, .. }) = (part == matched, part) {
                (*alias, is_built) = (Some(slot), true);
            }
        };
        built.iter_mut().for_each(|part| part.visit_mut(&mut mark));
        if let (true, Pattern::Form { alias, .. }) = (is_built, matched) {
            *alias = Some(slot);
            letters.push(None);
        }
    };
    inputs.iter_mut().for_each(|(_, part)| part.visit_mut(&mut add_alias));
}
