//! Prints judgements, patterns, rules with the values of their metavariables, and proofs.

use super::Printer;
use crate::kernel::data::{Link, Name, Rows};
use crate::kernel::semantics::{DerivationTree, Instance, Judgement, Letters};
use crate::kernel::text::{Doc, Level, Mark, Phrase, doc};
use crate::rules::search::Proof;
use crate::rules::syntax::{Computed, Item, Pattern, Term};
use crate::rules::system::Rule;

impl Printer {
    /// The term that the judgement is about is never replaced by its name.
    pub fn judgement(&self, goal: &Term) -> Doc {
        let path = goal.existing_prefix(&self.system().judgement_of(goal).subject);
        match goal.at(path) {
            Term::Map(_) => self.written_out(goal).doc(),
            subject => self.around(goal, path, self.term(subject).unnamed()).doc(),
        }
    }

    /// Splits a judgement at its `⊢`, and around the relation before its last part: `Γ`, `e`, ` : ` and `T`.
    pub fn judgement_parts(&self, goal: &Term) -> Judgement {
        let (items, parts) = (&self.grammar().form(goal.head()).items[..], self.parts(goal));
        let print = |range| self.items(goal.head(), &parts, range, None);
        let turnstile = items.iter().position(|item| item.keyword() == Some("⊢"));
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

    /// Prints the term, and ties each of its parts to the metavariable that matches it.
    pub fn tied(&self, rule: &Rule, pattern: &Pattern, term: &Term, letters: &mut Letters) -> Phrase {
        match pattern {
            Pattern::Var(var) => letters.tie(rule.letter(var.slot), self.term(term)),
            Pattern::Form { head, parts, .. } if *head == term.head() => {
                let parts = parts.iter().zip(term.parts()).map(|(part, own)| {
                    let tied = self.tied(rule, part, own, letters);
                    let may_have_name = part.var().is_none() && self.system().is_function(own);
                    Some(if may_have_name { self.term(own).written_as(tied) } else { tied })
                });
                self.assemble(*head, parts.collect())
            }
            _ => self.written_out(term),
        }
    }

    /// Prints a pattern, with what `slot` gives for each metavariable.
    pub fn pattern(&self, pattern: &Pattern, slot: &dyn Fn(usize) -> Phrase) -> Phrase {
        let print = |part| self.pattern(part, slot).doc();
        match pattern {
            Pattern::Var(var) => slot(var.slot),
            Pattern::Literal(term) => self.written_out(term),
            Pattern::Form { head, parts, .. } => {
                let part = |(nth, part): (usize, &Pattern)| match part {
                    Pattern::Literal(term) if self.is_blank(*head, nth, term) => None,
                    _ => Some(self.pattern(part, slot)),
                };
                self.assemble(*head, parts.iter().enumerate().map(part).collect())
            }
            Pattern::Computed(computed) => Phrase::atom(match &**computed {
                Computed::Substitution { value, name, body, .. } => {
                    doc!["{", print(value), "/", print(name), "}", self.pattern(body, slot).inside(Level::Atom)]
                }
                Computed::Update { map, key, value } => doc![print(map), "[", print(key), " ↦ ", print(value), "]"],
                Computed::Plug { context, inner } => doc![print(context), "[", print(inner), "]"],
            }),
        }
    }

    /// A metavariable without a value is left out, unless `shows_unset` asks to list it as still to be found.
    pub fn instance(&self, rule: &Rule, slots: &[Term], mut letters: Letters, shows_unset: bool) -> Instance {
        for (letter, term) in rule.letters.iter().zip(slots).filter(|(_, term)| shows_unset || term.is_set()) {
            letter.iter().for_each(|letter| letters.set(letter.as_str(), term.is_set().then(|| self.term(term))));
        }
        Instance::new(rule.shown(), with_signs(letters, &rule.signs))
    }

    /// `number` is the number of the proof's root, and `focus` is the number of the judgement to mark.
    pub fn tree(&self, proof: &Link<Proof>, number: u64, focus: Option<u64>) -> DerivationTree {
        let (rule, printer, owned) = (self.system().rule(proof.rule), self.clone(), proof.clone());
        let condition = move || {
            let rule = printer.system().rule(owned.rule);
            printer.instance(rule, &owned.slots, Letters::default(), false).filling(&rule.text.condition)
        };
        DerivationTree {
            rule: Some(rule.shown()),
            judgement: self.judgement(&proof.conclusion),
            condition: (!rule.text.condition.is_empty() && !proof.slots.is_empty()).then(|| Doc::lazy(condition)),
            premises: self.trees(proof.premises.to_vec(), number + 1, focus),
            number,
            size: Some(proof.size),
            mark: if focus == Some(number) { Mark::Focus } else { Mark::None },
        }
    }

    /// Prints the proofs of one goal's premises. The first has the number `first`.
    pub fn trees(&self, proofs: Vec<Link<Proof>>, first: u64, focus: Option<u64>) -> Rows<DerivationTree> {
        let printer = self.clone();
        Rows::new(proofs.len(), move |nth| printer.tree(&proofs[nth], first + Proof::total_size(&proofs[..nth]), focus))
    }
}

/// Adds the sign that each `op` stands for.
pub fn with_signs(mut letters: Letters, signs: &[(Name, Name)]) -> Letters {
    signs.iter().for_each(|(letter, sign)| letters.set(letter.as_str(), Phrase::atom(sign.as_str().into())));
    letters
}
