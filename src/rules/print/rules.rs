//! Rules at work: their letters, and their proofs as trees.

use super::Printer;
use crate::kernel::data::{Link, Rows};
use crate::kernel::semantics::{DerivationTree, Instance, Judgement, Letters};
use crate::kernel::text::{Doc, Level, Mark, Phrase, doc};
use crate::rules::engine::Proof;
use crate::rules::grammar::{Head, Item};
use crate::rules::pattern::{Computed, Pattern};
use crate::rules::rule::{Rule, Test};
use crate::rules::term::Term;

impl Printer {
    /// The term, with each part tied to the letter that it matches.
    pub fn tied(&self, rule: &Rule, pattern: &Pattern, term: &Term, letters: &mut Letters) -> Phrase {
        match pattern {
            Pattern::Var(var) => letters.tie(rule.letter(var.slot), self.term(term)),
            Pattern::Form(shape) if shape.head == term.head() => {
                let parts = shape.parts.iter().zip(term.parts()).map(|(part, own)| {
                    let tied = self.tied(rule, part, own, letters);
                    Some(if part.var().is_none() && self.is_function(own) {
                        self.term(own).written_as(tied)
                    } else {
                        tied
                    })
                });
                self.assemble(shape.head, parts.collect())
            }
            _ => self.written_out(term),
        }
    }

    /// A pattern, with what `value` gives for each slot.
    pub fn pattern(&self, pattern: &Pattern, value: &dyn Fn(usize) -> Phrase) -> Phrase {
        let part = |own| self.pattern(own, value).doc();
        Phrase::atom(match pattern {
            Pattern::Var(var) => return value(var.slot),
            Pattern::Literal(term) => return self.written_out(term),
            Pattern::Form(shape) => return self.shape(shape.head, &shape.parts, value),
            Pattern::Computed(computed) => match &**computed {
                Computed::Substitution { value: own, name, body, .. } => {
                    doc!["{", part(own), "/", part(name), "}", self.pattern(body, value).inside(Level::Atom)]
                }
                Computed::Update { map, key, value } => doc![part(map), "[", part(key), " ↦ ", part(value), "]"],
                Computed::Plug { context, inner } => doc![part(context), "[", part(inner), "]"],
            },
        })
    }

    /// The same for a form with these parts.
    pub fn shape(&self, head: Head, parts: &[Pattern], value: &dyn Fn(usize) -> Phrase) -> Phrase {
        let is_blank = |nth: usize, own: &Pattern| matches!(own, Pattern::Literal(term) if self.is_blank(self.grammar().form(head), nth, term));
        self.assemble(
            head,
            parts
                .iter()
                .enumerate()
                .map(|(nth, own)| (!is_blank(nth, own)).then(|| self.pattern(own, value)))
                .collect(),
        )
    }

    /// A letter that stands for nothing is left out, unless it `is_to_be_found`.
    pub fn instance(&self, rule: &Rule, slots: &[Term], mut letters: Letters, is_to_be_found: bool) -> Instance {
        for (letter, term) in rule.letters.iter().zip(slots).filter(|(_, term)| is_to_be_found || term.is_set()) {
            letter.iter().for_each(|letter| letters.set(letter.as_str(), term.is_set().then(|| self.term(term))));
        }
        rule.signs.iter().for_each(|(letter, sign)| letters.set(letter.as_str(), Phrase::atom(sign.as_str().into())));
        Instance::new(rule.shown(), letters)
    }

    /// The keys that its `where`s look up.
    pub fn keys_read(&self, rule: &Rule, slots: &[Term]) -> Vec<Term> {
        let keys = rule
            .lines
            .iter()
            .filter_map(|line| if let Test::Lookup { key, .. } = line.test()? { key.var() } else { None });
        keys.map(|key| slots[key.slot].clone()).collect()
    }

    /// `number` is its root's, and `focus` that of the judgement to mark.
    pub fn tree(&self, proof: &Link<Proof>, number: u64, focus: Option<u64>) -> DerivationTree {
        let (rule, printer, parent) = (&self.system().rules[proof.rule], self.clone(), proof.clone());
        let condition = (!rule.text.condition.is_empty() && !proof.slots.is_empty()).then(|| {
            let (printer, proof) = (self.clone(), proof.clone());
            Doc::lazy(move || {
                let rule = &printer.system().rules[proof.rule];
                printer.instance(rule, &proof.slots, Letters::default(), false).filling(&rule.text.condition)
            })
        });
        DerivationTree {
            rule: Some(rule.shown()),
            judgement: self.judgement(&proof.conclusion),
            condition,
            premises: Rows::new(proof.premises.len(), move |nth| {
                let earlier: u64 = parent.premises[..nth].iter().map(|earlier| earlier.size).sum();
                printer.tree(&parent.premises[nth], number + 1 + earlier, focus)
            }),
            number,
            size: Some(proof.size),
            mark: if focus == Some(number) { Mark::Focus } else { Mark::None },
        }
    }

    /// Splits a judgement at its `⊢`, and around the relation before its last part: `Γ`, `e`, ` : ` and `T`.
    pub fn judgement_parts(&self, goal: &Term) -> Judgement {
        let (items, parts) = (&self.grammar().form(goal.head()).items[..], self.parts(goal));
        let print = |range| self.items(goal.head(), &parts, range, None);
        let turnstile = items.iter().position(|item| *item == Item::Keyword("⊢".into()));
        let is_open = goal.parts().last().is_some_and(|last| !last.is_set());
        let relation = match items {
            [before @ .., Item::Space, Item::Part(_)] => before.iter().rposition(|item| *item == Item::Space),
            _ => None,
        };
        // In `Γ ⊢ T`, the `⊢` is the relation while the goal is open, and ends the context once it is closed.
        let relation = relation.filter(|start| is_open || turnstile.is_none_or(|turnstile| turnstile < *start));
        let (end, last) = (relation.unwrap_or(items.len()), items.len() - 1);
        let turnstile = turnstile.filter(|turnstile| *turnstile < end);
        let is_symbol = |position: &usize| items[*position] != Item::Space;
        let subject = print(turnstile.map_or(0, |turnstile| (turnstile + 1..end).find(is_symbol).unwrap_or(end))..end);
        let judgement = match relation {
            Some(start) => Judgement::new(subject, print(start..last), (!is_open).then(|| print(last..items.len()))),
            None => Judgement::statement(subject),
        };
        let Some(turnstile) = turnstile else { return judgement };
        let context_end = (0..turnstile).rfind(is_symbol).filter(|end| *end > 0 || parts[0].is_some());
        judgement.under(context_end.map(|end| print(0..end + 1)))
    }

    /// The term that it is about is written out.
    pub fn judgement(&self, goal: &Term) -> Doc {
        let judgement = self.system().judgements.iter().find(|own| own.head == goal.head());
        let path = judgement.map_or(&[][..], |judgement| &judgement.subject);
        let depth =
            path.iter().scan(goal, |term, nth| term.parts().get(usize::from(*nth)).map(|part| *term = part)).count();
        let subject = goal.at(&path[..depth]);
        if subject.as_map().is_some() {
            self.written_out(goal).doc()
        } else {
            self.round(goal, &path[..depth], self.term(subject).looked_into()).doc()
        }
    }
}
