//! Gives short names to the assertions of a proof. The precondition is `P`, the postcondition `Q`, an invariant `I`,
//! any other written assertion `A`, and an assertion that the proof finds is `R`.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::prover::Prover;
use crate::kernel::syntax::Span;
use crate::kernel::text::{Charset, NameableKind, Phrase, TermId, TermInfo};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::print::{self, Replacements};
use crate::lang::while_::rules::*;

/// The largest number of assertions of each kind that get names.
const MOST_NAMED: usize = 500;
/// An assertion with more characters than this is not compared with the others.
const LONGEST_COMPARED: usize = 400;

#[derive(Clone)]
pub struct AssertionNames {
    prover: Rc<Prover>,
    /// The name of each assertion, by its address. The names are chosen when they are first needed.
    known: Rc<OnceCell<FxHashMap<usize, Named>>>,
}

#[derive(Clone)]
struct Named {
    letter: &'static str,
    identity: TermId,
    origin: Option<Span>,
}

impl AssertionNames {
    pub fn of(prover: &Rc<Prover>) -> AssertionNames {
        AssertionNames { prover: prover.clone(), known: Rc::default() }
    }

    pub fn print(&self, formula: &Formula) -> Phrase {
        print::formula_with(formula, &self.replacements())
    }

    fn replacements(&self) -> Replacements {
        let all = self.clone();
        Rc::new(move |formula| {
            let known = all.known.get_or_init(|| all.find()).get(&formula.address())?;
            Some(Phrase::nameable(
                NameableKind::Assertion(known.letter),
                (all.clone(), formula.clone(), known.clone()),
                |(all, formula, _)| print::outermost(formula, &all.replacements()),
                |(_, _, known)| {
                    Some(TermInfo { origin: known.origin.map(Into::into), ..known.identity.clone().into() })
                },
            ))
        })
    }

    fn find(&self) -> FxHashMap<usize, Named> {
        let (program, triples) = (&self.prover.program, &self.prover.proof.triples);
        let annotations = &program.annotations;
        let invariants: Vec<_> = program.loops.iter().filter_map(|id| self.prover.proof.invariants.get(id)).collect();
        let ends =
            program.root.map_or([None; 2], |root| [annotations.before(root).first(), annotations.after(root).last()]);
        let written = |letter, nth: usize| {
            let (formula, span) = &annotations.assertions[nth];
            (letter, formula, Some(*span))
        };
        let found = triples.iter().filter(|triple| {
            [ASS_P, ASS_T, IF_P, OR_P, ASSERT_P, BEFORE_P].contains(&triple.rule) && triple.pre.size > 1
        });
        let candidates = (invariants.iter().map(|nth| written("I", **nth)).take(MOST_NAMED))
            .chain(["P", "Q"].into_iter().zip(ends).filter_map(|(letter, nth)| Some(written(letter, *nth?))))
            .chain((0..annotations.assertions.len().min(MOST_NAMED)).map(|nth| written("A", nth)))
            .chain(found.map(|triple| ("R", &triple.pre, None)).take(MOST_NAMED));
        let (mut known, mut by_text, mut counts) = (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        for (letter, formula, origin) in candidates {
            if known.contains_key(&formula.address()) {
                continue;
            }
            let mut new = || {
                let count: &mut u64 = counts.entry(letter).or_default();
                *count += 1;
                let is_sole = ["P", "Q"].contains(&letter) || (letter == "I" && invariants.len() == 1);
                Named { letter, identity: if is_sole { TermId::Unique } else { TermId::Numbered(*count) }, origin }
            };
            // Equal assertions get the same name, because a rule may need one assertion in two places.
            let entry = match print::formula(formula).doc().print_within(LONGEST_COMPARED, Charset::Unicode) {
                Ok(text) => Named::clone(by_text.entry(text).or_insert_with(new)),
                Err(_) => new(),
            };
            known.insert(formula.address(), entry);
        }
        known
    }
}
