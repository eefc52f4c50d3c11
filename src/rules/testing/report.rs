//! Tells of a counterexample: the terms, each line with them in place, and why each claim fails.

use std::rc::Rc;

use super::check::{Checker, Way};
use crate::kernel::semantics::{Instance, Letters, Machine, Outcome, Refutation, aimed, rule};
use crate::kernel::text::{Charset, Class, Doc, Phrase, doc};
use crate::rules::engine::Bindings;
use crate::rules::pattern::Pattern;
use crate::rules::print::Printer;
use crate::rules::program::Script;
use crate::rules::rule::{Clause, Line, Premise, Test, Variant};
use crate::rules::steps::Steps;
use crate::rules::term::Term;
use crate::rules::why::Inquiry;

pub struct Reporter<'a> {
    pub script: &'a Rc<Script>,
    pub checker: &'a Checker<'a>,
    pub variant: &'a Variant,
    pub way: &'a Way,
}

impl Reporter<'_> {
    pub fn refutation(&self) -> Refutation {
        let (Variant { letters, ranged, given, claims, .. }, printer) = (self.variant, self.printer(&self.way.1));
        let values = ranged
            .iter()
            .filter_map(|var| Some((letters[var.slot]?.as_str(), printer.plain(&self.way.0[var.slot]).doc())))
            .collect();
        let lead = |word: &'static str| Doc::Word(word, Class::Keyword);
        let mut account: Vec<_> =
            given.iter().map(|clause| doc![lead("given  "), self.filled(clause), self.by_rules(clause)]).collect();
        for (nth, claim) in claims.iter().enumerate() {
            account.push(doc![lead(if nth == 0 { "then   " } else { "or     " }), self.filled(claim)]);
            account.push(doc!["       ", Doc::Word("✗ ", Class::Bad), self.why_not(claim)]);
        }
        Refutation { values, account, program: self.program() }
    }

    fn printer(&self, bindings: &Bindings) -> Printer {
        self.script.printer().knowing(bindings).lettering(self.way.0.iter())
    }

    /// With its judgement's goal, if it is a judgement.
    fn goal<'c>(&self, clause: &'c Clause) -> Option<(&'c Premise, Term, Way)> {
        let (premise, mut way) = (clause.lines.iter().find_map(Line::premise)?, self.way.clone());
        Some((premise, self.checker.goal(premise, &mut way)?, way))
    }

    fn filled(&self, clause: &Clause) -> Doc {
        let (printer, slots) = (self.printer(&self.way.1), &self.way.0);
        let letter = |slot: usize| self.variant.letters[slot].map_or("…", |letter| letter.as_str());
        if let Some(premise) = clause.lines.iter().find_map(Line::premise).filter(|_| clause.lines.len() == 1) {
            let value = |slot: usize| {
                if slots[slot].is_set() { printer.plain(&slots[slot]) } else { Phrase::atom(letter(slot).into()) }
            };
            return printer.shape(self.script.system.judgements[premise.judgement].head, &premise.parts, &value).doc();
        }
        let mut letters = Letters::default();
        slots
            .iter()
            .enumerate()
            .filter(|(_, term)| term.is_set())
            .for_each(|(slot, term)| letters.set(letter(slot), printer.plain(term)));
        self.variant.signs.iter().for_each(|(own, sign)| letters.set(own.as_str(), Phrase::atom(sign.as_str().into())));
        Instance::new(rule!("", [] => ""; "").shared(), letters).filling(&clause.text)
    }

    /// `    by β under app1`, for a step.
    fn by_rules(&self, clause: &Clause) -> Doc {
        let named = self
            .goal(clause)
            .filter(|(premise, ..)| self.script.system.judgements[premise.judgement].is_step())
            .and_then(|(premise, goal, mut way)| {
                let result = self.checker.bench(&mut way, |bench| bench.make(&premise.parts[1]))?;
                let start = Steps::new(
                    self.script,
                    premise.judgement,
                    &way.1.resolve(&self.script.system.grammar, &goal.parts()[0]),
                );
                let mut ways = aimed(&start);
                ways.find(|own| {
                    let mut after = own.clone();
                    after.step().is_ok() && after.whole().is_alike(&result, &self.script.system.grammar)
                })
            });
        named.map_or(Doc::EMPTY, |machine| doc!["    by ", Doc::text(machine.view().rules_summary(), Class::Rule)])
    }

    fn why_not(&self, claim: &Clause) -> String {
        let system = &self.script.system;
        let Some((premise, goal, way)) = self.goal(claim) else { return self.why_false(claim) };
        let judgement = &system.judgements[premise.judgement];
        if judgement.is_step()
            && let Err(ending) =
                Steps::new(self.script, premise.judgement, &way.1.resolve(&system.grammar, &goal.parts()[0])).step()
        {
            return if ending.outcome == Outcome::Done {
                "it is final, and takes no step".into()
            } else {
                ending.message
            };
        }
        let mut search = self.script.search(premise.judgement, judgement.asking(&system.grammar, &goal), way.1);
        match search.answers(system, 1).0.first() {
            Some(answer) => {
                format!("the rules give `{}`", self.printer(&answer.bindings).judgement(&answer.conclusion))
            }
            None => Inquiry { script: self.script }.underivable(&search.top, 0),
        }
    }

    fn why_false(&self, claim: &Clause) -> String {
        let unmatched = claim.lines.iter().filter_map(Line::test).find_map(|test| match test {
            Test::Match { known: Pattern::Var(known), pattern: Pattern::Var(shape), is_denied: false }
                if !self.way.0[shape.slot].is_set() =>
            {
                Some((known, shape))
            }
            _ => None,
        });
        unmatched.map_or("that is false".into(), |(known, shape)| {
            format!(
                "`{}` is not {}",
                self.printer(&self.way.1).plain(&self.way.0[known.slot]).doc(),
                self.script.system.grammar.describe(shape.sort)
            )
        })
    }

    /// The first step that the property speaks of, or else its first goal that a run can start from.
    fn program(&self) -> Option<(String, &'static str)> {
        let (system, printer) = (&self.script.system, self.printer(&self.way.1));
        let goals = self.variant.given.iter().chain(&self.variant.claims).filter_map(|clause| self.goal(clause));
        let goals = goals
            .map(|(premise, goal, _)| (premise.judgement, goal))
            .filter(|(nth, _)| system.judgements[*nth].start.is_some());
        let (nth, goal) = goals.min_by_key(|(nth, _)| !system.judgements[*nth].is_step())?;
        let (judgement, goal) = (&system.judgements[nth], self.way.1.resolve(&system.grammar, &goal));
        let (open, subject) = (judgement.asking(&system.grammar, &goal), judgement.subject_of(&goal));
        let shown = match self.script.goal(nth, subject, &mut Default::default()) {
            Some(plain) if plain.is_alike(&open, &system.grammar) => subject,
            _ if judgement.is_step() => &open.parts()[0],
            _ => &open,
        };
        Some((printer.plain(shown).doc().print(Charset::Unicode), judgement.name.as_str()))
    }
}
