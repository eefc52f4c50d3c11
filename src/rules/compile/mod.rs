//! From what the files declare to a system that can be run, or to the first slip in them.

mod properties;
mod reader;
mod schedule;
mod shapes;
mod warnings;

use std::borrow::Cow;

use self::reader::{Reader, condition};
use self::schedule::{Schedule, Statement};
pub use self::shapes::is_gap;
use super::file::{Declarations, JudgementText, Passage, RuleText};
use super::grammar::{Form, Grammar, Head, declare};
use super::parser::{Mode, Parser};
use super::pattern::{Path, Pattern};
use super::rule::{Claim, Judgement, Line, Opening, Rule, Scheme, Work};
use super::system::System;
use super::term::Term;
use crate::kernel::data::Name;
use crate::kernel::semantics;
use crate::kernel::syntax::Parsed;

const MOST_RULES: usize = 5_000;

struct Compiler<'a> {
    grammar: &'a Grammar,
    parser: &'a Parser,
    heads: &'a [Head],
}

pub fn compile(all: &Declarations) -> Parsed<System> {
    let (mut grammar, later) = declare(all)?;
    let parser = Parser::new(&grammar, Mode::Rules);
    shapes::complete(&mut grammar, &parser, &later)?;
    let compiler = Compiler { grammar: &grammar, parser: &parser, heads: &later.judgements };
    let mut judgements = all
        .judgements
        .iter()
        .enumerate()
        .map(|(nth, text)| compiler.judgement(nth, text))
        .collect::<Parsed<Vec<_>>>()?;
    let (mut rules, mut warnings) = (Vec::new(), Vec::new());
    for text in &all.rules {
        let nth = all
            .judgements
            .iter()
            .position(|own| own.name.text() == text.judgement)
            .expect("a rule stands under a judgement");
        for reader in compiler.readers(text.premises.iter().chain([&text.conclusion]))? {
            let (rule, guesses) = compiler.rule(reader, text, nth, &judgements)?;
            judgements[nth].infers |= guesses;
            judgements[nth].rules.push(rules.len());
            warnings.extend(warnings::uncalculated(&grammar, &rule));
            rules.push(rule);
        }
        if rules.len() > MOST_RULES {
            return Err(text.name.error("this passes the limit of 5,000 rules").hint("use fewer `@each` signs"));
        }
    }
    let properties = all.properties.iter().map(|text| compiler.property(text, &judgements)).collect::<Parsed<_>>()?;
    if judgements.iter().all(|judgement| judgement.start.is_none()) {
        let place = all.judgements.first().map_or(&all.top, |first| &first.name);
        return Err(place.error("no judgement has a `start` line, so there is nothing to run").hint(
            "write `judgement steps: e → e′`, and under it `start e` and `final v`; `semtui rules small --source` prints a whole example",
        ));
    }
    settle_subjects(&grammar, &mut judgements, &rules);
    spread_inference(&mut judgements, &rules);
    warnings.extend(warnings::unmentioned(&grammar, &judgements, &rules));
    let mut system = System::new(all, grammar, judgements, rules);
    (system.properties, system.warnings) = (properties, warnings);
    Ok(system)
}

impl<'a> Compiler<'a> {
    fn readers<'b>(&self, passages: impl IntoIterator<Item = &'b Passage>) -> Parsed<Vec<Reader<'a>>> {
        Reader::each(self.grammar, self.parser, self.heads, passages)
    }

    fn judgement(&self, nth: usize, text: &JudgementText) -> Parsed<Judgement> {
        let (head, form) = (self.heads[nth], self.grammar.form(self.heads[nth]));
        let mut gives: Vec<_> = (0..form.parts.len()).map(|part| part > 0 && text.last.is_some()).collect();
        for word in text.gives.iter().filter(|_| text.last.is_none()).flat_map(Passage::words) {
            let letters =
                reader::metavariables(self.grammar, &word).into_iter().map(|(letter, _)| letter).collect::<Vec<_>>();
            for letter in if letters.is_empty() { vec![word] } else { letters } {
                gives[self.grammar.part_called(form, &letter)?] = true;
            }
        }
        if let Some(last) = &text.last
            && !matches!(&form.parts[..], [from, to, ..] if self.grammar.includes(from.sort, to.sort))
        {
            let error =
                last.error(format!("`{}` is no step: its second part is not of the sort of its first", form.text()));
            return Err(error.hint(
                "give the configurations a sort, as in `C ::= ⟨e, σ⟩`, and write `C → C′`; for big steps, use `gives`",
            ));
        }
        let scheme = |passage: &Passage, read: &dyn Fn(&mut Reader) -> Parsed<Pattern>| {
            let mut reader = self.readers([])?.remove(0);
            read(&mut reader).map(|pattern| Scheme {
                pattern,
                slots: reader.letters.len(),
                text: reader.shown(passage),
            })
        };
        let configuration = |passage| scheme(passage, &|reader| reader.term(passage, form.parts[0].sort));
        let last = text.last.as_ref().map(configuration).transpose()?;
        let start = text.start.as_ref().map(|passage| {
            let mut scheme = match last {
                Some(_) => configuration(passage)?,
                None => scheme(passage, &|reader| {
                    reader.judgement(passage, [nth]).map(|goal| Pattern::form(head, goal.parts))
                })
                .map_err(|error| {
                    error.hint("a step needs a `final` line too, and any other `start` is a whole judgement")
                })?,
            };
            let written = if last.is_some() { std::slice::from_ref(&scheme.pattern) } else { scheme.pattern.parts() };
            let parts = gives
                .iter()
                .enumerate()
                .map(|(nth, gives)| if *gives { Pattern::Literal(Term::Unset) } else { written[nth].clone() });
            scheme.pattern = Pattern::form(head, parts);
            self.opening(scheme, passage)
        });
        let (name, is_aside, start) = (Name::new(text.name.text()), text.is_aside, start.transpose()?);
        Ok(Judgement {
            name,
            head,
            gives,
            is_aside,
            start,
            last,
            rules: Vec::new(),
            subject: Path::new(),
            infers: false,
            is_deterministic: false,
        })
    }

    fn opening(&self, scheme: Scheme, passage: &Passage) -> Parsed<Opening> {
        let program = scheme.pattern.vars().next().ok_or_else(|| {
            passage
                .error("this has no metavariable for the program to take the place of")
                .hint("write one, as in `start ⟨e, {}⟩`")
        })?;
        Ok(Opening { scheme, program })
    }

    /// Also gives whether it leaves something to unification.
    fn rule(&self, mut reader: Reader, text: &RuleText, nth: usize, judgements: &[Judgement]) -> Parsed<(Rule, bool)> {
        let judgement = &judgements[nth];
        let parts = reader
            .judgement(&text.conclusion, [nth])
            .map_err(|error| match reader.judgement(&text.conclusion, 0..judgements.len()) {
                Ok(other) => text
                    .conclusion
                    .error(format!(
                        "this has the form of `{}`, but it stands under `{}`",
                        judgements[other.judgement].name, judgement.name
                    ))
                    .hint(format!("write `judgement {}` above the rule", judgements[other.judgement].name)),
                Err(_) => error,
            })?
            .parts;
        let statement = |reader: &Reader, place: &Passage| Statement {
            text: reader.shown(&condition(place).unwrap_or(place.clone())).into(),
            place: place.clone(),
        };
        let mut claims = Vec::new();
        for premise in &text.premises {
            claims.push((reader.claim(premise, Some(nth))?, statement(&reader, premise)));
        }
        let conclusion = statement(&reader, &text.conclusion);
        let positions = |gives: bool| (0..parts.len()).filter(move |part| judgement.gives[*part] == gives);
        let (mut schedule, mut given) =
            (Schedule::new(self.grammar, judgements, &reader.letters, &conclusion), Vec::new());
        schedule.matching(&judgement.given(&parts).collect::<Vec<_>>(), |plain| {
            given = positions(false).zip(plain).collect();
            None
        });
        schedule.add(&claims)?;
        schedule.finish(&conclusion)?;
        if let Some(var) = schedule.unknown_in(judgement.results(&parts)).filter(|_| judgement.is_step()) {
            let error = schedule.slip(var, |letter| format!("the step's result has `{letter}`, which is left unknown"));
            return Err(error.hint("a result may use only what the left side, a premise or a `where` gives"));
        }
        judgement.results(&parts).try_for_each(|part| schedule.making(part))?;
        let is_premise =
            |claim: &Claim| matches!(claim, Claim::Judgement(premise) if !judgements[premise.judgement].is_aside);
        let shown = |wanted| {
            claims.iter().filter(move |(claim, _)| is_premise(claim) == wanted).map(|(_, own)| own.text.to_string())
        };
        let mut rule = Rule {
            text: semantics::Rule {
                name: text.name.text().to_owned().into(),
                premises: shown(true).map(Cow::Owned).collect(),
                conclusion: conclusion.text.to_string().into(),
                condition: shown(false).collect::<Vec<_>>().join(" and ").into(),
                explanation: text.sentence.clone().into(),
            },
            place: text.name.clone(),
            judgement: nth,
            given,
            gives: positions(true).map(|part| (part, parts[part].clone())).collect(),
            conclusion: Pattern::form(judgement.head, parts),
            lines: schedule.lines,
            letters: schedule.letters,
            signs: reader.signs,
            passes_on: false,
        };
        rule.passes_on = passes_on(&rule, judgement, self.grammar.form(judgement.head));
        share_terms(&mut rule, judgements);
        Ok((rule, schedule.guesses))
    }
}

/// Its last premise gives new metavariables that take anything, and the conclusion has just those.
fn passes_on(rule: &Rule, judgement: &Judgement, form: &Form) -> bool {
    let Some(last) = rule.lines.last().and_then(Line::premise).filter(|last| last.judgement == rule.judgement) else {
        return false;
    };
    let results: Vec<_> = judgement.results(&last.parts).collect();
    let is_new = |result: &&Pattern| result.var().is_some_and(|var| rule.uses(var) == 2);
    let is_open = |(nth, part): &(usize, Pattern)| {
        part.var().is_some_and(|var| !var.is_narrow || var.sort == form.parts[*nth].sort)
    };
    results.iter().all(is_new)
        && rule.gives.iter().all(is_open)
        && results.into_iter().eq(rule.gives.iter().map(|(_, part)| part))
}

/// A term that the rule makes again, as it was given, is not copied. So a loop keeps its place in the program, and its name.
fn share_terms(rule: &mut Rule, judgements: &[Judgement]) {
    let Rule { given, gives, lines, letters, .. } = rule;
    let mut made: Vec<_> = gives.iter_mut().map(|(_, part)| part).collect();
    for line in lines {
        if let Work::Premise(premise) = &mut line.work {
            made.extend(
                premise
                    .parts
                    .iter_mut()
                    .zip(&judgements[premise.judgement].gives)
                    .filter(|(_, gives)| !**gives)
                    .map(|(part, _)| part),
            );
        }
    }
    let mut share = |matched: &mut Pattern| {
        let (slot, mut is_made) = (letters.len(), false);
        let mut mark = |own: &mut Pattern| {
            if let (true, Pattern::Form(shape)) = (own == matched, own) {
                (shape.alias, is_made) = (Some(slot), true);
            }
        };
        made.iter_mut().for_each(|part| part.each_mut(&mut mark));
        if let (true, Pattern::Form(shape)) = (is_made, matched) {
            shape.alias = Some(slot);
            letters.push(None);
        }
    };
    for (_, part) in given {
        part.each_mut(&mut share);
    }
}

/// A judgement is about the part where its program goes, or else the one in which most of its rules have a form.
fn settle_subjects(grammar: &Grammar, judgements: &mut [Judgement], rules: &[Rule]) {
    for judgement in judgements {
        let program =
            judgement.start.as_ref().and_then(|start| start.scheme.pattern.path_to(&|own| own.var().is_some()));
        let forms = |path: &Path| {
            judgement
                .rules
                .iter()
                .filter(|nth| rules[**nth].conclusion.at(path).is_some_and(|own| own.var().is_none()))
                .count()
        };
        let is_term = |nth: &usize| {
            !judgement.gives[*nth] && grammar.sort(grammar.form(judgement.head).parts[*nth].sort).map().is_none()
        };
        let parts = (0..judgement.gives.len()).rev().filter(is_term).map(|nth| Path::from_slice(&[nth as u8]));
        judgement.subject = program.or_else(|| parts.max_by_key(forms)).unwrap_or_else(|| Path::from_slice(&[0]));
    }
}

/// Unknowns come back from a premise, and go into one.
fn spread_inference(judgements: &mut [Judgement], rules: &[Rule]) {
    let calls = || rules.iter().flat_map(|rule| rule.premises().map(|premise| [rule.judgement, premise.judgement]));
    while let Some(both) = calls()
        .find(|both| both.iter().any(|own| judgements[*own].infers) && both.iter().any(|own| !judgements[*own].infers))
    {
        both.into_iter().for_each(|own| judgements[own].infers = true);
    }
}
