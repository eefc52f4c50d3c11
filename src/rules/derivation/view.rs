//! What there is to show of a search: the tree so far, the rule at work, and the goal's maps.

use std::rc::Rc;

use super::Deriving;
use crate::kernel::data::{Link, Rows};
use crate::kernel::semantics::{Configuration, Derivation, DerivationTree, Instance, Letters, Progress, View};
use crate::kernel::text::{Doc, Mark, alternatives};
use crate::rules::engine::{Attempt, Caller, Frame, Next};
use crate::rules::print::Printer;
use crate::rules::term::Term;
use crate::rules::why::Inquiry;

impl Deriving {
    pub(super) fn describe(&self) -> Configuration {
        let (printer, goal) = (self.printer(), &self.search.top.goal);
        if let Some(answer) = &self.search.answer {
            return Configuration {
                whole: printer.judgement(&answer.conclusion),
                judgement: Some(printer.judgement_parts(&answer.conclusion)),
                term: None,
                ..self.result(&printer, &answer.conclusion)
            };
        }
        let shown = self.closed.as_ref().unwrap_or(goal);
        let store = self
            .maps()
            .into_iter()
            .find(|(title, _)| *title == STORE)
            .and_then(|(_, map)| printer.configuration(&map, false).store);
        Configuration {
            term: Some(printer.plain(self.judgement().subject_of(goal)).doc()),
            store,
            judgement: Some(printer.judgement_parts(shown)),
            ..Configuration::of_term(printer.judgement(shown))
        }
    }

    /// The latest map of each sort that the root is given. One that the root also gives is the store.
    pub(super) fn maps(&self) -> Vec<(&'static str, Term)> {
        let (script, top) = (&self.script, &self.search.top);
        let sources = self
            .closed
            .iter()
            .chain([&top.goal])
            .chain(self.search.callers().take(View::SUMMARISED_FRAMES).map(|caller| &caller.frame.goal));
        let each = script.maps_of(self.root).into_iter().filter_map(|(head, is_store)| {
            let find = |goal: &Term| script.outer_parts(goal).rev().find(|part| part.head() == head).cloned();
            let map = sources.clone().skip(usize::from(self.closed.is_some() && !is_store)).find_map(find)?;
            Some((if is_store { STORE } else { "Environment" }, map))
        });
        let mut maps: Vec<_> = each.collect();
        maps.sort_by_key(|(title, _)| *title);
        maps.dedup_by_key(|(title, _)| *title);
        maps
    }

    pub(super) fn show(&self) -> View {
        let (printer, attempt, system) = (self.printer(), self.attempt(), &self.script.system);
        let keys =
            attempt.map(|attempt| printer.keys_read(&system.rules[attempt.rule], &attempt.slots)).unwrap_or_default();
        let made = attempt
            .and_then(|attempt| if let Next::Conclusion(conclusion) = &attempt.next { Some(conclusion) } else { None });
        let listing = |(title, term): (&'static str, Term)| {
            let after = made
                .and_then(|made| self.script.outer_parts(made).rev().find(|part| part.head() == term.head()))
                .filter(|_| title == STORE);
            Some(
                printer
                    .listing(title, term.as_map()?, after.and_then(Term::as_map), &keys)
                    .called(&printer.term(&term)),
            )
        };
        let is_failing = attempt.is_none() && self.search.answer.is_none() && self.search.owed == 0;
        let reasons =
            if is_failing { Inquiry { script: &self.script }.of_failure(&self.search.top, 0) } else { Vec::new() };
        let retreat = reasons.first().filter(|_| self.search.may_go_back()).map(|first| {
            let mut instance = Instance::new(system.rules[first.rule].shown(), Letters::default());
            instance.workings =
                vec![first.words.clone().into(), "The search goes back, and tries the next rule.".into()];
            instance
        });
        View {
            origin: self.fault(&reasons).filter(|_| self.search.answer.is_none()),
            rule: attempt.map(|attempt| self.instance(attempt)).or(retreat),
            derivation: self.derivation(&printer),
            listings: self.maps().into_iter().filter_map(listing).collect(),
            way: attempt.and_then(Attempt::goal).map(|(_, goal)| printer.judgement(goal)),
            ..View::default()
        }
    }

    fn instance(&self, attempt: &Attempt) -> Instance {
        let (system, printer) = (&self.script.system, self.script.printer().knowing(&attempt.bindings));
        let rule = &system.rules[attempt.rule];
        let mut instance = printer.instance(rule, &attempt.slots, Letters::default(), true);
        let done = rule.lines[..attempt.line]
            .iter()
            .filter_map(|line| line.premise())
            .filter(|own| !system.judgements[own.judgement].is_aside);
        instance.progress =
            Some(if attempt.goal().is_some() { Progress::FromLeft(done.count()) } else { Progress::Finished });
        let others = self
            .search
            .top
            .attempts
            .iter()
            .filter(|other| other.rule != attempt.rule && attempt.waits_with(other, system));
        let others: Vec<_> = others.map(|other| &*system.rules[other.rule].text.name).collect();
        instance.workings.extend(
            (!others.is_empty()).then(|| Doc::from(format!("by its answer, the rule may be {}", alternatives(others)))),
        );
        instance
    }

    fn derivation(&self, printer: &Printer) -> Option<Derivation> {
        let (printer, top, just_closed) = (printer.clone(), self.search.top.clone(), self.closed.is_some());
        if let Some(answer) = &self.search.answer {
            let proof = answer.proof.clone()?;
            return Some(Derivation { depth: 0, below: Rc::new(move |_| printer.tree(&proof, 1, None)) });
        }
        let (depth, callers) = (top.depth - 1, self.search.callers.clone());
        let below = move |height: usize| {
            let outward =
                std::iter::successors(Some(&callers), |caller| Some(&caller.get()?.below)).take(height).cloned();
            Rc::new(Open { printer: printer.clone(), top: top.clone(), callers: outward.collect(), just_closed })
                .tree(height)
        };
        Some(Derivation { depth, below: Rc::new(below) })
    }
}

const STORE: &str = "Store";

/// The goal at work, and some of those below it, nearest first.
struct Open {
    printer: Printer,
    top: Frame,
    callers: Vec<Link<Caller>>,
    just_closed: bool,
}

impl Open {
    fn frame(&self, height: usize) -> &Frame {
        height.checked_sub(1).map_or(&self.top, |nth| &self.callers[nth].frame)
    }

    fn tree(self: Rc<Self>, height: usize) -> DerivationTree {
        let frame = self.frame(height);
        let attempt = frame.attempts.first().or(frame.misses.first().map(|miss| &miss.attempt));
        let proofs = attempt.map(|attempt| attempt.proofs.clone()).unwrap_or_default();
        let is_settled = if height == 0 { !frame.is_fresh && frame.attempts.len() <= 1 } else { !frame.was_shared };
        let (open, number) = (self.clone(), frame.number);
        let premises = Rows::new(proofs.len() + usize::from(height > 0), move |nth| {
            let Some(proof) = proofs.get(nth) else { return open.clone().tree(height - 1) };
            let tree = open.printer.tree(
                proof,
                number + 1 + proofs[..nth].iter().map(|earlier| earlier.size).sum::<u64>(),
                None,
            );
            DerivationTree {
                mark: if height == 0 && open.just_closed && nth + 1 == proofs.len() {
                    Mark::Result
                } else {
                    Mark::None
                },
                ..tree
            }
        });
        DerivationTree {
            rule: attempt.filter(|_| is_settled).map(|attempt| self.printer.system().rules[attempt.rule].shown()),
            judgement: self.printer.judgement(&frame.goal),
            condition: None,
            premises,
            number,
            size: None,
            mark: if height == 0 { Mark::Focus } else { Mark::None },
        }
    }
}
