//! A derivation in progress, and the questions about it that the machine and the view both ask.

use std::rc::Rc;

use crate::kernel::data::Fingerprint;
use crate::kernel::semantics::{Configuration, Detail, View};
use crate::kernel::syntax::Span;
use crate::kernel::text::Doc;
use crate::rules::explain::Reason;
use crate::rules::info::ProgramInfo;
use crate::rules::matching::{Bindings, MapNumbers};
use crate::rules::print::Printer;
use crate::rules::search::{Attempt, Goal, Search, SearchOptions};
use crate::rules::syntax::Term;
use crate::rules::system::{Judgement, JudgementId};

#[derive(Clone)]
pub struct Deriving {
    pub(super) info: Rc<ProgramInfo>,
    pub(super) search: Search,
    pub(super) root: JudgementId,
    /// The way forward that the next step takes.
    pub(super) way: usize,
    /// Whether the next step drops the other ways.
    pub(super) is_committed: bool,
    /// The conclusion with which the last step closed a goal, if it closed one.
    pub(super) closed: Option<Term>,
    /// A fingerprint of all the ways that have been chosen.
    pub(super) choices: Fingerprint,
}

impl Deriving {
    pub fn new(info: &Rc<ProgramInfo>, goal: Term, map_numbers: MapNumbers, detail: Detail) -> Deriving {
        let options = SearchOptions { keeps_proofs: detail == Detail::Full, map_numbers, ..info.visible_search() };
        let search = Search::new(&info.system, goal, Bindings::default(), options);
        let (root, choices) = (search.goals.top.judgement, Fingerprint::default());
        Deriving { info: info.clone(), search, root, way: 0, is_committed: false, closed: None, choices }
    }

    pub(super) fn top(&self) -> &Goal {
        &self.search.goals.top
    }

    pub(super) fn judgement(&self) -> &Judgement {
        self.info.system.judgement(self.top().judgement)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.search.answer.is_some()
    }

    /// Whether the next step works on the top goal.
    pub(super) fn is_at_top(&self) -> bool {
        !self.is_finished() && !self.search.is_closing_skipped()
    }

    /// The attempt that the next step takes.
    pub(super) fn attempt(&self) -> Option<&Attempt> {
        let first = if self.way == 0 { 0 } else { *self.search.ways().get(self.way)? };
        self.top().attempts.get(first).filter(|_| self.is_at_top())
    }

    pub(super) fn printer(&self) -> Printer {
        let Some(answer) = &self.search.answer else { return Printer::knowing(&self.info, &self.top().bindings) };
        let outputs = self.judgement().outputs(answer.conclusion.parts());
        Printer::knowing(&self.info, &answer.bindings).lettering(outputs.chain([&answer.conclusion]))
    }

    /// Prints the outputs of a conclusion, as a value and a store.
    pub(super) fn result(&self, printer: &Printer, conclusion: &Term) -> Configuration {
        let parts = printer.plain_parts(self.info.system.judgement_of(conclusion).outputs(conclusion.parts()));
        match &parts[..] {
            [(only, _)] => printer.configuration(only, self.info.system.is_configuration(only.head())),
            _ => printer.split_off_store(Doc::angled(parts.iter().map(|(_, part)| part.doc())), parts),
        }
    }

    /// The place that the reasons blame, or else that of the innermost goal that is about a part of the program.
    pub(super) fn place(&self, reasons: &[Reason]) -> Option<Span> {
        let goals = self.search.goals.iter().take(View::SUMMARISED_FRAMES);
        let subjects = goals.map(|goal| self.info.system.judgement(goal.judgement).subject_of(&goal.term).origin());
        reasons.iter().filter_map(|reason| reason.origin).chain(subjects).find_map(|origin| self.info.span(origin))
    }
}
