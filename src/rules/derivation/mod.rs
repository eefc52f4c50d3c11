//! Any other judgement, as a machine whose steps are those of the search.

mod view;

use std::rc::Rc;

use super::engine::{Attempt, Bindings, Caller, Halt, Manner, Next, Search, Serials};
use super::print::Printer;
use super::program::Script;
use super::rule::Judgement;
use super::term::Term;
use super::why::{Inquiry, Reason};
use crate::kernel::data::{Fingerprint, Name};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Detail, Ending, Fork, Identity, Inspect, Machine, Outcome, Probe,
    Question, Scope, Step, View,
};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Span};
use crate::kernel::text::{Doc, Notation};

#[derive(Clone)]
pub struct Deriving {
    script: Rc<Script>,
    search: Search,
    way: usize,
    is_committed: bool,
    /// What the last step closed, if it closed a goal.
    closed: Option<Term>,
    /// A summary of the ways that were chosen.
    trail: Fingerprint,
    root: usize,
}

impl Deriving {
    pub fn new(script: &Rc<Script>, judgement: usize, goal: Term, serials: Serials, detail: Detail) -> Deriving {
        let manner = Manner { keeps_proofs: detail == Detail::Full, folds_asides: true, fuel: script.fuel };
        let search = Search::new(&script.system, judgement, goal, Bindings::default(), serials, manner);
        Deriving {
            script: script.clone(),
            search,
            way: 0,
            is_committed: false,
            closed: None,
            trail: Fingerprint::default(),
            root: judgement,
        }
    }

    fn judgement(&self) -> &Judgement {
        &self.script.system.judgements[self.search.top.judgement]
    }

    fn is_typing(&self) -> bool {
        self.script.system.types() == Some(self.root)
    }

    /// The one that the step to come takes forward.
    fn attempt(&self) -> Option<&Attempt> {
        let first = if self.way == 0 { 0 } else { *self.search.ways(&self.script.system).get(self.way)? };
        self.search.top.attempts.get(first).filter(|_| self.search.answer.is_none() && self.search.owed == 0)
    }

    /// Whether a premise that several rules waited for has just left this one.
    fn settles(&self) -> bool {
        self.search.top.was_shared && self.search.top.attempts.len() == 1
    }

    fn printer(&self) -> Printer {
        match &self.search.answer {
            Some(answer) => {
                let results = self.judgement().results(answer.conclusion.parts());
                self.script.printer().knowing(&answer.bindings).lettering(results.chain([&answer.conclusion]))
            }
            None => self.script.printer().knowing(&self.search.top.bindings),
        }
    }

    /// What the judgement gives: as a value, and as a store.
    fn result(&self, printer: &Printer, conclusion: &Term) -> Configuration {
        let system = &self.script.system;
        let judgement = system.judgements.iter().find(|own| own.head == conclusion.head()).unwrap_or(self.judgement());
        let results: Vec<_> = judgement.results(conclusion.parts()).collect();
        if let [only] = results[..] {
            return printer.configuration(only, self.script.is_configuration(only.head()));
        }
        let parts: Vec<_> = results.into_iter().map(|part| (part, printer.plain(part))).collect();
        let whole = Doc::angled(parts.iter().map(|(_, part)| part.doc()));
        let (term, store) = printer.term_and_store(parts);
        Configuration { term, store, ..Configuration::of_term(whole) }
    }

    #[cold]
    fn ending(&self, halt: Halt) -> Box<Ending> {
        let (top, system) = (&self.search.top, &self.script.system);
        match (halt, &self.search.answer) {
            (Halt::Limit(why), _) => return Ending::new(Outcome::Limit, &*why),
            (Halt::Done, Some(answer)) => {
                let result = self.result(&self.printer(), &answer.conclusion);
                let ty = self.judgement().gives.contains(&true).then_some(result.whole).filter(|_| self.is_typing());
                return ty.map_or_else(|| Ending::done(result.term), Ending::typed);
            }
            _ => {}
        }
        let inquiry = Inquiry { script: &self.script };
        let reasons = inquiry.of_failure(top, 0);
        let asker = self
            .search
            .callers
            .get()
            .and_then(|caller| caller.frame.attempts.first())
            .map(|attempt| &system.rules[attempt.rule].text.name);
        let is_wanted = self.judgement().results(top.goal.parts()).any(Term::is_set);
        let asker =
            asker.filter(|_| is_wanted).map(|rule| format!("{rule} fails at a premise, since ")).unwrap_or_default();
        let message = asker + &inquiry.underivable(top, 0);
        let (rule, place) = (reasons.first().map(|first| system.rules[first.rule].shown()), self.fault(&reasons));
        let ending = match self.is_typing() {
            true => {
                let error = Diagnostic::new(DiagnosticKind::Type, place, message).label("the derivation fails here");
                Ending::error(None, error.hint("`-s types` in the stepper shows how far it gets"))
            }
            false => Ending::new(Outcome::Stuck, message),
        };
        Box::new(Ending { rule, place, is_dead_end: true, ..*ending })
    }

    fn fault(&self, reasons: &[Reason]) -> Option<Span> {
        reasons.iter().find_map(|reason| self.script.span(reason.origin?)).or_else(|| self.origin())
    }

    /// That of the innermost goal that is about a part of the program.
    fn origin(&self) -> Option<Span> {
        let frames = [&self.search.top]
            .into_iter()
            .chain(self.search.callers().map(|caller| &caller.frame))
            .take(View::SUMMARISED_FRAMES);
        frames
            .filter_map(|frame| {
                self.script.span(self.script.system.judgements[frame.judgement].subject_of(&frame.goal).origin())
            })
            .next()
    }

    fn fingerprint_of(&self, goal: &Term, attempts: &[Attempt]) -> Fingerprint {
        let grammar = &self.script.system.grammar;
        let of_attempt = |attempt: &Attempt| {
            (attempt.rule, attempt.line, attempt.slots.iter().map(|term| term.fingerprint(grammar)).collect::<Vec<_>>())
        };
        Fingerprint::of((goal.fingerprint(grammar), attempts.iter().map(of_attempt).collect::<Vec<_>>()))
    }

    /// That of all the callers. Each is hashed once.
    fn fingerprint_below(&self) -> Fingerprint {
        let below =
            |caller: Option<&Caller>| caller.and_then(|caller| caller.fingerprint.get().copied()).unwrap_or_default();
        let new: Vec<_> = self.search.callers().take_while(|caller| caller.fingerprint.get().is_none()).collect();
        for caller in new.into_iter().rev() {
            _ = caller.fingerprint.set(Fingerprint::of((
                below(caller.below.get()),
                self.fingerprint_of(&caller.frame.goal, &caller.frame.attempts),
            )));
        }
        below(self.search.callers.get())
    }
}

impl Machine for Deriving {
    fn step(&mut self) -> Step {
        let system = &*self.script.system;
        if (self.way > 0 || self.is_committed) && self.search.owed == 0 {
            self.trail = Fingerprint::of((self.trail, self.way, self.search.top.serial));
            self.search.choose(system, std::mem::take(&mut self.way), std::mem::take(&mut self.is_committed));
        }
        self.is_committed = false;
        let closes = self.attempt().and_then(|attempt| {
            if let Next::Conclusion(conclusion) = &attempt.next { Some(conclusion.clone()) } else { None }
        });
        self.search.step(system).map_err(|halt| self.ending(halt))?;
        self.closed = closes;
        Ok(())
    }

    fn probe(&self) -> Probe {
        let (system, is_fresh) = (&self.script.system, self.search.top.is_fresh && self.search.answer.is_none());
        let Some(rule) =
            self.attempt().map(|attempt| &system.rules[attempt.rule]).filter(|_| is_fresh || self.settles())
        else {
            return Probe { origin: self.origin().filter(|_| is_fresh), ..Probe::default() };
        };
        let subject = self.judgement().subject_of(&self.search.top.goal);
        let (origin, loops) = (self.origin().filter(|_| is_fresh), is_fresh && self.script.is_loop(subject.head()));
        let calls = is_fresh && !loops && rule.substitutes() && self.script.may_be_call(subject);
        Probe { rule: Some(rule.shown()), origin, loops, calls, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        self.describe()
    }

    fn view(&self) -> View {
        self.show()
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        None
    }

    fn cycles(&self) -> Option<&dyn Cycles> {
        None
    }

    fn branching(&self) -> Option<&dyn Branching> {
        Some(self)
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Deriving {
    fn scope(&self, levels_out: usize) -> Scope {
        let frame =
            [&self.search.top].into_iter().chain(self.search.callers().map(|caller| &caller.frame)).nth(levels_out);
        frame
            .filter(|_| self.search.answer.is_none())
            .map_or_else(Scope::default, |frame| Scope { depth: frame.depth, key: frame.serial })
    }

    /// Goals are numbered as they are opened, so one that is open at a depth has only later ones above it.
    fn is_within(&self, scope: Scope) -> bool {
        let top = &self.search.top;
        scope == Scope::default()
            || (self.search.answer.is_none()
                && (top.depth > scope.depth || (top.depth, top.serial) == (scope.depth, scope.key)))
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.printer().value_of(self.maps().iter().map(|(_, map)| map), name)
    }

    fn question(&self) -> Question {
        match self.attempt() {
            Some(Attempt { next: Next::Premise(..), .. }) => Question::Goal,
            Some(Attempt { next: Next::Conclusion(conclusion), bindings, .. })
                if self.judgement().gives.contains(&true) =>
            {
                Question::Result(self.result(&self.script.printer().knowing(bindings), conclusion).whole)
            }
            _ => Question::Nothing,
        }
    }

    fn unfinished(&self) -> Option<String> {
        self.search
            .busiest_rule(&self.script.system)
            .map(|rule| format!("the search is still at work on {rule}, and has no derivation"))
    }
}

impl Branching for Deriving {
    fn fork(&self) -> Option<Fork> {
        let has_choices = !self.is_typing() && !self.script.system.judgements[self.root].is_deterministic;
        has_choices.then(|| {
            Fork::Rules(if self.attempt().is_some() { self.search.ways(&self.script.system).len() } else { 1 })
        })
    }

    fn aim(&mut self, nth: usize) {
        (self.way, self.is_committed) = (nth, false);
    }

    fn commit(&mut self) {
        self.is_committed = true;
    }

    fn identity(&mut self) -> Option<Identity> {
        let (top, count) = (&self.search.top, self.fork()?.count());
        let is_opening = top.is_fresh && self.search.answer.is_none() && self.search.owed == 0;
        let own = (is_opening || count > 1)
            .then(|| self.fingerprint_of(&top.goal, if is_opening { &[] } else { &top.attempts }))?;
        // What the unknowns have come to be depends on the path.
        let trail = (top.bindings.len() > 0).then_some((self.trail, top.serial));
        Some(Identity {
            configuration: Fingerprint::of((own, self.fingerprint_below(), trail)),
            output: Fingerprint::default(),
        })
    }
}
